//! Number syntax.
//!
//! In JForth, commas anywhere in a number are ignored, and a point anywhere makes it a double.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub value: i64,
    /// For a double, the digits after its last point.
    pub decimals: Option<u32>,
}

/// JForth's own syntax. The text has been folded to upper case.
pub fn parse(text: &[u8], base: u32) -> Option<Number> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    let (mut value, mut decimals, mut has_digit) = (0i64, None, false);
    for &character in digits {
        match character {
            b',' => {}
            b'.' => decimals = Some(0),
            b'0'..=b'9' | b'A'..=b'Z' => {
                let digit = char::from(character).to_digit(36).filter(|&digit| digit < base)?;
                value = value.wrapping_mul(base.into()).wrapping_add(digit.into());
                decimals = decimals.map(|count| count + 1);
                has_digit = true;
            }
            _ => return None,
        }
    }
    let value = if digits.len() < text.len() { value.wrapping_neg() } else { value };
    has_digit.then_some(Number { value, decimals })
}

/// Forth-2012's prefixes: `$FF`, `#12`, `%101` and `'c'`.
pub fn parse_prefixed(text: &[u8]) -> Option<Number> {
    let (base, digits) = match text {
        [b'\'', character, b'\''] => {
            return Some(Number { value: (*character).into(), decimals: None });
        }
        [b'$', digits @ ..] => (16, digits),
        [b'#', digits @ ..] => (10, digits),
        [b'%', digits @ ..] => (2, digits),
        _ => return None,
    };
    parse(&digits.to_ascii_uppercase(), base)
}
