//! Keeps the system's leavings above HERE out of the program's data.
//!
//! WORD, interpreted strings and number output all write above HERE, and ALLOT does not clear what
//! it takes, because programs keep a parsed word that way. So the system marks what it writes there,
//! and an ALLOT made by a later word of the source zeroes the marked text if it is still unchanged.
//! Buffers then stay all zero, and cost nothing in the executable.

use std::ops::Range;

use super::input::Name;
use super::{Host, Outcome};
use crate::image::{Cell, Image};

#[derive(Clone, Default)]
pub struct Scratch {
    /// Written by the word now running, which may yet keep them.
    fresh: Vec<Range<u32>>,
    /// Left by earlier words, with their text.
    stale: Vec<(u32, Name)>,
}

impl Scratch {
    pub fn mark(&mut self, range: Range<u32>, here: u32) {
        let overlaps = |start: u32, end: u32| start <= range.end && range.start <= end;
        let mut merged = range.clone();
        // What shows of an older, longer text goes with the new one.
        self.stale.retain(|(start, text)| {
            let end = start + text.len() as u32;
            if overlaps(*start, end) {
                merged = merged.start.min(*start)..merged.end.max(end);
            }
            end > here && !overlaps(*start, end)
        });
        self.fresh.retain(|other| {
            if overlaps(other.start, other.end) {
                merged = merged.start.min(other.start)..merged.end.max(other.end);
            }
            other.end > here && !overlaps(other.start, other.end)
        });
        self.fresh.push(merged);
    }

    /// Called between the words of the source.
    #[inline]
    pub fn settle(&mut self, image: &Image) {
        for range in self.fresh.drain(..) {
            if let Ok(text) = image.bytes(range.start, range.len() as u32) {
                self.stale.push((range.start, Name::from_slice(text)));
            }
        }
    }
}

impl Host {
    /// Zeroes the stale text in a range that has just been allotted.
    pub(super) fn clear_scratch(&mut self, taken: Range<u32>) -> Outcome {
        for (start, text) in &self.scratch.stale {
            let (from, to) = (taken.start.max(*start), taken.end.min(start + text.len() as u32));
            if from < to
                && self.image.bytes(from, to - from)? == &text[(from - start) as usize..(to - start) as usize]
            {
                self.image.fill(from, to - from, 0)?;
            }
        }
        Ok(())
    }

    /// `( -- $text )` Puts a word at HERE, as WORD would have.
    pub(super) fn push_at_here(&mut self, text: &[u8]) -> Outcome {
        let (here, text) = (self.here(), &text[..text.len().min(255)]);
        self.image.write_bytes(here, &[&[text.len() as u8], text, b" "].concat())?;
        self.scratch.mark(here..here + text.len() as u32 + 2, here);
        self.push(Cell::address(here))
    }
}
