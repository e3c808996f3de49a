//! What an instruction does to registers, flags and the flow of control, for dataflow analysis.
//!
//! Whatever may keep part of its old value counts as read as well as written, so that "written and
//! not read" always means the old value is dead. What a callee or a trap handler does is left out.

use super::form::Access;
use super::{Condition, Flags, Instruction, Mnemonic, Operand, Reg, RegSet, Size};

/// Where execution goes after an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flow {
    /// To the next instruction, unless a check fails (CHK, TRAPV, division by zero).
    Next,
    /// To the target or the next instruction: Bcc and DBcc.
    Branch,
    /// BRA and JMP.
    Jump,
    /// BSR and JSR.
    Call,
    /// RTS, RTR and RTE.
    Return,
    /// To an exception handler, which may come back: TRAP, ILLEGAL and STOP.
    Trap,
}

impl<V> Operand<V> {
    /// The registers that the address of a memory operand is made from.
    pub fn address_registers(&self) -> RegSet {
        let index = self.index().map(|index| index.reg);
        self.base().into_iter().chain(index).collect()
    }

    /// The registers that are the operand itself.
    fn direct_registers(&self) -> RegSet {
        match *self {
            Operand::Reg(reg) => reg.into(),
            Operand::Registers(set) => set,
            _ => RegSet::EMPTY,
        }
    }
}

impl<V> Instruction<V> {
    pub fn reads(&self) -> RegSet {
        let (form, size) = self.form_or_illegal();
        // UNLK replaces the stack pointer without looking at it.
        let mut read = match self.mnemonic {
            Mnemonic::Unlk => RegSet::EMPTY,
            _ => self.implied_registers(),
        };
        for operand in self.operands() {
            read |= operand.address_registers();
        }
        if let Some(source) = &self.source {
            read |= source.direct_registers();
        }
        if let Some(destination) = &self.destination {
            // Address registers and MOVEM sign-extend a word, so they leave nothing of the old value.
            let partial = size != Size::Long && matches!(destination, Operand::Reg(reg) if reg.is_data());
            if form.access != Access::Write || partial {
                read |= destination.direct_registers();
            }
        }
        read
    }

    pub fn writes(&self) -> RegSet {
        use Mnemonic::{DecrementBranch, Exg, Link};
        let mut written = self.implied_registers();
        for operand in self.operands() {
            if let Operand::PostIncrement(reg) | Operand::PreDecrement(reg) = *operand {
                written |= reg;
            }
        }
        if let (Some(source), DecrementBranch(_) | Exg | Link) = (&self.source, self.mnemonic) {
            written |= source.direct_registers();
        }
        if let Some(destination) = &self.destination
            && self.form_or_illegal().0.access != Access::Read
        {
            written |= destination.direct_registers();
        }
        written
    }

    /// Includes the flags that the instruction leaves undefined.
    pub fn flags_written(&self) -> Flags {
        self.form_or_illegal().0.flags_written
    }

    pub fn flags_read(&self) -> Flags {
        match self.mnemonic.condition() {
            Some(condition) => condition.flags(),
            None => self.form_or_illegal().0.flags_read,
        }
    }

    pub fn flow(&self) -> Flow {
        use Mnemonic::*;
        match self.mnemonic {
            Branch(Condition::T) | Jmp => Flow::Jump,
            Branch(_) | DecrementBranch(_) => Flow::Branch,
            Bsr | Jsr => Flow::Call,
            Rts | Rtr | Rte => Flow::Return,
            Trap | Illegal | Stop => Flow::Trap,
            _ => Flow::Next,
        }
    }

    /// The stack pointer, for the instructions that move it without naming it. A write to SR may
    /// switch stacks.
    fn implied_registers(&self) -> RegSet {
        use Mnemonic::*;
        let uses_stack = matches!(self.mnemonic, Bsr | Jsr | Rts | Rtr | Rte | Pea | Link | Unlk | Stop);
        if uses_stack || matches!(self.destination, Some(Operand::Sr)) {
            Reg::SP.into()
        } else {
            RegSet::EMPTY
        }
    }
}
