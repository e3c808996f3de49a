//! The listing: each word's instructions, under the source lines that they came from.

use std::ops::Range;

use super::code::{Printer, cycles_text};
use super::{DebugInfo, Subject};
use crate::flow::Origin;
use crate::isa::{self, Cycles, Line};
use crate::link::Content;
use crate::source::to_unicode;

type Instructions = [(Range<u32>, Origin)];

impl Subject<'_> {
    fn printer(&self) -> Printer {
        Printer::new(&self.executable(DebugInfo::Symbols), self.linked.base)
    }

    pub fn listing(&self) -> String {
        let printer = self.printer();
        let in_code = self.linked.contents.iter().filter(|content| content.at.hunk == 0 && content.size > 0);
        let sections = in_code.map(|content| {
            let end = content.at.offset + content.size;
            self.section(&content.name, content, &self.instructions(content), Some(end), &printer)
        });
        sections.collect::<Vec<_>>().join("\n")
    }

    /// The code that the word at `xt` became, wherever it was inlined.
    pub fn listing_of(&self, xt: u32) -> String {
        let (printer, dictionary) = (self.printer(), &self.image.dictionary);
        let name = dictionary.name_at(xt);
        let is_own = |at| dictionary.word_at(at).is_some_and(|word| word.xt == xt);
        let sections = self.words().filter_map(|word| {
            let mut instructions = self.instructions(word);
            instructions.retain(|&(_, origin)| self.origins.chain(origin).any(is_own));
            let title =
                if word.name == name { name.clone() } else { format!("{name}, inlined in {}", word.name) };
            (!instructions.is_empty()).then(|| self.section(&title, word, &instructions, None, &printer))
        });
        match sections.collect::<Vec<_>>().join("\n") {
            text if text.is_empty() => format!("{name} has no code of its own in the program\n"),
            text => text,
        }
    }

    /// With an `end`, the data between and after the instructions is shown too.
    fn section(
        &self,
        title: &str,
        content: &Content,
        instructions: &Instructions,
        end: Option<u32>,
        printer: &Printer,
    ) -> String {
        let bytes = |range: Range<u32>| {
            &self.linked.executable.hunks[0].bytes[range.start as usize..range.end as usize]
        };
        let data = |range: Range<u32>| end.map_or(String::new(), |_| data_lines(range.start, bytes(range)));
        let (mut text, mut total, mut size) = (String::new(), Cycles { least: 0, most: 0 }, 0);
        let (mut shown, mut next) = (None, content.at.offset);
        for (range, origin) in instructions {
            text += &data(next..range.start);
            (next, size) = (range.end, size + range.len());
            if let Some(line) = self.line(*origin) {
                let place = Some((&line.file.name, line.number));
                if std::mem::replace(&mut shown, place) != place {
                    text +=
                        &format!("; {}:{}  {}\n", line.file.name, line.number, to_unicode(line.text).trim());
                }
            }
            let word = self.pieces(*origin).next().map(|piece| self.image.dictionary.name_at(piece.at));
            let remark = word.filter(|word| *word != content.name).map(|word| format!("(in {word})"));
            for line in isa::disassemble(bytes(range.clone()), range.start) {
                text += &printer.print(0, &line, remark.clone());
                if let Line { instruction: Some(instruction), .. } = line {
                    let Cycles { least, most } = instruction.cycles();
                    total = Cycles { least: total.least + least, most: total.most + most };
                }
            }
        }
        text += &data(next..end.unwrap_or(next));
        let size = if end.is_some() { content.size as usize } else { size };
        match instructions {
            [] => format!("{title}: {size} bytes\n{text}"),
            _ => format!(
                "{title}: {size} bytes, {} cycles if each instruction runs once\n{text}",
                cycles_text(total)
            ),
        }
    }
}

fn data_lines(start: u32, bytes: &[u8]) -> String {
    let line = |(at, row): (u32, &[u8])| {
        let hex: String = row.iter().map(|byte| format!("{byte:02x}")).collect();
        let characters: String =
            row.iter().map(|&byte| if (b' '..=b'~').contains(&byte) { byte.into() } else { '.' }).collect();
        format!("{at:06x}  {hex:24}  {}\n", characters.trim_end())
    };
    (start..).step_by(12).zip(bytes.chunks(12)).map(line).collect()
}
