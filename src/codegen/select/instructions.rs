//! Selects code for loads, stores and calls.

use super::{Selector, mnemonic};
use crate::amiga::SCRATCH;
use crate::codegen::lir::{Access, Arg, Call, Op, Target, Var};
use crate::codegen::{Label, Signature};
use crate::image::BlockOp;
use crate::image::classic::{DSP, ORIGIN, TOS};
use crate::ir::{Action, BlockId, Callee, Instruction};
use crate::isa::{Mnemonic, Reg};

impl Selector<'_> {
    pub(super) fn select_block(&mut self, id: BlockId) {
        let block = &self.function[id];
        (self.block, self.current, self.origin) = (id, id.index(), block.exit_origin);
        let parameters: Vec<_> =
            block.parameters.iter().map(|&parameter| self.variable_for(parameter)).collect();
        block.parameters.iter().zip(&parameters).for_each(|(&parameter, &var)| self.bind(parameter, var));
        if id == BlockId::ENTRY {
            self.origin = block.instructions.first().map_or(block.exit_origin, |first| first.origin);
            self.push(Op::Enter(parameters));
        }
        for (position, instruction) in block.instructions.iter().enumerate() {
            self.origin = instruction.origin;
            if !self.schedule.is_absorbed(self.function, id, position) {
                self.select_instruction(instruction, position);
                self.changed.extend(&instruction.results);
            }
            instruction.arguments.iter().for_each(|&argument| self.count_use(argument));
            self.compute_what_frees_registers();
        }
        // Steps come last, so that each can overwrite the parameter that it replaces.
        let mut remaining = std::mem::take(&mut self.computed_in[id.index()]);
        let passed: Vec<_> = block.exit.edges().iter().flat_map(|edge| &edge.arguments).collect();
        remaining.sort_by_key(|value| {
            (passed.contains(&value), self.function.split_offset(*value).1 != 0 && passed.contains(&value))
        });
        remaining.iter().for_each(|&value| self.make_available(value));
        self.origin = block.exit_origin;
        self.select_exit(&block.exit);
        block.exit.operands().iter().chain(passed).for_each(|&value| self.count_use(value));
        for value in remaining.into_iter().filter(|value| self.schedule.homes[value.index()].len() > 1) {
            self.vars[value.index()] = None;
            self.function[value].operands().for_each(|operand| self.uses_left[operand.index()] += 1);
        }
    }

    fn select_instruction(&mut self, instruction: &Instruction, position: usize) {
        let arguments = &instruction.arguments;
        let results = match instruction.action {
            Action::Load(size, place) => {
                let source = self.memory(arguments[0], place);
                if self.widths.demand(instruction.results[0]) > size
                    && self.schedule.counts[instruction.results[0].index()] > 0
                {
                    vec![self.zero_extended(source, size)]
                } else {
                    let var = self.body.new_var();
                    self.simple(Mnemonic::Move, size, Some(source), var, Access::Write);
                    vec![var]
                }
            }
            Action::Store(size, place) => {
                let in_place = self.schedule.in_place.get(&(self.block, position));
                let (mnemonic, value, access) = in_place
                    .map_or((Mnemonic::Move, arguments[1], Access::Write), |found| {
                        (mnemonic(found.op), found.operand, Access::Merge)
                    });
                let source = self.source(value, size, mnemonic);
                let target = self.memory(arguments[0], place);
                return self.simple(mnemonic, size, Some(source), target, access);
            }
            Action::Block { op, to, .. } => {
                // A literal address may be hardware, which must see every byte.
                let is_literal = |value| self.function.number_of(value).is_some() && to.is_volatile();
                let by_bytes = !self.context.plan.favours_speed()
                    || is_literal(arguments[0])
                    || op != BlockOp::Fill && is_literal(arguments[1]);
                let names = match op {
                    BlockOp::Move => ["move", "move_bytes"],
                    BlockOp::CopyUpward => ["copy", "copy_bytes"],
                    BlockOp::Fill => ["fill", "fill_bytes"],
                };
                let arguments: Vec<_> = arguments.iter().map(|&value| self.operand(value)).collect();
                self.call_runtime(names[usize::from(by_bytes)], &arguments)
            }
            Action::Call(callee) => {
                let arguments = arguments.iter().map(|&value| self.operand(value)).collect();
                self.call(callee, arguments, instruction.results.len())
            }
        };
        instruction.results.iter().zip(results).for_each(|(&result, var)| self.bind(result, var));
    }

    fn call(&mut self, callee: Callee, mut arguments: Vec<Arg>, results: usize) -> Vec<Var> {
        let (target, signature) = match callee {
            Callee::Roll => return self.call_runtime("roll", &arguments),
            Callee::Function(id) => {
                (Target::Label(Label::Function(id)), self.context.signatures[id.0].clone())
            }
            Callee::Library(library) => {
                let (arguments, results) =
                    (library.arguments().chain([Reg::A6]).collect(), library.result_registers().collect());
                (
                    Target::Indirect(library.offset),
                    Signature {
                        arguments,
                        results,
                        clobbers: SCRATCH,
                        uses_base: false,
                        stack_bytes: Some(4),
                    },
                )
            }
            Callee::Classic => {
                let mut registers = vec![DSP, TOS];
                let address = arguments.pop().expect("a classic call has an address");
                if self.context.program.needs_origin() {
                    registers.push(ORIGIN);
                    arguments.push(0.into());
                }
                let target = if let Arg::Constant(constant) = address {
                    Target::Classic(constant)
                } else {
                    registers.push(Reg::A0);
                    arguments.push(address);
                    Target::Indirect(0)
                };
                let clobbers = self.context.classic_clobbers;
                (
                    target,
                    Signature {
                        arguments: registers,
                        results: vec![DSP, TOS],
                        clobbers,
                        uses_base: true,
                        stack_bytes: None,
                    },
                )
            }
        };
        self.push_call(target, signature, arguments, results)
    }

    pub(super) fn call_runtime(&mut self, name: &'static str, arguments: &[Arg]) -> Vec<Var> {
        let signature = self.context.runtime.signature(name);
        let results = signature.results.len();
        self.push_call(Target::Label(Label::Runtime(name)), signature, arguments.to_vec(), results)
    }

    pub(super) fn push_call(
        &mut self,
        target: Target,
        signature: Signature,
        arguments: Vec<Arg>,
        results: usize,
    ) -> Vec<Var> {
        let results: Vec<_> = (0..results).map(|_| self.body.new_var()).collect();
        self.push(Op::Call(Box::new(Call { target, signature, arguments, results: results.clone() })));
        results
    }
}
