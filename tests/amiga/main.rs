//! The embedded Amiga, tested through small programs and through single library calls.

mod dos;
mod exec;
mod faults;
mod host_files;
mod programs;
mod rig;
mod utility;
