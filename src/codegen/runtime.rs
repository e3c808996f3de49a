//! The hand-written routines of runtime/, assembled when they are first needed.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::{Chunk, Code, Expr, Label, Line, Signature};
use crate::flow::Origin;
use crate::isa::syntax::{self, Body};
use crate::isa::{Flow, Mnemonic, Reg};

const SOURCES: [&str; 2] =
    [include_str!("../../runtime/arithmetic.asm"), include_str!("../../runtime/memory.asm")];

#[derive(Default)]
pub struct Runtime {
    assembled: RefCell<BTreeMap<&'static str, (Signature, Chunk)>>,
}

/// A routine's name as the source has it, the rest of its heading, and its lines.
fn find(name: &str) -> Option<(&'static str, &'static str, impl Iterator<Item = &'static str> + use<>)> {
    let mut lines = SOURCES.into_iter().flat_map(str::lines);
    let (name, registers) = lines
        .find_map(|line| line.strip_prefix("ASM ")?.split_once(' ').filter(|heading| heading.0 == name))?;
    Some((name, registers, lines.take_while(|&line| line != "END-CODE")))
}

fn local(name: &str) -> Option<Label> {
    name.strip_suffix('$')?.parse().ok().map(Label::Local)
}

struct Names;

impl syntax::Context<Expr> for Names {
    fn value(&mut self, text: &str) -> Result<Expr, String> {
        let label = || local(text).or_else(|| Some(Label::Runtime(find(text)?.0)));
        syntax::parse_number(text)
            .map(Expr::from)
            .or_else(|| label().map(Expr::from))
            .ok_or_else(|| format!("`{text}` is not defined"))
    }
}

impl Runtime {
    pub fn signature(&self, name: &'static str) -> Signature {
        if let Some((signature, _)) = self.assembled.borrow().get(name) {
            return signature.clone();
        }
        let (mut signature, chunk) =
            assemble(name).unwrap_or_else(|problem| panic!("runtime routine {name}: {problem}"));
        for label in chunk.references() {
            if let Label::Runtime(other) = label {
                let other = self.signature(other);
                signature.clobbers |= other.clobbers;
                signature.stack_bytes = signature.stack_bytes.max(other.stack_bytes.map(|bytes| bytes + 4));
            }
        }
        self.assembled.borrow_mut().insert(name, (signature.clone(), chunk));
        signature
    }

    pub fn chunks(&self) -> Vec<Chunk> {
        self.assembled.borrow().values().map(|(_, chunk)| chunk.clone()).collect()
    }
}

fn assemble(name: &'static str) -> Result<(Signature, Chunk), String> {
    let (_, heading, text) = find(name).ok_or("there is none")?;
    let registers = |list: &str| {
        list.split(' ')
            .filter_map(|word| crate::isa::RegSet::ALL.iter().find(|reg| reg.to_string() == word))
            .collect()
    };
    let (arguments, results) = heading.split_once("--").ok_or("it has no heading")?;
    let mut signature = Signature {
        arguments: registers(arguments),
        results: registers(results),
        stack_bytes: Some(4),
        ..Signature::default()
    };
    let mut lines = vec![Line::Label(Label::Runtime(name))];
    for line in text {
        let statement = syntax::parse_statement(line, &mut Names).map_err(|error| error.to_string())?;
        lines.extend(statement.label.and_then(|name| local(&name)).map(Line::Label));
        if let Some(Body::Instruction(code)) = statement.body {
            signature.clobbers |= code.writes() - Reg::SP;
            lines.push(Line::Code(code, Origin::default()));
        }
    }
    let ends_in_jump = matches!(lines.last(), Some(Line::Code(code, _)) if code.flow() == Flow::Jump);
    if !ends_in_jump {
        lines.push(Line::Code(Code::bare(Mnemonic::Rts), Origin::default()));
    }
    Ok((signature, Chunk { name: name.into(), lines, ..Chunk::default() }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_routine_assembles_to_legal_instructions() {
        let names = SOURCES
            .into_iter()
            .flat_map(str::lines)
            .filter_map(|line| line.strip_prefix("ASM ")?.split(' ').next());
        for name in names {
            assert_eq!(assemble(name).and_then(|(_, chunk)| chunk.verify()), Ok(()), "{name}");
        }
    }
}
