//! Restores SSA form after blocks have been duplicated.
//!
//! Each value that a duplicated block defines becomes a variable with several definitions. Its uses
//! are rewritten to the definition that reaches them, with new parameters where paths meet, as in
//! Braun et al., "Simple and Efficient Construction of Static Single Assignment Form".

use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Cfg, Function, Value};

#[derive(Default)]
pub struct Duplicates {
    /// What each variable is in the blocks that define it, and in those where it has been looked up.
    known: FxHashMap<(Value, BlockId), Value>,
    variables: Vec<Value>,
}

impl Duplicates {
    /// Gives an edge its own copy of the block that it leads to.
    pub fn duplicate_for(&mut self, function: &mut Function, from: BlockId, edge: usize) {
        let (original, copy) =
            (function[from].exit.edges()[edge].target, BlockId(function.blocks.len() as u32));
        let mut block = function[original].clone();
        block.change_definitions(|variable| {
            let value = function.define();
            self.known.extend([((variable, original), variable), ((variable, copy), value)]);
            self.variables.push(variable);
            value
        });
        function.blocks.push(block);
        function[from].exit.edges_mut()[edge].target = copy;
    }

    /// Returns whether there was anything to repair. Every node must come after its operands.
    pub fn repair(self, function: &mut Function, has_copies: bool) -> bool {
        if self.variables.is_empty() {
            return has_copies;
        }
        let mut depends = vec![false; function.nodes.len()];
        self.variables.iter().for_each(|variable| depends[variable.index()] = true);
        for value in function.values() {
            depends[value.index()] |= function[value].operands().any(|operand| depends[operand.index()]);
        }
        let mut repair =
            Repair { cfg: Cfg::edges_only(function), known: self.known, depends, passed: Vec::new() };
        for block in repair.cfg.order.clone() {
            let uses: Vec<_> = function[block].uses().collect();
            let new: Vec<_> = uses.into_iter().map(|value| repair.in_block(function, value, block)).collect();
            let mut new = new.into_iter();
            function[block].change_uses(|old| new.next().unwrap_or(old));
        }
        for (_, (from, edge), argument) in repair.sorted_arguments() {
            function[from].exit.edges_mut()[edge].arguments.push(argument);
        }
        true
    }
}

struct Repair {
    cfg: Cfg,
    known: FxHashMap<(Value, BlockId), Value>,
    depends: Vec<bool>,
    /// The arguments for the new parameters, which are added last so that they are not rewritten.
    passed: Vec<(Value, (BlockId, usize), Value)>,
}

impl Repair {
    fn in_block(&mut self, function: &mut Function, value: Value, block: BlockId) -> Value {
        if !self.depends.get(value.index()).is_some_and(|&depends| depends) {
            return value;
        }
        if let Some(&known) = self.known.get(&(value, block)) {
            return known;
        }
        let node = function[value];
        let new = match *self.cfg.incoming(block) {
            _ if node.operands().next().is_some() => {
                let node = node.map(|operand| self.in_block(function, operand, block));
                function.origin = function.node_origins[value.index()];
                function.intern(node)
            }
            [(from, _)] => self.in_block(function, value, from),
            _ => {
                let parameter = function.add_parameter(block);
                self.known.insert((value, block), parameter);
                for edge in self.cfg.incoming(block).to_vec() {
                    let argument = self.in_block(function, value, edge.0);
                    self.passed.push((parameter, edge, argument));
                }
                parameter
            }
        };
        self.known.insert((value, block), new);
        new
    }

    /// In the order in which their parameters were made.
    fn sorted_arguments(mut self) -> Vec<(Value, (BlockId, usize), Value)> {
        self.passed.sort_by_key(|entry| entry.0);
        self.passed
    }
}
