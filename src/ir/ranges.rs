//! The range of each value, as a signed interval.
//!
//! A node's range follows from its operands', so it holds wherever the node is computed. A parameter's
//! is the union of what its edges pass, each narrowed by the tests on the way. One that keeps growing
//! is widened at once to all that those tests allow.

use super::{Action, BlockId, Cfg, Definition, Function, Node, Value};
use crate::image::{Arithmetic, Comparison, Wide};
use crate::isa::Size;

const MOST_ROUNDS: usize = 12;
/// AmigaOS keeps programs well inside the lower half of the address space.
const HIGHEST_ADDRESS: i64 = 0x7FF0_0000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub min: i64,
    pub max: i64,
}

impl Range {
    pub const FULL: Range = Range { min: i32::MIN as i64, max: i32::MAX as i64 };
    const EMPTY: Range = Range { min: Range::FULL.max, max: Range::FULL.min };

    /// Anything, if the bounds would wrap.
    pub fn new(min: i64, max: i64) -> Range {
        if Range::FULL.min <= min && max <= Range::FULL.max { Range { min, max } } else { Range::FULL }
    }

    pub fn signed(size: Size) -> Range {
        Range::new(-1 << (size.bits() - 1), (1 << (size.bits() - 1)) - 1)
    }

    pub fn unsigned(size: Size) -> Range {
        Range::new(0, size.mask().into())
    }

    pub fn within(self, outer: Range) -> bool {
        outer.min <= self.min && self.max <= outer.max
    }

    pub fn is_natural(self) -> bool {
        self.min >= 0
    }

    fn is_empty(self) -> bool {
        self.min > self.max
    }

    pub fn union(self, other: Range) -> Range {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Range { min: self.min.min(other.min), max: self.max.max(other.max) },
        }
    }

    pub fn magnitude(self) -> i64 {
        self.max.max(-self.min)
    }

    /// The smallest range that holds this one and all that bitwise operations within it can make.
    fn rounded_out(self) -> Range {
        let bound = (self.max.max(-self.min - 1) as u64 + 1).next_power_of_two() as i64;
        Range::new(if self.is_natural() { 0 } else { -bound }, bound - 1)
    }

    pub fn apply(op: Arithmetic, a: Range, b: Range) -> Range {
        let corners = |combine: &dyn Fn(i64, i64) -> i64| {
            let all =
                [combine(a.min, b.min), combine(a.min, b.max), combine(a.max, b.min), combine(a.max, b.max)];
            Range::new(all.into_iter().fold(i64::MAX, i64::min), all.into_iter().fold(i64::MIN, i64::max))
        };
        let is_small_count = b.within(Range::new(0, 31));
        match op {
            Arithmetic::Add => corners(&|a, b| a + b),
            Arithmetic::Sub => corners(&|a, b| a - b),
            Arithmetic::Mul => corners(&|a, b| a * b),
            Arithmetic::And if a.is_natural() || b.is_natural() => Range::new(
                0,
                [a, b]
                    .into_iter()
                    .filter(|range| range.is_natural())
                    .map(|range| range.max)
                    .min()
                    .unwrap_or(0),
            ),
            Arithmetic::And | Arithmetic::Or | Arithmetic::Xor => a.union(b).rounded_out(),
            Arithmetic::ShiftLeft if is_small_count => corners(&|a, b| a << b),
            Arithmetic::ShiftRight | Arithmetic::ShiftRightSigned
                if is_small_count && (a.is_natural() || op == Arithmetic::ShiftRightSigned) =>
            {
                corners(&|a, b| a >> b)
            }
            Arithmetic::ShiftRight | Arithmetic::ShiftRightSigned if a.is_natural() => Range::new(0, a.max),
            Arithmetic::ShiftRight if is_small_count => Range::new(0, i64::from(u32::MAX) >> b.min),
            _ => Range::FULL,
        }
    }

    /// The range of the remainder (part 0) or the quotient.
    pub fn divide(a: Range, b: Range, part: u8) -> Range {
        match part {
            0 => {
                let limit = (b.magnitude() - 1).max(0);
                Range::new(a.min.min(0).max(-limit), a.max.max(0).min(limit))
            }
            _ if b.min > 0 => {
                Range::new((a.min / b.min).min(a.min / b.max), (a.max / b.min).max(a.max / b.max))
            }
            _ if b.is_natural() => a.union(Range::new(0, 0)),
            _ => Range::new(-a.magnitude(), a.magnitude()),
        }
    }

    /// The part of this range for which the comparison with something in `other` can hold.
    pub fn satisfying(self, comparison: Comparison, other: Range) -> Range {
        use Comparison::*;
        let (min, max) = match comparison {
            Eq => (other.min, other.max),
            Ne if other.min == other.max => {
                (self.min + i64::from(self.min == other.min), self.max - i64::from(self.max == other.min))
            }
            Lt => (self.min, other.max - 1),
            Le => (self.min, other.max),
            Gt => (other.min + 1, self.max),
            Ge => (other.min, self.max),
            Below if other.is_natural() => (0, other.max - 1),
            BelowOrEqual if other.is_natural() => (0, other.max),
            Above if other.is_natural() && self.is_natural() => (other.min + 1, self.max),
            AboveOrEqual if other.is_natural() && self.is_natural() => (other.min, self.max),
            _ => return self,
        };
        Range { min: self.min.max(min), max: self.max.min(max) }
    }

    /// The outcome of a comparison, if the ranges decide it.
    pub fn decide(self, comparison: Comparison, other: Range) -> Option<bool> {
        [true, false].into_iter().find(|&truth| {
            self.satisfying(if truth { comparison.negated() } else { comparison }, other).is_empty()
        })
    }
}

pub struct Ranges(Vec<Range>);

impl std::ops::Index<Value> for Ranges {
    type Output = Range;
    fn index(&self, value: Value) -> &Range {
        self.0.get(value.index()).filter(|range| !range.is_empty()).unwrap_or(&Range::FULL)
    }
}

impl Ranges {
    /// Knows nothing.
    pub fn none() -> Ranges {
        Ranges(Vec::new())
    }

    /// Every node must come after its operands.
    pub fn new(function: &Function, cfg: &Cfg) -> Ranges {
        let definitions = function.definitions();
        let mut ranges = Ranges(vec![Range::EMPTY; function.nodes.len()]);
        let mut growths = vec![0u8; function.nodes.len()];
        // Constants come first, because a test may use one that was made after the parameter.
        let constants = function.values().filter(|&value| function.constant_of(value).is_some());
        constants.for_each(|value| ranges.0[value.index()] = ranges.of_node(function, function[value]));
        for round in 0.. {
            let mut is_settled = true;
            for value in function.values() {
                let old = ranges.0[value.index()];
                let new = match definitions[value.index()] {
                    Definition::Parameter(BlockId::ENTRY, _) => Range::FULL,
                    Definition::Parameter(..) if round == MOST_ROUNDS => Range::FULL,
                    Definition::Parameter(block, index) => {
                        let widen = (growths[value.index()] > 0 && cfg.is_reentered(block)).then_some(old);
                        let passed = cfg
                            .incoming(block)
                            .iter()
                            .map(|&edge| ranges.passed(function, cfg, edge, index, widen));
                        passed.fold(old, Range::union)
                    }
                    Definition::Result(block, index) => match function[block].instructions[index].action {
                        Action::Load(size, _) => Range::unsigned(size),
                        _ => Range::FULL,
                    },
                    Definition::Pure => ranges.of_node(function, function[value]),
                };
                if new != old {
                    (ranges.0[value.index()], is_settled) = (new, false);
                    growths[value.index()] += 1;
                }
            }
            if is_settled || round == MOST_ROUNDS {
                break;
            }
        }
        ranges
    }

    /// The part of `range` that `value` can be in when control takes an edge.
    pub fn on_edge(
        &self,
        function: &Function,
        cfg: &Cfg,
        edge: (BlockId, usize),
        value: Value,
        range: Range,
    ) -> Range {
        cfg.conditions_on(function, edge).fold(range, |range, (condition, truth)| {
            let (comparison, other) = match function[condition] {
                _ if condition == value => (Comparison::Ne, Range::new(0, 0)),
                Node::Compare(comparison, a, b) if a == value => (comparison, self[b]),
                Node::Compare(comparison, a, b) if b == value => (comparison.swapped(), self[a]),
                _ => return range,
            };
            range.satisfying(if truth { comparison } else { comparison.negated() }, other)
        })
    }

    /// What an edge can pass to a parameter. With `widen`, whatever goes beyond it goes all the way.
    fn passed(
        &self,
        function: &Function,
        cfg: &Cfg,
        edge: (BlockId, usize),
        parameter: usize,
        widen: Option<Range>,
    ) -> Range {
        let target = &function[edge.0].exit.edges()[edge.1];
        let argument = target.arguments[parameter];
        let (base, offset) = match function[argument] {
            Node::Binary(Arithmetic::Add, a, b) if b == function[target.target].parameters[parameter] => {
                (b, self[a])
            }
            Node::Binary(Arithmetic::Add, a, b) => (a, self[b]),
            _ => (argument, Range::new(0, 0)),
        };
        let tested = |value: Value, range: Range| self.on_edge(function, cfg, edge, value, range);
        let mut range = self.0[argument.index()];
        if range.is_empty() {
            return range;
        }
        // What the tests allow of the base bounds the argument, if adding the offset cannot wrap.
        let shifted = |base: Range| Range { min: base.min + offset.min, max: base.max + offset.max };
        let exact = shifted(tested(base, self[base]));
        if exact.within(Range::FULL) {
            range = Range { min: range.min.max(exact.min), max: range.max.min(exact.max) };
        }
        range = tested(argument, range);
        let Some(old) = widen.filter(|_| !range.is_empty() && cfg.is_back_edge(edge.0, target.target)) else {
            return range;
        };
        let (allowed, by_base) = (tested(argument, Range::FULL), shifted(tested(base, Range::FULL)));
        Range {
            min: if range.min < old.min { allowed.min.max(by_base.min).min(range.min) } else { range.min },
            max: if range.max > old.max { allowed.max.min(by_base.max).max(range.max) } else { range.max },
        }
    }

    fn of_node(&self, function: &Function, node: Node) -> Range {
        if node.operands().any(|operand| self.0[operand.index()].is_empty()) {
            return Range::EMPTY;
        }
        match node {
            Node::Constant(constant) => {
                let offset = i64::from(constant.offset);
                Range::new(offset, offset + if constant.symbol.is_some() { HIGHEST_ADDRESS } else { 0 })
            }
            Node::Alias(a) => self[a],
            Node::Binary(Arithmetic::Mul, a, b) if a == b && self[a].magnitude() < 46341 => {
                Range::new(0, self[a].magnitude().pow(2))
            }
            Node::Binary(op, a, b) => Range::apply(op, self[a], self[b]),
            Node::Compare(..) => Range::new(-1, 0),
            Node::SignExtend(size, a) if self[a].within(Range::signed(size)) => self[a],
            Node::SignExtend(size, _) => Range::signed(size),
            Node::Part(pair, part) => match function[pair] {
                Node::Wide(Wide::Divide, [a, b, _]) => Range::divide(self[a], self[b], part),
                Node::Wide(Wide::DivideDouble, [_, high, divisor])
                    if self[high].is_natural() && self[divisor].min > self[high].max =>
                {
                    let quotients = ((self[high].max as u64 + 1) << 32) / self[divisor].min as u64;
                    Range::new(0, if part == 0 { self[divisor].max - 1 } else { quotients as i64 })
                }
                _ => Range::FULL,
            },
            _ => Range::FULL,
        }
    }
}
