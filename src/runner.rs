//! Running an executable on the embedded Amiga, from a Rust test.

use std::path::PathBuf;

use crate::Failure;
use crate::amiga::{self, Capture, FileSystem, Input, Kickstart, Machine};
use crate::hunk::Executable;
use crate::testing::Tester;

/// Runs a hunk executable from the Shell of an emulated 68000 Amiga, as `jforthc run` does.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let source = folder.path().join("greet.f");
/// # std::fs::write(&source, r#": main ." Hello, " fileword $type cr ;"#)?;
/// # let path = jforthc::Builder::new(source).build(folder.path().join("greet"))?;
/// let finished = jforthc::Runner::new(&std::fs::read(path)?)?.argument("Amiga").run()?;
/// assert_eq!(finished.text(), "Hello, Amiga\n");
/// assert_eq!(finished.return_code, 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Runner {
    executable: Executable,
    arguments: Vec<String>,
    input: Input,
    folder: Option<PathBuf>,
    kickstart: Kickstart,
    max_cycles: u64,
}

/// What a program did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finished {
    /// What it wrote to its standard output.
    pub output: Vec<u8>,
    /// What it gave the Shell.
    pub return_code: i32,
    /// The clock cycles that it took, without those of the system.
    pub cycles: u64,
    /// The memory, files and libraries that it left open.
    pub leaks: Vec<String>,
}

impl Finished {
    /// The output as text, with a line feed alone where JForth's CR wrote a carriage return before it.
    pub fn text(&self) -> String {
        crate::source::to_unicode(&self.output).replace("\r\n", "\n")
    }
}

impl Runner {
    /// Takes the contents of an executable's file.
    pub fn new(executable: &[u8]) -> Result<Runner, Failure> {
        Ok(Runner {
            executable: Executable::parse(executable).map_err(Failure::new)?,
            arguments: Vec::new(),
            input: Input::Empty,
            folder: None,
            kickstart: Kickstart::default(),
            max_cycles: Tester::DEFAULT_CYCLE_LIMIT,
        })
    }

    /// Adds an argument to the command line, in quotes if it needs them.
    pub fn argument(mut self, argument: impl Into<String>) -> Runner {
        self.arguments.push(argument.into());
        self
    }

    /// The standard input, which is otherwise empty.
    pub fn input(mut self, bytes: impl Into<Vec<u8>>) -> Runner {
        self.input = Input::Bytes(bytes.into());
        self
    }

    /// The program's current folder. Without one it sees no file of the host.
    pub fn folder(mut self, folder: impl Into<PathBuf>) -> Runner {
        self.folder = Some(folder.into());
        self
    }

    /// The version of the system; by default 3.1.
    pub fn kickstart(mut self, kickstart: Kickstart) -> Runner {
        self.kickstart = kickstart;
        self
    }

    /// The cycles after which the run fails; by default two thousand million.
    pub fn max_cycles(mut self, cycles: u64) -> Runner {
        self.max_cycles = cycles;
        self
    }

    /// Runs the program on a fresh machine. A crash is an error.
    pub fn run(&self) -> Result<Finished, Failure> {
        let output = Capture::new();
        let mut machine = Machine::new(amiga::Config {
            kickstart: self.kickstart,
            files: self.folder.clone().map(FileSystem::new).unwrap_or_default(),
            input: self.input.clone(),
            output: Box::new(output.clone()),
            ..Default::default()
        });
        let arguments = amiga::command_line(&self.arguments);
        let outcome =
            machine.run(&self.executable, &arguments, Some(self.max_cycles)).map_err(Failure::new)?;
        let leaks = machine.leaks().iter().map(ToString::to_string).collect();
        Ok(Finished {
            output: output.bytes(),
            return_code: outcome.return_code,
            cycles: outcome.cycles,
            leaks,
        })
    }
}
