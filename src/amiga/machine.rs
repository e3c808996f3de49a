//! The machine as a whole, and its one way forward: [`Machine::step`].
//!
//! The system has no 68000 code. Its addresses lie in [`ROM`], and when the program counter gets
//! there, Rust does the work instead of the CPU. When the system must call the program back, it
//! leaves a continuation and gives the callee [`RESUME`] to return to, so steps never nest.

use std::ops::Range;
use std::sync::atomic::Ordering;

use m68k::{CpuCore, CpuType, StepResult};

use super::bus::{Bus, Refusal};
use super::dos::Dos;
use super::heap::Heap;
use super::interrupts::Interrupts;
use super::libraries::Libraries;
use super::memory::{JUNK, LOW_MEMORY_END, RESERVED_BASE, State};
use super::process::Process;
use super::timer::Timer;
use super::{Config, Cpu, Fault, Kickstart, Leak, Memory};
use crate::isa::{Reg, RegSet, Size};

/// Where the libraries are.
pub const ROM: Range<u32> = 0xF8_0000..0x100_0000;
/// Where a program returns to when it ends.
pub(super) const EXIT: u32 = ROM.end - 0x100;
pub(super) const RESUME: u32 = ROM.end - 0x80;
const SUPERVISOR_STACK: Range<u32> = 0xF4_0000..0xF4_1800;
pub(super) const SUPERVISOR: u16 = 0x2000;

const CHIP_SIZES: Range<u32> = 256 << 10..2 << 20;
/// The expansion space of a machine with 24 address lines.
const ZORRO_II: Range<u32> = 0x20_0000..0xA0_0000;
const LARGEST_RAM: u32 = 1 << 30;

type Continuation = Box<dyn FnOnce(&mut Machine) -> Result<(), Fault> + Send>;

pub struct Machine {
    pub memory: Memory,
    pub(super) cpu: CpuCore,
    pub(super) model: Cpu,
    pub(super) kickstart: Kickstart,
    pub(super) heap: Heap,
    pub(super) libraries: Libraries,
    pub(super) process: Process,
    pub(super) interrupts: Interrupts,
    pub(super) timer: Timer,
    pub(super) dos: Dos,
    pub(super) continuations: Vec<Continuation>,
    refusals: Vec<Refusal>,
}

impl Machine {
    /// A machine with one process, in user mode, and nothing to run yet.
    pub fn new(config: Config) -> Machine {
        let reserved = config.reserved.min(LARGEST_RAM);
        let chip = LOW_MEMORY_END..config.chip_memory.clamp(CHIP_SIZES.start, CHIP_SIZES.end) & !7;
        let fast_size = config.fast_memory.min(LARGEST_RAM) & !7;
        let fast_start = match fast_size as usize <= ZORRO_II.len() {
            true => ZORRO_II.start,
            false => (RESERVED_BASE + reserved + 1).next_multiple_of(1 << 20),
        };
        let fast = fast_start..fast_start + fast_size;

        let mut cpu = CpuCore::new();
        cpu.set_cpu_type(match config.cpu {
            Cpu::M68000 => CpuType::M68000,
            Cpu::M68010 => CpuType::M68010,
            Cpu::M68020 => CpuType::M68020,
            Cpu::M68030 => CpuType::M68030,
            Cpu::M68040 => CpuType::M68040,
        });
        cpu.fpu_present = config.cpu == Cpu::M68040;
        if reserved > 0 || fast.end > RESERVED_BASE {
            cpu.address_mask = u32::MAX;
        }
        let mut memory = Memory::new(fast.end, reserved, config.cpu < Cpu::M68020);
        memory.map(SUPERVISOR_STACK.start, SUPERVISOR_STACK.len() as u32, State::Fixed);

        let mut machine = Machine {
            memory,
            cpu,
            model: config.cpu,
            kickstart: config.kickstart,
            heap: Heap::new(chip, fast),
            libraries: Libraries::default(),
            process: Process::new(config.launch, config.stack_size, config.program_name),
            interrupts: Interrupts::default(),
            timer: Timer::default(),
            dos: Dos::new(config.files, config.input, config.output, config.interactive_output),
            continuations: Vec::new(),
            refusals: Vec::new(),
        };
        machine.dos.console.stop_request = config.stop_request;
        machine.recover();
        machine.boot().expect("the smallest machine has room for the system");
        machine
    }

    #[inline]
    pub fn register(&self, register: Reg) -> u32 {
        self.cpu.dar[register.index()]
    }

    #[inline]
    pub fn set_register(&mut self, register: Reg, value: u32) {
        self.cpu.dar[register.index()] = value;
    }

    #[inline]
    pub fn pc(&self) -> u32 {
        self.cpu.pc
    }

    /// Goes on at an address, forgetting the words that the CPU has prefetched.
    #[inline]
    pub fn jump(&mut self, address: u32) {
        self.cpu.pc = address;
        self.cpu.loop_mode = false;
        self.cpu.invalidate_prefetch();
    }

    pub fn ccr(&self) -> u8 {
        self.cpu.get_ccr()
    }

    pub fn set_ccr(&mut self, ccr: u8) {
        self.cpu.set_ccr(ccr);
    }

    /// The clock cycles of the instructions run so far. The system's work counts for nothing.
    #[inline]
    pub fn cycles(&self) -> u64 {
        self.memory.hardware.cycles
    }

    /// Runs one instruction, or one library function with its return.
    ///
    /// A function that waits or calls the program back takes several steps, and entering or leaving
    /// an interrupt server is a step too. After an instruction's fault, the registers are as they
    /// were before it.
    #[inline]
    pub fn step(&mut self) -> Result<(), Fault> {
        if self.memory.hardware.now() >= self.interrupts.due && self.interrupt()? {
            return Ok(());
        }
        let pc = self.cpu.pc & self.cpu.address_mask;
        if ROM.contains(&pc) || pc & 1 != 0 || !self.memory.is_accessible(pc, Size::Word) {
            return self.step_outside_program(pc);
        }
        let result = self.cpu.step(&mut Bus { memory: &mut self.memory, refusals: &mut self.refusals });
        match result {
            StepResult::Ok { cycles }
                if self.refusals.is_empty() && self.cpu.last_exception_vector.is_none() =>
            {
                self.memory.hardware.cycles += cycles as u64;
                Ok(())
            }
            _ => self.judge(result),
        }
    }

    /// Fails if [`Config::stop_request`] is set. Whoever steps the machine asks this as they go.
    #[inline]
    pub fn check_stop_request(&self) -> Result<(), Fault> {
        self.dos.console.check_stop_request()
    }

    /// Whether the next instruction branches to itself, with no interrupt server to change that.
    pub fn is_stuck(&self) -> bool {
        const BRANCH_TO_SELF: [u8; 2] = [0x60, 0xFE];
        self.memory.slice(self.pc(), 2).is_ok_and(|opcode| opcode == BRANCH_TO_SELF)
            && self.interrupts.servers.is_empty()
    }

    /// Whether the next return leads back into the system, which has called the program.
    pub fn is_called_back(&self) -> bool {
        !self.continuations.is_empty() && self.memory.long(self.cpu.sp()) == Ok(RESUME)
    }

    pub fn withdraw_stop_request(&self) {
        self.dos.console.stop_request.store(false, Ordering::Relaxed);
    }

    /// Gives up the interrupt or callback that a fault broke off, and returns to user mode.
    pub fn recover(&mut self) {
        self.continuations.clear();
        self.interrupts.abandon();
        self.cpu.set_sr(SUPERVISOR);
        self.cpu.set_sp(SUPERVISOR_STACK.end);
        self.cpu.set_sr(0);
    }

    /// What the program has taken and not given back.
    pub fn leaks(&self) -> Vec<Leak> {
        let held = self.heap.leaks().chain(self.dos.leaks()).chain(self.libraries.leaks());
        held.chain(self.signal_leaks()).collect()
    }

    pub(super) fn is_13(&self) -> bool {
        self.kickstart == Kickstart::V13
    }

    fn step_outside_program(&mut self, pc: u32) -> Result<(), Fault> {
        if pc == RESUME
            && let Some(continuation) = self.continuations.pop()
        {
            return continuation(self);
        }
        if let Some(library) = self.libraries.with_vector_at(pc) {
            return self.call_library(library, pc);
        }
        if pc & 1 != 0 && self.memory.is_accessible(pc, Size::Byte) {
            return Err(Fault::AddressError { address: Some(pc) });
        }
        Err(Fault::WildJump { address: self.cpu.pc, region: self.memory.region(pc) })
    }

    /// Decides on an instruction that was illegal, raised an exception or had an access refused.
    #[cold]
    fn judge(&mut self, result: StepResult) -> Result<(), Fault> {
        let wild = Bus { memory: &mut self.memory, refusals: &mut self.refusals }.verdict(&self.cpu);
        let fault = match (result, self.cpu.last_exception_vector.take(), wild) {
            (.., Err(fault)) => fault,
            (_, Some(vector), _) => self.exception(vector as u8),
            (StepResult::Ok { cycles }, ..) => {
                self.memory.hardware.cycles += cycles as u64;
                return Ok(());
            }
            (StepResult::TrapInstruction { trap_num }, ..) => Fault::Exception { vector: 32 + trap_num },
            (StepResult::Stopped, ..) if self.await_vertical_blank() => return Ok(()),
            (StepResult::Stopped, ..) => Fault::EndlessStop,
            _ => Fault::IllegalInstruction { opcode: self.cpu.ir as u16 },
        };
        self.cpu.stopped = 0;
        if self.cpu.is_supervisor() {
            self.cpu.set_sp(SUPERVISOR_STACK.end);
        }
        self.cpu.set_sr(self.cpu.sr_save);
        self.cpu.dar = self.cpu.dar_save;
        self.jump(self.cpu.ppc);
        Err(fault)
    }

    fn exception(&self, vector: u8) -> Fault {
        match vector {
            3 => {
                // Where the CPU core's frame for a 68000 has the address; it gives none for others.
                let address = self.memory.long(self.cpu.sp().wrapping_add(8)).ok();
                Fault::AddressError { address: address.filter(|_| self.model == Cpu::M68000) }
            }
            4 | 10 | 11 => Fault::IllegalInstruction { opcode: self.cpu.ir as u16 },
            5 => Fault::DivisionByZero,
            _ => Fault::Exception { vector },
        }
    }

    pub(super) fn push(&mut self, size: Size, value: u32) -> Result<(), Fault> {
        let sp = self.cpu.sp().wrapping_sub(size.bytes());
        self.memory.write(sp, size, value)?;
        self.cpu.set_sp(sp);
        Ok(())
    }

    pub(super) fn return_to_caller(&mut self) -> Result<(), Fault> {
        let sp = self.cpu.sp();
        self.jump(self.memory.long(sp)?);
        self.cpu.set_sp(sp + 4);
        Ok(())
    }

    /// Calls a subroutine of the program, and goes on with `then` when it has returned.
    pub(super) fn call_back(
        &mut self,
        address: u32,
        then: impl FnOnce(&mut Machine) -> Result<(), Fault> + Send + 'static,
    ) -> Result<(), Fault> {
        self.push(Size::Long, RESUME)?;
        self.continuations.push(Box::new(then));
        self.jump(address);
        Ok(())
    }

    /// Puts junk in registers, and sets the condition codes to a mix that no result gives.
    pub(super) fn scramble(&mut self, registers: RegSet) {
        for register in registers.iter() {
            self.set_register(register, JUNK - 0x22 * register.index() as u32);
        }
        self.set_ccr(0x1F);
    }
}
