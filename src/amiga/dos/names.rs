//! Functions on paths and other text.

use super::buffered::output;
use super::{Attempt, TRUE};
use crate::amiga::filesystem::DosError;
use crate::amiga::libraries::{Answer, Arguments, Functions, Reply};
use crate::amiga::structures::process;
use crate::amiga::{Machine, text};

pub const FUNCTIONS: Functions = &[
    ("FilePart", |machine, [path, ..]| {
        Ok(Reply::Value(path + file_start(&machine.memory.string(path)?) as u32))
    }),
    ("PathPart", path_part),
    ("AddPart", failing_with!(0, add_part)),
    (
        "NameFromLock",
        failing_with!(0, |machine, [lock, buffer, size, ..]| name_lock(machine, lock, buffer, size)),
    ),
    (
        "NameFromFH",
        failing_with!(0, |machine, [file, buffer, size, ..]| {
            let location = machine.file_location(file)?;
            give(machine, &machine.dos.volumes.full_name(&location), buffer, size)
        }),
    ),
    (
        "GetCurrentDirName",
        failing_with!(0, |machine, [buffer, size, ..]| {
            name_lock(
                machine,
                machine.memory.get(machine.process.address, process::CURRENT_DIR)?,
                buffer,
                size,
            )
        }),
    ),
    (
        "GetProgramName",
        failing_with!(0, |machine, [buffer, size, ..]| {
            give(machine, &machine.process.name.clone(), buffer, size)
        }),
    ),
    ("StrToLong", string_to_long),
    ("Fault", failing_with!(0, fault)),
    ("PrintFault", failing_with!(0, print_fault)),
];

fn file_start(path: &[u8]) -> usize {
    path.iter().rposition(|byte| b"/:".contains(byte)).map_or(0, |separator| separator + 1)
}

fn path_part(machine: &mut Machine, [address, ..]: Arguments) -> Answer {
    let path = machine.memory.string(address)?;
    let folder = &path[..file_start(&path)];
    // A slash that means the parent belongs to the folder; one that only separates does not.
    let separates = matches!(folder, [.., before, b'/'] if !b"/:".contains(before));
    Ok(Reply::Value(address + folder.len() as u32 - u32::from(separates)))
}

fn add_part(machine: &mut Machine, [buffer, part, size, ..]: Arguments) -> Attempt {
    let (folder, part) = (machine.text(buffer)?, machine.text(part)?);
    let path = match part.find(':') {
        Some(0) => format!("{}{part}", folder.split_once(':').map_or("", |(device, _)| device)),
        Some(_) => part,
        None if folder.is_empty() || folder.ends_with(['/', ':']) => folder + &part,
        None => format!("{folder}/{part}"),
    };
    give(machine, &path, buffer, size)
}

fn name_lock(machine: &mut Machine, lock: u32, buffer: u32, size: u32) -> Attempt {
    give(machine, &machine.dos.volumes.full_name(&machine.locked(lock)?), buffer, size)
}

/// Stores a string in the program's buffer, if it fits.
fn give(machine: &mut Machine, string: &str, buffer: u32, size: u32) -> Attempt {
    let string = text::encode(string);
    if string.len() >= size as usize {
        return Err(DosError::LineTooLong.into());
    }
    machine.memory.set_string(buffer, &string)?;
    Ok(TRUE)
}

/// A decimal number at the start of a text, and how many bytes it takes.
pub fn parse_number(text: &[u8]) -> Option<(u32, usize)> {
    let blanks = text.iter().take_while(|byte| b" \t".contains(byte)).count();
    let sign = text.get(blanks).filter(|byte| b"+-".contains(byte));
    let start = blanks + usize::from(sign.is_some());
    let length = text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits = text[start..start + length].iter().map(|digit| u32::from(digit - b'0'));
    let value = digits.reduce(|value, digit| value.wrapping_mul(10).wrapping_add(digit))?;
    Some((if sign == Some(&b'-') { value.wrapping_neg() } else { value }, start + length))
}

fn string_to_long(machine: &mut Machine, [string, result, ..]: Arguments) -> Answer {
    let number = parse_number(&machine.memory.string(string)?);
    machine.memory.set_long(result, number.map_or(0, |(value, _)| value))?;
    Ok(Reply::Value(number.map_or(u32::MAX, |(_, length)| length as u32)))
}

/// The text of an error, which also becomes the value of IoErr.
fn explain(machine: &mut Machine, code: u32, header: u32) -> Attempt<Vec<u8>> {
    machine.set_io_error(code)?;
    let header = if header == 0 { String::new() } else { machine.text(header)? + ": " };
    Ok(text::encode(&match DosError::text(code) {
        Some(explanation) => header + explanation,
        None if code == 0 => String::new(),
        None => format!("{header}Error {}", code as i32),
    }))
}

fn fault(machine: &mut Machine, [code, header, buffer, size, ..]: Arguments) -> Attempt {
    let mut message = explain(machine, code, header)?;
    message.truncate(size.saturating_sub(1) as usize);
    if size > 0 {
        machine.memory.set_string(buffer, &message)?;
    }
    Ok(message.len() as u32)
}

fn print_fault(machine: &mut Machine, [code, header, ..]: Arguments) -> Attempt {
    let message = explain(machine, code, header)?;
    if message.is_empty() {
        return Ok(0);
    }
    machine.write_bytes(output(machine)?, &[&message[..], b"\n"].concat()).map(|_| TRUE)
}
