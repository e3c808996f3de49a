//! Dates, which the Amiga counts from the first of January 1978.

use std::time::Duration;

use super::structures::date_stamp;
use super::{Fault, Machine, Memory};
use crate::isa::Size;

const TICKS_PER_SECOND: u64 = 50;
const TICKS_PER_MINUTE: u64 = 60 * TICKS_PER_SECOND;
const TICKS_PER_DAY: u64 = 24 * 60 * TICKS_PER_MINUTE;
const DAYS_FROM_1970: u64 = 2922;

/// A time in ticks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date(u64);

impl Date {
    /// When every machine is switched on: midnight before 1 January 1994.
    pub const START: Date = Date(5844 * TICKS_PER_DAY);

    pub fn from_unix(time: Duration) -> Date {
        Date(time.as_secs().saturating_mul(TICKS_PER_SECOND).saturating_sub(DAYS_FROM_1970 * TICKS_PER_DAY))
    }

    pub fn seconds(self) -> u64 {
        self.0 / TICKS_PER_SECOND
    }

    pub fn read(memory: &Memory, stamp: u32) -> Result<Date, Fault> {
        let field = |field| memory.get(stamp, field).map(u64::from);
        let (days, minute) = (field(date_stamp::DAYS)?, field(date_stamp::MINUTE)?);
        Ok(Date(days * TICKS_PER_DAY + minute * TICKS_PER_MINUTE + field(date_stamp::TICK)?))
    }

    pub fn write(self, memory: &mut Memory, stamp: u32) -> Result<(), Fault> {
        let fields = [
            (date_stamp::DAYS, (self.0 / TICKS_PER_DAY) as u32),
            (date_stamp::MINUTE, (self.0 % TICKS_PER_DAY / TICKS_PER_MINUTE) as u32),
            (date_stamp::TICK, (self.0 % TICKS_PER_MINUTE) as u32),
        ];
        memory.set_all(stamp, &fields)
    }
}

impl Machine {
    pub(super) fn date(&self) -> Date {
        Date(Date::START.0 + self.memory.hardware.frame())
    }
}

/// The ClockData structure of utility.library without its day of the week: second, minute, hour,
/// day, month and year, a word each.
#[derive(PartialEq, Eq)]
pub struct ClockData([u32; 6]);

const FIRST_YEAR: u32 = 1978;
const SECONDS_PER_DAY: u32 = 24 * 60 * 60;

/// The year, number and length of every month.
fn months() -> impl Iterator<Item = (u32, u32, u32)> {
    (FIRST_YEAR..).flat_map(|year| {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let lengths = [31, 28 + u32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        (1..).zip(lengths).map(move |(month, length)| (year, month, length))
    })
}

impl ClockData {
    pub fn from_seconds(seconds: u32) -> ClockData {
        let mut days = seconds / SECONDS_PER_DAY;
        let found = months().find(|&(.., length)| days.checked_sub(length).map(|rest| days = rest).is_none());
        let (year, month, _) = found.unwrap_or_default();
        ClockData([seconds % 60, seconds / 60 % 60, seconds / 3600 % 24, days + 1, month, year])
    }

    pub fn seconds(&self) -> u32 {
        let [second, minute, hour, day, month, year] = self.0;
        let earlier = months().take_while(|&(y, m, _)| (y, m) < (year, month));
        let days = (earlier.map(|(.., length)| length).sum::<u32>() + day).wrapping_sub(1);
        days.wrapping_mul(SECONDS_PER_DAY).wrapping_add(hour * 3600 + minute * 60 + second)
    }

    pub fn read(memory: &Memory, address: u32) -> Result<ClockData, Fault> {
        let mut words = [0; 6];
        for (index, word) in (0..).zip(&mut words) {
            *word = memory.read(address + 2 * index, Size::Word)?;
        }
        Ok(ClockData(words))
    }

    pub fn write(&self, memory: &mut Memory, address: u32) -> Result<(), Fault> {
        // The first day was a Sunday, which is day 0 of the week.
        let weekday = self.seconds() / SECONDS_PER_DAY % 7;
        let mut words = (0..).zip(self.0.into_iter().chain([weekday]));
        words.try_for_each(|(index, word)| memory.write(address + 2 * index, Size::Word, word))
    }
}
