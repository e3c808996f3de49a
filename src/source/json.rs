//! Diagnostics for editors: one JSON object a line.

use serde_json::{Value, json};

use super::{Diagnostic, Sources, Span};

/// Lines and columns count from 1, and the end is the character after the last.
fn location(span: Span, sources: &Sources) -> Option<Value> {
    let file = sources.get(span.file)?;
    let [(line, column), (end_line, end_column)] = [span.start, span.end].map(|at| file.line_and_column(at));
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
