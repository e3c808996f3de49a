//! Every limit stops a source with an error that names it, and its flag moves it.

use crate::command::{assert_in_order, folder_with, jforthc};

#[test]
fn each_limit_is_named_and_can_be_raised() {
    let nested = format!(": w {} {} ;", "0 if ".repeat(30), "then ".repeat(30));
    let cases = [
        (": w 100000 0 do loop ; w", "--max-steps", ["50000", "500000"], "after 50000 steps", "W at a.f:1"),
        (": w 70000000 allot ; w", "--max-dictionary", ["64M", "70M"], "holds 64 MB", "W at a.f:1"),
        (": w 3000 0 do i loop 0sp ; w", "--max-stack", ["8K", "16K"], "more than 2048 cells", "W at a.f:1"),
        (
            ": w ?dup if 1- recurse then ; 200000 w",
            "--max-stack",
            ["512K", "1M"],
            "return stack",
            "W at a.f:1",
        ),
        ("include b.f", "--max-include-depth", ["2", "3"], "more than 2 deep", "included from a.f:1"),
        (&nested, "--max-nesting", ["29", "30"], "more than 29 control structures", "a.f:1:152"),
        ("include c.f", "--max-source", ["1000", "2K"], "larger than 1000 bytes", "a.f:1"),
        ("include c.f include c.f", "--max-source", ["2K", "4K"], "2 KB together", "a.f:1:21"),
    ];
    for (source, flag, [too_low, enough], limit, place) in cases {
        let folder = folder_with(&[("a.f", source), ("b.f", "include c.f"), ("c.f", &" ".repeat(1500))]);
        let ran = jforthc(&folder, &["eval", "a.f", flag, too_low]);
        assert_eq!(ran.code, 1, "{source}");
        for part in [limit, &format!("{flag} raises the limit"), place] {
            assert_in_order(&ran.errors, &[part]);
        }
        assert_eq!(jforthc(&folder, &["eval", "a.f", flag, enough]).errors, "", "{source}");
    }
}

#[test]
fn a_size_out_of_range_is_wrong_usage() {
    for size in ["0", "9999G", "1.5M", "M", "-1", "4 furlongs"] {
        let ran = jforthc(folder_with(&[]), &["eval", &format!("--max-dictionary={size}")]);
        assert_eq!(ran.code, 2);
        assert_in_order(&ran.errors, &["from 1 KB to 512 MB"]);
    }
}

#[test]
fn the_memory_of_the_amiga_can_be_chosen() {
    let source = ": fits? ( n -- ) 0 swap allocblock dup 0= not . ?dup if freeblock then ;
        : main 20000000 fits? 600000 fits? ;";
    let folder = folder_with(&[
        ("a.f", source),
        ("big.f", "create b 9000000 allot : main b key + c@ b key + c! b @ . ;"),
    ]);
    for command in [&["run", "a.f"][..], &["eval", "a.f", "-e", "main"]] {
        let printed = |flags: &[&str]| jforthc(&folder, &[command, flags].concat()).output;
        assert_eq!(printed(&[]).trim(), "0 -1");
        assert_eq!(printed(&["--fast-memory", "32M"]).trim(), "-1 -1");
        assert_eq!(printed(&["--fast-memory", "0", "--chip-memory", "512K"]).trim(), "0 0");
    }
    assert_in_order(&jforthc(&folder, &["run", "big.f"]).errors, &["not enough memory", "--fast-memory"]);
}

#[test]
fn an_address_in_a_large_heap_is_still_tracked() {
    let source = "variable v  0 20000000 allocblock  v over ! @ constant c  : main 7 c ! v ? ;";
    let ran = jforthc(folder_with(&[("a.f", source)]), &["run", "a.f", "--fast-memory", "32M"]);
    assert_eq!((&*ran.errors, ran.output.trim()), ("", "7"));
}

/// Each pass prints a star. If it cost a few steps like any other, there would be tens of thousands.
#[test]
fn slow_work_in_an_endless_loop_is_charged_for() {
    let passes = [
        "\" b.f\" $include",
        "\" missing\" $fopen drop",
        "big 100000 erase",
        "big big 1+ 10000 cmove",
        "s\" clone noop\" evaluate",
        "s\" variable v  variable w  variable x\" evaluate",
    ];
    for pass in passes {
        let source = format!("create big 100000 allot  : x begin .\" *\" cr {pass} again ; x");
        let folder = folder_with(&[("a.f", &source), ("b.f", "")]);
        let ran = jforthc(&folder, &["eval", "a.f", "--max-steps", "5000000"]);
        assert_in_order(&ran.errors, &["after 5000000 steps", "X at a.f:1"]);
        assert!((1..3000).contains(&ran.output.matches('*').count()), "{pass}");
    }
}

#[test]
fn opening_files_for_ever_runs_out_of_them() {
    let source = ": x 0 begin \" a.f\" $fopen while 1+ repeat 990 1000 within? . ; x";
    assert_eq!(jforthc(folder_with(&[("a.f", source)]), &["eval", "a.f"]).output, "-1 ");
}

#[test]
fn endless_machine_code_meets_the_step_limit() {
    let ran =
        jforthc(folder_with(&[("a.f", ": x [ $ 60FE w, ] ; x")]), &["eval", "a.f", "--max-steps", "99999"]);
    assert_in_order(&ran.errors, &["99999 steps", "a.f:1"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_default_limits_hold_within_a_gigabyte() {
    let cases = [
        (": x begin again ; x", "still running after 400000000 steps"),
        (": x recurse ; x", "return stack overflow"),
        (": x s\" x\" evaluate ; x", "nested more than 10000 deep"),
        ("2000000000 allot", "the dictionary is full"),
        ("include a.f", "`a.f` includes itself"),
        ("0 execute", "0 is not an execution token"),
    ];
    for (source, message) in cases {
        let folder = folder_with(&[("a.f", source)]);
        let ran = crate::command::jforthc_after("ulimit -v 1048576", &folder, &["build", "a.f"]);
        assert_eq!(ran.code, 1, "{source}");
        assert_in_order(&ran.errors, &[message, "a.f:1"]);
    }
}

#[test]
#[cfg(unix)]
fn a_file_that_never_ends_is_refused() {
    let folder = folder_with(&[("a.f", ": main ;")]);
    for command in [&["build"][..], &["run"], &["inspect"], &["build", "a.f", "--link"]] {
        let ran = jforthc(&folder, &[command, &["/dev/zero"]].concat());
        assert_in_order(&ran.errors, &["/dev/zero", "it is larger than"]);
    }
}

#[test]
fn a_program_that_can_only_spin_is_stopped_at_once() {
    let ran = jforthc(folder_with(&[("a.f", ": main 1 . cr\n  begin again ;")]), &["run", "a.f"]);
    assert_eq!((ran.code, &*ran.output), (1, "1 \n"));
    assert_in_order(&ran.errors, &["endless loop", "in MAIN at a.f:2"]);
}

#[test]
fn a_word_too_deep_for_the_optimiser_still_runs() {
    let loops = "n @ 0 do ".repeat(300) + "1 total +! " + &"loop ".repeat(300);
    let source = format!("variable n  variable total  : main 1 n ! {loops} total ? ;");
    assert_eq!(jforthc(folder_with(&[("a.f", &source)]), &["run", "a.f"]).output, "1 \n");
}
