//! Makes nodes in their simplest form: constant folding and algebraic identities.
//!
//! Every rule here holds for all 32-bit values. A constant operand always ends up on the right.

use super::{Function, Node, Value};
use crate::flow::Constant;
use crate::image::Arithmetic::{self, *};
use crate::image::{Comparison, Wide};
use crate::isa::Size;

fn sum(a: Constant, b: Constant) -> Option<Constant> {
    a.as_number().map(|number| b.plus(number)).or(b.as_number().map(|number| a.plus(number)))
}

fn difference(a: Constant, b: Constant) -> Option<Constant> {
    match b.symbol {
        None => Some(a.plus(b.offset.wrapping_neg())),
        symbol => (symbol == a.symbol).then(|| Constant::number(a.offset.wrapping_sub(b.offset))),
    }
}

impl Function {
    pub fn constant(&mut self, constant: Constant) -> Value {
        self.intern(Node::Constant(constant))
    }

    pub fn number(&mut self, number: i32) -> Value {
        self.constant(Constant::number(number))
    }

    pub fn with_number(&mut self, op: Arithmetic, a: Value, number: i32) -> Value {
        let b = self.number(number);
        self.binary(op, a, b)
    }

    /// The value of a pure node.
    pub fn make(&mut self, node: Node) -> Value {
        match node {
            Node::Alias(value) => value,
            Node::Binary(op, a, b) => self.binary(op, a, b),
            Node::Compare(comparison, a, b) => self.compare(comparison, a, b),
            Node::SignExtend(size, a) => self.sign_extend(size, a),
            Node::RotateLeft(a, bits) => match self.number_of(a) {
                Some(number) => self.number(number.rotate_left(bits.into())),
                None => self.intern(node),
            },
            Node::Part(wide, part) => self.part(wide, part),
            _ => self.intern(node),
        }
    }

    /// Whether the value is always -1 or 0.
    pub fn is_flag(&self, value: Value) -> bool {
        self.is_flag_within(value, 6)
    }

    fn is_flag_within(&self, value: Value, depth: u32) -> bool {
        match self[value] {
            Node::Compare(..) => true,
            Node::Binary(And | Or | Xor, a, b) if depth > 0 => {
                self.is_flag_within(a, depth - 1) && self.is_flag_within(b, depth - 1)
            }
            _ => matches!(self.number_of(value), Some(-1 | 0)),
        }
    }

    pub fn binary(&mut self, op: Arithmetic, a: Value, b: Value) -> Value {
        let rank = |value| (self.constant_of(value).map(|constant| constant.symbol.is_none()), value);
        let (a, b) = if op.is_commutative() && rank(a) > rank(b) { (b, a) } else { (a, b) };
        let folded = match (self.number_of(a), self.number_of(b)) {
            (Some(a), Some(b)) => Some(self.number(op.apply(a, b))),
            (_, Some(number)) => self.with_known_operand(op, a, number),
            _ => None,
        };
        folded.or_else(|| self.by_shape(op, a, b)).unwrap_or_else(|| self.intern(Node::Binary(op, a, b)))
    }

    fn with_known_operand(&mut self, op: Arithmetic, a: Value, number: i32) -> Option<Value> {
        let inner = match self[a] {
            Node::Binary(inner_op, x, y) => self.number_of(y).map(|inner_number| (inner_op, x, inner_number)),
            _ => None,
        };
        let is_shift = matches!(op, ShiftLeft | ShiftRight | ShiftRightSigned);
        Some(match (op, number, inner) {
            (Mul | And, 0, _) | (Or, -1, _) => self.number(number),
            (_, 0, _) | (Mul, 1, _) | (And, -1, _) => a,
            (Sub, ..) => self.with_number(Add, a, number.wrapping_neg()),
            (Mul, -1, _) => {
                let zero = self.number(0);
                self.binary(Sub, zero, a)
            }
            (Mul, ..) if number.count_ones() == 1 => {
                self.with_number(ShiftLeft, a, number.trailing_zeros() as i32)
            }
            (Mul | And | Or | Xor, _, Some((same, x, other))) if same == op => {
                self.with_number(op, x, op.apply(other, number))
            }
            (Mul, _, Some((ShiftLeft, x, bits))) => self.with_number(Mul, x, ShiftLeft.apply(number, bits)),
            (Xor, -1, _) => match self[a] {
                Node::Compare(comparison, x, y) => self.compare(comparison.negated(), x, y),
                _ => return None,
            },
            _ if !is_shift => return None,
            (_, ..0 | 64.., _) => self.with_number(op, a, number & 63),
            (ShiftRightSigned, 32.., _) => self.with_number(op, a, 31),
            (_, 32.., _) => self.number(0),
            (_, _, Some((same, x, bits @ 0..32))) if same == op => self.with_number(op, x, bits + number),
            (ShiftLeft, _, Some((Mul, x, factor))) => self.with_number(Mul, x, factor << number),
            (ShiftRightSigned, 16, Some((ShiftLeft, x, 16))) => self.sign_extend(Size::Word, x),
            (ShiftRightSigned, 24, Some((ShiftLeft, x, 24))) => self.sign_extend(Size::Byte, x),
            (ShiftRight, _, Some((ShiftLeft, x, bits))) if bits == number => {
                self.with_number(And, x, ShiftRight.apply(-1, bits))
            }
            (ShiftLeft, _, Some((ShiftRight | ShiftRightSigned, x, bits))) if bits == number => {
                self.with_number(And, x, -1 << bits)
            }
            _ => return None,
        })
    }

    fn by_shape(&mut self, op: Arithmetic, a: Value, b: Value) -> Option<Value> {
        let is_zero = |function: &Function, value| function.number_of(value) == Some(0);
        Some(match (op, self[a], self[b]) {
            (Add, Node::Constant(x), Node::Constant(y)) => self.constant(sum(x, y)?),
            (Sub, Node::Constant(x), Node::Constant(y)) => self.constant(difference(x, y)?),
            (Add, Node::Frame(offset), Node::Constant(y)) => {
                self.intern(Node::Frame(offset.wrapping_add(y.as_number()?)))
            }
            (Sub | Xor, ..) if a == b => self.number(0),
            (And | Or, ..) if a == b => a,
            (Add, ..) if a == b => self.with_number(ShiftLeft, a, 1),
            (Add, Node::Binary(Sub, x, y), _) if y == b => x,
            (Add, _, Node::Binary(Sub, x, y)) if y == a => x,
            (Sub, Node::Binary(Add, x, y), _) if x == b => y,
            (Sub, Node::Binary(Add, x, y), _) if y == b => x,
            (Add, Node::Binary(Sub, zero, x), _) if is_zero(self, zero) => self.binary(Sub, b, x),
            (Add, _, Node::Binary(Sub, zero, x)) if is_zero(self, zero) => self.binary(Sub, a, x),
            (Sub, _, Node::Binary(Sub, zero, x)) if is_zero(self, zero) => self.binary(Add, a, x),

            (Add, Node::Binary(Add, x, y), Node::Constant(outer)) => {
                let total = self.constant(sum(self.constant_of(y)?, outer)?);
                self.binary(Add, x, total)
            }
            (Add, Node::Binary(Sub, x, y), Node::Constant(outer)) => {
                let total = self.constant(sum(self.constant_of(x)?, outer)?);
                self.binary(Sub, total, y)
            }
            (Sub, Node::Binary(Add, x, y), Node::Constant(outer)) => {
                let rest = self.constant(difference(self.constant_of(y)?, outer)?);
                self.binary(Add, x, rest)
            }
            (Sub, Node::Constant(outer), Node::Binary(Add, x, y)) => {
                let rest = self.constant(difference(outer, self.constant_of(y)?)?);
                self.binary(Sub, rest, x)
            }
            (Or | Xor | Add, Node::Binary(ShiftLeft, x, left), Node::Binary(ShiftRight, y, right))
            | (Or | Xor | Add, Node::Binary(ShiftRight, y, right), Node::Binary(ShiftLeft, x, left)) => {
                let (left, right) = (self.number_of(left)?, self.number_of(right)?);
                (x == y && (1..32).contains(&left) && right == 32 - left)
                    .then(|| self.intern(Node::RotateLeft(x, left as u8)))?
            }
            _ => return None,
        })
    }

    pub fn compare(&mut self, comparison: Comparison, a: Value, b: Value) -> Value {
        use Comparison::*;
        // An address near its symbol is far from both ends of memory.
        let is_near = |constant: Constant| (-64..1 << 24).contains(&constant.offset);
        let outcome = match (self.constant_of(a), self.constant_of(b)) {
            _ if a == b => Some(comparison.holds(0, 0)),
            (Some(x), Some(y)) if x.symbol.is_none() && y.symbol.is_none() => {
                Some(comparison.holds(x.offset, y.offset))
            }
            (Some(x), Some(y)) if x.symbol == y.symbol && is_near(x) && is_near(y) => {
                Some(comparison.holds(x.offset + 64, y.offset + 64))
            }
            (Some(x), Some(y)) if y.as_number() == Some(0) && is_near(x) => Some(comparison.holds(1, 0)),
            (Some(x), other) if other.is_none() || x.symbol.is_none() => {
                return self.compare(comparison.swapped(), b, a);
            }
            _ => None,
        };
        match (outcome, comparison, self[a], self.number_of(b)) {
            (Some(truth), ..) => self.number(-i32::from(truth)),
            (_, Above, _, Some(0)) => self.compare(Ne, a, b),
            (_, BelowOrEqual, _, Some(0)) => self.compare(Eq, a, b),
            (_, Below | AboveOrEqual, _, Some(0)) => self.number(-i32::from(comparison == AboveOrEqual)),
            (_, Lt | Le | Gt | Ge, _, Some(end @ (i32::MIN | i32::MAX)))
                if comparison.holds(0, end) == comparison.holds(end, end) =>
            {
                self.number(-i32::from(comparison.holds(0, end)))
            }
            (_, Eq | Ge, Node::Compare(inner, x, y), Some(0)) => self.compare(inner.negated(), x, y),
            (_, Ne | Lt, _, Some(0)) | (_, Eq, _, Some(-1)) if self.is_flag(a) => a,
            _ => self.intern(Node::Compare(comparison, a, b)),
        }
    }

    fn sign_extend(&mut self, size: Size, a: Value) -> Value {
        match self[a] {
            Node::Constant(Constant { symbol: None, offset }) => self.number(size.sign_extend(offset)),
            Node::SignExtend(inner, x) => self.intern(Node::SignExtend(size.min(inner), x)),
            Node::Binary(And, x, mask)
                if self.number_of(mask).is_some_and(|mask| mask as u32 & size.mask() == size.mask()) =>
            {
                self.sign_extend(size, x)
            }
            _ => self.intern(Node::SignExtend(size, a)),
        }
    }

    fn part(&mut self, pair: Value, part: u8) -> Value {
        let Node::Wide(wide, operands) = self[pair] else { return self.intern(Node::Part(pair, part)) };
        let [a, ..] = operands;
        match (wide, operands.map(|operand| self.number_of(operand)), part) {
            (_, [Some(a), Some(b), Some(c)], _) => self.number(wide.apply([a, b, c])[usize::from(part)]),
            (Wide::Divide, [_, Some(0), _], _) | (Wide::Divide, [_, Some(1 | -1), _], 0) => self.number(0),
            (Wide::Divide, [_, Some(unit @ (1 | -1)), _], _) => self.with_number(Mul, a, unit),
            (Wide::DivideDouble, [_, Some(0), Some(divisor)], _) if divisor.count_ones() == 1 => {
                self.divide_by_shifting(a, divisor, part)
            }
            _ => self.intern(Node::Part(pair, part)),
        }
    }

    /// The remainder (part 0) or quotient of an unsigned division by a power of two.
    pub fn divide_by_shifting(&mut self, dividend: Value, divisor: i32, part: u8) -> Value {
        match part {
            0 => self.with_number(And, dividend, divisor.wrapping_sub(1)),
            _ => self.with_number(ShiftRight, dividend, divisor.trailing_zeros() as i32),
        }
    }
}
