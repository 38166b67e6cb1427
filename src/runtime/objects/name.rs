//! Objects are filed under a stem and a number, so that `&unit$i` is found without spelling its name.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// Numbers of up to eight digits, each of which gives a stem a different hash.
const NUMBERS: u32 = 100_000_000;

/// What stands before a name's number; or the whole name, if it ends in none.
#[derive(Clone, Copy)]
pub struct Stem<'a> {
    pub text: &'a str,
    pub hash: u32,
}

impl<'a> Stem<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, hash: FxBuildHasher.hash_one(text.as_bytes()) as u32 }
    }

    /// Whether any number after `text` leaves `text` as the name's stem.
    pub fn takes_numbers(text: &str) -> bool {
        !text.starts_with('&') && !text.ends_with(|it: char| it.is_ascii_digit())
    }
}

/// Two names are the same exactly when their stems and their hashes are.
#[derive(Clone, Copy)]
pub struct FiledName<'a> {
    pub stem: &'a str,
    pub hash: u32,
}

impl<'a> FiledName<'a> {
    #[inline]
    pub fn of(name: &'a str) -> Self {
        let digits = name.bytes().rev().take_while(u8::is_ascii_digit).count();
        let (stem, number) = name.split_at(name.len() - digits);
        if let [b'0'] | [b'1'..=b'9', ..] = number.as_bytes() {
            let append = |sum: u32, digit| (sum * 10 + u32::from(digit - b'0')).min(NUMBERS);
            if let Some(name) = Self::numbered(Stem::new(stem), number.bytes().fold(0, append)) {
                return name;
            }
        }
        Self { stem: name, hash: Stem::new(name).hash }
    }

    #[inline(always)]
    pub fn numbered(stem: Stem<'a>, number: u32) -> Option<Self> {
        // An odd factor maps no two numbers alike, and adding 1 tells `unit0` from `unit`.
        let hash = || stem.hash.wrapping_add((number + 1).wrapping_mul(0x9E37_79B1));
        (number < NUMBERS).then(|| Self { stem: stem.text, hash: hash() })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn names_are_filed_alike_only_if_they_are_equal(a in "[aї]?[019]{0,11}", b in "[aї]?[019]{0,2}") {
            let (filed_a, filed_b) = (FiledName::of(&a), FiledName::of(&b));
            prop_assert_eq!((filed_a.stem, filed_a.hash) == (filed_b.stem, filed_b.hash), a == b);
        }

        #[test]
        fn a_numbered_name_is_filed_like_its_spelling(stem in "([aї0]?_)?", number in 0..NUMBERS, shift in 0..31) {
            let spelled = format!("{stem}{}", number >> shift);
            let expected = FiledName::of(&spelled);
            let filed = FiledName::numbered(Stem::new(&stem), number >> shift).unwrap();
            prop_assert_eq!((filed.stem, filed.hash), (expected.stem, expected.hash));
        }
    }
}
