//! How much a source may do while it loads. docs/limits.md lists the limits with their flags.
//!
//! Time is measured in *steps*, so that a build stops at the same place on every machine. A step is one
//! operation of the host interpreter. Whatever takes longer, or keeps some of the host's memory, is charged
//! in proportion; so the one limit bounds both the time and the memory of any endless loop.

use super::error::fail;
use super::{Host, Outcome};
use crate::amiga::Fault;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub steps: u64,
    /// Of machine code.
    pub cycles: u64,
    pub dictionary_bytes: u32,
    /// Of each stack.
    pub stack_bytes: u32,
    pub include_depth: usize,
    /// The control structures that one definition has open at once.
    pub nesting: usize,
    /// Of all the files together.
    pub source_bytes: u64,
}

impl Limits {
    pub const DEFAULT: Limits = Limits {
        steps: 400_000_000,
        cycles: u64::MAX,
        dictionary_bytes: 64 << 20,
        stack_bytes: 512 << 10,
        include_depth: 100,
        nesting: 10_000,
        source_bytes: 128 << 20,
    };
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::DEFAULT
    }
}

/// In steps.
pub mod cost {
    pub const INSTRUCTION: u64 = 10;
    pub const KERNEL_WORD: u64 = 20;
    pub const INTERPRETED_WORD: u64 = 20;
    pub const PIECE: u64 = 30;
    pub const HEADER: u64 = 500;
    pub const LIBRARY_CALL: u64 = 50;
    /// Anything that looks for a file on the host's disk.
    pub const FILE: u64 = 5_000;
    pub const DIAGNOSTIC: u64 = 200;
    /// The search for what an undefined word may have meant.
    pub const HINT: u64 = 500_000;
    /// So many bytes can be moved, filled or skipped in a step.
    pub const BYTES_PER_STEP: u64 = 4;
}

impl Host {
    #[inline]
    pub(super) fn count_steps(&mut self, steps: u64) -> Outcome {
        let Some(left) = self.steps_left.checked_sub(steps) else { return self.out_of_steps() };
        self.steps_left = left;
        Ok(self.image.machine.check_stop_request()?)
    }

    pub(super) fn count_bytes(&mut self, bytes: u64) -> Outcome {
        self.count_steps(bytes / cost::BYTES_PER_STEP)
    }

    #[cold]
    fn out_of_steps(&self) -> Outcome {
        let limit = self.settings.limits.steps;
        fail(format!("still running after {limit} steps while loading; --max-steps raises the limit"))
    }

    pub(super) fn check_cycles(&self) -> Outcome {
        let limit = self.settings.limits.cycles;
        if self.image.machine.cycles() > limit { Err(Fault::CycleLimit { limit }.into()) } else { Ok(()) }
    }
}
