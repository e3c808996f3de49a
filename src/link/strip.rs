//! Finds the chunks and objects that are referred to, and puts the chunks in order.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::codegen::{Chunk, Expr, Label, Line};
use crate::flow::Program;
use crate::isa::Operand;

pub struct Kept<'a> {
    program: &'a Program<'a>,
    chunks: Vec<Option<Chunk>>,
    defined_in: FxHashMap<Label, usize>,
    islands: FxHashMap<u32, Vec<u32>>,
    seen: FxHashSet<Label>,
    ordered: Vec<Chunk>,
    objects: BTreeSet<u32>,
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
        }
    }

    pub fn refers_to(&self, label: Label) -> bool {
        self.seen.contains(&label)
    }

    /// Keeps all that `root` leads to. A chunk is followed by the last one that it refers to, so that a
    /// jump at its end can fall through.
    pub fn keep(&mut self, root: Label) {
        let mut waiting = vec![root];
        while let Some(label) = waiting.pop() {
            if matches!(label, Label::Local(_)) || !self.seen.insert(label) {
                continue;
            }
            if let Label::Object(key) = label
                && !self.program.is_live()
            {
                let object = &self.program.objects[&key];
                self.objects.insert(key);
                waiting.extend(
                    object
                        .pointers
                        .iter()
                        .filter_map(|&(_, pointer)| Expr::value(pointer, self.program).label),
                );
                waiting.extend(object.token.map(Label::Classic));
                waiting.extend(
                    object
                        .island
                        .and_then(|island| self.islands.remove(&island))
                        .into_iter()
                        .flatten()
                        .map(Label::Object),
                );
            } else if let Some(chunk) =
                self.defined_in.get(&label).and_then(|&index| self.chunks[index].take())
            {
                waiting.extend(chunk.references());
                self.ordered.push(chunk);
            }
        }
    }

    pub fn finish(self) -> (Vec<Chunk>, BTreeSet<u32>) {
        (self.ordered, self.objects)
    }
}
