//! Which variables are live where, found by following each use back to the definitions that reach it.

use super::lir::{Body, Op, Var};

pub struct Liveness {
    at_end: Vec<Vec<Var>>,
}

impl Liveness {
    pub fn new(body: &Body) -> Liveness {
        let count = body.blocks.len();
        let mut predecessors = vec![Vec::new(); count];
        let (mut exposed, mut defined) = (Vec::new(), Vec::new());
        let mut last_defined_in = vec![usize::MAX; body.var_count()];
        for &index in &body.layout {
            body.blocks[index].end.successors().iter().for_each(|&next| predecessors[next].push(index));
            for (op, _) in &body.blocks[index].ops {
                op.for_each_use(|var| {
                    exposed.extend((last_defined_in[var.index()] != index).then_some((var, index)))
                });
                op.for_each_definition(|var| {
                    defined.extend(
                        (std::mem::replace(&mut last_defined_in[var.index()], index) != index)
                            .then_some((var, index)),
                    )
                });
            }
        }
        exposed.sort_unstable();
        defined.sort_unstable();

        let mut at_end: Vec<Vec<Var>> = vec![Vec::new(); count];
        let mut last_at_start = vec![None; count];
        let mut waiting = Vec::new();
        for (var, start) in exposed {
            waiting.push(start);
            while let Some(block) = waiting.pop() {
                if last_at_start[block].replace(var) == Some(var) {
                    continue;
                }
                for &before in &predecessors[block] {
                    if at_end[before].last() != Some(&var) {
                        at_end[before].push(var);
                        waiting.extend(defined.binary_search(&(var, before)).is_err().then_some(before));
                    }
                }
            }
        }
        Liveness { at_end }
    }

    pub fn at_end(&self, block: usize) -> &[Var] {
        &self.at_end[block]
    }

    pub fn at_start(&self, body: &Body, block: usize) -> Vec<Var> {
        self.walk_back(body, block, |_, _| {})
    }

    /// Visits a block's operations from the last to the first, each with what is live after it.
    /// Returns what is live before them all.
    pub fn walk_back(&self, body: &Body, block: usize, mut visit: impl FnMut(&Op, &[Var])) -> Vec<Var> {
        let mut live = self.at_end[block].clone();
        for (op, _) in body.blocks[block].ops.iter().rev() {
            visit(op, &live);
            op.for_each_definition(|var| live.retain(|&other| other != var));
            op.for_each_use(|var| live.extend((!live.contains(&var)).then_some(var)));
        }
        live
    }
}
