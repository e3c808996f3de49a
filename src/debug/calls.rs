//! The shadow call stack: the calls that have not returned, as seen from outside the program.
//!
//! The real return stack cannot be read for this: it also holds loops, locals and whatever >R put
//! there, and a tail call leaves nothing on it. Forth may also take its return address off and put it
//! back, or drop it. So a call ends only at a return: to its own return address, or with the stack
//! pointer past the cell that held that.

use super::SourceMap;
use crate::amiga::{Loaded, Machine};
use crate::isa::{Reg, Size};

#[derive(Clone, Copy)]
pub struct Call {
    /// The instruction that made it.
    pub site: u32,
    pub target: u32,
    /// Where the return address was put, and what it was.
    slot: u32,
    returns_to: u32,
    is_jump: bool,
}

/// The registers before a step.
#[derive(Clone, Copy)]
pub struct Before {
    pub pc: u32,
    pub sp: u32,
    pub cycles: u64,
}

/// What a step did to the call stack.
#[derive(Clone, Copy, Default)]
pub struct Transfer {
    /// The site of the call that has ended.
    pub resumed: Option<u32>,
    /// Whether the innermost call is new.
    pub has_called: bool,
}

pub struct Calls<'a> {
    pub open: Vec<Call>,
    map: SourceMap<'a>,
    loaded: &'a Loaded,
    /// Offsets in the first hunk; and the same for each of its words, to be looked up at every step.
    entries: Vec<u32>,
    is_entry: Vec<bool>,
}

fn is_call(opcode: u32) -> bool {
    opcode & 0xFF00 == 0x6100 || opcode & 0xFFC0 == 0x4E80
}

/// RTD, RTS and RTR.
fn is_return(opcode: u32) -> bool {
    matches!(opcode, 0x4E74 | 0x4E75 | 0x4E77)
}

impl<'a> Calls<'a> {
    pub fn new(map: SourceMap<'a>, loaded: &'a Loaded) -> Self {
        let (entries, mut is_entry) = (map.entries(), vec![false; loaded.hunks[0].len() / 2]);
        for &entry in &entries {
            is_entry.get_mut(entry as usize / 2).into_iter().for_each(|flag| *flag = true);
        }
        Calls { open: Vec::new(), map, loaded, entries, is_entry }
    }

    #[inline]
    pub fn follow(&mut self, before: Before, machine: &Machine) -> Transfer {
        let (pc, sp) = (machine.pc(), machine.register(Reg::SP));
        let mut transfer = Transfer::default();
        // The system's work takes no cycles.
        if machine.cycles() == before.cycles {
            transfer.resumed = self.leave(pc, sp);
            if machine.is_called_back() && self.open.last().is_none_or(|call| call.slot != sp) {
                return Transfer { has_called: self.enter(before.pc, machine), ..transfer };
            }
        } else if sp != before.sp {
            let opcode = machine.memory.read(before.pc, Size::Word).unwrap_or(0);
            if is_call(opcode) {
                self.drop_abandoned(before.pc, sp);
                return Transfer { resumed: None, has_called: self.enter(before.pc, machine) };
            } else if is_return(opcode) {
                transfer.resumed = self.leave(pc, sp);
            }
        }
        if self.is_entry.get(self.offset(pc) as usize / 2) == Some(&true) {
            transfer.has_called = self.jump(transfer.resumed.unwrap_or(before.pc), pc);
        }
        transfer
    }

    fn offset(&self, address: u32) -> u32 {
        address.wrapping_sub(self.loaded.hunks[0].start)
    }

    fn routine(&self, address: u32) -> usize {
        self.entries.partition_point(|&entry| entry <= self.offset(address))
    }

    fn enter(&mut self, site: u32, machine: &Machine) -> bool {
        let slot = machine.register(Reg::SP);
        let returns_to = machine.memory.read(slot, Size::Long).unwrap_or(0);
        self.open.push(Call { site, target: machine.pc(), slot, returns_to, is_jump: false });
        true
    }

    /// A call whose cell is being reused is over, unless its word still runs and has only borrowed it.
    fn drop_abandoned(&mut self, site: u32, sp: u32) {
        while let Some(call) = self.open.last().filter(|call| call.slot <= sp) {
            let running = self.routine(site);
            if self.routine(call.target) == running && self.routine(call.site) != running {
                break;
            }
            self.open.pop();
        }
    }

    fn leave(&mut self, pc: u32, sp: u32) -> Option<u32> {
        let innermost = self.open.last().filter(|call| call.slot < sp)?;
        let kept = if innermost.returns_to == pc {
            self.open.iter().rposition(|call| !call.is_jump)?
        } else {
            // A return into nowhere is about to crash, and the calls are what explains it.
            self.loaded.place(pc)?;
            self.open.iter().rposition(|call| call.slot >= sp).map_or(0, |last| last + 1)
        };
        self.open.drain(kept..).next().map(|call| call.site)
    }

    /// Notes a tail call. Words that jump to each other for ever must not fill the stack.
    fn jump(&mut self, from: u32, target: u32) -> bool {
        let (left, entered) = (self.routine(from), self.routine(target));
        if left == entered || !self.loaded.hunks[0].contains(&from) {
            return false;
        }
        let has_fallen = left + 1 == entered && self.map.dropped_jump(self.offset(target)).is_some();
        let site = if has_fallen { target - 1 } else { from };
        let jumps = self.open.iter().rev().take_while(|call| call.is_jump);
        if let Some(repeated) = jumps.into_iter().position(|call| call.target == target) {
            self.open.truncate(self.open.len() - 1 - repeated);
        }
        let (slot, returns_to) = self.open.last().map_or((u32::MAX, 0), |call| (call.slot, call.returns_to));
        self.open.push(Call { site, target, slot, returns_to, is_jump: true });
        true
    }
}
