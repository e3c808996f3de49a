//! Exec's doubly linked lists, kept in the Amiga's memory where programs walk them too.
//!
//! A list header doubles as the node before the first and, four bytes on, the node after the last.

use rustc_hash::FxHashSet;

use crate::amiga::libraries::{Answer, Functions, Reply, SCRATCH};
use crate::amiga::structures::{list, node};
use crate::amiga::{Fault, Memory};
use crate::isa::{Flags, Reg};

pub const FUNCTIONS: Functions = &[
    ("Insert", |machine, [list, node, after, ..]| {
        void(insert(&mut machine.memory, node, if after == 0 { list } else { after }))
    }),
    ("AddHead", |machine, [list, node, ..]| void(insert(&mut machine.memory, node, list))),
    ("AddTail", |machine, [list, node, ..]| void(add_tail(&mut machine.memory, list, node))),
    ("Remove", |machine, [node, ..]| void(remove(&mut machine.memory, node))),
    ("RemHead", |machine, [list, ..]| remove_head(&mut machine.memory, list).map(Reply::Value)),
    ("RemTail", |machine, [list, ..]| remove_tail(&mut machine.memory, list).map(Reply::Value)),
    ("Enqueue", |machine, [list, node, ..]| void(enqueue(&mut machine.memory, list, node))),
    // The Z flag is a result too.
    ("FindName", |machine, [start, name, ..]| {
        let node = find_name(&machine.memory, start, name)?;
        machine.scramble(SCRATCH);
        machine.set_register(Reg::D0, node);
        machine.set_ccr(if node == 0 { Flags::Z.0 } else { 0 });
        Ok(Reply::Preserving)
    }),
];

pub fn void(result: Result<(), Fault>) -> Answer {
    result.map(|()| Reply::Void)
}

pub fn initialise(memory: &mut Memory, header: u32) -> Result<(), Fault> {
    memory.set_all(header, &[(list::HEAD, list::TAIL.of(header)), (list::TAIL, 0), (list::TAIL_PRED, header)])
}

/// The first node of a list, or the one after a node.
pub fn first(memory: &Memory, start: u32) -> Result<Option<u32>, Fault> {
    let next = memory.get(start, node::SUCC)?;
    Ok((memory.get(next, node::SUCC)? != 0).then_some(next))
}

pub fn add_tail(memory: &mut Memory, header: u32, node: u32) -> Result<(), Fault> {
    insert(memory, node, memory.get(header, list::TAIL_PRED)?)
}

pub fn remove(memory: &mut Memory, node: u32) -> Result<(), Fault> {
    let (next, previous) = (memory.get(node, node::SUCC)?, memory.get(node, node::PRED)?);
    memory.set(previous, node::SUCC, next)?;
    memory.set(next, node::PRED, previous)
}

/// The node removed, or 0.
pub fn remove_head(memory: &mut Memory, header: u32) -> Result<u32, Fault> {
    first(memory, header)?.map_or(Ok(0), |node| remove(memory, node).map(|()| node))
}

/// Inserts a node behind all those of the same or a higher priority.
pub fn enqueue(memory: &mut Memory, header: u32, node: u32) -> Result<(), Fault> {
    let priority = |node| Ok(memory.get(node, node::PRIORITY)? as i8);
    let own = priority(node)?;
    match find(memory, header, "Enqueue", |other| Ok(priority(other)? < own))? {
        Some(lower) => insert(memory, node, memory.get(lower, node::PRED)?),
        None => add_tail(memory, header, node),
    }
}

/// The first node of that name after `start`, or 0.
pub fn find_name(memory: &Memory, start: u32, name: u32) -> Result<u32, Fault> {
    let wanted = [memory.string(name)?, vec![0]].concat();
    let found = find(memory, start, "FindName", |node| match memory.get(node, node::NAME)? {
        0 => Ok(false),
        name => {
            memory.byte(name)?;
            Ok(memory.slice(name, wanted.len() as u32).is_ok_and(|bytes| bytes == wanted))
        }
    });
    Ok(found?.unwrap_or(0))
}

fn insert(memory: &mut Memory, node: u32, after: u32) -> Result<(), Fault> {
    let next = memory.get(after, node::SUCC)?;
    if next == 0 {
        return insert_between(memory, node, memory.get(after, node::PRED)?, after);
    }
    insert_between(memory, node, after, next)
}

fn insert_between(memory: &mut Memory, node: u32, previous: u32, next: u32) -> Result<(), Fault> {
    memory.set_all(node, &[(node::SUCC, next), (node::PRED, previous)])?;
    memory.set(next, node::PRED, node)?;
    memory.set(previous, node::SUCC, node)
}

fn remove_tail(memory: &mut Memory, header: u32) -> Result<u32, Fault> {
    let last = memory.get(header, list::TAIL_PRED)?;
    if last == header { Ok(0) } else { remove(memory, last).map(|()| last) }
}

fn find(
    memory: &Memory,
    mut node: u32,
    function: &'static str,
    is_wanted: impl Fn(u32) -> Result<bool, Fault>,
) -> Result<Option<u32>, Fault> {
    let mut visited = FxHashSet::default();
    while visited.insert(node) {
        match first(memory, node)? {
            Some(next) if !is_wanted(next)? => node = next,
            found => return Ok(found),
        }
    }
    Err(Fault::BadCall { function, problem: "the list has no end".into() })
}
