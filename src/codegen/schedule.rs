//! Decides what each instruction absorbs, and in which block every other value is computed.
//!
//! Additions become addressing modes, comparisons become tests, a load, an operation and a store become
//! one instruction, and chains of equality tests become jump tables. What is left is placed as in
//! Click's "Global Code Motion": as late as its uses allow, but outside as many loops as its operands do.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::order;
use crate::flow::Constant;
use crate::image::{Arithmetic, Comparison};
use crate::ir::{
    Action, BlockId, Cfg, Definition, Edge, Exit, Function, Instruction, Node, Value, use_counts,
};
use crate::plan::{Pass, Plan};

const FEWEST_CASES_FOR_SPEED: usize = 5;
const FEWEST_CASES_FOR_SIZE: usize = 7;
/// A table's entries have 16 bits, which is enough for any function with fewer nodes than this.
const MOST_NODES_WITH_TABLES: usize = 2500;

const MOST_RECOMPUTATIONS: usize = 4;

type Blocks = SmallVec<[BlockId; 2]>;

#[derive(Clone, Copy, Debug)]
pub enum Mode {
    Fixed(Constant),
    Frame(i32),
    Based { base: Value, index: Option<Value>, offset: i32 },
}

/// How a block decides which way to go.
#[derive(Clone, Debug)]
pub enum Test {
    None,
    NonZero(Value),
    Compare(Comparison, Value, Value),
    Bit(Value, u32),
    /// Takes the second edge, with `next`, until `counter` has passed zero.
    CountDown {
        counter: Value,
        next: Value,
    },
    Switch {
        value: Value,
        cases: Vec<(i32, Edge)>,
        otherwise: Edge,
    },
}

/// A store that changes memory in place.
#[derive(Clone, Copy)]
pub struct InPlace {
    pub op: Arithmetic,
    pub operand: Value,
    pub load: usize,
}

pub struct Schedule {
    pub counts: Vec<u32>,
    pub tests: Vec<Test>,
    /// By block and position.
    pub in_place: FxHashMap<(BlockId, usize), InPlace>,
    /// The block whose jump table has taken each block's place, or the block itself.
    pub owner: Vec<BlockId>,
    /// Where each pure value is computed: nowhere if nothing needs it in a register, else in one block
    /// that dominates its uses, or afresh in each block that uses it.
    pub homes: Vec<Blocks>,
    /// How often each block is guessed to run.
    pub frequencies: Vec<f32>,
    /// Sums that are left to an indexed mode.
    is_indexed: Vec<bool>,
    /// How many accesses have each value as their address.
    accesses: Vec<u32>,
    absorbs: bool,
}

impl Schedule {
    pub fn new(function: &Function, cfg: &Cfg, plan: &Plan) -> Schedule {
        let mut schedule = Schedule {
            counts: use_counts(function),
            tests: vec![Test::None; function.blocks.len()],
            in_place: FxHashMap::default(),
            owner: function.block_ids().collect(),
            homes: vec![Blocks::new(); function.nodes.len()],
            frequencies: Vec::new(),
            is_indexed: vec![false; function.nodes.len()],
            accesses: vec![0; function.nodes.len()],
            absorbs: plan.runs(Pass::Select),
        };
        function
            .instructions()
            .filter(|access| is_access(access))
            .for_each(|access| schedule.accesses[access.arguments[0].index()] += 1);
        let (earliest, definitions) = (function.earliest_blocks(cfg), function.definitions());
        for &block in &cfg.order {
            if schedule.owner[block.index()] == block {
                schedule.tests[block.index()] =
                    schedule.choose_test(function, cfg, block, &definitions, plan);
            }
        }
        if schedule.absorbs {
            schedule.choose_indexed(function, cfg, &earliest);
            cfg.order.iter().for_each(|&block| schedule.choose_in_place(function, block, &definitions));
        }
        schedule.frequencies = order::frequencies(function, cfg, &schedule, plan.favours_speed());
        schedule.place(function, cfg, &earliest, plan.runs(Pass::Hoist) && plan.favours_speed());
        schedule
    }

    fn split_displacement(&self, function: &Function, address: Value) -> (Value, i32) {
        let (base, offset) = function.split_offset(address);
        // An address that is wanted as a value too takes over its base's register.
        let replaces_base =
            self.counts[address.index()] > self.accesses[address.index()] && self.counts[base.index()] == 1;
        if self.absorbs && i16::try_from(offset).is_ok() && !replaces_base {
            (base, offset)
        } else {
            (address, 0)
        }
    }

    pub fn mode(&self, function: &Function, address: Value) -> Mode {
        let (base, offset) = self.split_displacement(function, address);
        match function[base] {
            Node::Constant(constant) => Mode::Fixed(constant.plus(offset)),
            Node::Frame(slot) => Mode::Frame(slot.wrapping_add(offset)),
            Node::Binary(Arithmetic::Add, a, b) if self.is_indexed[base.index()] => {
                Mode::Based { base: b, index: Some(a), offset }
            }
            _ => Mode::Based { base, index: None, offset },
        }
    }

    /// Whether a load is done by the store that follows it.
    pub fn is_absorbed(&self, function: &Function, block: BlockId, position: usize) -> bool {
        let later = position + 1..function[block].instructions.len().min(position + 5);
        !self.in_place.is_empty()
            && later
                .filter_map(|store| self.in_place.get(&(block, store)))
                .any(|found| found.load == position)
    }

    /// The edges that leave a block, once it has absorbed others.
    pub fn edges<'a>(&'a self, function: &'a Function, block: BlockId) -> SmallVec<[&'a Edge; 2]> {
        match &self.tests[block.index()] {
            Test::Switch { cases, otherwise, .. } => {
                cases.iter().map(|case| &case.1).chain([otherwise]).collect()
            }
            _ => function[block].exit.edges().iter().collect(),
        }
    }

    fn choose_test(
        &mut self,
        function: &Function,
        cfg: &Cfg,
        block: BlockId,
        definitions: &[Definition],
        plan: &Plan,
    ) -> Test {
        let Exit::Branch(condition, edges) = &function[block].exit else { return Test::None };
        let is_only_use = |value: Value| self.counts[value.index()] == 1;
        match function[*condition] {
            _ if !self.absorbs => return Test::NonZero(*condition),
            Node::Compare(Comparison::Eq, next, end)
                if function.number_of(end) == Some(-1) && is_only_use(*condition) =>
            {
                let (counter, step) = function.split_offset(next);
                if let Definition::Parameter(header, index) = definitions[counter.index()]
                    && (step, self.counts[next.index()], edges[1].target) == (-1, 2, header)
                    && edges[1].arguments[index] == next
                    && cfg.incoming(header).len() == 2
                    && cfg.is_back_edge(block, header)
                {
                    return Test::CountDown { counter, next };
                }
            }
            Node::Binary(Arithmetic::And, tested, mask) if is_only_use(*condition) => {
                if let Some(mask) = function.number_of(mask).filter(|mask| mask.count_ones() == 1) {
                    return Test::Bit(tested, mask.trailing_zeros());
                }
            }
            _ => {}
        }
        let fewest = if plan.favours_speed() { FEWEST_CASES_FOR_SPEED } else { FEWEST_CASES_FOR_SIZE };
        self.choose_switch(function, cfg, block, fewest).unwrap_or(match function[*condition] {
            Node::Compare(comparison, a, b) => Test::Compare(comparison, a, b),
            _ => Test::NonZero(*condition),
        })
    }

    fn choose_switch(
        &mut self,
        function: &Function,
        cfg: &Cfg,
        head: BlockId,
        fewest: usize,
    ) -> Option<Test> {
        let case = |block: BlockId| {
            let Exit::Branch(condition, [holds, fails]) = &function[block].exit else { return None };
            match function[*condition] {
                Node::Compare(Comparison::Eq, tested, key) => {
                    Some((tested, function.number_of(key)?, holds, fails))
                }
                _ => Some((*condition, 0, fails, holds)),
            }
        };
        let (value, key, matched, mut otherwise) =
            case(head).filter(|_| function.nodes.len() < MOST_NODES_WITH_TABLES)?;
        let (mut cases, mut absorbed) = (vec![(key, matched)], Vec::new());
        while let Some((tested, key, matched, failed)) = case(otherwise.target)
            && tested == value
            && function[otherwise.target].instructions.is_empty()
            && function[otherwise.target].parameters.is_empty()
            && cfg.incoming(otherwise.target).len() == 1
            && cases.iter().all(|case| case.0 != key)
        {
            absorbed.push(otherwise.target);
            cases.push((key, matched));
            otherwise = failed;
        }
        cases.sort_by_key(|case| case.0);
        let span = cases[cases.len() - 1].0.abs_diff(cases[0].0) as usize;
        if cases.len() < fewest || span > 3 * cases.len() {
            return None;
        }
        absorbed.into_iter().for_each(|block| self.owner[block.index()] = head);
        Some(Test::Switch {
            value,
            cases: cases.into_iter().map(|(key, edge)| (key, edge.clone())).collect(),
            otherwise: otherwise.clone(),
        })
    }

    /// A sum is left to the addressing mode if it is only an address, of one or two accesses, and cannot
    /// be moved out of their loop.
    fn choose_indexed(&mut self, function: &Function, cfg: &Cfg, earliest: &[BlockId]) {
        let mut as_address = self.accesses.clone();
        let mut found: FxHashMap<Value, (u32, bool)> = FxHashMap::default();
        let accesses = || {
            cfg.order.iter().flat_map(|&block| {
                function[block]
                    .instructions
                    .iter()
                    .filter(|access| is_access(access))
                    .map(move |access| (block, access.arguments[0]))
            })
        };

        for (block, address) in accesses() {
            let (sum, offset) = self.split_displacement(function, address);
            let is_invariant =
                cfg.loop_of(block).is_some_and(|index| !cfg.is_in_loop(earliest[sum.index()], index));
            let entry = found.entry(sum).or_insert((0, true));
            *entry = (entry.0 + 1, entry.1 && i8::try_from(offset).is_ok() && !is_invariant);
            if sum != address && as_address[address.index()] == self.counts[address.index()] {
                as_address[address.index()] = u32::MAX;
                as_address[sum.index()] += 1;
            }
        }
        for (sum, (accesses, fits)) in found {
            self.is_indexed[sum.index()] =
                fits && accesses <= 2 && as_address[sum.index()] == self.counts[sum.index()];
        }
    }

    fn choose_in_place(&mut self, function: &Function, block: BlockId, definitions: &[Definition]) {
        use Arithmetic::{Add, And, Or, Sub, Xor};
        let instructions = &function[block].instructions;
        for (position, store) in instructions.iter().enumerate() {
            let (Action::Store(size, place), &[address, stored]) = (store.action, &store.arguments[..])
            else {
                continue;
            };
            let Node::Binary(op @ (Add | Sub | And | Or | Xor), a, b) = function[stored] else { continue };
            let load_of = |value: Value| {
                let Definition::Result(home, load) = definitions[value.index()] else { return None };
                let between = instructions
                    .get(load + 1..position)
                    .filter(|between| home == block && between.len() < 4)?;
                let is_same = instructions[load].action == Action::Load(size, place)
                    && instructions[load].arguments[0] == address;
                let can_wait = between.iter().all(|other| {
                    other.is_removable() || matches!(other.action, Action::Load(..)) && !place.is_volatile()
                });
                (is_same && can_wait && self.counts[value.index()] == 1 && self.counts[stored.index()] == 1)
                    .then_some(load)
            };
            let swapped = load_of(b).filter(|_| op != Sub).map(|load| (load, a));
            if let Some((load, operand)) = load_of(a).map(|load| (load, b)).or(swapped) {
                self.in_place.insert((block, position), InPlace { op, operand, load });
            }
        }
    }

    /// The values that a block's instructions and test need as operands.
    fn needed_by(&self, function: &Function, block: BlockId) -> SmallVec<[Value; 16]> {
        let mut needed = SmallVec::new();
        for (position, instruction) in function[block].instructions.iter().enumerate() {
            if !is_access(instruction) {
                needed.extend_from_slice(&instruction.arguments);
                continue;
            }
            if let Mode::Based { base, index, .. } = self.mode(function, instruction.arguments[0]) {
                needed.extend(index.into_iter().chain([base]));
            }
            needed.extend(
                self.in_place
                    .get(&(block, position))
                    .map(|found| found.operand)
                    .or(instruction.arguments.get(1).copied()),
            );
        }
        let mut counted = None;
        match self.tests[block.index()] {
            Test::None => needed.extend_from_slice(function[block].exit.operands()),
            Test::Compare(_, a, b) => needed.extend([a, b]),
            Test::CountDown { next, .. } => counted = Some(next),
            Test::NonZero(value) | Test::Bit(value, _) | Test::Switch { value, .. } => needed.push(value),
        }
        needed.extend(
            self.edges(function, block)
                .into_iter()
                .flat_map(|edge| &edge.arguments)
                .copied()
                .filter(|&value| Some(value) != counted),
        );
        needed
    }

    fn place(&mut self, function: &Function, cfg: &Cfg, earliest: &[BlockId], is_for_speed: bool) {
        // The blocks that use each value gather in its homes, until its own turn comes.
        let note_use = |homes: &mut [Blocks], value: Value, block: BlockId| {
            let users = &mut homes[value.index()];
            if function[value].operands().next().is_some() && users.last() != Some(&block) {
                users.push(block);
            }
        };
        for &block in &cfg.order {
            if self.owner[block.index()] == block {
                self.needed_by(function, block)
                    .into_iter()
                    .for_each(|value| note_use(&mut self.homes, value, block));
            }
        }
        let mut accessed_in = FxHashMap::default();
        for &block in &cfg.order {
            accessed_in.extend(
                function[block]
                    .instructions
                    .iter()
                    .filter(|access| is_access(access))
                    .map(|access| (access.arguments[0], block)),
            );
        }
        for value in function.values().rev() {
            let mut users = std::mem::take(&mut self.homes[value.index()]);
            users.sort_unstable();
            users.dedup();
            let Some(mut block) = users.iter().copied().reduce(|a, b| cfg.common_dominator(a, b)) else {
                continue;
            };
            let can_leave = |block| {
                cfg.loop_of(block)
                    .filter(|&index| is_for_speed && !cfg.is_in_loop(earliest[value.index()], index))
            };
            // A pointer is stepped next to its only access, where the two can merge.
            let (pointer, step) = function.split_offset(value);
            if let Some(&access) = accessed_in
                .get(&pointer)
                .filter(|_| (1..=4).contains(&step) && self.counts[pointer.index()] == 2)
                && cfg.dominates(access, block)
                && cfg.loop_of(access) == cfg.loop_of(block)
            {
                (block, users) = (access, Blocks::new());
            }
            let is_recomputed = is_for_speed
                && self.is_worth_recomputing(function, value, &users, block)
                && users.iter().all(|&user| can_leave(user).is_none());
            while let Some(index) = can_leave(block) {
                block = cfg.preheader(index);
            }
            let homes = if is_recomputed { users } else { Blocks::from_slice(&[self.owner[block.index()]]) };
            for &home in &homes {
                function[value].operands().for_each(|operand| note_use(&mut self.homes, operand, home));
            }
            self.homes[value.index()] = homes;
        }
    }

    /// A cheap value is better made where it is used than ahead of a branch, if that is no more often.
    /// An offset from something that stays in a register anyway is worth making a little more often.
    fn is_worth_recomputing(
        &self,
        function: &Function,
        value: Value,
        users: &Blocks,
        dominator: BlockId,
    ) -> bool {
        let is_cheap = matches!(function[value], Node::Binary(op, ..) if op != Arithmetic::Mul)
            || matches!(function[value], Node::SignExtend(..));
        let (base, offset) = function.split_offset(value);
        let allowance = if offset != 0 && self.counts[base.index()] > 2 { 2.0 } else { 1.02 };
        let total: f32 = users.iter().map(|user| self.frequencies[user.index()]).sum();
        is_cheap
            && (2..=MOST_RECOMPUTATIONS).contains(&users.len())
            && !users.contains(&dominator)
            && total <= allowance * self.frequencies[dominator.index()]
    }
}

fn is_access(instruction: &Instruction) -> bool {
    matches!(instruction.action, Action::Load(..) | Action::Store(..))
}
