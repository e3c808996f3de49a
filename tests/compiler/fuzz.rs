//! Damaged input must get an answer or an error: never a panic, a hang or an internal error.
//!
//! Each test makes a few edits to a good sample. PROPTEST_CASES sets how many are tried.

use std::path::Path;
use std::{fs, io};

use jforthc::amiga::{Config, Machine};
use jforthc::hunk::Executable;
use jforthc::ndk::Library;
use jforthc::plan::Level;
use jforthc::{Compiler, Options, Source, report};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{self, TestRunner};

use crate::command::{folder_with, jforthc};
use crate::support::plan;

const BRIEFLY: u32 = 200;
const MOST_CYCLES: u64 = 2_000_000;
const EDGE_WORDS: &str = "0 -1 1 255 256 32768 65536 2147483647 -2147483648 [ ] ; : \n";
const EDGE_BYTES: [u8; 8] = [0, 1, 2, 4, 0x3F, 0x7F, 0x80, 0xFF];

/// Tries edited samples. An edit drops, replaces or adds one item, which it takes from `spare`.
fn fuzz<T: Clone>(samples: &[Vec<T>], spare: &[T], try_it: impl Fn(&[T])) {
    let cases = std::env::var("PROPTEST_CASES").map_or(BRIEFLY, |cases| cases.parse().unwrap());
    let config = test_runner::Config { cases, failure_persistence: None, ..Default::default() };
    let mut runner = match cases {
        BRIEFLY => TestRunner::new_with_rng(config, TestRunner::deterministic().new_rng()),
        _ => TestRunner::new(config),
    };
    let edits = prop::collection::vec((0..4, any::<Index>(), any::<Index>()), 1..5);
    let outcome = runner.run(&(any::<Index>(), edits), |(sample, edits)| {
        let mut items = sample.get(samples).clone();
        for (kind, place, other) in edits {
            let (place, other) = (place.index(items.len()), other.get(spare).clone());
            match kind {
                0 => drop(items.remove(place)),
                1 => items.insert(place, other),
                _ => items[place] = other,
            }
        }
        try_it(&items);
        Ok(())
    });
    outcome.unwrap();
}

fn quiet_machine() -> Config {
    Config { output: Box::new(io::sink()), ..Config::default() }
}

fn build(text: &str, mut options: Options) {
    (options.host.limits.steps, options.host.limits.cycles) = (MOST_CYCLES, MOST_CYCLES);
    options.plan = plan(Level::Speed);
    let mut compiler = Compiler::new(options, quiet_machine()).unwrap();
    let source = Source::Text { name: "fuzz.f".into(), text: text.into() };
    if let Err(failure) = compiler.load(&[source]).and_then(|()| compiler.build(None)?.bytes()) {
        assert!(!failure.0.contains("internal error"), "{failure}\n{text}");
    }
}

fn words_of(path: &Path) -> Vec<String> {
    let text = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
    let lines = text.lines().filter(|line| !line.starts_with('\\'));
    lines.flat_map(|line| line.split_whitespace().chain(["\n"])).map(String::from).collect()
}

fn fuzz_sources(areas: &[&str]) {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures");
    let files = areas.iter().flat_map(|area| fs::read_dir(fixtures.join(area)).unwrap());
    let mut paths: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|suffix| suffix == "f"));
    paths.sort();
    let samples: Vec<_> = paths.iter().map(|path| words_of(path)).filter(|words| words.len() > 5).collect();
    let mut spare = samples.concat();
    spare.extend(EDGE_WORDS.split(' ').map(String::from).cycle().take(spare.len() / 4));
    fuzz(&samples, &spare, |words| build(&words.join(" "), Options::default()));
}

fn built(source: &str, options: &[&str]) -> Vec<u8> {
    let folder = folder_with(&[("sample.f", source)]);
    let ran = jforthc(&folder, &[&["build", "sample.f", "-o", "out"], options].concat());
    assert_eq!(ran.code, 0, "{}", ran.errors);
    fs::read(folder.path().join("out")).unwrap()
}

#[test]
fn damaged_source() {
    let areas = ["stack", "memory", "strings", "control", "defining", "compiling", "locals", "structures"];
    fuzz_sources(&areas.map(|area| format!("conformance/{area}")).each_ref().map(String::as_str));
}

#[test]
fn damaged_assembly_language() {
    fuzz_sources(&["assembler", "conformance/assembler"]);
}

#[test]
fn damaged_function_definitions() {
    let sample = include_bytes!("../../fixtures/libraries/mine_lib.fd");
    fuzz(&[sample.to_vec()], &[sample, &EDGE_BYTES[..], b"99999"].concat(), |bytes| {
        let _ = Library::parse_fd(&String::from_utf8_lossy(bytes));
    });
}

#[test]
fn damaged_executables() {
    let source = "variable n  create table n ,  : main 7 table @ ! n @ . ;";
    fuzz(&[built(source, &["-g", "-Os"]), built(": main ;", &["-Os"])], &EDGE_BYTES, |bytes| {
        if let Ok(executable) = Executable::parse(bytes) {
            report::inspect(&executable, true);
            let _ = Machine::new(quiet_machine()).run(&executable, b"", Some(MOST_CYCLES));
        }
    });
}

#[test]
fn damaged_objects() {
    let source = "variable n  : tally ( n -- sum ) n +! n @ ;  c-export tally tally ( n -- sum )";
    let folder = folder_with(&[]);
    let path = folder.path().join("tally.o");
    fuzz(&[built(source, &["--emit", "elf"])], &EDGE_BYTES, |bytes| {
        fs::write(&path, bytes).unwrap();
        let options = Options { objects: vec![path.clone()], ..Options::default() };
        build("c-function tally tally ( n -- sum )  : main 3 tally drop ;", options);
    });
}
