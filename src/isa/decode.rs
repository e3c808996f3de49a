//! Turns machine code back into instructions.
//!
//! For each value of each nibble of the first word, an index built at compile time holds the set of
//! forms whose fixed bits agree. Intersecting four sets leaves a handful of forms to try.

use super::form::{Form, Mode, Sizes, Slot};
use super::table::{self, MNEMONICS};
use super::{Condition, Index, Instruction, Mnemonic, Operand, Reg, RegSet, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Byte and word immediates are sign-extended.
    pub instruction: Instruction,
    pub length: u32,
    /// Where the source's extension words start, if it has any.
    pub source_field: Option<usize>,
    /// Where the destination's extension words start, if it has any.
    pub destination_field: Option<usize>,
}

/// Bit `n` stands for entry `n` of [`FormIndex::forms`].
type FormSet = u128;

struct FormIndex {
    forms: [Option<(Mnemonic, &'static Form)>; FormSet::BITS as usize],
    by_nibble: [[FormSet; 16]; 4],
}

static INDEX: FormIndex = {
    let mut index = FormIndex { forms: [None; _], by_nibble: [[0; _]; _] };
    let (mut row, mut number) = (0, 0);
    while row < MNEMONICS.len() {
        let mnemonic = MNEMONICS[row].0;
        let mut forms = table::forms(mnemonic);
        while let [form, rest @ ..] = forms {
            index.add(number, mnemonic, form);
            number += 1;
            forms = rest;
        }
        row += 1;
    }
    index
};

impl FormIndex {
    const fn add(&mut self, number: usize, mnemonic: Mnemonic, form: &'static Form) {
        self.forms[number] = Some((mnemonic, form));
        let condition_field = if mnemonic.condition().is_some() { 0x0F00 } else { 0 };
        let fixed = !(form.fields() | condition_field);
        let mut entry = 0;
        while entry < 4 * 16 {
            let (nibble, value) = (entry / 16, entry % 16);
            if ((form.opcode >> (4 * nibble)) ^ value as u16) & (fixed >> (4 * nibble)) & 15 == 0 {
                self.by_nibble[nibble][value] |= 1 << number;
            }
            entry += 1;
        }
    }

    fn candidates(&self, word: u16) -> FormSet {
        let nibble = |n: usize| self.by_nibble[n][usize::from(word >> (4 * n) & 15)];
        nibble(0) & nibble(1) & nibble(2) & nibble(3)
    }
}

/// Decodes the instruction at the start of `bytes`, which stand at address `at`. Gives `None` if
/// the 68000 has no such instruction or the bytes end too soon. Like the 68000, it ignores the
/// bits of an index word that later processors use.
pub fn decode(bytes: &[u8], at: u32) -> Option<Decoded> {
    let word = u16::from_be_bytes(*bytes.first_chunk()?);
    let mut candidates = INDEX.candidates(word);
    while candidates != 0 {
        let (mnemonic, form) = INDEX.forms[candidates.trailing_zeros() as usize]?;
        candidates &= candidates - 1;
        if let Some((size, source, destination)) = shape(form, word) {
            let mnemonic = mnemonic.with_condition(Condition::ALL[usize::from(word >> 8 & 15)]);
            let decoder = Decoder { bytes, length: 2, at, word, size };
            return decoder.instruction(mnemonic, form, source, destination);
        }
    }
    None
}

/// The size and the operand modes that `word` has as an instance of `form`, if they are legal.
fn shape(form: &Form, word: u16) -> Option<(Size, Mode, Mode)> {
    let (source, destination) = (mode(form.source, word)?, mode(form.destination, word)?);
    let asked = match form.sizes {
        Sizes::Coded(codes) => {
            let code = Some(word & form.sizes.field());
            let mut sizes = [Size::Byte, Size::Word, Size::Long].into_iter();
            sizes.find(|&size| codes[size as usize] == code)?
        }
        Sizes::Fixed(_) | Sizes::ByDestination => Size::Long,
    };
    Some((form.accepts(asked, source, destination)?, source, destination))
}

fn mode(slot: Slot, word: u16) -> Option<Mode> {
    use Mode::*;
    #[rustfmt::skip]
    const ENCODED: [Mode; 12] = [
        DataReg, AddressReg, Indirect, PostIncrement, PreDecrement, Displaced, Indexed,
        AbsoluteShort, AbsoluteLong, PcRelative, PcIndexed, Immediate,
    ];
    let field = match slot {
        Slot::Ea(_) => word >> 3 & 7,
        Slot::MoveEa(_) => word >> 6 & 7,
        Slot::High(mode) | Slot::Low(mode) | Slot::Implied(mode) => return Some(mode),
        Slot::Quick | Slot::SignedByte | Slot::Vector | Slot::BitNumber => return Some(Immediate),
        Slot::ShortTarget => return Some(Target),
    };
    let submode = if field == 7 { register(slot, word) } else { 0 };
    ENCODED.get(usize::from(field) + usize::from(submode)).copied()
}

fn register(slot: Slot, word: u16) -> u8 {
    match slot {
        Slot::MoveEa(_) | Slot::High(_) | Slot::Quick => (word >> 9 & 7) as u8,
        _ => (word & 7) as u8,
    }
}

struct Decoder<'a> {
    bytes: &'a [u8],
    length: usize,
    at: u32,
    word: u16,
    size: Size,
}

/// An operand, and where its extension words start.
type Placed = (Option<Operand>, Option<usize>);

impl Decoder<'_> {
    fn instruction(mut self, mnemonic: Mnemonic, form: &Form, from: Mode, to: Mode) -> Option<Decoded> {
        let (mut source, source_field, destination, destination_field);
        // A register list comes first, whichever side it is on.
        if to == Mode::Registers {
            (destination, destination_field) = self.placed(form.destination, to)?;
            (source, source_field) = self.placed(form.source, from)?;
        } else {
            (source, source_field) = self.placed(form.source, from)?;
            (destination, destination_field) = self.placed(form.destination, to)?;
        }
        if let (Some(Operand::Registers(set)), Mode::PreDecrement) = (&mut source, to) {
            set.0 = set.0.reverse_bits();
        }
        Some(Decoded {
            instruction: Instruction { mnemonic, size: self.size, source, destination },
            length: self.length as u32,
            source_field,
            destination_field,
        })
    }

    fn placed(&mut self, slot: Slot, mode: Mode) -> Option<Placed> {
        if mode == Mode::Absent {
            return Some((None, None));
        }
        let start = self.length;
        let operand = self.operand(slot, mode)?;
        Some((Some(operand), (self.length > start).then_some(start)))
    }

    fn operand(&mut self, slot: Slot, mode: Mode) -> Option<Operand> {
        let number = register(slot, self.word);
        let base = Reg::address(number);
        let pc = self.at.wrapping_add(self.length as u32) as i32;
        let low_byte = i32::from(self.word as i8);
        Some(match mode {
            Mode::DataReg => Operand::Reg(Reg::data(number)),
            Mode::AddressReg => Operand::Reg(base),
            Mode::Indirect => Operand::Indirect(base),
            Mode::PostIncrement => Operand::PostIncrement(base),
            Mode::PreDecrement => Operand::PreDecrement(base),
            Mode::Displaced => Operand::Displaced(self.signed_word()?, base),
            Mode::Indexed => {
                let (displacement, index) = self.index_word()?;
                Operand::Indexed(displacement, base, index)
            }
            Mode::AbsoluteShort => Operand::AbsoluteShort(self.signed_word()?),
            Mode::AbsoluteLong => Operand::AbsoluteLong(self.long()?),
            Mode::PcRelative => Operand::PcRelative(pc.wrapping_add(self.signed_word()?)),
            Mode::PcIndexed => {
                let (displacement, index) = self.index_word()?;
                Operand::PcIndexed(pc.wrapping_add(displacement), index)
            }
            Mode::Immediate => Operand::Immediate(match slot {
                Slot::Quick if number == 0 => 8,
                Slot::Quick => number.into(),
                Slot::SignedByte => low_byte,
                Slot::Vector => low_byte & 15,
                Slot::BitNumber => self.signed_word()? & 0xFF,
                _ if self.size == Size::Long => self.long()?,
                _ => self.size.sign_extend(self.signed_word()?),
            }),
            Mode::Registers => Operand::Registers(RegSet(self.signed_word()? as u16)),
            Mode::Target => Operand::Target(pc.wrapping_add(match slot {
                Slot::ShortTarget => low_byte,
                _ => self.signed_word()?,
            })),
            Mode::Ccr => Operand::Ccr,
            Mode::Sr => Operand::Sr,
            Mode::Usp => Operand::Usp,
            Mode::Absent => return None,
        })
    }

    fn signed_word(&mut self) -> Option<i32> {
        let word = i16::from_be_bytes(*self.bytes[self.length..].first_chunk()?);
        self.length += 2;
        Some(word.into())
    }

    fn long(&mut self) -> Option<i32> {
        Some(self.signed_word()? << 16 | self.signed_word()? & 0xFFFF)
    }

    fn index_word(&mut self) -> Option<(i32, Index)> {
        let word = self.signed_word()?;
        let reg = Reg::from_index(usize::from(word as u16 >> 12));
        let size = if word & 0x800 == 0 { Size::Word } else { Size::Long };
        Some((Size::Byte.sign_extend(word), Index { reg, size }))
    }
}
