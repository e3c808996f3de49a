//! `jforthc build`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Args, ValueEnum};
use jforthc::link::Format;
use jforthc::package::{Extra, Outputs};
use jforthc::report::DebugInfo;
use jforthc::{Failure, Options};

use super::loading::Loading;
use super::report;

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    /// An Amiga executable
    Hunk,
    /// A relocatable object with the words that C-EXPORT names
    Elf,
}

#[derive(Args)]
pub struct BuildCommand {
    /// The source files, loaded in this order
    #[arg(value_name = "FILE", required_unless_present = "texts")]
    files: Vec<PathBuf>,
    /// Where to write the executable [default: as SAVE-IMAGE says, else the last file's name without its suffix]
    #[arg(short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The word that the program runs [default: the one given to CLONE, else MAIN]
    #[arg(long, value_name = "WORD")]
    entry: Option<String>,
    /// What to write
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "hunk")]
    emit: FormatName,
    /// Add symbols and source lines, for debuggers
    #[arg(short = 'g')]
    debug: bool,
    /// With -g, name the source files by their absolute paths
    #[arg(long, requires = "debug")]
    absolute_paths: bool,
    /// Write the size of each word and datum, why it was kept, and the depth of the stacks
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Write the instructions under their source lines, with bytes and cycles
    #[arg(long, value_name = "FILE")]
    listing: Option<PathBuf>,
    /// Write a rule for make that names every file read
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    /// Write a Workbench icon, OUT.info
    #[arg(long)]
    icon: bool,
    /// Write a floppy disk that boots into the program
    #[arg(long, value_name = "FILE")]
    adf: Option<PathBuf>,
    /// Also put this file or folder on the disk, under its own name or as NAME
    #[arg(long, value_name = "[NAME=]PATH", requires = "adf")]
    adf_add: Vec<String>,
    #[command(flatten)]
    loading: Loading,
}

impl BuildCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let options =
            Options { format: [Format::Hunk, Format::Elf][self.emit as usize], ..self.loading.options() };
        let mut default_program = default_output(self.files.last());
        if options.format == Format::Elf {
            if self.icon || self.adf.is_some() || self.entry.is_some() || !options.objects.is_empty() {
                let message = "--icon, --adf, --entry and --link are for executables, not for --emit elf\n";
                clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
            }
            default_program = self
                .files
                .last()
                .and_then(|file| file.file_name())
                .map_or(Path::new("a"), Path::new)
                .with_extension("o");
        }
        let mut compiler = self.loading.load_with(options, &self.files, self.loading.printing())?;
        let outputs = Outputs {
            program: self.output,
            default_program,
            entry: self.entry,
            debug_info: match (self.debug, self.absolute_paths) {
                (false, _) => DebugInfo::None,
                (true, false) => DebugInfo::Lines,
                (true, true) => DebugInfo::LinesWithAbsolutePaths,
            },
            has_icon: self.icon,
            map: self.map,
            listing: self.listing,
            depfile: self.depfile,
            disk: self.adf,
            disk_extras: self.adf_add.iter().map(|text| extra(text)).collect(),
        };
        let written = outputs.write(&mut compiler);
        report(&compiler.take_messages());
        written.map(|()| ExitCode::SUCCESS)
    }
}

fn extra(text: &str) -> Extra {
    match text.split_once('=') {
        Some((to, from)) => Extra { from: from.into(), to: Some(to.into()) },
        None => Extra { from: text.into(), to: None },
    }
}

/// A source without a suffix, as is usual on the Amiga, gives its name to NAME.out.
fn default_output(source: Option<&PathBuf>) -> PathBuf {
    match source.and_then(|source| Some((source.file_stem()?, source.extension()))) {
        Some((stem, Some(_))) => stem.into(),
        Some((stem, None)) => Path::new(stem).with_extension("out"),
        None => "a.out".into(),
    }
}
