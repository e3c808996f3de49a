//! Follows the calls and references in routines.

use super::{FETCH, Search, Via, Work};
use crate::flow::{Constant, Item, ItemKind, Routine, RoutineId, Stage, Symbol, lift, return_stack};
use crate::image::{CHILD_CODE_BYTES, Cell, Keep, Op, Primitive, classic};
use crate::isa::Operand;
use crate::source::{Diagnostic, Severity, Span};

impl Search<'_, '_> {
    pub(super) fn routine(&mut self, entry: u32) -> Option<RoutineId> {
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

    pub(super) fn is_deferred(&self, xt: u32) -> bool {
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

    pub(super) fn scan_routine(&mut self, id: RoutineId) {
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
}
