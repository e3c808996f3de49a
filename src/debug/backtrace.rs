//! A crash as a diagnostic: what happened, at which line, and through which words.

use super::SourceMap;
use super::source_map::Frame;
use super::stacks::Breach;
use crate::amiga::{Crash, Fault};
use crate::source::{Diagnostic, Sources, cut_in_middle};

/// A longer backtrace is cut in the middle.
const LINES_SHOWN: usize = 24;
/// Recursion through up to this many words is shown once.
const LONGEST_CYCLE: usize = 8;

/// A crash, with the calls that led to it.
#[derive(Debug)]
pub struct Accident {
    pub(super) crash: Crash,
    pub(super) breach: Option<Breach>,
    /// The hunk and offset of the fault, and then of each open call.
    pub(super) places: Vec<(usize, u32)>,
}

impl From<Crash> for Accident {
    fn from(crash: Crash) -> Accident {
        Accident { crash, breach: None, places: Vec::new() }
    }
}

impl Accident {
    pub fn explain(&self, map: SourceMap, colour: bool) -> String {
        let frames = self.frames(map);
        let mut error = Diagnostic::error(match self.breach {
            Some(breach) => breach.message().into(),
            None => self.crash.fault.to_string(),
        });
        error.span = frames.iter().find(|frame| !frame.is_builtin).map(|it| it.span).unwrap_or_default();
        error.notes = describe(&frames);
        let advice = self.breach.and_then(Breach::advice).or(match self.crash.fault {
            Fault::CycleLimit { .. } => Some("--max-cycles raises the limit"),
            Fault::OutOfMemory { .. } => Some("--fast-memory and --chip-memory give the machine more"),
            _ => None,
        });
        error.notes.extend(advice.map(String::from));
        match map {
            SourceMap::Built { sources, .. } => error.render(sources, colour),
            SourceMap::File(_) => error.render(&Sources::default(), colour),
        }
    }

    /// Innermost first, without the words that start every program.
    fn frames(&self, map: SourceMap) -> Vec<Frame> {
        let mut known = rustc_hash::FxHashMap::default();
        let mut frames = Vec::new();
        for &place in &self.places {
            let is_innermost = frames.is_empty();
            let found = known.entry(place).or_insert_with(|| map.frames(Some(place)));
            frames.extend(found.iter().filter(|frame| is_innermost || !frame.is_wrapper).cloned());
        }
        if let Some(outermost) = frames.iter().rposition(|frame| !frame.is_builtin) {
            frames.truncate(outermost + 1);
        }
        frames
    }
}

fn describe(frames: &[Frame]) -> Vec<String> {
    let line = |frame: &Frame| {
        let at = frame.line.as_ref().map_or(String::new(), |line| format!(" at {line}"));
        format!("in {}{at}{}", frame.word, if frame.is_inlined { " (inlined)" } else { "" })
    };
    let lines: Vec<_> = frames.iter().map(line).collect();
    let (mut notes, mut rest) = (Vec::new(), &lines[..]);
    while !rest.is_empty() {
        let times = |length: usize| rest.chunks_exact(length).take_while(|it| **it == rest[..length]).count();
        let cycle = (1..=LONGEST_CYCLE).map(|length| (length, times(length))).find(|&(_, times)| times > 2);
        let (length, times) = cycle.unwrap_or((1, 1));
        notes.extend_from_slice(&rest[..length]);
        match (length, times - 1) {
            (_, 0) => {}
            (1, more) => notes.push(format!("... the same {more} more times")),
            (_, more) => notes.push(format!("... the last {length} lines {more} more times")),
        }
        rest = &rest[length * times..];
    }
    cut_in_middle(notes, LINES_SHOWN)
}
