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
/// The interrupts that have a chain of servers: PORTS, COPER, VERTB, EXTER and NMI.
const SERVER_CHAINS: [u32; 5] = [3, 4, VERTICAL_BLANK, 13, 15];
/// Only these bits of an interrupt's number count.
const NUMBER_BITS: u32 = 0x1F;
/// The vertical blank's priority, as the status register holds it.
const LEVEL: u16 = 0x0300;
/// No wait ends later than this, some 5,000 years on, so that the clock cannot wrap round.
const END_OF_TIME: u64 = 1 << 60;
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
        let number = number & NUMBER_BITS;
        if !SERVER_CHAINS.contains(&number) {
            return Err(self.bad_call(format!("interrupt {number} has no chain of servers")));
        }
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
        let index = self.interrupts.servers.iter().position(|&entry| entry == (number & NUMBER_BITS, server));
        let index = index.ok_or_else(|| self.bad_call("the server is not installed"))?;
        self.interrupts.servers.remove(index);
        self.schedule_interrupt();
        Ok(())
    }

    /// Enters the servers, unless interrupts are disabled.
    pub(super) fn interrupt(&mut self) -> Result<bool, Fault> {
        let status = self.cpu.get_sr();
        let disabled = !self.may_be_interrupted()?;
        // The system enables interrupts for as long as a wait lasts.
        let waiting = self.interrupts.frames_waited > 0 || self.interrupts.wake_frame.is_some();
        if self.interrupts.serving || (disabled && !waiting) {
            return Ok(false);
        }
        let context = Context { registers: self.cpu.dar, status, pc: self.pc() };
        (self.interrupts.serving, self.cpu.stopped) = (true, 0);
        self.cpu.set_sr(SUPERVISOR | LEVEL);
        self.serve(self.interrupts.vertical_blank_servers().rev().collect(), context)?;
        Ok(true)
    }

    /// Ends a STOP at the next vertical blank, unless that cannot come.
    pub(super) fn await_vertical_blank(&mut self) -> bool {
        let can_come = self.may_be_interrupted() == Ok(true);
        if can_come {
            self.memory.hardware.pass_time_until(self.memory.hardware.next_frame());
            self.cpu.stopped = 0;
            self.jump(self.pc());
        }
        can_come
    }

    /// Waits for the next interrupt or timer, which may bring these signals.
    pub(super) fn wait_for(&mut self, signals: u32) -> Answer {
        self.check_may_wait()?;
        let next_event = self.interrupts.due.min(self.timer.next_end().unwrap_or(u64::MAX));
        if next_event == u64::MAX || self.interrupts.frames_waited == LONGEST_WAIT {
            return Err(Fault::EndlessWait { function: self.libraries.current, signals });
        }
        self.interrupts.frames_waited += 1;
        self.wait_until(next_event)?;
        Ok(Reply::Pending)
    }

    pub(super) fn sleep(&mut self, frames: u32) -> Answer {
        self.check_may_wait()?;
        let now = self.memory.hardware.frame();
        let end = *self.interrupts.wake_frame.get_or_insert(now + u64::from(frames)) * CYCLES_PER_FRAME;
        self.wait_until(end.min(self.interrupts.due))?;
        if self.interrupts.due <= end {
            return Ok(Reply::Pending);
        }
        self.interrupts.wake_frame = None;
        Ok(Reply::Void)
    }

    fn may_be_interrupted(&self) -> Result<bool, Fault> {
        Ok((self.memory.get(EXEC_BASE, exec_base::DISABLE_COUNT)? as i8) < 0
            && self.cpu.get_sr() & 0x0700 < LEVEL
            && self.memory.hardware.is_vertical_blank_enabled())
    }

    /// Refuses what only a task may do.
    pub(super) fn check_is_task(&self) -> Result<(), Fault> {
        match self.interrupts.serving || self.cpu.is_supervisor() {
            true => Err(self.bad_call("an interrupt or supervisor routine must not call it")),
            false => Ok(()),
        }
    }

    fn check_may_wait(&self) -> Result<(), Fault> {
        self.check_is_task()?;
        self.check_not_replied()
    }

    fn wait_until(&self, time: u64) -> Result<(), Fault> {
        if time > END_OF_TIME {
            return Err(self.bad_call("the program has waited for thousands of years"));
        }
        self.memory.hardware.pass_time_until(time);
        Ok(())
    }

    fn schedule_interrupt(&mut self) {
        let is_wanted = self.interrupts.vertical_blank_servers().next().is_some();
        self.interrupts.due = if is_wanted { self.memory.hardware.next_frame() } else { u64::MAX };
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
