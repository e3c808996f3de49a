//! Keeps private variables in registers while a loop runs.
//!
//! A variable qualifies if nothing in the loop can touch it except plain loads and stores of exactly
//! its own bytes. It is loaded before the loop and, if the loop changes it, stored on each way out.

use rustc_hash::FxHashMap;

use super::effects::{Accesses, Effects};
use super::forward::Location;
use crate::image::Arithmetic;
use crate::ir::{Action, BlockId, Cfg, Function, Place, Value};
use crate::plan::Plan;

/// More than this would only be spilled again.
const MOST_PER_LOOP: usize = 8;
/// Loops with more blocks than this are left to their inner loops.
const LARGEST_LOOP: usize = 400;

struct Candidate {
    location: Location,
    address: Value,
    weight: u32,
    is_written: bool,
}

pub fn promote(function: &mut Function, effects: &Effects, plan: &Plan) -> bool {
    let has_variables = || {
        function
            .instructions()
            .any(|instruction| matches!(instruction.action, Action::Load(_, Place::Private(_))))
    };
    if !plan.favours_speed() || function.blocks.len() == 1 || !has_variables() {
        return false;
    }
    let mut cfg = function.add_preheaders();
    if cfg.loops.is_empty() {
        return false;
    }
    // Each way out of a loop gets a block for the stores.
    for block in cfg.order.clone() {
        for edge in 0..function[block].exit.edges().len() {
            if cfg
                .loop_of(block)
                .is_some_and(|index| !cfg.is_in_loop(function[block].exit.edges()[edge].target, index))
            {
                function.split_edge(block, edge);
            }
        }
    }
    cfg = Cfg::new(function);
    // Inner loops go first; an outer one then takes over the loads and stores around them.
    for index in (0..cfg.loops.len()).rev().filter(|&index| cfg.loops[index].blocks.len() <= LARGEST_LOOP) {
        for candidate in candidates(function, &cfg, index, effects) {
            keep_in_register(function, &cfg, index, &candidate);
        }
    }
    true
}

fn candidates(function: &Function, cfg: &Cfg, index: usize, effects: &Effects) -> Vec<Candidate> {
    let mut found: Vec<Candidate> = Vec::new();
    let (mut others, mut calls) = (Accesses::default(), 0);
    for &block in &cfg.loops[index].blocks {
        let weight = if cfg.back_edges(index).all(|(latch, _)| cfg.dominates(block, latch)) { 2 } else { 1 };
        for instruction in &function[block].instructions {
            let variable = Location::of(function, instruction)
                .filter(|location| location.is_constant() && matches!(location.place, Place::Private(_)));
            let Some(location) = variable.filter(|_| found.len() < 64) else {
                effects.add_to(&mut others, instruction.action);
                calls += weight * u32::from(matches!(instruction.action, Action::Call(_)));
                continue;
            };
            let position =
                found.iter().position(|candidate| candidate.location == location).unwrap_or_else(|| {
                    found.push(Candidate {
                        location,
                        address: instruction.arguments[0],
                        weight: 0,
                        is_written: false,
                    });
                    found.len() - 1
                });
            found[position].weight += weight;
            found[position].is_written |= instruction.results.is_empty();
        }
    }
    let locations: Vec<_> = found.iter().map(|candidate| candidate.location).collect();
    found.retain(|candidate| {
        let Candidate { location, is_written, weight, .. } = *candidate;
        let is_disturbed =
            others.writes.touches(location.place) || is_written && others.reads.touches(location.place);
        !is_disturbed
            && weight >= calls
            && locations.iter().all(|&other| other == location || !other.may_overlap(location))
    });
    found.sort_by_key(|candidate| std::cmp::Reverse(candidate.weight));
    found.truncate(MOST_PER_LOOP);
    found
}

fn keep_in_register(function: &mut Function, cfg: &Cfg, index: usize, candidate: &Candidate) {
    let Candidate { location, address, .. } = *candidate;
    let (preheader, blocks) = (cfg.preheader(index), &cfg.loops[index].blocks);
    function.origin = function[preheader].exit_origin;
    let first = function.append(preheader, Action::Load(location.size, location.place), &[address], 1)[0];
    let mut at_end: FxHashMap<BlockId, Value> = [(preheader, first)].into_iter().collect();
    for &block in blocks {
        let mut current = function.add_parameter(block);
        let mut instructions = std::mem::take(&mut function[block].instructions);
        instructions.retain(|instruction| {
            if Location::of(function, instruction) != Some(location) {
                return true;
            }
            match instruction.arguments[..] {
                [_, stored] => {
                    current = function.with_number(Arithmetic::And, stored, location.size.mask() as i32)
                }
                _ => function.replace(instruction.results[0], current),
            }
            false
        });
        function[block].instructions = instructions;
        at_end.insert(block, current);
    }
    for &block in blocks.iter().chain([&preheader]) {
        for edge in 0..function[block].exit.edges().len() {
            let target = function[block].exit.edges()[edge].target;
            if cfg.is_in_loop(target, index) {
                function[block].exit.edges_mut()[edge].arguments.push(at_end[&block]);
            } else if candidate.is_written {
                function.append(
                    target,
                    Action::Store(location.size, location.place),
                    &[address, at_end[&block]],
                    0,
                );
                function[target].instructions.rotate_right(1);
            }
        }
    }
}
