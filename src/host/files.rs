//! Finds and reads the files that a source names, and starts the interpreter on them.

use std::borrow::Cow;
use std::io;
use std::path::Path;

use super::error::fail;
use super::exception::code;
use super::limits::cost;
use super::{Host, Limits, Outcome, Variable};
use crate::source::builtin::{self, BuiltinFile};
use crate::source::{self, Diagnostic, FileOrigin, Found, SourceFile, Span, describe_size, to_unicode};

const RAISE_SOURCE_LIMIT: &str = "--max-source raises the limit";

impl Host {
    /// Loads the file that an INCLUDE names.
    pub(super) fn include(&mut self, name: &[u8]) -> Outcome {
        let at = self.last_parsed_span();
        let text = to_unicode(name);
        if let Some(bytes) = self.file_in_memory(name) {
            return self.include_bytes(text, FileOrigin::Memory, &bytes, Some(at));
        }
        if self.include_system_file(&text)? {
            return Ok(());
        }
        match self.find_file(&text).map_err(|places| missing_file(&text, &places, at))? {
            Found::Builtin(file) => self.include_builtin(file, Some(at)),
            Found::Disk(path) => self.include_path(&path, Some(at)),
        }
    }

    /// Like `include`, unless the file has been loaded and not forgotten since.
    pub(super) fn require(&mut self, name: &[u8]) -> Outcome {
        self.count_steps(cost::FILE)?;
        let open = self.files.iter().filter_map(|file| Some(&self.sources.get(file.id)?.origin));
        let mut known = self.loaded.iter().map(|(origin, _)| origin).chain(open);
        let real = |path: &Path| path.canonicalize().ok();
        let is_loaded = self.find_file(&to_unicode(name)).is_ok_and(|found| {
            known.any(|origin| match (origin, &found) {
                (FileOrigin::Disk(path), Found::Disk(wanted)) => {
                    path == wanted || real(path).is_some_and(|path| Some(path) == real(wanted))
                }
                (FileOrigin::Builtin(path), Found::Builtin(wanted)) => *path == wanted.path,
                _ => false,
            })
        });
        if is_loaded { Ok(()) } else { self.include(name) }
    }

    /// A file that the source has written to the emulated RAM disk.
    pub(super) fn file_in_memory(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        let upper = name.to_ascii_uppercase();
        (upper.starts_with(b"RAM:") || upper.starts_with(b"T:"))
            .then(|| self.image.machine.read_file(name))?
    }

    /// Looks for a file on behalf of the files being loaded. If it is missing, gives the places tried.
    pub(super) fn find_file(&self, name: &str) -> Result<Found, Vec<String>> {
        let open = self.files.iter().rev().filter_map(|file| match &self.sources.get(file.id)?.origin {
            FileOrigin::Disk(path) => path.parent(),
            _ => None,
        });
        let beside: Vec<_> =
            open.map(|folder| if folder == Path::new("") { Path::new(".") } else { folder }).collect();
        self.settings.search.find(name, &beside).map(|found| match found {
            Found::Disk(path) => Found::Disk(path.strip_prefix(".").unwrap_or(&path).into()),
            builtin => builtin,
        })
    }

    pub(super) fn include_path(&mut self, path: &Path, from: Option<Span>) -> Outcome {
        let bytes = self.read_file(path, from)?;
        self.include_bytes(path.display().to_string(), FileOrigin::Disk(path.into()), &bytes, from)
    }

    pub(super) fn include_text(&mut self, name: &str, text: &[u8]) -> Outcome {
        self.include_bytes(name.into(), FileOrigin::Memory, text, None)
    }

    fn include_bytes(
        &mut self,
        name: String,
        origin: FileOrigin,
        bytes: &[u8],
        included_from: Option<Span>,
    ) -> Outcome {
        let text = source::decode(bytes).map_err(|cause| unreadable(&name, cause, included_from))?;
        self.interpret_file(SourceFile { name, origin, text: Cow::Owned(text), included_from })
    }

    /// Built-in files start in decimal and leave BASE as they found it.
    pub(super) fn include_builtin(&mut self, file: BuiltinFile, included_from: Option<Span>) -> Outcome {
        let base = self.get(Variable::Base);
        self.set(Variable::Base, 10)?;
        self.interpret_file(SourceFile {
            name: format!("<built-in>/{}", file.path),
            origin: FileOrigin::Builtin(file.path),
            text: Cow::Borrowed(file.text),
            included_from,
        })?;
        self.set(Variable::Base, base)
    }

    fn interpret_file(&mut self, file: SourceFile) -> Outcome {
        if !matches!(file.origin, FileOrigin::Builtin(_)) {
            self.count_source(&file)?;
        }
        self.count_steps(cost::FILE)?;
        let (origin, id) = (file.origin.clone(), self.sources.add(file));
        let outcome = self.interpret_source(id, 0);
        self.loaded.push((origin, self.here()));
        outcome
    }

    pub(super) fn read_file(&mut self, path: &Path, from: Option<Span>) -> Outcome<Vec<u8>> {
        let name = path.display().to_string();
        let bytes = source::read_at_most(path, self.settings.limits.source_bytes).map_err(|cause| {
            let advice = (cause.kind() == io::ErrorKind::FileTooLarge).then_some(RAISE_SOURCE_LIMIT);
            advice.into_iter().fold(unreadable(&name, cause, from), Diagnostic::with_note)
        })?;
        self.count_steps(cost::FILE)?;
        Ok(bytes)
    }

    /// Every loading of a file is kept for the diagnostics, so every one counts.
    fn count_source(&mut self, file: &SourceFile) -> Outcome {
        let Limits { source_bytes, include_depth, .. } = self.settings.limits;
        if self.files.iter().filter(|open| !open.is_builtin).count() >= include_depth {
            let is_open = self
                .files
                .iter()
                .any(|open| self.sources.get(open.id).is_some_and(|it| it.name == file.name));
            let advice = match is_open {
                true => format!("`{}` includes itself", file.name),
                false => "--max-include-depth raises the limit".into(),
            };
            return fail(format!("files are included more than {include_depth} deep; {advice}"));
        }
        self.source_bytes_read += file.text.len() as u64;
        if self.source_bytes_read > source_bytes {
            let cause = format!("the sources are larger than {} together", describe_size(source_bytes));
            return Err(unreadable(&file.name, cause, file.included_from)
                .with_note(RAISE_SOURCE_LIMIT)
                .into());
        }
        Ok(())
    }
}

pub(super) fn missing_file(name: &str, places: &[String], at: Span) -> Diagnostic {
    let mut error =
        Diagnostic::error(format!("cannot find the file `{name}`")).at(at).thrown_as(code::NO_SUCH_FILE);
    error.notes.extend(places.iter().map(|place| format!("looked in {place}")));
    error.notes.extend(builtin::why_not_built_in(name).map(|advice| format!("not built in: {advice}")));
    error
}

fn unreadable(name: &str, cause: impl std::fmt::Display, from: Option<Span>) -> Diagnostic {
    Diagnostic::error(format!("cannot load `{name}`: {cause}"))
        .at(from.unwrap_or_default())
        .thrown_as(code::FILE_ERROR)
}
