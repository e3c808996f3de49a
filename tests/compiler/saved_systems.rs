//! SAVE-FORTH: systems that compile on the Amiga. fixtures/saved/ has sessions at their prompt.

use std::fs;
use std::path::Path;

use jforthc::amiga::{Config, FileSystem, Input};
use jforthc::hunk::Executable;
use jforthc::plan::Level;

use crate::command::{folder_with, jforthc};
use crate::support::{build, plan, run};

const AREAS: [&str; 7] = ["stack", "arithmetic", "numbers", "strings", "control", "defining", "compiling"];
/// What the cases of those areas ask for with INCLUDE?.
const LIBRARIES: &str =
    "include ju:bsort include ju:goto_error include ju:random include ju:sqrt include ju:value";

fn session(system: &Executable, folder: &Path, input: &str) -> String {
    let mut files = FileSystem::new(folder.into());
    files.set_writable(false);
    let config = Config { files, input: Input::Bytes(input.into()), ..Config::default() };
    run(system, config).unwrap_or_else(|crash| crash.0)
}

#[test]
fn a_saved_system_compiles_the_conformance_cases() {
    let system = build(&format!("{LIBRARIES} save-forth system"), plan(Level::Speed)).unwrap();
    for area in AREAS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/conformance").join(area);
        let files = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
        let cases: Vec<_> = files.filter(|path| path.extension() == Some("out".as_ref())).collect();
        assert!(!cases.is_empty());
        for case in cases {
            let name = case.file_stem().unwrap().to_str().unwrap();
            let expected = fs::read_to_string(&case).unwrap().replace("\r\n", "\n");
            let printed = session(&system, &folder, &format!("include {name}.f main bye\n"));
            assert_eq!(printed, expected, "{area}/{name}");
        }
    }
}

#[test]
fn a_bare_system_is_small_and_goes_where_the_source_says() {
    let folder = folder_with(&[("bare.f", "save-forth forth")]);
    let built = jforthc(&folder, &["build", "bare.f"]);
    assert_eq!((built.code, &*built.errors), (0, ""));
    let bytes = fs::read(folder.path().join("forth")).unwrap();
    assert!(bytes.len() < 64 * 1024, "{} bytes", bytes.len());
    let system = Executable::parse(&bytes).unwrap();
    assert_eq!(session(&system, folder.path(), ": sq dup * ; 7 sq . bye"), "49 \n");
}

#[test]
fn an_error_in_a_file_says_where_and_returns_to_the_prompt() {
    let folder = folder_with(&[
        ("outer", "\n\ninclude inner\n9 ."),
        ("inner", "1 .\r\n: broken oops ;"),
        ("itself", "include itself"),
    ]);
    let system = build("save-forth system", plan(Level::Speed)).unwrap();
    assert_eq!(
        session(&system, folder.path(), "include outer\n2 .\n"),
        "1 \nOOPS ?\n  in inner, line 2\n  in outer, line 3\n2  ok\n"
    );
    let printed = session(&system, folder.path(), "include itself\n3 .\n");
    assert!(printed.starts_with("INCLUDE: files are nested too deeply") && printed.ends_with("3  ok\n"));
}

#[test]
fn saving_a_system_leaves_no_trace_in_a_later_program() {
    let bytes = |before: &str| {
        let text = format!("variable n : main n @ . ; {before} clone main save-image main program");
        build(&text, plan(Level::Speed)).unwrap().write().unwrap()
    };
    assert_eq!(bytes("save-forth system").len(), bytes("").len());
}

#[test]
fn words_outside_the_kept_vocabulary_are_stripped() {
    let text = "create table 50000 allot  table 50000 1 fill
        vocabulary commands  also commands definitions  : hello 1 . ;  previous definitions
        keep-vocabulary commands  : main commands command-loop ;";
    let program = build(text, plan(Level::Speed)).unwrap();
    assert!(program.write().unwrap().len() < 10_000);
    assert_eq!(session(&program, Path::new("."), "hello\ntable\n"), "1  ok\nTABLE ?\n");
}
