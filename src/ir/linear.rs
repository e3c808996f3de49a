//! A value as a sum of multiples of other values, plus a constant.

use smallvec::SmallVec;

use super::{Function, Node, Value};
use crate::flow::Constant;
use crate::image::Arithmetic;

const DEEPEST: u32 = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linear {
    /// Sorted by value; no factor is zero.
    pub terms: SmallVec<[(Value, i32); 4]>,
    pub constant: Constant,
}

impl Linear {
    /// Takes `value` apart, going only into the nodes that `may_open` allows.
    pub fn of(function: &Function, value: Value, may_open: impl Fn(Value) -> bool) -> Linear {
        let mut linear = Linear { terms: SmallVec::new(), constant: Constant::number(0) };
        linear.add(function, value, 1, DEEPEST, &may_open);
        linear.terms.retain(|term| term.1 != 0);
        linear.terms.sort_unstable();
        linear
    }

    fn add(
        &mut self,
        function: &Function,
        value: Value,
        factor: i32,
        depth: u32,
        may_open: &impl Fn(Value) -> bool,
    ) {
        let parts = match function[value] {
            Node::Constant(Constant { symbol: None, offset }) => {
                return self.constant = self.constant.plus(offset.wrapping_mul(factor));
            }
            Node::Constant(constant) if factor == 1 && self.constant.symbol.is_none() => {
                return self.constant = constant.plus(self.constant.offset);
            }
            Node::Binary(op, a, b) if depth > 0 && may_open(value) => match (op, function.number_of(b)) {
                (Arithmetic::Add, _) => Some([(a, 1), (b, 1)]),
                (Arithmetic::Sub, _) => Some([(a, 1), (b, -1)]),
                (Arithmetic::Mul | Arithmetic::ShiftLeft, Some(number)) => {
                    Some([(a, op.apply(1, number)), (b, 0)])
                }
                _ => None,
            },
            _ => None,
        };
        match (parts, self.terms.iter_mut().find(|term| term.0 == value)) {
            (Some(parts), _) => parts.into_iter().for_each(|(part, scale)| {
                self.add(function, part, factor.wrapping_mul(scale), depth - 1, may_open)
            }),
            (None, Some(term)) => term.1 = term.1.wrapping_add(factor),
            (None, None) => self.terms.push((value, factor)),
        }
    }

    /// Puts the sum together again, with the constant last.
    pub fn build(&self, function: &mut Function) -> Value {
        // A power of two that all terms share is applied once.
        let shared = self.terms.iter().map(|term| term.1.trailing_zeros()).min().unwrap_or(0);
        let mut terms = self.terms.clone();
        terms.sort_by_key(|term| term.1 < 0);
        let mut total = function.number(0);
        for (value, factor) in terms {
            let product = function.with_number(Arithmetic::Mul, value, (factor >> shared).wrapping_abs());
            total =
                function.binary(if factor < 0 { Arithmetic::Sub } else { Arithmetic::Add }, total, product);
        }
        total = function.with_number(Arithmetic::ShiftLeft, total, shared as i32);
        let constant = function.constant(self.constant);
        function.binary(Arithmetic::Add, total, constant)
    }
}
