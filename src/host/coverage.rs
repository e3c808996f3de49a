//! Records which built-in words the host interpreter has run, so that a test can demand all of them.
//!
//! Many words are never called: their code is copied, or they become a literal. So each place where a
//! word is defined or compiled is noted, and the word counts as run once execution reaches one.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::Host;
use crate::image::{Visibility, Word, map};
use crate::source::{FileOrigin, builtin, to_unicode};

/// A built-in word: its file under std-words/, empty for the kernel, and its name.
pub type BuiltinName = (&'static str, String);

#[derive(Default)]
pub struct Coverage {
    sites: BTreeMap<u32, Vec<BuiltinName>>,
    unreached: FxHashSet<u32>,
    run: BTreeSet<BuiltinName>,
}

impl Coverage {
    fn add(&mut self, address: u32, names: impl IntoIterator<Item = BuiltinName>) {
        self.sites.entry(address).or_default().extend(names);
        self.unreached.insert(address);
    }

    pub(super) fn reach(&mut self, address: u32) {
        if self.unreached.remove(&address) {
            self.run.extend(self.sites.get(&address).into_iter().flatten().cloned());
        }
    }

    /// A copy of inline code holds the same words as the original.
    pub(super) fn copy(&mut self, from: u32, to: u32, length: u32) {
        let copied: Vec<_> = self
            .sites
            .range(from..=from + length)
            .map(|(at, names)| (at - from + to, names.clone()))
            .collect();
        for (at, names) in copied {
            self.add(at, names);
        }
    }

    pub(super) fn restart(&mut self) {
        self.run.clear();
        self.unreached = self.sites.keys().copied().collect();
    }

    pub(super) fn forget(&mut self, from: u32) {
        self.sites.split_off(&from);
    }
}

impl Host {
    fn builtin_name(&self, word: &Word) -> Option<BuiltinName> {
        let file = match self.sources.get(word.span.file).map(|file| &file.origin) {
            Some(FileOrigin::Builtin(path)) => path,
            _ => "",
        };
        (word.is_builtin || !file.is_empty()).then(|| (file, to_unicode(&word.name)))
    }

    /// Notes that running the code at HERE is running the word `xt`.
    pub(super) fn note_site(&mut self, xt: u32) {
        if self.coverage.is_some()
            && let Some(word) = self.image.dictionary.word_at(xt).filter(|word| word.xt == xt)
            && let (Some(name), here) = (self.builtin_name(word), self.here())
            && let Some(coverage) = &mut self.coverage
        {
            coverage.add(here, [name]);
        }
    }

    /// The built-in words that have run, if the settings asked for a record.
    pub fn words_run(&self) -> impl Iterator<Item = &BuiltinName> {
        self.coverage.iter().flat_map(|coverage| &coverage.run)
    }

    /// The words that built-in files have defined so far. Those that the kernel makes from its tables
    /// on a file's behalf, such as mnemonics and system structures, are not among them.
    pub fn builtin_words(&self) -> impl Iterator<Item = (BuiltinName, Visibility)> {
        self.image.dictionary.words().filter_map(|word| {
            let name = self.builtin_name(word)?;
            let text = &self.sources.get(word.span.file)?.text;
            let written = text.get(word.span.start as usize..word.span.end as usize)?;
            let is_resident = builtin::is_resident(name.0);
            (written.eq_ignore_ascii_case(&word.name) && is_resident == map::SYSTEM.contains(&word.xt))
                .then_some((name, word.visibility))
        })
    }
}
