//! The linker: keeps what the program refers to, lays it out in hunks, and encodes it.
//!
//! [`strip`] follows references from the entry. [`data`] gives each object a hunk, and the zeroed ones
//! a place within reach of the base register where it can. [`startup`] writes the first instructions,
//! and [`relax`] finds the shortest form of every reference that reaches. The encoder checks the range
//! of each field, so a reference that does not fit is an error and never a wrong executable.
//! [`c`] adds what comes from C objects, and the entries through which C calls Forth.

mod c;
mod contents;
mod data;
mod in_place;
mod relax;
mod startup;
mod strip;

pub use c::{EF_M68K_M68000, Unit};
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

impl Position {
    pub fn plus(self, bytes: u32) -> Position {
        Position { offset: self.offset.wrapping_add(bytes), ..self }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// A whole program.
    #[default]
    Hunk,
    /// The exported words alone, for another linker.
    Elf,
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

impl Depths {
    fn new(program: &Program, format: Format, return_bytes: Option<u32>) -> Depths {
        let exports = program.image.dictionary.exports().map(|(_, export, xt)| (xt, export.inputs));
        // Start-up passes the command line in two cells.
        let entries =
            if format == Format::Hunk { vec![(program.startup.entry, 2)] } else { exports.collect() };
        let cells = entries.into_iter().try_fold(0, |most: u32, (entry, inputs)| {
            program.data_stack_cells(entry).map(|cells| most.max(cells.saturating_add(inputs.into())))
        });
        Depths { data_cells: cells.clone().ok(), why_unknown: cells.err().unwrap_or_default(), return_bytes }
    }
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
    /// The entries that C may call.
    pub exports: Vec<Position>,
    /// The symbols left for another linker. To relocations, they are the hunks after the last.
    pub imports: Vec<String>,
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

/// `units` are the C objects to link with. Warnings are added to `diagnostics`.
pub fn link(
    mut generated: Generated,
    program: &Program,
    plan: &Plan,
    format: Format,
    units: &[Unit],
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Linked, Diagnostic> {
    let dictionary = &program.image.dictionary;
    generated.chunks.extend(c::callers(program));
    let mut kept = strip::Kept::new(generated.chunks, program);
    if format == Format::Hunk {
        kept.keep(generated.startup, startup::NAME);
    }
    if format == Format::Elf || !units.is_empty() {
        c::keep_exports(&mut kept, program, format)?;
    }
    let declared = dictionary.foreign.iter().map(|(&key, foreign)| (key, foreign.symbol.as_str()));
    let imports: Vec<_> =
        declared.chain([c::EXIT]).filter(|&(key, _)| kept.refers_to(Label::Foreign(key))).collect();
    let stack_bytes = generated.stack_bytes.filter(|_| imports.is_empty() && format == Format::Hunk);
    let needs = (format == Format::Hunk)
        .then(|| startup::Needs::new(program, stack_bytes, kept.refers_to(Label::Terminate)));
    needs.iter().flat_map(startup::Needs::objects).for_each(|label| kept.keep(label, startup::NAME));
    let (mut chunks, objects, reasons) = kept.finish();

    let mut data = data::Layout::new(&objects, &mut chunks, program, plan, format);
    let (keys, symbols): (Vec<_>, Vec<_>) = imports.into_iter().unzip();
    let mut from_c = Vec::new();
    if let Some(needs) = needs {
        from_c = c::place(units, &keys, dictionary, &mut data, diagnostics)?;
        chunks.insert(0, needs.chunk(generated.startup, &data));
    } else {
        data.foreign
            .extend(keys.into_iter().zip((data.hunks.len() + 1..).map(|hunk| Position { hunk, offset: 0 })));
    }
    let code = relax::Code::new(chunks, &data, program, plan)?;
    let mut linked = code.encode(&data)?;
    let _ = plan.after(Pass::Relax, "the program", || code.describe(&linked), || Ok(()));
    data.resolve_pointers(|label| code.position(label, None))?;
    linked.contents = contents::list(reasons, &linked, &code, &data, program);
    linked.contents.append(&mut from_c);
    linked.contents.sort_by_key(|content| (content.at.hunk, content.at.offset, content.size));
    linked.exports =
        dictionary.exports().filter_map(|(key, ..)| code.position(Label::Object(key), None)).collect();
    linked.imports = symbols.into_iter().filter(|_| format == Format::Elf).map(String::from).collect();
    linked.base = data.base;
    let stack = |top| {
        let key = program.symbols.resolve(top).object()?;
        Some(Stack { start: *data.positions.get(&key)?, length: program.objects[&key].end - key })
    };
    linked.stacks = Stacks {
        data: stack(program.startup.data_stack_top),
        returns: stack(program.startup.return_stack_top),
    };
    linked.depths = Depths::new(program, format, stack_bytes);
    linked.executable.hunks.append(&mut data.hunks);
    Ok(linked)
}
