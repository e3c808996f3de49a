//! Selects code for multiplication and division, which the 68000 has only for 16 bits and only slowly.

use super::Selector;
use crate::codegen::lir::{Access, Arg, End, Var};
use crate::codegen::multiplier::{Digits, Method};
use crate::image::{Arithmetic, Wide};
use crate::ir::{Range, Value};
use crate::isa::Size::{self, Long, Word};
use crate::isa::{Condition, Mnemonic};

impl Selector<'_> {
    pub(super) fn multiply(&mut self, product: Value, a: Value, b: Value) -> Var {
        let (x, y) = (self.operand(a), self.operand(b));
        match self.widths.multiplication(product, a, b) {
            Method::Shifts(digits) => {
                self.multiply_by_shifting(x, &digits, self.widths.demand(product).max(Word))
            }
            Method::Instruction(mnemonic) => {
                let (x, y) = if self.prefers_as_target(b, a) { (y, x) } else { (x, y) };
                let result = self.copy(x);
                self.update(mnemonic, Word, Some(y), result);
                result
            }
            Method::General
                if self.is_hot() && y.number().is_none_or(|factor| i16::try_from(factor).is_ok()) =>
            {
                self.multiply_if_small([(a, x), (b, y)])
            }
            Method::General => self.call_runtime("multiply", &[x, y])[0],
        }
    }

    fn multiply_by_shifting(&mut self, x: Arg, digits: &Digits, size: Size) -> Var {
        let result = self.copy(x);
        if digits[0].1 {
            self.update(Mnemonic::Neg, size, None, result);
        }
        let mut place = digits[0].0;
        for &(next, is_negative) in &digits[1..] {
            self.shift_by_number(Arithmetic::ShiftLeft, size, Access::Update, result, place - next, size);
            self.update(if is_negative { Mnemonic::Sub } else { Mnemonic::Add }, size, Some(x), result);
            place = next;
        }
        self.shift_by_number(Arithmetic::ShiftLeft, size, Access::Update, result, place, size);
        result
    }

    /// Most products are of small numbers, for which one MULS will do.
    fn multiply_if_small(&mut self, factors: [(Value, Arg); 2]) -> Var {
        let (result, slow) = (self.body.new_var(), self.add_cold_block());
        let distinct = if factors[0].0 == factors[1].0 { 1 } else { 2 };
        for &(value, factor) in &factors[..distinct] {
            if !self.widths.is_signed_word(value) {
                let extended = self.body.new_var();
                self.simple(Mnemonic::Ext, Word, Some(factor), extended, Access::Write);
                self.simple(Mnemonic::Cmp, Long, Some(factor), extended, Access::Read);
                self.leave_if(Condition::Ne, slow);
            }
        }
        let [x, y] = factors.map(|factor| factor.1);
        let (x, y) = if self.prefers_as_target(factors[1].0, factors[0].0) { (y, x) } else { (x, y) };
        self.assign(x, result);
        self.update(Mnemonic::Muls, Word, Some(if x == y { result.into() } else { y }), result);
        let (fast, done) = (self.current, self.add_following_block());
        self.body.blocks[fast].end = End::Jump(done);
        self.current = slow;
        let product = self.call_runtime("multiply", &[x, y])[0];
        self.assign(product.into(), result);
        self.body.blocks[slow].end = End::Jump(done);
        self.current = done;
        result
    }

    /// Both results of a wide operation; one that is not `wanted` may be missing.
    pub(super) fn wide(&mut self, wide: Wide, values: [Value; 3], wanted: [bool; 2]) -> [Option<Var>; 2] {
        let [a, b, c] = values.map(|value| self.operand(value));
        let ranges = self.widths.ranges;
        let (dividend, divisor) = (ranges[values[0]], ranges[values[2]]);
        let unsigned = |is_word| if is_word { "divide_by_word" } else { "divide_unsigned" };
        let is_small = !self.context.plan.favours_speed() && divisor.within(Range::new(1, 0xFFFF));
        let results = match wide {
            Wide::Multiply => self.call_runtime("multiply_double", &[a, b]),
            Wide::DivideDouble if b.number() == Some(0) && divisor.min > 0 => {
                self.call_runtime(unsigned(is_small || c.number().is_some_and(|c| c < 0x100)), &[a, c])
            }
            Wide::DivideDouble => self.call_runtime("divide_double", &[a, b, c]),
            Wide::Divide => match (
                b.number().filter(|&b| b > 1 && b.count_ones() == 1),
                self.widths.divides_inline(values[0], values[1]),
            ) {
                (Some(power), _) => return self.divide_by_power(a, power, wanted),
                (_, Some(mnemonic)) => return self.divide_inline(mnemonic, a, b, wanted),
                _ if divisor.min > 0 && dividend.is_natural() => {
                    self.call_runtime(unsigned(is_small), &[a, b])
                }
                _ if divisor.min > 0 => self.call_runtime("divide_by_positive", &[a, b]),
                _ => self.call_runtime("divide", &[a, b]),
            },
        };
        [Some(results[0]), Some(results[1])]
    }

    fn divide_inline(&mut self, mnemonic: Mnemonic, a: Arg, b: Arg, wanted: [bool; 2]) -> [Option<Var>; 2] {
        let both = self.copy(a);
        self.update(mnemonic, Word, Some(b), both);
        let remainder = wanted[0].then(|| {
            let remainder = self.copy(both.into());
            let op = if mnemonic == Mnemonic::Divu {
                Arithmetic::ShiftRight
            } else {
                Arithmetic::ShiftRightSigned
            };
            self.shift_by_number(op, Long, Access::Update, remainder, 16, Long);
            remainder
        });
        let quotient = wanted[1].then(|| match mnemonic {
            Mnemonic::Divu => self.zero_extended(both.into(), Word),
            _ => self.sign_extended(both.into()),
        });
        [remainder, quotient]
    }

    /// A shift rounds down, so a negative dividend is first raised to make it round toward zero.
    fn divide_by_power(&mut self, a: Arg, power: i32, wanted: [bool; 2]) -> [Option<Var>; 2] {
        let raised = self.copy(a);
        self.simple(Mnemonic::Tst, Long, None, raised, Access::Read);
        let (test, negative) = (self.current, self.add_following_block());
        self.current = negative;
        self.update(Mnemonic::Add, Long, Some((power - 1).into()), raised);
        self.current = self.add_following_block();
        self.body.blocks[test].end = End::Branch(Condition::Mi, [negative, self.current]);
        self.body.blocks[negative].end = End::Jump(self.current);
        let remainder = wanted[0].then(|| {
            let multiple = self.copy(raised.into());
            self.update(Mnemonic::And, Long, Some((-power).into()), multiple);
            let remainder = self.copy(a);
            self.update(Mnemonic::Sub, Long, Some(multiple.into()), remainder);
            remainder
        });
        if wanted[1] {
            self.shift_by_number(
                Arithmetic::ShiftRightSigned,
                Long,
                Access::Update,
                raised,
                power.trailing_zeros(),
                Long,
            );
        }
        [remainder, Some(raised)]
    }
}
