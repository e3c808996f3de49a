//! Checks that a function is well formed: edges fit their targets, and definitions dominate uses.

use super::{Action, BlockId, Cfg, Exit, Function, Node, Value};

/// A block, and how many of its instructions have run.
type Point = (BlockId, usize);

struct Verifier<'a> {
    function: &'a Function,
    cfg: Cfg,
    /// From where on each value is available, once that is known.
    available: Vec<Option<Point>>,
}

impl Function {
    pub fn verify(&self) -> Result<(), String> {
        let mut verifier =
            Verifier { function: self, cfg: Cfg::new(self), available: vec![None; self.nodes.len()] };
        if !verifier.cfg.incoming(BlockId::ENTRY).is_empty() {
            return Err("an edge leads to the entry".into());
        }
        let order = verifier.cfg.order.clone();
        order.iter().try_for_each(|&block| verifier.note_definitions(block))?;
        order.iter().try_for_each(|&block| verifier.check_block(block))?;
        let mut counts = order.iter().filter_map(|&block| {
            if let Exit::Return(values) = &self[block].exit { Some(values.len()) } else { None }
        });
        match counts.next() {
            Some(first) if counts.any(|count| count != first) => {
                Err("the returns give different numbers of results".into())
            }
            _ => Ok(()),
        }
    }
}

impl Verifier<'_> {
    fn note_definitions(&mut self, id: BlockId) -> Result<(), String> {
        let block = &self.function[id];
        let results = block
            .instructions
            .iter()
            .zip(1..)
            .flat_map(|(instruction, after)| instruction.results.iter().map(move |value| (value, after)));
        for (&value, after) in block.parameters.iter().map(|value| (value, 0)).chain(results) {
            if self.function[value] == Node::Defined
                && self.available[value.index()].replace((id, after)).is_some()
            {
                return Err(format!("v{} is defined twice", value.0));
            }
        }
        Ok(())
    }

    fn check_block(&mut self, id: BlockId) -> Result<(), String> {
        let block = &self.function[id];
        for (index, instruction) in block.instructions.iter().enumerate() {
            let shape = (instruction.arguments.len(), instruction.results.len());
            let fits = match instruction.action {
                Action::Load(..) => shape == (1, 1),
                Action::Store(..) => shape == (2, 0),
                Action::Block { .. } => shape == (3, 0),
                Action::Call(_) => true,
            };
            if !fits {
                return Err(format!("instruction {index} of b{} has the wrong operands", id.0));
            }
            instruction.arguments.iter().try_for_each(|&value| self.check_use(value, (id, index)))?;
        }
        let edges = block.exit.edges();
        if let Some(edge) =
            edges.iter().find(|edge| edge.arguments.len() != self.function[edge.target].parameters.len())
        {
            return Err(format!("b{} passes the wrong number of values to b{}", id.0, edge.target.0));
        }
        let mut used = block.exit.operands().iter().chain(edges.iter().flat_map(|edge| &edge.arguments));
        used.try_for_each(|&value| self.check_use(value, (id, block.instructions.len())))
    }

    fn precedes(&self, a: Point, b: Point) -> bool {
        if a.0 == b.0 { a.1 <= b.1 } else { self.cfg.dominates(a.0, b.0) }
    }

    fn check_use(&mut self, value: Value, at: Point) -> Result<(), String> {
        let from = self.available_from(value)?;
        if self.precedes(from, at) {
            Ok(())
        } else {
            Err(format!("v{} is used in b{}, where it is not defined", value.0, at.0.0))
        }
    }

    fn available_from(&mut self, value: Value) -> Result<Point, String> {
        if let Some(point) = self.available[value.index()] {
            return Ok(point);
        }
        if self.function[value] == Node::Defined {
            return Err(format!("v{} is used but never defined", value.0));
        }
        let mut latest = (BlockId::ENTRY, 0);
        for operand in self.function[value].operands() {
            let point = self.available_from(operand)?;
            if self.precedes(latest, point) {
                latest = point;
            } else if !self.precedes(point, latest) {
                return Err(format!("the operands of v{} are never defined together", value.0));
            }
        }
        self.available[value.index()] = Some(latest);
        Ok(latest)
    }
}
