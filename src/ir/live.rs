//! Which values matter, found by marking backwards from those that plainly do.

use super::{Action, BlockId, Cfg, Function, Instruction, Node, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Pure,
    Parameter(BlockId, usize),
    Result(BlockId, usize),
}

impl Instruction {
    /// Whether the instruction can go if its results are unused.
    pub fn is_removable(&self) -> bool {
        matches!(self.action, Action::Load(_, place) if !place.is_volatile())
    }
}

impl Function {
    pub fn definitions(&self) -> Vec<Definition> {
        let mut definitions = vec![Definition::Pure; self.nodes.len()];
        for block in self.block_ids() {
            for (index, parameter) in self[block].parameters.iter().enumerate() {
                definitions[parameter.index()] = Definition::Parameter(block, index);
            }
            for (index, instruction) in self[block].instructions.iter().enumerate() {
                instruction
                    .results
                    .iter()
                    .for_each(|result| definitions[result.index()] = Definition::Result(block, index));
            }
        }
        definitions
    }
}

pub struct Liveness {
    is_live: Vec<bool>,
    definitions: Vec<Definition>,
    waiting: Vec<Value>,
}

impl Liveness {
    /// With nothing marked yet.
    pub fn empty(function: &Function) -> Liveness {
        Liveness {
            is_live: vec![false; function.nodes.len()],
            definitions: function.definitions(),
            waiting: Vec::new(),
        }
    }

    pub fn new(function: &Function, cfg: &Cfg) -> Liveness {
        let mut liveness = Liveness::empty(function);
        for &block in &cfg.order {
            let kept = function[block].instructions.iter().filter(|instruction| !instruction.is_removable());
            let roots =
                kept.flat_map(|instruction| &instruction.arguments).chain(function[block].exit.operands());
            liveness.mark(function, cfg, roots.copied(), |_| {});
        }
        liveness
    }

    pub fn is_live(&self, value: Value) -> bool {
        self.is_live[value.index()]
    }

    /// Marks values and all that they are made from. `found` is told of each load that comes alive.
    pub fn mark(
        &mut self,
        function: &Function,
        cfg: &Cfg,
        values: impl Iterator<Item = Value>,
        mut found: impl FnMut(&Instruction),
    ) {
        self.waiting.extend(values);
        while let Some(value) = self.waiting.pop() {
            if std::mem::replace(&mut self.is_live[value.index()], true) {
                continue;
            }
            match (function[value], self.definitions[value.index()]) {
                (Node::Defined, Definition::Parameter(block, index)) => {
                    self.waiting
                        .extend(cfg.incoming_edges(function, block).map(|edge| edge.arguments[index]));
                }
                (Node::Defined, Definition::Result(block, index)) => {
                    let instruction = &function[block].instructions[index];
                    if instruction.is_removable() {
                        self.waiting.extend(&instruction.arguments);
                        found(instruction);
                    }
                }
                (node, _) => self.waiting.extend(node.operands()),
            }
        }
    }
}

/// How often each value is used, by blocks and by nodes that are themselves used. Every node must come
/// after its operands.
pub fn use_counts(function: &Function) -> Vec<u32> {
    let mut counts = vec![0; function.nodes.len()];
    function.blocks.iter().flat_map(|block| block.uses()).for_each(|value| counts[value.index()] += 1);
    for value in function.values().rev() {
        if counts[value.index()] > 0 {
            function[value].operands().for_each(|operand| counts[operand.index()] += 1);
        }
    }
    counts
}
