//! Prints instructions in lower-case Motorola syntax, which the parser reads back.

use std::fmt::{self, Display, Formatter};

use super::form::Sizes;
use super::table::MNEMONICS;
use super::{Condition, Index, Instruction, Mnemonic, Operand, Reg, RegSet, Size, decode};

impl Condition {
    pub const fn name(self) -> &'static str {
        ["t", "f", "hi", "ls", "cc", "cs", "ne", "eq", "vc", "vs", "pl", "mi", "ge", "lt", "gt", "le"]
            [self as usize]
    }
}

impl Size {
    pub const fn suffix(self) -> &'static str {
        [".b", ".w", ".l"][self as usize]
    }
}

impl Display for Mnemonic {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if *self == Mnemonic::Branch(Condition::T) {
            return f.write_str("bra");
        }
        let listed = self.with_condition(Condition::T);
        let (_, stem) = MNEMONICS.iter().find(|row| row.0 == listed).ok_or(fmt::Error)?;
        write!(f, "{stem}{}", self.condition().map_or("", Condition::name))
    }
}

impl Display for Index {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.reg, self.size.suffix())
    }
}

/// As MOVEM writes it: `d0-d3/a2`. The empty list is its mask, `#0`.
impl Display for RegSet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("#0");
        }
        let regs: Vec<Reg> = self.iter().collect();
        let mut separator = "";
        for run in regs.chunk_by(|a, b| a.index() + 1 == b.index() && *b != Reg::A0) {
            write!(f, "{separator}{}", run[0])?;
            if let [_, .., last] = run {
                write!(f, "-{last}")?;
            }
            separator = "/";
        }
        Ok(())
    }
}

impl<V: Display> Display for Operand<V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Operand::Reg(reg) => write!(f, "{reg}"),
            Operand::Indirect(reg) => write!(f, "({reg})"),
            Operand::PostIncrement(reg) => write!(f, "({reg})+"),
            Operand::PreDecrement(reg) => write!(f, "-({reg})"),
            Operand::Displaced(value, reg) => write!(f, "{value}({reg})"),
            Operand::Indexed(value, reg, index) => write!(f, "{value}({reg},{index})"),
            Operand::AbsoluteShort(value) => write!(f, "{value}.w"),
            Operand::AbsoluteLong(value) | Operand::Target(value) => write!(f, "{value}"),
            Operand::PcRelative(value) => write!(f, "{value}(pc)"),
            Operand::PcIndexed(value, index) => write!(f, "{value}(pc,{index})"),
            Operand::Immediate(value) => write!(f, "#{value}"),
            Operand::Registers(set) => write!(f, "{set}"),
            Operand::Ccr => f.write_str("ccr"),
            Operand::Sr => f.write_str("sr"),
            Operand::Usp => f.write_str("usp"),
        }
    }
}

/// The size is printed only where there is a choice. The alternate form, `{:#}`, lines operands up
/// in a column.
impl<V: Display> Display for Instruction<V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let suffix = match (self.form().map(|(form, _)| form.sizes), &self.destination) {
            (Some(Sizes::Fixed(_) | Sizes::ByDestination), _) => "",
            (_, Some(Operand::Target(_))) if self.size == Size::Byte => ".s",
            _ => self.size.suffix(),
        };
        let name = format!("{}{suffix}", self.mnemonic);
        let width = if f.alternate() { 7 } else { 0 };
        match (&self.source, &self.destination) {
            (Some(source), Some(destination)) => write!(f, "{name:width$} {source},{destination}"),
            (Some(operand), None) | (None, Some(operand)) => write!(f, "{name:width$} {operand}"),
            (None, None) => f.write_str(&name),
        }
    }
}

/// A number as a disassembly shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    /// Always in hex.
    Address(u32),
    /// In decimal while it is small.
    Plain(i32),
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Number::Address(address) => write!(f, "${address:x}"),
            Number::Plain(value @ -1024..=1024) => write!(f, "{value}"),
            Number::Plain(value @ -0x8000..0) => write!(f, "-${:x}", -value),
            Number::Plain(value) => write!(f, "${value:x}"),
        }
    }
}

impl Instruction {
    /// The same instruction, printing its addresses and big numbers as `$hex`.
    pub fn with_hex(self) -> Instruction<Number> {
        use Operand::{AbsoluteLong, PcIndexed, PcRelative, Target};
        let convert = |operand: Operand| match operand {
            AbsoluteLong(_) | PcRelative(_) | PcIndexed(..) | Target(_) => {
                operand.map(|address| Number::Address(address as u32))
            }
            _ => operand.map(Number::Plain),
        };
        Instruction {
            mnemonic: self.mnemonic,
            size: self.size,
            source: self.source.map(convert),
            destination: self.destination.map(convert),
        }
    }
}

/// One line of a disassembly. It prints as its address, its words and its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line<'a> {
    pub address: u32,
    pub bytes: &'a [u8],
    /// `None` for a word that starts no instruction, and for a last odd byte.
    pub instruction: Option<Instruction>,
}

/// Splits code that stands at address `at` into lines.
pub fn disassemble(mut code: &[u8], mut at: u32) -> impl Iterator<Item = Line<'_>> {
    std::iter::from_fn(move || {
        let decoded = decode(code, at);
        let length = decoded.map_or(code.len().min(2), |decoded| decoded.length as usize);
        let line = Line {
            address: at,
            bytes: code.split_off(..length)?,
            instruction: decoded.map(|decoded| decoded.instruction),
        };
        at = at.wrapping_add(length as u32);
        (length > 0).then_some(line)
    })
}

impl Display for Line<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let hex = |word: &[u8]| word.iter().map(|byte| format!("{byte:02x}")).collect();
        let words = self.bytes.chunks(2).map(hex).collect::<Vec<String>>().join(" ");
        write!(f, "{:06x}  {words:24}  ", self.address)?;
        match self.instruction {
            Some(instruction) => write!(f, "{:#}", instruction.with_hex()),
            None if self.bytes.len() == 1 => write!(f, "dc.b    ${words}"),
            None => write!(f, "dc.w    ${words}"),
        }
    }
}
