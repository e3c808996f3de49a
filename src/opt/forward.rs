//! Reuses what was just loaded or stored, and drops a store that the next one overwrites.
//!
//! Knowledge flows along edges but never round a loop, so a variable that an interrupt may change is
//! read again on every pass. Volatile accesses are left exactly as they are.

use super::effects::Effects;
use crate::flow::Symbol;
use crate::image::Arithmetic;
use crate::ir::{Action, BlockId, Cfg, Function, Instruction, Node, Place, Value};
use crate::isa::Size;

const MOST_REMEMBERED: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Base {
    Symbol(Option<Symbol>),
    Frame,
    Value(Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Location {
    base: Base,
    offset: i64,
    pub size: Size,
    pub place: Place,
}

impl Location {
    /// What a load or a store touches.
    pub fn of(function: &Function, instruction: &Instruction) -> Option<Location> {
        let (Action::Load(size, place) | Action::Store(size, place)) = instruction.action else {
            return None;
        };
        let address = function.resolved(instruction.arguments[0]);
        let (base, offset) = match function[address] {
            Node::Constant(constant) => (Base::Symbol(constant.symbol), constant.offset),
            Node::Frame(offset) => (Base::Frame, offset),
            _ => {
                let (base, offset) = function.split_offset(address);
                (Base::Value(base), offset)
            }
        };
        Some(Location { base, offset: offset.into(), size, place })
    }

    pub fn is_constant(self) -> bool {
        matches!(self.base, Base::Symbol(_))
    }

    pub fn may_overlap(self, other: Location) -> bool {
        let ends_before = |a: Location, b: Location| a.offset + i64::from(a.size.bytes()) <= b.offset;
        let is_apart = self.base == other.base && (ends_before(self, other) || ends_before(other, self));
        self.place.may_overlap(other.place) && !is_apart
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Known {
    location: Location,
    /// Its bits above the location's size may be anything, if it was stored.
    value: Value,
    is_clean: bool,
    /// The store in this block that put it there, if nothing can have read it since.
    unread_store: Option<usize>,
}

pub fn forward(function: &mut Function, effects: &Effects) -> bool {
    let cfg = Cfg::edges_only(function);
    let mut at_end: Vec<Vec<Known>> = vec![Vec::new(); function.blocks.len()];
    let mut has_changed = false;
    for &block in &cfg.order {
        let mut known = match cfg.incoming(block) {
            [(first, _), others @ ..] if !cfg.is_reentered(block) => {
                let is_shared =
                    |fact: &&Known| others.iter().all(|(from, _)| at_end[from.index()].contains(fact));
                at_end[first.index()].iter().filter(is_shared).copied().collect()
            }
            _ => Vec::new(),
        };
        has_changed |= forward_in(function, block, &mut known, effects);
        known.iter_mut().for_each(|fact| fact.unread_store = None);
        at_end[block.index()] = known;
    }
    has_changed
}

fn forward_in(function: &mut Function, block: BlockId, known: &mut Vec<Known>, effects: &Effects) -> bool {
    let mut instructions: Vec<_> =
        std::mem::take(&mut function[block].instructions).into_iter().map(Some).collect();
    for position in 0..instructions.len() {
        let Some(instruction) = &instructions[position] else { continue };
        let Some(location) = Location::of(function, instruction) else {
            // Keeping a value across a call costs more than loading it again, unless it is constant.
            let accesses = effects.of(instruction.action);
            known.retain(|fact| {
                !accesses.writes.touches(fact.location.place) && function.constant_of(fact.value).is_some()
            });
            known.iter_mut().for_each(|fact| fact.unread_store = None);
            continue;
        };
        let same = known.iter().find(|fact| fact.location == location).copied();
        let fact = if let [_, value] = instruction.arguments[..] {
            let value = function.resolved(value);
            if same.is_some_and(|fact| fact.value == value) && !matches!(location.place, Place::Shared(_)) {
                instructions[position] = None;
                continue;
            }
            if let Some(earlier) = same.and_then(|fact| fact.unread_store) {
                instructions[earlier] = None;
            }
            known.retain(|fact| !fact.location.may_overlap(location));
            let may_go = !matches!(location.place, Place::Shared(_));
            Known { location, value, is_clean: false, unread_store: may_go.then_some(position) }
        } else if let Some(fact) = same {
            let mask = if fact.is_clean { -1 } else { location.size.mask() as i32 };
            let value = function.with_number(Arithmetic::And, fact.value, mask);
            function.replace(instruction.results[0], value);
            instructions[position] = None;
            continue;
        } else {
            known
                .iter_mut()
                .filter(|fact| fact.location.may_overlap(location))
                .for_each(|fact| fact.unread_store = None);
            Known { location, value: instruction.results[0], is_clean: true, unread_store: None }
        };
        if !location.place.is_volatile() {
            known.push(fact);
            known.drain(..known.len().saturating_sub(MOST_REMEMBERED));
        }
    }
    let has_changed = instructions.iter().any(Option::is_none);
    function[block].instructions = instructions.into_iter().flatten().collect();
    has_changed
}
