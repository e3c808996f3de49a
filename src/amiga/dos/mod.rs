//! dos.library: files, locks, dates and the command line.
//!
//! A file handle or a lock is a BCPL pointer to a real block of the Amiga's memory, but what it
//! stands for is kept on the host, by that pointer. Anything else in its place is a fault.

/// A handler for a function that can fail: it then sets IoErr and returns `$failure`.
macro_rules! failing_with {
    ($failure:literal, $function:expr) => {
        |machine, arguments| machine.attempt($function, arguments, $failure)
    };
}

mod arguments;
mod buffered;
mod examine;
mod files;
mod locks;
mod names;
mod process;
mod seek;
mod template;

use std::collections::BTreeMap;
use std::io::{self, Read, Write};

use rustc_hash::FxHashMap;

use self::examine::Attributes;
use self::files::Handle;
use self::locks::Lock;
use super::console::Console;
use super::filesystem::{DosError, Location, Volumes};
use super::libraries::{Answer, Arguments, Functions, Reply};
use super::{Fault, FileSystem, Input, Leak, Machine, structures, text};

pub const FUNCTIONS: &[Functions] = &[
    files::FUNCTIONS,
    seek::FUNCTIONS,
    buffered::FUNCTIONS,
    locks::FUNCTIONS,
    examine::FUNCTIONS,
    names::FUNCTIONS,
    process::FUNCTIONS,
    arguments::FUNCTIONS,
];

/// Files and locks together.
const MOST_OPEN: usize = 1000;
const TRUE: u32 = u32::MAX;
/// Paths travel to their handler as BCPL strings.
const LONGEST_PATH: usize = 255;

/// Why a function gave up: for a reason that the program is told, or for one that ends it.
pub enum Failure {
    Error(DosError),
    Fault(Fault),
}

impl From<DosError> for Failure {
    fn from(error: DosError) -> Failure {
        Failure::Error(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Error(error.into())
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        match fault {
            Fault::OutOfMemory { .. } => DosError::NoMemory.into(),
            _ => Failure::Fault(fault),
        }
    }
}

type Attempt<T = u32> = Result<T, Failure>;

pub struct Dos {
    pub console: Console,
    pub volumes: Volumes,
    handles: BTreeMap<u32, Handle>,
    locks: BTreeMap<u32, Lock>,
    attributes: FxHashMap<Location, Attributes>,
}

impl Dos {
    pub fn new(
        files: FileSystem,
        input: Input,
        output: Box<dyn Write + Send>,
        interactive_output: bool,
    ) -> Dos {
        Dos {
            console: Console::new(input, output, interactive_output),
            volumes: Volumes::new(files),
            handles: BTreeMap::new(),
            locks: BTreeMap::new(),
            attributes: FxHashMap::default(),
        }
    }

    pub fn leaks(&self) -> impl Iterator<Item = Leak> {
        let files = self.handles.values().filter(|handle| !handle.is_standard());
        let locks = self.locks.values().filter(|lock| !lock.is_inherited);
        let locks = locks.map(|lock| Leak::Lock { name: self.volumes.full_name(&lock.location) });
        files.map(|handle| Leak::File { name: handle.name.clone() }).chain(locks)
    }

    /// Any number may share a file or folder, unless one wants it alone.
    fn check_access(&self, location: &Location, is_exclusive: bool) -> Result<(), DosError> {
        if self.handles.len() + self.locks.len() >= MOST_OPEN {
            return Err(DosError::NoMemory);
        }
        let locks = self.locks.values().map(|lock| (&lock.location, lock.is_exclusive));
        let mut users = locks.chain(self.handles.values().filter_map(Handle::claim));
        match users.any(|(used, exclusively)| used == location && (is_exclusive || exclusively)) {
            true => Err(DosError::InUse),
            false => Ok(()),
        }
    }
}

/// A path up to and including its colon, or else all of it, in upper case.
fn device(path: &str) -> String {
    path.split_inclusive(':').next().unwrap_or("").to_ascii_uppercase()
}

impl Machine {
    /// The contents of a file as the program would find it.
    pub fn read_file(&mut self, amiga_path: &[u8]) -> Option<Vec<u8>> {
        let location = self.locate(&text::decode(amiga_path)).ok()?;
        let mut bytes = Vec::new();
        self.dos.volumes.open(&location).ok()?.read_to_end(&mut bytes).ok()?;
        Some(bytes)
    }

    /// The next line of the standard input, leaving the rest to programs. `None` at its end.
    pub fn read_input_line(&mut self) -> Result<Option<Vec<u8>>, Fault> {
        let mut line = Vec::new();
        while line.last() != Some(&b'\n')
            && let [byte] = self.dos.console.read(1, false)?[..]
        {
            line.push(byte);
        }
        Ok((!line.is_empty()).then_some(line))
    }

    /// Writes to the standard output, in order with what programs write.
    pub fn write_output(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.dos.console.write(bytes)
    }

    pub fn flush_output(&mut self) -> Result<(), Fault> {
        self.dos.console.flush()
    }

    fn attempt(
        &mut self,
        function: fn(&mut Machine, Arguments) -> Attempt,
        arguments: Arguments,
        failure: i32,
    ) -> Answer {
        match function(self, arguments) {
            Ok(value) => Ok(Reply::Value(value)),
            Err(Failure::Error(error)) => {
                self.set_io_error(error as u32).map(|_| Reply::Value(failure as u32))
            }
            Err(Failure::Fault(fault)) => Err(fault),
        }
    }

    /// The result of a function that clears IoErr when it succeeds.
    fn succeed(&mut self, result: u32) -> Attempt {
        self.set_io_error(0)?;
        Ok(result)
    }

    /// Gives the old value.
    pub(super) fn set_io_error(&mut self, error: u32) -> Result<u32, Fault> {
        self.memory.update(self.process.address, structures::process::IO_ERROR, |_| error)
    }

    fn text(&self, address: u32) -> Result<String, Fault> {
        Ok(text::decode(&self.memory.string(address)?))
    }

    fn locate(&self, path: &str) -> Attempt<Location> {
        if path.chars().count() > LONGEST_PATH {
            return Err(self.bad_call(format!("the path has more than {LONGEST_PATH} characters")).into());
        }
        if self.is_13() && device(path) == "PROGDIR:" {
            return Err(DosError::NotMounted.into());
        }
        let current = self.memory.get(self.process.address, structures::process::CURRENT_DIR)?;
        Ok(self.dos.volumes.locate(&self.locked(current)?, path)?)
    }

    /// What the path at an address names, which must exist.
    fn locate_existing(&self, path: u32) -> Attempt<Location> {
        let location = self.locate(&self.text(path)?)?;
        self.dos.volumes.entry(&location)?;
        Ok(location)
    }
}
