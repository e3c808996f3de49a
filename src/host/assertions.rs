//! `T{ code -> results }T`: asserts what some code leaves on the stack.
//!
//! The three marks are read by the text interpreter, not looked up, since JForth has a `->` of its own.
//! That one keeps its meaning outside assertions, and in any definition that an assertion compiles.

use super::error::fail;
use super::{Host, Outcome};
use crate::source::{Diagnostic, Span};

/// Longer stacks are shown by their top cells.
const CELLS_SHOWN: usize = 32;

struct Open {
    span: Span,
    stack_pointer: u32,
    /// What the code has left, once `->` has been read.
    actual: Option<Vec<i32>>,
}

#[derive(Default)]
pub struct Assertions {
    open: Option<Open>,
    /// The result of each assertion. While this is `None`, a failure stops the loading.
    collected: Option<Vec<Result<(), Diagnostic>>>,
}

impl Assertions {
    pub fn check_finished(&self) -> Outcome {
        match &self.open {
            Some(open) => Err(Diagnostic::error("this assertion has no `}T`").at(open.span).into()),
            None => Ok(()),
        }
    }

    pub fn abandon(&mut self) {
        self.open = None;
    }
}

fn describe(cells: &[i32]) -> String {
    let hidden = cells.len().saturating_sub(CELLS_SHOWN);
    let shown = cells[hidden..].iter().map(i32::to_string).collect::<Vec<_>>().join(" ");
    match (cells, hidden) {
        ([], _) => "nothing".into(),
        (_, 0) => shown,
        _ => format!("{hidden} cells and then {shown}"),
    }
}

impl Host {
    /// From now on a failed assertion is only noted, and a source's own T{ is passed over.
    pub fn collect_assertions(&mut self) {
        self.assertions.collected = Some(Vec::new());
    }

    pub fn assertions_run(&self) -> &[Result<(), Diagnostic>] {
        self.assertions.collected.as_deref().unwrap_or_default()
    }

    /// Acts on a name if it is one of the marks here.
    pub(super) fn interpret_assertion(&mut self, name: &[u8]) -> Outcome<bool> {
        let is_open = self.assertions.open.is_some();
        match name {
            [_, _] if self.is_compiling() => return Ok(false),
            b"T{" | b"t{" if self.assertions.collected.is_some() || self.find(name)?.is_none() => {
                self.assertions.check_finished()?;
                let open = Open { span: self.span, stack_pointer: self.registers.sp, actual: None };
                self.assertions.open = Some(open);
            }
            b"->" if is_open => self.keep_actual()?,
            b"}T" | b"}t" if is_open => self.close_assertion()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Takes what the assertion has put on the stack, deepest first.
    fn take_results(&mut self, open: &Open) -> Outcome<Vec<i32>> {
        let count = open.stack_pointer.wrapping_sub(self.registers.sp) as i32 / 4;
        if count < 0 {
            return fail("the assertion takes cells that were on the stack before its `T{`");
        }
        let cells = (0..count as u32).rev().map(|depth| Ok(self.peek(depth)?.bits)).collect();
        self.registers.sp = open.stack_pointer;
        cells
    }

    fn keep_actual(&mut self) -> Outcome {
        let Some(open @ Open { actual: None, .. }) = self.assertions.open.take() else {
            return fail("an assertion has only one `->`; use TO to store in a VALUE");
        };
        self.assertions.open = Some(Open { actual: Some(self.take_results(&open)?), ..open });
        Ok(())
    }

    fn close_assertion(&mut self) -> Outcome {
        let Some(ref open @ Open { actual: Some(ref actual), mut span, .. }) = self.assertions.open.take()
        else {
            return fail("this assertion has no `->`");
        };
        let expected = self.take_results(open)?;
        if span.file == self.span.file {
            span.end = span.end.max(self.span.end);
        }
        let failure = (*actual != expected).then(|| {
            Diagnostic::error("the assertion fails")
                .at(span)
                .with_note(format!("expected: {}", describe(&expected)))
                .with_note(format!("actual:   {}", describe(actual)))
        });
        let result = failure.map_or(Ok(()), Err);
        match &mut self.assertions.collected {
            Some(collected) => collected.push(result),
            None => result?,
        }
        Ok(())
    }
}
