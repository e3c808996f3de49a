//! Calls to Amiga libraries: compiling them, and making them at compile time.
//!
//! A call names the variable that holds the base, `NAME_LIB`. The function is looked up in the
//! built-in table of that name, and then in the user's own `FD:NAME_lib.fd`.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::error::fail;
use super::{Host, Outcome};
use crate::image::{CHILD_CODE_BYTES, Cell, EXEC_BASE_POINTER, LibraryCall, Op, Primitive, map};
use crate::isa::{Reg, Size};
use crate::ndk::{self, Function, Library};
use crate::source::{self, Diagnostic, FileOrigin, Found, SourceFile, Span, to_unicode};

const BASE_SUFFIX: &str = "_LIB";

/// The `.fd` files read so far, by library name.
pub type OwnTables = FxHashMap<String, Library>;

/// What the two names after CALL stand for.
struct Callee {
    /// The token of the variable that holds the base.
    base: u32,
    function: Function,
}

impl Host {
    pub(super) fn call_library(&mut self, library: LibraryCall) -> Outcome {
        let base = self.pop()?;
        if base.bits == 0 {
            return fail("a library is called before it has been opened");
        }
        for reg in library.arguments().rev() {
            let argument = self.pop()?;
            self.set_register(reg, argument);
        }
        let resume = self.registers.pc;
        self.push_return(Cell::number(map::SENTINELS.start as i32))?;
        self.set_register(Reg::A6, base);
        self.set_register(Reg::SP, Cell::address(self.registers.rp));
        self.emulate_from(base.offset(library.offset.into()).unsigned())?;
        self.pop_return()?;
        self.registers.pc = resume;
        for reg in library.result_registers() {
            self.push(self.register(reg))?;
        }
        if library.returns_flags {
            self.push_number(i32::from(self.image.machine.ccr()) & 31)?;
        }
        Ok(())
    }

    /// `( results flags? "library_lib" "function" -- )`
    pub(super) fn compile_library_call(&mut self) -> Outcome {
        let [results, returns_flags] = self.pop_cells()?;
        let Callee { base, function: Function { name, offset, mut registers, .. } } = self.parse_callee()?;
        match registers.iter().position(|&reg| reg == Reg::A6) {
            // The CIA resources take their base as an argument.
            Some(position) => {
                registers.remove(position);
                self.lay(Op::Literal(Cell::number((registers.len() - position) as i32)))?;
                self.lay_primitive(Primitive::Roll)?;
            }
            None => {
                match base == self.system_word("EXEC_LIB")? {
                    true => self.lay(Op::Literal(Cell::number(EXEC_BASE_POINTER)))?,
                    false => self.compile(base)?,
                }
                self.lay_primitive(Primitive::Fetch { size: Size::Long, volatile: false })?;
            }
        }
        match LibraryCall::new(offset, &registers, results.bits as u8, returns_flags.bits != 0) {
            Some(call) => self.lay(Op::Library(call)),
            None => fail(format!("`{name}` takes an argument in a register that a call cannot load")),
        }
    }

    /// `( "library_lib" "function" -- $text )`
    pub(super) fn describe_call(&mut self) -> Outcome {
        let Function { name, offset, registers, .. } = self.parse_callee()?.function;
        let registers: Vec<_> = registers.iter().map(Reg::to_string).collect();
        self.push_at_here(format!("{name}({}) $-{:X}", registers.join("/"), -i32::from(offset)).as_bytes())
    }

    /// No library that the source opened while loading is open in the executable.
    pub(super) fn clear_library_bases(&mut self) -> Outcome {
        let variables = self.image.dictionary.words().filter(|word| {
            word.name.ends_with(BASE_SUFFIX.as_bytes())
                && self.image.piece_at(word.xt).is_some_and(|piece| piece.op == Op::Child { does: None })
        });
        for body in variables.map(|word| word.xt + CHILD_CODE_BYTES).collect::<Vec<_>>() {
            if self.image.tag_at(body).anchor().is_some_and(|anchor| !self.image.dictionary.contains(anchor))
            {
                self.image.set_slot(body, Cell::default())?;
            }
        }
        Ok(())
    }

    fn parse_callee(&mut self) -> Outcome<Callee> {
        let base = self.parse_and_find()?.xt;
        let variable = self.image.dictionary.name_at(base).to_uppercase();
        let Some(library) = variable.strip_suffix(BASE_SUFFIX).map(str::to_lowercase) else {
            return fail(format!("`{variable}` is not a library: its name must end in {BASE_SUFFIX}"));
        };
        let name = to_unicode(&self.parse_text(b' ')?);
        let builtin = ndk::library(&library);
        if let Some(function) = builtin.and_then(|table| table.function(&name)) {
            return Ok(Callee { base, function: function.clone() });
        }
        let places = self.read_own_table(&library)?;
        let tables = self.own_tables.get(&library).into_iter().chain(builtin);
        if let Some(function) = tables.clone().find_map(|table| table.function(&name)) {
            return Ok(Callee { base, function: function.clone() });
        }
        let distance =
            |known: &&Function| strsim::osa_distance(&known.name.to_lowercase(), &name.to_lowercase());
        let (message, notes) = match tables.flat_map(Library::functions).min_by_key(distance) {
            Some(nearest) => (
                format!("{library}.library has no function `{name}`"),
                Vec::from_iter(
                    (distance(&nearest) <= 2).then(|| format!("did you mean `{}`?", nearest.name)),
                ),
            ),
            None => (
                format!("no function of {library}.library is known: it needs a file `FD:{library}_lib.fd`"),
                places.iter().map(|place| format!("looked in {place}")).collect(),
            ),
        };
        Err(notes.into_iter().fold(Diagnostic::error(message), Diagnostic::with_note).into())
    }

    /// Reads a library's `.fd` file, from `FD:` or from beside the source. Gives the places that lack it.
    fn read_own_table(&mut self, library: &str) -> Outcome<Vec<String>> {
        let mut places = Vec::new();
        for name in [format!("FD:{library}_lib.fd"), format!("{library}_lib.fd")] {
            if self.own_tables.contains_key(library) {
                break;
            }
            match self.find_file(&name) {
                Ok(Found::Disk(path)) => {
                    let table = self.parse_fd_file(&path)?;
                    self.own_tables.insert(library.into(), table);
                }
                Ok(Found::Builtin(_)) => {}
                Err(searched) => places.extend(searched),
            }
        }
        Ok(places)
    }

    fn parse_fd_file(&mut self, path: &std::path::Path) -> Outcome<Library> {
        let (name, included_from) = (path.display().to_string(), Some(self.last_parsed_span()));
        let text = source::decode(&self.read_file(path, included_from)?)
            .or_else(|cause| fail(format!("cannot load `{name}`: {cause}")))?;
        let parsed = Library::parse_fd(&to_unicode(&text));
        let lengths: Vec<_> = text.split(|&byte| byte == b'\n').map(|line| line.len() as u32).collect();
        let origin = FileOrigin::Disk(path.into());
        let file = self.sources.add(SourceFile { name, origin, text: Cow::Owned(text), included_from });
        parsed.map_err(|error| {
            let start = lengths[..error.line - 1].iter().map(|length| length + 1).sum();
            let span = Span { file, start, end: start + lengths[error.line - 1] };
            Diagnostic::error(error.cause).at(span).into()
        })
    }
}
