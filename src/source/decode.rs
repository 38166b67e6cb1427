//! Bytes to text, for files as Notepad and older Windows programs save them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1251};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("it is a binary file, not text")]
    Binary,
    #[error("it is marked as {0}, but is damaged")]
    Damaged(&'static str),
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and Windows-1251 otherwise.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = if let Some((encoding, mark_length)) = Encoding::for_bom(bytes) {
        strictly(encoding, &bytes[mark_length..]).ok_or(DecodeError::Damaged(encoding.name()))?
    } else if let Some(text) = unmarked_utf16(bytes) {
        text
    } else if let Ok(text) = str::from_utf8(bytes) {
        Cow::Borrowed(text)
    } else if bytes.iter().any(|&byte| is_binary(char::from(byte))) {
        return Err(DecodeError::Binary);
    } else {
        WINDOWS_1251.decode_without_bom_handling(bytes).0
    };
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    Ok(text.into_owned())
}

/// Reads a line that was typed or piped in: UTF-8, and Windows-1251 otherwise.
pub fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text.strip_prefix('\u{feff}').unwrap_or(text)),
        Err(_) => WINDOWS_1251.decode_without_bom_handling(bytes).0,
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

fn strictly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

/// Latin, Greek and Cyrillic letters in UTF-16 have a high byte below 9, which 8-bit text lacks.
fn unmarked_utf16(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let small_bytes = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte < 9).count();
    let (even, odd) = (small_bytes(0), small_bytes(1));
    let share_needed = if bytes.contains(&0) { 8 } else { 3 };
    if even.max(odd) * share_needed <= bytes.len() {
        return None;
    }
    let encoding = if odd >= even { UTF_16LE } else { UTF_16BE };
    strictly(encoding, bytes).filter(|text| !text.chars().any(is_binary))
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
        assert_eq!(decode(b"\xff\xfea\0b"), Err(DecodeError::Damaged("UTF-16LE")));
    }
}
