//! timer.device, the only device, and exec's functions for sending it requests.
//!
//! A request whose time has come is replied when the program next calls the system, which is the
//! first moment at which a well-behaved program could notice.

use std::sync::LazyLock;

use super::exec::lists::{self, void};
use super::exec::ports::{self, NT_MESSAGE, NT_REPLYMSG};
use super::hardware::{CYCLES_PER_FRAME, E_CLOCK_FREQUENCY};
use super::libraries::{Answer, Arguments, Functions, Reply, SCRATCH};
use super::structures::{io_request, message, node, time_value};
use super::{Fault, Machine, calendar};
use crate::isa::{Reg, RegSet};
use crate::ndk::Library;

pub const EXEC_FUNCTIONS: Functions = &[
    ("OpenDevice", open),
    ("CloseDevice", close),
    ("SendIO", |machine, [request, ..]| void(begin(machine, request, Some(0)))),
    ("DoIO", do_io),
    ("CheckIO", |machine, [request, ..]| {
        Ok(Reply::Value(if is_busy(machine, request)? { 0 } else { request }))
    }),
    ("WaitIO", wait),
    ("AbortIO", abort),
];

pub const FUNCTIONS: Functions = &[
    ("BeginIO", |machine, [request, ..]| void(begin(machine, request, None))),
    ("AbortIO", abort),
    ("GetSysTime", |machine, [time, ..]| {
        write_time(machine, time, system_time(machine))?;
        keeping(machine, Reg::A0.into(), None)
    }),
    ("ReadEClock", |machine, [time, ..]| {
        let ticks = rescale(machine.memory.hardware.now(), CYCLES_PER_SECOND, E_CLOCK_FREQUENCY.into());
        let fields = [(time_value::HIGH, (ticks >> 32) as u32), (time_value::LOW, ticks as u32)];
        machine.memory.set_all(time, &fields)?;
        keeping(machine, Reg::A0.into(), Some(E_CLOCK_FREQUENCY))
    }),
    ("AddTime", |machine, [to, from, ..]| combine(machine, to, from, |a, b| a + b)),
    ("SubTime", |machine, [to, from, ..]| combine(machine, to, from, |a, b| a + 2 * WRAP - b)),
    ("CmpTime", |machine, [first, second, ..]| {
        let order = read_time(machine, second)?.cmp(&read_time(machine, first)?);
        keeping(machine, BOTH_TIMES, Some(order as i32 as u32))
    }),
];

/// The two vectors that every device has, and that no `.fd` file lists.
pub static DEVICE_VECTORS: LazyLock<Library> = LazyLock::new(|| {
    Library::parse_fd("BeginIO(request)(a1)\nAbortIO(request)(a1)").expect("the text is well-formed")
});

const CYCLES_PER_SECOND: u64 = 50 * CYCLES_PER_FRAME;
const MICROSECONDS: u64 = 1_000_000;
/// The time at which the seconds of a timeval start again from 0.
const WRAP: u64 = MICROSECONDS << 32;
const BOTH_TIMES: RegSet = RegSet::of(&[Reg::A0, Reg::A1]);
/// UNIT_MICROHZ and UNIT_VBLANK.
const UNITS: u32 = 2;
const QUICK: u32 = 1;
const ADD_REQUEST: u32 = 9;
const GET_SYSTEM_TIME: u32 = 10;
const OPEN_FAILED: i32 = -1;
const ABORTED: i32 = -2;
const NO_COMMAND: i32 = -3;

#[derive(Default)]
pub struct Timer {
    /// When each request that is running ends, and its address; the earliest first.
    running: Vec<(u64, u32)>,
    /// The request that DoIO is waiting for.
    awaited: Option<u32>,
}

impl Timer {
    pub fn next_end(&self) -> Option<u64> {
        self.running.first().map(|&(end, _)| end)
    }

    fn position(&self, request: u32) -> Option<usize> {
        self.running.iter().position(|&(_, running)| running == request)
    }
}

impl Machine {
    pub(super) fn reply_ended_timers(&mut self) -> Result<(), Fault> {
        while self.timer.next_end().is_some_and(|end| end <= self.memory.hardware.now()) {
            let (_, request) = self.timer.running.remove(0);
            write_time(self, io_request::TIME.of(request), 0)?;
            finish(self, request, 0)?;
        }
        Ok(())
    }
}

fn open(machine: &mut Machine, [name, unit, request, ..]: Arguments) -> Answer {
    let is_known = machine.memory.string(name)? == b"timer.device" && unit < UNITS;
    let (device, error) = if is_known { (machine.open_timer()?, 0) } else { (0, OPEN_FAILED as u32) };
    machine.memory.set_all(request, &[(io_request::DEVICE, device), (io_request::ERROR, error)])?;
    Ok(Reply::Value(error))
}

fn close(machine: &mut Machine, [request, ..]: Arguments) -> Answer {
    // Only version 36 and later forgive a request that never had a device.
    if machine.memory.get(request, io_request::DEVICE)? == 0 && !machine.is_13() {
        return Ok(Reply::Void);
    }
    check_idle(machine, request)?;
    let device = machine.memory.update(request, io_request::DEVICE, |_| u32::MAX)?;
    void(machine.close_library(device))
}

fn check_idle(machine: &Machine, request: u32) -> Result<(), Fault> {
    if !machine.is_open_timer(machine.memory.get(request, io_request::DEVICE)?) {
        return Err(machine.bad_call("the request has no open device"));
    }
    match machine.timer.position(request) {
        Some(_) => Err(machine.bad_call("the request is still running")),
        None => Ok(()),
    }
}

/// Starts a request, with these flags or else with its own.
fn begin(machine: &mut Machine, request: u32, flags: Option<u32>) -> Result<(), Fault> {
    check_idle(machine, request)?;
    machine.memory.update(request, io_request::FLAGS, |own| flags.unwrap_or(own))?;
    machine.memory.set(request, node::TYPE, NT_MESSAGE)?;
    let time = io_request::TIME.of(request);
    match machine.memory.get(request, io_request::COMMAND)? {
        ADD_REQUEST => {
            let cycles = rescale(read_time(machine, time)?, MICROSECONDS, CYCLES_PER_SECOND);
            let end = machine.memory.hardware.now() + cycles;
            let place = machine.timer.running.partition_point(|&(other, _)| other <= end);
            machine.timer.running.insert(place, (end, request));
            machine.memory.update(request, io_request::FLAGS, |flags| flags & !QUICK).map(drop)
        }
        GET_SYSTEM_TIME => {
            write_time(machine, time, system_time(machine)).and_then(|()| finish(machine, request, 0))
        }
        _ => finish(machine, request, NO_COMMAND),
    }
}

fn finish(machine: &mut Machine, request: u32, error: i32) -> Result<(), Fault> {
    machine.memory.set(request, io_request::ERROR, error as u32)?;
    if is_quick(machine, request)? { Ok(()) } else { ports::send_back(machine, request) }
}

fn is_quick(machine: &Machine, request: u32) -> Result<bool, Fault> {
    Ok(machine.memory.get(request, io_request::FLAGS)? & QUICK != 0)
}

fn is_busy(machine: &Machine, request: u32) -> Result<bool, Fault> {
    Ok(!is_quick(machine, request)? && machine.memory.get(request, node::TYPE)? == NT_MESSAGE)
}

/// A function that waits is entered again and again, and must start its request only once.
fn do_io(machine: &mut Machine, arguments @ [request, ..]: Arguments) -> Answer {
    if machine.timer.awaited.take() != Some(request) {
        begin(machine, request, Some(QUICK))?;
    }
    let reply = wait(machine, arguments)?;
    machine.timer.awaited = matches!(reply, Reply::Pending).then_some(request);
    Ok(reply)
}

fn wait(machine: &mut Machine, [request, ..]: Arguments) -> Answer {
    let port = machine.memory.get(request, message::REPLY_PORT)?;
    if is_busy(machine, request)? {
        return machine.wait_for(ports::signal_mask(machine, port)?);
    }
    machine.interrupts.frames_waited = 0;
    if !is_quick(machine, request)?
        && machine.memory.get(request, node::TYPE)? == NT_REPLYMSG
        && is_linked(machine, request)?
    {
        lists::remove(&mut machine.memory, request)?;
    }
    Ok(Reply::Value(machine.memory.get(request, io_request::ERROR)? as i8 as u32))
}

/// False for a reply that GetMsg has taken already.
fn is_linked(machine: &Machine, request: u32) -> Result<bool, Fault> {
    let before = machine.memory.get(request, node::PRED)?;
    Ok(machine.memory.get(before, node::SUCC).is_ok_and(|next| next == request))
}

fn abort(machine: &mut Machine, [request, ..]: Arguments) -> Answer {
    let Some(position) = machine.timer.position(request) else {
        return Ok(Reply::Value(u32::MAX));
    };
    machine.timer.running.remove(position);
    finish(machine, request, ABORTED).map(|()| Reply::Value(0))
}

/// The device's own functions are documented to leave the registers of their arguments unchanged.
fn keeping(machine: &mut Machine, kept: RegSet, result: Option<u32>) -> Answer {
    machine.scramble(SCRATCH - kept);
    if let Some(result) = result {
        machine.set_register(Reg::D0, result);
    }
    Ok(Reply::Preserving)
}

/// Converts a time from one number of units in a second to another.
fn rescale(time: u64, from: u64, to: u64) -> u64 {
    (u128::from(time) * u128::from(to) / u128::from(from)) as u64
}

/// In microseconds, like every time below.
fn system_time(machine: &Machine) -> u64 {
    let since_start = rescale(machine.memory.hardware.now(), CYCLES_PER_SECOND, MICROSECONDS);
    calendar::Date::START.seconds() * MICROSECONDS + since_start
}

fn read_time(machine: &Machine, time: u32) -> Result<u64, Fault> {
    let field = |field| machine.memory.get(time, field).map(u64::from);
    Ok(field(time_value::HIGH)? * MICROSECONDS + field(time_value::LOW)?)
}

fn write_time(machine: &mut Machine, time: u32, value: u64) -> Result<(), Fault> {
    let fields =
        [(time_value::HIGH, (value / MICROSECONDS) as u32), (time_value::LOW, (value % MICROSECONDS) as u32)];
    machine.memory.set_all(time, &fields)
}

fn combine(machine: &mut Machine, to: u32, from: u32, operation: fn(u64, u64) -> u64) -> Answer {
    let result = operation(read_time(machine, to)?, read_time(machine, from)?);
    write_time(machine, to, result)?;
    keeping(machine, BOTH_TIMES, None)
}
