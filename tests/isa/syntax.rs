//! The parser: against the printer, on JForth's dialect and on bad lines.

use jforthc::isa::syntax::{Body, Context, Statement, parse_number, parse_statement};
use jforthc::isa::{MAX_LENGTH, Operand, RegSet, Size, decode};
use proptest::prelude::*;

use crate::{AT, Numbers, all_instructions, parse};

/// Leaves each expression as its text.
struct Verbatim;

impl Context<String> for Verbatim {
    fn value(&mut self, text: &str) -> Result<String, String> {
        Ok(format!("<{text}>"))
    }
}

#[test]
fn every_first_word_is_read_as_it_is_printed() {
    for (_, decoded) in all_instructions([0x8012, 0x1234, 0xF8FE, 0x0078]) {
        let instruction = decoded.instruction;
        assert_eq!(parse(&instruction.to_string()), Ok(instruction));
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(5000))]

    #[test]
    fn any_disassembly_is_read_back(bytes: [u8; MAX_LENGTH]) {
        let empty_list = Operand::Registers(RegSet::EMPTY);
        if let Some(instruction) = decode(&bytes, AT).map(|decoded| decoded.instruction)
            && instruction.operands().all(|operand| *operand != empty_list)
        {
            prop_assert_eq!(parse(&format!("{:#}", instruction.with_hex()))?, instruction);
        }
    }

    #[test]
    fn any_line_gives_an_error_or_a_legal_instruction(
        line in r#"(move|movem|bra|lea|dc.b|1\$:) (d0|a1|pc|\.w|[-+#(),/\[\]'"; 4é]){0,12}"#
    ) {
        let body = parse_statement(&line, &mut Numbers).map(|statement| statement.body);
        if let Ok(Some(Body::Instruction(instruction))) = body {
            prop_assert!(instruction.is_legal());
        }
    }
}

#[test]
fn other_spellings_mean_the_same() {
    for (line, plain) in [
        ("ADDI.W #$10,TOS any words, (even this", "add.w #16,d7"),
        ("1$:movea (SP)+, A0;comment", "move.l (a7)+,a0"),
        ("cmpm.b (a0)+,(a1)+", "cmp.b (a0)+,(a1)+"),
        ("rts and a comment", "rts"),
        ("moveq.l #'A',d0", "moveq #65,d0"),
        ("muls.l d0,d1", "muls d0,d1"),
        ("lsl (a0)", "lsl.w (a0)"),
        ("ext d0", "ext.l d0"),
        ("bhs 8", "bcc.w 8"),
        ("blo.s 8", "bcs.s 8"),
        ("bsr.l 8", "bsr.w 8"),
        ("dbra.w tos,8", "dbf d7,8"),
        ("tst 0(a4,tos)", "tst.l 0(a4,d7.l)"),
        ("tst (a4,a0.W)", "tst.l 0(a4,a0.w)"),
        ("tst (-4, a4, d0)", "tst.l -4(a4,d0.l)"),
        ("movem tos,-(sp)", "movem.l d7,-(a7)"),
        ("movem.w (a0),d5-a1/d0", "movem.w (a0),d0/d5-d7/a0-a1"),
    ] {
        assert_eq!(parse(line).unwrap().to_string(), plain);
    }
}

#[test]
fn expressions_reach_the_context_whole() {
    for (line, expected) in [
        ("move #[ ' x , ( y ) ; ],d0 [", "move.l #<[ ' x , ( y ) ; ]>,d0"),
        ("lea [ascii ( 2-](PC),a0", "lea <[ascii ( 2-]>(pc),a0"),
        ("pea (a+b)*2(a0)", "pea <(a+b)*2>(a0)"),
        ("jmp (a+(b))", "jmp <(a+(b))>"),
        ("cmp.b #';',d0", "cmp.b #<';'>,d0"),
        ("bne.s 30$", "bne.s <30$>"),
    ] {
        let Some(Body::Instruction(instruction)) = parse_statement(line, &mut Verbatim).unwrap().body else {
            panic!("`{line}` is no instruction");
        };
        assert_eq!(instruction.to_string(), expected);
    }
}

#[test]
fn labels_comments_and_data() {
    let data = |size, values: &[i32]| Some(Body::Data { size, values: values.to_vec() });
    for (line, label, body) in [
        ("", None, None),
        ("\\ note: nop", None, None),
        ("30$: ( a -- )", Some("30$"), None),
        (".next_one: ; nop", Some(".next_one"), None),
        ("text: dc.b 'a, b',0", Some("text"), data(Size::Byte, &[97, 44, 32, 98, 0])),
        (" DC.W -1,%101,'ab'", None, data(Size::Word, &[-1, 5, 0x6162])),
    ] {
        let label = label.map(str::to_owned);
        assert_eq!(parse_statement(line, &mut Numbers), Ok(Statement { label, body }));
    }
}

#[test]
fn errors_name_their_cause() {
    for (line, cause) in [
        ("extb.l d0", "`extb.l` is not a 68000 instruction"),
        ("move.s d0,d1", "unknown size"),
        ("move.b a0,d0", "do not come in this size"),
        ("move d0", "needs two operands"),
        ("clr d0,d1", "too many operands"),
        ("move d0,", "operand is missing"),
        ("tst a0", "kind of destination"),
        ("lea d0,a0", "kind of source"),
        ("add (a0),(a1)", "do not go together"),
        ("tst (d0)", "only an address register"),
        ("tst 0(a0,d0.w*2)", "no scale"),
        ("tst 0(a0 ,d0)", "blank"),
        ("tst 4(a0)+", "followed by +"),
        ("tst [4(a0)", "closing ]"),
        ("tst x", "`x` is not a number"),
    ] {
        let message = parse(line).unwrap_err().to_string();
        assert!(message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn numbers_must_fit_in_32_bits() {
    assert_eq!(parse_number("$FFFFFFFF"), Some(-1));
    assert_eq!(parse_number("-2147483648"), Some(i32::MIN));
    for text in ["4294967296", "-2147483649", "'abcde'", "$", "-", ""] {
        assert_eq!(parse_number(text), None, "{text}");
    }
}
