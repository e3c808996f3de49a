//! Reads an executable from untrusted bytes. Nothing is allocated on the strength of a count in the
//! file: memory use follows the bytes that are really there.

use super::{
    CHIP_FLAG, Executable, FAST_FLAG, Hunk, HunkError, HunkKind, LINE_TAG, LineTable, MemoryKind, Relocation,
    Symbol, block, is_executable,
};

const MEMORY_FLAGS: u32 = CHIP_FLAG | FAST_FLAG;
/// A block with this bit in its type may be skipped.
const ADVISORY_FLAG: u32 = 1 << 29;
const MEMF_CHIP: u32 = 2;
const MEMF_FAST: u32 = 4;
const LOW_24_BITS: u32 = 0x00FF_FFFF;
/// Names are cut to this, because a disassembly may repeat one on every line.
const LONGEST_NAME: usize = 1024;
const OVERLAYS: HunkError = HunkError::Unsupported("overlays");

impl Executable {
    /// Like `LoadSeg`, ignores whatever follows the last hunk. A hunk's `size` is what the file
    /// asks for, so a loader has to check it against the memory it has.
    pub fn parse(bytes: &[u8]) -> Result<Executable, HunkError> {
        if !is_executable(bytes) {
            return Err(HunkError::NotExecutable);
        }
        let mut reader = Reader { bytes, position: 4 };
        let mut hunks = reader.header()?;
        let count = hunks.len();
        for (index, hunk) in hunks.iter_mut().enumerate() {
            reader.hunk(hunk, index)?;
            for relocation in &hunk.relocations {
                relocation.check(index, hunk.size as usize, count)?;
            }
        }
        if reader.long() == Ok(block::OVERLAY) {
            return Err(OVERLAYS);
        }
        Ok(Executable { hunks })
    }
}

struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], HunkError> {
        let rest = &self.bytes[self.position..];
        let taken = rest.get(..length).ok_or(HunkError::Truncated)?;
        self.position += length;
        Ok(taken)
    }

    fn number(&mut self, width: usize) -> Result<u32, HunkError> {
        let bytes = self.take(width)?.iter();
        Ok(bytes.fold(0, |value, &byte| value << 8 | u32::from(byte)))
    }

    fn long(&mut self) -> Result<u32, HunkError> {
        self.number(4)
    }

    fn longs(&mut self, count: u32) -> Result<&'a [u8], HunkError> {
        self.take((count as usize).saturating_mul(4))
    }

    /// A length in longs and that much data.
    fn counted(&mut self) -> Result<&'a [u8], HunkError> {
        let count = self.long()? & !MEMORY_FLAGS;
        self.longs(count)
    }

    /// Gives the hunks with their sizes and memory kinds, still empty.
    fn header(&mut self) -> Result<Vec<Hunk>, HunkError> {
        if self.long()? != 0 {
            return Err(HunkError::Unsupported("resident libraries"));
        }
        let (table_length, first, last) = (self.long()?, self.long()?, self.long()?);
        if table_length == 0 {
            return Err(HunkError::NoHunks);
        }
        if first != 0 {
            return Err(OVERLAYS);
        }
        if last >= table_length {
            return Err(HunkError::Miscounted { announced: table_length, last });
        }
        let mut hunks = Vec::new();
        for _ in 0..=last {
            let entry = self.long()?;
            let memory = match entry & MEMORY_FLAGS {
                0 => MemoryKind::Any,
                CHIP_FLAG => MemoryKind::Chip,
                FAST_FLAG => MemoryKind::Fast,
                _ => match self.long()? {
                    flags if flags & MEMF_CHIP != 0 => MemoryKind::Chip,
                    flags if flags & MEMF_FAST != 0 => MemoryKind::Fast,
                    _ => MemoryKind::Any,
                },
            };
            hunks.push(Hunk { memory, size: (entry & !MEMORY_FLAGS) * 4, ..Hunk::default() });
        }
        Ok(hunks)
    }

    fn hunk(&mut self, hunk: &mut Hunk, index: usize) -> Result<(), HunkError> {
        let mut started = false;
        loop {
            let position = self.position;
            match self.long()? & !MEMORY_FLAGS {
                // Size-conscious linkers leave out the END between two hunks.
                block::CODE | block::DATA | block::BSS if started => {
                    self.position = position;
                    return Ok(());
                }
                kind @ (block::CODE | block::DATA | block::BSS) => {
                    self.contents(hunk, index, kind)?;
                    started = true;
                }
                block::END if started => return Ok(()),
                block::END if index > 0 => {}
                block::RELOC32 if started => self.relocations(hunk, 4)?,
                block::RELOC32_SHORT | block::DREL32 if started => self.relocations(hunk, 2)?,
                block::SYMBOL => self.symbols(hunk)?,
                block::DEBUG => hunk.lines.extend(line_table(self.counted()?)),
                block::OVERLAY | block::BREAK => return Err(OVERLAYS),
                block::RELATIVE_RELOC32 => {
                    return Err(HunkError::Unsupported("PC-relative relocations"));
                }
                block if block == block::NAME || block & ADVISORY_FLAG != 0 => {
                    self.counted()?;
                }
                block => return Err(HunkError::UnexpectedBlock { block, position }),
            }
        }
    }

    fn contents(&mut self, hunk: &mut Hunk, index: usize, kind: u32) -> Result<(), HunkError> {
        let length = if kind == block::BSS {
            hunk.kind = HunkKind::Bss;
            ((self.long()? & !MEMORY_FLAGS) * 4) as usize
        } else {
            hunk.kind = if kind == block::DATA { HunkKind::Data } else { HunkKind::Code };
            hunk.bytes = self.counted()?.to_vec();
            hunk.bytes.len()
        };
        match length <= hunk.size as usize {
            true => Ok(()),
            false => Err(HunkError::Overfull { hunk: index, length, room: hunk.size }),
        }
    }

    /// Reads groups whose numbers are all `width` bytes wide.
    fn relocations(&mut self, hunk: &mut Hunk, width: usize) -> Result<(), HunkError> {
        while let count @ 1.. = self.number(width)? {
            let target = self.number(width)? as usize;
            for _ in 0..count {
                let offset = self.number(width)?;
                hunk.relocations.push(Relocation { offset, target });
            }
        }
        self.take(self.position % 4).map(drop)
    }

    fn symbols(&mut self, hunk: &mut Hunk) -> Result<(), HunkError> {
        while let length @ 1.. = self.long()? {
            let name = unpadded(self.longs(length & LOW_24_BITS)?);
            let offset = self.long()?;
            hunk.symbols.push(Symbol { name, offset });
        }
        Ok(())
    }
}

/// Debug blocks come in many private formats, so one that is not a line table is no error.
fn line_table(bytes: &[u8]) -> Option<LineTable> {
    let mut reader = Reader { bytes, position: 0 };
    let base = reader.long().ok()?;
    if reader.long() != Ok(LINE_TAG) {
        return None;
    }
    let file = unpadded(reader.counted().ok()?);
    let mut entries = Vec::new();
    while let (Ok(line), Ok(offset)) = (reader.long(), reader.long()) {
        entries.push((line & LOW_24_BITS, base.wrapping_add(offset & LOW_24_BITS)));
    }
    Some(LineTable { file, entries })
}

fn unpadded(name: &[u8]) -> Vec<u8> {
    name.iter().copied().take_while(|&byte| byte != 0).take(LONGEST_NAME).collect()
}
