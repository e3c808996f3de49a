//! The commands and their options.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use jforthc::amiga::{self, FileSystem, Input};
use jforthc::host::{Dialect, Settings};
use jforthc::plan::{Level, Pass, Plan};
use jforthc::source::SearchPath;
use jforthc::{Compiler, Failure, Options, Source};

use super::build::BuildCommand;
use super::check::CheckCommand;
use super::eval::EvalCommand;
use super::inspect::InspectCommand;
use super::repl::ReplCommand;
use super::run::RunCommand;
use super::test::TestCommand;

/// An optimising cross compiler for JForth, the Amiga's Forth.
#[derive(Parser)]
#[command(version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// How errors and warnings are written
    #[arg(
        long,
        global = true,
        value_enum,
        value_name = "FORMAT",
        default_value = "human",
        help_heading = "Diagnostics"
    )]
    pub message_format: MessageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Json,
}

#[derive(Subcommand)]
pub enum Command {
    /// Load source files and write an Amiga executable
    Build(BuildCommand),
    /// Run a source file or an executable on the embedded Amiga
    Run(RunCommand),
    /// Load source files and stop
    Eval(EvalCommand),
    /// Run assertions, and programs whose output is recorded
    Test(TestCommand),
    /// Report what a build would, and stack effects that look wrong
    Check(CheckCommand),
    /// Try Forth at a prompt
    Repl(ReplCommand),
    /// Show the hunks, symbols and instructions of an executable
    Inspect(InspectCommand),
    /// Start a project, with a source, a test and a Makefile
    New {
        /// The folder to make; the program gets its name
        name: PathBuf,
    },
    /// Print the script that lets a shell complete jforthc's commands
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    Manual {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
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
    /// Link with this m68k ELF object or archive
    #[arg(long = "link", value_name = "FILE")]
    objects: Vec<PathBuf>,
    /// Give up when the source has run this many operations while loading
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT_MAX_STEPS)]
    max_steps: u64,
    #[arg(from_global)]
    message_format: MessageFormat,
    #[command(flatten)]
    optimising: Optimising,
}

#[derive(Clone, Copy, ValueEnum)]
enum LevelName {
    /// Classic code, as JForth lays it
    #[value(name = "0")]
    None,
    /// For speed
    #[value(name = "2")]
    Speed,
    /// For size
    #[value(name = "s")]
    Size,
}

#[derive(Args)]
#[command(next_help_heading = "Optimising")]
struct Optimising {
    /// How to optimise
    #[arg(short = 'O', value_enum, value_name = "LEVEL", default_value = "2", overrides_with = "level")]
    level: LevelName,
    /// Leave out a pass
    #[arg(long = "skip", value_name = "PASS", value_delimiter = ',', value_parser = pass_parser())]
    skipped: Vec<Pass>,
    /// Print the program after a pass
    #[arg(long = "dump", value_name = "PASS", value_delimiter = ',', value_parser = pass_parser(), hide_possible_values = true)]
    dumped: Vec<Pass>,
    /// Dump only this word
    #[arg(long = "dump-word", value_name = "WORD", allow_hyphen_values = true)]
    dumped_words: Vec<String>,
    /// Check the result of every pass
    #[arg(long)]
    verify: bool,
}

fn pass_parser() -> impl TypedValueParser<Value = Pass> {
    let names = Pass::ALL.iter().map(|&(_, name, meaning)| PossibleValue::new(name).help(meaning));
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

impl Optimising {
    fn plan(&self) -> Plan {
        let default = Plan::default();
        Plan {
            level: Level::ALL[self.level as usize],
            disabled: self.skipped.clone(),
            dumped: self.dumped.clone(),
            dumped_words: self.dumped_words.clone(),
            verify: self.verify || default.verify,
            ..default
        }
    }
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
    /// Where a source that is loaded to be built prints: standard error, unless JSON needs that to itself.
    pub fn printing(&self) -> Box<dyn Write + Send> {
        match self.message_format {
            MessageFormat::Human => Box::new(io::stderr()),
            MessageFormat::Json => Box::new(io::stdout()),
        }
    }

    fn search_path(&self) -> SearchPath {
        let mut search = SearchPath { folders: self.folders.clone(), assigns: self.assigns.clone() };
        if let Some(home) = &self.jforth_home {
            search.add_installation(home);
        }
        search
    }

    pub fn file_system(&self) -> FileSystem {
        self.options().file_system(".".as_ref())
    }

    pub fn texts(&self) -> impl Iterator<Item = Source> {
        self.texts.iter().map(|text| Source::Text { name: "-e".into(), text: text.clone() })
    }

    pub fn options(&self) -> Options {
        let dialect = match self.standard {
            Standard::Jforth => Dialect::JForth,
            Standard::Forth2012 => Dialect::Forth2012,
        };
        Options {
            host: Settings {
                dialect,
                search: self.search_path(),
                max_steps: self.max_steps,
                ..Settings::default()
            },
            plan: self.optimising.plan(),
            colour: super::uses_colour(),
            objects: self.objects.clone(),
            json: self.message_format == MessageFormat::Json,
            ..Options::default()
        }
    }

    /// Loads the files and then the texts. What they print goes to `output`.
    pub fn load(&self, files: &[PathBuf], output: Box<dyn Write + Send>) -> Result<Compiler, Failure> {
        self.load_with(self.options(), false, files, output)
    }

    pub fn load_with(
        &self,
        options: Options,
        may_write: bool,
        files: &[PathBuf],
        output: Box<dyn Write + Send>,
    ) -> Result<Compiler, Failure> {
        let mut file_system = self.file_system();
        file_system.set_writable(may_write);
        let machine = amiga::Config { files: file_system, input: Input::Stdin, output, ..Default::default() };
        let sources: Vec<_> = files.iter().cloned().map(Source::File).chain(self.texts()).collect();
        let mut compiler = Compiler::new(options, machine)?;
        compiler.load(&sources)?;
        Ok(compiler)
    }
}
