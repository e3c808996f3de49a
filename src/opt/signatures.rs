//! Trims what calls pass: arguments that are unused or always the same constant, and results that are
//! unused, constant, or simply an argument again.

use crate::flow::Constant;
use crate::ir::{Action, BlockId, Callee, Convention, Exit, Function, Module, Values, use_counts};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Passed {
    Nothing,
    Constant(Constant),
    Argument(usize),
    Various,
}

impl Passed {
    fn meet(&mut self, other: Passed) {
        *self = if *self == Passed::Nothing || *self == other { other } else { Passed::Various };
    }
}

#[derive(Clone, Default)]
struct Signature {
    /// `Various` for each that stays.
    arguments: Vec<Passed>,
    results: Vec<Passed>,
    is_result_used: Vec<bool>,
}

impl Signature {
    fn is_trimmed(&self) -> bool {
        self.arguments.iter().chain(&self.results).any(|&passed| passed != Passed::Various)
    }
}

fn keep_various(values: &mut Values, passed: &[Passed]) {
    let mut passed = passed.iter();
    values.retain(|_| passed.next().is_none_or(|&passed| passed == Passed::Various));
}

/// Returns the functions that have changed.
pub fn trim(module: &mut Module) -> Vec<usize> {
    let in_use = module.in_use();
    let mut signatures = vec![Signature::default(); module.functions.len()];
    let counts: Vec<_> = in_use.iter().map(|&index| use_counts(&module.functions[index])).collect();
    for (&index, counts) in in_use.iter().zip(&counts) {
        let function = &module.functions[index];
        for call in function.instructions() {
            let Action::Call(Callee::Function(callee)) = call.action else { continue };
            let signature = &mut signatures[callee.0];
            signature.arguments.resize(call.arguments.len(), Passed::Nothing);
            signature.is_result_used.resize(call.results.len(), false);
            for (passed, &value) in signature.arguments.iter_mut().zip(&call.arguments) {
                passed.meet(function.constant_of(value).map_or(Passed::Various, Passed::Constant));
            }
            signature
                .is_result_used
                .iter_mut()
                .zip(&call.results)
                .for_each(|(is_used, result)| *is_used |= counts[result.index()] > 0);
        }
    }
    for (&index, counts) in in_use.iter().zip(&counts) {
        if module.functions[index].convention == Convention::Free {
            decide(&module.functions[index], counts, &mut signatures[index]);
        }
    }
    in_use.into_iter().filter(|&index| rewrite(&mut module.functions[index], index, &signatures)).collect()
}

fn decide(function: &Function, counts: &[u32], signature: &mut Signature) {
    let parameters = &function[BlockId::ENTRY].parameters;
    for (passed, parameter) in signature.arguments.iter_mut().zip(parameters) {
        if counts[parameter.index()] == 0 {
            *passed = Passed::Nothing;
        }
    }
    signature.results = vec![Passed::Nothing; signature.is_result_used.len()];
    for block in &function.blocks {
        let Exit::Return(values) = &block.exit else { continue };
        for ((passed, &value), _) in signature
            .results
            .iter_mut()
            .zip(values)
            .zip(&signature.is_result_used)
            .filter(|(_, is_used)| **is_used)
        {
            let argument = parameters.iter().position(|&parameter| parameter == value).map(Passed::Argument);
            passed.meet(
                function.constant_of(value).map(Passed::Constant).or(argument).unwrap_or(Passed::Various),
            );
        }
    }
}

fn rewrite(function: &mut Function, index: usize, signatures: &[Signature]) -> bool {
    let own = &signatures[index];
    let mut has_changed = own.is_trimmed();
    let mut replaced: Vec<_> = function[BlockId::ENTRY]
        .parameters
        .iter()
        .copied()
        .zip(own.arguments.iter().copied())
        .map(|(value, passed)| (value, passed, None))
        .collect();
    keep_various(&mut function[BlockId::ENTRY].parameters, &own.arguments);
    for block in &mut function.blocks {
        for call in &mut block.instructions {
            let Action::Call(Callee::Function(callee)) = call.action else { continue };
            let signature = &signatures[callee.0];
            has_changed |= signature.is_trimmed();
            for (&result, &passed) in call.results.iter().zip(&signature.results) {
                replaced.push((
                    result,
                    passed,
                    if let Passed::Argument(which) = passed { Some(call.arguments[which]) } else { None },
                ));
            }
            keep_various(&mut call.arguments, &signature.arguments);
            keep_various(&mut call.results, &signature.results);
        }
        if let Exit::Return(values) = &mut block.exit {
            keep_various(values, &own.results);
        }
    }
    for (value, passed, argument) in replaced {
        let new = match (passed, argument) {
            (Passed::Various, _) => continue,
            (_, Some(argument)) => argument,
            (Passed::Constant(constant), _) => function.constant(constant),
            _ => function.number(0),
        };
        function.replace(value, new);
    }
    has_changed
}
