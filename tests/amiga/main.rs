//! The embedded Amiga, tested through small programs and through single library calls.

mod dos;
mod exec;
mod faults;
mod host_files;
mod kickstart_13;
mod programs;
mod rig;
mod timer;
mod utility;
mod wild_arguments;
