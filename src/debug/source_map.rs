//! From a place in an executable to the Forth words and lines that it came from.

use crate::flow::{Origin, Origins};
use crate::hunk::Executable;
use crate::image::Image;
use crate::link::{Linked, Position, Stacks};
use crate::source::{Sources, Span, to_unicode};

/// Ends the name of code that only passes a word its stack in the right registers.
const WRAPPER_SUFFIX: &str = ".entry";

/// A word that is running, and where in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Frame {
    pub word: String,
    /// As `file:line`.
    pub line: Option<String>,
    pub span: Span,
    /// Tells apart the operations of one line.
    pub piece: u32,
    /// Tells apart the copies in an unrolled loop.
    pub copy: u8,
    pub is_builtin: bool,
    pub is_inlined: bool,
    pub is_wrapper: bool,
}

#[derive(Clone, Copy)]
pub enum SourceMap<'a> {
    /// A program that has just been built, of which everything is known.
    Built { linked: &'a Linked, origins: &'a Origins, image: &'a Image, sources: &'a Sources },
    /// A file, which may have symbols and line tables.
    File(&'a Executable),
}

impl<'a> SourceMap<'a> {
    pub(super) fn executable(self) -> &'a Executable {
        match self {
            SourceMap::Built { linked, .. } => &linked.executable,
            SourceMap::File(executable) => executable,
        }
    }

    pub(super) fn stacks(self) -> Stacks {
        match self {
            SourceMap::Built { linked, .. } => linked.stacks,
            SourceMap::File(_) => Stacks::default(),
        }
    }

    /// Where the routines of the first hunk start, in order.
    pub(super) fn entries(self) -> Vec<u32> {
        let mut entries: Vec<_> = match self {
            SourceMap::Built { linked, .. } => linked.parts.iter().map(|part| part.offset).collect(),
            SourceMap::File(file) => file.hunks[0].symbols.iter().map(|symbol| symbol.offset).collect(),
        };
        entries.sort_unstable();
        entries.dedup();
        entries
    }

    /// The origin of the jump to `entry` that was left out, if the code before runs straight into it.
    pub(super) fn dropped_jump(self, entry: u32) -> Option<Origin> {
        let SourceMap::Built { linked, .. } = self else { return None };
        let before = linked.parts.partition_point(|part| part.offset < entry).checked_sub(1)?;
        linked.parts[before].dropped_jump
    }

    /// The words at a place, innermost first. The odd place before an entry stands for a dropped jump.
    pub(super) fn frames(self, place: Option<(usize, u32)>) -> Vec<Frame> {
        match (self, place) {
            (SourceMap::Built { linked, origins, image, sources }, Some((0, offset))) => {
                let part = linked.parts.partition_point(|part| part.offset <= offset) - 1;
                let jump = self.dropped_jump(offset + 1).filter(|_| offset % 2 == 1);
                let chain = origins_at(linked, origins, part, offset, jump);
                let frames = chain.into_iter().filter_map(|origin| frame_of(image, sources, origin));
                within_part(frames.collect(), &linked.parts[part].name)
            }
            (_, Some((hunk, offset))) => vec![frame_in_file(self.executable(), Position { hunk, offset })],
            (_, None) => Vec::new(),
        }
    }
}

/// An instruction with no origin of its own counts as part of the routine's nearest line.
fn origins_at(
    linked: &Linked,
    origins: &Origins,
    part: usize,
    offset: u32,
    jump: Option<Origin>,
) -> Vec<Origin> {
    let before = |offset| linked.instructions.partition_point(|entry| entry.0 < offset);
    let end = linked.parts.get(part + 1).map_or(u32::MAX, |next| next.offset);
    let earlier = &linked.instructions[before(linked.parts[part].offset)..before(offset + 1)];
    let later = &linked.instructions[before(offset + 1)..before(end)];
    let is_known = |origin: &Origin| *origin != Origin::default();
    if let Some(origin) = jump.or(earlier.last().map(|entry| entry.1)).filter(is_known) {
        return origins.links(origin).collect();
    }
    let nearest = later.iter().chain(earlier.iter().rev()).map(|entry| entry.1).find(is_known);
    nearest.and_then(|origin| origins.links(origin).last()).into_iter().collect()
}

fn frame_of(image: &Image, sources: &Sources, Origin { piece, copy, .. }: Origin) -> Option<Frame> {
    let word = image.dictionary.word_at(piece);
    let span = image.piece_covering(piece).map(|piece| piece.span).or(word.map(|word| word.span))?;
    Some(Frame {
        word: image.dictionary.name_at(piece),
        line: sources.get(span.file).map(|_| sources.describe(span)),
        span,
        piece,
        copy,
        is_builtin: !sources.is_user_text(span),
        is_inlined: true,
        is_wrapper: false,
    })
}

/// Marks the frame of the routine itself, which is the last.
fn within_part(mut frames: Vec<Frame>, part: &str) -> Vec<Frame> {
    let is_wrapper = part.ends_with(WRAPPER_SUFFIX);
    let holds_its_word = is_wrapper && frames.len() > 1;
    if holds_its_word {
        frames.pop();
    }
    match frames.last_mut() {
        Some(last) => (last.is_inlined, last.is_wrapper) = (false, is_wrapper && !holds_its_word),
        None => frames.push(Frame { word: part.into(), is_builtin: true, ..Frame::default() }),
    }
    frames
}

fn frame_in_file(executable: &Executable, Position { hunk: index, offset }: Position) -> Frame {
    let hunk = &executable.hunks[index];
    let symbol = hunk.symbols.iter().filter(|symbol| symbol.offset <= offset).max_by_key(|it| it.offset);
    let inside = symbol.map_or(0, |symbol| symbol.offset)..=offset;
    let lines = hunk.lines.iter().flat_map(|table| table.entries.iter().map(move |entry| (table, entry)));
    let line = lines.filter(|(_, (_, at))| inside.contains(at)).max_by_key(|(_, (_, at))| at);
    Frame {
        word: symbol.map_or_else(|| format!("hunk {index}+${offset:X}"), |symbol| to_unicode(&symbol.name)),
        line: line.map(|(table, (line, _))| format!("{}:{line}", to_unicode(&table.file))),
        ..Frame::default()
    }
}
