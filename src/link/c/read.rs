//! Reads relocatable m68k ELF files, alone or in archives.

use std::path::Path;

use goblin::archive::{self, Archive};
use goblin::elf::section_header::{SHN_ABS, SHN_COMMON, SHN_UNDEF, SHT_NOBITS};
use goblin::elf::{Elf, SectionHeader, header, sym};

use crate::hunk::HunkKind;
use crate::source::Diagnostic;

/// In the header's flags, for code that needs no more than a 68000 or 68010.
pub const EF_M68K_M68000: u32 = 0x0100_0000;
const LARGEST_SECTION: u64 = 1 << 28;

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
        let bytes = std::fs::read(path).map_err(|cause| refuse(&name, cause.to_string()))?;
        if !bytes.starts_with(archive::MAGIC) {
            return Ok(vec![parse(&name, &bytes, false).map_err(|cause| refuse(&name, cause))?]);
        }
        let archive = Archive::parse(&bytes).map_err(|cause| refuse(&name, cause.to_string()))?;
        let members = (0..archive.len()).filter_map(|index| archive.get_at(index)).map(|member| {
            let name = format!("{name}({})", member.extended_name());
            let contents = slice(&bytes, member.offset, member.size() as u64);
            contents.and_then(|contents| parse(&name, contents, true)).map_err(|cause| refuse(&name, cause))
        });
        members.collect()
    }
}

fn slice(bytes: &[u8], offset: u64, length: u64) -> Result<&[u8], String> {
    let rest = bytes.get(offset as usize..);
    rest.and_then(|rest| rest.get(..length as usize)).ok_or_else(|| "it is cut short".into())
}

fn zeros(length: u64) -> Result<Vec<u8>, String> {
    match length <= LARGEST_SECTION {
        true => Ok(vec![0; length as usize]),
        false => Err(format!("it asks for {length} bytes of memory")),
    }
}

fn section(header: &SectionHeader, elf: &Elf, file: &[u8]) -> Result<Section, String> {
    let (kind, bytes) = match header.sh_type {
        SHT_NOBITS => (HunkKind::Bss, zeros(header.sh_size)?),
        _ => {
            let kind = if header.is_executable() { HunkKind::Code } else { HunkKind::Data };
            (kind, slice(file, header.sh_offset, header.sh_size)?.to_vec())
        }
    };
    let name = elf.shdr_strtab.get_at(header.sh_name).unwrap_or_default().into();
    Ok(Section { name, kind, bytes, alignment: header.sh_addralign, relocations: Vec::new() })
}

fn parse(name: &str, file: &[u8], is_in_archive: bool) -> Result<Unit, String> {
    if !file.starts_with(header::ELFMAG) {
        return Err("it is neither an ELF object nor an archive of them".into());
    }
    let elf = Elf::parse(file).map_err(|cause| cause.to_string())?;
    if elf.header.e_machine != header::EM_68K || elf.is_64 || elf.little_endian {
        return Err(format!("it is for {}, not the 68000", header::machine_to_str(elf.header.e_machine)));
    }
    if elf.header.e_type != header::ET_REL {
        return Err("it has been linked already; compile with -c".into());
    }
    let loaded =
        elf.section_headers.iter().map(|header| header.is_alloc().then(|| section(header, &elf, file)));
    let mut sections = loaded.map(Option::transpose).collect::<Result<Vec<_>, _>>()?;
    for (index, relocations) in &elf.shdr_relocs {
        let Some(Some(section)) = sections.get_mut(elf.section_headers[*index].sh_info as usize) else {
            continue;
        };
        for relocation in relocations {
            let is_sound = relocation.r_sym < elf.syms.len() && section.kind != HunkKind::Bss;
            let addend =
                relocation.r_addend.filter(|_| is_sound).ok_or("it has a damaged relocation")? as i32;
            let (offset, kind, symbol) = (relocation.r_offset as usize, relocation.r_type, relocation.r_sym);
            section.relocations.push(Relocation { offset, kind, symbol, addend });
        }
    }
    let mut symbols = Vec::new();
    for symbol in &elf.syms {
        let mut binding = match symbol.st_bind() {
            sym::STB_LOCAL => Binding::Local,
            sym::STB_WEAK => Binding::Weak,
            _ => Binding::Global,
        };
        let place = match symbol.st_shndx as u32 {
            SHN_UNDEF => Place::Undefined,
            SHN_ABS => Place::Number(symbol.st_value as u32),
            SHN_COMMON => {
                binding = Binding::Common(symbol.st_size);
                let (bytes, alignment) = (zeros(symbol.st_size)?, symbol.st_value);
                sections.push(Some(Section {
                    name: "COMMON".into(),
                    kind: HunkKind::Bss,
                    bytes,
                    alignment,
                    relocations: Vec::new(),
                }));
                Place::In { section: sections.len() - 1, offset: 0 }
            }
            section => Place::In { section: section as usize, offset: symbol.st_value as u32 },
        };
        let name = elf.strtab.get_at(symbol.st_name).unwrap_or_default().into();
        symbols.push(Symbol { name, binding, place, size: symbol.st_size as u32 });
    }
    let is_for_68000 = elf.header.e_flags & EF_M68K_M68000 != 0;
    Ok(Unit { name: name.into(), is_in_archive, is_for_68000, sections, symbols })
}
