//! Guesses how often each block runs, and chooses the order in which blocks are written out.

use super::schedule::{Schedule, Test};
use crate::graph;
use crate::ir::{BlockId, Cfg, Exit, Function};

const PASSES_FOR_SPEED: f32 = 8.0;
/// At -Os an instruction costs the same wherever it is; loops only break ties.
const PASSES_FOR_SIZE: f32 = 1.25;
pub const COLD: f32 = 1.0 / 64.0;
const HIGHEST: f32 = 1e9;

fn is_cold(function: &Function, block: BlockId) -> bool {
    block != BlockId::ENTRY && matches!(function[block].exit, Exit::Unreachable | Exit::Terminate(_))
}

pub fn frequencies(function: &Function, cfg: &Cfg, schedule: &Schedule, favours_speed: bool) -> Vec<f32> {
    let mut frequencies = vec![0.0f32; function.blocks.len()];
    frequencies[0] = 1.0;
    for &block in &cfg.order {
        let depth = cfg.loop_depth(block);
        if !favours_speed {
            frequencies[block.index()] = PASSES_FOR_SIZE.powi(depth.min(8) as i32);
            continue;
        }
        let is_header = cfg.loop_of(block).is_some_and(|index| cfg.loops[index].header == block);
        let own = (frequencies[block.index()] * if is_header { PASSES_FOR_SPEED } else { 1.0 })
            .clamp(COLD / 8.0, HIGHEST);
        frequencies[block.index()] = own;
        let edges = schedule.edges(function, block);
        let weight = |target: BlockId| match () {
            _ if is_cold(function, target) => COLD,
            _ if cfg.loop_of(block).is_some_and(|index| !cfg.is_in_loop(target, index)) => {
                1.0 / (PASSES_FOR_SPEED - 1.0)
            }
            _ => 1.0,
        };
        let total: f32 = edges.iter().map(|edge| weight(edge.target)).sum();
        for edge in edges
            .iter()
            .filter(|edge| schedule.owner[block.index()] == block && !cfg.is_back_edge(block, edge.target))
        {
            frequencies[edge.target.index()] += own * weight(edge.target) / total;
        }
    }
    frequencies
}

/// Loops are kept together, and turned so that they end in a test that leads back to their top.
pub fn layout(function: &Function, cfg: &Cfg, schedule: &Schedule) -> Vec<BlockId> {
    let successors = |index: usize| {
        let mut targets: Vec<_> =
            schedule.edges(function, BlockId(index as u32)).iter().rev().map(|edge| edge.target).collect();
        let stays = |target| cfg.loop_of(BlockId(index as u32)).is_none_or(|own| cfg.is_in_loop(target, own));
        targets.sort_by_key(|&target| (stays(target), !is_cold(function, target)));
        targets.into_iter().map(BlockId::index)
    };
    let mut order: Vec<_> = graph::reverse_postorder(function.blocks.len(), successors)
        .into_iter()
        .map(|index| BlockId(index as u32))
        .collect();
    let mut starts = vec![0; cfg.loops.len()];
    for (position, &block) in order.iter().enumerate().rev() {
        cfg.loop_of(block).into_iter().for_each(|index| starts[index] = position);
    }
    for (index, start) in starts.into_iter().enumerate().rev() {
        let length = order[start..].iter().take_while(|&&block| cfg.is_in_loop(block, index)).count();
        let blocks = &mut order[start..start + length];
        let leaves = |&block: &BlockId| {
            let is_plain = !matches!(schedule.tests[block.index()], Test::None | Test::Switch { .. });
            is_plain
                && cfg.loop_of(block) == Some(index)
                && function[block]
                    .exit
                    .edges()
                    .iter()
                    .any(|edge| !cfg.is_in_loop(edge.target, index) && !is_cold(function, edge.target))
        };
        if let Some(last) = blocks.iter().rposition(leaves) {
            blocks.rotate_left(last + 1);
        }
    }
    order
}
