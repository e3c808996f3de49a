//! Programs reach the current folder and the assigns, and nothing else of the host.

use std::fs;

use jforthc::amiga::{Config, FileSystem, resolve_path};
use tempfile::TempDir;

use crate::rig::{FAILED, NEW_FILE, OLD_FILE, READ_WRITE, Rig, SHARED, TRUE};

/// `work` is the current folder, `Lib` is assigned, and `outside` lies next to them.
fn host(writable: bool) -> (TempDir, Rig) {
    let top = tempfile::tempdir().unwrap();
    for (path, contents) in [("work/Main.f", "main"), ("Lib/Sub/Tools.f", "tools"), ("outside", "kept")] {
        let path = top.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    let mut files = FileSystem::new(top.path().join("work"));
    files.assign("JU", top.path().join("Lib"));
    files.set_writable(writable);
    (top, Rig::with(Config { files, ..Config::default() }))
}

#[test]
fn no_path_leads_outside() {
    let (top, mut rig) = host(true);
    assert_eq!(rig.contents("ju:sub/TOOLS.F").unwrap(), "tools");
    assert_eq!(rig.contents(":main.f").unwrap(), "main");
    let absolute = top.path().join("outside");
    for path in [
        "/outside",
        "../outside",
        "./../outside",
        "ju:/outside",
        "ju:sub///outside",
        "..",
        absolute.to_str().unwrap(),
    ] {
        assert_eq!(rig.contents(path), None, "{path}");
        assert_ne!(rig.error("Open", path, &[NEW_FILE]), 0);
        assert_ne!(rig.error("DeleteFile", path, &[]), 0);
    }
    let root = rig.call_on("Lock", "ju:", &[SHARED]);
    assert_eq!(rig.call("ParentDir", &[root]), 0);
    assert_eq!(rig.error("Execute", "echo", &[0, 0]), 205);
    assert_eq!(fs::read_to_string(absolute).unwrap(), "kept");
}

#[cfg(unix)]
#[test]
fn symbolic_links_work_only_inside() {
    let (top, mut rig) = host(true);
    for (link, target) in [("alias", "Main.f"), ("out", "../outside"), ("up", ".."), ("dangling", "../new")] {
        std::os::unix::fs::symlink(target, top.path().join("work").join(link)).unwrap();
    }
    assert_eq!(rig.list(""), ["Main.f 4", "alias 4"]);
    for path in ["out", "up/outside", "up/new", "dangling"] {
        assert_eq!(rig.contents(path), None, "{path}");
        assert_ne!(rig.error("Open", path, &[NEW_FILE]), 0);
        assert_ne!(rig.error("CreateDir", path, &[]), 0);
        let name = rig.string(path);
        assert_ne!(rig.error("Rename", "main.f", &[name]), 0);
    }
    assert_eq!(fs::read_to_string(top.path().join("outside")).unwrap(), "kept");
    assert!(!top.path().join("new").exists());
}

#[cfg(unix)]
#[test]
fn a_link_moved_onto_an_assigned_folder_does_not_take_the_assign_along() {
    let top = tempfile::tempdir().unwrap();
    let work = top.path().join("work");
    fs::create_dir_all(work.join("lib")).unwrap();
    std::os::unix::fs::symlink("..", work.join("lib/up")).unwrap();
    let mut files = FileSystem::new(work.clone());
    files.assign("JU", work.join("lib"));
    let mut rig = Rig::with(Config { files, ..Config::default() });
    let [old, lib] = ["old", "lib"].map(|name| rig.string(name));
    assert_eq!((rig.call_on("Rename", "lib", &[old]), rig.call_on("Rename", "old/up", &[lib])), (TRUE, TRUE));
    assert_eq!(rig.error("Open", "ju:escaped", &[NEW_FILE]), 205);
    assert!(!top.path().join("escaped").exists());
}

#[test]
fn a_read_only_host_leaves_ram_writable() {
    let (_top, mut rig) = host(false);
    let name = rig.string("other");
    assert_eq!(rig.error("Open", "main.f", &[NEW_FILE]), 214);
    assert_eq!(rig.error("Open", "new", &[READ_WRITE]), 214);
    assert_eq!(rig.error("DeleteFile", "main.f", &[]), 214);
    assert_eq!(rig.error("Rename", "main.f", &[name]), 214);
    assert_eq!(rig.error("CreateDir", "ju:new", &[]), 214);
    let file = rig.call_on("Open", "main.f", &[OLD_FILE]);
    assert_eq!(
        (rig.call("Write", &[file, name, 5]), rig.call("SetFileSize", &[file, 0, 0])),
        (FAILED, FAILED)
    );
    assert_eq!(rig.contents("main.f").unwrap(), "main");
    rig.make_file("t:scratch", "fine");
    assert_eq!(rig.contents("ram:t/scratch").unwrap(), "fine");
}

#[test]
fn includes_may_leave_their_folder() {
    let (top, _) = host(true);
    let work = top.path().join("work");
    let read = |path| resolve_path(&work, path).map(|path| fs::read_to_string(path).unwrap());
    assert_eq!(read("MAIN.F").unwrap(), "main");
    assert_eq!(read("/lib/sub/tools.f").unwrap(), "tools");
    assert_eq!(read("/lib/sub///OUTSIDE").unwrap(), "kept");
    assert_eq!(read("missing"), None);
    assert_eq!(resolve_path("".as_ref(), "cargo.TOML"), Some("Cargo.toml".into()));
}
