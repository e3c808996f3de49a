//! Runs the `jforthc` command in a folder of its own.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

pub struct Ran {
    pub code: i32,
    pub output: String,
    pub errors: String,
}

pub fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

pub fn jforthc(folder: impl AsRef<Path>, arguments: &[&str]) -> Ran {
    jforthc_reading("", folder, arguments)
}

pub fn jforthc_reading(input: &str, folder: impl AsRef<Path>, arguments: &[&str]) -> Ran {
    run(Command::new(env!("CARGO_BIN_EXE_jforthc")).args(arguments), input, folder)
}

/// Runs it in a shell that has first run `preparation`.
#[cfg(unix)]
pub fn jforthc_after(preparation: &str, folder: impl AsRef<Path>, arguments: &[&str]) -> Ran {
    let script = format!("{preparation} && exec \"$0\" \"$@\"");
    run(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_jforthc")]).args(arguments), "", folder)
}

fn run(command: &mut Command, input: &str, folder: impl AsRef<Path>) -> Ran {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_bytes()).and_then(|()| file.rewind()).unwrap();
    let done = command.current_dir(&folder).env_remove("JFORTH_HOME").stdin(file).output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).replace("\r\n", "\n");
    Ran { code: done.status.code().unwrap(), output: text(&done.stdout), errors: text(&done.stderr) }
}

#[track_caller]
pub fn assert_in_order(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest =
            rest.split_once(part).unwrap_or_else(|| panic!("`{part}` is missing or too early in:\n{text}")).1;
    }
}
