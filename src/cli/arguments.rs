//! The commands.

use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum};

use super::build::BuildCommand;
use super::check::CheckCommand;
use super::eval::EvalCommand;
use super::inspect::InspectCommand;
use super::repl::ReplCommand;
use super::run::RunCommand;
use super::test::TestCommand;

/// An optimising cross compiler for JForth, the Amiga's Forth.
#[derive(Parser)]
#[command(version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// How errors and warnings are written
    #[arg(
        long,
        global = true,
        value_enum,
        value_name = "FORMAT",
        default_value = "human",
        help_heading = "Diagnostics"
    )]
    pub message_format: MessageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Json,
}

#[derive(Subcommand)]
pub enum Command {
    /// Load source files and write an Amiga executable
    Build(BuildCommand),
    /// Run a source file or an executable on the embedded Amiga
    Run(RunCommand),
    /// Load source files and stop
    Eval(EvalCommand),
    /// Run assertions, and programs whose output is recorded
    Test(TestCommand),
    /// Report what a build would, and stack effects that look wrong
    Check(CheckCommand),
    /// Try Forth at a prompt
    Repl(ReplCommand),
    /// Show the hunks, symbols and instructions of an executable
    Inspect(InspectCommand),
    /// Start a project, with a source, a test and a Makefile
    New {
        /// The folder to make; the program gets its name
        name: PathBuf,
    },
    /// Print the script that lets a shell complete jforthc's commands
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    Manual {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}
