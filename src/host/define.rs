//! Headers, data space and the defining words that the kernel provides.

use super::error::{fail, throw};
use super::exception::code;
use super::limits::cost;
use super::variables::Vector;
use super::{Host, Outcome, Variable};
use crate::image::{CHILD_CODE_BYTES, Cell, Op, RegionKind, Visibility, Word, header, map};
use crate::isa::Size;
use crate::source::{describe_size, to_unicode};

impl Host {
    /// Moves HERE, and returns where it was.
    pub(super) fn advance(&mut self, bytes: i32) -> Outcome<u32> {
        let old = self.here();
        let new = old.wrapping_add_signed(bytes);
        let floor = if old >= map::USER { map::USER } else { map::SYSTEM.start };
        if !self.image.dictionary.contains(old) || (new < floor && bytes < 0) || bytes == i32::MIN {
            return fail("HERE has left the dictionary");
        }
        if new >= self.image.dictionary.area_end(old) {
            let size = describe_size((self.image.dictionary.end - map::USER).into());
            let message =
                format!("the dictionary is full: it holds {size}; --max-dictionary raises the limit");
            return throw(code::DICTIONARY_OVERFLOW, message);
        }
        self.set_cell(Variable::Dp, Cell::address(new))?;
        Ok(old)
    }

    pub(super) fn allot(&mut self, bytes: i32) -> Outcome {
        let start = self.advance(bytes)?;
        self.clear_scratch(start..self.here())
    }

    pub(super) fn lay_bytes(&mut self, bytes: &[u8]) -> Outcome {
        let start = self.advance(bytes.len() as i32)?;
        Ok(self.image.write_bytes(start, bytes)?)
    }

    pub(super) fn lay_cell(&mut self, cell: Cell) -> Outcome {
        let start = self.advance(4)?;
        Ok(self.image.store(start, Size::Long, cell, self.span)?)
    }

    pub(super) fn align(&mut self) -> Outcome {
        if self.here().is_multiple_of(2) { Ok(()) } else { self.lay_bytes(&[0]) }
    }

    /// Lays the header of a word that is hidden until `reveal`.
    pub(super) fn lay_header(&mut self, name: &[u8]) -> Outcome {
        if name.is_empty() {
            return throw(code::NO_NAME, "a word needs a name");
        }
        self.count_steps(cost::HEADER)?;
        self.align()?;
        let (start, vocabulary) = (self.here(), self.get(Variable::Current));
        let older = self.image.cell(vocabulary)?;
        let shown = &name[..name.len().min(header::MAX_NAME)];
        self.lay_cell(older)?;
        self.lay_bytes(&[header::NAME_MARK | header::SMUDGED | shown.len() as u8])?;
        self.lay_bytes(shown)?;
        self.align()?;
        self.lay_cell(Cell::number(header::CALLED as i32))?;

        let name_field = Cell::address(start + 4);
        let word = Word {
            name: name.into(),
            name_field: name_field.unsigned(),
            xt: self.here(),
            vocabulary,
            visibility: self.visibility,
            is_builtin: self.in_builtin_file() || start < map::USER,
            span: self.last_parsed_span(),
        };
        self.last = Some(self.image.dictionary.add(word, start));
        self.note_site(self.here());
        self.set_cell(Variable::Last, name_field)?;
        // Words loaded on demand stay off the program's chain, which must run from new to old.
        let is_in_order =
            start >= map::USER || older.unsigned() < map::USER && vocabulary != self.forth_vocabulary();
        if self.visibility == Visibility::Public && (is_in_order || self.on_demand.is_booting) {
            self.image.store(vocabulary, Size::Long, name_field, self.span)?;
        }
        Ok(())
    }

    /// `(CREATE)`
    pub(super) fn parse_header(&mut self) -> Outcome {
        let name = self.parse_text(self.get(Variable::NameDelimiter) as u8)?;
        self.lay_header(&self.folded(name))
    }

    pub(super) fn header_through_vector(&mut self) -> Outcome {
        match self.revectored(Vector::Header) {
            Some(xt) => self.execute(xt),
            None => self.parse_header(),
        }
    }

    pub(super) fn last_word(&self) -> Outcome<&Word> {
        self.last
            .map_or_else(|| fail("no word has been defined yet"), |id| Ok(self.image.dictionary.word(id)))
    }

    /// Sets and clears bits in the count byte of the newest word.
    pub(super) fn mark_name(&mut self, set: u8, clear: u8) -> Outcome {
        let name_field = self.last_word()?.name_field;
        let flags = self.image.bytes(name_field, 1)?[0];
        Ok(self.image.write_bytes(name_field, &[flags & !clear | set])?)
    }

    pub(super) fn reveal(&mut self) -> Outcome {
        self.mark_name(0, header::SMUDGED)
    }

    /// Sets and clears bits in the size cell of the newest word.
    pub(super) fn mark_size(&mut self, set: u32, clear: u32) -> Outcome {
        let field = self.last_word()?.xt - 4;
        let bits = self.image.cell(field)?.unsigned() & !clear | set;
        Ok(self.image.set_slot(field, Cell::number(bits as i32))?)
    }

    /// Makes the word whose header has just been laid one that pushes its body.
    pub(super) fn make_child(&mut self, does: Option<u32>) -> Outcome {
        let xt = self.here();
        self.lay(Op::Child { does })?;
        if let Some(region) = self.image.dictionary.region_at_mut(xt) {
            region.kind = RegionKind::Data;
        }
        self.mark_size(header::CREATED | (CHILD_CODE_BYTES - 2), 0)?;
        self.reveal()
    }

    /// Gives the word whose header has just been laid a body of one operation, copied where it is used.
    pub(super) fn make_inline(&mut self, op: Op) -> Outcome {
        self.lay(op)?;
        self.mark_size(header::INLINE, header::CALLED)?;
        self.finish_word()
    }

    /// Ends the code of the newest word.
    pub(super) fn finish_word(&mut self) -> Outcome {
        let (xt, end) = (self.last_word()?.xt, self.here());
        self.lay(Op::Exit)?;
        if self.image.dictionary.word_at(end).is_some_and(|word| word.xt == xt) {
            self.mark_size(end.saturating_sub(xt).min(0xFFFF), 0xFFFF)?;
        }
        self.image.dictionary.open_region(self.here(), RegionKind::Data);
        self.reveal()
    }

    /// The run-time part of DOES>.
    pub(super) fn attach_does(&mut self, does: u32) -> Outcome {
        let word = self.last_word()?;
        match self.image.piece_at(word.xt).copied() {
            Some(piece) if matches!(piece.op, Op::Child { .. }) => {
                self.image.lay(Op::Child { does: Some(does) }, piece.at, piece.span)?;
                Ok(())
            }
            _ => fail(format!(
                "DOES> needs a word made by CREATE, and `{}` is not one",
                to_unicode(&word.name)
            )),
        }
    }

    /// Removes everything from `address` on.
    pub(super) fn forget(&mut self, address: u32) -> Outcome {
        let here = self.here();
        if !(map::USER..=here).contains(&address) {
            return fail("a resident word cannot be forgotten");
        }
        for id in self.image.dictionary.forget_from(address) {
            let word = self.image.dictionary.word(id);
            if word.visibility == Visibility::Public {
                let (vocabulary, older) = (word.vocabulary, self.image.cell(word.name_field - 4)?);
                self.image.set_slot(vocabulary, older)?;
            }
        }
        if let Some(coverage) = &mut self.coverage {
            coverage.forget(address);
        }
        self.loaded.retain(|&(_, end)| end <= address);
        self.image.fill(address, here - address, 0)?;
        self.count_bytes((here - address).into())?;
        self.set_cell(Variable::Dp, Cell::address(address))?;
        self.last = self.image.dictionary.newest_before(address);
        let name_field = self.last_word()?.name_field;
        self.set_cell(Variable::Last, Cell::address(name_field))
    }
}
