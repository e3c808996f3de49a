//! What the CPU sees of memory during one instruction.
//!
//! A 68000 reads words that it never uses: it prefetches past the end of the code, and MOVEM reads
//! one word too many. The bus cannot tell these from other reads, so it notes every access that it
//! refuses, and the verdict comes when the instruction is over.

use m68k::{AddressBus, CpuCore};

use super::{Fault, Memory};
use crate::isa::Size;

pub struct Refusal {
    address: u32,
    size: Size,
    is_write: bool,
}

pub struct Bus<'a> {
    pub memory: &'a mut Memory,
    pub refusals: &'a mut Vec<Refusal>,
}

impl Bus<'_> {
    #[inline]
    fn read(&mut self, address: u32, size: Size) -> u32 {
        self.memory.load(address, size).unwrap_or_else(|| {
            self.refusals.push(Refusal { address, size, is_write: false });
            0
        })
    }

    #[inline]
    fn write(&mut self, address: u32, size: Size, value: u32) {
        if self.memory.store(address, size, value).is_none() {
            self.refusals.push(Refusal { address, size, is_write: true });
        }
    }

    /// The first refused access that the instruction just run really meant to make.
    ///
    /// A refused read gives 0, which may raise an exception in turn. Everything from the fetch of
    /// that exception's vector on is the CPU's doing, not the program's.
    pub fn verdict(&mut self, cpu: &CpuCore) -> Result<(), Fault> {
        let memory = &*self.memory;
        let vector = cpu.last_exception_vector.map(|number| (4 * number).wrapping_add(cpu.vbr));
        let mut own = self.refusals.drain(..).take_while(|refusal| Some(refusal.address) != vector);
        match own.find(|refusal| !refusal.is_unused_read(cpu, memory)) {
            Some(Refusal { address, size, is_write }) => {
                Err(memory.wild_access(address, size.bytes(), is_write))
            }
            None => Ok(()),
        }
    }
}

impl Refusal {
    fn is_unused_read(&self, cpu: &CpuCore, memory: &Memory) -> bool {
        const LONGEST_INSTRUCTION: u32 = crate::isa::MAX_LENGTH as u32;
        const PREFETCH: u32 = 4;
        let within = |start: u32, length| self.address.wrapping_sub(start & cpu.address_mask) < length;
        let is_prefetch = within(cpu.ppc, LONGEST_INSTRUCTION + PREFETCH)
            || (cpu.last_exception_vector.is_none() && within(cpu.pc, PREFETCH));
        let reads_extra_word = cpu.is_pre_68020 && cpu.ir & 0xFF80 == 0x4C80;
        // A MOVEM that really overruns is refused again further on.
        let ends_movem = reads_extra_word && memory.is_accessible(self.address.wrapping_sub(2), Size::Word);
        !self.is_write && self.size == Size::Word && (is_prefetch || ends_movem)
    }
}

impl AddressBus for Bus<'_> {
    #[inline]
    fn read_byte(&mut self, address: u32) -> u8 {
        self.read(address, Size::Byte) as u8
    }

    #[inline]
    fn read_word(&mut self, address: u32) -> u16 {
        self.read(address, Size::Word) as u16
    }

    #[inline]
    fn read_long(&mut self, address: u32) -> u32 {
        self.read(address, Size::Long)
    }

    #[inline]
    fn write_byte(&mut self, address: u32, value: u8) {
        self.write(address, Size::Byte, value.into());
    }

    #[inline]
    fn write_word(&mut self, address: u32, value: u16) {
        self.write(address, Size::Word, value.into());
    }

    #[inline]
    fn write_long(&mut self, address: u32, value: u32) {
        self.write(address, Size::Long, value);
    }
}
