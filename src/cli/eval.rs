//! `jforthc eval`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use jforthc::host::{Dialect, LiveCounts};
use jforthc::{Engine, Failure, Options};

use super::loading::Loading;
use super::report;

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// The compiler's own interpreter
    Host,
    /// The emulator, as optimised code
    #[value(name = "68000")]
    M68000,
}

#[derive(Args)]
pub struct EvalCommand {
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What runs the definitions that the source executes
    #[arg(long = "on", value_enum, default_value = "host")]
    engine: EngineName,
    #[command(flatten)]
    loading: Loading,
}

impl EvalCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let engine = [Engine::Host, Engine::M68000][self.engine as usize];
        let mut options = Options { engine, ..self.loading.options() };
        // A standard program runs as it loads, and the File word set lets it write.
        options.may_write |= options.host.dialect == Dialect::Forth2012;
        let mut compiler = self.loading.load_with(options, &self.files, super::forth_stdout())?;
        report(&compiler.take_messages());
        if let Some(LiveCounts { optimised, classic }) = compiler.live_counts() {
            report(&format!(
                "definitions run: {optimised} as optimised 68000 code, {classic} as classic code\n"
            ));
        }
        Ok(ExitCode::SUCCESS)
    }
}
