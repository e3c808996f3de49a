//! An instruction as a value: what the encoder takes and the decoder gives.
//!
//! The numbers inside operands are generic, so that the code generator and the assemblers can put
//! symbols or tracked addresses there and resolve them with [`Instruction::map`] when they encode.

use super::{Reg, RegSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Size {
    Byte,
    Word,
    Long,
}

impl Size {
    pub const fn bytes(self) -> u32 {
        1 << self as u32
    }

    pub const fn bits(self) -> u32 {
        8 * self.bytes()
    }

    /// The bits that an operation of this size works on.
    pub const fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits())
    }

    pub const fn sign_extend(self, value: i32) -> i32 {
        value << (32 - self.bits()) >> (32 - self.bits())
    }
}

/// A test of the condition codes, in the order of its four-bit encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Condition { T, F, Hi, Ls, Cc, Cs, Ne, Eq, Vc, Vs, Pl, Mi, Ge, Lt, Gt, Le }

impl Condition {
    #[rustfmt::skip]
    pub const ALL: [Condition; 16] = {
        use Condition::*;
        [T, F, Hi, Ls, Cc, Cs, Ne, Eq, Vc, Vs, Pl, Mi, Ge, Lt, Gt, Le]
    };

    pub const fn negated(self) -> Condition {
        Self::ALL[self as usize ^ 1]
    }
}

/// What an instruction does. The operands choose among an operation's encodings: `Add` covers ADD,
/// ADDA and ADDI, `Cmp` also CMPM, `Move` also MOVEA and the moves of SR, CCR and USP. The quick
/// forms are mnemonics of their own, because they differ in what they accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Mnemonic {
    Abcd, Add, Addq, Addx, And, Asl, Asr, Bchg, Bclr, Bset, Bsr, Btst, Chk, Clr, Cmp, Divs, Divu,
    Eor, Exg, Ext, Illegal, Jmp, Jsr, Lea, Link, Lsl, Lsr, Move, Movem, Movep, Moveq, Muls, Mulu,
    Nbcd, Neg, Negx, Nop, Not, Or, Pea, Reset, Rol, Ror, Roxl, Roxr, Rte, Rtr, Rts, Sbcd, Stop, Sub,
    Subq, Subx, Swap, Tas, Trap, Trapv, Tst, Unlk,
    /// Bcc; with [`Condition::T`] it is BRA.
    Branch(Condition),
    /// DBcc.
    DecrementBranch(Condition),
    /// Scc.
    Set(Condition),
}

/// The index register of an indexed mode, and how much of it counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index {
    pub reg: Reg,
    pub size: Size,
}

/// PC-relative operands and branch targets hold the address they refer to, not the displacement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand<V = i32> {
    Reg(Reg),
    Indirect(Reg),
    PostIncrement(Reg),
    PreDecrement(Reg),
    Displaced(V, Reg),
    Indexed(V, Reg, Index),
    AbsoluteShort(V),
    AbsoluteLong(V),
    PcRelative(V),
    PcIndexed(V, Index),
    Immediate(V),
    Registers(RegSet),
    Target(V),
    Ccr,
    Sr,
    Usp,
}

impl<V> Operand<V> {
    pub fn map<W>(self, convert: impl FnOnce(V) -> W) -> Operand<W> {
        use Operand::*;
        match self {
            Reg(reg) => Reg(reg),
            Indirect(reg) => Indirect(reg),
            PostIncrement(reg) => PostIncrement(reg),
            PreDecrement(reg) => PreDecrement(reg),
            Displaced(value, reg) => Displaced(convert(value), reg),
            Indexed(value, reg, index) => Indexed(convert(value), reg, index),
            AbsoluteShort(value) => AbsoluteShort(convert(value)),
            AbsoluteLong(value) => AbsoluteLong(convert(value)),
            PcRelative(value) => PcRelative(convert(value)),
            PcIndexed(value, index) => PcIndexed(convert(value), index),
            Immediate(value) => Immediate(convert(value)),
            Registers(set) => Registers(set),
            Target(value) => Target(convert(value)),
            Ccr => Ccr,
            Sr => Sr,
            Usp => Usp,
        }
    }

    /// The number in this operand, if it has one.
    pub fn value(&self) -> Option<&V> {
        use Operand::*;
        match self {
            Displaced(value, _)
            | Indexed(value, ..)
            | AbsoluteShort(value)
            | AbsoluteLong(value)
            | PcRelative(value)
            | PcIndexed(value, _)
            | Immediate(value)
            | Target(value) => Some(value),
            _ => None,
        }
    }
}

impl<V> From<Reg> for Operand<V> {
    fn from(reg: Reg) -> Self {
        Operand::Reg(reg)
    }
}

/// An instruction with one operand has it in `destination`. Where an operation comes in one size
/// only, the encoder ignores `size`. For Bcc and BSR, `Byte` is the short form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instruction<V = i32> {
    pub mnemonic: Mnemonic,
    pub size: Size,
    pub source: Option<Operand<V>>,
    pub destination: Option<Operand<V>>,
}

impl<V> Instruction<V> {
    pub fn bare(mnemonic: Mnemonic) -> Self {
        Instruction { mnemonic, size: Size::Long, source: None, destination: None }
    }

    pub fn unary(mnemonic: Mnemonic, size: Size, operand: impl Into<Operand<V>>) -> Self {
        Instruction { mnemonic, size, source: None, destination: Some(operand.into()) }
    }

    pub fn binary(
        mnemonic: Mnemonic,
        size: Size,
        source: impl Into<Operand<V>>,
        destination: impl Into<Operand<V>>,
    ) -> Self {
        Instruction { mnemonic, size, source: Some(source.into()), destination: Some(destination.into()) }
    }

    /// The operands in the order they are written.
    pub fn operands(&self) -> impl Iterator<Item = &Operand<V>> {
        self.source.iter().chain(&self.destination)
    }

    pub fn map<W>(self, mut convert: impl FnMut(V) -> W) -> Instruction<W> {
        Instruction {
            mnemonic: self.mnemonic,
            size: self.size,
            source: self.source.map(|operand| operand.map(&mut convert)),
            destination: self.destination.map(|operand| operand.map(&mut convert)),
        }
    }
}
