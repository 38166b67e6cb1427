//! The time, and waiting.
//!
//! WebAssembly without a system has no clock, so there the page supplies one, as the imports of
//! the module `eli_clock`. `docs/playground.md` lists them.

#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
pub use page::{Instant, SystemTime, local_zone, sleep};
#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
pub use std::{
    thread::sleep,
    time::{Instant, SystemTime},
};

/// The user's time zone, good at least for that moment.
#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
pub fn local_zone(_: jiff::Timestamp) -> jiff::tz::TimeZone {
    jiff::tz::TimeZone::system()
}

/// As much of `std::time` as the library uses.
#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
#[allow(dead_code, reason = "code that is not built for the browser uses some of it")]
mod page {
    use std::ops::{Add, Sub};
    use std::time::Duration;

    use jiff::tz::{Offset, TimeZone};

    // SAFETY: the imports take and give only numbers, so no call can touch the module's memory.
    #[link(wasm_import_module = "eli_clock")]
    unsafe extern "C" {
        safe fn steady_ms() -> f64;
        safe fn epoch_ms() -> f64;
        safe fn utc_offset_s(epoch_ms: f64) -> i32;
        safe fn sleep_ms(time: f64);
    }

    fn duration(milliseconds: f64) -> Duration {
        Duration::try_from_secs_f64(milliseconds / 1e3).unwrap_or_default()
    }

    pub fn local_zone(at: jiff::Timestamp) -> TimeZone {
        Offset::from_seconds(utc_offset_s(at.as_millisecond() as f64))
            .map_or(TimeZone::UTC, TimeZone::fixed)
    }

    pub fn sleep(time: Duration) {
        sleep_ms(time.as_secs_f64() * 1e3);
    }

    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Instant(Duration);

    impl Instant {
        pub fn now() -> Self {
            Self(duration(steady_ms()))
        }

        pub fn elapsed(&self) -> Duration {
            Self::now() - *self
        }

        pub fn checked_add(&self, time: Duration) -> Option<Self> {
            self.0.checked_add(time).map(Self)
        }

        pub fn saturating_duration_since(&self, earlier: Self) -> Duration {
            *self - earlier
        }
    }

    impl Add<Duration> for Instant {
        type Output = Self;

        fn add(self, time: Duration) -> Self {
            Self(self.0.saturating_add(time))
        }
    }

    impl Sub for Instant {
        type Output = Duration;

        fn sub(self, earlier: Self) -> Duration {
            self.0.saturating_sub(earlier.0)
        }
    }

    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct SystemTime(Duration);

    impl SystemTime {
        pub const UNIX_EPOCH: Self = Self(Duration::ZERO);

        pub fn now() -> Self {
            Self(duration(epoch_ms()))
        }

        /// Fails with how much later `earlier` is.
        pub fn duration_since(&self, earlier: Self) -> Result<Duration, Duration> {
            self.0.checked_sub(earlier.0).ok_or_else(|| earlier.0 - self.0)
        }
    }
}
