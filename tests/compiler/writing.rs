//! A build writes its outputs whole or not at all, and nothing else.

use std::fs;

use crate::command::{assert_in_order, folder_with, jforthc};
use crate::outputs::names_in;

const MAKES_A_FILE: &str = ": make ( $name -- ) new $fopen dup 0= . ?dup if fclose then ;\n";

#[test]
fn a_source_changes_only_ram_unless_it_is_allowed_more() {
    let source = format!("{MAKES_A_FILE}\" RAM:x\" make\n\" made\" make\n\" kept\" make  : main ;");
    let folder = folder_with(&[("a.f", &source), ("kept", "mine")]);
    let ran = jforthc(&folder, &["build", "a.f"]);
    assert_in_order(&ran.errors, &["0 -1 -1", "may not change `made`", "a.f:3", "--allow-write", "`kept`"]);
    assert_eq!(names_in(&folder), ["a", "a.f", "kept"]);
    assert_eq!(fs::read(folder.path().join("kept")).unwrap(), b"mine");

    assert_eq!(jforthc(&folder, &["build", "a.f", "--allow-write"]).errors, "0 0 0 ");
    assert_eq!(names_in(&folder), ["a", "a.f", "kept", "made"]);
}

#[test]
fn no_command_is_ever_run() {
    let folder = folder_with(&[("a.f", ": x 0\" touch made\" 0 0 call dos_lib Execute . ; x")]);
    let ran = jforthc(&folder, &["eval", "a.f", "--allow-write"]);
    assert_in_order(&ran.errors, &["the command `touch made` is not run", "a.f:1"]);
    assert_eq!((ran.output.trim(), names_in(&folder).len()), ("0", 1));
}

#[test]
fn no_output_replaces_an_input() {
    let source = "include b.f  \" levels\" $fopen fclose  T{ -> }T  : main ;";
    let files = [("a.f", source), ("b.f", "\\ mine"), ("levels", "1 2 3")];
    let folder = folder_with(&files);
    let commands: [&[&str]; 7] = [
        &["build", "a.f", "-o", "./a.f"],
        &["build", "a.f", "-o", "b.f"],
        &["build", "a.f", "-o", "levels"],
        &["build", "a.f", "--map", "b.f"],
        &["build", "a.f", "--depfile", "a.f"],
        &["run", "a.f", "--folded", "b.f"],
        &["test", "a.f", "--junit", "a.f"],
    ];
    for command in commands {
        let ran = jforthc(&folder, command);
        assert_eq!(ran.code, 1, "{command:?}");
        assert_in_order(&ran.errors, &["the output would replace the source"]);
    }
    assert_eq!(names_in(&folder).len(), files.len());
    for (name, text) in files {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}

#[test]
fn a_file_that_the_source_opens_is_in_the_depfile() {
    let folder = folder_with(&[("a.f", "\" data/LEVELS\" $fopen fclose  : main ;"), ("data/levels", "")]);
    assert_eq!(jforthc(&folder, &["build", "a.f", "--depfile", "a.d"]).errors, "");
    assert_in_order(&fs::read_to_string(folder.path().join("a.d")).unwrap(), &["a.f", "  data/levels\n"]);
}

#[test]
#[cfg(unix)]
fn a_name_that_make_would_obey_is_refused() {
    for name in ["a;touch made", "a\nb", "~root", "lib(a)", ".SILENT", "a&", "a\\"] {
        let folder = folder_with(&[(name, ": main ;")]);
        let ran = jforthc(&folder, &["build", name, "-o", "out", "--depfile", "out.d"]);
        assert_in_order(&ran.errors, &["make cannot name the file"]);
        assert_eq!(names_in(&folder), [name]);
    }
}

#[test]
#[cfg(unix)]
fn a_name_stays_text_in_the_start_up_sequence() {
    let folder = folder_with(&[("a.f", ": main ;")]);
    assert_eq!(jforthc(&folder, &["build", "a.f", "-o", "a;b >c *\"", "--adf", "a.adf"]).errors, "");
    let (disk, line) = (fs::read(folder.path().join("a.adf")).unwrap(), b"\"a;b >c ***\"\"\n");
    assert!(disk.windows(line.len()).any(|bytes| bytes == line));
    let ran = jforthc(&folder, &["build", "a.f", "-o", "a\ndelete b", "--adf", "a.adf"]);
    assert_in_order(&ran.errors, &["is no Amiga name"]);
}

#[test]
#[cfg(unix)]
fn names_stay_text_in_diagnostics() {
    let folder = folder_with(&[("a\"\n.f", ": main \"}\\\" ; \\ \x1B[2J")]);
    let errors = jforthc(&folder, &["build", "a\"\n.f", "--message-format", "json"]).errors;
    let error: serde_json::Value = serde_json::from_str(errors.lines().next().unwrap()).unwrap();
    assert_eq!(error["message"], "undefined word `\"}\\\"`");
    assert_eq!(error["location"]["file"], "a\"\n.f");
    assert!(!error["rendered"].as_str().unwrap().contains('\x1B'));
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_that_cannot_be_written_is_named_and_stops_the_others() {
    let folder = folder_with(&[("a.f", ": main ;"), ("a", "old")]);
    // Not even the superuser can make a file in /proc.
    for map in ["/dev/full", "missing/map", "/proc/map", "."] {
        let ran = jforthc(&folder, &["build", "a.f", "--map", map]);
        assert_eq!(ran.code, 1);
        assert_in_order(&ran.errors, &["cannot write", map]);
        assert_eq!(names_in(&folder), ["a", "a.f"]);
        assert_eq!(fs::read(folder.path().join("a")).unwrap(), b"old");
    }
}

#[test]
#[cfg(unix)]
fn a_disk_that_fills_leaves_the_old_outputs() {
    use crate::command::jforthc_after;
    let folder = folder_with(&[("a.f", ": main ;"), ("a", "old"), ("a.adf", "old")]);
    let ran = jforthc_after("ulimit -f 100", &folder, &["build", "a.f", "--adf", "a.adf"]);
    assert_eq!(ran.code, 1);
    assert_in_order(&ran.errors, &["cannot write `a.adf`"]);
    assert_eq!(jforthc_after("ulimit -f 0", &folder, &["new", "demo"]).code, 1);
    assert_eq!(names_in(&folder), ["a", "a.adf", "a.f"]);
    assert_eq!(["a", "a.adf"].map(|name| fs::read(folder.path().join(name)).unwrap()), [b"old"; 2]);
}
