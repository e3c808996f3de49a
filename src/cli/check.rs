//! `jforthc check`

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use jforthc::Failure;

use super::loading::Loading;
use super::report;

#[derive(Args)]
pub struct CheckCommand {
    /// The source files, loaded in this order
    #[arg(value_name = "FILE", required_unless_present = "texts")]
    files: Vec<PathBuf>,
    /// The word that the program runs [default: the one given to CLONE, else MAIN, if there is one]
    #[arg(long, value_name = "WORD")]
    entry: Option<String>,
    /// Fail if there is any warning
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    loading: Loading,
}

impl CheckCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let mut compiler = self.loading.load(&self.files, Box::new(io::sink()))?;
        let warnings = compiler.check(self.entry.as_deref())?;
        report(&compiler.take_messages());
        Ok(if self.strict && warnings > 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
