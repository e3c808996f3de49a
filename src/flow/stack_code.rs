//! Stack code: a regular routine as basic blocks of stack operations.

use std::fmt::Write;

use super::{Constant, Effect, ItemKind, Origin, Origins, Program, RoutineId, Symbol};
use crate::image::{Arithmetic, Branch, Cell, Comparison, Frame, LibraryCall, Op, Primitive};

/// PICK and ROLL with a literal depth below this are plain shuffles.
const DEEPEST_SHUFFLE: i32 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Push(Constant),
    Primitive(Primitive),
    Pick(u8),
    Roll(u8),
    ReturnPick(u16),
    Call(RoutineId),
    /// Calls code that has no routine of its own.
    CallClassic(Constant),
    Library(LibraryCall),
    Frame(Frame),
    /// `( limit start -- )` If it is checked, the start is known to be less than the limit.
    EnterLoop {
        is_checked: bool,
    },
    /// `( step -- again? )`
    StepLoop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Goto(usize),
    /// `( x -- )`
    Branch {
        nonzero: usize,
        zero: usize,
    },
    Return,
    /// The last step does not return.
    Stop,
}

impl End {
    pub fn successors(self) -> impl Iterator<Item = usize> {
        let pair = match self {
            End::Goto(next) => [Some(next), None],
            End::Branch { nonzero, zero } => [Some(zero), Some(nonzero)],
            End::Return | End::Stop => [None, None],
        };
        pair.into_iter().flatten()
    }
}

#[derive(Clone, Debug)]
pub struct StackBlock {
    pub steps: Vec<(Step, Origin)>,
    pub end: End,
    pub end_origin: Origin,
}

/// Block 0 is the entry, and nothing leads back to it.
#[derive(Clone, Debug)]
pub struct StackCode {
    pub blocks: Vec<StackBlock>,
}

impl Step {
    /// What the step does to the data stack.
    pub fn effect(self, program: &Program) -> Effect {
        let (inputs, outputs) = match self {
            Step::Push(_) | Step::ReturnPick(_) | Step::Frame(Frame::Fetch(_) | Frame::Address(_)) => (0, 1),
            Step::Primitive(Primitive::Terminate) => return Effect::NoReturn { inputs: 1 },
            Step::Primitive(primitive) => match primitive.effect() {
                Some(effect) => effect,
                None => return Effect::Unknown,
            },
            Step::Pick(depth) => (depth + 1, depth + 2),
            Step::Roll(depth) => (depth + 1, depth + 1),
            Step::Call(callee) => return program.routine(callee).effect,
            Step::CallClassic(_) => return Effect::Unknown,
            Step::Library(library) => library.effect(),
            Step::Frame(Frame::Store(_)) => (1, 0),
            Step::Frame(Frame::Enter { .. } | Frame::Leave) => (0, 0),
            Step::EnterLoop { .. } => (2, 0),
            Step::StepLoop => (1, 1),
        };
        Effect::Fixed { inputs: inputs.into(), outputs: outputs.into() }
    }
}

impl StackBlock {
    pub fn new(end: End, end_origin: Origin) -> StackBlock {
        StackBlock { steps: Vec::new(), end, end_origin }
    }

    /// Adds a step, merging it with the literal before it where that makes its effect known.
    pub fn push(&mut self, step: Step, origin: Origin, program: &Program) {
        let literal = match self.steps.last() {
            Some(&(Step::Push(constant), _)) => Some(constant),
            _ => None,
        };
        let depth =
            literal.and_then(Constant::as_number).filter(|depth| (0..DEEPEST_SHUFFLE).contains(depth));
        let merged = match (step, literal, depth) {
            (Step::Primitive(Primitive::Keep(_)), ..) => return,
            (Step::Primitive(Primitive::Pick), _, Some(depth)) => Some(Step::Pick(depth as u8)),
            (Step::Primitive(Primitive::Roll), _, Some(depth)) => Some(Step::Roll(depth as u8)),
            (Step::Primitive(Primitive::ReturnPick), Some(depth), _) => {
                Some(Step::ReturnPick(depth.offset as u16))
            }
            (
                Step::Primitive(Primitive::Execute),
                Some(Constant { symbol: Some(Symbol::Code(xt)), offset: 0 }),
                _,
            ) => Some(call(program, xt)),
            (
                Step::Primitive(Primitive::Arithmetic(op @ (Arithmetic::Add | Arithmetic::Sub))),
                Some(Constant { symbol: None, offset }),
                _,
            ) => {
                if let [.., (Step::Push(first), _), _] = &mut self.steps[..] {
                    first.offset = op.apply(first.offset, offset);
                    self.steps.pop();
                    return;
                }
                None
            }
            _ => None,
        };
        if merged.is_some() {
            self.steps.pop();
        }
        self.steps.push((merged.unwrap_or(step), origin));
    }
}

fn call(program: &Program, xt: u32) -> Step {
    match program.routine_at(xt) {
        Some(id) if program.routine(id).entry == xt => Step::Call(id),
        _ => Step::CallClassic(program.symbols.resolve(Cell::address(xt))),
    }
}

impl StackCode {
    pub fn from_routine(program: &Program, id: RoutineId) -> StackCode {
        let routine = program.routine(id);
        let branches = routine.items.iter().filter(|item| matches!(item.op(), Some(Op::Branch(..))));
        let mut leaders: Vec<_> =
            branches.flat_map(|item| item.successors()).chain([routine.entry]).collect();
        leaders.sort_unstable();
        leaders.dedup();
        let block_at = |address: u32| leaders.binary_search(&address).ok().map(|index| index + 1);
        let entry =
            StackBlock::new(block_at(routine.entry).map_or(End::Stop, End::Goto), Origin::at(routine.entry));
        let mut code = StackCode { blocks: vec![entry; 1 + leaders.len()] };

        let mut current = 0;
        for item in &routine.items {
            current = block_at(item.at).unwrap_or(current);
            let origin = Origin::at(item.at);
            let next = block_at(item.next).unwrap_or(current);
            let address = |address| Step::Push(program.symbols.resolve(Cell::address(address)));
            let piece_end = || program.image.piece_at(item.at).map_or(item.next, |piece| piece.end());
            let mut steps = smallvec::SmallVec::<[Step; 4]>::new();
            let mut end = End::Goto(next);
            match item.kind {
                ItemKind::Op(Op::Literal(cell)) => steps.push(Step::Push(program.symbols.resolve(cell))),
                ItemKind::Op(Op::Primitive(Primitive::Loading)) => {
                    steps.push(Step::Push(Constant::number(Cell::flag(program.is_live()).bits)))
                }
                ItemKind::Op(Op::Primitive(Primitive::Do)) => {
                    steps.push(Step::EnterLoop { is_checked: false })
                }
                ItemKind::Op(Op::Primitive(primitive)) => steps.push(Step::Primitive(primitive)),
                ItemKind::Op(Op::Text { .. } | Op::Child { .. }) => steps.push(address(piece_end())),
                ItemKind::Op(Op::Frame(frame)) => steps.push(Step::Frame(frame)),
                ItemKind::Op(Op::Library(library)) => steps.push(Step::Library(library)),
                ItemKind::Op(Op::Branch(kind, target)) => {
                    let target = target.and_then(block_at).unwrap_or(next);
                    end = code.branch(kind, target, next, origin, &mut steps);
                }
                _ => {}
            }
            steps.extend(item.callee().map(|xt| call(program, xt)));
            if item.successors().is_empty() {
                end = End::Return;
            }
            let block = &mut code.blocks[current];
            steps.into_iter().for_each(|step| block.push(step, origin, program));
            (block.end, block.end_origin) = (end, origin);
        }
        code
    }

    fn add_block(&mut self, steps: &[Step], next: usize, origin: Origin) -> usize {
        let steps = steps.iter().map(|&step| (step, origin)).collect();
        self.blocks.push(StackBlock { steps, end: End::Goto(next), end_origin: origin });
        self.blocks.len() - 1
    }

    fn branch(
        &mut self,
        kind: Branch,
        target: usize,
        next: usize,
        origin: Origin,
        steps: &mut impl Extend<Step>,
    ) -> End {
        let drop = Step::Primitive(Primitive::Drop);
        match kind {
            Branch::Always => End::Goto(target),
            Branch::IfZero => End::Branch { nonzero: next, zero: target },
            Branch::IfNonZero => End::Branch { nonzero: target, zero: next },
            Branch::Do => {
                steps.extend([
                    Step::Pick(0),
                    Step::Pick(2),
                    Step::Primitive(Primitive::Compare(Comparison::Lt)),
                ]);
                let nonzero = self.add_block(&[Step::EnterLoop { is_checked: true }], next, origin);
                End::Branch { nonzero, zero: self.add_block(&[drop, drop], target, origin) }
            }
            Branch::Loop | Branch::PlusLoop => {
                steps.extend((kind == Branch::Loop).then_some(Step::Push(Constant::number(1))));
                steps.extend([Step::StepLoop]);
                End::Branch {
                    nonzero: target,
                    zero: self.add_block(&[Step::Primitive(Primitive::Unloop)], next, origin),
                }
            }
        }
    }

    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.blocks.iter().flat_map(|block| block.steps.iter().map(|&(step, _)| step))
    }

    /// The steps of a routine that has no branches.
    fn straight_steps(&self) -> Option<&[(Step, Origin)]> {
        match &self.blocks[..] {
            [_, only] if only.end == End::Return => Some(&only.steps),
            _ => None,
        }
    }

    /// Replaces each call for which `chosen` gives code by that code.
    pub fn expand<'a>(
        &mut self,
        program: &Program,
        origins: &mut Origins,
        chosen: impl Fn(RoutineId) -> Option<&'a StackCode>,
    ) {
        for first in 0..self.blocks.len() {
            let mut current = first;
            for (step, site) in std::mem::take(&mut self.blocks[first].steps) {
                let Some(callee) = (if let Step::Call(id) = step { chosen(id) } else { None }) else {
                    self.blocks[current].push(step, site, program);
                    continue;
                };
                if let Some(steps) = callee.straight_steps() {
                    steps.iter().for_each(|&(step, origin)| {
                        self.blocks[current].push(step, origins.inlined(origin, site), program)
                    });
                    continue;
                }
                let (rest, base) = (self.blocks.len(), self.blocks.len() + 1);
                let end = std::mem::replace(&mut self.blocks[current].end, End::Goto(base));
                self.blocks.push(StackBlock::new(end, self.blocks[current].end_origin));
                self.blocks.extend(callee.blocks.iter().map(|block| {
                    StackBlock {
                        steps: block
                            .steps
                            .iter()
                            .map(|&(step, origin)| (step, origins.inlined(origin, site)))
                            .collect(),
                        end: match block.end {
                            End::Goto(next) => End::Goto(base + next),
                            End::Branch { nonzero, zero } => {
                                End::Branch { nonzero: base + nonzero, zero: base + zero }
                            }
                            End::Return => End::Goto(rest),
                            End::Stop => End::Stop,
                        },
                        end_origin: origins.inlined(block.end_origin, site),
                    }
                }));
                current = rest;
            }
        }
    }

    /// Whether a copy of the routine is no larger than a call to it, as far as can be told here.
    pub fn is_tiny(&self) -> bool {
        use Primitive::*;
        let weight = |&(step, _): &(Step, Origin)| match step {
            Step::Push(_) | Step::Pick(_) | Step::Roll(_) | Step::ReturnPick(_) => 1,
            Step::Primitive(Dup | Drop | Swap | Over | Rot | ToReturn | FromReturn) => 1,
            Step::Primitive(Arithmetic(_) | Compare(_) | Fetch { .. } | Store { .. }) => 4,
            Step::Frame(_) => 100,
            _ => 14,
        };
        self.straight_steps().is_some_and(|steps| steps.iter().map(weight).sum::<u32>() <= 16)
    }

    pub fn describe(&self, program: &Program) -> String {
        let mut text = String::new();
        for (index, block) in self.blocks.iter().enumerate() {
            let _ = write!(text, "  b{index}:");
            for (step, _) in &block.steps {
                let _ = match step {
                    Step::Push(constant) => write!(text, " {constant}"),
                    Step::Primitive(primitive) => write!(text, " {}", primitive.name()),
                    Step::Call(callee) => write!(text, " {}", program.routine(*callee).name),
                    other => write!(text, " {other:?}"),
                };
            }
            let _ = writeln!(text, " -> {:?}", block.end);
        }
        text
    }

    pub fn verify(&self) -> Result<(), String> {
        let mut targets = self.blocks.iter().flat_map(|block| block.end.successors());
        match targets.find(|target| !(1..self.blocks.len()).contains(target)) {
            Some(target) => Err(format!("a branch leads to b{target}")),
            None => Ok(()),
        }
    }
}
