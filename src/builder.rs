//! Building an executable from a Cargo build script.

use std::io;
use std::path::{Path, PathBuf};

use crate::host::Dialect;
use crate::package::Outputs;
use crate::plan::Level;
use crate::report::DebugInfo;
use crate::{Compiler, Failure, Options, Source};

/// Does what `jforthc build` does, and tells Cargo which files were read and what the warnings were.
///
/// ```no_run
/// fn main() -> Result<(), jforthc::Failure> {
///     jforthc::Builder::new("forth/game.f").include_folder("forth/lib").build("game")?;
///     Ok(())
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    sources: Vec<Source>,
    options: Options,
    outputs: Outputs,
}

impl Builder {
    /// Starts with this source file.
    pub fn new(file: impl Into<PathBuf>) -> Builder {
        Builder { sources: Vec::new(), options: Options::default(), outputs: Outputs::default() }.file(file)
    }

    /// Loads a file after what was given so far.
    pub fn file(mut self, file: impl Into<PathBuf>) -> Builder {
        self.sources.push(Source::File(file.into()));
        self
    }

    /// Loads text after what was given so far, as `-e` does.
    pub fn text(mut self, text: impl Into<String>) -> Builder {
        self.sources.push(Source::Text { name: "build.rs".into(), text: text.into() });
        self
    }

    /// Also looks for included files in this folder.
    pub fn include_folder(mut self, folder: impl Into<PathBuf>) -> Builder {
        self.options.host.search.folders.push(folder.into());
        self
    }

    /// Lets `name`, given without its colon, stand for a folder.
    pub fn assign(mut self, name: &str, folder: impl Into<PathBuf>) -> Builder {
        self.options.host.search.assigns.push((name.into(), folder.into()));
        self
    }

    /// Links with an m68k ELF object or an archive of them.
    pub fn link(mut self, file: impl Into<PathBuf>) -> Builder {
        self.options.objects.push(file.into());
        self
    }

    /// The word that the program runs, in place of the one given to CLONE, or MAIN.
    pub fn entry(mut self, word: &str) -> Builder {
        self.outputs.entry = Some(word.into());
        self
    }

    /// How to optimise; by default for speed.
    pub fn level(mut self, level: Level) -> Builder {
        self.options.plan.level = level;
        self
    }

    /// Whose meaning a word has where JForth and Forth-2012 differ.
    pub fn dialect(mut self, dialect: Dialect) -> Builder {
        self.options.host.dialect = dialect;
        self
    }

    /// Lets the source change files in the current folder and the assigns while it loads.
    pub fn allow_write(mut self) -> Builder {
        self.options.may_write = true;
        self
    }

    /// Adds symbols and source lines to the executable, as `-g` does.
    pub fn debug_info(mut self) -> Builder {
        self.outputs.debug_info = DebugInfo::Lines;
        self
    }

    /// Writes the executable, and gives its path. A relative `name` is taken from `OUT_DIR`, if that is set.
    pub fn build(mut self, name: impl AsRef<Path>) -> Result<PathBuf, Failure> {
        let path = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default()).join(name);
        self.outputs.program = Some(path.clone());
        // Cargo takes orders from standard output, so the source may not print there.
        let machine = self.options.loading_machine(Path::new("."), Box::new(io::stderr()));
        let mut compiler = Compiler::new(self.options, machine)?;
        compiler.load(&self.sources)?;
        self.outputs.write(&mut compiler)?;
        for file in compiler.files_read() {
            // What followed a line end in a name would be another order.
            println!("cargo:rerun-if-changed={}", file.display().to_string().replace('\n', "?"));
        }
        compiler.take_messages().lines().for_each(|line| println!("cargo:warning={line}"));
        Ok(path)
    }
}
