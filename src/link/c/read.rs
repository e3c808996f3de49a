//! Reads relocatable m68k ELF files, alone or in archives, into plain sections and symbols.
//!
//! goblin takes the file apart. What it leaves unchecked is checked here: that the parts refer to
//! each other soundly, and that they do not ask for more memory than any Amiga has.

use std::path::Path;

use goblin::archive::{self, Archive};
use goblin::elf::section_header::{SHN_ABS, SHN_COMMON, SHN_LORESERVE, SHN_UNDEF, SHT_NOBITS};
use goblin::elf::{Elf, SectionHeader, header, sym};

use crate::hunk::HunkKind;
use crate::source::{Diagnostic, LARGEST_BINARY, read_at_most};

/// In the header's flags, for code that needs no more than a 68000 or 68010.
pub const EF_M68K_M68000: u32 = 0x0100_0000;
/// The memory that a file may ask for, besides a few times its own size.
const MOST_MEMORY: u64 = 1 << 28;

/// One object file.
pub struct Unit {
    pub name: String,
    pub is_in_archive: bool,
    pub is_for_68000: bool,
    /// By their number in the file, followed by one for each common symbol. `None` if it is not loaded.
    pub sections: Vec<Option<Section>>,
    pub symbols: Vec<Symbol>,
}

pub struct Section {
    pub name: String,
    pub kind: HunkKind,
    pub bytes: Vec<u8>,
    pub alignment: u64,
    pub relocations: Vec<Relocation>,
}

pub struct Relocation {
    pub offset: usize,
    pub kind: u32,
    pub symbol: usize,
    pub addend: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Local,
    Weak,
    /// With its size.
    Common(u64),
    Global,
}

pub struct Symbol {
    pub name: String,
    pub binding: Binding,
    pub place: Place,
    pub size: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Undefined,
    Number(u32),
    In { section: usize, offset: u32 },
}

impl Unit {
    /// The object in a file, or each one in an archive.
    pub fn read(path: &Path) -> Result<Vec<Unit>, Diagnostic> {
        let name = path.display().to_string();
        let refuse = |name: &str, cause: String| Diagnostic::error(format!("cannot link `{name}`: {cause}"));
        let bytes = read_at_most(path, LARGEST_BINARY).map_err(|cause| refuse(&name, cause.to_string()))?;
        let mut allowance = Allowance(MOST_MEMORY + 4 * bytes.len() as u64);
        if !bytes.starts_with(archive::MAGIC) {
            return Ok(vec![
                parse(&name, &bytes, false, &mut allowance).map_err(|cause| refuse(&name, cause))?,
            ]);
        }
        let archive = Archive::parse(&bytes).map_err(|cause| refuse(&name, damaged(cause)))?;
        let members = (0..archive.len()).filter_map(|index| archive.get_at(index)).map(|member| {
            let name = format!("{name}({})", member.extended_name());
            let contents = slice(&bytes, member.offset, member.size() as u64);
            let unit = allowance.take(name.len() as u64).and(contents);
            unit.and_then(|contents| parse(&name, contents, true, &mut allowance))
                .map_err(|cause| refuse(&name, cause))
        });
        members.collect()
    }
}

fn damaged(cause: goblin::error::Error) -> String {
    format!("it is damaged ({cause})")
}

fn slice(bytes: &[u8], offset: u64, length: u64) -> Result<&[u8], String> {
    let rest = bytes.get(offset as usize..);
    rest.and_then(|rest| rest.get(..length as usize)).ok_or_else(|| "it is cut short".into())
}

/// The bytes of memory that a file may still ask for. Its parts can all share the same few bytes of
/// the file, so a limit for each would not do.
struct Allowance(u64);

impl Allowance {
    fn take(&mut self, length: u64) -> Result<usize, String> {
        let too_much = || format!("it asks for more than {} MB of memory", MOST_MEMORY >> 20);
        self.0 = self.0.checked_sub(length).ok_or_else(too_much)?;
        Ok(length as usize)
    }

    fn name(&mut self, name: Option<&str>) -> Result<String, String> {
        let name = name.unwrap_or_default();
        self.take(name.len() as u64).map(|_| name.into())
    }
}

fn section(
    header: &SectionHeader,
    elf: &Elf,
    file: &[u8],
    allowance: &mut Allowance,
) -> Result<Section, String> {
    let length = allowance.take(header.sh_size)?;
    let (kind, bytes) = match header.sh_type {
        SHT_NOBITS => (HunkKind::Bss, vec![0; length]),
        _ => {
            let kind = if header.is_executable() { HunkKind::Code } else { HunkKind::Data };
            (kind, slice(file, header.sh_offset, header.sh_size)?.to_vec())
        }
    };
    let name = allowance.name(elf.shdr_strtab.get_at(header.sh_name))?;
    Ok(Section { name, kind, bytes, alignment: header.sh_addralign, relocations: Vec::new() })
}

fn parse(name: &str, file: &[u8], is_in_archive: bool, allowance: &mut Allowance) -> Result<Unit, String> {
    if !file.starts_with(header::ELFMAG) {
        return Err("it is neither an ELF object nor an archive of them".into());
    }
    let elf = Elf::parse(file).map_err(damaged)?;
    if elf.header.e_machine != header::EM_68K || elf.is_64 || elf.little_endian {
        return Err(format!("it is for {}, not the 68000", header::machine_to_str(elf.header.e_machine)));
    }
    if elf.header.e_type != header::ET_REL {
        return Err("it has been linked already; compile with -c".into());
    }
    if elf.section_headers.len() >= SHN_LORESERVE as usize {
        return Err(format!(
            "it has {} sections; compile it without -ffunction-sections",
            elf.section_headers.len()
        ));
    }
    let headers = elf.section_headers.iter();
    let loaded = headers.map(|header| header.is_alloc().then(|| section(header, &elf, file, allowance)));
    let mut sections = loaded.map(Option::transpose).collect::<Result<Vec<_>, _>>()?;
    add_relocations(&elf, &mut sections, allowance)?;
    let symbols = elf.syms.iter().map(|entry| symbol(&entry, &elf, &mut sections, allowance));
    let symbols = symbols.collect::<Result<_, _>>()?;
    let is_for_68000 = elf.header.e_flags & EF_M68K_M68000 != 0;
    Ok(Unit { name: name.into(), is_in_archive, is_for_68000, sections, symbols })
}

fn add_relocations(
    elf: &Elf,
    sections: &mut [Option<Section>],
    allowance: &mut Allowance,
) -> Result<(), String> {
    for (index, relocations) in &elf.shdr_relocs {
        let Some(Some(section)) = sections.get_mut(elf.section_headers[*index].sh_info as usize) else {
            continue;
        };
        allowance.take((relocations.len() * size_of::<Relocation>()) as u64)?;
        for relocation in relocations {
            let is_sound = relocation.r_sym < elf.syms.len() && section.kind != HunkKind::Bss;
            let addend =
                relocation.r_addend.filter(|_| is_sound).ok_or("it has a damaged relocation")? as i32;
            let (offset, kind, symbol) = (relocation.r_offset as usize, relocation.r_type, relocation.r_sym);
            section.relocations.push(Relocation { offset, kind, symbol, addend });
        }
    }
    Ok(())
}

/// A common symbol adds a section of its own.
fn symbol(
    entry: &sym::Sym,
    elf: &Elf,
    sections: &mut Vec<Option<Section>>,
    allowance: &mut Allowance,
) -> Result<Symbol, String> {
    let name = allowance.name(elf.strtab.get_at(entry.st_name))?;
    let mut binding = match entry.st_bind() {
        sym::STB_LOCAL => Binding::Local,
        // C++ marks the statics of inline functions as unique: any one copy stands for all.
        sym::STB_WEAK | sym::STB_GNU_UNIQUE => Binding::Weak,
        _ => Binding::Global,
    };
    let place = match entry.st_shndx as u32 {
        SHN_UNDEF => Place::Undefined,
        SHN_ABS => Place::Number(entry.st_value as u32),
        SHN_COMMON => {
            binding = Binding::Common(entry.st_size);
            let (bytes, alignment) = (vec![0; allowance.take(entry.st_size)?], entry.st_value);
            let (name, kind, relocations) = ("COMMON".into(), HunkKind::Bss, Vec::new());
            sections.push(Some(Section { name, kind, bytes, alignment, relocations }));
            Place::In { section: sections.len() - 1, offset: 0 }
        }
        _ => {
            // A label without a size may be a base for offsets, and lie anywhere.
            let fits = |header: &SectionHeader| {
                entry.st_size == 0 || entry.st_value + entry.st_size <= header.sh_size
            };
            if !elf.section_headers.get(entry.st_shndx).is_some_and(fits) {
                return Err(format!("its symbol `{name}` lies outside its sections"));
            }
            Place::In { section: entry.st_shndx, offset: entry.st_value as u32 }
        }
    };
    Ok(Symbol { name, binding, place, size: entry.st_size as u32 })
}
