//! Builds and runs every program under fixtures/ and examples/, one test for each.
//!
//! NAME.f is a case if NAME.out holds what it prints; NAME.args, NAME.in and NAME.rc may give its command
//! line, its input and its return code. If there is a NAME.err instead, the build must fail, with each
//! line of that file somewhere in its diagnostics. CR LF counts as LF. The cases in a folder named
//! forth2012 are in that dialect.

use std::fs;
use std::path::{Path, PathBuf};

use jforthc::amiga::{self, Capture, FileSystem, Input, Machine};
use jforthc::host::Settings;
use jforthc::hunk::Executable;
use jforthc::plan::Level;
use jforthc::{Compiler, Failure, Options, Source};
use libtest_mimic::{Arguments, Failed, Trial};

mod support;

use support::{CYCLE_LIMIT, dialect_of};

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut cases = Vec::new();
    ["fixtures", "examples"].into_iter().for_each(|folder| collect(&root.join(folder), &mut cases));
    cases.sort();
    let trial = |case: PathBuf| {
        let name = case.strip_prefix(root).unwrap().with_extension("").display().to_string();
        Trial::test(
            name,
            move || if case.with_extension("err").exists() { refuse(&case) } else { run(&case) },
        )
    };
    libtest_mimic::run(&Arguments::from_args(), cases.into_iter().map(trial).collect()).exit();
}

fn collect(folder: &Path, cases: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            collect(&path, cases);
        } else if path.extension().is_some_and(|suffix| suffix == "out" || suffix == "err") {
            cases.push(path.with_extension("f"));
        }
    }
}

fn sidecar(case: &Path, suffix: &str) -> Vec<u8> {
    fs::read(case.with_extension(suffix)).unwrap_or_default()
}

fn text(bytes: &[u8]) -> String {
    jforthc::source::to_unicode(bytes).replace("\r\n", "\n")
}

fn build(case: &Path, level: Level) -> Result<Vec<u8>, Failure> {
    let host = Settings { dialect: dialect_of(case), ..Settings::default() };
    let options = Options { host, plan: support::plan(level), ..Options::default() };
    let mut files = FileSystem::new(case.parent().unwrap().into());
    files.set_writable(false);
    let mut compiler = Compiler::new(
        options,
        amiga::Config { files, output: Box::new(Capture::default()), ..Default::default() },
    )?;
    compiler.load(&[Source::File(case.into())])?;
    compiler.build(None)?.bytes()
}

fn run(case: &Path) -> Result<(), Failed> {
    let expected = text(&sidecar(case, "out"));
    let code: i32 = text(&sidecar(case, "rc")).trim().parse().unwrap_or(0);
    for level in [Level::None, Level::Speed, Level::Size] {
        let bytes = build(case, level).map_err(|failure| format!("at {level:?}: {failure}"))?;
        let (output, folder) = (Capture::default(), tempfile::tempdir()?);
        let mut machine = Machine::new(amiga::Config {
            files: FileSystem::new(folder.path().into()),
            input: Input::Bytes(sidecar(case, "in")),
            output: Box::new(output.clone()),
            ..Default::default()
        });
        let outcome =
            machine.run(&Executable::parse(&bytes)?, sidecar(case, "args").trim_ascii(), Some(CYCLE_LIMIT));
        let printed = text(&output.bytes());
        let outcome =
            outcome.map_err(|crash| format!("at {level:?}: {crash}, after printing:\n{printed}"))?;
        if printed != expected {
            let pairs = printed.split('\n').zip(expected.split('\n')).enumerate();
            let first = pairs.into_iter().find(|(_, (printed, expected))| printed != expected);
            return Err(format!("at {level:?}: the output differs: {first:?}\n{printed}").into());
        }
        if outcome.return_code != code {
            return Err(
                format!("at {level:?}: the return code is {}, not {code}", outcome.return_code).into()
            );
        }
    }
    Ok(())
}

fn refuse(case: &Path) -> Result<(), Failed> {
    for level in [Level::None, Level::Speed] {
        let Err(Failure(diagnostics)) = build(case, level) else {
            return Err(format!("at {level:?}: it builds").into());
        };
        if let Some(line) =
            fs::read_to_string(case.with_extension("err"))?.lines().find(|line| !diagnostics.contains(line))
        {
            return Err(format!("at {level:?}: `{line}` is not in:\n{diagnostics}").into());
        }
    }
    Ok(())
}
