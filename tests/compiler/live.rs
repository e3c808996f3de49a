//! Running definitions as optimised code while the source loads.

use jforthc::amiga::{self, Capture};
use jforthc::host::LiveCounts;
use jforthc::{Compiler, Engine, Failure, Options, Source};

use crate::support;

fn on_68000(text: &str) -> Result<(String, LiveCounts), Failure> {
    let output = Capture::default();
    let options = Options { engine: Engine::M68000, ..Options::default() };
    let machine = amiga::Config { output: Box::new(output.clone()), ..Default::default() };
    let mut compiler = Compiler::new(options, machine)?;
    compiler.load(&[Source::Text { name: "test.f".into(), text: text.into() }])?;
    Ok((support::lines(&output), compiler.live_counts().unwrap()))
}

/// Both engines must print `expected`.
#[track_caller]
fn check(text: &str, expected: &str, optimised: usize, classic: usize) {
    assert_eq!(support::evaluate(text).unwrap(), expected);
    assert_eq!(on_68000(text).unwrap(), (expected.into(), LiveCounts { optimised, classic }));
}

#[test]
fn only_the_emulator_takes_emulated_time() {
    let text = "variable x  : spin 20000 0 do i x ! loop ;  bench.with spin\ncorrect-ticks @ 0> .";
    assert_eq!(support::evaluate(text).unwrap(), "0 ");
    assert_eq!(on_68000(text).unwrap(), ("-1 ".into(), LiveCounts { optimised: 1, classic: 0 }));
}

#[test]
fn classic_words_run_on_the_emulator_too() {
    let text = "variable x  : spin sp@ drop 20000 0 do i x ! loop ;  bench.with spin\ncorrect-ticks @ 0> .";
    assert_eq!(on_68000(text).unwrap(), ("-1 ".into(), LiveCounts { optimised: 0, classic: 1 }));
    check(&format!(": far sp@ drop 0 if {} then 7 ;  far .", "1 drop ".repeat(6000)), "7 ", 0, 1);
}

#[test]
fn definitions_are_optimised_however_they_are_entered() {
    check(": idle ;  : square dup * ;  5 square . 6 square .", "25 36 ", 1, 0);
    check(":noname 2* ;  : apply execute 1+ ;  4 swap apply .", "9 ", 2, 0);
    check(": table create 7 , does> @ 1+ ;  table x  x .", "8 ", 2, 0);
    check(": six 6 [compile] literal ; immediate  : uses six ;  uses .", "6 ", 2, 0);
    check(
        ": inner 3 0 do i . loop ;  : outer sp@ drop 2 0 do inner i . loop ;  outer",
        "0 1 2 0 0 1 2 1 ",
        1,
        1,
    );
}

#[test]
fn data_and_state_are_those_of_the_image() {
    check("variable x  : get x @ ;  get .  5 x !  get .", "0 5 ", 1, 0);
    check("defer act  : go act ;  ' 1+ is act 1 go .  ' negate is act 1 go .", "2 -1 ", 1, 0);
    check(": mode state @ if 1 else 2 then . ; immediate  mode  : x mode ;", "2 1 ", 1, 0);
    check(": a ;  : token ' a ;  token ' a = .", "-1 ", 1, 0);
}

#[test]
fn code_is_made_anew_when_its_words_change() {
    check(": a 1 ;  a .  forget a  : a 2 ;  a .", "1 2 ", 2, 0);
    let text = ": once does> drop 1 ;  : twice does> drop 2 ;  create x once  :noname x ;  dup execute .  twice execute .";
    check(text, "1 2 ", 3, 0);
}

#[test]
fn return_stack_tricks_stay_classic() {
    check(": skip r> drop ;  : a 1 . skip 2 . ;  : b a 3 . ;  b", "1 3 ", 1, 2);
    check(": skip r> drop ;  : a 1 . ' skip execute 2 . ;  a", "1 ", 0, 2);
    let unknown = on_68000(": skip r> drop ;  : a execute 2 . ;  ' skip a").unwrap_err();
    assert!(unknown.0.contains("`SKIP` uses its caller's return stack"), "{unknown}");
}

#[test]
fn a_fault_names_the_word_and_its_line() {
    let odd = on_68000(": poke\n  0 swap ! ;\n: odd 1+ poke ;\nhere odd").unwrap_err();
    assert!(odd.0.contains("address error") && odd.0.contains("while running POKE at test.f:2"), "{odd}");
    let endless = on_68000(": endless recurse 1 . ;  endless").unwrap_err();
    assert!(endless.0.contains("return stack overflow"), "{endless}");
}

#[test]
fn an_interrupt_server_returns_to_the_code_that_it_interrupted() {
    let text = "include ji:exec/interrupts.j  include ji:hardware/intbits.j
        variable frames  Interrupt server
        asm serve
            addq.l #1,(a1)
            moveq #0,d0
            rts
        end-code
        : main  ' serve server s! is_Code  frames server s! is_Data
            INTB_VERTB server callvoid exec_lib AddIntServer  3 callvoid dos_lib Delay
            INTB_VERTB server callvoid exec_lib RemIntServer  frames ? ;
        main";
    check(text, "3 ", 1, 0);
}
