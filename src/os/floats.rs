//! Hosts built with Delphi or C++Builder turn floating-point exceptions into traps. We compute with
//! NaN and infinity on purpose, so the traps are off while we have control.

/// Puts the processor into the mode that Rust assumes, and back into the host's when dropped.
pub struct QuietFloats {
    host_mode: Mode,
}

impl QuietFloats {
    #[inline]
    pub fn new() -> Self {
        Self { host_mode: quieten() }
    }
}

impl Drop for QuietFloats {
    #[inline]
    fn drop(&mut self) {
        if !Mode::current().is_like(self.host_mode) {
            self.host_mode.set();
        }
    }
}

/// To be called when foreign code has returned to us: it may have turned traps on. Gives the mode it found.
#[inline]
pub fn quieten() -> Mode {
    let mode = Mode::current();
    if !mode.is_quiet() {
        mode.quieted().set();
    }
    mode
}

#[cfg(target_feature = "sse")]
pub use x86::Mode;

#[cfg(target_feature = "sse")]
mod x86 {
    use std::arch::asm;
    use std::mem::MaybeUninit;

    /// All exceptions masked, rounding to nearest.
    const SSE_DEFAULT: u32 = 0x1f80;
    /// These only record what has happened.
    const SSE_STATUS: u32 = 0x3f;
    /// All exceptions masked, and at least double precision: Direct3D 9 leaves it at single.
    const X87_WANTED: u16 = 0x023f;
    const X87_ROUNDING: u16 = 0x0c00;

    /// The control words of both units. 32-bit code returns its floats through the x87.
    #[derive(Clone, Copy)]
    pub struct Mode {
        sse: u32,
        x87: u16,
    }

    impl Mode {
        #[inline]
        pub fn current() -> Self {
            let (mut sse, mut x87) = (MaybeUninit::uninit(), MaybeUninit::uninit());
            // SAFETY: each instruction fills a local of its register's size.
            unsafe {
                asm!(
                    "stmxcsr [{}]",
                    "fnstcw [{}]",
                    in(reg) sse.as_mut_ptr(),
                    in(reg) x87.as_mut_ptr(),
                    options(nostack, preserves_flags),
                );
                Self { sse: sse.assume_init(), x87: x87.assume_init() }
            }
        }

        #[inline]
        pub fn is_quiet(self) -> bool {
            self.sse & !SSE_STATUS == SSE_DEFAULT
                && self.x87 & (X87_WANTED | X87_ROUNDING) == X87_WANTED
        }

        #[inline]
        pub fn is_like(self, other: Self) -> bool {
            (self.sse ^ other.sse) & !SSE_STATUS == 0 && self.x87 == other.x87
        }

        pub fn quieted(self) -> Self {
            Self { sse: SSE_DEFAULT, x87: (self.x87 | X87_WANTED) & !X87_ROUNDING }
        }

        /// An x87 exception that is on record would trap as soon as it is unmasked, so it is cleared.
        #[cold]
        pub fn set(self) {
            // SAFETY: the words are ones that the registers held, with only defined bits changed.
            unsafe {
                asm!(
                    "ldmxcsr [{}]",
                    "fnclex",
                    "fldcw [{}]",
                    in(reg) &self.sse,
                    in(reg) &self.x87,
                    options(nostack),
                );
            }
        }
    }
}

/// Other processors do not trap, or have no hosts that ask them to.
#[cfg(not(target_feature = "sse"))]
#[derive(Clone, Copy)]
pub struct Mode;

#[cfg(not(target_feature = "sse"))]
impl Mode {
    fn current() -> Self {
        Self
    }

    fn is_quiet(self) -> bool {
        true
    }

    fn is_like(self, _: Self) -> bool {
        true
    }

    fn quieted(self) -> Self {
        self
    }

    fn set(self) {}
}
