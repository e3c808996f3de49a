//! The system's structures and constants, under the names that JForth's `JI:` files give them.
//!
//! `std-words/JI/NAME.tbl` has a line per name, opened by a letter that says what it is:
//!
//! | Line | Meaning |
//! |---|---|
//! | `r FILE` | Requires another file |
//! | `g NAME` | A word that does nothing, for `EXISTS?` and `INCLUDE?` to find |
//! | `c NAME VALUE` | Constant |
//! | `t NAME TEXT` | String constant |
//! | `f NAME SOURCE` | A word defined in Forth |
//! | `s NAME SIZE` | Structure; its members follow |
//! | `i`, `u` or `p`, then `NAME OFFSET SIZE` | Signed, unsigned or pointer member |

use std::sync::LazyLock;

use include_dir::{Dir, include_dir};

use super::tables::Tables;

static FOLDER: Dir = include_dir!("$CARGO_MANIFEST_DIR/std-words/JI");
static TABLES: LazyLock<Tables<IncludeFile>> = LazyLock::new(|| Tables::new(&FOLDER, parse_table));

/// What including one `JI:` file defines.
///
/// To load a file: mark it as loaded, load what it requires and is not marked (files require each
/// other in circles), then define its entries. Some names occur twice; the later one wins.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct IncludeFile {
    /// Names for [`include_file`].
    pub requires: Vec<&'static str>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: &'static str,
    pub definition: Definition,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definition {
    Constant(i32),
    /// The members that follow, up to the next structure, are its own. The size may be odd.
    Structure {
        size: u32,
    },
    Member {
        offset: u32,
        size: u32,
        kind: MemberKind,
    },
    /// A string constant, as made by `0STRING`.
    Text(&'static str),
    /// The whole source of a definition, from `:` on. It holds no number that depends on `BASE`.
    Forth(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemberKind {
    /// `BYTE` and `SHORT`: a fetch extends the sign.
    Signed,
    /// `UBYTE`, `USHORT`, `LONG`, `ULONG`, arrays and embedded structures.
    Unsigned,
    /// `APTR`.
    Pointer,
}

/// The table for a name such as `exec/lists.j`, in any case.
pub fn include_file(name: &str) -> Option<&'static IncludeFile> {
    TABLES.get(&name.to_ascii_lowercase())
}

/// Every name that [`include_file`] knows, in alphabetical order.
pub fn include_files() -> impl Iterator<Item = &'static str> {
    TABLES.names()
}

/// The `INCLUDES` module is what loading these files defines, with all that they require.
pub fn module_files() -> &'static [&'static str] {
    &[
        "intuition/intuition.j",
        "intuition/intuitionbase.j",
        "graphics/regions.j",
        "graphics/sprite.j",
        "exec/execbase.j",
        "libraries/dos.j",
        "libraries/dosextens.j",
        "devices/narrator.j",
        "workbench/startup.j",
        "workbench/workbench.j",
    ]
}

fn parse_table(text: &'static str) -> IncludeFile {
    let mut file = IncludeFile::default();
    for line in text.lines() {
        match line.strip_prefix("r ") {
            Some(required) => file.requires.push(required),
            None => file.entries.push(parse_row(line).unwrap_or_else(|| panic!("bad include row: {line}"))),
        }
    }
    file
}

fn parse_row(line: &'static str) -> Option<Entry> {
    let mut fields = line.splitn(3, ' ');
    let (letter, name, rest) = (fields.next()?, fields.next()?, fields.next());
    let member = |kind| {
        let (offset, size) = rest?.split_once(' ')?;
        Some(Definition::Member { offset: offset.parse().ok()?, size: size.parse().ok()?, kind })
    };
    let definition = match letter {
        "g" => Definition::Forth(format!(": {name} ;")),
        "c" => Definition::Constant(rest?.parse().ok()?),
        "t" => Definition::Text(rest?),
        "f" => Definition::Forth(rest?.to_owned()),
        "s" => Definition::Structure { size: rest?.parse().ok()? },
        "i" => member(MemberKind::Signed)?,
        "u" => member(MemberKind::Unsigned)?,
        "p" => member(MemberKind::Pointer)?,
        _ => return None,
    };
    Some(Entry { name, definition })
}
