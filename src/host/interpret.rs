//! The text interpreter: finds each word of the input and runs or compiles it.

use super::error::throw;
use super::exception::code;
use super::limits::cost;
use super::lookup::Found;
use super::number::{self, Number};
use super::variables::Vector;
use super::{Host, Outcome, Variable};
use crate::image::{Cell, Op};
use crate::source::Diagnostic;

/// Loading gives up after this many undefined words.
const MAX_UNDEFINED: usize = 20;

impl Host {
    /// Interprets the rest of the input line.
    pub(super) fn interpret(&mut self) -> Outcome {
        let outer = self.span;
        while let Some((written, span)) = self.parse_in_line(b' ')? {
            self.span = span;
            self.count_steps(cost::INTERPRETED_WORD)?;
            self.scratch.settle(&self.image);
            let name = self.folded(written.clone());
            if self.interpret_assertion(&name)? {
                continue;
            }
            match self.find_through_vector(&name)? {
                Some(found) => self.interpret_word(found)?,
                None => self.interpret_other(&name, &written)?,
            }
        }
        if self.get(Variable::File) == 0 {
            self.span = outer;
        }
        Ok(())
    }

    fn interpret_word(&mut self, found: Found) -> Outcome {
        if self.is_compiling() && !found.is_immediate {
            return self.compile(found.xt);
        }
        let (before, span) = (self.registers.sp, self.span);
        if let Some(name) = self.compile_only_name(found.xt) {
            return throw(code::COMPILE_ONLY, format!("`{name}` works only inside a definition"));
        }
        // The program's own words are diverted wherever they are entered; a resident one only from here.
        let is_named_by_program = !found.is_immediate && !self.in_builtin_file();
        let entry = if is_named_by_program { self.live_entry(found.xt)? } else { found.xt };
        self.execute(entry)?;
        self.note_control_entries(before, span)?;
        self.check_stacks()
    }

    fn interpret_other(&mut self, name: &[u8], written: &[u8]) -> Outcome {
        let vector = self.revectored(Vector::Number);
        let base = self.get(Variable::Base);
        let plain = number::parse(name, base);
        if plain.is_none()
            && let Some(found) = self.find_modern(name)?
        {
            return self.interpret_word(found);
        }
        let prefixed = || number::parse_prefixed(written);
        let number = match (vector, plain) {
            (None, Some(number)) => number,
            (None, None) => match prefixed() {
                Some(number) => number,
                None => return self.undefined(name),
            },
            (Some(xt), _) => match prefixed().filter(|_| written[0] != b'\'') {
                Some(number) => number,
                None => return self.convert_through(xt, name),
            },
        };
        self.accept_number(number)
    }

    fn accept_number(&mut self, number: Number) -> Outcome {
        self.set(Variable::Dpl, number.decimals.unwrap_or(u32::MAX))?;
        self.literal(Cell::number(number.value as i32))?;
        match number.decimals {
            Some(_) => self.literal(Cell::number((number.value >> 32) as i32)),
            None => Ok(()),
        }
    }

    fn convert_through(&mut self, xt: u32, name: &[u8]) -> Outcome {
        self.push_at_here(name)?;
        self.execute(xt)?;
        let [low, high] = self.pop_cells()?;
        self.literal(low)?;
        if self.cell_of(Variable::Dpl).bits >= 0 { self.literal(high) } else { Ok(()) }
    }

    /// Compiles a value, or pushes it if the text is being interpreted.
    pub(super) fn literal(&mut self, cell: Cell) -> Outcome {
        if self.is_compiling() { self.lay(Op::Literal(cell)) } else { self.push(cell) }
    }

    /// Inside a definition an undefined word can be passed over, so that one run reports several.
    pub(super) fn undefined(&mut self, name: &[u8]) -> Outcome {
        let last = self.image.piece_covering(self.here().wrapping_sub(2)).map(|piece| (piece.op, piece.span));
        if let Some((Op::Call(xt), span)) = last
            && xt == self.system_word(":")?
        {
            return Err(self.nested_definition(span).into());
        }
        let error = self.undefined_error(name);
        let must_stop = self.open_catches > 0 || self.prompt.is_some();
        if !self.is_compiling() || must_stop || self.diagnostics.len() >= MAX_UNDEFINED {
            return Err(error.into());
        }
        if !self.diagnostics.iter().any(|earlier| earlier.message == error.message) {
            self.diagnostics.push(error);
        }
        // What follows a word such as `FOO"` is most likely text.
        if name.ends_with(b"\"") {
            self.parse_in_line(b'"')?;
        }
        Ok(())
    }

    pub(super) fn check_finished(&self) -> Outcome {
        if self.is_compiling() {
            let error =
                Diagnostic::error("the source ends inside this definition").with_note("is a `;` missing?");
            return Err(error.at(self.definition.span).into());
        }
        self.assertions.check_finished()?;
        self.assembler.check_finished()
    }
}
