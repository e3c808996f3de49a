//! What a piece of compiled code does.

use super::{Cell, Primitive};
use crate::isa::{Reg, RegSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Literal(Cell),
    Primitive(Primitive),
    Call(u32),
    Exit,
    /// The target is `None` until the control structure is closed.
    Branch(Branch, Option<u32>),
    /// Pushes the counted string that follows in the code, calls `then`, and goes on past it.
    Text {
        then: Option<u32>,
    },
    /// The code of a word made by CREATE: pushes its body and jumps to `does`, or else returns.
    Child {
        does: Option<u32>,
    },
    Frame(Frame),
    Library(LibraryCall),
    /// A word of the compiler itself, by its place in the kernel's table.
    Host(u16),
    /// One instruction laid by an assembler.
    Machine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    Always,
    IfZero,
    IfNonZero,
    /// `( limit start -- )` Enters a DO loop, or branches if it would run no pass.
    Do,
    /// Steps the index and branches back, or else ends the loop.
    Loop,
    /// `( step -- )`
    PlusLoop,
}

/// The locals of a word, which live on the return stack. Offsets count up from the frame's start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    Enter {
        bytes: u16,
    },
    Leave,
    /// The offsets below are negative: they count from the end of the frame, where A2 points.
    Fetch(i16),
    Store(i16),
    Address(i16),
}

/// `( arguments... base -- results... )`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LibraryCall {
    pub offset: i16,
    /// Four bits for each argument's register, the first argument lowest.
    registers: u64,
    count: u8,
    /// How many of D0 and D1 are pushed.
    pub results: u8,
    /// Whether the condition codes are pushed last.
    pub returns_flags: bool,
}

impl LibraryCall {
    /// `None` if an argument would be in A6, A7 or a register that another one uses.
    pub fn new(offset: i16, arguments: &[Reg], results: u8, returns_flags: bool) -> Option<Self> {
        let distinct: RegSet = arguments.iter().copied().collect();
        let usable = distinct.len() == arguments.len() && arguments.iter().all(|&reg| reg < Reg::A6);
        (usable && results <= 2).then(|| LibraryCall {
            offset,
            registers: arguments.iter().rev().fold(0, |bits, reg| bits << 4 | reg.index() as u64),
            count: arguments.len() as u8,
            results,
            returns_flags,
        })
    }

    pub fn arguments(self) -> impl DoubleEndedIterator<Item = Reg> + ExactSizeIterator {
        (0..self.count).map(move |i| Reg::from_index((self.registers >> (4 * i)) as usize & 15))
    }

    pub fn result_registers(self) -> impl Iterator<Item = Reg> {
        (0..self.results).map(Reg::data)
    }

    /// Cells taken from the stack, the base included, and cells left on it.
    pub fn effect(self) -> (u8, u8) {
        (self.count + 1, self.results + u8::from(self.returns_flags))
    }
}
