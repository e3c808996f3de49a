//! The files that a program sees, and AmigaDOS's rules for naming them.
//!
//! There is a volume for the current folder of the host, one for each assign, and one in memory. A
//! path is walked a name at a time from a volume's root and cannot climb above it, so nothing else
//! of the host can be named.

mod error;
mod host;
mod ram;

use std::io::{self, Read, Seek, Write};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

pub use self::error::DosError;
use self::host::HostFolder;
use self::ram::RamDisk;
use super::text::same_name;
use super::trail::{Denied, Trail};

/// The folders of the host that programs may use.
#[derive(Clone, Debug)]
pub struct FileSystem {
    current_dir: PathBuf,
    assigns: Vec<(String, PathBuf)>,
    writable: bool,
}

impl Default for FileSystem {
    fn default() -> FileSystem {
        FileSystem::new(".".into())
    }
}

impl FileSystem {
    pub fn new(current_dir: PathBuf) -> FileSystem {
        FileSystem { current_dir, assigns: Vec::new(), writable: true }
    }

    /// Makes `name:` stand for a folder, in place of any earlier meaning.
    pub fn assign(&mut self, name: &str, dir: PathBuf) {
        self.assigns.push((name.trim_end_matches(':').into(), dir));
    }

    /// Whether programs may change the host's files. They may always change RAM: and T:.
    pub fn set_writable(&mut self, writable: bool) {
        self.writable = writable;
    }
}

/// Finds an existing file or folder by Amiga rules: any letter case, and a leading or doubled `/`
/// for the parent. Unlike a program's paths, this one may lead out of `base`.
pub fn resolve_path(base: &Path, relative_amiga_path: &str) -> Option<PathBuf> {
    let mut path = base.to_path_buf();
    for name in relative_amiga_path.split_terminator('/') {
        if !name.is_empty() {
            let folder = if path.as_os_str().is_empty() { Path::new(".") } else { &path };
            let exact = folder.join(name).exists().then(|| name.to_owned());
            path.push(exact.or_else(|| match_name(host::names(folder), name))?);
        } else if path.file_name().is_some() && !path.is_symlink() {
            path.pop();
        } else {
            path.push("..");
        }
    }
    (path.as_os_str().is_empty() || path.exists()).then_some(path)
}

fn match_name(names: Vec<String>, wanted: &str) -> Option<String> {
    names.into_iter().find(|name| same_name(name, wanted))
}

pub struct Entry {
    pub is_folder: bool,
    pub size: u64,
    pub modified: Option<SystemTime>,
}

pub trait File: Read + Write + Seek + Send {
    fn set_length(&mut self, length: u64) -> io::Result<()>;
}

/// A tree of files. Paths are relative to its root and spelled as it spells them.
pub trait Volume: Send {
    fn entry(&self, path: &Path) -> Option<Entry>;
    /// In order.
    fn names(&self, folder: &Path) -> Vec<String>;
    fn is_writable(&self) -> bool;
    /// Where the host has it, if it has.
    fn host_path(&self, _path: &Path) -> Option<PathBuf> {
        None
    }
    fn open(&mut self, path: &Path) -> io::Result<Box<dyn File>>;
    /// Makes an empty file or folder where nothing is yet.
    fn create(&mut self, path: &Path, is_folder: bool) -> io::Result<()>;
    fn remove(&mut self, path: &Path) -> io::Result<()>;
    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()>;
}

/// A place on a volume, where something may or may not be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub volume: usize,
    pub path: PathBuf,
}

impl Location {
    /// The host's current folder.
    pub const START: Location = Location::root(0);
    const RAM: Location = Location::root(1);

    const fn root(volume: usize) -> Location {
        Location { volume, path: PathBuf::new() }
    }

    pub fn parent(&self) -> Option<Location> {
        Some(Location { volume: self.volume, path: self.path.parent()?.into() })
    }

    pub fn child(&self, name: &str) -> Location {
        Location { volume: self.volume, path: self.path.join(name) }
    }

    /// Stays with what it names when that, or a folder around it, is renamed.
    pub fn follow_move(&mut self, from: &Location, to: &Location) {
        if let (true, Ok(rest)) = (self.volume == from.volume, self.path.strip_prefix(&from.path)) {
            self.path = to.path.iter().chain(rest).collect();
        }
    }
}

pub struct Volumes {
    volumes: Vec<(String, Box<dyn Volume>)>,
    /// What each name before a colon means. Later ones hide earlier ones.
    names: Vec<(String, Location)>,
    pub(super) trail: Trail,
}

impl Volumes {
    pub fn new(files: FileSystem) -> Volumes {
        let mut this = Volumes {
            volumes: Vec::new(),
            names: vec![("PROGDIR".into(), Location::START), ("T".into(), Location::RAM.child("T"))],
            trail: Trail::default(),
        };
        this.mount("HOST".into(), HostFolder::new(files.current_dir, files.writable));
        this.mount("RAM".into(), RamDisk::with_folder("T"));
        for (name, folder) in files.assigns {
            this.mount(name, HostFolder::new(folder, files.writable));
        }
        this
    }

    /// Where a path leads. All but its last name must exist.
    pub fn locate(&self, start: &Location, path: &str) -> Result<Location, DosError> {
        let (mut location, rest) = match path.split_once(':') {
            None => (start.clone(), path),
            Some(("", rest)) => (Location::root(start.volume), rest),
            Some((device, rest)) => {
                let named = self.names.iter().rfind(|(name, _)| same_name(name, device));
                (named.ok_or(DosError::NotMounted)?.1.clone(), rest)
            }
        };
        for name in rest.split_terminator('/') {
            location = match name {
                "" => self.entry(&location).ok().and(location.parent()).ok_or(DosError::NotFound)?,
                _ => self.step_down(&location, name)?,
            };
        }
        Ok(location)
    }

    pub fn entry(&self, location: &Location) -> Result<Entry, DosError> {
        self.volume(location).entry(&location.path).ok_or(DosError::NotFound)
    }

    pub fn volume(&self, location: &Location) -> &dyn Volume {
        &*self.volumes[location.volume].1
    }

    pub fn open(&mut self, location: &Location) -> Result<Box<dyn File>, DosError> {
        if self.entry(location)?.is_folder {
            return Err(DosError::WrongType);
        }
        let volume = &mut self.volumes[location.volume].1;
        self.trail.opened.extend(volume.host_path(&location.path));
        Ok(volume.open(&location.path)?)
    }

    /// The volume of a location, if programs may change it.
    pub fn writable(&mut self, location: &Location) -> Result<&mut dyn Volume, DosError> {
        if !self.volume(location).is_writable() {
            self.trail.denied = Some(Denied::Write(self.name(location)));
            return Err(DosError::DiskWriteProtected);
        }
        Ok(&mut *self.volumes[location.volume].1)
    }

    /// The last name of a location; for a root, the name of its volume.
    pub fn name(&self, location: &Location) -> String {
        let name = location.path.file_name().map(|name| name.to_string_lossy().into());
        name.unwrap_or_else(|| self.volumes[location.volume].0.clone())
    }

    pub fn full_name(&self, location: &Location) -> String {
        let names: Vec<_> = location.path.iter().map(|name| name.to_string_lossy()).collect();
        format!("{}:{}", self.volumes[location.volume].0, names.join("/"))
    }

    fn mount(&mut self, name: String, volume: impl Volume + 'static) {
        self.names.push((name.clone(), Location::root(self.volumes.len())));
        self.volumes.push((name, Box::new(volume)));
    }

    fn step_down(&self, folder: &Location, name: &str) -> Result<Location, DosError> {
        if !self.entry(folder)?.is_folder {
            return Err(DosError::WrongType);
        }
        // `.` and `..` mean nothing to AmigaDOS, and must not mean anything to the host.
        let is_forbidden = |character: char| character == ':' || character.is_control();
        if name.contains(is_forbidden) || !Path::new(name).components().eq([Component::Normal(name.as_ref())])
        {
            return Err(DosError::InvalidName);
        }
        let exact = folder.child(name);
        if self.entry(&exact).is_ok() {
            return Ok(exact);
        }
        let spelled = match_name(self.volume(folder).names(&folder.path), name);
        Ok(spelled.map_or(exact, |name| folder.child(&name)))
    }
}
