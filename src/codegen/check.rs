//! Checks an allocation, without the allocator's idea of liveness or interference.
//!
//! It runs the code forwards, tracking which variables' current values each home holds on every path,
//! and requires that each use finds its variable at home. The idea is that of regalloc2's checker.

use super::allocate::{Home, Homes};
use super::lir::{Body, Op, Var};

pub fn check(body: &Body, homes: &Homes) -> Result<(), String> {
    // The variables whose values are at home.
    let mut at_start: Vec<Option<Vec<Var>>> = vec![None; body.blocks.len()];
    at_start[0] = Some(Vec::new());
    let mut waiting = std::collections::BTreeSet::from([0]);
    while let Some(index) = waiting.pop_first() {
        let mut present = at_start[index].clone().unwrap_or_default();
        for (op, _) in &body.blocks[index].ops {
            let mut missing = None;
            op.for_each_use(|var| {
                missing = missing
                    .or((!present.contains(&var) && !matches!(homes[var], Home::Constant(_))).then_some(var))
            });
            if let Some(var) = missing {
                return Err(format!("t{} is not in {} when b{index} needs it", var.0, homes[var]));
            }
            run(op, homes, &mut present);
        }
        for &next in body.blocks[index].end.successors() {
            let common = at_start[next].as_ref().map_or(present.clone(), |known| {
                known.iter().copied().filter(|var| present.contains(var)).collect()
            });
            if at_start[next].replace(common.clone()) != Some(common) {
                waiting.insert(next);
            }
        }
    }
    Ok(())
}

fn run(op: &Op, homes: &Homes, present: &mut Vec<Var>) {
    let mut defined = Vec::new();
    op.for_each_definition(|var| defined.push(var));
    present.retain(|var| !defined.contains(var));
    for var in defined {
        // A copy within one home disturbs nothing there.
        if !op.copies().any(|(from, to)| to == var && homes[from] == homes[to]) {
            present.retain(|&other| homes[other] != homes[var]);
        }
        present.push(var);
    }
}
