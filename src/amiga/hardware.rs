//! The clock, and the registers of the custom chips and CIAs of a PAL Amiga.
//!
//! Nothing is drawn or played. The registers answer well enough for a program to poll them: the
//! beam and the time-of-day counters move, the set/clear registers read back, the blitter is never
//! busy and no button is ever pressed.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::Range;

use crate::isa::Size;

pub const CUSTOM: Range<u32> = 0xDF_F000..0xDF_F200;
const CIA_B: Range<u32> = 0xBF_D000..0xBF_E000;
const CIA_A: Range<u32> = 0xBF_E000..0xBF_F000;

const CYCLES_PER_LINE: u64 = 454;
const LINES_PER_FRAME: u64 = 313;
/// A frame is also a tick of AmigaDOS, a fiftieth of a second.
pub const CYCLES_PER_FRAME: u64 = CYCLES_PER_LINE * LINES_PER_FRAME;
/// The ticks of the CIAs' clock in a second.
pub const E_CLOCK_FREQUENCY: u32 = 709_379;

const VPOSR: u32 = 0x04;
const VHPOSR: u32 = 0x06;
const POTGOR: u32 = 0x16;
const INTENAR: u32 = 0x1C;
const INTREQR: u32 = 0x1E;
const INTREQ: u32 = 0x9C;
/// DMACON, INTENA, INTREQ and ADKCON: where each is read, and where its bits are set or cleared.
const SET_CLEAR: [(u32, u32); 4] = [(0x02, 0x96), (INTENAR, 0x9A), (INTREQR, INTREQ), (0x10, 0x9E)];
const VERTICAL_BLANK: u16 = 1 << 5;

/// One bus access to a hardware register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HardwareAccess {
    pub address: u32,
    pub size: Size,
    pub is_write: bool,
    pub value: u32,
}

impl fmt::Display for HardwareAccess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verb = if self.is_write { "write" } else { "read" };
        let digits = 2 * self.size.bytes() as usize;
        write!(f, "{verb} ${:06X} ${:0digits$X}", self.address, self.value)
    }
}

pub struct Hardware {
    /// Cycles that the program has run.
    pub cycles: u64,
    /// Cycles spent waiting or in the system.
    idle: Cell<u64>,
    set_clear: [u16; 4],
    /// The frame in which the vertical blank request was last cleared.
    acknowledged_frame: u64,
    cias: [[u8; 16]; 2],
    pub trace: Option<RefCell<Vec<HardwareAccess>>>,
}

impl Hardware {
    pub fn new() -> Hardware {
        let mut cia = [0; 16];
        cia[..2].fill(0xFF);
        Hardware {
            cycles: 0,
            idle: Cell::new(0),
            set_clear: [0x03F0, 0x602C, 0, 0x1100],
            acknowledged_frame: 0,
            cias: [cia; 2],
            trace: None,
        }
    }

    pub fn covers(address: u32) -> bool {
        CUSTOM.contains(&address) || (CIA_B.start..CIA_A.end).contains(&address)
    }

    #[inline]
    pub fn now(&self) -> u64 {
        self.cycles + self.idle.get()
    }

    pub fn frame(&self) -> u64 {
        self.now() / CYCLES_PER_FRAME
    }

    /// When the next vertical blank comes.
    pub fn next_frame(&self) -> u64 {
        (self.frame() + 1) * CYCLES_PER_FRAME
    }

    pub fn is_vertical_blank_enabled(&self) -> bool {
        const ENABLED: u16 = 1 << 14 | VERTICAL_BLANK;
        self.read_custom(INTENAR) & ENABLED == ENABLED
    }

    pub fn pass_time(&self, cycles: u64) {
        self.idle.set(self.idle.get() + cycles);
    }

    pub fn pass_time_until(&self, time: u64) {
        self.pass_time(time.saturating_sub(self.now()));
    }

    pub fn read(&self, address: u32, size: Size) -> u32 {
        let bytes = (0..size.bytes()).map(|i| self.read_byte(address + i));
        let value = bytes.fold(0, |value, byte| value << 8 | u32::from(byte));
        self.log(HardwareAccess { address, size, is_write: false, value });
        value
    }

    pub fn write(&mut self, address: u32, size: Size, value: u32) {
        let value = value & size.mask();
        self.log(HardwareAccess { address, size, is_write: true, value });
        if !CUSTOM.contains(&address) {
            self.cias[usize::from(CIA_B.contains(&address))][address as usize >> 8 & 15] = value as u8;
            return;
        }
        let offset = (address - CUSTOM.start) & !1;
        match size {
            // The 68000 puts a byte on both halves of the bus, and the chips take both.
            Size::Byte => self.write_custom(offset, value as u16 * 0x0101),
            Size::Word => self.write_custom(offset, value as u16),
            Size::Long => {
                self.write_custom(offset, (value >> 16) as u16);
                self.write_custom(offset + 2, value as u16);
            }
        }
    }

    fn log(&self, access: HardwareAccess) {
        if let Some(trace) = &self.trace {
            trace.borrow_mut().push(access);
        }
    }

    fn read_byte(&self, address: u32) -> u8 {
        if address >= CUSTOM.start {
            return self.read_custom((address - CUSTOM.start) & !1).to_be_bytes()[address as usize & 1];
        }
        let is_b = CIA_B.contains(&address);
        let time_of_day = if is_b { self.now() / CYCLES_PER_LINE } else { self.frame() };
        match address as usize >> 8 & 15 {
            // The two fire buttons are inputs, and read 1 when they are up.
            0 if !is_b => self.cias[0][0] | 0xC0,
            register @ 8..=10 => time_of_day.to_le_bytes()[register - 8],
            register => self.cias[usize::from(is_b)][register],
        }
    }

    fn read_custom(&self, offset: u32) -> u16 {
        const LONG_FRAME: u16 = 0x8000;
        let line = (self.now() / CYCLES_PER_LINE % LINES_PER_FRAME) as u16;
        let stored = SET_CLEAR.iter().position(|&(read, _)| read == offset);
        let stored = stored.map_or(0, |index| self.set_clear[index]);
        match offset {
            VPOSR => LONG_FRAME | line >> 8,
            VHPOSR => line << 8 | (self.now() % CYCLES_PER_LINE / 2) as u16,
            POTGOR => 0x5500,
            INTREQR if self.frame() > self.acknowledged_frame => stored | VERTICAL_BLANK,
            _ => stored,
        }
    }

    fn write_custom(&mut self, offset: u32, value: u16) {
        const SET: u16 = 0x8000;
        let Some(index) = SET_CLEAR.iter().position(|&(_, write)| write == offset) else {
            return;
        };
        if value & SET != 0 {
            self.set_clear[index] |= value & !SET;
        } else {
            self.set_clear[index] &= !value;
            if offset == INTREQ && value & VERTICAL_BLANK != 0 {
                self.acknowledged_frame = self.frame();
            }
        }
    }
}
