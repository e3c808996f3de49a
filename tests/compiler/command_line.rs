//! The `jforthc` command itself: its streams, its exit codes and its files.

use std::fs;

use crate::command::{folder_with, jforthc};

#[test]
fn a_built_program_gets_its_arguments_and_gives_its_return_code() {
    let folder = folder_with(&[("echo.f", ".\" loading\" cr  : main fileword $type cr 5 retcode ! ;")]);
    let built = jforthc(&folder, &["build", "echo.f"]);
    assert_eq!((built.code, &*built.output, &*built.errors), (0, "", "loading\n"));
    for program in ["echo", "echo.f"] {
        let ran = jforthc(&folder, &["run", program, "--cycles", "--", "two words"]);
        assert_eq!((ran.code, &*ran.output), (5, "two words\n"));
        assert!(ran.errors.contains("cycles: "));
    }
}

#[test]
fn the_entry_is_the_named_word_then_the_cloned_one_then_main() {
    let folder =
        folder_with(&[("a.f", ": one 1 . ; : two 2 . ; : main 3 . ;"), ("b.f", "include a.f  clone two")]);
    assert_eq!(jforthc(&folder, &["run", "b.f", "--entry", "one"]).output, "1 \n");
    assert_eq!(jforthc(&folder, &["run", "b.f"]).output, "2 \n");
    assert_eq!(jforthc(&folder, &["run", "a.f"]).output, "3 \n");
    assert!(jforthc(&folder, &["run", "a.f", "--entry", "tow"]).errors.contains("did you mean `TWO`?"));
}

#[test]
fn a_failed_build_leaves_the_old_output() {
    let folder = folder_with(&[("bad.f", ": main dupp ;"), ("bad", "old")]);
    let ran = jforthc(&folder, &["build", "bad.f"]);
    assert_eq!((ran.code, &*ran.output), (1, ""));
    assert!(ran.errors.contains("bad.f:1:8"), "{}", ran.errors);
    assert_eq!(fs::read_to_string(folder.path().join("bad")).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn wrong_usage_exits_with_2() {
    for arguments in
        [&["build"][..], &["build", "a.f", "-O9"], &["build", "a.f", "--skip", "nothing"], &["frobnicate"]]
    {
        assert_eq!(jforthc(".", arguments).code, 2, "{arguments:?}");
    }
}

#[test]
fn includes_follow_amiga_paths() {
    let folder = folder_with(&[
        (
            "app/src/main.f",
            "include /Shared/ONE.f  include lib:Deep/two  include three.f  : main one two three + + . ;",
        ),
        ("app/shared/one.f", "1 constant one"),
        ("library/deep/Two", "include //library/twenty.f  twenty constant two"),
        ("library/twenty.f", "20 constant twenty"),
        ("extra/three.f", "300 constant three"),
    ]);
    let ran = jforthc(&folder, &["run", "app/src/main.f", "--assign", "LIB=library", "-I", "extra"]);
    assert_eq!(ran.output, "321 \n", "{}", ran.errors);
}

#[test]
fn builds_from_different_folders_are_identical() {
    let text = "create t ' + , ' - , here ,  : main 3 4 t @ execute . t 8 + @ t - . cr ;";
    let folder = folder_with(&[("a/x.f", text), ("deeper/still/y.f", text)]);
    jforthc(folder.path().join("a"), &["build", "x.f", "-o", "../first"]);
    jforthc(&folder, &["build", "deeper/still/y.f", "-o", "second"]);
    assert_eq!(
        fs::read(folder.path().join("first")).unwrap(),
        fs::read(folder.path().join("second")).unwrap()
    );
}

#[test]
fn a_truncated_executable_is_refused() {
    let folder = folder_with(&[("a.f", ": main ;")]);
    jforthc(&folder, &["build", "a.f"]);
    let bytes = fs::read(folder.path().join("a")).unwrap();
    fs::write(folder.path().join("a"), &bytes[..bytes.len() / 2]).unwrap();
    let ran = jforthc(&folder, &["run", "a"]);
    assert!(ran.code == 1 && ran.errors.starts_with("error: cannot run `a`"), "{}", ran.errors);
}

#[test]
fn run_can_refuse_newer_calls_and_report_leaks() {
    let folder = folder_with(&[("a.f", ": main 8 0 call exec_lib AllocVec drop ;")]);
    assert_eq!(jforthc(&folder, &["run", "a.f", "--workbench"]).code, 0);
    assert!(jforthc(&folder, &["run", "a.f", "--kickstart", "1.3"]).errors.contains("AllocVec"));
    assert!(jforthc(&folder, &["run", "a.f", "--leaks"]).errors.contains("not freed"));
}

#[test]
fn eval_says_how_many_definitions_ran_on_the_68000() {
    let folder = folder_with(&[]);
    let ran = jforthc(&folder, &["eval", "--on", "68000", "-e", ": square dup * ; 12 square ."]);
    assert_eq!((ran.code, &*ran.output), (0, "144 "));
    assert!(ran.errors.contains("1 as optimised 68000 code"), "{}", ran.errors);
}

#[test]
fn only_standard_programs_write_files_under_eval() {
    let folder = folder_with(&[]);
    let text = "s\" made\" w/o create-file nip .";
    assert_eq!(jforthc(&folder, &["eval", "-e", text]).output, "-37 ");
    assert!(
        jforthc(&folder, &["run", "--std", "forth2012", "-e", text, "-e", ": main ;"]).errors.contains("-37")
    );
    assert!(!folder.path().join("made").exists());
    assert_eq!(jforthc(&folder, &["eval", "--std", "forth2012", "-e", text]).output, "0 ");
    assert!(folder.path().join("made").exists());
}

#[test]
fn an_error_starts_a_line_after_what_the_source_has_printed() {
    let ran = jforthc(folder_with(&[]), &["build", "-e", ".\" loading\" dupp"]);
    assert!(ran.errors.starts_with("loading\nerror: undefined word"), "{}", ran.errors);
}
