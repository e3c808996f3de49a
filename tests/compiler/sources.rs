//! Source files as old disks and new editors leave them.

use std::fs;

use crate::command::{Ran, assert_in_order, folder_with, jforthc};

const PROGRAM: &str =
    "\\ Caf\u{e9}\nvariable total\n: main ( -- )\n  .\" \u{e9}\" 42 total ! total @ . cr ;\n";

fn build(name: &str, source: &[u8]) -> (Ran, Option<Vec<u8>>) {
    let folder = folder_with(&[]);
    fs::write(folder.path().join(name), source).unwrap();
    (jforthc(&folder, &["build", name, "-o", "out"]), fs::read(folder.path().join("out")).ok())
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

#[test]
fn every_saved_form_gives_the_same_program() {
    let utf16 =
        |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{PROGRAM}").encode_utf16().flat_map(unit).collect();
    let forms: [(&str, Vec<u8>); 16] = [
        ("utf-8.f", PROGRAM.into()),
        ("decomposed.f", PROGRAM.replace('\u{e9}', "e\u{301}").into()),
        ("marked.f", format!("\u{FEFF}{PROGRAM}").into()),
        ("little-endian.f", utf16(u16::to_le_bytes)),
        ("big-endian.f", utf16(u16::to_be_bytes)),
        ("cr-lf.f", PROGRAM.replace('\n', "\r\n").into()),
        ("cr.f", PROGRAM.replace('\n', "\r").into()),
        ("tabs.f", PROGRAM.replace("  ", "\t\x0C").into()),
        ("no-break-spaces.f", PROGRAM.replace(" total", "\u{A0}total").into()),
        ("padded.f", latin1(&format!("{PROGRAM}\x1A\r\n\0\0"))),
        ("unfinished-line.f", PROGRAM.trim_end().into()),
        ("long-line.f", PROGRAM.replace("  ", &" ".repeat(200_000)).into()),
        ("capitals.f", PROGRAM.to_ascii_uppercase().into()),
        ("comments.f", format!("\\ \u{2014} \u{1F600}\n( \u{201C}x\u{201D} ) {PROGRAM}").into()),
        ("d\u{e9}j\u{e0} vu.Forth", PROGRAM.into()),
        ("no-suffix", PROGRAM.into()),
    ];
    let expected = build("plain.f", &latin1(PROGRAM)).1.unwrap();
    for (name, source) in forms {
        let (ran, built) = build(name, &source);
        assert!(built.as_ref() == Some(&expected), "{name}: {}", ran.errors);
    }
}

#[test]
fn a_character_that_the_amiga_lacks_is_an_error_outside_comments() {
    let cases = [
        (": main \u{2013}1 . ;", ":1:8"),
        (": main \u{2019} dup drop ;", ":1:8"),
        (": main .\u{201C} hi\u{201D} ;", ":1:8"),
        (": main .\" hi\u{201D} ;", ":1:"),
        ("variable \u{3B1} : main ;", ":1:10"),
        (": main ascii \u{2014} emit ;", ":1:14"),
        (": main [char] \u{2014} emit ;", ":1:15"),
    ];
    for (source, place) in cases {
        let (ran, built) = build("typed.f", source.as_bytes());
        assert_eq!((ran.code, built), (1, None), "{source}");
        assert_in_order(&ran.errors, &["a character that the Amiga lacks", place]);
    }
}

#[test]
fn a_binary_file_is_refused_in_one_line() {
    let (ran, _) = build("picture.iff", b"FORM\0\0\x12\x34ILBMBMHD");
    assert_eq!(ran.errors.trim(), "error: cannot load `picture.iff`: it is a binary file, not Forth source");
}

#[test]
fn tests_are_found_however_they_were_saved() {
    let (folder, text) = (folder_with(&[]), "\\ Sums\nT{ 1 2 + -> 3 }T\n");
    let utf16: Vec<_> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("wide.f"), utf16).unwrap();
    fs::write(folder.path().join("MAC.F"), text.replace('\n', "\r")).unwrap();
    assert_in_order(&jforthc(&folder, &["test"]).output, &["2 passed, 0 failed"]);
}

#[test]
fn an_included_file_may_have_spaces_accents_and_any_case_in_its_path() {
    let files = [("a.f", "include \"MES JEUX/D\u{C9}J\u{C0} VU\""), ("Mes jeux/de\u{301}j\u{e0} vu", "7 .")];
    assert_eq!(jforthc(folder_with(&files), &["eval", "a.f"]).output, "7 ");
}

#[test]
fn an_error_in_a_very_long_line_gives_its_column_without_quoting_it() {
    let (ran, _) = build("long.f", format!("\n{}dupp", " ".repeat(100_000)).as_bytes());
    assert_in_order(&ran.errors, &["undefined word `DUPP`", "at long.f:2:100001"]);
    assert!(ran.errors.len() < 200);
}
