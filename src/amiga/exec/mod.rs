//! exec.library: memory, lists, ports, signals and the services of the CPU.

pub mod lists;
mod memory;
pub mod ports;
mod tasks;

pub use self::tasks::set_signals;
use super::hardware::E_CLOCK_FREQUENCY;
use super::libraries::{Answer, Arguments, EXEC_BASE, Functions, Reply};
use super::structures::exec_base;
use super::{Cpu, Fault, Machine, text};

pub const FUNCTIONS: &[Functions] = &[
    GENERAL,
    memory::FUNCTIONS,
    lists::FUNCTIONS,
    ports::FUNCTIONS,
    tasks::FUNCTIONS,
    super::timer::EXEC_FUNCTIONS,
];

const GENERAL: Functions = &[
    ("OpenLibrary", open_library),
    ("OldOpenLibrary", open_library),
    ("CloseLibrary", close_library),
    ("OpenResource", |_, _| Ok(Reply::Value(0))),
    ("FindResident", |_, _| Ok(Reply::Value(0))),
    ("Alert", |_, [number, ..]| Err(Fault::Alert { number })),
    ("RawDoFmt", super::format::raw_do_fmt),
];

pub fn initialise_base(machine: &mut Machine) -> Result<(), Fault> {
    use exec_base::*;
    let attention = match machine.model {
        Cpu::M68000 => 0,
        Cpu::M68010 => 0x01,
        Cpu::M68020 => 0x03,
        Cpu::M68030 => 0x07,
        Cpu::M68040 => 0x7F,
    };
    let fields = [
        (DISABLE_COUNT, 0xFF),
        (FORBID_COUNT, 0xFF),
        (ATTN_FLAGS, attention),
        (VBLANK_FREQUENCY, 50),
        (POWER_FREQUENCY, 50),
        (ECLOCK_FREQUENCY, E_CLOCK_FREQUENCY),
    ];
    machine.memory.set_all(EXEC_BASE, &fields)?;
    [MEMORY_LIST, RESOURCE_LIST, DEVICE_LIST, LIBRARY_LIST, PORT_LIST, TASK_READY, TASK_WAIT, SEMAPHORE_LIST]
        .iter()
        .try_for_each(|list| lists::initialise(&mut machine.memory, list.of(EXEC_BASE)))
}

fn open_library(machine: &mut Machine, [name, version, ..]: Arguments) -> Answer {
    let name = text::decode(&machine.memory.string(name)?);
    machine.open_library(&name, version).map(Reply::Value)
}

fn close_library(machine: &mut Machine, [base, ..]: Arguments) -> Answer {
    // Only version 36 and later forgive a null pointer.
    if base != 0 || machine.is_13() {
        machine.close_library(base)?;
    }
    Ok(Reply::Void)
}
