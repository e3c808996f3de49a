//! The table of contents of an executable: what was kept, where it went, and why.

use super::data::Layout;
use super::relax::Code;
use super::strip::Reason;
use super::{Linked, Position, startup};
use crate::codegen::Label;
use crate::flow::Program;
use crate::image::CHILD_CODE_BYTES;

/// A word, a routine or a datum.
#[derive(Clone, Debug)]
pub struct Content {
    pub name: String,
    pub at: Position,
    pub size: u32,
    pub is_code: bool,
    /// The first thing found to refer to it; empty for the entry.
    pub kept_by: String,
}

pub fn object_name(key: u32, program: &Program) -> String {
    let (dictionary, startup) = (&program.image.dictionary, program.startup);
    let here = dictionary.system_variable("DP").and_then(|body| program.image.cell(body).ok());
    let own = [
        (here.unwrap_or_default(), "here-and-pad"),
        (startup.data_stack_top, "data-stack"),
        (startup.return_stack_top, "return-stack"),
        (startup.saved_stack, "system-stack-pointer"),
    ];
    if let Some((_, name)) = own.iter().find(|(cell, _)| program.symbols.resolve(*cell).object() == Some(key))
    {
        return name.to_string();
    }
    match dictionary.word_at(key - 1) {
        Some(word) if word.xt + CHILD_CODE_BYTES == key => dictionary.name_at(key - 1),
        _ if program.symbols.string_at(key).is_some() => format!("{}.text", dictionary.name_at(key)),
        _ => dictionary.name_at(key),
    }
}

/// The start-up code and all that `reasons` names.
pub fn list(
    reasons: Vec<Reason>,
    linked: &Linked,
    code: &Code,
    data: &Layout,
    program: &Program,
) -> Vec<Content> {
    let part = |index: usize, kept_by| {
        let part = &linked.parts[index];
        let end = linked.parts.get(index + 1).map_or(linked.executable.hunks[0].size, |next| next.offset);
        let at = Position { hunk: 0, offset: part.offset };
        Content { name: part.name.clone(), at, size: end - part.offset, is_code: true, kept_by }
    };
    let content = |Reason { label, kept_by }| match label {
        Label::Object(key) if !program.image.dictionary.foreign.contains_key(&key) => {
            let object = &program.objects[&key];
            let body = data.position(label).or_else(|| code.position(label, None))?;
            Some(Content {
                name: object_name(key, program),
                at: Position { offset: body.offset - (key - object.start), ..body },
                size: object.end - object.start,
                is_code: false,
                kept_by,
            })
        }
        _ => Some(part(code.chunk_of(label)?, kept_by)),
    };
    let startup =
        linked.parts.first().filter(|first| first.name == startup::NAME).map(|_| part(0, String::new()));
    startup.into_iter().chain(reasons.into_iter().filter_map(content)).collect()
}
