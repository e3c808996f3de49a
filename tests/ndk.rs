//! The built-in AmigaOS tables and the reader of `.fd` files.

use std::collections::{HashMap, HashSet};

use jforthc::isa::Reg;
use jforthc::ndk::{self, Definition, Library, MemberKind};
use proptest::prelude::*;

/// The names that loading these files defines, in upper case.
fn load(files: &[&'static str]) -> HashMap<String, Definition> {
    fn visit(name: &'static str, seen: &mut HashSet<&str>, words: &mut HashMap<String, Definition>) {
        if seen.insert(name) {
            let file = ndk::include_file(name).unwrap_or_else(|| panic!("no file {name}"));
            file.requires.iter().for_each(|required| visit(required, seen, words));
            words.extend(file.entries.iter().map(|e| (e.name.to_uppercase(), e.definition.clone())));
        }
    }
    let (mut seen, mut words) = Default::default();
    files.iter().for_each(|file| visit(file, &mut seen, &mut words));
    words
}

fn member(offset: u32, size: u32, kind: MemberKind) -> Definition {
    Definition::Member { offset, size, kind }
}

#[test]
fn functions_are_found_by_name_and_offset() {
    let dos = ndk::library("DOS").unwrap();
    let write = dos.function("wRITE").unwrap();
    assert_eq!((write.offset, write.since), (-48, 33));
    assert_eq!(write.registers, [Reg::D1, Reg::D2, Reg::D3]);
    assert_eq!(dos.function_at(-48), Some(write));
    assert_eq!(dos.function_at(-50), None);
    assert_eq!(ndk::library("workbench"), ndk::library("wb"));
    assert_eq!(ndk::library("nothing"), None);
}

#[test]
fn functions_know_their_first_version() {
    for (library, function, since) in [
        ("exec", "CopyMem", 33),
        ("exec", "AllocVec", 36),
        ("exec", "StackSwap", 37),
        ("exec", "CreatePool", 39),
        ("timer", "ReadEClock", 36),
        ("graphics", "WriteChunkyPixels", 40),
    ] {
        assert_eq!(ndk::library(library).unwrap().function(function).unwrap().since, since);
    }
}

#[test]
fn every_jump_table_is_in_order() {
    for name in ndk::library_names() {
        let functions = ndk::library(name).unwrap().functions();
        assert!(functions.is_sorted_by(|a, b| a.offset > b.offset), "{name}");
        assert!(functions.iter().all(|f| f.offset < 0 && f.offset % 6 == 0), "{name}");
    }
}

#[test]
fn fd_files_are_read_in_both_dialects() {
    let text = "* demo\r\n##base _Demo\r\nFirst(a,*)(A0/d1)\r\n##private\nHidden()() \\ ours\n\n\
                ##bias 60\nBare()\nWide(x)(d0,d1)\n##end\nnot read";
    let library = Library::parse_fd(text).unwrap();
    let rows: Vec<_> =
        (library.functions().iter()).map(|f| format!("{} {} {:?}", f.name, f.offset, f.registers)).collect();
    assert_eq!(rows, ["First -30 [a0, d1]", "Hidden -36 []", "Bare -60 []", "Wide -66 [d0, d1]"]);
}

#[test]
fn bad_fd_files_give_line_and_cause() {
    for (text, message) in [
        ("##bias x", "line 1: `##bias` needs an even number"),
        ("##bias 31", "line 1: `##bias` needs an even number"),
        ("\n##biass 30", "line 2: unknown directive `##biass`"),
        ("F(a)(d0", "line 1: expected `Name(arguments)(registers)`"),
        ("F(a)(a7)", "line 1: `a7` is not a register"),
        ("F(a,b)(d0/d0)", "line 1: `d0` is given two arguments"),
        ("F(a)", "line 1: `F` has arguments but no registers"),
        ("##bias 32766\nF()\nG()", "line 3: `G` lies more than"),
    ] {
        let error = Library::parse_fd(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

proptest! {
    #[test]
    fn any_fd_text_is_read_or_refused(text in "(##bias |##|[F()/,*é \n]|[ad][0-8]|[0-9]{1,6}){0,30}") {
        match Library::parse_fd(&text) {
            Ok(library) => prop_assert!(library.functions().iter().all(|f| f.offset < 0)),
            Err(error) => prop_assert!((1..=text.lines().count()).contains(&error.line)),
        }
    }
}

#[test]
fn a_file_brings_what_it_requires() {
    assert_eq!(ndk::include_file("Exec/LISTS.j").unwrap().requires, ["exec/nodes.j"]);
    assert_eq!(ndk::include_file("exec/nothing.j"), None);
    let words = load(&["exec/lists.j"]);
    assert_eq!(words["LIST"], Definition::Structure { size: 14 });
    assert_eq!(words["LN_TYPE"], member(8, 1, MemberKind::Unsigned));
    assert_eq!(words["LN_PRI"], member(9, 1, MemberKind::Signed));
    assert_eq!(words["LN_NAME"], member(10, 4, MemberKind::Pointer));
    assert_eq!(words["NT_MESSAGE"], Definition::Constant(5));
    assert_eq!(words["EXEC_LISTS_H"], Definition::Forth(": EXEC_LISTS_H ;".into()));
}

#[test]
fn the_includes_module_has_jforths_names() {
    let words = load(ndk::module_files());
    assert_eq!(words.len(), 3374);
    assert_eq!(words["NEWWINDOW"], Definition::Structure { size: 48 });
    assert_eq!(words["WD_RPORT"], member(50, 4, MemberKind::Pointer));
    assert_eq!(words["TAG_USER"], Definition::Constant(i32::MIN));
    assert_eq!(words["DOSNAME"], Definition::Text("dos.library"));
}

#[test]
fn layouts_follow_amigaos_where_jforth_differs() {
    for (file, name, size) in [
        ("exec/memory.j", "MEMLIST", 24),
        ("graphics/graphint.j", "ISRVSTR", 30),
        ("datatypes/pictureclass.j", "COLORREGISTER", 3),
        ("prefs/pointer.j", "RGBTABLE", 3),
        ("prefs/locale.j", "COUNTRYPREFS", 504),
        ("prefs/locale.j", "LOCALEPREFS", 860),
    ] {
        assert_eq!(load(&[file])[name], Definition::Structure { size });
    }
    let words = load(&["prefs/locale.j"]);
    assert_eq!(words["CP_DATETIMEFORMAT"], member(25, 80, MemberKind::Unsigned));
    assert_eq!(words["CP_CALENDARTYPE"], member(503, 1, MemberKind::Unsigned));
}

#[test]
fn every_member_lies_within_its_structure() {
    for name in ndk::include_files() {
        let file = ndk::include_file(name).unwrap();
        assert!(file.requires.iter().all(|other| ndk::include_file(other).is_some()), "{name}");
        let mut structure_size = 0;
        for entry in &file.entries {
            match entry.definition {
                Definition::Structure { size } => structure_size = size,
                Definition::Member { offset, size, .. } => {
                    assert!(offset + size <= structure_size, "{}", entry.name);
                }
                _ => {}
            }
        }
    }
}
