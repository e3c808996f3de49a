//! The RAM disk: a volume in the host's memory, gone with the machine.

use std::collections::BTreeMap;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Entry, File, Volume};

/// A runaway program gets "disk full" before the host runs out of memory.
const LARGEST_FILE: u64 = 256 << 20;

#[derive(Clone, Default)]
struct Contents(Arc<Mutex<Vec<u8>>>);

impl Contents {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A folder has no contents.
pub struct RamDisk(BTreeMap<PathBuf, Option<Contents>>);

impl RamDisk {
    pub fn with_folder(name: &str) -> RamDisk {
        RamDisk([(PathBuf::new(), None), (name.into(), None)].into())
    }
}

impl Volume for RamDisk {
    fn entry(&self, path: &Path) -> Option<Entry> {
        let size = self.0.get(path)?.as_ref().map(|contents| contents.bytes().len() as u64);
        Some(Entry { is_folder: size.is_none(), size: size.unwrap_or(0), modified: None })
    }

    fn names(&self, folder: &Path) -> Vec<String> {
        let children = self.0.keys().filter(|path| path.parent() == Some(folder));
        children.filter_map(|path| Some(path.file_name()?.to_str()?.into())).collect()
    }

    fn is_writable(&self) -> bool {
        true
    }

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn File>> {
        let contents = self.0.get(path).cloned().flatten().ok_or(ErrorKind::NotFound)?;
        Ok(Box::new(RamFile { contents, position: 0 }))
    }

    fn create(&mut self, path: &Path, is_folder: bool) -> io::Result<()> {
        if self.0.contains_key(path) {
            return Err(ErrorKind::AlreadyExists.into());
        }
        self.0.insert(path.into(), (!is_folder).then(Contents::default));
        Ok(())
    }

    fn remove(&mut self, path: &Path) -> io::Result<()> {
        if !self.names(path).is_empty() {
            return Err(ErrorKind::DirectoryNotEmpty.into());
        }
        self.0.remove(path).map(drop).ok_or(ErrorKind::NotFound.into())
    }

    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        let moved: Vec<_> = self.0.extract_if(.., |path, _| path.starts_with(from)).collect();
        for (path, contents) in moved {
            self.0.insert(to.iter().chain(path.iter().skip(from.iter().count())).collect(), contents);
        }
        Ok(())
    }
}

struct RamFile {
    contents: Contents,
    position: u64,
}

impl RamFile {
    fn with_cursor<T>(&mut self, action: impl FnOnce(&mut Cursor<&mut Vec<u8>>) -> T) -> T {
        let mut bytes = self.contents.bytes();
        let mut cursor = Cursor::new(&mut *bytes);
        cursor.set_position(self.position);
        let result = action(&mut cursor);
        self.position = cursor.position();
        result
    }
}

fn check_length(length: u64) -> io::Result<()> {
    if length > LARGEST_FILE { Err(ErrorKind::StorageFull.into()) } else { Ok(()) }
}

impl Read for RamFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.with_cursor(|cursor| cursor.read(buffer))
    }
}

impl Write for RamFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        check_length(self.position + bytes.len() as u64)?;
        self.with_cursor(|cursor| cursor.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for RamFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.with_cursor(|cursor| cursor.seek(position))
    }
}

impl File for RamFile {
    fn set_length(&mut self, length: u64) -> io::Result<()> {
        check_length(length)?;
        self.contents.bytes().resize(length as usize, 0);
        Ok(())
    }
}
