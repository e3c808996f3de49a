//! Moving in a file, and moving its end. Both name a place by an offset and what it counts from.

use std::io::{Seek, SeekFrom};

use super::Attempt;
use super::files::Stream;
use crate::amiga::Machine;
use crate::amiga::filesystem::DosError;
use crate::amiga::libraries::{Arguments, Functions};

pub const FUNCTIONS: Functions =
    &[("Seek", failing_with!(-1, seek)), ("SetFileSize", failing_with!(-1, set_file_size))];

const FROM_START: i32 = -1;
const FROM_HERE: i32 = 0;
const FROM_END: i32 = 1;
/// Sizes and positions are signed longs.
const LARGEST_FILE: u64 = i32::MAX as u64;

/// The current position in a stream, and the one that an offset and a mode name.
fn positions(machine: &mut Machine, file: u32, offset: u32, mode: u32) -> Attempt<(u64, u64)> {
    machine.drop_buffer(file)?;
    let (current, length) = match &mut machine.handle(file)?.stream {
        Stream::Disk { file, .. } => {
            let current = file.stream_position()?;
            let length = file.seek(SeekFrom::End(0))?;
            (file.seek(SeekFrom::Start(current))?, length)
        }
        Stream::Input => {
            let console = &mut machine.dos.console;
            let length = if mode as i32 == FROM_END { console.length().ok_or(DosError::Seek)? } else { 0 };
            (console.position() as u64, length as u64)
        }
        _ => return Err(DosError::UnknownAction.into()),
    };
    let origin = match mode as i32 {
        FROM_START => 0,
        FROM_HERE => current,
        FROM_END => length,
        _ => return Err(DosError::Seek.into()),
    };
    Ok((current, origin.checked_add_signed((offset as i32).into()).ok_or(DosError::Seek)?))
}

fn seek(machine: &mut Machine, [file, offset, mode, ..]: Arguments) -> Attempt {
    let (old, new) = positions(machine, file, offset, mode)?;
    let arrived = match &mut machine.handle(file)?.stream {
        Stream::Disk { file, .. } => {
            let is_inside = new <= file.seek(SeekFrom::End(0))?;
            file.seek(SeekFrom::Start(if is_inside { new } else { old }))?;
            is_inside
        }
        _ => machine.dos.console.seek(new as usize),
    };
    if arrived { machine.succeed(old as u32) } else { Err(DosError::Seek.into()) }
}

/// No handle of the file is left beyond its new end.
fn set_file_size(machine: &mut Machine, [file, offset, mode, ..]: Arguments) -> Attempt {
    let resized = machine.file_location(file)?;
    let (_, length) = positions(machine, file, offset, mode)?;
    if length > LARGEST_FILE {
        return Err(DosError::DiskFull.into());
    }
    machine.prepare_change(file)?;
    machine.dos.volumes.open(&resized)?.set_length(length)?;
    for handle in machine.dos.handles.values_mut() {
        if let Stream::Disk { file, location, .. } = &mut handle.stream
            && *location == resized
            && file.stream_position()? > length
        {
            file.seek(SeekFrom::Start(length))?;
        }
    }
    machine.succeed(length as u32)
}
