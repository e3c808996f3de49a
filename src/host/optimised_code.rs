//! What DEF shows when definitions run on the 68000: a word's optimised code, and what it costs.

use std::fmt::Write;

use super::live::LiveCode;
use super::{Host, Outcome};
use crate::amiga::encode_text;
use crate::image::Cell;
use crate::isa::{self, Cycles, Instruction, Operand};

/// The pieces that the instruction at an offset came from, innermost first.
fn pieces_at(code: &LiveCode, offset: u32) -> &[u32] {
    let index = code.origins.binary_search_by_key(&offset, |origin| origin.0);
    index.map_or(&[], |index| &code.origins[index].1)
}

impl Host {
    /// `( xt -- shown? )`
    pub(super) fn show_optimised(&mut self) -> Outcome {
        let xt = self.pop_unsigned()?;
        let code = self.optimised_code(xt)?;
        if let Some(code) = &code {
            let text = encode_text(&self.list(code, xt));
            self.image.machine.write_output(&text)?;
        }
        self.push(Cell::flag(code.is_some()))
    }

    /// The word whose routine holds an instruction, if it comes from one.
    fn owner(&self, code: &LiveCode, offset: u32) -> Option<u32> {
        Some(self.image.dictionary.word_at(*pieces_at(code, offset).last()?)?.xt)
    }

    /// The code also holds the words that are called, and the routines for arithmetic; those are left out.
    fn list(&self, code: &LiveCode, xt: u32) -> String {
        let mut text = format!("{:>6} {:>7}\n", "offset", "cycles");
        let is_shown = |&offset: &u32| offset < code.entry_length || self.owner(code, offset) == Some(xt);
        for offset in code.origins.iter().map(|origin| origin.0).filter(is_shown) {
            let Some(decoded) = isa::decode(&code.bytes[offset as usize..], offset) else { continue };
            let cycles = match decoded.instruction.cycles() {
                Cycles { least, most } if least == most => least.to_string(),
                Cycles { least, most } => format!("{least}-{most}"),
            };
            let instruction = format!("{:#}", decoded.instruction.with_hex());
            let remark = self.remark(code, xt, offset, &decoded.instruction).map(|it| format!("; {it}"));
            let line = format!("{offset:6x} {cycles:>7}  {instruction:32}{}", remark.unwrap_or_default());
            let _ = writeln!(text, "{}", line.trim_end());
        }
        text
    }

    /// Names what the instruction calls or addresses, or else the word that it was inlined from.
    fn remark(&self, code: &LiveCode, xt: u32, offset: u32, instruction: &Instruction) -> Option<String> {
        let word_at = |address: u32| self.image.dictionary.word_at(address).map(|word| word.xt);
        let named = instruction.operands().find_map(|operand| match *operand {
            Operand::Target(to) => self.owner(code, to as u32).filter(|&callee| callee != xt),
            Operand::AbsoluteLong(address) => word_at(address as u32),
            _ => None,
        });
        let inlined =
            pieces_at(code, offset).iter().rev().filter_map(|&piece| word_at(piece)).find(|&it| it != xt);
        let name = |xt| self.image.dictionary.name_at(xt);
        named.map(name).or(inlined.map(|word| format!("in {}", name(word))))
    }
}
