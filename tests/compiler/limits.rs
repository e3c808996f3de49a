//! Sources that never end, and outputs that cannot be written.

use std::process::{Command, Stdio};

use crate::command::{assert_in_order, folder_with, jforthc};

#[test]
fn an_endless_loop_while_loading_names_its_limit_and_its_word() {
    for source in [": x begin again ; x", ": x [ $ 60FE w, ] ; x"] {
        let ran = jforthc(folder_with(&[("a.f", source)]), &["eval", "a.f", "--max-steps", "1000000"]);
        assert_eq!(ran.code, 1);
        assert_in_order(&ran.errors, &["1000000 steps", "--max-steps", "a.f:1"]);
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_program() {
    let folder = folder_with(&[("a.f", ": main begin 1 . cr again ;")]);
    for arguments in [&["run", "a.f"][..], &["eval", "a.f", "-e", "main"]] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_jforthc"));
        command.args(arguments).current_dir(&folder).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        drop(child.stdout.take());
        let done = child.wait_with_output().unwrap();
        assert_eq!(done.status.code(), Some(1));
        assert_in_order(&String::from_utf8_lossy(&done.stderr), &["the output pipe is closed"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_that_cannot_be_written_is_named() {
    let folder = folder_with(&[("a.f", ": main ;")]);
    for output in ["/dev/full", "missing/out"] {
        let ran = jforthc(&folder, &["build", "a.f", "-o", output]);
        assert_eq!(ran.code, 1);
        assert_in_order(&ran.errors, &["cannot write", output]);
    }
}
