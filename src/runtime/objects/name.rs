//! Objects are filed under a stem and a number, so that `&unit$i` is found without spelling its name.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::value::Text;
use crate::value::text::digest;

/// Numbers of up to eight digits, each of which gives a stem a different hash.
const NUMBERS: u32 = 100_000_000;

/// What stands before a name's number; or the whole name, if it ends in none.
pub struct Stem<T> {
    text: T,
    hash: u32,
    digest: u64,
}

impl<T: AsRef<str>> Stem<T> {
    #[inline]
    pub fn new(text: T) -> Self {
        let hash = FxBuildHasher.hash_one(text.as_ref().as_bytes()) as u32;
        Self { hash, digest: digest(text.as_ref()), text }
    }

    /// Whether any number after it leaves this as the name's stem.
    pub fn takes_numbers(&self) -> bool {
        let text = self.text.as_ref();
        !text.starts_with('&') && !text.ends_with(|it: char| it.is_ascii_digit())
    }

    /// The hash of the name with this number. No other name of this stem has the same.
    #[inline(always)]
    pub fn hash_with(&self, number: u32) -> Option<u32> {
        // An odd factor maps no two numbers alike, and adding 1 tells `unit0` from `unit`.
        (number < NUMBERS).then(|| self.hash.wrapping_add((number + 1).wrapping_mul(0x9E37_79B1)))
    }

    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.text.as_ref().len()
    }

    #[inline(always)]
    pub fn begins(&self, name: &Text) -> bool {
        name.starts_with_digested(self.text.as_ref(), self.digest)
    }
}

/// A name's stem, and its number, which is empty if it has none.
#[inline]
pub fn split(name: &str) -> (&str, &str) {
    let digits = name.bytes().rev().take_while(u8::is_ascii_digit).count();
    let (stem, number) = name.split_at(name.len() - digits);
    match number.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] if digits <= NUMBERS.ilog10() as usize => (stem, number),
        _ => (name, ""),
    }
}

/// A name's stem and hash. Two names are the same exactly when both of these are.
#[inline]
pub fn filed(name: &str) -> (Stem<&str>, u32) {
    let (stem, digits) = split(name);
    let stem = Stem::new(stem);
    let number =
        digits.bytes().map(|digit| u32::from(digit - b'0')).reduce(|sum, it| sum * 10 + it);
    let hash = number.and_then(|number| stem.hash_with(number)).unwrap_or(stem.hash);
    (stem, hash)
}

/// The hash that [`filed`] gives, worked out once for a text.
#[inline]
pub fn hash(name: &Text) -> u32 {
    if name.name_hash().get() == 0 {
        name.name_hash().set(filed(name).1);
    }
    name.name_hash().get()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn names_are_filed_alike_only_if_they_are_equal(a in "[aї]?[019]{0,11}", b in "[aї]?[019]{0,2}") {
            let ((stem_a, hash_a), (stem_b, hash_b)) = (filed(&a), filed(&b));
            prop_assert_eq!((stem_a.text, hash_a) == (stem_b.text, hash_b), a == b);
        }

        #[test]
        fn a_numbered_name_is_filed_like_its_spelling(stem in "([aї0]?_)?", number in 0..NUMBERS, shift in 0..31) {
            let spelled = format!("{stem}{}", number >> shift);
            let (expected, hash) = filed(&spelled);
            prop_assert_eq!((expected.text, Some(hash)), (&*stem, Stem::new(&stem).hash_with(number >> shift)));
        }

        #[test]
        fn a_stem_begins_the_names_that_start_with_it(shared in "[aї]{0,5}", a in "[ab]{0,3}", b in "[ab]{0,3}") {
            let (stem, name) = (format!("{shared}{a}"), format!("{shared}{b}"));
            prop_assert_eq!(Stem::new(&stem).begins(&Text::new(&name)), name.starts_with(&stem));
        }
    }
}
