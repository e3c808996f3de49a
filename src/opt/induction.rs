//! Steps pointers through arrays, and counts loops down.
//!
//! An *induction variable* is a loop parameter that every pass steps by the same invariant amount. An
//! address that is linear in one gets a parameter of its own, stepped likewise, which the code generator
//! can turn into `(An)+`. Other addresses have their invariant parts gathered, so that they can be
//! hoisted. If the index is then needed only to end the loop, a counter takes its place, for DBRA.

use crate::flow::Constant;
use crate::image::{Arithmetic, Comparison};
use crate::ir::{Action, BlockId, Cfg, Exit, Function, Linear, Node, Range, Ranges, Value, use_counts};
use crate::isa::Size;
use crate::plan::Plan;

/// There are not many address registers.
const MOST_POINTERS: usize = 4;

#[derive(Clone, Copy)]
struct Induction {
    parameter: Value,
    start: Value,
    step: Value,
    next: Value,
}

struct Reducer<'a> {
    function: &'a mut Function,
    cfg: &'a Cfg,
    index: usize,
    earliest: &'a [BlockId],
}

/// Simplifying afterwards shows which parameters an inner loop leaves alone.
pub fn separate_loops(function: &mut Function) -> bool {
    function.blocks.len() > 1 && function.separate_loops(&Cfg::new(function))
}

pub fn reduce(function: &mut Function, plan: &Plan) -> bool {
    if function.blocks.len() == 1 {
        return false;
    }
    let cfg = function.add_preheaders();
    if cfg.loops.is_empty() {
        return false;
    }
    let ranges = Ranges::new(function, &cfg);
    let (earliest, counts) = (function.earliest_blocks(&cfg), use_counts(function));
    if plan.favours_speed() {
        for index in 0..cfg.loops.len() {
            Reducer { function, cfg: &cfg, index, earliest: &earliest }.reduce_addresses(&counts);
        }
    }
    let counts = use_counts(function);
    for index in 0..cfg.loops.len() {
        Reducer { function, cfg: &cfg, index, earliest: &earliest }.count_down(&counts, &ranges, plan);
    }
    true
}

impl Reducer<'_> {
    fn is_invariant(&self, value: Value) -> bool {
        self.earliest.get(value.index()).is_some_and(|&block| !self.cfg.is_in_loop(block, self.index))
    }

    fn inductions(&self) -> Vec<Induction> {
        let function = &*self.function;
        let entry = &function[self.cfg.preheader(self.index)].exit.edges()[0];
        let parameters = function[entry.target].parameters.iter().zip(&entry.arguments).enumerate();
        let induction = |(position, (&parameter, &start)): (usize, (&Value, &Value))| {
            let mut passed = self
                .cfg
                .back_edges(self.index)
                .map(|(from, edge)| function[from].exit.edges()[edge].arguments[position]);
            let next = passed.next().filter(|&first| passed.all(|other| other == first))?;
            let Node::Binary(Arithmetic::Add, a, b) = function[next] else { return None };
            let step = [(a, b), (b, a)]
                .into_iter()
                .find(|&(own, step)| own == parameter && self.is_invariant(step))?
                .1;
            Some(Induction { parameter, start, step, next })
        };
        parameters.filter_map(induction).collect()
    }

    /// Adds a parameter that starts at `start` and goes up by `step`.
    fn add_induction(&mut self, start: Value, step: Value) -> Induction {
        let parameter = self.function.add_parameter(self.cfg.loops[self.index].header);
        let next = self.function.binary(Arithmetic::Add, parameter, step);
        self.function[self.cfg.preheader(self.index)].exit.edges_mut()[0].arguments.push(start);
        for (from, edge) in self.cfg.back_edges(self.index) {
            self.function[from].exit.edges_mut()[edge].arguments.push(next);
        }
        Induction { parameter, start, step, next }
    }

    fn reduce_addresses(&mut self, counts: &[u32]) {
        let inductions = self.inductions();
        // Each pointer, with the address that it stands for.
        let mut pointers: Vec<(Linear, Value)> = Vec::new();
        let (cfg, index) = (self.cfg, self.index);
        let own_blocks = cfg.loops[index].blocks.iter().filter(|&&block| cfg.loop_of(block) == Some(index));
        for &block in own_blocks {
            let runs_always =
                self.cfg.back_edges(self.index).all(|(latch, _)| self.cfg.dominates(block, latch));
            for position in 0..self.function[block].instructions.len() {
                let instruction = &self.function[block].instructions[position];
                let (Action::Load(size, _) | Action::Store(size, _)) = instruction.action else { continue };
                let address = instruction.arguments[0];
                if self.is_invariant(address) {
                    continue;
                }
                self.function.origin = instruction.origin;
                let stepped = self.stepped_address(address, size, runs_always, &inductions, &mut pointers);
                let new = stepped.or_else(|| self.gathered_address(address, counts));
                self.function[block].instructions[position].arguments[0] = new.unwrap_or(address);
            }
        }
    }

    fn stepped_address(
        &mut self,
        address: Value,
        size: Size,
        runs_always: bool,
        inductions: &[Induction],
        pointers: &mut Vec<(Linear, Value)>,
    ) -> Option<Value> {
        let mut linear = Linear::of(self.function, address, |value| !self.is_invariant(value));
        let mut varying = linear.terms.iter().enumerate().filter(|(_, term)| !self.is_invariant(term.0));
        let (position, &(variable, factor)) = varying.next().filter(|_| varying.next().is_none())?;
        let induction = inductions.iter().find(|induction| induction.parameter == variable)?;
        let is_pointer_already = linear.terms.len() == 1 && factor == 1 && linear.constant.symbol.is_none();
        let is_near = |other: &Linear| {
            let distance = linear.constant.offset.wrapping_sub(other.constant.offset);
            (other.terms == linear.terms
                && other.constant.symbol == linear.constant.symbol
                && i16::try_from(distance).is_ok())
            .then_some(distance)
        };
        if let Some((pointer, distance)) =
            pointers.iter().find_map(|(other, pointer)| Some((*pointer, is_near(other)?)))
        {
            return Some(self.function.with_number(Arithmetic::Add, pointer, distance));
        }
        // Indexing is cheaper than stepping, unless the step comes free or the index has to be scaled.
        let is_free = self.function.number_of(induction.step).map(i32::unsigned_abs) == Some(size.bytes());
        let pays =
            factor != 1 && (runs_always || self.cfg.loops[self.index].is_innermost) || runs_always && is_free;
        if is_pointer_already || !pays || pointers.len() == MOST_POINTERS {
            return None;
        }
        let step = self.function.with_number(Arithmetic::Mul, induction.step, factor);
        // Going down, the pointer stays one item ahead, as `-(An)` wants it.
        let lead = self
            .function
            .number_of(step)
            .filter(|&step| step == -(size.bytes() as i32))
            .map_or(0, |step| -step);
        linear.constant = linear.constant.plus(lead);
        let original = linear.clone();
        linear.terms[position].0 = induction.start;
        let start = linear.build(self.function);
        let pointer = self.add_induction(start, step).parameter;
        pointers.push((original, pointer));
        Some(self.function.with_number(Arithmetic::Add, pointer, -lead))
    }

    /// The address as an invariant base, plus what varies, plus a displacement.
    fn gathered_address(&mut self, address: Value, counts: &[u32]) -> Option<Value> {
        let function = &*self.function;
        let is_own = |value: Value| {
            value == address || counts.get(value.index()) == Some(&1) || function.split_offset(value).1 != 0
        };
        let linear = Linear::of(function, address, |value| !self.is_invariant(value) && is_own(value));
        let (fixed, varying): (Vec<_>, Vec<_>) =
            linear.terms.iter().partition(|term| self.is_invariant(term.0));
        let displacement = i8::try_from(linear.constant.offset).map_or(0, i32::from);
        let constant = linear.constant.plus(-displacement);
        if fixed.len() + usize::from(constant != Constant::number(0)) == 0 {
            return None;
        }
        let base = Linear { terms: fixed.into(), constant }.build(self.function);
        let offset = Linear { terms: varying.into(), constant: Constant::number(0) }.build(self.function);
        let sum = self.function.binary(Arithmetic::Add, base, offset);
        Some(self.function.with_number(Arithmetic::Add, sum, displacement))
    }

    fn count_down(&mut self, counts: &[u32], ranges: &Ranges, plan: &Plan) -> Option<()> {
        let mut back_edges = self.cfg.back_edges(self.index);
        let (latch, back) = back_edges.next().filter(|_| back_edges.next().is_none())?;
        let Exit::Branch(condition, _) = self.function[latch].exit else { return None };
        let Node::Compare(comparison, tested, limit) = self.function[condition] else { return None };
        let comparison = if back == 0 { comparison } else { comparison.negated() };
        let inductions = self.inductions();
        let induction =
            inductions.iter().find(|induction| induction.next == tested && self.is_invariant(limit))?;
        let (start, step) =
            (induction.start, self.function.number_of(induction.step).filter(|&step| step > 0)?);

        let starts_below = ranges[start].decide(Comparison::Lt, ranges[limit]) == Some(true) || {
            let guard = Node::Compare(Comparison::Lt, start, limit);
            let mirrored = Node::Compare(Comparison::Gt, limit, start);
            let mut conditions = self.cfg.conditions_on(self.function, (self.cfg.preheader(self.index), 0));
            conditions
                .any(|(condition, truth)| truth && [guard, mirrored].contains(&self.function[condition]))
        };
        let cannot_wrap = ranges[limit].max + i64::from(step) - 1 <= Range::FULL.max;
        let is_countable = match comparison {
            Comparison::Lt => starts_below && cannot_wrap,
            _ => comparison == Comparison::Ne && step == 1,
        };
        let uses = |value: Value| counts.get(value.index()).copied();
        let is_index_unused = uses(induction.parameter) == Some(1)
            && uses(induction.next) == Some(2)
            && uses(condition) == Some(1);
        self.function.origin = self.function[latch].exit_origin;
        let span = self.function.binary(Arithmetic::Sub, limit, start);
        let known_span = self.function.number_of(span);
        let is_tight = self.cfg.loops[self.index].is_innermost
            && self.function[self.cfg.loops[self.index].header].parameters.len() <= 4;
        let pays_anyway = plan.favours_speed() && is_tight && known_span.is_some() && !self.has_calls();
        if !is_countable
            || !(is_index_unused || pays_anyway)
            || known_span.is_none() && step.count_ones() != 1
        {
            return None;
        }

        let last = match known_span {
            Some(span) => self.function.number((span.wrapping_sub(1) as u32 / step as u32) as i32),
            None => {
                let last = self.function.with_number(Arithmetic::Add, span, -1);
                let last = self.function.divide_by_shifting(last, step, 1);
                // The mask changes nothing, but shows that DBRA's 16 bits are enough.
                let is_short = comparison == Comparison::Lt
                    && ranges[limit].max - ranges[start].min <= i64::from(step) << 16;
                self.function.with_number(Arithmetic::And, last, if is_short { 0xFFFF } else { -1 })
            }
        };
        let minus_one = self.function.number(-1);
        let counter = self.add_induction(last, minus_one);
        let test = self.function.compare(
            if back == 0 { Comparison::Ne } else { Comparison::Eq },
            counter.next,
            minus_one,
        );
        if let Exit::Branch(condition, _) = &mut self.function[latch].exit {
            *condition = test;
        }
        Some(())
    }

    fn has_calls(&self) -> bool {
        let mut instructions =
            self.cfg.loops[self.index].blocks.iter().flat_map(|&block| &self.function[block].instructions);
        instructions.any(|instruction| matches!(instruction.action, Action::Call(_)))
    }
}
