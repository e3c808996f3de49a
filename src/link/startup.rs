//! The first instructions of an executable. All that needs the system is Forth, in std-words/core/.

use super::data::Layout;
use crate::codegen::{BASE, Chunk, Code, Expr, Label, Line};
use crate::flow::{Origin, Program};
use crate::image::classic::ORIGIN;
use crate::isa::Mnemonic::*;
use crate::isa::Size::{Long, Word};
use crate::isa::{Condition, Operand, Reg};

/// A program that provably needs no more than this stays on the Shell's stack, leaving the system the
/// rest of its 4 KB.
const MOST_ON_SHELL_STACK: u32 = 400;

pub const NAME: &str = "start-up";

pub struct Needs {
    /// Where to keep the system's stack pointer, if the program may leave it behind.
    saved_stack: Option<Expr>,
    own_stack: Option<Expr>,
    needs_origin: bool,
}

impl Needs {
    pub fn new(program: &Program, stack_bytes: Option<u32>, terminates: bool) -> Needs {
        let address = |cell| Expr::value(program.symbols.resolve(cell), program);
        let is_deep = stack_bytes.is_none_or(|bytes| bytes > MOST_ON_SHELL_STACK);
        Needs {
            saved_stack: (is_deep || terminates).then(|| address(program.startup.saved_stack)),
            own_stack: is_deep.then(|| address(program.startup.return_stack_top)),
            needs_origin: program.needs_origin(),
        }
    }

    pub fn objects(&self) -> impl Iterator<Item = Label> {
        [self.saved_stack, self.own_stack].into_iter().flatten().filter_map(|address| address.label)
    }

    /// Leaves A0 and D0, which hold the command line, as they are.
    pub fn chunk(&self, entry: Label, data: &Layout) -> Chunk {
        let at = Operand::AbsoluteLong;
        let line = |code| Line::Code(code, Origin::default());
        let mut lines: Vec<_> = data
            .base
            .map(|_| line(Code::binary(Lea, Long, at(Label::Base.into()), BASE)))
            .into_iter()
            .collect();
        lines.extend(self.needs_origin.then(|| line(Code::binary(Sub, Long, ORIGIN, ORIGIN))));
        for (number, &(start, size)) in (0..).zip(&data.to_clear) {
            lines.extend([
                line(Code::binary(Lea, Long, at(start), Reg::A1)),
                line(Code::binary(Move, Long, Operand::Immediate((size as i32 / 4).into()), Reg::D1)),
                Line::Label(Label::Local(number)),
                line(Code::unary(Clr, Long, Operand::PostIncrement(Reg::A1))),
                line(Code::binary(Subq, Long, Operand::Immediate(1.into()), Reg::D1)),
                line(Code::unary(Branch(Condition::Ne), Word, Operand::Target(Label::Local(number).into()))),
            ]);
        }
        // The cells are zero, so a small value can be added.
        lines.extend(data.first_values.iter().map(|&(address, size, value)| match value.as_number() {
            Some(small @ (-8..=-1 | 1..=8)) => line(Code::binary(
                if small < 0 { Subq } else { Addq },
                size,
                Operand::Immediate(small.abs().into()),
                at(address),
            )),
            Some(0..=0xFFFF) => {
                line(Code::binary(Move, Word, Operand::Immediate(value), at(address.plus(2))))
            }
            _ => line(Code::binary(Move, size, Operand::Immediate(value), at(address))),
        }));
        match self.saved_stack {
            None => lines.push(line(Code::unary(Jmp, Long, at(entry.into())))),
            Some(saved) => {
                lines.push(line(Code::binary(Move, Long, Reg::SP, at(saved))));
                lines.extend(self.own_stack.map(|top| line(Code::binary(Lea, Long, at(top), Reg::SP))));
                lines.extend([
                    line(Code::unary(Jsr, Long, at(entry.into()))),
                    Line::Label(Label::Terminate),
                    line(Code::binary(Move, Long, at(saved), Reg::SP)),
                    line(Code::bare(Rts)),
                ]);
            }
        }
        Chunk { name: NAME.into(), lines, has_base: true, near: None }
    }
}
