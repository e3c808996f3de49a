//! Instruction selection: from scheduled SSA to two-address operations on variables.
//!
//! A value is computed when something first needs it, so expressions come out in tree order. Each
//! result starts as a copy of one operand; the allocator makes most such copies vanish.

mod arithmetic;
mod exits;
mod instructions;
mod multiply;
mod operands;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lir::{Access, Arg, Block, Body, End, Op, Simple, Var};
use super::schedule::Schedule;
use super::widths::Widths;
use super::{Context, Label, order, prepare};
use crate::flow::{Constant, Origin};
use crate::image::Arithmetic;
use crate::ir::{BlockId, Cfg, Function, Node, Ranges, Value};
use crate::isa::Size::{self, Long, Word};
use crate::isa::{Condition, Mnemonic};
use crate::plan::{Broken, Pass};

struct Selector<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    schedule: &'a Schedule,
    widths: &'a Widths<'a>,
    context: &'a Context<'a>,
    body: Body,
    current: usize,
    block: BlockId,
    origin: Origin,
    vars: Vec<Option<Var>>,
    /// The pure values that each block computes.
    computed_in: Vec<Vec<Value>>,
    /// The computed nodes that use each value.
    users: Vec<SmallVec<[Value; 2]>>,
    /// How many uses of each value are still to come.
    uses_left: Vec<u32>,
    /// Values whose users may have become worth computing.
    changed: Vec<Value>,
    /// The loop depth at which each value was defined.
    depths: Vec<u32>,
    pairs: FxHashMap<Value, [Option<Var>; 2]>,
    wanted_parts: FxHashMap<Value, [bool; 2]>,
    /// Constants that are offered a register for the length of a loop.
    loop_constants: FxHashMap<(usize, Constant), Var>,
    /// For each block of the function, the low-level blocks that it has become, in order.
    pieces: Vec<Vec<usize>>,
    cold: Vec<usize>,
}

pub fn select(function: &mut Function, context: &Context) -> Result<Body, Broken> {
    let plan = context.plan;
    let cfg = prepare::prepare(function);
    let function = &*function;
    let ranges = if plan.runs(Pass::Ranges) { Ranges::new(function, &cfg) } else { Ranges::none() };
    let schedule = Schedule::new(function, &cfg, plan);
    let widths = Widths::new(function, &cfg, &schedule, &ranges, context.program, plan);
    let placed = |describe: &dyn Fn(Value) -> String| {
        let values = function.values().filter(|value| !schedule.homes[value.index()].is_empty());
        function.describe(&|id| Label::Function(crate::ir::FunctionId(id)).to_string())
            + &values.map(describe).collect::<String>()
    };
    plan.after(
        Pass::Hoist,
        &function.name,
        || placed(&|value| format!("v{} in {:?}\n", value.0, schedule.homes[value.index()])),
        || function.verify(),
    )?;
    plan.after(
        Pass::Narrow,
        &function.name,
        || placed(&|value| format!("v{}: {:?} of {:?}\n", value.0, widths.demand(value), ranges[value])),
        || Ok(()),
    )?;

    let blocks =
        schedule.frequencies.iter().map(|&frequency| Block { frequency, ..Block::default() }).collect();
    let mut selector = Selector {
        function,
        cfg: &cfg,
        schedule: &schedule,
        widths: &widths,
        context,
        body: Body { blocks, ..Body::default() },
        current: 0,
        block: BlockId::ENTRY,
        origin: Origin::default(),
        vars: vec![None; function.nodes.len()],
        computed_in: vec![Vec::new(); function.blocks.len()],
        users: vec![SmallVec::new(); function.nodes.len()],
        uses_left: schedule.counts.clone(),
        changed: Vec::new(),
        depths: vec![0; function.nodes.len()],
        pairs: FxHashMap::default(),
        wanted_parts: FxHashMap::default(),
        loop_constants: FxHashMap::default(),
        pieces: (0..function.blocks.len()).map(|index| vec![index]).collect(),
        cold: Vec::new(),
    };
    selector.index_values();
    cfg.order
        .iter()
        .filter(|&&block| schedule.owner[block.index()] == block)
        .for_each(|&block| selector.select_block(block));
    let warm = order::layout(function, &cfg, &schedule)
        .into_iter()
        .flat_map(|block| &selector.pieces[block.index()]);
    selector.body.layout = warm.chain(&selector.cold).copied().collect();
    Ok(selector.body)
}

impl Selector<'_> {
    fn index_values(&mut self) {
        for value in self.function.values() {
            let homes = &self.schedule.homes[value.index()];
            if homes.is_empty() {
                continue;
            }
            homes.iter().for_each(|home| self.computed_in[home.index()].push(value));
            let operands = self.function[value]
                .operands()
                .filter(|&operand| self.function.constant_of(operand).is_none());
            operands.for_each(|operand| self.users[operand.index()].push(value));
            if let Node::Part(pair, part) = self.function[value] {
                self.wanted_parts.entry(pair).or_default()[usize::from(part)] = true;
            }
        }
    }

    fn push(&mut self, op: Op) {
        self.body.blocks[self.current].ops.push((op, self.origin));
    }

    fn simple(
        &mut self,
        mnemonic: Mnemonic,
        size: Size,
        source: Option<Arg>,
        target: impl Into<Arg>,
        access: Access,
    ) {
        self.push(Op::Simple(Simple { mnemonic, size, source, target: target.into(), access }));
    }

    fn update(&mut self, mnemonic: Mnemonic, size: Size, source: Option<Arg>, target: Var) {
        self.simple(mnemonic, size, source, target, Access::Update);
    }

    fn assign(&mut self, source: Arg, target: Var) {
        self.simple(Mnemonic::Move, Long, Some(source), target, Access::Write);
    }

    fn copy(&mut self, source: Arg) -> Var {
        let var = self.body.new_var();
        self.assign(source, var);
        var
    }

    fn zero_extended(&mut self, source: Arg, size: Size) -> Var {
        let var = self.copy(0.into());
        self.simple(Mnemonic::Move, size, Some(source), var, Access::Merge);
        var
    }

    fn sign_extended(&mut self, word: Arg) -> Var {
        let var = self.body.new_var();
        self.simple(Mnemonic::Ext, Word, Some(word), var, Access::Write);
        var
    }

    fn add_block(&mut self, frequency: f32) -> usize {
        self.body.blocks[self.current].end_origin = self.origin;
        self.body.blocks.push(Block { frequency, end_origin: self.origin, ..Block::default() });
        self.body.blocks.len() - 1
    }

    fn add_following_block(&mut self) -> usize {
        let block = self.add_block(self.body.blocks[self.block.index()].frequency);
        self.pieces[self.block.index()].push(block);
        block
    }

    fn add_cold_block(&mut self) -> usize {
        let block = self.add_block(self.body.blocks[self.block.index()].frequency * order::COLD);
        self.cold.push(block);
        block
    }

    fn leave_if(&mut self, condition: Condition, target: usize) {
        let next = self.add_following_block();
        self.body.blocks[self.current].end = End::Branch(condition, [target, next]);
        self.current = next;
    }

    fn is_hot(&self) -> bool {
        self.context.plan.favours_speed() && self.cfg.loop_of(self.block).is_some()
    }
}

fn mnemonic(op: Arithmetic) -> Mnemonic {
    use Mnemonic::*;
    [Add, Sub, Muls, And, Or, Eor, Lsl, Lsr, Asr][op as usize]
}
