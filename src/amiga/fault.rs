//! The ways in which a program can go wrong, and what it can leave behind.

use std::{fmt, io};

use thiserror::Error;

use super::Kickstart;

/// Something that would crash, corrupt or hang a real Amiga, or that this one cannot do.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum Fault {
    #[error("address error: word or long access at {}", odd_address(.address))]
    AddressError { address: Option<u32> },
    #[error("illegal instruction ${opcode:04X}")]
    IllegalInstruction { opcode: u16 },
    #[error("division by zero")]
    DivisionByZero,
    #[error("{}", exception_name(*.vector))]
    Exception { vector: u8 },
    #[error("wild read at ${address:08X}: {region}")]
    WildRead { address: u32, region: Region },
    #[error("wild write at ${address:08X}: {region}")]
    WildWrite { address: u32, region: Region },
    #[error("wild jump to ${address:08X}: {region}")]
    WildJump { address: u32, region: Region },
    #[error("stack overflow: the stack that the program started on is full")]
    StackOverflow,
    #[error("{function} of {library}.library is not available in the embedded Amiga")]
    MissingFunction { library: &'static str, function: &'static str },
    #[error("{library}.library has no function at offset {offset}")]
    UnknownVector { library: &'static str, offset: i32 },
    #[error("{function} of {library}.library needs version {since}, newer than Kickstart {kickstart}")]
    FunctionTooNew { library: &'static str, function: &'static str, since: u16, kickstart: Kickstart },
    /// A library function was given something that it must never be given.
    #[error("bad call of {function}: {problem}")]
    BadCall { function: &'static str, problem: String },
    #[error("{function} can never end: nothing will send the signals ${signals:08X}")]
    EndlessWait { function: &'static str, signals: u32 },
    #[error("STOP can never end: interrupts are disabled")]
    EndlessStop,
    #[error("system alert ${number:08X}")]
    Alert { number: u32 },
    #[error("an interrupt server changed {register}, which it must preserve")]
    ServerChangedRegister { register: crate::isa::Reg },
    #[error("the program ended with its interrupt server still installed")]
    ServerLeftInstalled,
    #[error("started from Workbench, the program {0}")]
    Workbench(&'static str),
    #[error("not enough memory to load the program: {size} bytes are needed in one piece")]
    OutOfMemory { size: u32 },
    #[error("the program cannot be loaded: {0}")]
    BadExecutable(&'static str),
    #[error("still running after {limit} cycles")]
    CycleLimit { limit: u64 },
    #[error("endless loop: it does nothing, and nothing can end it")]
    EndlessLoop,
    #[error("interrupted")]
    Interrupted,
    #[error("the output pipe is closed")]
    BrokenPipe,
    #[error("cannot write the output: {0}")]
    Output(String),
}

impl Fault {
    pub(super) fn from_output(error: io::Error) -> Fault {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Fault::BrokenPipe,
            _ => Fault::Output(error.to_string()),
        }
    }
}

fn odd_address(address: &Option<u32>) -> String {
    address.map_or("an odd address".into(), |address| format!("the odd address ${address:08X}"))
}

fn exception_name(vector: u8) -> String {
    match vector {
        6 => "CHK exception: value out of bounds".into(),
        7 => "TRAPV exception: overflow".into(),
        8 => "privilege violation".into(),
        9 => "trace exception".into(),
        32..48 => format!("TRAP #{} has no handler", vector - 32),
        _ => format!("processor exception {vector}"),
    }
}

/// What lies at an address that a program must not touch.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum Region {
    #[error("low memory belongs to the system")]
    Low,
    #[error("this memory has been freed")]
    Freed,
    #[error("this memory is not allocated")]
    Unallocated,
}

/// A fault that ended a run, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crash {
    pub fault: Fault,
    /// The instruction at fault; for a wild jump or a library function, the one that led there.
    pub pc: u32,
    /// The hunk and the offset of `pc`.
    pub place: Option<(usize, u32)>,
    pub cycles: u64,
}

impl fmt::Display for Crash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some((hunk, offset)) => write!(f, "{} (hunk {hunk}, offset ${offset:X})", self.fault),
            None if self.cycles == 0 => write!(f, "{}", self.fault),
            None => write!(f, "{} (at ${:08X})", self.fault, self.pc),
        }
    }
}

impl std::error::Error for Crash {}

/// Something that a program took and has not given back.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum Leak {
    #[error("{size} bytes at ${address:08X} from {function} were not freed")]
    Memory { address: u32, size: u32, function: &'static str },
    #[error("the file {name} was not closed")]
    File { name: String },
    #[error("a lock on {name} was not released")]
    Lock { name: String },
    #[error("{name} was opened {count} more time(s) than it was closed")]
    Library { name: String, count: u32 },
    #[error("signal {number} was not freed")]
    Signal { number: u32 },
}
