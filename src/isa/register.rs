//! The sixteen general registers, and sets of them.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// A register, numbered as MOVEM does: D0 to D7 are 0 to 7, A0 to A7 are 8 to 15.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reg(u8);

impl Reg {
    pub const D0: Reg = Reg(0);
    pub const D1: Reg = Reg(1);
    pub const D2: Reg = Reg(2);
    pub const D3: Reg = Reg(3);
    pub const D4: Reg = Reg(4);
    pub const D5: Reg = Reg(5);
    pub const D6: Reg = Reg(6);
    pub const D7: Reg = Reg(7);
    pub const A0: Reg = Reg(8);
    pub const A1: Reg = Reg(9);
    pub const A2: Reg = Reg(10);
    pub const A3: Reg = Reg(11);
    pub const A4: Reg = Reg(12);
    pub const A5: Reg = Reg(13);
    pub const A6: Reg = Reg(14);
    pub const SP: Reg = Reg(15);

    pub const fn from_index(index: usize) -> Reg {
        Reg(index as u8 & 15)
    }

    pub const fn data(number: u8) -> Reg {
        Reg(number & 7)
    }

    pub const fn address(number: u8) -> Reg {
        Reg(8 | number & 7)
    }

    /// 0 to 15.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// 0 to 7, within the register's own bank.
    pub const fn number(self) -> u8 {
        self.0 & 7
    }

    pub const fn is_data(self) -> bool {
        self.0 < 8
    }

    pub const fn is_address(self) -> bool {
        self.0 >= 8
    }
}

impl fmt::Display for Reg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bank = if self.is_data() { 'd' } else { 'a' };
        write!(f, "{bank}{}", self.number())
    }
}

impl fmt::Debug for Reg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A set of registers; bit `n` stands for the register of index `n`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RegSet(pub u16);

impl RegSet {
    pub const EMPTY: RegSet = RegSet(0);
    pub const DATA: RegSet = RegSet(0x00FF);
    pub const ADDRESS: RegSet = RegSet(0xFF00);
    pub const ALL: RegSet = RegSet(0xFFFF);

    pub const fn of(regs: &[Reg]) -> RegSet {
        let (mut bits, mut i) = (0, 0);
        while i < regs.len() {
            bits |= 1 << regs[i].0;
            i += 1;
        }
        RegSet(bits)
    }

    pub const fn contains(self, reg: Reg) -> bool {
        self.0 >> reg.0 & 1 != 0
    }

    pub fn insert(&mut self, reg: Reg) {
        self.0 |= 1 << reg.0;
    }

    pub fn remove(&mut self, reg: Reg) {
        self.0 &= !(1 << reg.0);
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The members, from D0 up to A7.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Reg> {
        (0..16).map(Reg).filter(move |&reg| self.contains(reg))
    }
}

impl From<Reg> for RegSet {
    fn from(reg: Reg) -> RegSet {
        RegSet(1 << reg.0)
    }
}

impl FromIterator<Reg> for RegSet {
    fn from_iter<I: IntoIterator<Item = Reg>>(regs: I) -> RegSet {
        regs.into_iter().fold(RegSet::EMPTY, BitOr::bitor)
    }
}

impl<R: Into<RegSet>> BitOr<R> for RegSet {
    type Output = RegSet;
    fn bitor(self, other: R) -> RegSet {
        RegSet(self.0 | other.into().0)
    }
}

impl<R: Into<RegSet>> BitOrAssign<R> for RegSet {
    fn bitor_assign(&mut self, other: R) {
        self.0 |= other.into().0;
    }
}

impl BitAnd for RegSet {
    type Output = RegSet;
    fn bitand(self, other: RegSet) -> RegSet {
        RegSet(self.0 & other.0)
    }
}

impl<R: Into<RegSet>> Sub<R> for RegSet {
    type Output = RegSet;
    fn sub(self, other: R) -> RegSet {
        RegSet(self.0 & !other.into().0)
    }
}
