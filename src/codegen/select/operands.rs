//! Decides when each value is computed, and in what form an instruction takes it.

use super::Selector;
use crate::codegen::lir::{Access, Address, Arg, Base, Op, Simple, Var};
use crate::ir::{Node, Value};
use crate::isa::Mnemonic;
use crate::isa::Size::{self, Long};
use crate::plan::Pass;

const MOST_USERS_TRIED: usize = 8;

impl Selector<'_> {
    pub(super) fn bind(&mut self, value: Value, var: Var) {
        self.vars[value.index()] = Some(var);
        self.depths[value.index()] = self.cfg.loop_depth(self.block);
    }

    pub(super) fn variable_for(&mut self, value: Value) -> Var {
        let var = self.vars[value.index()].unwrap_or_else(|| self.body.new_var());
        self.vars[value.index()] = Some(var);
        var
    }

    pub(super) fn operand(&mut self, value: Value) -> Arg {
        match (self.function[value], self.vars[value.index()]) {
            (Node::Constant(constant), _) => Arg::Constant(constant),
            (Node::Frame(offset), _) => {
                let (var, slot) = (
                    self.body.new_var(),
                    Address { base: Base::Frame, index: None, offset, is_volatile: false },
                );
                self.simple(Mnemonic::Lea, Long, Some(Arg::Memory(slot)), var, Access::Write);
                var.into()
            }
            (_, Some(var)) => var.into(),
            (_, None) => {
                self.make_available(value);
                self.vars[value.index()].expect("it has just been computed").into()
            }
        }
    }

    fn is_available(&self, value: Value) -> bool {
        matches!(self.function[value], Node::Constant(_) | Node::Frame(_))
            || self.vars[value.index()].is_some()
            || self.pairs.contains_key(&value)
    }

    pub(super) fn make_available(&mut self, value: Value) {
        if !self.is_available(value) {
            self.function[value].operands().for_each(|operand| self.make_available(operand));
        }
        if !self.is_available(value) {
            self.compute_now(value);
            self.compute_what_frees_registers();
        }
    }

    fn compute_now(&mut self, value: Value) {
        let outer = std::mem::replace(&mut self.origin, self.function.node_origins[value.index()]);
        if let Node::Wide(wide, operands) = self.function[value] {
            let pair = self.wide(wide, operands, self.wanted_parts[&value]);
            self.pairs.insert(value, pair);
        } else {
            let var = self.compute(value, self.function[value]);
            self.bind(value, var);
        }
        self.origin = outer;
        self.changed.push(value);
        self.function[value].operands().for_each(|operand| self.count_use(operand));
    }

    pub(super) fn count_use(&mut self, value: Value) {
        let left = &mut self.uses_left[value.index()];
        *left = left.saturating_sub(1);
        match *left {
            0 if self.schedule.homes[value.index()].is_empty() => {
                self.function[value].operands().for_each(|operand| self.count_use(operand))
            }
            1 => self.changed.push(value),
            _ => {}
        }
    }

    /// A node that is the last use of an operand is computed as soon as it can be, so that the operand
    /// need not wait in a register.
    pub(super) fn compute_what_frees_registers(&mut self) {
        while let Some(value) = self.changed.pop() {
            for position in 0..self.users[value.index()].len().min(MOST_USERS_TRIED) {
                let user = self.users[value.index()][position];
                let operands = || self.function[user].operands();
                if self.schedule.homes[user.index()].contains(&self.block)
                    && !self.is_available(user)
                    && operands().all(|operand| self.is_available(operand))
                    && operands().any(|operand| self.dies_here(operand))
                {
                    self.compute_now(user);
                }
            }
        }
    }

    fn dies_here(&self, value: Value) -> bool {
        let is_computed = !matches!(self.function[value], Node::Constant(_));
        is_computed
            && self.uses_left[value.index()] == 1
            && self.depths[value.index()] >= self.cfg.loop_depth(self.block)
    }

    pub(super) fn is_fresh_load(&self, value: Value) -> bool {
        let recent = self.body.blocks[self.current].ops.iter().rev().take(4);
        self.dies_here(value) && recent.into_iter().any(|(op, _)| {
            matches!(op, Op::Simple(Simple { source: Some(Arg::Memory(_)), target, access: Access::Write, mnemonic: Mnemonic::Move, .. }) if target.var() == self.vars[value.index()])
        })
    }

    /// Whether `value` is the better of two operands to overwrite with their result.
    pub(super) fn prefers_as_target(&self, value: Value, other: Value) -> bool {
        let is_carried = |value| {
            self.cfg
                .loop_of(self.block)
                .is_some_and(|index| self.function[self.cfg.loops[index].header].parameters.contains(&value))
        };
        let rank = |value| match () {
            _ if self.is_fresh_load(value) => 2,
            _ if self.dies_here(value) => 3 + u8::from(is_carried(value)),
            _ => u8::from(is_carried(value)),
        };
        rank(value) > rank(other)
    }

    /// In a loop, a constant is offered a register; if there is none to spare it stays an immediate.
    fn in_register_if_hot(&mut self, arg: Arg) -> Arg {
        let (Arg::Constant(constant), Some(index)) = (arg, self.cfg.loop_of(self.block)) else { return arg };
        if !self.is_hot() || !self.context.plan.runs(Pass::Hoist) {
            return arg;
        }
        let var = *self.loop_constants.entry((index, constant)).or_insert_with(|| {
            let var = self.body.new_var();
            self.body.constants[var.index()] = Some(constant);
            let preheader =
                *self.pieces[self.cfg.preheader(index).index()].last().expect("a block has a piece");
            let load = Simple {
                mnemonic: Mnemonic::Move,
                size: Long,
                source: Some(arg),
                target: var.into(),
                access: Access::Write,
            };
            self.body.blocks[preheader].ops.push((Op::Simple(load), self.origin));
            var
        });
        var.into()
    }

    /// An operand for an instruction of this size that has no quick form for it.
    pub(super) fn source(&mut self, value: Value, size: Size, mnemonic: Mnemonic) -> Arg {
        let arg = self.operand(value);
        let arg = arg.number().map_or(arg, |number| size.sign_extend(number).into());
        let is_quick =
            matches!(mnemonic, Mnemonic::Add | Mnemonic::Sub) && matches!(arg.number(), Some(-8..=8));
        if is_quick { arg } else { self.in_register_if_hot(arg) }
    }

    pub(super) fn in_variable(&mut self, arg: Arg) -> Var {
        let arg = self.in_register_if_hot(arg);
        arg.var().unwrap_or_else(|| self.copy(arg))
    }
}
