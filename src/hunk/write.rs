//! Writes an executable that every Kickstart from 1.3 on can load, or refuses to.

use super::{
    CHIP_FLAG, Executable, FAST_FLAG, Hunk, HunkError, HunkKind, LINE_TAG, LineTable, MAX_BSS_SIZE,
    MemoryKind, Relocation, Symbol, block,
};

/// Loaders from Kickstart 2.0 on count a group's entries in 16 bits.
const MAX_GROUP_LENGTH: usize = 65_535;
/// Longer names overrun a buffer in the loader.
const MAX_NAME_LENGTH: usize = 124;

impl Executable {
    pub fn write(&self) -> Result<Vec<u8>, HunkError> {
        let count = self.hunks.len();
        if count == 0 {
            return Err(HunkError::NoHunks);
        }
        let mut file = Writer::default();
        file.longs([block::HEADER, 0, count as u32, 0, count as u32 - 1]);
        for (index, hunk) in self.hunks.iter().enumerate() {
            check(hunk, index, count)?;
            let flags = match hunk.memory {
                MemoryKind::Any => 0,
                MemoryKind::Chip => CHIP_FLAG,
                MemoryKind::Fast => FAST_FLAG,
            };
            file.longs([hunk.size.div_ceil(4) | flags]);
        }
        for hunk in &self.hunks {
            file.hunk(hunk);
        }
        Ok(file.bytes)
    }
}

fn check(contents: &Hunk, hunk: usize, hunk_count: usize) -> Result<(), HunkError> {
    let (size, length) = (contents.size, contents.bytes.len());
    let is_bss = contents.kind == HunkKind::Bss;
    if is_bss && size > MAX_BSS_SIZE {
        return Err(HunkError::BssTooLarge { hunk, size });
    }
    if size.checked_next_multiple_of(4).is_none() {
        return Err(HunkError::Unsupported("hunks of 4 GB"));
    }
    let room = if is_bss { 0 } else { size };
    if length > room as usize {
        return Err(HunkError::Overfull { hunk, length, room });
    }
    for relocation in &contents.relocations {
        relocation.check(hunk, length, hunk_count)?;
        let offset = relocation.offset;
        if offset % 2 != 0 {
            return Err(HunkError::OddRelocation { hunk, offset });
        }
    }
    Ok(())
}

#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
}

impl Writer {
    fn longs(&mut self, values: impl IntoIterator<Item = u32>) {
        self.bytes.extend(values.into_iter().flat_map(u32::to_be_bytes));
    }

    /// A length in longs, then the bytes padded with zeros.
    fn counted(&mut self, bytes: &[u8]) {
        self.longs([bytes.len().div_ceil(4) as u32]);
        self.bytes.extend_from_slice(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
    }

    fn hunk(&mut self, hunk: &Hunk) {
        match hunk.kind {
            HunkKind::Code => self.longs([block::CODE]),
            HunkKind::Data => self.longs([block::DATA]),
            HunkKind::Bss => self.longs([block::BSS, hunk.size.div_ceil(4)]),
        }
        if hunk.kind != HunkKind::Bss {
            self.counted(&hunk.bytes);
        }
        if !hunk.relocations.is_empty() {
            self.relocations(&hunk.relocations);
        }
        if !hunk.symbols.is_empty() {
            self.symbols(&hunk.symbols);
        }
        for table in &hunk.lines {
            self.line_table(table);
        }
        self.longs([block::END]);
    }

    /// All groups go in one block, because executable packers reject a second.
    fn relocations(&mut self, relocations: &[Relocation]) {
        let mut sorted = relocations.to_vec();
        sorted.sort_by_key(|relocation| (relocation.target, relocation.offset));
        self.longs([block::RELOC32]);
        let by_target = sorted.chunk_by(|a, b| a.target == b.target);
        for group in by_target.flat_map(|all| all.chunks(MAX_GROUP_LENGTH)) {
            self.longs([group.len() as u32, group[0].target as u32]);
            self.longs(group.iter().map(|relocation| relocation.offset));
        }
        self.longs([0]);
    }

    fn symbols(&mut self, symbols: &[Symbol]) {
        self.longs([block::SYMBOL]);
        // An empty name would read as the end of the block.
        for Symbol { name, offset } in symbols.iter().filter(|symbol| !symbol.name.is_empty()) {
            self.counted(&name[..name.len().min(MAX_NAME_LENGTH)]);
            self.longs([*offset]);
        }
        self.longs([0]);
    }

    fn line_table(&mut self, table: &LineTable) {
        let mut body = Writer::default();
        body.longs([0, LINE_TAG]);
        body.counted(&table.file);
        body.longs(table.entries.iter().flat_map(|&(line, at)| [line, at]));
        self.longs([block::DEBUG]);
        self.counted(&body.bytes);
    }
}
