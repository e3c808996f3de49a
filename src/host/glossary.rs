//! The kernel's public words in the form of the headings of std-words/, for the word list.

use super::boot::{BRANCHES, EMPTY_WORDS};
use super::kernel::WORDS;
use super::variables::{VARIABLES, VECTORS};
use crate::image::Primitive;
use crate::source::builtin::Heading;

/// Every public word that is defined in Rust. A private one has no meaning in its table.
pub fn kernel_headings() -> impl Iterator<Item = Heading> {
    let primitives = Primitive::all().map(|(_, name, effect, meaning)| (name, effect, meaning));
    primitives
        .chain(BRANCHES.map(|(_, name, effect, meaning)| (name, effect, meaning)))
        .chain(EMPTY_WORDS.map(|(name, meaning)| (name, "--", meaning)))
        .chain(WORDS.iter().map(|word| (word.name, word.effect, word.meaning)))
        .chain(VARIABLES.iter().map(|&(_, name, _, _, meaning)| (name, "-- addr", meaning)))
        .chain(VECTORS.map(|(_, name, _, _, effect, meaning)| (name, effect, meaning)))
        .filter(|(.., meaning)| !meaning.is_empty())
        .map(|(name, effect, meaning)| Heading { name, effect, meaning, section: "public" })
}
