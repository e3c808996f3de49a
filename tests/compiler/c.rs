//! Forth and C calling each other. The tests that need Debian's m68k gcc are ignored unless asked for.

use std::fs;

use tempfile::TempDir;

use crate::command::{folder_with, jforthc};
use crate::outputs::build;
use crate::outside_tools::{tool, try_tool};

const GCC: &str = "m68k-linux-gnu-gcc";
const LEVELS: [&str; 3] = ["-O0", "-O2", "-Os"];

fn compile(folder: &TempDir, arguments: &[&str]) {
    tool(folder, &[&[GCC, "-m68000", "-O2", "-ffreestanding", "-c"], arguments].concat());
}

fn fixture(name: &str) -> String {
    fs::read_to_string(format!("{}/tests/compiler/c/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn refusal(folder: &TempDir, arguments: &[&str]) -> String {
    let built = jforthc(folder, &[&["build"], arguments].concat());
    assert_eq!(built.code, 1, "{arguments:?}: {}", built.errors);
    built.errors
}

#[test]
fn an_object_that_forth_made_can_be_linked_into_another_program() {
    let library = "variable calls  10 calls !  : mix 1 calls +!  - calls @ * ;  c-export mix mix ( a b -- n )
                   : wide 1 2 ;  c-export wide wide ( -- low high )";
    let program = "c-function mix mix ( a b -- n )  c-function wide wide ( -- low high )
                   : main 3 0 do 9 i mix . loop wide . . ;";
    let folder = folder_with(&[("library.f", library), ("program.f", program)]);
    for level in LEVELS {
        build(&folder, &["library.f", "--emit", "elf", level]);
        let ran = jforthc(&folder, &["run", "program.f", "--link", "library.o", level]);
        assert_eq!((&*ran.output, &*ran.errors), ("99 96 91 2 1 \n", ""));
    }
}

#[test]
fn a_wrong_declaration_or_file_is_named() {
    let folder =
        folder_with(&[("text.o", "not an object"), ("cut.a", "!<arch>\nx"), ("cut.o", "\x7fELF\x01\x02")]);
    let cases: [(&str, &[&str], &str); 9] = [
        ("c-function f f : main ;", &[], "must be followed by a stack comment"),
        ("c-function f ( -- )", &[], "followed by the symbol"),
        ("c-function f f ( -- a b c )", &[], "give at most 2"),
        ("c-export dup d ( a -- a a ) c-export drop d ( a -- )", &[], "`d` is exported twice"),
        (": f + ; c-export f f ( a -- b )", &["--emit", "elf"], "`F` takes 2 cells and gives 1"),
        (": main ;", &["--emit", "elf"], "C-EXPORT"),
        (": main ;", &["--link", "text.o"], "`text.o`: it is neither an ELF object"),
        (": main ;", &["--link", "cut.o"], "cannot link `cut.o`: it is damaged"),
        (": main ;", &["--link", "missing.o"], "cannot link `missing.o`"),
    ];
    for (source, options, cause) in cases {
        let errors = refusal(&folder, &[&["-e", source], options].concat());
        assert!(errors.contains(cause), "{source}: {errors}");
    }
    assert_eq!(jforthc(&folder, &["build", "-e", "", "--emit", "elf", "--icon"]).code, 2);
}

#[test]
fn a_name_with_a_zero_byte_becomes_a_symbol() {
    let source = "3 here c!  65 here 1+ c!  0 here 2+ c!  66 here 3 + c!  skip-word? on variable
                  latest name> constant xt  : f [ xt compile, ] ;  c-export f f ( -- addr )";
    let folder = folder_with(&[("a.f", source)]);
    build(&folder, &["a.f", "--emit", "elf"]);
    assert!(fs::read(folder.path().join("a.o")).unwrap().windows(4).any(|name| name == b"A?B\0"));
}

#[test]
fn a_damaged_object_is_refused() {
    const SYMBOL_TABLE: u32 = 2;
    const COMMON: [u8; 2] = [0xFF, 0xF2];
    let folder = folder_with(&[(
        "words.f",
        ": one 1 ;  : two 2 ;  c-export one one ( -- n )  c-export two two ( -- n )",
    )]);
    build(&folder, &["words.f", "--emit", "elf"]);
    let object = fs::read(folder.path().join("words.o")).unwrap();
    let long = |at: usize| u32::from_be_bytes(*object[at..].first_chunk().unwrap());
    let table = (long(32) as usize..).step_by(40).find(|&header| long(header + 4) == SYMBOL_TABLE).unwrap();
    let end = (long(table + 16) + long(table + 20)) as usize;
    // Each case gives the last two symbols another size and section.
    for (size, section, cause) in [
        (1u32 << 20, [0, 1], "lies outside its sections"),
        (0, [0xFF, 0xFF], "lies outside its sections"),
        (200 << 20, COMMON, "more than 256 MB"),
    ] {
        let mut damaged = object.clone();
        for symbol in damaged[end - 32..end].chunks_mut(16) {
            symbol[8..12].copy_from_slice(&size.to_be_bytes());
            symbol[14..].copy_from_slice(&section);
        }
        fs::write(folder.path().join("damaged.o"), damaged).unwrap();
        let errors = refusal(&folder, &["-e", ": main ;", "--link", "damaged.o"]);
        assert!(errors.contains(cause), "{errors}");
    }
}

#[test]
#[ignore = "needs the m68k gcc"]
fn forth_calls_c_which_calls_back() {
    let names = ["calls-c.f", "called.c", "archived.c"];
    let texts = names.map(fixture);
    let folder = folder_with(&[(names[0], &texts[0]), (names[1], &texts[1]), (names[2], &texts[2])]);
    compile(&folder, &["-fcommon", "-ffunction-sections", "called.c", "archived.c"]);
    tool(&folder, &["m68k-linux-gnu-ar", "rcs", "libown.a", "archived.o"]);
    let libgcc = tool(&folder, &[GCC, "-print-libgcc-file-name"]);
    for level in LEVELS {
        let links = ["--link", "libown.a", "--link", "called.o", "--link", libgcc.trim()];
        build(&folder, &[&["calls-c.f", level, "--map", "map", "--depfile", "deps"], &links[..]].concat());
        let ran = jforthc(&folder, &["run", "calls-c", "--kickstart", "1.3", "--leaks"]);
        assert_eq!((&*ran.output, &*ran.errors), (&*fixture("calls-c.out"), ""), "{level}");
    }
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("map").contains("libgcc.a(_divsi3.o)") && !read("map").contains("never_called"));
    assert!(read("deps").contains("libown.a"));
}

#[test]
#[ignore = "needs the m68k gcc"]
fn what_cannot_be_linked_is_named() {
    let folder = folder_with(&[("a.f", "c-function f f ( n -- n )  : main 1 f . ;")]);
    let errors = |source: &str, flag| {
        fs::write(folder.path().join("a.c"), source).unwrap();
        compile(&folder, &["a.c", flag]);
        refusal(&folder, &["a.f", "--link", "a.o"])
    };
    for (source, flag, cause) in [
        ("int other;", "-O2", "unresolved symbol `f`"),
        (
            "int missing(int); int f(int n) { return missing(n); }",
            "-O2",
            "`a.o`: unresolved symbol `missing`",
        ),
        ("int x; int f(int n) { return x; }", "-fpic", "R_68K_GOT"),
        ("int x; int f(int n) { return x; }", "-mpcrel", "R_68K_PC16 against `x` leads out of its hunk"),
        (
            "int x; __attribute__((constructor)) void c(void) { x = 1; } int f(int n) { return x; }",
            "-O0",
            "constructors",
        ),
        (
            "int x; __attribute__((destructor)) void d(void) { x = 1; } int f(int n) { return x; }",
            "-O0",
            "destructors",
        ),
        (
            "int x; struct __attribute__((packed)) { char c; int *p; } s = { 1, &x }; int f(int n) { return s.c; }",
            "-O0",
            "against `x` is at an odd address",
        ),
    ] {
        let errors = errors(source, flag);
        assert!(errors.contains(cause), "{source}: {errors}");
    }
    assert!(refusal(&folder, &["a.f", "--link", "a.o", "--link", "a.o"]).contains("is defined in both"));

    fs::write(folder.path().join("a.c"), "int f(int n) { return n * n; }").unwrap();
    tool(&folder, &[GCC, "-O2", "-c", "a.c"]);
    let ran = jforthc(&folder, &["run", "a.f", "--link", "a.o", "--cpu", "68020"]);
    assert!(ran.output == "1 \n" && ran.errors.contains("instructions that a 68000 lacks"), "{}", ran.errors);
}

#[test]
#[ignore = "needs the m68k gcc"]
fn names_are_resolved_as_the_abi_says() {
    // No member is taken for a weak reference, but one that is taken overrides a weak definition.
    let main =
        "__attribute__((weak)) extern int optional;  __attribute__((weak)) int level = 1;  extern int needed;
                int f(void) { return (&optional ? 500 : 0) + needed + level; }";
    let unique = ".data\n.globl once\n.type once,@gnu_unique_object\nonce: .long 0\n";
    let folder = folder_with(&[
        ("a.f", "c-function f f ( -- n )  : main f . ;"),
        ("main.c", main),
        ("unused.c", "int optional = 1, level = 3;"),
        ("used.c", "int needed = 40, level = 2;"),
        ("unique.s", unique),
    ]);
    compile(&folder, &["main.c", "unused.c", "used.c", "unique.s"]);
    tool(&folder, &["m68k-linux-gnu-ar", "rcs", "lib.a", "unused.o", "used.o"]);
    let links = ["main.o", "lib.a", "unique.o", "unique.o"].map(|file| ["--link", file]).concat();
    let ran = jforthc(&folder, &[&["run", "a.f"], &links[..]].concat());
    assert_eq!((&*ran.output, &*ran.errors), ("42 \n", ""));
}

#[test]
#[ignore = "needs the m68k gcc and Python"]
fn gnu_ld_links_forth_into_a_c_program() {
    let folder = folder_with(&[("words.f", &fixture("words.f")), ("uses-words.c", &fixture("uses-words.c"))]);
    let c2hunk = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/c2hunk");
    for level in LEVELS {
        build(&folder, &["words.f", "--emit", "elf", level]);
        tool(&folder, &[c2hunk, "uses-words.c", "program", "-O2", "words.o"]);
        let ran = jforthc(&folder, &["run", "program", "--", "10"]);
        assert_eq!((&*ran.output, &*ran.errors), ("Forth got 10 \n0 \n", ""), "{level}");
    }
}

#[test]
#[ignore = "needs the m68k binutils"]
fn binutils_read_the_symbols_sections_and_lines() {
    let source = "create sprite 1 , in-chip  100 chip-buffer: plane\nc-function outside outside ( a b -- n )\n\
                  : entry\n  sprite plane outside\n  $1234 xor ;\nc-export entry entry ( -- n )";
    let folder = folder_with(&[("a.f", source)]);
    build(&folder, &["a.f", "--emit", "elf"]);
    let binutil = |name: &str, arguments: &[&str]| {
        try_tool(&folder, &[&[&*format!("m68k-linux-gnu-{name}")], arguments].concat())
    };
    let globals = binutil("nm", &["-g", "-P", "a.o"]).unwrap();
    let globals: Vec<Vec<_>> = globals.lines().map(|line| line.split(' ').take(2).collect()).collect();
    assert_eq!(globals, [["entry", "T"], ["outside", "U"]]);
    let sections = binutil("readelf", &["-SW", "a.o"]).unwrap();
    assert!(
        sections.contains(".chipdata.MEMF_CHIP PROGBITS") && sections.contains(".chipbss.MEMF_CHIP NOBITS"),
        "{sections}"
    );

    assert!(binutil("ld", &["a.o", "-e", "entry"]).unwrap_err().contains("undefined reference to `outside'"));
    assert_eq!(
        binutil("ld", &["a.o", "-e", "entry", "--defsym", "outside=0x1000", "-o", "linked"]),
        Ok(String::new())
    );
    let code = binutil("objdump", &["-dl", "linked"]).unwrap();
    let line = code.lines().skip_while(|line| !line.ends_with("a.f:5")).nth(1).expect(&code);
    assert!(line.contains("#4660"), "{code}");
}
