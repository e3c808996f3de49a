//! What a program shares with C. Each declaration owns two bytes of the dictionary, whose address stands for it.

use crate::isa::Reg;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Foreign {
    pub symbol: String,
    pub role: Role,
    /// In cells.
    pub inputs: u8,
    pub outputs: u8,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Forth calls it like a library's function, with the declaration's address as the base.
    Function,
    /// Forth gets its address from such a call, so that the optimiser assumes nothing about its contents.
    Variable,
    /// C calls the word at `xt`. The one at `console` opens dos.library if need be, and flushes the output.
    Export { xt: u32, console: u32 },
}

impl Foreign {
    /// Where Forth passes the arguments of a C function. Those that C may change anyway come first.
    pub const ARGUMENTS: [Reg; 12] = [
        Reg::D0,
        Reg::D1,
        Reg::A0,
        Reg::A1,
        Reg::D2,
        Reg::D3,
        Reg::D4,
        Reg::D5,
        Reg::D6,
        Reg::D7,
        Reg::A2,
        Reg::A3,
    ];
}
