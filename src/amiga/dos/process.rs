//! What dos.library keeps in the Process structure, and its clock.

use super::Attempt;
use crate::amiga::calendar::Date;
use crate::amiga::exec::set_signals;
use crate::amiga::filesystem::DosError;
use crate::amiga::heap::{CLEAR, Owner};
use crate::amiga::libraries::{Answer, Arguments, Functions, Reply};
use crate::amiga::memory::Field;
use crate::amiga::structures::{file_info, process, read_args};
use crate::amiga::{Denied, Fault, Machine, text};

pub const FUNCTIONS: Functions = &[
    ("Input", |machine, _| get(machine, process::INPUT)),
    ("Output", |machine, _| get(machine, process::OUTPUT)),
    ("IoErr", |machine, _| get(machine, process::IO_ERROR)),
    ("GetArgStr", |machine, _| get(machine, process::ARGUMENTS)),
    ("GetProgramDir", |machine, _| get(machine, process::HOME_DIR)),
    ("SelectInput", |machine, [file, ..]| swap(machine, process::INPUT, file)),
    ("SelectOutput", |machine, [file, ..]| swap(machine, process::OUTPUT, file)),
    ("SetIoErr", |machine, [error, ..]| swap(machine, process::IO_ERROR, error)),
    ("SetArgStr", |machine, [string, ..]| swap(machine, process::ARGUMENTS, string)),
    ("Cli", |machine, _| Ok(Reply::Value(machine.memory.get(machine.process.address, process::CLI)? << 2))),
    ("CheckSignal", |machine, [mask, ..]| Ok(Reply::Value(set_signals(machine, 0, mask)? & mask))),
    ("Exit", |machine, [return_code, ..]| {
        machine.exit(return_code);
        Ok(Reply::Pending)
    }),
    ("Delay", |machine, [ticks, ..]| {
        if ticks == 0 {
            machine.refuse_on_13("a time of 0")?;
        }
        machine.sleep((ticks as i32).max(0) as u32)
    }),
    ("DateStamp", |machine, [stamp, ..]| {
        machine.date().write(&mut machine.memory, stamp).map(|()| Reply::Value(stamp))
    }),
    ("CompareDates", |machine, [first, second, ..]| {
        let order = Date::read(&machine.memory, second)?.cmp(&Date::read(&machine.memory, first)?);
        Ok(Reply::Value(order as i32 as u32))
    }),
    ("AllocDosObject", failing_with!(0, allocate_object)),
    ("FreeDosObject", |machine, [_kind, object, ..]| {
        if object != 0 {
            machine.free_checked(object, None, OBJECT)?;
        }
        Ok(Reply::Void)
    }),
    ("Execute", failing_with!(0, execute)),
    ("SystemTagList", failing_with!(-1, deny_command)),
];

const OBJECT: Owner = Owner::Program("AllocDosObject");

fn get(machine: &Machine, field: Field) -> Answer {
    machine.memory.get(machine.process.address, field).map(Reply::Value)
}

fn swap(machine: &mut Machine, field: Field, value: u32) -> Answer {
    machine.memory.update(machine.process.address, field, |_| value).map(Reply::Value)
}

fn execute(machine: &mut Machine, arguments @ [_, input, output, ..]: Arguments) -> Attempt {
    if (input, output) == (0, 0) && machine.is_from_workbench() {
        return Err(Fault::Workbench("has no window, so it must give Execute an output").into());
    }
    deny_command(machine, arguments)
}

fn deny_command(machine: &mut Machine, [command, ..]: Arguments) -> Attempt {
    let command = text::decode(&machine.memory.string(command)?);
    machine.dos.volumes.trail.denied = Some(Denied::Command(command));
    Err(DosError::NotFound.into())
}

fn allocate_object(machine: &mut Machine, [kind, ..]: Arguments) -> Attempt {
    const DOS_FIB: u32 = 2;
    const DOS_RDARGS: u32 = 5;
    let size = match kind {
        DOS_RDARGS => read_args::SIZE,
        DOS_FIB => file_info::SIZE,
        _ => {
            return Err(machine.bad_call(format!("the embedded Amiga has no objects of type {kind}")).into());
        }
    };
    Ok(machine.allocate(size, CLEAR, OBJECT).ok_or(DosError::NoMemory)?)
}
