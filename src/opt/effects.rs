//! What each function may read and write, with all that it calls.

use smallvec::SmallVec;

use crate::ir::{Action, Callee, Module, Place};

/// A function that touches more private objects than this is taken to touch them all.
const MOST_LISTED: usize = 48;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Footprint {
    /// Sorted.
    private: SmallVec<[u32; 4]>,
    is_everything: bool,
    has_shared: bool,
}

impl Footprint {
    pub fn touches(&self, place: Place) -> bool {
        match place {
            Place::Fixed => false,
            Place::Private(key) => self.is_everything || self.private.binary_search(&key).is_ok(),
            _ => self.is_everything || self.has_shared,
        }
    }

    fn add(&mut self, place: Place) {
        match place {
            _ if self.is_everything => {}
            Place::Fixed => {}
            Place::Private(key) => {
                if let Err(position) = self.private.binary_search(&key) {
                    self.private.insert(position, key);
                }
                self.is_everything = self.private.len() > MOST_LISTED;
            }
            _ => self.has_shared = true,
        }
    }

    fn include(&mut self, other: &Footprint) {
        self.is_everything |= other.is_everything;
        self.has_shared |= other.has_shared;
        other.private.iter().for_each(|&key| self.add(Place::Private(key)));
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Accesses {
    pub reads: Footprint,
    pub writes: Footprint,
}

impl Accesses {
    pub fn include(&mut self, other: &Accesses) {
        self.reads.include(&other.reads);
        self.writes.include(&other.writes);
    }
}

pub struct Effects(Vec<Accesses>);

impl Effects {
    pub fn new(module: &Module) -> Effects {
        let mut effects = Effects(vec![Accesses::default(); module.functions.len()]);
        for component in module.bottom_up(module.roots()) {
            let mut total = Accesses::default();
            let instructions =
                component.members.iter().flat_map(|&index| module.functions[index].instructions());
            instructions.for_each(|instruction| effects.add_to(&mut total, instruction.action));
            component.members.iter().for_each(|&index| effects.0[index] = total.clone());
        }
        effects
    }

    pub fn of(&self, action: Action) -> Accesses {
        let mut accesses = Accesses::default();
        self.add_to(&mut accesses, action);
        accesses
    }

    pub fn add_to(&self, accesses: &mut Accesses, action: Action) {
        let (read, written) = match action {
            Action::Load(_, place) => (place, Place::Fixed),
            Action::Store(_, place) => (Place::Fixed, place),
            Action::Block { from, to, .. } => (from, to),
            Action::Call(Callee::Library(_) | Callee::Roll) => (Place::Unknown, Place::Unknown),
            Action::Call(Callee::Function(callee)) => return accesses.include(&self.0[callee.0]),
            Action::Call(Callee::Classic) => {
                return (accesses.reads.is_everything, accesses.writes.is_everything) = (true, true);
            }
        };
        accesses.reads.add(read);
        accesses.writes.add(written);
    }
}
