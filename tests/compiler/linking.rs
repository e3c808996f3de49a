//! What goes into the hunks, and references that are too far for their short forms.

use std::fmt::Write;

use jforthc::hunk::{Executable, HunkKind};
use jforthc::plan::Level;

use crate::support::{build, build_and_run, evaluate, plan};

fn size(executable: &Executable) -> usize {
    executable.write().unwrap().len()
}

fn bytes_of(executable: &Executable, kind: HunkKind) -> u32 {
    executable.hunks.iter().filter(|hunk| hunk.kind == kind).map(|hunk| hunk.size).sum()
}

fn agrees_with_the_host(program: &str) {
    let expected = evaluate(&format!("{program} main")).unwrap();
    for level in Level::ALL {
        assert_eq!(build_and_run(program, plan(level)).unwrap(), expected, "{level:?}");
    }
}

#[test]
fn a_greeting_is_small() {
    let greeting = ": main .\" Hello, Amiga!\" cr ;";
    assert!(size(&build(greeting, plan(Level::Speed)).unwrap()) < 1024);
    assert!(size(&build(greeting, plan(Level::Size)).unwrap()) <= 500);
}

#[test]
fn unreachable_code_and_data_cost_nothing() {
    let main = ": main 6 7 * . cr ;";
    let unused = "create table 5000 allot  table 5000 7 fill  : spare table 100 type 3 / ;  variable hook  ' spare hook !";
    for level in Level::ALL {
        let (bare, padded) =
            (build(main, plan(level)).unwrap(), build(&format!("{unused} {main}"), plan(level)).unwrap());
        assert_eq!(bare.write().unwrap(), padded.write().unwrap());
    }
}

#[test]
fn zeroed_data_goes_to_bss_whatever_was_parsed_before_it() {
    let program = "ascii x drop  \" left at PAD\" drop  12345 n>text 2drop  create buffer 50000 allot  : main buffer 50000 type ;";
    let executable = build(program, plan(Level::Speed)).unwrap();
    assert!(size(&executable) < 1024 && bytes_of(&executable, HunkKind::Bss) >= 50000);
}

#[test]
fn zeroed_data_beyond_what_kickstart_1_3_clears_is_still_zero() {
    agrees_with_the_host(
        "create a 200000 allot  create b 200000 allot  create c 700001 allot  variable last
         : ones ( addr n -- x ) 0 -rot over + swap do i c@ or  1 i c! loop ;
         : main a 200000 ones .  b 200000 ones .  c 700001 ones .  c 700000 + c@ .  last ? 1 last ! cr ;",
    );
}

#[test]
fn three_hundred_kilobytes_of_code_and_data_link() {
    let mut program = String::from("variable total  : note ( x -- ) total @ 33 * + total ! ;\n");
    for word in 0..1500 {
        let (a, b, c) = (word * 7919 + 100_003, word * 104_729 + 70_001, word * 31 + 90_001);
        writeln!(
            program,
            "variable v{word}  create zero{word} 60 allot  create t{word} {a} , {b} , v{word} , 100 allot"
        )
        .unwrap();
        writeln!(program, ": w{word} total @ {a} xor dup v{word} +! dup 31 and zero{word} + c!  total @ 1 and cells t{word} + @ {b} + {c} xor note").unwrap();
        writeln!(
            program,
            "  t{word} 8 + @ @ {c} and if zero{word} c@ {a} or note then  total @ {b} xor {c} + {a} - note ;"
        )
        .unwrap();
    }
    let tokens: String = (0..1500).map(|word| format!("' w{word} , ")).collect();
    writeln!(
        program,
        "create all {tokens}\n: main 1500 0 do all i cells + @ execute loop  w0 w1499 total ? cr ;"
    )
    .unwrap();
    let executable = build(&program, plan(Level::Speed)).unwrap();
    assert!(bytes_of(&executable, HunkKind::Code) > 150_000 && size(&executable) > 300_000);
    agrees_with_the_host(&program);
}

#[test]
fn branches_and_loops_span_more_than_32_kilobytes() {
    let body: String = (0..3000)
        .map(|line| format!("{} xor dup v +! {} +\n", line * 7919 + 70_000, line + 100_000))
        .collect();
    agrees_with_the_host(&format!("variable v  : main 5 3 0 do dup 1 and if {body} then 1+ loop . v ? cr ;"));
}

#[test]
fn machine_code_keeps_its_neighbours_in_a_large_program() {
    agrees_with_the_host(
        "create far 70000 allot  far 70000 1 fill  variable ticks  : twice 2* ;
         asm tick ( -- n )
             lea     [ticks here - 2-](pc),a0
             addq.l  #3,(a0)
             move.l  tos,-(dsp)
             move.l  (a0),tos
             bsr     twice
         end-code
         : main tick . tick . ticks ? 0 70000 0 do far i + c@ + loop . cr ;",
    );
}
