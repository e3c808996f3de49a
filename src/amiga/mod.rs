//! An embedded Amiga: a 68000 on a bus that checks every access, with AmigaOS written in Rust.
//!
//! The same [`Machine`] runs finished executables and serves the compile-time interpreter. It is
//! stricter than the real one: whatever would work there only by luck is a [`Fault`] here, and
//! whatever is undefined there holds junk here. Time is emulated, so runs repeat exactly.
//! docs/emulator.md describes what a program finds.

mod bus;
mod calendar;
mod config;
mod console;
mod dos;
mod exec;
mod fault;
mod filesystem;
mod format;
mod hardware;
mod heap;
mod interrupts;
mod libraries;
mod loader;
mod machine;
mod math;
mod memory;
mod process;
mod structures;
mod terminal;
mod text;
mod timer;
mod trail;
mod utility;

pub use config::{Capture, Config, Cpu, Input, Kickstart, Launch};
pub use fault::{Crash, Fault, Leak, Region};
pub use filesystem::{FileSystem, resolve_path};
pub use hardware::HardwareAccess;
pub use libraries::SCRATCH;
pub use loader::Loaded;
pub use machine::{Machine, ROM};
pub use memory::{Change, Memory, RESERVED_BASE};
pub use process::Outcome;
pub use text::{command_line, decode as decode_text, encode as encode_text};
pub use trail::Denied;
