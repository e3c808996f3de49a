//! Gives every object a place.
//!
//! Zeroed objects go to BSS, smallest first, so that most are within 16 bits of the base register. So do
//! variables that the code changes, which start-up then sets. Small constants and strings go next to the
//! code that uses them, to be reached through the PC. The rest is DATA.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Format, Position, new_hunk};
use crate::codegen::{Chunk, Expr, Label, Line};
use crate::flow::Program;
use crate::hunk::{Hunk, HunkKind, MAX_BSS_SIZE, MemoryKind, Relocation};
use crate::isa::{Operand, Size};
use crate::plan::{Pass, Plan};
use crate::source::Diagnostic;

const LARGEST_BESIDE_CODE: usize = 512;
const JMP_ABSOLUTE: [u8; 2] = [0x4E, 0xF9];
/// `move.l d7,-(a6); lea body(pc),a0; move.l a0,d7; rts`, which needs no relocation.
const PUSH_BODY: [u8; 10] = [0x2D, 0x07, 0x41, 0xFA, 0x00, 0x08, 0x2E, 0x08, 0x4E, 0x75];
const BASE_REACH: u32 = 0x8000;

/// One object, or several that keep their distances.
#[derive(Default)]
struct Block {
    /// Its address in the image.
    start: u32,
    keys: Vec<u32>,
    bytes: Vec<u8>,
    /// With their offsets in the block.
    pointers: Vec<(u32, Expr)>,
    alignment_mask: u32,
    in_chip_memory: bool,
    is_near_code: bool,
}

#[derive(Clone, Copy, Default)]
struct Uses {
    first_chunk: Option<usize>,
    accesses: u32,
    is_changed: bool,
}

#[derive(Default)]
pub struct Layout {
    /// They follow the code hunk, so the first is hunk 1.
    pub hunks: Vec<Hunk>,
    pub positions: FxHashMap<u32, Position>,
    /// What the base register points to, if anything is reached through it.
    pub base: Option<Position>,
    /// What start-up must store, and where.
    pub first_values: Vec<(Expr, Size, Expr)>,
    /// Blocks that start-up must clear, with their sizes: Kickstart 1.3 does not clear a large BSS hunk.
    pub to_clear: Vec<(Expr, u32)>,
    /// Addresses in the hunks that are yet to be filled in.
    pub pointers: Vec<(Position, Expr)>,
    /// Where each [`Label::Foreign`] is.
    pub foreign: FxHashMap<u32, Position>,
    is_in_place: bool,
}

fn blocks(objects: &BTreeSet<u32>, program: &Program) -> Vec<Block> {
    let mut groups: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    objects
        .iter()
        .for_each(|&key| groups.entry(program.objects[&key].island.unwrap_or(key)).or_default().push(key));
    let block = |keys: Vec<u32>| {
        let mut block = Block { start: program.objects[&keys[0]].start, ..Block::default() };
        for &key in &keys {
            let object = &program.objects[&key];
            block.bytes.resize(block.bytes.len().max((object.end - block.start) as usize), 0);
            // The link of a header is zero, unless it is among the pointers.
            let first = if object.has_header { object.start + 4 } else { object.start };
            let bytes = program.image.bytes(first, object.end - first).unwrap_or_default();
            block.bytes[(first - block.start) as usize..][..bytes.len()].copy_from_slice(bytes);
            if let Some(token) = object.token.filter(|&token| program.is_plain_child(token)) {
                block.bytes[(token - block.start) as usize..][..PUSH_BODY.len()].copy_from_slice(&PUSH_BODY);
            } else if let Some(token) = object.token {
                block.bytes[(token - block.start) as usize..][..2].copy_from_slice(&JMP_ABSOLUTE);
                block.pointers.push((token + 2 - block.start, Label::Classic(token).into()));
            }
            block.pointers.extend(
                object
                    .pointers
                    .iter()
                    .map(|&(at, pointer)| (at - block.start, Expr::value(pointer, program))),
            );
            block.alignment_mask |= object.alignment_mask;
            block.in_chip_memory |= object.in_chip_memory;
            block.is_near_code |= object.is_near_code;
        }
        Block { keys, ..block }
    };
    groups.into_values().map(block).collect()
}

fn uses(chunks: &[Chunk]) -> FxHashMap<u32, Uses> {
    let mut uses: FxHashMap<u32, Uses> = FxHashMap::default();
    for (index, chunk) in chunks.iter().enumerate() {
        for line in &chunk.lines {
            let Line::Code(code, _) = line else { continue };
            for (operand, is_destination) in [(code.source, false), (code.destination, true)] {
                let Some(&Expr { label: Some(Label::Object(key)), .. }) =
                    operand.as_ref().and_then(Operand::value)
                else {
                    continue;
                };
                let uses = uses.entry(key).or_default();
                uses.first_chunk.get_or_insert(index);
                uses.accesses += u32::from(chunk.has_base);
                uses.is_changed |= is_destination;
            }
        }
    }
    uses
}

impl Block {
    fn is_zero(&self) -> bool {
        self.pointers.is_empty() && self.bytes.iter().all(|&byte| byte == 0)
    }

    fn address(&self) -> Expr {
        Expr::from(Label::Object(self.keys[0])).plus(self.start.wrapping_sub(self.keys[0]) as i32)
    }

    fn into_chunk(self, program: &Program) -> Chunk {
        let labels = self.keys.iter().map(|&key| (key - self.start, 0, Line::Label(Label::Object(key))));
        let mut marks: Vec<_> = labels
            .chain(self.pointers.iter().map(|&(at, pointer)| (at, 4, Line::Pointer(pointer))))
            .collect();
        marks.sort_by_key(|&(at, length, _)| (at, length));
        let (mut lines, mut written) = (vec![Line::Bytes(vec![0; self.start as usize & 1])], 0);
        for (at, length, line) in marks {
            lines.extend([Line::Bytes(self.bytes[written.min(at as usize)..at as usize].to_vec()), line]);
            written = (at + length) as usize;
        }
        lines.push(Line::Bytes(self.bytes[written..].to_vec()));
        let name = program.image.dictionary.name_at(self.keys[0] - 1);
        Chunk {
            name: format!("{name}.data"),
            lines,
            has_base: false,
            near: self.is_near_code.then_some(self.start),
        }
    }
}

impl Layout {
    /// Objects that belong with the code are added to `chunks`.
    pub fn new(
        objects: &BTreeSet<u32>,
        chunks: &mut Vec<Chunk>,
        program: &Program,
        plan: &Plan,
        format: Format,
    ) -> Layout {
        let (uses, relaxes) = (uses(chunks), plan.runs(Pass::Relax));
        let uses_of = |block: &Block| uses.get(&block.keys[0]).copied().unwrap_or_default();
        let mut layout = Layout::default();
        let (mut zeroed, mut beside_code) = (Vec::new(), vec![Vec::new(); chunks.len()]);
        for block in blocks(objects, program) {
            // An object file has no start-up to set variables, and its code may be read-only.
            let (uses, is_ordinary) =
                (uses_of(&block), relaxes && !block.in_chip_memory && format == Format::Hunk);
            match (uses.first_chunk, &block.bytes[..]) {
                _ if block.is_near_code => beside_code[0].push(block.into_chunk(program)),
                _ if block.is_zero() => zeroed.push(block),
                (_, &[a, b, c, d])
                    if is_ordinary
                        && uses.is_changed
                        && uses.accesses > 1
                        && block.start.is_multiple_of(2) =>
                {
                    let value = block
                        .pointers
                        .first()
                        .map_or(i32::from_be_bytes([a, b, c, d]).into(), |pointer| pointer.1);
                    layout.first_values.push((block.address(), Size::Long, value));
                    zeroed.push(block);
                }
                (Some(index), bytes)
                    if is_ordinary
                        && !uses.is_changed
                        && bytes.len() <= LARGEST_BESIDE_CODE
                        && block.alignment_mask <= 1 =>
                {
                    beside_code[index].push(block.into_chunk(program));
                }
                _ => layout.add(&block, HunkKind::Data),
            }
        }
        zeroed.sort_by_key(|block| (block.bytes.len().max(4), std::cmp::Reverse(uses_of(block).accesses)));
        zeroed.iter().for_each(|block| layout.add(block, HunkKind::Bss));

        let is_reached = |block: &&Block| uses_of(block).accesses > 0 && !block.in_chip_memory;
        let first = zeroed
            .iter()
            .find(is_reached)
            .map(|block| layout.positions[&block.keys[0]].hunk)
            .filter(|_| relaxes);
        layout.base = first.map(|hunk| {
            let last = zeroed
                .iter()
                .filter(is_reached)
                .map(|block| layout.positions[&block.keys[0]])
                .rfind(|at| at.hunk == hunk);
            Position {
                hunk,
                offset: if last.is_some_and(|at| at.offset >= BASE_REACH) { BASE_REACH } else { 0 },
            }
        });

        // Data waits until the code before it can no longer fall through.
        let mut waiting = Vec::new();
        for (chunk, mut data) in std::mem::take(chunks).into_iter().zip(beside_code) {
            waiting.append(&mut data);
            let may_fall_through = super::relax::final_jump(&chunk).is_some();
            chunks.push(chunk);
            if !may_fall_through {
                chunks.append(&mut waiting);
            }
        }
        chunks.append(&mut waiting);
        chunks.sort_by_key(|chunk| chunk.near);
        layout
    }

    fn add(&mut self, block: &Block, kind: HunkKind) {
        let at = self.place(block, kind, block.address());
        self.positions.extend(block.keys.iter().map(|&key| (key, at.plus(key - block.start))));
    }

    /// Places a section of a C object, whose label is then `Label::Foreign(key)`.
    pub fn add_foreign(
        &mut self,
        key: u32,
        kind: HunkKind,
        in_chip_memory: bool,
        bytes: &[u8],
        alignment: u32,
    ) -> Position {
        let block = Block {
            bytes: bytes.into(),
            alignment_mask: alignment.saturating_sub(1),
            in_chip_memory,
            ..Block::default()
        };
        let at = self.place(&block, kind, Label::Foreign(key).into());
        self.foreign.insert(key, at);
        at
    }

    fn place(&mut self, block: &Block, kind: HunkKind, address: Expr) -> Position {
        let memory = if block.in_chip_memory { MemoryKind::Chip } else { MemoryKind::Any };
        let (length, mask) = (block.bytes.len() as u32, (2 << (block.alignment_mask | 1).ilog2()) - 1);
        let is_too_large = kind == HunkKind::Bss && length + 8 > MAX_BSS_SIZE;
        let has_room = |hunk: &Hunk| {
            kind != HunkKind::Bss && hunk.bytes.len() as u32 == hunk.size
                || kind == HunkKind::Bss && hunk.size + length + 8 <= MAX_BSS_SIZE
        };
        let index = self
            .hunks
            .iter()
            .rposition(|hunk| (hunk.kind, hunk.memory) == (kind, memory) && has_room(hunk))
            .unwrap_or_else(|| {
                self.hunks.push(new_hunk(if is_too_large { HunkKind::Data } else { kind }, memory));
                self.hunks.len() - 1
            });
        let hunk = &mut self.hunks[index];
        let offset = hunk.size + (block.start.wrapping_sub(hunk.size) & mask);
        hunk.size = offset + length;
        let at = |inside: u32| Position { hunk: index + 1, offset: offset + inside };
        if kind != HunkKind::Bss {
            hunk.bytes.resize(offset as usize, 0);
            hunk.bytes.extend(&block.bytes);
            self.pointers.extend(block.pointers.iter().map(|&(inside, pointer)| (at(inside), pointer)));
        } else if is_too_large {
            hunk.bytes = vec![0; 4];
            hunk.size = hunk.size.next_multiple_of(4);
            self.to_clear.push((address.plus(-(offset as i32)), hunk.size));
        }
        at(0)
    }

    /// Fills in the addresses that the data holds. `in_code` finds the labels that are not objects here.
    pub fn resolve_pointers(
        &mut self,
        in_code: impl Fn(Label) -> Option<Position>,
    ) -> Result<(), Diagnostic> {
        for (at, pointer) in std::mem::take(&mut self.pointers) {
            let target = pointer.label.and_then(|label| self.position(label).or_else(|| in_code(label)));
            let target = target.ok_or_else(|| {
                Diagnostic::error(format!(
                    "the data points to {pointer}, which is not code that can be entered"
                ))
            })?;
            let hunk = &mut self.hunks[at.hunk - 1];
            hunk.bytes[at.offset as usize..][..4]
                .copy_from_slice(&target.offset.wrapping_add_signed(pointer.offset).to_be_bytes());
            hunk.relocations.push(Relocation { offset: at.offset, target: target.hunk });
        }
        self.hunks.iter_mut().for_each(|hunk| hunk.size = hunk.size.max(4));
        Ok(())
    }

    /// Leaves all data and classic code at their addresses in the image, which counts as hunk 1.
    pub fn in_place() -> Layout {
        Layout { is_in_place: true, ..Layout::default() }
    }

    pub fn position(&self, label: Label) -> Option<Position> {
        match label {
            Label::Object(offset) | Label::Classic(offset) if self.is_in_place => {
                Some(Position { hunk: 1, offset })
            }
            Label::Object(key) => self.positions.get(&key).copied(),
            Label::Foreign(key) => self.foreign.get(&key).copied(),
            Label::Base => Some(self.base.unwrap_or(Position { hunk: 0, offset: 0 })),
            _ => None,
        }
    }

    /// The distance of an address from the base register, if 16 bits can hold it.
    pub fn near_base(&self, address: Expr) -> Option<i32> {
        let (base, at) = (self.base?, self.position(address.label.filter(|&label| label != Label::Base)?)?);
        let distance = i64::from(at.offset) - i64::from(base.offset) + i64::from(address.offset);
        i16::try_from(distance).ok().filter(|_| at.hunk == base.hunk).map(i32::from)
    }
}
