//! The primitives: the few operations that every other word is made of.
//!
//! Each has its name and stack effect here. The arithmetic ones have their meaning here too, shared
//! by the host interpreter and the constant folder.

use crate::isa::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    /// Shift counts are taken modulo 64, as the 68000 takes them.
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
}

impl Arithmetic {
    #[inline]
    pub fn apply(self, a: i32, b: i32) -> i32 {
        let count = b as u32 & 63;
        match self {
            Arithmetic::Add => a.wrapping_add(b),
            Arithmetic::Sub => a.wrapping_sub(b),
            Arithmetic::Mul => a.wrapping_mul(b),
            Arithmetic::And => a & b,
            Arithmetic::Or => a | b,
            Arithmetic::Xor => a ^ b,
            Arithmetic::ShiftLeft => a.unbounded_shl(count),
            Arithmetic::ShiftRight => (a as u32).unbounded_shr(count) as i32,
            Arithmetic::ShiftRightSigned => a.unbounded_shr(count),
        }
    }

    pub fn is_commutative(self) -> bool {
        use Arithmetic::*;
        matches!(self, Add | Mul | And | Or | Xor)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Comparison { Eq, Ne, Lt, Ge, Gt, Le, Below, AboveOrEqual, Above, BelowOrEqual }

impl Comparison {
    #[inline]
    pub fn holds(self, a: i32, b: i32) -> bool {
        use Comparison::*;
        match self {
            Eq => a == b,
            Lt => a < b,
            Gt => a > b,
            Below => (a as u32) < b as u32,
            Above => a as u32 > b as u32,
            Ne | Ge | Le | AboveOrEqual | BelowOrEqual => !self.negated().holds(a, b),
        }
    }

    pub fn negated(self) -> Comparison {
        use Comparison::*;
        [Ne, Eq, Ge, Lt, Le, Gt, AboveOrEqual, Below, BelowOrEqual, Above][self as usize]
    }

    /// The same test with its operands exchanged.
    pub fn swapped(self) -> Comparison {
        use Comparison::*;
        [Eq, Ne, Gt, Le, Lt, Ge, Above, BelowOrEqual, Below, AboveOrEqual][self as usize]
    }
}

/// Arithmetic with two results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wide {
    /// `( a b -- remainder quotient )` Rounds toward zero; a zero divisor gives two zeros.
    Divide,
    /// `( a b -- low high )` Unsigned.
    Multiply,
    /// `( low high divisor -- remainder quotient )` Unsigned. If the quotient does not fit, or the
    /// divisor is zero, both results are all ones.
    DivideDouble,
}

impl Wide {
    pub fn inputs(self) -> usize {
        if self == Wide::DivideDouble { 3 } else { 2 }
    }

    pub fn apply(self, [a, b, c]: [i32; 3]) -> [i32; 2] {
        let unsigned = |cell: i32| u64::from(cell as u32);
        match self {
            Wide::Divide if b == 0 => [0, 0],
            Wide::Divide => [a.wrapping_rem(b), a.wrapping_div(b)],
            Wide::Multiply => {
                let product = unsigned(a) * unsigned(b);
                [product as i32, (product >> 32) as i32]
            }
            Wide::DivideDouble if unsigned(b) >= unsigned(c) => [-1, -1],
            Wide::DivideDouble => {
                let dividend = unsigned(b) << 32 | unsigned(a);
                [(dividend % unsigned(c)) as i32, (dividend / unsigned(c)) as i32]
            }
        }
    }
}

/// Operations on blocks of memory. A count that is not positive does nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlockOp {
    /// `( from to count -- )` As if through a buffer.
    Move,
    /// `( from to count -- )` Byte by byte, from the lowest address up.
    CopyUpward,
    /// `( address count byte -- )`
    Fill,
}

/// What must be next to an address, because the program steps there from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Keep {
    /// The header, before a token.
    Names,
    /// The token, before a body.
    Tokens,
    /// The body, after a token.
    Bodies,
    /// The token, after a header.
    Code,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Dup,
    Drop,
    Swap,
    Over,
    Rot,
    Pick,
    Roll,
    Arithmetic(Arithmetic),
    Compare(Comparison),
    Wide(Wide),
    /// A volatile access is made exactly as written, even to the program's own data.
    Fetch {
        size: Size,
        volatile: bool,
    },
    Store {
        size: Size,
        volatile: bool,
    },
    Block(BlockOp),
    ToReturn,
    FromReturn,
    ReturnPick,
    /// `( limit start -- )` Enters a loop without testing its range.
    Do,
    Unloop,
    /// The index of the loop so many levels out.
    Index(u8),
    Execute,
    StackPointer,
    SetStackPointer,
    EmptyStack,
    ReturnPointer,
    SetReturnPointer,
    /// Does nothing, but tells the linker what the address on the stack is about to be used for.
    Keep(Keep),
    /// True in the compiler, false in an executable.
    Loading,
    /// `( code -- )` Returns from the program to the system.
    Terminate,
}

/// Every primitive, with its name and its stack comment.
#[rustfmt::skip]
const TABLE: &[(Primitive, &str, &str, &str)] = {
    use {Arithmetic as A, Comparison as C, Primitive as P, Size::*};
    const fn fetch(size: Size, volatile: bool) -> Primitive { P::Fetch { size, volatile } }
    const fn store(size: Size, volatile: bool) -> Primitive { P::Store { size, volatile } }
    &[
        (P::Dup, "DUP", "x -- x x", "Copy the top item."),
        (P::Drop, "DROP", "x --", "Discard the top item."),
        (P::Swap, "SWAP", "a b -- b a", "Exchange the top two items."),
        (P::Over, "OVER", "a b -- a b a", "Copy the second item."),
        (P::Rot, "ROT", "a b c -- b c a", "Move the third item to the top."),
        (P::Pick, "PICK", "xn .. x0 n -- xn .. x0 xn", "Copy item n, counting from 0."),
        (P::Roll, "ROLL", "xn .. x0 n -- .. x0 xn", "Move item n to the top, counting from 0."),
        (P::Arithmetic(A::Add), "+", "a b -- a+b", "Add."),
        (P::Arithmetic(A::Sub), "-", "a b -- a-b", "Subtract."),
        (P::Arithmetic(A::Mul), "*", "a b -- a*b", "Multiply."),
        (P::Arithmetic(A::And), "AND", "a b -- c", "Bitwise and."),
        (P::Arithmetic(A::Or), "OR", "a b -- c", "Bitwise or."),
        (P::Arithmetic(A::Xor), "XOR", "a b -- c", "Bitwise exclusive or."),
        (P::Arithmetic(A::ShiftLeft), "+SHIFT", "x n -- y", "Shift left by n modulo 64."),
        (P::Arithmetic(A::ShiftRight), "-SHIFT", "x n -- y", "Shift right by n modulo 64, bringing in zeros."),
        (P::Arithmetic(A::ShiftRightSigned), "(ASHIFT-RIGHT)", "x n -- y", ""),
        (P::Compare(C::Eq), "=", "a b -- flag", "True if equal."),
        (P::Compare(C::Ne), "(<>)", "a b -- flag", ""),
        (P::Compare(C::Lt), "<", "a b -- flag", "True if a is less, signed."),
        (P::Compare(C::Gt), ">", "a b -- flag", "True if a is greater, signed."),
        (P::Compare(C::Le), "<=", "a b -- flag", "True if a is less or equal, signed."),
        (P::Compare(C::Ge), ">=", "a b -- flag", "True if a is greater or equal, signed."),
        (P::Compare(C::Below), "U<", "a b -- flag", "True if a is less, unsigned."),
        (P::Compare(C::Above), "U>", "a b -- flag", "True if a is greater, unsigned."),
        (P::Wide(Wide::Divide), "/MOD", "a b -- rem quot", "Divide, rounding toward zero; a zero divisor gives zeros."),
        (P::Wide(Wide::Multiply), "U*", "a b -- ud", "Unsigned multiply with a double result."),
        (P::Wide(Wide::DivideDouble), "U/", "ud u -- rem quot", "Unsigned divide of a double; all ones on overflow."),
        (fetch(Long, false), "@", "addr -- x", "Fetch a cell."),
        (fetch(Word, false), "W@", "addr -- u", "Fetch 16 bits, unsigned."),
        (fetch(Byte, false), "C@", "addr -- u", "Fetch a byte, unsigned."),
        (store(Long, false), "!", "x addr --", "Store a cell."),
        (store(Word, false), "W!", "x addr --", "Store the low 16 bits."),
        (store(Byte, false), "C!", "x addr --", "Store the low byte."),
        (fetch(Long, true), "ABS@", "addr -- x", "Fetch a cell; never optimised away."),
        (fetch(Word, true), "ABSW@", "addr -- u", "Fetch 16 bits; never optimised away."),
        (fetch(Byte, true), "ABSC@", "addr -- u", "Fetch a byte; never optimised away."),
        (store(Long, true), "ABS!", "x addr --", "Store a cell; never optimised away."),
        (store(Word, true), "ABSW!", "x addr --", "Store 16 bits; never optimised away."),
        (store(Byte, true), "ABSC!", "x addr --", "Store a byte; never optimised away."),
        (P::Block(BlockOp::Move), "MOVE", "from to n --", "Copy n bytes; the blocks may overlap."),
        (P::Block(BlockOp::CopyUpward), "CMOVE", "from to n --", "Copy n bytes, lowest first."),
        (P::Block(BlockOp::Fill), "FILL", "addr n char --", "Set n bytes to char."),
        (P::ToReturn, ">R", "x --", "Move an item to the return stack."),
        (P::FromReturn, "R>", "-- x", "Move an item from the return stack."),
        (P::ReturnPick, "RPICK", "n -- x", "Copy item n of the return stack, counting from 0."),
        (P::Do, "(DO)", "limit start --", "Enter a loop without testing its range; laid by -DO."),
        (P::Unloop, "LOOP-DROP", "--", "Discard the innermost loop, before EXIT."),
        (P::Index(0), "I", "-- n", "The index of the innermost loop."),
        (P::Index(1), "J", "-- n", "The index of the second loop out."),
        (P::Index(2), "IK", "-- n", "The index of the third loop out."),
        (P::Execute, "EXECUTE", "xt --", "Run an execution token."),
        (P::StackPointer, "SP@", "-- addr", "The address of the second item."),
        (P::SetStackPointer, "SET-SP", "addr --", "Go back to the depth at which SP@ gave addr."),
        (P::EmptyStack, "SP!", "... --", "Empty the data stack."),
        (P::ReturnPointer, "RP@", "-- addr", "The address of the top of the return stack."),
        (P::SetReturnPointer, "SET-RP", "addr --", "Set the return stack pointer."),
        (P::Keep(Keep::Names), "(KEEP-NAME)", "xt -- xt", ""),
        (P::Keep(Keep::Tokens), "(KEEP-TOKEN)", "addr -- addr", ""),
        (P::Keep(Keep::Bodies), "(KEEP-BODY)", "xt -- xt", ""),
        (P::Keep(Keep::Code), "(KEEP-CODE)", "nfa -- nfa", ""),
        (P::Loading, "LOADING?", "-- flag", ""),
        (P::Terminate, "(TERMINATE)", "code --", ""),
    ]
};

impl Primitive {
    /// Each primitive with its name, stack comment and meaning. One without a meaning is private.
    pub fn all() -> impl Iterator<Item = (Primitive, &'static str, &'static str, &'static str)> {
        TABLE.iter().copied()
    }

    pub fn name(self) -> &'static str {
        Self::all().find(|entry| entry.0 == self).map_or("?", |entry| entry.1)
    }

    /// Cells taken from the data stack and cells left on it, if that is always the same and the
    /// primitive cannot see deeper.
    pub fn effect(self) -> Option<(u8, u8)> {
        use Primitive::*;
        Some(match self {
            Dup => (1, 2),
            Drop | ToReturn | SetReturnPointer | Terminate => (1, 0),
            Swap => (2, 2),
            Over => (2, 3),
            Rot => (3, 3),
            Arithmetic(_) | Compare(_) => (2, 1),
            Wide(wide) => (wide.inputs() as u8, 2),
            Fetch { .. } | ReturnPick => (1, 1),
            Store { .. } | Do => (2, 0),
            Block(_) => (3, 0),
            FromReturn | Index(_) | ReturnPointer | Loading => (0, 1),
            Unloop | Keep(_) => (0, 0),
            Pick | Roll | Execute | StackPointer | SetStackPointer | EmptyStack => return None,
        })
    }
}
