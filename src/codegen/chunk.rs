//! Chunks: runs of instructions with symbolic operands, which the linker keeps or strips whole.

use std::fmt;

use crate::flow::{Constant, Origin, Program, Symbol};
use crate::ir::FunctionId;
use crate::isa::Instruction;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// Known only within its chunk.
    Local(u32),
    Function(FunctionId),
    /// Where classic code calls to run what is at this dictionary address.
    Classic(u32),
    Runtime(&'static str),
    Object(u32),
    /// In a C object. The linker gives the numbers their meaning.
    Foreign(u32),
    /// What the base register points to.
    Base,
    /// Returns to the system from any depth, with the return code in D0.
    Terminate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    pub label: Option<Label>,
    pub offset: i32,
}

impl From<Label> for Expr {
    fn from(label: Label) -> Expr {
        Expr { label: Some(label), offset: 0 }
    }
}

impl From<i32> for Expr {
    fn from(offset: i32) -> Expr {
        Expr { label: None, offset }
    }
}

impl Expr {
    /// A constant as the program sees it. A word whose header is kept has its token next to that.
    pub fn value(constant: Constant, program: &Program) -> Expr {
        match constant.symbol {
            Some(Symbol::Code(xt))
                if program.objects.get(&xt).is_some_and(|object| object.token == Some(xt)) =>
            {
                Expr { label: Some(Label::Object(xt)), offset: constant.offset }
            }
            _ => Expr::target(constant, program),
        }
    }

    /// A constant as a place to call.
    pub fn target(constant: Constant, program: &Program) -> Expr {
        let (label, inside) = match constant.symbol {
            None => return constant.offset.into(),
            Some(Symbol::Data(key)) => (Label::Object(key), 0),
            Some(Symbol::Code(address)) => {
                let routine = program
                    .routine_at(address)
                    .map(|id| program.routine(id))
                    .filter(|routine| routine.has_raw_bytes);
                let start =
                    routine.and_then(|routine| routine.item_around(address)).map_or(address, |item| item.at);
                (Label::Classic(start), address - start)
            }
        };
        Expr { label: Some(label), offset: constant.offset.wrapping_add_unsigned(inside) }
    }

    pub fn as_number(self) -> Option<i32> {
        self.label.is_none().then_some(self.offset)
    }

    pub fn plus(self, amount: i32) -> Expr {
        Expr { offset: self.offset.wrapping_add(amount), ..self }
    }
}

pub type Code = Instruction<Expr>;

#[derive(Clone, Debug)]
pub enum Line {
    Label(Label),
    /// The linker picks the shortest form that reaches.
    Code(Code, Origin),
    /// The program's own machine code, which keeps its form.
    Exact(Code, Origin),
    Bytes(Vec<u8>),
    Pointer(Expr),
    /// Sixteen bits: how far the second local label is from the first.
    Distance(u32, u32),
}

#[derive(Clone, Debug, Default)]
pub struct Chunk {
    pub name: String,
    pub lines: Vec<Line>,
    /// Whether [`super::BASE`] is known to be set while this code runs.
    pub has_base: bool,
    /// For machine code and what it refers to by distance: the dictionary address, whose order is kept.
    pub near: Option<u32>,
}

impl Chunk {
    /// Every label that the chunk refers to.
    pub fn references(&self) -> impl Iterator<Item = Label> {
        self.lines
            .iter()
            .flat_map(|line| match line {
                Line::Code(code, _) | Line::Exact(code, _) => {
                    [code.source, code.destination].map(|operand| operand?.value()?.label)
                }
                Line::Pointer(expr) => [expr.label, None],
                _ => [None, None],
            })
            .flatten()
    }

    pub fn verify(&self) -> Result<(), String> {
        match self.lines.iter().find(|line| matches!(line, Line::Code(code, _) if !code.is_legal())) {
            Some(line) => Err(format!("there is no instruction `{}`", line.to_string().trim())),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Label::Local(number) => write!(f, "{number}$"),
            Label::Function(id) => write!(f, "function_{}", id.0),
            Label::Classic(address) => write!(f, "code_{address:x}"),
            Label::Runtime(name) => f.write_str(name),
            Label::Object(key) => write!(f, "data_{key:x}"),
            Label::Foreign(key) => write!(f, "foreign_{key:x}"),
            Label::Base => f.write_str("base"),
            Label::Terminate => f.write_str("terminate"),
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.label, self.offset) {
            (None, number) => write!(f, "{number}"),
            (Some(label), 0) => write!(f, "{label}"),
            (Some(label), offset) => write!(f, "{label}{offset:+}"),
        }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Line::Label(label) => write!(f, "{label}:"),
            Line::Code(code, _) | Line::Exact(code, _) => write!(f, "    {code:#}"),
            Line::Bytes(bytes) => write!(f, "    ds.b    {}", bytes.len()),
            Line::Pointer(expr) => write!(f, "    dc.l    {expr}"),
            Line::Distance(from, to) => write!(f, "    dc.w    {to}$-{from}$"),
        }
    }
}

impl fmt::Display for Chunk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}
