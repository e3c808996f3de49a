//! Repeats the body of a short loop, where the number of passes is known to be a multiple of the repeats.

use rustc_hash::FxHashMap;

use crate::flow::{Origin, Origins};
use crate::image::Comparison;
use crate::ir::{Action, BlockId, Cfg, Exit, Function, Instruction, Node, Value};
use crate::plan::Plan;

/// The most instructions and nodes that a repeated body may have, and one that is written out in full.
const LARGEST_BODY: usize = 32;
const LARGEST_WHOLE: usize = 160;
const FEWEST_PASSES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// Inner loops of a few passes are written out, which makes their indices constant.
    Whole,
    Partial,
}

pub fn unroll(function: &mut Function, extent: Extent, origins: &mut Origins, plan: &Plan) -> bool {
    let repeats_itself =
        |block: &BlockId| function[*block].exit.edges().first().is_some_and(|edge| edge.target == *block);
    let loops: Vec<_> = function.block_ids().filter(repeats_itself).collect();
    if loops.is_empty() || !plan.favours_speed() {
        return false;
    }
    let cfg = Cfg::new(function);
    let mut sizes = vec![0; function.blocks.len()];
    function.earliest_blocks(&cfg).into_iter().for_each(|block| sizes[block.index()] += 1);
    let is_access = |it: &Instruction| matches!(it.action, Action::Load(..) | Action::Store(..));
    let times = |block: BlockId| {
        let passes = usize::try_from(passes(function, &cfg, block)?).ok()?;
        let size = sizes[block.index()] + function[block].instructions.len();
        match extent {
            Extent::Whole => ((1..=FEWEST_PASSES).contains(&passes)
                && cfg.loop_depth(block) > 1
                && size * passes <= LARGEST_WHOLE)
                .then_some(passes),
            Extent::Partial => [4, 2]
                .into_iter()
                .find(|times| passes >= FEWEST_PASSES && passes % times == 0 && size * times <= LARGEST_BODY),
        }
    };
    let simple = loops.into_iter().filter(|&block| function[block].instructions.iter().all(is_access));
    let chosen: Vec<_> = simple.filter_map(|block| Some((block, times(block)?))).collect();
    for &(block, times) in &chosen {
        repeat(function, origins, block, times);
        if extent == Extent::Whole {
            function[block].exit = Exit::Jump(function[block].exit.edges()[1].clone());
        }
    }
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
fn repeat(function: &mut Function, origins: &mut Origins, block: BlockId, times: usize) {
    let body = function[block].clone();
    function[block].instructions.clear();
    function[block].parameters = body.parameters.iter().map(|_| function.define()).collect();
    let mut current = function[block].parameters.clone();
    for number in 1..times as u8 {
        let moved = &mut |origin| origins.unrolled(origin, body.exit_origin, number);
        let mut copies: FxHashMap<_, _> = body.parameters.iter().copied().zip(current).collect();
        for instruction in &body.instructions {
            let arguments: Vec<_> = instruction
                .arguments
                .iter()
                .map(|&value| copy(function, value, moved, &mut copies))
                .collect();
            function.origin = moved(instruction.origin);
            let results = function.append(block, instruction.action, &arguments, instruction.results.len());
            copies.extend(instruction.results.iter().copied().zip(results));
        }
        current = body.exit.edges()[0]
            .arguments
            .iter()
            .map(|&value| copy(function, value, moved, &mut copies))
            .collect();
    }
    function[block].instructions.extend(body.instructions);
    body.parameters
        .into_iter()
        .zip(current)
        .for_each(|(parameter, value)| function.replace(parameter, value));
}

fn copy(
    function: &mut Function,
    value: Value,
    moved: &mut impl FnMut(Origin) -> Origin,
    copies: &mut FxHashMap<Value, Value>,
) -> Value {
    if let Some(&known) = copies.get(&value) {
        return known;
    }
    // An alias stands for a value of an earlier loop, which is the same on every pass.
    let old = function[value];
    let node = if matches!(old, Node::Alias(_)) {
        old
    } else {
        old.map(|operand| copy(function, operand, moved, copies))
    };
    function.origin = moved(function.node_origins[value.index()]);
    let new = if node == old { value } else { function.add_node(node) };
    copies.insert(value, new);
    new
}
