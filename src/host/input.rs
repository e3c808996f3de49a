//! The input stream: the lines of the open files, and the words in them.

use super::error::fail;
use super::exception::code;
use super::variables::Vector;
use super::{Host, Outcome, Variable};
use crate::image::{Cell, Visibility, map};
use crate::source::{Diagnostic, FileId, Span, UNREPRESENTABLE};

/// The variables that say where the input is.
const INPUT: [Variable; 5] =
    [Variable::Tib, Variable::TibLength, Variable::ToIn, Variable::File, Variable::Block];
/// Programs may write a line of their own into TIB.
const MIN_LINE_BUFFER: u32 = 1024;
const NO_BREAK_SPACE: u8 = 0xA0;
const SCREEN_LINE: u32 = 64;

pub type Name = smallvec::SmallVec<[u8; 32]>;

pub struct OpenFile {
    pub id: FileId,
    pub is_builtin: bool,
    buffer: u32,
    line_start: u32,
    line_length: u32,
    next_line: u32,
}

fn is_blank(character: u8) -> bool {
    character <= b' ' && character != UNREPRESENTABLE || character == NO_BREAK_SPACE
}

impl Host {
    pub(super) fn in_builtin_file(&self) -> bool {
        self.files.last().is_some_and(|file| file.is_builtin)
    }

    pub(super) fn save_input(&self) -> [Cell; INPUT.len()] {
        INPUT.map(|variable| self.cell_of(variable))
    }

    pub(super) fn restore_input(&mut self, saved: [Cell; INPUT.len()]) -> Outcome {
        self.set_cells(INPUT.into_iter().zip(saved))
    }

    /// Interprets a file from the line at `start` to its end.
    pub(super) fn interpret_source(&mut self, id: FileId, start: u32) -> Outcome {
        let buffer = self.files.last().map_or(map::LINE_BUFFERS.start + MIN_LINE_BUFFER, |outer| {
            (outer.buffer + outer.line_length.max(MIN_LINE_BUFFER) + 8).next_multiple_of(4)
        });
        let saved = self.save_input();
        let (span, visibility) = (self.span, std::mem::replace(&mut self.visibility, Visibility::Public));
        let is_builtin = !self.sources.is_user_text(Span { file: id, ..Span::default() });
        self.files.push(OpenFile { id, is_builtin, buffer, line_start: 0, line_length: 0, next_line: start });
        self.set(Variable::File, self.files.len() as u32)?;
        self.set(Variable::Block, 0)?;

        let outcome = self.interpret_lines().map_err(|stop| self.locate(stop));

        self.files.pop();
        (self.span, self.visibility) = (span, visibility);
        self.restore_input(saved)?;
        outcome
    }

    fn interpret_lines(&mut self) -> Outcome {
        while self.next_line()? {
            match self.revectored(Vector::Interpret) {
                Some(xt) => self.execute(xt)?,
                None => self.interpret()?,
            }
        }
        Ok(())
    }

    /// Makes the file's next line the input, if the input is a file and has one.
    pub(super) fn refill(&mut self) -> Outcome<bool> {
        let is_in_file = self.get(Variable::File) != 0 && self.get(Variable::Block) == 0;
        let Some(id) = self.files.last().filter(|_| is_in_file).map(|file| file.id) else { return Ok(false) };
        Ok(self.next_line()? || self.extend_prompt(id, true)? && self.next_line()?)
    }

    /// Where the line last read is in the innermost file.
    pub(super) fn line_start(&self) -> u32 {
        self.files.last().map_or(0, |file| file.line_start)
    }

    /// Makes a line of the innermost file the input again.
    pub(super) fn reread_line(&mut self, start: u32) -> Outcome {
        if let Some(file) = self.files.last_mut() {
            file.next_line = start;
        }
        self.next_line().map(drop)
    }

    /// A number for the file or text that is the input.
    pub(super) fn input_identity(&self) -> u32 {
        match self.get(Variable::File) {
            0 => self.get(Variable::Tib),
            _ => self.files.last().map_or(0, |file| file.id.number()),
        }
    }

    fn next_line(&mut self) -> Outcome<bool> {
        let Some(file) = self.files.last_mut() else {
            return Ok(false);
        };
        let text = self.sources.get(file.id).map_or(&[][..], |source| &source.text);
        let Some(rest) = text.get(file.next_line as usize..).filter(|rest| !rest.is_empty()) else {
            return Ok(false);
        };
        let line = &rest[..rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len())];
        (file.line_start, file.line_length) = (file.next_line, line.len() as u32);
        file.next_line += file.line_length + 1;
        let (buffer, length) = (file.buffer, file.line_length);
        if buffer + length > map::LINE_BUFFERS.end {
            return fail(format!("a line is longer than {} MB", map::LINE_BUFFERS.len() >> 20));
        }
        self.image.machine.memory.slice_mut(buffer, length)?.copy_from_slice(line);
        self.set_cell(Variable::Tib, Cell::address(buffer))?;
        self.set(Variable::TibLength, length)?;
        self.set(Variable::ToIn, 0)?;
        self.count_bytes(length.into())?;
        Ok(true)
    }

    /// The input line, and how much of it has been read.
    fn line(&self) -> Outcome<(&[u8], usize)> {
        let length = self.cell_of(Variable::TibLength).bits.max(0) as u32;
        let line = self.image.bytes(self.get(Variable::Tib), length)?;
        Ok((line, line.len().min(self.get(Variable::ToIn) as usize)))
    }

    /// Where a stretch of the input line is in its file. Other input counts as the word that made it.
    fn span_in_line(&self, start: usize, end: usize) -> Span {
        match self.files.last() {
            Some(file)
                if file.buffer == self.get(Variable::Tib)
                    && file.line_length == self.get(Variable::TibLength) =>
            {
                Span {
                    file: file.id,
                    start: file.line_start + start as u32,
                    end: file.line_start + end as u32,
                }
            }
            _ => self.span,
        }
    }

    /// The last word that anything has read from the input.
    pub(super) fn last_parsed_span(&self) -> Span {
        let Ok((line, read)) = self.line() else {
            return self.span;
        };
        let Some(last) = line[..read].iter().rposition(|&byte| !is_blank(byte)) else {
            return self.span;
        };
        let start = line[..last].iter().rposition(|&byte| is_blank(byte)).map_or(0, |blank| blank + 1);
        self.span_in_line(start, last + 1)
    }

    /// The next word of this line, as it is written.
    pub(super) fn parse_in_line(&mut self, delimiter: u8) -> Outcome<Option<(Name, Span)>> {
        let is_delimiter = |byte| {
            if delimiter == b' ' { is_blank(byte) } else { byte == delimiter }
        };
        let (line, read) = self.line()?;
        let start = read + line[read..].iter().take_while(|&&byte| is_delimiter(byte)).count();
        let end = start + line[start..].iter().take_while(|&&byte| !is_delimiter(byte)).count();
        let word =
            (start < end).then(|| (Name::from_slice(&line[start..end]), self.span_in_line(start, end)));
        self.set(Variable::ToIn, line.len().min(end + 1) as u32)?;
        match word {
            Some((name, span)) if name.contains(&UNREPRESENTABLE) => {
                let error = Diagnostic::error("this word has a character that the Amiga lacks");
                Err(error.with_note("a curly quote or a long dash must be a plain one").at(span).into())
            }
            word => Ok(word),
        }
    }

    /// The next word as it is written, from a later line if need be.
    pub(super) fn parse_text(&mut self, delimiter: u8) -> Outcome<Name> {
        if self.get(Variable::SkipWord) != 0 {
            self.set(Variable::SkipWord, 0)?;
            return Ok(Name::from_slice(self.image.counted(self.here())?));
        }
        loop {
            if let Some((name, _)) = self.parse_in_line(delimiter)? {
                return Ok(name);
            }
            if !self.refill()? {
                return Err(Diagnostic::error("a name must follow this word")
                    .at(self.span)
                    .thrown_as(code::NO_NAME)
                    .into());
            }
        }
    }

    pub(super) fn parse_name(&mut self) -> Outcome<Name> {
        let name = self.parse_text(b' ')?;
        Ok(self.folded(name))
    }

    pub(super) fn folded(&self, mut name: Name) -> Name {
        if self.get(Variable::FoldCase) != 0 || self.in_builtin_file() {
            name.make_ascii_uppercase();
        }
        name
    }

    /// Skips to just past the next `)` of this line, or to its end. In Forth-2012 it goes on through a file.
    pub(super) fn skip_comment(&mut self) -> Outcome {
        loop {
            let (line, read) = self.line()?;
            let closing = line[read..].iter().position(|&byte| byte == b')');
            self.set(Variable::ToIn, closing.map_or(line.len(), |at| read + at + 1) as u32)?;
            if closing.is_some() || !self.reads_standard() || !self.refill()? {
                return Ok(());
            }
        }
    }

    pub(super) fn skip_line(&mut self) -> Outcome {
        let (line, read) = self.line()?;
        let length = line[read..].iter().position(|&byte| byte == b'\n').map_or(line.len(), |at| read + at);
        let end = match self.get(Variable::Block) {
            0 => length as u32,
            _ => (read as u32).saturating_sub(1).next_multiple_of(SCREEN_LINE),
        };
        self.set(Variable::ToIn, end)
    }
}
