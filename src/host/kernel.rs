//! The words that are written in Rust, because they touch the side tables or the host's files.

use super::error::fail;
use super::lookup::Found;
use super::{Host, Outcome, Variable};
use crate::image::{Cell, Frame, Op, RegionKind, Role, Visibility, header, map};
use crate::source::{Diagnostic, to_unicode};

pub struct KernelWord {
    pub name: &'static str,
    pub effect: &'static str,
    /// Empty for a private word.
    pub meaning: &'static str,
    pub is_immediate: bool,
    action: fn(&mut Host) -> Outcome,
}

const fn word(
    name: &'static str,
    effect: &'static str,
    meaning: &'static str,
    action: fn(&mut Host) -> Outcome,
) -> KernelWord {
    KernelWord { name, effect, meaning, is_immediate: false, action }
}

const fn private(name: &'static str, effect: &'static str, action: fn(&mut Host) -> Outcome) -> KernelWord {
    word(name, effect, "", action)
}

impl KernelWord {
    const fn immediate(self) -> KernelWord {
        KernelWord { is_immediate: true, ..self }
    }
}

pub fn run(host: &mut Host, index: u16) -> Outcome {
    (WORDS[usize::from(index)].action)(host)
}

#[rustfmt::skip]
pub static WORDS: &[KernelWord] = &[
    word("(", "\"text)\" --", "Skip to the next `)`, or to the end of the line.", Host::skip_comment).immediate(),
    word("\\", "\"text\" --", "Skip the rest of the line.", Host::skip_line).immediate(),
    word("(INTERPRET)", "--", "Interpret the rest of the input line.", Host::interpret),
    word("$INCLUDE", "$name --", "Load a source file.", include),
    private("($REQUIRE)", "$name --", require),
    private("(INCLUDE-TEXT)", "addr n --", include_text),
    private("(INPUT-PLACE)", "-- input line", input_place),
    private("(REREAD-LINE)", "line --", reread_line),
    private("(CATCH)", "xt -- n", Host::catch),
    private("(THROW)", "n addr length --", Host::throw),
    private("(FIND-IN)", "$name vocabulary -- xt 1 | xt -1 | 0", find_in),
    private("(NAME-BELOW)", "nfa vocabulary -- nfa' | 0", name_below),
    private("(REFILL)", "-- flag", refill),
    private("(FIND-NAME)", "$name -- xt 1 | xt -1 | $name 0", |host| find(host, false)),
    private("(FIND-MODERN)", "$name -- xt 1 | xt -1 | $name 0", |host| find(host, true)),
    private("(PARSE-FIND)", "\"name\" -- xt immediate?", parse_and_find),
    private("(>NAME)", "addr -- nfa | 0", name_field),
    private("(DEFINED-IN)", "addr -- $file", defined_in),
    private("(NEXT-UNLINKED)", "addr -- nfa | 0", next_unlinked),
    private("(LEFT-OUT)", "--", |host| host.refuse_left_out()).immediate(),

    word(":", "\"name\" --", "Start a definition.", Host::start_definition),
    word(";", "--", "End a definition.", Host::end_definition).immediate(),
    word("(;)", "--", "End a definition, from inside another word.", Host::end_definition).immediate(),
    word("DOES>", "--", "Start the code that the newest CREATE word will run.", Host::start_does).immediate(),
    word("RECURSE", "--", "Compile a call to the word being defined.", Host::recurse).immediate(),
    word("[", "--", "Start interpreting.", |host| host.set(Variable::State, 0)).immediate(),
    word("]", "--", "Start compiling.", Host::start_compiling),
    word("(CREATE)", "\"name\" --", "Lay a hidden header.", Host::parse_header),
    word("((CREATE))", "--", "Lay a hidden header for the name at HERE.", header_from_here),
    word("CREATE", "\"name\" --", "Define a word that pushes the address after it.", create),
    word("CONSTANT", "x \"name\" --", "Define a word that pushes x.", constant),
    private("(ALLOT)", "n --", allot),
    word("IMMEDIATE", "--", "Make the newest word run while compiling.", |host| host.mark_name(header::IMMEDIATE, 0)),
    word("SMUDGE", "--", "Hide the newest word.", |host| host.mark_name(header::SMUDGED, 0)),
    word("UNSMUDGE", "--", "Reveal the newest word.", Host::reveal),
    word("INLINE", "--", "Have the newest word copied into its callers.", |host| host.mark_size(header::INLINE, header::CALLED)).immediate(),
    word("BOTH", "--", "Have the newest word copied if it is short.", |host| host.mark_size(0, header::INLINE | header::CALLED)).immediate(),
    private("TAKES-TEXT", "--", |host| host.mark_size(header::TAKES_TEXT, 0)),
    private("PRIVATE", "--", |host| section(host, Visibility::Private)),
    private("PUBLIC", "--", |host| section(host, Visibility::Public)),
    private("MODERN", "--", |host| section(host, Visibility::Modern)),
    private("(NOT-BUILT-IN)", "--", disown),
    private("(NAMELESS)", "--", Host::open_definition),
    private("(DOES>)", "xt --", attach_does),
    private("(NEW-DATA)", "--", new_data),
    private("(FORGET-FROM)", "addr --", forget),
    private("(USER-AREA)", "-- start end", user_area),
    private("(UNUSED)", "-- n", |host| host.push_number(host.image.dictionary.end.wrapping_sub(host.here()) as i32)),
    private("(SCRATCH)", "addr n --", scratch),

    word("(CFA,)", "xt --", "Compile a word, as a call or as a copy.", compile),
    word("CALLADR,", "xt --", "Compile a call.", compile_call),
    word("LITERAL", "x --", "Compile x; does nothing while interpreting.", literal).immediate(),
    word("FORWARD", "mark --", "Aim the branch that ends at mark at HERE.", forward),
    word("BACK", "addr --", "Aim the branch just laid at addr.", back),
    word("?COMP", "--", "Fail unless compiling.", |host| host.check_compiling()),
    word("?CSP", "--", "Fail unless the stack is as deep as at !CSP.", |host| host.check_balance()),
    word("?PAIRS", "a b --", "Fail unless two control flags match.", Host::check_pairs),
    private("(FRAME,)", "bytes --", |host| frame(host, |bytes| Frame::Enter { bytes: bytes as u16 })),
    private("(UNFRAME,)", "--", |host| host.lay(Op::Frame(Frame::Leave))),
    private("(LOCAL@,)", "offset --", |host| frame(host, Frame::Fetch)),
    private("(LOCAL!,)", "offset --", |host| frame(host, Frame::Store)),
    private("(LOCAL-ADDRESS,)", "offset --", |host| frame(host, Frame::Address)),
    private("(LIBRARY-CALL,)", "results flags? \"library\" \"function\" --", Host::compile_library_call),
    private("(DESCRIBE-CALL)", "\"library\" \"function\" -- $text", Host::describe_call),
    private("(INCLUDES-MODULE)", "--", Host::get_includes_module),
    private("(NTH-MEMBER)", "structure n -- $name offset size true | false", Host::nth_member),
    private("(INCLUDE-BINARY)", "$name -- n", Host::include_binary),
    private("(IN-CHIP)", "--", Host::put_in_chip_memory),

    word("ASM", "\"name\" --", "Define a word in Motorola assembly, a statement a line up to END-CODE.", Host::assemble_lines),
    private("(START-CODE)", "\"name\" --", Host::start_code),
    private("(ENTER-CODE)", "--", Host::enter_code),
    private("(END-CODE)", "--", Host::end_code),
    private("(DEFINE-ASSEMBLER)", "--", Host::define_assembler_words),
    private("(ASSEMBLER-WORD)", "... index -- ...", Host::run_assembler_word),
    private("(SHOW-OPTIMISED)", "xt -- shown?", Host::show_optimised),
    private("(DISASSEMBLE)", "addr origin names? cycles? -- $line next target last?", Host::disassemble_line),

    private("(FAIL)", "addr n --", |host| fail(to_unicode(&host.pop_text()?))),
    private("FAIL\"", "\"message\" --", compile_failure).immediate(),
    private("($FAIL)", "$message --", |host| fail(to_unicode(&host.pop_counted()?))),
    private("(WARN)", "addr n --", warn),
    private("(UNDEFINED)", "$name --", undefined),

    private("(CLONE)", "xt --", Host::clone_word),
    private("(INITCLONE)", "--", Host::reset_clone),
    private("(SAVE-IMAGE)", "xt $file --", Host::save_image),
    private("(SAVE-SYSTEM)", "xt $file --", Host::save_system),
    private("(KEEP-VOCABULARY)", "vocabulary --", Host::keep_vocabulary),
    private("(IMAGE-OPTION)", "addr n --", Host::set_image_option),
    private("(CLONE-REPORT)", "xt | 0 --", Host::request_report),
    private("(C-FUNCTION)", "\"name\" \"symbol\" \"effect\" --", |host| host.import_from_c(Role::Function)),
    private("(C-VARIABLE)", "\"name\" \"symbol\" --", |host| host.import_from_c(Role::Variable)),
    private("(C-EXPORT)", "xt console \"symbol\" \"effect\" --", Host::export_to_c),
];

fn include(host: &mut Host) -> Outcome {
    let name = host.pop_counted()?;
    host.include(&name)
}

fn require(host: &mut Host) -> Outcome {
    let name = host.pop_counted()?;
    host.require(&name)
}

fn include_text(host: &mut Host) -> Outcome {
    let text = host.pop_text()?;
    host.include_text("<INCLUDE-FILE>", &text)
}

fn input_place(host: &mut Host) -> Outcome {
    [host.input_identity(), host.line_start()]
        .into_iter()
        .try_for_each(|number| host.push_number(number as i32))
}

fn reread_line(host: &mut Host) -> Outcome {
    let start = host.pop_unsigned()?;
    host.reread_line(start)
}

fn find_in(host: &mut Host) -> Outcome {
    let vocabulary = host.pop_unsigned()?;
    let name = host.pop_counted()?;
    match host.find_in(&name, vocabulary)? {
        Some(found) => push_found(host, found),
        None => host.push_number(0),
    }
}

fn push_found(host: &mut Host, found: Found) -> Outcome {
    host.push(Cell::address(found.xt))?;
    host.push_number(if found.is_immediate { 1 } else { -1 })
}

fn name_below(host: &mut Host) -> Outcome {
    let [name_field, vocabulary] = host.pop_cells()?.map(Cell::unsigned);
    let below = host.name_below(name_field, vocabulary)?;
    host.push(below.map_or(Cell::number(0), Cell::address))
}

fn refill(host: &mut Host) -> Outcome {
    let refilled = host.refill()?;
    host.push(Cell::flag(refilled))
}

fn find(host: &mut Host, is_modern: bool) -> Outcome {
    let name = host.image.counted(host.peek(0)?.unsigned())?.to_vec();
    let found = if is_modern { host.find_modern(&name)? } else { host.find(&name)? };
    let Some(found) = found else {
        return host.push_number(0);
    };
    host.pop()?;
    push_found(host, found)
}

fn parse_and_find(host: &mut Host) -> Outcome {
    let found = host.parse_and_find()?;
    host.push(Cell::address(found.xt))?;
    host.push(Cell::flag(found.is_immediate))
}

fn name_field(host: &mut Host) -> Outcome {
    let address = host.pop_unsigned()?;
    let name_field = host.image.dictionary.word_at(address).map_or(0, |word| word.name_field);
    host.push(Cell::address(name_field))
}

fn defined_in(host: &mut Host) -> Outcome {
    let address = host.pop_unsigned()?;
    let file = host.image.dictionary.word_at(address).and_then(|word| host.sources.get(word.span.file));
    let name = file.map_or("<built-in>", |file| &file.name).to_owned();
    host.push_at_here(name.as_bytes())
}

fn next_unlinked(host: &mut Host) -> Outcome {
    let below = host.pop_unsigned()?;
    let name_field = host.unlinked_name_below(below)?;
    host.push(name_field.map_or(Cell::number(0), Cell::address))
}

fn header_from_here(host: &mut Host) -> Outcome {
    let name = host.image.counted(host.here())?.to_vec();
    host.lay_header(&name)
}

fn create(host: &mut Host) -> Outcome {
    host.header_through_vector()?;
    host.make_child(None)
}

fn constant(host: &mut Host) -> Outcome {
    let value = host.pop()?;
    host.header_through_vector()?;
    host.make_inline(Op::Literal(value))
}

fn allot(host: &mut Host) -> Outcome {
    let bytes = host.pop()?.bits;
    host.allot(bytes)
}

fn section(host: &mut Host, visibility: Visibility) -> Outcome {
    host.visibility = visibility;
    Ok(())
}

/// Counts the newest word as the program's, so that built-in files do not see it in place of their own.
fn disown(host: &mut Host) -> Outcome {
    if let Some(id) = host.last {
        host.image.dictionary.word_mut(id).is_builtin = false;
    }
    Ok(())
}

fn attach_does(host: &mut Host) -> Outcome {
    let does = host.pop_unsigned()?;
    host.attach_does(does)
}

/// What is laid from here on is kept or stripped apart from what came before.
fn new_data(host: &mut Host) -> Outcome {
    host.align()?;
    // A gap, so that what HERE gave last still belongs to the data before.
    host.lay_bytes(&[0, 0])?;
    host.image.dictionary.open_region(host.here(), RegionKind::Data);
    Ok(())
}

fn forget(host: &mut Host) -> Outcome {
    let address = host.pop_unsigned()?;
    host.forget(address)
}

fn user_area(host: &mut Host) -> Outcome {
    [map::USER, host.image.dictionary.end]
        .into_iter()
        .try_for_each(|address| host.push_number(address as i32))
}

fn scratch(host: &mut Host) -> Outcome {
    let [start, length] = host.pop_cells()?.map(Cell::unsigned);
    let here = host.here();
    if host.image.dictionary.contains(here) && start.wrapping_sub(here) < 0x1000 && length < 0x1000 {
        host.scratch.mark(start..start + length, here);
    }
    Ok(())
}

fn compile(host: &mut Host) -> Outcome {
    let xt = host.pop_unsigned()?;
    host.compile_directly(xt)
}

fn compile_call(host: &mut Host) -> Outcome {
    let xt = host.pop_unsigned()?;
    host.compile_call(xt)
}

fn literal(host: &mut Host) -> Outcome {
    let cell = host.pop()?;
    host.literal(cell)
}

fn forward(host: &mut Host) -> Outcome {
    let mark = host.pop_unsigned()?;
    host.resolve_branch(mark, host.here())
}

fn back(host: &mut Host) -> Outcome {
    let target = host.pop_unsigned()?;
    host.resolve_branch(host.here(), target)
}

fn frame(host: &mut Host, op: fn(i16) -> Frame) -> Outcome {
    match i16::try_from(host.pop()?.bits) {
        Ok(amount) => host.lay(Op::Frame(op(amount))),
        Err(_) => fail("the locals of one word cannot take more than 32 KB"),
    }
}

/// Lets the first built-in files report errors before there are string literals.
fn compile_failure(host: &mut Host) -> Outcome {
    let message = host.parse_text(b'"')?;
    let report = host.system_word("($FAIL)")?;
    host.lay(Op::Text { then: Some(report) })?;
    host.lay_bytes(&[&[message.len() as u8], &message[..]].concat())?;
    host.align()
}

fn warn(host: &mut Host) -> Outcome {
    let message = to_unicode(&host.pop_text()?);
    host.warn(Diagnostic::warning(message))
}

fn undefined(host: &mut Host) -> Outcome {
    let name = host.pop_counted()?;
    Err(host.undefined_error(&name).into())
}
