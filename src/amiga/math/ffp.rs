//! Motorola's fast floating point (FFP): the number format of mathffp and mathtrans.
//!
//! A number is a 24-bit fraction with its top bit set, a sign bit, and a 7-bit exponent in excess
//! 64, in that order. There is no infinity and no NaN: a result that is too large becomes the
//! largest number and is flagged; one that is too small becomes zero and is not.
//!
//! Rounding is not IEEE's. Halves go away from zero, a sum is rounded before it is normalised, and
//! the end of a quotient is an estimate. Programs can see all three, so all three are kept.

use std::cmp::Ordering;

const SIGN: u32 = 0x80;
const MAX_EXPONENT: i32 = 0x7F;
const EXCESS: i32 = 64;
const FRACTION: u32 = 0xFFFF_FF00;
/// Half of the fraction's last place.
const HALF: u64 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ffp(pub u32);

/// A result, or as the error the number that stands in for one that cannot be given.
pub type Checked = Result<Ffp, Ffp>;

/// A number other than zero: `fraction / 2^32 * 2^(exponent - EXCESS)`.
#[derive(Clone, Copy)]
struct Parts {
    negative: bool,
    exponent: i32,
    fraction: u64,
}

impl Parts {
    /// Shifts the fraction until bit 31 is its highest.
    fn normalised(self) -> Parts {
        let zeros = self.fraction.leading_zeros();
        let fraction = self.fraction.unbounded_shl(zeros) >> 32;
        Parts { exponent: self.exponent + 32 - zeros as i32, fraction, ..self }
    }

    fn magnitude(self) -> (i32, u64) {
        (self.exponent, self.fraction)
    }

    fn rounded(self) -> Checked {
        let normal = self.normalised();
        Parts { fraction: normal.fraction + HALF, ..normal }.truncated()
    }

    fn truncated(self) -> Checked {
        let Parts { negative, exponent, fraction } = self.normalised();
        if fraction == 0 || exponent < 0 || (exponent == 0 && !negative) {
            // A low byte of 0 means zero, so only negative numbers can have the exponent 0.
            Ok(Ffp::ZERO)
        } else if exponent > MAX_EXPONENT {
            Err(Ffp::largest(negative))
        } else {
            Ok(Ffp(fraction as u32 & FRACTION | sign_bit(negative) | exponent as u32))
        }
    }
}

fn sign_bit(negative: bool) -> u32 {
    if negative { SIGN } else { 0 }
}

impl Ffp {
    const ZERO: Ffp = Ffp(0);

    fn largest(negative: bool) -> Ffp {
        Ffp(!SIGN | sign_bit(negative))
    }

    /// `None` for zero.
    fn parts(self) -> Option<Parts> {
        let parts = Parts {
            negative: self.0 & SIGN != 0,
            exponent: self.0 as i32 & MAX_EXPONENT,
            fraction: (self.0 & FRACTION).into(),
        };
        (parts.fraction != 0 && self.0 & !FRACTION != 0).then(|| parts.normalised())
    }

    /// Exact.
    pub fn to_f64(self) -> f64 {
        self.parts().map_or(0.0, |parts| {
            let magnitude = libm::scalbn(parts.fraction as f64, parts.exponent - EXCESS - 32);
            if parts.negative { -magnitude } else { magnitude }
        })
    }

    pub fn from_f64(value: f64) -> Checked {
        let negative = value < 0.0;
        if value.is_nan() {
            Err(Ffp::ZERO)
        } else if value.is_infinite() {
            Err(Ffp::largest(negative))
        } else if value == 0.0 {
            Ok(Ffp::ZERO)
        } else {
            let (fraction, exponent) = libm::frexp(value.abs());
            let fraction = libm::scalbn(fraction, 32) as u64;
            Parts { negative, exponent: exponent + EXCESS, fraction }.rounded()
        }
    }

    pub fn compare(self, other: Ffp) -> Ordering {
        self.to_f64().total_cmp(&other.to_f64())
    }

    pub fn plus(self, other: Ffp) -> Checked {
        let (large, small) = match (self.parts(), other.parts()) {
            (None, None) => return Ok(Ffp::ZERO),
            (Some(only), None) | (None, Some(only)) => return only.truncated(),
            (Some(a), Some(b)) if a.magnitude() >= b.magnitude() => (a, b),
            (Some(a), Some(b)) => (b, a),
        };
        let gap = large.exponent - small.exponent;
        let aligned = if gap < 24 { small.fraction >> gap } else { 0 };
        let sum = if large.negative == small.negative {
            large.fraction + HALF + aligned
        } else {
            large.fraction + HALF - aligned
        };
        // Nothing below the larger operand's last place survives, however much has cancelled.
        Parts { fraction: sum & !0xFF, ..large }.truncated()
    }

    pub fn minus(self, other: Ffp) -> Checked {
        self.plus(other.parts().map_or(Ffp::ZERO, |_| Ffp(other.0 ^ SIGN)))
    }

    pub fn times(self, other: Ffp) -> Checked {
        let (Some(a), Some(b)) = (self.parts(), other.parts()) else {
            return Ok(Ffp::ZERO);
        };
        let negative = a.negative != b.negative;
        let exponent = a.exponent + b.exponent - EXCESS;
        out_of_range(negative, exponent).unwrap_or_else(|| {
            Parts { negative, exponent, fraction: (a.fraction * b.fraction) >> 32 }.rounded()
        })
    }

    /// `None` if the divisor is zero.
    pub fn divided_by(self, divisor: Ffp) -> Option<Checked> {
        let b = divisor.parts()?;
        let Some(a) = self.parts() else {
            return Some(Ok(Ffp::ZERO));
        };
        let negative = a.negative != b.negative;
        // The 68000 divides by 16 bits at most, so the quotient comes in two halves: an exact
        // one, and one that sees only the upper 16 bits of remainder and divisor.
        let scale = u32::from(a.fraction >> 16 >= b.fraction >> 16);
        let dividend = a.fraction << (16 - scale);
        let (upper, remainder) = (dividend / b.fraction, dividend % b.fraction);
        let lower = (remainder & !0xFFFF) / (b.fraction >> 16);
        let exponent = a.exponent - b.exponent + EXCESS;
        let quotient = Parts { negative, exponent: exponent + scale as i32, fraction: (upper << 16) + lower };
        Some(out_of_range(negative, exponent).unwrap_or_else(|| quotient.rounded()))
    }
}

/// The range of a product or quotient is first judged by the operands' exponents alone.
fn out_of_range(negative: bool, exponent: i32) -> Option<Checked> {
    match exponent {
        ..0 => Some(Ok(Ffp::ZERO)),
        0..=MAX_EXPONENT => None,
        _ => Some(Err(Ffp::largest(negative))),
    }
}
