//! Damaged input must get an answer or an error: never a panic, a hang or an internal error.
//!
//! Each test makes a few edits to a good sample. An ordinary run tries the same few cases every time;
//! JFORTHC_FUZZ_SECONDS, which scripts/fuzz sets, tries new ones for that long. An input that is found belongs
//! in fixtures/errors/ or beside the parser's own tests.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use jforthc::amiga::{Config, Machine};
use jforthc::debug::Watch;
use jforthc::host::{Dialect, kernel_headings};
use jforthc::hunk::Executable;
use jforthc::ndk::Library;
use jforthc::plan::Level;
use jforthc::source::builtin;
use jforthc::{Compiler, Engine, Failure, Options, Source, report};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{self, TestRunner};

use crate::command::{folder_with, jforthc};
use crate::support::plan;

const CASES_IN_A_BATCH: u32 = 150;
const MOST_STEPS: u64 = 5_000_000;
const MOST_CYCLES: u64 = 1_000_000;
const EDGE_WORDS: &str = "0 -1 1 255 256 32768 65536 2147483647 -2147483648 [ ] ; : \n";
const EDGE_BYTES: [u8; 8] = [0, 1, 2, 4, 0x3F, 0x7F, 0x80, 0xFF];

/// Tries edited samples. An edit drops, replaces or adds one item, which it takes from `spare`. `try_it` also
/// gets a number, to choose among ways of trying.
fn fuzz<T: Clone>(samples: &[Vec<T>], spare: &[T], try_it: impl Fn(&[T], u8)) {
    let seconds = std::env::var("JFORTHC_FUZZ_SECONDS").ok().map(|seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds.unwrap_or(0));
    let config =
        test_runner::Config { cases: CASES_IN_A_BATCH, failure_persistence: None, ..Default::default() };
    let edits = prop::collection::vec((0..4, any::<Index>(), any::<Index>()), 1..5);
    for batches in 1.. {
        let mut runner = match seconds {
            None => TestRunner::new_with_rng(config.clone(), TestRunner::deterministic().new_rng()),
            Some(_) => TestRunner::new(config.clone()),
        };
        let outcome = runner.run(&(any::<Index>(), &edits, any::<u8>()), |(sample, edits, way)| {
            let mut items = sample.get(samples).clone();
            for (kind, place, other) in edits {
                let (place, other) = (place.index(items.len()), other.get(spare).clone());
                match kind {
                    0 => drop(items.remove(place)),
                    1 => items.insert(place, other),
                    _ => items[place] = other,
                }
            }
            try_it(&items, way);
            Ok(())
        });
        outcome.unwrap();
        if Instant::now() >= end {
            return println!("{} cases", batches * CASES_IN_A_BATCH);
        }
    }
}

/// It cannot change the host's files.
fn quiet_machine() -> Config {
    Options::default().loading_machine(Path::new("."), Box::new(io::sink()))
}

/// Takes the source as far as it will go: through loading, checking or building, and running.
fn try_source(source: Source, mut options: Options, way: u8) -> Result<(), Failure> {
    (options.host.limits.steps, options.host.limits.cycles) = (MOST_STEPS, MOST_CYCLES);
    options.plan = plan([Level::Speed, Level::Speed, Level::Size, Level::None][usize::from(way % 4)]);
    options.engine = if way >= 224 { Engine::M68000 } else { Engine::Host };
    let mut compiler = Compiler::new(options, quiet_machine())?;
    compiler.load(&[source])?;
    if (192..224).contains(&way) {
        return compiler.check(None).map(drop);
    }
    let build = compiler.build(None)?;
    build.bytes()?;
    let (subject, map) = (compiler.subject(&build), compiler.source_map(&build));
    let _ = (subject.map(), subject.listing());
    let watch = Watch { map, arguments: b"", cycle_limit: MOST_CYCLES, samples: None };
    let outcome = watch.run(&mut Machine::new(quiet_machine()));
    outcome.map(drop).map_err(|accident| Failure(accident.explain(map, false)))
}

fn try_text(text: &str, options: Options, way: u8) {
    let source = Source::Text { name: "fuzz.f".into(), text: text.into() };
    if let Err(failure) = try_source(source, options, way) {
        assert!(!failure.0.contains("internal error"), "{failure}\nin way {way}:\n{text}");
    }
}

fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let paths = paths.into_iter().flat_map(|path| if path.is_dir() { sources_in(&path) } else { vec![path] });
    paths.filter(|path| path.extension().is_some_and(|suffix| suffix == "f")).collect()
}

/// The fixtures in some folders, as words and line ends.
fn samples_from(folders: &[&str]) -> Vec<Vec<String>> {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures");
    let words = |path: PathBuf| {
        let text = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
        let lines = text.lines().filter(|line| !line.starts_with('\\'));
        lines.flat_map(|line| line.split_whitespace().chain(["\n"])).map(String::from).collect::<Vec<_>>()
    };
    let paths = folders.iter().flat_map(|folder| sources_in(&fixtures.join(folder)));
    paths.map(words).filter(|words| words.len() > 5).collect()
}

/// `others` are words to add as often as those of the samples.
fn fuzz_words(samples: &[Vec<String>], others: Vec<&str>, dialect: Dialect) {
    let mut spare = samples.concat();
    let count = spare.len();
    spare.extend(EDGE_WORDS.split(' ').map(String::from).cycle().take(count / 2));
    spare.extend(others.into_iter().map(String::from).cycle().take(count));
    let mut options = Options::default();
    options.host.dialect = dialect;
    fuzz(samples, &spare, |words, way| try_text(&words.join(" "), options.clone(), way));
}

fn resident_names() -> Vec<&'static str> {
    let files = builtin::all_files().filter(|file| builtin::is_resident(file.path));
    let headings = files.flat_map(|file| file.headings()).chain(kernel_headings());
    headings.filter(|heading| heading.section != "private").map(|heading| heading.name).collect()
}

fn fuzz_assembler(first_word: &str) {
    let mut samples = samples_from(&["assembler", "conformance/assembler"]);
    samples.retain(|words| words.iter().any(|word| word.eq_ignore_ascii_case(first_word)));
    fuzz_words(&samples, Vec::new(), Dialect::JForth);
}

fn built(source: &str, options: &[&str]) -> Vec<u8> {
    let folder = folder_with(&[("sample.f", source)]);
    let ran = jforthc(&folder, &[&["build", "sample.f", "-o", "out"], options].concat());
    assert_eq!(ran.code, 0, "{}", ran.errors);
    fs::read(folder.path().join("out")).unwrap()
}

#[test]
fn damaged_source() {
    fuzz_words(&samples_from(&["conformance", "errors", "regressions"]), resident_names(), Dialect::JForth);
}

#[test]
fn damaged_standard_source() {
    fuzz_words(&samples_from(&["forth2012"]), resident_names(), Dialect::Forth2012);
}

/// Every resident word, with arguments that it was never meant for.
#[test]
fn damaged_arguments() {
    let places = [
        "here", "pad", "sp@", "rp@", "latest", "' dup", "' old", "old", "dp", "base", ">in", "'tib",
        "context",
    ];
    let spare: Vec<_> = EDGE_WORDS.split(' ').take(9).chain(places).chain(["1+", "-2 +", "old"]).collect();
    let samples = resident_names().into_iter().flat_map(|name| {
        let call = ["here", "4", "old", "1", name, "old", "old"];
        [(&[][..], &[": main old ;"][..]), (&[": main"], &[";"]), (&[": main ["], &["] ;"])]
            .map(|(before, after)| [before, &call, after].concat())
    });
    fuzz(&samples.collect::<Vec<_>>(), &spare, |words, way| {
        try_text(&format!("create old 8 allot\n{}", words.join(" ")), Options::default(), way)
    });
}

#[test]
fn damaged_postfix_assembly() {
    fuzz_assembler("CODE");
}

#[test]
fn damaged_motorola_assembly() {
    fuzz_assembler("ASM");
}

#[test]
fn damaged_function_definitions() {
    let sample = include_bytes!("../../fixtures/libraries/mine_lib.fd");
    let folder = folder_with(&[]);
    let mut options = Options::default();
    options.host.search.folders.push(folder.path().into());
    fuzz(&[sample.to_vec()], &[sample, &EDGE_BYTES[..], b"99999"].concat(), |bytes, way| {
        let parsed = Library::parse_fd(&String::from_utf8_lossy(bytes));
        if way < 16 {
            let last = parsed.ok().and_then(|library| Some(library.functions().last()?.name.clone()));
            fs::write(folder.path().join("mine_lib.fd"), bytes).unwrap();
            let text =
                format!("variable mine_lib  : main 1 2 3 call mine_lib {} ;", last.unwrap_or_default());
            try_text(&text, options.clone(), way);
        }
    });
}

#[test]
fn damaged_executables() {
    let source = "variable n  create table n ,  : main 7 table @ ! n @ . ;";
    fuzz(&[built(source, &["-g", "-Os"]), built(": main ;", &["-Os"])], &EDGE_BYTES, |bytes, _| {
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
    let object = built(source, &["--emit", "elf"]);
    let header =
        format!("!<arch>\n{:16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", "tally.o/", 0, 0, 0, 644, object.len());
    fuzz(&[[header.as_bytes(), &object].concat(), object], &EDGE_BYTES, |bytes, way| {
        fs::write(&path, bytes).unwrap();
        let options = Options { objects: vec![path.clone()], ..Options::default() };
        try_text("c-function tally tally ( n -- sum )  : main 3 tally drop ;", options, way % 4);
    });
}
