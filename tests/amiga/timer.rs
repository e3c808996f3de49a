//! timer.device, a call at a time.

use jforthc::isa::{Reg, Size};

use crate::rig::{FAILED, Rig};

const ADD_REQUEST: u32 = 9;
const ABORTED: u32 = -2i32 as u32;

/// A request for a delay, with the device open.
pub fn delay(rig: &mut Rig, seconds: u32) -> u32 {
    let port = rig.call("CreateMsgPort", &[]);
    let request = rig.call("CreateIORequest", &[port, 40]);
    assert_eq!(rig.call_on("OpenDevice", "timer.device", &[0, request, 0]), 0);
    rig.machine.memory.write(request + 28, Size::Word, ADD_REQUEST).unwrap();
    rig.machine.memory.write(request + 32, Size::Long, seconds).unwrap();
    request
}

#[test]
fn the_e_clock_runs_at_the_rate_that_exec_gives() {
    let mut rig = Rig::new();
    let (request, ticks) = (delay(&mut rig, 100), rig.buffer(8));
    assert_eq!(rig.call("DoIO", &[request]), 0);
    let rate = rig.call("ReadEClock", &[ticks]);
    assert_eq!((rate, rig.long(rig.long(4) + 568)), (709_379, 709_379));
    assert_eq!((rig.long(ticks + 4) / (rate / 100), rig.machine.register(Reg::A0)), (10_001, ticks));
}

#[test]
fn times_wrap_round_and_their_registers_are_kept() {
    let mut rig = Rig::new();
    let (first, second) = (rig.longs(&[1, 200_000]), rig.longs(&[2, 900_000]));
    for (function, expected) in [("SubTime", [u32::MAX - 1, 300_000]), ("AddTime", [1, 200_000])] {
        rig.call(function, &[first, second]);
        assert_eq!([rig.long(first), rig.long(first + 4)], expected);
        assert_eq!([Reg::A0, Reg::A1].map(|register| rig.machine.register(register)), [first, second]);
    }
    assert_eq!((rig.call("CmpTime", &[first, second]), rig.machine.register(Reg::A1)), (1, second));
    rig.call("GetSysTime", &[first]);
    assert_eq!((rig.long(first), rig.machine.register(Reg::A0)), (5844 * 86_400, first));
}

#[test]
fn only_a_running_request_is_aborted() {
    let mut rig = Rig::new();
    let request = delay(&mut rig, 5);
    rig.call("SendIO", &[request]);
    assert_eq!([(); 2].map(|()| rig.call("AbortIO", &[request])), [0, FAILED]);
    assert_eq!(rig.call("WaitIO", &[request]), ABORTED);
    assert!(rig.machine.leaks().iter().any(|leak| leak.to_string().starts_with("timer.device was opened")));
}

#[test]
fn a_device_that_did_not_open_may_be_closed_once_2_0_allows_it() {
    let mut rig = Rig::new();
    let request = rig.buffer(40);
    assert_eq!(rig.call_on("OpenDevice", "teapot.device", &[0, request, 0]), FAILED);
    rig.call("CloseDevice", &[request]);
    assert!(Rig::on_13().fault("CloseDevice", &[request]).contains("no open device"));
}
