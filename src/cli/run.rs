//! `jforthc run`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use jforthc::Failure;
use jforthc::amiga::{self, Cpu, Input, Kickstart, Launch, Machine};
use jforthc::debug::{Profile, Samples, SourceMap, Watch};
use jforthc::hunk::{self, Executable};
use jforthc::package::write_file;
use jforthc::signals::CtrlC;
use jforthc::source::{LARGEST_BINARY, read_at_most};

use super::loading::Loading;
use super::{report, uses_colour};

/// The clock of a PAL Amiga 500.
const CYCLES_PER_SECOND: f64 = 7_093_790.0;
/// About three quarters of an hour of it.
const DEFAULT_CYCLE_LIMIT: u64 = 20_000_000_000;

#[derive(Clone, Copy, ValueEnum)]
enum KickstartName {
    #[value(name = "1.3")]
    V13,
    #[value(name = "3.1")]
    V31,
}

#[derive(Clone, Copy, ValueEnum)]
enum CpuName {
    #[value(name = "68000")]
    M68000,
    #[value(name = "68010")]
    M68010,
    #[value(name = "68020")]
    M68020,
    #[value(name = "68030")]
    M68030,
    #[value(name = "68040")]
    M68040,
}

#[derive(Args)]
pub struct RunCommand {
    /// A source file or an Amiga executable
    #[arg(value_name = "FILE", required_unless_present = "texts")]
    file: Option<PathBuf>,
    /// The word that the program runs [default: the one given to CLONE, else MAIN]
    #[arg(long, value_name = "WORD")]
    entry: Option<String>,
    /// Print the clock cycles that the program took, without those of the system
    #[arg(long)]
    cycles: bool,
    /// Print the cycles and calls of each word and each line
    #[arg(long)]
    profile: bool,
    /// Write the cycles of each call stack to a file, for a flame graph
    #[arg(long, value_name = "FILE")]
    folded: Option<PathBuf>,
    /// Stop the program after this many cycles
    #[arg(long, value_name = "N", default_value_t = DEFAULT_CYCLE_LIMIT)]
    max_cycles: u64,
    /// The version of the system; 1.3 refuses newer calls
    #[arg(long, value_enum, default_value = "3.1")]
    kickstart: KickstartName,
    #[arg(long, value_enum, default_value = "68000")]
    cpu: CpuName,
    /// Start the program as Workbench would
    #[arg(long)]
    workbench: bool,
    /// Report memory, files and libraries that the program leaves open, and fail if there are any
    #[arg(long)]
    leaks: bool,
    /// Print each access to a custom chip or CIA register
    #[arg(long)]
    trace_hardware: bool,
    #[command(flatten)]
    loading: Loading,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

fn read_executable(path: &Path) -> Result<Option<Executable>, Failure> {
    let failure =
        |cause: &dyn std::fmt::Display| Failure::new(format!("cannot run `{}`: {cause}", path.display()));
    // A pipe can be read only once, so it is taken to be source.
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Ok(None);
    }
    let bytes = read_at_most(path, LARGEST_BINARY).map_err(|cause| failure(&cause))?;
    hunk::is_executable(&bytes)
        .then(|| Executable::parse(&bytes).map_err(|cause| failure(&cause)))
        .transpose()
}

impl RunCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        if let Some(executable) = self.file.as_deref().map(read_executable).transpose()?.flatten() {
            return self.run_program(SourceMap::File(&executable), self.file.as_slice());
        }
        let mut compiler = self.loading.load(self.file.as_slice(), self.loading.printing())?;
        let build = compiler.build(self.entry.as_deref())?;
        report(&compiler.take_messages());
        let inputs: Vec<_> = compiler.files_read().map(PathBuf::from).collect();
        self.run_program(compiler.source_map(&build), &inputs)
    }

    fn machine(&self) -> Machine {
        let name = self.file.as_deref().and_then(Path::file_stem);
        Machine::new(amiga::Config {
            kickstart: [Kickstart::V13, Kickstart::V31][self.kickstart as usize],
            cpu: [Cpu::M68000, Cpu::M68010, Cpu::M68020, Cpu::M68030, Cpu::M68040][self.cpu as usize],
            launch: if self.workbench { Launch::Workbench } else { Launch::Shell },
            output: super::forth_stdout(),
            stop_request: CtrlC::flag(),
            input: Input::Stdin,
            interactive_output: io::stdout().is_terminal(),
            program_name: name.map_or("program".into(), |name| name.to_string_lossy().into_owned()),
            ..self.loading.options().machine(".".as_ref())
        })
    }

    fn report_profile(&self, profile: &Profile, inputs: &[PathBuf]) -> Result<(), Failure> {
        if self.profile {
            report(&profile.tables());
        }
        self.folded.as_deref().map_or(Ok(()), |path| write_file(path, profile.folded().as_bytes(), inputs))
    }

    fn run_program(&self, map: SourceMap, inputs: &[PathBuf]) -> Result<ExitCode, Failure> {
        let mut machine = self.machine();
        machine.memory.trace_hardware(self.trace_hardware);
        let mut samples = (self.profile || self.folded.is_some()).then(Samples::default);
        let arguments = &amiga::command_line(&self.arguments);
        let _ctrl_c = CtrlC::catch();
        let outcome = Watch { map, arguments, cycle_limit: self.max_cycles, samples: samples.as_mut() }
            .run(&mut machine);
        machine.memory.drain_hardware_trace().iter().for_each(|access| report(&format!("{access}\n")));
        samples.map_or(Ok(()), |samples| self.report_profile(&Profile::new(&samples, map), inputs))?;
        let outcome = outcome.map_err(|accident| Failure(accident.explain(map, uses_colour())))?;
        if self.cycles {
            let seconds = outcome.cycles as f64 / CYCLES_PER_SECOND;
            report(&format!("cycles: {} ({seconds:.3} s on an Amiga 500)\n", outcome.cycles));
        }
        let leaks = if self.leaks { machine.leaks() } else { Vec::new() };
        leaks.iter().for_each(|leak| report(&format!("leak: {leak}\n")));
        // The host's exit codes have eight bits; no failure may come out as success.
        Ok(match u8::try_from(outcome.return_code) {
            Ok(0) if !leaks.is_empty() => ExitCode::FAILURE,
            code => code.unwrap_or(u8::MAX).into(),
        })
    }
}
