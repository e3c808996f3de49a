//! Diagnostics for editors: one JSON object a line.

use serde_json::{Value, json};

use super::{Diagnostic, Sources, Span};

/// Lines and columns count from 1, and the end is the character after the last.
fn location(span: Span, sources: &Sources) -> Option<Value> {
    let file = sources.get(span.file)?;
    let line_and_column = |offset: u32| {
        let before = &file.text[..file.text.len().min(offset as usize)];
        let lines = before.split(|&byte| byte == b'\n');
        lines.fold((0, 0), |(number, _), line| (number + 1, line.len() + 1))
    };
    let ((line, column), (end_line, end_column)) = (line_and_column(span.start), line_and_column(span.end));
    Some(
        json!({ "file": file.name, "line": line, "column": column, "end_line": end_line, "end_column": end_column }),
    )
}

impl Diagnostic {
    pub fn to_json(&self, sources: &Sources) -> String {
        let labels = self
            .labels
            .iter()
            .map(|(span, text)| json!({ "message": text, "location": location(*span, sources) }));
        let object = json!({
            "severity": if self.is_error() { "error" } else { "warning" },
            "message": self.message,
            "location": location(self.span, sources),
            "labels": labels.collect::<Vec<_>>(),
            "notes": self.notes,
            "included_from": sources.include_chain(self.span).map(|span| location(span, sources)).collect::<Vec<_>>(),
            "rendered": self.render(sources, false),
        });
        format!("{object}\n")
    }
}
