//! Checks the built-in vocabulary as a whole: its list in the manual, its headings, its names, and
//! that the fixtures run all of it. `BLESS=1 cargo test --test words` rewrites docs/words.md.

mod coverage;
mod manual;

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use jforthc::amiga::{Config, Input};
use jforthc::host::{Host, Settings, Stop, kernel_headings};
use jforthc::image::Visibility;
use jforthc::source::builtin::{self, BuiltinFile, Heading};
use jforthc::source::left_out;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn new_host(settings: Settings, input: Input) -> Host {
    let machine = Config { input, output: Box::new(io::sink()), ..Config::default() };
    Host::new(settings, machine).unwrap()
}

fn loaded(text: &str) -> Host {
    let mut host = new_host(Settings::default(), Input::Empty);
    if let Err(Stop::Error(error)) = host.load_text("test", text.as_bytes()) {
        host.diagnostics.push(*error);
    }
    let report: String = host.diagnostics.iter().map(|error| error.render(&host.sources, false)).collect();
    assert!(report.is_empty(), "{report}");
    host
}

fn is_resident(file: &BuiltinFile) -> bool {
    builtin::is_resident(file.path)
}

/// The name by which INCLUDE finds a library.
fn include_name(file: &BuiltinFile) -> String {
    file.path.trim_end_matches(".f").replacen('/', ":", 1)
}

fn usable(file: BuiltinFile) -> impl Iterator<Item = Heading> {
    file.headings().filter(|heading| heading.section != "private")
}

fn resident_headings() -> impl Iterator<Item = Heading> {
    kernel_headings().chain(builtin::all_files().filter(is_resident).flat_map(usable))
}

fn assert_none(what: &str, faults: impl IntoIterator<Item = String>) {
    let faults: Vec<_> = faults.into_iter().collect();
    assert!(faults.is_empty(), "{what}:\n{}", faults.join("\n"));
}

#[test]
fn headings_are_what_each_file_defines() {
    let mut faults = Vec::new();
    for file in builtin::all_files() {
        // Each in a host of its own, so that no file depends on what was loaded before it.
        let mut host = match usable(file).next() {
            _ if !is_resident(&file) => loaded(&format!("include {}", include_name(&file))),
            Some(heading) => loaded(&format!("[defined] {} drop", heading.name)),
            None => loaded(""),
        };
        if is_resident(&file) && host.builtin_words().all(|((home, _), _)| home != file.path) {
            assert!(host.load_all_resident().is_ok());
        }
        let section = |visibility| match visibility {
            Visibility::Public => "public",
            Visibility::Private => "private",
            Visibility::Modern => "modern",
        };
        let words = host.builtin_words().filter(|((home, _), _)| *home == file.path);
        let defined: BTreeSet<_> = words.map(|((_, name), visibility)| (name, section(visibility))).collect();
        let headed = file.headings().map(|heading| (heading.name.to_uppercase(), heading.section)).collect();
        let differences = defined.symmetric_difference(&headed);
        faults.extend(differences.map(|(name, section)| format!("{}: {section} {name}", file.path)));
    }
    assert_none("defined without a heading, or the reverse", faults);
}

#[test]
fn every_usable_word_has_a_meaning() {
    let bare = builtin::all_files().flat_map(usable).filter(|heading| heading.meaning.is_empty());
    assert_none("no meaning", bare.map(|heading| heading.name.into()));
}

#[test]
fn a_resident_name_has_one_home() {
    let mut homes = BTreeMap::<_, usize>::new();
    // The two precisions of floats replace each other, and define the same private words.
    let files = builtin::all_files().filter(|file| file.path != "JFLT/float.double.f");
    let private = files.flat_map(BuiltinFile::headings).filter(|it| it.section == "private");
    for heading in resident_headings().chain(private) {
        *homes.entry((heading.name.to_uppercase(), heading.section == "modern")).or_default() += 1;
    }
    for name in left_out::groups().flat_map(left_out::Group::names) {
        *homes.entry((name.into(), false)).or_default() += 1;
    }
    let repeated = homes.into_iter().filter(|&(_, count)| count > 1);
    assert_none("defined or left out more than once", repeated.map(|((name, _), _)| name));
}

#[test]
fn all_resident_words_fit_at_once() {
    assert!(loaded("").load_all_resident().is_ok());
}

/// A name whose file is not built in comes from the user's JForth installation.
#[test]
fn every_name_of_jforth_is_defined_or_left_out() {
    let public = resident_headings().filter(|heading| heading.section == "public").map(|it| it.name);
    let known: BTreeSet<_> = public.chain(left_out::groups().flat_map(left_out::Group::names)).collect();
    let names = std::fs::read_to_string(in_project("fixtures/names.txt")).unwrap();
    let missing = names.lines().skip(1).filter(|line| match line.split_once(' ') {
        None => !known.contains(line),
        Some((name, file)) => {
            let (folder, stem) = file.split_once(':').unwrap();
            builtin::find(folder, stem).is_some() && {
                let mut host = loaded(&format!("include {file}"));
                host.load_text("test", format!("exists? {name} 0= abort\" missing\"").as_bytes()).is_err()
            }
        }
    });
    assert_none("neither defined nor left out", missing.map(String::from));
}
