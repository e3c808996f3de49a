//! The RAM disk: a volume in the host's memory, gone with the machine.

use std::collections::BTreeMap;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Entry, File, Volume};

/// A runaway program gets "disk full" before the host runs out of memory.
const CAPACITY: u64 = 256 << 20;
/// What a file or folder takes besides its contents.
const ENTRY_SIZE: u64 = 4096;

/// The bytes in use on a disk, which its open files share.
#[derive(Clone, Default)]
struct Usage(Arc<AtomicU64>);

impl Usage {
    /// Notes that something grows or shrinks, if there is room for that.
    fn change(&self, old: u64, new: u64) -> io::Result<()> {
        let used = self.0.load(Ordering::Relaxed) - old + new;
        if used > CAPACITY {
            return Err(ErrorKind::StorageFull.into());
        }
        self.0.store(used, Ordering::Relaxed);
        Ok(())
    }
}

#[derive(Clone, Default)]
struct Contents(Arc<Mutex<Vec<u8>>>);

impl Contents {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct RamDisk {
    /// A folder has no contents.
    entries: BTreeMap<PathBuf, Option<Contents>>,
    usage: Usage,
}

impl RamDisk {
    pub fn with_folder(name: &str) -> RamDisk {
        let usage = Usage(Arc::new(ENTRY_SIZE.into()));
        RamDisk { entries: [(PathBuf::new(), None), (name.into(), None)].into(), usage }
    }
}

impl Volume for RamDisk {
    fn entry(&self, path: &Path) -> Option<Entry> {
        let size = self.entries.get(path)?.as_ref().map(|contents| contents.bytes().len() as u64);
        Some(Entry { is_folder: size.is_none(), size: size.unwrap_or(0), modified: None })
    }

    fn names(&self, folder: &Path) -> Vec<String> {
        let children = self.entries.keys().filter(|path| path.parent() == Some(folder));
        children.filter_map(|path| Some(path.file_name()?.to_str()?.into())).collect()
    }

    fn is_writable(&self) -> bool {
        true
    }

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn File>> {
        let contents = self.entries.get(path).cloned().flatten().ok_or(ErrorKind::NotFound)?;
        Ok(Box::new(RamFile { contents, position: 0, usage: self.usage.clone() }))
    }

    fn create(&mut self, path: &Path, is_folder: bool) -> io::Result<()> {
        if self.entries.contains_key(path) {
            return Err(ErrorKind::AlreadyExists.into());
        }
        self.usage.change(0, ENTRY_SIZE)?;
        self.entries.insert(path.into(), (!is_folder).then(Contents::default));
        Ok(())
    }

    fn remove(&mut self, path: &Path) -> io::Result<()> {
        if !self.names(path).is_empty() {
            return Err(ErrorKind::DirectoryNotEmpty.into());
        }
        let size = self.entry(path).ok_or(ErrorKind::NotFound)?.size;
        self.entries.remove(path);
        self.usage.change(ENTRY_SIZE + size, 0)
    }

    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        let moved: Vec<_> = self.entries.extract_if(.., |path, _| path.starts_with(from)).collect();
        for (path, contents) in moved {
            self.entries.insert(to.iter().chain(path.iter().skip(from.iter().count())).collect(), contents);
        }
        Ok(())
    }
}

struct RamFile {
    contents: Contents,
    position: u64,
    usage: Usage,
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

impl Read for RamFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.with_cursor(|cursor| cursor.read(buffer))
    }
}

impl Write for RamFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.contents.bytes().len() as u64;
        self.usage.change(length, length.max(self.position + bytes.len() as u64))?;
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
        let mut bytes = self.contents.bytes();
        self.usage.change(bytes.len() as u64, length)?;
        bytes.resize(length as usize, 0);
        if bytes.capacity() / 2 > bytes.len() {
            bytes.shrink_to_fit();
        }
        Ok(())
    }
}
