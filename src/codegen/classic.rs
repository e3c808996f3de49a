//! Writes out the routines that stay classic.
//!
//! Compiled Forth is made again from the classic templates. Machine code and inline data keep their
//! bytes, apart from the addresses and distances in them.

use super::{Chunk, Code, Expr, Label, Line};
use crate::flow::{Item, ItemKind, Origin, Program, Routine};
use crate::image::{Cell, Op, Primitive, classic};
use crate::isa::{Decoded, Flow, Instruction, Mnemonic, Operand, Size};

pub fn chunk(routine: &Routine, program: &Program) -> Chunk {
    let writer = Writer { routine, program };
    let mut lines = Vec::new();
    for item in &routine.items {
        if routine.has_raw_bytes || item.at == routine.entry {
            lines.push(Line::Label(Label::Classic(item.at)));
        }
        lines.push(Line::Label(Label::Local(item.at)));
        let origin = Origin::at(item.at);
        match item.kind {
            ItemKind::Op(Op::Primitive(Primitive::Keep(_))) => {}
            ItemKind::Op(op) => {
                let end = program.image.piece_at(item.at).map_or(item.next, |piece| piece.end());
                let code = classic::instructions(op, end, &program.image.dictionary);
                lines.extend(
                    code.into_iter().map(|instruction| Line::Code(writer.symbolic(instruction), origin)),
                );
            }
            ItemKind::Jump(xt) => {
                let jump =
                    Instruction::unary(Mnemonic::Jmp, Size::Long, Operand::AbsoluteLong(Cell::address(xt)));
                lines.push(Line::Code(writer.symbolic(jump), origin));
            }
            ItemKind::Instruction(decoded) => {
                lines.push(Line::Exact(writer.machine_code(item, decoded), origin))
            }
            ItemKind::Data => writer.data(item, &mut lines),
        }
    }
    lines.extend(routine.items.last().map(|item| Line::Label(Label::Local(item.next))));
    Chunk {
        name: routine.name.clone(),
        lines,
        has_base: false,
        near: routine.has_raw_bytes.then_some(routine.entry),
    }
}

struct Writer<'a> {
    routine: &'a Routine,
    program: &'a Program<'a>,
}

impl Writer<'_> {
    fn value(&self, cell: Cell) -> Expr {
        Expr::value(self.program.symbols.resolve(cell), self.program)
    }

    /// Somewhere that is jumped to, or referred to by its distance.
    fn place(&self, address: u32) -> Expr {
        let is_end =
            self.routine.items.last().is_some_and(|last| last.next == address && self.routine.has_raw_bytes);
        match self.routine.item_around(address) {
            Some(item) => Expr::from(Label::Local(item.at)).plus((address - item.at) as i32),
            None if is_end => Label::Local(address).into(),
            None => self.called(address),
        }
    }

    fn called(&self, address: u32) -> Expr {
        match self.program.routine_at(address) {
            Some(id) if self.program.routine(id).entry == address => Label::Classic(address).into(),
            _ => Expr::target(self.program.symbols.resolve(Cell::address(address)), self.program),
        }
    }

    fn symbolic(&self, instruction: Instruction<Cell>) -> Code {
        match (instruction.flow(), instruction.destination) {
            (_, Some(Operand::Target(_))) => instruction.map(|cell| self.place(cell.unsigned())),
            (Flow::Call | Flow::Jump, Some(Operand::AbsoluteLong(_))) => {
                instruction.map(|cell| self.called(cell.unsigned()))
            }
            _ => instruction.map(|cell| self.value(cell)),
        }
    }

    fn machine_code(&self, item: &Item, decoded: Decoded) -> Code {
        let convert = |operand: Option<Operand>, field: Option<usize>| {
            let tag =
                field.map(|field| self.program.image.tag_at(item.at + field as u32)).unwrap_or_default();
            operand.map(|operand| match operand {
                Operand::Target(_) | Operand::PcRelative(_) | Operand::PcIndexed(..) => {
                    operand.map(|to| self.place(to as u32))
                }
                Operand::Immediate(_) | Operand::AbsoluteLong(_) => {
                    operand.map(|bits| self.value(Cell { bits, tag }))
                }
                _ => operand.map(Expr::from),
            })
        };
        let Instruction { mnemonic, size, source, destination } = decoded.instruction;
        Code {
            mnemonic,
            size,
            source: convert(source, decoded.source_field),
            destination: convert(destination, decoded.destination_field),
        }
    }

    fn data(&self, item: &Item, lines: &mut Vec<Line>) {
        let image = self.program.image;
        let bytes =
            |from: u32, to: u32| Line::Bytes(image.bytes(from, to - from).unwrap_or_default().to_vec());
        let mut written = item.at;
        for at in (item.at..item.next.saturating_sub(3)).step_by(2) {
            let pointer = image.cell(at).ok().map(|cell| self.value(cell));
            if let Some(pointer) = pointer.filter(|pointer| pointer.label.is_some() && at >= written) {
                lines.extend([bytes(written, at), Line::Pointer(pointer)]);
                written = at + 4;
            }
        }
        lines.push(bytes(written, item.next));
    }
}
