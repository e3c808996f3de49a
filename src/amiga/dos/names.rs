//! Functions on paths and other text: taking paths apart, naming locks, numbers and error messages.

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
    ("NameFromLock", failing_with!(0, name_lock)),
    ("NameFromFH", failing_with!(0, name_file)),
    ("GetCurrentDirName", failing_with!(0, name_current_dir)),
    ("GetProgramName", failing_with!(0, name_program)),
    ("StrToLong", string_to_long),
    ("Fault", failing_with!(0, fault)),
    ("PrintFault", failing_with!(0, print_fault)),
];

fn file_start(path: &[u8]) -> usize {
    // A doubled slash at the end is a last component that means the parent.
    if path.ends_with(b"//") {
        return path.len() - 1;
    }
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
    if path.chars().count() >= size as usize {
        return Err(DosError::LineTooLong.into());
    }
    give(machine, &path, buffer, size)
}

fn name_lock(machine: &mut Machine, [lock, buffer, size, ..]: Arguments) -> Attempt {
    // The system starts from a copy of the lock, and an exclusive one has none.
    if machine.dos.locks.get(&lock).is_some_and(|lock| lock.is_exclusive) {
        return Err(DosError::InUse.into());
    }
    give(machine, &machine.dos.volumes.full_name(&machine.locked(lock)?), buffer, size)
}

fn name_file(machine: &mut Machine, [file, buffer, size, ..]: Arguments) -> Attempt {
    let location = machine.file_location(file)?;
    give(machine, &machine.dos.volumes.full_name(&location), buffer, size)?;
    machine.succeed(TRUE)
}

fn name_current_dir(machine: &mut Machine, [buffer, size, ..]: Arguments) -> Attempt {
    let folder = machine.locked(machine.memory.get(machine.process.address, process::CURRENT_DIR)?)?;
    give_from_shell(machine, &machine.dos.volumes.full_name(&folder), buffer, size)
}

fn name_program(machine: &mut Machine, [buffer, size, ..]: Arguments) -> Attempt {
    give_from_shell(machine, &machine.process.name.clone(), buffer, size)
}

/// Gives a name that only a Shell keeps.
fn give_from_shell(machine: &mut Machine, name: &str, buffer: u32, size: u32) -> Attempt {
    match machine.is_from_workbench() {
        true => give(machine, "", buffer, size).and(Err(DosError::WrongType.into())),
        false => give(machine, name, buffer, size),
    }
}

/// Stores a string in the program's buffer. It is an error if only a part fits.
fn give(machine: &mut Machine, string: &str, buffer: u32, size: u32) -> Attempt {
    let string = text::encode(string);
    store_start(machine, &string, buffer, size)?;
    if string.len() < size as usize { Ok(TRUE) } else { Err(DosError::LineTooLong.into()) }
}

/// Stores as much of a string as fits, and gives the length of that.
fn store_start(machine: &mut Machine, string: &[u8], buffer: u32, size: u32) -> Attempt {
    let Some(room) = size.checked_sub(1) else { return Ok(0) };
    let start = &string[..string.len().min(room as usize)];
    machine.memory.set_string(buffer, start)?;
    Ok(start.len() as u32)
}

/// A decimal number at the start of a text, and how many bytes it takes. It has no plus sign, and
/// ends before a digit that would take it beyond 2^31.
pub fn parse_number(text: &[u8]) -> Option<(u32, usize)> {
    let blanks = text.iter().take_while(|byte| b" \t".contains(byte)).count();
    let is_negative = text.get(blanks) == Some(&b'-');
    let start = blanks + usize::from(is_negative);
    let digits = text[start..].iter().map_while(|&byte| char::from(byte).to_digit(10));
    let values = digits.scan(0u32, |value, digit| {
        *value = value.checked_mul(10)?.checked_add(digit).filter(|&value| value <= 1 << 31)?;
        Some(*value)
    });
    let (value, end) = values.zip(start + 1..).last()?;
    Some((if is_negative { value.wrapping_neg() } else { value }, end))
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
        None => format!("{header}Error {}", code as i32),
    }))
}

fn fault(machine: &mut Machine, [code, header, buffer, size, ..]: Arguments) -> Attempt {
    if code == 0 {
        return Ok(0);
    }
    let message = explain(machine, code, header)?;
    store_start(machine, &message, buffer, size)
}

fn print_fault(machine: &mut Machine, [code, header, ..]: Arguments) -> Attempt {
    if code != 0 {
        let message = explain(machine, code, header)?;
        machine.write_bytes(output(machine)?, &[&message[..], b"\n"].concat())?;
    }
    Ok(TRUE)
}
