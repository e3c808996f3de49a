//! How deep the data stack can get.
//!
//! Depths are upper bounds, taken over all paths, so a word of varying effect has one too. They count
//! cells as the source does, wherever optimised code keeps them.

use rustc_hash::FxHashMap;

use super::{Effect, End, Origin, Program, RoutineId, StackCode, Step};
use crate::image::Primitive;

/// Relative to the depth at which a routine is entered.
#[derive(Clone, Copy)]
struct Growth {
    peak: i64,
    /// `None` if the routine never returns.
    at_exit: Option<i64>,
}

/// An error says why there is no bound.
type Bound = Result<Growth, String>;

struct Walk<'a> {
    program: &'a Program<'a>,
    known: FxHashMap<RoutineId, Bound>,
}

impl Program<'_> {
    /// The most cells that a call of the routine at `entry` adds to the stack, or why that is unknown.
    pub fn data_stack_cells(&self, entry: u32) -> Result<u32, String> {
        let id = self.routine_at(entry).ok_or("the word is not code")?;
        let growth = Walk { program: self, known: FxHashMap::default() }.routine(id)?;
        u32::try_from(growth.peak).map_err(|_| "it does not fit in memory".into())
    }
}

impl Walk<'_> {
    fn routine(&mut self, id: RoutineId) -> Bound {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        let routine = self.program.routine(id);
        self.known.insert(id, Err(format!("{} is recursive", routine.name)));
        let bound = match &routine.code {
            Some(code) => self.code(code),
            None => Err(format!("{} is classic or machine code", routine.name)),
        };
        self.known.insert(id, bound.clone());
        bound
    }

    fn word_of(&self, origin: Origin) -> String {
        self.program.image.dictionary.name_at(origin.piece)
    }

    fn step(&mut self, step: Step, origin: Origin) -> Bound {
        let change = match (step, step.effect(self.program)) {
            (Step::Call(callee), _) => return self.routine(callee),
            (_, Effect::Fixed { inputs, outputs }) => i64::from(outputs) - i64::from(inputs),
            (_, Effect::NoReturn { .. }) => return Ok(Growth { peak: 0, at_exit: None }),
            (Step::Primitive(Primitive::Pick | Primitive::EmptyStack), _) => 0,
            (Step::Primitive(Primitive::Roll), _) => -1,
            (Step::Primitive(Primitive::StackPointer), _) => 1,
            (Step::Primitive(Primitive::SetStackPointer), _) => {
                return Err(format!("{} sets the stack pointer", self.word_of(origin)));
            }
            _ => return Err(format!("{} runs code that is chosen at run time", self.word_of(origin))),
        };
        Ok(Growth { peak: change.max(0), at_exit: Some(change) })
    }

    /// Longest paths settle within one round per block, unless a loop adds cells.
    fn code(&mut self, code: &StackCode) -> Bound {
        let mut at_start = vec![None; code.blocks.len()];
        at_start[0] = Some(0);
        let mut growth = Growth { peak: 0, at_exit: None };
        let (mut deepened_by, mut last_deepened) = (vec![0; code.blocks.len()], 0);
        for _ in 0..=code.blocks.len() {
            let mut is_settled = true;
            for (index, block) in code.blocks.iter().enumerate() {
                let mut depth = at_start[index];
                for &(step, origin) in &block.steps {
                    let Some(before) = depth else { break };
                    let step = self.step(step, origin)?;
                    growth.peak = growth.peak.max(step.peak.saturating_add(before));
                    depth = step.at_exit.map(|change| change.saturating_add(before));
                }
                match block.end {
                    End::Return => growth.at_exit = growth.at_exit.max(depth),
                    End::Branch { .. } => depth = depth.map(|depth| depth.saturating_sub(1)),
                    End::Goto(_) | End::Stop => {}
                }
                for next in block.end.successors() {
                    if depth > at_start[next] {
                        (at_start[next], deepened_by[next]) = (depth, index);
                        (is_settled, last_deepened) = (false, next);
                    }
                }
            }
            if is_settled {
                return Ok(growth);
            }
        }
        let in_loop = code.blocks.iter().fold(last_deepened, |block, _| deepened_by[block]);
        Err(format!("a loop in {} may add cells", self.word_of(code.blocks[in_loop].end_origin)))
    }
}
