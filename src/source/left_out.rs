//! The names of JForth's own internals, which are known but cannot be used.
//!
//! std-words/left-out.txt lists them in groups, each with the reason and what to use instead.

const TABLE: &str = include_str!("../../std-words/left-out.txt");

#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// Completes "it is ...".
    pub reason: &'static str,
    pub instead: &'static str,
    names: &'static str,
}

impl Group {
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.names.split_ascii_whitespace()
    }
}

/// The table's paragraphs after the first, which explains it.
pub fn groups() -> impl Iterator<Item = Group> {
    TABLE.split("\n\n").skip(1).filter_map(|paragraph| {
        let (reason, rest) = paragraph.split_once('\n')?;
        let (instead, names) = rest.split_once('\n')?;
        Some(Group { reason, instead, names })
    })
}
