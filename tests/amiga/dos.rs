//! dos.library, a call at a time. What concerns files is tried in RAM: and on the host alike.

use jforthc::amiga::{Config, FileSystem, Input, Launch};

use crate::rig::{FAILED, NEW_FILE, OLD_FILE, Rig, SHARED, TRUE, program};

const BEGINNING: u32 = -1i32 as u32;
const CURRENT: u32 = 0;
const END: u32 = 1;

fn on_each_volume(test: impl Fn(&mut Rig)) {
    for start in ["", "T:"] {
        let folder = tempfile::tempdir().unwrap();
        let mut rig = Rig::with(Config { files: FileSystem::new(folder.path().into()), ..Config::default() });
        let lock = rig.call_on("Lock", start, &[SHARED]);
        rig.call("CurrentDir", &[lock]);
        test(&mut rig);
    }
}

#[test]
fn files_are_written_read_and_sought() {
    on_each_volume(|rig| {
        assert_eq!(rig.error("Open", "Note", &[OLD_FILE]), 205);
        rig.make_file("Note", "something longer");
        rig.make_file("NOTE", "0123456789");
        let (file, patch) = (rig.call_on("Open", "note", &[OLD_FILE]), rig.string("ab"));
        assert_eq!(rig.read(file, 3), "012");
        assert_eq!(rig.call("Seek", &[file, -2i32 as u32, END]), 3);
        assert_eq!([rig.read(file, 5), rig.read(file, 5)], ["89", ""]);
        assert_eq!(rig.call("Seek", &[file, 4, BEGINNING]), 10);
        for (offset, mode) in [(11, BEGINNING), (-5i32 as u32, CURRENT), (0, 7)] {
            assert_eq!((rig.call("Seek", &[file, offset, mode]), rig.call("IoErr", &[])), (FAILED, 219));
        }
        rig.call("Write", &[file, patch, 2]);
        assert_eq!(rig.call("SetFileSize", &[file, 1, CURRENT]), 7);
        assert_eq!(rig.call("IsInteractive", &[file]), 0);
        assert_eq!(rig.error("DeleteFile", "note", &[]), 202);
        assert_eq!(rig.error("Open", "note", &[NEW_FILE]), 202);
        rig.call("Close", &[file]);
        assert!(rig.fault("Close", &[file]).contains("not an open file"));
        assert_eq!(rig.contents("note").unwrap(), "0123ab6");
        assert_eq!(rig.list(""), ["Note 7"]);
    });
}

#[test]
fn folders_are_made_walked_and_removed() {
    on_each_volume(|rig| {
        rig.make_folder("Shed");
        rig.make_folder("shed/Box");
        rig.make_file("SHED/Räke", "12345");
        assert_eq!(rig.list("shed/"), ["Box 0", "Räke 5"]);
        assert_eq!(rig.contents("shed/box//RÄKE").unwrap(), "12345");
        assert_eq!(rig.error("CreateDir", "shed", &[]), 203);
        assert_eq!(rig.error("Open", "shed", &[NEW_FILE]), 212);
        assert_eq!(rig.error("Open", "no/such", &[NEW_FILE]), 205);
        assert_eq!(rig.error("Lock", "teapot:x", &[SHARED]), 218);
        assert_eq!(rig.error("DeleteFile", "shed", &[]), 216);

        let lock = rig.call_on("Lock", "shed/box", &[SHARED]);
        let old = rig.call("CurrentDir", &[lock]);
        assert_eq!(rig.contents("/räke").unwrap(), "12345");
        rig.call("CurrentDir", &[old]);
        let (parent, shed) = (rig.call("ParentDir", &[lock]), rig.call_on("Lock", "shed", &[SHARED]));
        assert_eq!((rig.call("SameLock", &[parent, shed]), rig.call("SameLock", &[lock, shed])), (0, 1));
        rig.call("UnLock", &[lock]);
        assert!(rig.fault("UnLock", &[lock]).contains("not a lock"));
        assert_eq!(rig.call_on("DeleteFile", "shed/box", &[]), TRUE);
        assert_eq!(rig.list("shed"), ["Räke 5"]);
    });
}

#[test]
fn renaming_takes_contents_locks_and_attributes_along() {
    on_each_volume(|rig| {
        rig.make_folder("a");
        rig.make_file("a/f", "x");
        rig.make_file("g", "y");
        let [b, upper, g, inside, comment] = ["b", "B", "G", "a/inside", "mine"].map(|text| rig.string(text));
        let (lock, info) = (rig.call_on("Lock", "a/f", &[SHARED]), rig.buffer(260));
        rig.call_on("SetComment", "a/f", &[comment]);
        rig.call_on("SetProtection", "a/f", &[5]);
        assert_eq!((rig.error("Rename", "a", &[g]), rig.error("Rename", "a", &[inside])), (203, 202));
        assert_eq!((rig.call_on("Rename", "a", &[b]), rig.call_on("Rename", "b", &[upper])), (TRUE, TRUE));
        assert_eq!(rig.list(""), ["B 0", "g 1"]);
        rig.call("Examine", &[lock, info]);
        assert_eq!(
            (rig.text(info + 144), rig.long(info + 116), rig.long(info + 4) as i32),
            ("mine".into(), 5, -3)
        );
        assert!(rig.fault("Examine", &[lock, info + 2]).contains("not aligned"));
        rig.call("NameFromLock", &[lock, info, 260]);
        assert_eq!(rig.contents(&rig.text(info)).unwrap(), "x");
        rig.call("UnLock", &[lock]);
        assert_eq!((rig.error("DeleteFile", "b/f", &[]), rig.error("Open", "b/f", &[NEW_FILE])), (222, 223));
    });
}

#[test]
fn the_standard_streams_serve_as_windows_and_seek_back() {
    let mut rig = Rig::with(Config { input: Input::Bytes(b"one\ntwo\nend".into()), ..Config::default() });
    let input = rig.call("Input", &[]);
    assert_eq!(rig.read(input, 1), "o");
    assert_eq!(rig.call("Seek", &[input, -1i32 as u32, CURRENT]), 1);
    let window = rig.call_on("Open", "con:0/0/100/100/Title", &[NEW_FILE]);
    assert_eq!((rig.call("IsInteractive", &[window]), rig.call("IsInteractive", &[input])), (TRUE, 0));
    assert_eq!(rig.call("WaitForChar", &[window, 0]), TRUE);
    assert_eq!([rig.read(window, 80), rig.read(input, 80), rig.read(input, 80)], ["one\n", "two\nend", ""]);
    assert_eq!(rig.call("WaitForChar", &[window, 1_000_000]), 0);
    for name in ["*", "NIL:", "RAW:", "console:"] {
        rig.make_file(name, name);
    }
    assert_eq!(rig.output.text(), "*RAW:console:");
    assert!(rig.fault("Close", &[input]).contains("belong to the Shell"));
}

#[test]
fn buffered_calls_read_and_print() {
    let mut rig = Rig::with(Config { input: Input::Bytes(b"ab\ncdefg".into()), ..Config::default() });
    let (input, output, buffer) = (rig.call("Input", &[]), rig.call("Output", &[]), rig.buffer(20));
    assert_eq!(rig.call("FGetC", &[input]), u32::from(b'a'));
    assert_eq!([(); 2].map(|()| rig.call("UnGetC", &[input, FAILED])), [b'a'.into(), 0]);
    assert_eq!((rig.call("FGets", &[input, buffer, 1]), rig.text(buffer)), (buffer, String::new()));
    assert!(rig.fault("FGets", &[input, buffer, 0]).contains("no room"));
    assert_eq!(rig.call("FGets", &[input, buffer, 20]), buffer);
    rig.call("FPuts", &[output, buffer]);
    assert_eq!(rig.call("FRead", &[input, buffer, 2, 9]), 2);
    assert_eq!((rig.call("FGetC", &[input]), rig.call("FGets", &[input, buffer, 20])), (FAILED, 0));
    assert_eq!(rig.call("FWrite", &[output, buffer, 2, 2]), 2);
    rig.call("FPutC", &[output, b'!'.into()]);
    let (data, header) = (rig.longs(&[7]), rig.string("type"));
    assert_eq!(rig.call_on("VPrintf", " %ld ", &[data]), 3);
    rig.call("PrintFault", &[205, header]);
    assert_eq!(
        (rig.call("PrintFault", &[0, header]), rig.call("Fault", &[0, header, buffer, 20])),
        (TRUE, 0)
    );
    assert_eq!((rig.call("IoErr", &[]), rig.text(buffer)), (205, "cdefg".into()));
    assert_eq!(rig.output.text(), "ab\ncdef! 7 type: object not found\n");
}

#[test]
fn the_clock_starts_at_a_fixed_date_and_delay_moves_it() {
    let mut rig = Rig::new();
    let (before, after) = (rig.buffer(12), rig.buffer(12));
    rig.call("DateStamp", &[before]);
    rig.call("Delay", &[61 * 50]);
    rig.call("DateStamp", &[after]);
    assert_eq!([0, 4, 8].map(|offset| rig.long(after + offset)), [5844, 1, 50]);
    assert_eq!((rig.call("CompareDates", &[before, after]), rig.machine.cycles()), (1, 0));
}

#[test]
fn paths_are_split_and_joined() {
    let mut rig = Rig::new();
    for (path, folder, file) in [
        ("a/b/c", 3, 4),
        ("dh0:c", 4, 4),
        ("c", 0, 0),
        ("a//c", 3, 3),
        ("/c", 1, 1),
        ("a/", 1, 2),
        ("a//", 1, 2),
    ] {
        let path = rig.string(path);
        assert_eq!(
            (rig.call("PathPart", &[path]), rig.call("FilePart", &[path])),
            (path + folder, path + file)
        );
    }
    let path = rig.buffer(12);
    for (part, joined) in
        [("ram:", "ram:"), ("a", "ram:a"), ("b", "ram:a/b"), ("too long", "ram:a/b"), (":c", "ram:c")]
    {
        let part = rig.string(part);
        rig.call("AddPart", &[path, part, 12]);
        assert_eq!(rig.text(path), joined);
    }
    assert_eq!((rig.call_on("StrToLong", " -12x", &[path]), rig.long(path) as i32), (4, -12));
    assert_eq!((rig.call_on("StrToLong", "-2147483648", &[path]), rig.long(path)), (11, 1 << 31));
    assert_eq!(
        ["x", "+1", "-", "99999999999"].map(|text| rig.call_on("StrToLong", text, &[path])),
        [FAILED, FAILED, FAILED, 9]
    );
}

/// A machine whose standard input holds the lines that ReadArgs is to read.
fn with_input(lines: &str) -> Rig {
    Rig::with(Config { input: Input::Bytes(lines.into()), ..Config::default() })
}

#[test]
fn read_args_follows_its_template() {
    let mut rig = with_input("a \"q\" size=-12 q quiet \"c *\"d\" note x  y \n");
    let (template, results) = ("FROM/A/M,TO/A,SIZE/K/N,Q=QUIET/S,NOTE/K/F", rig.buffer(20));
    let control = rig.call_on("ReadArgs", template, &[results, 0]);
    let [from, to, size, quiet, note] = [0, 4, 8, 12, 16].map(|offset| rig.long(results + offset));
    let strings = [rig.long(from), rig.long(from + 4), to, note].map(|address| rig.text(address));
    assert_eq!(strings, ["a", "q", "c \"d", "x  y"]);
    assert_eq!((rig.long(from + 8), rig.long(size) as i32, quiet), (0, -12, TRUE));
    rig.call("FreeArgs", &[control]);
    assert_eq!((rig.error("ReadArgs", "X/Z", &[results, 0]), rig.machine.leaks()), (114, vec![]));
    let wrong =
        [("a", 116), ("a b size x", 115), ("a b size 4294967297", 115), ("a b size", 117), ("a \"b", 119)];
    for (line, error) in wrong {
        assert_eq!(with_input(line).error("ReadArgs", template, &[results, 0]), error, "{line}");
    }
}

#[test]
fn read_args_goes_through_its_own_source_and_answers_a_question_mark() {
    let mut rig = with_input("?\nsound=y\n");
    let (lines, help, result) =
        (rig.string("sound on\nsound off\n?\n"), rig.string("On or off"), rig.buffer(4));
    let control = rig.longs(&[lines, 21, 0, 0, 0, 0, help, 0]);
    for expected in [TRUE, 0, TRUE] {
        assert_eq!(
            (rig.call_on("ReadArgs", "SOUND/T", &[result, control]), rig.long(result)),
            (control, expected)
        );
        rig.call("FreeArgs", &[control]);
    }
    assert_eq!(rig.output.text(), "SOUND/T: On or off: ");
}

#[test]
fn the_command_line_waits_in_the_buffer_of_the_input() {
    let started = || {
        let mut rig = with_input("typed\n");
        rig.machine.start(&program("rts"), b"given").unwrap();
        let (input, buffer) = (rig.call("Input", &[]), rig.buffer(20));
        (rig, input, buffer)
    };
    let (mut rig, input, buffer) = started();
    assert_eq!((rig.read(input, 1), rig.call("FGetC", &[input])), ("t".into(), b'g'.into()));
    rig.call("Flush", &[input]);
    rig.call("FGets", &[input, buffer, 20]);
    assert_eq!(rig.text(buffer), "yped\n");

    let (mut rig, input, result) = started();
    rig.call_on("SetArgStr", "ignored\n", &[]);
    rig.call_on("ReadArgs", "WORD", &[result, 0]);
    assert_eq!((rig.text(rig.long(result)), rig.call("FGetC", &[input])), ("given".into(), b't'.into()));
}

#[test]
fn positions_allow_for_a_character_put_back_and_for_other_handles() {
    on_each_volume(|rig| {
        rig.make_file("a", "0123456789");
        let [file, other] = [(); 2].map(|()| rig.call_on("Open", "a", &[OLD_FILE]));
        rig.read(file, 2);
        rig.call("FGetC", &[file]);
        rig.call("UnGetC", &[file, FAILED]);
        assert_eq!((rig.call("Seek", &[file, 0, CURRENT]), rig.read(other, 8)), (2, "01234567".into()));
        rig.call("SetFileSize", &[file, 5, BEGINNING]);
        assert_eq!([file, other].map(|file| rig.call("Seek", &[file, 0, CURRENT])), [2, 5]);
    });
}

#[test]
fn success_clears_io_err_where_that_is_documented() {
    let mut rig = Rig::new();
    let (file, buffer) = (rig.call_on("Open", "t:a", &[NEW_FILE]), rig.buffer(20));
    let window = rig.call_on("Open", "con:", &[NEW_FILE]);
    let calls: [(&str, &[u32]); 5] = [
        ("Write", &[file, buffer, 1]),
        ("Read", &[file, buffer, 1]),
        ("SetFileSize", &[file, 0, END]),
        ("NameFromFH", &[file, buffer, 20]),
        ("WaitForChar", &[window, 1]),
    ];
    for (function, arguments) in calls {
        rig.call("SetIoErr", &[205]);
        rig.call(function, arguments);
        assert_eq!(rig.call("IoErr", &[]), 0, "{function}");
    }
    assert_eq!(rig.call("Close", &[0]), 0);
}

#[test]
fn protection_bits_hold_and_a_change_is_noted() {
    const ARCHIVED: u32 = 16;
    on_each_volume(|rig| {
        rig.make_file("a", "x");
        let (file, info) = (rig.call_on("Open", "a", &[OLD_FILE]), rig.buffer(260));
        rig.call_on("SetProtection", "a", &[0b1100]);
        assert_eq!((rig.call("Write", &[file, info, 1]), rig.call("IoErr", &[])), (FAILED, 223));
        assert_eq!(rig.error("Open", "a", &[OLD_FILE]), 224);
        rig.call_on("SetProtection", "a", &[ARCHIVED | 1]);
        rig.call("Delay", &[50 * 60]);
        rig.call("Write", &[file, info, 1]);
        rig.call("ExamineFH", &[file, info]);
        assert_eq!([116, 132, 136].map(|offset| rig.long(info + offset)), [1, 5844, 1]);
        rig.call("Close", &[file]);
        assert_eq!(rig.error("Open", "a", &[NEW_FILE]), 222);
    });
}

#[test]
fn a_new_folder_is_locked_exclusively() {
    on_each_volume(|rig| {
        let (lock, buffer) = (rig.call_on("CreateDir", "new", &[]), rig.buffer(20));
        assert_eq!(rig.error("Lock", "new", &[SHARED]), 202);
        assert_eq!((rig.call("DupLock", &[lock]), rig.call("NameFromLock", &[lock, buffer, 20])), (0, 0));
        rig.make_file("new/inside", "");
    });
}

#[test]
fn the_null_lock_equals_only_itself() {
    let mut rig = Rig::new();
    let root = rig.call_on("Lock", ":", &[SHARED]);
    assert_eq!((rig.call("SameLock", &[0, 0]), rig.call("SameLock", &[0, root])), (0, FAILED));
}

#[test]
fn names_keep_to_their_limits() {
    on_each_volume(|rig| {
        assert_eq!(rig.error("Open", "line\nfeed", &[NEW_FILE]), 210);
        let long = rig.string(&"a/".repeat(128));
        assert!(rig.fault("Lock", &[long, SHARED]).contains("more than 255 characters"));
    });
    let mut rig = Rig::new();
    let (lock, buffer) = (rig.call_on("Lock", "t:", &[SHARED]), rig.string("unchanged"));
    assert_eq!((rig.call("NameFromLock", &[lock, buffer, 5]), rig.call("IoErr", &[])), (0, 120));
    assert_eq!(rig.text(buffer), "RAM:");
    rig.call("GetProgramName", &[buffer, 5]);
    assert_eq!(rig.text(buffer), "prog");
}

#[test]
fn workbench_gives_a_process_no_console_and_no_names() {
    let mut rig = Rig::with(Config { launch: Launch::Workbench, ..Config::default() });
    rig.make_file("*", "lost");
    assert_eq!(rig.output.text(), "");
    for function in ["GetProgramName", "GetCurrentDirName"] {
        let buffer = rig.string("old");
        assert_eq!((rig.call(function, &[buffer, 4]), rig.call("IoErr", &[])), (0, 212));
        assert_eq!(rig.text(buffer), "");
    }
    let command = rig.string("dir");
    assert!(rig.fault("Execute", &[command, 0, 0]).contains("has no window"));
}
