//! Register allocation, by priority-based colouring over both kinds of register.
//!
//! Each variable has a cost for living in a data register, in an address register, and in memory: the
//! extra cycles of its uses, weighted by how often they run. Variables that are copies of each other
//! are merged where that is no loss. Then, those that gain most for each operation that they span go
//! first, and take the cheapest register that no neighbour has. A register that a call changes costs a
//! save and a restore at that call, so it is an option like any other.

use std::fmt;

use super::lir::{Access, Arg, Base, Body, Op, Simple, Var};
use super::liveness::Liveness;
use super::{Context, Signature};
use crate::amiga::SCRATCH;
use crate::flow::Constant;
use crate::isa::{Mnemonic, Reg, RegSet, Size};
use crate::plan::Pass;

const MOVE_CYCLES: f32 = 4.0;
const SAVE_CYCLES: f32 = 24.0;
/// A share of the cost of making room for slots on the stack.
const FRAME_CYCLES: f32 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Register(Reg),
    Slot(u32),
    /// Made afresh for each use.
    Constant(Constant),
}

pub struct Homes {
    of: Vec<Home>,
    pub slots: u32,
}

impl std::ops::Index<Var> for Homes {
    type Output = Home;
    fn index(&self, var: Var) -> &Home {
        &self.of[var.index()]
    }
}

impl Home {
    pub fn register(self) -> Option<Reg> {
        if let Home::Register(reg) = self { Some(reg) } else { None }
    }
}

impl fmt::Display for Home {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Home::Register(reg) => write!(f, "{reg}"),
            Home::Slot(slot) => write!(f, "slot{slot}"),
            Home::Constant(constant) => write!(f, "#{constant}"),
        }
    }
}

/// Extra cycles in a data register, an address register and memory.
type Costs = [f32; 3];
const EITHER: Costs = [0.0, 0.0, 12.0];

/// A variable, or several that have been merged.
#[derive(Clone, Default)]
struct Web {
    /// The cost of each register, and of memory.
    registers: [f32; 16],
    memory: f32,
    /// Operations spanned, weighted like the costs.
    length: f32,
    neighbours: Vec<Var>,
    /// Variables that it is copied to or from, and how often.
    partners: Vec<(Var, f32)>,
}

impl Web {
    fn add(&mut self, costs: Costs, frequency: f32) {
        self.registers.iter_mut().enumerate().for_each(|(index, cost)| *cost += costs[index / 8] * frequency);
        self.memory += costs[2] * frequency;
    }

    fn best(&self, usable: RegSet) -> f32 {
        usable.iter().map(|reg| self.registers[reg.index()]).fold(self.memory, f32::min)
    }
}

struct Allocator<'a> {
    body: &'a Body,
    usable: RegSet,
    webs: Vec<Web>,
    merged_into: Vec<Var>,
    copies: Vec<(Var, Var, f32)>,
    /// What the function changes anyway, through its calls.
    clobbered: RegSet,
}

pub fn allocate(body: &Body, liveness: &Liveness, fixed: Option<&Signature>, context: &Context) -> Homes {
    let mut allocator = Allocator {
        body,
        usable: if context.plan.runs(Pass::Allocate) { context.usable } else { RegSet::EMPTY },
        webs: vec![Web::default(); body.var_count()],
        merged_into: (0..body.var_count() as u32).map(Var).collect(),
        copies: Vec::new(),
        clobbered: SCRATCH,
    };
    for &index in &body.layout {
        let frequency = body.blocks[index].frequency;
        liveness.walk_back(body, index, |op, live| {
            allocator.note_conflicts(op, live, frequency);
            allocator.note_costs(op, fixed, frequency);
        });
    }
    allocator.coalesce();
    allocator.colour()
}

impl Allocator<'_> {
    fn note_conflicts(&mut self, op: &Op, live: &[Var], frequency: f32) {
        live.iter().for_each(|var| self.webs[var.index()].length += frequency);
        let mut defined = smallvec::SmallVec::<[Var; 4]>::new();
        op.for_each_definition(|var| defined.push(var));
        for &var in &defined {
            // A copy holds the same value as its source, unless the source is being overwritten too.
            let source = op
                .copies()
                .find(|copy| copy.1 == var)
                .map(|copy| copy.0)
                .filter(|source| !defined.contains(source));
            let unused = defined.iter().filter(|other| !live.contains(other));
            for &other in live.iter().chain(unused).filter(|&&other| other != var && Some(other) != source) {
                self.webs[var.index()].neighbours.push(other);
                self.webs[other.index()].neighbours.push(var);
            }
        }
        self.copies.extend(op.copies().map(|(from, to)| (from, to, frequency)));
        let Op::Call(call) = op else { return };
        let passed: RegSet = call.signature.arguments.iter().copied().collect();
        self.clobbered |= call.signature.clobbers | passed;
        for &var in live.iter().filter(|var| !defined.contains(var)) {
            let own: RegSet = call
                .arguments
                .iter()
                .zip(&call.signature.arguments)
                .filter(|(argument, _)| argument.var() == Some(var))
                .map(|(_, &reg)| reg)
                .collect();
            let changed = call.signature.clobbers | (passed - own);
            changed
                .iter()
                .for_each(|reg| self.webs[var.index()].registers[reg.index()] += SAVE_CYCLES * frequency);
        }
    }

    fn charge(&mut self, arg: Arg, costs: Costs, frequency: f32) {
        match arg {
            Arg::Var(var) => self.webs[var.index()].add(costs, frequency),
            Arg::Constant(_) => {}
            Arg::Memory(address) => {
                if let Base::Var(base) = address.base {
                    let memory = if self.body.constants[base.index()].is_some() { 10.0 } else { 18.0 };
                    self.webs[base.index()].add([6.0, 0.0, memory], frequency);
                }
                address
                    .index
                    .into_iter()
                    .for_each(|(index, _)| self.webs[index.index()].add([0.0, 0.0, 18.0], frequency));
            }
        }
    }

    /// Values that cross into or out of fixed registers would rather be there already.
    fn charge_transfer(
        &mut self,
        args: impl Iterator<Item = Arg>,
        registers: Option<&[Reg]>,
        frequency: f32,
    ) {
        for (position, arg) in args.enumerate() {
            let wanted = registers.and_then(|registers| registers.get(position));
            self.charge(
                arg,
                if wanted.is_some() { [MOVE_CYCLES, MOVE_CYCLES, 16.0] } else { [0.0, 0.0, 16.0] },
                frequency,
            );
            if let (Some(var), Some(reg)) = (arg.var(), wanted) {
                self.webs[var.index()].registers[reg.index()] -= MOVE_CYCLES * frequency;
            }
        }
    }

    fn note_costs(&mut self, op: &Op, fixed: Option<&Signature>, frequency: f32) {
        let as_args = |vars: &[Var]| vars.iter().map(|&var| Arg::Var(var)).collect::<Vec<_>>().into_iter();
        match op {
            Op::Simple(simple) if simple.as_copy().is_some() => {}
            Op::Simple(simple) => {
                let (mut source, mut target) = costs_of(simple);
                if simple
                    .source
                    .and_then(Arg::var)
                    .is_some_and(|var| self.body.constants[var.index()].is_some())
                {
                    source[2] = if simple.size == Size::Long { 7.0 } else { 4.0 };
                }
                if simple.target.var().is_some_and(|var| self.body.constants[var.index()].is_some()) {
                    target = [target[0] + 6.0, target[1] + 6.0, -FRAME_CYCLES / frequency];
                }
                simple.source.into_iter().for_each(|arg| self.charge(arg, source, frequency));
                self.charge(simple.target, target, frequency);
            }
            Op::Copies(copies) => copies
                .iter()
                .filter(|copy| copy.0.var().is_none())
                .for_each(|copy| self.charge(copy.1.into(), EITHER, frequency)),
            Op::Call(call) => {
                self.charge_transfer(
                    call.arguments.iter().copied(),
                    Some(&call.signature.arguments),
                    frequency,
                );
                self.charge_transfer(as_args(&call.results), Some(&call.signature.results), frequency);
            }
            Op::Enter(parameters) => self.charge_transfer(
                as_args(parameters),
                fixed.map(|signature| &signature.arguments[..]),
                frequency,
            ),
            Op::Return(values) => self.charge_transfer(
                values.iter().copied(),
                fixed.map(|signature| &signature.results[..]),
                frequency,
            ),
            Op::CountDown(var, _) | Op::Switch(var) => {
                self.charge((*var).into(), [0.0, 14.0, 18.0], frequency)
            }
        }
    }

    fn find(&self, mut var: Var) -> Var {
        while self.merged_into[var.index()] != var {
            var = self.merged_into[var.index()];
        }
        var
    }

    fn coalesce(&mut self) {
        let mut copies = std::mem::take(&mut self.copies);
        copies.sort_by(|a, b| b.2.total_cmp(&a.2));
        for &(from, to, frequency) in &copies {
            let (mut small, mut large) = (self.find(from), self.find(to));
            if self.webs[small.index()].neighbours.len() > self.webs[large.index()].neighbours.len() {
                (small, large) = (large, small);
            }
            let (a, b) = (&self.webs[small.index()], &self.webs[large.index()]);
            let is_constant = |var: Var| self.body.constants[var.index()].is_some();
            if small == large
                || is_constant(from)
                || is_constant(to)
                || a.neighbours.iter().any(|&other| self.find(other) == large)
            {
                continue;
            }
            let registers = std::array::from_fn(|index| a.registers[index] + b.registers[index]);
            let merged =
                Web { registers, memory: a.memory + b.memory, length: a.length + b.length, ..Web::default() };
            if merged.best(self.usable)
                <= a.best(self.usable) + b.best(self.usable) + 2.0 * MOVE_CYCLES * frequency
            {
                let mut neighbours = std::mem::take(&mut self.webs[large.index()].neighbours);
                neighbours.append(&mut self.webs[small.index()].neighbours);
                self.webs[large.index()] = Web { neighbours, ..merged };
                self.merged_into[small.index()] = large;
            }
        }
        for (from, to, frequency) in copies {
            let (from, to) = (self.find(from), self.find(to));
            for (own, other) in [(from, to), (to, from)].into_iter().filter(|_| from != to) {
                self.webs[own.index()].partners.push((other, frequency));
                self.webs[own.index()].add(EITHER, frequency);
            }
        }
    }

    fn colour(mut self) -> Homes {
        let roots: Vec<_> = (0..self.webs.len() as u32).map(|index| self.find(Var(index))).collect();
        let mut order: Vec<_> = roots
            .iter()
            .enumerate()
            .filter(|&(index, root)| root.index() == index)
            .map(|(_, &root)| root)
            .collect();
        // Positive for those that would rather have a data register.
        let leanings: Vec<f32> = self
            .webs
            .iter()
            .map(|web| web.registers[Reg::A4.index()] - web.registers[Reg::D4.index()])
            .collect();
        for web in &mut self.webs {
            web.neighbours.iter_mut().for_each(|other| *other = roots[other.index()]);
            web.neighbours.sort_unstable();
            web.neighbours.dedup();
            web.memory += FRAME_CYCLES;
        }
        let priorities: Vec<f32> =
            self.webs.iter().map(|web| (web.memory - web.best(self.usable)) / web.length.max(1e-3)).collect();
        order.sort_by(|a, b| priorities[b.index()].total_cmp(&priorities[a.index()]));

        let mut homes: Vec<Option<Home>> = vec![None; self.webs.len()];
        let mut slots = 0;
        for var in order {
            let web = &self.webs[var.index()];
            let taken: RegSet =
                web.neighbours.iter().filter_map(|other| homes[other.index()]?.register()).collect();
            let waiting = web.neighbours.iter().filter(|other| homes[other.index()].is_none());
            let leaning: f32 = waiting
                .map(|other| {
                    leanings[other.index()].signum() * f32::from(leanings[other.index()].abs() > 1e-3)
                })
                .sum();
            let is_data_scarce = ((self.usable - taken) & RegSet::DATA).len() as f32 - leaning
                < ((self.usable - taken) & RegSet::ADDRESS).len() as f32 - 2.0;
            let cost = |reg: Reg| {
                let saved = web
                    .partners
                    .iter()
                    .filter(|partner| homes[partner.0.index()] == Some(Home::Register(reg)))
                    .map(|partner| partner.1);
                let tie = f32::from(!self.clobbered.contains(reg))
                    + 2.0 * f32::from(reg.is_data() == is_data_scarce);
                (web.registers[reg.index()] - MOVE_CYCLES * saved.sum::<f32>(), tie)
            };
            let is_cheaper = |a: (f32, f32), b: (f32, f32)| {
                if (a.0 - b.0).abs() > 1e-4 * a.0.abs().max(1.0) {
                    a.0.total_cmp(&b.0)
                } else {
                    a.1.total_cmp(&b.1)
                }
            };
            let best =
                (self.usable - taken).iter().map(|reg| (reg, cost(reg))).min_by(|a, b| is_cheaper(a.1, b.1));
            let home = match (best.filter(|&(_, cost)| cost.0 < web.memory), self.body.constants[var.index()])
            {
                (Some((reg, _)), _) => Home::Register(reg),
                (None, Some(constant)) => Home::Constant(constant),
                (None, None) => {
                    let used: Vec<_> =
                        web.neighbours.iter().filter_map(|other| homes[other.index()]).collect();
                    let slot = (0..slots).find(|&slot| !used.contains(&Home::Slot(slot))).unwrap_or(slots);
                    slots = slots.max(slot + 1);
                    Home::Slot(slot)
                }
            };
            self.clobbered |= home.register().into_iter().collect::<RegSet>();
            homes[var.index()] = Some(home);
        }
        Homes { of: roots.into_iter().filter_map(|root| homes[root.index()]).collect(), slots }
    }
}

/// What the source and the target of an operation cost in each kind of home.
fn costs_of(simple: &Simple) -> (Costs, Costs) {
    use Mnemonic::*;
    let (is_long, is_byte) = (simple.size == Size::Long, simple.size == Size::Byte);
    let readable = [0.0, if is_byte { 5.0 } else { 0.0 }, if is_long { 12.0 } else { 8.0 }];
    let data_source = [0.0, 5.0, readable[2]];
    let constant = simple
        .source
        .and_then(|source| if let Arg::Constant(constant) = source { Some(constant) } else { None });
    match simple.mnemonic {
        Move if simple.access == Access::Merge => (readable, [0.0, 9.0, 9.0]),
        Move if constant.is_some_and(|constant| constant.symbol.is_some()) => (readable, [4.0, 0.0, 16.0]),
        Move if constant.is_some() => (readable, [0.0, 4.0, 14.0]),
        Move => (readable, [0.0, readable[1], 12.0]),
        Lea => (readable, [5.0, 0.0, 17.0]),
        Ext if simple.source.is_some() => (readable, [4.0, 0.0, 17.0]),
        Add | Sub if simple.target.address().is_some() => ([0.0, 5.0, 17.0], EITHER),
        Add | Sub if is_long => (readable, [0.0, 0.0, 16.0]),
        Add | Sub if simple.access == Access::Merge && constant.is_none() => (readable, [0.0, 9.0, 14.0]),
        Add | Sub => (readable, [0.0, 4.0, 14.0]),
        Cmp if is_long => (readable, [0.0, 0.0, 14.0]),
        Cmp | Tst | Btst => (readable, [0.0, 5.0, 10.0]),
        And | Or | Neg | Not => (data_source, [0.0, 9.0, 16.0]),
        Eor => ([0.0, 5.0, 17.0], [0.0, 9.0, 16.0]),
        _ => (data_source, [0.0, 9.0, 33.0]),
    }
}
