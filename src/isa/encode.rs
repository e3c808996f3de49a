//! Turns an instruction into machine code, checking that every number fits its field.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::form::{Mode, Sizes, Slot};
use super::{Index, Instruction, Operand, Size, table};

/// The length in bytes of the longest instruction.
pub const MAX_LENGTH: usize = 10;

const SIGNED_BYTE: RangeInclusive<i32> = -0x80..=0x7F;
const SIGNED_WORD: RangeInclusive<i32> = -0x8000..=0x7FFF;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoded {
    buffer: [u8; MAX_LENGTH],
    length: usize,
    /// Where the source's extension words start, if it has any.
    pub source_field: Option<usize>,
    /// Where the destination's extension words start, if it has any.
    pub destination_field: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EncodeError {
    #[error("the 68000 has no instruction `{instruction}`: {reason}")]
    Illegal { instruction: String, reason: &'static str },
    #[error("the {what} {value} is out of range: it must be from {least} to {most}")]
    OutOfRange { what: &'static str, value: i32, least: i32, most: i32 },
    #[error("a short branch cannot go to the very next instruction")]
    ShortBranchToNext,
    #[error("a branch cannot go to an odd address")]
    OddTarget,
}

impl EncodeError {
    /// Explains why no form takes `instruction`, which the user knows as `text`.
    pub(super) fn illegal<V>(instruction: &Instruction<V>, text: impl Display) -> EncodeError {
        let (source, destination) = instruction.modes();
        let forms = table::forms(instruction.mnemonic);
        let takes = |slot: Slot, mode: Mode| slot.modes() & mode.bit() != 0;
        let by_source = || forms.iter().filter(|form| takes(form.source, source));
        let destination_exists = forms.iter().any(|form| takes(form.destination, destination));
        let bad_base = |operand: &Operand<V>| operand.base().is_some_and(|base| base.is_data());
        let reason = if instruction.operands().any(bad_base) {
            "only an address register can point to memory"
        } else if by_source().any(|form| takes(form.destination, destination)) {
            "these operands do not come in this size"
        } else if by_source().next().is_none() {
            match source {
                Mode::Absent => "it needs two operands",
                _ if forms.iter().all(|form| takes(form.source, Mode::Absent)) => "it has too many operands",
                _ => "that kind of source is not allowed",
            }
        } else if destination == Mode::Absent {
            "it needs an operand"
        } else if destination_exists {
            "these operands do not go together"
        } else {
            "that kind of destination is not allowed"
        };
        let instruction = text.to_string();
        EncodeError::Illegal { instruction, reason }
    }
}

/// Encodes an instruction that will stand at address `at`.
pub fn encode(instruction: &Instruction, at: u32) -> Result<Encoded, EncodeError> {
    let Some((form, size)) = instruction.form() else {
        return Err(EncodeError::illegal(instruction, instruction));
    };
    let mut encoder = Encoder {
        first_word: form.opcode,
        buffer: [0; MAX_LENGTH],
        length: 2,
        at,
        size,
        reverse_list: instruction.modes().1 == Mode::PreDecrement,
    };
    if let Sizes::Coded(codes) = form.sizes {
        encoder.first_word |= codes[size as usize].unwrap_or(0);
    }
    if let Some(condition) = instruction.mnemonic.condition() {
        encoder.first_word |= (condition as u16) << 8;
    }
    let (source_field, destination_field);
    // A register list comes first, whichever side it is on.
    if let Some(Operand::Registers(_)) = instruction.destination {
        destination_field = encoder.operand(form.destination, instruction.destination)?;
        source_field = encoder.operand(form.source, instruction.source)?;
    } else {
        source_field = encoder.operand(form.source, instruction.source)?;
        destination_field = encoder.operand(form.destination, instruction.destination)?;
    }
    encoder.buffer[..2].copy_from_slice(&encoder.first_word.to_be_bytes());
    Ok(Encoded { buffer: encoder.buffer, length: encoder.length, source_field, destination_field })
}

impl Encoded {
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }
}

struct Encoder {
    first_word: u16,
    buffer: [u8; MAX_LENGTH],
    length: usize,
    at: u32,
    size: Size,
    /// MOVEM to `-(An)` numbers its registers from the other end.
    reverse_list: bool,
}

impl Encoder {
    /// Places an operand and tells where its extension words start.
    fn operand(&mut self, slot: Slot, operand: Option<Operand>) -> Result<Option<usize>, EncodeError> {
        let Some(operand) = operand else {
            return Ok(None);
        };
        let start = self.length;
        let value = operand.value().copied().unwrap_or(0);
        let (mode, register) = address_fields(&operand);
        self.first_word |= match slot {
            Slot::Ea(_) => mode << 3 | register,
            Slot::MoveEa(_) => register << 9 | mode << 6,
            Slot::High(_) => register << 9,
            Slot::Low(_) => register,
            Slot::Implied(_) | Slot::BitNumber => 0,
            Slot::Quick => (fit("count", value, 1..=8)? & 7) << 9,
            Slot::SignedByte => fit("MOVEQ value", value, SIGNED_BYTE)? & 0xFF,
            Slot::Vector => fit("trap number", value, 0..=15)?,
            Slot::ShortTarget => match self.branch(value, "short branch distance", SIGNED_BYTE)? {
                0 => return Err(EncodeError::ShortBranchToNext),
                distance => distance & 0xFF,
            },
        };
        match slot {
            Slot::Quick | Slot::SignedByte | Slot::Vector | Slot::ShortTarget => {}
            Slot::BitNumber => self.push(fit("bit number", value, 0..=0xFF)?),
            _ => self.extension(operand)?,
        }
        Ok((self.length > start).then_some(start))
    }

    fn extension(&mut self, operand: Operand) -> Result<(), EncodeError> {
        let word = match operand {
            Operand::Displaced(value, _) => fit("displacement", value, SIGNED_WORD)?,
            Operand::Indexed(value, _, index) => index_word(value, index)?,
            Operand::AbsoluteShort(value) => fit("short address", value, SIGNED_WORD)?,
            Operand::PcRelative(address) => fit("PC-relative distance", self.distance(address), SIGNED_WORD)?,
            Operand::PcIndexed(address, index) => index_word(self.distance(address), index)?,
            Operand::Target(address) => self.branch(address, "branch distance", SIGNED_WORD)?,
            Operand::Immediate(value) if self.size == Size::Byte => {
                fit("byte value", value, -0x80..=0xFF)? & 0xFF
            }
            Operand::Immediate(value) if self.size == Size::Word => {
                fit("word value", value, -0x8000..=0xFFFF)?
            }
            Operand::Immediate(value) | Operand::AbsoluteLong(value) => {
                self.push((value >> 16) as u16);
                value as u16
            }
            Operand::Registers(set) if self.reverse_list => set.0.reverse_bits(),
            Operand::Registers(set) => set.0,
            _ => return Ok(()),
        };
        self.push(word);
        Ok(())
    }

    fn push(&mut self, word: u16) {
        self.buffer[self.length..][..2].copy_from_slice(&word.to_be_bytes());
        self.length += 2;
    }

    /// Distances count from the extension word about to be written.
    fn distance(&self, address: i32) -> i32 {
        address.wrapping_sub(self.at.wrapping_add(self.length as u32) as i32)
    }

    fn branch(
        &self,
        target: i32,
        what: &'static str,
        range: RangeInclusive<i32>,
    ) -> Result<u16, EncodeError> {
        match self.distance(target) {
            distance if distance & 1 != 0 => Err(EncodeError::OddTarget),
            distance => fit(what, distance, range),
        }
    }
}

/// The mode and register fields of an effective address.
fn address_fields(operand: &Operand) -> (u16, u16) {
    let mode = Mode::of(Some(operand)) as u16;
    match (operand, operand.base()) {
        (&Operand::Reg(reg), _) | (_, Some(reg)) => (mode, reg.number().into()),
        _ => (7, mode - Mode::AbsoluteShort as u16),
    }
}

fn index_word(displacement: i32, index: Index) -> Result<u16, EncodeError> {
    let low_byte = fit("indexed displacement", displacement, SIGNED_BYTE)? & 0xFF;
    Ok((index.reg.index() as u16) << 12 | u16::from(index.size == Size::Long) << 11 | low_byte)
}

fn fit(what: &'static str, value: i32, range: RangeInclusive<i32>) -> Result<u16, EncodeError> {
    if range.contains(&value) {
        return Ok(value as u16);
    }
    let (least, most) = range.into_inner();
    Err(EncodeError::OutOfRange { what, value, least, most })
}
