//! Hosts built with Delphi or C++Builder turn floating-point exceptions into traps. We compute with
//! NaN and infinity on purpose, so the traps are off while we have control.

/// Puts the SSE unit into the default mode that Rust assumes, and back into the host's when dropped.
pub struct QuietFloats {
    host_mode: u32,
}

/// All exceptions masked, rounding to nearest.
const DEFAULT_MODE: u32 = 0x1f80;
/// The low bits only record what has happened.
const STATUS_BITS: u32 = 0x3f;

impl QuietFloats {
    pub fn new() -> Option<Self> {
        let host_mode = mode();
        (host_mode & !STATUS_BITS != DEFAULT_MODE).then(|| {
            set_mode(DEFAULT_MODE);
            Self { host_mode }
        })
    }
}

impl Drop for QuietFloats {
    fn drop(&mut self) {
        set_mode(self.host_mode);
    }
}

#[cfg(target_feature = "sse")]
fn mode() -> u32 {
    let mut mode = 0;
    // SAFETY: stores the register into a local of its size.
    unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &mut mode, options(nostack)) };
    mode
}

#[cfg(target_feature = "sse")]
fn set_mode(mode: u32) {
    // SAFETY: the value is the default or one that the register held, so no reserved bit is set.
    unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &mode, options(nostack)) };
}

#[cfg(not(target_feature = "sse"))]
fn mode() -> u32 {
    DEFAULT_MODE
}

#[cfg(not(target_feature = "sse"))]
fn set_mode(_: u32) {}
