//! Turns recursion at the end of a word into a loop.
//!
//! A call whose results are returned as they are becomes a jump to the start. So does one whose only
//! result is first added to something: the sum so far goes round the loop, and every return adds it.

use crate::image::Arithmetic;
use crate::ir::{Action, BlockId, Callee, Edge, Exit, Function, FunctionId, Node, Value, Values, use_counts};

/// Returns whether there was such a call.
pub fn make_loops(function: &mut Function, own: FunctionId) -> bool {
    if function.frame_bytes > 0 || !function.callees().any(|callee| callee == own) {
        return false;
    }
    let counts = use_counts(function);
    let mut found: Vec<_> = function
        .block_ids()
        .filter_map(|block| Some((block, addend(function, block, own, &counts)?)))
        .collect();
    // Saving the sum around the calls that remain would cost more than the one call that goes.
    if found.len() < function.callees().filter(|&callee| callee == own).count() {
        found.retain(|(_, addend)| addend.is_none());
    }
    if found.is_empty() {
        return false;
    }

    let (header, zero) = (function.add_block(), function.number(0));
    function.blocks.swap(0, header.index());
    let mut arguments: Values =
        (0..function[header].parameters.len()).map(|_| function.add_parameter(BlockId::ENTRY)).collect();
    arguments.push(zero);
    function[BlockId::ENTRY].exit = Exit::Jump(Edge { target: header, arguments });
    let sum = function.add_parameter(header);
    for &(block, addend) in &found {
        let block = if block == BlockId::ENTRY { header } else { block };
        let mut arguments = function[block].instructions.pop().map(|call| call.arguments).unwrap_or_default();
        arguments.push(function.binary(Arithmetic::Add, sum, addend.unwrap_or(zero)));
        function[block].exit = Exit::Jump(Edge { target: header, arguments });
    }
    for block in function.block_ids().filter(|_| found.iter().any(|call| call.1.is_some())) {
        if let Exit::Return(values) = &function[block].exit {
            let total = function.binary(Arithmetic::Add, sum, values[0]);
            function[block].exit = Exit::Return(Values::from_slice(&[total]));
        }
    }
    true
}

/// If the block ends in such a call: what is added to its result, if anything.
fn addend(function: &Function, block: BlockId, own: FunctionId, counts: &[u32]) -> Option<Option<Value>> {
    let call = function[block]
        .instructions
        .last()
        .filter(|last| last.action == Action::Call(Callee::Function(own)))?;
    let returned = match &function[block].exit {
        Exit::Return(values) => values,
        Exit::Jump(edge) => {
            let next = &function[edge.target];
            let only_returns =
                next.instructions.is_empty() && next.exit == Exit::Return(next.parameters.clone());
            only_returns.then_some(&edge.arguments)?
        }
        _ => return None,
    };
    match (&returned[..], &call.results[..]) {
        (returned, results) if returned == results => Some(None),
        (&[sum], &[result]) if counts[result.index()] == 1 => match function[sum] {
            Node::Binary(Arithmetic::Add, a, b) if a == result || b == result => {
                Some(Some(if a == result { b } else { a }))
            }
            _ => None,
        },
        _ => None,
    }
}
