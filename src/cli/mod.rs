//! The command line: parses the arguments, runs one command, and turns its result into an exit code.

mod arguments;
mod build;
mod eval;
mod run;

use std::io::{self, Write};
use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;
use jforthc::Failure;

pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Build(build) => build.run(),
        Command::Run(run) => run.run(),
        Command::Eval(eval) => eval.run(),
    };
    outcome.unwrap_or_else(|Failure(text)| {
        report(&text);
        ExitCode::FAILURE
    })
}

/// Writes to standard error. If that is closed there is nobody left to tell.
fn report(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
