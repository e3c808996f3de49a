//! `jforthc completions` and `jforthc manual`, both made from the description of the command line.

use std::path::Path;
use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;
use jforthc::Failure;

use super::arguments::Arguments;

pub fn print_completions(shell: Shell) -> Result<ExitCode, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "jforthc", &mut script);
    super::print(&script)
}

pub fn write_pages(folder: &Path) -> Result<ExitCode, Failure> {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Arguments::command(), folder))
        .map_err(|cause| {
            Failure::new(format!("cannot write the manual in `{}`: {cause}", folder.display()))
        })?;
    Ok(ExitCode::SUCCESS)
}
