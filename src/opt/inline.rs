//! Replaces calls by the bodies of their callees.
//!
//! Small and hot callees are copied bottom-up, so that each is judged by its size after its own
//! inlining. Those with a single caller are moved top-down, so that a chain of them is copied once.

use crate::flow::Origins;
use crate::ir::{Action, BlockId, Callee, Cfg, Edge, Exit, Function, Module, Node, Value, use_counts};
use crate::plan::Plan;

/// No function grows beyond this by taking in others, to keep compile time linear.
const LARGEST_CALLER: usize = 2500;
const LARGEST_HOT_LEAF: usize = 60;
const LARGEST_HOT_CALLER_OF_OTHERS: usize = 20;
const LARGEST_UNROLLED_RECURSION: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    /// Callees that are about as small as their call.
    Small,
    /// Callees with one call in the whole program.
    Once,
    /// Modest callees that are called in a loop.
    Hot,
}

pub struct Inliner {
    policy: Policy,
    favours_speed: bool,
    order: Vec<usize>,
    calls: Vec<u32>,
    is_recursive: Vec<bool>,
    /// Known once a function has had its turn.
    sizes: Vec<Option<usize>>,
}

/// Roughly how many instructions the function needs.
fn size(function: &Function) -> usize {
    let counts = use_counts(function);
    let weight = |value: Value| match function[value] {
        _ if counts[value.index()] == 0 => 0,
        Node::Wide(..) => 3,
        Node::Binary(..) | Node::Compare(..) | Node::SignExtend(..) | Node::RotateLeft(..) => 1,
        _ => 0,
    };
    let calls = function.instructions().map(|instruction| match instruction.action {
        Action::Load(..) | Action::Store(..) => 1,
        _ => 1 + instruction.arguments.len(),
    });
    let branches = function.blocks.iter().filter(|block| matches!(block.exit, Exit::Branch(..))).count();
    function.values().map(weight).sum::<usize>() + calls.sum::<usize>() + branches
}

impl Inliner {
    pub fn new(module: &Module, policy: Policy, plan: &Plan) -> Inliner {
        let count = module.functions.len();
        let (mut calls, mut is_recursive, mut order) = (vec![0; count], vec![false; count], Vec::new());
        for component in module.bottom_up(module.roots()) {
            for index in component.members {
                module.functions[index].callees().for_each(|callee| calls[callee.0] += 1);
                is_recursive[index] = component.is_cyclic;
                order.push(index);
            }
        }
        match policy {
            Policy::Once => order.reverse(),
            Policy::Hot if !plan.favours_speed() => order.clear(),
            _ => {}
        }
        Inliner {
            policy,
            favours_speed: plan.favours_speed(),
            order,
            calls,
            is_recursive,
            sizes: vec![None; count],
        }
    }

    pub fn order(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.order)
    }

    fn size_of(&mut self, module: &Module, index: usize) -> usize {
        *self.sizes[index].get_or_insert_with(|| size(&module.functions[index]))
    }

    /// Returns whether the function has changed.
    pub fn inline_into(&mut self, module: &mut Module, index: usize, origins: &mut Origins) -> bool {
        let caller = &module.functions[index];
        if caller.callees().next().is_none() {
            return false;
        }
        let cfg = (self.policy == Policy::Hot).then(|| Cfg::new(caller));
        let original = (self.policy == Policy::Hot && caller.callees().any(|callee| callee.0 == index))
            .then(|| caller.clone());
        let mut grown = self.size_of(module, index);
        let mut has_changed = false;
        let mut waiting: Vec<_> = module.functions[index].block_ids().collect();
        while let Some(block) = waiting.pop() {
            let is_hot =
                cfg.as_ref().is_some_and(|cfg| cfg.loop_of(block).is_some() || self.is_recursive[index]);
            // Going backwards, each split moves only what follows the call.
            for position in (0..module.functions[index][block].instructions.len()).rev() {
                let caller = &module.functions[index];
                let call = &caller[block].instructions[position];
                let Action::Call(Callee::Function(callee)) = call.action else { continue };
                let constants =
                    call.arguments.iter().filter(|&&value| caller.constant_of(value).is_some()).count();
                let (arguments, is_cold) = (call.arguments.len(), caller[block].exit == Exit::Unreachable);
                let size = self.size_of(module, callee.0);
                let is_worth_it = match self.policy {
                    _ if callee.0 == index => original.is_some() && size <= LARGEST_UNROLLED_RECURSION,
                    Policy::Once => self.calls[callee.0] == 1 && grown + size <= LARGEST_CALLER,
                    _ if self.is_recursive[callee.0] => false,
                    Policy::Small if self.favours_speed && !is_cold => size <= 3 + arguments + 2 * constants,
                    Policy::Small => size <= 1 + arguments.min(2) + 2 * constants.min(1),
                    Policy::Hot => {
                        let calls_others = module.functions[callee.0]
                            .instructions()
                            .any(|other| matches!(other.action, Action::Call(_)));
                        let largest =
                            if calls_others { LARGEST_HOT_CALLER_OF_OTHERS } else { LARGEST_HOT_LEAF };
                        is_hot && size <= largest && grown + size <= LARGEST_CALLER
                    }
                };
                if !is_worth_it || module.functions[callee.0].frame_bytes > 256 && self.is_recursive[index] {
                    continue;
                }
                let mut caller = std::mem::take(&mut module.functions[index]);
                let first = caller.blocks.len() as u32 + 1;
                let body =
                    original.as_ref().filter(|_| callee.0 == index).unwrap_or(&module.functions[callee.0]);
                splice(&mut caller, block, position, body, origins);
                if self.policy == Policy::Once {
                    waiting.extend((first..caller.blocks.len() as u32).map(BlockId));
                    module.functions[callee.0].blocks.clear();
                }
                module.functions[index] = caller;
                (grown, has_changed) = (grown + size, true);
            }
        }
        if has_changed {
            self.sizes[index] = None;
        }
        has_changed
    }
}

/// Puts a copy of `callee` in place of a call. What followed the call goes to the first new block.
fn splice(caller: &mut Function, block: BlockId, position: usize, callee: &Function, origins: &mut Origins) {
    let rest = caller.add_block();
    caller[rest].instructions = caller[block].instructions.split_off(position + 1);
    let call = caller[block].instructions.pop().expect("the call is the last instruction left");
    let (first_value, first_block, frame) =
        (caller.nodes.len() as u32, caller.blocks.len() as u32, caller.frame_bytes);
    let entry = Exit::Jump(Edge { target: BlockId(first_block), arguments: call.arguments });
    caller[rest].exit = std::mem::replace(&mut caller[block].exit, entry);
    caller[rest].exit_origin = caller[block].exit_origin;
    caller[rest].parameters = call.results;
    caller.frame_bytes += callee.frame_bytes;

    let moved = |value: Value| Value(first_value + value.0);
    for (&node, &origin) in callee.nodes.iter().zip(&callee.node_origins) {
        caller.origin = origins.inlined(origin, call.origin);
        caller.add_node(if let Node::Frame(offset) = node {
            Node::Frame(frame + offset)
        } else {
            node.map(moved)
        });
    }
    for mut block in callee.blocks.iter().cloned() {
        block.change_definitions(moved);
        block.change_uses(moved);
        block
            .instructions
            .iter_mut()
            .for_each(|instruction| instruction.origin = origins.inlined(instruction.origin, call.origin));
        block.exit_origin = origins.inlined(block.exit_origin, call.origin);
        block.exit.edges_mut().iter_mut().for_each(|edge| edge.target.0 += first_block);
        if let Exit::Return(arguments) = block.exit {
            block.exit = Exit::Jump(Edge { target: rest, arguments });
        }
        caller.blocks.push(block);
    }
}
