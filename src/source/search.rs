//! Finds the file that an INCLUDE names.
//!
//! A name is an Amiga path: `ASSIGN:rest`, or a relative path in which `/` at the start means the
//! parent. Letter case never matters. Built-in libraries win over files behind the same assign.

use std::path::{Path, PathBuf};

use super::builtin::{self, BuiltinFile};
use crate::amiga::resolve_path;

/// The assigns of a JForth installation, and their folders under its home.
const INSTALLATION: [(&str, &str); 19] = [
    ("CL", "Extras/Clone"),
    ("COM", "Extras/Com"),
    ("EXTRAS", "Extras"),
    ("FD", "JForth/Fd.files"),
    ("JA", "JTools/Appls"),
    ("JANIM", "JTools/Janim"),
    ("JARP", "JTools/JARP"),
    ("JD", "JTools/Demos"),
    ("JDEV", "JTools/DevTools"),
    ("JF", "Extras/SysGen"),
    ("JFLT", "Extras/Floats"),
    ("JI", "JForth/Include"),
    ("JIFF", "JTools/IFF"),
    ("JO", "Extras/ODE"),
    ("JPICS", "JTools/JPics"),
    ("JREQ", "JTools/JReq"),
    ("JRX", "JTools/JARexx"),
    ("JU", "JForth/Util"),
    ("MOD", "JForth/Modules"),
];

#[derive(Clone, Debug)]
pub enum Found {
    Builtin(BuiltinFile),
    Disk(PathBuf),
}

#[derive(Clone, Debug, Default)]
pub struct SearchPath {
    /// Searched for relative names, after the including file's folder and the current one.
    pub folders: Vec<PathBuf>,
    /// Names without their colon. A name may repeat; its folders are searched in order.
    pub assigns: Vec<(String, PathBuf)>,
}

impl SearchPath {
    /// Adds the assigns of the JForth installation at `home`.
    pub fn add_installation(&mut self, home: &Path) {
        for (name, folder) in INSTALLATION {
            if let Some(path) = resolve_path(home, folder) {
                self.assigns.push((name.into(), path));
            }
        }
    }

    /// The file called `name`, or a description of each place where it is not.
    /// `beside` lists the folders of the files being included, innermost first.
    pub fn find(&self, name: &str, beside: &[&Path]) -> Result<Found, Vec<String>> {
        let mut places = Vec::new();
        let (relative, folders): (_, Vec<&Path>) = match name.split_once(':') {
            Some((assign, rest)) if !assign.is_empty() => {
                if let Some(file) = builtin::find(assign, rest) {
                    return Ok(Found::Builtin(file));
                }
                let upper = assign.to_uppercase();
                if builtin::files_in(assign).next().is_some() {
                    places.push(format!("the built-in {upper}: library"));
                }
                let folders: Vec<_> = self.assigned(assign).collect();
                if folders.is_empty() {
                    places.push(format!("{upper}:, which no --assign or --jforth-home sets"));
                }
                (rest, folders)
            }
            _ => {
                let given = self.folders.iter().map(PathBuf::as_path);
                let folders = beside.iter().copied().chain([Path::new(".")]).chain(given);
                (name.trim_start_matches(':'), folders.collect())
            }
        };
        for folder in folders {
            match resolve_path(folder, relative) {
                Some(path) if path.is_file() => return Ok(Found::Disk(path)),
                _ => {}
            }
            let place = folder.display().to_string();
            if !places.contains(&place) {
                places.push(place);
            }
        }
        // Sources written on the host may use its own absolute paths.
        match Path::new(name) {
            path if path.is_absolute() && path.is_file() => Ok(Found::Disk(path.into())),
            _ => Err(places),
        }
    }

    /// The folders that a name stands for, in order.
    pub fn assigned(&self, assign: &str) -> impl Iterator<Item = &Path> {
        let matching = self.assigns.iter().filter(move |(name, _)| name.eq_ignore_ascii_case(assign));
        matching.map(|(_, folder)| folder.as_path())
    }
}
