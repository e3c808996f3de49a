//! The ways in which running Forth can stop early, and how they are reported.

use super::Host;
use super::exception::code;
use super::limits::cost;
use crate::amiga::Fault;
use crate::image::map;
use crate::source::Diagnostic;

pub const UNDEFINED: &str = "undefined word";
/// How many callers an error names.
const BACKTRACE_SHOWN: usize = 6;

#[derive(Debug)]
pub enum Stop {
    Error(Box<Diagnostic>),
    /// The source ran BYE: loading is over, and nothing is wrong.
    Bye,
    /// SET-RP has dropped a call made from Rust; execution goes on in an outer one.
    Unwound,
}

pub type Outcome<T = ()> = Result<T, Stop>;

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Stop {
        Stop::Error(Box::new(diagnostic))
    }
}

impl From<Fault> for Stop {
    #[cold]
    fn from(fault: Fault) -> Stop {
        let code = match fault {
            Fault::AddressError { .. } => code::ADDRESS_ALIGNMENT,
            Fault::WildRead { .. } | Fault::WildWrite { .. } | Fault::WildJump { .. } => {
                code::INVALID_ADDRESS
            }
            Fault::DivisionByZero => code::DIVISION_BY_ZERO,
            _ => 0,
        };
        Diagnostic::error(format!("{fault}, while loading")).thrown_as(code).into()
    }
}

/// An error at whatever the text interpreter has just read.
#[cold]
pub fn fail<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Diagnostic::error(message).into())
}

/// Like [`fail`], for an error that CATCH can take.
#[cold]
pub fn throw<T>(code: i32, message: impl Into<String>) -> Outcome<T> {
    Err(Diagnostic::error(message).thrown_as(code).into())
}

impl Host {
    /// Adds the error that stopped the loading, unless it may be only the effect of an undefined word.
    pub fn note_error(&mut self, error: Diagnostic) {
        let is_new = !self.diagnostics.contains(&error);
        if is_new && error.message.starts_with(UNDEFINED)
            || !self.diagnostics.iter().any(Diagnostic::is_error)
        {
            self.diagnostics.push(error);
        }
    }

    /// Adds a warning at whatever the text interpreter has just read, unless that has one already.
    pub(super) fn warn(&mut self, warning: Diagnostic) -> Outcome {
        let span = self.last_parsed_span();
        if self.diagnostics.last().is_none_or(|last| last.span != span) {
            self.diagnostics.push(warning.at(span));
        }
        self.count_steps(cost::DIAGNOSTIC)
    }

    /// Gives an error that has no position yet the current one, and the user's words that were running.
    pub(super) fn locate(&self, stop: Stop) -> Stop {
        let Stop::Error(mut error) = stop else {
            return stop;
        };
        if error.span != Default::default() {
            return Stop::Error(error);
        }
        error.span = self.last_parsed_span();
        let returns = (self.registers.rp.max(map::RETURN_STACK.start)..map::RETURN_STACK.end).step_by(2);
        let return_addresses = returns.filter_map(|slot| {
            let cell = self.image.cell(slot).ok()?;
            (cell.tag.anchor() == Some(cell.unsigned())).then_some(cell.unsigned())
        });
        let calls = std::iter::once(self.registers.pc)
            .chain(return_addresses)
            .flat_map(|next| self.pieces_before(next))
            .filter_map(|at| self.image.piece_covering(at))
            .filter(|piece| self.sources.is_user_text(piece.span));
        let mut frames: Vec<_> =
            calls.take(4 * BACKTRACE_SHOWN).map(|piece| (piece.at, piece.span)).collect();
        frames.dedup();
        for &(at, span) in frames.iter().take(BACKTRACE_SHOWN) {
            let name = self.image.dictionary.name_at(at);
            error.notes.push(format!("while running {name} at {}", self.sources.describe(span)));
        }
        Stop::Error(error)
    }
}
