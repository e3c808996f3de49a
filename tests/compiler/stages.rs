//! The stages depend one way: each uses only those that src/lib.rs declares before it.

use std::fs;
use std::path::{Path, PathBuf};

fn files_of(stage: &Path) -> Vec<PathBuf> {
    match fs::read_dir(stage) {
        Ok(entries) => entries.flat_map(|entry| files_of(&entry.unwrap().path())).collect(),
        Err(_) => vec![stage.with_extension("rs")],
    }
}

/// The first name of every path that starts with `crate::`.
fn used_names(text: &str) -> Vec<&str> {
    let paths = text.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split_once('}').unwrap().0.split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| path.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next()).collect()
}

#[test]
fn no_stage_uses_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let lib = fs::read_to_string(source.join("lib.rs")).unwrap();
    let after =
        |start| lib.lines().filter_map(move |line| line.trim_start_matches("pub ").strip_prefix(start));
    let stages: Vec<_> = after("mod ").map(|name| name.trim_end_matches(';')).collect();
    let position = |name: &str| {
        let has_it = |line: &&str| line.split([':', '{', '}', ',', ' ', ';']).skip(1).any(|it| it == name);
        let home = after("use ").find(has_it).map_or(name, |line| line.split(':').next().unwrap());
        stages.iter().position(|&stage| stage == home)
    };
    assert!(stages.len() > 10 && position("Compiler") > position("link"));
    for (own, stage) in stages.iter().enumerate() {
        for file in files_of(&source.join(stage)) {
            for name in used_names(&fs::read_to_string(&file).unwrap()) {
                assert!(position(name) <= Some(own), "{} uses {name}", file.display());
            }
        }
    }
}
