//! Decides which definition each name of the C objects stands for, by the rules of the ELF ABI.
//!
//! Every object takes part. A member of an archive takes part once it is the first to define a name
//! that is wanted and has no definition yet; a weak reference does not want one. Among those that
//! take part, a strong definition hides a common one, and that a weak one. Unlike ld, this does not
//! depend on where an archive stands among the files.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::read::{Binding, Place, Symbol, Unit};
use crate::source::Diagnostic;

/// A unit's index, and the index of a section or a symbol in it.
pub type Id = (usize, usize);

struct Resolver<'a> {
    units: &'a [Unit],
    globals: FxHashMap<&'a str, Id>,
    wanted: VecDeque<&'a str>,
}

/// Forth wants the names in `imports`, and itself defines those in `exports`.
pub fn resolve<'a>(
    units: &'a [Unit],
    imports: impl Iterator<Item = &'a str>,
    exports: &[&str],
) -> Result<FxHashMap<&'a str, Id>, Diagnostic> {
    let mut resolver = Resolver { units, globals: FxHashMap::default(), wanted: imports.collect() };
    let mut members = FxHashMap::default();
    for (index, unit) in units.iter().enumerate() {
        if !unit.is_in_archive {
            resolver.admit(index, exports)?;
            continue;
        }
        for (_, symbol) in shared_symbols(unit).filter(|(_, symbol)| symbol.place != Place::Undefined) {
            members.entry(symbol.name.as_str()).or_insert(index);
        }
    }
    while let Some(name) = resolver.wanted.pop_front() {
        if let (None, Some(&member)) = (resolver.globals.get(name), members.get(name)) {
            resolver.admit(member, exports)?;
        }
    }
    Ok(resolver.globals)
}

fn shared_symbols(unit: &Unit) -> impl Iterator<Item = (usize, &Symbol)> {
    unit.symbols.iter().enumerate().filter(|(_, symbol)| symbol.binding != Binding::Local)
}

impl Resolver<'_> {
    fn admit(&mut self, index: usize, exports: &[&str]) -> Result<(), Diagnostic> {
        let units = self.units;
        // An object may replace one function of a member that is needed for another.
        let rank = |(unit, symbol): Id| (units[unit].symbols[symbol].binding, !units[unit].is_in_archive);
        for (number, symbol) in shared_symbols(&units[index]) {
            let (id, name) = ((index, number), symbol.name.as_str());
            if symbol.place == Place::Undefined {
                self.wanted
                    .extend((symbol.binding != Binding::Weak && !exports.contains(&name)).then_some(name));
                continue;
            }
            let best = self.globals.entry(name).or_insert(id);
            if *best != id && [rank(*best), rank(id)] == [(Binding::Global, true); 2] {
                let (first, second) = (&units[best.0].name, &units[index].name);
                return Err(Diagnostic::error(format!(
                    "`{name}` is defined in both `{first}` and `{second}`"
                )));
            } else if rank(id) > rank(*best) {
                *best = id;
            }
        }
        Ok(())
    }
}
