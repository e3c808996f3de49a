//! Finds the chunks and objects that are referred to, and puts the chunks in order.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::contents::object_name;
use crate::codegen::{Chunk, Expr, Label, Line};
use crate::flow::Program;
use crate::isa::Operand;

/// Why a chunk, known by one of its labels, or an object is in the program.
pub struct Reason {
    pub label: Label,
    pub kept_by: String,
}

pub struct Kept<'a> {
    program: &'a Program<'a>,
    chunks: Vec<Option<Chunk>>,
    defined_in: FxHashMap<Label, usize>,
    islands: FxHashMap<u32, Vec<u32>>,
    seen: FxHashSet<Label>,
    ordered: Vec<Chunk>,
    objects: BTreeSet<u32>,
    reasons: Vec<Reason>,
}

impl<'a> Kept<'a> {
    pub fn new(mut chunks: Vec<Chunk>, program: &'a Program<'a>) -> Self {
        let mut defined_in = FxHashMap::default();
        let mut near = Vec::new();
        for (index, chunk) in chunks.iter().enumerate() {
            for line in &chunk.lines {
                match line {
                    Line::Label(Label::Local(_)) => {}
                    Line::Label(label) => _ = defined_in.insert(*label, index),
                    Line::Exact(code, _) => {
                        near.extend(code.operands().filter_map(|operand| match operand {
                            Operand::Target(to) | Operand::PcRelative(to) | Operand::PcIndexed(to, _) => {
                                to.label
                            }
                            _ => None,
                        }))
                    }
                    _ => {}
                }
            }
        }
        for label in near {
            if let (Label::Classic(address), Some(&index)) = (label, defined_in.get(&label)) {
                chunks[index].near.get_or_insert(address);
            }
        }
        let mut islands: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for (&key, object) in &program.objects {
            object.island.into_iter().for_each(|island| islands.entry(island).or_default().push(key));
        }
        let chunks = chunks.into_iter().map(Some).collect();
        Kept {
            program,
            chunks,
            defined_in,
            islands,
            seen: FxHashSet::default(),
            ordered: Vec::new(),
            objects: BTreeSet::new(),
            reasons: Vec::new(),
        }
    }

    pub fn refers_to(&self, label: Label) -> bool {
        self.seen.contains(&label)
    }

    /// Keeps all that `root` leads to. A chunk is followed by the last one that it refers to, so that a
    /// jump at its end can fall through.
    pub fn keep(&mut self, root: Label, kept_by: &str) {
        let mut waiting = vec![(root, Rc::<str>::from(kept_by))];
        while let Some((label, kept_by)) = waiting.pop() {
            if matches!(label, Label::Local(_)) || !self.seen.insert(label) {
                continue;
            }
            let (name, references): (Rc<str>, Vec<_>) = if let Label::Object(key) = label
                && !self.program.is_live()
                && !self.defined_in.contains_key(&label)
            {
                self.objects.insert(key);
                (object_name(key, self.program).into(), self.references_of(key))
            } else if let Some(chunk) =
                self.defined_in.get(&label).and_then(|&index| self.chunks[index].take())
            {
                let found = (chunk.name.as_str().into(), chunk.references().collect());
                self.ordered.push(chunk);
                found
            } else {
                continue;
            };
            self.reasons.push(Reason { label, kept_by: kept_by.to_string() });
            waiting.extend(references.into_iter().map(|label| (label, name.clone())));
        }
    }

    /// Keeps a chunk that the linker has made, which starts with its label.
    pub fn add(&mut self, chunk: Chunk, kept_by: &str) {
        let Some(&Line::Label(label)) = chunk.lines.first() else { return };
        self.defined_in.insert(label, self.chunks.len());
        self.chunks.push(Some(chunk));
        self.seen.remove(&label);
        self.keep(label, kept_by);
    }

    fn references_of(&mut self, key: u32) -> Vec<Label> {
        let object = &self.program.objects[&key];
        let pointers =
            object.pointers.iter().filter_map(|&(_, pointer)| Expr::value(pointer, self.program).label);
        let island = object.island.and_then(|island| self.islands.remove(&island)).unwrap_or_default();
        pointers
            .chain(object.token.map(Label::Classic))
            .chain(island.into_iter().map(Label::Object))
            .collect()
    }

    pub fn finish(self) -> (Vec<Chunk>, BTreeSet<u32>, Vec<Reason>) {
        (self.ordered, self.objects, self.reasons)
    }
}
