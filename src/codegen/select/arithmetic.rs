//! Selects code for pure values and addresses.

use super::{Selector, mnemonic};
use crate::codegen::lir::{Access, Address, Arg, Base, Var};
use crate::codegen::schedule::Mode;
use crate::flow::Constant;
use crate::image::{Arithmetic, Comparison, classic};
use crate::ir::{Node, Place, Value};
use crate::isa::Size::{self, Byte, Long, Word};
use crate::isa::{Condition, Mnemonic};

impl Selector<'_> {
    pub(super) fn compute(&mut self, value: Value, node: Node) -> Var {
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
            Arithmetic::And
                if self.function.number_of(first) == Some(size.mask() as i32)
                    && shape.access == Access::Merge =>
            {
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
    pub(super) fn compare(&mut self, comparison: Comparison, a: Value, b: Value) -> Condition {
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

    pub(super) fn memory(&mut self, address: Value, place: Place) -> Arg {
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
}
