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
        let number = *self.known.entry(call).or_insert_with(|| {
            self.calls.push(call);
            self.calls.len() as u32
        });
        Origin { call: number, ..origin }
    }

    fn caller(&self, origin: Origin) -> Option<Origin> {
        Some(self.calls[(origin.call as usize).checked_sub(1)?])
    }

    /// The piece itself and then the call pieces around it, innermost first.
    pub fn chain(&self, origin: Origin) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(origin), |&origin| self.caller(origin)).map(|origin| origin.piece)
    }
}
