//! Puts an executable's hunks into memory, as unkindly as a real loader may.
//!
//! Hunks alternate between the two ends of a pool, last hunk first, so no program can rely on their
//! order or distance. What Kickstart 1.3 leaves uncleared holds junk under any Kickstart.

use std::ops::Range;

use super::heap::{CHIP, FAST, Owner, REVERSE};
use super::{Fault, Machine};
use crate::hunk::{Executable, Hunk, HunkKind, MAX_BSS_SIZE, MemoryKind};

/// Before each hunk stand the size of its block and a BCPL pointer to the next one's link.
const HEADER: u32 = 8;

/// Where an executable lies in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loaded {
    /// The addresses of each hunk.
    pub hunks: Vec<Range<u32>>,
    /// A BCPL pointer, as LoadSeg gives.
    pub segment_list: u32,
}

impl Loaded {
    /// The hunk that holds an address, and the offset in it.
    pub fn place(&self, address: u32) -> Option<(usize, u32)> {
        let hunk = self.hunks.iter().position(|hunk| hunk.contains(&address))?;
        Some((hunk, address - self.hunks[hunk].start))
    }
}

impl Machine {
    pub fn load(&mut self, executable: &Executable) -> Result<Loaded, Fault> {
        if executable.hunks.is_empty() {
            return Err(Fault::BadExecutable("it has no hunks"));
        }
        let mut loaded = Loaded { hunks: vec![0..0; executable.hunks.len()], segment_list: 0 };
        for (index, hunk) in executable.hunks.iter().enumerate().rev() {
            let addresses = self.place_hunk(hunk, if index % 2 == 0 { 0 } else { REVERSE })?;
            let link = addresses.start - 4;
            self.memory.set_long(link, loaded.segment_list)?;
            loaded.segment_list = link >> 2;
            loaded.hunks[index] = addresses;
        }
        for (hunk, addresses) in executable.hunks.iter().zip(&loaded.hunks) {
            for relocation in &hunk.relocations {
                let is_inside = relocation.offset as usize + 4 <= addresses.len();
                let target = loaded.hunks.get(relocation.target).filter(|_| is_inside);
                let target = target.ok_or(Fault::BadExecutable("a relocation lies outside the hunks"))?;
                let address = addresses.start + relocation.offset;
                self.memory.set_long(address, self.memory.long(address)?.wrapping_add(target.start))?;
            }
        }
        Ok(loaded)
    }

    fn place_hunk(&mut self, hunk: &Hunk, direction: u32) -> Result<Range<u32>, Fault> {
        let flags = match hunk.memory {
            MemoryKind::Any => 0,
            MemoryKind::Chip => CHIP,
            MemoryKind::Fast => FAST,
        };
        let length = hunk.bytes.len() as u32;
        let no_room = Fault::OutOfMemory { size: hunk.size };
        let size = hunk.size.max(length).checked_next_multiple_of(4).ok_or(no_room.clone())?;
        let block =
            self.allocate(size.saturating_add(HEADER), flags | direction, Owner::System).ok_or(no_room)?;
        let start = block + HEADER;
        self.memory.set_long(block, size + HEADER)?;
        let cleared =
            if hunk.kind == HunkKind::Bss { size.min(MAX_BSS_SIZE) } else { length.next_multiple_of(4) };
        self.memory.overwrite(start, cleared)?.fill(0);
        self.memory.set_bytes(start, &hunk.bytes)?;
        Ok(start..start + size)
    }
}
