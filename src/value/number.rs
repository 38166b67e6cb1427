//! ELI's numbers: `f64`, kept to three decimal places.

use std::fmt::Write;

/// Adding this and taking it away again rounds to a whole number, with no call into libm.
const WHOLE: f64 = 6_755_399_441_055_744.0;
/// From here on an `f64` is coarser than a thousandth.
const COARSE: f64 = 8_796_093_022_208.0;
/// How far, in thousandths, a small number may fall short of a half and count as one.
const HALF_LEEWAY: f64 = 5e-9;
const CLEAN_DIGITS: usize = 15;

/// Rounds to three places, halves away from zero. Gives NaN for what is not finite, and never -0.
#[inline(always)]
pub fn settle(number: f64) -> f64 {
    settle_quickly(number).map_or_else(|| settle_large(number), |settled| settled + 0.0)
}

/// Like [`settle`], but gives `None` for what is not finite and for large fractions. It makes no
/// call, so the code around it needs to save no registers. It lets -0 through, which only a host
/// could tell from 0: the API mends that.
#[inline(always)]
pub fn settle_quickly(number: f64) -> Option<f64> {
    // Not a comparison with `number`, which infinity would pass.
    if (nearest_whole(number) - number).to_bits() == 0 {
        return Some(number);
    }
    // Keeps this a branch: computed regardless, the division would delay every whole number.
    std::hint::black_box(());
    // The leeway of `settle_large`, and a little more for the rounding of these two steps.
    let thousandths = number * (1000.0 + 3000.0 * f64::EPSILON) + HALF_LEEWAY.copysign(number);
    (number.abs() < 1e9).then(|| nearest_whole(thousandths) / 1000.0)
}

#[inline(always)]
fn nearest_whole(number: f64) -> f64 {
    (number + WHOLE) - WHOLE
}

/// The number as an index, if it is a whole one that fits. It may turn -0 down.
#[inline(always)]
pub fn as_index(number: f64) -> Option<u32> {
    let index = (number + WHOLE).to_bits() as u32;
    (f64::from(index).to_bits() == number.to_bits()).then_some(index)
}

/// `1.001 / 2` is a hair under 0.5005 in binary, yet is a half as its author reads it. So what
/// falls short of a half by no more than the arithmetic's own error counts as a half.
#[cold]
fn settle_large(number: f64) -> f64 {
    let size = number.abs();
    if size >= COARSE || size.is_nan() {
        return if size.is_finite() { number } else { f64::NAN };
    }
    let error = (HALF_LEEWAY + size * 2000.0 * f64::EPSILON).min(0.01);
    let thousandths = (size.fract() * 1000.0 + 0.5 + error).floor();
    ((size.trunc() * 1000.0 + thousandths) / 1000.0).copysign(number) + 0.0
}

/// Drops a finite number's fraction.
#[inline(always)]
pub fn truncate(number: f64) -> f64 {
    let size = number.abs();
    // From here on there is no fraction.
    if size >= 4_503_599_627_370_496.0 {
        return number;
    }
    (size as i64 as f64).copysign(number) + 0.0
}

/// Truncates what [`settle_quickly`] gives, or gives NaN. It seldom needs the rounding.
#[inline(always)]
pub fn truncate_unsettled(number: f64) -> f64 {
    // From just short of a whole number to just short of the next, that is the one.
    let whole = nearest_whole(number - 0.4996);
    if (0.0..1e9).contains(&number) && number - whole < 0.999 {
        return whole;
    }
    std::hint::black_box(());
    settle_quickly(number).map_or(f64::NAN, truncate)
}

/// Rounds a settled number to `places` decimals, halves away from zero.
pub fn round_to(number: f64, places: u32) -> f64 {
    if places >= 3 {
        return number;
    }
    if number.abs() >= COARSE {
        let scale = f64::from(10_u32.pow(places));
        return number.trunc() + (number.fract() * scale).round() / scale;
    }
    let unit = 10_i64.pow(3 - places);
    let rounded = (thousandths(number) + unit / 2) / unit * unit;
    (rounded as f64 / 1000.0).copysign(number) + 0.0
}

/// The size of a settled number below [`COARSE`], in thousandths.
fn thousandths(number: f64) -> i64 {
    let whole = number.abs() as i64;
    whole * 1000 + ((number.abs() - whole as f64) * 1000.0 + 0.5) as i64
}

/// `5` or `5.150`.
pub fn write_plain(out: &mut String, number: f64) {
    let whole = number as i64;
    if whole as f64 == number && number.abs() < 9e15 {
        out.push_str(itoa::Buffer::new().format(whole));
    } else if number.abs() >= 9e15 {
        let _ = write!(out, "{number}");
    } else {
        write_fixed(out, number);
    }
}

/// `5.000` or `5.150`.
pub fn write_fixed(out: &mut String, number: f64) {
    if number.abs() >= COARSE {
        let shortest = number.to_string();
        let (whole, fraction) = shortest.split_once('.').unwrap_or((&shortest, ""));
        let _ = write!(out, "{whole}.{fraction:0<3.3}");
        return;
    }
    let thousandths = thousandths(number);
    if number < 0.0 {
        out.push('-');
    }
    out.push_str(itoa::Buffer::new().format(thousandths / 1000));
    out.push('.');
    out.push_str(&itoa::Buffer::new().format(1000 + thousandths % 1000)[1..]);
}

/// The digits before and after the point of `digits[.digits]`.
fn digits(text: &str) -> Option<(&str, &str)> {
    let (whole, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let fraction = if rest.is_empty() { rest } else { rest.strip_prefix('.')? };
    let is_number =
        !whole.is_empty() && rest != "." && fraction.bytes().all(|it| it.is_ascii_digit());
    is_number.then_some((whole, fraction))
}

/// What arithmetic takes for a number: `[+-]digits[.digits]`, trimmed.
pub fn parse(text: &str) -> Option<f64> {
    let text = text.trim();
    digits(text.strip_prefix(['+', '-']).unwrap_or(text))?;
    text.parse().ok()
}

/// What an open reading takes for a number: text that loses nothing by becoming one.
#[inline]
pub fn parse_clean(text: &str) -> Option<f64> {
    if text.len() > CLEAN_DIGITS + 2 || !matches!(text.as_bytes().first(), Some(b'-' | b'0'..=b'9'))
    {
        return None;
    }
    let (whole, fraction) = digits(text.strip_prefix('-').unwrap_or(text))?;
    if fraction.len() > 3 || !is_clean(whole, fraction.len()) {
        return None;
    }
    // Both are exact in an `f64`, so their quotient is correctly rounded.
    let digits = whole
        .bytes()
        .chain(fraction.bytes())
        .fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
    let size = digits as f64 / [1.0, 10.0, 100.0, 1000.0][fraction.len()];
    Some(if text.starts_with('-') { 0.0 - size } else { size })
}

/// Like [`parse_clean`], but a literal may have any number of decimals.
pub fn is_clean_literal(literal: &str) -> bool {
    digits(literal).is_some_and(|(whole, fraction)| is_clean(whole, fraction.len().min(3)))
}

fn is_clean(whole: &str, decimals: usize) -> bool {
    (whole == "0" || !whole.starts_with('0')) && whole.len() + decimals <= CLEAN_DIGITS
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn fixed(number: f64) -> String {
        let mut text = String::new();
        write_fixed(&mut text, number);
        text
    }

    proptest! {
        #[test]
        fn halving_agrees_with_whole_thousandths(size in -(1_i64 << 48)..1_i64 << 48, shift in 0..48_u32) {
            let thousandths: i64 = size >> shift;
            let expected = (thousandths + thousandths.signum()) / 2;
            let half = settle(thousandths as f64 / 1000.0 / 2.0);
            if thousandths.abs() < 1 << 46 {
                prop_assert_eq!(half, expected as f64 / 1000.0);
            }
            prop_assert_eq!(settle(half), half);
        }

        #[test]
        fn a_settled_number_survives_its_text(number in -1e18..1e18_f64, shift in 0..70) {
            let number = settle(number / 2_f64.powi(shift));
            prop_assert_eq!(parse(&fixed(number)), Some(number));
            prop_assert_eq!(settle(number), number);
        }

        #[test]
        fn truncating_may_skip_the_rounding(whole in any::<i64>(), shift in 0..64, short in prop_oneof![0..30, 0..10_000]) {
            let number = (whole >> shift) as f64 - f64::from(short) / 10_000.0;
            let quick = Some(truncate_unsettled(number)).filter(|it| !it.is_nan());
            prop_assert_eq!(quick.is_some(), settle_quickly(number).is_some());
            prop_assert!(quick.is_none_or(|it| it == settle(number).trunc()));
        }
    }

    #[test]
    fn there_is_no_negative_zero_and_no_infinity() {
        for tiny in [-0.0, -0.0001, -0.00049] {
            assert!(settle(tiny) == 0.0 && settle(tiny).is_sign_positive());
        }
        assert!(settle(f64::INFINITY).is_nan() && settle(f64::NEG_INFINITY).is_nan());
    }
}
