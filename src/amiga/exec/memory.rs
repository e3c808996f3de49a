//! Exec's functions for allocating and copying memory.

use crate::amiga::filesystem::DosError;
use crate::amiga::heap::{CLEAR, FAST, Owner, PUBLIC};
use crate::amiga::libraries::{Answer, Arguments, Functions, Reply};
use crate::amiga::{Fault, Machine};

pub const FUNCTIONS: Functions = &[
    ("AllocMem", alloc_mem),
    ("FreeMem", free_mem),
    ("AllocVec", alloc_vec),
    ("FreeVec", free_vec),
    ("CreatePool", create_pool),
    ("DeletePool", delete_pool),
    ("AllocPooled", alloc_pooled),
    ("FreePooled", free_pooled),
    ("AvailMem", avail_mem),
    ("TypeOfMem", type_of_mem),
    ("CopyMem", copy_mem),
    ("CopyMemQuick", copy_mem_quick),
];

/// AllocVec keeps the size in a long word before what it returns.
const VECTOR_HEADER: u32 = 4;
const POOL: Owner = Owner::Program("CreatePool");

/// A process that is refused memory finds the reason in IoErr.
fn allocate(machine: &mut Machine, size: u32, flags: u32, owner: Owner) -> Result<Option<u32>, Fault> {
    machine.check_is_task()?;
    let block = machine.allocate(size, flags, owner);
    if block.is_none() && size != 0 && !machine.is_13() {
        machine.set_io_error(DosError::NoMemory as u32)?;
    }
    Ok(block)
}

fn alloc_mem(machine: &mut Machine, [size, flags, ..]: Arguments) -> Answer {
    Ok(Reply::Value(allocate(machine, size, flags, Owner::Program("AllocMem"))?.unwrap_or(0)))
}

fn free_mem(machine: &mut Machine, [address, size, ..]: Arguments) -> Answer {
    if size != 0 {
        machine.free_checked(address, Some(size), Owner::Program("AllocMem"))?;
    }
    Ok(Reply::Void)
}

fn alloc_vec(machine: &mut Machine, [size, flags, ..]: Arguments) -> Answer {
    let total = if size == 0 { 0 } else { size.saturating_add(VECTOR_HEADER) };
    let Some(block) = allocate(machine, total, flags, Owner::Program("AllocVec"))? else {
        return Ok(Reply::Value(0));
    };
    machine.memory.set_long(block, total)?;
    Ok(Reply::Value(block + VECTOR_HEADER))
}

fn free_vec(machine: &mut Machine, [address, ..]: Arguments) -> Answer {
    if address != 0 {
        let block = address.wrapping_sub(VECTOR_HEADER);
        machine.free_checked(block, machine.memory.long(block).ok(), Owner::Program("AllocVec"))?;
    }
    Ok(Reply::Void)
}

/// A pool is a long word that holds the flags of its blocks.
fn create_pool(machine: &mut Machine, [flags, puddle, threshold, ..]: Arguments) -> Answer {
    let pool = if threshold <= puddle { machine.allocate(4, CLEAR, POOL) } else { None };
    if let Some(pool) = pool {
        machine.memory.set_long(pool, flags)?;
    }
    Ok(Reply::Value(pool.unwrap_or(0)))
}

fn delete_pool(machine: &mut Machine, [pool, ..]: Arguments) -> Answer {
    if pool != 0 {
        machine.free_checked(pool, Some(4), POOL)?;
        let members = machine.heap.blocks.iter().filter(|(_, block)| block.owner == Owner::Pool(pool));
        for address in members.map(|(&address, _)| address).collect::<Vec<_>>() {
            machine.free(address);
        }
    }
    Ok(Reply::Void)
}

fn alloc_pooled(machine: &mut Machine, [pool, size, ..]: Arguments) -> Answer {
    if machine.heap.blocks.get(&pool).is_none_or(|block| block.owner != POOL) {
        return Err(machine.bad_call(format!("${pool:08X} is not a pool")));
    }
    let flags = machine.memory.long(pool)?;
    Ok(Reply::Value(allocate(machine, size, flags, Owner::Pool(pool))?.unwrap_or(0)))
}

fn free_pooled(machine: &mut Machine, [pool, address, size, ..]: Arguments) -> Answer {
    machine.free_checked(address, Some(size), Owner::Pool(pool))?;
    Ok(Reply::Void)
}

fn avail_mem(machine: &mut Machine, [flags, ..]: Arguments) -> Answer {
    const LARGEST: u32 = 1 << 17;
    const TOTAL: u32 = 1 << 19;
    Ok(Reply::Value(if flags & TOTAL != 0 {
        machine.heap.total(flags)
    } else if flags & LARGEST != 0 {
        machine.heap.free_sizes(flags).max().unwrap_or(0)
    } else {
        machine.heap.free_sizes(flags).sum()
    }))
}

fn type_of_mem(machine: &mut Machine, [address, ..]: Arguments) -> Answer {
    Ok(Reply::Value(match machine.heap.kind_at(address) {
        // The first stack and the reserved RAM lie outside the pools.
        0 if machine.memory.slice(address, 1).is_ok() => FAST | PUBLIC,
        0 => 0,
        kind => kind | PUBLIC,
    }))
}

fn copy_mem(machine: &mut Machine, [from, to, length, ..]: Arguments) -> Answer {
    // The system copies upwards, which is harmless only when the bytes move down.
    if (1..length).contains(&to.wrapping_sub(from)) {
        return Err(machine.bad_call("the destination overlaps the source"));
    }
    machine.memory.copy(from, to, length)?;
    Ok(Reply::Void)
}

fn copy_mem_quick(machine: &mut Machine, arguments @ [from, to, length, ..]: Arguments) -> Answer {
    if (from | to | length) & 3 != 0 {
        return Err(machine.bad_call("it copies only whole, aligned long words"));
    }
    copy_mem(machine, arguments)
}
