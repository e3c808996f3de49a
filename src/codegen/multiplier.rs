//! Chooses how to multiply: by shifts and additions, by one instruction, or by the general routine.

use smallvec::SmallVec;

use crate::isa::Mnemonic;
use crate::isa::Size::{self, Long};

/// Roughly what a call of the general routine takes, in cycles.
const GENERAL_CYCLES: u32 = 170;

/// A factor as digits of 1 and -1, each with its place, from the highest down.
pub type Digits = SmallVec<[(u32, bool); 8]>;

pub enum Method {
    Shifts(Digits),
    Instruction(Mnemonic),
    General,
}

pub fn choose(factor: Option<i32>, size: Size, instruction: Option<Mnemonic>, favours_speed: bool) -> Method {
    let otherwise = instruction.map_or(Method::General, Method::Instruction);
    let Some(factor) = factor.map(|factor| size.sign_extend(factor)).filter(|&factor| factor != 0) else {
        return otherwise;
    };
    let (add, shift) = if size == Long { (8, 8) } else { (4, 6) };
    let cycles = |digits: &Digits| {
        let places = digits.iter().map(|digit| digit.0).chain([0]);
        let gaps = places.clone().zip(places.skip(1)).map(|(high, low)| high - low);
        gaps.map(|gap| (gap * add).min(shift + 2 * gap) + add).sum::<u32>()
            + if digits[0].1 { add } else { 0 }
    };
    let candidates = [digits(factor.into(), true), digits(factor.into(), false)];
    let Some(best) = candidates.into_iter().min_by_key(cycles) else { return otherwise };
    let is_better = match (favours_speed, instruction) {
        (true, Some(_)) => cycles(&best) < 42 + 2 * (factor as u16).count_ones(),
        (true, None) => cycles(&best) < GENERAL_CYCLES,
        (false, Some(_)) => best.len() == 1,
        (false, None) => best.len() <= 3,
    };
    if is_better { Method::Shifts(best) } else { otherwise }
}

/// With `uses_runs`, a run of ones becomes one addition and one subtraction.
fn digits(factor: i64, uses_runs: bool) -> Digits {
    let (mut rest, mut found) = (factor.abs(), Digits::new());
    for place in 0..=32 {
        if rest & 1 == 1 {
            let is_negative = uses_runs && rest & 3 == 3;
            found.insert(0, (place, is_negative != (factor < 0)));
            rest += i64::from(is_negative);
        }
        rest >>= 1;
    }
    found
}
