//! Amiga hunk executables, the files that AmigaDOS loads with `LoadSeg`.
//!
//! A file is a header that gives the size of each hunk, then the hunks as runs of typed blocks, all
//! in big-endian longs. Execution starts at byte 0 of hunk 0. The writer keeps to what Kickstart 1.3
//! loads; the parser also takes what later versions added.

mod parse;
#[cfg(test)]
mod tests;
mod write;

/// The largest BSS hunk that Kickstart 1.3 clears completely.
pub const MAX_BSS_SIZE: u32 = 256 * 1024;

/// The numbers that open each kind of block.
mod block {
    pub const NAME: u32 = 0x3E8;
    pub const CODE: u32 = 0x3E9;
    pub const DATA: u32 = 0x3EA;
    pub const BSS: u32 = 0x3EB;
    pub const RELOC32: u32 = 0x3EC;
    pub const SYMBOL: u32 = 0x3F0;
    pub const DEBUG: u32 = 0x3F1;
    pub const END: u32 = 0x3F2;
    pub const HEADER: u32 = 0x3F3;
    pub const OVERLAY: u32 = 0x3F5;
    pub const BREAK: u32 = 0x3F6;
    /// Means the same as `RELOC32_SHORT` in an executable.
    pub const DREL32: u32 = 0x3F7;
    pub const RELOC32_SHORT: u32 = 0x3FC;
    pub const RELATIVE_RELOC32: u32 = 0x3FD;
}

const CHIP_FLAG: u32 = 1 << 30;
const FAST_FLAG: u32 = 1 << 31;
/// Marks a debug block as a line table.
const LINE_TAG: u32 = u32::from_be_bytes(*b"LINE");

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Executable {
    pub hunks: Vec<Hunk>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hunk {
    pub kind: HunkKind,
    pub memory: MemoryKind,
    /// Bytes allocated. It may exceed `bytes.len()`, but Kickstart 1.3 does not clear the rest of a
    /// code or data hunk. The file rounds both lengths up to whole longs.
    pub size: u32,
    pub bytes: Vec<u8>,
    pub relocations: Vec<Relocation>,
    pub symbols: Vec<Symbol>,
    pub lines: Vec<LineTable>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HunkKind {
    #[default]
    Code,
    Data,
    Bss,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MemoryKind {
    #[default]
    Any,
    Chip,
    Fast,
}

/// The loader adds the address of hunk `target` to the long at `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relocation {
    pub offset: u32,
    pub target: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: Vec<u8>,
    pub offset: u32,
}

/// Where the lines of one source file start in a hunk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineTable {
    pub file: Vec<u8>,
    /// Pairs of line and offset.
    pub entries: Vec<(u32, u32)>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum HunkError {
    #[error("not an Amiga executable: it does not start with a hunk header")]
    NotExecutable,
    #[error("the executable is cut short: it ends in the middle of a hunk or its header")]
    Truncated,
    #[error("the executable has no hunks")]
    NoHunks,
    #[error("the header of the executable announces {announced} hunks, but lists hunks 0 to {last}")]
    Miscounted { announced: u32, last: u32 },
    #[error("the executable uses {0}, which are not supported")]
    Unsupported(&'static str),
    #[error("unexpected block of type ${block:X} at byte {position} of the executable")]
    UnexpectedBlock { block: u32, position: usize },
    #[error("hunk {hunk} holds {length} bytes but has room for {room}")]
    Overfull { hunk: usize, length: usize, room: u32 },
    #[error("BSS hunk {hunk} has {size} bytes, but Kickstart 1.3 clears no more than {MAX_BSS_SIZE}")]
    BssTooLarge { hunk: usize, size: u32 },
    #[error("hunk {hunk} has an address at the odd offset {offset}, where a 68000 cannot relocate it")]
    OddRelocation { hunk: usize, offset: u32 },
    #[error("hunk {hunk} has a relocation at offset {offset}, outside its contents")]
    RelocationOutside { hunk: usize, offset: u32 },
    #[error("hunk {hunk} has a relocation against hunk {target}, which does not exist")]
    MissingTarget { hunk: usize, target: usize },
}

/// Whether a file starts as a hunk executable does.
pub fn is_executable(bytes: &[u8]) -> bool {
    bytes.starts_with(&block::HEADER.to_be_bytes())
}

impl Relocation {
    /// Checks that the long lies in the first `length` bytes of `hunk` and that the target exists.
    fn check(self, hunk: usize, length: usize, hunk_count: usize) -> Result<(), HunkError> {
        let Relocation { offset, target } = self;
        if u64::from(offset) + 4 > length as u64 {
            Err(HunkError::RelocationOutside { hunk, offset })
        } else if target >= hunk_count {
            Err(HunkError::MissingTarget { hunk, target })
        } else {
            Ok(())
        }
    }
}
