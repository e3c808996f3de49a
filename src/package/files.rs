//! Writes the outputs of a build. Each is complete under another name before any takes its place.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Failure;
use crate::signals::Hold;

pub struct File {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub is_executable: bool,
}

impl File {
    pub fn new(path: PathBuf, bytes: impl Into<Vec<u8>>) -> File {
        File { path, bytes: bytes.into(), is_executable: false }
    }

    fn failure(&self, cause: io::Error) -> Failure {
        Failure::new(format!("cannot write `{}`: {cause}", self.path.display()))
    }

    /// The file that will be replaced: a link is meant to be written through. `None` for a device or a pipe.
    fn destination(&self) -> io::Result<Option<PathBuf>> {
        match self.path.metadata() {
            Ok(metadata) if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(metadata) if !metadata.is_file() => Ok(None),
            Ok(_) => self.path.canonicalize().map(Some),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cause),
            Err(cause) => {
                let path = Path::new(".").join(&self.path);
                let (folder, name) = path.parent().zip(self.path.file_name()).ok_or(cause)?;
                Ok(Some(folder.canonicalize()?.join(name)))
            }
        }
    }

    /// Its errors leave out the temporary name, which would mean nothing to the user.
    fn stage(&self, destination: &Path) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if self.is_executable {
            0o777
        } else {
            0o666
        }));
        let made = builder.prefix(".jforthc-").tempfile_in(destination.with_file_name(""));
        let mut staged = made.map_err(|cause| io::Error::from(cause.kind()))?;
        staged.as_file_mut().write_all(&self.bytes)?;
        Ok(staged)
    }
}

pub fn write_all(files: &[File], inputs: &[PathBuf]) -> Result<(), Failure> {
    let mut placed: Vec<(&File, PathBuf)> = Vec::new();
    let mut streams = Vec::new();
    for file in files {
        let Some(destination) = file.destination().map_err(|cause| file.failure(cause))? else {
            streams.push(file);
            continue;
        };
        if let Some(input) =
            inputs.iter().find(|input| input.canonicalize().is_ok_and(|real| real == destination))
        {
            return Err(Failure::new(format!(
                "the output would replace the source `{}`; give it another name",
                input.display()
            )));
        }
        if placed.iter().any(|(_, other)| *other == destination) {
            return Err(Failure::new(format!("two outputs have the name `{}`", file.path.display())));
        }
        placed.push((file, destination));
    }
    // A pipe may block for ever, so it is written while a signal can still end the process.
    for file in streams {
        std::fs::write(&file.path, &file.bytes).map_err(|cause| file.failure(cause))?;
    }
    let _hold = Hold::start();
    let staged = placed.iter().map(|(file, to)| file.stage(to).map_err(|cause| file.failure(cause)));
    let staged = staged.collect::<Result<Vec<_>, _>>()?;
    for ((file, destination), temporary) in placed.into_iter().zip(staged) {
        temporary.persist(destination).map_err(|failure| file.failure(failure.error))?;
    }
    Ok(())
}
