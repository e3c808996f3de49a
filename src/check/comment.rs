//! Reads stack comments as people write them.
//!
//! An item may stand for more than one cell or for none, so each side counts as a range.

use std::ops::RangeInclusive;

use crate::source::{Sources, Span, to_unicode};

/// Words that show a side to be a sentence, or to have alternatives.
const PROSE: [&str; 12] = ["or", "if", "else", "the", "of", "is", "in", "for", "and", "with", "this", "etc"];
/// What `d`, `ud2`, `r1` and their like may be: a double, or a float of either precision.
const MAY_BE_TWO_CELLS: [&str; 14] =
    ["d", "ud", "xd", "dn", "dd", "du", "r", "f", "fp", "fl", "flt", "real", "str", "string"];

#[derive(Debug, PartialEq, Eq)]
pub enum Picture {
    Counted { inputs: RangeInclusive<u32>, outputs: RangeInclusive<u32> },
    Loose,
}

pub struct Comment {
    pub span: Span,
    pub picture: Picture,
}

impl Comment {
    /// The stack comment that directly follows a name.
    pub fn after(name: Span, sources: &Sources) -> Option<Comment> {
        let rest = sources.get(name.file)?.text.get(name.end as usize..)?;
        let text = rest.trim_ascii_start();
        let length = text.iter().position(|&byte| byte == b')' || byte == b'\n')?;
        let inside =
            text[..length].strip_prefix(b"(").filter(|it| it.first().is_some_and(u8::is_ascii_whitespace))?;
        let start = name.end + (rest.len() - text.len()) as u32;
        let span = Span { start, end: start + length as u32 + 1, ..name };
        Some(Comment { span, picture: Picture::read(&to_unicode(inside).to_lowercase())? })
    }
}

impl Picture {
    fn read(text: &str) -> Option<Picture> {
        let (before, after) = text.split_once("--")?;
        let after = after.trim_start_matches(['-', '>']);
        let outputs = after.split([',', ';', '\\', '(']).next().unwrap_or_default();
        // In `( a, b -- c, d )` the commas part items, and do not start a remark.
        let is_loose = before.contains(',') || outputs.contains("--") || after.contains('|');
        // `( -- shuffle colours )` is a remark that lacks its comma.
        let is_long_word = |item: &str| item.len() > 3 && item.chars().all(char::is_alphabetic);
        let is_phrase =
            outputs.split_whitespace().count() > 1 && outputs.split_whitespace().all(is_long_word);
        let outputs = count(outputs).map(|cells| if is_phrase { 0..=*cells.end() } else { cells });
        Some(match (count(before), outputs) {
            (Some(inputs), Some(outputs)) if !is_loose => Picture::Counted { inputs, outputs },
            _ => Picture::Loose,
        })
    }

    /// A comment may also list cells that the word leaves alone.
    pub fn contradicts(&self, taken: u32, left: u32) -> bool {
        let Picture::Counted { inputs, outputs } = self else { return false };
        !inputs.clone().any(|listed| listed >= taken && outputs.contains(&(listed - taken + left)))
    }
}

fn count(side: &str) -> Option<RangeInclusive<u32>> {
    let (mut least, mut most) = (0, 0);
    let mut items = side.split_whitespace();
    while let Some(item) = items.next() {
        let cells = match item.chars().next() {
            Some(opener @ ('<' | '"')) => {
                let closer = if opener == '<' { '>' } else { '"' };
                std::iter::once(&item[1..]).chain(&mut items).find(|part| part.contains(closer))?;
                0..=1
            }
            _ => cells_of(item)?,
        };
        (least, most) = (least + cells.start(), most + cells.end());
    }
    Some(least..=most)
}

fn cells_of(item: &str) -> Option<RangeInclusive<u32>> {
    let is_open_ended = item.contains(['|', '[', ']', '{', '}', ':', '='])
        || ["..", "*x", "??"].iter().any(|mark| item.contains(mark))
        || !item.contains(char::is_alphanumeric)
        || item.ends_with('.')
        || PROSE.contains(&item);
    let mut parts = item.split(|character: char| !character.is_alphabetic());
    let may_be_two = parts.any(|part| MAY_BE_TWO_CELLS.contains(&part))
        || ["double", "dbl", "float"].iter().any(|kind| item.contains(kind));
    (!is_open_ended).then_some(1..=1 + u32::from(may_be_two))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_is_contradicted_only_by_what_it_cannot_mean() {
        let cases = [
            ("a b -- c", 2, 1, false),
            ("a b -- c", 2, 2, true),
            ("a b -- a c", 1, 1, false),
            ("--", 1, 1, true),
            ("d1 d2 -- d", 4, 2, false),
            ("d1 d2 -- d", 5, 2, true),
            ("a b c d --", 4, 0, false),
            ("r1 r2 -- flag", 2, 1, false),
            ("n <file name> --", 1, 0, false),
            ("n \"name\" --", 3, 0, true),
            ("n --- , print it twice", 1, 0, false),
            ("n -- , print it twice", 1, 1, true),
            ("-- x true | false", 0, 1, false),
            ("x1 .. xn n --", 1, 0, false),
            ("-- shuffle colours", 0, 0, false),
            ("-- addr n", 0, 0, true),
            ("-- the number of lines", 0, 1, false),
        ];
        for (text, taken, left, contradicts) in cases {
            assert_eq!(Picture::read(text).unwrap().contradicts(taken, left), contradicts, "{text}");
        }
    }
}
