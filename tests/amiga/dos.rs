//! dos.library, a call at a time. What concerns files is tried in RAM: and on the host alike.

use jforthc::amiga::{Config, FileSystem, Input};

use crate::rig::{FAILED, NEW_FILE, OLD_FILE, Rig, SHARED, TRUE};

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
    assert_eq!(rig.call("UnGetC", &[input, FAILED]), TRUE);
    assert_eq!(rig.call("FGets", &[input, buffer, 20]), buffer);
    rig.call("FPuts", &[output, buffer]);
    assert_eq!(rig.call("FRead", &[input, buffer, 2, 9]), 2);
    assert_eq!((rig.call("FGetC", &[input]), rig.call("FGets", &[input, buffer, 20])), (FAILED, 0));
    assert_eq!(rig.call("FWrite", &[output, buffer, 2, 2]), 2);
    rig.call("FPutC", &[output, b'!'.into()]);
    let (data, header) = (rig.longs(&[7]), rig.string("type"));
    assert_eq!(rig.call_on("VPrintf", " %ld ", &[data]), 3);
    rig.call("PrintFault", &[205, header]);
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
    for (path, folder, file) in [("a/b/c", 3, 4), ("dh0:c", 4, 4), ("c", 0, 0), ("a//c", 3, 3), ("/c", 1, 1)]
    {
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
    assert_eq!(rig.call_on("StrToLong", "x", &[path]), FAILED);
}

#[test]
fn read_args_follows_its_template() {
    let mut rig = Rig::new();
    let (template, results) = ("FROM/A/M,TO/A,SIZE/K/N,Q=QUIET/S,NOTE/K/F", rig.buffer(20));
    rig.call_on("SetArgStr", "a \"q\" size=-12 q \"c *\"d\" note x  y \n", &[]);
    let control = rig.call_on("ReadArgs", template, &[results, 0]);
    let [from, to, size, quiet, note] = [0, 4, 8, 12, 16].map(|offset| rig.long(results + offset));
    let strings = [rig.long(from), rig.long(from + 4), to, note].map(|address| rig.text(address));
    assert_eq!(strings, ["a", "q", "c \"d", "x  y"]);
    assert_eq!((rig.long(from + 8), rig.long(size) as i32, quiet), (0, -12, TRUE));
    rig.call("FreeArgs", &[control]);
    for (line, error) in [("a", 116), ("a b size x", 115), ("a b size", 117), ("a \"b", 119)] {
        rig.call_on("SetArgStr", line, &[]);
        assert_eq!(rig.error("ReadArgs", template, &[results, 0]), error, "{line}");
    }
    assert_eq!((rig.error("ReadArgs", "X/Z", &[results, 0]), rig.machine.leaks()), (114, vec![]));
}
