//! Finds where the paths of a routine part that end at different depths.

use super::{Effect, End, Program, Routine, StackCode};

pub struct Imbalance {
    /// The branch at which the paths part, or the one that closes the loop.
    pub piece: u32,
    /// The two depths, counted from the routine's entry; in a loop, before a pass and after it.
    pub depths: [i32; 2],
    pub is_loop: bool,
}

/// How each block was first reached: from which block, and at what depth. The last entry is the return.
type Arrivals = Vec<Option<(usize, i32)>>;

fn path_to(arrivals: &Arrivals, block: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(block), |&block| arrivals[block].filter(|_| block != 0).map(|it| it.0))
}

impl Program<'_> {
    /// `None` also if the routine calls a word of varying effect, which its paths may make up for.
    /// No path is followed into a block whose first piece `is_never_run`.
    pub fn imbalance(&self, routine: &Routine, is_never_run: impl Fn(u32) -> bool) -> Option<Imbalance> {
        let mut callees =
            routine.items.iter().filter_map(|item| Some(self.routine(self.routine_at(item.callee()?)?)));
        // The two outcomes of ?DUP have been joined to the branch that tests them, so they hide nothing.
        if callees.any(|callee| callee.effect == Effect::Unknown && callee.name != "?DUP") {
            return None;
        }
        let code = routine.code.as_ref()?;
        let mut arrivals: Arrivals = vec![None; code.blocks.len() + 1];
        let (mut waiting, mut found) = (vec![(0, 0, 0)], None);
        while let Some((block, from, depth)) = waiting.pop() {
            let first = code.blocks.get(block).and_then(|block| block.steps.first());
            if first.is_some_and(|(_, origin)| is_never_run(origin.piece)) {
                continue;
            }
            match arrivals[block] {
                None => arrivals[block] = Some((from, depth)),
                Some((other, known)) => {
                    found = found.or((known != depth).then_some((block, [from, other], [known, depth])));
                    continue;
                }
            }
            let Some(end) = code.blocks.get(block).map(|block| block.end) else { continue };
            if let Some(change) = self.depth_change(code, block)? {
                let next = end.successors().chain((end == End::Return).then_some(code.blocks.len()));
                waiting.extend(next.map(|next| (next, block, depth + change)));
            }
        }
        let (join, [from, other], depths) = found?;
        let is_loop = path_to(&arrivals, from).any(|block| block == join);
        let shared =
            path_to(&arrivals, from).find(|&block| path_to(&arrivals, other).any(|it| it == block))?;
        let origin = code.blocks[if is_loop { from } else { shared }].end_origin;
        Some(Imbalance { piece: self.origins.chain(origin).last()?, depths, is_loop })
    }

    /// `None` if it is unknown, `Some(None)` if the block never ends.
    fn depth_change(&self, code: &StackCode, block: usize) -> Option<Option<i32>> {
        let block = &code.blocks[block];
        let mut change = -i32::from(matches!(block.end, End::Branch { .. }));
        for (step, _) in &block.steps {
            match step.effect(self) {
                Effect::Fixed { inputs, outputs } => change += outputs as i32 - inputs as i32,
                Effect::NoReturn { .. } => return Some(None),
                Effect::Unknown => return None,
            }
        }
        Some(Some(change))
    }
}
