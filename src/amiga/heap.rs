//! Exec's two pools of memory, chip and fast.
//!
//! The bookkeeping lives on the host, where no program can damage it. Every block is followed by an
//! unmapped gap, and freed blocks wait a while before reuse, so that overruns and stale pointers
//! fault.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use super::memory::{GRANULE, State};
use super::{Fault, Leak, Machine, text};

// The MEMF flags that matter here.
pub const PUBLIC: u32 = 1;
pub const CHIP: u32 = 1 << 1;
pub const FAST: u32 = 1 << 2;
/// Within reach of a card with 24 address lines.
const DMA_24_BIT: u32 = 1 << 9;
pub const CLEAR: u32 = 1 << 16;
pub const REVERSE: u32 = 1 << 18;

const GAP: u32 = 16;
const QUARANTINED_BLOCKS: usize = 64;

/// Who must free a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    System,
    /// The program, which got it from this function.
    Program(&'static str),
    /// The pool of CreatePool at this address.
    Pool(u32),
}

#[derive(Clone, Copy)]
pub struct Block {
    pub size: u32,
    pub owner: Owner,
}

struct Bank {
    kind: u32,
    range: Range<u32>,
    /// The end of each free stretch, by its start.
    free: BTreeMap<u32, u32>,
}

impl Bank {
    fn take(&mut self, length: u32, from_top: bool) -> Option<u32> {
        let mut fitting = self.free.iter().filter(|&(start, end)| end - start >= length);
        let (&start, &end) = if from_top { fitting.next_back() } else { fitting.next() }?;
        self.free.remove(&start);
        let (address, rest) =
            if from_top { (end - length, start..end - length) } else { (start, start + length..end) };
        if !rest.is_empty() {
            self.free.insert(rest.start, rest.end);
        }
        Some(address)
    }

    fn give_back(&mut self, stretch: Range<u32>) {
        let end = self.free.remove(&stretch.end).unwrap_or(stretch.end);
        let before = self.free.range(..stretch.start).next_back();
        let joined = before.filter(|&(_, &end)| end == stretch.start);
        self.free.insert(joined.map_or(stretch.start, |(&start, _)| start), end);
    }

    fn suits(&self, flags: u32) -> bool {
        flags & (CHIP | FAST) & !self.kind == 0 && (flags & DMA_24_BIT == 0 || self.range.end <= 1 << 24)
    }
}

pub struct Heap {
    /// Fast memory comes first, as exec prefers it.
    banks: [Bank; 2],
    pub blocks: BTreeMap<u32, Block>,
    quarantine: VecDeque<Range<u32>>,
}

impl Heap {
    pub fn new(chip: Range<u32>, fast: Range<u32>) -> Heap {
        let bank = |kind, range: Range<u32>| Bank { kind, free: [(range.start, range.end)].into(), range };
        Heap {
            banks: [bank(FAST, fast), bank(CHIP, chip)],
            blocks: BTreeMap::new(),
            quarantine: VecDeque::new(),
        }
    }

    /// CHIP, FAST, or 0 outside both.
    pub fn kind_at(&self, address: u32) -> u32 {
        self.banks.iter().find(|bank| bank.range.contains(&address)).map_or(0, |bank| bank.kind)
    }

    pub fn total(&self, flags: u32) -> u32 {
        self.suiting(flags).map(|bank| bank.range.len() as u32).sum()
    }

    /// The size of the largest block that each free stretch could hold.
    pub fn free_sizes(&mut self, flags: u32) -> impl Iterator<Item = u32> {
        self.shorten_quarantine(0);
        let stretches = self.suiting(flags).flat_map(|bank| &bank.free);
        stretches.map(|(start, end)| (end - start).saturating_sub(GAP))
    }

    pub fn leaks(&self) -> impl Iterator<Item = Leak> {
        self.blocks.iter().filter_map(|(&address, block)| match block.owner {
            Owner::System => None,
            Owner::Program(function) => Some(Leak::Memory { address, size: block.size, function }),
            Owner::Pool(_) => Some(Leak::Memory { address, size: block.size, function: "AllocPooled" }),
        })
    }

    fn suiting(&self, flags: u32) -> impl Iterator<Item = &Bank> {
        self.banks.iter().filter(move |bank| bank.suits(flags))
    }

    fn take(&mut self, length: u32, flags: u32) -> Option<u32> {
        let mut banks = self.banks.iter_mut().filter(|bank| bank.suits(flags));
        banks.find_map(|bank| bank.take(length, flags & REVERSE != 0))
    }

    fn shorten_quarantine(&mut self, blocks: usize) {
        let excess = self.quarantine.len().saturating_sub(blocks);
        for stretch in self.quarantine.drain(..excess) {
            let is_chip = self.banks[1].range.contains(&stretch.start);
            self.banks[usize::from(is_chip)].give_back(stretch);
        }
    }
}

impl Machine {
    /// A block with the given MEMF flags, full of junk unless they say CLEAR.
    pub(super) fn allocate(&mut self, size: u32, flags: u32, owner: Owner) -> Option<u32> {
        let rounded = size.checked_next_multiple_of(GRANULE).filter(|&size| size > 0)?;
        let length = rounded.checked_add(GAP)?;
        let address = self.heap.take(length, flags).or_else(|| {
            self.heap.shorten_quarantine(0);
            self.heap.take(length, flags)
        })?;
        self.heap.blocks.insert(address, Block { size, owner });
        self.memory.map(address, rounded, State::Allocated);
        if flags & CLEAR == 0 {
            self.memory.fill_with_junk(address, rounded).ok()?;
        } else {
            self.memory.overwrite(address, rounded).ok()?.fill(0);
        }
        Some(address)
    }

    /// A cleared block that the program need not free.
    pub(super) fn allocate_for_system(&mut self, size: u32) -> Result<u32, Fault> {
        self.allocate(size, CLEAR, Owner::System).ok_or(Fault::OutOfMemory { size })
    }

    pub(super) fn allocate_string(&mut self, string: &str) -> Result<u32, Fault> {
        let bytes = text::encode(string);
        let address = self.allocate_for_system(bytes.len() as u32 + 1)?;
        self.memory.set_bytes(address, &bytes)?;
        Ok(address)
    }

    pub(super) fn free(&mut self, address: u32) {
        if let Some(block) = self.heap.blocks.remove(&address) {
            let rounded = block.size.next_multiple_of(GRANULE);
            self.memory.map(address, rounded, State::Freed);
            self.heap.quarantine.push_back(address..address + rounded + GAP);
            self.heap.shorten_quarantine(QUARANTINED_BLOCKS);
        }
    }

    /// Frees a block at the program's wish, if it is what the program says it is.
    pub(super) fn free_checked(
        &mut self,
        address: u32,
        size: Option<u32>,
        owner: Owner,
    ) -> Result<(), Fault> {
        let block = self.heap.blocks.get(&address).copied();
        // A structure may be made by one function and freed by another: only size and place count.
        let matches = |block: &Block| match (block.owner, owner) {
            (Owner::Program(_), Owner::Program(_)) => true,
            (actual, claimed) => actual == claimed,
        };
        let Some(block) = block.filter(matches) else {
            return Err(
                self.bad_call(format!("${address:08X} is not an allocated block, or was freed before"))
            );
        };
        if let Some(size) = size.filter(|size| size.div_ceil(GRANULE) != block.size.div_ceil(GRANULE)) {
            return Err(
                self.bad_call(format!("the block at ${address:08X} has {} bytes, not {size}", block.size))
            );
        }
        self.free(address);
        Ok(())
    }
}
