//! Outputs as other people's tools see them. These tests are ignored unless asked for.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, SystemTime};

use crate::command::{folder_with, jforthc};
use crate::outputs::build;

/// What a tool prints, if it succeeds. It can find the compiler by name.
pub fn try_tool(folder: impl AsRef<Path>, command: &[&str]) -> Result<String, String> {
    let own = Path::new(env!("CARGO_BIN_EXE_jforthc")).with_file_name("");
    let path = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&path))).unwrap();
    let done = Command::new(command[0])
        .args(&command[1..])
        .current_dir(folder)
        .env("PATH", path)
        .env_remove("JFORTHC")
        .output();
    let done = done.unwrap_or_else(|cause| panic!("cannot run {}: {cause}", command[0]));
    let text = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).into_owned();
    if done.status.success() { Ok(text) } else { Err(text) }
}

pub fn tool(folder: impl AsRef<Path>, command: &[&str]) -> String {
    try_tool(folder, command).unwrap_or_else(|text| panic!("{command:?} failed:\n{text}"))
}

#[test]
#[ignore = "needs amitools"]
fn xdftool_reads_back_a_full_disk() {
    let folder = folder_with(&[("game.f", ": main 42 . ;"), ("notes", "hello"), ("data/deep/er/empty", "")]);
    // Sizes at the edges of a block and of a list of blocks, and more names than the hash table has slots.
    let sizes = [1, 487, 488, 489, 72 * 488, 72 * 488 + 1, 144 * 488 + 1, 600_000].into_iter().chain(0..80);
    let files: Vec<(String, Vec<u8>)> = sizes
        .enumerate()
        .map(|(number, size)| {
            (format!("data/file {number}"), (0..size).map(|at| (at % 251 + number) as u8).collect())
        })
        .collect();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    build(
        &folder,
        &["game.f", "--icon", "--adf", "Demo.adf", "--adf-add", "data", "--adf-add", "docs/ReadMe=notes"],
    );

    let scan = tool(&folder, &["xdfscan", "-v", "-l", "1", "Demo.adf"]);
    assert!(scan.contains("boot  ok") && !scan.contains("WARN") && !scan.contains("ERROR"), "{scan}");
    assert!(tool(&folder, &["xdftool", "Demo.adf", "list"]).contains("DOS0:ofs"));
    tool(&folder, &["xdftool", "Demo.adf", "unpack", "."]);
    let unpacked = |name: &str| fs::read(folder.path().join("Demo").join(name)).unwrap();
    assert!(files.iter().all(|(name, bytes)| unpacked(name) == *bytes));
    assert_eq!((unpacked("docs/ReadMe"), unpacked("data/deep/er/empty")), (b"hello".into(), vec![]));
    assert_eq!(unpacked("S/Startup-Sequence"), b"\"game\"\n");
    assert_eq!(unpacked("game.info"), fs::read(folder.path().join("game.info")).unwrap());
    assert_eq!(jforthc(&folder, &["run", "Demo/game"]).output, "42 \n");

    build(&folder, &["game.f", "--adf", "own.adf", "--adf-add", "s/startup-sequence=notes"]);
    assert_eq!(tool(&folder, &["xdftool", "own.adf", "type", "S/Startup-Sequence"]).trim_end(), "hello");
}

#[test]
#[ignore = "needs amitools"]
fn hunktool_reads_the_symbols() {
    let folder = folder_with(&[("a.f", ": spin 3 0 do i . loop ; : main spin ;")]);
    build(&folder, &["a.f", "-g", "-O0"]);
    // Its exit code is 1 even when all is well.
    let (Ok(shown) | Err(shown)) = try_tool(&folder, &["hunktool", "info", "-d", "a"]);
    assert!(shown.contains("TYPE_LOADSEG") && shown.contains("SPIN") && shown.contains("LINE"), "{shown}");
}

#[test]
#[ignore = "needs GNU make"]
fn make_rebuilds_when_any_included_file_changes() {
    let names = ["with space.f", "hash#.f", "dollar$x.f", "per%cent.f", "a=b.f", "star*[1].f", "bar|.f"];
    let source = names.map(|name| format!("include \"{name}\"\n")).concat() + ": main ;";
    let makefile = "a:\n\tjforthc build a.f --depfile a.d\n-include a.d\n";
    let folder = folder_with(
        &[&names.map(|name| (name, ""))[..], &[("a.f", &source), ("Makefile", makefile)]].concat(),
    );
    let is_current = || try_tool(&folder, &["make", "-q"]).is_ok();
    let date = |name, time| fs::File::open(folder.path().join(name)).unwrap().set_modified(time).unwrap();
    tool(&folder, &["make"]);
    for name in names {
        assert!(is_current());
        date(name, SystemTime::now() + Duration::from_secs(100));
        assert!(!is_current(), "{name}");
        date(name, SystemTime::now() - Duration::from_secs(100));
    }
    fs::write(folder.path().join("a.f"), ": main ;").unwrap();
    names.iter().for_each(|name| fs::remove_file(folder.path().join(name)).unwrap());
    assert!(tool(&folder, &["make"]).contains("jforthc build"));
}

#[test]
#[ignore = "needs GNU make and amitools"]
fn a_new_project_builds_tests_and_makes_a_disk() {
    let folder = folder_with(&[]);
    jforthc(&folder, &["new", "demo"]);
    let project = folder.path().join("demo");
    assert!(tool(&project, &["make", "run", "test", "disk"]).contains("Hello from demo!"));
    assert!(tool(&project, &["xdftool", "demo.adf", "list"]).contains("demo.info"));
    tool(&project, &["make", "-q", "demo", "demo.adf"]);
    fs::write(project.join("src/triangle.f"), ": triangle ;").unwrap();
    assert!(try_tool(&project, &["make", "test"]).is_err());
    tool(&project, &["make", "clean"]);
    assert_eq!(crate::outputs::names_in(&project), [".gitignore", "Makefile", "src", "tests"]);
}

#[test]
#[ignore = "needs bash"]
fn bash_completes_an_option() {
    let script = "source <(jforthc completions bash); COMP_WORDS=(jforthc build --dep); COMP_CWORD=2
                  _jforthc jforthc --dep build; echo ${COMPREPLY[@]}";
    assert_eq!(tool(".", &["bash", "-c", script]), "--depfile\n");
}
