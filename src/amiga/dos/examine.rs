//! What is known about a file besides its contents.
//!
//! Protection bits, comments and dates that a program sets last as long as the machine; they are
//! never written to the host.

use std::time::UNIX_EPOCH;

use super::{Attempt, TRUE};
use crate::amiga::calendar::Date;
use crate::amiga::filesystem::{DosError, Location};
use crate::amiga::libraries::{Arguments, Functions};
use crate::amiga::structures::{file_info, info_data};
use crate::amiga::{Machine, text};

pub const FUNCTIONS: Functions = &[
    (
        "Examine",
        failing_with!(0, |machine, [lock, info, ..]| describe(machine, &machine.locked(lock)?, info, 0)),
    ),
    (
        "ExamineFH",
        failing_with!(0, |machine, [file, info, ..]| {
            machine.file_location(file).and_then(|location| describe(machine, &location, info, 0))
        }),
    ),
    ("ExNext", failing_with!(0, examine_next)),
    ("Info", failing_with!(0, describe_volume)),
    (
        "SetProtection",
        failing_with!(0, |machine, [name, bits, ..]| {
            change(machine, name, |attributes| attributes.protection = bits)
        }),
    ),
    ("SetComment", failing_with!(0, set_comment)),
    (
        "SetFileDate",
        failing_with!(0, |machine, [name, date, ..]| {
            let date = Date::read(&machine.memory, date)?;
            change(machine, name, |attributes| attributes.date = Some(date))
        }),
    ),
];

/// What a program may want with a file, and the protection bit that forbids it.
#[derive(Clone, Copy)]
pub enum Access {
    Delete = 1,
    Write = 1 << 2,
    Read = 1 << 3,
}

/// The protection bit that says a file has not changed since it was backed up.
const ARCHIVED: u32 = 1 << 4;
const BLOCK_SIZE: u32 = 512;
const LONGEST_NAME: usize = 107;
const LONGEST_COMMENT: usize = 79;

#[derive(Clone, Default)]
pub struct Attributes {
    protection: u32,
    comment: Vec<u8>,
    date: Option<Date>,
}

impl Machine {
    pub(super) fn note_creation(&mut self, location: &Location) {
        self.dos.attributes.remove(location);
        self.note_change(location);
    }

    pub(super) fn note_change(&mut self, location: &Location) {
        let now = self.date();
        let attributes = self.dos.attributes.entry(location.clone()).or_default();
        attributes.date = Some(now);
        attributes.protection &= !ARCHIVED;
    }

    pub(super) fn check_protection(&self, location: &Location, access: Access) -> Result<(), DosError> {
        let bits = self.dos.attributes.get(location).map_or(0, |attributes| attributes.protection);
        match access {
            _ if bits & access as u32 == 0 => Ok(()),
            Access::Delete => Err(DosError::DeleteProtected),
            // The file system in the ROM of Kickstart 1.3 heeds no other bit.
            _ if self.is_13() => Ok(()),
            Access::Write => Err(DosError::WriteProtected),
            Access::Read => Err(DosError::ReadProtected),
        }
    }

    /// AmigaDOS passes these structures on as BCPL pointers, which drop the two low bits.
    fn clear_aligned(&mut self, structure: u32, size: u32) -> Attempt<()> {
        if structure & 3 != 0 {
            return Err(self
                .bad_call(format!("the structure at ${structure:08X} is not aligned to a long word"))
                .into());
        }
        self.memory.overwrite(structure, size)?.fill(0);
        Ok(())
    }
}

/// Fills a FileInfoBlock. Its key tells ExNext where to go on.
fn describe(machine: &mut Machine, location: &Location, info: u32, key: u32) -> Attempt {
    use file_info::*;
    let entry = machine.dos.volumes.entry(location)?;
    let attributes = machine.dos.attributes.get(location).cloned().unwrap_or_default();
    let kind = if entry.is_folder { 2 } else { -3i32 as u32 };
    let size = entry.size.min(i32::MAX as u64) as u32;
    let mut name = text::encode(&machine.dos.volumes.name(location));
    name.truncate(LONGEST_NAME);
    let modified = entry.modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    let date = attributes.date.or(modified.map(Date::from_unix)).unwrap_or(Date::START);

    machine.clear_aligned(info, SIZE)?;
    let fields = [
        (DISK_KEY, key),
        (DIR_ENTRY_TYPE, kind),
        (ENTRY_TYPE, kind),
        (PROTECTION, attributes.protection),
        (BYTES, size),
        (BLOCKS, size.div_ceil(BLOCK_SIZE)),
    ];
    machine.memory.set_all(info, &fields)?;
    machine.memory.set_bytes(NAME.of(info), &name)?;
    machine.memory.set_bytes(COMMENT.of(info), &attributes.comment)?;
    date.write(&mut machine.memory, DATE.of(info))?;
    Ok(TRUE)
}

fn examine_next(machine: &mut Machine, [lock, info, ..]: Arguments) -> Attempt {
    let folder = machine.locked(lock)?;
    let key = machine.memory.get(info, file_info::DISK_KEY)? as usize;
    let volumes = &machine.dos.volumes;
    if !volumes.entry(&folder)?.is_folder {
        return Err(DosError::WrongType.into());
    }
    let Some(lock) = machine.dos.locks.get_mut(&lock) else {
        return Err(machine.not_a_lock(lock).into());
    };
    if key == 0 || lock.listing.is_empty() {
        lock.listing = volumes.volume(&folder).names(&folder.path);
    }
    let mut rest = lock.listing.iter().map(|name| folder.child(name)).enumerate().skip(key);
    let (index, location) =
        rest.find(|(_, child)| volumes.entry(child).is_ok()).ok_or(DosError::NoMoreEntries)?;
    describe(machine, &location, info, index as u32 + 1)
}

/// Every volume claims to be an empty disk of 512 MB.
fn describe_volume(machine: &mut Machine, [lock, info, ..]: Arguments) -> Attempt {
    use info_data::*;
    const READ_ONLY: u32 = 80;
    const VALIDATED: u32 = 82;
    let is_writable = machine.dos.volumes.volume(&machine.locked(lock)?).is_writable();
    machine.clear_aligned(info, SIZE)?;
    let fields = [
        (DISK_STATE, if is_writable { VALIDATED } else { READ_ONLY }),
        (BLOCKS, 1 << 20),
        (BYTES_PER_BLOCK, BLOCK_SIZE),
        (DISK_TYPE, u32::from_be_bytes(*b"DOS\0")),
    ];
    machine.memory.set_all(info, &fields)?;
    Ok(TRUE)
}

fn set_comment(machine: &mut Machine, [name, comment, ..]: Arguments) -> Attempt {
    let comment = machine.memory.string(comment)?;
    if comment.len() > LONGEST_COMMENT {
        return Err(DosError::CommentTooLong.into());
    }
    change(machine, name, |attributes| attributes.comment = comment)
}

fn change(machine: &mut Machine, name: u32, change: impl FnOnce(&mut Attributes)) -> Attempt {
    let location = machine.locate_existing(name)?;
    machine.dos.volumes.writable(&location)?;
    change(machine.dos.attributes.entry(location).or_default());
    Ok(TRUE)
}
