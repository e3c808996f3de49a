//! Message ports, and semaphores, which the only process never has to wait for.

use super::lists::{self, void};
use super::tasks;
use crate::amiga::heap::{CLEAR, Owner};
use crate::amiga::libraries::{Answer, Arguments, EXEC_BASE, Functions, Reply};
use crate::amiga::memory::Field;
use crate::amiga::structures::{exec_base, message, node, port, semaphore};
use crate::amiga::{Fault, Machine};

pub const FUNCTIONS: Functions = &[
    ("CreateMsgPort", create_port),
    ("DeleteMsgPort", delete_port),
    ("AddPort", add_port),
    ("RemPort", |machine, [port, ..]| void(lists::remove(&mut machine.memory, port))),
    ("FindPort", |machine, [name, ..]| find(machine, exec_base::PORT_LIST, name)),
    ("PutMsg", |machine, [port, message, ..]| void(put(machine, port, message))),
    ("GetMsg", |machine, [port, ..]| {
        lists::remove_head(&mut machine.memory, port::MESSAGES.of(port)).map(Reply::Value)
    }),
    ("ReplyMsg", reply),
    ("WaitPort", wait_port),
    ("CreateIORequest", create_request),
    ("DeleteIORequest", delete_request),
    ("InitSemaphore", |machine, [semaphore, ..]| void(initialise_semaphore(machine, semaphore))),
    ("AddSemaphore", add_semaphore),
    ("RemSemaphore", |machine, [semaphore, ..]| void(lists::remove(&mut machine.memory, semaphore))),
    ("FindSemaphore", |machine, [name, ..]| find(machine, exec_base::SEMAPHORE_LIST, name)),
    ("ObtainSemaphore", obtain),
    ("ObtainSemaphoreShared", obtain),
    ("AttemptSemaphore", attempt),
    ("AttemptSemaphoreShared", attempt),
    ("ReleaseSemaphore", |machine, [semaphore, ..]| nest(machine, semaphore, -1)),
];

const NT_MSGPORT: u32 = 4;
pub const NT_MESSAGE: u32 = 5;
const NT_FREEMSG: u32 = 6;
pub const NT_REPLYMSG: u32 = 7;
const NT_SIGNALSEM: u32 = 15;
const PORT: Owner = Owner::Program("CreateMsgPort");
const REQUEST: Owner = Owner::Program("CreateIORequest");

/// Makes a port that signals the process.
pub fn initialise(machine: &mut Machine, port: u32, signal: u32) -> Result<(), Fault> {
    let fields = [(node::TYPE, NT_MSGPORT), (port::SIGNAL, signal), (port::TASK, machine.process.address)];
    machine.memory.set_all(port, &fields)?;
    lists::initialise(&mut machine.memory, port::MESSAGES.of(port))
}

pub fn put(machine: &mut Machine, port: u32, message: u32) -> Result<(), Fault> {
    deliver(machine, port, message, NT_MESSAGE)
}

fn deliver(machine: &mut Machine, port: u32, message: u32, kind: u32) -> Result<(), Fault> {
    const ACTION_BITS: u32 = 3;
    const SIGNAL: u32 = 0;
    const IGNORE: u32 = 2;
    machine.memory.set(message, node::TYPE, kind)?;
    lists::add_tail(&mut machine.memory, port::MESSAGES.of(port), message)?;
    let task = machine.memory.get(port, port::TASK)?;
    match machine.memory.get(port, port::FLAGS)? & ACTION_BITS {
        action if action == IGNORE || task == 0 => Ok(()),
        SIGNAL => tasks::signal(machine, task, signal_mask(machine, port)?),
        _ => Err(machine.bad_call("the embedded Amiga has no software interrupts for the port to cause")),
    }
}

pub fn signal_mask(machine: &Machine, port: u32) -> Result<u32, Fault> {
    Ok(1 << (machine.memory.get(port, port::SIGNAL)? % 32))
}

fn create_port(machine: &mut Machine, _: Arguments) -> Answer {
    let Some(signal) = tasks::allocate_signal(machine, tasks::ANY)? else {
        return Ok(Reply::Value(0));
    };
    let port = machine.allocate(port::SIZE, CLEAR, PORT);
    match port {
        Some(port) => initialise(machine, port, signal)?,
        None => tasks::free_signal(machine, signal)?,
    }
    Ok(Reply::Value(port.unwrap_or(0)))
}

fn delete_port(machine: &mut Machine, [port, ..]: Arguments) -> Answer {
    if port != 0 {
        let signal = machine.memory.get(port, port::SIGNAL);
        machine.free_checked(port, Some(port::SIZE), PORT)?;
        tasks::free_signal(machine, signal?)?;
    }
    Ok(Reply::Void)
}

fn add_port(machine: &mut Machine, [port, ..]: Arguments) -> Answer {
    machine.memory.set(port, node::TYPE, NT_MSGPORT)?;
    lists::initialise(&mut machine.memory, port::MESSAGES.of(port))?;
    void(lists::enqueue(&mut machine.memory, exec_base::PORT_LIST.of(EXEC_BASE), port))
}

fn find(machine: &Machine, list: Field, name: u32) -> Answer {
    lists::find_name(&machine.memory, list.of(EXEC_BASE), name).map(Reply::Value)
}

fn reply(machine: &mut Machine, [message, ..]: Arguments) -> Answer {
    machine.note_reply(message)?;
    void(send_back(machine, message))
}

pub fn send_back(machine: &mut Machine, message: u32) -> Result<(), Fault> {
    match machine.memory.get(message, message::REPLY_PORT)? {
        0 => machine.memory.set(message, node::TYPE, NT_FREEMSG),
        port => deliver(machine, port, message, NT_REPLYMSG),
    }
}

fn wait_port(machine: &mut Machine, [port, ..]: Arguments) -> Answer {
    let Some(message) = lists::first(&machine.memory, port::MESSAGES.of(port))? else {
        return machine.wait_for(signal_mask(machine, port)?);
    };
    machine.interrupts.frames_waited = 0;
    Ok(Reply::Value(message))
}

fn create_request(machine: &mut Machine, [port, size, ..]: Arguments) -> Answer {
    let request = if port == 0 { None } else { machine.allocate(size, CLEAR, REQUEST) };
    if let Some(request) = request {
        let fields = [(node::TYPE, NT_REPLYMSG), (message::REPLY_PORT, port), (message::LENGTH, size)];
        machine.memory.set_all(request, &fields)?;
    }
    Ok(Reply::Value(request.unwrap_or(0)))
}

fn delete_request(machine: &mut Machine, [request, ..]: Arguments) -> Answer {
    if request != 0 {
        machine.free_checked(request, None, REQUEST)?;
    }
    Ok(Reply::Void)
}

fn initialise_semaphore(machine: &mut Machine, address: u32) -> Result<(), Fault> {
    use semaphore::*;
    let fields = [(node::TYPE, NT_SIGNALSEM), (NEST_COUNT, 0), (OWNER, 0), (QUEUE_COUNT, 0xFFFF)];
    machine.memory.set_all(address, &fields)?;
    lists::initialise(&mut machine.memory, WAIT_QUEUE.of(address))
}

fn add_semaphore(machine: &mut Machine, [semaphore, ..]: Arguments) -> Answer {
    machine.refuse_on_13("it")?;
    initialise_semaphore(machine, semaphore)?;
    void(lists::enqueue(&mut machine.memory, exec_base::SEMAPHORE_LIST.of(EXEC_BASE), semaphore))
}

fn obtain(machine: &mut Machine, [semaphore, ..]: Arguments) -> Answer {
    nest(machine, semaphore, 1)
}

fn attempt(machine: &mut Machine, [semaphore, ..]: Arguments) -> Answer {
    nest(machine, semaphore, 1).map(|_| Reply::Value(1))
}

fn nest(machine: &mut Machine, address: u32, change: i32) -> Answer {
    use semaphore::*;
    let count = machine.memory.get(address, NEST_COUNT)?;
    if machine.memory.get(address, QUEUE_COUNT)? != count.wrapping_sub(1) & 0xFFFF {
        return Err(machine.bad_call("the semaphore is not initialised"));
    }
    let count =
        count.checked_add_signed(change).ok_or_else(|| machine.bad_call("the semaphore is not held"))?;
    let owner = if count == 0 { 0 } else { machine.process.address };
    machine
        .memory
        .set_all(address, &[(NEST_COUNT, count), (QUEUE_COUNT, count.wrapping_sub(1)), (OWNER, owner)])?;
    Ok(Reply::Preserving)
}
