//! Copies of the dictionary, to which the image can be put back.
//!
//! Only the used part of each area is copied. The stacks, the heap and open files are no part of it.

use std::ops::Range;

use super::{Dictionary, Image, Tag, Word, map};

/// What a program may have left at HERE and PAD.
const SLACK: u32 = 0x1000;

struct Stretch {
    start: u32,
    bytes: Vec<u8>,
    /// The tag and the piece number of each even address.
    slots: Vec<(Tag, u32)>,
}

pub struct Snapshot {
    pub dictionary: Dictionary,
    stretches: Vec<Stretch>,
}

impl Snapshot {
    /// Roughly how much of the host's memory it takes.
    pub fn size(&self) -> usize {
        let stretch = |it: &Stretch| it.bytes.len() + size_of_val(&it.slots[..]);
        self.stretches.iter().map(stretch).sum::<usize>()
            + 2 * size_of::<Word>() * self.dictionary.words().count()
    }
}

impl Image {
    fn used_ranges(&self, here: u32) -> Vec<Range<u32>> {
        let starts = map::SYSTEM.step_by(map::WINDOW as usize).chain([map::USER]);
        let used = starts.filter_map(|start| {
            let end = self.dictionary.area_end(start);
            let last_region = self.dictionary.region_at(end - 1).map(|region| region.start);
            let last = last_region.into_iter().chain([here]).filter(|at| (start..=end).contains(at)).max()?;
            Some(start..((last & !1) + SLACK).min(end))
        });
        used.collect()
    }

    pub fn snapshot(&self, here: u32) -> Snapshot {
        let stretch = |range: Range<u32>| Stretch {
            start: range.start,
            bytes: self.bytes(range.start, range.len() as u32).unwrap_or_default().to_vec(),
            slots: range.step_by(2).map(|at| (self.tags.get(at), self.code.number(at))).collect(),
        };
        let stretches = self.used_ranges(here).into_iter().map(stretch).collect();
        Snapshot { dictionary: self.dictionary.clone(), stretches }
    }

    /// `here` is where the dictionary ends before this.
    pub fn restore(&mut self, snapshot: &Snapshot, here: u32) {
        for range in self.used_ranges(here) {
            let length = range.len();
            self.put(&Stretch {
                start: range.start,
                bytes: vec![0; length],
                slots: vec![(Tag::NUMBER, 0); length / 2],
            });
        }
        snapshot.stretches.iter().for_each(|stretch| self.put(stretch));
        self.dictionary = snapshot.dictionary.clone();
    }

    fn put(&mut self, Stretch { start, bytes, slots }: &Stretch) {
        let memory = self.machine.memory.slice_mut(*start, bytes.len() as u32);
        memory.expect("the dictionary is always mapped").copy_from_slice(bytes);
        for (at, &(tag, piece)) in (*start..).step_by(2).zip(slots) {
            self.tags.set(at, tag);
            self.code.set_number(at, piece);
        }
    }
}
