//! The one process: how the Shell or Workbench starts a program in it, and how the run ends.

use super::exec::{lists, ports};
use super::libraries::EXEC_BASE;
use super::machine::{EXIT, ROM};
use super::memory::{STACK_GUARD, State};
use super::structures::{cli, exec_base, message, node, port, process, startup};
use super::{Crash, Fault, Launch, Loaded, Machine, text};
use crate::hunk::Executable;
use crate::isa::{Reg, RegSet, Size};

/// The signals that the system keeps for itself.
pub const SYSTEM_SIGNALS: u32 = 0xFFFF;
const DOS_SIGNAL: u32 = 8;
const LARGEST_STACK: u32 = 512 << 10;

/// How a program ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub return_code: i32,
    pub cycles: u64,
}

pub struct Process {
    /// The Process structure.
    pub address: u32,
    pub name: String,
    pub loaded: Option<Loaded>,
    launch: Launch,
    stack_size: u32,
    /// Workbench's message, until the program has replied to it.
    startup_message: Option<u32>,
}

impl Process {
    pub fn new(launch: Launch, stack_size: u32, name: String) -> Process {
        let stack_size = stack_size.clamp(256, LARGEST_STACK).next_multiple_of(8);
        Process { address: 0, name, loaded: None, launch, stack_size, startup_message: None }
    }

    fn stack_top(&self) -> u32 {
        STACK_GUARD.end + self.stack_size
    }
}

impl Machine {
    /// Loads a program and runs it to its end. `arguments` is the command line after the name.
    pub fn run(
        &mut self,
        executable: &Executable,
        arguments: &[u8],
        cycle_limit: Option<u64>,
    ) -> Result<Outcome, Crash> {
        self.start(executable, arguments).map_err(|fault| self.crash(fault))?;
        let limit = cycle_limit.unwrap_or(u64::MAX);
        while !self.has_returned() {
            if self.cycles() > limit {
                return Err(self.crash(Fault::CycleLimit { limit }));
            }
            if let Err(fault) = self.step() {
                return Err(self.crash(fault));
            }
        }
        self.finish()
    }

    /// Loads a program and stops before its first instruction. Call [`Machine::step`] until
    /// [`Machine::has_returned`], then [`Machine::finish`]; give any fault to [`Machine::crash`].
    pub fn start(&mut self, executable: &Executable, arguments: &[u8]) -> Result<Loaded, Fault> {
        let loaded = self.load(executable)?;
        self.scramble(RegSet::ALL);
        self.memory.fill_with_junk(STACK_GUARD.end, self.process.stack_size)?;
        self.set_register(Reg::SP, self.process.stack_top());
        self.push(Size::Long, self.process.stack_size)?;
        self.memory.set(self.process.address, process::RETURN_ADDRESS, self.register(Reg::SP))?;
        self.push(Size::Long, EXIT)?;
        match self.process.launch {
            Launch::Shell => self.pass_command_line(arguments, loaded.segment_list)?,
            Launch::Workbench => self.send_startup_message(loaded.segment_list)?,
        }
        self.jump(loaded.hunks[0].start);
        self.process.loaded = Some(loaded.clone());
        Ok(loaded)
    }

    #[inline]
    pub fn has_returned(&self) -> bool {
        self.pc() == EXIT
    }

    /// Checks that a program which has returned left the system in order.
    pub fn finish(&mut self) -> Result<Outcome, Crash> {
        match self.dos.console.release().and_then(|()| self.check_exit()) {
            Ok(()) => Ok(Outcome { return_code: self.register(Reg::D0) as i32, cycles: self.cycles() }),
            Err(fault) => Err(self.crash(fault)),
        }
    }

    /// Ends the run with a fault, and finds its place in the program.
    pub fn crash(&mut self, fault: Fault) -> Crash {
        // The fault at hand matters more than one in writing the last output.
        self.dos.console.release().ok();
        let in_program = !ROM.contains(&self.pc()) && self.memory.is_accessible(self.pc(), Size::Word);
        let pc = if in_program && self.pc() & 1 == 0 { self.pc() } else { self.cpu.ppc };
        let place = self.process.loaded.as_ref().and_then(|loaded| loaded.place(pc));
        Crash { fault, pc, place, cycles: self.cycles() }
    }

    pub(super) fn boot(&mut self) -> Result<(), Fault> {
        const NT_PROCESS: u32 = 13;
        self.install_exec()?;
        let task = self.allocate_for_system(process::SIZE)?;
        self.process.address = task;
        self.memory.set(EXEC_BASE, exec_base::THIS_TASK, task)?;
        self.memory.map(STACK_GUARD.end, self.process.stack_size, State::Fixed);
        self.set_register(Reg::SP, self.process.stack_top());
        let name: String = self.process.name.chars().take(255).collect();
        let fields = [
            (node::TYPE, NT_PROCESS),
            (node::NAME, self.allocate_string(&name)?),
            (process::SIGNALS_ALLOCATED, SYSTEM_SIGNALS),
            (process::STACK_LOWER, STACK_GUARD.end),
            (process::STACK_UPPER, self.process.stack_top()),
            (process::STACK_SIZE, self.process.stack_size),
            (process::STACK_BASE, STACK_GUARD.end >> 2),
            (process::HOME_DIR, self.lock_start_folder()?),
        ];
        self.memory.set_all(task, &fields)?;
        lists::initialise(&mut self.memory, process::MEMORY_ENTRIES.of(task))?;
        ports::initialise(self, process::PORT.of(task), DOS_SIGNAL)?;
        match self.process.launch {
            Launch::Shell => self.attach_shell(&name),
            Launch::Workbench => Ok(()),
        }
    }

    /// Makes the program return at once, as the function Exit of dos.library does.
    pub(super) fn exit(&mut self, return_code: u32) {
        self.set_register(Reg::D0, return_code);
        self.jump(EXIT);
    }

    /// AmigaDOS serves only a process, and talks through the port at which Workbench's message arrives.
    pub(super) fn check_may_call_dos(&self) -> Result<(), Fault> {
        self.check_is_task()?;
        let messages = port::MESSAGES.of(process::PORT.of(self.process.address));
        match self.process.startup_message {
            Some(message) if lists::first(&self.memory, messages)? == Some(message) => {
                Err(Fault::Workbench("called dos.library before taking its startup message"))
            }
            _ => self.check_not_replied(),
        }
    }

    /// Waiting, as any DOS call may, breaks the Forbid that keeps Workbench from unloading the program.
    pub(super) fn check_not_replied(&self) -> Result<(), Fault> {
        let process = &self.process;
        match self.is_from_workbench() && process.loaded.is_some() && process.startup_message.is_none() {
            true => Err(Fault::Workbench("waited or called dos.library after its ReplyMsg")),
            false => Ok(()),
        }
    }

    pub(super) fn is_from_workbench(&self) -> bool {
        self.process.launch == Launch::Workbench
    }

    /// Workbench unloads a program as soon as it gets the reply, unless it cannot run.
    pub(super) fn note_reply(&mut self, message: u32) -> Result<(), Fault> {
        if self.process.startup_message.take_if(|startup| *startup == message).is_some() {
            self.check_forbidden()?;
        }
        Ok(())
    }

    fn check_forbidden(&self) -> Result<(), Fault> {
        if (self.memory.get(EXEC_BASE, exec_base::FORBID_COUNT)? as i8) < 0 {
            return Err(Fault::Workbench("must be in Forbid from its ReplyMsg to its end"));
        }
        Ok(())
    }

    fn check_exit(&self) -> Result<(), Fault> {
        if !self.interrupts.servers.is_empty() {
            return Err(Fault::ServerLeftInstalled);
        }
        match (self.process.launch, self.process.startup_message) {
            (Launch::Shell, _) => Ok(()),
            (Launch::Workbench, Some(_)) => {
                Err(Fault::Workbench("ended without ReplyMsg of its startup message"))
            }
            (Launch::Workbench, None) => self.check_forbidden(),
        }
    }

    fn attach_shell(&mut self, name: &str) -> Result<(), Fault> {
        let (input, output) = self.open_standard_streams()?;
        let shell = self.allocate_for_system(cli::SIZE)?;
        let length = char::from(text::encode(name).len() as u8);
        let fields = [
            (cli::COMMAND_NAME, self.allocate_string(&format!("{length}{name}"))? >> 2),
            (cli::FAIL_LEVEL, 10),
            (cli::STANDARD_INPUT, input),
            (cli::CURRENT_INPUT, input),
            (cli::STANDARD_OUTPUT, output),
            (cli::CURRENT_OUTPUT, output),
            (cli::DEFAULT_STACK, self.process.stack_size / 4),
        ];
        self.memory.set_all(shell, &fields)?;
        let fields = [
            (process::CLI, shell >> 2),
            (process::TASK_NUMBER, 1),
            (process::CURRENT_DIR, self.lock_start_folder()?),
            (process::INPUT, input),
            (process::OUTPUT, output),
        ];
        self.memory.set_all(self.process.address, &fields)
    }

    fn pass_command_line(&mut self, arguments: &[u8], segment_list: u32) -> Result<(), Fault> {
        let line = self.allocate_string(&(text::decode(arguments) + "\n"))?;
        self.buffer_command_line(arguments)?;
        self.set_register(Reg::A0, line);
        self.set_register(Reg::D0, arguments.len() as u32 + 1);
        self.memory.set(self.process.address, process::ARGUMENTS, line)?;
        let shell = self.memory.get(self.process.address, process::CLI)? << 2;
        self.memory.set(shell, cli::MODULE, segment_list)
    }

    fn send_startup_message(&mut self, segment_list: u32) -> Result<(), Fault> {
        let task = self.process.address;
        let startup = self.allocate_for_system(startup::SIZE)?;
        let workbench = self.allocate_for_system(port::SIZE)?;
        ports::initialise(self, workbench, 0)?;
        let fields = [
            (message::REPLY_PORT, workbench),
            (message::LENGTH, startup::TOOL_LOCK.offset),
            (startup::PROCESS, process::PORT.of(task)),
            (startup::SEGMENT, segment_list),
            (startup::ARGUMENT_COUNT, 1),
            (startup::ARGUMENTS, startup::TOOL_LOCK.of(startup)),
            (startup::TOOL_LOCK, self.lock_start_folder()?),
            (startup::TOOL_NAME, self.memory.get(task, node::NAME)?),
        ];
        self.memory.set_all(startup, &fields)?;
        self.memory.set(workbench, port::TASK, 0)?;
        self.process.startup_message = Some(startup);
        ports::put(self, process::PORT.of(task), startup)
    }
}
