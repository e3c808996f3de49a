//! Stops a program whose data or return stack leaves its block.
//!
//! Optimised code may have the data stack pointer in any register, so it is the accesses that are
//! watched: the ends of each block are guards, taken out of the memory map. The return stack pointer is
//! watched as well, since a frame of locals can step over a guard.

use std::ops::Range;

use crate::amiga::{Fault, Loaded, Machine};
use crate::isa::{self, Mnemonic, Operand, Reg};
use crate::link::{Stack, Stacks};

const GUARD: u32 = Stack::GUARD_BYTES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    DataOverflow,
    DataUnderflow,
    ReturnOverflow,
    ReturnUnderflow,
}

impl Breach {
    pub fn message(self) -> &'static str {
        match self {
            Breach::DataOverflow => "data stack overflow",
            Breach::DataUnderflow => "data stack underflow",
            Breach::ReturnOverflow => "return stack overflow",
            Breach::ReturnUnderflow => "return stack underflow",
        }
    }

    pub fn advice(self) -> Option<&'static str> {
        match self {
            Breach::DataOverflow => Some("if the program needs more, set STACKSIZE while it loads"),
            Breach::ReturnOverflow => Some("if the program needs more, set RSTACKSIZE while it loads"),
            Breach::DataUnderflow | Breach::ReturnUnderflow => None,
        }
    }
}

/// The addresses between the guards of each stack; empty for one that the program does not have.
pub struct Guards {
    data: Range<u32>,
    returns: Range<u32>,
}

impl Guards {
    pub fn new(stacks: Stacks, loaded: &Loaded) -> Guards {
        let room = |stack: Stack| {
            let start = loaded.hunks[stack.start.hunk].start + stack.start.offset;
            start + GUARD..start + stack.length - GUARD
        };
        Guards { data: stacks.data.map_or(0..0, room), returns: stacks.returns.map_or(0..0, room) }
    }

    pub fn raise(&self, machine: &mut Machine) {
        for room in [&self.data, &self.returns].into_iter().filter(|room| !room.is_empty()) {
            machine.memory.forbid(room.start - GUARD..room.start);
            machine.memory.forbid(room.end..room.end + GUARD);
        }
    }

    /// Whether the instruction at `pc` has moved the stack pointer from `old` to below its block.
    #[inline]
    pub fn has_stepped_over(&self, pc: u32, old: u32, machine: &Machine) -> bool {
        let is_adjustment = || {
            let bytes = (2..=isa::MAX_LENGTH as u32).rev().find_map(|n| machine.memory.slice(pc, n).ok());
            bytes.and_then(|bytes| isa::decode(bytes, pc)).is_some_and(|decoded| {
                let isa::Instruction { mnemonic, source, destination, .. } = decoded.instruction;
                let is_relative = matches!(source, Some(Operand::Displaced(_, Reg::SP)));
                let loads = matches!(mnemonic, Mnemonic::Move | Mnemonic::Lea) && !is_relative;
                mnemonic != Mnemonic::Exg && !(loads && destination == Some(Operand::Reg(Reg::SP)))
            })
        };
        machine.register(Reg::SP) < self.returns.start && self.returns.contains(&old) && is_adjustment()
    }

    /// A stack meets the inner half of a guard first; a pointer that runs off other data, the outer.
    pub fn breach(&self, fault: &Fault) -> Option<Breach> {
        let (Fault::WildRead { address, .. } | Fault::WildWrite { address, .. }) = *fault else {
            return None;
        };
        let stacks = [
            (&self.data, Breach::DataOverflow, Breach::DataUnderflow),
            (&self.returns, Breach::ReturnOverflow, Breach::ReturnUnderflow),
        ];
        stacks.into_iter().filter(|(room, ..)| !room.is_empty()).find_map(|(room, overflow, underflow)| {
            let is_below = (room.start - GUARD / 2..room.start).contains(&address);
            let is_above = (room.end..room.end + GUARD / 2).contains(&address);
            is_below.then_some(overflow).or(is_above.then_some(underflow))
        })
    }
}
