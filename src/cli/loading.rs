//! The options that all commands which load source share, and the loading itself.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use jforthc::amiga::{self, Input};
use jforthc::host::{Dialect, Settings};
use jforthc::plan::{Level, Pass, Plan};
use jforthc::signals::{self, CtrlC};
use jforthc::source::SearchPath;
use jforthc::{Compiler, Failure, Options, Source};

use super::arguments::MessageFormat;
use super::limits::LimitOptions;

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
    /// Let the source change files in the current folder and the assigns while it loads
    #[arg(long)]
    allow_write: bool,
    #[arg(from_global)]
    message_format: MessageFormat,
    #[command(flatten)]
    optimising: Optimising,
    #[command(flatten)]
    limits: LimitOptions,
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
            MessageFormat::Human => super::forth_stderr(),
            MessageFormat::Json => super::forth_stdout(),
        }
    }

    fn search_path(&self) -> SearchPath {
        let mut search = SearchPath { folders: self.folders.clone(), assigns: self.assigns.clone() };
        if let Some(home) = &self.jforth_home {
            search.add_installation(home);
        }
        search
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
                limits: self.limits.limits(),
                ..Settings::default()
            },
            plan: self.optimising.plan(),
            colour: super::uses_colour(),
            objects: self.objects.clone(),
            may_write: self.allow_write,
            fast_memory: self.limits.fast_memory.map(|size| size.0),
            chip_memory: self.limits.chip_memory.map(|size| size.0),
            json: self.message_format == MessageFormat::Json,
            ..Options::default()
        }
    }

    /// Loads the files and then the texts. What they print goes to `output`.
    pub fn load(&self, files: &[PathBuf], output: Box<dyn Write + Send>) -> Result<Compiler, Failure> {
        self.load_with(self.options(), files, output)
    }

    pub fn load_with(
        &self,
        options: Options,
        files: &[PathBuf],
        output: Box<dyn Write + Send>,
    ) -> Result<Compiler, Failure> {
        let machine = options.loading_machine(".".as_ref(), output);
        let machine = amiga::Config { input: Input::Stdin, stop_request: CtrlC::flag(), ..machine };
        let sources: Vec<_> = files.iter().cloned().map(Source::File).chain(self.texts()).collect();
        let mut compiler = Compiler::new(options, machine)?;
        let ctrl_c = CtrlC::catch();
        compiler.load(&sources)?;
        drop(ctrl_c);
        signals::deliver();
        Ok(compiler)
    }
}
