//! `jforthc inspect`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use jforthc::Failure;
use jforthc::hunk::Executable;
use jforthc::source::{LARGEST_BINARY, read_at_most};

#[derive(Args)]
pub struct InspectCommand {
    /// An Amiga executable, from any compiler
    #[arg(value_name = "EXE")]
    file: PathBuf,
    /// Leave out the disassembly
    #[arg(long)]
    summary: bool,
}

impl InspectCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let failure = |cause: &dyn std::fmt::Display| {
            Failure::new(format!("cannot inspect `{}`: {cause}", self.file.display()))
        };
        let bytes = read_at_most(&self.file, LARGEST_BINARY).map_err(|cause| failure(&cause))?;
        let executable = Executable::parse(&bytes).map_err(|cause| failure(&cause))?;
        super::print(jforthc::report::inspect(&executable, !self.summary).as_bytes())
    }
}
