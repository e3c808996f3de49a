//! ReadArgs: the results of matching a [`template`], laid out in the Amiga's memory.

use super::Attempt;
use super::buffered::{get_chars, input, output};
use super::template::{self, Item};
use crate::amiga::filesystem::DosError;
use crate::amiga::heap::{CLEAR, Owner};
use crate::amiga::libraries::{Answer, Arguments, Functions, Reply};
use crate::amiga::structures::read_args;
use crate::amiga::{Machine, text};

pub const FUNCTIONS: Functions =
    &[("ReadArgs", failing_with!(0, read_arguments)), ("FreeArgs", free_arguments)];

const OWNER: Owner = Owner::Program("ReadArgs");

fn read_arguments(machine: &mut Machine, [template, results, given, ..]: Arguments) -> Attempt {
    let template = machine.text(template)?;
    let items = template::match_line(&template, &read_line(machine, &template, given)?)?;
    items.iter().try_for_each(Item::check)?;
    // One block holds a control structure, then each word and the pointers to them.
    let room = |item: &Item| item.words.iter().map(|word| word.len() as u32 + 8).sum::<u32>() + 4;
    let size = read_args::SIZE + items.iter().map(room).sum::<u32>();
    let block = machine.allocate(size, CLEAR, OWNER).ok_or(DosError::NoMemory)?;
    let mut free = block + read_args::SIZE;
    for (index, item) in (0..).zip(&items).filter(|(_, item)| !item.words.is_empty()) {
        let result = results.wrapping_add(4 * index);
        let value = match &item.words[..] {
            [.., state] if item.has('T') => u32::from(template::is_on(state)?).wrapping_neg(),
            _ if item.has('S') => super::TRUE,
            _ => store_words(machine, item, &mut free)?,
        };
        machine.memory.set_long(result, value)?;
    }
    let control = if given == 0 { block } else { given };
    machine.memory.set(control, read_args::ALLOCATION, block)?;
    Ok(control)
}

/// The line to match. To a question mark, the answer is the template and then any further help.
fn read_line(machine: &mut Machine, template: &str, control: u32) -> Attempt<String> {
    const NO_PROMPT: u32 = 1 << 2;
    let field = |field| if control == 0 { Ok(0) } else { machine.memory.get(control, field) };
    let (source, help, flags) =
        (field(read_args::BUFFER)?, field(read_args::HELP)?, field(read_args::FLAGS)?);
    let from_input = |machine: &mut Machine| get_chars(machine, input(machine)?, u32::MAX, Some(b'\n'));
    let mut line = if source == 0 { from_input(machine)? } else { from_source(machine, control)? };
    let mut prompt = template.to_owned();
    while line.trim_ascii() == b"?" && flags & NO_PROMPT == 0 {
        machine.write_bytes(output(machine)?, &text::encode(&format!("{prompt}: ")))?;
        if help != 0 {
            prompt = machine.text(help)?;
        }
        line = from_input(machine)?;
    }
    Ok(text::decode(&line))
}

/// Takes the next line from the text in the program's own control structure.
fn from_source(machine: &mut Machine, control: u32) -> Attempt<Vec<u8>> {
    let memory = &mut machine.memory;
    let text =
        memory.slice(memory.get(control, read_args::BUFFER)?, memory.get(control, read_args::LENGTH)?)?;
    let position = memory.get(control, read_args::POSITION)?;
    let rest = text.get(position as usize..).unwrap_or_default();
    let line = rest.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default().to_vec();
    memory.set(control, read_args::POSITION, position + line.len() as u32)?;
    Ok(line)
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
