//! Where Kickstart 1.3 differs from later systems in functions that both have.

use jforthc::amiga::{Config, Kickstart};

use crate::rig::{NEW_FILE, OLD_FILE, OPEN_DOS, READ_WRITE, Rig, SHARED, assemble, run_on};

#[test]
fn newer_libraries_and_devices_are_missing() {
    let mut rig = Rig::on_13();
    assert_eq!(rig.call_on("OpenLibrary", "utility.library", &[0]), 0);
    assert_eq!(rig.call_on("OpenLibrary", "dos.library", &[36]), 0);
    assert_eq!(
        (rig.error("Lock", "progdir:", &[SHARED]), rig.error("Open", "console:", &[NEW_FILE])),
        (218, 218)
    );
}

#[test]
fn what_goes_wrong_there_is_a_bad_call() {
    let mut rig = Rig::on_13();
    assert!(rig.fault("CloseLibrary", &[0]).contains("not a library"));
    let (input, data, routine) = (rig.call("Input", &[]), rig.buffer(48), rig.bytes(&assemble("rts")));
    let unsigned = rig.string("%lu");
    let calls: [(&str, &[u32]); 5] = [
        ("Delay", &[0]),
        ("WaitForChar", &[input, 0]),
        ("FreeSignal", &[u32::MAX]),
        ("AddSemaphore", &[data]),
        ("RawDoFmt", &[unsigned, data, routine, 0]),
    ];
    for (function, arguments) in calls {
        assert!(rig.fault(function, arguments).contains("does not work in Kickstart 1.3"), "{function}");
    }
    assert_ne!(rig.call_on("RawDoFmt", "%ld", &[data, routine, 0]), data + 4);
}

#[test]
fn mode_readwrite_wants_a_file_that_exists_for_itself() {
    let mut rig = Rig::on_13();
    assert_eq!(rig.error("Open", "t:a", &[READ_WRITE]), 205);
    rig.make_file("t:a", "kept");
    let file = rig.call_on("Open", "t:a", &[READ_WRITE]);
    assert_eq!((rig.read(file, 9), rig.error("Open", "t:a", &[OLD_FILE])), ("kept".into(), 202));

    let mut later = Rig::new();
    assert!([READ_WRITE, OLD_FILE].iter().all(|&mode| later.call_on("Open", "t:a", &[mode]) != 0));
}

#[test]
fn only_the_delete_bit_protects() {
    let mut rig = Rig::on_13();
    rig.make_file("t:a", "old");
    rig.call_on("SetProtection", "t:a", &[0b1100]);
    rig.make_file("t:a", "new");
    rig.call_on("SetProtection", "t:a", &[0b0001]);
    assert_eq!(rig.error("DeleteFile", "t:a", &[]), 222);
}

#[test]
fn a_dos_call_takes_1500_bytes_of_stack() {
    let run = |kickstart, used| {
        let source = format!("{OPEN_DOS} lea -{used}(sp),sp | jsr Output(a6) | lea {used}(sp),sp | rts");
        run_on(Config { kickstart, ..Config::default() }, &source)
            .map(drop)
            .map_err(|crash| crash.to_string())
    };
    assert_eq!((run(Kickstart::V13, 2500), run(Kickstart::V31, 3000)), (Ok(()), Ok(())));
    assert!(run(Kickstart::V13, 3000).unwrap_err().contains("needs 1500 bytes of stack"));
}
