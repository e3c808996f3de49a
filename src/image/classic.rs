//! Classic code: the 68000 instructions for each operation under JForth's register convention.
//!
//! The top of the stack is in D7 and the rest under A6. The innermost loop's index is D5 + D6,
//! arranged so that D5 overflows when the loop ends; outer pairs are on the return stack. A2 points
//! past the locals. D0 to D4, A0 and A1 are scratch. The same templates are laid in the dictionary
//! and, for words that must stay classic, written to the executable.

use smallvec::{SmallVec, smallvec};

use super::{
    Arithmetic, Branch, CHILD_CODE_BYTES, Cell, Comparison, Dictionary, Frame, LibraryCall, Op, Primitive,
};
use crate::isa::Mnemonic::{self, *};
use crate::isa::Operand::{self, *};
use crate::isa::Size::{self, *};
use crate::isa::{Condition, Index, Instruction, Reg, RegSet};

pub const TOS: Reg = Reg::D7;
pub const DSP: Reg = Reg::A6;
pub const LOOP_COUNT: Reg = Reg::D5;
pub const LOOP_BIAS: Reg = Reg::D6;
pub const LOCALS: Reg = Reg::A2;
pub const ORIGIN: Reg = Reg::A4;
pub const LOOP_REGISTERS: RegSet = RegSet::of(&[LOOP_COUNT, LOOP_BIAS]);
/// What a classic word must leave as it found it.
pub const PRESERVED: RegSet = RegSet::of(&[LOOP_COUNT, LOOP_BIAS, LOCALS, Reg::A3, ORIGIN, Reg::A5]);

const GET_CC: i32 = -528;

pub type Code = SmallVec<[Instruction<Cell>; 6]>;

const PUSH: Operand<Cell> = PreDecrement(DSP);
const POP: Operand<Cell> = PostIncrement(DSP);
const SECOND: Operand<Cell> = Indirect(DSP);

fn long(
    mnemonic: Mnemonic,
    source: impl Into<Operand<Cell>>,
    destination: impl Into<Operand<Cell>>,
) -> Instruction<Cell> {
    Instruction::binary(mnemonic, Long, source, destination)
}

fn copy(source: impl Into<Operand<Cell>>, destination: impl Into<Operand<Cell>>) -> Instruction<Cell> {
    long(Move, source, destination)
}

fn number(value: i32) -> Operand<Cell> {
    Immediate(Cell::number(value))
}

fn displaced(offset: impl Into<i32>, base: Reg) -> Operand<Cell> {
    Displaced(Cell::number(offset.into()), base)
}

fn call(xt: u32) -> Instruction<Cell> {
    Instruction::unary(Jsr, Long, AbsoluteLong(Cell::address(xt)))
}

fn branch(condition: Condition, target: u32) -> Instruction<Cell> {
    Instruction::unary(Mnemonic::Branch(condition), Word, Target(Cell::address(target)))
}

fn literal(cell: Cell) -> Code {
    let quick = cell.tag.is_number() && i8::try_from(cell.bits).is_ok();
    smallvec![copy(TOS, PUSH), long(if quick { Moveq } else { Move }, Immediate(cell), TOS)]
}

/// The code of an operation laid at `at`. Forward references within it aim at their own piece.
pub(super) fn laid_instructions(op: Op, at: u32, dictionary: &Dictionary) -> Code {
    match op {
        Op::Child { does } => {
            let mut code: Code = smallvec![call(does.unwrap_or(at))];
            code.resize(1 + (CHILD_CODE_BYTES as usize - 6) / 2, Instruction::bare(Nop));
            code
        }
        Op::Text { then } => smallvec![call(then.unwrap_or(at))],
        Op::Branch(kind, None) => instructions(Op::Branch(kind, Some(at)), at, dictionary),
        _ => instructions(op, at, dictionary),
    }
}

/// The code of an operation whose piece ends at `end`.
pub fn instructions(op: Op, end: u32, dictionary: &Dictionary) -> Code {
    let then_call = |mut code: Code, xt: Option<u32>| {
        code.extend(xt.map(call));
        code
    };
    match op {
        Op::Literal(cell) => literal(cell),
        Op::Primitive(primitive) => inline_primitive(primitive, dictionary)
            .unwrap_or_else(|| smallvec![call(dictionary.primitives[&primitive])]),
        Op::Call(xt) => smallvec![call(xt)],
        Op::Exit => smallvec![Instruction::bare(Rts)],
        Op::Branch(kind, target) => branch_code(kind, target.unwrap_or(end)),
        Op::Text { then } => then_call(literal(Cell::address(end)), then),
        Op::Child { does } => {
            let mut code = literal(Cell::address(end));
            code.push(match does {
                Some(xt) => Instruction::unary(Jmp, Long, AbsoluteLong(Cell::address(xt))),
                None => Instruction::bare(Rts),
            });
            code
        }
        Op::Frame(frame) => frame_code(frame),
        Op::Library(library) => library_code(library),
        Op::Host(_) | Op::Machine => smallvec![Instruction::bare(Illegal)],
    }
}

fn branch_code(kind: Branch, target: u32) -> Code {
    // MOVEM pops without touching the condition codes.
    let pop = long(Movem, POP, Registers(TOS.into()));
    let test =
        |condition| -> Code { smallvec![Instruction::unary(Tst, Long, TOS), pop, branch(condition, target)] };
    match kind {
        Branch::Always => smallvec![branch(Condition::T, target)],
        Branch::IfZero => test(Condition::Eq),
        Branch::IfNonZero => test(Condition::Ne),
        Branch::Do => smallvec![
            copy(TOS, Reg::D0),
            copy(POP, Reg::D1),
            copy(POP, TOS),
            long(Cmp, Reg::D1, Reg::D0),
            branch(Condition::Ge, target),
        ],
        Branch::Loop => smallvec![long(Addq, number(1), LOOP_COUNT), branch(Condition::Vc, target)],
        Branch::PlusLoop => smallvec![long(Add, TOS, LOOP_COUNT), pop, branch(Condition::Vc, target)],
    }
    .into_iter()
    .chain(match kind {
        Branch::Do => enter_loop(),
        Branch::Loop | Branch::PlusLoop => smallvec![leave_loop()],
        _ => Code::new(),
    })
    .collect()
}

/// With the start in D0 and the limit in D1.
fn enter_loop() -> Code {
    smallvec![
        long(Movem, Registers(LOOP_REGISTERS), PreDecrement(Reg::SP)),
        copy(Reg::D1, LOOP_BIAS),
        long(Bchg, number(31), LOOP_BIAS),
        copy(Reg::D0, LOOP_COUNT),
        long(Sub, LOOP_BIAS, LOOP_COUNT),
    ]
}

fn leave_loop() -> Instruction<Cell> {
    long(Movem, PostIncrement(Reg::SP), Registers(LOOP_REGISTERS))
}

fn frame_code(frame: Frame) -> Code {
    match frame {
        Frame::Enter { bytes } => {
            smallvec![Instruction::binary(Link, Word, LOCALS, number(-i32::from(bytes)))]
        }
        Frame::Leave => smallvec![Instruction::unary(Unlk, Long, LOCALS)],
        Frame::Fetch(offset) => smallvec![copy(TOS, PUSH), copy(displaced(offset, LOCALS), TOS)],
        Frame::Store(offset) => smallvec![copy(TOS, displaced(offset, LOCALS)), copy(POP, TOS)],
        Frame::Address(offset) => {
            smallvec![copy(TOS, PUSH), long(Lea, displaced(offset, LOCALS), Reg::A0), copy(Reg::A0, TOS)]
        }
    }
}

fn library_code(library: LibraryCall) -> Code {
    let arguments: RegSet = library.arguments().collect();
    let saved = arguments & PRESERVED;
    let mut code = Code::new();
    if !saved.is_empty() {
        code.push(long(Movem, Registers(saved), PreDecrement(Reg::SP)));
    }
    code.push(copy(TOS, PreDecrement(Reg::SP)));
    code.extend(library.arguments().rev().map(|reg| copy(POP, reg)));
    code.extend([
        copy(DSP, PreDecrement(Reg::SP)),
        copy(displaced(4, Reg::SP), Reg::A6),
        Instruction::unary(Jsr, Long, displaced(library.offset, Reg::A6)),
    ]);
    if library.returns_flags {
        // GetCC changes D0 alone; MOVEM and MOVEA leave the flags for it to read.
        code.extend([
            long(Movem, Registers(Reg::D0.into()), displaced(4, Reg::SP)),
            copy(AbsoluteShort(Cell::number(super::EXEC_BASE_POINTER)), Reg::A6),
            Instruction::unary(Jsr, Long, displaced(GET_CC, Reg::A6)),
            long(Moveq, number(31), Reg::D2),
            long(And, Reg::D0, Reg::D2),
            copy(displaced(4, Reg::SP), Reg::D0),
        ]);
    }
    code.extend([copy(PostIncrement(Reg::SP), DSP), long(Addq, number(4), Reg::SP)]);
    if !saved.is_empty() {
        code.push(long(Movem, PostIncrement(Reg::SP), Registers(saved)));
    }
    let results = library.result_registers().chain(library.returns_flags.then_some(Reg::D2));
    let mut results: SmallVec<[Reg; 3]> = results.collect();
    let top = results.pop();
    code.extend(results.into_iter().map(|reg| copy(reg, PUSH)));
    code.push(copy(top.map_or(POP, Reg), TOS));
    code
}

/// Whether classic code calls the primitive's word, and has no instructions of its own for it.
pub fn is_called(primitive: Primitive) -> bool {
    inline_primitive(primitive, &Dictionary::default()).is_none()
}

fn inline_primitive(primitive: Primitive, dictionary: &Dictionary) -> Option<Code> {
    let (push, pop) = (copy(TOS, PUSH), copy(POP, TOS));
    let pick = |base| {
        let index = Index { reg: TOS, size: Long };
        smallvec![long(Lsl, number(2), TOS), copy(Indexed(Cell::number(0), base, index), TOS)]
    };
    Some(match primitive {
        Primitive::Dup => smallvec![push],
        Primitive::Drop => smallvec![pop],
        Primitive::Swap => smallvec![copy(SECOND, Reg::D0), copy(TOS, SECOND), copy(Reg::D0, TOS)],
        Primitive::Over => smallvec![push, copy(displaced(4, DSP), TOS)],
        Primitive::Rot => smallvec![
            copy(displaced(4, DSP), Reg::D0),
            copy(SECOND, displaced(4, DSP)),
            copy(TOS, SECOND),
            copy(Reg::D0, TOS),
        ],
        Primitive::Pick => pick(DSP),
        Primitive::Arithmetic(op) => arithmetic(op)?,
        Primitive::Compare(comparison) => smallvec![
            long(Cmp, POP, TOS),
            Instruction::unary(Set(condition(comparison.swapped())), Byte, TOS),
            Instruction::unary(Ext, Word, TOS),
            Instruction::unary(Ext, Long, TOS),
        ],
        Primitive::Fetch { size, .. } => fetch(size),
        Primitive::Store { size, .. } => smallvec![
            copy(TOS, Reg::A0),
            copy(POP, Reg::D0),
            Instruction::binary(Move, size, Reg::D0, Indirect(Reg::A0)),
            pop,
        ],
        Primitive::ToReturn => smallvec![copy(TOS, PreDecrement(Reg::SP)), pop],
        Primitive::FromReturn => smallvec![push, copy(PostIncrement(Reg::SP), TOS)],
        Primitive::ReturnPick => pick(Reg::SP),
        Primitive::Do => {
            [copy(TOS, Reg::D0), copy(POP, Reg::D1), pop].into_iter().chain(enter_loop()).collect()
        }
        Primitive::Unloop => smallvec![leave_loop()],
        Primitive::Index(0) => smallvec![push, copy(LOOP_COUNT, TOS), long(Add, LOOP_BIAS, TOS)],
        Primitive::Index(level) => {
            let offset = 8 * (i32::from(level) - 1);
            smallvec![
                push,
                copy(displaced(offset, Reg::SP), TOS),
                long(Add, displaced(offset + 4, Reg::SP), TOS)
            ]
        }
        Primitive::Execute => {
            smallvec![copy(TOS, Reg::A0), pop, Instruction::unary(Jsr, Long, Indirect(Reg::A0))]
        }
        Primitive::StackPointer => smallvec![copy(DSP, Reg::D0), push, copy(Reg::D0, TOS)],
        Primitive::SetStackPointer => smallvec![copy(TOS, DSP), copy(displaced(-4, DSP), TOS)],
        Primitive::EmptyStack => {
            smallvec![copy(AbsoluteLong(Cell::address(dictionary.stack_base_variable)), DSP)]
        }
        Primitive::ReturnPointer => smallvec![push, copy(Reg::SP, TOS)],
        // Optimised words among those unwound may have used A4.
        Primitive::SetReturnPointer => {
            smallvec![copy(TOS, Reg::SP), long(Sub, ORIGIN, ORIGIN), pop]
        }
        Primitive::Keep(_) => smallvec![Instruction::bare(Nop)],
        Primitive::Loading => literal(Cell::flag(false)),
        Primitive::Roll | Primitive::Wide(_) | Primitive::Block(_) | Primitive::Terminate => {
            return None;
        }
    })
}

fn arithmetic(op: Arithmetic) -> Option<Code> {
    let shift = |mnemonic| smallvec![copy(TOS, Reg::D0), copy(POP, TOS), long(mnemonic, Reg::D0, TOS)];
    Some(match op {
        Arithmetic::Add => smallvec![long(Add, POP, TOS)],
        Arithmetic::Sub => smallvec![long(Sub, POP, TOS), Instruction::unary(Neg, Long, TOS)],
        Arithmetic::And => smallvec![long(And, POP, TOS)],
        Arithmetic::Or => smallvec![long(Or, POP, TOS)],
        Arithmetic::Xor => smallvec![copy(POP, Reg::D0), long(Eor, Reg::D0, TOS)],
        Arithmetic::ShiftLeft => shift(Lsl),
        Arithmetic::ShiftRight => shift(Lsr),
        Arithmetic::ShiftRightSigned => shift(Asr),
        Arithmetic::Mul => return None,
    })
}

fn fetch(size: Size) -> Code {
    let mut code: Code = smallvec![copy(TOS, Reg::A0)];
    if size != Long {
        code.push(long(Moveq, number(0), TOS));
    }
    code.push(Instruction::binary(Move, size, Indirect(Reg::A0), TOS));
    code
}

/// The condition that holds after `cmp b,a` when the comparison holds of `a` and `b`.
pub fn condition(comparison: Comparison) -> Condition {
    use Condition::*;
    [Eq, Ne, Lt, Ge, Gt, Le, Cs, Cc, Hi, Ls][comparison as usize]
}
