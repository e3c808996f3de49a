//! The declarations of what a program shares with C: `C-FUNCTION`, `C-VARIABLE` and `C-EXPORT`.

use super::error::fail;
use super::{Host, Outcome};
use crate::image::{Cell, Foreign, LibraryCall, Op, RegionKind, Role};
use crate::source::{Diagnostic, to_unicode};

impl Host {
    /// `( "name" "symbol" "effect" -- )`, or without the effect for a variable.
    pub(super) fn import_from_c(&mut self, role: Role) -> Outcome {
        let name = self.parse_name()?;
        let (address, Foreign { inputs, outputs, .. }) = self.declare(role)?;
        let call = LibraryCall::new(0, &Foreign::ARGUMENTS[..inputs.into()], outputs, false)
            .expect("the effect has been checked");
        let guard = self.system_word("(NEEDS-C)")?;
        self.lay_header(&name)?;
        self.compile_call(guard)?;
        self.lay(Op::Literal(Cell::address(address)))?;
        self.lay(Op::Library(call))?;
        self.finish_word()
    }

    /// `( xt console "symbol" "effect" -- )`
    pub(super) fn export_to_c(&mut self) -> Outcome {
        let [xt, console] = self.pop_cells()?.map(Cell::unsigned);
        let (address, export) = self.declare(Role::Export { xt, console })?;
        let mut earlier = self.image.dictionary.exports().filter(|&(other, ..)| other != address);
        match earlier.find(|(_, other, _)| other.symbol == export.symbol) {
            None => Ok(()),
            Some((_, other, _)) => {
                let error = Diagnostic::error(format!("`{}` is exported twice", export.symbol));
                Err(error.at(export.span).with_label(other.span, "first here").into())
            }
        }
    }

    fn declare(&mut self, role: Role) -> Outcome<(u32, Foreign)> {
        let (symbol, span) = (to_unicode(&self.parse_text(b' ')?), self.last_parsed_span());
        if symbol.is_empty() || !symbol.chars().all(|c| c.is_ascii_alphanumeric() || "_.$".contains(c)) {
            return fail("the Forth name must be followed by the symbol, spelt as in C");
        }
        let (inputs, outputs) = if role == Role::Variable { (0, 1) } else { self.parse_effect()? };
        self.align()?;
        self.lay_bytes(&[0, 0])?;
        let address = self.here();
        self.image.dictionary.open_region(address, RegionKind::Data);
        self.lay_bytes(&[0, 0])?;
        let foreign = Foreign { symbol, role, inputs, outputs, span };
        self.image.dictionary.foreign.insert(address, foreign.clone());
        Ok((address, foreign))
    }

    /// Counts the names on each side of a stack comment.
    fn parse_effect(&mut self) -> Outcome<(u8, u8)> {
        let is_comment = *self.parse_text(b' ')? == *b"(";
        let comment = to_unicode(&self.parse_text(b')')?);
        let names: Vec<_> = comment.split_whitespace().collect();
        let Some(inputs) = names.iter().position(|&name| name == "--").filter(|_| is_comment) else {
            return fail(
                "the symbol must be followed by a stack comment with a name for each cell, such as `( a b -- n )`",
            );
        };
        let (outputs, most) = (names.len() - inputs - 1, Foreign::ARGUMENTS.len());
        if inputs > most || outputs > 2 {
            return fail(format!("a C function can take at most {most} cells and give at most 2"));
        }
        Ok((inputs as u8, outputs as u8))
    }
}
