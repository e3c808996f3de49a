//! Links code that is to run inside the compiler. Data and classic code stay where the image has them.

use super::data::Layout;
use super::{relax, strip};
use crate::codegen::Generated;
use crate::flow::Program;
use crate::host::LiveCode;
use crate::plan::{Pass, Plan};
use crate::source::Diagnostic;

/// Encodes the code for the address `at`, with its entry first.
pub fn link_in_place(
    generated: Generated,
    program: &Program,
    plan: &Plan,
    at: u32,
) -> Result<LiveCode, Diagnostic> {
    let mut kept = strip::Kept::new(generated.chunks, program);
    kept.keep(generated.startup, "");
    let layout = Layout::in_place();
    let code = relax::Code::new(kept.finish().0, &layout, program, plan)?;
    let mut linked = code.encode(&layout)?;
    let name = program.image.dictionary.name_at(program.startup.entry);
    let _ = plan.after(Pass::Relax, &name, || code.describe(&linked), || Ok(()));

    let mut hunk = linked.executable.hunks.remove(0);
    for relocation in hunk.relocations.iter().filter(|relocation| relocation.target == 0) {
        if let Some(field) = hunk.bytes[relocation.offset as usize..].first_chunk_mut() {
            *field = u32::from_be_bytes(*field).wrapping_add(at).to_be_bytes();
        }
    }
    // The entry's own call of the word is nothing that the source has.
    let entry_end = linked.parts.get(1).map_or(u32::MAX, |part| part.offset);
    let origins = linked.instructions.iter().map(|&(offset, origin)| {
        let mut pieces: Vec<_> = program.origins.chain(origin).collect();
        pieces.truncate(pieces.len() - usize::from(offset < entry_end));
        (at + offset, pieces)
    });
    Ok(LiveCode {
        addresses: hunk.relocations.iter().map(|relocation| at + relocation.offset).collect(),
        origins: origins.collect(),
        entry_length: entry_end,
        bytes: hunk.bytes,
    })
}
