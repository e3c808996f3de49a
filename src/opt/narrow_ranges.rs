//! Simplifies what the ranges of values decide: comparisons, masks, sign extensions and divisions.

use crate::image::{Arithmetic, Wide};
use crate::ir::{Cfg, Exit, Function, Node, Range, Ranges};

pub fn apply_ranges(function: &mut Function) -> bool {
    let cfg = Cfg::new(function);
    let ranges = Ranges::new(function, &cfg);
    let mut decided = Vec::new();
    for &block in &cfg.order {
        let (Exit::Branch(condition, edges), &[way_in]) = (&function[block].exit, cfg.incoming(block)) else {
            continue;
        };
        if let Node::Compare(comparison, a, b) = function[*condition] {
            let [a, b] = [a, b].map(|value| ranges.on_edge(function, &cfg, way_in, value, ranges[value]));
            decided.extend(a.decide(comparison, b).map(|truth| (block, edges[usize::from(!truth)].clone())));
        }
    }
    let mut replaced = Vec::new();
    for value in function.values() {
        let new = match function[value] {
            Node::Compare(comparison, a, b) => {
                ranges[a].decide(comparison, ranges[b]).map(|truth| function.number(-i32::from(truth)))
            }
            Node::Binary(Arithmetic::And, a, mask) => {
                let kept = function
                    .number_of(mask)
                    .map(|mask| Range::new(0, (1 << mask.trailing_ones().min(31)) - 1));
                kept.is_some_and(|kept| ranges[a].within(kept)).then_some(a)
            }
            Node::SignExtend(size, a) => ranges[a].within(Range::signed(size)).then_some(a),
            Node::Part(pair, part) => match function[pair] {
                Node::Wide(Wide::Divide, [a, b, _]) if ranges[a].is_natural() => {
                    let divisor =
                        function.number_of(b).filter(|&divisor| divisor > 0 && divisor.count_ones() == 1);
                    divisor.map(|divisor| function.divide_by_shifting(a, divisor, part))
                }
                _ => None,
            },
            _ => None,
        };
        replaced.extend(new.map(|new| (value, new)));
    }
    let has_changed = !decided.is_empty() || !replaced.is_empty();
    decided.into_iter().for_each(|(block, edge)| function[block].exit = Exit::Jump(edge));
    replaced.into_iter().for_each(|(old, new)| function.replace(old, new));
    has_changed
}
