//! What we ask of the operating system. All that a browser lacks is here.
#![allow(unsafe_code)]

pub mod clock;
pub mod floats;
pub mod stack;
pub mod system;
