//! Telling the code page of a text that is not Unicode.
//!
//! The detector is sure of prose, but a script may hold only a word or two of it. So its guess counts
//! only if the words then look like words, and Windows-1251, the original's code page, wins a tie.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, IBM866, KOI8_U, WINDOWS_1251, WINDOWS_1252};

/// Of the words that are not plain ASCII, so many are looked at.
const SAMPLE_WORDS: usize = 4096;
const LONGEST_WORD: usize = 256;
/// Small letters in KOI8 are capitals in Windows-1251, and fewer than this cannot tell them apart.
const LETTERS_TO_OVERRULE: usize = 20;

/// Gives the code page, or fails with the detector's guess.
pub fn detect(bytes: &[u8]) -> Result<&'static Encoding, &'static Encoding> {
    let words = bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    let words: Vec<_> = words
        .filter(|word| !word.is_ascii())
        .map(|word| &word[..word.len().min(LONGEST_WORD)])
        .take(SAMPLE_WORDS)
        .collect();
    let sample = words.join(&b' ');
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    detector.feed(b" ", true);
    let guess = detector.guess(Some(b"ua"), Utf8Detection::Deny);
    let is_sure = guess == detector.guess(None, Utf8Detection::Deny);

    let mostly = |encoding, test: fn(&str) -> bool| {
        words.iter().filter(|word| !test(&read(encoding, word))).count() * 4 <= words.len()
    };
    let fits = |encoding| mostly(encoding, is_cyrillic_word);
    let is_long = sample.iter().filter(|byte| !byte.is_ascii()).count() >= LETTERS_TO_OVERRULE;
    let rivals = [IBM866, KOI8_U];
    match rivals.map(fits) {
        _ if rivals.contains(&guess) && fits(guess) && (is_long || !fits(WINDOWS_1251)) => {
            Ok(guess)
        }
        _ if fits(WINDOWS_1251) => Ok(WINDOWS_1251),
        _ if is_sure && (guess == WINDOWS_1251 || is_long && rivals.contains(&guess)) => Ok(guess),
        [true, false] => Ok(IBM866),
        [false, true] => Ok(KOI8_U),
        _ if is_sure && guess == WINDOWS_1252 && mostly(guess, is_western_word) => Ok(guess),
        _ => Err(detector.guess(None, Utf8Detection::Deny)),
    }
}

pub fn read<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Cow<'a, str> {
    encoding.decode_without_bom_handling(bytes).0
}

/// Whether bytes that are valid UTF-8 are more likely a short word in Windows-1251. `Ні` is one: as
/// UTF-8 it is an archaic Greek letter, standing alone.
pub fn is_word_in_disguise(word: &str) -> bool {
    let is_rare = |character| {
        matches!(character, '\u{132}'..='\u{133}' | '\u{178}' | '\u{1f1}'..='\u{1f3}')
            || matches!(character, '\u{300}'..='\u{37f}' | '\u{590}'..='\u{5cf}')
            || matches!(character, '\u{460}'..='\u{48f}' | '\u{492}'..='\u{52f}')
            || matches!(character, '\u{700}'..='\u{7ff}' | '\u{3400}'..='\u{4dff}')
    };
    word.chars().all(is_rare) && read(WINDOWS_1251, word.as_bytes()).chars().all(is_cyrillic_letter)
}

pub fn is_cyrillic_letter(character: char) -> bool {
    matches!(character, 'А'..='я') || "ІіЇїЄєҐґЁёЎў".contains(character)
}

fn is_sign(character: char) -> bool {
    "«»„“”‘’–—…№§°±µ·•©®™€\u{a0}\u{ad}".contains(character)
}

/// Signs may stand around a word, and Latin letters may be part of a name or be typed for `і`.
fn is_cyrillic_word(word: &str) -> bool {
    let core = word.trim_matches(is_sign);
    let cyrillic = core.chars().filter(|&it| is_cyrillic_letter(it)).count();
    let latin = core.chars().filter(|it| it.is_ascii() && !"iI".contains(*it)).count();
    let mut letters = core.chars();
    let has_inverted_case = cyrillic >= 3
        && letters.next().is_some_and(|it| !it.is_ascii() && it.is_lowercase())
        && letters.all(char::is_uppercase);
    // These are small letters in CP866.
    let has_stray_capital = core.chars().any(|it| !it.is_ascii() && it.is_lowercase())
        && core.chars().skip(1).any(|it| "ЎҐЁЄЇ".contains(it));
    core.chars().all(|it| it.is_ascii() || is_cyrillic_letter(it) || "’–—".contains(it))
        && (cyrillic == 0 || cyrillic >= 3 || latin < cyrillic)
        && (cyrillic == 0 || !word.starts_with('’'))
        && !has_inverted_case
        && !has_stray_capital
}

fn is_western_word(word: &str) -> bool {
    let accented = word.chars().filter(|&it| !it.is_ascii() && !is_sign(it)).count();
    accented <= word.chars().filter(char::is_ascii).count().max(1)
}
