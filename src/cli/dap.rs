//! `eli dap`.

use crate::FAILED;
use crate::terminal::complain;

pub fn run() -> u8 {
    match eli::serve_debug_adapter() {
        Ok(()) => 0,
        Err(cause) => {
            complain(&format!("eli: cannot use the standard streams: {cause}\n"));
            FAILED
        }
    }
}
