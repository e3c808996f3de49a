//! The three number formats, and how a result travels in registers and condition codes.
//!
//! Every number of every format is exactly an `f64`, so most functions are written once, on `f64`.

use std::cmp::Ordering;

use super::ffp::{Checked, Ffp};

const NEGATIVE: u8 = 8;
const ZERO: u8 = 4;
const OVERFLOW: u8 = 2;

/// What a math function returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Returned {
    pub d0: u32,
    /// The low half of a double.
    pub d1: Option<u32>,
    pub ccr: u8,
}

impl Returned {
    /// N and Z describe `value`; V says that the true result could not be given.
    fn new(d0: u32, d1: Option<u32>, value: f64, failed: bool) -> Returned {
        let flag = |condition, bit| if condition { bit } else { 0 };
        let ccr = flag(value < 0.0, NEGATIVE) | flag(value == 0.0, ZERO) | flag(failed, OVERFLOW);
        Returned { d0, d1, ccr }
    }

    /// Truncates, and stops at the ends of the range.
    pub fn integer(value: f64) -> Returned {
        let integer = value as i32;
        let exact = f64::from(integer);
        Returned::new(integer as u32, None, exact, exact != libm::trunc(value))
    }

    /// -1, 0 or 1, with condition codes for the signed branches.
    pub fn order(order: Ordering) -> Returned {
        Returned::integer((order as i8).into())
    }

    pub fn with_overflow(self, overflow: bool) -> Returned {
        Returned { ccr: self.ccr | if overflow { OVERFLOW } else { 0 }, ..self }
    }
}

impl From<Checked> for Returned {
    fn from(result: Checked) -> Returned {
        let (Ok(number) | Err(number)) = result;
        Returned::new(number.0, None, number.to_f64(), result.is_err())
    }
}

pub trait Format {
    /// The registers that a number takes.
    const REGISTERS: usize = 1;

    /// The number that starts at the first of these registers.
    fn decode(registers: &[u32]) -> f64;

    fn encode(value: f64) -> Returned;

    /// Applies a root, logarithm or power, which a negative number may not have.
    fn of_positive(value: f64, function: impl Fn(f64) -> f64) -> Returned {
        Self::encode(function(value))
    }
}

impl Format for Ffp {
    fn decode(registers: &[u32]) -> f64 {
        Ffp(registers[0]).to_f64()
    }

    fn encode(value: f64) -> Returned {
        Ffp::from_f64(value).into()
    }

    /// FFP has no NaN: it takes the absolute value and sets V.
    fn of_positive(value: f64, function: impl Fn(f64) -> f64) -> Returned {
        Self::encode(function(value.abs())).with_overflow(value < 0.0)
    }
}

// Hosts differ in the NaNs they make, so each IEEE format returns one fixed NaN.
const SINGLE_NAN: u32 = 0xFFC0_0000;
const DOUBLE_NAN: u64 = 0xFFF8_0000_0000_0000;

impl Format for f32 {
    fn decode(registers: &[u32]) -> f64 {
        f32::from_bits(registers[0]).into()
    }

    /// A double has over twice the digits, so rounding `+ - * /` and roots twice does no harm.
    fn encode(value: f64) -> Returned {
        let single = value as f32;
        let bits = if single.is_nan() { SINGLE_NAN } else { single.to_bits() };
        Returned::new(bits, None, single.into(), !single.is_finite())
    }
}

impl Format for f64 {
    const REGISTERS: usize = 2;

    fn decode(registers: &[u32]) -> f64 {
        f64::from_bits(u64::from(registers[0]) << 32 | u64::from(registers[1]))
    }

    fn encode(value: f64) -> Returned {
        let bits = if value.is_nan() { DOUBLE_NAN } else { value.to_bits() };
        Returned::new((bits >> 32) as u32, Some(bits as u32), value, !value.is_finite())
    }
}
