//! The loop that steps a program.

use super::calls::{Before, Calls};
use super::stacks::{Breach, Guards};
use super::{Accident, Samples, SourceMap};
use crate::amiga::{Fault, Machine, Outcome};
use crate::isa::Reg;

/// How to run a program.
pub struct Watch<'a> {
    pub map: SourceMap<'a>,
    /// The command line after the program's name.
    pub arguments: &'a [u8],
    pub cycle_limit: u64,
    /// Where to count cycles and calls, if a profile is wanted.
    pub samples: Option<&'a mut Samples>,
}

impl Watch<'_> {
    /// Loads the program and runs it to its end.
    pub fn run(mut self, machine: &mut Machine) -> Result<Outcome, Accident> {
        let started = machine.start(self.map.executable(), self.arguments);
        let loaded = started.map_err(|fault| machine.crash(fault))?;
        self.samples.iter_mut().for_each(|samples| samples.start(&loaded));
        let (mut calls, guards) = (Calls::new(self.map, &loaded), Guards::new(self.map.stacks(), &loaded));
        let limit = self.cycle_limit;
        let mut are_guards_up = false;
        let (fault, culprit) = loop {
            if machine.has_returned() {
                return Ok(machine.finish()?);
            }
            let before = Before { pc: machine.pc(), sp: machine.register(Reg::SP), cycles: machine.cycles() };
            if before.cycles > limit {
                break (Fault::CycleLimit { limit }, None);
            }
            if let Err(fault) = machine.check_stop_request().and_then(|()| machine.step()) {
                break (fault, None);
            }
            if machine.pc() == before.pc && machine.is_stuck() {
                break (Fault::EndlessLoop, None);
            }
            if guards.has_stepped_over(before.pc, before.sp, machine) {
                break (Fault::StackOverflow, Some(before.pc));
            }
            let transfer = calls.follow(before, machine);
            // Until its first call, the start-up code may be clearing the blocks.
            if transfer.has_called && !std::mem::replace(&mut are_guards_up, true) {
                guards.raise(machine);
            }
            if let Some(samples) = &mut self.samples {
                samples.add(before.pc, machine.cycles() - before.cycles, transfer, &calls.open);
            }
        };
        let breach = culprit.map(|_| Breach::ReturnOverflow).or(guards.breach(&fault));
        let crash = machine.crash(fault);
        let pc = culprit.unwrap_or(crash.pc);
        // The fault of a library function or of a wild call is already placed at the call.
        calls.open.pop_if(|call| call.site == pc && loaded.place(call.target).is_none());
        let sites = std::iter::once(pc).chain(calls.open.iter().rev().map(|call| call.site));
        Err(Accident { crash, breach, places: sites.filter_map(|site| loaded.place(site)).collect() })
    }
}
