//! The functions of the system's libraries, devices and resources.
//!
//! `std-words/FD/NAME.tbl` has a line per function: its distance below the library base, the first
//! library version that has it, its name, and its argument registers, as in `30 33 Open d1 d2`.

use std::sync::LazyLock;

use include_dir::{Dir, include_dir};

use super::tables::Tables;
use crate::isa::Reg;

static FOLDER: Dir = include_dir!("$CARGO_MANIFEST_DIR/std-words/FD");
static TABLES: LazyLock<Tables<Library>> = LazyLock::new(|| Tables::new(&FOLDER, parse_table));

/// Second names, each with the table it stands for.
const ALIASES: [(&str, &str); 1] = [("workbench", "wb")];

/// One entry of a library's jump table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub name: String,
    /// From the library base, so negative.
    pub offset: i16,
    /// In argument order. A 64-bit argument takes two.
    pub registers: Vec<Reg>,
    /// The first library version that has it; 33 for everything in Kickstart 1.2 and 1.3.
    pub since: u16,
}

/// The functions of one library, device or resource.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Library {
    pub(super) functions: Vec<Function>,
}

impl Library {
    /// The function of this name, in any case.
    pub fn function(&self, name: &str) -> Option<&Function> {
        self.functions.iter().find(|function| function.name.eq_ignore_ascii_case(name))
    }

    /// The function at this (negative) offset.
    pub fn function_at(&self, offset: i16) -> Option<&Function> {
        self.functions.iter().find(|function| function.offset == offset)
    }

    pub fn functions(&self) -> &[Function] {
        &self.functions
    }
}

/// The built-in table for a name such as `dos` or `Intuition`, in any case.
pub fn library(name: &str) -> Option<&'static Library> {
    let name = name.to_ascii_lowercase();
    let alias = ALIASES.iter().find(|(alias, _)| *alias == name);
    TABLES.get(alias.map_or(&name, |(_, table)| table))
}

/// Every name that [`library`] knows.
pub fn library_names() -> impl Iterator<Item = &'static str> {
    TABLES.names().chain(ALIASES.map(|(alias, _)| alias))
}

/// Reads `d0` to `a6`, in any case. The stack pointer carries no argument.
pub(super) fn argument_register(name: &str) -> Option<Reg> {
    match *name.as_bytes() {
        [b'd' | b'D', digit @ b'0'..=b'7'] => Some(Reg::data(digit - b'0')),
        [b'a' | b'A', digit @ b'0'..=b'6'] => Some(Reg::address(digit - b'0')),
        _ => None,
    }
}

fn parse_table(text: &str) -> Library {
    let parse = |line| parse_row(line).unwrap_or_else(|| panic!("bad function row: {line}"));
    Library { functions: text.lines().map(parse).collect() }
}

fn parse_row(line: &str) -> Option<Function> {
    let mut fields = line.split(' ');
    Some(Function {
        offset: -fields.next()?.parse::<i16>().ok()?,
        since: fields.next()?.parse().ok()?,
        name: fields.next()?.to_owned(),
        registers: fields.map(argument_register).collect::<Option<_>>()?,
    })
}
