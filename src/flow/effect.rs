//! Infers stack effects, callees first.
//!
//! A routine has a fixed effect if the depth at each of its blocks is the same on every path. Words
//! such as ?DUP have none, but their callers often do, once the word is copied in and each of its
//! outcomes is joined to the branch that tests it. Recursive routines start from the guess that they
//! never return, which is refined until it holds.

use super::{End, Program, RoutineId, StackCode, Step, thread};
use crate::graph::{self, Component};
use crate::image::Primitive;
use crate::plan::{Broken, Pass, Plan};

/// More arguments or results than this would leave no registers to work with.
const MOST_IN_REGISTERS: u32 = 10;
/// Routines of unknown effect with up to this many steps are copied into their callers.
const MOST_STEPS_EXPANDED: usize = 24;
const MOST_ROUNDS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Fixed {
        inputs: u32,
        outputs: u32,
    },
    NoReturn {
        inputs: u32,
    },
    /// The routine gets the whole stack, in memory.
    Unknown,
}

pub fn infer(program: &mut Program, is_optimisable: &[bool], plan: &Plan) -> Result<(), Broken> {
    let count = program.routines.len();
    for index in (0..count).filter(|&index| is_optimisable[index]) {
        program.routines[index].code = Some(StackCode::from_routine(program, RoutineId(index)));
    }
    let callees = |index: usize| {
        let steps = program.routines[index].code.iter().flat_map(StackCode::steps);
        steps.filter_map(|step| if let Step::Call(id) = step { Some(id.0) } else { None }).collect()
    };
    let mut is_expandable = vec![false; count];
    for component in
        graph::components_bottom_up(count, (0..count).filter(|&index| is_optimisable[index]), callees)
    {
        for &index in &component.members {
            prepare(program, index, &is_expandable, plan)?;
        }
        if plan.runs(Pass::Effects) {
            settle(program, &component);
        }
        for &index in &component.members {
            let routine = &program.routines[index];
            let Some(code) = &routine.code else { continue };
            let is_small = || {
                code.steps().count() <= MOST_STEPS_EXPANDED
                    && !code.steps().any(|step| matches!(step, Step::Frame(_)))
            };
            let helps_caller = routine.effect == Effect::Unknown
                && is_small()
                && code.steps().all(|step| {
                    step.effect(program) != Effect::Unknown
                        || matches!(step, Step::Primitive(Primitive::Pick | Primitive::Roll))
                });
            is_expandable[index] =
                !component.is_cyclic && (code.is_tiny() && !starts_afresh(code) || helps_caller);
            plan.after(
                Pass::Effects,
                &routine.name,
                || format!("  {:?}\n{}", routine.effect, code.describe(program)),
                || code.verify(),
            )?;
        }
    }
    Ok(())
}

fn prepare(program: &mut Program, index: usize, is_expandable: &[bool], plan: &Plan) -> Result<(), Broken> {
    let Some(mut code) = program.routines[index].code.take() else { return Ok(()) };
    if plan.runs(Pass::Expand) {
        let mut origins = std::mem::take(&mut program.origins);
        code.expand(program, &mut origins, |id| {
            program.routine(id).code.as_ref().filter(|_| is_expandable[id.0])
        });
        program.origins = origins;
        if depths(program, &code).is_none() {
            thread::join_outcomes(program, &mut code);
        }
    }
    plan.after(Pass::Expand, &program.routines[index].name, || code.describe(program), || code.verify())?;
    program.routines[index].code = Some(code);
    Ok(())
}

fn settle(program: &mut Program, component: &Component) {
    let members = || component.members.iter().copied();
    for index in members() {
        if program.routines[index].code.is_some() {
            program.routines[index].effect = Effect::NoReturn { inputs: 0 };
        }
    }
    for _ in 0..MOST_ROUNDS {
        let mut has_changed = false;
        for index in members() {
            let routine = &program.routines[index];
            let Some(code) = routine.code.as_ref().filter(|_| routine.effect != Effect::Unknown) else {
                continue;
            };
            let effect = effect_of(program, code);
            has_changed |= effect != std::mem::replace(&mut program.routines[index].effect, effect);
        }
        if !has_changed || !component.is_cyclic {
            return;
        }
    }
    members().for_each(|index| program.routines[index].effect = Effect::Unknown);
}

/// Whether the routine's first act is to empty the stack.
pub fn starts_afresh(code: &StackCode) -> bool {
    let End::Goto(first) = code.blocks[0].end else { return false };
    matches!(code.blocks[first].steps.first(), Some((Step::Primitive(Primitive::EmptyStack), _)))
}

fn effect_of(program: &Program, code: &StackCode) -> Effect {
    if starts_afresh(code) && !can_return(program, code) {
        return Effect::NoReturn { inputs: 0 };
    }
    match depths(program, code) {
        Some((inputs, _)) if inputs > MOST_IN_REGISTERS => Effect::Unknown,
        Some((inputs, None)) => Effect::NoReturn { inputs },
        Some((inputs, Some(net))) => match inputs.saturating_add_signed(net) {
            outputs @ ..=MOST_IN_REGISTERS => Effect::Fixed { inputs, outputs },
            _ => Effect::Unknown,
        },
        None => Effect::Unknown,
    }
}

fn can_return(program: &Program, code: &StackCode) -> bool {
    let stops = |index: usize| {
        code.blocks[index]
            .steps
            .iter()
            .any(|(step, _)| matches!(step.effect(program), Effect::NoReturn { .. }))
    };
    let successors =
        |index: usize| (if stops(index) { End::Stop } else { code.blocks[index].end }).successors();
    graph::reverse_postorder(code.blocks.len(), successors)
        .into_iter()
        .any(|index| code.blocks[index].end == End::Return && !stops(index))
}

/// The cells that the code needs, and by how many it changes the depth if it returns.
fn depths(program: &Program, code: &StackCode) -> Option<(u32, Option<i32>)> {
    let mut at_entry = vec![None; code.blocks.len()];
    let (mut lowest, mut at_return) = (0, None);
    let mut waiting = vec![(0, 0)];
    'blocks: while let Some((index, mut depth)) = waiting.pop() {
        if let Some(known) = at_entry[index].replace(depth) {
            if known != depth {
                return None;
            }
            continue;
        }
        let block = &code.blocks[index];
        for (step, _) in &block.steps {
            match step.effect(program) {
                Effect::Fixed { inputs, outputs } => {
                    lowest = (depth - inputs as i32).min(lowest);
                    depth += outputs as i32 - inputs as i32;
                }
                Effect::NoReturn { inputs } => {
                    lowest = (depth - inputs as i32).min(lowest);
                    continue 'blocks;
                }
                Effect::Unknown => return None,
            }
        }
        match block.end {
            End::Return if *at_return.get_or_insert(depth) != depth => return None,
            End::Branch { .. } => depth -= 1,
            _ => {}
        }
        lowest = lowest.min(depth);
        waiting.extend(block.end.successors().map(|next| (next, depth)));
    }
    Some((-lowest as u32, at_return))
}
