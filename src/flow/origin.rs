//! Where an operation came from, through any inlining.

use rustc_hash::FxHashMap;

/// The dictionary address of a piece, and the chain of inlined calls that brought it here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin {
    pub piece: u32,
    /// One more than the index of the call in [`Origins`]; 0 if the piece was not inlined.
    call: u32,
    /// Which copy of an unrolled loop's body this is.
    pub copy: u8,
}

impl Origin {
    pub fn at(piece: u32) -> Origin {
        Origin { piece, call: 0, copy: 0 }
    }
}

#[derive(Default)]
pub struct Origins {
    calls: Vec<Origin>,
    known: FxHashMap<Origin, u32>,
}

impl Origins {
    /// The origin of a callee's operation once it is inlined at `site`.
    pub fn inlined(&mut self, origin: Origin, site: Origin) -> Origin {
        let call = match self.caller(origin) {
            Some(inner_site) => self.inlined(inner_site, site),
            None => site,
        };
        Origin { call: self.number_of(call), ..origin }
    }

    /// The origin of an operation in a further copy of the loop that ends at `end`.
    pub fn unrolled(&mut self, origin: Origin, end: Origin, copy: u8) -> Origin {
        match self.caller(origin).filter(|_| origin.call != end.call) {
            Some(site) => {
                let site = self.unrolled(site, end, copy);
                Origin { call: self.number_of(site), ..origin }
            }
            None => Origin { copy, ..origin },
        }
    }

    fn number_of(&mut self, call: Origin) -> u32 {
        *self.known.entry(call).or_insert_with(|| {
            self.calls.push(call);
            self.calls.len() as u32
        })
    }

    /// The origin itself and then the calls around it, innermost first.
    pub fn links(&self, origin: Origin) -> impl Iterator<Item = Origin> {
        std::iter::successors(Some(origin), |&origin| self.caller(origin))
    }

    fn caller(&self, origin: Origin) -> Option<Origin> {
        Some(self.calls[(origin.call as usize).checked_sub(1)?])
    }

    /// The pieces of those links.
    pub fn chain(&self, origin: Origin) -> impl Iterator<Item = u32> {
        self.links(origin).map(|origin| origin.piece)
    }
}
