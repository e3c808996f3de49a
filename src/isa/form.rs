//! The vocabulary of the instruction table. A [`Form`] is one encoding of a mnemonic: a fixed bit
//! pattern, a size field and a [`Slot`] for each operand, with its effect on flags and its timing.

use super::{Condition, Flags, Index, Instruction, Mnemonic, Operand, Reg, Size, table};

/// The shape of an operand. The first twelve are in the order of their effective-address encoding.
#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Mode {
    DataReg, AddressReg, Indirect, PostIncrement, PreDecrement, Displaced, Indexed,
    AbsoluteShort, AbsoluteLong, PcRelative, PcIndexed, Immediate,
    Registers, Target, Ccr, Sr, Usp, Absent,
}

impl Mode {
    pub fn of<V>(operand: Option<&Operand<V>>) -> Mode {
        match operand {
            Some(Operand::Reg(reg)) if reg.is_data() => Mode::DataReg,
            Some(Operand::Reg(_)) => Mode::AddressReg,
            Some(Operand::Indirect(_)) => Mode::Indirect,
            Some(Operand::PostIncrement(_)) => Mode::PostIncrement,
            Some(Operand::PreDecrement(_)) => Mode::PreDecrement,
            Some(Operand::Displaced(..)) => Mode::Displaced,
            Some(Operand::Indexed(..)) => Mode::Indexed,
            Some(Operand::AbsoluteShort(_)) => Mode::AbsoluteShort,
            Some(Operand::AbsoluteLong(_)) => Mode::AbsoluteLong,
            Some(Operand::PcRelative(_)) => Mode::PcRelative,
            Some(Operand::PcIndexed(..)) => Mode::PcIndexed,
            Some(Operand::Immediate(_)) => Mode::Immediate,
            Some(Operand::Registers(_)) => Mode::Registers,
            Some(Operand::Target(_)) => Mode::Target,
            Some(Operand::Ccr) => Mode::Ccr,
            Some(Operand::Sr) => Mode::Sr,
            Some(Operand::Usp) => Mode::Usp,
            None => Mode::Absent,
        }
    }

    pub const fn bit(self) -> Modes {
        1 << self as u32
    }
}

/// A set of [`Mode`]s. The names below are Motorola's addressing categories.
pub(super) type Modes = u32;

pub(super) const ANY: Modes = Mode::Registers.bit() - 1;
pub(super) const DATA: Modes = ANY & !Mode::AddressReg.bit();
pub(super) const MEMORY: Modes = DATA & !Mode::DataReg.bit();
pub(super) const CONTROL: Modes =
    MEMORY & !(Mode::PostIncrement.bit() | Mode::PreDecrement.bit() | Mode::Immediate.bit());
pub(super) const ALTERABLE: Modes = Mode::PcRelative.bit() - 1;

/// What an operand may be, and where its bits go.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    /// An effective address in bits 5 to 0.
    Ea(Modes),
    /// The destination of MOVE: an effective address in bits 11 to 6, register first.
    MoveEa(Modes),
    /// An operand of this mode, with its register in bits 11 to 9.
    High(Mode),
    /// An operand of this mode, with its register in bits 2 to 0.
    Low(Mode),
    /// An operand of this mode, with no bits in the first word.
    Implied(Mode),
    /// 1 to 8 in bits 11 to 9.
    Quick,
    /// A signed number in the low byte.
    SignedByte,
    /// 0 to 15 in bits 3 to 0.
    Vector,
    /// An extension word with a bit's number.
    BitNumber,
    /// A branch distance in the low byte.
    ShortTarget,
}

impl Slot {
    pub const fn modes(self) -> Modes {
        match self {
            Slot::Ea(modes) | Slot::MoveEa(modes) => modes,
            Slot::High(mode) | Slot::Low(mode) | Slot::Implied(mode) => mode.bit(),
            Slot::Quick | Slot::SignedByte | Slot::Vector | Slot::BitNumber => Mode::Immediate.bit(),
            Slot::ShortTarget => Mode::Target.bit(),
        }
    }

    /// The bits of the first word that the operand fills.
    const fn field(self) -> u16 {
        match self {
            Slot::Ea(_) => 0x003F,
            Slot::MoveEa(_) => 0x0FC0,
            Slot::High(_) | Slot::Quick => 0x0E00,
            Slot::Low(_) => 0x0007,
            Slot::Implied(_) | Slot::BitNumber => 0,
            Slot::SignedByte | Slot::ShortTarget => 0x00FF,
            Slot::Vector => 0x000F,
        }
    }

    /// How many bytes an operand adds after the first word.
    pub fn extension_length(self, mode: Mode, size: Size) -> u32 {
        use Mode::*;
        match (self, mode) {
            (Slot::Quick | Slot::SignedByte | Slot::Vector | Slot::ShortTarget, _) => 0,
            (Slot::BitNumber, _) => 2,
            (_, Immediate) => size.bytes().max(2),
            (_, AbsoluteLong) => 4,
            (_, Displaced | Indexed | AbsoluteShort | PcRelative | PcIndexed) => 2,
            (_, Registers | Target) => 2,
            _ => 0,
        }
    }
}

/// The sizes of a form, and how the first word tells them apart.
#[derive(Clone, Copy)]
pub(super) enum Sizes {
    /// The bits for byte, word and long, where that size exists.
    Coded([Option<u16>; 3]),
    /// One size, whatever the instruction asks for.
    Fixed(Size),
    /// Bit operations: long on a register, byte in memory.
    ByDestination,
}

impl Sizes {
    /// The bits of the first word that tell the size.
    pub const fn field(self) -> u16 {
        let Sizes::Coded(codes) = self else { return 0 };
        let (mut field, mut size) = (0, 0);
        while size < codes.len() {
            if let Some(code) = codes[size] {
                field |= code;
            }
            size += 1;
        }
        field
    }
}

/// What an instruction does with its last operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    Write,
    Modify,
}

/// What comes on top of a form's base time.
#[derive(Clone, Copy)]
pub(super) enum Extra {
    /// Reaching the operands.
    Operands,
    /// That, and up to so many cycles more when the operand is not in memory.
    RegisterSpread(u8),
    /// That, and up to so many cycles more, depending on the data.
    Spread(u8),
    /// That, and two cycles for each step the multiplier takes.
    Multiply,
    /// Two cycles for each bit shifted.
    Shift,
    /// Working out an address without reading from it.
    Address,
    /// Working out an address and refilling the prefetch queue from it.
    Jump,
    /// Moving each register of a list.
    List,
}

#[derive(Clone, Copy)]
pub(super) struct Form {
    pub opcode: u16,
    pub sizes: Sizes,
    pub source: Slot,
    pub destination: Slot,
    pub access: Access,
    pub flags_written: Flags,
    pub flags_read: Flags,
    /// Base cycles for a byte or word and for a long, then the same with an effective address in
    /// memory.
    pub time: [u8; 4],
    pub extra: Extra,
}

impl Form {
    pub const fn reading(mut self, flags: Flags) -> Form {
        self.flags_read = flags;
        self
    }

    pub const fn plus(mut self, extra: Extra) -> Form {
        self.extra = extra;
        self
    }

    /// The bits of the first word that vary with size and operands.
    pub const fn fields(&self) -> u16 {
        self.sizes.field() | self.source.field() | self.destination.field()
    }

    /// The true operand size, if this form takes such operands at the size asked for.
    pub fn accepts(&self, asked: Size, source: Mode, destination: Mode) -> Option<Size> {
        if self.source.modes() & source.bit() == 0 || self.destination.modes() & destination.bit() == 0 {
            return None;
        }
        let size = match self.sizes {
            Sizes::Coded(codes) => codes[asked as usize].and(Some(asked))?,
            Sizes::Fixed(size) => size,
            Sizes::ByDestination if destination == Mode::DataReg => Size::Long,
            Sizes::ByDestination => Size::Byte,
        };
        let uses_address_register = source == Mode::AddressReg || destination == Mode::AddressReg;
        (size != Size::Byte || !uses_address_register).then_some(size)
    }
}

impl Mnemonic {
    /// The condition in bits 11 to 8 of Bcc, DBcc and Scc.
    pub const fn condition(self) -> Option<Condition> {
        match self {
            Mnemonic::Branch(condition) | Mnemonic::DecrementBranch(condition) | Mnemonic::Set(condition) => {
                Some(condition)
            }
            _ => None,
        }
    }

    /// The same operation on another condition; one that has no condition stays as it is.
    pub(super) const fn with_condition(self, condition: Condition) -> Mnemonic {
        match self {
            Mnemonic::Branch(_) => Mnemonic::Branch(condition),
            Mnemonic::DecrementBranch(_) => Mnemonic::DecrementBranch(condition),
            Mnemonic::Set(_) => Mnemonic::Set(condition),
            other => other,
        }
    }
}

impl<V> Operand<V> {
    /// The register that holds the address of a memory operand.
    pub fn base(&self) -> Option<Reg> {
        use Operand::*;
        match *self {
            Indirect(reg) | PostIncrement(reg) | PreDecrement(reg) => Some(reg),
            Displaced(_, reg) | Indexed(_, reg, _) => Some(reg),
            _ => None,
        }
    }

    pub fn index(&self) -> Option<Index> {
        match *self {
            Operand::Indexed(_, _, index) | Operand::PcIndexed(_, index) => Some(index),
            _ => None,
        }
    }

    /// Whether the base is an address register and the index a word or a long.
    fn is_well_formed(&self) -> bool {
        self.base().is_none_or(|base| base.is_address())
            && self.index().is_none_or(|index| index.size != Size::Byte)
    }
}

impl<V> Instruction<V> {
    /// Whether some encoding takes these modes and this size. The numbers are not looked at.
    pub fn is_legal(&self) -> bool {
        self.form().is_some()
    }

    /// The length in bytes. Here and in every other query, an instruction that is not legal counts
    /// as ILLEGAL.
    pub fn length(&self) -> u32 {
        let Some((form, size)) = self.form() else {
            return 2;
        };
        let (source, destination) = self.modes();
        2 + form.source.extension_length(source, size) + form.destination.extension_length(destination, size)
    }

    pub(super) fn modes(&self) -> (Mode, Mode) {
        (Mode::of(self.source.as_ref()), Mode::of(self.destination.as_ref()))
    }

    /// The first form that fits, and the true operand size.
    pub(super) fn form(&self) -> Option<(&'static Form, Size)> {
        // The pattern that "branch never" would have is BSR.
        if self.mnemonic == Mnemonic::Branch(Condition::F) || !self.operands().all(Operand::is_well_formed) {
            return None;
        }
        let (source, destination) = self.modes();
        table::forms(self.mnemonic)
            .iter()
            .find_map(|form| Some((form, form.accepts(self.size, source, destination)?)))
    }

    pub(super) fn form_or_illegal(&self) -> (&'static Form, Size) {
        let illegal = || (&table::forms(Mnemonic::Illegal)[0], Size::Long);
        self.form().unwrap_or_else(illegal)
    }
}
