//! Backtraces and profiles.

use std::fs;

use jforthc::hunk::{Executable, Hunk, LineTable, Symbol};

use crate::command::{assert_in_order, folder_with, jforthc};

/// Gives the reports, having checked that they hold at every level.
fn crash(source: &str, parts: &[&str]) -> [String; 3] {
    let folder = folder_with(&[("a.f", source)]);
    ["-O0", "-O2", "-Os"].map(|level| {
        let ran = jforthc(&folder, &["run", level, "--max-cycles", "3000000", "a.f"]);
        assert_eq!(ran.code, 1, "{level}");
        assert_in_order(&ran.errors, parts);
        ran.errors
    })
}

#[test]
fn an_odd_address_shows_inlined_words() {
    let source = ": peek @ ;\n: main\n  pad 1+ peek . ;";
    let [_, optimised, _] =
        crash(source, &["address error", "a.f:1:8", "in PEEK at a.f:1", "in MAIN at a.f:3"]);
    assert!(optimised.contains("in PEEK at a.f:1 (inlined)"), "{optimised}");
}

#[test]
fn a_tail_call_keeps_its_caller() {
    let source = "variable v\n: poke dup 0 do 2dup swap ! i . loop 2drop ;\n: tail 7 . 3 poke ;\n\
                  : main v tail  v 1 poke\n 64 tail  v tail ;";
    crash(source, &["wild write at $00000040", "in POKE at a.f:2", "in TAIL at a.f:3", "in MAIN at a.f:5"]);
}

#[test]
fn return_stack_tricks_leave_no_false_frames() {
    let source = ": skip r> drop ;\n: early skip 1 . ;\n: bad 0 @ . ;\n: borrow r> bad >r ;\n\
                  : main 3 0 do early loop\n borrow ;";
    for report in crash(source, &["wild read", "in BAD at a.f:3", "in BORROW at a.f:4", "in MAIN at a.f:6"]) {
        assert!(!report.contains("EARLY") && !report.contains("SKIP"), "{report}");
    }
}

#[test]
fn a_wild_call_is_blamed_on_its_site_once() {
    for report in crash(": go execute 1 . ;\n: main 4096 go ;", &["wild jump", "in GO at a.f:1", "in MAIN"]) {
        assert_eq!(report.matches("in GO").count(), 1, "{report}");
    }
}

#[test]
fn the_stacks_are_guarded() {
    let pushes = ": pushes 0 do i loop ;\n: main 9000 pushes depth . ;";
    crash(pushes, &["data stack overflow", "in PUSHES at a.f:1", "in MAIN at a.f:2", "STACKSIZE"]);
    crash(": main begin . depth drop again ;", &["data stack underflow", "in MAIN"]);
    crash(
        ": down 1+ recurse 1+ ;\n: main 0 down . ;",
        &["return stack overflow", "in DOWN", "more times", "in MAIN"],
    );
    let frames =
        "include ju:locals\n: big { | 700 buffer -- } no@ buffer drop recurse buffer . ;\n: main big ;";
    crash(frames, &["return stack overflow", "in BIG at a.f:2", "in MAIN at a.f:3"]);
}

#[test]
fn a_stack_can_be_filled_to_its_size() {
    let folder = folder_with(&[("a.f", "400000 stacksize ! : main 99990 0 do i loop depth . ;")]);
    assert_eq!(jforthc(&folder, &["run", "a.f"]).output, "99,990 \n");
}

#[test]
fn a_runaway_loop_is_placed() {
    let source = "variable n\n: spin begin 2 n +! n @ 1 = until ;\n: main spin ;";
    crash(source, &["still running after 3000000 cycles", "in SPIN at a.f:2", "in MAIN at a.f:3"]);
}

#[test]
fn a_file_is_explained_by_its_symbols_and_lines() {
    let symbol = |name: &str, offset| Symbol { name: name.into(), offset };
    let hunk = Hunk {
        size: 8,
        // bsr.s inner; rts; inner: nop; illegal
        bytes: vec![0x61, 2, 0x4E, 0x75, 0x4E, 0x71, 0x4A, 0xFC],
        symbols: vec![symbol("outer", 0), symbol("inner", 4)],
        lines: vec![LineTable { file: "x.f".into(), entries: vec![(9, 0), (2, 4), (3, 6)] }],
        ..Hunk::default()
    };
    let folder = folder_with(&[]);
    fs::write(folder.path().join("x"), Executable { hunks: vec![hunk] }.write().unwrap()).unwrap();
    let errors = jforthc(&folder, &["run", "x"]).errors;
    assert_in_order(&errors, &["illegal instruction", "in inner at x.f:3", "in outer at x.f:9"]);
}

#[test]
fn a_profile_counts_every_cycle_and_call() {
    let source = ": sq dup * ;\n: fib dup 2 < if exit then dup 1- recurse swap 2- recurse + ;\n\
                  : sum 0 1000 0 do\n i sq + loop ;\n: main 15 fib . sum . ;";
    let folder = folder_with(&[("a.f", source)]);
    for level in ["-O0", "-O2"] {
        let report = jforthc(&folder, &["run", level, "a.f", "--profile", "--folded", "stacks"]).errors;
        for (name, calls) in [("FIB", "1973"), ("SQ", "1000"), ("SUM", "1"), ("a.f:4", "1000")] {
            let row = report.lines().find(|row| row.ends_with(&format!("  {name}"))).unwrap();
            assert_eq!(row.split_whitespace().nth(4).unwrap().trim_start_matches('~'), calls, "{report}");
        }
        let folded = fs::read_to_string(folder.path().join("stacks")).unwrap();
        assert!(folded.lines().any(|line| line.starts_with("MAIN;SUM;SQ ")), "{folded}");
        let sum: u64 =
            folded.lines().map(|line| line.rsplit(' ').next().unwrap().parse::<u64>().unwrap()).sum();
        let cycles = jforthc(&folder, &["run", level, "a.f", "--cycles"]).errors;
        assert!(cycles.starts_with(&format!("cycles: {sum} ")), "{sum}, {cycles}");
    }
}
