//! Reading and writing the image, keeping the tags and the code table true to the bytes.

use super::{Cell, Image, Provenance, Tag};
use crate::amiga::{Change, Fault};
use crate::isa::Size;
use crate::source::Span;

impl Image {
    pub fn bytes(&self, address: u32, length: u32) -> Result<&[u8], Fault> {
        self.machine.memory.slice(address, length)
    }

    /// The characters of the counted string at `address`.
    pub fn counted(&self, address: u32) -> Result<&[u8], Fault> {
        let length = self.bytes(address, 1)?[0];
        self.bytes(address + 1, length.into())
    }

    pub fn tag_at(&self, address: u32) -> Tag {
        self.tags.get(address)
    }

    /// Where the address of compile-time memory in this dictionary cell was stored.
    pub fn stored_at(&self, address: u32) -> Option<Span> {
        self.tags.stored_at.get(&address).copied()
    }

    /// The cell at an even address of RAM.
    #[inline]
    pub fn cell(&self, address: u32) -> Result<Cell, Fault> {
        let bytes = self.machine.memory.slice(address, 4)?;
        Ok(Cell {
            bits: i32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
            tag: self.tags.get(address),
        })
    }

    /// Writes a stack slot: a whole cell that overlaps no other cell and no code.
    #[inline]
    pub fn set_slot(&mut self, address: u32, cell: Cell) -> Result<(), Fault> {
        let bytes = self.machine.memory.slice_mut(address, 4)?;
        bytes.copy_from_slice(&cell.bits.to_be_bytes());
        self.tags.set(address, cell.tag);
        Ok(())
    }

    /// Reads as the program would, hardware registers and address errors included.
    #[inline]
    pub fn fetch(&mut self, address: u32, size: Size, span: Span) -> Result<Cell, Fault> {
        let bits = self.machine.memory.read(address, size)? as i32;
        Ok(Cell { bits, tag: self.fetched_tag(address, size, span) })
    }

    /// The tag of what a read of this size finds at `address`.
    #[inline]
    pub fn fetched_tag(&mut self, address: u32, size: Size, span: Span) -> Tag {
        let (own, before) = (self.tags.get(address), self.tags.get(address.wrapping_sub(2)));
        match size {
            Size::Long => own,
            _ if before.anchor().is_some() => self.scrambled(before, span),
            _ => self.scrambled(own, span),
        }
    }

    /// Writes as the program would.
    #[inline]
    pub fn store(&mut self, address: u32, size: Size, cell: Cell, span: Span) -> Result<(), Fault> {
        let aligned = size == Size::Byte || address.is_multiple_of(2);
        match self.machine.memory.slice_mut(address, size.bytes()) {
            Ok(bytes) if aligned => bytes.copy_from_slice(&cell.bits.to_be_bytes()[4 - bytes.len()..]),
            _ => return self.machine.memory.write(address, size, cell.unsigned()),
        }
        self.overwritten(address, size.bytes(), span);
        self.stored_tag(address, size, cell.tag, span);
        Ok(())
    }

    /// Records the tag of a value that has just been written.
    #[inline]
    pub fn stored_tag(&mut self, address: u32, size: Size, tag: Tag, span: Span) {
        if tag.is_number() {
            return;
        }
        let tag = if size == Size::Long { tag } else { self.scrambled(tag, span) };
        self.tags.set(address, tag);
        if tag.anchor().is_some_and(|anchor| !self.dictionary.contains(anchor)) {
            self.tags.stored_at.insert(address, span);
        }
    }

    pub fn write_bytes(&mut self, address: u32, bytes: &[u8]) -> Result<(), Fault> {
        let length = bytes.len() as u32;
        self.machine.memory.slice_mut(address, length)?.copy_from_slice(bytes);
        self.overwritten(address, length, Span::default());
        Ok(())
    }

    pub fn fill(&mut self, address: u32, length: u32, byte: u8) -> Result<(), Fault> {
        self.machine.memory.slice_mut(address, length)?.fill(byte);
        self.overwritten(address, length, Span::default());
        Ok(())
    }

    /// Copies bytes and their tags, as if through a buffer.
    pub fn copy(&mut self, from: u32, to: u32, length: u32, span: Span) -> Result<(), Fault> {
        let bytes = self.bytes(from, length)?.to_vec();
        self.machine.memory.slice_mut(to, length)?.copy_from_slice(&bytes);
        self.copied(from, to, length, span);
        Ok(())
    }

    /// Brings the side tables up to date with what the emulated CPU and its libraries wrote.
    /// Returns the number of bytes.
    pub fn absorb_machine_writes(&mut self, span: Span) -> u64 {
        let mut bytes = 0;
        let changes: smallvec::SmallVec<[Change; 4]> = self.machine.memory.drain_writes().collect();
        for change in changes {
            match change {
                Change::Wrote { address, length } => self.overwritten(address, length, span),
                Change::Copied { from, to, length } => self.copied(from, to, length, span),
            }
            let (Change::Wrote { length, .. } | Change::Copied { length, .. }) = change;
            bytes += u64::from(length);
        }
        bytes
    }

    fn copied(&mut self, from: u32, to: u32, length: u32, span: Span) {
        let slots = (from.next_multiple_of(2)..from + length).step_by(2);
        let tagged: Vec<_> = slots
            .map(|address| (address - from, self.tags.get(address)))
            .filter(|(_, tag)| !tag.is_number())
            .collect();
        self.overwritten(to, length, span);
        for (offset, tag) in tagged {
            let whole = (to + offset).is_multiple_of(2) && offset + 4 <= length;
            self.stored_tag(to + offset, if whole { Size::Long } else { Size::Byte }, tag, span);
        }
    }

    /// Forgets what the bytes of a range used to mean.
    #[inline]
    fn overwritten(&mut self, address: u32, length: u32, span: Span) {
        if length == 0 {
            return;
        }
        let first = address & !1;
        let before = self.tags.get(first.wrapping_sub(2));
        if before.anchor().is_some() {
            self.half_overwritten(first - 2, before, span);
        }
        let mut slot = first;
        while slot < address + length {
            self.tags.set(slot, Tag::NUMBER);
            self.code.dissolve(slot);
            slot += 2;
        }
    }

    /// An address whose low half changes may have been tagged or offset on purpose.
    #[cold]
    fn half_overwritten(&mut self, address: u32, tag: Tag, span: Span) {
        let is_data = self.dictionary.contains(address) && span != Span::default();
        let tag = match self.provenance(tag) {
            Provenance::Address { .. } if is_data => self.scrambled(tag, span),
            _ => Tag::NUMBER,
        };
        self.tags.set(address, tag);
    }
}
