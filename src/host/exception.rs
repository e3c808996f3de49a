//! CATCH and THROW while the source loads.
//!
//! A THROW is an error with a code. It unwinds Rust's calls like any other, which closes the files that
//! were being included. The host's own errors can be caught if the standard has a code for them.

use super::limits::cost;
use super::variables::Vector;
use super::{Host, Outcome, Stop, Variable};
use crate::image::Cell;
use crate::source::{Diagnostic, to_unicode};

/// The standard's codes for the errors that the host finds.
pub mod code {
    pub const STACK_OVERFLOW: i32 = -3;
    pub const STACK_UNDERFLOW: i32 = -4;
    pub const RETURN_STACK_OVERFLOW: i32 = -5;
    pub const RETURN_STACK_UNDERFLOW: i32 = -6;
    pub const DICTIONARY_OVERFLOW: i32 = -8;
    pub const INVALID_ADDRESS: i32 = -9;
    pub const DIVISION_BY_ZERO: i32 = -10;
    pub const UNDEFINED_WORD: i32 = -13;
    pub const COMPILE_ONLY: i32 = -14;
    pub const NO_NAME: i32 = -16;
    pub const CONTROL_MISMATCH: i32 = -22;
    pub const ADDRESS_ALIGNMENT: i32 = -23;
    pub const COMPILER_NESTING: i32 = -29;
    pub const FILE_ERROR: i32 = -37;
    pub const NO_SUCH_FILE: i32 = -38;
}

impl Host {
    /// `( xt -- n )`
    pub(super) fn catch(&mut self) -> Outcome {
        let xt = self.pop_unsigned()?;
        let (registers, span, was_compiling) = (self.registers.clone(), self.span, self.is_compiling());
        let (input, line) = (self.save_input(), self.line_start());
        self.open_catches += 1;
        let outcome = self.check_token(xt).and_then(|()| self.execute(xt));
        self.open_catches -= 1;
        let code = match &outcome {
            Err(Stop::Error(error)) if error.throw_code != 0 => error.throw_code,
            _ => return outcome.and_then(|()| self.push_number(0)),
        };
        (self.registers, self.span) = (registers, span);
        self.count_steps(cost::DIAGNOSTIC)?;
        self.image.machine.recover();
        if self.line_start() != line {
            self.reread_line(line)?;
        }
        self.restore_input(input)?;
        if self.is_compiling() && !was_compiling {
            self.set(Variable::State, 0)?;
            self.run_hook(Vector::AfterCode)?;
        }
        self.push(Cell::number(code))
    }

    /// `( n addr length -- )` The text is the message for when nothing catches it.
    pub(super) fn throw(&mut self) -> Outcome {
        let text = self.pop_text()?;
        let code = self.pop()?.bits;
        let message = if text.is_empty() { format!("uncaught exception {code}") } else { to_unicode(&text) };
        Err(Diagnostic::error(message).thrown_as(code).into())
    }
}
