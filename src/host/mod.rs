//! The host: a Forth system that runs inside the compiler and builds the dictionary image.
//!
//! The text interpreter reads source as JForth's does, and all its state (>IN, STATE, BASE, DP and
//! the rest) lives in real Forth variables that programs may read and change. Words run on the
//! host interpreter, which follows the image's side table and hands raw machine code to the
//! emulator. The kernel, in Rust, holds only what must know about the side tables or the host's
//! files; every other word is Forth from std-words/.

mod assembler;
mod assertions;
mod boot;
mod clone;
mod compile;
mod coverage;
mod define;
mod embed;
mod error;
mod exception;
mod execute;
mod files;
mod foreign;
mod glossary;
mod input;
mod interpret;
pub mod kernel;
mod library;
mod limits;
mod live;
mod lookup;
mod machine_code;
mod number;
mod on_demand;
mod optimised_code;
mod prompt;
mod saved;
mod scratch;
mod shadow;
mod stack;
mod system_includes;
mod variables;

use std::path::Path;

pub use clone::{Checkpoint, Cloned, Report, SavedImage};
pub use coverage::BuiltinName;
use error::Outcome;
pub use error::Stop;
pub use glossary::kernel_headings;
pub use limits::Limits;
pub use live::{LiveCode, LiveCounts, Translation, Translator};
pub use prompt::LineEditor;
use rustc_hash::FxHashSet;
use variables::{Variable, Variables};

use crate::amiga;
use crate::image::{Cell, Image, Visibility, WordId};
use crate::source::{Diagnostic, FileOrigin, SearchPath, Sources, Span};

/// Which meaning a name has when JForth and Forth-2012 disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// That of JForth 3.1.
    #[default]
    JForth,
    /// The standard's.
    Forth2012,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub dialect: Dialect,
    pub search: SearchPath,
    pub limits: Limits,
    /// Whether to keep the record that `Host::words_run` gives.
    pub records_coverage: bool,
}

/// What the linker needs to know about an image that is ready to become an executable.
#[derive(Clone, Copy, Debug, Default)]
pub struct Startup {
    /// `( command-line length -- return-code )`
    pub entry: u32,
    pub data_stack_top: Cell,
    pub return_stack_top: Cell,
    /// A cell for the stack pointer that the system gave the program.
    pub saved_stack: Cell,
    /// `( nfa -- )` Stands in for the words of the compiler itself.
    pub unavailable: Option<u32>,
}

pub struct Host {
    pub image: Image,
    pub sources: Sources,
    /// Warnings, and errors that did not stop the loading.
    pub diagnostics: Vec<Diagnostic>,
    settings: Settings,
    registers: execute::Registers,
    /// The return stack pointer at each call from Rust into Forth that has not yet returned.
    nesting: Vec<u32>,
    steps_left: u64,
    source_bytes_read: u64,
    shadow: shadow::Shadow,
    variables: Variables,
    files: Vec<input::OpenFile>,
    /// The word that the text interpreter is working on.
    span: Span,
    definition: compile::Definition,
    last: Option<WordId>,
    visibility: Visibility,
    on_demand: on_demand::OnDemand,
    scratch: scratch::Scratch,
    assembler: assembler::Assembler,
    assertions: assertions::Assertions,
    prompt: Option<prompt::Prompt>,
    includes: system_includes::Includes,
    own_tables: library::OwnTables,
    coverage: Option<coverage::Coverage>,
    live: Option<Box<live::Live>>,
    /// The undefined names that have been reported.
    hinted: FxHashSet<Vec<u8>>,
    open_catches: u32,
    /// Each file that has been loaded, with HERE after it.
    loaded: Vec<(FileOrigin, u32)>,
    pub clones: clone::Clones,
}

impl Host {
    /// A host with the resident words loaded.
    pub fn new(settings: Settings, machine: amiga::Config) -> Result<Host, String> {
        let mut host = Host {
            image: Image::new(machine, settings.limits.dictionary_bytes),
            sources: Sources::default(),
            diagnostics: Vec::new(),
            steps_left: u64::MAX,
            source_bytes_read: 0,
            coverage: settings.records_coverage.then(Default::default),
            settings,
            registers: execute::Registers::new(),
            nesting: Vec::new(),
            shadow: Default::default(),
            variables: Variables::default(),
            files: Vec::new(),
            span: Span::default(),
            definition: Default::default(),
            last: None,
            visibility: Visibility::Public,
            on_demand: Default::default(),
            scratch: Default::default(),
            assembler: Default::default(),
            assertions: Default::default(),
            prompt: None,
            includes: Default::default(),
            own_tables: Default::default(),
            live: None,
            hinted: FxHashSet::default(),
            open_catches: 0,
            loaded: Vec::new(),
            clones: Default::default(),
        };
        if let Err(Stop::Error(error)) = host.boot() {
            host.diagnostics.push(*error);
        }
        host.steps_left = host.settings.limits.steps;
        host.coverage.iter_mut().for_each(coverage::Coverage::restart);
        match host.diagnostics.first() {
            Some(error) => Err(error.render(&host.sources, false)),
            None => Ok(host),
        }
    }

    /// Loads a file from the host's disk.
    pub fn load_file(&mut self, path: &Path) -> Outcome {
        self.include_path(path, None)?;
        self.check_finished()
    }

    /// Loads text as if it were a file of this name.
    pub fn load_text(&mut self, name: &str, text: &[u8]) -> Outcome {
        self.include_text(name, text)?;
        self.check_finished()
    }

    /// Writes out what the source has printed but not yet flushed.
    pub fn flush_output(&mut self) -> Outcome {
        self.call_system_word("(FINISH-LOADING)")
    }

    /// The word that the program starts with: `name`, else the one given to CLONE, else MAIN. For a word
    /// that was cloned, the dictionary is put back as CLONE found it.
    pub fn entry_word(&mut self, name: Option<&str>) -> Outcome<u32> {
        if let Some(program) = self.clones.chosen(name) {
            self.restore(&program.checkpoint);
            return Ok(program.entry);
        }
        let wanted = name.unwrap_or("MAIN").to_ascii_uppercase();
        let anywhere =
            self.image.dictionary.named(wanted.as_bytes()).find(|word| !word.is_builtin).map(|word| word.xt);
        match self.find(wanted.as_bytes())?.map(|found| found.xt).or(anywhere) {
            Some(xt) => Ok(xt),
            None => {
                let mut error =
                    Diagnostic::error(format!("there is no word {wanted} for the program to start with"));
                error.notes.extend(self.near_name(wanted.as_bytes()));
                Err(error.with_note("define MAIN, or name another word with --entry").into())
            }
        }
    }

    /// The entry for words that are only called from outside: it does nothing.
    pub fn idle_word(&mut self) -> Outcome<u32> {
        self.system_word("NOOP")
    }

    /// Gives the system's variables their run-time values, so that the image can be linked.
    pub fn prepare_executable(&mut self, entry: u32) -> Outcome<Startup> {
        self.span = Span::default();
        self.set(Variable::State, 0)?;
        self.push(Cell::address(entry))?;
        self.call_system_word("(PREPARE-EXECUTABLE)")?;
        self.clear_library_bases()?;
        self.prepare_dictionary()?;
        let [entry, data_stack_top, return_stack_top, saved_stack] = self.pop_cells()?;
        Ok(Startup {
            entry: entry.unsigned(),
            data_stack_top,
            return_stack_top,
            saved_stack,
            unavailable: Some(self.system_word("(UNAVAILABLE)")?),
        })
    }
}
