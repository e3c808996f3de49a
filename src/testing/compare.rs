//! Compares what a program has done with the records beside its source.

use super::Case;
use crate::Failure;
use crate::amiga::Leak;
use crate::source::to_unicode;

/// CR LF counts as LF.
pub fn plain_lines(bytes: &[u8]) -> Vec<u8> {
    let ends_line = |index: usize| bytes[index..].starts_with(b"\r\n");
    (0..bytes.len()).filter(|&index| !ends_line(index)).map(|index| bytes[index]).collect()
}

fn mismatch(what: &str, place: &str, expected: &str, actual: &str) -> Failure {
    Failure::new(format!("{what} differs from {place}\n  expected: {expected}\n  actual:   {actual}"))
}

impl Case {
    fn record_name(&self, suffix: &str) -> String {
        self.beside(suffix).display().to_string()
    }

    pub(super) fn check_output(&self, printed: &[u8]) -> Result<(), Failure> {
        let [expected, actual] = [&self.record("out")?, printed].map(|it| to_unicode(&plain_lines(it)));
        let [mut expected, mut actual] = [&expected, &actual].map(|text| text.split_inclusive('\n'));
        let show = |line: Option<&str>| line.map_or("the end of the output".into(), |it| format!("{it:?}"));
        let mut number = 0;
        loop {
            number += 1;
            match (expected.next(), actual.next()) {
                (None, None) => return Ok(()),
                (expected, actual) if expected == actual => {}
                (expected, actual) => {
                    let place = format!("{}:{number}", self.record_name("out"));
                    return Err(mismatch("the output", &place, &show(expected), &show(actual)));
                }
            }
        }
    }

    pub(super) fn check_return_code(&self, actual: i32) -> Result<(), Failure> {
        let name = self.record_name("rc");
        let (expected, place) = match to_unicode(&self.record("rc")?).trim() {
            "" => (Ok(0), "the default".into()),
            text => (text.parse::<i32>(), name.clone()),
        };
        match expected.map_err(|_| Failure::new(format!("`{name}` does not hold a number")))? {
            expected if expected == actual => Ok(()),
            expected => Err(mismatch("the return code", &place, &expected.to_string(), &actual.to_string())),
        }
    }

    /// The leaks must be just those that NAME.leaks lists, in any order.
    pub(super) fn check_leaks(&self, leaks: &[Leak]) -> Result<(), Failure> {
        let (record, name) = (to_unicode(&self.record("leaks")?), self.record_name("leaks"));
        let mut listed: Vec<_> = record
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('\\'))
            .collect();
        let mut problems = String::new();
        for leak in leaks {
            // An address would change with the optimisation level.
            let text = match leak {
                Leak::Memory { size, function, .. } => format!("{size} bytes from {function} were not freed"),
                other => other.to_string(),
            };
            match listed.iter().position(|&line| line == text) {
                Some(index) => _ = listed.remove(index),
                None => problems += &format!("\n  leak: {text}"),
            }
        }
        problems.extend(listed.iter().map(|line| format!("\n  listed, but did not happen: {line}")));
        match (problems.is_empty(), self.has("leaks")) {
            (true, _) => Ok(()),
            (false, true) => Err(Failure::new(format!("the leaks differ from {name}{problems}"))),
            (false, false) => Err(Failure::new(format!("the test does not give back all it took{problems}"))),
        }
    }

    /// Each line of NAME.err must be somewhere in the diagnostics.
    pub(super) fn check_refusal(&self, diagnostics: Option<&str>) -> Result<(), Failure> {
        let name = self.record_name("err");
        let Some(diagnostics) = diagnostics else {
            return Err(Failure::new(format!("the program builds, but {name} says that it must not")));
        };
        let record = String::from_utf8_lossy(&self.record("err")?).into_owned();
        match record.lines().zip(1..).find(|(line, _)| !diagnostics.contains(line)) {
            Some((line, number)) => {
                Err(mismatch("the refusal", &format!("{name}:{number}"), line, &format!("\n{diagnostics}")))
            }
            None => Ok(()),
        }
    }
}
