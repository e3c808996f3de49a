//! Exec's functions for the task and the CPU: signals, interrupts, stacks and supervisor mode.

use super::lists::void;
use crate::amiga::libraries::{Answer, Arguments, EXEC_BASE, Functions, Reply};
use crate::amiga::machine::{RESUME, SUPERVISOR};
use crate::amiga::memory::Field;
use crate::amiga::process::SYSTEM_SIGNALS;
use crate::amiga::structures::{exec_base, node, process, stack_swap};
use crate::amiga::{Cpu, Fault, Leak, Machine, text};
use crate::isa::{Reg, Size};

pub const FUNCTIONS: Functions = &[
    ("FindTask", find_task),
    ("SetTaskPri", |machine, [task, priority, ..]| {
        let old = machine.memory.update(task, node::PRIORITY, |_| priority)?;
        Ok(Reply::Value(old as i8 as u32))
    }),
    ("Forbid", |machine, _| nest(machine, exec_base::FORBID_COUNT, 1)),
    ("Permit", |machine, _| nest(machine, exec_base::FORBID_COUNT, -1)),
    ("Disable", |machine, _| nest(machine, exec_base::DISABLE_COUNT, 1)),
    ("Enable", |machine, _| nest(machine, exec_base::DISABLE_COUNT, -1)),
    ("AllocTrap", |machine, [number, ..]| {
        let number = claim_bit(machine, process::TRAPS_ALLOCATED, number)?;
        Ok(Reply::Value(number.unwrap_or(ANY)))
    }),
    ("FreeTrap", |machine, [number, ..]| void(release_bit(machine, process::TRAPS_ALLOCATED, number))),
    ("AllocSignal", |machine, [number, ..]| {
        Ok(Reply::Value(allocate_signal(machine, number)?.unwrap_or(ANY)))
    }),
    ("FreeSignal", |machine, [number, ..]| {
        if number as u8 == ANY as u8 {
            machine.refuse_on_13("signal -1")?;
        }
        void(free_signal(machine, number))
    }),
    ("SetSignal", |machine, [new, mask, ..]| set_signals(machine, new, mask).map(Reply::Value)),
    ("Signal", |machine, [task, signals, ..]| void(signal(machine, task, signals))),
    ("Wait", wait),
    ("AddIntServer", |machine, [number, server, ..]| void(machine.add_server(number, server))),
    ("RemIntServer", |machine, [number, server, ..]| void(machine.remove_server(number, server))),
    ("StackSwap", swap_stack),
    ("Supervisor", supervisor),
    ("GetCC", |machine, _| {
        machine.set_register(Reg::D0, machine.ccr().into());
        Ok(Reply::Preserving)
    }),
    // The emulated processors have no caches, and returning refills the prefetch queue.
    ("CacheClearU", |_, _| Ok(Reply::Void)),
    ("CacheClearE", |_, _| Ok(Reply::Void)),
    ("CacheControl", |_, _| Ok(Reply::Value(0))),
];

impl Machine {
    pub(in crate::amiga) fn signal_leaks(&self) -> impl Iterator<Item = Leak> {
        let allocated = self.memory.get(self.process.address, process::SIGNALS_ALLOCATED);
        let held = allocated.unwrap_or(0) & !SYSTEM_SIGNALS;
        (0..32).filter(move |number| held >> number & 1 != 0).map(|number| Leak::Signal { number })
    }
}

/// The signal or trap number that asks for any one, and that stands for none.
pub const ANY: u32 = u32::MAX;

pub fn allocate_signal(machine: &mut Machine, wanted: u32) -> Result<Option<u32>, Fault> {
    let number = claim_bit(machine, process::SIGNALS_ALLOCATED, wanted)?;
    if let Some(number) = number {
        set_signals(machine, 0, 1 << number)?;
    }
    Ok(number)
}

pub fn free_signal(machine: &mut Machine, number: u32) -> Result<(), Fault> {
    release_bit(machine, process::SIGNALS_ALLOCATED, number)
}

/// Sets a clear bit in a field of the task, and gives its number. Only a byte of `wanted` counts.
fn claim_bit(machine: &mut Machine, field: Field, wanted: u32) -> Result<Option<u32>, Fault> {
    let task = machine.process.address;
    let taken = machine.memory.get(task, field)?;
    let mut free = (0..field.size.bits()).rev().filter(|number| taken >> number & 1 == 0);
    let number = free.find(|&number| [ANY as u8, number as u8].contains(&(wanted as u8)));
    if let Some(number) = number {
        machine.memory.set(task, field, taken | 1 << number)?;
    }
    Ok(number)
}

fn release_bit(machine: &mut Machine, field: Field, number: u32) -> Result<(), Fault> {
    let bit = 1u32.checked_shl(number & 0xFF).unwrap_or(0);
    machine.memory.update(machine.process.address, field, |taken| taken & !bit).map(drop)
}

pub fn signal(machine: &mut Machine, task: u32, signals: u32) -> Result<(), Fault> {
    if task != machine.process.address {
        return Err(machine.bad_call(format!("${task:08X} is not a task")));
    }
    set_signals(machine, signals, signals).map(drop)
}

/// Changes the received signals under a mask, and gives all the old ones.
pub fn set_signals(machine: &mut Machine, new: u32, mask: u32) -> Result<u32, Fault> {
    machine.memory.update(machine.process.address, process::SIGNALS_RECEIVED, |old| old & !mask | new & mask)
}

fn wait(machine: &mut Machine, [signals, ..]: Arguments) -> Answer {
    match set_signals(machine, 0, signals)? & signals {
        0 => machine.wait_for(signals),
        received => {
            machine.interrupts.frames_waited = 0;
            Ok(Reply::Value(received))
        }
    }
}

fn find_task(machine: &mut Machine, [name, ..]: Arguments) -> Answer {
    let is_own = name == 0 || text::decode(&machine.memory.string(name)?) == machine.process.name;
    Ok(Reply::Value(if is_own { machine.process.address } else { 0 }))
}

fn nest(machine: &mut Machine, counter: Field, change: i32) -> Answer {
    machine.memory.update(EXEC_BASE, counter, |count| count.wrapping_add_signed(change))?;
    Ok(Reply::Preserving)
}

fn swap_stack(machine: &mut Machine, [swap, ..]: Arguments) -> Answer {
    let task = machine.process.address;
    for (theirs, ours) in
        [(stack_swap::LOWER, process::STACK_LOWER), (stack_swap::UPPER, process::STACK_UPPER)]
    {
        let new = machine.memory.get(swap, theirs)?;
        let old = machine.memory.update(task, ours, |_| new)?;
        machine.memory.set(swap, theirs, old)?;
    }
    machine.return_to_caller()?;
    let old = machine.register(Reg::SP);
    let new = machine.memory.update(swap, stack_swap::POINTER, |_| old)?;
    machine.set_register(Reg::SP, new);
    machine.push(Size::Long, machine.pc())?;
    Ok(Reply::Void)
}

/// Enters a routine as an exception would; it ends with RTE.
fn supervisor(machine: &mut Machine, [routine, ..]: Arguments) -> Answer {
    let status = machine.cpu.get_sr();
    machine.cpu.set_sr(status | SUPERVISOR);
    if machine.model > Cpu::M68000 {
        machine.push(Size::Word, 0)?;
    }
    machine.push(Size::Long, RESUME)?;
    machine.push(Size::Word, status.into())?;
    machine.continuations.push(Box::new(Machine::return_to_caller));
    machine.jump(routine);
    Ok(Reply::Pending)
}
