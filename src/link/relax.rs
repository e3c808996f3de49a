//! Chooses the form of each instruction that refers to a label, and encodes the code hunk.
//!
//! Every such instruction starts in its shortest form and moves to the next longer one while it does
//! not reach. Forms only grow, so this ends.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::data::Layout;
use super::{Linked, Part, Position, new_hunk};
use crate::codegen::{self, BASE, Chunk, Expr, Label, Line};
use crate::flow::{Origin, Program};
use crate::hunk::{Executable, HunkKind, MemoryKind, Relocation};
use crate::isa::Mnemonic::*;
use crate::isa::{self, Condition, Operand, Size};
use crate::plan::{Pass, Plan};
use crate::source::Diagnostic;

/// Stands for the start of the instruction that uses it.
const HERE: Label = Label::Local(u32::MAX);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Short,
    Near,
    Far,
}

struct Entry {
    line: Line,
    chunk: usize,
    form: Form,
    offset: u32,
    length: u32,
}

pub struct Code<'a> {
    entries: Vec<Entry>,
    /// The entry of each label. A local one is known by its chunk too.
    labels: FxHashMap<(Label, Option<usize>), usize>,
    names: Vec<String>,
    /// For each chunk, the origin of a last jump that is left out.
    dropped_jumps: Vec<Option<Origin>>,
    program: &'a Program<'a>,
}

/// Where a chunk's last instruction jumps to, if it is a plain jump to another chunk.
pub fn final_jump(chunk: &Chunk) -> Option<Label> {
    let Some(Line::Code(code, _)) = chunk.lines.last() else { return None };
    match (code.mnemonic, code.destination?) {
        (Jmp | Branch(Condition::T), Operand::AbsoluteLong(to) | Operand::Target(to)) if to.offset == 0 => {
            to.label.filter(|label| !matches!(label, Label::Local(_)))
        }
        _ => None,
    }
}

/// Reaches data through the base register, and writes calls and jumps as branches.
fn prepared(mut code: codegen::Code, has_base: bool, data: &Layout) -> codegen::Code {
    for operand in [&mut code.source, &mut code.destination].into_iter().flatten() {
        if let Operand::AbsoluteLong(address) = *operand
            && let Some(distance) = data.near_base(address).filter(|_| has_base)
        {
            *operand = if distance == 0 {
                Operand::Indirect(BASE)
            } else {
                Operand::Displaced(distance.into(), BASE)
            };
        }
    }
    match (code.mnemonic, code.destination) {
        (Jsr | Jmp, Some(Operand::AbsoluteLong(to)))
            if to.label.is_some_and(|label| data.position(label).is_none()) =>
        {
            codegen::Code::unary(
                if code.mnemonic == Jsr { Bsr } else { Branch(Condition::T) },
                Size::Word,
                Operand::Target(to),
            )
        }
        _ => code,
    }
}

/// The instruction with its source, or its only operand, relative to the PC, if it can have that.
fn through_pc(mut code: codegen::Code) -> Option<(codegen::Code, Expr)> {
    let operand = if code.source.is_some() { &mut code.source } else { &mut code.destination };
    let Some(Operand::AbsoluteLong(address @ Expr { label: Some(_), .. })) = *operand else { return None };
    *operand = Some(Operand::PcRelative(address));
    code.is_legal().then_some((code, address))
}

fn in_form(code: codegen::Code, form: Form) -> SmallVec<[codegen::Code; 3]> {
    let short = |mnemonic, distance| {
        codegen::Code::unary(mnemonic, Size::Byte, Operand::Target(Expr::from(HERE).plus(distance)))
    };
    let Some(Operand::Target(to)) = code.destination else {
        return smallvec![through_pc(code).filter(|_| form != Form::Far).map_or(code, |near| near.0)];
    };
    let far = |mnemonic| codegen::Code::unary(mnemonic, Size::Long, Operand::AbsoluteLong(to));
    match (form, code.mnemonic) {
        (Form::Short, _) => smallvec![codegen::Code { size: Size::Byte, ..code }],
        (Form::Near, _) => smallvec![codegen::Code { size: Size::Word, ..code }],
        (Form::Far, Bsr) => smallvec![far(Jsr)],
        (Form::Far, Branch(Condition::T)) => smallvec![far(Jmp)],
        (Form::Far, Branch(condition)) => smallvec![short(Branch(condition.negated()), 8), far(Jmp)],
        (Form::Far, _) => {
            let taken = Some(Operand::Target(Expr::from(HERE).plus(6)));
            smallvec![codegen::Code { destination: taken, ..code }, short(Branch(Condition::T), 8), far(Jmp)]
        }
    }
}

impl Entry {
    fn instructions(&self) -> SmallVec<[codegen::Code; 3]> {
        match self.line {
            Line::Code(code, _) => in_form(code, self.form),
            Line::Exact(code, _) => smallvec![code],
            _ => SmallVec::new(),
        }
    }

    fn measure(&mut self) {
        self.length = match &self.line {
            Line::Label(_) => 0,
            Line::Bytes(bytes) => bytes.len() as u32,
            Line::Pointer(_) => 4,
            Line::Distance(..) => 2,
            Line::Code(..) | Line::Exact(..) => self.instructions().iter().map(codegen::Code::length).sum(),
        };
    }
}

impl<'a> Code<'a> {
    pub fn new(
        mut chunks: Vec<Chunk>,
        data: &Layout,
        program: &'a Program<'a>,
        plan: &Plan,
    ) -> Result<Self, Diagnostic> {
        let relaxes = plan.runs(Pass::Relax);
        let mut dropped_jumps = vec![None; chunks.len()];
        for index in 1..chunks.len() {
            let mut first_labels = chunks[index]
                .lines
                .iter()
                .map_while(|line| if let Line::Label(label) = line { Some(*label) } else { None });
            if final_jump(&chunks[index - 1])
                .is_some_and(|to| relaxes && first_labels.any(|label| label == to))
                && let Some(Line::Code(_, origin)) = chunks[index - 1].lines.pop()
            {
                dropped_jumps[index - 1] = Some(origin);
            }
        }
        let mut code = Code {
            entries: Vec::new(),
            labels: FxHashMap::default(),
            names: Vec::new(),
            dropped_jumps,
            program,
        };
        for (index, chunk) in chunks.into_iter().enumerate() {
            let mut length = 0;
            for mut line in chunk.lines {
                let mut form = Form::Far;
                match &mut line {
                    Line::Label(label) => {
                        _ = code.labels.insert(
                            (*label, matches!(label, Label::Local(_)).then_some(index)),
                            code.entries.len(),
                        )
                    }
                    Line::Code(instruction, _) => {
                        *instruction = prepared(*instruction, chunk.has_base, data);
                        let is_in_code = |(_, address): (_, Expr)| {
                            address.label.is_some_and(|label| data.position(label).is_none())
                        };
                        form = match instruction.mnemonic {
                            Bsr | Branch(_) if relaxes => Form::Short,
                            Bsr | Branch(_) | DecrementBranch(_) => Form::Near,
                            _ if relaxes && through_pc(*instruction).is_some_and(is_in_code) => Form::Near,
                            _ => Form::Far,
                        };
                    }
                    _ => {}
                }
                length += code.add(line, index, form);
            }
            code.add(Line::Bytes(vec![0; length as usize & 1]), index, Form::Far);
            code.names.push(chunk.name);
        }
        code.grow()?;
        Ok(code)
    }

    fn add(&mut self, line: Line, chunk: usize, form: Form) -> u32 {
        let mut entry = Entry { line, chunk, form, offset: 0, length: 0 };
        entry.measure();
        self.entries.push(entry);
        self.entries[self.entries.len() - 1].length
    }

    pub fn position(&self, label: Label, chunk: Option<usize>) -> Option<Position> {
        let entry = self.labels.get(&(label, chunk.filter(|_| matches!(label, Label::Local(_)))))?;
        Some(Position { hunk: 0, offset: self.entries[*entry].offset })
    }

    /// The number of the chunk that has a label which is not local.
    pub fn chunk_of(&self, label: Label) -> Option<usize> {
        Some(self.entries[*self.labels.get(&(label, None))?].chunk)
    }

    fn grow(&mut self) -> Result<(), Diagnostic> {
        // Each instruction that may grow, with the entry of its target and its offset from there.
        let mut growing = Vec::new();
        for (index, entry) in self.entries.iter().enumerate().filter(|(_, entry)| entry.form != Form::Far) {
            let Line::Code(code, _) = entry.line else { continue };
            let to = if let Some(Operand::Target(to)) = code.destination {
                Some(to)
            } else {
                through_pc(code).map(|near| near.1)
            };
            let key = to
                .and_then(|to| to.label)
                .map(|label| (label, matches!(label, Label::Local(_)).then_some(entry.chunk)));
            let target = key
                .and_then(|key| self.labels.get(&key))
                .ok_or_else(|| self.error(entry, "it leads to code that cannot be entered"))?;
            growing.push((index, *target, to.map_or(0, |to| to.offset)));
        }
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            self.entries.iter_mut().fold(0, |offset, entry| {
                entry.offset = offset;
                offset + entry.length
            });
            for &(index, target, offset) in &growing {
                let distance = i64::from(self.entries[target].offset) + i64::from(offset)
                    - i64::from(self.entries[index].offset)
                    - 2;
                let entry = &mut self.entries[index];
                entry.form = match entry.form {
                    Form::Short if distance == 0 || i8::try_from(distance).is_err() => Form::Near,
                    Form::Near if i16::try_from(distance).is_err() => Form::Far,
                    _ => continue,
                };
                entry.measure();
                is_settled = false;
            }
        }
        Ok(())
    }

    fn error(&self, entry: &Entry, problem: impl std::fmt::Display) -> Diagnostic {
        let origin = if let Line::Code(_, origin) | Line::Exact(_, origin) = entry.line {
            origin
        } else {
            Origin::default()
        };
        let span =
            self.program.image.piece_covering(origin.piece).map(|piece| piece.span).unwrap_or_default();
        let message = format!(
            "cannot link `{}` in `{}`: {problem}",
            entry.line.to_string().trim(),
            self.names[entry.chunk]
        );
        Diagnostic::error(message).at(span)
    }

    /// The number for an expression, and the hunk that it is relative to.
    fn value(
        &self,
        expr: Expr,
        entry: &Entry,
        at: u32,
        data: &Layout,
    ) -> Result<(i32, Option<usize>), Diagnostic> {
        let position = match expr.label {
            None => return Ok((expr.offset, None)),
            Some(HERE) => Some(Position { hunk: 0, offset: at }),
            Some(label) => data.position(label).or_else(|| self.position(label, Some(entry.chunk))),
        };
        let position =
            position.ok_or_else(|| self.error(entry, "it refers to code that cannot be entered"))?;
        Ok((expr.offset.wrapping_add_unsigned(position.offset), Some(position.hunk)))
    }

    pub fn encode(&self, data: &Layout) -> Result<Linked, Diagnostic> {
        let mut hunk = new_hunk(HunkKind::Code, MemoryKind::Any);
        let (mut parts, mut instructions): (Vec<Part>, _) = (Vec::new(), Vec::new());
        for entry in &self.entries {
            if parts.len() <= entry.chunk {
                parts.push(Part {
                    name: self.names[entry.chunk].clone(),
                    offset: entry.offset,
                    dropped_jump: self.dropped_jumps[entry.chunk],
                });
            }
            match &entry.line {
                Line::Label(_) => {}
                Line::Bytes(bytes) => hunk.bytes.extend(bytes),
                Line::Pointer(pointer) => {
                    let (value, target) = self.value(*pointer, entry, entry.offset, data)?;
                    hunk.relocations.extend(target.map(|target| Relocation { offset: entry.offset, target }));
                    hunk.bytes.extend(value.to_be_bytes());
                }
                &Line::Distance(from, to) => {
                    let [from, to] =
                        [from, to].map(|label| self.value(Label::Local(label).into(), entry, 0, data));
                    let distance = i16::try_from(to?.0 - from?.0)
                        .map_err(|_| self.error(entry, "the jump table does not reach"))?;
                    hunk.bytes.extend(distance.to_be_bytes());
                }
                Line::Code(_, origin) | Line::Exact(_, origin) => {
                    for code in entry.instructions() {
                        instructions.push((hunk.bytes.len() as u32, *origin));
                        self.encode_one(code, entry, data, &mut hunk)?;
                    }
                }
            }
        }
        hunk.size = hunk.bytes.len() as u32;
        Ok(Linked { executable: Executable { hunks: vec![hunk] }, parts, instructions, ..Linked::default() })
    }

    fn encode_one(
        &self,
        code: codegen::Code,
        entry: &Entry,
        data: &Layout,
        hunk: &mut crate::hunk::Hunk,
    ) -> Result<(), Diagnostic> {
        let at = hunk.bytes.len() as u32;
        let mut failure = None;
        let resolved = code.map(|expr| {
            self.value(expr, entry, at, data).map_err(|error| failure = Some(error)).unwrap_or_default()
        });
        failure.map_or(Ok(()), Err)?;
        let encoded = isa::encode(&resolved.map(|(value, _)| value), at)
            .map_err(|problem| self.error(entry, problem))?;
        for (operand, field) in
            [(resolved.source, encoded.source_field), (resolved.destination, encoded.destination_field)]
        {
            match (operand, field) {
                (Some(Operand::AbsoluteLong((_, Some(target)))), Some(field)) => {
                    hunk.relocations.push(Relocation { offset: at + field as u32, target })
                }
                (Some(Operand::Immediate((_, Some(target)))), Some(field)) if code.size == Size::Long => {
                    hunk.relocations.push(Relocation { offset: at + field as u32, target });
                }
                (
                    Some(
                        Operand::Target((_, Some(0)))
                        | Operand::PcRelative((_, Some(0)))
                        | Operand::PcIndexed((_, Some(0)), _),
                    ),
                    _,
                ) => {}
                (Some(operand), _) if operand.value().is_some_and(|value| value.1.is_some()) => {
                    return Err(self.error(entry, "this operand cannot hold an address"));
                }
                _ => {}
            }
        }
        hunk.bytes.extend(encoded.bytes());
        Ok(())
    }

    pub fn describe(&self, linked: &Linked) -> String {
        let (mut text, mut chunk) = (String::new(), None);
        for entry in
            self.entries.iter().filter(|entry| entry.length > 0 || matches!(entry.line, Line::Label(_)))
        {
            if chunk.replace(entry.chunk) != Some(entry.chunk) {
                let _ = writeln!(text, "\n; {}", linked.parts[entry.chunk].name);
            }
            let _ = match entry.instructions()[..] {
                [] => writeln!(text, "{:6x} {}", entry.offset, entry.line),
                ref codes => {
                    codes.iter().try_for_each(|code| writeln!(text, "{:6x}     {code:#}", entry.offset))
                }
            };
        }
        text
    }
}
