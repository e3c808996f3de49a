//! Checks the instruction table against an emulator, other people's decoders and itself.

mod emulator;
mod encoding;
mod other_tools;
mod syntax;

use jforthc::isa::syntax::{Body, Context, SyntaxError, parse_number, parse_statement};
use jforthc::isa::{Decoded, Instruction, Reg, decode};

/// Where the instruction under test stands.
const AT: u32 = 0x1000;

fn code(first_word: u16, extension: [u16; 4]) -> Vec<u8> {
    let words = [first_word].into_iter().chain(extension);
    words.flat_map(u16::to_be_bytes).collect()
}

/// Every first word that decodes, followed by the given extension words.
fn all_instructions(extension: [u16; 4]) -> impl Iterator<Item = (Vec<u8>, Decoded)> {
    (0..=u16::MAX).filter_map(move |word| {
        let bytes = code(word, extension);
        decode(&bytes, AT).map(|decoded| (bytes, decoded))
    })
}

struct Numbers;

impl Context<i32> for Numbers {
    fn value(&mut self, text: &str) -> Result<i32, String> {
        parse_number(text).ok_or(format!("`{text}` is not a number"))
    }

    fn register(&self, name: &str) -> Option<Reg> {
        (name == "tos").then_some(Reg::D7)
    }
}

fn parse(line: &str) -> Result<Instruction, SyntaxError> {
    match parse_statement(line, &mut Numbers)?.body {
        Some(Body::Instruction(instruction)) => Ok(instruction),
        other => panic!("`{line}` gave {other:?}"),
    }
}
