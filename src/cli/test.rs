//! `jforthc test`

use std::io::{self, Write};
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use jforthc::package::write_file;
use jforthc::plan::Level;
use jforthc::testing::{self, Report, Tester};
use jforthc::{Failure, Options};

use super::loading::Loading;

#[derive(Args)]
pub struct TestCommand {
    /// Test files, or folders to search for them
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose path contains this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// How many tests to run at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Fail a test that is still running after this many cycles
    #[arg(long, value_name = "N", default_value_t = Tester::DEFAULT_CYCLE_LIMIT)]
    max_cycles: u64,
    /// Run each test at -O0, -O2 and -Os
    #[arg(long)]
    all_levels: bool,
    /// Record each program's output and return code as the right ones
    #[arg(long)]
    bless: bool,
    /// Write the results to a file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    loading: Loading,
}

/// The exit code tells the result even if nobody reads this.
fn say(text: &str) {
    let _ = writeln!(io::stdout(), "{text}");
}

fn announce(report: &Report) {
    let verdict = match (&report.failure, report.is_blessed) {
        (Some(_), _) => "FAILED",
        (None, true) => "blessed",
        (None, false) => "ok",
    };
    say(&format!("{verdict:8}{}", report.case.name()));
}

impl TestCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let mut cases = testing::find_cases(&self.paths)?;
        cases.retain(|case| self.filter.as_ref().is_none_or(|text| case.name().contains(text)));
        let options = Options { colour: false, json: false, ..self.loading.options() };
        let tester = Tester {
            levels: if self.all_levels { Level::ALL.into() } else { vec![options.plan.level] },
            options,
            extra_sources: self.loading.texts().collect(),
            cycle_limit: self.max_cycles,
            blesses: self.bless,
        };
        let jobs = self.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let reports = tester.run_all(&cases, jobs, announce);
        let failures: Vec<_> =
            reports.iter().filter_map(|it| Some((&it.case, it.failure.as_ref()?))).collect();
        for (case, failure) in &failures {
            say(&format!("\n---- {}\n{}", case.name(), failure.0.trim_end()));
        }
        if let Some(path) = &self.junit {
            let sources: Vec<_> = cases.iter().map(|case| case.source.clone()).collect();
            write_file(path, &testing::junit_xml(&reports).map_err(Failure::new)?, &sources)?;
        }
        if cases.is_empty() {
            return Err(Failure::new(match &self.filter {
                Some(text) => format!("no test was found with `{text}` in its path"),
                None => "no test was found: a test is a source with T{ in it, or NAME.out beside it".into(),
            }));
        }
        let (failed, assertions) = (failures.len(), reports.iter().map(|it| it.assertions).sum::<usize>());
        say(&format!("\n{} passed, {failed} failed; assertions run: {assertions}", reports.len() - failed));
        Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}
