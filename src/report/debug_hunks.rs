//! Symbols and line tables, for debuggers.

use super::Subject;
use crate::amiga::encode_text;
use crate::hunk::{Executable, LineTable, Symbol};
use crate::source::{FileOrigin, SourceFile};

/// How much an executable says about its source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum DebugInfo {
    #[default]
    None,
    Symbols,
    /// Symbols, and lines with the file names that the build used.
    Lines,
    LinesWithAbsolutePaths,
}

fn file_name(file: &SourceFile, info: DebugInfo) -> Vec<u8> {
    match &file.origin {
        FileOrigin::Disk(path) => {
            let absolute =
                std::path::absolute(path).ok().filter(|_| info == DebugInfo::LinesWithAbsolutePaths);
            let path = absolute.as_deref().unwrap_or(path.strip_prefix(".").unwrap_or(path));
            path.as_os_str().as_encoded_bytes().to_vec()
        }
        _ => file.name.clone().into_bytes(),
    }
}

impl Subject<'_> {
    pub fn executable(&self, info: DebugInfo) -> Executable {
        let mut executable = self.linked.executable.clone();
        if info >= DebugInfo::Symbols {
            for content in self.linked.contents.iter().filter(|content| content.size > 0) {
                let symbol = Symbol { name: encode_text(&content.name), offset: content.at.offset };
                executable.hunks[content.at.hunk].symbols.push(symbol);
            }
        }
        if info >= DebugInfo::Lines {
            executable.hunks[0].lines = self.line_tables(info);
        }
        executable
    }

    fn line_tables(&self, info: DebugInfo) -> Vec<LineTable> {
        let mut tables: Vec<LineTable> = Vec::new();
        let mut last = None;
        for &(offset, origin) in &self.linked.instructions {
            let Some(line) = self.line(origin) else { continue };
            let place = Some((&line.file.name, line.number));
            if std::mem::replace(&mut last, place) == place {
                continue;
            }
            let (file, entry) = (file_name(line.file, info), (line.number, offset));
            match tables.iter_mut().find(|table| table.file == file) {
                Some(table) => table.entries.push(entry),
                None => tables.push(LineTable { file, entries: vec![entry] }),
            }
        }
        tables
    }
}
