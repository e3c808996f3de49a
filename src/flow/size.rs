//! Keeps monstrous routines from the optimiser, so that no build hangs or overflows its stack.
//!
//! Only a generated source comes near these sizes. A routine beyond them stays classic.

use super::Item;
use crate::image::Op;

/// Several passes recurse along a routine's expressions.
const MOST_ITEMS: usize = 100_000;
/// The time of several passes grows with the cube of this.
const DEEPEST_LOOP: i32 = 40;

pub fn is_optimisable(items: &[Item]) -> bool {
    let mut changes = Vec::new();
    for item in items {
        if let Some(Op::Branch(_, Some(top))) = item.op()
            && top <= item.at
        {
            changes.extend([(top, 1), (item.next, -1)]);
        }
    }
    changes.sort_unstable();
    let mut depth = 0;
    items.len() <= MOST_ITEMS
        && changes.into_iter().all(|(_, change)| {
            depth += change;
            depth <= DEEPEST_LOOP
        })
}
