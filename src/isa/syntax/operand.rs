//! Reads one operand. Both `4(a0,d0.w)` and `(4,a0,d0.w)` are understood.

use super::{Context, SyntaxError, scan};
use crate::isa::{Index, Operand, Reg, RegSet, Size};

pub fn parse<V>(text: &str, context: &mut impl Context<V>) -> Result<Operand<V>, SyntaxError> {
    if let Some(expression) = text.strip_prefix('#') {
        return value(expression, context).map(Operand::Immediate);
    }
    if let Some(operand) = register_operand(text, context) {
        return Ok(operand);
    }
    if let Some(operand) = memory_operand(text, context)? {
        return Ok(operand);
    }
    match split_size(text) {
        (address, Size::Word) => value(address, context).map(Operand::AbsoluteShort),
        (address, _) => value(address, context).map(Operand::AbsoluteLong),
    }
}

pub fn value<V>(text: &str, context: &mut impl Context<V>) -> Result<V, SyntaxError> {
    if text.is_empty() {
        return Err(SyntaxError::MissingOperand);
    }
    context.value(text).map_err(SyntaxError::Value)
}

fn register<V>(text: &str, context: &impl Context<V>) -> Option<Reg> {
    let name = text.to_ascii_lowercase();
    match name.as_bytes() {
        [b'd', digit @ b'0'..=b'7'] => Some(Reg::data(digit - b'0')),
        [b'a', digit @ b'0'..=b'7'] => Some(Reg::address(digit - b'0')),
        b"sp" => Some(Reg::SP),
        _ => context.register(&name),
    }
}

fn register_operand<V>(text: &str, context: &impl Context<V>) -> Option<Operand<V>> {
    match text.to_ascii_lowercase().as_str() {
        "ccr" => Some(Operand::Ccr),
        "sr" => Some(Operand::Sr),
        "usp" => Some(Operand::Usp),
        _ => register(text, context)
            .map(Operand::Reg)
            .or_else(|| register_list(text, context).map(Operand::Registers)),
    }
}

fn register_list<V>(text: &str, context: &impl Context<V>) -> Option<RegSet> {
    let mut set = RegSet::EMPTY;
    for range in text.split('/') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let (first, last) = (register(first, context)?, register(last, context)?);
        for index in first.min(last).index()..=first.max(last).index() {
            set.insert(Reg::from_index(index));
        }
    }
    Some(set)
}

/// Gives `None` for text that has no base register, and so is an absolute address.
fn memory_operand<V>(text: &str, context: &mut impl Context<V>) -> Result<Option<Operand<V>>, SyntaxError> {
    let bad = |reason| SyntaxError::BadOperand { text: text.to_owned(), reason };
    let increments = text.ends_with('+');
    let Some((mut displacement, inside)) = scan::last_parentheses(text.strip_suffix('+').unwrap_or(text))
    else {
        return Ok(None);
    };
    let is_base = |part: &str| part.eq_ignore_ascii_case("pc") || register(part, context).is_some();
    let (mut parts, unread) = scan::split_operands(inside)?;
    // Dropping what follows a blank could lose an index.
    if !unread.trim().is_empty() {
        return Err(bad("inside parentheses, a blank may only follow a comma"));
    }
    if displacement.is_empty() && parts.len() > 1 && !is_base(parts[0]) {
        displacement = parts.remove(0);
    }
    let index = match parts[..] {
        [expression] if !is_base(expression) => return Ok(None),
        [_] => None,
        [base, index] if is_base(base) => {
            let (name, size) = split_size(index);
            let reg = register(name, context)
                .ok_or_else(|| bad("an index is a register, with .w or .l and no scale"))?;
            Some(Index { reg, size })
        }
        _ => {
            return Err(bad("the parentheses must hold an address register or PC, and perhaps an index"));
        }
    };
    let operand = match (displacement, register(parts[0], context), index) {
        ("", Some(base), None) if increments => Operand::PostIncrement(base),
        _ if increments => return Err(bad("only a plain (An) can be followed by +")),
        ("", Some(base), None) => Operand::Indirect(base),
        ("-", Some(base), None) => Operand::PreDecrement(base),
        ("-", ..) => return Err(bad("only a plain (An) can follow -")),
        ("", None, _) => return Err(bad("a PC-relative operand needs an address")),
        ("", Some(base), Some(index)) => Operand::Indexed(value("0", context)?, base, index),
        (_, Some(base), Some(index)) => Operand::Indexed(value(displacement, context)?, base, index),
        (_, Some(base), None) => Operand::Displaced(value(displacement, context)?, base),
        (_, None, Some(index)) => Operand::PcIndexed(value(displacement, context)?, index),
        (_, None, None) => Operand::PcRelative(value(displacement, context)?),
    };
    Ok(Some(operand))
}

/// Takes off a `.w` or `.l`; with neither, the size is long.
fn split_size(text: &str) -> (&str, Size) {
    match text.rsplit_once('.') {
        Some((before, "w" | "W")) if !before.is_empty() => (before, Size::Word),
        Some((before, "l" | "L")) if !before.is_empty() => (before, Size::Long),
        _ => (text, Size::Long),
    }
}
