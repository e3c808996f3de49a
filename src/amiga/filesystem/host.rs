//! A folder of the host as a volume.
//!
//! Only plain files and folders inside it exist. A symbolic link that leads out of it, or nowhere,
//! is invisible, and its name cannot be used for anything new.

use std::fs::{self, OpenOptions};
use std::io;
use std::path::{Component, Path, PathBuf};

use super::{Entry, File, Volume};

pub struct HostFolder {
    /// The real path, if the folder exists. It is found once: a program could move a link to the name.
    root: Option<PathBuf>,
    /// The path as the user gave it.
    given: PathBuf,
    writable: bool,
}

impl HostFolder {
    pub fn new(root: PathBuf, writable: bool) -> HostFolder {
        HostFolder { root: Path::new(".").join(&root).canonicalize().ok(), given: root, writable }
    }

    /// The real path of something that exists inside the root.
    fn existing(&self, path: &Path) -> io::Result<PathBuf> {
        let root = self.root.as_ref().ok_or(io::ErrorKind::NotFound)?;
        let real = root.join(path).canonicalize()?;
        if real.starts_with(root) { Ok(real) } else { Err(io::ErrorKind::NotFound.into()) }
    }

    /// The real path of a name in a folder inside the root, without following that name.
    fn slot(&self, path: &Path) -> io::Result<PathBuf> {
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.existing(folder)?.join(name))
    }
}

/// The names in a folder, in order.
pub fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
}

impl Volume for HostFolder {
    fn entry(&self, path: &Path) -> Option<Entry> {
        let data = fs::metadata(self.existing(path).ok()?).ok()?;
        let (is_folder, modified) = (data.is_dir(), data.modified().ok());
        (is_folder || data.is_file()).then_some(Entry {
            is_folder,
            size: if is_folder { 0 } else { data.len() },
            modified,
        })
    }

    fn names(&self, folder: &Path) -> Vec<String> {
        let mut names = self.existing(folder).map(|folder| names(&folder)).unwrap_or_default();
        names.retain(|name| name.chars().all(|c| c != ':' && !c.is_control() && u8::try_from(c).is_ok()));
        names
    }

    fn is_writable(&self) -> bool {
        self.writable
    }

    fn host_path(&self, path: &Path) -> Option<PathBuf> {
        Some(self.given.join(path).components().filter(|&part| part != Component::CurDir).collect())
    }

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn File>> {
        let path = self.existing(path)?;
        let file = OpenOptions::new().read(true).write(self.writable).open(&path);
        Ok(Box::new(file.or_else(|_| fs::File::open(&path))?))
    }

    fn create(&mut self, path: &Path, is_folder: bool) -> io::Result<()> {
        let path = self.slot(path)?;
        if is_folder { fs::create_dir(path) } else { fs::File::create_new(path).map(drop) }
    }

    fn remove(&mut self, path: &Path) -> io::Result<()> {
        let path = self.slot(path)?;
        if path.symlink_metadata()?.is_dir() { fs::remove_dir(path) } else { fs::remove_file(path) }
    }

    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        let (from, to) = (self.slot(from)?, self.slot(to)?);
        // A host that ignores letter case finds the file itself under its new spelling.
        if to.is_symlink() || (to.exists() && to.canonicalize()? != from.canonicalize()?) {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
        fs::rename(from, to)
    }
}

impl File for fs::File {
    fn set_length(&mut self, length: u64) -> io::Result<()> {
        self.set_len(length).map_err(|error| match error.kind() {
            // The file was opened for reading only.
            io::ErrorKind::InvalidInput => io::ErrorKind::PermissionDenied.into(),
            _ => error,
        })
    }
}
