//! The shape of a function's control flow: order, predecessors, dominators and loops.
//!
//! Dominators are found as in Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm". Only
//! natural loops count as loops. The analysis is out of date once an edge changes.

use smallvec::SmallVec;

use super::{BlockId, Edge, Exit, Function, Value};
use crate::graph;

const UNREACHED: u32 = u32::MAX;

pub struct Loop {
    pub header: BlockId,
    /// In reverse postorder, with those of inner loops.
    pub blocks: Vec<BlockId>,
    pub parent: Option<usize>,
    pub depth: u32,
    pub is_innermost: bool,
}

pub struct Cfg {
    /// The reachable blocks, in reverse postorder.
    pub order: Vec<BlockId>,
    position: Vec<u32>,
    /// The edges into each block: where from, and which edge there.
    incoming: Vec<SmallVec<[(BlockId, usize); 2]>>,
    dominator: Vec<BlockId>,
    /// Outer loops come before the loops in them.
    pub loops: Vec<Loop>,
    innermost: Vec<Option<usize>>,
}

impl Cfg {
    /// The order and the predecessors alone.
    pub fn edges_only(function: &Function) -> Cfg {
        let count = function.blocks.len();
        let successors =
            |index: usize| function.blocks[index].exit.edges().iter().rev().map(|edge| edge.target.index());
        let order: Vec<_> = graph::reverse_postorder(count, successors)
            .into_iter()
            .map(|index| BlockId(index as u32))
            .collect();
        let (mut position, mut incoming) = (vec![UNREACHED; count], vec![SmallVec::new(); count]);
        for (number, &block) in order.iter().enumerate() {
            position[block.index()] = number as u32;
            for (index, edge) in function[block].exit.edges().iter().enumerate() {
                incoming[edge.target.index()].push((block, index));
            }
        }
        Cfg { order, position, incoming, dominator: Vec::new(), loops: Vec::new(), innermost: Vec::new() }
    }

    pub fn new(function: &Function) -> Cfg {
        let mut cfg = Cfg::edges_only(function);
        cfg.find_dominators();
        cfg.find_loops();
        cfg
    }

    pub fn incoming(&self, block: BlockId) -> &[(BlockId, usize)] {
        &self.incoming[block.index()]
    }

    pub fn incoming_edges<'a>(
        &self,
        function: &'a Function,
        block: BlockId,
    ) -> impl Iterator<Item = &'a Edge> {
        self.incoming(block).iter().map(|&(from, index)| &function[from].exit.edges()[index])
    }

    /// The block's place in `order`. A block comes after those that dominate it.
    pub fn position(&self, block: BlockId) -> u32 {
        self.position[block.index()]
    }

    pub fn is_back_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.position(to) <= self.position(from)
    }

    /// Whether an edge leads back to the block.
    pub fn is_reentered(&self, block: BlockId) -> bool {
        self.incoming(block).last().is_some_and(|&(from, _)| self.is_back_edge(from, block))
    }

    pub fn immediate_dominator(&self, block: BlockId) -> BlockId {
        self.dominator[block.index()]
    }

    pub fn common_dominator(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            let later = if self.position(a) > self.position(b) { &mut a } else { &mut b };
            *later = self.immediate_dominator(*later);
        }
        a
    }

    pub fn dominates(&self, a: BlockId, mut b: BlockId) -> bool {
        while a != BlockId::ENTRY && self.position(b) > self.position(a) {
            b = self.immediate_dominator(b);
        }
        a == b || a == BlockId::ENTRY
    }

    pub fn loop_of(&self, block: BlockId) -> Option<usize> {
        self.innermost.get(block.index()).copied().flatten()
    }

    pub fn loop_depth(&self, block: BlockId) -> u32 {
        self.loop_of(block).map_or(0, |index| self.loops[index].depth)
    }

    pub fn is_in_loop(&self, block: BlockId, index: usize) -> bool {
        std::iter::successors(self.loop_of(block), |&inner| self.loops[inner].parent)
            .any(|other| other == index)
    }

    /// The edges into a loop's header from outside it.
    pub fn entries(&self, index: usize) -> impl Iterator<Item = (BlockId, usize)> {
        self.incoming(self.loops[index].header)
            .iter()
            .copied()
            .filter(move |&(from, _)| !self.is_in_loop(from, index))
    }

    /// The edges that lead back to a loop's header.
    pub fn back_edges(&self, index: usize) -> impl Iterator<Item = (BlockId, usize)> {
        self.incoming(self.loops[index].header)
            .iter()
            .copied()
            .filter(move |&(from, _)| self.is_in_loop(from, index))
    }

    /// The block before a loop, in a function that has been given preheaders.
    pub fn preheader(&self, index: usize) -> BlockId {
        self.immediate_dominator(self.loops[index].header)
    }

    /// The tests that must have gone a certain way for control to take an edge, nearest first.
    pub fn conditions_on(
        &self,
        function: &Function,
        edge: (BlockId, usize),
    ) -> impl Iterator<Item = (Value, bool)> {
        const FARTHEST: usize = 12;
        let before = |&(block, _): &(BlockId, Option<usize>)| match self.incoming(block) {
            [] => None,
            &[(from, index)] => Some((from, Some(index))),
            _ => Some((self.immediate_dominator(block), None)),
        };
        let edges = std::iter::successors(Some((edge.0, Some(edge.1))), before).take(FARTHEST);
        edges.filter_map(|(block, index)| match function[block].exit {
            Exit::Branch(condition, _) => Some((condition, index? == 0)),
            _ => None,
        })
    }

    fn find_dominators(&mut self) {
        let unknown = BlockId(UNREACHED);
        self.dominator = vec![unknown; self.position.len()];
        self.dominator[0] = BlockId::ENTRY;
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for number in 1..self.order.len() {
                let block = self.order[number];
                let known = self
                    .incoming(block)
                    .iter()
                    .rev()
                    .map(|&(from, _)| from)
                    .filter(|&from| self.immediate_dominator(from) != unknown);
                let dominator = known.reduce(|a, b| self.common_dominator(a, b)).unwrap_or(BlockId::ENTRY);
                is_settled &= std::mem::replace(&mut self.dominator[block.index()], dominator) == dominator;
            }
        }
    }

    fn find_loops(&mut self) {
        self.innermost = vec![None; self.position.len()];
        for number in 0..self.order.len() {
            let header = self.order[number];
            let sources = self.incoming(header).iter().map(|&(from, _)| from);
            let mut waiting: Vec<_> = sources
                .filter(|&from| self.is_back_edge(from, header) && self.dominates(header, from))
                .collect();
            if waiting.is_empty() {
                continue;
            }
            let (index, parent, depth) =
                (self.loops.len(), self.loop_of(header), self.loop_depth(header) + 1);
            self.innermost[header.index()] = Some(index);
            let mut blocks = vec![header];
            while let Some(block) = waiting.pop() {
                if self.innermost[block.index()].replace(index) != Some(index) {
                    blocks.push(block);
                    waiting.extend(self.incoming(block).iter().map(|&(from, _)| from));
                }
            }
            blocks.sort_by_key(|&block| self.position(block));
            if let Some(parent) = parent {
                self.loops[parent].is_innermost = false;
            }
            self.loops.push(Loop { header, blocks, parent, depth, is_innermost: true });
        }
    }
}

impl Function {
    /// Gives every loop a block of its own through which it is entered.
    pub fn add_preheaders(&mut self) -> Cfg {
        let (cfg, count) = (Cfg::new(self), self.blocks.len());
        for (index, header) in cfg.loops.iter().map(|found| found.header).enumerate() {
            let entries: Vec<_> = cfg.entries(index).collect();
            match entries[..] {
                [(from, _)] if matches!(self[from].exit, Exit::Jump(_)) => {}
                [(from, edge)] => _ = self.split_edge(from, edge),
                _ => self.join_edges(header, entries),
            }
        }
        if self.blocks.len() == count { cfg } else { Cfg::new(self) }
    }

    /// Leads edges to `target` through one new block.
    fn join_edges(&mut self, target: BlockId, edges: Vec<(BlockId, usize)>) {
        self.origin = self[target].exit_origin;
        let join = self.add_block();
        let mut arguments = self[edges[0].0].exit.edges()[edges[0].1].arguments.clone();
        let differs = |position: usize| {
            edges
                .iter()
                .any(|&(from, edge)| self[from].exit.edges()[edge].arguments[position] != arguments[position])
        };
        let differing: Vec<_> = (0..arguments.len()).filter(|&position| differs(position)).collect();
        differing.iter().for_each(|&position| arguments[position] = self.add_parameter(join));
        self[join].exit = Exit::Jump(Edge { target, arguments });
        for (from, edge) in edges {
            let edge = &mut self[from].exit.edges_mut()[edge];
            *edge = Edge {
                target: join,
                arguments: differing.iter().map(|&position| edge.arguments[position]).collect(),
            };
        }
    }

    /// In `BEGIN BEGIN ... REPEAT ... UNTIL` two loops share a header; this gives the outer one its own.
    pub fn separate_loops(&mut self, cfg: &Cfg) -> bool {
        let count = self.blocks.len();
        for (index, header) in cfg.loops.iter().map(|found| found.header).enumerate() {
            let back_edges: Vec<_> = cfg.back_edges(index).collect();
            let [inner, ref outer @ ..] = back_edges[..] else { continue };
            let passed = |(from, edge): (BlockId, usize)| &self[from].exit.edges()[edge].arguments;
            let changes = || {
                passed(inner)
                    .iter()
                    .zip(&self[header].parameters)
                    .enumerate()
                    .filter(|(_, (new, old))| new != old)
            };
            let is_shared_step = changes()
                .any(|(position, (new, _))| outer.iter().all(|&edge| passed(edge)[position] == *new));
            let leaves_some_alone = changes().count() < self[header].parameters.len();
            if !outer.is_empty()
                && leaves_some_alone
                && !is_shared_step
                && outer.iter().all(|edge| cfg.dominates(inner.0, edge.0))
            {
                self.join_edges(header, cfg.entries(index).chain(outer.iter().copied()).collect());
            }
        }
        self.blocks.len() > count
    }

    /// For each value, the first block in which it could be computed. Every node must come after its operands.
    pub fn earliest_blocks(&self, cfg: &Cfg) -> Vec<BlockId> {
        let mut earliest = vec![BlockId::ENTRY; self.nodes.len()];
        for &block in &cfg.order {
            self[block].definitions().for_each(|value| earliest[value.index()] = block);
        }
        for value in self.values() {
            let latest = self[value]
                .operands()
                .map(|operand| earliest[operand.index()])
                .max_by_key(|&block| cfg.position(block));
            earliest[value.index()] = latest.unwrap_or(earliest[value.index()]);
        }
        earliest
    }
}
