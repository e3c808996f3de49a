//! Low-level code: 68000 operations on variables that have no registers yet.
//!
//! Operations have two addresses, as the processor's do, so a variable may be written more than once.
//! Any variable may end up in either kind of register or on the stack; the emitter makes do.

use std::fmt::{self, Write};

use super::allocate::Homes;
use super::{Label, Signature};
use crate::flow::{Constant, Origin, Symbol};
use crate::isa::{Condition, Mnemonic, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Var(Var),
    Fixed(Option<Symbol>),
    Frame,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub base: Base,
    pub index: Option<(Var, Size)>,
    pub offset: i32,
    pub is_volatile: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arg {
    Var(Var),
    Constant(Constant),
    Memory(Address),
}

impl From<Var> for Arg {
    fn from(var: Var) -> Arg {
        Arg::Var(var)
    }
}

impl From<i32> for Arg {
    fn from(number: i32) -> Arg {
        Arg::Constant(Constant::number(number))
    }
}

impl Arg {
    pub fn var(self) -> Option<Var> {
        if let Arg::Var(var) = self { Some(var) } else { None }
    }

    pub fn number(self) -> Option<i32> {
        if let Arg::Constant(constant) = self { constant.as_number() } else { None }
    }

    pub fn address(self) -> Option<Address> {
        if let Arg::Memory(address) = self { Some(address) } else { None }
    }

    /// The variables that are read to find it.
    pub fn address_vars(self) -> impl Iterator<Item = Var> {
        let base = self
            .address()
            .and_then(|address| if let Base::Var(var) = address.base { Some(var) } else { None });
        base.into_iter().chain(self.address().and_then(|address| Some(address.index?.0)))
    }

    pub fn vars(self) -> impl Iterator<Item = Var> {
        self.var().into_iter().chain(self.address_vars())
    }
}

/// What an operation does to its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    /// The bits above the operation's size are left undefined.
    Write,
    /// Reads it too. The bits above the operation's size do not matter afterwards.
    Update,
    /// Reads it too, and must leave the bits above the operation's size alone.
    Merge,
}

/// One instruction. `Ext` with a source sign-extends a word to the target.
#[derive(Clone, Copy, Debug)]
pub struct Simple {
    pub mnemonic: Mnemonic,
    pub size: Size,
    pub source: Option<Arg>,
    pub target: Arg,
    pub access: Access,
}

impl Simple {
    /// The two variables, if this only copies one to the other.
    pub fn as_copy(&self) -> Option<(Var, Var)> {
        Some((self.source?.var()?, self.target.var()?))
            .filter(|_| self.mnemonic == Mnemonic::Move && self.access == Access::Write)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Label(Label),
    Classic(Constant),
    /// Through the last argument's register, at this displacement.
    Indirect(i16),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub target: Target,
    pub signature: Signature,
    pub arguments: Vec<Arg>,
    pub results: Vec<Var>,
}

#[derive(Clone, Debug)]
pub enum Op {
    Simple(Simple),
    /// All sources are read before any target is written.
    Copies(Vec<(Arg, Var)>),
    Call(Box<Call>),
    /// Defines the function's arguments.
    Enter(Vec<Var>),
    Return(Vec<Arg>),
    /// Decrements the variable, for the `End::CountDown` that follows.
    CountDown(Var, Size),
    /// Uses up the variable, for the `End::Switch` that follows.
    Switch(Var),
}

impl Op {
    pub fn for_each_use(&self, mut visit: impl FnMut(Var)) {
        match self {
            Op::Simple(simple) => {
                simple
                    .source
                    .into_iter()
                    .flat_map(Arg::vars)
                    .chain(simple.target.address_vars())
                    .for_each(&mut visit);
                simple.target.var().filter(|_| simple.access != Access::Write).into_iter().for_each(visit);
            }
            Op::Copies(copies) => copies.iter().flat_map(|copy| copy.0.vars()).for_each(visit),
            Op::Call(call) => call.arguments.iter().flat_map(|argument| argument.vars()).for_each(visit),
            Op::Return(values) => values.iter().flat_map(|value| value.vars()).for_each(visit),
            Op::CountDown(var, _) | Op::Switch(var) => visit(*var),
            Op::Enter(_) => {}
        }
    }

    pub fn for_each_definition(&self, mut visit: impl FnMut(Var)) {
        match self {
            Op::Simple(simple) => {
                simple.target.var().filter(|_| simple.access != Access::Read).into_iter().for_each(visit)
            }
            Op::Copies(copies) => copies.iter().for_each(|copy| visit(copy.1)),
            Op::Call(call) => call.results.iter().copied().for_each(visit),
            Op::Enter(parameters) => parameters.iter().copied().for_each(visit),
            Op::CountDown(var, _) | Op::Switch(var) => visit(*var),
            Op::Return(_) => {}
        }
    }

    /// The variables that it copies, each with where to.
    pub fn copies(&self) -> impl Iterator<Item = (Var, Var)> {
        let (one, many) = match self {
            Op::Simple(simple) => (simple.as_copy(), &[][..]),
            Op::Copies(copies) => (None, &copies[..]),
            _ => (None, &[][..]),
        };
        one.into_iter().chain(many.iter().filter_map(|&(from, to)| Some((from.var()?, to))))
    }
}

#[derive(Clone, Debug, Default)]
pub enum End {
    Jump(usize),
    /// To the first block if the condition holds.
    Branch(Condition, [usize; 2]),
    /// To the first block unless the counter has passed zero.
    CountDown([usize; 2]),
    Switch(Vec<usize>),
    /// The last operation has left the function.
    #[default]
    Leave,
}

impl End {
    pub fn successors(&self) -> &[usize] {
        match self {
            End::Jump(next) => std::slice::from_ref(next),
            End::Branch(_, next) | End::CountDown(next) => next,
            End::Switch(next) => next,
            End::Leave => &[],
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub ops: Vec<(Op, Origin)>,
    pub end: End,
    pub end_origin: Origin,
    /// How often it is guessed to run for each call of the function.
    pub frequency: f32,
}

#[derive(Default)]
pub struct Body {
    pub blocks: Vec<Block>,
    /// The blocks in the order in which they are to be written out.
    pub layout: Vec<usize>,
    /// For each variable: the constant that it holds, if it can do without a home.
    pub constants: Vec<Option<Constant>>,
}

impl Body {
    pub fn new_var(&mut self) -> Var {
        self.constants.push(None);
        Var(self.constants.len() as u32 - 1)
    }

    pub fn var_count(&self) -> usize {
        self.constants.len()
    }

    pub fn describe(&self, homes: Option<&Homes>) -> String {
        let mut text = String::new();
        let _ = self.write(&mut text, homes);
        text
    }

    fn write(&self, text: &mut String, homes: Option<&Homes>) -> fmt::Result {
        let var =
            |var: Var| homes.map_or(format!("t{}", var.0), |homes| format!("t{}:{}", var.0, homes[var]));
        let arg = |arg: Arg| match arg {
            Arg::Var(own) => var(own),
            Arg::Constant(constant) => format!("#{constant}"),
            Arg::Memory(Address { base: Base::Fixed(symbol), offset, .. }) => {
                format!("({})", Constant { symbol, offset })
            }
            Arg::Memory(Address { base: Base::Frame, offset, .. }) => format!("{offset}(frame)"),
            Arg::Memory(address) => {
                format!("{}({})", address.offset, arg.vars().map(var).collect::<Vec<_>>().join(","))
            }
        };
        let args = |args: &mut dyn Iterator<Item = Arg>| args.map(arg).collect::<Vec<_>>().join(", ");
        let vars = |vars: &[Var]| args(&mut vars.iter().map(|&own| Arg::Var(own)));
        for &index in &self.layout {
            let block = &self.blocks[index];
            writeln!(text, "b{index}: runs {:.2} times", block.frequency)?;
            for (op, _) in &block.ops {
                let line = match op {
                    Op::Simple(simple) => format!(
                        "{:?}.{} {}",
                        simple.mnemonic,
                        simple.size.bits(),
                        args(&mut simple.source.into_iter().chain([simple.target]))
                    ),
                    Op::Copies(copies) => format!(
                        "{} = {}",
                        args(&mut copies.iter().map(|copy| copy.1.into())),
                        args(&mut copies.iter().map(|copy| copy.0))
                    ),
                    Op::Call(call) => format!(
                        "({}) = {:?} {}",
                        vars(&call.results),
                        call.target,
                        args(&mut call.arguments.iter().copied())
                    ),
                    Op::Enter(parameters) => format!("Enter {}", vars(parameters)),
                    Op::Return(values) => format!("Return {}", args(&mut values.iter().copied())),
                    Op::CountDown(own, size) => format!("CountDown.{} {}", size.bits(), var(*own)),
                    Op::Switch(own) => format!("Switch {}", var(*own)),
                };
                writeln!(text, "    {line}")?;
            }
            writeln!(text, "    {:?}", block.end)?;
        }
        Ok(())
    }
}
