//! File handles: opening and closing them, and reading and writing without a buffer.

use std::io::{Read, Write};
use std::time::Duration;

use super::buffered::Buffer;
use super::examine::Access;
use super::{Attempt, TRUE, device};
use crate::amiga::filesystem::{DosError, File, Location};
use crate::amiga::hardware::CYCLES_PER_FRAME;
use crate::amiga::libraries::{Answer, Arguments, Functions, Reply};
use crate::amiga::structures::file_handle;
use crate::amiga::{Fault, Machine};

pub const FUNCTIONS: Functions = &[
    ("Open", failing_with!(0, open)),
    ("OpenFromLock", failing_with!(0, open_from_lock)),
    ("Close", close),
    ("Read", failing_with!(-1, read)),
    ("Write", failing_with!(-1, write)),
    ("IsInteractive", |machine, [file, ..]| machine.is_interactive(file).map(Reply::flag)),
    ("WaitForChar", failing_with!(0, wait_for_char)),
    ("SetMode", failing_with!(0, set_mode)),
];

const MODE_READWRITE: u32 = 1004;
const MODE_OLDFILE: u32 = 1005;
const MODE_NEWFILE: u32 = 1006;

pub enum Stream {
    Nil,
    Input,
    Output,
    Window { is_raw: bool },
    Disk { file: Box<dyn File>, location: Location, is_exclusive: bool },
}

pub struct Handle {
    pub name: String,
    pub stream: Stream,
    pub buffer: Buffer,
}

impl Handle {
    pub fn is_standard(&self) -> bool {
        matches!(self.stream, Stream::Input | Stream::Output)
    }

    /// The file in use, and whether exclusively.
    pub fn claim(&self) -> Option<(&Location, bool)> {
        match &self.stream {
            Stream::Disk { location, is_exclusive, .. } => Some((location, *is_exclusive)),
            _ => None,
        }
    }
}

impl Machine {
    /// The handles of the input and the output.
    pub(in crate::amiga) fn open_standard_streams(&mut self) -> Result<(u32, u32), Fault> {
        Ok((self.add_handle("*".into(), Stream::Input)?, self.add_handle("*".into(), Stream::Output)?))
    }

    pub(super) fn handle(&mut self, file: u32) -> Result<&mut Handle, Fault> {
        let function = self.libraries.current;
        let problem = || format!("${file:08X} is not an open file");
        self.dos.handles.get_mut(&file).ok_or_else(|| Fault::BadCall { function, problem: problem() })
    }

    pub(super) fn file_location(&mut self, file: u32) -> Attempt<Location> {
        Ok(self.handle(file)?.claim().ok_or(DosError::UnknownAction)?.0.clone())
    }

    /// Up to `length` bytes; none at the end of the file.
    pub(super) fn read_bytes(&mut self, file: u32, length: u32) -> Attempt<Vec<u8>> {
        // More would not fit in any buffer, and must not fill the host's memory.
        let length = length.min(self.memory.end());
        let by_line = match &mut self.handle(file)?.stream {
            Stream::Nil => return Ok(Vec::new()),
            Stream::Disk { file, .. } => {
                let mut bytes = Vec::new();
                file.take(length.into()).read_to_end(&mut bytes)?;
                return Ok(bytes);
            }
            Stream::Window { is_raw } => !*is_raw,
            Stream::Input | Stream::Output => false,
        };
        Ok(self.dos.console.read(length as usize, by_line)?)
    }

    pub(super) fn write_bytes(&mut self, file: u32, bytes: &[u8]) -> Attempt {
        self.prepare_change(file)?;
        match &mut self.handle(file)?.stream {
            Stream::Nil => {}
            Stream::Disk { file, .. } => file.write_all(bytes)?,
            _ => self.dos.console.write(bytes)?,
        }
        Ok(bytes.len() as u32)
    }

    /// Checks that the file of a handle, if it is on a disk, may change, and notes that it does.
    pub(super) fn prepare_change(&mut self, file: u32) -> Attempt<()> {
        if let Some(location) = self.handle(file)?.claim().map(|(location, _)| location.clone()) {
            self.dos.volumes.writable(&location)?;
            self.check_protection(&location, Access::Write)?;
            self.note_change(&location);
        }
        Ok(())
    }

    fn add_handle(&mut self, name: String, stream: Stream) -> Result<u32, Fault> {
        let address = self.allocate_for_system(file_handle::SIZE)?;
        let file = address >> 2;
        self.dos.handles.insert(file, Handle { name, stream, buffer: Buffer::default() });
        let is_interactive = self.is_interactive(file)?;
        self.memory.set(address, file_handle::INTERACTIVE, is_interactive.into())?;
        Ok(file)
    }

    fn is_interactive(&mut self, file: u32) -> Result<bool, Fault> {
        Ok(match self.handle(file)?.stream {
            Stream::Input => self.dos.console.is_input_interactive(),
            Stream::Output => self.dos.console.is_output_interactive,
            Stream::Window { .. } => true,
            Stream::Nil | Stream::Disk { .. } => false,
        })
    }

    fn open_on_disk(&mut self, location: Location, mode: u32) -> Attempt<Stream> {
        let is_new = mode == MODE_NEWFILE;
        // Version 36 turned MODE_READWRITE round: before, it wanted a file that exists, and wanted it alone.
        let is_exclusive = is_new || (mode == MODE_READWRITE && self.is_13());
        let may_create = is_new || (mode == MODE_READWRITE && !self.is_13());
        self.dos.check_access(&location, is_exclusive)?;
        if is_new {
            self.dos.volumes.writable(&location)?;
            self.check_protection(&location, Access::Write)?;
            self.check_protection(&location, Access::Delete)?;
        } else {
            self.check_protection(&location, Access::Read)?;
        }
        if may_create && self.dos.volumes.entry(&location).is_err() {
            self.create(&location, false)?;
        }
        let mut file = self.dos.volumes.open(&location)?;
        if is_new {
            file.set_length(0)?;
            self.note_creation(&location);
        }
        Ok(Stream::Disk { file, location, is_exclusive })
    }
}

fn open(machine: &mut Machine, [name, mode, ..]: Arguments) -> Attempt {
    let name = machine.text(name)?;
    if !matches!(mode, MODE_READWRITE | MODE_OLDFILE | MODE_NEWFILE) {
        return Err(DosError::UnknownAction.into());
    }
    let stream = match device(&name).as_str() {
        "NIL:" => Stream::Nil,
        "CONSOLE:" if machine.is_13() => return Err(DosError::NotMounted.into()),
        // A process that Workbench has started has no console.
        "*" if machine.is_from_workbench() && machine.is_13() => return Err(DosError::NotFound.into()),
        "*" | "CONSOLE:" if machine.is_from_workbench() => Stream::Nil,
        "*" | "CON:" | "NEWCON:" | "CONSOLE:" => Stream::Window { is_raw: false },
        "RAW:" => {
            machine.dos.console.set_raw(true);
            Stream::Window { is_raw: true }
        }
        _ => machine.open_on_disk(machine.locate(&name)?, mode)?,
    };
    Ok(machine.add_handle(name, stream)?)
}

fn open_from_lock(machine: &mut Machine, [lock, ..]: Arguments) -> Attempt {
    let location = machine.locked(lock)?;
    let file = machine.dos.volumes.open(&location)?;
    let is_exclusive = machine.unlock(lock)?.is_exclusive;
    let name = machine.dos.volumes.full_name(&location);
    Ok(machine.add_handle(name, Stream::Disk { file, location, is_exclusive })?)
}

fn close(machine: &mut Machine, [file, ..]: Arguments) -> Answer {
    // Only version 36 and later forgive a null handle.
    if file == 0 && !machine.is_13() {
        return Ok(Reply::flag(false));
    }
    match machine.handle(file)?.stream {
        Stream::Input | Stream::Output => {
            return Err(machine.bad_call("the standard streams belong to the Shell"));
        }
        Stream::Window { is_raw: true } => machine.dos.console.set_raw(false),
        _ => {}
    }
    machine.dos.handles.remove(&file);
    machine.free(file << 2);
    // Before version 36 there is no result.
    Ok(if machine.is_13() { Reply::Void } else { Reply::flag(true) })
}

fn read(machine: &mut Machine, [file, buffer, length, ..]: Arguments) -> Attempt {
    let bytes = machine.read_bytes(file, (length as i32).max(0) as u32)?;
    machine.memory.set_bytes(buffer, &bytes)?;
    machine.succeed(bytes.len() as u32)
}

fn write(machine: &mut Machine, [file, buffer, length, ..]: Arguments) -> Attempt {
    let bytes = machine.memory.slice(buffer, (length as i32).max(0) as u32)?.to_vec();
    let written = machine.write_bytes(file, &bytes)?;
    machine.dos.console.flush()?;
    machine.succeed(written)
}

fn wait_for_char(machine: &mut Machine, [file, microseconds, ..]: Arguments) -> Attempt {
    const MICROSECONDS_PER_FRAME: u64 = 20_000;
    if !matches!(machine.handle(file)?.stream, Stream::Input | Stream::Output | Stream::Window { .. }) {
        return Err(DosError::UnknownAction.into());
    }
    let microseconds = (microseconds as i32).max(0) as u64;
    if microseconds == 0 {
        machine.refuse_on_13("a time of 0")?;
    }
    if machine.dos.console.wait_for_input(Duration::from_micros(microseconds))? {
        return Ok(TRUE);
    }
    machine.memory.hardware.pass_time(microseconds * CYCLES_PER_FRAME / MICROSECONDS_PER_FRAME);
    machine.succeed(0)
}

fn set_mode(machine: &mut Machine, [file, mode, ..]: Arguments) -> Attempt {
    if !machine.is_interactive(file)? {
        return Err(DosError::UnknownAction.into());
    }
    if let Stream::Window { is_raw } = &mut machine.handle(file)?.stream {
        *is_raw = mode != 0;
    }
    machine.dos.console.set_raw(mode != 0);
    Ok(TRUE)
}
