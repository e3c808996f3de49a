//! CLONE, SAVE-IMAGE and their reports.

use std::fs;

use jforthc::hunk::Executable;

use crate::command::{folder_with, jforthc, jforthc_reading};
use crate::outputs::names_in;

const TWO_PROGRAMS: &str = "
    include cl:topfile
    variable n  1 n !
    : first-one n @ . ;
    clone first-one  2 n !
    save-image first-one ram:one -s -M
    initclone  forget first-one
    : second-one .\" two \" n @ . ;
    clone second-one  3 n !
    save-image second-one bin/two -icon";

#[test]
fn each_program_comes_from_the_dictionary_as_its_clone_found_it() {
    let folder = folder_with(&[("both.f", TWO_PROGRAMS), ("Bin/keep", "")]);
    let built = jforthc(&folder, &["build", "both.f"]);
    assert_eq!((built.code, &*built.errors), (0, ""));
    assert_eq!(names_in(folder.path()), ["Bin", "both.f", "one", "one.map"]);
    assert_eq!(names_in(folder.path().join("Bin")), ["keep", "two", "two.info"]);
    assert_eq!(jforthc(&folder, &["run", "one"]).output, "1 \n");
    assert_eq!(jforthc(&folder, &["run", "Bin/two"]).output, "two 2 \n");
    let symbols = |name| {
        Executable::parse(&fs::read(folder.path().join(name)).unwrap()).unwrap().hunks[0].symbols.len()
    };
    assert!(symbols("one") > 0 && symbols("Bin/two") == 0);
}

#[test]
fn an_earlier_program_leaves_no_trace_in_a_later_one() {
    let folder = folder_with(&[("both.f", TWO_PROGRAMS), ("bin/keep", "")]);
    jforthc(&folder, &["build", "both.f"]);
    assert!(jforthc(&folder, &["build", "both.f", "-o", "alone"]).errors.contains("choose one with --entry"));
    jforthc(&folder, &["build", "both.f", "-o", "alone", "--entry", "second-one"]);
    let read = |name| fs::read(folder.path().join(name)).unwrap();
    assert_eq!(read("alone"), read("bin/two"));
    assert_eq!(read("alone.info"), read("bin/two.info"));
}

#[test]
fn what_was_open_at_clone_may_be_closed_afterwards() {
    let source = "include ju:logto  logto ram:log  : main 5 . ;  .\" once\" clone main  logend  save-image main a  save-image main b";
    let folder = folder_with(&[]);
    let built = jforthc(&folder, &["build", "-e", source]);
    assert_eq!((built.code, &*built.errors), (0, "once"));
    assert_eq!(jforthc(&folder, &["run", "b"]).output, "5 \n");
}

#[test]
fn a_saved_file_stays_inside_the_current_folder_or_an_assign() {
    let folder = folder_with(&[("project/a.f", ": main ;"), ("elsewhere/keep", "old")]);
    let project = folder.path().join("project");
    let mut refused = vec![
        ("/up", "outside the current folder"),
        ("../up", "outside the current folder"),
        ("out:/up", "outside OUT:"),
        ("work:x", "no --assign sets WORK:"),
        ("missing/x", "folder does not exist"),
        ("ram:", "not the name of a file"),
        ("a.f", "would replace the source"),
        ("x -q", "no option `-q`"),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../elsewhere/keep", project.join("link")).unwrap();
        refused.push(("link", "outside the current folder"));
    }
    let save = |name| {
        jforthc(
            &project,
            &["build", "a.f", "--assign", "OUT=../elsewhere", "-e", &format!("save-image main {name}")],
        )
    };
    for (name, cause) in refused {
        let built = save(name);
        assert!(built.code == 1 && built.errors.contains(cause), "{name}: {}", built.errors);
    }
    assert_eq!(names_in(folder.path()), ["elsewhere", "project"]);
    assert_eq!(save("out:program").code, 0);
    assert_eq!(names_in(folder.path().join("elsewhere")), ["keep", "program"]);
}

#[test]
fn a_failed_build_writes_none_of_its_outputs() {
    let folder = folder_with(&[("one", "old")]);
    let first = ": one ; clone one save-image one one -m -icon";
    for rest in [
        ["-e", "nonsense"],
        ["-e", ": two create ; save-image two two"],
        ["--listing", "missing/list"],
        ["--map", "one"],
    ] {
        assert_eq!(jforthc(&folder, &[&["build", "-e", first], &rest[..]].concat()).code, 1);
        assert_eq!(names_in(folder.path()), ["one"]);
        assert_eq!(fs::read(folder.path().join("one")).unwrap(), b"old");
    }
}

#[test]
fn stats_and_showme_describe_the_last_clone_and_change_nothing() {
    let source =
        "create table 400 allot  : bump 1 swap cells table + +! ;  : main key bump table @ . ;  clone main";
    let folder = folder_with(&[("a.f", source)]);
    let built = jforthc(&folder, &["build", "a.f", "-e", "stats showme bump initclone stats", "-o", "shown"]);
    for part in ["400  data  TABLE", "BUMP, inlined in", "addq.l  #1,", "CLONE must come first"] {
        assert!(built.errors.contains(part), "{part} is not in {}", built.errors);
    }
    jforthc(&folder, &["build", "a.f"]);
    assert_eq!(fs::read(folder.path().join("shown")).unwrap(), fs::read(folder.path().join("a")).unwrap());
}

#[test]
fn the_prompt_goes_on_after_a_report() {
    let lines = "variable n  : main 1 n +! n @ . ;\nclone main  5 n !  stats\nmain\n";
    let ran = jforthc_reading(lines, folder_with(&[]), &["repl"]);
    assert!(ran.errors.contains("Hunk 0: code"), "{}", ran.errors);
    assert_eq!((ran.code, ran.output.trim()), (0, "6"));
}
