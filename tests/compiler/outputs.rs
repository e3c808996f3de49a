//! What a build writes besides the executable, and the commands that describe things.

use std::fs;
use std::path::Path;

use jforthc::hunk::Executable;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::command::{folder_with, jforthc};

pub fn names_in(folder: impl AsRef<Path>) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

pub fn build(folder: &TempDir, arguments: &[&str]) {
    let built = jforthc(folder, &[&["build"], arguments].concat());
    assert_eq!((built.code, &*built.errors), (0, ""));
}

fn text(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

const PROGRAM: [(&str, &str); 2] = [
    ("lib/fib.f", ": fib ( n -- f )\n  dup 2 < if exit then\n  dup 1- recurse swap 2 - recurse + ;\n"),
    (
        "a.f",
        "include lib/fib.f\ncreate table 400 allot\ncreate unused 8 allot\n\
         : scramble $1234 xor ;\n: main\n  key dup fib scramble swap table + !\n  table @ . ;\n",
    ),
];

#[test]
fn the_map_says_what_was_kept_and_why() {
    let folder = folder_with(&PROGRAM);
    build(&folder, &["a.f", "--map", "map", "--skip", "inline"]);
    let map = text(&folder, "map");
    let rows: Vec<Vec<_>> = map.lines().map(|line| line.split_whitespace().collect()).collect();
    assert!(rows.iter().any(|row| row.ends_with(&["400", "data", "TABLE", "MAIN"])), "{map}");
    assert!(rows.iter().any(|row| row.ends_with(&["code", "FIB", "MAIN"])), "{map}");
    assert!(!map.contains("UNUSED") && map.contains("FIB is recursive"), "{map}");

    // Only the padding after data of odd length is in no row.
    let in_code = rows
        .iter()
        .skip_while(|row| row.first() != Some(&"offset"))
        .skip(1)
        .take_while(|row| !row.is_empty());
    let total: u32 = in_code.map(|row| row[1].parse::<u32>().unwrap().next_multiple_of(2)).sum();
    assert!(map.contains(&format!("Hunk 0: code, {total} bytes")), "{total} in {map}");

    build(&folder, &["a.f", "--map", "map"]);
    assert!(
        text(&folder, "map").lines().any(|line| line.split_whitespace().skip(1).eq(["SCRAMBLE", "MAIN"]))
    );
}

#[test]
fn the_map_bounds_both_stacks_where_it_can() {
    let folder = folder_with(&[]);
    let depths = |source: &str| {
        build(&folder, &["-e", source, "--map", "map"]);
        text(&folder, "map").lines().take(2).map(String::from).collect::<Vec<_>>()
    };
    let deep = |cells| {
        format!(
            ": deep {} ; : main 1 2 deep + + retcode ! ;",
            "out @ ".repeat(cells) + &"+ ".repeat(cells - 1)
        )
    };
    assert_eq!(depths(&deep(40))[0], "Data stack: at most 42 cells");
    assert_eq!(depths(&deep(41))[0], "Data stack: at most 43 cells");
    assert!(depths(&deep(40))[1].starts_with("Return stack: at most "));
    assert!(depths(": main key 0 do i loop ;")[0].contains("a loop in MAIN"));
}

#[test]
fn the_listing_puts_instructions_under_their_lines() {
    let folder = folder_with(&PROGRAM);
    build(&folder, &["a.f", "--listing", "listing"]);
    let listing = text(&folder, "listing");
    let line =
        listing.lines().skip_while(|line| *line != "; a.f:4  : scramble $1234 xor ;").nth(1).expect(&listing);
    let columns: Vec<_> = line.split_whitespace().collect();
    assert!(matches!(columns[..], [_, _, "1234", "eori.w" | "eor.w", _, "8", "(in", "SCRAMBLE)"]), "{line}");
    assert!(listing.contains("fib.f:3  dup 1- recurse") && listing.contains("\nFIB: "));
}

#[test]
fn debugging_hunks_name_words_and_lines_and_leave_the_code_alone() {
    let folder = folder_with(&PROGRAM);
    build(&folder, &["a.f", "-o", "plain"]);
    build(&folder, &["a.f", "-g"]);
    let parse = |name| Executable::parse(&fs::read(folder.path().join(name)).unwrap()).unwrap();
    let (plain, debug) = (parse("plain").hunks.remove(0), parse("a").hunks.remove(0));
    assert_eq!(plain.bytes, debug.bytes);
    let fib = debug.symbols.iter().find(|symbol| symbol.name == b"FIB").unwrap().offset;
    let table = debug.lines.iter().find(|table| table.file == b"lib/fib.f").unwrap();
    assert!(
        table.entries.iter().all(|&(line, _)| line <= 3) && table.entries.iter().any(|entry| entry.1 == fib)
    );

    let shown = jforthc(&folder, &["inspect", "a"]).output;
    assert!(
        shown.contains("\nFIB:\n; lib/fib.f:") && shown.contains("bsr") && shown.contains(": BSS, "),
        "{shown}"
    );
    assert!(!jforthc(&folder, &["inspect", "a", "--summary"]).output.contains("bsr"));
    assert!(jforthc(&folder, &["inspect", "a.f"]).errors.contains("not an Amiga executable"));

    build(&folder, &["a.f", "-g", "--absolute-paths"]);
    assert!(parse("a").hunks[0].lines.iter().any(|table| table.file.ends_with(b"/lib/fib.f")));
}

#[test]
fn builds_in_different_folders_give_the_same_bytes() {
    let outputs = [(); 2].map(|()| {
        let folder = folder_with(&PROGRAM);
        build(
            &folder,
            &[
                "a.f",
                "-g",
                "--icon",
                "--adf",
                "a.adf",
                "--adf-add",
                "lib",
                "--map",
                "map",
                "--listing",
                "list",
            ],
        );
        ["a", "a.info", "a.adf", "map", "list"].map(|name| fs::read(folder.path().join(name)).unwrap())
    });
    assert!(outputs[0] == outputs[1]);
}

#[test]
fn the_icon_is_a_tool_with_a_whole_image() {
    let folder = folder_with(&[("a.f", ": main ;")]);
    build(&folder, &["a.f", "--icon"]);
    let icon = fs::read(folder.path().join("a.info")).unwrap();
    let word = |at: usize| usize::from(u16::from_be_bytes([icon[at], icon[at + 1]]));
    assert_eq!((word(0), word(2), icon[48], word(76)), (0xE310, 1, 3, 4096));
    assert_eq!((word(12), word(14)), (word(82), word(84)));
    assert_eq!(icon.len(), 98 + word(82).div_ceil(16) * 2 * word(84) * word(86));
}

#[test]
fn what_cannot_go_on_a_disk_is_named() {
    let (half, long) = ("x".repeat(450_000), "n".repeat(31));
    let folder = folder_with(&[
        ("a.f", ": main ;"),
        ("big/one", &half),
        ("big/two", &half),
        ("huge", &half.repeat(2)),
        (&long, ""),
    ]);
    for (extra, cause) in [
        ("big", "but it has 1756; the largest are `big/two` (450000 bytes)"),
        ("huge", "`huge` (900000 bytes)"),
        (&long, "is no Amiga name"),
        ("A=a.f", "the name `A` is taken"),
        ("missing", "cannot read `missing`"),
    ] {
        let built = jforthc(&folder, &["build", "a.f", "--adf", "a.adf", "--adf-add", extra]);
        assert!(built.code == 1 && built.errors.contains(cause), "{}", built.errors);
    }
    assert_eq!(names_in(&folder), ["a.f", "big", "huge", &long]);

    (0..2000).for_each(|number| fs::write(folder.path().join(format!("big/{number}")), "").unwrap());
    let built = jforthc(&folder, &["build", "a.f", "--adf", "a.adf", "--adf-add", "big"]);
    assert!(built.errors.contains("no more than 1756 files and folders"), "{}", built.errors);
}

#[test]
fn the_depfile_escapes_what_make_would_read() {
    let folder = folder_with(&[
        ("a.f", "include \"b #$.f\"  create data incbin c.bin drop  : main ;"),
        ("b #$.f", ""),
        ("c.bin", "xy"),
    ]);
    build(&folder, &["a.f", "--depfile", "a.d", "-o", "my program"]);
    assert_eq!(
        text(&folder, "a.d"),
        "my\\ program: \\\n  a.f \\\n  b\\ \\#$$.f \\\n  c.bin\n\na.f:\nb\\ \\#$$.f:\nc.bin:\n"
    );
}

#[test]
fn a_new_project_runs_and_overwrites_nothing() {
    let folder = folder_with(&[("old/Makefile", "mine")]);
    assert_eq!(jforthc(&folder, &["new", "demo"]).code, 0);
    assert_eq!(
        jforthc(&folder, &["run", "demo/src/main.f"]).output,
        "Hello from demo!\n1 3 6 10 15 21 28 36 45 55 \n"
    );
    for name in ["old", "two words", "test", "-", "."] {
        assert_eq!(jforthc(&folder, &["new", name]).code, 1, "{name}");
    }
    assert_eq!((names_in(&folder).len(), &*text(&folder, "old/Makefile")), (2, "mine"));
}

#[test]
fn json_diagnostics_have_standard_error_to_themselves() {
    let folder = folder_with(&[("a.f", ".\" loading\" include b.f"), ("b.f", "\n: main  dupp ;")]);
    let message = |file| -> Value {
        serde_json::from_str(
            &jforthc(&folder, &["build", file, "--message-format", "json", "-o", "no/such"]).errors,
        )
        .unwrap()
    };
    let error = message("a.f");
    let place = &error["location"];
    assert_eq!([&place["line"], &place["column"], &place["end_column"]], [2, 9, 13]);
    assert_eq!((&error["severity"], &error["included_from"][0]["file"]), (&json!("error"), &json!("a.f")));
    assert!(error["rendered"].as_str().unwrap().contains("dupp"));

    fs::write(folder.path().join("b.f"), ": main ;").unwrap();
    let error = message("b.f");
    assert!(error["location"].is_null() && error["message"].as_str().unwrap().starts_with("cannot write"));
}

#[test]
fn completions_and_manual_pages_know_the_options() {
    let folder = folder_with(&[]);
    for shell in ["bash", "zsh", "fish"] {
        assert!(jforthc(&folder, &["completions", shell]).output.contains("adf-add"));
    }
    assert_eq!(jforthc(&folder, &["manual", "man1"]).code, 0);
    assert!(text(&folder, "man1/jforthc.1").contains("inspect"));
    assert!(text(&folder, "man1/jforthc-build.1").contains("depfile"));
    assert_eq!(jforthc(&folder, &["--version"]).output, format!("jforthc {}\n", env!("CARGO_PKG_VERSION")));
}
