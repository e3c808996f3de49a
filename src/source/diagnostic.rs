//! Errors and warnings, printed through codespan-reporting.

use std::fmt::Write as _;

use codespan_reporting::diagnostic::{self as report, Label};
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::{self, termcolor::Buffer};

use super::encoding::shown;
use super::{FileId, Sources, Span};

/// Longer include chains are cut in the middle.
const CHAIN_SHOWN: usize = 8;
/// A longer line is not quoted; a note gives the place.
const LONGEST_LINE_QUOTED: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// Other places that bear on the problem.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    /// What CATCH gives for this error; 0 if it cannot be caught.
    pub throw_code: i32,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            span: Span::default(),
            labels: Vec::new(),
            notes: Vec::new(),
            throw_code: 0,
        }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Self::error(message) }
    }

    pub fn at(mut self, span: Span) -> Self {
        self.span = span;
        self
    }

    pub fn with_label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn with_note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn thrown_as(mut self, code: i32) -> Self {
        self.throw_code = code;
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The diagnostic as text, with the source lines it points at and their include chain.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let mut excerpts =
            Excerpts { sources, files: SimpleFiles::new(), known: Vec::new(), unquoted: Vec::new() };
        let primary = excerpts.label(self.span, report::LabelStyle::Primary);
        let secondary = self.labels.iter().filter_map(|(span, text)| {
            let label = excerpts.label(*span, report::LabelStyle::Secondary)?;
            Some(label.with_message(text))
        });
        let labels = primary.into_iter().chain(secondary).collect();
        let severity = match self.severity {
            Severity::Error => report::Severity::Error,
            Severity::Warning => report::Severity::Warning,
        };
        let report = report::Diagnostic::new(severity)
            .with_message(&self.message)
            .with_labels(labels)
            .with_notes(std::mem::take(&mut excerpts.unquoted))
            .with_notes(self.notes.clone())
            .with_notes(include_notes(sources, self.span));

        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        let config = term::Config::default();
        let emitted = term::emit_to_write_style(&mut buffer, &config, &excerpts.files, &report);
        let mut text = String::from_utf8_lossy(buffer.as_slice()).into_owned();
        if emitted.is_err() {
            let _ = writeln!(text, "{}: {}", sources.describe(self.span), self.message);
        }
        text
    }
}

fn include_notes(sources: &Sources, span: Span) -> Vec<String> {
    let chain = sources.include_chain(span);
    cut_in_middle(
        chain.map(|span| format!("included from {}", sources.describe(span))).collect(),
        CHAIN_SHOWN,
    )
}

/// The first and the last notes, `shown` in all, and a count of those between.
pub fn cut_in_middle(mut notes: Vec<String>, shown: usize) -> Vec<String> {
    if notes.len() > shown {
        let hidden = shown / 2..notes.len() - shown / 2;
        let summary = format!("... {} more", hidden.len());
        notes.splice(hidden, [summary]);
    }
    notes
}

/// The files that one diagnostic quotes, converted to UTF-8 as they are needed.
struct Excerpts<'a> {
    sources: &'a Sources,
    files: SimpleFiles<&'a str, String>,
    known: Vec<FileId>,
    unquoted: Vec<String>,
}

impl Excerpts<'_> {
    fn label(&mut self, span: Span, style: report::LabelStyle) -> Option<Label<usize>> {
        let file = self.sources.get(span.file)?;
        let (line, column) = file.line_and_column(span.start);
        let text = file.text.get(span.start as usize + 1 - column..)?.split(|&byte| byte == b'\n').next()?;
        if text.len() > LONGEST_LINE_QUOTED {
            self.unquoted.push(format!("at {}:{line}:{column}", file.name));
            return None;
        }
        let known = self.known.iter().position(|&id| id == span.file);
        let index = known.unwrap_or_else(|| {
            self.known.push(span.file);
            self.files.add(&file.name, file.text.iter().copied().map(shown).collect())
        });
        let offset = |characters: u32| {
            let before = file.text.iter().take(characters as usize);
            before.map(|&byte| shown(byte).len_utf8()).sum()
        };
        Some(Label::new(style, index, offset(span.start)..offset(span.end)))
    }
}
