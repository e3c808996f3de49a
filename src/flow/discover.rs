//! Finds every routine and object that the program can reach, and reports what cannot be linked.
//!
//! DEFERs are first assumed never to change. If the search then meets code that can store to one that
//! it has already resolved, it starts again knowing better.

use rustc_hash::FxHashSet;

use super::{
    Constant, Item, ItemKind, Object, Program, Routine, RoutineId, Stage, Symbol, lift, return_stack,
};
use crate::host::Startup;
use crate::image::{
    CHILD_CODE_BYTES, Cell, Image, Keep, Op, Piece, Primitive, Provenance, Role, classic, map,
};
use crate::isa::{Operand, Size};
use crate::plan::{Pass, Plan};
use crate::source::{Diagnostic, Severity, Sources, Span};

/// The jump that stands where an object holds its word's token.
const JUMP_BYTES: u32 = 6;
const FETCH: Op = Op::Primitive(Primitive::Fetch { size: Size::Long, volatile: false });

pub fn discover<'a>(
    image: &'a Image,
    sources: &Sources,
    startup: Startup,
    other_roots: &[u32],
    plan: &Plan,
    diagnostics: &mut Vec<Diagnostic>,
) -> Program<'a> {
    let mut changing = FxHashSet::default();
    loop {
        let mut search = Search {
            program: Program::new(image, startup, Stage::Executable),
            sources,
            resolves_defers: plan.runs(Pass::Defers),
            changing: &mut changing,
            resolved: Vec::new(),
            waiting: Vec::new(),
            distances: Vec::new(),
            keeps: Vec::new(),
            via: Via::default(),
            diagnostics: Vec::new(),
        };
        other_roots.iter().for_each(|&xt| _ = search.routine(xt));
        search.run();
        if search.resolved.iter().all(|body| !search.changing.contains(body)) {
            diagnostics.append(&mut search.diagnostics);
            return search.program;
        }
    }
}

/// The last place in the user's own text on the way to what is being looked at.
#[derive(Clone, Copy, Default)]
struct Via {
    span: Span,
    /// The built-in word that the user's text named there.
    named: Option<u32>,
    /// Whether the way here passes a branch, or goes through data.
    is_optional: bool,
}

enum Work {
    Routine(RoutineId),
    Object(u32),
}

struct Search<'a, 'b> {
    program: Program<'a>,
    sources: &'b Sources,
    resolves_defers: bool,
    /// The objects that something may store to.
    changing: &'b mut FxHashSet<u32>,
    /// The bodies of the DEFERs that were taken to be constant.
    resolved: Vec<u32>,
    waiting: Vec<(Work, Via)>,
    /// Pairs of anchors whose distance the program knows.
    distances: Vec<[u32; 2]>,
    keeps: Vec<Keep>,
    via: Via,
    diagnostics: Vec<Diagnostic>,
}

impl Search<'_, '_> {
    fn run(&mut self) {
        let startup = self.program.startup;
        self.routine(startup.entry);
        for cell in [startup.data_stack_top, startup.return_stack_top, startup.saved_stack] {
            self.value(cell, None);
        }
        for foreign in self.program.image.dictionary.foreign.values() {
            if let Role::Export { xt, console } = foreign.role {
                (self.via.span, self.program.has_machine_code) = (foreign.span, true);
                [xt, console].into_iter().for_each(|xt| self.value(Cell::address(xt), None));
            }
        }
        while !self.waiting.is_empty() {
            while let Some((work, via)) = self.waiting.pop() {
                self.via = via;
                match work {
                    Work::Routine(id) => self.scan_routine(id),
                    Work::Object(key) => self.scan_object(key),
                }
            }
            self.weld();
            self.keep_heads();
        }
    }

    fn error(&mut self, diagnostic: Diagnostic) {
        if !self.diagnostics.contains(&diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn routine(&mut self, entry: u32) -> Option<RoutineId> {
        if let Some(id) = self.program.routine_at(entry) {
            return Some(id);
        }
        let image = self.program.image;
        let segment = self.program.symbols.segment_at(entry).filter(|segment| segment.has_raw_bytes);
        if let Some(start) =
            segment.as_ref().map(|segment| segment.range.start).filter(|&start| start != entry)
        {
            let id = self.routine(start)?;
            self.program.by_entry.insert(entry, id);
            return Some(id);
        }
        let stand_in = image.dictionary.twin_of(entry).or_else(|| self.unchanged_defer(entry));
        let items = match (&segment, stand_in) {
            (Some(segment), _) => lift::whole(image, segment.range.clone(), Stage::Executable, |xt| {
                return_stack::reads_inline_data(image, xt)
            }),
            (None, Some(target)) => {
                vec![Item { at: entry, next: entry + CHILD_CODE_BYTES, kind: ItemKind::Jump(target) }]
            }
            (None, None) => match lift::follow(image, entry, Stage::Executable) {
                Ok(items) => items,
                Err(last) => {
                    let span = image.piece_at(last).map_or(self.via.span, |piece| piece.span);
                    let name = image.dictionary.name_at(entry);
                    self.error(
                        Diagnostic::error(format!("`{name}` runs into bytes that are not code")).at(span),
                    );
                    return None;
                }
            },
        };
        let id = RoutineId(self.program.routines.len());
        self.program.routines.push(Routine::new(image, entry, items, segment.is_some()));
        self.program.by_entry.insert(entry, id);
        self.waiting.push((Work::Routine(id), self.via));
        Some(id)
    }

    fn is_deferred(&self, xt: u32) -> bool {
        let image = self.program.image;
        let Some(Op::Child { does: Some(does) }) = image.piece_at(xt).map(|piece| piece.op) else {
            return false;
        };
        let pieces = std::iter::successors(image.piece_at(does), |piece| image.piece_at(piece.end()));
        pieces.take(3).map(|piece| piece.op).eq([FETCH, Op::Primitive(Primitive::Execute), Op::Exit])
    }

    fn unchanged_defer(&mut self, xt: u32) -> Option<u32> {
        let (image, body) = (self.program.image, xt + CHILD_CODE_BYTES);
        if !self.resolves_defers || !self.is_deferred(xt) || self.changing.contains(&body) {
            return None;
        }
        let target = image.cell(body).ok().filter(|cell| cell.tag.anchor().is_some())?.unsigned();
        image.piece_at(target)?;
        self.resolved.push(body);
        Some(target)
    }

    fn scan_routine(&mut self, id: RoutineId) {
        let (image, outer) = (self.program.image, self.via);
        let mut items = std::mem::take(&mut self.program.routines[id.0].items);
        let is_host = |item: &Item| matches!(item.op(), Some(Op::Host(_)));
        if let [host, exit] = &mut items[..]
            && is_host(host)
            && let Some(unavailable) = self.program.startup.unavailable
        {
            self.compile_time_only(host.at);
            let name = image.dictionary.word_at(host.at).map_or(0, |word| word.name_field);
            host.kind = ItemKind::Op(Op::Literal(Cell::address(name)));
            exit.kind = ItemKind::Jump(unavailable);
        }
        let mut is_optional = outer.is_optional;
        for (index, item) in items.iter().enumerate() {
            let span = image.piece_covering(item.at).map(|piece| piece.span);
            let via = match span.filter(|&span| self.sources.is_user_text(span)) {
                Some(span) => Via { span, named: item.callee(), ..outer },
                None => outer,
            };
            self.via = Via { is_optional: is_optional || item.callee().is_none(), ..via };
            is_optional |= item.successors().len() > 1 && via.span != Span::default();
            let next_op = items.get(index + 1).filter(|next| next.at == item.next).and_then(Item::op);
            let is_target = || {
                items.iter().any(|other| matches!(other.op(), Some(Op::Branch(_, Some(to))) if to == item.at))
            };
            let follows_literal = || {
                index > 0
                    && matches!(items[index - 1].op(), Some(Op::Literal(cell)) if cell.tag.anchor().is_some())
                    && !is_target()
            };
            match item.kind {
                ItemKind::Op(Op::Literal(cell)) => {
                    self.literal(cell, next_op);
                    if span.is_some_and(|span| self.sources.is_user_text(span)) {
                        self.may_execute_copied(cell);
                    }
                }
                ItemKind::Op(Op::Text { .. } | Op::Child { .. }) => {
                    let body = image.piece_at(item.at).map_or(item.next, |piece| piece.end());
                    self.reach(self.program.symbols.resolve(Cell::address(body)));
                }
                ItemKind::Op(Op::Primitive(Primitive::Keep(keep))) if !follows_literal() => {
                    self.keeps.push(keep)
                }
                ItemKind::Op(Op::Primitive(Primitive::EmptyStack)) => {
                    self.value(Cell::address(image.dictionary.stack_base_variable), None)
                }
                ItemKind::Op(Op::Primitive(primitive)) if classic::is_called(primitive) => {
                    self.routine(image.dictionary.primitives[&primitive]);
                }
                ItemKind::Op(Op::Branch(_, None)) => {
                    self.error(
                        Diagnostic::error("unbalanced control structure: this branch leads nowhere")
                            .at(self.via.span),
                    );
                }

                ItemKind::Instruction(_) | ItemKind::Data => self.scan_raw(item),
                _ => {}
            }
            if let Some(xt) = item.callee() {
                self.call(xt);
            }
        }
        self.program.routines[id.0].items = items;
    }

    /// The token of a copied word is data, yet callers of EXECUTE must allow for what its code does.
    fn may_execute_copied(&mut self, cell: Cell) {
        let (image, xt) = (self.program.image, cell.unsigned());
        let Some(end) = image.dictionary.end_of_copied(xt) else { return };
        let mut pieces = (xt..end).step_by(2).filter_map(|at| image.piece_at(at));
        if !pieces.any(|piece| matches!(piece.op, Op::Branch(_, None))) {
            self.reach(Constant { symbol: Some(Symbol::Code(xt)), offset: 0 });
        }
    }

    /// Calls may also lead into data, where a program has laid opcodes.
    fn call(&mut self, address: u32) {
        let image = self.program.image;
        if image.piece_at(address).is_some() || self.program.symbols.segment_at(address).is_some() {
            self.routine(address);
        } else {
            self.program.has_machine_code = true;
            self.value(Cell::address(address), None);
        }
    }

    fn compile_time_only(&mut self, at: u32) {
        let dictionary = &self.program.image.dictionary;
        let (inner, named) = (dictionary.name_at(at), dictionary.name_at(self.via.named.unwrap_or(at)));
        let mut error = Diagnostic::error(format!(
            "`{named}` works only while compiling, but the program can reach it when it runs"
        ));
        if self.via.is_optional {
            error = Diagnostic { severity: Severity::Warning, ..error }
                .with_note("if it does, it stops with a message");
        }
        if inner != named && !inner.starts_with('(') {
            error = error.with_note(format!("it uses `{inner}`"));
        }
        if !self.diagnostics.iter().any(|earlier| earlier.span == self.via.span) {
            let note = match dictionary.kept {
                Some(_) => "it needs the cross compiler",
                None => "an executable has no dictionary and no text interpreter without KEEP-VOCABULARY",
            };
            self.error(error.with_note(note).at(self.via.span));
        }
    }

    fn scan_raw(&mut self, item: &Item) {
        let image = self.program.image;
        let ItemKind::Instruction(decoded) = item.kind else {
            for at in (item.at..item.next).step_by(2) {
                self.stored_value(at);
            }
            return;
        };
        self.program.has_machine_code = true;
        let instruction = decoded.instruction;
        for (operand, field) in
            [(instruction.source, decoded.source_field), (instruction.destination, decoded.destination_field)]
        {
            match (operand, field) {
                (Some(Operand::Target(to) | Operand::PcRelative(to) | Operand::PcIndexed(to, _)), _) => {
                    let to = to as u32;
                    let own = self.program.symbols.segment_at(item.at);
                    if own.is_some_and(|own| (own.range.start..=own.range.end).contains(&to)) {
                        continue;
                    }
                    if image.dictionary.region_at(to).is_none() {
                        self.error(
                            Diagnostic::error(format!(
                                "`{}` refers to nothing in the dictionary",
                                instruction.with_hex()
                            ))
                            .at(self.via.span),
                        );
                    } else if item.machine_target() == Some(to) && image.piece_at(to).is_some() {
                        self.routine(to);
                    } else {
                        self.value(Cell::address(to), None);
                        let key = self.program.symbols.resolve(Cell::address(to)).object();
                        if let Some(object) = key.and_then(|key| self.program.objects.get_mut(&key)) {
                            object.is_near_code = true;
                        }
                    }
                }
                (Some(_), Some(field))
                    if image.tag_at(item.at + field as u32).anchor().is_some()
                        || !matches!(operand, Some(Operand::Displaced(..))) =>
                {
                    if let Ok(cell) = image.cell(item.at + field as u32) {
                        self.value(cell, None);
                    }
                }
                _ => {}
            }
        }
    }

    fn literal(&mut self, cell: Cell, next: Option<Op>) {
        let constant = self.program.symbols.resolve(cell);
        match next {
            Some(FETCH) if constant.symbol.is_some() => return self.reach(constant),
            Some(Op::Primitive(Primitive::Keep(keep))) if constant.symbol.is_some() => {
                self.changing.extend(constant.object());
                if keep == Keep::Code {
                    self.keeps.push(keep);
                } else if keep != Keep::Bodies {
                    self.keep_head(cell.unsigned(), keep == Keep::Names);
                }
            }
            _ => {}
        }
        self.value(cell, None);
    }

    /// A value that the program can do anything with. `holder` is the cell of data that holds it.
    fn value(&mut self, cell: Cell, holder: Option<u32>) {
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
            Provenance::Address { anchor } if !map::DICTIONARY.contains(&anchor) => {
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

    fn stored_value(&mut self, at: u32) -> Option<Constant> {
        let cell = self.program.image.cell(at).ok().filter(|cell| !cell.tag.is_number())?;
        self.value(cell, Some(at));
        Some(self.program.symbols.resolve(cell)).filter(|constant| constant.symbol.is_some())
    }

    fn reach(&mut self, constant: Constant) {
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

    fn object(&mut self, key: u32) -> &mut Object {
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
    fn keep_head(&mut self, address: u32, with_header: bool) {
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

    fn scan_object(&mut self, key: u32) {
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
    fn weld(&mut self) {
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
    fn keep_heads(&mut self) {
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
