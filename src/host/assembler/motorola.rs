//! ASM: one Motorola instruction a line, up to END-CODE.
//!
//! `isa::syntax` reads the instructions. This module adds what reaches Forth: `[ ... ]` in place of
//! a number, `FORTH{ ... }`, CALLCFA, and BSR to a word by its name.

use super::{REGISTER_NAMES, Value};
use crate::host::error::fail;
use crate::host::variables::MAX_VOCABULARIES;
use crate::host::{Host, Outcome, Stop, Variable};
use crate::image::Cell;
use crate::isa::syntax::{self, Body, Context};
use crate::isa::{Instruction, Mnemonic, Operand, Reg, Size};
use crate::source::{Diagnostic, Span, to_unicode};

/// What was left of an input line.
struct Line {
    text: String,
    /// Where it starts in the input buffer.
    offset: u32,
}

impl Line {
    /// Where a part of the text is in the input buffer. Any copy of the same text serves.
    fn offset_of(&self, part: &str) -> u32 {
        self.offset + self.text[..self.text.find(part).unwrap_or(0)].chars().count() as u32
    }
}

struct Expressions<'a> {
    host: &'a mut Host,
    line: &'a Line,
    /// Why the Forth text of an expression failed.
    stop: Option<Stop>,
}

/// The number of a label such as `12$`.
fn label_number(text: &str) -> Option<i32> {
    text.strip_suffix('$')?.parse().ok()
}

impl Context<Value> for Expressions<'_> {
    fn value(&mut self, text: &str) -> Result<Value, String> {
        if let Some(forth) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            return self.host.evaluate_expression(self.line, forth).map(Value::Cell).map_err(|stop| {
                self.stop = Some(stop);
                String::new()
            });
        }
        // JForth writes the sign of a hexadecimal number after its `$`.
        let number = syntax::parse_number(&text.replacen("$-", "-$", 1));
        let value =
            number.map(|bits| Value::Cell(Cell::number(bits))).or(label_number(text).map(Value::Label));
        value.ok_or_else(|| {
            format!("`{text}` is not a register, a number or a label; write Forth as `[{text}]`")
        })
    }

    fn register(&self, name: &str) -> Option<Reg> {
        match *name.as_bytes() {
            [digit @ b'0'..=b'7', b'd', b'r'] => Some(Reg::data(digit - b'0')),
            [digit @ b'0'..=b'7', b'a', b'r'] => Some(Reg::address(digit - b'0')),
            _ => REGISTER_NAMES.iter().find(|(known, _)| *known == name).map(|&(_, reg)| reg),
        }
    }
}

impl Host {
    /// `( "name" "lines" -- )` ASM
    pub(in crate::host) fn assemble_lines(&mut self) -> Outcome {
        if self.get(Variable::Block) != 0 {
            return fail("ASM needs lines, which a screen lacks; use CODE");
        }
        self.start_code()?;
        let base = self.get(Variable::Base);
        self.set(Variable::Base, 10)?;
        while self.assembler.open.is_some() {
            match self.next_statement()? {
                Some((line, span)) => {
                    self.span = span;
                    self.statement(&line).map_err(|stop| at_statement(stop, span))?;
                }
                None if self.refill()? => {}
                None => self.assembler.check_finished()?,
            }
        }
        self.set(Variable::Base, base)
    }

    fn next_statement(&mut self) -> Outcome<Option<(Line, Span)>> {
        let Some((bytes, span)) = self.parse_in_line(b'\n')? else {
            return Ok(None);
        };
        let read = self.get(Variable::ToIn);
        let has_line_feed = self.image.bytes(self.get(Variable::Tib) + read - 1, 1)? == b"\n";
        let offset = read - u32::from(has_line_feed) - bytes.len() as u32;
        Ok(Some((Line { text: to_unicode(&bytes), offset }, span)))
    }

    fn statement(&mut self, line: &Line) -> Outcome {
        let (label, rest) = syntax::split_label(&line.text);
        if let Some(label) = label {
            match label_number(label) {
                Some(number) => self.define_label(number)?,
                None => return fail(format!("`{label}:` is not a label; a label is a number, as in `1$:`")),
            }
        }
        let (word, operands) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        let first_operand = operands.split_whitespace().next().unwrap_or_default();
        match word.to_ascii_uppercase().as_str() {
            "END-CODE" => self.end_code(),
            "INLINE" | "BOTH" => self.interpret_part(line, word),
            "FORTH{" => match operands.split_once('}') {
                Some((forth, _comment)) => self.interpret_apart(line, forth),
                None => fail("FORTH{ needs a } on the same line"),
            },
            "CALLCFA" => self.named_word(line, first_operand).and_then(|xt| self.compile(xt)),
            "BSR" | "BSR.S" | "BSR.B" | "BSR.W" | "BSR.L" if label_number(first_operand).is_none() => {
                let callee = Value::Cell(Cell::address(self.named_word(line, first_operand)?));
                self.assemble(Instruction::unary(Mnemonic::Bsr, Size::Word, Operand::Target(callee)))
            }
            _ => self.instruction_or_data(line, rest),
        }
    }

    fn instruction_or_data(&mut self, line: &Line, text: &str) -> Outcome {
        let mut expressions = Expressions { host: self, line, stop: None };
        let statement = syntax::parse_statement(text, &mut expressions).map_err(|error| {
            expressions.stop.unwrap_or_else(|| Diagnostic::error(error.to_string()).into())
        })?;
        match statement.body {
            _ if statement.label.is_some() => fail("a line can have only one label"),
            Some(Body::Instruction(instruction)) => self.assemble(instruction),
            Some(Body::Data { size, values }) => {
                values.into_iter().try_for_each(|value| self.datum(size, value))
            }
            None => Ok(()),
        }
    }

    fn datum(&mut self, size: Size, value: Value) -> Outcome {
        let Value::Cell(cell) = value else {
            return fail("DC cannot hold a label");
        };
        if cell.unsigned() > size.mask() && size.sign_extend(cell.bits) != cell.bits {
            return fail(format!("{} does not fit in {} bits", cell.bits, size.bits()));
        }
        let at = self.advance(size.bytes() as i32)?;
        Ok(self.image.store(at, size, cell, self.span)?)
    }

    fn named_word(&mut self, line: &Line, name: &str) -> Outcome<u32> {
        self.with_input(line, name, |host| Ok(host.parse_and_find()?.xt))
    }

    fn evaluate_expression(&mut self, line: &Line, forth: &str) -> Outcome<Cell> {
        let before = self.stack_pointer();
        self.interpret_part(line, forth)?;
        match before.wrapping_sub(self.stack_pointer()) {
            4 => self.pop(),
            _ => fail(format!("`[{forth}]` must leave one number")),
        }
    }

    /// Interprets text with FORTH on top of the search order, and puts the order back.
    fn interpret_apart(&mut self, line: &Line, forth: &str) -> Outcome {
        let (context, bytes) = (self.address_of(Variable::Context), 4 * MAX_VOCABULARIES);
        let order: Vec<_> =
            (0..bytes).step_by(4).map(|at| self.image.cell(context + at)).collect::<Result<_, _>>()?;
        self.image.copy(context, context + 4, bytes - 4, self.span)?;
        self.set_cell(Variable::Context, Cell::address(self.forth_vocabulary()))?;
        self.interpret_part(line, forth)?;
        Ok((context..).step_by(4).zip(order).try_for_each(|(at, cell)| self.image.set_slot(at, cell))?)
    }

    fn interpret_part(&mut self, line: &Line, part: &str) -> Outcome {
        self.with_input(line, part, Host::interpret)
    }

    /// Makes a part of the line the whole input for a while.
    fn with_input<T>(
        &mut self,
        line: &Line,
        part: &str,
        read: impl FnOnce(&mut Host) -> Outcome<T>,
    ) -> Outcome<T> {
        let saved = self.save_input();
        self.set_cells([
            (Variable::Tib, self.cell_of(Variable::Tib).offset(line.offset_of(part) as i32)),
            (Variable::TibLength, Cell::number(part.chars().count() as i32)),
            (Variable::ToIn, Cell::number(0)),
            (Variable::File, Cell::number(0)),
        ])?;
        let outcome = read(self);
        self.restore_input(saved)?;
        outcome
    }
}

/// An error with no place of its own belongs to the whole statement.
fn at_statement(stop: Stop, span: Span) -> Stop {
    match stop {
        Stop::Error(error) if error.span == Span::default() => error.at(span).into(),
        other => other,
    }
}
