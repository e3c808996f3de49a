//! Calls the libraries as a program would. The FFP arithmetic is checked against the answers of
//! Motorola's own routines.

use std::f64::consts::{E, FRAC_PI_2, FRAC_PI_4, LN_2, SQRT_2};

use proptest::prelude::*;

use super::ffp::Ffp;
use crate::amiga::{Config, Fault, Machine, RESERVED_BASE};
use crate::isa::Reg;
use crate::ndk;

const N: u8 = 8;
const Z: u8 = 4;
const V: u8 = 2;
const ONE: u32 = 0x8000_0041;
const TWO: u32 = 0x8000_0042;
const THREE: u32 = 0xC000_0042;
const MINUS: u32 = 0x80;
const LARGEST: u32 = 0xFFFF_FF7F;
const STACK: u32 = RESERVED_BASE + 0x800;

/// The machine after the call.
fn try_call(function: &str, arguments: &[u32]) -> Result<Machine, Fault> {
    let mut machine = Machine::new(Config { reserved: 0x1000, ..Config::default() });
    let (library, function) = (ndk::library_names().filter(|name| name.starts_with("math")))
        .find_map(|name| Some((name, ndk::library(name)?.function(function)?)))
        .unwrap();
    let base = machine.library_base(library).unwrap();
    for (&register, &value) in function.registers.iter().zip(arguments) {
        machine.set_register(register, value);
    }
    machine.set_register(Reg::A6, base);
    machine.set_register(Reg::SP, STACK);
    machine.memory.set_long(STACK, RESERVED_BASE)?;
    machine.jump(base.wrapping_add_signed(function.offset.into()));
    machine.step()?;
    assert_eq!(machine.pc(), RESERVED_BASE);
    Ok(machine)
}

/// D0 and the condition codes.
fn call(function: &str, arguments: &[u32]) -> (u32, u8) {
    let machine = try_call(function, arguments).unwrap();
    (machine.register(Reg::D0), machine.ccr())
}

fn halves(numbers: &[f64]) -> Vec<u32> {
    numbers.iter().flat_map(|x| [(x.to_bits() >> 32) as u32, x.to_bits() as u32]).collect()
}

fn double(function: &str, arguments: &[f64]) -> (f64, u8) {
    let machine = try_call(&format!("IEEEDP{function}"), &halves(arguments)).unwrap();
    let [high, low] = [Reg::D0, Reg::D1].map(|register| u64::from(machine.register(register)));
    (f64::from_bits(high << 32 | low), machine.ccr())
}

fn single(function: &str, arguments: &[f64]) -> (f32, u8) {
    let arguments: Vec<_> = arguments.iter().map(|&x| (x as f32).to_bits()).collect();
    let (bits, ccr) = call(&format!("IEEESP{function}"), &arguments);
    (f32::from_bits(bits), ccr)
}

#[test]
fn ffp_arithmetic_rounds_and_overflows_in_its_own_way() {
    for (function, x, y, result, ccr) in [
        ("SPAdd", ONE, TWO, THREE, 0),
        ("SPAdd", 0x8000_0059, ONE, 0x8000_0059, 0),
        ("SPAdd", 0x8000_0058, 0xC000_0041, 0x8000_0258, 0),
        ("SPAdd", 0xFFFF_FF41, 0x8000_0241, 0xC000_0042, 0),
        ("SPAdd", LARGEST, LARGEST, LARGEST, V),
        ("SPSub", ONE, 0xFFFF_FF40, 0x8000_002A, 0),
        ("SPSub", ONE, ONE, 0, Z),
        ("SPSub", ONE, TWO, ONE | MINUS, N),
        ("SPSub", 0x8000_0101, 0x8000_0001, 0, Z),
        ("SPMul", 0xC000_0041, 0x8000_0341, 0xC000_0541, 0),
        ("SPMul", 0x8000_0060, 0x8000_00E0, LARGEST | MINUS, N | V),
        ("SPMul", 0x8000_0020, 0x8000_0020, 0, Z),
        ("SPDiv", ONE, THREE, 0xAAAA_AB3F, 0),
        ("SPDiv", 0xBD13_8FB1, 0xFF9A_99B1, 0xBD5E_9140, 0),
        ("SPDiv", 0x8000_007F, 0x8000_0001, LARGEST, V),
        ("SPDiv", 0x8000_0001, 0x8000_007F, 0, Z),
    ] {
        assert_eq!(call(function, &[y, x]), (result, ccr), "{function} {x:08X} {y:08X}");
    }
}

#[test]
fn ffp_division_by_zero_traps() {
    assert_eq!(try_call("SPDiv", &[0, ONE]).err(), Some(Fault::DivisionByZero));
}

#[test]
fn ffp_conversions_and_bad_arguments() {
    for (function, x, result, ccr) in [
        ("SPFlt", 0x0100_0001, 0x8000_0159, 0),
        ("SPFlt", 0x8000_0000, 0x8000_00E0, N),
        ("SPFix", 0xB000_00C2, -2i32 as u32, N),
        ("SPFix", 0x8000_0060, 0x7FFF_FFFF, V),
        ("SPFloor", 0xB000_00C2, THREE | MINUS, N),
        ("SPCeil", 0x8000_00C0, 0, Z),
        ("SPNeg", 0, 0, Z),
        ("SPAbs", ONE | MINUS, ONE, 0),
        ("SPTst", TWO | MINUS, u32::MAX, N),
        ("SPTieee", THREE, 3f32.to_bits(), 0),
        ("SPFieee", 1e30f32.to_bits(), LARGEST, V),
        ("SPSqrt", 0x8000_00C3, TWO, V),
        ("SPLog", 0, LARGEST | MINUS, N | V),
        ("SPExp", 0x8000_0048, LARGEST, V),
        ("SPAsin", TWO, 0, Z | V),
    ] {
        assert_eq!(call(function, &[x]), (result, ccr), "{function} {x:08X}");
    }
}

#[test]
fn comparisons_set_value_and_condition_codes() {
    assert_eq!(call("SPCmp", &[TWO, ONE]), (1, N));
    assert_eq!(call("SPCmp", &[TWO | MINUS, ONE | MINUS]), (u32::MAX, 0));
    assert_eq!(call("SPCmp", &[ONE, ONE]), (0, Z));
    assert_eq!(call("IEEEDPCmp", &halves(&[-2.0, -1.0])), (u32::MAX, N));
    assert_eq!(call("IEEEDPCmp", &halves(&[0.0, -0.0])), (0, Z));
    assert_eq!(call("IEEESPCmp", &[2f32.to_bits(), 1f32.to_bits()]), (1, 0));
}

#[test]
fn ieee_arithmetic() {
    for (function, arguments, result, ccr) in [
        ("Add", &[1.5, 2.0][..], 3.5, 0),
        ("Sub", &[1.5, 2.0], -0.5, N),
        ("Mul", &[1.5, 0.0], 0.0, Z),
        ("Div", &[1.0, 3.0], 1.0 / 3.0, 0),
        ("Div", &[-1.0, 0.0], f64::NEG_INFINITY, N | V),
        ("Floor", &[-1.5], -2.0, N),
        ("Pow", &[3.0, -2.0], -8.0, N),
    ] {
        assert_eq!(double(function, arguments), (result, ccr), "{function}");
        assert_eq!(single(function, arguments), (result as f32, ccr), "{function}");
    }
    assert_eq!(single("Mul", &[1e30, 1e30]), (f32::INFINITY, V));
    assert_eq!(call("IEEEDPSqrt", &halves(&[-1.0])), (0xFFF8_0000, V));
    assert_eq!(call("IEEEDPFix", &halves(&[-3e9])), (0x8000_0000, N | V));
}

#[test]
fn transcendentals_agree_in_all_formats() {
    for (function, arguments, expected) in [
        ("Sin", &[FRAC_PI_4][..], SQRT_2 / 2.0),
        ("Cos", &[0.0], 1.0),
        ("Tan", &[FRAC_PI_4], 1.0),
        ("Asin", &[1.0], FRAC_PI_2),
        ("Acos", &[0.0], FRAC_PI_2),
        ("Atan", &[1.0], FRAC_PI_4),
        ("Sinh", &[LN_2], 0.75),
        ("Cosh", &[LN_2], 1.25),
        ("Tanh", &[LN_2], 0.6),
        ("Exp", &[1.0], E),
        ("Log", &[2.0], LN_2),
        ("Log10", &[1000.0], 3.0),
        ("Sqrt", &[2.0], SQRT_2),
        ("Pow", &[3.0, 2.0], 8.0),
    ] {
        let ffp: Vec<_> = arguments.iter().map(|&x| Ffp::from_f64(x).unwrap().0).collect();
        let ffp = Ffp(call(&format!("SP{function}"), &ffp).0).to_f64();
        assert!((ffp - expected).abs() < 3e-7, "{function}");
        assert!((f64::from(single(function, arguments).0) - expected).abs() < 3e-7, "{function}");
        assert!((double(function, arguments).0 - expected).abs() < 1e-15, "{function}");
    }
}

#[test]
fn sincos_stores_the_cosine() {
    let at = RESERVED_BASE + 16;
    for (function, stored) in [("SPSincos", [ONE, 0]), ("IEEEDPSincos", [0x3FF0_0000, 0])] {
        let machine = try_call(function, &[at, 0, 0]).unwrap();
        assert_eq!((machine.register(Reg::D0), machine.ccr()), (0, Z));
        assert_eq!([at, at + 4].map(|at| machine.memory.long(at).unwrap()), stored);
    }
    assert!(matches!(try_call("SPSincos", &[0, ONE]), Err(Fault::WildWrite { .. })));
}

#[test]
fn every_function_answers() {
    for library in ndk::library_names().filter(|name| name.starts_with("math")) {
        for function in ndk::library(library).unwrap().functions() {
            let fault = try_call(&function.name, &[RESERVED_BASE + 0x42; 4]).err();
            assert_eq!(fault, None, "{}", function.name);
        }
    }
}

proptest! {
    /// Any bits will do, normalised or not.
    #[test]
    fn ffp_results_are_within_one_place(x: u32, y: u32) {
        let (x, y) = (Ffp(x), Ffp(y));
        let (a, b) = (x.to_f64(), y.to_f64());
        for (result, exact, scale) in [
            (Some(x.plus(y)), a + b, a.abs() + b.abs()),
            (Some(x.times(y)), a * b, a * b),
            (x.divided_by(y), a / b, a / b),
        ] {
            if let Some(Ok(result)) = result {
                let underflow = libm::scalbn(1.0, -63);
                let error = (result.to_f64() - exact).abs();
                prop_assert!(error <= libm::scalbn(scale.abs(), -23) + underflow);
            }
        }
    }
}
