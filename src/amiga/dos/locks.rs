//! Locks, and the functions that make, move and remove files and folders.

use super::examine::Access;
use super::files::Stream;
use super::{Attempt, TRUE};
use crate::amiga::filesystem::{DosError, Location};
use crate::amiga::libraries::{Answer, Arguments, Functions, Reply};
use crate::amiga::structures::{file_lock, process};
use crate::amiga::{Fault, Machine, text};

pub const FUNCTIONS: Functions = &[
    (
        "Lock",
        failing_with!(0, |machine, [name, mode, ..]| {
            machine.lock(machine.locate_existing(name)?, mode == EXCLUSIVE)
        }),
    ),
    ("UnLock", unlock),
    (
        "DupLock",
        failing_with!(0, |machine, [lock, ..]| {
            if lock == 0 { Ok(0) } else { machine.lock(machine.locked(lock)?, false) }
        }),
    ),
    (
        "DupLockFromFH",
        failing_with!(0, |machine, [file, ..]| {
            machine.file_location(file).and_then(|location| machine.lock(location, false))
        }),
    ),
    ("ParentDir", failing_with!(0, |machine, [lock, ..]| lock_parent(machine, machine.locked(lock)?))),
    (
        "ParentOfFH",
        failing_with!(0, |machine, [file, ..]| {
            machine.file_location(file).and_then(|location| lock_parent(machine, location))
        }),
    ),
    ("SameLock", same_lock),
    ("CurrentDir", current_dir),
    ("CreateDir", failing_with!(0, create_dir)),
    ("DeleteFile", failing_with!(0, delete)),
    ("Rename", failing_with!(0, rename)),
];

const EXCLUSIVE: u32 = -1i32 as u32;
const SHARED: u32 = -2i32 as u32;

pub struct Lock {
    pub location: Location,
    pub is_exclusive: bool,
    /// Whether the Shell or Workbench made it, and will free it.
    pub is_inherited: bool,
    /// The names that ExNext is going through.
    pub listing: Vec<String>,
}

impl Machine {
    pub(in crate::amiga) fn lock_start_folder(&mut self) -> Result<u32, Fault> {
        self.add_lock(Lock {
            location: Location::START,
            is_exclusive: false,
            is_inherited: true,
            listing: Vec::new(),
        })
    }

    /// What a lock is on. The null lock stands for the boot volume, here the host's current folder.
    pub(super) fn locked(&self, lock: u32) -> Result<Location, Fault> {
        match self.dos.locks.get(&lock) {
            Some(lock) => Ok(lock.location.clone()),
            None if lock == 0 => Ok(Location::START),
            None => Err(self.not_a_lock(lock)),
        }
    }

    pub(super) fn unlock(&mut self, lock: u32) -> Result<Lock, Fault> {
        // A Shell takes whatever current directory a command leaves it; Workbench wants its own back.
        let is_inherited = self.dos.locks.get(&lock).is_some_and(|lock| lock.is_inherited);
        if is_inherited && self.is_from_workbench() {
            return Err(self.bad_call("the lock belongs to Workbench"));
        }
        let released = self.dos.locks.remove(&lock).ok_or_else(|| self.not_a_lock(lock))?;
        self.free(lock << 2);
        Ok(released)
    }

    pub(super) fn create(&mut self, location: &Location, is_folder: bool) -> Attempt<()> {
        if self.dos.volumes.entry(location).is_ok() {
            return Err(DosError::Exists.into());
        }
        self.dos.volumes.writable(location)?.create(&location.path, is_folder)?;
        self.note_creation(location);
        Ok(())
    }

    pub(super) fn not_a_lock(&self, lock: u32) -> Fault {
        self.bad_call(format!("${lock:08X} is not a lock"))
    }

    fn lock(&mut self, location: Location, is_exclusive: bool) -> Attempt {
        self.dos.check_access(&location, is_exclusive)?;
        Ok(self.add_lock(Lock { location, is_exclusive, is_inherited: false, listing: Vec::new() })?)
    }

    fn add_lock(&mut self, lock: Lock) -> Result<u32, Fault> {
        let address = self.allocate_for_system(file_lock::SIZE)?;
        let access = if lock.is_exclusive { EXCLUSIVE } else { SHARED };
        self.memory.set(address, file_lock::ACCESS, access)?;
        self.dos.locks.insert(address >> 2, lock);
        Ok(address >> 2)
    }
}

fn unlock(machine: &mut Machine, [lock, ..]: Arguments) -> Answer {
    if lock != 0 {
        machine.unlock(lock)?;
    }
    Ok(Reply::Void)
}

fn lock_parent(machine: &mut Machine, location: Location) -> Attempt {
    machine.set_io_error(0)?;
    location.parent().map_or(Ok(0), |parent| machine.lock(parent, false))
}

fn same_lock(machine: &mut Machine, [first, second, ..]: Arguments) -> Answer {
    const SAME: u32 = 0;
    const SAME_VOLUME: u32 = 1;
    const DIFFERENT: u32 = u32::MAX;
    // The system does not find out which volume the null lock is on.
    let is_one_null = (first == 0) != (second == 0);
    let (first, second) = (machine.locked(first)?, machine.locked(second)?);
    Ok(Reply::Value(match first == second {
        _ if is_one_null || first.volume != second.volume => DIFFERENT,
        true => SAME,
        false => SAME_VOLUME,
    }))
}

fn current_dir(machine: &mut Machine, [lock, ..]: Arguments) -> Answer {
    machine.locked(lock)?;
    machine.memory.update(machine.process.address, process::CURRENT_DIR, |_| lock).map(Reply::Value)
}

fn create_dir(machine: &mut Machine, [name, ..]: Arguments) -> Attempt {
    let location = machine.locate(&machine.text(name)?)?;
    machine.create(&location, true)?;
    machine.lock(location, true)
}

fn delete(machine: &mut Machine, [name, ..]: Arguments) -> Attempt {
    let location = machine.locate_existing(name)?;
    location.parent().ok_or(DosError::InUse)?;
    machine.dos.check_access(&location, true)?;
    machine.check_protection(&location, Access::Delete)?;
    machine.dos.volumes.writable(&location)?.remove(&location.path)?;
    machine.dos.attributes.remove(&location);
    Ok(TRUE)
}

fn rename(machine: &mut Machine, [old, new, ..]: Arguments) -> Attempt {
    let (from, new) = (machine.locate_existing(old)?, machine.text(new)?);
    let mut to = machine.locate(&new)?;
    if to == from {
        // Only the letter case changes.
        let name = new
            .rsplit(['/', ':'])
            .next()
            .filter(|name| text::same_name(name, &machine.dos.volumes.name(&to)));
        to = to.parent().zip(name).map(|(folder, name)| folder.child(name)).ok_or(DosError::Exists)?;
    } else if to.volume != from.volume {
        return Err(DosError::RenameAcrossDevices.into());
    } else if machine.dos.volumes.entry(&to).is_ok() {
        return Err(DosError::Exists.into());
    } else if to.path.starts_with(&from.path) {
        return Err(DosError::InUse.into());
    }
    let dos = &mut machine.dos;
    dos.check_access(&from, false)?;
    dos.volumes.writable(&from)?.rename(&from.path, &to.path)?;

    let follow = |location: &mut Location| location.follow_move(&from, &to);
    dos.locks.values_mut().for_each(|lock| follow(&mut lock.location));
    for handle in dos.handles.values_mut() {
        if let Stream::Disk { location, .. } = &mut handle.stream {
            follow(location);
        }
    }
    for (mut location, attributes) in std::mem::take(&mut dos.attributes) {
        follow(&mut location);
        dos.attributes.insert(location, attributes);
    }
    Ok(TRUE)
}
