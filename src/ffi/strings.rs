//! `wchar_t` strings: UTF-16 on Windows and UTF-32 elsewhere.

use std::collections::VecDeque;

use compact_str::CompactString;
use rustc_hash::FxHashSet;

#[cfg(windows)]
pub type Unit = u16;
#[cfg(not(windows))]
pub type Unit = u32;

/// A string that a host has passed. Rust never makes one, so each is null or, by the interface's
/// contract, ends in a zero and stays valid for the call.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Passed(*const Unit);

impl Passed {
    pub fn address(self) -> usize {
        self.0.addr()
    }

    #[inline(always)]
    pub fn is(self, other: &Name) -> bool {
        if self.0.is_null() {
            return false;
        }
        let mut index = 0;
        loop {
            // SAFETY: both end in a zero, and the loop ends at the first that either has.
            let (unit, wanted) =
                unsafe { (self.0.add(index).read_unaligned(), *other.as_ptr().add(index)) };
            if unit != wanted {
                return false;
            } else if unit == 0 {
                return true;
            }
            index += 1;
        }
    }

    /// Without the zero.
    #[inline]
    fn units(&self) -> Option<&[Unit]> {
        if self.0.is_null() || !self.0.is_aligned() {
            return None;
        }
        // SAFETY: see the type; nothing is read past the zero.
        Some(unsafe {
            let length = (0..).take_while(|&index| *self.0.add(index) != 0).count();
            std::slice::from_raw_parts(self.0, length)
        })
    }

    /// The number, if this is a small whole one in its plain spelling. Most results are, and then
    /// no text has to be made.
    #[inline(always)]
    pub fn whole_number(self) -> Option<i64> {
        const MOST_DIGITS: usize = 11;
        if self.0.is_null() {
            return None;
        }
        // SAFETY: see the type; the loop ends at the zero, which is no digit.
        let unit = |index| unsafe { self.0.add(index).read_unaligned() };
        let (mut number, mut length) = (0_i64, 0);
        while let digit @ 0..=9 = unit(length).wrapping_sub(b'0'.into()) {
            number = number.wrapping_mul(10).wrapping_add(digit.into());
            length += 1;
        }
        let is_plain =
            length == 1 || (1..=MOST_DIGITS).contains(&length) && unit(0) != Unit::from(b'0');
        (unit(length) == 0 && is_plain).then_some(number)
    }

    /// Fails with what is wrong with it.
    pub fn decode(&self) -> Result<CompactString, &'static str> {
        decode(self.units().ok_or("a null pointer")?).ok_or("not valid Unicode")
    }
}

#[cfg(windows)]
fn decode(units: &[Unit]) -> Option<CompactString> {
    CompactString::from_utf16(units).ok()
}

#[cfg(not(windows))]
fn decode(units: &[Unit]) -> Option<CompactString> {
    let mut short = [0_u8; 24];
    if units.len() <= short.len() && units.iter().all(|&unit| unit < 0x80) {
        short.iter_mut().zip(units).for_each(|(byte, &unit)| *byte = unit as u8);
        return CompactString::from_utf8(&short[..units.len()]).ok();
    }
    units.iter().map(|&unit| char::from_u32(unit)).collect::<Option<String>>().map(Into::into)
}

/// With a zero at its end.
pub fn encode(text: &str) -> Vec<Unit> {
    let mut units = Vec::with_capacity(text.len() + 1);
    #[cfg(windows)]
    units.extend(text.encode_utf16());
    #[cfg(not(windows))]
    units.extend(text.chars().map(Unit::from));
    units.push(0);
    units
}

/// A string of ours that a host's are compared with. It ends in a zero.
pub struct Name(Box<[Unit]>);

impl Name {
    pub fn new(text: &str) -> Self {
        Self(encode(text).into())
    }

    #[inline(always)]
    pub fn as_ptr(&self) -> *const Unit {
        self.0.as_ptr()
    }
}

/// For the constants that must not depend on an instance.
pub const fn ascii<const N: usize>(text: &[u8; N]) -> [Unit; N] {
    let mut units = [0; N];
    let mut index = 0;
    while index < N {
        units[index] = text[index] as Unit;
        index += 1;
    }
    units
}

/// Strings that live as long as this does. Equal ones are kept once, so a host that asks for one in a
/// loop does not grow.
#[derive(Default)]
pub struct KeptStrings(FxHashSet<Vec<Unit>>);

impl KeptStrings {
    pub fn keep(&mut self, units: Vec<Unit>) -> *const Unit {
        if let Some(kept) = self.0.get(&units) {
            return kept.as_ptr();
        }
        let pointer = units.as_ptr();
        self.0.insert(units);
        pointer
    }
}

/// The strings handed out between runs.
#[derive(Default)]
pub struct RecentStrings(VecDeque<Vec<Unit>>);

impl RecentStrings {
    const PROMISED: usize = 256;
    const LARGE_UNITS: usize = 16 << 10;

    pub fn keep(&mut self, units: Vec<Unit>) -> *const Unit {
        if self.0.len() > Self::PROMISED {
            self.0.pop_front();
        }
        let pointer = units.as_ptr();
        self.0.push_back(units);
        pointer
    }

    /// A run may end them all. Small ones stay anyway: hosts do keep the results of two runs.
    pub fn run_starts(&mut self) {
        self.0.retain(|units| units.len() < Self::LARGE_UNITS);
    }
}
