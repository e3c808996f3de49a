//! Links the sections of C objects that the program can reach.
//!
//! Code and initialised data share one hunk of their own, so that references through the PC need no relocation.
//! Zeroed sections join the program's BSS.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::read::{Binding, Place, Relocation, Section, Unit};
use super::resolve::{Id, resolve};
use crate::codegen::{Expr, Label};
use crate::hunk::HunkKind;
use crate::image::Dictionary;
use crate::isa;
use crate::link::data::Layout;
use crate::link::{Content, Position};
use crate::source::Diagnostic;

const CHIP_SUFFIX: &str = ".MEMF_CHIP";
/// The sections that list functions for a C library to call, and what those are.
const CALL_LISTS: [(&str, &str); 5] = [
    (".init_array", "constructors"),
    (".preinit_array", "constructors"),
    (".ctors", "constructors"),
    (".fini_array", "destructors"),
    (".dtors", "destructors"),
];
/// What the system's loader gives a hunk.
const MOST_ALIGNMENT: u64 = 8;
/// BRA.L and BSR.L, which libgcc has even where the rest is 68000 code, and the JMP and JSR of the same length.
const LONG_BRANCHES: [([u8; 2], [u8; 2]); 2] = [([0x60, 0xFF], [0x4E, 0xF9]), ([0x61, 0xFF], [0x4E, 0xB9])];

#[derive(Clone, Copy)]
enum Target {
    Section(Id, u32),
    Number(u32),
    /// The entry of an exported word.
    Word(u32),
}

struct Linker<'a> {
    units: &'a [Unit],
    dictionary: &'a Dictionary,
    globals: FxHashMap<&'a str, Id>,
    /// The sections that are needed, each with what first referred to it.
    kept: BTreeMap<Id, String>,
    positions: FxHashMap<Id, Position>,
}

/// Gives a place to the imports at `keys` and all that they need. Warnings are added to `diagnostics`.
pub fn place(
    units: &[Unit],
    keys: &[u32],
    dictionary: &Dictionary,
    layout: &mut Layout,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Content>, Diagnostic> {
    let exports: Vec<_> = dictionary.exports().map(|(_, export, _)| &*export.symbol).collect();
    let mut linker = Linker {
        units,
        dictionary,
        globals: resolve(units, keys.iter().map(|key| &*dictionary.foreign[key].symbol), &exports)?,
        kept: BTreeMap::new(),
        positions: FxHashMap::default(),
    };
    let mut imports = Vec::new();
    for &key in keys {
        let import = &dictionary.foreign[&key];
        let Some(Target::Section(id, offset)) =
            linker.globals.get(&*import.symbol).map(|&id| linker.defined(id))
        else {
            let error = Diagnostic::error(format!("unresolved symbol `{}`", import.symbol)).at(import.span);
            return Err(
                error.with_note("no object or archive given with --link has code or data of that name")
            );
        };
        linker.keep(id, format!("{}.call", import.symbol))?;
        imports.push((key, id, offset));
    }
    for (number, &id) in (1..).zip(linker.kept.keys()) {
        let section = linker.section(id)?;
        let is_chip = section.name.ends_with(CHIP_SUFFIX);
        let kind = if section.kind == HunkKind::Data && !is_chip { HunkKind::Code } else { section.kind };
        let at = layout.add_foreign(number, kind, is_chip, &section.bytes, section.alignment as u32);
        linker.positions.insert(id, at);
    }
    for (key, id, offset) in imports {
        layout.foreign.insert(key, linker.positions[&id].plus(offset));
    }
    for &id in linker.kept.keys() {
        for relocation in &linker.section(id)?.relocations {
            linker.relocate(id, relocation, layout)?;
        }
    }
    linker.warn_of_later_cpus(layout, diagnostics);
    Ok(linker.contents())
}

impl<'a> Linker<'a> {
    fn error(&self, unit: usize, problem: String) -> Diagnostic {
        Diagnostic::error(format!("cannot link `{}`: {problem}", self.units[unit].name))
    }

    fn section(&self, (unit, index): Id) -> Result<&'a Section, Diagnostic> {
        let section = self.units[unit].sections.get(index).and_then(Option::as_ref);
        section.ok_or_else(|| self.error(unit, format!("it refers to section {index}, which is not loaded")))
    }

    fn defined(&self, (unit, symbol): Id) -> Target {
        match self.units[unit].symbols[symbol].place {
            Place::In { section, offset } => Target::Section((unit, section), offset),
            Place::Number(number) => Target::Number(number),
            Place::Undefined => Target::Number(0),
        }
    }

    fn target(&self, id @ (unit, symbol): Id) -> Result<Target, Diagnostic> {
        let symbol = &self.units[unit].symbols[symbol];
        if symbol.binding == Binding::Local {
            return Ok(self.defined(id));
        }
        let name = &symbol.name;
        let export = self.dictionary.exports().find(|(_, export, _)| export.symbol == *name);
        match (export, self.globals.get(name.as_str())) {
            (Some((_, export, _)), Some(&(other, number)))
                if !self.units[other].is_in_archive
                    && self.units[other].symbols[number].binding == Binding::Global =>
            {
                Err(self
                    .error(other, format!("it defines `{name}`, which Forth exports too"))
                    .at(export.span))
            }
            (Some((key, ..)), _) => Ok(Target::Word(key)),
            (None, Some(&id)) => Ok(self.defined(id)),
            (None, None) if symbol.binding == Binding::Weak => Ok(Target::Number(0)),
            (None, None) => {
                let error = self.error(unit, format!("unresolved symbol `{name}`"));
                Err(error.with_note(match name.starts_with("__") {
                    true => {
                        "if gcc made the call, also link the file that `gcc -print-libgcc-file-name` gives"
                    }
                    false => "give its object or archive with --link, or write it in Forth and use C-EXPORT",
                }))
            }
        }
    }

    fn keep(&mut self, root: Id, kept_by: String) -> Result<(), Diagnostic> {
        let mut waiting = vec![(root, kept_by)];
        while let Some((id @ (unit, _), kept_by)) = waiting.pop() {
            if self.kept.contains_key(&id) {
                continue;
            }
            if self.kept.range((unit, 0)..(unit + 1, 0)).next().is_none() {
                self.check_call_lists(unit)?;
            }
            self.kept.insert(id, kept_by);
            let section = self.section(id)?;
            if section.alignment > MOST_ALIGNMENT {
                let problem = format!(
                    "`{}` is aligned to {} bytes, but a hunk only to {MOST_ALIGNMENT}",
                    section.name, section.alignment
                );
                return Err(self.error(unit, problem));
            }
            for relocation in &section.relocations {
                self.field(id, relocation)?;
                if let Target::Section(other, _) = self.target((unit, relocation.symbol))? {
                    waiting.push((other, self.name(id)));
                }
            }
        }
        Ok(())
    }

    fn check_call_lists(&self, unit: usize) -> Result<(), Diagnostic> {
        for Section { name, .. } in self.units[unit].sections.iter().flatten() {
            if let Some((_, functions)) = CALL_LISTS.iter().find(|(start, _)| name.starts_with(start)) {
                return Err(self.error(unit, format!("nothing would run the {functions} in its `{name}`")));
            }
        }
        Ok(())
    }

    fn name(&self, id: Id) -> String {
        let file = self.units[id.0].name.rsplit('/').next().unwrap_or_default();
        format!("{file}:{}", self.section(id).map_or("", |section| &section.name))
    }

    fn refuse(&self, id: Id, relocation: &Relocation, problem: &str) -> Diagnostic {
        let kind = object::elf::NAMES_R_68K.name(object::elf::RelocationType(relocation.kind));
        let kind = kind.map_or_else(|| format!("of type {}", relocation.kind), String::from);
        let symbol = &self.units[id.0].symbols[relocation.symbol];
        let name = match symbol.place {
            Place::In { section, .. } if symbol.name.is_empty() => {
                self.section((id.0, section)).map_or("", |section| &section.name)
            }
            _ => &symbol.name,
        };
        self.error(id.0, format!("the relocation {kind} against `{name}` {problem}"))
    }

    /// The bytes of a relocation's field, and whether it is relative to its own address.
    fn field(&self, id: Id, relocation: &Relocation) -> Result<(usize, bool), Diagnostic> {
        use object::elf::*;
        let (width, is_relative) = match RelocationType(relocation.kind) {
            R_68K_NONE => (0, false),
            R_68K_32 => (4, false),
            R_68K_16 => (2, false),
            R_68K_8 => (1, false),
            R_68K_PC32 | R_68K_PLT32 => (4, true),
            R_68K_PC16 | R_68K_PLT16 => (2, true),
            R_68K_PC8 | R_68K_PLT8 => (1, true),
            _ => {
                let error = self.refuse(id, relocation, "is not supported");
                return Err(error.with_note("compile with -fno-pic, and without thread-local variables"));
            }
        };
        match relocation.offset.saturating_add(width) <= self.section(id)?.bytes.len() {
            true => Ok((width, is_relative)),
            false => Err(self.refuse(id, relocation, "lies outside its section")),
        }
    }

    fn relocate(&self, id: Id, relocation: &Relocation, layout: &mut Layout) -> Result<(), Diagnostic> {
        let (section, (width, mut is_relative)) = (self.section(id)?, self.field(id, relocation)?);
        let at = self.positions[&id].plus(relocation.offset as u32);
        let (hunk, offset) = (&mut layout.hunks[at.hunk - 1], at.offset as usize);
        let branch =
            LONG_BRANCHES.iter().find(|(branch, _)| section.bytes[..relocation.offset].ends_with(branch));
        if let Some((_, jump)) =
            branch.filter(|_| is_relative && width == 4 && section.kind == HunkKind::Code)
        {
            hunk.bytes[offset - 2..offset].copy_from_slice(jump);
            is_relative = false;
        }
        let is_pointer = width == 4 && !is_relative;
        let value = match self.target((id.0, relocation.symbol))? {
            _ if width == 0 => return Ok(()),
            Target::Number(number) if !is_relative => number,
            _ if is_pointer && !at.offset.is_multiple_of(2) => {
                return Err(self.refuse(
                    id,
                    relocation,
                    "is at an odd address, where a 68000 cannot apply it",
                ));
            }
            Target::Word(key) if is_pointer => {
                layout.pointers.push((at, Expr::from(Label::Object(key)).plus(relocation.addend)));
                return Ok(());
            }
            Target::Section(other, inside) if is_pointer => {
                let to = self.positions[&other].plus(inside);
                hunk.relocations.push(crate::hunk::Relocation { offset: at.offset, target: to.hunk });
                to.offset
            }
            Target::Section(other, inside) if is_relative && self.positions[&other].hunk == at.hunk => {
                self.positions[&other].plus(inside).offset.wrapping_sub(at.offset)
            }
            _ => return Err(self.refuse(id, relocation, "leads out of its hunk, which only R_68K_32 can")),
        };
        let (value, half) = ((value as i32).wrapping_add(relocation.addend), 1i64 << (8 * width - 1));
        if !(-half..if is_relative { half } else { 2 * half }).contains(&value.into()) {
            return Err(self.refuse(id, relocation, "does not reach"));
        }
        hunk.bytes[offset..offset + width].copy_from_slice(&value.to_be_bytes()[4 - width..]);
        Ok(())
    }

    /// Debian's gcc compiles for the 68020 unless it is told otherwise.
    fn warn_of_later_cpus(&self, layout: &Layout, diagnostics: &mut Vec<Diagnostic>) {
        let is_later = |&id: &Id| {
            let (Ok(section), at) = (self.section(id), self.positions[&id]) else { return false };
            let code = || &layout.hunks[at.hunk - 1].bytes[at.offset as usize..][..section.bytes.len()];
            section.kind == HunkKind::Code
                && isa::disassemble(code(), 0).any(|line| line.instruction.is_none() && line.bytes != [0, 0])
        };
        let mut units: Vec<_> = self
            .kept
            .keys()
            .filter(|id| !self.units[id.0].is_for_68000 && is_later(id))
            .map(|id| id.0)
            .collect();
        units.dedup();
        diagnostics.extend(units.into_iter().map(|unit| {
            Diagnostic::warning(format!("`{}` has instructions that a 68000 lacks", self.units[unit].name))
                .with_note("compile it with -m68000, unless the program is for a later CPU")
        }));
    }

    /// The symbols of each section, or the section itself if they do not tell their sizes.
    fn contents(&self) -> Vec<Content> {
        let mut contents = Vec::new();
        for (&id, kept_by) in &self.kept {
            let Ok(section) = self.section(id) else { continue };
            let content = |name, offset, size| Content {
                name,
                at: self.positions[&id].plus(offset),
                size,
                is_code: section.kind == HunkKind::Code,
                kept_by: kept_by.clone(),
            };
            let before = contents.len();
            contents.extend(self.units[id.0].symbols.iter().filter_map(|symbol| match symbol.place {
                Place::In { section, offset } if section == id.1 && symbol.size > 0 => {
                    Some(content(symbol.name.clone(), offset, symbol.size))
                }
                _ => None,
            }));
            if contents.len() == before {
                contents.push(content(self.name(id), 0, section.bytes.len() as u32));
            }
        }
        contents
    }
}
