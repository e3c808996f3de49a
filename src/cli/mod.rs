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
mod streams;
mod test;

use std::process::ExitCode;

use arguments::{Arguments, Command, MessageFormat};
use clap::Parser;
use jforthc::source::{Diagnostic, Sources};
use jforthc::{Failure, signals};
use streams::{forth_stderr, forth_stdout, print, report, uses_colour};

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
