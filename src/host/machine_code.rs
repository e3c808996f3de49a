//! Runs machine code at compile time, on the emulator and the host's own memory.
//!
//! The emulator takes over in classic state and hands back as soon as it reaches a piece that the
//! side table knows.

use super::limits::cost;
use super::{Host, Outcome};
use crate::amiga::{Denied, ROM, SCRATCH};
use crate::image::classic::{DSP, LOCALS, LOOP_BIAS, LOOP_COUNT, ORIGIN, TOS};
use crate::image::{Cell, Op, map};
use crate::isa::{self, Reg};
use crate::ndk;
use crate::source::Diagnostic;

const NODE_NAME: u32 = 10;
/// The functions whose results are addresses that the executable will not have.
#[rustfmt::skip]
const ADDRESS_MAKERS: [&str; 11] = [
    "AllocMem", "AllocVec", "AllocPooled", "AllocateTagItems", "AllocDosObject", "CreatePool",
    "CreateMsgPort", "CreateIORequest", "FindTask", "OpenLibrary", "OldOpenLibrary",
];
const FILE_SEEKERS: [&str; 7] = ["Open", "Lock", "Examine", "ExNext", "CreateDir", "DeleteFile", "Rename"];

fn explain(denied: Denied) -> Diagnostic {
    match denied {
        Denied::Write(name) => {
            Diagnostic::warning(format!("the source may not change `{name}` while it loads"))
                .with_note("it can write to RAM:; --allow-write adds the current folder and the assigns")
        }
        Denied::Command(line) => Diagnostic::warning(format!("the command `{}` is not run", line.trim_end()))
            .with_note("the embedded Amiga has no commands, and runs none of the host's"),
    }
}

impl Host {
    pub(super) fn run_machine_code(&mut self) -> Outcome {
        let state = [
            (TOS, self.image.cell(self.registers.sp)?),
            (DSP, Cell::address(self.stack_pointer())),
            (Reg::SP, Cell::address(self.registers.rp)),
            (LOOP_COUNT, Cell::number(self.registers.loop_count)),
            (LOOP_BIAS, self.registers.loop_bias),
            (LOCALS, Cell::address(self.registers.locals)),
            (ORIGIN, Cell::number(0)),
        ];
        for (reg, cell) in state {
            self.set_register(reg, cell);
        }
        self.emulate_from(self.registers.pc)?;
        self.registers.sp = self.register(DSP).unsigned().wrapping_sub(4);
        self.registers.rp = self.register(Reg::SP).unsigned();
        self.registers.loop_count = self.register(LOOP_COUNT).bits;
        self.registers.loop_bias = self.register(LOOP_BIAS);
        self.registers.locals = self.register(LOCALS).unsigned();
        self.image.set_slot(self.registers.sp, self.register(TOS))?;
        self.check_stacks()?;
        self.divert_from_machine_code()
    }

    /// Steps the emulator until it reaches code that the host interpreter knows.
    pub(super) fn emulate_from(&mut self, start: u32) -> Outcome {
        self.image.machine.jump(start);
        loop {
            self.count_steps(cost::INSTRUCTION)?;
            self.check_cycles()?;
            let pc = self.image.machine.pc();
            if let Some(coverage) = &mut self.coverage {
                coverage.reach(pc);
            }
            let bytes = self.image.bytes(pc, isa::MAX_LENGTH as u32).ok().filter(|_| !ROM.contains(&pc));
            let function = if bytes.is_none() { self.library_function(pc) } else { None };
            let updates =
                bytes.and_then(|bytes| isa::decode(bytes, pc)).map(|decoded| self.predict_tags(&decoded, pc));
            if pc >= map::LIVE_CODE.start {
                self.registers.pc = pc.wrapping_add(2);
            }
            if map::LIVE_CODE.contains(&pc) {
                self.registers.rp = self.image.machine.register(Reg::SP);
                self.check_stacks()?;
            }
            self.image.machine.step()?;
            let written = self.image.absorb_machine_writes(self.span);
            self.count_bytes(written)?;
            match updates {
                Some(updates) => self.apply_tags(updates),
                None => self.after_library_call(function.unwrap_or_default())?,
            }
            let pc = self.image.machine.pc();
            // The final RTS is the emulator's too: an interrupt server gets there without classic registers.
            if map::SENTINELS.contains(&pc)
                || self.image.piece_at(pc).is_some_and(|piece| !matches!(piece.op, Op::Machine | Op::Exit))
            {
                self.registers.pc = pc;
                return Ok(());
            }
        }
    }

    /// The name of the function at this vector of the library in A6.
    fn library_function(&self, vector: u32) -> Option<&'static str> {
        let base = self.register(Reg::A6).unsigned();
        let name = self.image.cell(base.wrapping_add(NODE_NAME)).ok()?.unsigned();
        let name = self.image.machine.memory.string(name).ok()?;
        let library = ndk::library(str::from_utf8(&name).ok()?.split('.').next()?)?;
        Some(&library.function_at(vector.wrapping_sub(base) as i16)?.name)
    }

    fn after_library_call(&mut self, function: &str) -> Outcome {
        for reg in SCRATCH.iter() {
            self.set_register(reg, Cell::number(self.register(reg).bits));
        }
        let result = self.register(Reg::D0);
        if ADDRESS_MAKERS.contains(&function) {
            self.set_register(Reg::D0, Cell::address(result.unsigned()));
        }
        if let Some(denied) = self.image.machine.take_denied() {
            self.warn(explain(denied))?;
        }
        self.count_steps(match function {
            "Write" => cost::LIBRARY_CALL + result.bits.max(0) as u64,
            _ if FILE_SEEKERS.contains(&function) => cost::FILE,
            _ => cost::LIBRARY_CALL,
        })
    }
}
