//! Builds the starting dictionary: the kernel's variables, primitives and words, then std-words/core/.

use super::variables::{VARIABLES, VECTORS};
use super::{Dialect, Host, Outcome, Variable, kernel};
use crate::image::{Branch, CHILD_CODE_BYTES, Cell, Op, Primitive, RegionKind, Visibility, map};
use crate::isa::Size;
use crate::source::builtin;

/// The words that COMPILE lays to make control structures; FORWARD and BACK then aim them.
#[rustfmt::skip]
pub const BRANCHES: [(Branch, &str, &str, &str); 6] = [
    (Branch::Always, "BRANCH", "--", "Branch; aimed with FORWARD or BACK."),
    (Branch::IfZero, "0BRANCH", "x --", "Branch if x is zero."),
    (Branch::IfNonZero, "NOT0BRANCH", "x --", "Branch unless x is zero."),
    (Branch::Do, "(?DO)", "limit start --", "Enter a loop, or branch if it is empty; laid by DO."),
    (Branch::Loop, "(LOOP)", "--", "Step a loop by 1; laid by LOOP."),
    (Branch::PlusLoop, "(+LOOP)", "n --", "Step a loop by n; laid by +LOOP."),
];

/// Words without code, and their meanings. The compiler knows EXIT by its token.
pub const EMPTY_WORDS: [(&str, &str); 2] = [("EXIT", "Leave the word."), ("NOOP", "Do nothing.")];

fn visibility_for(meaning: &str) -> Visibility {
    if meaning.is_empty() { Visibility::Private } else { Visibility::Public }
}

impl Host {
    pub(super) fn boot(&mut self) -> Outcome {
        self.on_demand.is_booting = true;
        self.define_variables()?;
        self.define_primitives()?;
        for (index, word) in kernel::WORDS.iter().enumerate() {
            self.start_word(word.name, visibility_for(word.meaning))?;
            self.lay(Op::Host(index as u16))?;
            self.finish_word()?;
            if word.is_immediate {
                self.mark_name(crate::image::header::IMMEDIATE, 0)?;
            }
        }
        self.image.dictionary.attach_does = self.system_word("(DOES>)")?;
        self.define_vectors()?;

        let mut core: Vec<_> = builtin::files_in("core").collect();
        core.sort_by_key(|file| file.path);
        core.into_iter().try_for_each(|file| self.include_builtin(file, None))?;
        self.remember_vectors()?;
        self.image.dictionary.open_region(self.here().next_multiple_of(2) + 2, RegionKind::Data);
        self.image.dictionary.open_region(map::USER, RegionKind::Data);
        self.on_demand.is_booting = false;
        self.on_demand.build_index();
        self.visibility = Visibility::Public;
        self.set_cell(Variable::Dp, Cell::address(map::USER))?;
        if self.settings.dialect == Dialect::Forth2012 {
            self.call_system_word("USE-STANDARD-OUTPUT")?;
        }
        Ok(())
    }

    fn start_word(&mut self, name: &str, visibility: Visibility) -> Outcome {
        self.visibility = visibility;
        self.lay_header(name.as_bytes())
    }

    /// Laying a header needs the variables, so they start out in a spare line buffer, and each moves
    /// into its own body as it is defined.
    fn define_variables(&mut self) -> Outcome {
        let mut spare = map::LINE_BUFFERS.start;
        for &(variable, _, _, cells, _) in VARIABLES {
            self.variables.addresses[variable as usize] = spare;
            spare += 4 * cells;
        }
        self.set_cell(Variable::Dp, Cell::address(map::SYSTEM.start))?;
        self.set_cell(Variable::Current, Cell::address(self.forth_vocabulary()))?;
        let first_vocabulary = self.forth_vocabulary();
        for &(variable, name, visibility, cells, _) in VARIABLES {
            self.start_word(name, visibility)?;
            self.make_child(None)?;
            let body = self.advance(4 * cells as i32)?;
            self.image.copy(self.address_of(variable), body, 4 * cells, self.span)?;
            self.variables.addresses[variable as usize] = body;
        }
        let forth = self.forth_vocabulary();
        self.image.dictionary.move_vocabulary(first_vocabulary, forth);
        self.image.dictionary.stack_base_variable = self.address_of(Variable::StackBase);
        self.image.dictionary.interpreter_variables =
            [Variable::State, Variable::HasDictionary].map(|variable| self.address_of(variable));
        let values = [
            (Variable::Context, Cell::address(forth)),
            (Variable::Current, Cell::address(forth)),
            (Variable::Tib, Cell::address(map::LINE_BUFFERS.start)),
            (Variable::StackBase, Cell::address(self.stack_pointer())),
            (Variable::ReturnBase, Cell::address(self.registers.rp)),
            (Variable::Base, Cell::number(10)),
            (Variable::FoldCase, Cell::flag(true)),
            (Variable::HasDictionary, Cell::flag(true)),
            (Variable::NameDelimiter, Cell::number(b' '.into())),
            (Variable::MaxInline, Cell::number(8)),
        ];
        self.set_cells(values)
    }

    fn define_primitives(&mut self) -> Outcome {
        for (primitive, name, _, meaning) in Primitive::all() {
            self.start_word(name, visibility_for(meaning))?;
            self.image.dictionary.primitives.insert(primitive, self.here());
            self.make_inline(Op::Primitive(primitive))?;
        }
        for (branch, name, ..) in BRANCHES {
            self.start_word(name, Visibility::Public)?;
            self.make_inline(Op::Branch(branch, None))?;
        }
        for (name, _) in EMPTY_WORDS {
            self.start_word(name, Visibility::Public)?;
            self.finish_word()?;
        }
        self.variables.exit_xt = self.system_word("EXIT")?;
        Ok(())
    }

    fn define_vectors(&mut self) -> Outcome {
        self.start_word("(DEFERRED)", Visibility::Private)?;
        let deferred = self.here();
        self.lay_primitive(Primitive::Fetch { size: Size::Long, volatile: false })?;
        self.lay_primitive(Primitive::Execute)?;
        self.finish_word()?;
        for (vector, name, visibility, first_value, ..) in VECTORS {
            let xt = self.system_word(first_value)?;
            self.start_word(name, visibility)?;
            self.variables.vectors[vector as usize] = self.here() + CHILD_CODE_BYTES;
            self.make_child(Some(deferred))?;
            self.lay_cell(Cell::address(xt))?;
        }
        self.remember_vectors()
    }

    fn remember_vectors(&mut self) -> Outcome {
        for (default, &address) in self.variables.defaults.iter_mut().zip(&self.variables.vectors) {
            *default = self.image.cell(address)?;
        }
        Ok(())
    }
}
