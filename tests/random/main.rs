//! Random programs must print the same on the host interpreter and at every level of optimisation.
//!
//! JFORTHC_SEEDS=FIRST..END chooses the programs; scripts/random-programs sets it. A program that
//! disagrees is left in the target folder, and belongs in fixtures/regressions/ once it is cut down.

mod generator;
#[path = "../support/mod.rs"]
mod support;
mod vocabulary;

use std::ops::Range;
use std::path::Path;

use jforthc::amiga::{Capture, Config};
use jforthc::plan::{Level, Pass, Plan};

// As in the command, where it takes a quarter off the optimiser's time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const BRIEFLY: Range<u64> = 0..150;

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("JFORTHC_SEEDS") else { return BRIEFLY };
    let (first, end) = text.split_once("..").expect("JFORTHC_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// The program is loaded once. CLONE keeps it as it was before the host ran it.
fn disagreement(seed: u64, program: &str) -> Option<String> {
    let expected = Capture::new();
    let text = format!("{program}\nclone main  main");
    let mut compiler = match support::load(&text, Plan::default(), expected.clone()) {
        Ok(compiler) => compiler,
        Err(failure) => return Some(format!("on the host: {failure}")),
    };
    // Every pass must be optional, so each program also runs without one of them.
    let (skipped, ..) = Pass::ALL[seed as usize % Pass::ALL.len()];
    let without_one = Plan { disabled: vec![skipped], ..support::plan(Level::Speed) };
    Level::ALL.map(support::plan).into_iter().chain([without_one]).find_map(|plan| {
        let way = format!("at {} without {:?}", plan.level, plan.disabled);
        compiler.set_plan(plan);
        match support::executable(&mut compiler).and_then(|built| support::run(&built, Config::default())) {
            Ok(printed) => {
                (printed != support::lines(&expected)).then(|| format!("{way}: the output differs"))
            }
            Err(failure) => Some(format!("{way}: {failure}")),
        }
    })
}

#[test]
fn all_ways_of_running_a_program_agree() {
    let mut failures = 0;
    for seed in seeds() {
        let program = generator::program(seed);
        if let Some(problem) = disagreement(seed, &program) {
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("random-{seed}.f"));
            std::fs::write(&path, program).unwrap();
            eprintln!("{}: {}", path.display(), problem.trim());
            failures += 1;
        }
    }
    assert_eq!(failures, 0, "programs disagree");
}
