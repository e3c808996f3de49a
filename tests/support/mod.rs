//! Building and running programs in memory, for the tests.

// Each test program uses its own part of this.
#![allow(dead_code)]

use jforthc::amiga::{self, Capture, Machine};
use jforthc::hunk::Executable;
use jforthc::plan::{Level, Plan};
use jforthc::{Compiler, Failure, Options, Source};

pub const CYCLE_LIMIT: u64 = jforthc::testing::Tester::DEFAULT_CYCLE_LIMIT;

pub fn plan(level: Level) -> Plan {
    Plan { level, verify: true, ..Plan::default() }
}

pub fn load(text: &str, plan: Plan, output: Capture) -> Result<Compiler, Failure> {
    let machine = amiga::Config { output: Box::new(output), ..Default::default() };
    let mut compiler = Compiler::new(Options { plan, ..Options::default() }, machine)?;
    compiler.load(&[Source::Text { name: "test.f".into(), text: text.into() }])?;
    Ok(compiler)
}

pub fn lines(output: &Capture) -> String {
    output.text().replace("\r\n", "\n")
}

/// What the text prints while it loads.
pub fn evaluate(text: &str) -> Result<String, Failure> {
    let output = Capture::default();
    load(text, Plan::default(), output.clone())?;
    Ok(lines(&output))
}

/// The program as its file would give it.
pub fn executable(compiler: &mut Compiler) -> Result<Executable, Failure> {
    Executable::parse(&compiler.build(None)?.bytes()?).map_err(Failure::new)
}

pub fn build(text: &str, plan: Plan) -> Result<Executable, Failure> {
    executable(&mut load(text, plan, Capture::default())?)
}

/// A machine whose output is kept.
pub fn machine(config: amiga::Config) -> (Machine, Capture) {
    let output = Capture::default();
    (Machine::new(amiga::Config { output: Box::new(output.clone()), ..config }), output)
}

/// What the executable prints.
pub fn run(executable: &Executable, config: amiga::Config) -> Result<String, Failure> {
    let (mut machine, output) = machine(config);
    machine.run(executable, b"", Some(CYCLE_LIMIT)).map_err(Failure::new)?;
    Ok(lines(&output))
}

pub fn build_and_run(text: &str, plan: Plan) -> Result<String, Failure> {
    run(&build(text, plan)?, amiga::Config::default())
}
