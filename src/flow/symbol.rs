//! Turns the image's tagged addresses into symbols that the linker can move.

use std::cell::RefCell;
use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Stage;
use crate::image::{Cell, Image, Op, Provenance, Region, RegionKind};

/// Something that has an address in the executable, named by its address in the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    /// The body of an object. Its token and header, where they are kept, lie before it.
    Data(u32),
    /// Code that can be entered in classic state.
    Code(u32),
}

/// A value that is known when the program is linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constant {
    pub symbol: Option<Symbol>,
    pub offset: i32,
}

impl Constant {
    pub const fn number(offset: i32) -> Constant {
        Constant { symbol: None, offset }
    }

    pub const fn plus(self, amount: i32) -> Constant {
        Constant { symbol: self.symbol, offset: self.offset.wrapping_add(amount) }
    }

    pub fn as_number(self) -> Option<i32> {
        self.symbol.is_none().then_some(self.offset)
    }

    /// The key of the object that it points into.
    pub fn object(self) -> Option<u32> {
        match self.symbol {
            Some(Symbol::Data(key)) => Some(key),
            _ => None,
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.symbol {
            None => return write!(f, "{}", self.offset),
            Some(Symbol::Data(key)) => write!(f, "data_{key:x}")?,
            Some(Symbol::Code(address)) => write!(f, "code_{address:x}")?,
        }
        if self.offset == 0 { Ok(()) } else { write!(f, "{:+}", self.offset) }
    }
}

/// A stretch of a region's code. One with raw bytes is kept whole, whichever part of it is used.
#[derive(Clone, Debug)]
pub struct Segment {
    pub range: Range<u32>,
    pub has_raw_bytes: bool,
}

pub struct Symbols<'a> {
    image: &'a Image,
    pub stage: Stage,
    /// By the start of their region; none for a region that holds no code.
    segments: RefCell<FxHashMap<u32, Rc<[Segment]>>>,
}

impl<'a> Symbols<'a> {
    pub fn new(image: &'a Image, stage: Stage) -> Self {
        Symbols { image, stage, segments: RefCell::default() }
    }

    /// What a cell holds. A value that no symbol stands for is taken as a plain number.
    pub fn resolve(&self, cell: Cell) -> Constant {
        let Provenance::Address { anchor } = self.image.provenance(cell.tag) else {
            return Constant::number(cell.bits);
        };
        let from = |symbol, base: u32| Constant {
            symbol: Some(symbol),
            offset: cell.unsigned().wrapping_sub(base) as i32,
        };
        if self.stage == Stage::Live {
            let is_token = anchor == cell.unsigned() && self.image.dictionary.is_entry(anchor);
            return from(
                if is_token { Symbol::Code(anchor) } else { Symbol::Data(anchor & !1) },
                anchor & !1,
            );
        }
        if self.string_at(anchor).is_some() {
            return from(Symbol::Data(anchor), anchor);
        }
        let Some(region) = self.image.dictionary.region_of(anchor) else {
            return Constant::number(cell.bits);
        };
        let (address, body, xt) = (cell.unsigned(), self.body(region), self.token(region));
        if self.image.dictionary.end_of_copied(xt).is_some() {
            return from(Symbol::Data(xt), xt);
        }
        let segments = self.segments_of(region);
        let Some(last) = segments.last() else { return from(Symbol::Data(body), body) };
        let base = match segments.iter().find(|segment| segment.range.contains(&address)) {
            Some(segment) if segment.has_raw_bytes => {
                self.image.piece_covering(address).map_or(address & !1, |piece| piece.at)
            }
            Some(segment) => self.image.piece_covering(address).map_or(segment.range.start, |piece| piece.at),
            None if (region.start..xt).contains(&address) => return from(Symbol::Data(xt), xt),
            None if address < body => xt,
            None => last.range.start,
        };
        from(Symbol::Code(base), base)
    }

    /// The bytes of the string literal that starts at `address`.
    pub fn string_at(&self, address: u32) -> Option<Range<u32>> {
        let piece = self.image.piece_covering(address.wrapping_sub(2))?;
        let length = self.image.counted(address).ok()?.len() as u32;
        (matches!(piece.op, Op::Text { .. }) && piece.end() == address)
            .then_some(address..address + 1 + length)
    }

    /// A region's execution token, or its start if it is no word.
    pub fn token(&self, region: &Region) -> u32 {
        region.word.map_or(region.start, |id| self.image.dictionary.word(id).xt)
    }

    /// Where a region's own contents start, after any header and CREATE code.
    pub fn body(&self, region: &Region) -> u32 {
        let xt = self.token(region);
        match self.image.piece_at(xt) {
            Some(piece) if matches!(piece.op, Op::Child { .. }) => piece.end(),
            _ => xt,
        }
    }

    pub fn end(&self, region: &Region) -> u32 {
        let next = self.image.dictionary.region_end(region);
        let end = next.filter(|&next| next <= self.image.dictionary.area_end(region.start));
        end.unwrap_or(0).max(self.body(region))
    }

    pub fn holds_code(&self, region: &Region) -> bool {
        !self.segments_of(region).is_empty()
    }

    pub fn segment_at(&self, address: u32) -> Option<Segment> {
        let segments = self.segments_of(self.image.dictionary.region_at(address)?);
        segments.iter().find(|segment| segment.range.contains(&address)).cloned()
    }

    fn segments_of(&self, region: &Region) -> Rc<[Segment]> {
        self.segments.borrow_mut().entry(region.start).or_insert_with(|| self.divide(region).into()).clone()
    }

    /// A defining word's own code ends where its DOES> part starts.
    fn divide(&self, region: &Region) -> Vec<Segment> {
        let (mut at, end) = (self.body(region), self.end(region));
        if region.kind == RegionKind::Data && (at..end).step_by(2).all(|at| self.image.piece_at(at).is_none())
        {
            return Vec::new();
        }
        let mut segments = vec![Segment { range: at..end, has_raw_bytes: false }];
        let mut attaches_does = false;
        while let Some(segment) = segments.last_mut().filter(|_| at < end) {
            let piece = self.image.piece_at(at);
            segment.has_raw_bytes |= piece.is_none_or(|piece| piece.op == Op::Machine);
            at = piece.map_or(at + 2, |piece| self.image.after(piece));
            match piece.map(|piece| piece.op) {
                Some(Op::Call(xt)) if xt == self.image.dictionary.attach_does => attaches_does = true,
                Some(Op::Exit) if attaches_does && at < end => {
                    attaches_does = false;
                    segment.range.end = at;
                    segments.push(Segment { range: at..end, has_raw_bytes: false });
                }
                _ => {}
            }
        }
        segments
    }
}
