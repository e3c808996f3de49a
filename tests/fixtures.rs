//! Runs every Forth test under fixtures/ and examples/ at each optimisation level, as `jforthc test` does.

use jforthc::Options;
use jforthc::plan::{Level, Plan};
use jforthc::testing::{Case, Tester, find_cases};
use libtest_mimic::{Arguments, Trial};

fn main() {
    std::env::set_current_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
    let cases = find_cases(&["fixtures".into(), "examples".into()]).unwrap();
    libtest_mimic::run(&Arguments::from_args(), cases.into_iter().map(trial).collect()).exit();
}

fn trial(case: Case) -> Trial {
    Trial::test(case.source.with_extension("").display().to_string(), move || {
        let tester = Tester {
            options: Options { plan: Plan { verify: true, ..Plan::default() }, ..Options::default() },
            levels: Level::ALL.into(),
            extra_sources: Vec::new(),
            cycle_limit: Tester::DEFAULT_CYCLE_LIMIT,
            blesses: false,
        };
        tester.run(&case).failure.map_or(Ok(()), |failure| Err(failure.into()))
    })
}
