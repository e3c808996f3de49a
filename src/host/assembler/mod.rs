//! The two assemblers, CODE and ASM, and the disassembler.
//!
//! Each assembler turns its own syntax into an [`Instruction`] whose numbers are [`Value`]s. This
//! module lays it at HERE and records it as a piece, with the tags of its addresses, so that the
//! linker can move it. A branch to a label not yet defined is laid again when the label comes.

mod disassemble;
mod motorola;
mod postfix;

use rustc_hash::FxHashMap;

use super::compile::RTS;
use super::error::fail;
use super::{Host, Outcome, Variable};
use crate::image::classic::ORIGIN;
use crate::image::{Cell, Op, Piece, WordId};
use crate::isa::{self, Instruction, Mnemonic, Operand, Reg, Size};
use crate::source::{Diagnostic, Span};

/// JForth's own names for registers.
#[rustfmt::skip]
const REGISTER_NAMES: [(&str, Reg); 11] = [
    ("iloop", Reg::D5), ("jloop", Reg::D6), ("tos", Reg::D7), ("temp0", Reg::A0), ("temp1", Reg::A1),
    ("loc", Reg::A2), ("+64k", Reg::A3), ("org", Reg::A4), ("up", Reg::A5), ("dsp", Reg::A6), ("rp", Reg::SP),
];

/// In a PC-relative operand a cell is the displacement, as JForth has it, and a label is the place.
#[derive(Clone, Copy, Debug)]
enum Value {
    Cell(Cell),
    Label(i32),
}

/// An instruction that names a label not yet defined.
struct Reference {
    instruction: Instruction<Value>,
    at: u32,
    span: Span,
}

#[derive(Default)]
pub struct Assembler {
    /// The word that the labels belong to.
    owner: Option<WordId>,
    labels: FxHashMap<i32, u32>,
    references: Vec<Reference>,
    /// Where the word being assembled starts in the source, until its END-CODE.
    open: Option<Span>,
    operands: postfix::Operands,
}

impl Assembler {
    fn missing_label(&self, instruction: &Instruction<Value>) -> Option<i32> {
        instruction.operands().find_map(|operand| match operand.value() {
            Some(&Value::Label(label)) if !self.labels.contains_key(&label) => Some(label),
            _ => None,
        })
    }

    fn check_labels(&self) -> Outcome {
        let first = self.references.first();
        match first.and_then(|first| Some((self.missing_label(&first.instruction)?, first.span))) {
            Some((label, span)) => {
                Err(Diagnostic::error(format!("label {label} is never defined")).at(span).into())
            }
            None => Ok(()),
        }
    }

    /// Fails if the source has left some machine code unfinished.
    pub fn check_finished(&self) -> Outcome {
        match self.open {
            Some(span) => Err(Diagnostic::error("this word has no END-CODE").at(span).into()),
            None => self.check_labels(),
        }
    }
}

impl Host {
    /// `( "name" -- )`
    pub(super) fn start_code(&mut self) -> Outcome {
        self.assembler.check_finished()?;
        self.start_definition()?;
        self.enter_code()
    }

    /// Goes on with the open definition in machine code.
    pub(super) fn enter_code(&mut self) -> Outcome {
        self.assembler.check_finished()?;
        self.assembler =
            Assembler { owner: self.last, open: Some(self.definition.span), ..Default::default() };
        self.set_cell(Variable::Dpl, Cell::number(-1))?;
        self.set(Variable::State, 0)
    }

    pub(super) fn end_code(&mut self) -> Outcome {
        if self.assembler.open.take().is_none() {
            return fail("END-CODE has no CODE, ;CODE or ASM before it");
        }
        self.assembler.check_labels()?;
        if self.is_compiling() {
            return fail("a `]` in this word has no `[`");
        }
        if !self.assembler.operands.is_empty() {
            return fail("the last operand of this word has no instruction");
        }
        if self.check_balance().is_err() {
            return fail("the stack depth has changed while assembling this word");
        }
        self.align()?;
        // A last RTS becomes the word's own, so that INLINE can leave it out.
        let (here, last) = (self.here(), self.here().wrapping_sub(2));
        if self.image.bytes(last, 2)? == RTS
            && self.image.piece_covering(last).is_none_or(|piece| piece.at == last)
            && last >= self.last_word()?.xt
            && !self.assembler.labels.values().any(|&address| address == here)
        {
            self.advance(-2)?;
        }
        self.finish_word()
    }

    /// Machine code inside colon definitions has no CODE to start its labels afresh.
    fn claim_labels(&mut self) -> Outcome {
        if self.assembler.owner != self.last {
            self.assembler.check_labels()?;
            self.assembler.labels.clear();
            self.assembler.owner = self.last;
        }
        Ok(())
    }

    fn define_label(&mut self, label: i32) -> Outcome {
        self.claim_labels()?;
        if self.assembler.labels.insert(label, self.here()).is_some() {
            return fail(format!("label {label} is defined twice in this word"));
        }
        for reference in std::mem::take(&mut self.assembler.references) {
            match self.assembler.missing_label(&reference.instruction) {
                Some(_) => self.assembler.references.push(reference),
                None => drop(self.write_instruction(&reference)?),
            }
        }
        Ok(())
    }

    fn assemble(&mut self, mut instruction: Instruction<Value>) -> Outcome {
        self.claim_labels()?;
        // Branches and shifts in memory have no long form.
        if instruction.size == Size::Long && !instruction.is_legal() {
            instruction.size = Size::Word;
        }
        let at = self.advance_for_code(isa::MAX_LENGTH as i32)?;
        let reference = Reference { instruction, at, span: self.span };
        let end = self.write_instruction(&reference)?;
        if self.assembler.missing_label(&instruction).is_some() {
            self.assembler.references.push(reference);
        }
        self.set_cell(Variable::Dp, Cell::address(end))
    }

    /// Returns the address after the instruction.
    fn write_instruction(&mut self, &Reference { instruction, at, span }: &Reference) -> Outcome<u32> {
        let instruction = self.resolved(instruction, at);
        let encoded = isa::encode(&instruction.map(|cell| cell.bits), at)
            .map_err(|error| Diagnostic::error(error.to_string()).at(span))?;
        self.image.write_bytes(at, encoded.bytes())?;
        let fields = [
            (instruction.source, encoded.source_field),
            (instruction.destination, encoded.destination_field),
        ];
        for (operand, field) in fields {
            let (cell, size) = match operand {
                Some(Operand::AbsoluteLong(cell)) => (cell, Size::Long),
                Some(Operand::Immediate(cell)) if instruction.length() >= 6 => (cell, instruction.size),
                Some(Operand::Immediate(cell) | Operand::Displaced(cell, _) | Operand::Indexed(cell, ..)) => {
                    (cell, Size::Word)
                }
                _ => continue,
            };
            if let Some(field) = field {
                self.image.stored_tag(at + field as u32, size, cell.tag, span);
            }
        }
        let length = encoded.bytes().len() as u32;
        self.image.record(Piece { op: Op::Machine, at, length, span });
        Ok(at + length)
    }

    /// Gives labels their addresses, and turns JForth's habits into what the encoder takes. This
    /// dictionary is far larger than JForth's, so what is out of reach is addressed absolutely.
    fn resolved(&self, instruction: Instruction<Value>, at: u32) -> Instruction<Cell> {
        use Mnemonic::{Bsr, Btst, Jsr, Link, Movem, Moveq};
        let mnemonic = instruction.mnemonic;
        let cell = |value| match value {
            Value::Cell(cell) => cell,
            Value::Label(label) => Cell::address(self.assembler.labels.get(&label).copied().unwrap_or(at)),
        };
        let has_first_word = mnemonic == Movem
            || mnemonic == Btst && matches!(instruction.source, Some(Operand::Immediate(_)));
        let pc = at + if has_first_word { 4 } else { 2 };
        let from_pc = |displacement: Cell| Cell::address(pc.wrapping_add_signed(displacement.bits));
        let is_near = |distance: i32| i16::try_from(distance).is_ok();
        let operand = |operand: Operand<Value>| match (operand, operand.map(cell)) {
            (Operand::PcRelative(Value::Cell(gap)), _) if !gap.tag.is_number() && !is_near(gap.bits) => {
                Operand::AbsoluteLong(from_pc(gap))
            }
            (Operand::PcRelative(Value::Cell(gap)), _) => {
                Operand::PcRelative(from_pc(signed(gap, Size::Word)))
            }
            (Operand::PcIndexed(Value::Cell(gap), index), _) => {
                Operand::PcIndexed(from_pc(signed(gap, Size::Byte)), index)
            }
            (_, Operand::Displaced(address, ORIGIN)) if address.tag.anchor().is_some() => {
                Operand::AbsoluteLong(address)
            }
            (_, Operand::Displaced(offset, reg)) => Operand::Displaced(signed(offset, Size::Word), reg),
            (_, Operand::Indexed(offset, reg, index)) => {
                Operand::Indexed(signed(offset, Size::Byte), reg, index)
            }
            (_, Operand::Immediate(value)) if mnemonic == Moveq => {
                Operand::Immediate(signed(value, Size::Byte))
            }
            (_, Operand::Immediate(value)) if mnemonic == Link => {
                Operand::Immediate(signed(value, Size::Word))
            }
            (_, other) => other,
        };
        let (source, destination) = (instruction.source.map(operand), instruction.destination.map(operand));
        match destination {
            Some(Operand::Target(callee))
                if mnemonic == Bsr
                    && !callee.tag.is_number()
                    && !is_near(callee.bits.wrapping_sub(pc as i32)) =>
            {
                Instruction::unary(Jsr, Size::Long, Operand::AbsoluteLong(callee))
            }
            _ => Instruction { mnemonic, size: instruction.size, source, destination },
        }
    }
}

/// JForth lets a signed field be written as the unsigned number with the same bits.
fn signed(cell: Cell, size: Size) -> Cell {
    match cell.tag.is_number() && cell.unsigned() <= size.mask() {
        true => Cell::number(size.sign_extend(cell.bits)),
        false => cell,
    }
}
