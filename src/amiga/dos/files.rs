//! Opening, reading, writing and seeking.

use std::io::{Read, Seek, SeekFrom, Write};
use std::time::Duration;

use super::examine::WRITE_PROTECTED;
use super::{Attempt, TRUE};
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
    ("Seek", failing_with!(-1, seek)),
    ("SetFileSize", failing_with!(-1, set_file_size)),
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
    /// What FGetC gave last, and what UnGetC has put back.
    pub last_read: Option<u32>,
    pub put_back: Option<u32>,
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
        match &mut self.handle(file)?.stream {
            Stream::Nil => {}
            Stream::Disk { file, .. } => file.write_all(bytes)?,
            _ => self.dos.console.write(bytes)?,
        }
        Ok(bytes.len() as u32)
    }

    fn add_handle(&mut self, name: String, stream: Stream) -> Result<u32, Fault> {
        let address = self.allocate_for_system(file_handle::SIZE)?;
        let file = address >> 2;
        self.dos.handles.insert(file, Handle { name, stream, last_read: None, put_back: None });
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
        let is_exclusive = mode == MODE_NEWFILE;
        self.dos.check_access(&location, is_exclusive)?;
        if is_exclusive {
            self.dos.volumes.writable(&location)?;
            self.check_protection(&location, WRITE_PROTECTED, DosError::WriteProtected)?;
        }
        if mode != MODE_OLDFILE && self.dos.volumes.entry(&location).is_err() {
            self.create(&location, false)?;
        }
        let mut file = self.dos.volumes.open(&location)?;
        if is_exclusive {
            file.set_length(0)?;
        }
        Ok(Stream::Disk { file, location, is_exclusive })
    }

    /// The current position in a stream, and the one that an offset and a mode of Seek name.
    fn positions(&mut self, file: u32, offset: u32, mode: u32) -> Attempt<(u64, u64)> {
        const FROM_END: i32 = 1;
        let (current, length) = match &mut self.handle(file)?.stream {
            Stream::Disk { file, .. } => {
                let current = file.stream_position()?;
                let length = file.seek(SeekFrom::End(0))?;
                (file.seek(SeekFrom::Start(current))?, length)
            }
            Stream::Input => {
                let length = if mode as i32 == FROM_END { self.dos.console.length() } else { 0 };
                (self.dos.console.position() as u64, length as u64)
            }
            _ => return Err(DosError::UnknownAction.into()),
        };
        let origin = match mode as i32 {
            -1 => 0,
            0 => current,
            FROM_END => length,
            _ => return Err(DosError::Seek.into()),
        };
        Ok((current, origin.checked_add_signed((offset as i32).into()).ok_or(DosError::Seek)?))
    }
}

fn open(machine: &mut Machine, [name, mode, ..]: Arguments) -> Attempt {
    let name = machine.text(name)?;
    if !matches!(mode, MODE_READWRITE | MODE_OLDFILE | MODE_NEWFILE) {
        return Err(DosError::UnknownAction.into());
    }
    let stream = match name.split_inclusive(':').next().unwrap_or("").to_ascii_uppercase().as_str() {
        "NIL:" => Stream::Nil,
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
    if file == 0 && machine.kickstart.version() >= 36 {
        return Ok(Reply::flag(true));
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
    Ok(if machine.kickstart.version() < 36 { Reply::Void } else { Reply::flag(true) })
}

fn read(machine: &mut Machine, [file, buffer, length, ..]: Arguments) -> Attempt {
    let bytes = machine.read_bytes(file, (length as i32).max(0) as u32)?;
    machine.memory.set_bytes(buffer, &bytes)?;
    Ok(bytes.len() as u32)
}

fn write(machine: &mut Machine, [file, buffer, length, ..]: Arguments) -> Attempt {
    let bytes = machine.memory.slice(buffer, (length as i32).max(0) as u32)?.to_vec();
    let written = machine.write_bytes(file, &bytes)?;
    machine.dos.console.flush()?;
    Ok(written)
}

fn seek(machine: &mut Machine, [file, offset, mode, ..]: Arguments) -> Attempt {
    let (old, new) = machine.positions(file, offset, mode)?;
    let handle = machine.handle(file)?;
    handle.put_back = None;
    let arrived = match &mut handle.stream {
        Stream::Disk { file, .. } => {
            let is_inside = new <= file.seek(SeekFrom::End(0))?;
            file.seek(SeekFrom::Start(if is_inside { new } else { old }))?;
            is_inside
        }
        _ => machine.dos.console.seek(new as usize),
    };
    if !arrived {
        return Err(DosError::Seek.into());
    }
    // Some programs ask IoErr whether a Seek has worked.
    machine.set_io_error(0)?;
    Ok(old as u32)
}

fn set_file_size(machine: &mut Machine, [file, offset, mode, ..]: Arguments) -> Attempt {
    let (position, length) = machine.positions(file, offset, mode)?;
    let Stream::Disk { file, .. } = &mut machine.handle(file)?.stream else {
        return Err(DosError::UnknownAction.into());
    };
    file.set_length(length)?;
    file.seek(SeekFrom::Start(position.min(length)))?;
    Ok(length as u32)
}

fn wait_for_char(machine: &mut Machine, [file, microseconds, ..]: Arguments) -> Attempt {
    const MICROSECONDS_PER_FRAME: u64 = 20_000;
    if !matches!(machine.handle(file)?.stream, Stream::Input | Stream::Output | Stream::Window { .. }) {
        return Err(DosError::UnknownAction.into());
    }
    let microseconds = (microseconds as i32).max(0) as u64;
    if machine.dos.console.wait_for_input(Duration::from_micros(microseconds))? {
        return Ok(TRUE);
    }
    machine.memory.hardware.pass_time(microseconds * CYCLES_PER_FRAME / MICROSECONDS_PER_FRAME);
    Ok(0)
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
