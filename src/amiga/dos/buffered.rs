//! The buffered calls of version 36. Nothing is really buffered, so they mix freely with the others.

use super::{Attempt, TRUE};
use crate::amiga::format::format;
use crate::amiga::libraries::{Arguments, Functions};
use crate::amiga::structures::process;
use crate::amiga::{Fault, Machine};

pub const FUNCTIONS: Functions = &[
    ("FGetC", failing_with!(-1, |machine, [file, ..]| get_char(machine, file))),
    ("UnGetC", failing_with!(0, unget_char)),
    ("FGets", failing_with!(0, get_line)),
    ("FRead", failing_with!(0, read_blocks)),
    ("FWrite", failing_with!(0, write_blocks)),
    ("FPutC", failing_with!(-1, put_char)),
    ("FPuts", failing_with!(-1, |machine, [file, string, ..]| put_string(machine, file, string))),
    ("PutStr", failing_with!(-1, |machine, [string, ..]| put_string(machine, output(machine)?, string))),
    ("WriteChars", failing_with!(-1, write_chars)),
    ("VFPrintf", failing_with!(-1, |machine, [file, text, data, ..]| print(machine, file, text, data))),
    ("VPrintf", failing_with!(-1, |machine, [text, data, ..]| print(machine, output(machine)?, text, data))),
    ("Flush", failing_with!(0, flush)),
    ("SetVBuf", failing_with!(-1, |machine, [file, ..]| Ok(machine.handle(file).map(|_| 0)?))),
];

const END_OF_FILE: u32 = u32::MAX;

pub fn output(machine: &Machine) -> Result<u32, Fault> {
    machine.memory.get(machine.process.address, process::OUTPUT)
}

fn get_char(machine: &mut Machine, file: u32) -> Attempt {
    let character = match machine.handle(file)?.put_back.take() {
        Some(character) => character,
        None => machine.read_bytes(file, 1)?.first().map_or(END_OF_FILE, |&byte| byte.into()),
    };
    if character == END_OF_FILE {
        machine.set_io_error(0)?;
    }
    machine.handle(file)?.last_read = Some(character);
    Ok(character)
}

fn unget_char(machine: &mut Machine, [file, character, ..]: Arguments) -> Attempt {
    let handle = machine.handle(file)?;
    let character = if character == END_OF_FILE { handle.last_read } else { Some(character & 0xFF) };
    if character.is_none() || handle.put_back.is_some() {
        return Ok(0);
    }
    handle.put_back = character;
    Ok(TRUE)
}

/// Up to `length` bytes, ending early after `last`.
fn get_chars(machine: &mut Machine, file: u32, length: u32, last: Option<u8>) -> Attempt<Vec<u8>> {
    let mut bytes = Vec::new();
    while bytes.len() < length as usize && (last.is_none() || bytes.last() != last.as_ref()) {
        let Ok(byte) = u8::try_from(get_char(machine, file)?) else {
            break;
        };
        bytes.push(byte);
    }
    Ok(bytes)
}

fn get_line(machine: &mut Machine, [file, buffer, size, ..]: Arguments) -> Attempt {
    let line = get_chars(machine, file, size.saturating_sub(1), Some(b'\n'))?;
    if line.is_empty() {
        return Ok(0);
    }
    machine.memory.set_string(buffer, &line)?;
    Ok(buffer)
}

fn read_blocks(machine: &mut Machine, [file, buffer, size, count, ..]: Arguments) -> Attempt {
    let bytes = get_chars(machine, file, size.saturating_mul(count), None)?;
    machine.memory.set_bytes(buffer, &bytes)?;
    Ok((bytes.len() as u32).checked_div(size).unwrap_or(0))
}

fn write_blocks(machine: &mut Machine, [file, buffer, size, count, ..]: Arguments) -> Attempt {
    let written = put_chars(machine, file, buffer, size.saturating_mul(count))?;
    Ok(written.checked_div(size).unwrap_or(0))
}

fn write_chars(machine: &mut Machine, [buffer, length, ..]: Arguments) -> Attempt {
    put_chars(machine, output(machine)?, buffer, length)
}

fn put_chars(machine: &mut Machine, file: u32, buffer: u32, length: u32) -> Attempt {
    let bytes = machine.memory.slice(buffer, length)?.to_vec();
    machine.write_bytes(file, &bytes)
}

fn put_char(machine: &mut Machine, [file, character, ..]: Arguments) -> Attempt {
    machine.write_bytes(file, &[character as u8]).map(|_| character & 0xFF)
}

fn put_string(machine: &mut Machine, file: u32, string: u32) -> Attempt {
    machine.write_bytes(file, &machine.memory.string(string)?).map(|_| 0)
}

fn print(machine: &mut Machine, file: u32, template: u32, data: u32) -> Attempt {
    let (text, _) = format(&machine.memory, template, data)?;
    machine.write_bytes(file, &text)
}

fn flush(machine: &mut Machine, [file, ..]: Arguments) -> Attempt {
    machine.handle(file)?;
    machine.dos.console.flush()?;
    Ok(TRUE)
}
