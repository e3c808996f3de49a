//! The formatting of RawDoFmt and the printing functions of dos.library.
//!
//! A directive is `%[-][0][width][.limit][l]` and one of `b c d u x s`. Without `l`, a number is a
//! 16-bit word of the data.

use std::iter::Peekable;

use super::libraries::{Answer, Arguments, Reply};
use super::{Fault, Machine};
use crate::isa::{Reg, Size};

/// The whole text is made at once, and a short template can ask for gigabytes.
const LONGEST_TEXT: usize = 16 << 20;

/// The text, and the address of the data not used.
pub fn format(machine: &Machine, template: u32, mut data: u32) -> Result<(Vec<u8>, u32), Fault> {
    let (memory, mut made) = (&machine.memory, 0);
    let mut template = memory.string(template)?.into_iter().peekable();
    let mut text = Vec::new();
    let mut next = |size: Size| {
        let value = memory.read(data, size)?;
        data += size.bytes();
        Ok(value)
    };
    while let Some(byte) = template.next() {
        if byte != b'%' {
            text.push(byte);
            continue;
        }
        let is_left_aligned = template.next_if_eq(&b'-').is_some();
        let padding = if template.peek() == Some(&b'0') { b'0' } else { b' ' };
        let width = number(&mut template);
        let limit = template.next_if_eq(&b'.').map(|_| number(&mut template)).filter(|&limit| limit > 0);
        let size = template.next_if_eq(&b'l').map_or(Size::Word, |_| Size::Long);
        let directive = template.next();
        if let Some(letter @ (b'b' | b'u')) = directive {
            machine.refuse_on_13(&format!("%{}", char::from(letter)))?;
        }
        let mut field: Vec<u8> = match directive {
            Some(b'd' | b'D') => size.sign_extend(next(size)? as i32).to_string().into(),
            Some(b'u' | b'U') => next(size)?.to_string().into(),
            Some(b'x' | b'X') => format!("{:X}", next(size)?).into(),
            Some(b'c') => vec![next(size)? as u8],
            Some(b's') => match next(Size::Long)? {
                0 => Vec::new(),
                string => memory.string(string)?,
            },
            Some(b'b') => match next(Size::Long)? << 2 {
                0 => Vec::new(),
                string => memory.slice(string + 1, memory.byte(string)?)?.to_vec(),
            },
            other => {
                text.extend(other);
                continue;
            }
        };
        made += field.len().max(width);
        if made > LONGEST_TEXT {
            return Err(machine.bad_call(format!("the text is longer than {} MB", LONGEST_TEXT >> 20)));
        }
        field.truncate(limit.unwrap_or(usize::MAX));
        let at = match field.first() {
            _ if is_left_aligned => field.len(),
            Some(b'-') if padding == b'0' => 1,
            _ => 0,
        };
        field.splice(at..at, vec![padding; width.saturating_sub(field.len())]);
        text.append(&mut field);
    }
    Ok((text, data))
}

fn number(template: &mut Peekable<impl Iterator<Item = u8>>) -> usize {
    let digits = std::iter::from_fn(|| template.next_if(u8::is_ascii_digit));
    digits.fold(0u16, |value, digit| value.wrapping_mul(10).wrapping_add((digit - b'0').into())).into()
}

pub fn raw_do_fmt(machine: &mut Machine, [template, data, routine, state, ..]: Arguments) -> Answer {
    let (mut text, rest) = format(machine, template, data)?;
    text.push(0);
    text.reverse();
    // The routine may move A3 on from one character to the next, but the caller gets it back.
    let done = move |machine: &mut Machine| {
        machine.set_register(Reg::A3, state);
        machine.finish_call(if machine.is_13() { Reply::Void } else { Reply::Value(rest) })
    };
    put_characters(machine, text, routine, done).map(|()| Reply::Pending)
}

/// Hands the routine each character of a reversed text.
fn put_characters(
    machine: &mut Machine,
    mut text: Vec<u8>,
    routine: u32,
    done: impl FnOnce(&mut Machine) -> Result<(), Fault> + Send + 'static,
) -> Result<(), Fault> {
    let Some(character) = text.pop() else {
        return done(machine);
    };
    machine.set_register(Reg::D0, character.into());
    machine.call_back(routine, move |machine| put_characters(machine, text, routine, done))
}
