//! The commands and their options.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use jforthc::amiga::{self, FileSystem, Input};
use jforthc::host::{Dialect, Settings};
use jforthc::source::SearchPath;
use jforthc::{Compiler, Failure, Options, Source};

/// An optimising cross compiler for JForth, the Amiga's Forth.
#[derive(Parser)]
#[command(version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Load source files and stop
    Eval {
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        loading: Loading,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum Standard {
    Jforth,
    Forth2012,
}

#[derive(Args)]
#[command(next_help_heading = "Loading")]
pub struct Loading {
    /// Load this text after the files
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,
    /// Whose meaning a word has where the two differ
    #[arg(long = "std", value_enum, default_value = "jforth")]
    standard: Standard,
    /// Also look for included files here
    #[arg(short = 'I', value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Let NAME: stand for a folder
    #[arg(long = "assign", value_name = "NAME=DIR", value_parser = parse_assign)]
    assigns: Vec<(String, PathBuf)>,
    /// Set up the assigns of the JForth installation in this folder
    #[arg(long, value_name = "DIR", env = "JFORTH_HOME")]
    jforth_home: Option<PathBuf>,
    /// Give up when the source has run this many operations while loading
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT_MAX_STEPS)]
    max_steps: u64,
}

fn parse_assign(text: &str) -> Result<(String, PathBuf), String> {
    match text.split_once('=') {
        Some((name, folder)) if !name.is_empty() && !folder.is_empty() => {
            Ok((name.trim_end_matches(':').into(), folder.into()))
        }
        _ => Err("expected NAME=DIR".into()),
    }
}

impl Loading {
    fn search_path(&self) -> SearchPath {
        let mut search = SearchPath { folders: self.folders.clone(), assigns: self.assigns.clone() };
        if let Some(home) = &self.jforth_home {
            search.add_installation(home);
        }
        search
    }

    /// What a program can see of the host: the current folder and the assigns.
    pub fn file_system(&self) -> FileSystem {
        let mut files = FileSystem::new(".".into());
        for (name, folder) in self.search_path().assigns {
            files.assign(&name, folder);
        }
        files
    }

    /// Loads the files and then the texts. What they print goes to `output`.
    pub fn load(&self, files: &[PathBuf], output: Box<dyn Write + Send>) -> Result<Compiler, Failure> {
        let dialect = match self.standard {
            Standard::Jforth => Dialect::JForth,
            Standard::Forth2012 => Dialect::Forth2012,
        };
        let options = Options {
            host: Settings {
                dialect,
                search: self.search_path(),
                max_steps: self.max_steps,
                ..Settings::default()
            },
            colour: io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none(),
        };
        let mut file_system = self.file_system();
        file_system.set_writable(false);
        let machine = amiga::Config { files: file_system, input: Input::Stdin, output, ..Default::default() };
        let texts = self.texts.iter().map(|text| Source::Text { name: "-e".into(), text: text.clone() });
        let sources: Vec<_> = files.iter().cloned().map(Source::File).chain(texts).collect();
        let mut compiler = Compiler::new(options, machine)?;
        compiler.load(&sources)?;
        Ok(compiler)
    }
}
