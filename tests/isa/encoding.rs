//! The encoder against the decoder, and at the edges of its ranges.

use jforthc::isa::*;
use proptest::prelude::*;

use crate::{AT, all_instructions, parse};

fn round_trip(instruction: Instruction, at: u32) {
    let encoded = match encode(&instruction, at) {
        Err(EncodeError::OddTarget) => return,
        other => other.unwrap(),
    };
    let expected = Decoded {
        instruction,
        length: instruction.length(),
        source_field: encoded.source_field,
        destination_field: encoded.destination_field,
    };
    let bytes = encoded.bytes();
    assert_eq!(bytes.len(), expected.length as usize, "{instruction}");
    assert_eq!(decode(bytes, at), Some(expected));
    assert_eq!(decode(&bytes[..bytes.len() - 1], at), None);
}

#[test]
fn every_first_word_survives_a_round_trip() {
    for (_, decoded) in all_instructions([0x8012, 0x1234, 0xF8FE, 0x0078]) {
        round_trip(decoded.instruction, AT);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(5000))]

    #[test]
    fn any_instruction_survives_a_round_trip(bytes: [u8; MAX_LENGTH], at: u32) {
        if let Some(decoded) = decode(&bytes, at) {
            round_trip(decoded.instruction, at);
        }
    }
}

#[test]
fn numbers_are_checked_at_both_ends() {
    for (template, least, most, step) in [
        ("moveq #N,d0", -128, 127, 1),
        ("addq.l #N,a0", 1, 8, 1),
        ("lsl.w #N,d0", 1, 8, 1),
        ("trap #N", 0, 15, 1),
        ("btst #N,d0", 0, 255, 1),
        ("move.b #N,d0", -128, 255, 1),
        ("cmp.w #N,d0", -32768, 65535, 1),
        ("tst.l N(a0)", -32768, 32767, 1),
        ("tst.l N(a0,d0)", -128, 127, 1),
        ("tst.l N.w", -32768, 32767, 1),
        ("pea N(pc)", 0x1002 - 32768, 0x1002 + 32767, 1),
        ("movem.l N(pc,d0),d1", 0x1004 - 128, 0x1004 + 127, 1),
        ("bne.s N", 0x1002 - 128, 0x1002 + 126, 2),
        ("dbra d0,N", 0x1002 - 32768, 0x1002 + 32766, 2),
    ] {
        let fits = |n: i32| encode(&parse(&template.replace('N', &n.to_string())).unwrap(), AT).is_ok();
        assert_eq!(
            [least - step, least, most, most + step].map(fits),
            [false, true, true, false],
            "{template}"
        );
    }
}

#[test]
fn short_branches_avoid_the_escape_distances() {
    let error = |line| encode(&parse(line).unwrap(), AT).unwrap_err();
    assert_eq!(error("bra.s $1002"), EncodeError::ShortBranchToNext);
    assert_eq!(error("bra.s $1001"), EncodeError::OddTarget);
}

#[test]
fn shapes_that_no_text_can_have_are_refused() {
    let index = Index { reg: Reg::D0, size: Size::Byte };
    for (mnemonic, size, operand) in [
        (Mnemonic::Branch(Condition::F), Size::Word, Operand::Target(0)),
        (Mnemonic::Bsr, Size::Long, Operand::Target(0)),
        (Mnemonic::Lsl, Size::Long, Operand::Indirect(Reg::A0)),
        (Mnemonic::Tst, Size::Long, Operand::Indexed(0, Reg::A0, index)),
    ] {
        let instruction = Instruction::unary(mnemonic, size, operand);
        assert!(!instruction.is_legal() && encode(&instruction, AT).is_err(), "{instruction}");
    }
}

#[test]
fn fields_point_at_the_extension_words() {
    for (line, fields) in [
        ("move.l #1,$20000", (Some(2), Some(6))),
        ("addq.l #1,$20000", (None, Some(2))),
        ("movem.l $20000,d0-d1", (Some(4), Some(2))),
    ] {
        let encoded = encode(&parse(line).unwrap(), AT).unwrap();
        assert_eq!((encoded.source_field, encoded.destination_field), fields, "{line}");
    }
}

#[test]
fn a_disassembly_covers_every_byte() {
    let code = [0x2E, 0x3C, 0, 1, 0, 0, 0x66, 0xF8, 0xFF, 0xFF, 7];
    let lines: Vec<_> = disassemble(&code, AT).map(|line| line.to_string()).collect();
    let expected = [
        "001000  2e3c 0001 0000            move.l  #$10000,d7",
        "001006  66f8                      bne.s   $1000",
        "001008  ffff                      dc.w    $ffff",
        "00100a  07                        dc.b    $07",
    ];
    assert_eq!(lines, expected);
}
