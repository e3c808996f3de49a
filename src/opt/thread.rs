//! Branches on comparisons, not on the flags that they make.
//!
//! `a b < c d < AND IF` becomes two branches. And where paths meet only to test a flag that some of
//! them have just set, each such path gets its own copy of the test, which then folds.

use super::repair::Duplicates;
use crate::image::Arithmetic;
use crate::ir::{BlockId, Cfg, Edge, Exit, Function, Node, Value};
use crate::plan::Plan;

/// How deep into a condition the passed values are tried.
const DEEPEST: u32 = 3;
const MOST_INSTRUCTIONS_COPIED: usize = 2;

pub fn thread(function: &mut Function, plan: &Plan) -> bool {
    function.blocks.len() > 1 && (split_conditions(function) | copy_decided_tests(function, plan))
}

fn split_conditions(function: &mut Function) -> bool {
    let count = function.blocks.len();
    let mut waiting: Vec<_> = function.block_ids().collect();
    while let Some(block) = waiting.pop() {
        let Exit::Branch(condition, edges) = &function[block].exit else { continue };
        let (op, a, b) = match function[*condition] {
            // With one operand all ones or all zeros, the other decides alone.
            Node::Binary(op @ (Arithmetic::And | Arithmetic::Or), a, b)
                if function.is_flag(a) || function.is_flag(b) =>
            {
                (op, a, b)
            }
            _ => continue,
        };
        let mut edges = edges.clone();
        function.origin = function[block].exit_origin;
        let second = function.add_block();
        function[second].exit = Exit::Branch(b, edges.clone());
        edges[usize::from(op == Arithmetic::Or)] = Edge::to(second);
        function[block].exit = Exit::Branch(a, edges);
        waiting.extend([block, second]);
    }
    function.blocks.len() > count
}

fn copy_decided_tests(function: &mut Function, plan: &Plan) -> bool {
    let cfg = Cfg::edges_only(function);
    let is_candidate = |block: BlockId| cfg.incoming(block).len() > 1 && !cfg.is_reentered(block);
    let most_instructions = if plan.favours_speed() { MOST_INSTRUCTIONS_COPIED } else { 0 };
    let mut chosen = Vec::new();
    for &block in cfg.order.iter().filter(|&&block| is_candidate(block)) {
        if function[block].instructions.len() > most_instructions || function[block].parameters.is_empty() {
            continue;
        }
        for &(from, index) in cfg.incoming(block) {
            let mut edge = function[from].exit.edges()[index].clone();
            // Nested IFs end in blocks that only pass the flag on.
            if let Exit::Jump(mut onward) = function[block].exit.clone() {
                if !is_candidate(onward.target) || !function[onward.target].instructions.is_empty() {
                    continue;
                }
                onward.arguments.iter_mut().for_each(|value| *value = substitute(function, *value, &edge, 0));
                edge = onward;
            }
            let Exit::Branch(condition, _) = function[edge.target].exit else { continue };
            let passed = substitute(function, condition, &edge, DEEPEST);
            let is_passed_comparison =
                function[edge.target].parameters.contains(&condition) && function.is_flag(passed);
            if function.number_of(passed).is_some() || is_passed_comparison {
                chosen.push((from, index));
            }
        }
    }
    // A copy takes the edges of its original, so those are settled first.
    let mut duplicates = Duplicates::default();
    chosen.iter().rev().for_each(|&(from, index)| duplicates.duplicate_for(function, from, index));
    duplicates.repair(function, !chosen.is_empty())
}

/// A value of the edge's target, as it is when control comes along the edge.
fn substitute(function: &mut Function, value: Value, edge: &Edge, depth: u32) -> Value {
    if let Some(index) = function[edge.target].parameters.iter().position(|&parameter| parameter == value) {
        return edge.arguments[index];
    }
    let node = function[value];
    let new =
        if depth == 0 { node } else { node.map(|operand| substitute(function, operand, edge, depth - 1)) };
    if new == node { value } else { function.make(new) }
}
