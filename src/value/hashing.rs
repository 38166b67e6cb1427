//! A name is hashed as a stem plus a number, so that `&unit$i` is found without being spelled, and
//! objects that are numbered in a row are filed in a row.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// Numbers of up to nine digits, each of which gives a stem a different hash.
const NUMBERS: u32 = 1_000_000_000;

#[inline]
fn stem_hash(stem: &str) -> u32 {
    FxBuildHasher.hash_one(stem.as_bytes()) as u32
}

/// Adding 1 tells `unit0` from `unit`.
#[inline(always)]
pub fn with_number(stem_hash: u32, number: u32) -> Option<u32> {
    (number < NUMBERS).then(|| stem_hash.wrapping_add(number + 1))
}

/// What stands before a name's number, and that number; or the whole name, if it ends in none.
#[inline(always)]
fn split(name: &str) -> (&str, Option<u32>) {
    let (mut number, mut unit, mut start) = (0, 1, name.len());
    while let Some(digit @ b'0'..=b'9') = name.as_bytes()[..start].last() {
        if unit == NUMBERS {
            return (name, None);
        }
        (number, unit, start) = (number + u32::from(digit - b'0') * unit, unit * 10, start - 1);
    }
    match name.as_bytes()[start..] {
        [] | [b'0', _, ..] => (name, None),
        _ => (&name[..start], Some(number)),
    }
}

/// Where the digits at a name's end begin, if they are its number; else its length.
#[inline(always)]
pub fn stem_bytes(name: &str) -> usize {
    split(name).0.len()
}

#[inline]
pub fn hash(name: &str) -> u32 {
    let (stem, number) = split(name);
    let hash = stem_hash(stem);
    number.and_then(|number| with_number(hash, number)).unwrap_or(hash)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn names_with_one_stem_and_one_hash_are_equal(a in "[aї]?[019]{0,11}", b in "[aї]?[019]{0,2}") {
            prop_assert_eq!((split(&a).0, hash(&a)) == (split(&b).0, hash(&b)), a == b);
        }

        #[test]
        fn a_numbered_name_is_hashed_like_its_spelling(stem in "([aї0]?_)?", number in 0..NUMBERS, shift in 0..31) {
            let spelled = format!("{stem}{}", number >> shift);
            prop_assert_eq!(split(&spelled).0, &stem);
            prop_assert_eq!(Some(hash(&spelled)), with_number(stem_hash(&stem), number >> shift));
        }
    }
}
