//! The prompt: a source that grows by a line at a time, and that an error does not end.
//!
//! The whole session is one file, so diagnostics quote its lines, and a word that reads on past its
//! line (ASM, a list of locals, a conditional) just asks for more.

use std::borrow::Cow;

use super::execute::Registers;
use super::variables::Vector;
use super::{Host, Outcome, Variable};
use crate::image::{header, map};
use crate::source::{self, Diagnostic, FileId, FileOrigin, SourceFile};

/// Gives the next line, or `None` at the end. It is told whether the line goes on with something, and
/// which names it may complete.
pub type LineEditor = Box<dyn FnMut(bool, Vec<String>) -> Option<String> + Send>;

pub struct Prompt {
    file: FileId,
    /// Without one, lines come from the machine's input, which the program's KEY shares.
    editor: Option<LineEditor>,
}

impl Host {
    pub fn open_prompt(&mut self, editor: Option<LineEditor>) {
        let (name, text) = ("<prompt>".into(), Cow::Owned(Vec::new()));
        let file =
            self.sources.add(SourceFile { name, origin: FileOrigin::Memory, text, included_from: None });
        self.prompt = Some(Prompt { file, editor });
    }

    /// Reads a line and interprets it. False at the end of the input.
    pub fn interpret_at_prompt(&mut self) -> Outcome<bool> {
        let Some((file, is_edited)) = self.prompt.as_ref().map(|it| (it.file, it.editor.is_some())) else {
            return Ok(false);
        };
        self.steps_left = self.settings.limits.steps;
        let start = self.sources.get(file).map_or(0, |file| file.text.len() as u32);
        if !self.extend_prompt(file, self.check_finished().is_err())? {
            return Ok(false);
        }
        self.interpret_source(file, start)?;
        if is_edited && self.check_finished().is_ok() {
            self.call_system_word("SAY-OK")?;
        }
        self.flush_output()?;
        self.image.machine.flush_output()?;
        Ok(true)
    }

    /// Fails if the input has ended in the middle of something.
    pub fn close_prompt(&mut self) -> Outcome {
        self.prompt = None;
        self.check_finished()
    }

    /// Adds a line to `file`, if that is the prompt and there is one.
    pub(super) fn extend_prompt(&mut self, file: FileId, goes_on: bool) -> Outcome<bool> {
        let Some(mut prompt) = self.prompt.take_if(|prompt| prompt.file == file) else { return Ok(false) };
        let line = match &mut prompt.editor {
            Some(editor) => {
                let flushed = self.image.machine.flush_output();
                flushed.map(|()| editor(goes_on, self.usable_names().collect()).map(String::into_bytes))
            }
            None => self.image.machine.read_input_line(),
        };
        self.prompt = Some(prompt);
        let Some(line) = line? else { return Ok(false) };
        let line = source::decode(&line)
            .map_err(|cause| Diagnostic::error(format!("cannot read the line: {cause}")))?;
        self.sources.append(file, &[line.trim_ascii_end(), b"\n"].concat());
        Ok(true)
    }

    /// After an error: empties the stacks, and takes back a definition that was being made.
    pub fn recover(&mut self) -> Outcome {
        self.image.machine.withdraw_stop_request();
        self.image.machine.recover();
        (self.registers, self.steps_left) = (Registers::new(), self.settings.limits.steps);
        (self.assembler, self.definition) = Default::default();
        self.assertions.abandon();
        for variable in [Variable::State, Variable::LoopNesting, Variable::SkipWord] {
            self.set(variable, 0)?;
        }
        self.run_hook(Vector::AfterCode)?;
        let name_field = self.last_word()?.name_field;
        if name_field >= map::USER && self.image.bytes(name_field, 1)?[0] & header::SMUDGED != 0 {
            self.forget(name_field - 4)?;
        }
        self.align()?;
        self.call_system_word("RECOVER-PROMPT")?;
        Ok(self.image.machine.flush_output()?)
    }
}
