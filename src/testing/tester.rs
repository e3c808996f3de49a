//! Runs cases, each on machines of its own.

use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::Case;
use super::compare::plain_lines;
use crate::amiga::{self, Capture, Input, Machine};
use crate::debug::Watch;
use crate::hunk::Executable;
use crate::plan::Level;
use crate::source::to_unicode;
use crate::{Compiler, Engine, Failure, Options, Source};

/// A program that prints more is stopped, before it fills the host's memory.
const MOST_OUTPUT: usize = 64 << 20;
/// How much of the output is shown with a crash.
const LAST_LINES_SHOWN: usize = 5;

#[derive(Clone)]
pub struct Tester {
    pub options: Options,
    /// Every case must pass at each of these.
    pub levels: Vec<Level>,
    /// Loaded after each case's source.
    pub extra_sources: Vec<Source>,
    pub cycle_limit: u64,
    /// Whether a program's output and return code are recorded, in place of being checked.
    pub blesses: bool,
}

pub struct Report {
    pub case: Case,
    /// What went wrong, ready to print.
    pub failure: Option<Failure>,
    pub assertions: usize,
    pub is_blessed: bool,
    pub time: Duration,
}

struct Limited {
    output: Capture,
    room: usize,
}

impl Write for Limited {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let full = || io::Error::other(format!("the test has printed more than {} MB", MOST_OUTPUT >> 20));
        self.room = self.room.checked_sub(bytes.len()).ok_or_else(full)?;
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What a test's code sees of the world: its input, and an empty folder.
struct Sandbox {
    folder: TempDir,
    output: Capture,
}

impl Sandbox {
    fn new() -> Result<Sandbox, Failure> {
        let folder = tempfile::tempdir();
        let folder =
            folder.map_err(|cause| Failure::new(format!("cannot make a folder to run in: {cause}")))?;
        Ok(Sandbox { folder, output: Capture::new() })
    }

    fn machine(&self, case: &Case, options: &Options) -> Result<amiga::Config, Failure> {
        Ok(amiga::Config {
            input: Input::Bytes(case.record("in")?),
            output: Box::new(Limited { output: self.output.clone(), room: MOST_OUTPUT }),
            ..options.machine(self.folder.path())
        })
    }

    fn with_last_output(&self, diagnostics: String) -> Failure {
        let printed = to_unicode(&plain_lines(&self.output.bytes()));
        let mut last: Vec<_> = printed.lines().rev().take(LAST_LINES_SHOWN).collect();
        last.reverse();
        let lines: String = last.iter().map(|line| format!("  {line:.200}\n")).collect();
        Failure(if lines.is_empty() {
            diagnostics
        } else {
            format!("{diagnostics}the last output was:\n{lines}")
        })
    }
}

impl Tester {
    /// About five minutes of an Amiga 500.
    pub const DEFAULT_CYCLE_LIMIT: u64 = 2_000_000_000;

    /// Runs up to `jobs` cases at once. `done` sees each report as it is made; the result is in order.
    pub fn run_all(&self, cases: &[Case], jobs: usize, mut done: impl FnMut(&Report)) -> Vec<Report> {
        let (next, (sender, receiver)) = (&AtomicUsize::new(0), mpsc::channel());
        let mut reports: Vec<Report> = std::thread::scope(|scope| {
            for _ in 0..jobs.clamp(1, cases.len().max(1)) {
                let (tester, sender) = (self.clone(), sender.clone());
                let mut queue = std::iter::from_fn(|| cases.get(next.fetch_add(1, Ordering::Relaxed)));
                scope.spawn(move || queue.try_for_each(|case| sender.send(tester.run(case)).ok()));
            }
            drop(sender);
            receiver.into_iter().inspect(|report| done(report)).collect()
        });
        reports.sort_by(|a, b| a.case.cmp(&b.case));
        reports
    }

    pub fn run(&self, case: &Case) -> Report {
        let start = Instant::now();
        let mut report = Report {
            case: case.clone(),
            failure: None,
            assertions: 0,
            is_blessed: false,
            time: Duration::ZERO,
        };
        for (index, &level) in self.levels.iter().enumerate() {
            let mut options = self.options.clone();
            options.plan.level = level;
            options.host.dialect = case.dialect().unwrap_or(options.host.dialect);
            // The other levels must agree with what the first has recorded.
            if let Err(Failure(text)) = self.run_at(&options, self.blesses && index == 0, &mut report) {
                let heading = (self.levels.len() > 1).then(|| format!("at {level}:\n"));
                report.failure = Some(Failure(heading.unwrap_or_default() + &text));
                break;
            }
        }
        Report { time: start.elapsed(), ..report }
    }

    fn run_at(&self, options: &Options, blesses: bool, report: &mut Report) -> Result<(), Failure> {
        let case = &report.case;
        if case.has("err") {
            let built = self.load_program(case, options).and_then(|mut it| it.build(None)?.bytes());
            return case.check_refusal(built.err().as_ref().map(|failure| failure.0.as_str()));
        }
        let has_assertions = case.has_assertions()?;
        if case.has("out") || blesses && !has_assertions {
            if has_assertions {
                self.run_assertions(case, options, &mut report.assertions)?;
            }
            report.is_blessed |= self.run_program(case, options, blesses)?;
            return Ok(());
        }
        case.check_leaks(&self.run_assertions(case, options, &mut report.assertions)?)?;
        match report.assertions {
            0 => Err(Failure::new(format!(
                "nothing was checked: no assertion was run, and there is no `{}` (--bless records one)",
                case.beside("out").display()
            ))),
            _ => Ok(()),
        }
    }

    fn sources(&self, case: &Case) -> Vec<Source> {
        [Source::File(case.source.clone())].into_iter().chain(self.extra_sources.clone()).collect()
    }

    /// Gives what the source has leaked while loading.
    fn run_assertions(
        &self,
        case: &Case,
        options: &Options,
        count: &mut usize,
    ) -> Result<Vec<amiga::Leak>, Failure> {
        let sandbox = Sandbox::new()?;
        let mut live = Options { engine: Engine::M68000, ..options.clone() };
        live.host.limits.cycles = self.cycle_limit;
        let mut compiler = Compiler::new(live, sandbox.machine(case, options)?)?;
        compiler.host.collect_assertions();
        let held_by_system = compiler.host.image.machine.leaks();
        let loaded = compiler.load(&self.sources(case));
        let host = &compiler.host;
        *count = host.assertions_run().len();
        let failures = host.assertions_run().iter().filter_map(|result| result.as_ref().err());
        let failures: String =
            failures.map(|failure| failure.render(&host.sources, options.colour)).collect();
        match loaded {
            Err(Failure(error)) => Err(sandbox.with_last_output(failures + &error)),
            Ok(()) if !failures.is_empty() => Err(Failure(failures)),
            Ok(()) => {
                Ok(host.image.machine.leaks().into_iter().filter(|it| !held_by_system.contains(it)).collect())
            }
        }
    }

    fn load_program(&self, case: &Case, options: &Options) -> Result<Compiler, Failure> {
        let machine = options.loading_machine(case.folder(), Box::new(io::sink()));
        let mut compiler = Compiler::new(options.clone(), machine)?;
        compiler.load(&self.sources(case))?;
        Ok(compiler)
    }

    /// Whether a record was written.
    fn run_program(&self, case: &Case, options: &Options, blesses: bool) -> Result<bool, Failure> {
        let mut compiler = self.load_program(case, options)?;
        let mut build = compiler.build(None)?;
        // What is tested is the file that a build would write.
        build.linked.executable = Executable::parse(&build.bytes()?).map_err(Failure::new)?;
        let (sandbox, map, arguments) = (Sandbox::new()?, compiler.source_map(&build), case.record("args")?);
        let mut machine = Machine::new(sandbox.machine(case, options)?);
        let watch =
            Watch { map, arguments: arguments.trim_ascii(), cycle_limit: self.cycle_limit, samples: None };
        let outcome = watch.run(&mut machine);
        let outcome = outcome.map_err(|it| sandbox.with_last_output(it.explain(map, options.colour)))?;
        let (printed, code) = (sandbox.output.bytes(), outcome.return_code);
        let checks = [
            ("out", case.check_output(&printed), plain_lines(&printed)),
            ("rc", case.check_return_code(code), format!("{code}\n").into_bytes()),
        ];
        let mut has_written = false;
        for (suffix, checked, record) in checks {
            if blesses && (checked.is_err() || !case.has("out")) {
                case.write_record(suffix, &record)?;
                has_written = true;
            } else {
                checked?;
            }
        }
        case.check_leaks(&machine.leaks()).map(|()| has_written)
    }
}
