//! Finds where operands begin and end. Blanks, commas and parentheses mean nothing inside quotes or
//! square brackets.

use super::SyntaxError;

pub fn ends_field(character: char) -> bool {
    character.is_whitespace() || character == ';'
}

/// Splits the operand field at the start of `text`, and gives what follows it too. There is at
/// least one operand, and blanks may follow a comma.
pub fn split_operands(text: &str) -> Result<(Vec<&str>, &str), SyntaxError> {
    let mut operands = Vec::new();
    let mut rest = text.trim_start();
    loop {
        let (operand, after) = rest.split_at(operand_length(rest)?);
        if operand.is_empty() || operand == "\\" {
            return Err(SyntaxError::MissingOperand);
        }
        operands.push(operand);
        match after.strip_prefix(',') {
            Some(next) => rest = next.trim_start(),
            None => return Ok((operands, after)),
        }
    }
}

fn operand_length(text: &str) -> Result<usize, SyntaxError> {
    let mut awaited = Vec::new();
    for (position, character) in text.char_indices() {
        match (awaited.last(), character) {
            (Some(&closer), _) if closer == character => drop(awaited.pop()),
            (None | Some(')' | ']'), '[') => awaited.push(']'),
            (None | Some(')'), '(') => awaited.push(')'),
            (None | Some(')'), '\'' | '"') => awaited.push(character),
            (None, _) if character == ',' || ends_field(character) => return Ok(position),
            _ => {}
        }
    }
    awaited.pop().map_or(Ok(text.len()), |closer| Err(SyntaxError::Unclosed(closer)))
}

/// Splits `before(inside)` at the parenthesis that its last character closes.
pub fn last_parentheses(text: &str) -> Option<(&str, &str)> {
    let open = text.strip_suffix(')')?;
    // Any later one is nested, so something before it is still open.
    let is_closed = |part: &str| operand_length(part) == Ok(part.len());
    let (position, _) = open.rmatch_indices('(').find(|&(position, _)| is_closed(&text[..position]))?;
    Some((&open[..position], &open[position + 1..]))
}

/// What stands between a pair of quotes, if `text` is one string.
pub fn quoted(text: &str) -> Option<&str> {
    ['\'', '"'].into_iter().find_map(|quote| {
        let inside = text.strip_prefix(quote)?.strip_suffix(quote)?;
        (!inside.contains(quote)).then_some(inside)
    })
}
