//! utility.library: tag lists, strings without letter case, 32-bit arithmetic, dates and hooks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calendar::ClockData;
use super::heap::{CLEAR, Owner};
use super::libraries::{Answer, Arguments, Functions, Reply};
use super::structures::{hook, tag_item};
use super::{Fault, Machine, Memory, text};
use crate::isa::Reg;

pub const FUNCTIONS: &[Functions] = &[&[
    ("FindTagItem", |machine, [tag, list, ..]| {
        Ok(Reply::Value(find_tag(&machine.memory, list, tag)?.unwrap_or(0)))
    }),
    ("GetTagData", get_tag_data),
    ("NextTagItem", next_tag_item),
    ("PackBoolTags", pack_bool_tags),
    ("TagInArray", tag_in_array),
    ("AllocateTagItems", |machine, [count, ..]| Ok(Reply::Value(allocate_tags(machine, count).unwrap_or(0)))),
    ("CloneTagItems", clone_tags),
    ("FreeTagItems", free_tags),
    ("Stricmp", |machine, [a, b, ..]| compare(&machine.memory, a, b, u32::MAX)),
    ("Strnicmp", |machine, [a, b, length, ..]| compare(&machine.memory, a, b, length)),
    ("ToUpper", |_, [character, ..]| Ok(Reply::Value(text::to_upper(character as u8).into()))),
    ("ToLower", |_, [character, ..]| Ok(Reply::Value(text::to_lower(character as u8).into()))),
    ("SMult32", multiply),
    ("UMult32", multiply),
    ("SMult64", |machine, [a, b, ..]| {
        long_product(machine, (i64::from(a as i32) * i64::from(b as i32)) as u64)
    }),
    ("UMult64", |machine, [a, b, ..]| long_product(machine, u64::from(a) * u64::from(b))),
    ("SDivMod32", |machine, [a, b, ..]| divide(machine, (a as i32).into(), (b as i32).into())),
    ("UDivMod32", |machine, [a, b, ..]| divide(machine, a.into(), b.into())),
    ("Amiga2Date", |machine, [seconds, date, ..]| {
        ClockData::from_seconds(seconds).write(&mut machine.memory, date).map(|()| Reply::Void)
    }),
    ("Date2Amiga", |machine, [date, ..]| Ok(Reply::Value(ClockData::read(&machine.memory, date)?.seconds()))),
    ("CheckDate", |machine, [date, ..]| {
        let date = ClockData::read(&machine.memory, date)?;
        Ok(Reply::Value(if ClockData::from_seconds(date.seconds()) == date { date.seconds() } else { 0 }))
    }),
    ("CallHookPkt", call_hook),
]];

/// Made for C compilers to call, these ignore A6.
pub const NEED_NO_BASE: [&str; 6] = ["SMult32", "UMult32", "SDivMod32", "UDivMod32", "SMult64", "UMult64"];

const TAG_DONE: u32 = 0;
const TAG_IGNORE: u32 = 1;
const TAG_MORE: u32 = 2;
const TAG_SKIP: u32 = 3;
const TAGS: Owner = Owner::Program("AllocateTagItems");

/// A walk along a tag list, which gives the address of each item that is not a system tag.
struct Items<'a> {
    memory: &'a Memory,
    next: u32,
    visited: FxHashSet<u32>,
}

impl Items<'_> {
    fn new(memory: &Memory, list: u32) -> Items<'_> {
        Items { memory, next: list, visited: FxHashSet::default() }
    }

    fn next(&mut self) -> Result<Option<u32>, Fault> {
        while self.visited.insert(self.next) {
            let item = self.next;
            let data = || self.memory.get(item, tag_item::DATA);
            let tag = if item == 0 { TAG_DONE } else { self.memory.long(item)? };
            self.next = match tag {
                TAG_DONE => return Ok(None),
                TAG_MORE => data()?,
                TAG_SKIP => item.wrapping_add(data()?.wrapping_add(1).wrapping_mul(tag_item::SIZE)),
                _ => item + tag_item::SIZE,
            };
            if !matches!(tag, TAG_IGNORE | TAG_MORE | TAG_SKIP) {
                return Ok(Some(item));
            }
        }
        Err(Fault::BadCall { function: "a tag function", problem: "the tag list has no end".into() })
    }

    fn all(mut self) -> Result<Vec<u32>, Fault> {
        std::iter::from_fn(|| self.next().transpose()).collect()
    }
}

fn find_tag(memory: &Memory, list: u32, tag: u32) -> Result<Option<u32>, Fault> {
    let mut items = Items::new(memory, list);
    loop {
        match items.next()? {
            Some(item) if memory.long(item)? != tag => {}
            found => return Ok(found),
        }
    }
}

fn get_tag_data(machine: &mut Machine, [tag, default, list, ..]: Arguments) -> Answer {
    let item = find_tag(&machine.memory, list, tag)?;
    item.map_or(Ok(default), |item| machine.memory.get(item, tag_item::DATA)).map(Reply::Value)
}

fn next_tag_item(machine: &mut Machine, [cursor, ..]: Arguments) -> Answer {
    let item = Items::new(&machine.memory, machine.memory.long(cursor)?).next()?;
    machine.memory.set_long(cursor, item.map_or(0, |item| item + tag_item::SIZE))?;
    Ok(Reply::Value(item.unwrap_or(0)))
}

fn pack_bool_tags(machine: &mut Machine, [mut flags, list, map, ..]: Arguments) -> Answer {
    let memory = &machine.memory;
    let mut bits_of = FxHashMap::default();
    for item in Items::new(memory, map).all()? {
        bits_of.entry(memory.long(item)?).or_insert(memory.get(item, tag_item::DATA)?);
    }
    for item in Items::new(memory, list).all()? {
        if let Some(bits) = bits_of.get(&memory.long(item)?) {
            flags = if memory.get(item, tag_item::DATA)? == 0 { flags & !bits } else { flags | bits };
        }
    }
    Ok(Reply::Value(flags))
}

fn tag_in_array(machine: &mut Machine, [tag, mut array, ..]: Arguments) -> Answer {
    loop {
        match machine.memory.long(array)? {
            TAG_DONE => return Ok(Reply::Value(0)),
            found if found == tag => return Ok(Reply::Value(1)),
            _ => array += 4,
        }
    }
}

fn allocate_tags(machine: &mut Machine, count: u32) -> Option<u32> {
    machine.allocate(count.checked_mul(tag_item::SIZE)?, CLEAR, TAGS)
}

fn clone_tags(machine: &mut Machine, [list, ..]: Arguments) -> Answer {
    let items = Items::new(&machine.memory, list).all()?;
    let Some(clone) = allocate_tags(machine, items.len() as u32 + 1) else {
        return Ok(Reply::Value(0));
    };
    for (index, item) in (0..).zip(items) {
        machine.memory.copy(item, clone + index * tag_item::SIZE, tag_item::SIZE)?;
    }
    Ok(Reply::Value(clone))
}

fn free_tags(machine: &mut Machine, [list, ..]: Arguments) -> Answer {
    if list != 0 {
        machine.free_checked(list, None, TAGS)?;
    }
    Ok(Reply::Void)
}

fn compare(memory: &Memory, a: u32, b: u32, length: u32) -> Answer {
    for index in 0..length {
        let letter =
            |string: u32| Ok(i32::from(text::to_upper(memory.byte(string.wrapping_add(index))? as u8)));
        let (a, b) = (letter(a)?, letter(b)?);
        if a != b || a == 0 {
            return Ok(Reply::Value((a - b) as u32));
        }
    }
    Ok(Reply::Value(0))
}

/// The arithmetic functions are documented to preserve A0 and A1.
fn arithmetic(machine: &mut Machine, d0: u32, d1: Option<u32>) -> Answer {
    machine.scramble(Reg::D1.into());
    machine.set_register(Reg::D0, d0);
    machine.set_register(Reg::D1, d1.unwrap_or(machine.register(Reg::D1)));
    Ok(Reply::Preserving)
}

fn multiply(machine: &mut Machine, [a, b, ..]: Arguments) -> Answer {
    arithmetic(machine, a.wrapping_mul(b), None)
}

/// The low half is in D0.
fn long_product(machine: &mut Machine, product: u64) -> Answer {
    arithmetic(machine, product as u32, Some((product >> 32) as u32))
}

fn divide(machine: &mut Machine, dividend: i64, divisor: i64) -> Answer {
    let quotient = dividend.checked_div(divisor).ok_or(Fault::DivisionByZero)?;
    arithmetic(machine, quotient as u32, Some((dividend % divisor) as u32))
}

/// The hook finds its arguments in the same registers, and returns straight to the caller.
fn call_hook(machine: &mut Machine, [hook, ..]: Arguments) -> Answer {
    let entry = machine.memory.get(hook, hook::ENTRY)?;
    // That loop would take no cycles, so no limit could end it.
    if (entry ^ machine.pc()) & machine.cpu.address_mask == 0 {
        return Err(machine.bad_call("the hook's entry is CallHookPkt itself"));
    }
    machine.jump(entry);
    Ok(Reply::Pending)
}
