//! exec.library, a call at a time.

use jforthc::amiga::{Config, Leak};
use jforthc::isa::{Flags, Reg, Size};
use proptest::prelude::*;

use crate::rig::{FAILED, NEW_FILE, Rig, SHARED, assemble};

const CHIP: u32 = 2;
const FAST: u32 = 4;
const DMA_24_BIT: u32 = 1 << 9;
const CLEAR: u32 = 1 << 16;
const LARGEST: u32 = 1 << 17;

#[test]
fn memory_comes_as_asked() {
    let mut rig = Rig::new();
    let (plain, chip) = (rig.call("AllocMem", &[10, 0]), rig.call("AllocVec", &[10, CHIP | CLEAR]));
    assert!(rig.long(plain) != 0 && rig.long(chip) == 0 && rig.machine.memory.is_allocated(plain));
    assert_eq!((rig.call("TypeOfMem", &[plain]) & 6, rig.call("TypeOfMem", &[chip]) & 6), (FAST, CHIP));
    assert!(rig.fault("FreeMem", &[plain, 100]).contains("has 10 bytes, not 100"));
    rig.call("FreeMem", &[plain, 10]);
    rig.call("FreeVec", &[chip]);
    for size in [0, 9 << 20, u32::MAX - 8, u32::MAX] {
        assert_eq!((rig.call("AllocMem", &[size, 0]), rig.call("AllocVec", &[size, 0])), (0, 0));
    }
    assert_eq!(rig.call("IoErr", &[]), 103);
    let largest = rig.call("AvailMem", &[CHIP | LARGEST]);
    assert_ne!(rig.call("AllocMem", &[largest, CHIP]), 0);
    assert_eq!(rig.call("AllocMem", &[8, CHIP]), 0);
}

#[test]
fn the_amount_of_memory_can_be_chosen() {
    let mut rig = Rig::with(Config { fast_memory: 0, chip_memory: 512 << 10, ..Config::default() });
    assert_eq!((rig.call("AllocMem", &[8, FAST]), rig.call("AllocMem", &[512 << 10, 0])), (0, 0));
    let mut rig = Rig::with(Config { fast_memory: 64 << 20, ..Config::default() });
    let block = rig.call("AllocMem", &[20 << 20, CLEAR]);
    assert_eq!(rig.long(block + (19 << 20)), 0);
    assert!(rig.call("AllocMem", &[8, DMA_24_BIT]) < 1 << 24);
}

#[test]
fn deleting_a_pool_frees_its_blocks() {
    let mut rig = Rig::new();
    let pool = rig.call("CreatePool", &[CLEAR, 4096, 1024]);
    let [first, second] = [(); 2].map(|()| rig.call("AllocPooled", &[pool, 20]));
    assert_eq!(rig.long(first), 0);
    assert!(rig.fault("FreeMem", &[first, 20]).contains("not an allocated block"));
    rig.call("FreePooled", &[pool, first, 20]);
    rig.call("DeletePool", &[pool]);
    assert!(!rig.machine.memory.is_allocated(second) && rig.machine.leaks().is_empty());
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(16))]

    #[test]
    fn blocks_never_overlap_and_all_memory_comes_back(steps in prop::collection::vec((1..3000u32, 0..3usize), 300)) {
        let mut rig = Rig::new();
        let before = rig.call("AvailMem", &[LARGEST]);
        let mut blocks: Vec<(u32, u32)> = Vec::new();
        for (size, action) in steps {
            if action == 0 && !blocks.is_empty() {
                let (address, size) = blocks.swap_remove(size as usize % blocks.len());
                rig.call("FreeMem", &[address, size]);
                continue;
            }
            let address = rig.call("AllocMem", &[size, (action as u32 & 1) << 18]);
            prop_assert!(blocks.iter().all(|&(other, length)| address + size < other || other + length < address));
            blocks.push((address, size));
        }
        for (address, size) in blocks {
            rig.call("FreeMem", &[address, size]);
        }
        prop_assert_eq!(rig.call("AvailMem", &[LARGEST]), before);
    }
}

#[test]
fn lists_keep_their_order() {
    let mut rig = Rig::new();
    let list = rig.buffer(0);
    rig.longs(&[list + 4, 0, list]);
    let name = rig.string("b");
    let [a, b, c, d, e] = [(0, 0), (-3i8, name), (5, 0), (0, 0), (0, 0)]
        .map(|(priority, name)| rig.longs(&[0, 0, u32::from(priority as u8) << 16 | name >> 16, name << 16]));
    for node in [a, b, c, d] {
        rig.call("Enqueue", &[list, node]);
    }
    rig.call("Insert", &[list, e, c]);
    assert_eq!((rig.call("FindName", &[list, name]), rig.machine.ccr()), (b, 0));
    assert_eq!((rig.call("FindName", &[b, name]), rig.machine.ccr()), (0, Flags::Z.0));
    assert_eq!(rig.call("RemTail", &[list]), b);
    rig.call("AddHead", &[list, b]);
    rig.call("Remove", &[a]);
    rig.call("AddTail", &[list, a]);
    assert_eq!([(); 6].map(|()| rig.call("RemHead", &[list])), [b, c, e, d, a, 0]);
    assert_eq!(rig.call("RemTail", &[list]), 0);
}

#[test]
fn messages_signal_their_port() {
    let mut rig = Rig::new();
    let [port, reply_port] = [(); 2].map(|()| rig.call("CreateMsgPort", &[]));
    let message = rig.call("CreateIORequest", &[reply_port, 48]);
    assert_eq!(rig.call_on("OpenDevice", "teapot.device", &[0, message, 0]), FAILED);
    rig.call("PutMsg", &[port, message]);
    assert_eq!(rig.call("Wait", &[u32::MAX]), 1 << 31);
    assert_eq!((rig.call("WaitPort", &[port]), rig.call("GetMsg", &[port])), (message, message));
    assert_eq!(rig.call("GetMsg", &[port]), 0);
    rig.call("ReplyMsg", &[message]);
    assert_eq!((rig.call("SetSignal", &[0, 0]), rig.call("GetMsg", &[reply_port])), (1 << 30, message));

    let name = rig.string("kitchen");
    rig.machine.memory.write(port + 10, Size::Long, name).unwrap();
    rig.call("AddPort", &[port]);
    assert_eq!(rig.call_on("FindPort", "kitchen", &[]), port);
    rig.call("RemPort", &[port]);
    assert_eq!(rig.call("FindPort", &[name]), 0);
    rig.call("DeleteIORequest", &[message]);
    rig.call("DeleteMsgPort", &[port]);
    rig.call("DeleteMsgPort", &[reply_port]);
    assert_eq!(rig.machine.leaks(), []);
}

#[test]
fn trap_numbers_are_handed_out_once() {
    let mut rig = Rig::new();
    assert_eq!([3, 3, FAILED].map(|wanted| rig.call("AllocTrap", &[wanted])), [3, FAILED, 15]);
    rig.call("FreeTrap", &[3]);
    assert_eq!(rig.call("AllocTrap", &[3]), 3);
}

#[test]
fn semaphores_nest() {
    let mut rig = Rig::new();
    let semaphore = rig.buffer(46);
    assert!(rig.fault("ObtainSemaphore", &[semaphore]).contains("not initialised"));
    rig.call("InitSemaphore", &[semaphore]);
    rig.call("ObtainSemaphore", &[semaphore]);
    assert_ne!(rig.call("AttemptSemaphore", &[semaphore]), 0);
    rig.call("ReleaseSemaphore", &[semaphore]);
    rig.call("ReleaseSemaphore", &[semaphore]);
    assert!(rig.fault("ReleaseSemaphore", &[semaphore]).contains("not held"));
}

#[test]
fn libraries_open_by_name_and_version() {
    let mut rig = Rig::new();
    let base = rig.call_on("OpenLibrary", "locale.library", &[38]);
    assert_eq!(rig.machine.memory.read(base + 20, Size::Word), Ok(40));
    assert_eq!(rig.text(rig.long(base + 10)), "locale.library");
    rig.call("CloseLibrary", &[base]);
    assert!(rig.fault("CloseLibrary", &[base]).contains("locale.library is not open"));
    assert_eq!(rig.call_on("OpenLibrary", "teapot.library", &[0]), 0);
    assert_eq!(rig.call_on("OpenLibrary", "dos.library", &[41]), 0);
    assert_eq!(
        rig.fault("DisplayBeep", &[0]),
        "DisplayBeep of intuition.library is not available in the embedded Amiga"
    );
}

#[test]
fn raw_do_fmt_calls_back_for_each_character() {
    let mut rig = Rig::new();
    let (routine, buffer, word) =
        (rig.bytes(&assemble("move.b d0,(a3)+ | rts")), rig.buffer(80), rig.string("apple"));
    let data = rig.longs(&[-42i32 as u32, 0xFFFE_0041, 0xBEEF, word, word, -7i32 as u32]);
    let rest = rig.call_on("RawDoFmt", "%ld %d%c %06lx [%-7s|%4.2s] %04ld 100%%", &[data, routine, buffer]);
    assert_eq!(rig.text(buffer), "-42 -2A 00BEEF [apple  |  ap] -007 100%");
    assert_eq!((rest, rig.machine.register(Reg::A3)), (data + 24, buffer));
}

#[test]
fn everything_left_open_is_a_leak() {
    let mut rig = Rig::new();
    assert_eq!(rig.machine.leaks(), []);
    let address = rig.call("AllocMem", &[100, 0]);
    rig.call_on("Open", "ram:note", &[NEW_FILE]);
    rig.call_on("Lock", "t:", &[SHARED]);
    rig.call_on("OpenLibrary", "utility.library", &[0]);
    assert_eq!((rig.call("AllocSignal", &[20]), rig.call("AllocSignal", &[20])), (20, FAILED));
    let expected = [
        Leak::Memory { address, size: 100, function: "AllocMem" },
        Leak::File { name: "ram:note".into() },
        Leak::Lock { name: "RAM:T".into() },
        Leak::Library { name: "utility.library".into(), count: 1 },
        Leak::Signal { number: 20 },
    ];
    assert_eq!(rig.machine.leaks(), expected);
}

#[test]
fn copies_keep_to_what_the_system_supports() {
    let mut rig = Rig::new();
    let text = rig.string("abcdefgh");
    rig.call("CopyMem", &[text + 2, text, 6]);
    assert_eq!(rig.text(text), "cdefghgh");
    assert!(rig.fault("CopyMem", &[text, text + 2, 6]).contains("overlaps"));
    assert!(rig.fault("CopyMemQuick", &[text + 6, text, 4]).contains("aligned long words"));
}

#[test]
fn a_port_may_ignore_messages_but_not_cause_an_interrupt() {
    let mut rig = Rig::new();
    let (port, message) = (rig.call("CreateMsgPort", &[]), rig.buffer(20));
    rig.machine.memory.write(port + 14, Size::Byte, 2).unwrap();
    rig.call("PutMsg", &[port, message]);
    assert_eq!((rig.call("SetSignal", &[0, 0]), rig.call("GetMsg", &[port])), (0, message));
    rig.machine.memory.write(port + 14, Size::Byte, 1).unwrap();
    assert!(rig.fault("PutMsg", &[port, message]).contains("software interrupts"));
}

#[test]
fn only_some_interrupts_take_servers() {
    let mut rig = Rig::new();
    let server = rig.buffer(22);
    assert!(rig.fault("AddIntServer", &[7, server]).contains("no chain"));
    rig.call("AddIntServer", &[0xFF03, server]);
    rig.call("RemIntServer", &[3, server]);
}
