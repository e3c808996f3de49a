//! Calls to Amiga libraries: compiling them, and making them at compile time.

use super::error::fail;
use super::{Host, Outcome};
use crate::image::{Cell, EXEC_BASE_POINTER, LibraryCall, Op, Primitive, map};
use crate::isa::{Reg, Size};
use crate::ndk;
use crate::source::to_unicode;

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
        let base = self.parse_and_find()?;
        let base_name = self.image.dictionary.name_at(base.xt).to_lowercase();
        let library_name = base_name.strip_suffix("_lib").unwrap_or(&base_name);
        let Some(library) = ndk::library(library_name) else {
            return fail(format!("there is no function table for `{base_name}`"));
        };
        let name = to_unicode(&self.parse_name()?);
        let Some(function) = library.function(&name) else {
            return fail(format!("{library_name}.library has no function `{name}`"));
        };
        let call = LibraryCall::new(
            function.offset,
            &function.registers,
            results.bits as u8,
            returns_flags.bits != 0,
        );
        let Some(call) = call else {
            return fail(format!("`{name}` takes an argument in a register that a call cannot load"));
        };
        match library_name {
            "exec" => self.lay(Op::Literal(Cell::number(EXEC_BASE_POINTER)))?,
            _ => self.compile(base.xt)?,
        }
        self.lay_primitive(Primitive::Fetch { size: Size::Long, volatile: false })?;
        self.lay(Op::Library(call))
    }
}
