//! Repeats the body of a short loop, where the number of passes is known to be a multiple of the repeats.

use rustc_hash::FxHashMap;

use crate::image::Comparison;
use crate::ir::{Action, BlockId, Cfg, Exit, Function, Node, Value};
use crate::plan::Plan;

/// The most instructions and nodes that an unrolled body may have.
const LARGEST_BODY: usize = 32;
const FEWEST_PASSES: i64 = 8;

pub fn unroll(function: &mut Function, plan: &Plan) -> bool {
    let repeats_itself =
        |block: &BlockId| function[*block].exit.edges().first().is_some_and(|edge| edge.target == *block);
    let loops: Vec<_> = function.block_ids().filter(repeats_itself).collect();
    if loops.is_empty() || !plan.favours_speed() {
        return false;
    }
    let cfg = Cfg::new(function);
    let mut sizes = vec![0; function.blocks.len()];
    function.earliest_blocks(&cfg).into_iter().for_each(|block| sizes[block.index()] += 1);
    let chosen: Vec<_> = loops
        .into_iter()
        .filter_map(|block| {
            let passes = passes(function, &cfg, block)?;
            let only_accesses = function[block]
                .instructions
                .iter()
                .all(|access| matches!(access.action, Action::Load(..) | Action::Store(..)));
            let size = sizes[block.index()] + function[block].instructions.len();
            let fits = |&times: &usize| {
                only_accesses
                    && passes >= FEWEST_PASSES
                    && passes % times as i64 == 0
                    && size * times <= LARGEST_BODY
            };
            Some((block, [4, 2].into_iter().find(fits)?))
        })
        .collect();
    chosen.iter().for_each(|&(block, times)| repeat(function, block, times));
    !chosen.is_empty()
}

fn passes(function: &Function, cfg: &Cfg, block: BlockId) -> Option<i64> {
    let Exit::Branch(condition, [again, _]) = &function[block].exit else { return None };
    let Node::Compare(Comparison::Lt, next, limit) = function[*condition] else { return None };
    let (index, step) = function.split_offset(next);
    let position =
        function[block].parameters.iter().zip(&again.arguments).position(|pair| pair == (&index, &next))?;
    let &[(from, edge), _] = cfg.incoming(block) else { return None };
    let (start, limit) = (
        function.constant_of(function[from].exit.edges()[edge].arguments[position])?,
        function.constant_of(limit)?,
    );
    let span = i64::from(limit.offset) - i64::from(start.offset);
    (start.symbol == limit.symbol && step > 0 && span % i64::from(step) == 0).then(|| span / i64::from(step))
}

/// The copies go in front, with new parameters, so that the block's own values stay those of the last pass.
fn repeat(function: &mut Function, block: BlockId, times: usize) {
    let body = function[block].clone();
    function[block].instructions.clear();
    function[block].parameters = body.parameters.iter().map(|_| function.define()).collect();
    let mut current = function[block].parameters.clone();
    for number in 1..times as u8 {
        let mut copies: FxHashMap<_, _> = body.parameters.iter().copied().zip(current).collect();
        for instruction in &body.instructions {
            let arguments: Vec<_> = instruction
                .arguments
                .iter()
                .map(|&value| copy(function, value, number, &mut copies))
                .collect();
            function.origin = instruction.origin;
            function.origin.copy = number;
            let results = function.append(block, instruction.action, &arguments, instruction.results.len());
            copies.extend(instruction.results.iter().copied().zip(results));
        }
        current = body.exit.edges()[0]
            .arguments
            .iter()
            .map(|&value| copy(function, value, number, &mut copies))
            .collect();
    }
    function[block].instructions.extend(body.instructions);
    body.parameters
        .into_iter()
        .zip(current)
        .for_each(|(parameter, value)| function.replace(parameter, value));
}

fn copy(function: &mut Function, value: Value, number: u8, copies: &mut FxHashMap<Value, Value>) -> Value {
    if let Some(&known) = copies.get(&value) {
        return known;
    }
    // An alias stands for a value of an earlier loop, which is the same on every pass.
    let old = function[value];
    let node = if matches!(old, Node::Alias(_)) {
        old
    } else {
        old.map(|operand| copy(function, operand, number, copies))
    };
    function.origin = function.node_origins[value.index()];
    function.origin.copy = number;
    let new = if node == old { value } else { function.add_node(node) };
    copies.insert(value, new);
    new
}
