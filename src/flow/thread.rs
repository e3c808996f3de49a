//! Joins each outcome of a word like ?DUP straight to the arm that it selects.
//!
//! `?DUP IF` has two paths of different depths that meet only to part again at once. Following each
//! edge a few steps ahead, with what is known about the top items, shows which way the next branch
//! goes; the steps on the way are copied onto the edge, and the paths never meet.

use super::{Effect, End, Program, StackBlock, StackCode, Step};
use crate::image::{Comparison, Primitive};

const MOST_STEPS_COPIED: usize = 12;
const ROUNDS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    Zero,
    NonZero,
    /// Cells with the same number are equal.
    Cell(u32),
}

#[derive(Clone, Default)]
struct Stack {
    cells: Vec<Known>,
    numbered: u32,
}

impl Stack {
    fn fresh(&mut self) -> Known {
        self.numbered += 1;
        Known::Cell(self.numbered)
    }

    /// The index of item `depth`, which is made up if nothing is known that deep.
    fn reach(&mut self, depth: usize) -> usize {
        while self.cells.len() <= depth {
            let cell = self.fresh();
            self.cells.insert(0, cell);
        }
        self.cells.len() - 1 - depth
    }

    fn take(&mut self, depth: usize) -> Known {
        let index = self.reach(depth);
        self.cells.remove(index)
    }

    fn copy(&mut self, depth: usize) -> Known {
        let index = self.reach(depth);
        self.cells[index]
    }

    fn run(&mut self, step: Step, program: &Program) {
        let result = match step {
            Step::Push(constant) if constant.as_number() == Some(0) => Known::Zero,
            Step::Push(_) => Known::NonZero,
            Step::Primitive(Primitive::Dup) => self.copy(0),
            Step::Primitive(Primitive::Over) => self.copy(1),
            Step::Pick(depth) => self.copy(depth.into()),
            Step::Primitive(Primitive::Swap) => self.take(1),
            Step::Primitive(Primitive::Rot) => self.take(2),
            Step::Roll(depth) => self.take(depth.into()),
            Step::Primitive(Primitive::Compare(Comparison::Eq)) => match (self.take(0), self.take(0)) {
                (Known::Zero, Known::Zero) => Known::NonZero,
                (Known::Zero, Known::NonZero) => Known::Zero,
                _ => self.fresh(),
            },
            _ => {
                let Effect::Fixed { inputs, outputs } = step.effect(program) else {
                    return self.cells.clear();
                };
                self.cells.truncate(self.cells.len().saturating_sub(inputs as usize));
                for _ in 0..outputs {
                    let cell = self.fresh();
                    self.cells.push(cell);
                }
                return;
            }
        };
        self.cells.push(result);
    }

    fn assuming(&self, tested: Known, outcome: Known) -> Stack {
        let learn =
            |&cell: &Known| if cell == tested && matches!(cell, Known::Cell(_)) { outcome } else { cell };
        Stack { cells: self.cells.iter().map(learn).collect(), numbered: self.numbered }
    }
}

pub fn join_outcomes(program: &Program, code: &mut StackCode) {
    for _ in 0..ROUNDS {
        let count = code.blocks.len();
        for index in 0..count {
            let mut stack = Stack::default();
            code.blocks[index].steps.iter().for_each(|&(step, _)| stack.run(step, program));
            code.blocks[index].end = match code.blocks[index].end {
                End::Goto(next) => End::Goto(shortcut(program, code, stack, next)),
                End::Branch { nonzero, zero } => {
                    let tested = stack.take(0);
                    End::Branch {
                        nonzero: shortcut(program, code, stack.assuming(tested, Known::NonZero), nonzero),
                        zero: shortcut(program, code, stack.assuming(tested, Known::Zero), zero),
                    }
                }
                end => end,
            };
        }
        if code.blocks.len() == count {
            return;
        }
    }
}

/// A block that does what `start` does up to a branch that `stack` decides, or else `start` itself.
fn shortcut(program: &Program, code: &mut StackCode, mut stack: Stack, start: usize) -> usize {
    let mut steps = Vec::new();
    let mut index = start;
    for _ in 0..MOST_STEPS_COPIED {
        let block = &code.blocks[index];
        if steps.len() + block.steps.len() > MOST_STEPS_COPIED {
            break;
        }
        block.steps.iter().for_each(|&(step, _)| stack.run(step, program));
        steps.extend_from_slice(&block.steps);
        let taken = match (block.end, stack.copy(0)) {
            (End::Goto(next), _) => {
                index = next;
                continue;
            }
            (End::Branch { zero, .. }, Known::Zero) => zero,
            (End::Branch { nonzero, .. }, Known::NonZero) => nonzero,
            _ => break,
        };
        steps.push((Step::Primitive(Primitive::Drop), block.end_origin));
        code.blocks.push(StackBlock { steps, end: End::Goto(taken), end_origin: block.end_origin });
        return code.blocks.len() - 1;
    }
    start
}
