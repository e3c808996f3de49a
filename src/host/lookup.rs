//! Finding words by name.
//!
//! A program sees the public words along its search order, then the resident words that load on
//! demand, and last the modern ones. A built-in file also sees the private words, and prefers
//! built-in words to the program's, so that redefining `-` or PLACE cannot break a library.

use super::error::{UNDEFINED, fail};
use super::exception::code;
use super::limits::cost;
use super::variables::{MAX_VOCABULARIES, Vector};
use super::{Dialect, Host, Outcome, Variable};
use crate::image::{Cell, Visibility, Word, header};
use crate::source::{Diagnostic, builtin, to_unicode};

/// The built-in libraries that are searched for the home of an undefined word.
const LIBRARY_FOLDERS: [&str; 5] = ["JU", "JO", "JFLT", "JDEV", "JF"];

/// Only a few resident words share a name, so the best word is always among this many of the newest.
const NAMESAKES_COMPARED: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub xt: u32,
    pub is_immediate: bool,
}

impl Host {
    pub(super) fn flags(&self, word: &Word) -> u8 {
        self.image.bytes(word.name_field, 1).map_or(0, |bytes| bytes[0])
    }

    /// Of a vocabulary's words of one name, newest first, the one that counts. The program's own come before the resident
    /// ones, however late those were loaded, and a modern word before JForth's.
    fn best_in<'a>(&self, vocabulary: u32, words: impl Iterator<Item = &'a Word>) -> Option<Found> {
        let words =
            words.filter(|word| word.vocabulary == vocabulary && self.flags(word) & header::SMUDGED == 0);
        let word = words
            .take(NAMESAKES_COMPARED)
            .max_by_key(|word| (word.is_users(), word.visibility == Visibility::Modern, word.xt))?;
        Some(Found { xt: word.xt, is_immediate: self.flags(word) & header::IMMEDIATE != 0 })
    }

    /// Whether the text being read is Forth-2012's. The built-in files are always JForth's.
    pub(super) fn reads_standard(&self) -> bool {
        self.settings.dialect == Dialect::Forth2012 && !self.in_builtin_file()
    }

    fn search(&self, name: &[u8], accept: impl Fn(&Word) -> bool) -> Option<Found> {
        let candidates = self.image.dictionary.named(name).filter(|word| accept(word));
        candidates.clone().next()?;
        let context = self.address_of(Variable::Context);
        let order =
            (0..MAX_VOCABULARIES).filter_map(|i| self.image.cell(context + 4 * i).ok().map(Cell::unsigned));
        let mut vocabularies = order
            .take_while(|&vocabulary| vocabulary != 0)
            .chain((!self.reads_standard()).then(|| self.get(Variable::Current)))
            .chain(self.in_builtin_file().then(|| self.forth_vocabulary()));
        vocabularies.find_map(|vocabulary| self.best_in(vocabulary, candidates.clone()))
    }

    fn find_loaded(&self, name: &[u8]) -> Option<Found> {
        if self.in_builtin_file() {
            return self.search(name, |word| word.is_builtin && word.visibility != Visibility::Modern);
        }
        if self.reads_standard() {
            return self.search(name, |word| word.visibility != Visibility::Private);
        }
        self.search(name, |word| word.visibility == Visibility::Public)
    }

    /// What SEARCH-WORDLIST finds.
    pub(super) fn find_in(&mut self, name: &[u8], vocabulary: u32) -> Outcome<Option<Found>> {
        self.load_on_demand(name, Visibility::Public)?;
        self.load_on_demand(name, Visibility::Modern)?;
        let of =
            |visibility| self.image.dictionary.named(name).filter(move |word| word.visibility == visibility);
        let public = self.best_in(vocabulary, of(Visibility::Public)).filter(|_| !self.reads_standard());
        Ok(public.or_else(|| self.best_in(vocabulary, of(Visibility::Public).chain(of(Visibility::Modern)))))
    }

    /// The name of a vocabulary that comes next below `name_field`.
    pub(super) fn name_below(&mut self, name_field: u32, vocabulary: u32) -> Outcome<Option<u32>> {
        if vocabulary == self.forth_vocabulary() {
            self.load_all_resident()?;
        }
        let mut words = self.image.dictionary.words_before(name_field.saturating_sub(4));
        let is_listed = |word: &&Word| {
            word.vocabulary == vocabulary
                && word.visibility != Visibility::Private
                && self.flags(word) & header::SMUDGED == 0
        };
        Ok(words.find(is_listed).map(|word| word.name_field))
    }

    /// What FIND finds.
    pub(super) fn find(&mut self, name: &[u8]) -> Outcome<Option<Found>> {
        self.define_included(name)?;
        if self.reads_standard() {
            self.load_on_demand(name, Visibility::Modern)?;
        }
        if let Some(found) = self.find_loaded(name) {
            return Ok(Some(found));
        }
        let in_builtin_file = self.in_builtin_file();
        if self.load_on_demand(name, Visibility::Public)?
            || in_builtin_file && self.load_on_demand(name, Visibility::Private)?
        {
            return Ok(self.find_loaded(name));
        }
        match in_builtin_file {
            // A built-in file may use a word that the program supplies, but not in place of a modern one.
            true => match self.search(name, |word| !word.is_builtin) {
                Some(own) => Ok(self.find_modern(name)?.or(Some(own))),
                None => Ok(None),
            },
            false if self.reads_standard() => Ok(None),
            false => self.find_left_out(name),
        }
    }

    pub(super) fn find_modern(&mut self, name: &[u8]) -> Outcome<Option<Found>> {
        self.load_on_demand(name, Visibility::Modern)?;
        Ok(self.search(name, |word| word.visibility == Visibility::Modern))
    }

    pub(super) fn find_through_vector(&mut self, name: &[u8]) -> Outcome<Option<Found>> {
        let Some(vector) = self.revectored(Vector::Find) else {
            return self.find(name);
        };
        self.push_at_here(name)?;
        self.execute(vector)?;
        let [xt, flag] = self.pop_cells()?;
        Ok((flag.bits != 0).then_some(Found { xt: xt.unsigned(), is_immediate: flag.bits > 0 }))
    }

    /// Reads a name that must be a word.
    pub(super) fn parse_and_find(&mut self) -> Outcome<Found> {
        let name = self.parse_name()?;
        match self.find_through_vector(&name)? {
            Some(found) if found.xt == self.system_word("(LEFT-OUT)")? => self.refuse_left_out(),
            Some(found) => Ok(found),
            None => self.find_modern(&name)?.ok_or_else(|| self.undefined_error(&name).into()),
        }
    }

    /// Runs a built-in word, whatever the program has redefined.
    pub(super) fn call_system_word(&mut self, name: &str) -> Outcome {
        let xt = self.system_word(name)?;
        self.execute(xt)
    }

    pub(super) fn system_word(&mut self, name: &str) -> Outcome<u32> {
        let oldest = |host: &Host| {
            host.image
                .dictionary
                .named(name.as_bytes())
                .filter(|word| word.is_builtin)
                .last()
                .map(|word| word.xt)
        };
        if oldest(self).is_none() && !self.load_on_demand(name.as_bytes(), Visibility::Private)? {
            self.load_on_demand(name.as_bytes(), Visibility::Public)?;
        }
        oldest(self).map_or_else(|| fail(format!("the system word {name} is missing")), Ok)
    }

    pub(super) fn undefined_error(&mut self, name: &[u8]) -> Diagnostic {
        let text = to_unicode(name);
        let error = Diagnostic::error(format!("{UNDEFINED} `{text}`"))
            .at(self.last_parsed_span())
            .thrown_as(code::UNDEFINED_WORD);
        // The search for a hint is slow, and one is enough for each name.
        if !self.hinted.insert(name.into()) && self.prompt.is_none() {
            return error;
        }
        self.steps_left = self.steps_left.saturating_sub(cost::HINT);
        let home = LIBRARY_FOLDERS.into_iter().flat_map(builtin::files_in).find(|file| {
            file.headings()
                .any(|heading| heading.section == "public" && heading.name.eq_ignore_ascii_case(&text))
        });
        let hint = match home {
            Some(file) => {
                let library = file.path.trim_end_matches(".f").replacen('/', ":", 1);
                Some(format!("it is in {library}; add `INCLUDE? {text} {library}`"))
            }
            None => self.hidden_reason(name).or_else(|| self.near_name(name)),
        };
        hint.into_iter().fold(error, Diagnostic::with_note)
    }

    fn hidden_reason(&self, name: &[u8]) -> Option<String> {
        let word = self.image.dictionary.named(name).find(|word| word.visibility == Visibility::Public)?;
        Some(match self.flags(word) & header::SMUDGED {
            0 => "it is in a vocabulary that is not in the search order".into(),
            _ => "a word is hidden until its definition ends; use RECURSE to call it from itself".into(),
        })
    }

    /// The names that a program may use, its own newest first.
    pub(super) fn usable_names(&self) -> impl Iterator<Item = String> {
        let visible =
            self.image.dictionary.words().rev().filter(|word| word.visibility != Visibility::Private);
        visible.map(|word| to_unicode(&word.name)).chain(self.on_demand.names()).chain(self.included_names())
    }

    pub(super) fn near_name(&self, name: &[u8]) -> Option<String> {
        let wanted = to_unicode(name).to_uppercase();
        let (distance, nearest) = self
            .usable_names()
            .filter(|name| name.len().abs_diff(wanted.len()) <= 3)
            .map(|name| (strsim::osa_distance(&wanted, &name), name))
            .min_by_key(|(distance, _)| *distance)?;
        (distance <= (wanted.len() / 3).clamp(1, 3) && distance < wanted.len())
            .then(|| format!("did you mean `{nearest}`?"))
    }
}
