//! `jforthc test`

use std::fs;

use crate::command::{assert_in_order, folder_with, jforthc};

#[test]
fn every_failed_assertion_is_shown() {
    let source = ": sq dup * ;\nT{ 3 sq -> 9 }T\nT{ 4 sq -> 15 }T\nT{ 1 2 -> }T";
    let ran = jforthc(folder_with(&[("sub/sq.f", source), ("lib.f", "\\ T{ is only named here")]), &["test"]);
    assert_eq!(ran.code, 1);
    let first = ["sub/sq.f:3", "expected: 15", "actual:   16"];
    let second =
        ["sub/sq.f:4", "expected: nothing", "actual:   1 2", "0 passed, 1 failed; assertions run: 3"];
    assert_in_order(&ran.output, &[&first[..], &second].concat());
}

#[test]
fn a_malformed_assertion_fails() {
    let cases = [
        ("T{ 1 -> 1", "has no `}T`"),
        ("T{ 1 }T", "has no `->`"),
        ("T{ 1 -> 1 -> 1 }T", "only one `->`"),
        ("5 T{ drop -> }T", "before its `T{`"),
        ("0 [if] T{ -> }T [then]", "nothing was checked"),
    ];
    for (source, message) in cases {
        let ran = jforthc(folder_with(&[("a.f", source)]), &["test"]);
        assert!(ran.code == 1 && ran.output.contains(message), "{}", ran.output);
    }
}

#[test]
fn a_failed_assertion_stops_a_build() {
    let ran = jforthc(folder_with(&[("a.f", "T{ 1 -> 2 }T : main ;")]), &["build", "a.f"]);
    assert!(ran.code == 1 && ran.errors.contains("the assertion fails"), "{}", ran.errors);
}

#[test]
fn a_program_is_blessed_and_then_held_to_its_record() {
    let source = ": main fileword $type cr key emit cr 5 retcode ! ;";
    let folder = folder_with(&[("a.f", source), ("a.args", "word\n"), ("a.in", "k")]);
    let record = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(jforthc(&folder, &["test", "a.f"]).code, 1);
    assert_eq!(jforthc(&folder, &["test", "a.f", "--bless"]).code, 0);
    assert_eq!((&*record("a.out"), &*record("a.rc")), ("word\nk\n", "5\n"));
    assert_eq!(jforthc(&folder, &["test", "--all-levels"]).code, 0);

    fs::write(folder.path().join("a.rc"), "6").unwrap();
    assert_in_order(&jforthc(&folder, &["test"]).output, &["a.rc", "expected: 6", "actual:   5"]);
    fs::write(folder.path().join("a.out"), "word\r\nj\r\n").unwrap();
    assert_in_order(
        &jforthc(&folder, &["test"]).output,
        &["a.out:2", r#"expected: "j\n""#, r#"actual:   "k\n""#],
    );
}

#[test]
fn a_leak_fails_unless_it_is_listed() {
    let leak = "24 bytes from AllocMem were not freed";
    let files =
        [("a.f", ": main 0 16 allocblock drop ;"), ("a.out", ""), ("b.f", "T{ 0 16 allocblock 0= -> 0 }T")];
    let folder = folder_with(&files);
    assert_in_order(&jforthc(&folder, &["test"]).output, &[leak, leak, "0 passed, 2 failed"]);
    fs::write(folder.path().join("a.leaks"), format!("\\ On purpose.\n{leak}\n")).unwrap();
    fs::write(folder.path().join("b.leaks"), format!("{leak}\n{leak}\n")).unwrap();
    assert_in_order(&jforthc(&folder, &["test"]).output, &["did not happen", "1 passed, 1 failed"]);
}

#[test]
fn a_runaway_test_meets_the_cycle_limit() {
    let spin = ": main 1 begin 2 + dup 0= until drop ;";
    let folder = folder_with(&[("a.f", spin), ("a.out", ""), ("b.f", &format!("{spin} T{{ main -> }}T"))]);
    let output = jforthc(&folder, &["test", "--max-cycles", "100000"]).output;
    let limit = "still running after 100000 cycles";
    assert_in_order(&output, &[limit, "MAIN at a.f:1", limit, "MAIN at b.f:1", "2 failed"]);
}

#[test]
fn a_refusal_must_happen_and_give_its_reason() {
    let folder = folder_with(&[
        ("builds.f", ": main ;"),
        ("builds.err", "error"),
        ("right.f", "nosuch"),
        ("right.err", "undefined word"),
        ("wrong.f", "nosuch"),
        ("wrong.err", "underflow"),
    ]);
    assert_in_order(&jforthc(&folder, &["test"]).output, &["must not", "wrong.err:1", "1 passed, 2 failed"]);
}

#[test]
fn finding_nothing_is_a_failure() {
    let folder = folder_with(&[("good.f", "T{ -> }T"), ("bad.f", "T{ -> 1 }T"), ("empty/lib.f", "")]);
    assert_eq!(jforthc(&folder, &["test", "--filter", "good"]).code, 0);
    for arguments in [&["test", "--filter", "other"][..], &["test", "empty"], &["test", "missing"]] {
        assert_eq!(jforthc(&folder, arguments).code, 1);
    }
}

#[test]
fn junit_xml_is_escaped() {
    let folder = folder_with(&[("a&b.f", ".\" <x>\" 7 emit cr T{ <&> -> }T"), ("ok.f", "T{ -> }T")]);
    jforthc(&folder, &["test", "--junit", "report.xml"]);
    let xml = fs::read_to_string(folder.path().join("report.xml")).unwrap();
    let parts =
        [r#"tests="2" failures="1""#, r#"name="a&amp;b.f""#, "`&lt;&amp;&gt;`", "&lt;x&gt;\\u{7}", "ok.f"];
    assert_in_order(&xml, &parts);
}
