//! Every word that a program can name must be run by some fixture.
//!
//! Each fixture is loaded in the host interpreter and its MAIN is run there, with the fixture's
//! arguments and input. A word counts only if execution reached it or a copy of its code. That the
//! same fixtures give the right output as executables is checked by tests/fixtures.rs.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use jforthc::amiga::Input;
use jforthc::host::{BuiltinName, Limits, Settings, kernel_headings};
use jforthc::source::builtin;
use jforthc::testing::Case;

use super::{assert_none, in_project, new_host, usable};

/// Enough for any fixture but a benchmark.
const MAX_STEPS: u64 = 5_000_000;

/// The programs whose output or diagnostics are recorded.
fn fixtures(folder: &Path) -> Vec<PathBuf> {
    let is_checked = |path: &Path| ["out", "err"].iter().any(|suffix| path.with_extension(suffix).exists());
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| match path.is_dir() {
            true => fixtures(&path),
            false => {
                Vec::from_iter((path.extension() == Some("f".as_ref()) && is_checked(&path)).then_some(path))
            }
        })
        .collect()
}

fn words_run(fixture: &Path) -> Vec<BuiltinName> {
    let beside = |suffix| fs::read(fixture.with_extension(suffix)).unwrap_or_default();
    let settings = Settings {
        dialect: Case { source: fixture.into() }.dialect().unwrap_or_default(),
        limits: Limits { steps: MAX_STEPS, ..Limits::DEFAULT },
        records_coverage: true,
        ..Settings::default()
    };
    let mut host = new_host(settings, Input::Bytes(beside("in")));
    if host.load_file(fixture).is_ok() {
        // A program may end in QUIT or BYE; what ran until then counts.
        let _ = host.load_text("main", &[b"main ", &beside("args")[..]].concat());
    }
    host.words_run().cloned().collect()
}

#[test]
fn every_word_is_run_by_a_fixture() {
    let run: BTreeSet<_> =
        fixtures(&in_project("fixtures")).iter().flat_map(|path| words_run(path)).collect();
    let in_files =
        builtin::all_files().flat_map(|file| usable(file).map(move |heading| (file.path, heading)));
    let words = kernel_headings().map(|heading| ("", heading)).chain(in_files);
    // INCLUDE runs the ANEW of a file's marker, and there is nothing more to it.
    let words = words.filter(|(_, heading)| !heading.name.to_uppercase().starts_with("TASK-"));
    let idle = words.filter(|(file, heading)| !run.contains(&(*file, heading.name.to_uppercase())));
    assert_none("no fixture runs", idle.map(|(file, heading)| format!("{file} {}", heading.name)));
}
