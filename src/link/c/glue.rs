//! The instructions through which Forth calls C, and C calls Forth.

use crate::codegen::{Chunk, Code, Expr, Label, Line};
use crate::flow::{Effect, Origin, Program};
use crate::image::classic::{DSP, ORIGIN, TOS};
use crate::image::{Cell, Foreign, Role};
use crate::isa::Mnemonic::{self, *};
use crate::isa::Operand::{self, *};
use crate::isa::Size::{Long, Word};
use crate::isa::{Condition, Reg, RegSet};
use crate::link::Format;
use crate::link::strip::Kept;
use crate::source::Diagnostic;

/// The C function that ends a program which is not ours to end, with the number of its label.
pub const EXIT: (u32, &str) = (0, "exit");

const C_SCRATCH: RegSet = RegSet::of(&[Reg::D0, Reg::D1, Reg::A0, Reg::A1, Reg::SP]);
/// Beyond a word's own cells: room for its calls of the classic routines, and for the console's.
const SPARE_CELLS: u32 = 16;

const PUSH: Operand<Expr> = PreDecrement(Reg::SP);

fn line(code: Code) -> Line {
    Line::Code(code, Origin::default())
}

fn long(mnemonic: Mnemonic, source: impl Into<Operand<Expr>>, destination: impl Into<Operand<Expr>>) -> Line {
    line(Code::binary(mnemonic, Long, source, destination))
}

fn go(mnemonic: Mnemonic, to: impl Into<Expr>) -> Line {
    line(Code::unary(mnemonic, Long, AbsoluteLong(to.into())))
}

fn number(value: u32) -> Operand<Expr> {
    Immediate((value as i32).into())
}

fn chunk(name: String, label: Label, mut lines: Vec<Line>) -> Chunk {
    lines.insert(0, Line::Label(label));
    Chunk { name, lines, has_base: false, near: None }
}

/// For each imported symbol, what stands at the address of its declaration.
pub fn callers(program: &Program) -> impl Iterator<Item = Chunk> {
    program.image.dictionary.foreign.iter().filter_map(|(&key, import)| {
        let (symbol, arguments) = (Label::Foreign(key), &Foreign::ARGUMENTS[..import.inputs.into()]);
        let mut lines = Vec::new();
        match import.role {
            Role::Export { .. } => return None,
            Role::Variable => lines.push(long(Move, Immediate(symbol.into()), Reg::D0)),
            Role::Function => {
                lines.extend(arguments.iter().rev().map(|&reg| long(Move, reg, PUSH)));
                lines.push(go(Jsr, symbol));
                lines.extend(match 4 * arguments.len() as i32 {
                    0 => None,
                    bytes @ ..=8 => Some(long(Addq, number(bytes as u32), Reg::SP)),
                    bytes => Some(long(Lea, Displaced(bytes.into(), Reg::SP), Reg::SP)),
                });
                // The high half of a double goes on top.
                lines.extend((import.outputs == 2).then(|| long(Exg, Reg::D0, Reg::D1)));
            }
        }
        lines.push(line(Code::bare(Rts)));
        Some(chunk(format!("{}.call", import.symbol), Label::Object(key), lines))
    })
}

/// What an entry from C must set up, depending on what the exported words use.
struct Surroundings {
    /// The address of S0.
    stack_base: Option<Expr>,
    opens_console: bool,
    /// The top of the static data stack if nothing else runs on it, and a count of the entries under way.
    spare_stack: Option<(Expr, Expr)>,
}

fn address(cell: Cell, program: &Program) -> Expr {
    Expr::value(program.symbols.resolve(cell), program)
}

/// Keeps the exported words, each with an entry for C at the address of its declaration.
pub fn keep_exports(kept: &mut Kept, program: &Program, format: Format) -> Result<(), Diagnostic> {
    let dictionary = &program.image.dictionary;
    if format == Format::Elf && dictionary.exports().next().is_none() {
        let error = Diagnostic::error("the object would be empty, because no word is exported");
        return Err(
            error.with_note("name each word that C may call, as in `C-EXPORT word symbol ( a b -- n )`")
        );
    }
    for (_, export, xt) in dictionary.exports() {
        check_effect(export, xt, program)?;
        address(Cell::address(xt), program)
            .label
            .into_iter()
            .for_each(|word| kept.keep(word, &export.symbol));
    }
    let variable =
        |name| dictionary.system_variable(name).map(Label::Object).filter(|&label| kept.refers_to(label));
    let is_guest = format == Format::Elf;
    let surroundings = Surroundings {
        stack_base: variable("S0").map(Expr::from),
        opens_console: is_guest
            && variable("DOS_LIB").or(variable("EXEC_LIB")).or(variable("#OUTPUT")).is_some(),
        spare_stack: is_guest.then(|| {
            (address(program.startup.data_stack_top, program), address(program.startup.saved_stack, program))
        }),
    };
    for (key, export, _) in dictionary.exports() {
        kept.add(
            chunk(export.symbol.clone(), Label::Object(key), entry(export, &surroundings, program)),
            "C-EXPORT",
        );
    }
    if is_guest && kept.refers_to(Label::Terminate) {
        kept.add(
            chunk(
                "terminate".into(),
                Label::Terminate,
                vec![long(Move, Reg::D0, PUSH), go(Jsr, Label::Foreign(EXIT.0))],
            ),
            "BYE",
        );
    }
    Ok(())
}

fn check_effect(export: &Foreign, xt: u32, program: &Program) -> Result<(), Diagnostic> {
    let (given, wanted) = (u32::from(export.inputs), u32::from(export.outputs));
    match program.routine_at(xt).map(|id| program.routine(id)).map(|routine| (routine.effect, &routine.name))
    {
        Some((Effect::Fixed { inputs, outputs }, name))
            if inputs > given || given - inputs + outputs != wanted =>
        {
            let error = Diagnostic::error(format!(
                "`{name}` takes {inputs} cells and gives {outputs}, but is exported as taking {given} and giving {wanted}"
            ));
            Err(error.at(export.span))
        }
        _ => Ok(()),
    }
}

/// The data stack is cut from the caller's own stack, so that entries can nest. One of unknown depth would be too
/// large for a Shell's, so the outermost such entry takes the static one where that is free.
fn entry(export: &Foreign, surroundings: &Surroundings, program: &Program) -> Vec<Line> {
    let Role::Export { xt, console } = export.role else { return Vec::new() };
    let (image, saved) = (program.image, RegSet::ALL - C_SCRATCH);
    let call = |xt| go(Jsr, address(Cell::address(xt), program));
    let console = surroundings.opens_console.then(|| call(console));
    let cells = program.data_stack_cells(xt).ok();
    let setting = image.dictionary.system_variable("STACKSIZE").and_then(|body| image.cell(body).ok());
    let bytes = cells.map_or(setting.unwrap_or_default().unsigned() & !3, |cells| 4 * cells);
    let spare_stack = surroundings.spare_stack.filter(|_| cells.is_none());

    let mut lines = vec![
        long(Movem, Registers(saved), PUSH),
        long(Move, Reg::SP, Reg::A0),
        long(Move, Reg::SP, DSP),
        long(Sub, number(bytes.saturating_add(4 * (u32::from(export.inputs) + SPARE_CELLS))), Reg::SP),
    ];
    if let Some((top, entries)) = spare_stack {
        lines.extend([
            long(Addq, number(1), AbsoluteLong(entries)),
            long(Cmp, number(1), AbsoluteLong(entries)),
            line(Code::unary(Branch(Condition::Ne), Word, Target(Label::Local(0).into()))),
            long(Lea, AbsoluteLong(top), DSP),
            long(Move, Reg::A0, Reg::SP),
            Line::Label(Label::Local(0)),
        ]);
    }
    if let Some(base) = surroundings.stack_base {
        lines.extend([long(Move, AbsoluteLong(base), PUSH), long(Move, DSP, AbsoluteLong(base))]);
    }
    lines.extend([long(Move, Reg::A0, PUSH), long(Sub, ORIGIN, ORIGIN)]);
    for index in 0..usize::from(export.inputs) {
        let argument = Displaced((4 * (saved.len() + 1 + index) as i32).into(), Reg::A0);
        lines.extend([long(Move, TOS, PreDecrement(DSP)), long(Move, argument, TOS)]);
    }
    lines.extend(console.clone().into_iter().chain([call(xt)]).chain(console));
    lines.extend(
        surroundings.stack_base.map(|base| long(Move, Displaced(4.into(), Reg::SP), AbsoluteLong(base))),
    );
    match export.outputs {
        0 => {}
        1 => lines.extend([long(Move, TOS, Reg::D0), long(Move, TOS, Reg::A0)]),
        _ => lines.extend([long(Move, TOS, Reg::D0), long(Move, Indirect(DSP), Reg::D1)]),
    }
    lines.extend(spare_stack.map(|(_, entries)| long(Subq, number(1), AbsoluteLong(entries))));
    lines.extend([
        long(Move, Indirect(Reg::SP), Reg::SP),
        long(Movem, PostIncrement(Reg::SP), Registers(saved)),
        line(Code::bare(Rts)),
    ]);
    lines
}
