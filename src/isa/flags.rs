//! Sets of condition-code bits, and which of them each condition tests.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use super::Condition;

/// A set of condition codes, laid out as in the CCR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags(pub u8);

impl Flags {
    pub const EMPTY: Flags = Flags(0);
    pub const C: Flags = Flags(1);
    pub const V: Flags = Flags(2);
    pub const Z: Flags = Flags(4);
    pub const N: Flags = Flags(8);
    pub const X: Flags = Flags(16);
    pub const NZVC: Flags = Flags(15);
    pub const ALL: Flags = Flags(31);

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether every flag of `other` is in this set.
    pub const fn contains(self, other: Flags) -> bool {
        self.0 & other.0 == other.0
    }
}

impl BitOr for Flags {
    type Output = Flags;
    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Flags) {
        self.0 |= other.0;
    }
}

impl BitAnd for Flags {
    type Output = Flags;
    fn bitand(self, other: Flags) -> Flags {
        Flags(self.0 & other.0)
    }
}

impl Sub for Flags {
    type Output = Flags;
    fn sub(self, other: Flags) -> Flags {
        Flags(self.0 & !other.0)
    }
}

impl Condition {
    /// The flags that decide this condition.
    pub fn flags(self) -> Flags {
        use Condition::*;
        match self {
            T | F => Flags::EMPTY,
            Hi | Ls => Flags::C | Flags::Z,
            Cc | Cs => Flags::C,
            Ne | Eq => Flags::Z,
            Vc | Vs => Flags::V,
            Pl | Mi => Flags::N,
            Ge | Lt => Flags::N | Flags::V,
            Gt | Le => Flags::N | Flags::V | Flags::Z,
        }
    }
}
