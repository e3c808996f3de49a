//! How many bits of each value matter, and so which instructions can be narrow.
//!
//! On the 68000 a word operation is up to twice as fast as a long one. There are two grounds for one.
//! If only a result's low bits are *demanded*, its upper bits may be left as junk. And if ranges show
//! that an operation cannot change its target's upper word, a word operation gives the whole result.
//! Demands flow backwards from the instructions, and only ever grow.

use super::lir::Access;
use super::multiplier::{self, Method};
use super::schedule::{Mode, Schedule, Test};
use crate::flow::Program;
use crate::image::{Arithmetic, Comparison, Wide};
use crate::ir::{Action, BlockId, Cfg, Definition, Function, Node, Place, Range, Ranges, Value};
use crate::isa::Mnemonic;
use crate::isa::Size::{self, Byte, Long, Word};
use crate::plan::{Pass, Plan};

/// How a two-operand node is computed: `first` is copied to the result, which `second` then changes.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub size: Size,
    pub access: Access,
    /// Each with the bits of it that are demanded.
    pub first: (Value, Size),
    pub second: (Value, Size),
}

pub struct Widths<'a> {
    function: &'a Function,
    program: &'a Program<'a>,
    pub ranges: &'a Ranges,
    demands: Vec<Option<Size>>,
    narrows: bool,
    favours_speed: bool,
}

impl<'a> Widths<'a> {
    pub fn new(
        function: &'a Function,
        cfg: &Cfg,
        schedule: &Schedule,
        ranges: &'a Ranges,
        program: &'a Program<'a>,
        plan: &Plan,
    ) -> Self {
        let (narrows, favours_speed) = (plan.runs(Pass::Narrow), plan.favours_speed());
        let mut widths = Widths {
            function,
            program,
            ranges,
            demands: vec![None; function.nodes.len()],
            narrows,
            favours_speed,
        };
        let mut waiting = Vec::new();
        for &block in cfg.order.iter().filter(|&&block| schedule.owner[block.index()] == block) {
            widths.demands_of_block(block, cfg, schedule, &mut waiting);
        }
        let definitions = function.definitions();
        while let Some((value, size)) = waiting.pop() {
            if widths.demands[value.index()] >= Some(size) {
                continue;
            }
            widths.demands[value.index()] = Some(size);
            match definitions[value.index()] {
                Definition::Parameter(block, index) => waiting
                    .extend(cfg.incoming_edges(function, block).map(|edge| (edge.arguments[index], size))),
                _ => widths.demands_of_node(value, &mut waiting),
            }
        }
        widths
    }

    pub fn demand(&self, value: Value) -> Size {
        self.demands[value.index()].filter(|_| self.narrows).unwrap_or(Long)
    }

    fn fits(&self, value: Value, range: Range) -> bool {
        self.narrows && self.ranges[value].within(range)
    }

    pub fn is_unsigned_word(&self, value: Value) -> bool {
        self.fits(value, Range::unsigned(Word))
    }

    pub fn is_signed_word(&self, value: Value) -> bool {
        self.fits(value, Range::signed(Word))
    }

    /// The size at which a value can be told from zero.
    pub fn test_size(&self, value: Value) -> Size {
        let fits = |size| self.fits(value, Range::unsigned(size)) || self.fits(value, Range::signed(size));
        [Byte, Word].into_iter().find(|&size| fits(size)).unwrap_or(Long)
    }

    /// The size at which two values can be compared, and the comparison to make at that size.
    pub fn comparison(&self, comparison: Comparison, a: Value, b: Value) -> (Size, Comparison) {
        use Comparison::*;
        let both = |range| self.fits(a, range) && self.fits(b, range);
        let unsigned =
            [Eq, Ne, Below, AboveOrEqual, Above, BelowOrEqual, Below, AboveOrEqual, Above, BelowOrEqual]
                [comparison as usize];
        let at = |size| {
            both(Range::signed(size))
                .then_some((size, comparison))
                .or(both(Range::unsigned(size)).then_some((size, unsigned)))
        };
        at(Byte).or_else(|| at(Word)).unwrap_or((Long, comparison))
    }

    /// An index into a small private object fits a word, since the access must fall inside the object.
    pub fn index_size(&self, base: Value, index: Value, place: Place) -> Size {
        let is_small = match (place, self.function.constant_of(base)) {
            (Place::Private(key), Some(constant)) if self.narrows && constant.object() == Some(key) => {
                self.program.objects.get(&key).is_some_and(|object| {
                    u64::from(object.end - key) + u64::from(constant.offset.unsigned_abs()) < 0x7F00
                })
            }
            _ => false,
        };
        if is_small || self.is_signed_word(index) { Word } else { Long }
    }

    /// The base and the index of an indexed mode: whichever could not be a small number is the base.
    pub fn base_and_index(&self, a: Value, b: Value) -> (Value, Value) {
        let is_base =
            self.function.constant_of(a).is_some() || self.ranges[a].magnitude() > self.ranges[b].magnitude();
        if is_base { (a, b) } else { (b, a) }
    }

    /// A counter that starts within 16 bits stays within them.
    pub fn counter_size(&self, cfg: &Cfg, latch: BlockId, counter: Value) -> Size {
        let header = self.function[latch].exit.edges()[1].target;
        let position = self.function[header].parameters.iter().position(|&parameter| parameter == counter);
        let start = position
            .zip(cfg.incoming_edges(self.function, header).next())
            .map(|(position, edge)| edge.arguments[position]);
        if start.is_some_and(|start| self.is_unsigned_word(start)) { Word } else { Long }
    }

    fn demands_of_block(
        &self,
        block: BlockId,
        cfg: &Cfg,
        schedule: &Schedule,
        demands: &mut Vec<(Value, Size)>,
    ) {
        for (position, instruction) in self.function[block].instructions.iter().enumerate() {
            let (Action::Load(size, place) | Action::Store(size, place)) = instruction.action else {
                demands.extend(instruction.arguments.iter().map(|&value| (value, Long)));
                continue;
            };
            match schedule.mode(self.function, instruction.arguments[0]) {
                Mode::Based { base, index: Some(index), .. } => {
                    let (base, index) = self.base_and_index(base, index);
                    demands.extend([(base, Long), (index, self.index_size(base, index, place))]);
                }
                Mode::Based { base, .. } => demands.push((base, Long)),
                Mode::Fixed(_) | Mode::Frame(_) => {}
            }
            let stored = schedule
                .in_place
                .get(&(block, position))
                .map(|found| found.operand)
                .or(instruction.arguments.get(1).copied());
            demands.extend(stored.map(|value| (value, size)));
        }
        match schedule.tests[block.index()] {
            Test::None => {
                demands.extend(self.function[block].exit.operands().iter().map(|&value| (value, Long)))
            }
            Test::NonZero(value) => demands.push((value, self.test_size(value))),
            Test::Compare(comparison, a, b) => {
                demands.extend([a, b].map(|value| (value, self.comparison(comparison, a, b).0)))
            }
            Test::Bit(value, bit) => demands.push((value, bit_size(bit))),
            Test::CountDown { counter, .. } => {
                demands.push((counter, self.counter_size(cfg, block, counter)))
            }
            Test::Switch { value, ref cases, .. } => {
                demands.push((value, self.switch_size(value, cases[0].0, cases[cases.len() - 1].0)))
            }
        }
    }

    pub fn switch_size(&self, value: Value, lowest: i32, highest: i32) -> Size {
        let all = self.ranges[value].union(Range::new(lowest.into(), highest.into()));
        if self.narrows && (all.within(Range::unsigned(Word)) || all.within(Range::signed(Word))) {
            Word
        } else {
            Long
        }
    }

    fn demands_of_node(&self, value: Value, demands: &mut Vec<(Value, Size)>) {
        match self.function[value] {
            Node::Binary(Arithmetic::Mul, a, b) => {
                let size = match self.multiplication(value, a, b) {
                    Method::Shifts(_) => self.demand(value),
                    Method::Instruction(_) => Word,
                    Method::General => Long,
                };
                demands.extend([(a, size), (b, size)]);
            }
            Node::Binary(op, a, b) => {
                let shape = self.shape(value, op, a, b);
                demands.extend([shape.first, shape.second]);
            }
            Node::Compare(comparison, a, b) => {
                demands.extend([a, b].map(|value| (value, self.comparison(comparison, a, b).0)))
            }
            Node::SignExtend(size, a) => demands.push((a, size.min(self.demand(value)))),
            Node::Wide(Wide::Divide, [a, b, _]) if self.divides_inline(a, b).is_some() => {
                demands.extend([(a, Long), (b, Word)])
            }
            node => demands.extend(node.operands().map(|operand| (operand, Long))),
        }
    }

    pub fn multiplication(&self, product: Value, a: Value, b: Value) -> Method {
        let size = self.demand(product).max(Word);
        let instruction = match () {
            _ if size == Word || self.is_unsigned_word(a) && self.is_unsigned_word(b) => Some(Mnemonic::Mulu),
            _ if self.is_signed_word(a) && self.is_signed_word(b) => Some(Mnemonic::Muls),
            _ => None,
        };
        multiplier::choose(self.function.number_of(b), size, instruction, self.favours_speed)
    }

    /// DIVU or DIVS, if one of them is sure to give the whole answer.
    pub fn divides_inline(&self, a: Value, b: Value) -> Option<Mnemonic> {
        let (dividend, divisor) = (self.ranges[a], self.ranges[b]);
        let quotient = Range::divide(dividend, divisor, 1);
        if !self.narrows || divisor.min <= 0 {
            None
        } else if dividend.is_natural() && divisor.union(quotient).within(Range::unsigned(Word)) {
            Some(Mnemonic::Divu)
        } else {
            divisor.union(quotient).within(Range::signed(Word)).then_some(Mnemonic::Divs)
        }
    }

    pub fn shape(&self, result: Value, op: Arithmetic, a: Value, b: Value) -> Shape {
        use Arithmetic::*;
        let demand = self.demand(result);
        let plain = |size| Shape { size, access: Access::Update, first: (a, size), second: (b, size) };
        let merged = |first, second| Shape {
            size: Word,
            access: Access::Merge,
            first: (first, Long),
            second: (second, Word),
        };
        let shift = |size, access, bits| Shape { size, access, first: (a, bits), second: (b, Byte) };
        let (is_word, number) = (|value| self.is_unsigned_word(value), self.function.number_of(b));
        // A small amount is added to the whole of an address register, so it must be the true amount.
        let can_be_cut = |amount| self.function.number_of(amount).is_none_or(|it| i16::try_from(it).is_ok());
        match op {
            ShiftLeft if demand < Long => shift(Word, Access::Update, demand),
            ShiftLeft if is_word(a) && is_word(result) => shift(Word, Access::Merge, Long),
            ShiftLeft if number.is_some_and(|count| (16..32).contains(&count)) => {
                shift(Long, Access::Update, Word)
            }
            ShiftRight | ShiftRightSigned
                if demand == Byte && number.is_some_and(|count| (0..=8).contains(&count)) =>
            {
                shift(Word, Access::Update, Word)
            }
            ShiftRight | ShiftRightSigned if is_word(a) => shift(Word, Access::Merge, demand.max(Word)),
            ShiftRightSigned if demand < Long && self.is_signed_word(a) => shift(Word, Access::Update, Word),
            ShiftLeft | ShiftRight | ShiftRightSigned => shift(Long, Access::Update, Long),
            _ if demand < Long => plain(demand),
            Add | Sub if is_word(a) && is_word(result) && can_be_cut(b) => merged(a, b),
            Add if is_word(b) && is_word(result) && number.is_none() && can_be_cut(a) => merged(b, a),
            And if self.narrows && (is_word(a) || number.is_some_and(|mask| mask | 0xFFFF == -1)) => {
                merged(a, b)
            }
            And if number == Some(0xFF) && self.narrows => {
                Shape { size: Byte, second: (a, Byte), ..merged(b, a) }
            }
            And if is_word(b) => merged(b, a),
            Or | Xor if is_word(b) => merged(a, b),
            Or | Xor if is_word(a) => merged(b, a),
            _ => plain(Long),
        }
    }
}

/// The smallest size that has this bit.
pub fn bit_size(bit: u32) -> Size {
    [Byte, Word].into_iter().find(|size| bit < size.bits()).unwrap_or(Long)
}
