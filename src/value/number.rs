//! ELI's numbers: `f64`, kept to three decimal places.

use std::fmt::{self, Write};

/// Adding this and taking it away again rounds to a whole number, with no call into libm.
const WHOLE: f64 = 6_755_399_441_055_744.0;
/// In a sum with this, the low 16 bits are a number's fraction, and the next ones its whole part.
const SHIFT: f64 = (3_u64 << 35) as f64;
/// From here on an `f64` is coarser than a thousandth.
const COARSE: f64 = 8_796_093_022_208.0;
/// How far, in thousandths, a small number may fall short of a half and count as one.
const HALF_LEEWAY: f64 = 5e-9;
const CLEAN_DIGITS: usize = 15;
/// The largest number, with its sign and three decimals.
const LONGEST_SPELLING: usize = 314;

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

/// For a number that rounds to a whole one from 0 up, that number; for any other, 2^35 or more.
/// So the check of an array's bounds is the only one that an index needs.
#[inline(always)]
pub fn as_position(number: f64) -> u64 {
    // The rotation takes the fraction to the top.
    (number + SHIFT).to_bits().wrapping_sub(SHIFT.to_bits()).rotate_right(16)
}

/// The number as an index, if it rounds to a whole one that fits.
#[inline(always)]
pub fn as_index(number: f64) -> Option<u32> {
    as_position(number).try_into().ok()
}

/// Settled numbers as integers, if all are whole and within 2^35 of 0.
#[inline(always)]
pub fn as_counts<const N: usize>(numbers: [f64; N]) -> Option<[i64; N]> {
    const SIGN_EXPONENT_AND_FRACTION: u64 = 0xFFF0_0000_0000_FFFF;
    let sums = numbers.map(|number| (number + SHIFT).to_bits());
    let changed = sums.iter().fold(0, |changed, sum| changed | (sum ^ SHIFT.to_bits()));
    (changed & SIGN_EXPONENT_AND_FRACTION == 0)
        .then(|| sums.map(|sum| sum.wrapping_sub(SHIFT.to_bits()) as i64 >> 16))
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

/// How far the arithmetic's own error may have taken a number of this size from its decimal value.
#[inline(always)]
fn leeway(size: f64) -> f64 {
    let error = HALF_LEEWAY / 1000.0 + size * (2.0 * f64::EPSILON);
    if error < 0.0004 { error } else { 0.0004 }
}

/// The whole number at or below an unrounded one, judged as a decimal: `4.35 * 100` gives 435.
#[inline(always)]
pub fn floor(number: f64) -> f64 {
    if number.abs() < 1e15 {
        let (nearest, raised) = (nearest_whole(number), number + leeway(number.abs()));
        return nearest - if nearest > raised { 1.0 } else { 0.0 };
    }
    floor_large(number)
}

#[cold]
fn floor_large(number: f64) -> f64 {
    if number.is_finite() { number.floor() } else { f64::NAN }
}

/// Drops an unrounded number's fraction, judged as by [`floor`]. Gives NaN for what is not finite.
#[inline(always)]
pub fn whole_part(number: f64) -> f64 {
    if number >= 0.0 { floor(number) } else { 0.0 - floor(-number) }
}

/// Has the sign of `divisor`, and is judged as a decimal: `0.3 % 0.1` is 0. NaN for a divisor of 0.
#[inline(always)]
pub fn remainder(number: f64, divisor: f64) -> f64 {
    let quotient = number / divisor;
    if divisor > 0.0 && quotient.abs() + number.abs() + divisor < 1e15 {
        let rest = number - nearest_whole(quotient) * divisor;
        return rest + if rest < -leeway(number.abs()) { divisor } else { 0.0 };
    }
    unusual_remainder(number, divisor)
}

#[cold]
fn unusual_remainder(number: f64, divisor: f64) -> f64 {
    match (divisor.is_finite(), divisor < 0.0) {
        (false, _) => f64::NAN,
        (true, true) => -remainder(-number, -divisor),
        (true, false) => number.rem_euclid(divisor),
    }
}

/// Rounds an unrounded number to `places` decimals, at most three, with halves away from zero.
pub fn round_to(number: f64, places: u32) -> f64 {
    if places >= 3 || !number.is_finite() {
        return settle(number);
    }
    let (size, scale) = (number.abs(), [1.0, 10.0, 100.0][places as usize]);
    let whole = floor(size);
    let parts = floor((size - whole + leeway(size)) * scale + 0.5);
    settle((whole + parts / scale).copysign(number))
}

/// The size of a settled number below [`COARSE`], in thousandths.
fn thousandths(number: f64) -> i64 {
    let whole = number.abs() as i64;
    whole * 1000 + ((number.abs() - whole as f64) * 1000.0 + 0.5) as i64
}

/// `5` or `5.150`.
pub fn write_plain(out: &mut impl Write, number: f64) -> fmt::Result {
    if let Some(digit @ 0..10) = as_index(number) {
        return out.write_char(char::from(b'0' + digit as u8));
    }
    let whole = number as i64;
    if whole as f64 == number && number.abs() < 9e15 {
        out.write_str(itoa::Buffer::new().format(whole))
    } else if number.abs() >= 9e15 {
        write!(out, "{number}")
    } else {
        write_fixed(out, number)
    }
}

/// `5.000` or `5.150`.
pub fn write_fixed(out: &mut impl Write, number: f64) -> fmt::Result {
    if number.abs() >= COARSE {
        let shortest = number.to_string();
        let (whole, fraction) = shortest.split_once('.').unwrap_or((&shortest, ""));
        return write!(out, "{whole}.{fraction:0<3.3}");
    }
    let thousandths = thousandths(number);
    if number < 0.0 {
        out.write_char('-')?;
    }
    out.write_str(itoa::Buffer::new().format(thousandths / 1000))?;
    out.write_char('.')?;
    out.write_str(&itoa::Buffer::new().format(1000 + thousandths % 1000)[1..])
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
pub fn parse_clean(text: &str) -> Option<f64> {
    if text.len() > LONGEST_SPELLING {
        return None;
    }
    let (whole, fraction) = digits(text.strip_prefix('-').unwrap_or(text))?;
    if fraction.len() > 3 || has_leading_zero(whole) {
        return None;
    }
    if whole.len() + fraction.len() > CLEAN_DIGITS {
        return parse_long(text, fraction.len());
    }
    // Both are exact in an `f64`, so their quotient is correctly rounded.
    let digits = whole
        .bytes()
        .chain(fraction.bytes())
        .fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
    let size = digits as f64 / [1.0, 10.0, 100.0, 1000.0][fraction.len()];
    Some(if text.starts_with('-') { 0.0 - size } else { size })
}

/// Many digits are a number if we would spell it so. Without a point they may be a card's number.
#[cold]
fn parse_long(text: &str, decimals: usize) -> Option<f64> {
    let number = Some(settle(text.parse().ok()?)).filter(|it| decimals > 0 && !it.is_nan())?;
    let mut spelled = String::new();
    let _ = write_fixed(&mut spelled, number);
    spelled.strip_prefix(text)?.bytes().all(|digit| digit == b'0').then_some(number)
}

/// A number as C's `%f` and `std::to_wstring` spell it, with six decimals.
pub fn parse_six_places(text: &str) -> Option<f64> {
    let unsigned =
        Some(text.strip_prefix('-').unwrap_or(text)).filter(|it| it.len() <= CLEAN_DIGITS + 7)?;
    let (whole, fraction) = digits(unsigned)?;
    (fraction.len() == 6 && !has_leading_zero(whole)).then(|| text.parse().ok())?
}

/// Whether `text` would be a number with a point in place of its comma.
pub fn has_decimal_comma(text: &str) -> bool {
    text.len() <= 32 && text.contains(',') && parse(&text.replacen(',', ".", 1)).is_some()
}

/// Whether the plain spelling of a number reads back as one.
#[inline(always)]
pub fn is_plain_clean(number: f64) -> bool {
    number.abs() < 1e15
}

/// Like [`parse_clean`], but a literal may have any number of decimals.
pub fn is_clean_literal(literal: &str) -> bool {
    let beyond_three = digits(literal).map(|(_, fraction)| fraction.len().saturating_sub(3));
    beyond_three.is_some_and(|extra| parse_clean(&literal[..literal.len() - extra]).is_some())
}

fn has_leading_zero(whole: &str) -> bool {
    whole.len() > 1 && whole.starts_with('0')
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn fixed(number: f64) -> String {
        let mut text = String::new();
        let _ = write_fixed(&mut text, number);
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
        fn only_whole_numbers_in_range_are_counts(size in any::<i64>(), shift in 0..63_u32, thousandths in -1..=1) {
            let whole = size >> shift;
            let number = settle(whole as f64 + f64::from(thousandths) / 1000.0);
            let is_count = thousandths == 0 && (-1 << 35..1 << 35).contains(&whole);
            prop_assert_eq!(as_counts([-7.0, number]), is_count.then_some([-7, whole]));
        }

        #[test]
        fn a_settled_number_survives_its_text(number in -1e18..1e18_f64, shift in 0..70) {
            let number = settle(number / 2_f64.powi(shift));
            prop_assert_eq!(parse(&fixed(number)), Some(number));
            prop_assert_eq!(parse_clean(&fixed(number)), Some(number));
            prop_assert_eq!(settle(number), number);
        }

        #[test]
        fn whole_parts_and_remainders_agree_with_whole_thousandths(
            size in -(1_i64 << 40)..1_i64 << 40, shift in 0..40_u32, divisor in -99_999..99_999_i64, divisor_shift in 0..17_u32,
        ) {
            let (thousandths, divisor) = (size >> shift, divisor >> divisor_shift);
            prop_assume!(divisor != 0);
            let (a, b) = (thousandths as f64 / 1000.0, divisor as f64 / 1000.0);
            let rest = (thousandths % divisor + divisor) % divisor;
            prop_assert_eq!(settle(remainder(a, b)), rest as f64 / 1000.0);
            prop_assert_eq!(whole_part(a / b), (thousandths / divisor) as f64);
            prop_assert_eq!(floor(a * 1000.0), thousandths as f64);
            let hundredths = (thousandths + 5 * thousandths.signum()) / 10;
            prop_assert_eq!(round_to(a, 2), hundredths as f64 / 100.0);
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
