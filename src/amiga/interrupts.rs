//! The vertical blank interrupt, and waiting.
//!
//! With one process, only an interrupt server can end a wait. A function that waits moves the clock
//! on to the next frame and leaves the CPU at its vector, so it is asked again after the servers
//! have run.

use super::hardware::{CUSTOM, CYCLES_PER_FRAME};
use super::libraries::{Answer, EXEC_BASE, Reply, SCRATCH};
use super::machine::SUPERVISOR;
use super::structures::{exec_base, interrupt, node};
use super::{Fault, Machine};
use crate::isa::{Reg, RegSet};

const VERTICAL_BLANK: u32 = 5;
/// A wait that no server has ended in an emulated hour counts as endless.
const LONGEST_WAIT: u32 = 60 * 60 * 50;

pub struct Interrupts {
    /// When the servers are to run next.
    pub due: u64,
    /// The number and the Interrupt structure of each server, in order of priority.
    pub servers: Vec<(u32, u32)>,
    serving: bool,
    /// The frames for which the current Wait or WaitPort has lasted.
    pub frames_waited: u32,
    /// The frame in which the current Delay ends.
    wake_frame: Option<u64>,
}

impl Default for Interrupts {
    fn default() -> Interrupts {
        Interrupts { due: u64::MAX, servers: Vec::new(), serving: false, frames_waited: 0, wake_frame: None }
    }
}

impl Interrupts {
    pub fn abandon(&mut self) {
        (self.serving, self.frames_waited, self.wake_frame) = (false, 0, None);
    }

    fn vertical_blank_servers(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.servers.iter().filter(|(number, _)| *number == VERTICAL_BLANK).map(|&(_, server)| server)
    }
}

/// The state of the interrupted program.
struct Context {
    registers: [u32; 16],
    status: u16,
    pc: u32,
}

impl Machine {
    pub(super) fn add_server(&mut self, number: u32, server: u32) -> Result<(), Fault> {
        if self.interrupts.servers.iter().any(|&(_, other)| other == server) {
            return Err(self.bad_call("the server is installed already"));
        }
        self.memory.get(server, interrupt::CODE)?;
        self.interrupts.servers.push((number, server));
        let priority = |server| self.memory.get(server, node::PRIORITY).unwrap_or(0) as i8;
        self.interrupts.servers.sort_by_key(|&(_, server)| std::cmp::Reverse(priority(server)));
        self.schedule_interrupt();
        Ok(())
    }

    pub(super) fn remove_server(&mut self, number: u32, server: u32) -> Result<(), Fault> {
        let index = self.interrupts.servers.iter().position(|&entry| entry == (number, server));
        let index = index.ok_or_else(|| self.bad_call("the server is not installed"))?;
        self.interrupts.servers.remove(index);
        self.schedule_interrupt();
        Ok(())
    }

    /// Enters the servers, unless interrupts are disabled.
    pub(super) fn interrupt(&mut self) -> Result<bool, Fault> {
        const LEVEL: u16 = 0x0300;
        let status = self.cpu.get_sr();
        let disabled = self.memory.get(EXEC_BASE, exec_base::DISABLE_COUNT)? as i8 >= 0
            || status & 0x0700 >= LEVEL
            || !self.memory.hardware.is_vertical_blank_enabled();
        // The system enables interrupts for as long as a wait lasts.
        let waiting = self.interrupts.frames_waited > 0 || self.interrupts.wake_frame.is_some();
        if self.interrupts.serving || (disabled && !waiting) {
            return Ok(false);
        }
        let context = Context { registers: self.cpu.dar, status, pc: self.pc() };
        self.interrupts.serving = true;
        self.cpu.set_sr(SUPERVISOR | LEVEL);
        self.serve(self.interrupts.vertical_blank_servers().rev().collect(), context)?;
        Ok(true)
    }

    /// Waits for the next interrupt or timer, which may bring these signals.
    pub(super) fn wait_for(&mut self, signals: u32) -> Answer {
        self.check_may_wait()?;
        let next_event = self.interrupts.due.min(self.timer.next_end().unwrap_or(u64::MAX));
        if next_event == u64::MAX || self.interrupts.frames_waited == LONGEST_WAIT {
            return Err(Fault::EndlessWait { function: self.libraries.current, signals });
        }
        self.interrupts.frames_waited += 1;
        self.pass_time_until(next_event);
        Ok(Reply::Pending)
    }

    pub(super) fn sleep(&mut self, frames: u32) -> Answer {
        self.check_may_wait()?;
        let now = self.memory.hardware.frame();
        let end = *self.interrupts.wake_frame.get_or_insert(now + u64::from(frames)) * CYCLES_PER_FRAME;
        self.pass_time_until(end.min(self.interrupts.due));
        if self.interrupts.due <= end {
            return Ok(Reply::Pending);
        }
        self.interrupts.wake_frame = None;
        Ok(Reply::Void)
    }

    fn check_may_wait(&self) -> Result<(), Fault> {
        match self.interrupts.serving || self.cpu.is_supervisor() {
            true => Err(self.bad_call("an interrupt or supervisor routine cannot wait")),
            false => Ok(()),
        }
    }

    fn pass_time_until(&self, time: u64) {
        self.memory.hardware.pass_time(time.saturating_sub(self.memory.hardware.now()));
    }

    fn schedule_interrupt(&mut self) {
        let next_frame = (self.memory.hardware.frame() + 1) * CYCLES_PER_FRAME;
        let is_wanted = self.interrupts.vertical_blank_servers().next().is_some();
        self.interrupts.due = if is_wanted { next_frame } else { u64::MAX };
    }

    /// Calls the last of `waiting`, then the others, then resumes the program.
    fn serve(&mut self, mut waiting: Vec<u32>, context: Context) -> Result<(), Fault> {
        let Some(server) = waiting.pop() else {
            self.cpu.set_sr(context.status);
            self.cpu.dar = context.registers;
            self.jump(context.pc);
            self.interrupts.serving = false;
            self.schedule_interrupt();
            return Ok(());
        };
        let code = self.memory.get(server, interrupt::CODE)?;
        self.scramble(RegSet::ALL - Reg::SP);
        self.set_register(Reg::A0, CUSTOM.start);
        self.set_register(Reg::A1, self.memory.get(server, interrupt::DATA)?);
        self.set_register(Reg::A5, code);
        self.set_register(Reg::A6, EXEC_BASE);
        let before = self.cpu.dar;
        self.call_back(code, move |machine| {
            let mut kept = (RegSet::ALL - SCRATCH - Reg::A5 - Reg::A6).iter();
            if let Some(register) = kept.find(|&kept| machine.register(kept) != before[kept.index()]) {
                return Err(Fault::ServerChangedRegister { register });
            }
            // A server that returns with Z clear has claimed the interrupt.
            if !machine.cpu.flag_z() {
                waiting.clear();
            }
            machine.serve(waiting, context)
        })
    }
}
