//! Writes a linked program as a relocatable ELF object: a section for each hunk, symbols, and DWARF lines.

use std::error::Error;

use gimli::write::{self as dwarf, Address, AttributeValue, EndianVec, LineProgram, LineString};
use object::write::{Object, Relocation, SectionId, Symbol, SymbolId, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, FileFlags, RelocationFlags, SectionKind, SymbolFlags, SymbolKind,
    SymbolScope, elf,
};

use crate::hunk::{Executable, Hunk, HunkKind, MemoryKind};
use crate::link::{EF_M68K_M68000, Linked};

const ALIGNMENT: u64 = 8;

/// Converters from ELF to hunks look for the suffix, and linker scripts would merge a name that starts like
/// an ordinary section's.
fn name_and_kind(hunk: &Hunk) -> (&'static str, SectionKind) {
    match (hunk.kind, hunk.memory == MemoryKind::Chip) {
        (HunkKind::Code, _) => (".text", SectionKind::Text),
        (HunkKind::Data, false) => (".data", SectionKind::Data),
        (HunkKind::Data, true) => (".chipdata.MEMF_CHIP", SectionKind::Data),
        (HunkKind::Bss, false) => (".bss", SectionKind::UninitializedData),
        (HunkKind::Bss, true) => (".chipbss.MEMF_CHIP", SectionKind::UninitializedData),
    }
}

fn long_at(offset: usize, symbol: SymbolId, addend: i64) -> Relocation {
    Relocation {
        offset: offset as u64,
        symbol,
        addend,
        flags: RelocationFlags::Elf { r_type: elf::R_68K_32 },
    }
}

fn symbol(name: &str, kind: SymbolKind, scope: SymbolScope, section: SymbolSection) -> Symbol {
    Symbol {
        // A Forth name may hold any byte, but an ELF name ends at the first zero.
        name: name.replace('\0', "?").into(),
        value: 0,
        size: 0,
        kind,
        scope,
        weak: false,
        section,
        flags: SymbolFlags::None,
    }
}

/// `executable` is that of `linked`, with its line tables.
pub fn write(linked: &Linked, executable: &Executable) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut object = Object::new(BinaryFormat::Elf, Architecture::M68k, Endianness::Big);
    object.flags = FileFlags::Elf {
        os_abi: elf::ELFOSABI_NONE,
        abi_version: 0,
        e_flags: elf::FileFlags(EF_M68K_M68000),
    };
    let names = executable.hunks.iter().map(name_and_kind);
    let sections: Vec<_> =
        names.map(|(name, kind)| object.add_section(Vec::new(), name.into(), kind)).collect();
    let mut targets: Vec<_> = sections.iter().map(|&section| object.section_symbol(section)).collect();
    for name in &linked.imports {
        targets.push(object.add_symbol(symbol(
            name,
            SymbolKind::Unknown,
            SymbolScope::Dynamic,
            SymbolSection::Undefined,
        )));
    }
    for (hunk, &section) in executable.hunks.iter().zip(&sections) {
        if hunk.kind == HunkKind::Bss {
            object.append_section_bss(section, hunk.size.into(), ALIGNMENT);
            continue;
        }
        let mut bytes = hunk.bytes.clone();
        bytes.resize(hunk.size as usize, 0);
        for relocation in &hunk.relocations {
            let offset = relocation.offset as usize;
            let field = bytes[offset..].first_chunk_mut().ok_or("a relocation lies outside its hunk")?;
            let addend = i32::from_be_bytes(std::mem::take(field));
            object.add_relocation(section, long_at(offset, targets[relocation.target], addend.into()))?;
        }
        object.set_section_data(section, bytes, ALIGNMENT);
    }
    for content in linked.contents.iter().filter(|content| content.size > 0) {
        let kind = if content.is_code { SymbolKind::Text } else { SymbolKind::Data };
        let scope = if linked.exports.contains(&content.at) {
            SymbolScope::Dynamic
        } else {
            SymbolScope::Compilation
        };
        let named = symbol(&content.name, kind, scope, SymbolSection::Section(sections[content.at.hunk]));
        object.add_symbol(Symbol { value: content.at.offset.into(), size: content.size.into(), ..named });
    }
    add_lines(&mut object, &executable.hunks[0], targets[0])?;
    // Without this, GNU ld warns that the object may need an executable stack.
    object.add_section(Vec::new(), ".note.GNU-stack".into(), SectionKind::Other);
    Ok(object.write()?)
}

#[derive(Clone)]
struct DebugSection {
    bytes: EndianVec<gimli::BigEndian>,
    relocations: Vec<dwarf::Relocation>,
}

impl dwarf::RelocateWriter for DebugSection {
    type Writer = EndianVec<gimli::BigEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: dwarf::Relocation) {
        self.relocations.push(relocation);
    }
}

/// One compilation unit, with nothing in it but the lines of the code.
fn line_unit(code: &Hunk, name: &[u8]) -> dwarf::DwarfUnit {
    let encoding = gimli::Encoding { format: gimli::Format::Dwarf32, version: 4, address_size: 4 };
    let (start, text) =
        (Address::Symbol { symbol: 0, addend: 0 }, |bytes: &[u8]| LineString::String(bytes.into()));
    let mut program = LineProgram::new(encoding, Default::default(), text(b"."), None, text(name), None);
    let mut rows = Vec::new();
    for table in &code.lines {
        let file = program.add_file(text(&table.file), program.default_directory(), None);
        rows.extend(table.entries.iter().map(|&(line, offset)| (offset, file, line)));
    }
    rows.sort_by_key(|&(offset, ..)| offset);
    program.begin_sequence(Some(start));
    for (offset, file, line) in rows {
        let row = program.row();
        (row.address_offset, row.file, row.line) = (offset.into(), file, line.into());
        program.generate_row();
    }
    program.end_sequence(code.size.into());

    let mut dwarf = dwarf::DwarfUnit::new(encoding);
    dwarf.unit.line_program = program;
    let root = dwarf.unit.get_mut(dwarf.unit.root());
    root.set(gimli::DW_AT_producer, AttributeValue::String(b"jforthc".into()));
    root.set(gimli::DW_AT_name, AttributeValue::String(name.into()));
    root.set(gimli::DW_AT_low_pc, AttributeValue::Address(start));
    root.set(gimli::DW_AT_high_pc, AttributeValue::Udata(code.size.into()));
    dwarf
}

fn add_lines(object: &mut Object, code: &Hunk, text: SymbolId) -> Result<(), Box<dyn Error>> {
    let Some(first) = code.lines.first() else { return Ok(()) };
    let mut sections = dwarf::Sections::new(DebugSection {
        bytes: EndianVec::new(gimli::BigEndian),
        relocations: Vec::new(),
    });
    line_unit(code, &first.file).write(&mut sections)?;
    let mut added: Vec<(gimli::SectionId, SectionId, Vec<dwarf::Relocation>)> = Vec::new();
    sections.for_each(|id, section| -> dwarf::Result<()> {
        if !section.bytes.slice().is_empty() {
            let own = object.add_section(Vec::new(), id.name().into(), SectionKind::Debug);
            object.set_section_data(own, section.bytes.slice().to_vec(), 1);
            added.push((id, own, section.relocations.clone()));
        }
        Ok(())
    })?;
    for (_, section, relocations) in &added {
        for relocation in relocations {
            let symbol = match relocation.target {
                dwarf::RelocationTarget::Symbol(_) => text,
                dwarf::RelocationTarget::Section(id) => object.section_symbol(
                    added.iter().find(|other| other.0 == id).ok_or("a DWARF section is missing")?.1,
                ),
            };
            object.add_relocation(*section, long_at(relocation.offset, symbol, relocation.addend))?;
        }
    }
    Ok(())
}
