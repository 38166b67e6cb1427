//! The exports that let an editor attach. A library without the feature has them too, and refuses.

use std::time::Duration;

use super::interface::This;
use super::strings::Passed;

#[unsafe(no_mangle)]
extern "system" fn eli_listen_for_debugger(this: This, port: i32, token: Passed) -> i32 {
    let port = this.enter("eli_listen_for_debugger", |entry| {
        let token = entry.text("token", token)?;
        let Ok(port) = u16::try_from(port) else {
            return entry.decline("a port is a number from 0 to 65535");
        };
        entry
            .engine
            .listen_for_debugger(port, &token)
            .map_or_else(|cause| entry.decline(cause), Some)
    });
    port.map_or(0, i32::from)
}

#[unsafe(no_mangle)]
extern "system" fn eli_wait_for_debugger(this: This, seconds: f64) -> i32 {
    let has_come = this.enter("eli_wait_for_debugger", |entry| {
        let time = Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX);
        Some(entry.engine.wait_for_debugger(time))
    });
    has_come.unwrap_or(false).into()
}

#[unsafe(no_mangle)]
extern "system" fn eli_stop_listening_for_debugger(this: This) -> i32 {
    let done = this.enter("eli_stop_listening_for_debugger", |entry| {
        entry.engine.stop_listening_for_debugger();
        Some(())
    });
    done.is_some().into()
}

#[cfg(not(feature = "debugger"))]
impl crate::Engine {
    fn listen_for_debugger(&mut self, _: u16, _: &str) -> Result<u16, &'static str> {
        Err("this library was built without the feature `debugger`")
    }

    fn wait_for_debugger(&mut self, _: Duration) -> bool {
        false
    }

    fn stop_listening_for_debugger(&mut self) {}
}
