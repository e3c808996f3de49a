//! Runs the examples of the manual, each page in a folder of its own.
//!
//! A block marked `forth` must load. One marked `forth NAME` is saved under that name, and one marked
//! `forth fragment` is only for reading. In a `console` block, each `$` line must print what follows it.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::command::{folder_with, jforthc};

fn run_session(folder: &Path, session: &str) {
    for exchange in format!("\n{session}").split("\n$ ").skip(1) {
        let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let script = format!("jforthc() {{ \"$0\" \"$@\"; }}; exec 2>&1; {command}");
        let mut shell = Command::new("sh");
        let ran =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_jforthc")]).current_dir(folder).output().unwrap();
        let printed = String::from_utf8_lossy(&ran.stdout);
        let mut lines = printed.lines().map(str::trim_end);
        // `...` stands for the rest of a line.
        for wanted in expected.lines().map(str::trim_end) {
            let is_there = match wanted.strip_suffix("...") {
                Some(start) => lines.any(|line| line.starts_with(start)),
                None => lines.any(|line| line == wanted),
            };
            assert!(is_there, "`{command}` lacks `{wanted}` in:\n{printed}");
        }
        assert!(ran.status.success() || expected.contains("error"), "`{command}` fails:\n{printed}");
    }
}

#[test]
fn the_examples_do_what_the_manual_says() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|suffix| suffix == "md"));
    for page in pages.chain([root.join("README.md")]) {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), folder_with(&[]));
        for block in text.split("\n```").skip(1).step_by(2) {
            let (marks, body) = block.split_once('\n').unwrap();
            match marks.split(' ').collect::<Vec<_>>()[..] {
                ["forth", "fragment"] => {}
                ["forth", name] => fs::write(folder.path().join(name), body).unwrap(),
                ["forth"] => {
                    let ran = jforthc(&folder, &["eval", "-e", body]);
                    assert_eq!(ran.code, 0, "{}: {}", page.display(), ran.errors);
                }
                ["console"] => run_session(folder.path(), body),
                _ => {}
            }
        }
    }
}
