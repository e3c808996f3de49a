//! `jforthc repl`, fed through its standard input.

use crate::command::{Ran, assert_in_order, folder_with, jforthc_reading};

fn session(lines: &str) -> Ran {
    jforthc_reading(lines, folder_with(&[("lib.f", ": sq dup * ;")]), &["repl", "lib.f"])
}

#[test]
fn a_definition_can_span_lines() {
    let ran =
        session(": cube\n dup sq * ;\nASM two\n move.l tos,-(dsp)\n moveq #2,tos\nEND-CODE\ntwo cube .\n");
    assert_eq!((ran.code, &*ran.output, &*ran.errors), (0, "8 ", ""));
}

#[test]
fn an_error_keeps_the_session() {
    let ran = session(
        "include ju:locals  variable mark  here mark !\n1 2 : sq { x } x if nosuch then ;\n\
         depth . here mark @ - . 3 sq .\n: y x ;\n: bad 0 @ ; bad\nabort\n4 sq .\n",
    );
    assert_eq!((ran.code, &*ran.output), (1, "0 0 9 \n16 "));
    assert_in_order(
        &ran.errors,
        &["`NOSUCH`", "<prompt>:2", "`X`", "wild read", "BAD at <prompt>:5", "ABORT"],
    );
}

#[test]
fn key_and_bye_act_on_the_session() {
    assert_eq!(session("key .\nA\nbye\n1 .\n").output, "65 ");
    assert!(session(": open 1\n").errors.contains("ends inside this definition"));
}

#[test]
fn the_tools_work() {
    let ran = session("file? sq\nwords-like sq\n42 emit 3 times\nwords\n");
    assert_in_order(&ran.output, &["SQ is defined in lib.f", "SQ", "***", "DUP"]);
}

#[test]
fn def_shows_optimised_code_with_its_cycles() {
    let output = session("variable v\n: bump 3 sq v +! ;\ndef bump\n").output;
    assert_in_order(&output, &["cycles", "#9", "; V", "16  rts"]);
    assert!(!output.contains("jsr") && !output.contains("bsr"), "{output}");
}

#[test]
fn time_is_emulated() {
    // 40,000 passes of 18 to 34 cycles are a tenth of a second or a little more.
    let output = session(": spin 0 swap 0 do i xor loop ;\nmeasure 40000 spin\nbench 40000 spin\n").output;
    assert_in_order(&output, &["That took 0.1", "Actual time  = 0.1"]);
}
