//! Moves the copies of a loop's back edge ahead of its test, so that the test can branch straight to the top.
//!
//! It runs after allocation, when it is known which copies cost anything and whether their targets are
//! free on the way out of the loop. It invalidates liveness.

use super::allocate::{Home, Homes};
use super::lir::{Arg, Body, End, Op, Var};
use super::liveness::Liveness;

type Copies = Vec<(Arg, Var)>;

/// Returns whether any copy has moved.
pub fn move_ahead(body: &mut Body, liveness: &Liveness, homes: &Homes) -> bool {
    let mut positions = vec![0; body.blocks.len()];
    body.layout.iter().enumerate().for_each(|(position, &block)| positions[block] = position);
    let mut moves = Vec::new();
    for &block in &body.layout {
        let (End::Branch(_, [first, second]) | End::CountDown([first, second])) = body.blocks[block].end
        else {
            continue;
        };
        let found = [(first, second), (second, first)].into_iter().find_map(|(way, exit)| {
            let End::Jump(top) = body.blocks[way].end else { return None };
            let is_back_edge = positions[top] <= positions[block] && positions[block] < positions[way];
            Some((block, way, is_back_edge.then(|| split(body, liveness, homes, [block, way, exit]))??))
        });
        moves.extend(found);
    }
    let mut ways_in = vec![0; body.blocks.len()];
    let successors = body.layout.iter().flat_map(|&block| body.blocks[block].end.successors());
    successors.for_each(|&next| ways_in[next] += 1);
    moves.retain(|&(_, way, _)| ways_in[way] == 1);

    let has_changed = !moves.is_empty();
    for (block, way, (early, late)) in moves {
        let origin = body.blocks[way].ops[0].1;
        body.blocks[way].ops[0].0 = Op::Copies(late);
        let ops = &mut body.blocks[block].ops;
        ops.insert(ops.len() - 1, (Op::Copies(early), origin));
    }
    has_changed
}

/// The copies of `way` that need instructions and the rest, if the first can all precede the test of `block`.
fn split(
    body: &Body,
    liveness: &Liveness,
    homes: &Homes,
    [block, way, exit]: [usize; 3],
) -> Option<(Copies, Copies)> {
    let [(Op::Copies(copies), _)] = &body.blocks[way].ops[..] else { return None };
    let (test, _) = body.blocks[block].ops.last()?;
    let wanted = liveness.at_end(way);
    let (early, late): (Copies, Copies) = copies.iter().partition(|&&(from, to)| {
        wanted.contains(&to) && from.var().is_none_or(|from| homes[from] != homes[to])
    });

    let mut kept: Vec<Home> = liveness.at_start(body, exit).into_iter().map(|var| homes[var]).collect();
    kept.extend(late.iter().flat_map(|copy| copy.0.vars()).map(|var| homes[var]));
    test.for_each_use(|var| kept.push(homes[var]));
    let mut changed = Vec::new();
    test.for_each_definition(|var| changed.push(homes[var]));
    let can_move = |&(from, to): &(Arg, Var)| {
        from.address().is_none()
            && from.vars().all(|from| !changed.contains(&homes[from]))
            && !kept.contains(&homes[to])
            && !changed.contains(&homes[to])
    };
    (!early.is_empty() && early.iter().all(can_move)).then_some((early, late))
}
