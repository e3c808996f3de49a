//! Laying code: calls, copies of inline words, branches, and the ends of a colon definition.

use super::error::fail;
use super::exception::code;
use super::limits::cost;
use super::variables::Vector;
use super::{Host, Outcome, Variable};
use crate::image::{CHILD_CODE_BYTES, Cell, Op, Piece, Primitive, RegionKind, header};
use crate::isa::{self, Operand};
use crate::source::{Diagnostic, Span, to_unicode};

/// The value of STATE while compiling.
const COMPILING: u32 = 192;
/// Enough room for the longest piece.
const PIECE_ROOM: i32 = 128;
pub(super) const RTS: [u8; 2] = [0x4E, 0x75];

/// The definition being compiled.
#[derive(Default)]
pub struct Definition {
    pub span: Span,
    /// Where RECURSE leads.
    start: u32,
    /// For each word that left a control entry, the stack pointer after it and its place.
    open: Vec<(u32, Span)>,
}

impl Host {
    pub(super) fn advance_for_code(&mut self, bytes: i32) -> Outcome<u32> {
        if !self.here().is_multiple_of(2) {
            return fail("code cannot start at an odd address; ALIGN after laying bytes");
        }
        self.count_steps(cost::PIECE)?;
        self.advance(bytes)
    }

    pub(super) fn lay(&mut self, op: Op) -> Outcome {
        let at = self.advance_for_code(PIECE_ROOM)?;
        let end = self.image.lay(op, at, self.span)?;
        self.set_cell(Variable::Dp, Cell::address(end))
    }

    /// Compiles a word through CFA,.
    pub(super) fn compile(&mut self, xt: u32) -> Outcome {
        match self.revectored(Vector::CompileCall) {
            Some(vector) => {
                self.push(Cell::address(xt))?;
                self.execute(vector)
            }
            None => self.compile_directly(xt),
        }
    }

    /// `(CFA,)`
    pub(super) fn compile_directly(&mut self, xt: u32) -> Outcome {
        self.note_site(xt);
        if xt == self.variables.exit_xt {
            self.run_hook(Vector::BeforeExit)?;
            return self.lay(Op::Exit);
        }
        if let Some(Piece { op: Op::Child { does: None }, .. }) = self.image.piece_at(xt) {
            return self.lay(Op::Literal(Cell::address(xt).offset(CHILD_CODE_BYTES as i32)));
        }
        if self.image.dictionary.word_at(xt).is_none_or(|word| word.xt != xt) {
            return self.compile_call(xt);
        }
        let size = self.image.cell(xt - 4)?.unsigned();
        if size & header::TAKES_TEXT != 0 {
            let is_empty = self.image.piece_at(xt).is_some_and(|piece| piece.op == Op::Exit);
            return self.lay(Op::Text { then: (!is_empty).then_some(xt) });
        }
        match self.copied_length(xt, size) {
            Some(length) => self.copy_code(xt, length),
            None => self.lay(Op::Call(xt)),
        }
    }

    /// The bytes to copy, if a word with this size cell is copied and not called.
    pub(super) fn copied_length(&self, xt: u32, size: u32) -> Option<u32> {
        let length = size & 0xFFFF;
        let is_short = size & header::CALLED == 0 && length <= self.get(Variable::MaxInline);
        ((size & header::INLINE != 0 || is_short) && self.can_copy(xt, length)).then_some(length)
    }

    pub(super) fn compile_call(&mut self, xt: u32) -> Outcome {
        if !xt.is_multiple_of(2) || self.image.dictionary.region_at(xt).is_none() {
            return fail(format!("{} is not an execution token", xt as i32));
        }
        self.lay(Op::Call(xt))
    }

    pub(super) fn lay_primitive(&mut self, primitive: Primitive) -> Outcome {
        self.lay(Op::Primitive(primitive))
    }

    pub(super) fn pieces_in(&self, start: u32, length: u32) -> impl Iterator<Item = Piece> {
        (start..start + length).step_by(2).filter_map(|at| self.image.piece_at(at).copied())
    }

    /// Code can be copied if it ends in its only return, and refers to nothing by its distance.
    fn can_copy(&self, xt: u32, length: u32) -> bool {
        let inside = xt..=xt + length;
        let is_movable = |piece: Piece| match piece.op {
            Op::Exit => false,
            Op::Machine => {
                let decoded = self
                    .image
                    .bytes(piece.at, piece.length)
                    .ok()
                    .and_then(|bytes| isa::decode(bytes, piece.at));
                decoded.is_some_and(|decoded| {
                    decoded.instruction.mnemonic != isa::Mnemonic::Rts
                        && decoded.instruction.operands().all(|operand| match operand {
                            Operand::Target(to) | Operand::PcRelative(to) | Operand::PcIndexed(to, _) => {
                                inside.contains(&(*to as u32))
                            }
                            _ => true,
                        })
                })
            }
            _ => true,
        };
        self.image.bytes(xt + length, 2).is_ok_and(|bytes| bytes == RTS)
            && self.pieces_in(xt, length).all(is_movable)
    }

    fn copy_code(&mut self, xt: u32, length: u32) -> Outcome {
        let here = self.here();
        if let Some(coverage) = &mut self.coverage {
            coverage.copy(xt, here, length);
        }
        if let Some(&piece) = self.image.piece_at(xt).filter(|piece| piece.length == length)
            && !matches!(piece.op, Op::Machine | Op::Branch(_, Some(_)))
        {
            return self.lay(piece.op);
        }
        let start = self.advance_for_code(length as i32)?;
        self.image.copy(xt, start, length, self.span)?;
        let moved = |address: u32| address.wrapping_sub(xt).wrapping_add(start);
        for piece in self.pieces_in(xt, length).collect::<Vec<_>>() {
            let op = match piece.op {
                Op::Branch(kind, target) => Op::Branch(kind, target.map(moved)),
                op => op,
            };
            self.image.record(Piece { op, at: moved(piece.at), span: self.span, ..piece });
        }
        Ok(())
    }

    /// The name of a word that makes no sense when it is run by itself.
    pub(super) fn compile_only_name(&self, xt: u32) -> Option<String> {
        use Primitive::{Do, FromReturn, ToReturn, Unloop};
        let only = matches!(
            self.image.piece_at(xt)?.op,
            Op::Primitive(ToReturn | FromReturn | Do | Unloop) | Op::Branch(_, None)
        );
        (only && self.image.cell(xt - 4).ok()?.unsigned() & header::INLINE != 0)
            .then(|| self.image.dictionary.name_at(xt))
    }

    pub(super) fn resolve_branch(&mut self, end: u32, target: u32) -> Outcome {
        if self.image.dictionary.region_at(target).is_none() || !target.is_multiple_of(2) {
            return self.unbalanced();
        }
        if self.image.resolve_branch(end, target)? {
            return Ok(());
        }
        // A branch that the program laid as raw opcodes, with its displacement last.
        let field = end.wrapping_sub(2);
        match i16::try_from(target.wrapping_sub(field) as i32) {
            Ok(displacement) if self.image.piece_covering(field).is_none() => {
                Ok(self.image.write_bytes(field, &displacement.to_be_bytes())?)
            }
            _ => self.unbalanced(),
        }
    }

    pub(super) fn run_hook(&mut self, vector: Vector) -> Outcome {
        self.revectored(vector).map_or(Ok(()), |xt| self.execute(xt))
    }

    /// `]`
    pub(super) fn start_compiling(&mut self) -> Outcome {
        let here = self.here();
        let dictionary = &mut self.image.dictionary;
        let is_body_start = dictionary.word_at(here).is_some_and(|word| word.xt + CHILD_CODE_BYTES == here);
        if dictionary.region_at(here).is_some_and(|region| region.kind == RegionKind::Data) && !is_body_start
        {
            dictionary.open_region(here, RegionKind::Code);
            self.definition = Definition { span: self.span, start: here, open: Vec::new() };
        }
        self.set(Variable::State, COMPILING)
    }

    pub(super) fn nested_definition(&self, at: Span) -> Diagnostic {
        Diagnostic::error("a definition starts inside another")
            .with_label(self.definition.span, "this one has no `;`")
            .thrown_as(code::COMPILER_NESTING)
            .at(at)
    }

    /// `:`
    pub(super) fn start_definition(&mut self) -> Outcome {
        if self.is_compiling() {
            return Err(self.nested_definition(self.span).into());
        }
        if self.get(Variable::RevertVocabulary) != 0 && !self.in_builtin_file() {
            self.set_cell(Variable::Context, self.cell_of(Variable::Current))?;
        }
        self.header_through_vector()?;
        self.open_definition()
    }

    /// Starts compiling at HERE, with nothing open.
    pub(super) fn open_definition(&mut self) -> Outcome {
        self.start_compiling()?;
        self.definition = Definition { span: self.last_parsed_span(), start: self.here(), open: Vec::new() };
        self.set(Variable::LoopNesting, 0)?;
        self.set_cell(Variable::Csp, Cell::address(self.stack_pointer()))
    }

    /// `;`
    pub(super) fn end_definition(&mut self) -> Outcome {
        self.check_compiling()?;
        self.check_balance()?;
        self.run_hook(Vector::BeforeExit)?;
        self.finish_word()?;
        self.set(Variable::State, 0)?;
        self.run_hook(Vector::AfterCode)
    }

    /// `DOES>`
    pub(super) fn start_does(&mut self) -> Outcome {
        self.check_compiling()?;
        self.check_balance()?;
        let literal = self.here();
        self.lay(Op::Literal(Cell::address(literal)))?;
        self.lay(Op::Call(self.image.dictionary.attach_does))?;
        self.compile_directly(self.variables.exit_xt)?;
        self.image.lay(Op::Literal(Cell::address(self.here())), literal, self.span)?;
        self.run_hook(Vector::AfterCode)
    }

    pub(super) fn recurse(&mut self) -> Outcome {
        self.check_compiling()?;
        let start = self.image.dictionary.word_at(self.here()).map_or(self.definition.start, |word| word.xt);
        self.compile_call(start)
    }

    fn current_word(&self) -> String {
        let text = self
            .sources
            .get(self.span.file)
            .and_then(|file| file.text.get(self.span.start as usize..self.span.end as usize));
        to_unicode(text.unwrap_or_default()).to_uppercase()
    }

    pub(super) fn check_compiling(&self) -> Outcome {
        match self.is_compiling() {
            true => Ok(()),
            false => {
                Err(Diagnostic::error(format!("`{}` works only inside a definition", self.current_word()))
                    .at(self.span)
                    .thrown_as(code::COMPILE_ONLY)
                    .into())
            }
        }
    }

    /// Remembers which word of the source left each entry on the stack, for `unbalanced` to show.
    pub(super) fn note_control_entries(&mut self, before: u32, span: Span) -> Outcome {
        let sp = self.registers.sp;
        let open = &mut self.definition.open;
        while open.last().is_some_and(|&(after, _)| after < sp) {
            open.pop();
        }
        if sp < before && self.is_compiling() {
            self.definition.open.push((sp, span));
        }
        let limit = self.settings.limits.nesting;
        if self.definition.open.len() > limit {
            return fail(format!(
                "more than {limit} control structures are open; --max-nesting raises the limit"
            ));
        }
        Ok(())
    }

    /// `?CSP`
    pub(super) fn check_balance(&self) -> Outcome {
        if self.stack_pointer() == self.get(Variable::Csp) { Ok(()) } else { self.unbalanced() }
    }

    /// `( found expected -- )` `?PAIRS`
    pub(super) fn check_pairs(&mut self) -> Outcome {
        match self.pop_cells() {
            Ok([found, expected]) if found.bits == expected.bits => Ok(()),
            _ => self.unbalanced(),
        }
    }

    pub(super) fn unbalanced(&self) -> Outcome {
        let word = self.current_word();
        let error = match self.definition.open.last() {
            Some(&(_, opener)) => Diagnostic::error(format!(
                "unbalanced control structure: `{word}` does not close what is open"
            ))
            .with_label(opener, "this is still open"),
            None if word == ";" => {
                Diagnostic::error("unbalanced control structure: the stack depth has changed since `:`")
            }
            None => Diagnostic::error(format!(
                "unbalanced control structure: nothing is open for `{word}` to close"
            )),
        };
        Err(error.at(self.span).thrown_as(code::CONTROL_MISMATCH).into())
    }
}
