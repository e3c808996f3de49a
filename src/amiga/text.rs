//! Amiga text: ISO 8859-1, its letter cases, and the quoting rules of the Shell.

use unicode_normalization::UnicodeNormalization;

/// ISO 8859-1 text as a host string.
pub fn decode(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// Characters that the Amiga lacks become question marks.
pub fn encode(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect()
}

pub fn to_upper(byte: u8) -> u8 {
    match byte {
        b'a'..=b'z' | 0xE0..=0xF6 | 0xF8..=0xFE => byte - 0x20,
        _ => byte,
    }
}

pub fn to_lower(byte: u8) -> u8 {
    let lower = byte | 0x20;
    if to_upper(lower) == byte { lower } else { byte }
}

/// A host may keep an accent apart from its letter.
pub fn same_name(a: &str, b: &str) -> bool {
    let fold = |c: char| u8::try_from(c).map_or(c, |byte| to_upper(byte).into());
    a.nfc().map(fold).eq(b.nfc().map(fold))
}

/// Joins arguments as a user of the Shell would have to type them.
pub fn command_line(arguments: &[String]) -> Vec<u8> {
    let quoted: Vec<String> = arguments.iter().map(|argument| quote(argument)).collect();
    encode(&quoted.join(" "))
}

fn quote(argument: &str) -> String {
    if !argument.is_empty() && !argument.contains([' ', '\t', '\n', '\x1B', '"', '*']) {
        return argument.into();
    }
    let escaped = argument.replace('*', "**").replace('"', "*\"").replace('\n', "*N").replace('\x1B', "*E");
    format!("\"{escaped}\"")
}
