//! The linker: keeps what the program refers to, lays it out in hunks, and encodes it.
//!
//! [`strip`] follows references from the entry. [`data`] gives each object a hunk, and the zeroed ones
//! a place within reach of the base register where it can. [`startup`] writes the first instructions,
//! and [`relax`] finds the shortest form of every reference that reaches. The encoder checks the range
//! of each field, so a reference that does not fit is an error and never a wrong executable.

mod contents;
mod data;
mod in_place;
mod relax;
mod startup;
mod strip;

pub use contents::Content;
pub use in_place::link_in_place;

use crate::codegen::{Generated, Label};
use crate::flow::{Origin, Program};
use crate::hunk::{Executable, Hunk, HunkKind, MemoryKind};
use crate::plan::{Pass, Plan};
use crate::source::Diagnostic;

/// A place in the executable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub hunk: usize,
    pub offset: u32,
}

/// A stretch of the code hunk that comes from one word or routine.
#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    pub offset: u32,
    /// Where its last jump came from, if that was left out because it led to the next part.
    pub dropped_jump: Option<Origin>,
}

/// The block that holds one of the program's stacks.
#[derive(Clone, Copy, Debug)]
pub struct Stack {
    pub start: Position,
    pub length: u32,
}

impl Stack {
    /// What `new-stack` in std-words/core/ leaves unused at each end of the block.
    pub const GUARD_BYTES: u32 = 64;
}

/// A program may need no data stack, and may stay on the return stack that the system gave it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stacks {
    pub data: Option<Stack>,
    pub returns: Option<Stack>,
}

/// The most that the program can need.
#[derive(Default)]
pub struct Depths {
    pub data_cells: Option<u32>,
    pub why_unknown: String,
    pub return_bytes: Option<u32>,
}

#[derive(Default)]
pub struct Linked {
    pub executable: Executable,
    pub stacks: Stacks,
    pub parts: Vec<Part>,
    /// Where each instruction starts in the code hunk, and what it came from.
    pub instructions: Vec<(u32, Origin)>,
    pub contents: Vec<Content>,
    /// What the base register points to, if it is used.
    pub base: Option<Position>,
    pub depths: Depths,
}

fn new_hunk(kind: HunkKind, memory: MemoryKind) -> Hunk {
    Hunk {
        kind,
        memory,
        size: 0,
        bytes: Vec::new(),
        relocations: Vec::new(),
        symbols: Vec::new(),
        lines: Vec::new(),
    }
}

pub fn link(generated: Generated, program: &Program, plan: &Plan) -> Result<Linked, Diagnostic> {
    let mut kept = strip::Kept::new(generated.chunks, program);
    kept.keep(generated.startup, startup::NAME);
    let needs = startup::Needs::new(program, generated.stack_bytes, kept.refers_to(Label::Terminate));
    needs.objects().for_each(|label| kept.keep(label, startup::NAME));
    let (mut chunks, objects, reasons) = kept.finish();

    let mut data = data::Layout::new(&objects, &mut chunks, program, plan);
    chunks.insert(0, needs.chunk(generated.startup, &data));
    let code = relax::Code::new(chunks, &data, program, plan)?;
    let mut linked = code.encode(&data)?;
    let _ = plan.after(Pass::Relax, "the program", || code.describe(&linked), || Ok(()));
    data.resolve_pointers(|label| code.position(label, None))?;
    linked.contents = contents::list(reasons, &linked, &code, &data, program);
    linked.base = data.base;
    // Start-up passes the command line in two cells.
    let cells = program.data_stack_cells(program.startup.entry).map(|cells| cells.saturating_add(2));
    linked.depths = Depths {
        data_cells: cells.clone().ok(),
        why_unknown: cells.err().unwrap_or_default(),
        return_bytes: generated.stack_bytes,
    };
    let stack = |top| {
        let key = program.symbols.resolve(top).object()?;
        Some(Stack { start: *data.positions.get(&key)?, length: program.objects[&key].end - key })
    };
    linked.stacks = Stacks {
        data: stack(program.startup.data_stack_top),
        returns: stack(program.startup.return_stack_top),
    };
    linked.executable.hunks.append(&mut data.hunks);
    Ok(linked)
}
