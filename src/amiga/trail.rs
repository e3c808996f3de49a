//! What a program has asked of the host: the files that it opened, and what it was denied.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::Machine;

/// The program is told only that its call has failed, as AmigaDOS would tell it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Denied {
    /// A change to this file or folder, when the host's files are not writable.
    Write(String),
    /// No command is ever run, least of all one of the host's.
    Command(String),
}

#[derive(Default)]
pub(super) struct Trail {
    pub opened: BTreeSet<PathBuf>,
    pub denied: Option<Denied>,
}

impl Machine {
    pub fn host_files_opened(&self) -> impl Iterator<Item = &PathBuf> {
        self.dos.volumes.trail.opened.iter()
    }

    /// The last thing that was denied since this was called.
    pub fn take_denied(&mut self) -> Option<Denied> {
        self.dos.volumes.trail.denied.take()
    }
}
