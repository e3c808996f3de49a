//! The 68000 instruction set.
//!
//! An [`Instruction`] is a plain value. One table, in `table.rs`, says how each is encoded, which
//! operands it takes, which flags it touches and how long it runs; [`encode`], [`decode`], the
//! queries on `Instruction`, the printer and the parser are all readers of that table.

mod cycles;
mod decode;
mod effects;
mod encode;
mod flags;
mod form;
mod instruction;
mod print;
mod register;
pub mod syntax;
mod table;

pub use cycles::Cycles;
pub use decode::{Decoded, decode};
pub use effects::Flow;
pub use encode::{EncodeError, Encoded, MAX_LENGTH, encode};
pub use flags::Flags;
pub use instruction::{Condition, Index, Instruction, Mnemonic, Operand, Size};
pub use print::{Line, Number, disassemble};
pub use register::{Reg, RegSet};
