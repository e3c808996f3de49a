//! Turns a file, however it was saved, into ISO 8859-1 text with line feeds.

use unicode_normalization::UnicodeNormalization;

/// Stands in for a character that the Amiga lacks.
pub const UNREPRESENTABLE: u8 = 0x1A;

const CONTROL_Z: u8 = 0x1A;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is a binary file, not Forth source")]
pub struct NotText;

/// Decodes UTF-16 with a byte-order mark, UTF-8 with or without one, or else ISO 8859-1.
pub fn decode(bytes: &[u8]) -> Result<Vec<u8>, NotText> {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => narrow(String::from_utf8_lossy(rest).chars()),
        _ if bytes.is_ascii() => bytes.to_vec(),
        _ => str::from_utf8(bytes).map_or_else(|_| bytes.to_vec(), |text| narrow(text.chars())),
    };
    // Old editors and transfer programs pad the end of a file.
    let padding = text.iter().rev().take_while(|byte| [0, CONTROL_Z, b'\r', b'\n'].contains(byte));
    let padding = text.len() - padding.count();
    let line_ends = text[padding..].iter().take_while(|byte| b"\r\n".contains(byte));
    let text = &text[..padding + line_ends.count()];
    if text.contains(&0) {
        return Err(NotText);
    }
    Ok(with_line_feeds(text))
}

/// A character of a source as a diagnostic shows it. A control character would command the terminal.
pub fn shown(byte: u8) -> char {
    match char::from(byte) {
        plain @ ('\t' | '\n') => plain,
        other if other.is_control() => char::REPLACEMENT_CHARACTER,
        other => other,
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    narrow(char::decode_utf16(units).map(|result| result.unwrap_or(char::REPLACEMENT_CHARACTER)))
}

/// Some editors save an accent apart from its letter.
fn narrow(characters: impl Iterator<Item = char>) -> Vec<u8> {
    characters.nfc().map(|character| u8::try_from(character).unwrap_or(UNREPRESENTABLE)).collect()
}

fn with_line_feeds(text: &[u8]) -> Vec<u8> {
    let mut result = Vec::with_capacity(text.len());
    let mut previous = 0;
    for &byte in text {
        match (previous, byte) {
            (b'\r', b'\n') => {}
            (_, b'\r') => result.push(b'\n'),
            _ => result.push(byte),
        }
        previous = byte;
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_saved_form_gives_the_same_text() {
        let forms: [&[u8]; 7] = [
            b"caf\xE9\nx",
            b"caf\xE9\r\nx\x1A",
            b"caf\xE9\rx\0\0",
            b"caf\xC3\xA9\nx",
            b"\xEF\xBB\xBFcaf\xC3\xA9\r\nx",
            b"\xFF\xFEc\0a\0f\0\xE9\0\n\0x\0",
            b"\xFE\xFF\0c\0a\0f\0\xE9\0\n\0x",
        ];
        for form in forms {
            assert_eq!(decode(form).unwrap(), b"caf\xE9\nx");
        }
    }

    #[test]
    fn binary_files_are_refused() {
        assert_eq!(decode(b"\0\0\x03\xF3\0\0\0\x01"), Err(NotText));
    }
}
