//! Compiles one word to run inside the compiler, against the live image: the work behind `--on 68000`.
//!
//! The pipeline is that of an executable, less the passes that need to know the whole program.

use crate::flow::{self, Program};
use crate::host::{Translation, Translator};
use crate::image::Image;
use crate::plan::{Pass, Plan};
use crate::source::Diagnostic;
use crate::{codegen, ir, link, opt};

pub fn translator(plan: &Plan) -> Translator {
    let mut plan = plan.clone();
    plan.disabled.push(Pass::Globals);
    Box::new(move |image, xt, at| {
        let translation = translate(image, xt, at, &plan)?;
        Ok(Translation { dumps: plan.dumps.take(), ..translation })
    })
}

fn translate(image: &Image, xt: u32, at: u32, plan: &Plan) -> Result<Translation, Diagnostic> {
    let mut translation = Translation::default();
    let Some(mut program) = Program::live(image, xt) else { return Ok(translation) };
    translation.pieces =
        program.routines.iter().flat_map(|routine| &routine.items).map(|item| item.at).collect();
    program.analyse(plan)?;
    if program.routine_at(xt).is_none_or(|id| program.routine(id).code.is_none()) {
        translation.needs_classic_caller = flow::needs_classic_caller(image, xt);
        return Ok(translation);
    }
    // The host does not keep any register for its caller.
    program.has_irregular_returns = true;
    let mut module = ir::build(&program, plan);
    opt::optimise(&mut module, &mut program, plan)?;
    let generated = codegen::generate(&mut module, &program, plan)?;
    translation.code = Some(link::link_in_place(generated, &program, plan, at)?);
    Ok(translation)
}
