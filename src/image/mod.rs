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
    /// A stack may use the top of its area, as far as its limit allows.
    pub const LARGEST_STACK: u32 = 4 * MB;
    pub const DATA_STACK: Range<u32> = after(SENTINELS, LARGEST_STACK);
    pub const RETURN_STACK: Range<u32> = after(DATA_STACK, LARGEST_STACK);
    /// One line of each file being loaded.
    pub const LINE_BUFFERS: Range<u32> = after(RETURN_STACK, 10 * MB);
    /// Optimised code that runs while the source loads.
    pub const LIVE_CODE: Range<u32> = after(LINE_BUFFERS, 16 * MB);
    /// Resident words. Each group of them fills a window of its own, so that it can be loaded on
    /// demand, even in the middle of another definition.
    pub const SYSTEM: Range<u32> = after(LIVE_CODE, 20 * MB);
    pub const WINDOW: u32 = MB / 4;
    /// The program's own words go from here to [`Dictionary::end`](super::Dictionary::end).
    pub const USER: u32 = SYSTEM.end;
    pub const LARGEST_USER_AREA: u32 = 512 * MB;
    /// Room past the last definition for HERE and PAD.
    pub const SLACK: u32 = MB;

    /// The gap between two areas takes what a stack spills before its overflow is seen.
    const fn after(before: Range<u32>, length: u32) -> Range<u32> {
        let start = (before.end + MB / 4).next_multiple_of(MB / 2);
        start..start + length
    }
}

pub struct Image {
    pub machine: Machine,
    pub dictionary: Dictionary,
    tags: cell::Tags,
    code: code::CodeTable,
}

impl Image {
    /// `user_bytes` is the room for the program's own words.
    pub fn new(config: amiga::Config, user_bytes: u32) -> Image {
        let end = map::USER + user_bytes.min(map::LARGEST_USER_AREA).next_multiple_of(2);
        let reserved = end + map::SLACK - amiga::RESERVED_BASE;
        let mut machine = Machine::new(amiga::Config { reserved, ..config });
        machine.memory.record_writes(true);
        Image {
            tags: cell::Tags::new(machine.memory.end()),
            code: code::CodeTable::new(end + map::SLACK),
            dictionary: Dictionary::ending_at(end),
            machine,
        }
    }
}
