//! The linker: keeps what the program refers to, lays it out in hunks, and encodes it.
//!
//! [`strip`] follows references from the entry. [`data`] gives each object a hunk, and the zeroed ones
//! a place within reach of the base register where it can. [`startup`] writes the first instructions,
//! and [`relax`] finds the shortest form of every reference that reaches. The encoder checks the range
//! of each field, so a reference that does not fit is an error and never a wrong executable.

mod data;
mod in_place;
mod relax;
mod startup;
mod strip;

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
}

pub struct Linked {
    pub executable: Executable,
    pub parts: Vec<Part>,
    /// Where each instruction starts in the code hunk, and what it came from.
    pub instructions: Vec<(u32, Origin)>,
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
    kept.keep(generated.startup);
    let needs = startup::Needs::new(program, generated.stack_bytes, kept.refers_to(Label::Terminate));
    needs.objects().for_each(|label| kept.keep(label));
    let (mut chunks, objects) = kept.finish();

    let mut data = data::Layout::new(&objects, &mut chunks, program, plan);
    chunks.insert(0, needs.chunk(generated.startup, &data));
    let code = relax::Code::new(chunks, &data, program, plan)?;
    let mut linked = code.encode(&data)?;
    let _ = plan.after(Pass::Relax, "the program", || code.describe(&linked), || Ok(()));
    data.resolve_pointers(|label| code.position(label, None))?;
    linked.executable.hunks.append(&mut data.hunks);
    Ok(linked)
}
