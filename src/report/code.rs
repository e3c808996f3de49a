//! One line of disassembly, with its cycles and the names of what it refers to.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::codegen::BASE;
use crate::hunk::Executable;
use crate::isa::{Cycles, Line, Operand};
use crate::link::Position;
use crate::source::to_unicode;

pub struct Printer {
    symbols: BTreeMap<(usize, u32), String>,
    /// The target hunk of each relocated long, by its own hunk and offset.
    relocations: FxHashMap<(usize, u32), usize>,
    base: Option<Position>,
}

pub fn cycles_text(Cycles { least, most }: Cycles) -> String {
    if least == most { least.to_string() } else { format!("{least}-{most}") }
}

impl Printer {
    /// `base` is what the base register points to, if that is known.
    pub fn new(executable: &Executable, base: Option<Position>) -> Printer {
        let mut printer = Printer { symbols: BTreeMap::new(), relocations: FxHashMap::default(), base };
        for (index, hunk) in executable.hunks.iter().enumerate() {
            let symbols =
                hunk.symbols.iter().map(|symbol| ((index, symbol.offset), to_unicode(&symbol.name)));
            printer.symbols.extend(symbols);
            printer.relocations.extend(hunk.relocations.iter().map(|at| ((index, at.offset), at.target)));
        }
        printer
    }

    fn name(&self, hunk: usize, offset: u32) -> String {
        match self.symbols.range((hunk, 0)..=(hunk, offset)).next_back() {
            Some((&(_, start), name)) if start == offset => name.clone(),
            Some((&(_, start), name)) => format!("{name}+{}", offset - start),
            None => format!("hunk {hunk}+${offset:x}"),
        }
    }

    fn references(&self, hunk: usize, line: &Line) -> Vec<String> {
        let operands = line.instruction.iter().flat_map(|instruction| instruction.operands());
        let near = operands.filter_map(|operand| match *operand {
            Operand::Target(to) => self.symbols.get(&(hunk, to as u32)).cloned(),
            Operand::PcRelative(to) | Operand::PcIndexed(to, _) if !self.symbols.is_empty() => {
                Some(self.name(hunk, to as u32))
            }
            Operand::Indirect(BASE) => self.base.map(|base| self.name(base.hunk, base.offset)),
            Operand::Displaced(distance, BASE) => {
                self.base.map(|base| self.name(base.hunk, base.offset.wrapping_add_signed(distance)))
            }
            _ => None,
        });
        let relocated = (line.address..).zip(line.bytes.windows(4)).filter_map(|(at, long)| {
            Some(self.name(*self.relocations.get(&(hunk, at))?, u32::from_be_bytes(long.try_into().ok()?)))
        });
        near.chain(relocated).collect()
    }

    pub fn print(&self, hunk: usize, line: &Line, remark: Option<String>) -> String {
        let cycles =
            line.instruction.map(|instruction| cycles_text(instruction.cycles())).unwrap_or_default();
        let remarks: Vec<_> = self.references(hunk, line).into_iter().chain(remark).collect();
        format!("{:<66} {cycles:>7}  {}", line.to_string(), remarks.join(", ")).trim_end().to_owned() + "\n"
    }
}
