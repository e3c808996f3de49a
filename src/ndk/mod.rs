//! What a program must know to talk to AmigaOS 3.1: the libraries' functions, and the system's
//! structures and constants.
//!
//! The facts are text tables in `std-words/`, embedded in the binary. A table is parsed the first
//! time it is asked for, so a program pays only for what it uses.

mod fd;
mod includes;
mod libraries;
mod tables;

pub use fd::FdError;
pub use includes::{Definition, Entry, IncludeFile, MemberKind, include_file, include_files, module_files};
pub use libraries::{Function, Library, library, library_names};
