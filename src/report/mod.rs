//! What a build tells about its program: the map, the listing, and the debugging hunks.
//!
//! All of them rest on [`Subject`], which leads from each instruction back to the words and source lines
//! that it came from. [`inspect`] needs no source, and reads any hunk executable.

mod code;
mod debug_hunks;
mod inspect;
mod listing;
mod map;

use std::cell::RefCell;
use std::ops::Range;

pub use debug_hunks::DebugInfo;
pub use inspect::inspect;
use rustc_hash::FxHashMap;

use crate::flow::{Origin, Origins};
use crate::hunk::{Hunk, HunkKind, MemoryKind};
use crate::image::{Image, Piece};
use crate::link::{Content, Linked};
use crate::source::{FileId, SourceFile, Sources};

/// A linked program, with the dictionary that it was made from.
pub struct Subject<'a> {
    pub linked: &'a Linked,
    origins: &'a Origins,
    image: &'a Image,
    sources: &'a Sources,
    line_starts: RefCell<FxHashMap<FileId, Vec<usize>>>,
}

struct SourceLine<'a> {
    file: &'a SourceFile,
    number: u32,
    text: &'a [u8],
}

impl<'a> Subject<'a> {
    pub fn new(linked: &'a Linked, origins: &'a Origins, image: &'a Image, sources: &'a Sources) -> Self {
        Subject { linked, origins, image, sources, line_starts: RefCell::default() }
    }

    /// The piece that an instruction stands for, then the calls through which it was inlined.
    fn pieces(&self, origin: Origin) -> impl Iterator<Item = &'a Piece> {
        self.origins.chain(origin).filter_map(|at| self.image.piece_covering(at))
    }

    /// The innermost line of the user's own text, or else the built-in one.
    fn line(&self, origin: Origin) -> Option<SourceLine<'a>> {
        let spans = || self.pieces(origin).map(|piece| piece.span);
        let span = spans().find(|&span| self.sources.is_user_text(span)).or(spans().next())?;
        let file = self.sources.get(span.file)?;
        let lines = || file.text.split(|&byte| byte == b'\n');
        let mut known = self.line_starts.borrow_mut();
        let starts = known.entry(span.file).or_insert_with(|| {
            lines().scan(0, |start, line| Some(std::mem::replace(start, *start + line.len() + 1))).collect()
        });
        let number = starts.partition_point(|&start| start <= span.start as usize);
        let end = starts.get(number).map_or(file.text.len(), |next| next - 1);
        Some(SourceLine { file, number: number as u32, text: &file.text[starts[number - 1]..end] })
    }

    /// The bytes of each instruction of a word in the code hunk, and what it came from.
    fn instructions(&self, content: &Content) -> Vec<(Range<u32>, Origin)> {
        let (all, bytes) = (&self.linked.instructions, &self.linked.executable.hunks[0].bytes);
        let index = |offset| all.partition_point(|entry| entry.0 < offset);
        let range = index(content.at.offset)..index(content.at.offset + content.size);
        let sized = all[range].iter().map(|&(at, origin)| {
            let length = crate::isa::decode(&bytes[at as usize..], at).map_or(2, |decoded| decoded.length);
            (at..at + length, origin)
        });
        sized.collect()
    }

    fn words(&self) -> impl Iterator<Item = &'a Content> {
        self.linked.contents.iter().filter(|content| content.is_code && content.at.hunk == 0)
    }
}

fn heading(index: usize, hunk: &Hunk) -> String {
    let kind = match hunk.kind {
        HunkKind::Code => "code",
        HunkKind::Data => "data",
        HunkKind::Bss => "BSS",
    };
    let memory = match hunk.memory {
        MemoryKind::Any => "",
        MemoryKind::Chip => " in chip memory",
        MemoryKind::Fast => " in fast memory",
    };
    format!("Hunk {index}: {kind}{memory}, {} bytes, {} relocations", hunk.size, hunk.relocations.len())
}
