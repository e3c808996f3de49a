//! Makes blocks for the values that edges pass, so that each is computed only on the way that needs it.

use crate::ir::{Cfg, Function, Value};

pub fn prepare(function: &mut Function) -> Cfg {
    let (cfg, count) = (function.add_preheaders(), function.blocks.len());

    for &block in &cfg.order {
        for index in 0..function[block].exit.edges().len() {
            let edge = &function[block].exit.edges()[index];
            let computed: Vec<_> = edge
                .arguments
                .iter()
                .copied()
                .filter(|&value| function[value].operands().next().is_some())
                .collect();
            let is_back_edge = cfg.is_back_edge(block, edge.target);
            // A loop that tests what it has stepped does best with one block.
            let is_tested =
                |&value: &Value| {
                    function[block].exit.operands().iter().any(|&test| {
                        test == value || function[test].operands().any(|operand| operand == value)
                    })
                };
            if computed.is_empty()
                || function[block].exit.edges().len() == 1
                || is_back_edge && computed.iter().any(is_tested)
            {
                continue;
            }
            function.split_edge(block, index);
        }
    }
    if function.blocks.len() == count { cfg } else { Cfg::new(function) }
}
