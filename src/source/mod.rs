//! Source files, positions in them, and the diagnostics that point at those positions.
//!
//! Text is held as the Amiga would hold it: one ISO 8859-1 byte per character, lines ended by a
//! line feed. Every loading of a file gets an entry of its own, which remembers the INCLUDE that
//! asked for it, so a span alone is enough to print the include chain.

pub mod builtin;
mod diagnostic;
mod encoding;
mod json;
pub mod left_out;
mod read;
mod search;

use std::borrow::Cow;
use std::path::PathBuf;

pub use diagnostic::{Diagnostic, Severity, cut_in_middle};
pub use encoding::{NotText, UNREPRESENTABLE, decode};
pub use read::{LARGEST_BINARY, describe_size, read_at_most};
pub use search::{Found, SearchPath};

pub use crate::amiga::decode_text as to_unicode;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

impl FileId {
    pub fn number(self) -> u32 {
        self.0
    }
}

/// A range of characters in a file. The default span is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

/// Where a file's text came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FileOrigin {
    Disk(PathBuf),
    /// Embedded in the compiler; the path is relative to std-words/.
    Builtin(&'static str),
    /// The command line, the prompt or the emulated RAM disk.
    Memory,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    pub origin: FileOrigin,
    pub text: Cow<'static, [u8]>,
    pub included_from: Option<Span>,
}

impl SourceFile {
    /// Both count from 1.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let lines = self.text[..self.text.len().min(offset as usize)].split(|&byte| byte == b'\n');
        lines.fold((0, 0), |(number, _), line| (number + 1, line.len() + 1))
    }
}

/// Every file loaded so far.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32)
    }

    /// Adds to the end of a file's text, which leaves every span as it is.
    pub fn append(&mut self, id: FileId, text: &[u8]) {
        self.files[id.0 as usize - 1].text.to_mut().extend(text);
    }

    pub fn get(&self, id: FileId) -> Option<&SourceFile> {
        self.files.get((id.0 as usize).checked_sub(1)?)
    }

    pub fn iter(&self) -> impl Iterator<Item = &SourceFile> {
        self.files.iter()
    }

    /// Whether the span lies in the user's own text.
    pub fn is_user_text(&self, span: Span) -> bool {
        self.get(span.file).is_some_and(|file| !matches!(file.origin, FileOrigin::Builtin(_)))
    }

    /// The span as `file:line`.
    pub fn describe(&self, span: Span) -> String {
        match self.get(span.file) {
            Some(file) => format!("{}:{}", file.name, file.line_and_column(span.start).0),
            None => "the kernel".into(),
        }
    }

    /// The INCLUDEs that led to the span's file, innermost first.
    pub fn include_chain(&self, span: Span) -> impl Iterator<Item = Span> {
        let includer = |span: &Span| self.get(span.file)?.included_from;
        std::iter::successors(includer(&span), includer)
    }
}
