//! Instruction selection: from scheduled SSA to two-address operations on variables.
//!
//! A value is computed when something first needs it, so expressions come out in tree order. Each
//! result starts as a copy of one operand; the allocator makes most such copies vanish.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lir::{Access, Address, Arg, Base, Block, Body, Call, End, Op, Simple, Target, Var};
use super::schedule::{Mode, Schedule, Test};
use super::widths::{Widths, bit_size};
use super::{Context, Label, Signature, order, prepare};
use crate::flow::{Constant, Origin};
use crate::image::classic::{self, DSP, ORIGIN, TOS};
use crate::image::{Arithmetic, BlockOp, Comparison};
use crate::ir::{
    Action, BlockId, Callee, Cfg, Edge, Exit, Function, Instruction, Node, Place, Ranges, Value,
};
use crate::isa::Size::{self, Byte, Long, Word};
use crate::isa::{Condition, Mnemonic, Reg, RegSet};
use crate::plan::{Broken, Pass};

const MOST_USERS_TRIED: usize = 8;
const LIBRARY_SCRATCH: RegSet = RegSet::of(&[Reg::D0, Reg::D1, Reg::A0, Reg::A1]);

pub struct Selector<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    schedule: &'a Schedule,
    pub(super) widths: &'a Widths<'a>,
    pub(super) context: &'a Context<'a>,
    pub(super) body: Body,
    pub(super) current: usize,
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

    pub(super) fn simple(
        &mut self,
        mnemonic: Mnemonic,
        size: Size,
        source: Option<Arg>,
        target: impl Into<Arg>,
        access: Access,
    ) {
        self.push(Op::Simple(Simple { mnemonic, size, source, target: target.into(), access }));
    }

    pub(super) fn update(&mut self, mnemonic: Mnemonic, size: Size, source: Option<Arg>, target: Var) {
        self.simple(mnemonic, size, source, target, Access::Update);
    }

    pub(super) fn assign(&mut self, source: Arg, target: Var) {
        self.simple(Mnemonic::Move, Long, Some(source), target, Access::Write);
    }

    pub(super) fn copy(&mut self, source: Arg) -> Var {
        let var = self.body.new_var();
        self.assign(source, var);
        var
    }

    pub(super) fn zero_extended(&mut self, source: Arg, size: Size) -> Var {
        let var = self.copy(0.into());
        self.simple(Mnemonic::Move, size, Some(source), var, Access::Merge);
        var
    }

    pub(super) fn sign_extended(&mut self, word: Arg) -> Var {
        let var = self.body.new_var();
        self.simple(Mnemonic::Ext, Word, Some(word), var, Access::Write);
        var
    }

    fn add_block(&mut self, frequency: f32) -> usize {
        self.body.blocks[self.current].end_origin = self.origin;
        self.body.blocks.push(Block { frequency, end_origin: self.origin, ..Block::default() });
        self.body.blocks.len() - 1
    }

    pub(super) fn add_following_block(&mut self) -> usize {
        let block = self.add_block(self.body.blocks[self.block.index()].frequency);
        self.pieces[self.block.index()].push(block);
        block
    }

    pub(super) fn add_cold_block(&mut self) -> usize {
        let block = self.add_block(self.body.blocks[self.block.index()].frequency * order::COLD);
        self.cold.push(block);
        block
    }

    pub(super) fn leave_if(&mut self, condition: Condition, target: usize) {
        let next = self.add_following_block();
        self.body.blocks[self.current].end = End::Branch(condition, [target, next]);
        self.current = next;
    }

    pub(super) fn is_hot(&self) -> bool {
        self.context.plan.favours_speed() && self.cfg.loop_of(self.block).is_some()
    }

    fn bind(&mut self, value: Value, var: Var) {
        self.vars[value.index()] = Some(var);
        self.depths[value.index()] = self.cfg.loop_depth(self.block);
    }

    fn variable_for(&mut self, value: Value) -> Var {
        let var = self.vars[value.index()].unwrap_or_else(|| self.body.new_var());
        self.vars[value.index()] = Some(var);
        var
    }

    pub(super) fn operand(&mut self, value: Value) -> Arg {
        match (self.function[value], self.vars[value.index()]) {
            (Node::Constant(constant), _) => Arg::Constant(constant),
            (Node::Frame(offset), _) => {
                let (var, slot) = (
                    self.body.new_var(),
                    Address { base: Base::Frame, index: None, offset, is_volatile: false },
                );
                self.simple(Mnemonic::Lea, Long, Some(Arg::Memory(slot)), var, Access::Write);
                var.into()
            }
            (_, Some(var)) => var.into(),
            (_, None) => {
                self.make_available(value);
                self.vars[value.index()].expect("it has just been computed").into()
            }
        }
    }

    fn is_available(&self, value: Value) -> bool {
        matches!(self.function[value], Node::Constant(_) | Node::Frame(_))
            || self.vars[value.index()].is_some()
            || self.pairs.contains_key(&value)
    }

    fn make_available(&mut self, value: Value) {
        if !self.is_available(value) {
            self.function[value].operands().for_each(|operand| self.make_available(operand));
        }
        if !self.is_available(value) {
            self.compute_now(value);
            self.compute_what_frees_registers();
        }
    }

    fn compute_now(&mut self, value: Value) {
        let outer = std::mem::replace(&mut self.origin, self.function.node_origins[value.index()]);
        if let Node::Wide(wide, operands) = self.function[value] {
            let pair = self.wide(wide, operands, self.wanted_parts[&value]);
            self.pairs.insert(value, pair);
        } else {
            let var = self.compute(value, self.function[value]);
            self.bind(value, var);
        }
        self.origin = outer;
        self.changed.push(value);
        self.function[value].operands().for_each(|operand| self.count_use(operand));
    }

    fn count_use(&mut self, value: Value) {
        let left = &mut self.uses_left[value.index()];
        *left = left.saturating_sub(1);
        match *left {
            0 if self.schedule.homes[value.index()].is_empty() => {
                self.function[value].operands().for_each(|operand| self.count_use(operand))
            }
            1 => self.changed.push(value),
            _ => {}
        }
    }

    /// A node that is the last use of an operand is computed as soon as it can be, so that the operand
    /// need not wait in a register.
    fn compute_what_frees_registers(&mut self) {
        while let Some(value) = self.changed.pop() {
            for position in 0..self.users[value.index()].len().min(MOST_USERS_TRIED) {
                let user = self.users[value.index()][position];
                let operands = || self.function[user].operands();
                if self.schedule.homes[user.index()].contains(&self.block)
                    && !self.is_available(user)
                    && operands().all(|operand| self.is_available(operand))
                    && operands().any(|operand| self.dies_here(operand))
                {
                    self.compute_now(user);
                }
            }
        }
    }

    fn dies_here(&self, value: Value) -> bool {
        let is_computed = !matches!(self.function[value], Node::Constant(_));
        is_computed
            && self.uses_left[value.index()] == 1
            && self.depths[value.index()] >= self.cfg.loop_depth(self.block)
    }

    fn is_fresh_load(&self, value: Value) -> bool {
        let recent = self.body.blocks[self.current].ops.iter().rev().take(4);
        self.dies_here(value) && recent.into_iter().any(|(op, _)| {
            matches!(op, Op::Simple(Simple { source: Some(Arg::Memory(_)), target, access: Access::Write, mnemonic: Mnemonic::Move, .. }) if target.var() == self.vars[value.index()])
        })
    }

    /// Whether `value` is the better of two operands to overwrite with their result.
    pub(super) fn prefers_as_target(&self, value: Value, other: Value) -> bool {
        let is_carried = |value| {
            self.cfg
                .loop_of(self.block)
                .is_some_and(|index| self.function[self.cfg.loops[index].header].parameters.contains(&value))
        };
        let rank = |value| match () {
            _ if self.is_fresh_load(value) => 2,
            _ if self.dies_here(value) => 3 + u8::from(is_carried(value)),
            _ => u8::from(is_carried(value)),
        };
        rank(value) > rank(other)
    }

    /// In a loop, a constant is offered a register; if there is none to spare it stays an immediate.
    fn in_register_if_hot(&mut self, arg: Arg) -> Arg {
        let (Arg::Constant(constant), Some(index)) = (arg, self.cfg.loop_of(self.block)) else { return arg };
        if !self.is_hot() || !self.context.plan.runs(Pass::Hoist) {
            return arg;
        }
        let var = *self.loop_constants.entry((index, constant)).or_insert_with(|| {
            let var = self.body.new_var();
            self.body.constants[var.index()] = Some(constant);
            let preheader =
                *self.pieces[self.cfg.preheader(index).index()].last().expect("a block has a piece");
            let load = Simple {
                mnemonic: Mnemonic::Move,
                size: Long,
                source: Some(arg),
                target: var.into(),
                access: Access::Write,
            };
            self.body.blocks[preheader].ops.push((Op::Simple(load), self.origin));
            var
        });
        var.into()
    }

    /// An operand for an instruction of this size that has no quick form for it.
    fn source(&mut self, value: Value, size: Size, mnemonic: Mnemonic) -> Arg {
        let arg = self.operand(value);
        let arg = arg.number().map_or(arg, |number| size.sign_extend(number).into());
        let is_quick =
            matches!(mnemonic, Mnemonic::Add | Mnemonic::Sub) && matches!(arg.number(), Some(-8..=8));
        if is_quick { arg } else { self.in_register_if_hot(arg) }
    }

    fn in_variable(&mut self, arg: Arg) -> Var {
        let arg = self.in_register_if_hot(arg);
        arg.var().unwrap_or_else(|| self.copy(arg))
    }

    fn compute(&mut self, value: Value, node: Node) -> Var {
        let demand = self.widths.demand(value);
        match node {
            Node::Binary(Arithmetic::Mul, a, b) => self.multiply(value, a, b),
            Node::Binary(
                op @ (Arithmetic::ShiftLeft | Arithmetic::ShiftRight | Arithmetic::ShiftRightSigned),
                a,
                b,
            ) => self.shift(value, op, a, b),
            Node::Binary(op, a, b) => self.binary(value, op, a, b),
            Node::Compare(comparison, a, b) => {
                let (condition, flag) = (self.compare(comparison, a, b), self.body.new_var());
                self.simple(Mnemonic::Set(condition), Byte, None, flag, Access::Write);
                self.extend_in_place(flag, Byte, demand);
                flag
            }
            Node::SignExtend(size, a) => {
                let arg = self.operand(a);
                if let Some(var) = arg.var().filter(|_| demand <= size) {
                    return var;
                }
                if size == Word && demand == Long {
                    return self.sign_extended(arg);
                }
                let var = self.copy(arg);
                self.extend_in_place(var, size, demand);
                var
            }
            Node::RotateLeft(a, bits) => {
                let arg = self.operand(a);
                let var = self.copy(arg);
                let by_halves = (9..24).contains(&bits);
                if by_halves {
                    self.update(Mnemonic::Swap, Long, None, var);
                }
                match (i32::from(bits) + if by_halves { 0 } else { 16 }) % 32 - 16 {
                    0 => {}
                    left @ 1.. => self.update(Mnemonic::Rol, Long, Some(left.into()), var),
                    right => self.update(Mnemonic::Ror, Long, Some((-right).into()), var),
                }
                var
            }
            Node::Part(pair, part) => {
                self.pairs[&pair][usize::from(part)].expect("a part that is used is wanted")
            }
            _ => unreachable!("v{} is used before it is defined", value.0),
        }
    }

    fn extend_in_place(&mut self, var: Var, from: Size, to: Size) {
        for size in [Word, Long].into_iter().filter(|&size| from < size && size <= to) {
            self.update(Mnemonic::Ext, size, None, var);
        }
    }

    fn binary(&mut self, value: Value, op: Arithmetic, a: Value, b: Value) -> Var {
        let shape = self.widths.shape(value, op, a, b);
        let (mut first, mut second, size) = (shape.first.0, shape.second.0, shape.size);
        if shape.access == Access::Update && op.is_commutative() && self.prefers_as_target(second, first) {
            (first, second) = (second, first);
        }
        let is_all_ones =
            |value| self.function.number_of(value).is_some_and(|number| size.sign_extend(number) == -1);
        let unary = match op {
            Arithmetic::And if is_all_ones(second) => Some((first, None)),
            Arithmetic::And if is_all_ones(first) && shape.access == Access::Merge => {
                let source = self.operand(second);
                return self.zero_extended(source, size);
            }
            Arithmetic::Xor if is_all_ones(second) => Some((first, Some(Mnemonic::Not))),
            Arithmetic::Sub
                if self.function.number_of(first) == Some(0) && shape.access == Access::Update =>
            {
                Some((second, Some(Mnemonic::Neg)))
            }
            _ => None,
        };
        let start = self.operand(unary.map_or(first, |unary| unary.0));
        if let (Some((_, None)), Some(unchanged)) = (unary, start.var()) {
            return unchanged;
        }
        let source = unary.is_none().then(|| self.source(second, size, mnemonic(op)));
        let result = self.copy(start);
        if let Some(mnemonic) = unary.map_or(Some(mnemonic(op)), |unary| unary.1) {
            self.simple(mnemonic, size, source, result, shape.access);
        }
        result
    }

    fn shift(&mut self, value: Value, op: Arithmetic, a: Value, b: Value) -> Var {
        let shape = self.widths.shape(value, op, a, b);
        // Within a word that is known to be unsigned, the sign bit is an ordinary one.
        let op = if op == Arithmetic::ShiftRightSigned && shape.access == Access::Merge {
            Arithmetic::ShiftRight
        } else {
            op
        };
        let (shifted, count) = (self.operand(a), self.operand(b));
        let result = self.copy(shifted);
        match count.number() {
            Some(count) => self.shift_by_number(
                op,
                shape.size,
                shape.access,
                result,
                count as u32 & 63,
                self.widths.demand(value),
            ),
            None => self.simple(mnemonic(op), shape.size, Some(count), result, shape.access),
        }
        result
    }

    pub(super) fn shift_by_number(
        &mut self,
        op: Arithmetic,
        size: Size,
        access: Access,
        var: Var,
        count: u32,
        demand: Size,
    ) {
        let is_left = op == Arithmetic::ShiftLeft;
        let clear_low =
            |selector: &mut Self| selector.simple(Mnemonic::Move, Word, Some(0.into()), var, Access::Merge);
        match count {
            0 => {}
            1..=2 if is_left && (count == 1 || size < Long && self.context.plan.favours_speed()) => {
                (0..count).for_each(|_| self.simple(Mnemonic::Add, size, Some(var.into()), var, access));
            }
            1..=8 => self.simple(mnemonic(op), size, Some((count as i32).into()), var, access),
            16..32 if size == Long && is_left => {
                self.shift_by_number(op, Word, Access::Update, var, count - 16, Word);
                self.update(Mnemonic::Swap, Long, None, var);
                clear_low(self);
            }
            16..32 if size == Long => {
                if op == Arithmetic::ShiftRight && demand == Long {
                    clear_low(self);
                }
                self.update(Mnemonic::Swap, Long, None, var);
                self.shift_by_number(op, Word, Access::Merge, var, count - 16, Word);
                if op == Arithmetic::ShiftRightSigned {
                    self.extend_in_place(var, Word, demand);
                }
            }
            _ => {
                let count = self.in_variable((count as i32).into());
                self.simple(mnemonic(op), size, Some(count.into()), var, access);
            }
        }
    }

    /// Sets the condition codes, and returns the condition that holds if the comparison does.
    fn compare(&mut self, comparison: Comparison, a: Value, b: Value) -> Condition {
        let (size, comparison) = self.widths.comparison(comparison, a, b);
        let (tested, other) = (self.operand(a), self.operand(b));
        if other.number() == Some(0) {
            self.simple(Mnemonic::Tst, size, None, tested, Access::Read);
            return match comparison {
                Comparison::Lt => Condition::Mi,
                Comparison::Ge => Condition::Pl,
                Comparison::Above => Condition::Ne,
                Comparison::BelowOrEqual => Condition::Eq,
                _ => classic::condition(comparison),
            };
        }
        let is_swapped = other.var().is_some() && self.is_fresh_load(a) && !self.is_fresh_load(b);
        let (target, source, comparison) =
            if is_swapped { (other, a, comparison.swapped()) } else { (tested, b, comparison) };
        let source = self.source(source, size, Mnemonic::Cmp);
        self.simple(Mnemonic::Cmp, size, Some(source), target, Access::Read);
        classic::condition(comparison)
    }

    fn memory(&mut self, address: Value, place: Place) -> Arg {
        let (base, index, offset) = match self.schedule.mode(self.function, address) {
            Mode::Fixed(constant) => (Base::Fixed(constant.symbol), None, constant.offset),
            Mode::Frame(offset) => (Base::Frame, None, offset),
            Mode::Based { base, index: None, offset } => {
                let base = self.operand(base);
                (Base::Var(self.in_variable(base)), None, offset)
            }
            Mode::Based { base, index: Some(index), mut offset } => {
                let (base, index) = self.widths.base_and_index(base, index);
                let size = self.widths.index_size(base, index, place);
                let (index, mut base) = (self.operand(index), self.operand(base));
                // The fields of one array share a register.
                if let Arg::Constant(constant @ Constant { symbol: Some(_), .. }) = &mut base
                    && i8::try_from(constant.offset.wrapping_add(offset)).is_ok()
                {
                    offset = offset.wrapping_add(std::mem::take(&mut constant.offset));
                }
                (Base::Var(self.in_variable(base)), Some((self.in_variable(index), size)), offset)
            }
        };
        Arg::Memory(Address { base, index, offset, is_volatile: place.is_volatile() })
    }

    fn select_block(&mut self, id: BlockId) {
        let block = &self.function[id];
        (self.block, self.current, self.origin) = (id, id.index(), block.exit_origin);
        let parameters: Vec<_> =
            block.parameters.iter().map(|&parameter| self.variable_for(parameter)).collect();
        block.parameters.iter().zip(&parameters).for_each(|(&parameter, &var)| self.bind(parameter, var));
        if id == BlockId::ENTRY {
            self.origin = block.instructions.first().map_or(block.exit_origin, |first| first.origin);
            self.push(Op::Enter(parameters));
        }
        for (position, instruction) in block.instructions.iter().enumerate() {
            self.origin = instruction.origin;
            if !self.schedule.is_absorbed(self.function, id, position) {
                self.select_instruction(instruction, position);
                self.changed.extend(&instruction.results);
            }
            instruction.arguments.iter().for_each(|&argument| self.count_use(argument));
            self.compute_what_frees_registers();
        }
        // Steps come last, so that each can overwrite the parameter that it replaces.
        let mut remaining = std::mem::take(&mut self.computed_in[id.index()]);
        let passed: Vec<_> = block.exit.edges().iter().flat_map(|edge| &edge.arguments).collect();
        remaining.sort_by_key(|value| {
            (passed.contains(&value), self.function.split_offset(*value).1 != 0 && passed.contains(&value))
        });
        remaining.iter().for_each(|&value| self.make_available(value));
        self.origin = block.exit_origin;
        self.select_exit(&block.exit);
        block.exit.operands().iter().chain(passed).for_each(|&value| self.count_use(value));
        for value in remaining.into_iter().filter(|value| self.schedule.homes[value.index()].len() > 1) {
            self.vars[value.index()] = None;
            self.function[value].operands().for_each(|operand| self.uses_left[operand.index()] += 1);
        }
    }

    fn select_instruction(&mut self, instruction: &Instruction, position: usize) {
        let arguments = &instruction.arguments;
        let results = match instruction.action {
            Action::Load(size, place) => {
                let source = self.memory(arguments[0], place);
                if self.widths.demand(instruction.results[0]) > size
                    && self.schedule.counts[instruction.results[0].index()] > 0
                {
                    vec![self.zero_extended(source, size)]
                } else {
                    let var = self.body.new_var();
                    self.simple(Mnemonic::Move, size, Some(source), var, Access::Write);
                    vec![var]
                }
            }
            Action::Store(size, place) => {
                let in_place = self.schedule.in_place.get(&(self.block, position));
                let (mnemonic, value, access) = in_place
                    .map_or((Mnemonic::Move, arguments[1], Access::Write), |found| {
                        (mnemonic(found.op), found.operand, Access::Merge)
                    });
                let source = self.source(value, size, mnemonic);
                let target = self.memory(arguments[0], place);
                return self.simple(mnemonic, size, Some(source), target, access);
            }
            Action::Block { op, to, .. } => {
                // A literal address may be hardware, which must see every byte.
                let is_literal = |value| self.function.number_of(value).is_some() && to.is_volatile();
                let by_bytes = !self.context.plan.favours_speed()
                    || is_literal(arguments[0])
                    || op != BlockOp::Fill && is_literal(arguments[1]);
                let names = match op {
                    BlockOp::Move => ["move", "move_bytes"],
                    BlockOp::CopyUpward => ["copy", "copy_bytes"],
                    BlockOp::Fill => ["fill", "fill_bytes"],
                };
                let arguments: Vec<_> = arguments.iter().map(|&value| self.operand(value)).collect();
                self.call_runtime(names[usize::from(by_bytes)], &arguments)
            }
            Action::Call(callee) => {
                let arguments = arguments.iter().map(|&value| self.operand(value)).collect();
                self.call(callee, arguments, instruction.results.len())
            }
        };
        instruction.results.iter().zip(results).for_each(|(&result, var)| self.bind(result, var));
    }

    fn call(&mut self, callee: Callee, mut arguments: Vec<Arg>, results: usize) -> Vec<Var> {
        let (target, signature) = match callee {
            Callee::Roll => return self.call_runtime("roll", &arguments),
            Callee::Function(id) => {
                (Target::Label(Label::Function(id)), self.context.signatures[id.0].clone())
            }
            Callee::Library(library) => {
                let (arguments, results) =
                    (library.arguments().chain([Reg::A6]).collect(), library.result_registers().collect());
                (
                    Target::Indirect(library.offset),
                    Signature {
                        arguments,
                        results,
                        clobbers: LIBRARY_SCRATCH,
                        uses_base: false,
                        stack_bytes: Some(4),
                    },
                )
            }
            Callee::Classic => {
                let mut registers = vec![DSP, TOS];
                let address = arguments.pop().expect("a classic call has an address");
                if self.context.program.needs_origin() {
                    registers.push(ORIGIN);
                    arguments.push(0.into());
                }
                let target = if let Arg::Constant(constant) = address {
                    Target::Classic(constant)
                } else {
                    registers.push(Reg::A0);
                    arguments.push(address);
                    Target::Indirect(0)
                };
                let clobbers = self.context.classic_clobbers;
                (
                    target,
                    Signature {
                        arguments: registers,
                        results: vec![DSP, TOS],
                        clobbers,
                        uses_base: true,
                        stack_bytes: None,
                    },
                )
            }
        };
        self.push_call(target, signature, arguments, results)
    }

    pub(super) fn call_runtime(&mut self, name: &'static str, arguments: &[Arg]) -> Vec<Var> {
        let signature = self.context.runtime.signature(name);
        let results = signature.results.len();
        self.push_call(Target::Label(Label::Runtime(name)), signature, arguments.to_vec(), results)
    }

    fn push_call(
        &mut self,
        target: Target,
        signature: Signature,
        arguments: Vec<Arg>,
        results: usize,
    ) -> Vec<Var> {
        let results: Vec<_> = (0..results).map(|_| self.body.new_var()).collect();
        self.push(Op::Call(Box::new(Call { target, signature, arguments, results: results.clone() })));
        results
    }

    fn pass_arguments(&mut self, edge: &Edge) {
        let parameters = &self.function[edge.target].parameters;
        let copies: Vec<_> = edge
            .arguments
            .iter()
            .zip(parameters)
            .map(|(&argument, &parameter)| (self.operand(argument), self.variable_for(parameter)))
            .collect();
        if !copies.is_empty() {
            self.push(Op::Copies(copies));
        }
    }

    /// The block to branch to for an edge, which is one of its own if it passes values.
    fn way_to(&mut self, edge: &Edge) -> usize {
        if edge.arguments.is_empty() {
            return edge.target.index();
        }
        let (from, way) = (self.current, self.add_following_block());
        let frequency = self.body.blocks[from].frequency.min(self.body.blocks[edge.target.index()].frequency);
        self.current = way;
        self.pass_arguments(edge);
        (self.body.blocks[way].end, self.body.blocks[way].frequency) =
            (End::Jump(edge.target.index()), frequency);
        self.current = from;
        way
    }

    fn select_exit(&mut self, exit: &Exit) {
        let end = match exit {
            Exit::Jump(edge) => {
                self.pass_arguments(edge);
                End::Jump(edge.target.index())
            }
            Exit::Branch(_, edges) => self.select_test(edges),
            Exit::Return(values) => {
                let values = values.iter().map(|&value| self.operand(value)).collect();
                self.push(Op::Return(values));
                End::Leave
            }
            Exit::Terminate(code) => {
                let signature = Signature {
                    arguments: vec![Reg::D0],
                    uses_base: true,
                    stack_bytes: Some(4),
                    ..Signature::default()
                };
                let code = self.operand(*code);
                self.push_call(Target::Label(Label::Terminate), signature, vec![code], 0);
                End::Leave
            }
            Exit::Unreachable => End::Leave,
        };
        (self.body.blocks[self.current].end, self.body.blocks[self.current].end_origin) = (end, self.origin);
    }

    fn select_test(&mut self, edges: &[Edge; 2]) -> End {
        let condition = match &self.schedule.tests[self.block.index()] {
            &Test::Compare(comparison, a, b) => self.compare(comparison, a, b),
            &Test::NonZero(value) => {
                let tested = self.operand(value);
                self.simple(Mnemonic::Tst, self.widths.test_size(value), None, tested, Access::Read);
                Condition::Ne
            }
            &Test::Bit(value, bit) => {
                let (tested, is_sign) = (self.operand(value), bit + 1 == bit_size(bit).bits());
                let (mnemonic, source) =
                    if is_sign { (Mnemonic::Tst, None) } else { (Mnemonic::Btst, Some((bit as i32).into())) };
                self.simple(mnemonic, bit_size(bit), source, tested, Access::Read);
                if is_sign { Condition::Mi } else { Condition::Ne }
            }
            &Test::CountDown { counter, next } => {
                let old = self.operand(counter);
                let var = self.copy(old);
                self.bind(next, var);
                self.push(Op::CountDown(var, self.widths.counter_size(self.cfg, self.block, counter)));
                return End::CountDown([self.way_to(&edges[1]), self.way_to(&edges[0])]);
            }
            Test::Switch { value, cases, otherwise } => return self.select_switch(*value, cases, otherwise),
            Test::None => unreachable!("a branch has a test"),
        };
        End::Branch(condition, [self.way_to(&edges[0]), self.way_to(&edges[1])])
    }

    fn select_switch(&mut self, value: Value, cases: &[(i32, Edge)], otherwise: &Edge) -> End {
        let (lowest, highest) = (cases[0].0, cases[cases.len() - 1].0);
        let size = self.widths.switch_size(value, lowest, highest);
        // A few more entries are cheaper than a subtraction.
        let lowest = if (1..=3).contains(&lowest) { 0 } else { lowest };
        let tested = self.operand(value);
        let index = self.copy(tested);
        if lowest != 0 {
            self.update(Mnemonic::Sub, size, Some(size.sign_extend(lowest).into()), index);
        }
        self.simple(Mnemonic::Cmp, size, Some((highest - lowest).into()), index, Access::Read);
        let table = self.add_following_block();
        let otherwise = self.way_to(otherwise);
        self.body.blocks[self.current].end = End::Branch(Condition::Hi, [otherwise, table]);
        self.current = table;
        self.push(Op::Switch(index));
        let mut targets = vec![otherwise; (highest - lowest) as usize + 1];
        cases.iter().for_each(|(key, edge)| targets[(key - lowest) as usize] = self.way_to(edge));
        End::Switch(targets)
    }
}

fn mnemonic(op: Arithmetic) -> Mnemonic {
    use Mnemonic::*;
    [Add, Sub, Muls, And, Or, Eor, Lsl, Lsr, Asr][op as usize]
}
