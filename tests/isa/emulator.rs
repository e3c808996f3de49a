//! Runs every instruction in the emulator, and compares what happens with what the table says.

use jforthc::isa::{Decoded, Flags, Flow, Instruction, Mnemonic, Operand, Reg, RegSet, decode};
use m68k::{AddressBus, CpuCore, CpuType, StepResult};

use crate::{AT, all_instructions, code};

/// Holds one instruction; elsewhere it reads as a pattern of even bytes. It only logs stores.
struct Bus<'a> {
    code: &'a [u8],
    stores: Vec<(u32, u32)>,
}

impl AddressBus for Bus<'_> {
    fn read_byte(&mut self, address: u32) -> u8 {
        let pattern = (address.wrapping_mul(0x9E37_79B1) >> 24) as u8 & 0xFE;
        let offset = address.wrapping_sub(AT) as usize;
        self.code.get(offset).copied().unwrap_or(pattern)
    }
    fn read_word(&mut self, address: u32) -> u16 {
        u16::from_be_bytes([self.read_byte(address), self.read_byte(address + 1)])
    }
    fn read_long(&mut self, address: u32) -> u32 {
        u32::from(self.read_word(address)) << 16 | u32::from(self.read_word(address + 2))
    }
    fn write_byte(&mut self, address: u32, value: u8) {
        self.write_long(address, value.into());
    }
    fn write_word(&mut self, address: u32, value: u16) {
        self.write_long(address, value.into());
    }
    fn write_long(&mut self, address: u32, value: u32) {
        self.stores.push((address, value));
    }
}

#[derive(Clone, Copy)]
struct State {
    registers: [u32; 16],
    flags: Flags,
}

impl State {
    /// Even values, so that no access is misaligned, of mixed magnitudes, so that divisions fit.
    fn random(seed: &mut u64) -> State {
        let mut next = || {
            *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (*seed >> 32) as u32
        };
        State {
            registers: std::array::from_fn(|_| (next() as i32 >> (next() % 24)) as u32 & !1),
            flags: Flags(next() as u8) & Flags::ALL,
        }
    }
}

struct Outcome {
    result: StepResult,
    faulted: bool,
    state: State,
    pc: u32,
    stores: Vec<(u32, u32)>,
}

fn processor() -> CpuCore {
    let mut cpu = CpuCore::new();
    cpu.set_cpu_type(CpuType::M68000);
    cpu
}

fn run(cpu: &mut CpuCore, code: &[u8], before: State) -> Outcome {
    if cpu.is_stopped() || cpu.is_halted() {
        *cpu = processor();
    }
    cpu.set_sr(0x2700 | u16::from(before.flags.0));
    (cpu.dar, cpu.pc, cpu.last_exception_vector) = (before.registers, AT, None);
    cpu.invalidate_prefetch();
    let mut bus = Bus { code, stores: Vec::new() };
    Outcome {
        result: cpu.step(&mut bus),
        faulted: cpu.last_exception_vector.is_some(),
        state: State { registers: cpu.dar, flags: Flags(cpu.get_ccr()) & Flags::ALL },
        pc: cpu.pc,
        stores: bus.stores,
    }
}

/// Calls `check` on each run that ends normally, out of a few for every instruction.
fn for_each_run(mut check: impl FnMut(&[u8], Decoded, State, Outcome)) {
    let (mut cpu, mut seed, mut runs) = (processor(), 1, 0);
    for extension in [[0x0012, 0x2034, 0x9856, 0x0078], [0xB8FE, 0x0006, 0x70F0, 0xA002]] {
        for (bytes, decoded) in all_instructions(extension) {
            let before = State::random(&mut seed);
            let outcome = run(&mut cpu, &bytes, before);
            if outcome.result.cycles().is_some() && !outcome.faulted {
                check(&bytes, decoded, before, outcome);
                runs += 1;
            }
        }
    }
    assert!(runs > 85_000, "only {runs} runs ended normally");
}

#[test]
fn the_decoder_accepts_what_the_emulator_accepts() {
    use StepResult::{AlineTrap, Breakpoint, FlineTrap, IllegalInstruction};
    let (mut cpu, mut accepted) = (processor(), 0);
    for word in 0..=u16::MAX {
        let bytes = code(word, [2; 4]);
        let result = run(&mut cpu, &bytes, State::random(&mut 1)).result;
        let refused = matches!(
            result,
            AlineTrap { .. } | FlineTrap { .. } | Breakpoint { .. } | IllegalInstruction { .. }
        );
        let decodes =
            decode(&bytes, AT).is_some_and(|decoded| decoded.instruction.mnemonic != Mnemonic::Illegal);
        assert_eq!(decodes, !refused, "{word:04x}");
        accepted += u32::from(decodes);
    }
    assert_eq!(accepted, 45_815);
}

#[test]
fn cycles_are_within_their_bounds() {
    let mut wrong = Vec::new();
    for_each_run(|_, Decoded { instruction, .. }, _, after| {
        let overflowed = division_overflowed(instruction, &after);
        let (bounds, taken) = (instruction.cycles(), after.result.cycles().unwrap() as u32);
        if !overflowed && !(bounds.least..=bounds.most).contains(&taken) {
            wrong.push(format!("{instruction}: {taken}, not {bounds:?}"));
        }
    });
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn only_what_is_listed_as_written_changes() {
    for_each_run(|_, Decoded { instruction, length, .. }, before, after| {
        for reg in (RegSet::ALL - instruction.writes()).iter() {
            let index = reg.index();
            assert_eq!(before.registers[index], after.state.registers[index], "{instruction}: {reg}");
        }
        let changed = Flags(before.flags.0 ^ after.state.flags.0);
        assert!(instruction.flags_written().contains(changed), "{instruction}");
        let goes_on = after.pc == AT + length;
        let branches = instruction.destination == Some(Operand::Target(after.pc as i32));
        match instruction.flow() {
            Flow::Next => assert!(goes_on, "{instruction}"),
            Flow::Branch => assert!(goes_on || branches, "{instruction}"),
            _ => {}
        }
    });
}

#[test]
fn only_what_is_listed_as_read_matters() {
    let mut cpu = processor();
    for_each_run(|bytes, Decoded { instruction, .. }, mut state, first| {
        for reg in (RegSet::ALL - instruction.reads()).iter() {
            state.registers[reg.index()] ^= !1;
        }
        state.flags.0 ^= (Flags::ALL - instruction.flags_read()).0;
        let second = run(&mut cpu, bytes, state);
        assert_eq!(results(instruction, first), results(instruction, second), "{instruction}");
    });
}

fn results(instruction: Instruction, after: Outcome) -> (Vec<u32>, Flags, u32, Vec<(u32, u32)>) {
    let value = |reg: Reg| after.state.registers[reg.index()];
    let registers = instruction.writes().iter().map(value).collect();
    // After CHK and an overflowing division, the emulator leaves other flags as they were.
    let defined = match instruction.mnemonic {
        Mnemonic::Chk => Flags::EMPTY,
        _ if division_overflowed(instruction, &after) => Flags::V,
        _ => instruction.flags_written(),
    };
    let flags = after.state.flags & defined;
    (registers, flags, after.pc, after.stores)
}

fn division_overflowed(instruction: Instruction, after: &Outcome) -> bool {
    matches!(instruction.mnemonic, Mnemonic::Divs | Mnemonic::Divu) && after.state.flags.contains(Flags::V)
}
