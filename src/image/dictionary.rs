//! Words and regions: the names in the dictionary, and the parts it falls into.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Foreign, Primitive, Role, map};
use crate::source::Span;

/// From the execution token of a word made by CREATE to its body.
pub const CHILD_CODE_BYTES: u32 = 12;

/// JForth's header: a link cell, the counted name padded to even length, and a size cell.
pub mod header {
    pub const MAX_NAME: usize = 31;

    /// Bits of the name's count byte.
    pub const NAME_MARK: u8 = 0x80;
    pub const IMMEDIATE: u8 = 0x40;
    pub const SMUDGED: u8 = 0x20;

    /// Bits of the size cell. A word with neither of the first two is copied if it is short.
    pub const INLINE: u32 = 0x8000_0000;
    pub const CALLED: u32 = 0x4000_0000;
    pub const CREATED: u32 = 0x0003_0000;
    /// Ours: the word takes a counted string that follows its call in the code.
    pub const TAKES_TEXT: u32 = 0x0080_0000;
    /// Ours, in an executable only: the word makes no sense when it is run by itself.
    pub const COMPILE_ONLY: u32 = 0x0100_0000;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Public,
    /// Seen only by the built-in files.
    Private,
    /// A Forth-2012 word, tried when a name is otherwise undefined.
    Modern,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub name: Box<[u8]>,
    pub name_field: u32,
    pub xt: u32,
    /// The address of the cell that holds its vocabulary's newest name.
    pub vocabulary: u32,
    pub visibility: Visibility,
    pub is_builtin: bool,
    pub span: Span,
}

impl Word {
    /// Whether it lies among the program's own words, and not in the system area.
    pub fn is_users(&self) -> bool {
        self.xt >= map::USER
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionKind {
    Code,
    Data,
}

/// A part of the dictionary that is kept or stripped as a whole: a word with its header, or what
/// was laid between words. It ends where the next one starts.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub start: u32,
    pub kind: RegionKind,
    pub word: Option<WordId>,
    /// The low address bits that compile-time code has looked at.
    pub alignment_mask: u32,
    pub in_chip_memory: bool,
}

/// How an executable that keeps a dictionary differs from the image.
#[derive(Clone)]
pub struct Kept {
    /// For the token of a word that cannot run on the Amiga as it is, that of the word that runs instead.
    pub twins: FxHashMap<u32, u32>,
    /// The words whose classic code is kept as data for the Amiga to copy, with its length before the RTS.
    pub copied: FxHashMap<u32, u32>,
}

#[derive(Clone, Default)]
pub struct Dictionary {
    /// HERE stays below this.
    pub end: u32,
    /// A forgotten word keeps its entry, but no name leads to it.
    words: Vec<Word>,
    by_name: FxHashMap<Box<[u8]>, SmallVec<[WordId; 1]>>,
    regions: BTreeMap<u32, Region>,
    /// What is shared with C, by the address of each declaration.
    pub foreign: BTreeMap<u32, Foreign>,
    pub primitives: FxHashMap<Primitive, u32>,
    /// The addresses of the system variables that primitives and the linker depend on.
    pub stack_base_variable: u32,
    /// These hold zero in an executable, unless it keeps a dictionary.
    pub interpreter_variables: [u32; 2],
    /// The token of the word that DOES> compiles.
    pub attach_does: u32,
    /// The vocabularies that an executable is to keep.
    pub chosen: BTreeSet<u32>,
    /// Set once the image has been made ready for such an executable.
    pub kept: Option<Kept>,
}

impl Dictionary {
    pub fn ending_at(end: u32) -> Dictionary {
        Dictionary { end, ..Dictionary::default() }
    }

    pub fn contains(&self, address: u32) -> bool {
        (map::SYSTEM.start..self.end).contains(&address)
    }

    /// The end of the window or area that an address of the dictionary lies in.
    pub fn area_end(&self, address: u32) -> u32 {
        if address < map::USER { (address / map::WINDOW + 1) * map::WINDOW } else { self.end }
    }

    pub fn is_zero_in_executable(&self, variable: u32) -> bool {
        self.kept.is_none() && self.interpreter_variables.contains(&variable)
    }

    pub fn twin_of(&self, xt: u32) -> Option<u32> {
        self.kept.as_ref()?.twins.get(&xt).copied()
    }

    /// Where the code of a word ends, if the executable holds it as data.
    pub fn end_of_copied(&self, xt: u32) -> Option<u32> {
        Some(xt + self.kept.as_ref()?.copied.get(&xt)? + 2)
    }

    pub fn word(&self, id: WordId) -> &Word {
        &self.words[id.0 as usize]
    }

    pub fn word_mut(&mut self, id: WordId) -> &mut Word {
        &mut self.words[id.0 as usize]
    }

    /// Adds a word whose header starts at `start`, and opens its region.
    pub fn add(&mut self, word: Word, start: u32) -> WordId {
        let id = WordId(self.words.len() as u32);
        self.by_name.entry(word.name.clone()).or_default().push(id);
        self.words.push(word);
        self.open_region(start, RegionKind::Code).word = Some(id);
        id
    }

    /// The words of this name, newest first.
    pub fn named(&self, name: &[u8]) -> impl Iterator<Item = &Word> + Clone + use<'_> {
        let ids = self.by_name.get(name).map_or(&[][..], |ids| ids);
        ids.iter().rev().map(|&id| self.word(id))
    }

    /// The declarations of the words that C may call, each with its address and the word's token.
    pub fn exports(&self) -> impl Iterator<Item = (u32, &Foreign, u32)> {
        self.foreign.iter().filter_map(|(&address, foreign)| match foreign.role {
            Role::Export { xt, .. } => Some((address, foreign, xt)),
            _ => None,
        })
    }

    /// The address of a built-in variable.
    pub fn system_variable(&self, name: &str) -> Option<u32> {
        self.named(name.as_bytes())
            .filter(|word| word.is_builtin)
            .last()
            .map(|word| word.xt + CHILD_CODE_BYTES)
    }

    /// Every word that has not been forgotten, by address.
    pub fn words(&self) -> impl DoubleEndedIterator<Item = &Word> {
        self.regions.values().filter_map(|region| Some(self.word(region.word?)))
    }

    /// The words whose headers start below `address`, nearest first.
    pub fn words_before(&self, address: u32) -> impl Iterator<Item = &Word> {
        self.regions.range(..address).rev().filter_map(|(_, region)| Some(self.word(region.word?)))
    }

    /// Whether a word's code, or nameless code, starts at `address`.
    pub fn is_entry(&self, address: u32) -> bool {
        self.region_at(address).is_some_and(|region| match region.word {
            Some(id) => self.word(id).xt == address,
            None => region.kind == RegionKind::Code && region.start == address,
        })
    }

    pub fn newest_before(&self, address: u32) -> Option<WordId> {
        self.regions.range(..address).rev().find_map(|(_, region)| region.word)
    }

    pub fn move_vocabulary(&mut self, from: u32, to: u32) {
        for word in self.words.iter_mut().filter(|word| word.vocabulary == from) {
            word.vocabulary = to;
        }
    }

    /// Starts a new region at `start`, dropping any that a negative ALLOT has taken back.
    pub fn open_region(&mut self, start: u32, kind: RegionKind) -> &mut Region {
        self.forget_from(start);
        self.regions.entry(start).or_insert(Region {
            start,
            kind,
            word: None,
            alignment_mask: 0,
            in_chip_memory: false,
        })
    }

    /// Removes all that starts at or above `address` in its area. Returns the words, newest first.
    pub fn forget_from(&mut self, address: u32) -> Vec<WordId> {
        let area_end = self.area_end(address).max(address);
        let mut forgotten = Vec::new();
        while let Some((&start, region)) = self.regions.range(address..area_end).next_back() {
            if let Some(id) = region.word {
                if let Some(ids) = self.by_name.get_mut(&self.words[id.0 as usize].name) {
                    ids.retain(|other| *other != id);
                }
                forgotten.push(id);
            }
            self.regions.remove(&start);
            self.foreign.remove(&start);
        }
        forgotten
    }

    /// The region that contains `address`.
    pub fn region_at(&self, address: u32) -> Option<&Region> {
        let found = self.regions.range(..=address).next_back();
        found.map(|(_, region)| region).filter(|_| address < self.end + map::SLACK)
    }

    pub fn region_at_mut(&mut self, address: u32) -> Option<&mut Region> {
        let start = self.region_at(address)?.start;
        self.regions.get_mut(&start)
    }

    /// The region that an address with this anchor belongs to. What HERE gave just before a header
    /// was laid is the end of the region before.
    pub fn region_of(&self, anchor: u32) -> Option<&Region> {
        let region = self.region_at(anchor)?;
        if region.start == anchor && region.word.is_some() {
            return self.region_at(anchor - 1).or(Some(region));
        }
        Some(region)
    }

    /// Where the region after this one starts.
    pub fn region_end(&self, region: &Region) -> Option<u32> {
        self.regions.range(region.start + 1..).next().map(|(&start, _)| start)
    }

    /// The word whose region contains `address`.
    pub fn word_at(&self, address: u32) -> Option<&Word> {
        Some(self.word(self.region_at(address)?.word?))
    }

    /// A name for the code or data at `address`, for messages and symbols.
    pub fn name_at(&self, address: u32) -> String {
        let before = self.regions.range(..=address).rev();
        let mut named = before.filter_map(|(_, region)| Some(self.word(region.word?)));
        match (self.word_at(address), named.next()) {
            (Some(word), _) => crate::source::to_unicode(&word.name),
            (None, Some(word)) => format!("(after {})", crate::source::to_unicode(&word.name)),
            (None, None) => format!("${address:X}"),
        }
    }

    pub(super) fn preserve_alignment(&mut self, anchor: u32, mask: u32) {
        if let Some(start) = self.region_of(anchor).map(|region| region.start)
            && let Some(region) = self.regions.get_mut(&start)
        {
            region.alignment_mask |= mask;
        }
    }
}
