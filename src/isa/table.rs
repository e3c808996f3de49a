//! The whole 68000 instruction set as one table, which the encoder, the decoder, the printer, the
//! parser, the dataflow queries and the cost model all read.
//!
//! A row gives opcode, sizes, source, destination, what happens to the destination, the flags
//! written and the base cycles. Where two rows fit, the earlier wins, in both directions.

use super::form::Access::{self, Modify, Read, Write};
use super::form::Extra::{Address, Jump, List, Multiply, Operands, RegisterSpread, Shift, Spread};
use super::form::Slot::{self, *};
use super::form::{ALTERABLE, ANY, CONTROL, DATA, Form, MEMORY, Mode, Sizes};
use super::{Condition, Flags, Mnemonic, Size};

const BWL: Sizes = Sizes::Coded([Some(0), Some(0x40), Some(0x80)]);
const WL_BIT_6: Sizes = Sizes::Coded([None, Some(0), Some(0x40)]);
const WL_BIT_8: Sizes = Sizes::Coded([None, Some(0), Some(0x100)]);
const MOVE_SIZES: Sizes = Sizes::Coded([Some(0x1000), Some(0x3000), Some(0x2000)]);
const ONLY_B: Sizes = Sizes::Coded([Some(0), None, None]);
const ONLY_W: Sizes = Sizes::Coded([None, Some(0), None]);
const B: Sizes = Sizes::Fixed(Size::Byte);
const W: Sizes = Sizes::Fixed(Size::Word);
const L: Sizes = Sizes::Fixed(Size::Long);

const NONE: Slot = Implied(Mode::Absent);
const IMMEDIATE: Slot = Implied(Mode::Immediate);
const TARGET: Slot = Implied(Mode::Target);
const REGISTERS: Slot = Implied(Mode::Registers);
const CCR: Slot = Implied(Mode::Ccr);
const SR: Slot = Implied(Mode::Sr);
const USP: Slot = Implied(Mode::Usp);
const DN_HIGH: Slot = High(Mode::DataReg);
const DN_LOW: Slot = Low(Mode::DataReg);
const AN_HIGH: Slot = High(Mode::AddressReg);
const AN_LOW: Slot = Low(Mode::AddressReg);
const DATA_ALTERABLE: Slot = Ea(DATA & ALTERABLE);
const MEMORY_ALTERABLE: Slot = Ea(MEMORY & ALTERABLE);
const DATA_IN_PLACE: Slot = Ea(DATA & !Mode::Immediate.bit());
const LIST_SOURCE: Slot = Ea(CONTROL | Mode::PostIncrement.bit());
const LIST_DESTINATION: Slot = Ea(CONTROL & ALTERABLE | Mode::PreDecrement.bit());

const KEEP: Flags = Flags::EMPTY;
const NZVC: Flags = Flags::NZVC;
const XNZVC: Flags = Flags::ALL;
/// Multiple-precision arithmetic takes the carry in X, and only ever clears Z.
const XZ: Flags = Flags(Flags::X.0 | Flags::Z.0);

/// Defines [`MNEMONICS`] and [`forms`] from one list.
macro_rules! instruction_set {
    ($($mnemonic:ident $(($condition:expr))? $name:literal $forms:expr;)*) => {
        /// Every mnemonic with its name; the conditional ones stand once, with their name's stem.
        pub(super) const MNEMONICS: &[(Mnemonic, &str)] =
            &[$((Mnemonic::$mnemonic $(($condition))?, $name)),*];

        pub(super) const fn forms(mnemonic: Mnemonic) -> &'static [Form] {
            match mnemonic {
                $(Mnemonic::$mnemonic { .. } => const { &$forms },)*
            }
        }
    };
}

instruction_set! {
    Move "move" [
        form(0x0000, MOVE_SIZES, Ea(ANY), MoveEa(DATA & ALTERABLE), Write, NZVC, [4; 4]),
        form(0x0040, MOVE_SIZES, Ea(ANY), AN_HIGH, Write, KEEP, [4; 4]),
        form(0x40C0, W, SR, DATA_ALTERABLE, Write, KEEP, [6, 6, 8, 8]).reading(XNZVC),
        form(0x44C0, W, Ea(DATA), CCR, Write, XNZVC, [12; 4]),
        form(0x46C0, W, Ea(DATA), SR, Write, XNZVC, [12; 4]),
        form(0x4E60, L, AN_LOW, USP, Write, KEEP, [4; 4]),
        form(0x4E68, L, USP, AN_LOW, Write, KEEP, [4; 4]),
    ];
    Moveq "moveq" [form(0x7000, L, SignedByte, DN_HIGH, Write, NZVC, [4; 4])];
    Movem "movem" [
        form(0x4880, WL_BIT_6, REGISTERS, LIST_DESTINATION, Write, KEEP, [4; 4]).plus(List),
        form(0x4C80, WL_BIT_6, LIST_SOURCE, REGISTERS, Write, KEEP, [8; 4]).plus(List),
    ];
    Movep "movep" [
        form(0x0108, WL_BIT_6, Low(Mode::Displaced), DN_HIGH, Write, KEEP, [16, 24, 16, 24]),
        form(0x0188, WL_BIT_6, DN_HIGH, Low(Mode::Displaced), Write, KEEP, [16, 24, 16, 24]),
    ];
    Lea "lea" [form(0x41C0, L, Ea(CONTROL), AN_HIGH, Write, KEEP, [0; 4]).plus(Address)];
    Pea "pea" [form(0x4840, L, NONE, Ea(CONTROL), Read, KEEP, [8; 4]).plus(Address)];
    Exg "exg" [
        form(0xC140, L, DN_HIGH, DN_LOW, Modify, KEEP, [6; 4]),
        form(0xC148, L, AN_HIGH, AN_LOW, Modify, KEEP, [6; 4]),
        form(0xC188, L, DN_HIGH, AN_LOW, Modify, KEEP, [6; 4]),
        form(0xC188, L, AN_LOW, DN_HIGH, Modify, KEEP, [6; 4]),
    ];
    Swap "swap" [form(0x4840, L, NONE, DN_LOW, Modify, NZVC, [4; 4])];
    Ext "ext" [form(0x4880, WL_BIT_6, NONE, DN_LOW, Modify, NZVC, [4; 4])];
    Link "link" [form(0x4E50, W, AN_LOW, IMMEDIATE, Read, KEEP, [16; 4])];
    Unlk "unlk" [form(0x4E58, L, NONE, AN_LOW, Modify, KEEP, [12; 4])];

    Add "add" arithmetic(0xD000, 0x0600);
    Sub "sub" arithmetic(0x9000, 0x0400);
    Addq "addq" quick(0x5000);
    Subq "subq" quick(0x5100);
    Addx "addx" extended(0xD100, BWL, 4);
    Subx "subx" extended(0x9100, BWL, 4);
    Abcd "abcd" extended(0xC100, B, 6);
    Sbcd "sbcd" extended(0x8100, B, 6);
    Nbcd "nbcd" [form(0x4800, B, NONE, DATA_ALTERABLE, Modify, XNZVC, [6, 6, 8, 8]).reading(XZ)];
    Negx "negx" [single(0x4000, Modify, XNZVC).reading(XZ)];
    Clr "clr" [single(0x4200, Write, NZVC)];
    Neg "neg" [single(0x4400, Modify, XNZVC)];
    Not "not" [single(0x4600, Modify, NZVC)];
    Mulu "mulu" [form(0xC0C0, W, Ea(DATA), DN_HIGH, Modify, NZVC, [38; 4]).plus(Multiply)];
    Muls "muls" [form(0xC1C0, W, Ea(DATA), DN_HIGH, Modify, NZVC, [38; 4]).plus(Multiply)];
    Divu "divu" [form(0x80C0, W, Ea(DATA), DN_HIGH, Modify, NZVC, [76; 4]).plus(Spread(60))];
    Divs "divs" [form(0x81C0, W, Ea(DATA), DN_HIGH, Modify, NZVC, [120; 4]).plus(Spread(36))];

    Cmp "cmp" [
        form(0x0C00, BWL, IMMEDIATE, DATA_ALTERABLE, Read, NZVC, [8, 14, 8, 12]),
        form(0xB000, BWL, Ea(ANY), DN_HIGH, Read, NZVC, [4, 6, 4, 6]),
        form(0xB0C0, WL_BIT_8, Ea(ANY), AN_HIGH, Read, NZVC, [6; 4]),
        form(0xB108, BWL, Low(Mode::PostIncrement), High(Mode::PostIncrement), Read, NZVC,
            [12, 20, 12, 20]),
    ];
    Tst "tst" [form(0x4A00, BWL, NONE, DATA_ALTERABLE, Read, NZVC, [4; 4])];
    Tas "tas" [form(0x4AC0, B, NONE, DATA_ALTERABLE, Modify, NZVC, [4, 4, 10, 10])];
    Chk "chk" [form(0x4180, W, Ea(DATA), DN_HIGH, Read, NZVC, [10; 4])];

    And "and" logical(0xC000, 0x0200);
    Or "or" logical(0x8000, 0x0000);
    Eor "eor" [
        immediate(0x0A00, NZVC),
        form(0xB100, BWL, DN_HIGH, DATA_ALTERABLE, Modify, NZVC, [4, 8, 8, 12]),
        status(0x0A3C, B, CCR),
        status(0x0A7C, W, SR),
    ];

    Asr "asr" shift(0, 0x000, XNZVC, KEEP);
    Asl "asl" shift(0, 0x100, XNZVC, KEEP);
    Lsr "lsr" shift(1, 0x000, XNZVC, KEEP);
    Lsl "lsl" shift(1, 0x100, XNZVC, KEEP);
    Roxr "roxr" shift(2, 0x000, XNZVC, Flags::X);
    Roxl "roxl" shift(2, 0x100, XNZVC, Flags::X);
    Ror "ror" shift(3, 0x000, NZVC, KEEP);
    Rol "rol" shift(3, 0x100, NZVC, KEEP);

    Btst "btst" [
        form(0x0100, Sizes::ByDestination, DN_HIGH, Ea(DATA), Read, Flags::Z, [6, 6, 4, 4]),
        form(0x0800, Sizes::ByDestination, BitNumber, DATA_IN_PLACE, Read, Flags::Z,
            [10, 10, 8, 8]),
    ];
    Bchg "bchg" bit_change(0x40, 6);
    Bclr "bclr" bit_change(0x80, 8);
    Bset "bset" bit_change(0xC0, 6);

    Bsr "bsr" [
        form(0x6100, ONLY_W, NONE, TARGET, Read, KEEP, [18; 4]),
        form(0x6100, ONLY_B, NONE, ShortTarget, Read, KEEP, [18; 4]),
    ];
    Branch(Condition::T) "b" [
        form(0x6000, ONLY_W, NONE, TARGET, Read, KEEP, [10; 4]).plus(Spread(2)),
        form(0x6000, ONLY_B, NONE, ShortTarget, Read, KEEP, [8; 4]).plus(Spread(2)),
    ];
    DecrementBranch(Condition::T) "db" [
        form(0x50C8, W, DN_LOW, TARGET, Read, KEEP, [10; 4]).plus(Spread(4)),
    ];
    Set(Condition::T) "s" [
        form(0x50C0, B, NONE, DATA_ALTERABLE, Write, KEEP, [4, 4, 8, 8]).plus(RegisterSpread(2)),
    ];
    Jmp "jmp" [form(0x4EC0, L, NONE, Ea(CONTROL), Read, KEEP, [0; 4]).plus(Jump)];
    Jsr "jsr" [form(0x4E80, L, NONE, Ea(CONTROL), Read, KEEP, [8; 4]).plus(Jump)];
    Rts "rts" [bare(0x4E75, KEEP, 16)];
    Rtr "rtr" [bare(0x4E77, XNZVC, 20)];
    Rte "rte" [bare(0x4E73, XNZVC, 20)];

    Nop "nop" [bare(0x4E71, KEEP, 4)];
    Reset "reset" [bare(0x4E70, KEEP, 132)];
    Stop "stop" [form(0x4E72, W, NONE, IMMEDIATE, Read, XNZVC, [4; 4])];
    Trap "trap" [form(0x4E40, L, NONE, Vector, Read, KEEP, [34; 4])];
    Trapv "trapv" [bare(0x4E76, KEEP, 4).reading(Flags::V)];
    Illegal "illegal" [bare(0x4AFC, KEEP, 34)];
}

const fn form(
    opcode: u16,
    sizes: Sizes,
    source: Slot,
    destination: Slot,
    access: Access,
    flags_written: Flags,
    time: [u8; 4],
) -> Form {
    Form {
        opcode,
        sizes,
        source,
        destination,
        access,
        flags_written,
        flags_read: KEEP,
        time,
        extra: Operands,
    }
}

const fn bare(opcode: u16, flags: Flags, cycles: u8) -> Form {
    form(opcode, L, NONE, NONE, Read, flags, [cycles; 4])
}

const fn single(opcode: u16, access: Access, flags: Flags) -> Form {
    form(opcode, BWL, NONE, DATA_ALTERABLE, access, flags, [4, 6, 8, 12])
}

const fn immediate(opcode: u16, flags: Flags) -> Form {
    form(opcode, BWL, IMMEDIATE, DATA_ALTERABLE, Modify, flags, [8, 16, 12, 20])
}

const fn status(opcode: u16, sizes: Sizes, register: Slot) -> Form {
    form(opcode, sizes, IMMEDIATE, register, Modify, XNZVC, [20; 4]).reading(XNZVC)
}

#[rustfmt::skip]
const fn arithmetic(opcode: u16, immediate_opcode: u16) -> [Form; 4] {
    [
        immediate(immediate_opcode, XNZVC),
        form(opcode, BWL, Ea(ANY), DN_HIGH, Modify, XNZVC, [4, 8, 4, 6]),
        form(opcode | 0x100, BWL, DN_HIGH, MEMORY_ALTERABLE, Modify, XNZVC, [8, 12, 8, 12]),
        form(opcode | 0xC0, WL_BIT_8, Ea(ANY), AN_HIGH, Modify, KEEP, [8, 8, 8, 6]),
    ]
}

#[rustfmt::skip]
const fn logical(opcode: u16, immediate_opcode: u16) -> [Form; 5] {
    [
        immediate(immediate_opcode, NZVC),
        form(opcode, BWL, Ea(DATA), DN_HIGH, Modify, NZVC, [4, 8, 4, 6]),
        form(opcode | 0x100, BWL, DN_HIGH, MEMORY_ALTERABLE, Modify, NZVC, [8, 12, 8, 12]),
        status(immediate_opcode | 0x3C, B, CCR),
        status(immediate_opcode | 0x7C, W, SR),
    ]
}

#[rustfmt::skip]
const fn quick(opcode: u16) -> [Form; 2] {
    [
        form(opcode, BWL, Quick, DATA_ALTERABLE, Modify, XNZVC, [4, 8, 8, 12]),
        form(opcode | 8, BWL, Quick, AN_LOW, Modify, KEEP, [8; 4]),
    ]
}

#[rustfmt::skip]
const fn extended(opcode: u16, sizes: Sizes, cycles: u8) -> [Form; 2] {
    let (source, destination) = (Low(Mode::PreDecrement), High(Mode::PreDecrement));
    [
        form(opcode, sizes, DN_LOW, DN_HIGH, Modify, XNZVC, [cycles, 8, cycles, 8]).reading(XZ),
        form(opcode | 8, sizes, source, destination, Modify, XNZVC, [18, 30, 18, 30]).reading(XZ),
    ]
}

#[rustfmt::skip]
const fn shift(kind: u16, direction: u16, written: Flags, read: Flags) -> [Form; 3] {
    let register = 0xE000 | direction | kind << 3;
    let memory = 0xE0C0 | direction | kind << 9;
    // A count of zero in a register lets the old X through.
    let passed = Flags(written.0 & Flags::X.0);
    let time = [6, 8, 6, 8];
    [
        form(register, BWL, Quick, DN_LOW, Modify, written, time).reading(read).plus(Shift),
        form(register | 0x20, BWL, DN_HIGH, DN_LOW, Modify, written, time).reading(passed).plus(Shift),
        form(memory, ONLY_W, NONE, MEMORY_ALTERABLE, Modify, written, [8; 4]).reading(read),
    ]
}

#[rustfmt::skip]
const fn bit_change(kind: u16, cycles: u8) -> [Form; 2] {
    let (sizes, upper_half) = (Sizes::ByDestination, RegisterSpread(2));
    let (by_register, by_number) = ([cycles, cycles, 8, 8], [cycles + 4, cycles + 4, 12, 12]);
    [
        form(0x100 | kind, sizes, DN_HIGH, DATA_ALTERABLE, Modify, Flags::Z, by_register).plus(upper_half),
        form(0x800 | kind, sizes, BitNumber, DATA_ALTERABLE, Modify, Flags::Z, by_number).plus(upper_half),
    ]
}
