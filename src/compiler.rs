//! The whole pipeline, from source files to the bytes of an executable.

use std::fmt;
use std::path::PathBuf;

use crate::amiga;
use crate::host::{Host, Settings, Stop};
use crate::source::Diagnostic;

#[derive(Clone, Debug)]
pub enum Source {
    File(PathBuf),
    Text { name: String, text: String },
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub host: Settings,
    /// Whether diagnostics are coloured for a terminal.
    pub colour: bool,
}

/// Why there is no executable: the diagnostics, ready to print.
#[derive(Clone, Debug)]
pub struct Failure(pub String);

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Failure {}

pub struct Compiler {
    host: Host,
    options: Options,
}

impl Compiler {
    /// `machine` is the Amiga that the source runs on while it loads.
    pub fn new(options: Options, machine: amiga::Config) -> Result<Compiler, Failure> {
        let host = Host::new(options.host.clone(), machine).map_err(Failure)?;
        Ok(Compiler { host, options })
    }

    /// Loads the sources in order, until one fails or runs BYE.
    pub fn load(&mut self, sources: &[Source]) -> Result<(), Failure> {
        let loaded = sources.iter().try_for_each(|source| match source {
            Source::File(path) => self.host.load_file(path),
            Source::Text { name, text } => self.host.load_text(name, text.as_bytes()),
        });
        let flushed = self.host.flush_output();
        self.checked(loaded.and(flushed)).map(drop)
    }

    /// The warnings so far, ready to print. Each is given once.
    pub fn take_warnings(&mut self) -> String {
        let render = |diagnostic: Diagnostic| diagnostic.render(&self.host.sources, self.options.colour);
        std::mem::take(&mut self.host.diagnostics).into_iter().map(render).collect()
    }

    /// Fails if the host has stopped with an error or has noted one. `None` if it ran BYE.
    fn checked<T>(&mut self, outcome: Result<T, Stop>) -> Result<Option<T>, Failure> {
        let value = match outcome {
            Ok(value) => Some(value),
            Err(Stop::Error(error)) => {
                self.host.note_error(*error);
                None
            }
            Err(Stop::Bye | Stop::Unwound) => None,
        };
        match self.host.diagnostics.iter().any(Diagnostic::is_error) {
            true => Err(Failure(self.take_warnings())),
            false => Ok(value),
        }
    }
}
