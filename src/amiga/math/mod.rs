//! The six math libraries: a basic and a transcendental one for FFP, IEEE single and IEEE double.
//!
//! Every function sets N and Z by its result, and V if it overflowed or its argument was out of
//! range. Transcendental functions are libm's, rounded to the format, so all hosts agree on them.

mod ffp;
mod formats;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use super::libraries::{Answer, Arguments, Functions, Reply, SCRATCH};
use super::{Fault, Machine};
use crate::isa::Reg;
use ffp::Ffp;
use formats::{Format, Returned};

/// The functions that all basic libraries have in the same form.
macro_rules! conversions {
    ($prefix:literal, $format:ty) => {
        &[
            (concat!($prefix, "Fix"), |m, a| reply(m, Returned::integer(<$format>::decode(&a)))),
            (concat!($prefix, "Flt"), |m, a| reply(m, <$format>::encode((a[0] as i32).into()))),
            (concat!($prefix, "Tst"), |m, a| compare(m, <$format>::decode(&a), 0.0)),
            (concat!($prefix, "Abs"), |m, a| unary::<$format>(m, a, f64::abs)),
            (concat!($prefix, "Neg"), |m, a| unary::<$format>(m, a, |x| -x)),
            (concat!($prefix, "Floor"), |m, a| unary::<$format>(m, a, libm::floor)),
            // Adding zero turns the -0 that small negative numbers would give into 0.
            (concat!($prefix, "Ceil"), |m, a| unary::<$format>(m, a, |x| libm::ceil(x) + 0.0)),
        ]
    };
}

macro_rules! ieee_arithmetic {
    ($prefix:literal, $format:ty) => {
        &[
            (concat!($prefix, "Add"), |m, a| binary::<$format>(m, a, |x, y| x + y)),
            (concat!($prefix, "Sub"), |m, a| binary::<$format>(m, a, |x, y| x - y)),
            (concat!($prefix, "Mul"), |m, a| binary::<$format>(m, a, |x, y| x * y)),
            (concat!($prefix, "Div"), |m, a| binary::<$format>(m, a, |x, y| x / y)),
            (concat!($prefix, "Cmp"), |m, a| {
                let (x, y) = operands::<$format>(a);
                compare(m, x, y)
            }),
        ]
    };
}

macro_rules! transcendentals {
    ($prefix:literal, $format:ty) => {
        &[
            (concat!($prefix, "Sin"), |m, a| unary::<$format>(m, a, libm::sin)),
            (concat!($prefix, "Cos"), |m, a| unary::<$format>(m, a, libm::cos)),
            (concat!($prefix, "Tan"), |m, a| unary::<$format>(m, a, libm::tan)),
            (concat!($prefix, "Asin"), |m, a| unary::<$format>(m, a, libm::asin)),
            (concat!($prefix, "Acos"), |m, a| unary::<$format>(m, a, libm::acos)),
            (concat!($prefix, "Atan"), |m, a| unary::<$format>(m, a, libm::atan)),
            (concat!($prefix, "Sinh"), |m, a| unary::<$format>(m, a, libm::sinh)),
            (concat!($prefix, "Cosh"), |m, a| unary::<$format>(m, a, libm::cosh)),
            (concat!($prefix, "Tanh"), |m, a| unary::<$format>(m, a, libm::tanh)),
            (concat!($prefix, "Exp"), |m, a| unary::<$format>(m, a, libm::exp)),
            (concat!($prefix, "Log"), |m, a| of_positive::<$format>(m, a, libm::log)),
            (concat!($prefix, "Log10"), |m, a| of_positive::<$format>(m, a, libm::log10)),
            (concat!($prefix, "Sqrt"), |m, a| of_positive::<$format>(m, a, libm::sqrt)),
            (concat!($prefix, "Pow"), power::<$format>),
            (concat!($prefix, "Sincos"), sine_and_cosine::<$format>),
            (concat!($prefix, "Tieee"), |m, a| reply(m, f32::encode(<$format>::decode(&a)))),
            (concat!($prefix, "Fieee"), |m, a| reply(m, <$format>::encode(f32::decode(&a)))),
        ]
    };
}

/// These take their right operand first.
const FFP_ARITHMETIC: Functions = &[
    ("SPAdd", |m, [y, x, ..]| reply(m, Ffp(x).plus(Ffp(y)).into())),
    ("SPSub", |m, [y, x, ..]| reply(m, Ffp(x).minus(Ffp(y)).into())),
    ("SPMul", |m, [y, x, ..]| reply(m, Ffp(x).times(Ffp(y)).into())),
    ("SPDiv", |m, [y, x, ..]| reply(m, Ffp(x).divided_by(Ffp(y)).ok_or(Fault::DivisionByZero)?.into())),
    // Its value and its condition codes really do tell opposite orders.
    ("SPCmp", |m, [y, x, ..]| {
        let order = Ffp(x).compare(Ffp(y));
        reply(m, Returned { d0: order.reverse() as u32, ..Returned::order(order) })
    }),
];

pub const FFP: &[Functions] = &[conversions!("SP", Ffp), FFP_ARITHMETIC];
pub const FFP_TRANS: &[Functions] = &[transcendentals!("SP", Ffp)];
pub const SINGLE: &[Functions] = &[conversions!("IEEESP", f32), ieee_arithmetic!("IEEESP", f32)];
pub const SINGLE_TRANS: &[Functions] = &[transcendentals!("IEEESP", f32)];
pub const DOUBLE: &[Functions] = &[conversions!("IEEEDP", f64), ieee_arithmetic!("IEEEDP", f64)];
pub const DOUBLE_TRANS: &[Functions] = &[transcendentals!("IEEEDP", f64)];

fn reply(machine: &mut Machine, returned: Returned) -> Answer {
    machine.scramble(SCRATCH);
    machine.set_register(Reg::D0, returned.d0);
    if let Some(d1) = returned.d1 {
        machine.set_register(Reg::D1, d1);
    }
    machine.set_ccr(returned.ccr);
    Ok(Reply::Preserving)
}

fn operands<F: Format>(arguments: Arguments) -> (f64, f64) {
    (F::decode(&arguments), F::decode(&arguments[F::REGISTERS..]))
}

fn unary<F: Format>(machine: &mut Machine, arguments: Arguments, function: fn(f64) -> f64) -> Answer {
    reply(machine, F::encode(function(F::decode(&arguments))))
}

fn of_positive<F: Format>(machine: &mut Machine, arguments: Arguments, function: fn(f64) -> f64) -> Answer {
    reply(machine, F::of_positive(F::decode(&arguments), function))
}

fn binary<F: Format>(machine: &mut Machine, arguments: Arguments, function: fn(f64, f64) -> f64) -> Answer {
    let (x, y) = operands::<F>(arguments);
    reply(machine, F::encode(function(x, y)))
}

/// With a NaN on either side the answer is "greater": it equals nothing.
fn compare(machine: &mut Machine, x: f64, y: f64) -> Answer {
    reply(machine, Returned::order(x.partial_cmp(&y).unwrap_or(Ordering::Greater)))
}

fn power<F: Format>(machine: &mut Machine, arguments: Arguments) -> Answer {
    let (exponent, base) = operands::<F>(arguments);
    reply(machine, F::of_positive(base, |base| libm::pow(base, exponent)))
}

/// Returns the sine, and stores the cosine where the first argument points.
fn sine_and_cosine<F: Format>(machine: &mut Machine, [address, angle @ ..]: Arguments) -> Answer {
    let angle = F::decode(&angle);
    let cosine = F::encode(libm::cos(angle));
    machine.memory.set_long(address, cosine.d0)?;
    if let Some(low) = cosine.d1 {
        machine.memory.set_long(address.wrapping_add(4), low)?;
    }
    reply(machine, F::encode(libm::sin(angle)))
}
