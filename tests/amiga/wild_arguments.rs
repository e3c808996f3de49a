//! No argument makes the system panic, hang or fill the host's memory.

use jforthc::amiga::{Config, FileSystem, RESERVED_BASE};
use jforthc::isa::{Reg, Size};
use jforthc::ndk;

use crate::rig::{FAILED, NEW_FILE, OLD_FILE, Rig, SHARED, TRUE};

const BEGINNING: u32 = -1i32 as u32;

/// Calls each function of a library many times, with extreme numbers and with things of the wrong kind.
#[test]
fn every_function_survives_any_arguments() {
    let mut seed = 1u64;
    for library in ["exec", "dos", "utility", "timer"] {
        for function in ndk::library(library).unwrap().functions() {
            let folder = tempfile::tempdir().unwrap();
            let files = FileSystem::new(folder.path().into());
            let mut rig = Rig::with(Config { files, fast_memory: 1 << 20, ..Config::default() });
            let mut values = vec![0, 1, 4, 5, 100, NEW_FILE, 0xDF_F1FE, 0x7FFF_FFFF, 1 << 31];
            values.extend([
                u32::MAX - 7,
                u32::MAX - 3,
                u32::MAX - 1,
                u32::MAX,
                RESERVED_BASE + (1 << 20) - 4,
            ]);
            let own = rig.buffer(0);
            values.extend([rig.longs(&[own; 70]), rig.longs(&[u32::MAX; 70]), rig.buffer(300)]);
            values.extend(["t:a", "%9s%b%ld/A/M,N/N"].map(|text| rig.string(text)));
            values.extend([rig.call_on("Open", "t:b", &[NEW_FILE]), rig.call_on("Lock", "t:", &[SHARED])]);
            values.extend([rig.call("Output", &[]), crate::timer::delay(&mut rig, u32::MAX)]);
            let (base, sp) = (rig.machine.library_base(library).unwrap(), rig.machine.register(Reg::SP));
            let vector = base.wrapping_add_signed(function.offset.into());
            for _ in 0..200 {
                for &register in &function.registers {
                    seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                    rig.machine.set_register(register, values[(seed >> 33) as usize % values.len()]);
                }
                rig.machine.recover();
                rig.machine.set_register(Reg::A6, base);
                rig.machine.set_register(Reg::SP, sp - 4);
                rig.machine.memory.write(sp - 4, Size::Long, RESERVED_BASE).unwrap();
                rig.machine.jump(vector);
                let ends = (0..10).any(|_| rig.machine.step().is_err() || rig.machine.pc() != vector);
                assert!(ends, "{} goes on for ever", function.name);
            }
        }
    }
}

#[test]
fn a_walk_in_circles_ends() {
    const IGNORE: u32 = 1;
    const MORE: u32 = 2;
    let mut rig = Rig::new();
    let (name, node) = (rig.string("x"), rig.buffer(0));
    rig.longs(&[node, node, 0, 0]);
    assert!(rig.fault("FindName", &[node, name]).contains("the list has no end"));
    let tags = rig.buffer(0);
    rig.longs(&[&[IGNORE; 100_000][..], &[99, 0, MORE, tags]].concat());
    assert!(rig.fault("FindTagItem", &[98, tags]).contains("the tag list has no end"));

    let offset = ndk::library("utility").unwrap().function("CallHookPkt").unwrap().offset;
    let vector = rig.machine.library_base("utility").unwrap().wrapping_add_signed(offset.into());
    let hook = rig.longs(&[0, 0, vector]);
    assert!(rig.fault("CallHookPkt", &[hook, 0, 0]).contains("itself"));
}

#[test]
fn a_format_cannot_ask_for_gigabytes() {
    let mut rig = Rig::new();
    let (template, data) = (rig.string(&"%65535d".repeat(50_000)), rig.buffer(100_000));
    assert!(rig.fault("VPrintf", &[template, data]).contains("longer than 16 MB"));
}

#[test]
fn the_clock_does_not_wrap_round() {
    let mut rig = Rig::new();
    let fault = (0..10_000).find_map(|_| rig.try_call("Delay", &[0x7FFF_FFFF]).err());
    assert!(fault.unwrap().to_string().contains("thousands of years"));
}

#[test]
fn the_ram_disk_fills_up_as_a_whole() {
    let mut rig = Rig::new();
    let [first, second] = ["t:a", "t:b"].map(|name| rig.call_on("Open", name, &[NEW_FILE]));
    let size = 129 << 20;
    assert_eq!(rig.call("SetFileSize", &[first, size, BEGINNING]), size);
    assert_eq!((rig.call("SetFileSize", &[second, size, BEGINNING]), rig.call("IoErr", &[])), (FAILED, 221));
    rig.call("Close", &[first]);
    assert_eq!(rig.call_on("DeleteFile", "t:a", &[]), TRUE);
    assert_eq!(rig.call("SetFileSize", &[second, size, BEGINNING]), size);
}

#[test]
fn a_huge_file_is_neither_read_whole_nor_made_larger() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::File::create(folder.path().join("holes")).unwrap().set_len(0x7FFF_FFFF).unwrap();
    let mut rig = Rig::with(Config { files: FileSystem::new(folder.path().into()), ..Config::default() });
    let (file, buffer) = (rig.call_on("Open", "holes", &[OLD_FILE]), rig.call("AllocMem", &[16, 0]));
    assert!(rig.fault("Read", &[file, buffer, 0x7FFF_FFFF]).contains("wild write"));
    assert!(rig.call("Seek", &[file, 0, BEGINNING]) < 32 << 20);
    assert_eq!((rig.call("SetFileSize", &[file, 1, 1]), rig.call("IoErr", &[])), (FAILED, 221));
}
