//! Finds every routine and object that the program can reach, and reports what cannot be linked.
//!
//! DEFERs are first assumed never to change. If the search then meets code that can store to one that
//! it has already resolved, it starts again knowing better.

mod code;
mod data;

use rustc_hash::FxHashSet;

use super::{Program, RoutineId, Stage};
use crate::host::Startup;
use crate::image::{Cell, Image, Keep, Op, Primitive, Role};
use crate::isa::Size;
use crate::plan::{Pass, Plan};
use crate::source::{Diagnostic, Sources, Span};

/// The jump that stands where an object holds its word's token.
const JUMP_BYTES: u32 = 6;
const FETCH: Op = Op::Primitive(Primitive::Fetch { size: Size::Long, volatile: false });

pub fn discover<'a>(
    image: &'a Image,
    sources: &Sources,
    startup: Startup,
    other_roots: &[u32],
    plan: &Plan,
    diagnostics: &mut Vec<Diagnostic>,
) -> Program<'a> {
    let mut changing = FxHashSet::default();
    loop {
        let mut search = Search {
            program: Program::new(image, startup, Stage::Executable),
            sources,
            resolves_defers: plan.runs(Pass::Defers),
            changing: &mut changing,
            resolved: Vec::new(),
            waiting: Vec::new(),
            distances: Vec::new(),
            keeps: Vec::new(),
            via: Via::default(),
            diagnostics: Vec::new(),
        };
        other_roots.iter().for_each(|&xt| _ = search.routine(xt));
        search.run();
        if search.resolved.iter().all(|body| !search.changing.contains(body)) {
            diagnostics.append(&mut search.diagnostics);
            return search.program;
        }
    }
}

/// The last place in the user's own text on the way to what is being looked at.
#[derive(Clone, Copy, Default)]
struct Via {
    span: Span,
    /// The built-in word that the user's text named there.
    named: Option<u32>,
    /// Whether the way here passes a branch, or goes through data.
    is_optional: bool,
}

enum Work {
    Routine(RoutineId),
    Object(u32),
}

struct Search<'a, 'b> {
    program: Program<'a>,
    sources: &'b Sources,
    resolves_defers: bool,
    /// The objects that something may store to.
    changing: &'b mut FxHashSet<u32>,
    /// The bodies of the DEFERs that were taken to be constant.
    resolved: Vec<u32>,
    waiting: Vec<(Work, Via)>,
    /// Pairs of anchors whose distance the program knows.
    distances: Vec<[u32; 2]>,
    keeps: Vec<Keep>,
    via: Via,
    diagnostics: Vec<Diagnostic>,
}

impl Search<'_, '_> {
    fn run(&mut self) {
        let startup = self.program.startup;
        self.routine(startup.entry);
        for cell in [startup.data_stack_top, startup.return_stack_top, startup.saved_stack] {
            self.value(cell, None);
        }
        for foreign in self.program.image.dictionary.foreign.values() {
            if let Role::Export { xt, console } = foreign.role {
                (self.via.span, self.program.has_machine_code) = (foreign.span, true);
                [xt, console].into_iter().for_each(|xt| self.value(Cell::address(xt), None));
            }
        }
        while !self.waiting.is_empty() {
            while let Some((work, via)) = self.waiting.pop() {
                self.via = via;
                match work {
                    Work::Routine(id) => self.scan_routine(id),
                    Work::Object(key) => self.scan_object(key),
                }
            }
            self.weld();
            self.keep_heads();
        }
    }

    fn error(&mut self, diagnostic: Diagnostic) {
        if !self.diagnostics.contains(&diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }
}
