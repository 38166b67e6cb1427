//! Bytes to text, for files as Notepad and older Windows programs save them.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251};

use super::code_pages::{self, is_cyrillic_letter, is_word_in_disguise};

/// A page hands over only UTF-8, so the code pages' tables can stay out of its download.
const IS_IN_BROWSER: bool = cfg!(all(target_family = "wasm", target_os = "unknown"));
const MARK: &str = "\u{feff}";

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("it is a binary file, not text")]
    Binary,
    #[error("it is in {encoding}, but line {line} has a byte that is not: {byte:#04X}")]
    Damaged { encoding: &'static str, line: usize, byte: u8 },
    #[error("it is in {encoding}, and is cut off inside a letter in line {line}")]
    Cut { encoding: &'static str, line: usize },
    #[error("line {line} is in an unknown encoding, perhaps {guess}; save the file as UTF-8")]
    Unknown { guess: &'static str, line: usize },
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, or else one of the usual code pages.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if IS_IN_BROWSER {
        return Ok(String::from_utf8_lossy(bytes).into_owned());
    }
    let text = if let Some((encoding, mark_length)) = Encoding::for_bom(bytes) {
        strictly(encoding, &bytes[mark_length..])?
    } else if let Some(encoding) = unmarked_utf16(bytes) {
        strictly(encoding, bytes)?
    } else {
        eight_bit(bytes)?
    };
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    Ok(text.into_owned())
}

/// Reads a line that was typed or piped in. What cannot be told is taken for Windows-1251.
pub fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    if IS_IN_BROWSER {
        return String::from_utf8_lossy(bytes);
    }
    let bytes = bytes.strip_prefix(MARK.as_bytes()).unwrap_or(bytes);
    eight_bit(bytes).unwrap_or_else(|cause| match cause {
        DecodeError::Damaged { .. } => String::from_utf8_lossy(bytes),
        _ => code_pages::read(WINDOWS_1251, bytes),
    })
}

/// The bytes to save a text as: UTF-8, with a mark only if it would be misread without.
pub fn encode(text: &str) -> Cow<'_, [u8]> {
    match !IS_IN_BROWSER && (text.starts_with(MARK) || is_in_disguise(text)) {
        true => [MARK, text].concat().into_bytes().into(),
        false => text.as_bytes().into(),
    }
}

/// Turns CRLF, CR and the original's CR CR LF into LF.
pub fn unify_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        Cow::Owned(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        Cow::Borrowed(text)
    }
}

fn eight_bit(bytes: &[u8]) -> Result<Cow<'_, str>, DecodeError> {
    match str::from_utf8(bytes) {
        Ok(text) if is_in_disguise(text) => Ok(code_pages::read(WINDOWS_1251, bytes)),
        Ok(text) => Ok(Cow::Borrowed(text)),
        Err(_) if bytes.iter().any(|&byte| is_binary(char::from(byte))) => Err(DecodeError::Binary),
        Err(error) if is_broken_utf8(bytes, error) => strictly(UTF_8, bytes),
        Err(error) => match code_pages::detect(bytes) {
            Ok(encoding) => Ok(code_pages::read(encoding, bytes)),
            Err(guess) => {
                let line = last_line(&String::from_utf8_lossy(&bytes[..error.valid_up_to()]));
                Err(DecodeError::Unknown { guess: guess.name(), line })
            }
        },
    }
}

fn is_in_disguise(text: &str) -> bool {
    let words = text.split(|it: char| it.is_ascii() && !it.is_ascii_alphabetic());
    !text.is_ascii() && words.filter(|word| !word.is_ascii()).all(is_word_in_disguise)
}

/// A code page gives valid UTF-8 now and then, by chance, but seldom a whole word of it.
fn is_broken_utf8(bytes: &[u8], error: std::str::Utf8Error) -> bool {
    let (mut sound, mut unsound, mut last_run) = (0, 0, bytes);
    for run in bytes.split(u8::is_ascii).filter(|run| !run.is_empty()) {
        last_run = run;
        for chunk in run.utf8_chunks() {
            let valid = chunk.valid();
            let letters = valid.chars().filter(|&it| is_cyrillic_letter(it)).count();
            if letters >= 3 {
                return true;
            }
            let is_whole = valid.len() == run.len() && !is_word_in_disguise(valid);
            sound += if is_whole || letters >= 2 { valid.len() } else { 0 };
            unsound += chunk.invalid().len();
        }
    }
    // All is valid but the very end. `Рік` in Windows-1251 is like that too.
    let is_cut = error.error_len().is_none()
        && !(last_run.len() > 1
            && code_pages::read(WINDOWS_1251, &last_run[1..])
                .chars()
                .all(|it| is_cyrillic_letter(it) && it.is_lowercase()));
    is_cut || sound >= unsound
}

fn strictly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>, DecodeError> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.ok_or_else(|| damage(encoding, bytes))
}

fn damage(encoding: &'static Encoding, bytes: &[u8]) -> DecodeError {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut before = String::with_capacity(room.unwrap_or_default());
    let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut before, false);
    let (encoding, line) = (encoding.name(), last_line(&before));
    match result {
        DecoderResult::Malformed(length, after) => {
            let byte = bytes[read.saturating_sub(usize::from(length + after))];
            DecodeError::Damaged { encoding, line, byte }
        }
        _ => DecodeError::Cut { encoding, line },
    }
}

fn last_line(text: &str) -> usize {
    unify_line_ends(text).matches('\n').count() + 1
}

/// Latin, Greek and Cyrillic letters in UTF-16 have a high byte below 9, which 8-bit text lacks.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let small_bytes = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte < 9).count();
    let (even, odd) = (small_bytes(0), small_bytes(1));
    let has_zero = bytes.contains(&0);
    if even.max(odd) * if has_zero { 8 } else { 3 } <= bytes.len() {
        return None;
    }
    let encoding = if odd >= even { UTF_16LE } else { UTF_16BE };
    let (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
    (!text.chars().any(is_binary) && (has_zero || !is_damaged)).then_some(encoding)
}

fn is_binary(character: char) -> bool {
    matches!(character, '\0'..='\x06' | '\x0e'..='\x19' | '\x1c'..='\x1f')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in ["$ціна = 4;\r\n", "Привіт", "a", "plain text\n"] {
            let marked = format!("\u{feff}{text}");
            for bytes in [
                text.as_bytes().to_vec(),
                marked.as_bytes().to_vec(),
                utf16(text, u16::to_le_bytes),
                utf16(text, u16::to_be_bytes),
                utf16(&marked, u16::to_le_bytes),
                utf16(&marked, u16::to_be_bytes),
                WINDOWS_1251.encode(text).0.into_owned(),
            ] {
                assert_eq!(decode(&bytes).as_deref(), Ok(text), "{bytes:?}");
            }
        }
    }

    #[test]
    fn binary_and_damaged_files_are_refused() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0"), Err(DecodeError::Binary));
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), Err(DecodeError::Binary));
        let stray = ["Привіт\r\n\r\n// caf".as_bytes(), b"\xe9;"].concat();
        let damaged = DecodeError::Damaged { encoding: "UTF-8", line: 3, byte: 0xe9 };
        assert_eq!(decode(&stray), Err(damaged));
        let mixed = ["Привіт\n".as_bytes(), &WINDOWS_1251.encode(PROSE).0].concat();
        assert!(matches!(decode(&mixed), Err(DecodeError::Damaged { line: 2, .. })));
        let japanese = encoding_rs::SHIFT_JIS.encode("\nこんにちは世界\n").0;
        assert_eq!(decode(&japanese), Err(DecodeError::Unknown { guess: "Shift_JIS", line: 2 }));
    }

    const PROSE: &str = "Привет, путник! Дорога ведет через темный лес к старому замку.";

    #[test]
    fn a_file_cut_inside_any_letter_is_refused() {
        for text in ["a\nОксана — ґава", "a\n— 😀é", "a\nгід"] {
            for end in (0..text.len()).filter(|&end| !text.is_char_boundary(end)) {
                let cut = DecodeError::Cut { encoding: "UTF-8", line: 2 };
                assert_eq!(decode(&text.as_bytes()[..end]), Err(cut), "{text} at {end}");
            }
        }
        for text in ["\u{feff}a\nб", "a\nб"] {
            let bytes = utf16(text, u16::to_le_bytes);
            let cut = DecodeError::Cut { encoding: "UTF-16LE", line: 2 };
            assert_eq!(decode(&bytes[..bytes.len() - 1]), Err(cut));
        }
    }

    fn assert_read_right(encoding: &'static Encoding, texts: &str) {
        for text in texts.split('|').map(|text| format!("_WriteOut(\"{text}\");\n")) {
            assert_eq!(decode(&encoding.encode(&text).0), Ok(text), "{}", encoding.name());
        }
    }

    #[test]
    fn short_texts_stay_in_windows_1251() {
        let texts = "Ні|НІ|Зі|ТІНІ|ВІДПОВІДІ|АБО МЕНШЕ|необхідно|Ці|Ті|дії|Ніж|Рік|Він|Місто|Так, Ні|Ні Ні Ні так|я|ТАК|так|№5|«»|—|20 °C|грн|\
            ФОП ТОВ ПДВ ЗСУ|ЄДРПОУ ІПН|ПОМИЛКА: ФАЙЛ НЕ ЗНАЙДЕНО|Привiт, свiте|$playerИмя|м’ята|Добар дан, ђаче љубави";
        assert_read_right(WINDOWS_1251, texts);
        assert_eq!(decode(&WINDOWS_1251.encode("Рік").0).as_deref(), Ok("Рік"));
    }

    #[test]
    fn other_code_pages_are_told_apart() {
        for encoding in [WINDOWS_1251, encoding_rs::IBM866, encoding_rs::KOI8_U] {
            assert_read_right(encoding, PROSE);
            assert_read_right(encoding, "Так|Оксана|ОШИБКА ПРИ ЧТЕНИИ ЭТОГО ФАЙЛА");
        }
        assert_read_right(encoding_rs::KOI8_U, "Привіт, мандрівнику! Їжак і ґава");
        assert_read_right(encoding_rs::WINDOWS_1252, "café|Größe der Straße|à la carte, déjà vu");
    }

    #[test]
    fn what_is_saved_is_read_back() {
        for text in ["г", "м³", "é", "中", "ͳ", "ҳ ͳ", "\u{feff}a", "Ні"] {
            assert_eq!(decode(&encode(text)).as_deref(), Ok(text));
        }
        assert_eq!(*encode("Ні"), *"Ні".as_bytes());
    }
}
