//! ReadArgs: the results of matching a [`template`], laid out in the Amiga's memory.

use super::Attempt;
use super::template::{self, Item};
use crate::amiga::filesystem::DosError;
use crate::amiga::heap::{CLEAR, Owner};
use crate::amiga::libraries::{Answer, Arguments, Functions, Reply};
use crate::amiga::structures::{process, read_args};
use crate::amiga::{Fault, Machine, text};

pub const FUNCTIONS: Functions =
    &[("ReadArgs", failing_with!(0, read_arguments)), ("FreeArgs", free_arguments)];

const OWNER: Owner = Owner::Program("ReadArgs");

fn read_arguments(machine: &mut Machine, [template, results, given, ..]: Arguments) -> Attempt {
    let items = template::match_line(&machine.text(template)?, &source(machine, given)?)?;
    for item in items.iter().filter(|item| item.has('N') && !item.is_switch()) {
        item.words.iter().try_for_each(|word| template::number(word).map(drop))?;
    }
    // One block holds a control structure, then each word and the pointers to them.
    let room = |item: &Item| item.words.iter().map(|word| word.len() as u32 + 8).sum::<u32>() + 4;
    let size = read_args::SIZE + items.iter().map(room).sum::<u32>();
    let block = machine.allocate(size, CLEAR, OWNER).ok_or(DosError::NoMemory)?;
    let mut free = block + read_args::SIZE;
    for (index, item) in (0..).zip(&items).filter(|(_, item)| !item.words.is_empty()) {
        let result = results.wrapping_add(4 * index);
        let value = match item.is_switch() {
            true if item.has('T') && machine.memory.long(result)? != 0 => 0,
            true => super::TRUE,
            false => store_words(machine, item, &mut free)?,
        };
        machine.memory.set_long(result, value)?;
    }
    let control = if given == 0 { block } else { given };
    machine.memory.set(control, read_args::ALLOCATION, block)?;
    Ok(control)
}

/// The text in the program's own control structure, or else its command line.
fn source(machine: &Machine, control: u32) -> Result<String, Fault> {
    let memory = &machine.memory;
    if control != 0 && memory.get(control, read_args::BUFFER)? != 0 {
        let text =
            memory.slice(memory.get(control, read_args::BUFFER)?, memory.get(control, read_args::LENGTH)?)?;
        let rest = text.get(memory.get(control, read_args::POSITION)? as usize..);
        return Ok(text::decode(rest.unwrap_or_default()));
    }
    match memory.get(machine.process.address, process::ARGUMENTS)? {
        0 => Ok(String::new()),
        line => machine.text(line),
    }
}

/// Gives the address of the item's string or number; for `/M`, of an array of such addresses.
fn store_words(machine: &mut Machine, item: &Item, free: &mut u32) -> Attempt {
    let mut store = |bytes: &[u8]| {
        let address = *free;
        *free += (bytes.len() as u32).next_multiple_of(4);
        machine.memory.set_bytes(address, bytes).map(|()| address)
    };
    let mut addresses = Vec::new();
    for word in &item.words {
        addresses.push(match item.has('N') {
            true => store(&template::number(word)?.to_be_bytes())?,
            false => store(&text::encode(&format!("{word}\0")))?,
        });
    }
    if !item.has('M') {
        return Ok(addresses[0]);
    }
    let array: Vec<u8> = addresses.into_iter().chain([0]).flat_map(u32::to_be_bytes).collect();
    Ok(store(&array)?)
}

fn free_arguments(machine: &mut Machine, [control, ..]: Arguments) -> Answer {
    let block =
        if control == 0 { 0 } else { machine.memory.update(control, read_args::ALLOCATION, |_| 0)? };
    if block != 0 {
        machine.free_checked(block, None, OWNER)?;
    }
    Ok(Reply::Void)
}
