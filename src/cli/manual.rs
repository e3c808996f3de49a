//! `jforthc completions` and `jforthc manual`, both made from the description of the command line.

use std::path::Path;
use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use jforthc::Failure;
use jforthc::package::write_file;

use super::arguments::Arguments;

pub fn print_completions(shell: Shell) -> Result<ExitCode, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "jforthc", &mut script);
    super::print(&script)
}

pub fn write_pages(folder: &Path) -> Result<ExitCode, Failure> {
    let failure = |cause| Failure::new(format!("cannot write the manual in `{}`: {cause}", folder.display()));
    std::fs::create_dir_all(folder).map_err(failure)?;
    let mut main = Arguments::command().disable_help_subcommand(true);
    main.build();
    for command in main.get_subcommands().chain([&main]) {
        let (page, mut text) = (Man::new(command.clone()), Vec::new());
        page.render(&mut text).map_err(failure)?;
        write_file(&folder.join(page.get_filename()), &text, &[])?;
    }
    Ok(ExitCode::SUCCESS)
}
