//! Large zeroed tables of which little is ever touched.
//!
//! They come straight from the operating system, which maps a page when it is first used. An allocator
//! would clear the whole of a block that it reuses, at a cost of many milliseconds for each new machine.

use std::alloc::{Layout, handle_alloc_error};
use std::ops::Range;

use memmap2::{MmapMut, MmapOptions};

pub type Bytes = MmapMut;

pub fn zeroed(length: usize) -> Bytes {
    let mapped = MmapOptions::new().len(length).no_reserve_swap().map_anon();
    mapped.unwrap_or_else(|_| handle_alloc_error(Layout::array::<u8>(length).unwrap_or(Layout::new::<u8>())))
}

pub struct Numbers(Bytes);

impl Numbers {
    pub fn zeroed(count: usize) -> Numbers {
        Numbers(zeroed(count * size_of::<u32>()))
    }

    /// Past the end, all are zero.
    #[inline]
    pub fn get(&self, index: usize) -> u32 {
        self.0.as_chunks().0.get(index).map_or(0, |&bytes| u32::from_ne_bytes(bytes))
    }

    /// Does nothing past the end. Reading first keeps a page that stays zero from being mapped.
    #[inline]
    pub fn set(&mut self, index: usize, number: u32) {
        if let Some(bytes) = self.0.as_chunks_mut().0.get_mut(index)
            && *bytes != number.to_ne_bytes()
        {
            *bytes = number.to_ne_bytes();
        }
    }

    pub fn fill(&mut self, indices: Range<usize>, number: u32) {
        self.0.as_chunks_mut().0[indices].fill(number.to_ne_bytes());
    }
}
