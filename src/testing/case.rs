//! Which files are tests, and the records beside them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::host::Dialect;
use crate::{Failure, source};

const SOURCE_SUFFIXES: [&str; 5] = ["f", "fs", "fth", "4th", "fr"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Case {
    pub source: PathBuf,
}

fn cannot_read(path: &Path, cause: io::Error) -> Failure {
    Failure::new(format!("cannot read `{}`: {cause}", path.display()))
}

/// The tests in folders and below, in order. A file that is named itself is taken to be a test.
pub fn find_cases(paths: &[PathBuf]) -> Result<Vec<Case>, Failure> {
    let mut cases = Vec::new();
    for path in paths {
        match path.metadata().map_err(|cause| cannot_read(path, cause))?.is_dir() {
            true => search(path, &mut cases)?,
            false => cases.push(Case::new(path)),
        }
    }
    cases.sort();
    cases.dedup();
    Ok(cases)
}

/// Links to folders are not followed, since they may lead in a circle.
fn search(folder: &Path, cases: &mut Vec<Case>) -> Result<(), Failure> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    for entry in entries.map_err(|cause| cannot_read(folder, cause))? {
        let path = entry.path();
        let is_source = |suffix: &str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(suffix));
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            search(&path, cases)?;
        } else if SOURCE_SUFFIXES.into_iter().any(is_source) && path.is_file() {
            let case = Case::new(&path);
            if case.has("out") || case.has("err") || case.has_assertions()? {
                cases.push(case);
            }
        }
    }
    Ok(())
}

impl Case {
    fn new(path: &Path) -> Case {
        Case { source: path.strip_prefix(".").unwrap_or(path).into() }
    }

    pub fn name(&self) -> String {
        self.source.display().to_string()
    }

    /// The tests in a folder named forth2012 are in that dialect, so that one run can have both.
    pub fn dialect(&self) -> Option<Dialect> {
        self.folder().ends_with("forth2012").then_some(Dialect::Forth2012)
    }

    pub(super) fn folder(&self) -> &Path {
        self.source.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    pub(super) fn beside(&self, suffix: &str) -> PathBuf {
        self.source.with_extension(suffix)
    }

    pub(super) fn has(&self, suffix: &str) -> bool {
        self.beside(suffix).is_file()
    }

    /// A missing record is an empty one.
    pub(super) fn record(&self, suffix: &str) -> Result<Vec<u8>, Failure> {
        match fs::read(self.beside(suffix)) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            read => read.map_err(|cause| cannot_read(&self.beside(suffix), cause)),
        }
    }

    pub(super) fn write_record(&self, suffix: &str, bytes: &[u8]) -> Result<(), Failure> {
        crate::package::write_file(&self.beside(suffix), bytes, std::slice::from_ref(&self.source))
    }

    /// Whether the source has a T{ outside comments, other than as the name of a definition.
    pub(super) fn has_assertions(&self) -> Result<bool, Failure> {
        let bytes = fs::read(&self.source).map_err(|cause| cannot_read(&self.source, cause))?;
        Ok(source::to_unicode(&source::decode(&bytes).unwrap_or_default()).lines().any(|line| {
            let mut words = line.split_whitespace().take_while(|&word| word != "\\");
            while let Some(word) = words.next() {
                match word {
                    "T{" | "t{" => return true,
                    "(" => _ = words.find(|word| word.contains(')')),
                    ".\"" | "\"" => _ = words.find(|word| word.contains('"')),
                    ":" => _ = words.next(),
                    _ => {}
                }
            }
            false
        }))
    }
}
