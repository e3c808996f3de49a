//! From a loaded source to files: executables, their icons and reports, a disk, and a list for make.
//!
//! Everything is made in memory first, and [`files`] then writes all of it or none.

mod depfile;
mod disk;
mod elf;
mod files;
mod icon;
mod ofs;
mod saved_path;

use std::path::{Path, PathBuf};

pub use disk::Extra;
use files::File;

use crate::host::SavedImage;
use crate::link::Format;
use crate::report::DebugInfo;
use crate::{Compiler, Failure};

/// What a build is to write, besides what the source's SAVE-IMAGEs ask for.
#[derive(Clone, Debug, Default)]
pub struct Outputs {
    /// Takes the place of SAVE-IMAGE's file name.
    pub program: Option<PathBuf>,
    /// The program's file if nothing else names it.
    pub default_program: PathBuf,
    pub entry: Option<String>,
    pub debug_info: DebugInfo,
    pub has_icon: bool,
    pub map: Option<PathBuf>,
    pub listing: Option<PathBuf>,
    pub depfile: Option<PathBuf>,
    pub disk: Option<PathBuf>,
    pub disk_extras: Vec<Extra>,
}

/// Whatever happens, the path holds either its old contents or all of the new. It may not be one of `inputs`.
pub fn write_file(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<(), Failure> {
    files::write_all(&[File::new(path.into(), bytes)], inputs)
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl Outputs {
    /// The programs to make, each with the SAVE-IMAGE that asks for it, if one does.
    fn programs(&self, compiler: &mut Compiler) -> Result<Vec<(PathBuf, Option<SavedImage>)>, Failure> {
        let mut saved =
            if compiler.format() == Format::Hunk { compiler.saved_images().to_vec() } else { Vec::new() };
        if let Some(entry) = &self.entry {
            saved = Vec::from_iter(
                saved.into_iter().rfind(|image| image.program.name.eq_ignore_ascii_case(entry)),
            );
        }
        if saved.is_empty() || saved.len() == 1 && self.program.is_some() {
            return Ok(vec![(self.program.as_ref().unwrap_or(&self.default_program).clone(), saved.pop())]);
        }
        if self.program.is_some() {
            let names: Vec<_> = saved.iter().map(|image| image.program.name.as_str()).collect();
            return Err(Failure::new(format!(
                "-o names one file, but the source saves {}; choose one with --entry",
                names.join(", ")
            )));
        }
        let mut programs: Vec<(PathBuf, _)> = Vec::new();
        for image in saved {
            let path = saved_path::resolve(&image.file, compiler.search_path())
                .map_err(|error| compiler.refuse(error.at(image.span)))?;
            programs.retain(|(earlier, _)| *earlier != path);
            programs.push((path, Some(image)));
        }
        Ok(programs)
    }

    /// Builds every program and writes the files. Nothing more can be loaded afterwards.
    pub fn write(&self, compiler: &mut Compiler) -> Result<(), Failure> {
        let (mut files, mut on_disk) = (Vec::new(), Vec::new());
        let (mut maps, mut listings) = (Vec::new(), Vec::new());
        let programs = self.programs(compiler)?;
        for (path, saved) in &programs {
            let build = match saved {
                Some(saved) => compiler.build_cloned(&saved.program)?,
                None => compiler.build(self.entry.as_deref())?,
            };
            let subject = compiler.subject(&build);
            let asks = |option: fn(&SavedImage) -> bool| saved.as_ref().is_some_and(option);
            let least = if asks(|saved| saved.has_symbols) { DebugInfo::Symbols } else { DebugInfo::None };
            on_disk.push(match compiler.format() {
                Format::Hunk => {
                    let bytes =
                        subject.executable(self.debug_info.max(least)).write().map_err(Failure::new)?;
                    File { path: path.clone(), bytes, is_executable: true }
                }
                Format::Elf => {
                    let executable = subject.executable(self.debug_info.max(DebugInfo::Lines));
                    File::new(path.clone(), elf::write(subject.linked, &executable).map_err(Failure::new)?)
                }
            });
            if self.has_icon || asks(|saved| saved.has_icon) {
                on_disk.push(File::new(with_suffix(path, ".info"), icon::tool()));
            }
            if asks(|saved| saved.has_map) && self.map.is_none() {
                files.push(File::new(with_suffix(path, ".map"), subject.map()));
            }
            let title =
                if programs.len() > 1 { format!("==== {}\n\n", path.display()) } else { String::new() };
            maps.extend(self.map.as_ref().map(|_| title.clone() + &subject.map()));
            listings.extend(self.listing.as_ref().map(|_| title + &subject.listing()));
        }
        files.extend(self.map.clone().map(|path| File::new(path, maps.join("\n"))));
        files.extend(self.listing.clone().map(|path| File::new(path, listings.join("\n"))));
        let mut inputs: Vec<_> = compiler.files_read().map(PathBuf::from).collect();
        if let Some(path) = &self.disk {
            files.push(File::new(path.clone(), disk::make(path, &on_disk, &self.disk_extras, &mut inputs)?));
        }
        files.splice(0..0, on_disk);
        if let Some(path) = &self.depfile {
            let targets: Vec<_> = files.iter().map(|file| file.path.clone()).collect();
            files.push(File::new(path.clone(), depfile::rules(&targets, &inputs)?));
        }
        files::write_all(&files, &inputs)
    }
}
