//! What kind of Amiga to build, and what it is connected to on the host.

use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use super::FileSystem;

pub struct Config {
    pub kickstart: Kickstart,
    pub cpu: Cpu,
    pub launch: Launch,
    pub files: FileSystem,
    pub input: Input,
    pub output: Box<dyn Write + Send>,
    /// What IsInteractive says of the standard output.
    pub interactive_output: bool,
    /// Bytes, up to 1 GB. More than 8 MB gives any CPU 32 address lines.
    pub fast_memory: u32,
    /// Bytes, from 256 KB to 2 MB.
    pub chip_memory: u32,
    /// Bytes of zeroed RAM at [`RESERVED_BASE`](super::RESERVED_BASE), up to 1 GB, that exec does
    /// not manage. Any but 0 gives the CPU 32 address lines.
    pub reserved: u32,
    /// Bytes of the stack that a program starts on, up to 512 KB.
    pub stack_size: u32,
    /// The name that the Shell or Workbench knows the program by.
    pub program_name: String,
    /// Set from outside to stop the machine with [`Fault::Interrupted`](super::Fault::Interrupted).
    pub stop_request: Arc<AtomicBool>,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            kickstart: Kickstart::default(),
            cpu: Cpu::default(),
            launch: Launch::default(),
            files: FileSystem::default(),
            input: Input::default(),
            output: Box::new(io::stdout()),
            interactive_output: false,
            fast_memory: 8 << 20,
            chip_memory: 2 << 20,
            reserved: 0,
            stack_size: 4096,
            program_name: "program".into(),
            stop_request: Arc::default(),
        }
    }
}

/// The version of the system that the embedded Amiga stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kickstart {
    /// 1.3, which refuses newer calls.
    V13,
    /// 3.1.
    #[default]
    V31,
}

impl Kickstart {
    /// The version number of its libraries.
    pub const fn version(self) -> u16 {
        match self {
            Kickstart::V13 => 34,
            Kickstart::V31 => 40,
        }
    }
}

impl fmt::Display for Kickstart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Kickstart::V13 => "1.3",
            Kickstart::V31 => "3.1",
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cpu {
    #[default]
    M68000,
    M68010,
    M68020,
    M68030,
    M68040,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Launch {
    #[default]
    Shell,
    Workbench,
}

/// Where the standard input comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Input {
    Stdin,
    Bytes(Vec<u8>),
    #[default]
    Empty,
}

/// An output that keeps what is written. Its clones share the bytes.
#[derive(Clone, Debug, Default)]
pub struct Capture(Arc<Mutex<Vec<u8>>>);

impl Capture {
    pub fn new() -> Capture {
        Capture::default()
    }

    /// Everything written so far.
    pub fn bytes(&self) -> Vec<u8> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Everything written so far, read as ISO 8859-1.
    pub fn text(&self) -> String {
        super::text::decode(&self.bytes())
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
