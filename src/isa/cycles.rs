//! How long an instruction takes on a 68000 with no wait states: the base time of its form, plus
//! what its operands cost.

use super::form::{Extra, MEMORY, Mode, Slot};
use super::{Condition, Instruction, Mnemonic, Operand, Size};

/// The bounds on an instruction's time, in clock cycles. They leave out a failed check and a
/// division that overflows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cycles {
    pub least: u32,
    pub most: u32,
}

/// The time to move one word over the bus.
const BUS_CYCLE: u32 = 4;

impl Instruction {
    pub fn cycles(&self) -> Cycles {
        let (form, size) = self.form_or_illegal();
        let (source, destination) = self.modes();
        let mode = match (form.source, form.destination) {
            (Slot::Ea(_), _) => source,
            (_, Slot::Ea(_)) => destination,
            _ => Mode::Absent,
        };
        let in_memory = mode.bit() & MEMORY != 0 && mode != Mode::Immediate;
        let column = 2 * usize::from(in_memory) + usize::from(size == Size::Long);
        let base = u32::from(form.time[column]);
        let mut operands = fetch_time(mode, size);
        if let Slot::MoveEa(_) = form.destination {
            operands += store_time(destination, size);
        }
        let (extra, spread) = match (form.extra, self.source) {
            (Extra::RegisterSpread(spread), _) if !in_memory => (operands, spread.into()),
            (Extra::Operands | Extra::RegisterSpread(_), _) => (operands, 0),
            // BRA is always taken, in either length.
            _ if self.mnemonic == Mnemonic::Branch(Condition::T) => (10 - base, 0),
            (Extra::Spread(spread), _) => (operands, spread.into()),
            (Extra::Multiply, Some(Operand::Immediate(factor))) => {
                (operands + 2 * self.multiplier_steps(factor as u16), 0)
            }
            (Extra::Multiply, _) => (operands, 2 * 16),
            (Extra::Shift, Some(Operand::Immediate(count))) => (2 * count.clamp(1, 8) as u32, 0),
            (Extra::Shift, _) => (0, 2 * 63),
            (Extra::Address, _) => (address_time(mode), 0),
            (Extra::Jump, _) => (jump_time(mode), 0),
            (Extra::List, _) => (store_time(mode, Size::Word) + self.list_time(), 0),
        };
        Cycles { least: base + extra, most: base + extra + spread }
    }

    /// MULU adds once for each set bit; MULS, by Booth's method, once for each change of bit.
    fn multiplier_steps(&self, factor: u16) -> u32 {
        match self.mnemonic {
            Mnemonic::Muls => (factor ^ factor << 1).count_ones(),
            _ => factor.count_ones(),
        }
    }

    fn list_time(&self) -> u32 {
        let registers = self.operands().map(|operand| match operand {
            Operand::Registers(set) => set.len() as u32,
            _ => 0,
        });
        registers.sum::<u32>() * self.size.bytes() / 2 * BUS_CYCLE
    }
}

fn fetch_time(mode: Mode, size: Size) -> u32 {
    let word_time = match mode {
        Mode::Indirect | Mode::PostIncrement | Mode::Immediate => 4,
        Mode::PreDecrement => 6,
        Mode::Displaced | Mode::AbsoluteShort | Mode::PcRelative => 8,
        Mode::Indexed | Mode::PcIndexed => 10,
        Mode::AbsoluteLong => 12,
        _ => return 0,
    };
    word_time + BUS_CYCLE * u32::from(size == Size::Long)
}

/// A plain store hides the time of a decrement.
fn store_time(mode: Mode, size: Size) -> u32 {
    match mode {
        Mode::PreDecrement => fetch_time(Mode::Indirect, size),
        _ => fetch_time(mode, size),
    }
}

fn address_time(mode: Mode) -> u32 {
    match mode {
        Mode::Indexed | Mode::PcIndexed => 12,
        _ => fetch_time(mode, Size::Word),
    }
}

fn jump_time(mode: Mode) -> u32 {
    match mode {
        Mode::Indirect => 8,
        Mode::AbsoluteLong => 12,
        Mode::Indexed | Mode::PcIndexed => 14,
        _ => 10,
    }
}
