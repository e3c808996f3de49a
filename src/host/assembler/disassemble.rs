//! The lines that DEF and DISM print. They show the classic code in the dictionary, which is what
//! runs at compile time; `--listing` shows what the optimiser makes of it.

use super::REGISTER_NAMES;
use crate::amiga::encode_text;
use crate::host::{Host, Outcome};
use crate::image::{CHILD_CODE_BYTES, Cell, Op};
use crate::isa::{self, Flow, Instruction, Operand, Reg};
use crate::source::to_unicode;

/// One step through the code.
struct Step {
    text: String,
    next: u32,
    /// Where a branch goes, or 0.
    target: u32,
    /// Whether execution never goes on to `next`.
    is_last: bool,
}

impl Host {
    /// `( addr origin names? cycles? -- $line next target last? )`
    pub(in crate::host) fn disassemble_line(&mut self) -> Outcome {
        let [at, origin, with_names, with_cycles] = self.pop_cells()?.map(Cell::unsigned);
        let step = match self.image.piece_covering(at.wrapping_sub(2)) {
            Some(piece) if matches!(piece.op, Op::Text { .. }) && piece.end() == at => {
                let text = format!("\"{}\"", to_unicode(self.image.counted(at)?));
                Step { text, next: self.image.after(piece), target: 0, is_last: false }
            }
            _ => self.instruction_step(at, origin, with_names != 0, with_cycles != 0)?,
        };
        let line = format!("{:7x}  {}", at.wrapping_sub(origin), step.text);
        self.push_at_here(&encode_text(&line))?;
        [Cell::address(step.next), Cell::number(step.target as i32), Cell::flag(step.is_last)]
            .into_iter()
            .try_for_each(|cell| self.push(cell))
    }

    fn instruction_step(&self, at: u32, origin: u32, with_names: bool, with_cycles: bool) -> Outcome<Step> {
        let code = self.image.bytes(at, isa::MAX_LENGTH as u32).or_else(|_| self.image.bytes(at, 2))?;
        let decoded = isa::decode(code, at);
        let length = decoded.map_or(2, |decoded| decoded.length);
        let words: Vec<_> =
            code[..length as usize].chunks(2).map(|word| format!("{:02x}{:02x}", word[0], word[1])).collect();
        let (words, next) = (words.join(" "), at + length);
        let leaves_word = self.image.dictionary.contains(at)
            && (next >= self.here()
                || self.image.dictionary.region_at(next).is_some_and(|region| region.start == next));
        let Some(instruction) = decoded.map(|decoded| decoded.instruction) else {
            return Ok(Step { text: format!("dc.w    ${words}"), next, target: 0, is_last: leaves_word });
        };
        let mut text = format!("{:#}", relative_to(origin, instruction).with_hex());
        if with_names {
            text = with_register_names(&text);
            text.extend(
                instruction
                    .operands()
                    .filter_map(|operand| self.name_in(operand))
                    .map(|name| format!(" = {name}")),
            );
        }
        text = format!("{text:40} {words}");
        if with_cycles {
            text = format!("{text:65} ({})", instruction.cycles().most);
        }
        let flow = instruction.flow();
        let target = match instruction.destination {
            Some(Operand::Target(target)) if flow != Flow::Call => target as u32,
            _ => 0,
        };
        Ok(Step { text, next, target, is_last: leaves_word || matches!(flow, Flow::Jump | Flow::Return) })
    }

    /// The word whose code or body an operand points at.
    fn name_in(&self, operand: &Operand) -> Option<String> {
        let address = *operand.value()? as u32;
        let word = self.image.dictionary.word_at(address)?;
        let is_child = matches!(self.image.piece_at(word.xt).map(|piece| piece.op), Some(Op::Child { .. }));
        (address == word.xt || is_child && address == word.xt + CHILD_CODE_BYTES)
            .then(|| to_unicode(&word.name))
    }
}

fn relative_to(origin: u32, instruction: Instruction) -> Instruction {
    let destination = instruction.destination.map(|operand| match operand {
        Operand::Target(address) => Operand::Target(address.wrapping_sub(origin as i32)),
        other => other,
    });
    Instruction { destination, ..instruction }
}

fn with_register_names(text: &str) -> String {
    let reserved = REGISTER_NAMES.iter().filter(|(_, reg)| ![Reg::A0, Reg::A1].contains(reg));
    let is_separator = |character: char| !character.is_alphanumeric() && character != '$';
    text.split_inclusive(is_separator)
        .map(|part| {
            let token = part.trim_end_matches(is_separator);
            let known = reserved.clone().find(|(_, reg)| reg.to_string() == token);
            known.map_or(part.into(), |(name, _)| part.replacen(token, name, 1))
        })
        .collect()
}
