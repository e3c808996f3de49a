//! The `JI:` files and the INCLUDES module: the system's structures and constants.
//!
//! They hold thousands of names, of which a program uses a few dozen. So including a file only
//! notes its names, and each is defined in the system area when it is first looked up.

use rustc_hash::{FxHashMap, FxHashSet};

use super::input::Name;
use super::{Host, Outcome};
use crate::image::{CHILD_CODE_BYTES, Cell, Op, Visibility};
use crate::ndk::{self, Definition, Entry, IncludeFile, MemberKind};
use crate::source::builtin::BuiltinFile;

/// More than any one entry takes in the dictionary.
const ENTRY_ROOM: u32 = 1024;

/// An entry, then the rest of its file.
type Place = &'static [Entry];

#[derive(Default)]
pub struct Includes {
    /// The files included so far, each known by the address of its table.
    marked: FxHashSet<usize>,
    /// The names not yet defined, in upper case.
    waiting: FxHashMap<Name, Place>,
    /// Where the next definition goes.
    next: Option<u32>,
    /// What follows each structure that has been defined, by the address of its body.
    members: FxHashMap<u32, Place>,
}

fn upper_name(entry: &Entry) -> Name {
    entry.name.bytes().map(|byte| byte.to_ascii_uppercase()).collect()
}

/// The offset of a member, and its size as OB.STATS gives it.
fn member_cells(entry: &Entry) -> Option<[Cell; 2]> {
    let Definition::Member { offset, size, kind } = entry.definition else {
        return None;
    };
    let size = if kind == MemberKind::Unsigned { size as i32 } else { -(size as i32) };
    Some([offset as i32, size].map(Cell::number))
}

impl Host {
    /// Includes a built-in `JI:` file. False if `name` is not one.
    pub(super) fn include_system_file(&mut self, name: &str) -> Outcome<bool> {
        let file = name.split_once(':').filter(|(assign, _)| assign.eq_ignore_ascii_case("JI"));
        let Some(file) = file.and_then(|(_, rest)| ndk::include_file(rest)) else {
            return Ok(false);
        };
        let mut places = Vec::new();
        self.includes.collect(file, &mut places);
        for place in places {
            let name = upper_name(&place[0]);
            // A word of the system area could not hide the program's own.
            if !self.is_compiling() && self.image.dictionary.named(&name).any(|word| word.is_users()) {
                self.includes.waiting.remove(&name);
                self.define_entry(place)?;
            } else {
                self.includes.waiting.insert(name, place);
            }
        }
        Ok(true)
    }

    /// As in JForth, the module's words are older than all of the program's.
    pub(super) fn get_includes_module(&mut self) -> Outcome {
        let mut places = Vec::new();
        for file in ndk::module_files().iter().filter_map(|name| ndk::include_file(name)) {
            self.includes.collect(file, &mut places);
        }
        self.includes.waiting.extend(places.into_iter().map(|place| (upper_name(&place[0]), place)));
        Ok(())
    }

    /// Defines `name` if an included file has it and it is still waiting.
    #[inline]
    pub(super) fn define_included(&mut self, name: &[u8]) -> Outcome {
        let Some(place) = self.includes.waiting.remove(name) else {
            return Ok(());
        };
        let start =
            match self.includes.next.filter(|&next| next + ENTRY_ROOM < self.image.dictionary.area_end(next))
            {
                Some(next) => next,
                None => self.new_window()?,
            };
        self.includes.next = Some(self.in_system_area(start, |host| host.define_entry(place))?);
        Ok(())
    }

    /// The names that are waiting, in a fixed order.
    pub(super) fn included_names(&self) -> Vec<String> {
        let mut names: Vec<_> =
            self.includes.waiting.values().map(|place| place[0].name.to_uppercase()).collect();
        names.sort();
        names
    }

    fn define_entry(&mut self, place: Place) -> Outcome {
        let outer = std::mem::replace(&mut self.visibility, Visibility::Public);
        let outcome = self.lay_entry(place);
        self.visibility = outer;
        outcome
    }

    fn lay_entry(&mut self, place: Place) -> Outcome {
        let entry = &place[0];
        if let Definition::Forth(source) = &entry.definition {
            return self.include_builtin(BuiltinFile { path: "JI", text: source.as_bytes() }, None);
        }
        self.lay_header(&upper_name(entry))?;
        if let Definition::Constant(value) = entry.definition {
            return self.make_inline(Op::Literal(Cell::number(value)));
        }
        self.make_child(None)?;
        let (cells, behaviour) = match entry.definition {
            Definition::Text(text) => {
                self.lay_bytes(&[text.as_bytes(), &[0]].concat())?;
                return self.align();
            }
            Definition::Structure { size } => {
                self.includes.members.insert(self.here(), &place[1..]);
                ([size as i32, 0].map(Cell::number), "ACTS-AS-STRUCTURE")
            }
            _ => (member_cells(entry).unwrap_or_default(), "ACTS-AS-MEMBER"),
        };
        cells.into_iter().try_for_each(|cell| self.lay_cell(cell))?;
        self.call_system_word(behaviour)
    }

    /// `( structure n -- $name offset size true | false )` Member n of a structure, counting from 0.
    pub(super) fn nth_member(&mut self) -> Outcome {
        let [body, n] = self.pop_cells()?.map(Cell::unsigned);
        let Some((name, cells)) = self.members_of(body)?.into_iter().nth(n as usize) else {
            return self.push_number(0);
        };
        self.push_at_here(&name)?;
        cells.into_iter().chain([Cell::flag(true)]).try_for_each(|cell| self.push(cell))
    }

    fn members_of(&self, body: u32) -> Outcome<Vec<(Name, [Cell; 2])>> {
        let to_last = self.image.cell(body.wrapping_add(4))?.bits.max(0) as u32;
        if let (0, Some(rest)) = (to_last, self.includes.members.get(&body)) {
            let own =
                rest.iter().take_while(|entry| !matches!(entry.definition, Definition::Structure { .. }));
            return Ok(own.filter_map(|entry| Some((upper_name(entry), member_cells(entry)?))).collect());
        }
        let own = self.image.dictionary.words().filter(|word| {
            word.name_field.wrapping_sub(body) <= to_last
                && matches!(self.image.piece_at(word.xt), Some(piece) if matches!(piece.op, Op::Child { does: Some(_) }))
        });
        own.map(|word| {
            let cell = |offset| self.image.cell(word.xt + CHILD_CODE_BYTES + offset);
            Ok((Name::from_slice(&word.name), [cell(0)?, cell(4)?]))
        })
        .collect()
    }
}

impl Includes {
    /// Marks a file and lists its entries, after those of the unmarked files that it requires.
    fn collect(&mut self, file: &'static IncludeFile, places: &mut Vec<Place>) {
        if !self.marked.insert(std::ptr::from_ref(file).addr()) {
            return;
        }
        for required in file.requires.iter().filter_map(|name| ndk::include_file(name)) {
            self.collect(required, places);
        }
        places.extend((0..file.entries.len()).map(|index| &file.entries[index..]));
    }
}
