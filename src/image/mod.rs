//! The dictionary image: the memory of the compile-time machine, and what its bytes mean.
//!
//! The bytes are laid out as JForth lays them: headers, classic 68000 code and data, in the order
//! of the source. Three side tables give them their meaning. [`Tag`]s say which cells hold
//! addresses and where those point; [`Piece`]s say which operation each stretch of code stands for;
//! [`Region`]s divide the dictionary into the parts that can be kept or stripped one by one. The host
//! interpreter writes all this and the optimiser reads it.

mod cell;
pub mod classic;
mod code;
mod dictionary;
mod foreign;
mod memory;
mod op;
mod primitive;
mod snapshot;

pub use cell::{Cell, Provenance, Tag};
pub use code::Piece;
pub use dictionary::{
    CHILD_CODE_BYTES, Dictionary, Kept, Region, RegionKind, Visibility, Word, WordId, header,
};
pub use foreign::{Foreign, Role};
pub use op::{Branch, Frame, LibraryCall, Op};
pub use primitive::{Arithmetic, BlockOp, Comparison, Keep, Primitive, Wide};
pub use snapshot::Snapshot;

use crate::amiga::{self, Machine};

/// The one fixed address of the Amiga. What it holds never changes while a program runs.
pub const EXEC_BASE_POINTER: i32 = 4;

/// The map of the compile-time machine's reserved memory.
pub mod map {
    use std::ops::Range;

    use crate::amiga::RESERVED_BASE;

    const MB: u32 = 1 << 20;

    /// Return addresses that lead back into the compiler itself.
    pub const SENTINELS: Range<u32> = RESERVED_BASE..RESERVED_BASE + 0x1000;
    pub const DATA_STACK: Range<u32> = RESERVED_BASE + MB / 2..RESERVED_BASE + MB;
    pub const RETURN_STACK: Range<u32> = RESERVED_BASE + 3 * MB / 2..RESERVED_BASE + 2 * MB;
    /// One line of each file being loaded.
    pub const LINE_BUFFERS: Range<u32> = RESERVED_BASE + 5 * MB / 2..RESERVED_BASE + 12 * MB;
    /// Resident words. Each group of them fills a window of its own, so that it can be loaded on
    /// demand, even in the middle of another definition.
    pub const SYSTEM: Range<u32> = LINE_BUFFERS.end..RESERVED_BASE + 32 * MB;
    pub const WINDOW: u32 = MB / 4;
    pub const USER: Range<u32> = SYSTEM.end..RESERVED_BASE + 96 * MB;
    pub const DICTIONARY: Range<u32> = SYSTEM.start..USER.end;
    /// Room past the last definition for HERE and PAD.
    pub const END: u32 = USER.end + MB;
    /// Optimised code that runs while the source loads.
    pub const LIVE_CODE: Range<u32> = END..END + 16 * MB;

    /// The end of the window or area that a dictionary address lies in.
    pub fn area_end(address: u32) -> u32 {
        if address < USER.start { (address / WINDOW + 1) * WINDOW } else { USER.end }
    }
}

pub struct Image {
    pub machine: Machine,
    pub dictionary: Dictionary,
    tags: cell::Tags,
    code: code::CodeTable,
}

impl Image {
    pub fn new(config: amiga::Config) -> Image {
        let mut machine =
            Machine::new(amiga::Config { reserved: map::LIVE_CODE.end - amiga::RESERVED_BASE, ..config });
        machine.memory.record_writes(true);
        Image {
            machine,
            dictionary: Dictionary::default(),
            tags: cell::Tags::new(map::LIVE_CODE.end),
            code: code::CodeTable::new(),
        }
    }
}
