//! CLONE, SAVE-IMAGE and their reports.
//!
//! CLONE only takes a copy of the dictionary, and the other words only note what was asked for. The
//! programs are made from those copies once the source has loaded, so a source that fails writes nothing.

use std::sync::Arc;

use super::error::fail;
use super::scratch::Scratch;
use super::{Host, Outcome};
use crate::image::{Dictionary, Snapshot};
use crate::source::{Diagnostic, Span, to_unicode};

/// The dictionary as it was at some moment.
#[derive(Clone)]
pub struct Checkpoint(Arc<(Snapshot, Scratch)>);

/// A program: the word that it starts with, in the dictionary as CLONE found it.
#[derive(Clone)]
pub struct Cloned {
    pub entry: u32,
    pub name: String,
    pub checkpoint: Checkpoint,
}

/// What one SAVE-IMAGE asks for.
#[derive(Clone)]
pub struct SavedImage {
    pub program: Cloned,
    /// An Amiga path.
    pub file: String,
    pub span: Span,
    pub has_symbols: bool,
    pub has_map: bool,
    pub has_icon: bool,
}

/// What STATS or SHOWME asks for.
pub struct Report {
    pub program: Cloned,
    /// The word whose code is to be shown; none for the map.
    pub word: Option<u32>,
}

#[derive(Default)]
pub struct Clones {
    all: Vec<Cloned>,
    /// Whether INITCLONE has run since the last CLONE.
    is_reset: bool,
    pub saved: Vec<SavedImage>,
    pub reports: Vec<Report>,
}

impl Clones {
    fn current(&self) -> Option<&Cloned> {
        self.all.last().filter(|_| !self.is_reset)
    }

    /// The last program that was saved, or else cloned, among those that start with `name`.
    pub(super) fn chosen(&self, name: Option<&str>) -> Option<Cloned> {
        let mut programs = self.all.iter().chain(self.saved.iter().map(|saved| &saved.program));
        programs.rfind(|program| name.is_none_or(|name| name.eq_ignore_ascii_case(&program.name))).cloned()
    }
}

impl Host {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(Arc::new((self.image.snapshot(self.here()), self.scratch.clone())))
    }

    /// Puts the dictionary and every variable back, which also undoes [`Host::prepare_executable`].
    /// Resident words that were loaded since stay lost until a later checkpoint is restored.
    pub fn restore(&mut self, Checkpoint(state): &Checkpoint) {
        self.image.restore(&state.0, self.here());
        self.scratch = state.1.clone();
    }

    fn clone_now(&mut self, entry: u32) -> Outcome<Cloned> {
        let program =
            Cloned { entry, name: self.image.dictionary.name_at(entry), checkpoint: self.checkpoint() };
        self.count_steps(program.checkpoint.0.0.size() as u64)?;
        self.clones.all.push(program.clone());
        self.clones.is_reset = false;
        Ok(program)
    }

    /// The current CLONE, if the word at `xt` was there for it.
    fn clone_with(&self, xt: u32) -> Option<&Cloned> {
        let identity = |dictionary: &Dictionary| dictionary.word_at(xt).map(|word| (word.xt, word.span));
        let now = identity(&self.image.dictionary);
        self.clones.current().filter(|program| identity(&program.checkpoint.0.0.dictionary) == now)
    }

    /// `( xt -- )`
    pub(super) fn clone_word(&mut self) -> Outcome {
        let entry = self.pop_unsigned()?;
        self.clone_now(entry).map(drop)
    }

    pub(super) fn reset_clone(&mut self) -> Outcome {
        self.clones.is_reset = true;
        Ok(())
    }

    /// `( xt $file -- )`
    pub(super) fn save_image(&mut self) -> Outcome {
        let (file, entry) = (to_unicode(&self.pop_counted()?), self.pop_unsigned()?);
        if file.is_empty() {
            return fail("SAVE-IMAGE needs a word and a file name");
        }
        let program = match self.clone_with(entry) {
            Some(program) => Cloned { entry, name: self.image.dictionary.name_at(entry), ..program.clone() },
            None => self.clone_now(entry)?,
        };
        let span = self.last_parsed_span();
        let saved = SavedImage { program, file, span, has_symbols: false, has_map: false, has_icon: false };
        self.clones.saved.push(saved);
        Ok(())
    }

    /// `( addr n -- )`
    pub(super) fn set_image_option(&mut self) -> Outcome {
        let (option, span) = (to_unicode(&self.pop_text()?), self.last_parsed_span());
        match (self.clones.saved.last_mut(), option.to_ascii_lowercase().as_str()) {
            (Some(saved), "-s") => saved.has_symbols = true,
            (Some(saved), "-m") => saved.has_map = true,
            (Some(saved), "-icon") => saved.has_icon = true,
            _ => {
                let error = Diagnostic::error(format!("SAVE-IMAGE has no option `{option}`"));
                return Err(error.with_note("its options are -s, -m and -icon").at(span).into());
            }
        }
        Ok(())
    }

    /// `( xt | 0 -- )`
    pub(super) fn request_report(&mut self) -> Outcome {
        let word = Some(self.pop_unsigned()?).filter(|&xt| xt != 0);
        match word.map_or(self.clones.current(), |xt| self.clone_with(xt)).cloned() {
            Some(program) => self.clones.reports.push(Report { program, word }),
            None => {
                let warning = Diagnostic::warning("there is nothing to show: CLONE must come first");
                self.warn(warning)?;
            }
        }
        Ok(())
    }
}
