//! The optimiser: rewrites of the SSA form, run in the order that [`optimise`] lists.
//!
//! Every rewrite leaves the function for [`simplify`] to tidy, which rebuilds it compactly with each
//! node after its operands. The analyses in `ir` rely on that order.

mod effects;
mod forward;
mod globals;
mod induction;
mod inline;
mod narrow_ranges;
mod promote;
mod recursion;
mod repair;
mod signatures;
mod simplify;
mod thread;
mod unroll;

use effects::Effects;
use inline::Policy;
use unroll::Extent;

use crate::flow::Program;
use crate::ir::{Function, FunctionId, Module};
use crate::plan::{Broken, Pass, Plan};

/// Each round of whole-program knowledge can expose more; this many find nearly all of it.
const GLOBAL_ROUNDS: usize = 4;
const THREADING_ROUNDS: usize = 4;

struct Optimiser<'a, 'b> {
    module: &'a mut Module,
    program: &'a mut Program<'b>,
    plan: &'a Plan,
}

pub fn optimise(module: &mut Module, program: &mut Program, plan: &Plan) -> Result<(), Broken> {
    let mut optimiser = Optimiser { module, program, plan };
    for index in optimiser.module.in_use() {
        optimiser.report(Pass::Ssa, index)?;
        optimiser.simplify(index)?;
    }
    optimiser.inline(Policy::Small)?;
    optimiser.use_whole_program()?;
    optimiser.inline(Policy::Once)?;
    for index in optimiser.module.in_use() {
        optimiser
            .run(Pass::Recursion, index, |function| recursion::make_loops(function, FunctionId(index)))?;
    }
    optimiser.inline(Policy::Hot)?;
    optimiser.inline(Policy::Once)?;
    for index in optimiser.module.in_use() {
        optimiser.unroll(index, Extent::Whole)?;
    }
    optimiser.use_whole_program()?;

    let effects = Effects::new(optimiser.module);
    for index in optimiser.module.in_use() {
        optimiser.run(Pass::Promote, index, |function| promote::promote(function, &effects, plan))?;
        optimiser.run(Pass::Forward, index, |function| forward::forward(function, &effects))?;
        optimiser.thread(index)?;
    }
    optimiser.apply_globals()?;
    for index in optimiser.module.in_use() {
        optimiser.run(Pass::Ranges, index, narrow_ranges::apply_ranges)?;
        optimiser.run(Pass::Induction, index, induction::separate_loops)?;
        optimiser.unroll(index, Extent::Partial)?;
        optimiser.run(Pass::Induction, index, |function| induction::reduce(function, plan))?;
    }
    Ok(())
}

impl Optimiser<'_, '_> {
    fn report(&self, pass: Pass, index: usize) -> Result<(), Broken> {
        let function = &self.module.functions[index];
        let name = |callee: usize| self.module.functions[callee].name.clone();
        self.plan.after(pass, &function.name, || function.describe(&name), || function.verify())
    }

    fn simplify(&mut self, index: usize) -> Result<(), Broken> {
        simplify::simplify(&mut self.module.functions[index], self.plan);
        self.report(Pass::Fold, index)?;
        self.report(Pass::DeadCode, index)
    }

    /// Tidies and reports a function that a pass has changed.
    fn changed_by(&mut self, pass: Pass, index: usize) -> Result<(), Broken> {
        self.report(pass, index)?;
        self.simplify(index)
    }

    /// Runs a pass over one function, and says whether it changed anything.
    fn run(
        &mut self,
        pass: Pass,
        index: usize,
        rewrite: impl FnOnce(&mut Function) -> bool,
    ) -> Result<bool, Broken> {
        if !self.plan.runs(pass) {
            return Ok(false);
        }
        let has_changed = rewrite(&mut self.module.functions[index]);
        if has_changed {
            self.changed_by(pass, index)?
        } else {
            self.report(pass, index)?
        }
        Ok(has_changed)
    }

    fn thread(&mut self, index: usize) -> Result<(), Broken> {
        let plan = self.plan;
        for _ in 0..THREADING_ROUNDS {
            if !self.run(Pass::Thread, index, |function| thread::thread(function, plan))? {
                break;
            }
        }
        Ok(())
    }

    fn unroll(&mut self, index: usize, extent: Extent) -> Result<(), Broken> {
        let (plan, mut origins) = (self.plan, std::mem::take(&mut self.program.origins));
        let outcome =
            self.run(Pass::Unroll, index, |function| unroll::unroll(function, extent, &mut origins, plan));
        self.program.origins = origins;
        outcome.map(drop)
    }

    fn inline(&mut self, policy: Policy) -> Result<(), Broken> {
        if !self.plan.runs(Pass::Inline) {
            return Ok(());
        }
        let mut inliner = inline::Inliner::new(self.module, policy, self.plan);
        for index in inliner.order() {
            if inliner.inline_into(self.module, index, &mut self.program.origins) {
                self.changed_by(Pass::Inline, index)?;
                self.thread(index)?;
            } else if policy == Policy::Small {
                self.thread(index)?;
            }
        }
        Ok(())
    }

    fn apply_globals(&mut self) -> Result<bool, Broken> {
        let changed = if self.plan.runs(Pass::Globals) {
            globals::apply_globals(self.module, self.program)
        } else {
            Vec::new()
        };
        changed.iter().try_for_each(|&index| self.changed_by(Pass::Globals, index))?;
        Ok(!changed.is_empty())
    }

    fn use_whole_program(&mut self) -> Result<(), Broken> {
        for _ in 0..GLOBAL_ROUNDS {
            let mut is_settled = !self.apply_globals()?;
            let effects = Effects::new(self.module);
            for index in self.module.in_use() {
                self.run(Pass::Forward, index, |function| forward::forward(function, &effects))?;
            }
            if self.plan.runs(Pass::Signatures) {
                for index in signatures::trim(self.module) {
                    self.changed_by(Pass::Signatures, index)?;
                    is_settled = false;
                }
            }
            if is_settled {
                break;
            }
            self.inline(Policy::Small)?;
        }
        Ok(())
    }
}
