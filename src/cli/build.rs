//! `jforthc build`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use jforthc::Failure;

use super::arguments::Loading;
use super::report;

#[derive(Args)]
pub struct BuildCommand {
    /// The source files, loaded in this order
    #[arg(value_name = "FILE", required_unless_present = "texts")]
    files: Vec<PathBuf>,
    /// Where to write the executable [default: the last file's name without its suffix]
    #[arg(short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The word that the program runs [default: the one given to CLONE, else MAIN]
    #[arg(long, value_name = "WORD")]
    entry: Option<String>,
    #[command(flatten)]
    loading: Loading,
}

impl BuildCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let mut compiler = self.loading.load(&self.files, Box::new(io::stderr()))?;
        let build = compiler.build(self.entry.as_deref())?;
        report(&compiler.take_messages());
        let output = self.output.unwrap_or_else(|| default_output(self.files.last()));
        if let Some(input) = compiler.files_read().find(|input| is_same_file(input, &output)) {
            return Err(Failure::new(format!(
                "the output would replace the source `{}`; name another with -o",
                input.display()
            )));
        }
        write_atomically(&output, &build.bytes()?)
            .map_err(|cause| Failure::new(format!("cannot write `{}`: {cause}", output.display())))?;
        Ok(ExitCode::SUCCESS)
    }
}

/// A source without a suffix, as is usual on the Amiga, gives its name to NAME.out.
fn default_output(source: Option<&PathBuf>) -> PathBuf {
    match source.and_then(|source| Some((source.file_stem()?, source.extension()))) {
        Some((stem, Some(_))) => stem.into(),
        Some((stem, None)) => Path::new(stem).with_extension("out"),
        None => "a.out".into(),
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// Whatever happens, the path holds either its old contents or all of the new.
fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A device or a pipe cannot be replaced, and a link is meant to be written through.
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o777));
    let mut file = builder.prefix(".jforthc-").tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
