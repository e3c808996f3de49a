//! The 68000 instruction set.

mod instruction;
mod register;

pub use instruction::{Condition, Index, Instruction, Mnemonic, Operand, Size};
pub use register::{Reg, RegSet};
