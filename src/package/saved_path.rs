//! Where on the host the file of a SAVE-IMAGE goes.
//!
//! The name comes from the source, not from the person who builds it, so it may lead only into the current
//! folder or an assign.

use std::path::{Path, PathBuf};

use crate::amiga::resolve_path;
use crate::source::{Diagnostic, SearchPath};

/// Unless they are assigned, these stand for the current folder: a RAM disk would not outlast the build.
const HERE: [&str; 4] = ["", "RAM", "RAM DISK", "T"];

pub fn resolve(file: &str, search: &SearchPath) -> Result<PathBuf, Diagnostic> {
    let refuse = |why: &str| {
        Diagnostic::error(format!("cannot save `{file}`: {why}"))
            .with_note("-o gives the program another name")
    };
    let (volume, path) = file.split_once(':').unwrap_or(("", file));
    let root = match search.assigned(volume).next() {
        Some(folder) => folder,
        None if HERE.iter().any(|name| name.eq_ignore_ascii_case(volume)) => Path::new(""),
        None => return Err(refuse(&format!("no --assign sets {}:", volume.to_uppercase()))),
    };
    let (folders, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    if Path::new(name).file_name() != Some(name.as_ref()) || name.contains(':') {
        return Err(refuse("that is not the name of a file"));
    }
    let folder = resolve_path(root, folders).ok_or_else(|| refuse("its folder does not exist"))?;
    let path = folder.join(name);
    let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
    match real(&path).or_else(|| real(&folder)).zip(real(root)) {
        Some((real, root)) if real.starts_with(&root) => Ok(path),
        _ if volume.is_empty() => Err(refuse("it lies outside the current folder")),
        _ => Err(refuse(&format!("it lies outside {}:", volume.to_uppercase()))),
    }
}
