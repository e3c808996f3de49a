//! The code generator: from SSA functions and classic routines to chunks of 68000 instructions.
//!
//! For each function, callees first: [`schedule`] decides what instructions absorb and where the rest
//! is computed, [`widths`] how many bits of each value matter, [`select`] makes two-address operations
//! on variables, [`allocate`] gives those registers, and [`emit`] writes legal instructions for them.
//! Every register is the caller's to save, but a caller knows just which ones its callee changes, and
//! passes arguments wherever the callee's allocation wanted them.

mod allocate;
mod check;
mod chunk;
mod classic;
mod early_copies;
mod emit;
mod fold_loads;
mod legalise;
mod lir;
mod liveness;
mod moves;
mod multiplier;
mod order;
mod peephole;
mod prepare;
mod runtime;
mod schedule;
mod select;
mod widths;

pub use chunk::{Chunk, Code, Expr, Label, Line};

use crate::flow::Program;
use crate::image::classic::{DSP, LOCALS, LOOP_REGISTERS, PRESERVED, TOS};
use crate::ir::{Action, BlockId, Convention, Exit, Function, FunctionId, Module};
use crate::isa::{Reg, RegSet};
use crate::plan::{Broken, Pass, Plan};

/// Points into the program's zeroed data.
pub const BASE: Reg = Reg::A5;

/// How a function is called.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub arguments: Vec<Reg>,
    pub results: Vec<Reg>,
    pub clobbers: RegSet,
    /// Whether it, or anything that it calls, may use [`BASE`].
    pub uses_base: bool,
    /// The most bytes of return stack that a call needs, if there is a limit.
    pub stack_bytes: Option<u32>,
}

/// What every stage of the generator may need to know.
struct Context<'a> {
    program: &'a Program<'a>,
    plan: &'a Plan,
    signatures: Vec<Signature>,
    runtime: runtime::Runtime,
    /// The registers that optimised code may use.
    usable: RegSet,
    /// Those that a call to classic code may change.
    classic_clobbers: RegSet,
}

pub struct Generated {
    pub chunks: Vec<Chunk>,
    pub startup: Label,
    /// The most bytes of return stack that the program needs, if there is a limit.
    pub stack_bytes: Option<u32>,
}

pub fn generate(module: &mut Module, program: &Program, plan: &Plan) -> Result<Generated, Broken> {
    // Unwinding passes over the code that would restore what classic callers keep in registers.
    let kept_for_classic = if program.has_unwinding { LOOP_REGISTERS | LOCALS } else { RegSet::EMPTY };
    let usable = RegSet::ALL - Reg::SP - BASE - kept_for_classic;
    let mut context = Context {
        program,
        plan,
        signatures: vec![Signature::default(); module.functions.len()],
        runtime: runtime::Runtime::default(),
        usable,
        classic_clobbers: if program.has_irregular_returns { usable } else { usable - PRESERVED },
    };
    let mut chunks = Vec::new();
    for component in module.bottom_up(module.roots()) {
        for &index in &component.members {
            context.signatures[index] = first_signature(&module.functions[index], &context);
        }
        for &index in &component.members {
            let function = &mut module.functions[index];
            let is_fixed = component.is_cyclic || function.convention != Convention::Free;
            let fixed = is_fixed.then(|| context.signatures[index].clone());
            let (mut chunk, signature) = compile(function, fixed, &context)?;
            if !component.is_cyclic {
                context.signatures[index] = signature;
            }
            chunk.lines.insert(0, Line::Label(Label::Function(FunctionId(index))));
            chunks.push((index, chunk));
        }
    }
    chunks.sort_by_key(|&(index, _)| index);
    for (&routine, id) in &module.classic_entries {
        if let Ok(position) = chunks.binary_search_by_key(&id.0, |&(index, _)| index) {
            chunks[position].1.lines.insert(0, Line::Label(Label::Classic(program.routine(routine).entry)));
        }
    }
    let classic = program
        .routines
        .iter()
        .filter(|routine| routine.code.is_none() && !program.is_live())
        .map(|routine| classic::chunk(routine, program));
    Ok(Generated {
        chunks: chunks
            .into_iter()
            .map(|(_, chunk)| chunk)
            .chain(classic)
            .chain(context.runtime.chunks())
            .collect(),
        startup: Label::Function(module.startup),
        stack_bytes: context.signatures[module.startup.0].stack_bytes,
    })
}

fn compile(
    function: &mut Function,
    fixed: Option<Signature>,
    context: &Context,
) -> Result<(Chunk, Signature), Broken> {
    let plan = context.plan;
    let mut body = select::select(function, context)?;
    if plan.runs(Pass::Select) {
        fold_loads::fold_loads(&mut body);
    }
    plan.after(Pass::Select, &function.name, || body.describe(None), || Ok(()))?;
    let mut liveness = liveness::Liveness::new(&body);
    let homes = allocate::allocate(&body, &liveness, fixed.as_ref(), context);
    if plan.runs(Pass::Peephole) && early_copies::move_ahead(&mut body, &liveness, &homes) {
        liveness = liveness::Liveness::new(&body);
    }
    plan.after(
        Pass::Allocate,
        &function.name,
        || body.describe(Some(&homes)),
        || check::check(&body, &homes),
    )?;
    let (chunk, signature) = emit::emit(function, &body, &liveness, &homes, fixed, context);
    plan.after(Pass::Peephole, &function.name, || chunk.to_string(), || chunk.verify())?;
    Ok((chunk, signature))
}

/// The signature of a function that is called before it has been compiled, or by a fixed convention.
fn first_signature(function: &Function, context: &Context) -> Signature {
    let (arguments, results) = match function.convention {
        Convention::Classic => (vec![DSP, TOS], vec![DSP, TOS]),
        Convention::Startup => (vec![Reg::A0, Reg::D0], vec![Reg::D0]),
        Convention::Free => {
            let accesses = function
                .instructions()
                .filter(|instruction| matches!(instruction.action, Action::Load(..) | Action::Store(..)));
            let bases: Vec<_> =
                accesses.map(|instruction| function.split_offset(instruction.arguments[0]).0).collect();
            let mut free = context.usable;
            let arguments = function[BlockId::ENTRY].parameters.iter().filter_map(|parameter| {
                let bank = if bases.contains(parameter) { RegSet::ADDRESS } else { RegSet::DATA };
                (free & bank).iter().chain(free.iter()).next().inspect(|&reg| free.remove(reg))
            });
            let returned = function.blocks.iter().find_map(|block| {
                if let Exit::Return(values) = &block.exit { Some(values.len()) } else { None }
            });
            (arguments.collect(), context.usable.iter().take(returned.unwrap_or(0)).collect())
        }
    };
    Signature { arguments, results, clobbers: context.usable, uses_base: true, stack_bytes: None }
}
