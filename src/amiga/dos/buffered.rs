//! The buffered calls of version 36.
//!
//! Nothing is read ahead or held back, so they mix freely with the others. A buffer holds only a
//! character that was put back and, in the standard input, the command line.

use std::collections::VecDeque;
use std::io::{Seek, SeekFrom};

use super::files::Stream;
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

#[derive(Default)]
pub struct Buffer {
    /// What FGetC gave last.
    last_read: Option<u32>,
    put_back: Option<u32>,
    command_line: VecDeque<u8>,
}

impl Machine {
    /// The Shell leaves the command line in the buffer of the standard input, where ReadArgs finds it.
    pub(in crate::amiga) fn buffer_command_line(&mut self, arguments: &[u8]) -> Result<(), Fault> {
        self.handle(input(self)?)?.buffer.command_line = [arguments, b"\n"].concat().into();
        Ok(())
    }

    /// Forgets what is buffered. A file goes back to the character that was to be read next.
    pub(super) fn drop_buffer(&mut self, file: u32) -> Attempt<()> {
        let handle = self.handle(file)?;
        let put_back = std::mem::take(&mut handle.buffer).put_back;
        if let (Stream::Disk { file, .. }, Some(0..=0xFF)) = (&mut handle.stream, put_back) {
            let position = file.stream_position()?;
            file.seek(SeekFrom::Start(position.saturating_sub(1)))?;
        }
        Ok(())
    }
}

pub fn input(machine: &Machine) -> Result<u32, Fault> {
    machine.memory.get(machine.process.address, process::INPUT)
}

pub fn output(machine: &Machine) -> Result<u32, Fault> {
    machine.memory.get(machine.process.address, process::OUTPUT)
}

fn get_char(machine: &mut Machine, file: u32) -> Attempt {
    let buffer = &mut machine.handle(file)?.buffer;
    let character = match buffer.put_back.take().or_else(|| buffer.command_line.pop_front().map(u32::from)) {
        Some(character) => character,
        None => machine.read_bytes(file, 1)?.first().map_or(END_OF_FILE, |&byte| byte.into()),
    };
    if character == END_OF_FILE {
        machine.set_io_error(0)?;
    }
    machine.handle(file)?.buffer.last_read = Some(character);
    Ok(character)
}

fn unget_char(machine: &mut Machine, [file, character, ..]: Arguments) -> Attempt {
    let buffer = &mut machine.handle(file)?.buffer;
    let character = if character == END_OF_FILE { buffer.last_read } else { Some(character & 0xFF) };
    let (Some(character), None) = (character, buffer.put_back) else {
        return Ok(0);
    };
    buffer.put_back = Some(character);
    Ok(if character == 0 { TRUE } else { character })
}

/// Up to `length` bytes, ending early after `last`.
pub fn get_chars(machine: &mut Machine, file: u32, length: u32, last: Option<u8>) -> Attempt<Vec<u8>> {
    let mut bytes = Vec::new();
    while bytes.len() < length.min(machine.memory.end()) as usize
        && (last.is_none() || bytes.last() != last.as_ref())
    {
        let Ok(byte) = u8::try_from(get_char(machine, file)?) else {
            break;
        };
        bytes.push(byte);
    }
    Ok(bytes)
}

fn get_line(machine: &mut Machine, [file, buffer, size, ..]: Arguments) -> Attempt {
    let room = size.checked_sub(1).ok_or_else(|| machine.bad_call("the buffer has no room at all"))?;
    let line = get_chars(machine, file, room, Some(b'\n'))?;
    if line.is_empty() && room > 0 {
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
    let (text, _) = format(machine, template, data)?;
    machine.write_bytes(file, &text)
}

fn flush(machine: &mut Machine, [file, ..]: Arguments) -> Attempt {
    machine.drop_buffer(file)?;
    machine.dos.console.flush()?;
    Ok(TRUE)
}
