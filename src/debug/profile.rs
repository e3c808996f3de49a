//! The profiler. It counts every instruction, so its cycles are exact and add up to the program's.
//!
//! Cycles are kept for each instruction in each *context*: the call sites that are open, each listed
//! once, so that recursion makes no new ones. An inlined word has no call to count. Its calls are taken
//! to be the most times that any one of its instructions was reached from outside the word.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::SourceMap;
use super::calls::{Call, Transfer};
use super::source_map::Frame;
use crate::amiga::Loaded;

/// Each table shows this many rows, and the sum of the others.
const ROWS_SHOWN: usize = 30;

/// What is counted while the program runs.
#[derive(Default)]
pub struct Samples {
    loaded: Option<Loaded>,
    /// Each context is the one it was made from and one more site. Number 0 is the empty one.
    contexts: Vec<(usize, u32)>,
    inner_contexts: FxHashMap<(usize, u32), usize>,
    /// The context inside each open call.
    open: Vec<usize>,
    /// The instruction before this one in the same call.
    previous: Option<u32>,
    /// Cycles and times run, by context, previous instruction and instruction.
    steps: FxHashMap<(usize, Option<u32>, u32), (u64, u64)>,
    /// By site and target.
    calls: FxHashMap<(u32, u32), u64>,
}

impl Samples {
    pub(super) fn start(&mut self, loaded: &Loaded) {
        *self = Samples { loaded: Some(loaded.clone()), contexts: vec![(0, 0)], ..Samples::default() };
    }

    pub(super) fn add(&mut self, pc: u32, cycles: u64, transfer: Transfer, calls: &[Call]) {
        if cycles > 0 {
            let counts = self.steps.entry((self.context(), self.previous.replace(pc), pc)).or_default();
            *counts = (counts.0 + cycles, counts.1 + 1);
        }
        self.previous = transfer.resumed.or(self.previous);
        self.open.truncate(calls.len() - usize::from(transfer.has_called));
        if let Some(call) = calls.last().filter(|_| transfer.has_called) {
            *self.calls.entry((call.site, call.target)).or_default() += 1;
            let inner = self.inner_context(call.site);
            self.open.push(inner);
            self.previous = None;
        }
    }

    fn context(&self) -> usize {
        self.open.last().copied().unwrap_or(0)
    }

    fn inner_context(&mut self, site: u32) -> usize {
        let outer = self.context();
        if let Some(&known) = self.inner_contexts.get(&(outer, site)) {
            return known;
        }
        let mut inner = outer;
        if !self.sites(outer).any(|open| open == site) {
            inner = self.contexts.len();
            self.contexts.push((outer, site));
        }
        self.inner_contexts.insert((outer, site), inner);
        inner
    }

    /// Innermost first.
    fn sites(&self, context: usize) -> impl Iterator<Item = u32> {
        let contexts = std::iter::successors(Some(context), |&context| Some(self.contexts[context].0));
        contexts.take_while(|&context| context != 0).map(|context| self.contexts[context].1)
    }

    /// The words at every address that was counted.
    fn frames(&self, map: SourceMap) -> FxHashMap<u32, Vec<Frame>> {
        let in_steps = self.steps.keys().flat_map(|&(_, previous, pc)| [previous.unwrap_or(pc), pc]);
        let addresses: BTreeSet<_> = in_steps.chain(self.calls.keys().flat_map(|it| [it.0, it.1])).collect();
        let place = |address| self.loaded.as_ref()?.place(address);
        addresses.into_iter().map(|address| (address, map.frames(place(address)))).collect()
    }
}

#[derive(Clone, Copy, Default)]
struct Row {
    own: u64,
    total: u64,
    calls: u64,
    is_estimate: bool,
}

#[derive(Default)]
pub struct Profile {
    cycles: u64,
    words: BTreeMap<String, Row>,
    lines: BTreeMap<String, Row>,
    stacks: BTreeMap<String, u64>,
}

fn user_line(frame: &Frame) -> Option<&String> {
    frame.line.as_ref().filter(|_| !frame.is_builtin)
}

impl Profile {
    pub fn new(samples: &Samples, map: SourceMap) -> Profile {
        let (mut profile, frames) = (Profile::default(), samples.frames(map));
        let mut arrivals: FxHashMap<(u32, usize), u64> = FxHashMap::default();
        for (&(context, previous, pc), &(cycles, times)) in &samples.steps {
            let callers = samples.sites(context).flat_map(|site| &frames[&site]).filter(|it| !it.is_wrapper);
            profile.add_cycles(frames[&pc].iter().chain(callers).collect(), cycles);
            let pieces =
                |address| frames[&address].iter().rev().map(|frame: &Frame| (frame.piece, frame.copy));
            let shared =
                previous.map_or(0, |it| pieces(it).zip(pieces(pc)).take_while(|(a, b)| a == b).count());
            // The copy at a depth is known by the call pieces outside it.
            let stays = previous.map_or(0, |it| shared.min(frames[&it].len().saturating_sub(1)));
            for depth in stays + 1..frames[&pc].len() {
                *arrivals.entry((pc, depth)).or_default() += times;
            }
        }
        let mut copies: FxHashMap<Vec<_>, (&[Frame], u64)> = FxHashMap::default();
        for ((pc, depth), times) in arrivals {
            let chain = &frames[&pc][frames[&pc].len() - 1 - depth..];
            let copy =
                copies.entry(chain[1..].iter().map(|it| (it.piece, it.copy)).collect()).or_insert((chain, 0));
            copy.1 = copy.1.max(times);
        }
        copies.into_values().for_each(|(chain, times)| profile.add_calls(chain.get(1), &chain[0], times));
        for (&(site, target), &times) in &samples.calls {
            let caller = frames[&site].first();
            if let Some(callee) = frames[&target].last().filter(|_| caller.is_none_or(|it| !it.is_wrapper)) {
                profile.add_calls(caller, callee, times);
            }
        }
        profile
    }

    /// `stack` has the innermost word first.
    fn add_cycles(&mut self, mut stack: Vec<&Frame>, cycles: u64) {
        let outside = Frame { word: "(code outside the program)".into(), ..Frame::default() };
        if let Some(outermost) = stack.iter().rposition(|frame| !frame.is_builtin) {
            stack.truncate(outermost + 1);
        }
        let stack = if stack.is_empty() { vec![&outside] } else { stack };
        self.cycles += cycles;
        charge(&mut self.words, stack.iter().map(|frame| &frame.word), cycles);
        charge(&mut self.lines, stack.iter().copied().filter_map(user_line), cycles);
        // A semicolon parts the words of a folded stack.
        let names: Vec<_> = stack.iter().rev().map(|frame| frame.word.replace(';', "%3B")).collect();
        *self.stacks.entry(names.join(";")).or_default() += cycles;
    }

    fn add_calls(&mut self, caller: Option<&Frame>, callee: &Frame, times: u64) {
        let line = caller.and_then(user_line).and_then(|line| self.lines.get_mut(line));
        for row in self.words.get_mut(&callee.word).into_iter().chain(line) {
            row.calls += times;
            row.is_estimate |= callee.is_inlined;
        }
    }

    /// The words and the lines that took the most cycles.
    pub fn tables(&self) -> String {
        let lines = (!self.lines.is_empty()).then(|| format!("\n{}", self.table(&self.lines, "line")));
        self.table(&self.words, "word") + &lines.unwrap_or_default()
    }

    fn table(&self, rows: &BTreeMap<String, Row>, subject: &str) -> String {
        let mut rows: Vec<_> = rows.iter().collect();
        rows.sort_by_key(|(_, row)| Reverse((row.own, row.total)));
        let share =
            |cycles: u64| format!("{cycles:>12} {:>5.1}%", 100.0 * cycles as f64 / self.cycles as f64);
        let mut text = format!("{:>19} {:>19} {:>11}  {subject}\n", "own cycles", "with callees", "calls");
        let others = rows.split_off(rows.len().min(ROWS_SHOWN));
        for (name, row) in rows {
            let calls = format!("{}{}", if row.is_estimate { "~" } else { "" }, row.calls);
            let _ = writeln!(text, "{} {} {calls:>11}  {name}", share(row.own), share(row.total));
        }
        if !others.is_empty() {
            let own = share(others.iter().map(|(_, row)| row.own).sum());
            let _ = writeln!(text, "{own} {:31}  ({} more)", "", others.len());
        }
        text
    }

    /// A line for each call stack with its cycles, as flame graph tools read them.
    pub fn folded(&self) -> String {
        self.stacks.iter().map(|(stack, cycles)| format!("{stack} {cycles}\n")).collect()
    }
}

/// The first name has spent the cycles itself; every name has them in its total, once.
fn charge<'a>(rows: &mut BTreeMap<String, Row>, names: impl Iterator<Item = &'a String>, cycles: u64) {
    let mut seen = BTreeSet::new();
    for (index, name) in names.filter(|&name| seen.insert(name)).enumerate() {
        let row = rows.entry(name.clone()).or_default();
        row.own += if index == 0 { cycles } else { 0 };
        row.total += cycles;
    }
}
