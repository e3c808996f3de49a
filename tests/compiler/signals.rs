//! Ctrl-C, a request to terminate, and a reader that goes away.
#![cfg(unix)]

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::Ordering;

use jforthc::amiga::{Capture, Config};
use jforthc::{Compiler, Engine, Options};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::command::{assert_in_order, folder_with};
use crate::outputs::names_in;

fn start(folder: impl AsRef<Path>, arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jforthc"));
    command.args(arguments).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Sends the signal as soon as it is waited for, which closes its input.
fn sender(signal: i32, target: &Child) -> Child {
    let script = format!("read line; kill -{signal} {}", target.id());
    Command::new("sh").args(["-c", &script]).stdin(Stdio::piped()).spawn().unwrap()
}

#[test]
fn ctrl_c_shows_where_the_program_was() {
    for work in ["begin 2 n +! n @ 1 = until", "key n !"] {
        let source = format!("variable n\n: work {work} ;\n: main cr work n ? ;");
        let folder = folder_with(&[("a.f", &source)]);
        for arguments in [&["run", "a.f"][..], &["eval", "a.f", "-e", "main", "--max-steps", "99999999999"]] {
            let mut child = start(&folder, arguments);
            let _open_input = child.stdin.take();
            BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
            sender(SIGINT, &child).wait().unwrap();
            let done = child.wait_with_output().unwrap();
            assert_eq!(done.status.signal(), Some(SIGINT));
            assert_in_order(&String::from_utf8_lossy(&done.stderr), &["error: interrupted", "a.f"]);
        }
    }
}

#[test]
fn ctrl_c_at_the_prompt_stops_the_word_and_keeps_the_session() {
    let output = Capture::new();
    let machine = Config { output: Box::new(output.clone()), ..Config::default() };
    let stop_request = machine.stop_request.clone();
    let mut lines = [": spin begin again ;  : seven 7 ;", "spin", "seven ."].into_iter();
    let editor = Box::new(move |_, _| {
        let line = lines.next()?;
        stop_request.store(line == "spin", Ordering::Relaxed);
        Some(line.to_owned())
    });
    let mut compiler =
        Compiler::new(Options { engine: Engine::M68000, ..Options::default() }, machine).unwrap();
    assert_eq!(compiler.converse(Some(editor), |_| {}).unwrap(), 1);
    assert_in_order(&output.text(), &["7 "]);
}

#[test]
fn a_signal_while_the_outputs_are_written_leaves_them_whole() {
    const SIZE: u64 = 30_000_000;
    let source = format!("create b {SIZE} allot  b {SIZE} 7 fill  : main b key + c@ . ;");
    for signal in [SIGINT, SIGTERM] {
        let folder = folder_with(&[("a.f", &source), ("a", "old"), ("map", "old")]);
        let mut child = start(&folder, &["build", "a.f", "--map", "map"]);
        let mut sender = sender(signal, &child);
        let length = |name| fs::metadata(folder.path().join(name)).unwrap().len();
        while names_in(&folder).len() == 3 && length("a") == 3 {
            assert!(child.try_wait().unwrap().is_none() || length("a") > 3);
            std::thread::yield_now();
        }
        sender.wait().unwrap();
        child.wait().unwrap();
        assert_eq!(names_in(&folder), ["a", "a.f", "map"]);
        assert!(length("a") > SIZE && length("map") > 3);
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_program() {
    let folder = folder_with(&[("a.f", ": main begin 1 . cr again ;")]);
    for arguments in [&["run", "a.f"][..], &["eval", "a.f", "-e", "main"]] {
        let mut child = start(&folder, arguments);
        drop(child.stdout.take());
        let done = child.wait_with_output().unwrap();
        assert_eq!(done.status.code(), Some(1));
        assert_in_order(&String::from_utf8_lossy(&done.stderr), &["the output pipe is closed"]);
    }
}
