//! The address space: one flat vector of bytes, and a map of which of them a program may touch.
//!
//! The map has an entry for every eight bytes, the unit in which exec allocates. Both vectors start
//! as untouched zero pages, so their size costs nothing. docs/emulator.md shows the layout.

use std::cell::RefCell;
use std::ops::Range;

use super::hardware::Hardware;
use super::{Fault, HardwareAccess, Region};
use crate::isa::Size;
use crate::pages;

/// Where the RAM of [`Config::reserved`](super::Config::reserved) starts.
pub const RESERVED_BASE: u32 = 0x0100_0000;
pub(super) const EXEC_BASE_POINTER: u32 = 4;
pub(super) const LOW_MEMORY_END: u32 = 0x1000;
/// The first stack starts where its guard ends.
pub(super) const STACK_GUARD: Range<u32> = 0xE0_0000..0xE8_0000;
pub(super) const GRANULE: u32 = 8;
/// What undefined memory and registers hold: odd, and far from any RAM on 24 or 32 address lines.
pub(super) const JUNK: u32 = 0xDEAD_BEEF;

#[derive(Clone, Copy)]
pub(super) enum State {
    Freed = 1,
    /// A block of exec's pools.
    Allocated,
    /// Accessible, outside the pools.
    Fixed,
}

/// An entry in the log of writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Wrote { address: u32, length: u32 },
    Copied { from: u32, to: u32, length: u32 },
}

pub struct Memory {
    bytes: pages::Bytes,
    /// A [`State`] for each granule, or 0 if it was never mapped. The reserved range is not in it.
    states: pages::Bytes,
    reserved: u32,
    /// Whether words and longs must lie at even addresses, as they must before the 68020.
    needs_alignment: bool,
    recording: bool,
    changes: Vec<Change>,
    pub(super) hardware: Hardware,
}

impl Memory {
    pub(super) fn new(pools_end: u32, reserved: u32, needs_alignment: bool) -> Memory {
        let mapped = pools_end.max(RESERVED_BASE);
        Memory {
            bytes: pages::zeroed(mapped.max(RESERVED_BASE + reserved) as usize),
            states: pages::zeroed((mapped / GRANULE) as usize),
            reserved,
            needs_alignment,
            recording: false,
            changes: Vec::new(),
            hardware: Hardware::new(),
        }
    }

    /// No RAM lies at or above this address.
    pub fn end(&self) -> u32 {
        self.bytes.len() as u32
    }

    #[inline]
    pub fn slice(&self, address: u32, length: u32) -> Result<&[u8], Fault> {
        if self.is_reserved(address, length) {
            return Ok(&self.bytes[span(address, length)]);
        }
        Ok(&self.bytes[self.check(address, length, false)?])
    }

    /// Writes through this slice are not recorded.
    #[inline]
    pub fn slice_mut(&mut self, address: u32, length: u32) -> Result<&mut [u8], Fault> {
        if self.is_reserved(address, length) {
            return Ok(&mut self.bytes[span(address, length)]);
        }
        let range = self.check(address, length, true)?;
        Ok(&mut self.bytes[range])
    }

    /// Reads as the CPU would: from RAM or a hardware register, minding alignment.
    pub fn read(&self, address: u32, size: Size) -> Result<u32, Fault> {
        self.check_alignment(address, size)?;
        if Hardware::covers(address) {
            // No instruction is running, yet a loop that polls the beam must see it move.
            self.hardware.pass_time(16);
        }
        self.load(address, size).ok_or_else(|| self.wild_access(address, size.bytes(), false))
    }

    /// Writes as the CPU would: to RAM or a hardware register, minding alignment.
    pub fn write(&mut self, address: u32, size: Size, value: u32) -> Result<(), Fault> {
        self.check_alignment(address, size)?;
        self.store(address, size, value).ok_or_else(|| self.wild_access(address, size.bytes(), true))
    }

    /// Starts or stops logging every write but those through [`Memory::slice_mut`].
    pub fn record_writes(&mut self, recording: bool) {
        self.recording = recording;
    }

    pub fn drain_writes(&mut self) -> std::vec::Drain<'_, Change> {
        self.changes.drain(..)
    }

    /// Starts or stops logging the accesses to the custom chips and CIAs.
    pub fn trace_hardware(&mut self, tracing: bool) {
        self.hardware.trace = tracing.then(RefCell::default);
    }

    pub fn drain_hardware_trace(&mut self) -> Vec<HardwareAccess> {
        self.hardware.trace.as_ref().map(RefCell::take).unwrap_or_default()
    }

    /// Makes any access to these addresses a fault, as far as they fill whole granules.
    pub fn forbid(&mut self, addresses: Range<u32>) {
        self.states[addresses.start.div_ceil(GRANULE) as usize..(addresses.end / GRANULE) as usize].fill(0);
    }

    /// Whether the address lies in a block of exec's pools.
    pub fn is_allocated(&self, address: u32) -> bool {
        self.state(address) == State::Allocated as u8
    }

    /// The bytes from an address up to the first zero.
    pub fn string(&self, address: u32) -> Result<Vec<u8>, Fault> {
        let mut string = Vec::new();
        loop {
            match self.slice(address.wrapping_add(string.len() as u32), 1)?[0] {
                0 => return Ok(string),
                byte => string.push(byte),
            }
        }
    }

    pub(super) fn byte(&self, address: u32) -> Result<u32, Fault> {
        self.read(address, Size::Byte)
    }

    pub(super) fn long(&self, address: u32) -> Result<u32, Fault> {
        self.read(address, Size::Long)
    }

    pub(super) fn set_long(&mut self, address: u32, value: u32) -> Result<(), Fault> {
        self.write(address, Size::Long, value)
    }

    pub(super) fn get(&self, structure: u32, field: Field) -> Result<u32, Fault> {
        self.read(field.of(structure), field.size)
    }

    pub(super) fn set(&mut self, structure: u32, field: Field, value: u32) -> Result<(), Fault> {
        self.write(field.of(structure), field.size, value)
    }

    pub(super) fn set_all(&mut self, structure: u32, values: &[(Field, u32)]) -> Result<(), Fault> {
        values.iter().try_for_each(|&(field, value)| self.set(structure, field, value))
    }

    /// Changes a field and gives its old value.
    pub(super) fn update(
        &mut self,
        structure: u32,
        field: Field,
        change: impl FnOnce(u32) -> u32,
    ) -> Result<u32, Fault> {
        let old = self.get(structure, field)?;
        self.set(structure, field, change(old))?;
        Ok(old)
    }

    /// Like [`Memory::slice_mut`], but recorded.
    pub(super) fn overwrite(&mut self, address: u32, length: u32) -> Result<&mut [u8], Fault> {
        self.slice_mut(address, length)?;
        self.record(Change::Wrote { address, length });
        self.slice_mut(address, length)
    }

    pub(super) fn set_bytes(&mut self, address: u32, bytes: &[u8]) -> Result<(), Fault> {
        self.overwrite(address, bytes.len() as u32)?.copy_from_slice(bytes);
        Ok(())
    }

    pub(super) fn set_string(&mut self, address: u32, string: &[u8]) -> Result<(), Fault> {
        self.set_bytes(address, &[string, &[0]].concat())
    }

    pub(super) fn fill_with_junk(&mut self, address: u32, length: u32) -> Result<(), Fault> {
        let (longs, rest) = self.overwrite(address, length)?.as_chunks_mut::<4>();
        longs.fill(JUNK.to_be_bytes());
        rest.fill(JUNK as u8);
        Ok(())
    }

    pub(super) fn copy(&mut self, from: u32, to: u32, length: u32) -> Result<(), Fault> {
        if length > 0 {
            self.slice(from, length)?;
            self.slice_mut(to, length)?;
            self.bytes.copy_within(span(from, length), to as usize);
            self.record(Change::Copied { from, to, length });
        }
        Ok(())
    }

    pub(super) fn map(&mut self, address: u32, length: u32, state: State) {
        self.states[span(address / GRANULE, length.div_ceil(GRANULE))].fill(state as u8);
    }

    pub(super) fn set_exec_base(&mut self, base: u32) {
        self.bytes[span(EXEC_BASE_POINTER, 4)].copy_from_slice(&base.to_be_bytes());
    }

    /// Whether an access of at most a granule's length finds RAM.
    #[inline]
    pub(super) fn is_accessible(&self, address: u32, size: Size) -> bool {
        (self.is_mapped(address) && self.is_mapped(address.wrapping_add(size.bytes() - 1)))
            || self.is_reserved(address, size.bytes())
    }

    #[inline]
    pub(super) fn load(&self, address: u32, size: Size) -> Option<u32> {
        if self.is_accessible(address, size) || is_exec_base_pointer(address, size.bytes()) {
            let bytes = &self.bytes[span(address, size.bytes())];
            return Some(bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)));
        }
        Hardware::covers(address).then(|| self.hardware.read(address, size))
    }

    #[inline]
    pub(super) fn store(&mut self, address: u32, size: Size, value: u32) -> Option<()> {
        if !self.is_accessible(address, size) {
            return Hardware::covers(address).then(|| self.hardware.write(address, size, value));
        }
        let length = size.bytes();
        self.bytes[span(address, length)].copy_from_slice(&value.to_be_bytes()[4 - length as usize..]);
        self.record(Change::Wrote { address, length });
        Some(())
    }

    /// The fault for an access that was refused, naming its first forbidden byte.
    #[cold]
    pub(super) fn wild_access(&self, start: u32, length: u32, is_write: bool) -> Fault {
        let address = (start..=start.saturating_add(length - 1))
            .find(|&address| !self.is_accessible(address, Size::Byte))
            .unwrap_or(start);
        let region = self.region(address);
        match is_write {
            _ if STACK_GUARD.contains(&address) => Fault::StackOverflow,
            true => Fault::WildWrite { address, region },
            false => Fault::WildRead { address, region },
        }
    }

    pub(super) fn region(&self, address: u32) -> Region {
        if address < LOW_MEMORY_END {
            Region::Low
        } else if self.state(address) == State::Freed as u8 {
            Region::Freed
        } else {
            Region::Unallocated
        }
    }

    #[inline]
    fn is_reserved(&self, address: u32, length: u32) -> bool {
        u64::from(address.wrapping_sub(RESERVED_BASE)) + u64::from(length) <= u64::from(self.reserved)
    }

    #[inline]
    fn state(&self, address: u32) -> u8 {
        self.states.get((address / GRANULE) as usize).copied().unwrap_or(0)
    }

    #[inline]
    fn is_mapped(&self, address: u32) -> bool {
        self.state(address) > State::Freed as u8
    }

    /// The indices of an accessible range outside the reserved RAM.
    fn check(&self, address: u32, length: u32, is_write: bool) -> Result<Range<usize>, Fault> {
        if length == 0 {
            return Ok(0..0);
        }
        let last = address.saturating_add(length - 1);
        let states = self.states.get((address / GRANULE) as usize..=(last / GRANULE) as usize);
        if states.is_some_and(|states| states.iter().all(|&state| state > State::Freed as u8))
            || (!is_write && is_exec_base_pointer(address, length))
        {
            return Ok(span(address, length));
        }
        Err(self.wild_access(address, length, is_write))
    }

    fn check_alignment(&self, address: u32, size: Size) -> Result<(), Fault> {
        if self.needs_alignment && size != Size::Byte && address & 1 != 0 {
            return Err(Fault::AddressError { address: Some(address) });
        }
        Ok(())
    }

    #[inline]
    fn record(&mut self, change: Change) {
        if self.recording {
            self.changes.push(change);
        }
    }
}

/// A member of one of the system's structures.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub offset: u32,
    pub size: Size,
}

impl Field {
    /// Its address in a structure.
    pub fn of(self, structure: u32) -> u32 {
        structure.wrapping_add(self.offset)
    }
}

#[inline]
fn span(address: u32, length: u32) -> Range<usize> {
    address as usize..address as usize + length as usize
}

#[inline]
fn is_exec_base_pointer(address: u32, length: u32) -> bool {
    u64::from(address.wrapping_sub(EXEC_BASE_POINTER)) + u64::from(length) <= 4
}
