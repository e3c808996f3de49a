//! Describes any hunk executable.

use std::collections::BTreeMap;

use super::code::Printer;
use super::heading;
use crate::hunk::{Executable, Hunk, HunkKind};
use crate::isa;
use crate::source::to_unicode;

/// Names come from the file, and must not steer the terminal.
fn printable(text: String) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "?")
}

/// The hunks with their symbols and source files, and with `shows_code` their instructions.
pub fn inspect(executable: &Executable, shows_code: bool) -> String {
    let printer = Printer::new(executable, None);
    let mut hunks = Vec::new();
    for (index, hunk) in executable.hunks.iter().enumerate() {
        let mut text = heading(index, hunk) + "\n";
        for symbol in &hunk.symbols {
            text += &format!("  {:06x}  {}\n", symbol.offset, to_unicode(&symbol.name));
        }
        for table in &hunk.lines {
            text += &format!("  {} lines of {}\n", table.entries.len(), String::from_utf8_lossy(&table.file));
        }
        if shows_code && hunk.kind == HunkKind::Code {
            text += "\n";
            text += &disassembly(index, hunk, &printer);
        }
        hunks.push(text);
    }
    printable(hunks.join("\n"))
}

/// Decoding starts afresh at each symbol and line, so data before them cannot put it out of step.
fn disassembly(index: usize, hunk: &Hunk, printer: &Printer) -> String {
    let mut marks = BTreeMap::from([(0, String::new())]);
    for symbol in &hunk.symbols {
        *marks.entry(symbol.offset as usize).or_default() += &format!("{}:\n", to_unicode(&symbol.name));
    }
    for table in &hunk.lines {
        for &(line, offset) in &table.entries {
            *marks.entry(offset as usize).or_default() +=
                &format!("; {}:{line}\n", String::from_utf8_lossy(&table.file));
        }
    }
    marks.split_off(&hunk.bytes.len());
    let ends = marks.keys().skip(1).copied().chain([hunk.bytes.len()]);
    let mut text = String::new();
    for ((&start, mark), end) in marks.iter().zip(ends) {
        text += mark;
        text.extend(
            isa::disassemble(&hunk.bytes[start..end], start as u32)
                .map(|line| printer.print(index, &line, None)),
        );
    }
    text
}
