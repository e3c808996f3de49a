//! Cells that know whether they are addresses.
//!
//! An address carries its *anchor*: the address it had when it was first taken. Arithmetic moves
//! the bits and leaves the anchor, so a pointer one past the end of a table, or biased to before
//! its start, still belongs to that table when the linker moves it.

use rustc_hash::FxHashMap;

use super::{Arithmetic, Image};
use crate::pages::Numbers;
use crate::source::Span;

/// A [`Provenance`], packed into 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tag(u32);

impl Tag {
    pub const NUMBER: Tag = Tag(0);
    const INTERNED: u32 = 1 << 31;

    pub fn is_number(self) -> bool {
        self == Tag::NUMBER
    }

    pub fn anchor(self) -> Option<u32> {
        (self.0 != 0 && self.0 < Tag::INTERNED).then_some(self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Provenance {
    Number,
    Address {
        anchor: u32,
    },
    /// Made from the gap between two regions, and right only while they keep that gap.
    Distance {
        from: u32,
        to: u32,
    },
    /// Made from an address, at this place, in a way that relocation cannot follow.
    Lost(Span),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    pub bits: i32,
    pub tag: Tag,
}

impl Cell {
    pub const fn number(bits: i32) -> Cell {
        Cell { bits, tag: Tag::NUMBER }
    }

    /// An address that is its own anchor.
    pub const fn address(address: u32) -> Cell {
        Cell { bits: address as i32, tag: Tag(address & !Tag::INTERNED) }
    }

    pub const fn flag(truth: bool) -> Cell {
        Cell::number(-(truth as i32))
    }

    pub const fn unsigned(self) -> u32 {
        self.bits as u32
    }

    pub const fn offset(self, bytes: i32) -> Cell {
        Cell { bits: self.bits.wrapping_add(bytes), tag: self.tag }
    }
}

/// The tag of the cell that starts at each even address.
pub(super) struct Tags {
    slots: Numbers,
    interned: Vec<Provenance>,
    known: FxHashMap<Provenance, Tag>,
    /// Where each address outside the dictionary was stored into it.
    pub stored_at: FxHashMap<u32, Span>,
}

impl Tags {
    pub fn new(memory_end: u32) -> Tags {
        Tags {
            slots: Numbers::zeroed(memory_end as usize / 2),
            interned: Vec::new(),
            known: FxHashMap::default(),
            stored_at: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn get(&self, address: u32) -> Tag {
        Tag(self.slots.get(address as usize / 2))
    }

    #[inline]
    pub fn set(&mut self, address: u32, tag: Tag) {
        self.slots.set(address as usize / 2, tag.0);
    }
}

/// Masks up to this one test or change alignment, which the linker preserves on request.
const ALIGNMENT_MASK: i32 = 7;

impl Image {
    pub fn provenance(&self, tag: Tag) -> Provenance {
        match tag.0 {
            0 => Provenance::Number,
            anchor if anchor < Tag::INTERNED => Provenance::Address { anchor },
            index => self.tags.interned[(index - Tag::INTERNED) as usize],
        }
    }

    fn intern(&mut self, provenance: Provenance) -> Tag {
        let Tags { interned, known, .. } = &mut self.tags;
        *known.entry(provenance).or_insert_with(|| {
            interned.push(provenance);
            Tag(Tag::INTERNED + interned.len() as u32 - 1)
        })
    }

    /// The tag of a value that is made of pieces of a tagged one.
    pub fn scrambled(&mut self, tag: Tag, span: Span) -> Tag {
        match self.provenance(tag) {
            Provenance::Address { .. } => self.intern(Provenance::Lost(span)),
            _ => tag,
        }
    }

    /// The tag of a result computed from two values in a way that keeps no address whole.
    pub fn mixed(&mut self, a: Tag, b: Tag, span: Span) -> Tag {
        let (a, b) = (self.scrambled(a, span), self.scrambled(b, span));
        match (self.provenance(a), self.provenance(b)) {
            (Provenance::Number, _) | (_, Provenance::Lost(_)) => b,
            (Provenance::Distance { from, to }, Provenance::Distance { from: c, to: d }) => {
                let ends = [from, to, c, d];
                let (from, to) = (ends.into_iter().fold(from, u32::min), ends.into_iter().fold(to, u32::max));
                self.intern(Provenance::Distance { from, to })
            }
            _ => a,
        }
    }

    /// Applies an operation to two cells, following any addresses through it.
    #[inline]
    pub fn compute(&mut self, op: Arithmetic, a: Cell, b: Cell, span: Span) -> Cell {
        let bits = op.apply(a.bits, b.bits);
        let tag = match op {
            Arithmetic::Add | Arithmetic::Sub if b.tag.is_number() => a.tag,
            Arithmetic::Add if a.tag.is_number() => b.tag,
            _ if a.tag.is_number() && b.tag.is_number() => Tag::NUMBER,
            _ => self.result_tag(op, a, b, span),
        };
        Cell { bits, tag }
    }

    fn result_tag(&mut self, op: Arithmetic, a: Cell, b: Cell, span: Span) -> Tag {
        use Arithmetic::{Add, And, Or, Sub, Xor};
        use Provenance::{Address, Distance, Number};
        match (op, self.provenance(a.tag), self.provenance(b.tag)) {
            (Sub, Address { anchor: to }, Address { anchor: from }) => self.distance(from, to),
            (Add | And | Or | Xor, Number | Distance { .. }, Address { .. }) => {
                self.result_tag(op, b, a, span)
            }
            (Add | Sub, Address { anchor }, Distance { from, to }) => {
                let (from, to) = if op == Add { (from, to) } else { (to, from) };
                if self.distance(anchor, from).is_number() { Tag(to) } else { a.tag }
            }
            (And | Or | Xor, Address { anchor }, Number) => {
                let (keeps_low, keeps_high) = (b.bits & !ALIGNMENT_MASK == 0, b.bits | ALIGNMENT_MASK == -1);
                let (tag, examined) = match op {
                    And if keeps_low => (Tag::NUMBER, b.bits),
                    And if keeps_high => (a.tag, !b.bits),
                    Or | Xor if keeps_low => (a.tag, b.bits),
                    _ => return self.scrambled(a.tag, span),
                };
                self.dictionary.preserve_alignment(anchor, examined as u32);
                tag
            }
            _ => self.mixed(a.tag, b.tag, span),
        }
    }

    fn distance(&mut self, from: u32, to: u32) -> Tag {
        let start = |anchor| self.dictionary.region_of(anchor).map(|region| region.start);
        match (start(from), start(to)) {
            (Some(first), Some(second)) if first != second => self.intern(Provenance::Distance { from, to }),
            _ => Tag::NUMBER,
        }
    }
}
