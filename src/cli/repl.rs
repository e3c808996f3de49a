//! `jforthc repl`

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use jforthc::host::LineEditor;
use jforthc::signals::CtrlC;
use jforthc::{Engine, Failure, Options};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::loading::Loading;
use super::report;

const LINES_REMEMBERED: usize = 1000;

#[derive(Args)]
pub struct ReplCommand {
    /// Source files to load first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where the lines typed at a terminal are kept [default: ~/.jforthc_history]
    #[arg(long, value_name = "FILE", env = "JFORTHC_HISTORY")]
    history: Option<PathBuf>,
    #[command(flatten)]
    loading: Loading,
}

struct Names(Vec<String>);

impl Names {
    /// Where the word before the cursor starts, and what it may become, in the case it was typed in.
    fn completions(&self, before_cursor: &str) -> (usize, Vec<String>) {
        let typed = before_cursor.rsplit(char::is_whitespace).next().unwrap_or_default();
        let (wanted, is_lower) = (typed.to_ascii_uppercase(), typed.contains(char::is_lowercase));
        let names = self.0.iter().filter(|name| name.to_ascii_uppercase().starts_with(&wanted));
        let mut found: Vec<_> =
            names.map(|name| if is_lower { name.to_ascii_lowercase() } else { name.clone() }).collect();
        found.sort();
        found.dedup();
        (before_cursor.len() - typed.len(), found)
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..cursor]))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

fn line_editor(mut history: Option<PathBuf>) -> rustyline::Result<LineEditor> {
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
    let mut editor =
        Editor::<Names, FileHistory>::with_config(config.max_history_size(LINES_REMEMBERED)?.build())?;
    // There is no file yet in the first session.
    history.iter().for_each(|path| _ = editor.load_history(path));
    Ok(Box::new(move |goes_on, names| {
        editor.set_helper(Some(Names(names)));
        let line = loop {
            match editor.readline(if goes_on { "| " } else { "> " }) {
                Err(ReadlineError::Interrupted) => {}
                line => break line.ok(),
            }
        };
        if let Some(Err(cause)) = history.as_ref().map(|path| editor.append_history(path)) {
            report(&format!("warning: cannot keep the history: {cause}\n"));
            history = None;
        }
        line
    }))
}

impl ReplCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let is_terminal = io::stdin().is_terminal();
        let history = self.history.or_else(|| Some(std::env::home_dir()?.join(".jforthc_history")));
        let editor = is_terminal.then(|| line_editor(history)).transpose().map_err(Failure::new)?;
        let options = Options { engine: Engine::M68000, may_write: true, ..self.loading.options() };
        let mut compiler = self.loading.load_with(options, &self.files, Box::new(io::stdout()))?;
        // Where lines come from a file, Ctrl-C is meant for the whole of it.
        let _ctrl_c = is_terminal.then(CtrlC::catch);
        let errors = compiler.converse(editor, report)?;
        Ok(if errors > 0 && !is_terminal { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_word_is_completed_in_its_own_case() {
        let names = Names(["SWAP", "SPACES", "SPACE", "SPACE"].map(String::from).into());
        assert_eq!(names.completions("1 2 spa"), (4, vec!["space".into(), "spaces".into()]));
        assert_eq!(names.completions("SW"), (0, vec!["SWAP".into()]));
    }
}
