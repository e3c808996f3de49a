//! Resident words that are loaded when they are first named.
//!
//! JForth starts with some 1,600 words, and most programs use a tenth of them. The files of
//! std-words/resident/ are indexed by their headings and loaded one at a time, each into a window of
//! the system area, with the compiler's state put aside meanwhile.

use rustc_hash::FxHashMap;

use super::error::fail;
use super::input::Name;
use super::lookup::Found;
use super::{Host, Outcome, Variable};
use crate::image::{Cell, RegionKind, Visibility, map};
use crate::source::builtin::{self, BuiltinFile};
use crate::source::left_out::{self, Group};
use crate::source::{Diagnostic, to_unicode};

const FOLDER: &str = "resident";

/// What a definition in progress must find unchanged afterwards.
const PUT_ASIDE: [Variable; 11] = [
    Variable::Dp,
    Variable::State,
    Variable::Base,
    Variable::Dpl,
    Variable::Context,
    Variable::Current,
    Variable::Csp,
    Variable::SkipWord,
    Variable::NameDelimiter,
    Variable::LoopNesting,
    Variable::Last,
];

#[derive(Default)]
pub struct OnDemand {
    pub is_booting: bool,
    /// A file is taken out when its loading starts.
    files: Vec<Option<BuiltinFile>>,
    index: FxHashMap<Name, smallvec::SmallVec<[(Visibility, usize); 1]>>,
    windows_used: u32,
    left_out: FxHashMap<&'static [u8], (&'static str, Group)>,
    /// The left-out name that FIND has just met.
    met: Option<(&'static str, Group)>,
}

impl OnDemand {
    pub fn build_index(&mut self) {
        for group in left_out::groups() {
            self.left_out.extend(group.names().map(|name| (name.as_bytes(), (name, group))));
        }
        for (number, file) in builtin::files_in(FOLDER).enumerate() {
            self.files.push(Some(file));
            for heading in file.headings() {
                let visibility = match heading.section {
                    "private" => Visibility::Private,
                    "modern" => Visibility::Modern,
                    _ => Visibility::Public,
                };
                let name = heading.name.bytes().map(|byte| byte.to_ascii_uppercase()).collect();
                self.index.entry(name).or_default().push((visibility, number));
            }
        }
    }

    /// The names that a program may use, in a fixed order.
    pub fn names(&self) -> Vec<String> {
        let usable =
            self.index.iter().filter(|(_, homes)| homes.iter().any(|home| home.0 != Visibility::Private));
        let mut names: Vec<_> = usable.map(|(name, _)| to_unicode(name)).collect();
        names.sort();
        names
    }
}

impl Host {
    /// Loads the resident file that defines `name`, if there is one and it is not loaded yet.
    pub(super) fn load_on_demand(&mut self, name: &[u8], visibility: Visibility) -> Outcome<bool> {
        let OnDemand { index, files, .. } = &mut self.on_demand;
        let home = index.get(name).and_then(|homes| homes.iter().find(|home| home.0 == visibility));
        match home.and_then(|home| files[home.1].take()) {
            Some(file) => self.load_resident(file).map(|()| true),
            None => Ok(false),
        }
    }

    fn load_resident(&mut self, file: BuiltinFile) -> Outcome {
        let from = self.last_parsed_span();
        let window = self.new_window()?;
        self.in_system_area(window, |host| host.include_builtin(file, Some(from))).map(drop)
    }

    /// Loads the resident files with these names, unless they are loaded.
    pub(super) fn load_resident_files(&mut self, stems: &str) -> Outcome {
        for path in stems.split_ascii_whitespace().map(|stem| format!("{FOLDER}/{stem}.f")) {
            let mut files = self.on_demand.files.iter_mut();
            if let Some(file) = files.find_map(|slot| slot.take_if(|file| file.path == path)) {
                self.load_resident(file)?;
            }
        }
        Ok(())
    }

    /// Loads each resident file that is not loaded yet.
    pub fn load_all_resident(&mut self) -> Outcome {
        while let Some(file) = self.on_demand.files.iter_mut().find_map(Option::take) {
            self.load_resident(file)?;
        }
        Ok(())
    }

    /// The next name below `address` of the FORTH words that load on demand, and so are on no chain.
    pub(super) fn unlinked_name_below(&mut self, address: u32) -> Outcome<Option<u32>> {
        self.load_all_resident()?;
        let range = map::SYSTEM.start + map::WINDOW..address.min(map::SYSTEM.end);
        let forth = self.forth_vocabulary();
        let public = self.image.dictionary.words().rev().filter(|word| word.visibility == Visibility::Public);
        let mut names = public.filter(|word| word.vocabulary == forth).map(|word| word.name_field);
        Ok(names.find(|name_field| range.contains(name_field)))
    }

    /// For a name that is left out, an immediate word that reports so.
    pub(super) fn find_left_out(&mut self, name: &[u8]) -> Outcome<Option<Found>> {
        let Some(&entry) = self.on_demand.left_out.get(name) else {
            return Ok(None);
        };
        self.on_demand.met = Some(entry);
        Ok(Some(Found { xt: self.system_word("(LEFT-OUT)")?, is_immediate: true }))
    }

    pub(super) fn refuse_left_out<T>(&self) -> Outcome<T> {
        let Some((name, group)) = self.on_demand.met else {
            return fail("this word is left out");
        };
        let error = Diagnostic::error(format!("`{name}` is left out: it is {}", group.reason));
        Err(error.with_note(group.instead).at(self.last_parsed_span()).into())
    }

    /// The start of an unused window. The first one holds the words loaded at start-up.
    pub(super) fn new_window(&mut self) -> Outcome<u32> {
        self.on_demand.windows_used += 1;
        let start = map::SYSTEM.start + self.on_demand.windows_used * map::WINDOW;
        if start >= map::SYSTEM.end {
            return fail("the system area of the dictionary is full");
        }
        Ok(start)
    }

    /// Lets `define` add resident words at `start`, whatever the program is in the middle of.
    /// Returns the address after them.
    pub(super) fn in_system_area(
        &mut self,
        start: u32,
        define: impl FnOnce(&mut Host) -> Outcome,
    ) -> Outcome<u32> {
        let variables = PUT_ASIDE.map(|variable| self.cell_of(variable));
        let vectors =
            self.variables.vectors.map(|address| (address, self.image.cell(address).unwrap_or_default()));
        let outer =
            (std::mem::take(&mut self.definition), std::mem::take(&mut self.scratch), self.last, self.span);
        let forth = Cell::address(self.forth_vocabulary());
        let fresh = [
            (Variable::Dp, Cell::address(start)),
            (Variable::State, Cell::number(0)),
            (Variable::Context, forth),
            (Variable::Current, forth),
            (Variable::SkipWord, Cell::number(0)),
            (Variable::NameDelimiter, Cell::number(b' '.into())),
        ];
        self.set_cells(fresh)?;
        for ((address, _), default) in vectors.into_iter().zip(self.variables.defaults) {
            self.image.set_slot(address, default)?;
        }

        let outcome = define(self);

        let end = self.here().next_multiple_of(2) + 2;
        self.image.dictionary.open_region(end, RegionKind::Data);
        (self.definition, self.scratch, self.last, self.span) = outer;
        self.set_cells(PUT_ASIDE.into_iter().zip(variables))?;
        vectors.into_iter().try_for_each(|(address, cell)| self.image.set_slot(address, cell))?;
        outcome.map(|()| end)
    }
}
