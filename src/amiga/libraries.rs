//! The libraries, and the way from a jump into one of them to the Rust function that answers it.
//!
//! Offsets, argument registers and versions come from [`ndk`]; here a function is only a name and a
//! [`Handler`]. To add a function, add a row to its module's table. To add a library, add a row to
//! [`LIBRARIES`].

use rustc_hash::FxHashMap;

use super::exec::lists;
use super::machine::ROM;
use super::memory::State;
use super::structures::{exec_base, library, node};
use super::{Fault, Leak, Machine, dos, exec, math, timer, utility};
use crate::isa::{Reg, RegSet};
use crate::ndk;

/// The values of a function's argument registers, in the order of its prototype.
pub type Arguments = [u32; 14];
pub type Answer = Result<Reply, Fault>;
pub type Handler = fn(&mut Machine, Arguments) -> Answer;
pub type Functions = &'static [(&'static str, Handler)];

/// How a function returns. The first two leave junk in the other scratch registers.
pub enum Reply {
    Void,
    Value(u32),
    /// The registers and condition codes stay as they are.
    Preserving,
    /// The function has not returned: it is waiting, or has sent the CPU elsewhere.
    Pending,
}

impl Reply {
    /// True is -1.
    pub fn flag(flag: bool) -> Reply {
        Reply::Value(u32::from(flag).wrapping_neg())
    }
}

/// A library's name without `.library`, the first version that has it, and its functions.
/// One without functions can be opened, and a call says which function is missing.
const LIBRARIES: &[(&str, u16, &[Functions])] = &[
    ("exec", 0, exec::FUNCTIONS),
    ("dos", 0, dos::FUNCTIONS),
    ("timer", 0, &[timer::FUNCTIONS]),
    ("utility", 36, utility::FUNCTIONS),
    ("mathffp", 0, math::FFP),
    ("mathtrans", 0, math::FFP_TRANS),
    ("mathieeedoubbas", 0, math::DOUBLE),
    ("mathieeedoubtrans", 0, math::DOUBLE_TRANS),
    ("mathieeesingbas", 36, math::SINGLE),
    ("mathieeesingtrans", 36, math::SINGLE_TRANS),
    ("graphics", 0, &[]),
    ("intuition", 0, &[]),
    ("layers", 0, &[]),
    ("diskfont", 0, &[]),
    ("icon", 0, &[]),
    ("locale", 38, &[]),
];

/// The room for a library's vectors, and as much again for its base.
const HALF_SLOT: u32 = 0x800;
const EXEC: usize = 0;
const DOS: usize = 1;
/// A device, which OpenLibrary does not find.
const TIMER: usize = 2;
pub const EXEC_BASE: u32 = base(EXEC);
pub const SCRATCH: RegSet = RegSet::of(&[Reg::D0, Reg::D1, Reg::A0, Reg::A1]);
/// The emulated time that any function takes, so that a loop around DateStamp ends soon.
const CYCLES_PER_CALL: u64 = 200;
/// The bytes below the caller's stack pointer that a function overwrites.
const STACK_USE: u32 = 32;
/// The same for dos.library in Kickstart 1.3, which sets up a BCPL stack there.
const BCPL_STACK_USE: u32 = 1500;

const fn base(library: usize) -> u32 {
    ROM.start + (2 * library as u32 + 1) * HALF_SLOT
}

fn file_name(library: usize) -> String {
    format!("{}.{}", LIBRARIES[library].0, if library == TIMER { "device" } else { "library" })
}

fn known_tables(index: usize) -> impl Iterator<Item = &'static ndk::Library> {
    ndk::library(LIBRARIES[index].0).into_iter().chain((index == TIMER).then(|| &*timer::DEVICE_VECTORS))
}

/// JForth's own float packages rely on the FFP libraries and GetCC ignoring A6.
fn needs_base(library: &str, function: &str) -> bool {
    !matches!(library, "mathffp" | "mathtrans")
        && function != "GetCC"
        && !utility::NEED_NO_BASE.contains(&function)
}

#[derive(Default)]
pub struct Libraries {
    /// How often each library is open; `None` until its base is first needed.
    open_counts: [Option<u32>; LIBRARIES.len()],
    /// The functions called so far, by the address of their vector.
    resolved: FxHashMap<u32, (&'static ndk::Function, Handler)>,
    /// The function being answered.
    pub current: &'static str,
}

impl Libraries {
    pub fn with_vector_at(&self, address: u32) -> Option<usize> {
        let library = (address.checked_sub(ROM.start)? / (2 * HALF_SLOT)) as usize;
        (self.open_counts.get(library)?.is_some() && address < base(library)).then_some(library)
    }

    pub fn leaks(&self) -> impl Iterator<Item = Leak> {
        self.open_counts.into_iter().enumerate().filter_map(|(library, count)| {
            Some(Leak::Library { count: count.filter(|&count| count > 0)?, name: file_name(library) })
        })
    }
}

impl Machine {
    /// The base of a library such as `dos`, for tests that call it. It does not count as opened.
    pub fn library_base(&mut self, name: &str) -> Option<u32> {
        let library = self.find_library(name)?;
        self.install_library(library).ok()
    }

    pub(super) fn install_exec(&mut self) -> Result<(), Fault> {
        self.memory.set_exec_base(EXEC_BASE);
        self.install_library(EXEC)?;
        self.install_library(DOS).map(drop)
    }

    /// The base, or 0.
    pub(super) fn open_library(&mut self, file_name: &str, version: u32) -> Result<u32, Fault> {
        let name = file_name.rsplit([':', '/']).next().and_then(|name| name.strip_suffix(".library"));
        match name.and_then(|name| self.find_library(name)) {
            Some(library) if library != TIMER && version as i32 <= self.kickstart.version().into() => {
                self.open(library)
            }
            _ => Ok(0),
        }
    }

    pub(super) fn open_timer(&mut self) -> Result<u32, Fault> {
        self.open(TIMER)
    }

    pub(super) fn is_open_timer(&self, address: u32) -> bool {
        address == base(TIMER) && self.libraries.open_counts[TIMER].is_some_and(|count| count > 0)
    }

    fn open(&mut self, library: usize) -> Result<u32, Fault> {
        let base = self.install_library(library)?;
        self.set_open_count(library, self.libraries.open_counts[library].unwrap_or(0) + 1)?;
        Ok(base)
    }

    pub(super) fn close_library(&mut self, address: u32) -> Result<(), Fault> {
        let library = (0..LIBRARIES.len()).find(|&library| base(library) == address);
        match library.and_then(|library| Some((library, self.libraries.open_counts[library]?))) {
            None => Err(self.bad_call(format!("${address:08X} is not a library"))),
            Some((library, 0)) => Err(self.bad_call(format!("{} is not open", file_name(library)))),
            Some((library, count)) => self.set_open_count(library, count - 1),
        }
    }

    pub(super) fn call_library(&mut self, library: usize, vector: u32) -> Result<(), Fault> {
        let (function, handler) = match self.libraries.resolved.get(&vector) {
            Some(&resolved) => resolved,
            None => self.resolve(library, vector)?,
        };
        self.libraries.current = &function.name;
        if self.register(Reg::A6) != base(library) && needs_base(LIBRARIES[library].0, &function.name) {
            return Err(self.bad_call(format!("A6 is not the base of {}", file_name(library))));
        }
        if library == DOS {
            self.check_may_call_dos()?;
            self.use_bcpl_stack()?;
        }
        let mut arguments = Arguments::default();
        for (argument, &register) in arguments.iter_mut().zip(&function.registers) {
            *argument = self.register(register);
        }
        self.memory.hardware.pass_time(CYCLES_PER_CALL);
        self.reply_ended_timers()?;
        let reply = handler(self, arguments)?;
        self.finish_call(reply)
    }

    pub(super) fn finish_call(&mut self, reply: Reply) -> Result<(), Fault> {
        match reply {
            Reply::Pending => return Ok(()),
            Reply::Preserving => return self.return_to_caller(),
            Reply::Void => self.scramble(SCRATCH),
            Reply::Value(value) => {
                self.scramble(SCRATCH);
                self.set_register(Reg::D0, value);
            }
        }
        if self.process.loaded.is_some() {
            self.memory.fill_with_junk(self.cpu.sp().wrapping_sub(STACK_USE), STACK_USE)?;
        }
        self.return_to_caller()
    }

    /// The fault of giving the function being answered something that it must not be given.
    pub(super) fn bad_call(&self, problem: impl Into<String>) -> Fault {
        Fault::BadCall { function: self.libraries.current, problem: problem.into() }
    }

    /// Refuses a call if this is Kickstart 1.3, where it goes wrong.
    pub(super) fn refuse_on_13(&self, what: &str) -> Result<(), Fault> {
        match self.is_13() {
            true => Err(self.bad_call(format!("{what} does not work in Kickstart 1.3"))),
            false => Ok(()),
        }
    }

    fn use_bcpl_stack(&mut self) -> Result<(), Fault> {
        if self.is_13() && self.process.loaded.is_some() {
            let filled =
                self.memory.fill_with_junk(self.cpu.sp().wrapping_sub(BCPL_STACK_USE), BCPL_STACK_USE);
            filled.map_err(|_| {
                self.bad_call(format!("it needs {BCPL_STACK_USE} bytes of stack in Kickstart 1.3"))
            })?;
        }
        Ok(())
    }

    fn find_library(&self, name: &str) -> Option<usize> {
        let version = self.kickstart.version();
        LIBRARIES.iter().position(|&(known, since, _)| known == name && since <= version)
    }

    fn install_library(&mut self, index: usize) -> Result<u32, Fault> {
        const NT_DEVICE: u32 = 3;
        const NT_LIBRARY: u32 = 9;
        let base = base(index);
        if self.libraries.open_counts[index].is_some() {
            return Ok(base);
        }
        let (name, version) = (LIBRARIES[index].0, self.kickstart.version());
        self.memory.map(base, HALF_SLOT, State::Fixed);
        if index == EXEC {
            exec::initialise_base(self)?;
        }
        let (kind, list) = match index {
            TIMER => (NT_DEVICE, exec_base::DEVICE_LIST),
            _ => (NT_LIBRARY, exec_base::LIBRARY_LIST),
        };
        let fields = [
            (node::TYPE, kind),
            (node::NAME, self.allocate_string(&file_name(index))?),
            (library::NEG_SIZE, HALF_SLOT),
            (library::POS_SIZE, HALF_SLOT),
            (library::VERSION, version.into()),
            (library::ID_STRING, self.allocate_string(&format!("{name} {version}.0\r\n"))?),
        ];
        self.memory.set_all(base, &fields)?;
        lists::add_tail(&mut self.memory, list.of(EXEC_BASE), base)?;
        self.set_open_count(index, 0)?;
        Ok(base)
    }

    fn set_open_count(&mut self, index: usize, count: u32) -> Result<(), Fault> {
        self.libraries.open_counts[index] = Some(count);
        self.memory.set(base(index), library::OPEN_COUNT, count)
    }

    fn resolve(&mut self, index: usize, vector: u32) -> Result<(&'static ndk::Function, Handler), Fault> {
        let (library, _, tables) = LIBRARIES[index];
        let offset = vector.wrapping_sub(base(index)) as i32;
        let known = known_tables(index).find_map(|known| known.function_at(offset as i16));
        let known = known.ok_or(Fault::UnknownVector { library, offset })?;
        let (function, since, kickstart): (&str, _, _) = (&known.name, known.since, self.kickstart);
        if since > kickstart.version() {
            return Err(Fault::FunctionTooNew { library, function, since, kickstart });
        }
        let row = tables.iter().copied().flatten().find(|(name, _)| *name == function);
        let &(_, handler) = row.ok_or(Fault::MissingFunction { library, function })?;
        self.libraries.resolved.insert(vector, (known, handler));
        Ok((known, handler))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_names_a_function_of_its_library() {
        for (index, (library, _, tables)) in LIBRARIES.iter().enumerate() {
            for (name, _) in tables.iter().copied().flatten() {
                let function = known_tables(index).find_map(|known| known.function(name));
                assert_eq!(function.map(|function| &function.name[..]), Some(*name), "in {library}");
            }
        }
    }
}
