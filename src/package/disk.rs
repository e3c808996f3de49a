//! Gathers what goes on a floppy: the programs, the extra files, and a start-up sequence.

use std::fs;
use std::path::{Path, PathBuf};

use super::files::File;
use super::ofs::{self, Folder, Node};
use crate::Failure;

const STARTUP_SEQUENCE: [&str; 2] = ["S", "Startup-Sequence"];

/// A file or a folder of the host that goes on the disk.
#[derive(Clone, Debug)]
pub struct Extra {
    pub from: PathBuf,
    /// Its path on the disk, by default its own name. Empty for a folder whose contents go in the root.
    pub to: Option<String>,
}

struct Contents<'a> {
    root: Folder,
    /// The blocks of the host's files that were read, and of those that were only measured
    /// because they cannot fit.
    read_blocks: usize,
    excess_blocks: usize,
    /// The host's files and folders met so far.
    entries: usize,
    sizes: Vec<(usize, String)>,
    inputs: &'a mut Vec<PathBuf>,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn amiga_name(name: &str) -> Result<Vec<u8>, String> {
    let usable = |character: char| {
        u8::try_from(character).ok().filter(|_| !character.is_control() && character != ':')
    };
    match name.chars().map(usable).collect::<Option<Vec<_>>>() {
        Some(bytes) if (1..=ofs::LONGEST_NAME).contains(&bytes.len()) => Ok(bytes),
        _ => Err(format!(
            "`{name}` is no Amiga name: that has 1 to {} ISO 8859-1 characters and no colon",
            ofs::LONGEST_NAME
        )),
    }
}

/// Folders of one name are merged. False if something else is in the way.
fn insert(folder: &mut Folder, path: &[impl AsRef<str>], node: Node) -> Result<bool, String> {
    let [name, rest @ ..] = path else { return Ok(matches!(node, Node::Folder(_))) };
    let name = amiga_name(name.as_ref())?;
    let index = match folder.iter().position(|(other, _)| other.eq_ignore_ascii_case(&name)) {
        Some(index) => index,
        None if rest.is_empty() => {
            folder.push((name, node));
            return Ok(true);
        }
        None => {
            folder.push((name, Node::Folder(Folder::new())));
            folder.len() - 1
        }
    };
    match &mut folder[index].1 {
        Node::Folder(inner) => insert(inner, rest, node),
        Node::File(_) => Ok(false),
    }
}

impl Contents<'_> {
    fn add(&mut self, path: &[String], node: Node) -> Result<(), String> {
        if let Node::File(bytes) = &node {
            self.sizes.push((bytes.len(), path.join("/")));
        }
        match insert(&mut self.root, path, node)? {
            true => Ok(()),
            false => Err(format!("the name `{}` is taken, and letter case does not count", path.join("/"))),
        }
    }

    /// `above` holds the folders that lead here, so that a link back to one is noticed.
    fn add_from_host(&mut self, from: &Path, to: &[String], above: &[PathBuf]) -> Result<(), String> {
        let unreadable = |cause| format!("cannot read `{}`: {cause}", from.display());
        let metadata = from.metadata().map_err(unreadable)?;
        self.inputs.push(from.into());
        self.entries += 1;
        if self.entries > ofs::CAPACITY {
            return Err(format!("it has room for no more than {} files and folders", ofs::CAPACITY));
        }
        if metadata.is_file() {
            let length = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
            let blocks = ofs::blocks_for_file(length);
            if self.read_blocks + blocks <= ofs::CAPACITY {
                self.read_blocks += blocks;
                return self.add(to, Node::File(fs::read(from).map_err(unreadable)?));
            }
            self.excess_blocks = self.excess_blocks.saturating_add(blocks);
            self.sizes.push((length, to.join("/")));
            return Ok(());
        }
        let real = from.canonicalize().map_err(unreadable)?;
        if above.contains(&real) {
            return Err(format!("`{}` leads back to a folder that holds it", from.display()));
        }
        let entries = fs::read_dir(from).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut entries: Vec<PathBuf> = entries.map_err(unreadable)?;
        entries.sort();
        self.add(to, Node::Folder(Folder::new()))?;
        let above = [above, &[real]].concat();
        entries
            .iter()
            .try_for_each(|entry| self.add_from_host(entry, &[to, &[name_of(entry)]].concat(), &above))
    }

    fn check_size(&mut self) -> Result<(), String> {
        let blocks = ofs::blocks_for(&self.root).saturating_add(self.excess_blocks);
        if blocks <= ofs::CAPACITY {
            return Ok(());
        }
        self.sizes.sort_by(|a, b| b.cmp(a));
        let largest: Vec<_> =
            self.sizes.iter().take(3).map(|(size, name)| format!("`{name}` ({size} bytes)")).collect();
        Err(format!(
            "the files need {blocks} blocks of {} bytes, but it has {}; the largest are {}",
            ofs::BYTES_PER_BLOCK,
            ofs::CAPACITY,
            largest.join(", ")
        ))
    }
}

/// The Shell's command for a program in the current folder, which is the disk's root in whatever drive.
fn command(name: &str) -> Result<Vec<u8>, String> {
    let name = amiga_name(name)?;
    let escaped =
        name.iter().flat_map(|&byte| b"*\"".contains(&byte).then_some(b'*').into_iter().chain([byte]));
    Ok([b'"'].into_iter().chain(escaped).chain(*b"\"\n").collect())
}

fn image(
    path: &Path,
    built: &[File],
    extras: &[Extra],
    inputs: &mut Vec<PathBuf>,
) -> Result<Vec<u8>, String> {
    let mut contents = Contents {
        root: Folder::new(),
        read_blocks: 0,
        excess_blocks: 0,
        entries: 0,
        sizes: Vec::new(),
        inputs,
    };
    for file in built {
        contents.add(&[name_of(&file.path)], Node::File(file.bytes.clone()))?;
    }
    for Extra { from, to } in extras {
        let to = to.clone().unwrap_or_else(|| name_of(from));
        let to: Vec<_> = to.split('/').filter(|name| !name.is_empty()).map(String::from).collect();
        contents.add_from_host(from, &to, &[])?;
    }
    if let Some(program) = built.iter().rfind(|file| file.is_executable) {
        if contents
            .root
            .iter()
            .any(|(name, node)| name.eq_ignore_ascii_case(b"S") && matches!(node, Node::File(_)))
        {
            return Err("a file has the name `S`, which the folder of the start-up sequence needs".into());
        }
        // The user's own sequence, if there is one, is in the way and stays.
        insert(&mut contents.root, &STARTUP_SEQUENCE, Node::File(command(&name_of(&program.path))?))?;
    }
    contents.check_size()?;
    let stem: String =
        path.file_stem().unwrap_or_default().to_string_lossy().chars().take(ofs::LONGEST_NAME).collect();
    Ok(ofs::image(&amiga_name(&stem).unwrap_or_else(|_| b"Disk".into()), &contents.root))
}

/// The image of a disk that starts the last of the programs. What is read for it is added to `inputs`.
pub fn make(
    path: &Path,
    built: &[File],
    extras: &[Extra],
    inputs: &mut Vec<PathBuf>,
) -> Result<Vec<u8>, Failure> {
    image(path, built, extras, inputs)
        .map_err(|problem| Failure::new(format!("cannot make the disk `{}`: {problem}", path.display())))
}
