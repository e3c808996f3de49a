//! Follows addresses to the objects that hold them, and keeps the headers that a program needs.

use super::{JUMP_BYTES, Search, Work};
use crate::flow::{Constant, Object, Symbol};
use crate::image::{CHILD_CODE_BYTES, Cell, Keep, Op, Piece, Provenance};
use crate::source::Diagnostic;

impl Search<'_, '_> {
    /// A value that the program can do anything with. `holder` is the cell of data that holds it.
    pub(super) fn value(&mut self, cell: Cell, holder: Option<u32>) {
        let image = self.program.image;
        let subject = || {
            holder.map_or("this value".into(), |at| format!("a cell of `{}`", image.dictionary.name_at(at)))
        };
        match image.provenance(cell.tag) {
            Provenance::Number => {}
            Provenance::Distance { from, to } => self.distances.push([from, to]),
            Provenance::Lost(span) => {
                let error = Diagnostic::error(format!(
                    "{} was made from an address in a way that cannot be relocated",
                    subject()
                ));
                let error = error.with_label(self.via.span, "the program uses it here").at(span);
                self.error(
                    error.with_note(
                        "addresses change when the program is loaded; compute the value at run time",
                    ),
                );
            }
            Provenance::Address { anchor } if !image.dictionary.contains(anchor) => {
                let message = format!("{} points to memory that exists only while compiling", subject());
                // A variable that still holds a block which has been freed is most likely set again.
                let is_in_use = holder.is_none() || image.machine.memory.is_allocated(anchor);
                let diagnostic =
                    if is_in_use { Diagnostic::error(message) } else { Diagnostic::warning(message) };
                let stored =
                    holder.and_then(|at| image.stored_at(at)).filter(|&span| self.sources.is_user_text(span));
                let diagnostic = diagnostic.with_note(
                    "allocate it when the program runs, or take it from the dictionary with ALLOT",
                );
                self.error(diagnostic.at(stored.unwrap_or(self.via.span)));
            }
            Provenance::Address { .. } => {
                let constant = self.program.symbols.resolve(cell);
                self.reach(constant);
                if !self.is_deferred(cell.unsigned()) {
                    self.changing.extend(constant.object());
                }
            }
        }
    }

    pub(super) fn stored_value(&mut self, at: u32) -> Option<Constant> {
        let cell = self.program.image.cell(at).ok().filter(|cell| !cell.tag.is_number())?;
        self.value(cell, Some(at));
        Some(self.program.symbols.resolve(cell)).filter(|constant| constant.symbol.is_some())
    }

    pub(super) fn reach(&mut self, constant: Constant) {
        match constant.symbol {
            Some(Symbol::Code(address)) => {
                if let Some(id) = self.routine(address) {
                    self.program.routines[id.0].is_token = true;
                }
            }
            Some(Symbol::Data(key)) => {
                self.object(key);
                let region = self
                    .program
                    .image
                    .dictionary
                    .region_at(key - 1)
                    .filter(|_| self.program.symbols.string_at(key).is_none());
                let address = key.wrapping_add_signed(constant.offset);
                if let Some(region) =
                    region.filter(|region| region.word.is_some() && self.key_of(region.start + 1) == key)
                    && (region.start..key).contains(&address)
                {
                    self.keep_head(address, address < self.program.symbols.token(region));
                }
            }
            None => {}
        }
    }

    /// The key of the object that stands for the region of `anchor`.
    fn key_of(&self, anchor: u32) -> u32 {
        let symbols = &self.program.symbols;
        match self.program.image.dictionary.region_of(anchor) {
            _ if symbols.string_at(anchor).is_some() => anchor,
            Some(region) if symbols.holds_code(region) => symbols.token(region),
            Some(region) => symbols.body(region),
            None => anchor,
        }
    }

    pub(super) fn object(&mut self, key: u32) -> &mut Object {
        if !self.program.objects.contains_key(&key) {
            let (symbols, dictionary) = (&self.program.symbols, &self.program.image.dictionary);
            let string = symbols.string_at(key);
            // An empty body ends where the next word starts.
            let before = dictionary
                .region_at(key - 1)
                .filter(|region| symbols.body(region) == key && region.word.is_some());
            let region = before.or(dictionary.region_at(key)).filter(|_| string.is_none());
            let is_code = region.is_some_and(|region| symbols.holds_code(region));
            let end = match (string, region) {
                (Some(range), _) => range.end,
                _ if is_code => dictionary.end_of_copied(key).unwrap_or(key),
                (None, region) => region.map_or(key, |region| symbols.end(region)),
            };
            let object = Object {
                start: key,
                end,
                pointers: Vec::new(),
                token: None,
                has_header: false,
                island: None,
                alignment_mask: region.map_or(0, |region| region.alignment_mask),
                in_chip_memory: region.is_some_and(|region| region.in_chip_memory),
                is_near_code: false,
            };
            self.program.objects.insert(key, object);
            self.waiting.push((Work::Object(key), self.via));
            // The size cell says how much to copy.
            if self.program.image.dictionary.end_of_copied(key).is_some() {
                self.keep_head(key, true);
            }
        }
        self.program.objects.get_mut(&key).expect("it was just added")
    }

    /// Keeps the token of the word around `address` next to its body, and perhaps its header too.
    pub(super) fn keep_head(&mut self, address: u32, with_header: bool) {
        let dictionary = &self.program.image.dictionary;
        let Some(word) = dictionary
            .word_at(address.wrapping_sub(1))
            .filter(|word| word.xt + CHILD_CODE_BYTES == address)
            .or(dictionary.word_at(address))
        else {
            return;
        };
        let key = self.key_of(word.xt);
        let object = self.object(key);
        if with_header {
            object.start = word.name_field - 4;
            if !std::mem::replace(&mut object.has_header, true) && dictionary.kept.is_some() {
                self.waiting.push((Work::Object(key), self.via));
            }
        } else {
            self.keep_token(word.xt);
        }
    }

    fn keep_token(&mut self, xt: u32) {
        let is_copied = self.program.image.dictionary.end_of_copied(xt).is_some();
        let object = self.object(self.key_of(xt));
        if is_copied {
            return;
        }
        (object.start, object.end) = (object.start.min(xt), object.end.max(xt + JUMP_BYTES));
        if object.token.replace(xt).is_none() && !self.program.is_plain_child(xt) {
            self.reach(Constant { symbol: Some(Symbol::Code(xt)), offset: 0 });
        }
    }

    pub(super) fn scan_object(&mut self, key: u32) {
        let object = &self.program.objects[&key];
        let end = if object.token == Some(key) { key } else { object.end };
        let has_link = object.has_header && self.program.image.dictionary.kept.is_some();
        let mut pointers = if has_link { self.header_pointers(object.start) } else { Vec::new() };
        let in_body = (key..end).step_by(2).filter_map(|at| Some((at, self.stored_value(at)?)));
        pointers.extend(in_body.filter(|(at, _)| at + 4 <= end));
        self.object(key).pointers = pointers;
    }

    /// In a kept dictionary a link leads to the name before, and the jump of a word made by CREATE is
    /// followed by the address of its DOES> part, which tells what kind of word it is.
    fn header_pointers(&mut self, link: u32) -> Vec<(u32, Constant)> {
        let image = self.program.image;
        let mut pointers = Vec::from_iter(self.stored_value(link).map(|older| (link, older)));
        let piece = image.dictionary.word_at(link).and_then(|word| image.piece_at(word.xt));
        if let Some(&Piece { op: Op::Child { does: Some(does) }, at, .. }) = piece {
            let does = self.program.symbols.resolve(Cell::address(does));
            self.reach(does);
            pointers.push((at + JUMP_BYTES, does));
        }
        pointers
    }

    /// Ties together the objects at both ends of each known distance, once either is in the program.
    pub(super) fn weld(&mut self) {
        for [from, to] in std::mem::take(&mut self.distances) {
            let keys = [self.key_of(from), self.key_of(to)];
            let is_token =
                |key| self.program.routine_at(key).is_some_and(|id| self.program.routine(id).is_token);
            if !keys.into_iter().any(|key| self.program.objects.contains_key(&key) || is_token(key)) {
                self.distances.push([from, to]);
                continue;
            }
            if keys[0] == keys[1] || keys.into_iter().any(|key| self.is_end_of_code(key)) {
                continue;
            }
            let holds_code = |key| {
                self.program
                    .image
                    .dictionary
                    .region_at(key)
                    .is_some_and(|region| self.program.symbols.holds_code(region))
            };
            let tokens = keys
                .map(|key| (self.program.symbols.string_at(key).is_none() && holds_code(key)).then_some(key));
            tokens.into_iter().flatten().for_each(|xt| self.keep_token(xt));
            let islands = keys.map(|key| *self.object(key).island.get_or_insert(key));
            self.changing.extend(keys);
            let (kept, merged) = (islands[0].min(islands[1]), islands[0].max(islands[1]));
            if kept != merged {
                let members = self
                    .program
                    .objects
                    .range_mut(merged..)
                    .filter(|(_, object)| object.island == Some(merged));
                members.for_each(|(_, object)| object.island = Some(kept));
            }
        }
    }

    /// Where nothing follows a word, a distance to its end is a size, and leads nowhere.
    fn is_end_of_code(&self, key: u32) -> bool {
        let region = self.program.image.dictionary.region_at(key);
        region.is_some_and(|region| region.word.is_none() && self.program.symbols.end(region) == region.start)
    }

    /// Keeps what a program needs if it goes from bodies to tokens, or from tokens to names or bodies.
    pub(super) fn keep_heads(&mut self) {
        let image = self.program.image;
        if self.keeps.contains(&Keep::Tokens) {
            let words = self.program.objects.keys().filter_map(|&key| {
                image.dictionary.word_at(key - 1).filter(|word| word.xt + CHILD_CODE_BYTES == key)
            });
            for xt in words.filter(|word| !word.is_builtin).map(|word| word.xt).collect::<Vec<_>>() {
                self.keep_head(xt, false);
            }
        }
        let tokens: Vec<_> = self
            .program
            .routines
            .iter()
            .filter(|routine| routine.is_token)
            .map(|routine| routine.entry)
            .collect();
        for xt in tokens {
            if self.keeps.contains(&Keep::Bodies) {
                self.changing.insert(xt + CHILD_CODE_BYTES);
            }
            if self.keeps.contains(&Keep::Names)
                && image.dictionary.word_at(xt).is_some_and(|word| word.xt == xt)
            {
                self.keep_head(xt, true);
            }
        }
        let named =
            self.program.objects.values().filter(|object| object.has_header && object.token.is_none());
        let words = named.filter_map(|object| image.dictionary.word_at(object.start));
        let is_token = |xt| self.program.routine_at(xt).is_some_and(|id| self.program.routine(id).is_token);
        let needed: Vec<_> = words
            .map(|word| word.xt)
            .filter(|&xt| self.keeps.contains(&Keep::Code) || is_token(xt))
            .collect();
        needed.into_iter().for_each(|xt| self.keep_token(xt));
    }
}
