//! The command line: parses the arguments, runs one command, and turns its result into an exit code.

mod arguments;
mod build;
mod check;
mod eval;
mod inspect;
mod limits;
mod loading;
mod manual;
mod new;
mod repl;
mod run;
mod test;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use arguments::{Arguments, Command, MessageFormat};
use clap::Parser;
use jforthc::source::{Diagnostic, Sources};
use jforthc::{Failure, signals};

pub fn main() -> ExitCode {
    let Arguments { command, message_format } = Arguments::parse();
    // Without the handlers a signal only ends the command less neatly.
    let _ = signals::install();
    let outcome = match command {
        Command::Build(build) => build.run(),
        Command::Run(run) => run.run(),
        Command::Eval(eval) => eval.run(),
        Command::Check(check) => check.run(),
        Command::Repl(repl) => repl.run(),
        Command::Test(test) => test.run(),
        Command::Inspect(inspect) => inspect.run(),
        Command::New { name } => new::create(&name),
        Command::Completions { shell } => manual::print_completions(shell),
        Command::Manual { folder } => manual::write_pages(&folder),
    };
    let code = outcome.unwrap_or_else(|Failure(text)| {
        // A failure that has no place in a source has not been through the compiler's rendering.
        match text.strip_prefix("error: ").filter(|_| message_format == MessageFormat::Json) {
            Some(message) => report(&Diagnostic::error(message.trim_end()).to_json(&Sources::default())),
            None => report(&text),
        }
        ExitCode::FAILURE
    });
    signals::deliver();
    code
}

fn uses_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

/// Writes to standard error. If that is closed there is nobody left to tell.
fn report(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes a command's whole result. A reader that has had enough, as `head` may, is no failure.
fn print(bytes: &[u8]) -> Result<ExitCode, Failure> {
    match io::stdout().write_all(bytes) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write the output: {cause}")))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}
