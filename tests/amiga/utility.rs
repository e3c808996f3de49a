//! utility.library, a call at a time.

use jforthc::amiga::Fault;
use jforthc::isa::Reg;

use crate::rig::{Rig, assemble};

#[test]
fn tag_lists_are_walked_past_their_system_tags() {
    let [a, b, skipped] = [1, 2, 3].map(|number| 1 << 31 | number);
    let mut rig = Rig::new();
    let more = rig.longs(&[b, 0, 0]);
    let list = rig.longs(&[1, 0, a, 10, 3, 1, skipped, 30, 2, more]);
    assert_eq!([a, b, skipped].map(|tag| rig.call("GetTagData", &[tag, 99, list])), [10, 0, 99]);
    assert_eq!((rig.call("FindTagItem", &[b, list]), rig.call("FindTagItem", &[b, 0])), (more, 0));
    let cursor = rig.longs(&[list]);
    assert_eq!([(); 3].map(|()| rig.call("NextTagItem", &[cursor])), [list + 8, more, 0]);
    let map = rig.longs(&[a, 1, b, 2, 0]);
    assert_eq!(rig.call("PackBoolTags", &[6, list, map]), 5);
    assert_eq!([b, skipped].map(|tag| rig.call("TagInArray", &[tag, map])), [1, 0]);
    let clone = rig.call("CloneTagItems", &[list]);
    assert_eq!([0, 4, 8, 12, 16].map(|offset| rig.long(clone + offset)), [a, 10, b, 0, 0]);
    rig.call("FreeTagItems", &[clone]);
    assert_eq!(rig.machine.leaks(), []);
    let circle = rig.buffer(0);
    rig.longs(&[2, circle]);
    assert!(rig.fault("FindTagItem", &[a, circle]).contains("no end"));
}

#[test]
fn letter_case_follows_iso_8859_1() {
    let mut rig = Rig::new();
    let other = rig.string("ÉCLAT");
    assert_eq!(rig.call_on("Stricmp", "éclat", &[other]), 0);
    assert!((rig.call_on("Stricmp", "éclair", &[other]) as i32) < 0);
    assert_eq!(rig.call_on("Strnicmp", "éclair", &[other, 4]), 0);
    assert_eq!(
        ['q', 'ß', '÷', '{'].map(|c| rig.call("ToUpper", &[c.into()])),
        ['Q', 'ß', '÷', '{'].map(u32::from)
    );
    assert_eq!(
        ['Ä', '×', '@', 'z'].map(|c| rig.call("ToLower", &[c.into()])),
        ['ä', '×', '@', 'z'].map(u32::from)
    );
}

#[test]
fn arithmetic_gives_both_halves() {
    let mut rig = Rig::new();
    for (function, a, b, d0, d1) in [
        ("SDivMod32", -47, 5, -9, -2),
        ("SDivMod32", i32::MIN, -1, i32::MIN, 0),
        ("UDivMod32", -1, 16, 0x0FFF_FFFF, 15),
        ("SMult64", -3, 5, -15, -1),
        ("UMult64", -3, 5, -15, 4),
    ] {
        let low = rig.call(function, &[a as u32, b as u32]);
        assert_eq!((low as i32, rig.machine.register(Reg::D1) as i32), (d0, d1), "{function}");
    }
    assert_eq!(rig.call("SMult32", &[-3i32 as u32, 5]) as i32, -15);
    assert_eq!(rig.try_call("UDivMod32", &[1, 0]), Err(Fault::DivisionByZero));
}

#[test]
fn dates_convert_both_ways() {
    let mut rig = Rig::new();
    // Tuesday, 29 February 2000, 13:14:15.
    let seconds = 8094 * 86400 + 13 * 3600 + 14 * 60 + 15;
    let date = rig.buffer(16);
    rig.call("Amiga2Date", &[seconds, date]);
    assert_eq!(
        [0, 4, 8, 12].map(|offset| rig.long(date + offset)),
        [15 << 16 | 14, 13 << 16 | 29, 2 << 16 | 2000, 2 << 16]
    );
    assert_eq!((rig.call("Date2Amiga", &[date]), rig.call("CheckDate", &[date])), (seconds, seconds));
    let impossible = rig.longs(&[0, 29, 2 << 16 | 1999]);
    assert_eq!(rig.call("CheckDate", &[impossible]), 0);
}

#[test]
fn a_hook_gets_its_object_and_message() {
    let mut rig = Rig::new();
    let code = rig.bytes(&assemble("move.l a2,d0 | sub.l a1,d0 | add.l 16(a0),d0 | rts"));
    let hook = rig.longs(&[0, 0, code, 0, 100]);
    assert_eq!(rig.call("CallHookPkt", &[hook, 30, 7]), 123);
}
