//! `jforthc new`

use std::path::Path;
use std::process::ExitCode;
use std::{fs, io};

use jforthc::Failure;
use jforthc::signals::Hold;

const FILES: [(&str, &str); 5] = [
    ("Makefile", include_str!("template/Makefile.in")),
    (".gitignore", "/@NAME@\n*.info\n*.adf\n*.d\n"),
    ("src/main.f", include_str!("template/main.f")),
    ("src/triangle.f", include_str!("template/triangle.f")),
    ("tests/triangle-test.f", include_str!("template/test.f")),
];
/// The program's file lies beside these folders and files, and is a target beside these targets.
const TAKEN: [&str; 8] = ["src", "tests", "s", "makefile", "disk", "run", "test", "clean"];
/// With `.info` after it, the name must still fit on an Amiga disk.
const LONGEST_NAME: usize = 25;

pub fn create(folder: &Path) -> Result<ExitCode, Failure> {
    let refuse = |cause: &dyn std::fmt::Display| {
        Failure::new(format!("cannot make the project `{}`: {cause}", folder.display()))
    };
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    if !is_plain || name.len() > LONGEST_NAME {
        return Err(refuse(&format!(
            "a name has up to {LONGEST_NAME} letters, digits, hyphens and underscores"
        )));
    }
    if TAKEN.iter().any(|taken| taken.eq_ignore_ascii_case(&name)) {
        return Err(refuse(&"the project itself uses that name"));
    }
    write(folder, &name).map_err(|cause| refuse(&cause))?;
    super::report(&format!(
        "Made {}. In it, try `make run`, `make test` and `make disk`.\n",
        folder.display()
    ));
    Ok(ExitCode::SUCCESS)
}

/// The folder must be new, so nothing can be overwritten, and all of it can go if a file cannot be written.
fn write(folder: &Path, name: &str) -> io::Result<()> {
    let _hold = Hold::start();
    fs::create_dir(folder)?;
    let written = FILES.iter().try_for_each(|(file, text)| {
        let path = folder.join(file);
        fs::create_dir_all(path.with_file_name(""))?;
        fs::write(path, text.replace("@NAME@", name))
    });
    written.inspect_err(|_| _ = fs::remove_dir_all(folder))
}
