//! `jforthc check`

use crate::command::{Ran, assert_in_order, folder_with, jforthc};

fn check(source: &str, options: &[&str]) -> Ran {
    let folder = folder_with(&[("a.f", source)]);
    let ran = jforthc(&folder, &[&["check", "a.f"], options].concat());
    assert_eq!((std::fs::read_dir(&folder).unwrap().count(), &*ran.output), (1, ""));
    ran
}

#[test]
fn wrong_effects_are_warned_of_without_an_entry() {
    let cases = [
        (": sum ( a b -- c ) over + ;", "`SUM` takes 2 cells and leaves 2 cells", "a.f:1:7"),
        (
            ": half ( n -- n ) dup 0< if drop then ;",
            "branches of `HALF` leave depths that differ by 1",
            "a.f:1:26",
        ),
        (": bare if 1 2 exit then ;", "branches of `BARE` leave depths that differ by 2", "a.f:1:8"),
        (": show ( n -- ) ?dup if . else drop then ;", "branches of `SHOW`", "a.f:1"),
        (": leak ( -- ) 9 0 do i loop ;", "each pass of this loop in `LEAK`", "a.f:1:24"),
    ];
    for (source, message, place) in cases {
        let ran = check(source, &[]);
        assert_in_order(&ran.errors, &["warning: ", message, place]);
        assert_eq!((ran.code, check(source, &["--strict"]).code), (0, 1));
    }
}

#[test]
fn right_and_loose_comments_pass() {
    let source = ".\" loading\"
        : found ( n -- x true | false ) dup if true then ;
        : user ( n -- ) found if . then ;
        : sum ( d1 d2 -- d , add them ) d+ ;
        : array ( n <name> -- ) create cells allot does> swap cells + ;
        : lay ( x -- ) [compile] literal ;
        : stops ( n -- n ) dup 0< if drop abort then ;
        : name ( n -- $ ) case 0 of \" a\" endof 1 of \" b\" endof endcase ;
        : code-of ( n -- x ) case 0 of 5 endof 1 of 7 endof endcase ;
        : corners ( addr -- l t r b ) 4 0 do dup i + c@ swap loop drop ;
        5 constant five ( -- )";
    let ran = check(source, &["--strict"]);
    assert_eq!((ran.code, &*ran.errors), (0, ""));
}

#[test]
fn what_a_build_refuses_is_an_error() {
    for (source, message) in [(": a nosuch ;", "undefined word"), (": main create ;", "only while compiling")]
    {
        let ran = check(source, &[]);
        assert!(ran.code == 1 && ran.errors.contains(message), "{}", ran.errors);
    }
    assert_eq!(check(": a ;", &["--entry", "b"]).code, 1);
}

#[test]
fn the_examples_raise_no_alarm() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|suffix| suffix == "f") {
            let ran = jforthc(".", &["check", "--strict", path.to_str().unwrap()]);
            assert_eq!((ran.code, &*ran.errors), (0, ""));
        }
    }
}
