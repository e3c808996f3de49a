//! Finds what one word calls, so that it can be compiled to run inside the compiler, on the image itself.
//!
//! All data stays where it is, so no objects are collected. Words that only the host can run get no
//! routine, and are called at their dictionary addresses like any other classic code.

use super::{Item, Program, Routine, RoutineId, Stage, lift, return_stack};
use crate::host::Startup;
use crate::image::{Image, Op, Primitive};

/// `None` if only the host can run the code at `entry`.
pub fn discover(image: &Image, entry: u32) -> Option<Program<'_>> {
    let startup = Startup { entry, ..Startup::default() };
    let mut program = Program::new(image, startup, Stage::Live);
    // Whatever EXECUTE reaches may be machine code, which needs A4 to be zero.
    program.has_machine_code = true;
    let mut waiting = vec![(entry, false)];
    while let Some((xt, is_token)) = waiting.pop() {
        if program.routine_at(xt).is_none()
            && let Some(routine) = routine(&program, xt)
        {
            let called = routine.items.iter().filter_map(|item| item.callee().or(item.machine_target()));
            waiting.extend(called.filter(|&to| routine.item_around(to).is_none()).map(|xt| (xt, false)));
            waiting.extend(routine.items.iter().filter_map(|item| token(image, item)).map(|xt| (xt, true)));
            program.by_entry.insert(xt, RoutineId(program.routines.len()));
            program.routines.push(routine);
        }
        if let Some(id) = program.routine_at(xt) {
            program.routines[id.0].is_token |= is_token;
        }
    }
    program.routine_at(entry).map(|_| program)
}

fn token(image: &Image, item: &Item) -> Option<u32> {
    let Op::Literal(cell) = item.op()? else { return None };
    cell.tag.anchor().filter(|&xt| xt == cell.unsigned() && image.dictionary.is_entry(xt))
}

fn routine(program: &Program, entry: u32) -> Option<Routine> {
    let image = program.image;
    let raw = program.symbols.segment_at(entry).filter(|segment| segment.has_raw_bytes);
    let items = match &raw {
        Some(segment) => {
            let reads_inline_data = |xt| return_stack::reads_inline_data(image, xt);
            lift::whole(image, segment.range.clone(), Stage::Live, reads_inline_data)
        }
        None => lift::follow(image, entry, Stage::Live).ok()?,
    };
    let needs_host =
        |op| matches!(op, Op::Host(_) | Op::Branch(_, None) | Op::Primitive(Primitive::Terminate));
    (!items.iter().filter_map(Item::op).any(needs_host))
        .then(|| Routine::new(image, entry, items, raw.is_some()))
}
