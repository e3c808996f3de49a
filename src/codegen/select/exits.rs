//! Selects code for the ways out of a block.

use super::Selector;
use crate::codegen::lir::{Access, End, Op, Target};
use crate::codegen::schedule::Test;
use crate::codegen::widths::bit_size;
use crate::codegen::{Label, Signature};
use crate::ir::{Edge, Exit, Value};
use crate::isa::{Condition, Mnemonic, Reg};

impl Selector<'_> {
    fn pass_arguments(&mut self, edge: &Edge) {
        let parameters = &self.function[edge.target].parameters;
        let copies: Vec<_> = edge
            .arguments
            .iter()
            .zip(parameters)
            .map(|(&argument, &parameter)| (self.operand(argument), self.variable_for(parameter)))
            .collect();
        if !copies.is_empty() {
            self.push(Op::Copies(copies));
        }
    }

    /// The block to branch to for an edge, which is one of its own if it passes values.
    fn way_to(&mut self, edge: &Edge) -> usize {
        if edge.arguments.is_empty() {
            return edge.target.index();
        }
        let (from, way) = (self.current, self.add_following_block());
        let frequency = self.body.blocks[from].frequency.min(self.body.blocks[edge.target.index()].frequency);
        self.current = way;
        self.pass_arguments(edge);
        (self.body.blocks[way].end, self.body.blocks[way].frequency) =
            (End::Jump(edge.target.index()), frequency);
        self.current = from;
        way
    }

    pub(super) fn select_exit(&mut self, exit: &Exit) {
        let end = match exit {
            Exit::Jump(edge) => {
                self.pass_arguments(edge);
                End::Jump(edge.target.index())
            }
            Exit::Branch(_, edges) => self.select_test(edges),
            Exit::Return(values) => {
                let values = values.iter().map(|&value| self.operand(value)).collect();
                self.push(Op::Return(values));
                End::Leave
            }
            Exit::Terminate(code) => {
                let signature = Signature {
                    arguments: vec![Reg::D0],
                    uses_base: true,
                    stack_bytes: Some(4),
                    ..Signature::default()
                };
                let code = self.operand(*code);
                self.push_call(Target::Label(Label::Terminate), signature, vec![code], 0);
                End::Leave
            }
            Exit::Unreachable => End::Leave,
        };
        (self.body.blocks[self.current].end, self.body.blocks[self.current].end_origin) = (end, self.origin);
    }

    fn select_test(&mut self, edges: &[Edge; 2]) -> End {
        let condition = match &self.schedule.tests[self.block.index()] {
            &Test::Compare(comparison, a, b) => self.compare(comparison, a, b),
            &Test::NonZero(value) => {
                let tested = self.operand(value);
                self.simple(Mnemonic::Tst, self.widths.test_size(value), None, tested, Access::Read);
                Condition::Ne
            }
            &Test::Bit(value, bit) => {
                let (tested, is_sign) = (self.operand(value), bit + 1 == bit_size(bit).bits());
                let (mnemonic, source) =
                    if is_sign { (Mnemonic::Tst, None) } else { (Mnemonic::Btst, Some((bit as i32).into())) };
                self.simple(mnemonic, bit_size(bit), source, tested, Access::Read);
                if is_sign { Condition::Mi } else { Condition::Ne }
            }
            &Test::CountDown { counter, next } => {
                let old = self.operand(counter);
                let var = self.copy(old);
                self.bind(next, var);
                self.push(Op::CountDown(var, self.widths.counter_size(self.cfg, self.block, counter)));
                return End::CountDown([self.way_to(&edges[1]), self.way_to(&edges[0])]);
            }
            Test::Switch { value, cases, otherwise } => return self.select_switch(*value, cases, otherwise),
            Test::None => unreachable!("a branch has a test"),
        };
        End::Branch(condition, [self.way_to(&edges[0]), self.way_to(&edges[1])])
    }

    fn select_switch(&mut self, value: Value, cases: &[(i32, Edge)], otherwise: &Edge) -> End {
        let (lowest, highest) = (cases[0].0, cases[cases.len() - 1].0);
        let size = self.widths.switch_size(value, lowest, highest);
        // A few more entries are cheaper than a subtraction.
        let lowest = if (1..=3).contains(&lowest) { 0 } else { lowest };
        let tested = self.operand(value);
        let index = self.copy(tested);
        if lowest != 0 {
            self.update(Mnemonic::Sub, size, Some(size.sign_extend(lowest).into()), index);
        }
        self.simple(Mnemonic::Cmp, size, Some((highest - lowest).into()), index, Access::Read);
        let table = self.add_following_block();
        let otherwise = self.way_to(otherwise);
        self.body.blocks[self.current].end = End::Branch(Condition::Hi, [otherwise, table]);
        self.current = table;
        self.push(Op::Switch(index));
        let mut targets = vec![otherwise; (highest - lowest) as usize + 1];
        cases.iter().for_each(|(key, edge)| targets[(key - lowest) as usize] = self.way_to(edge));
        End::Switch(targets)
    }
}
