//! Comparisons with a decoder and an assembler that share nothing with ours.

use std::fs;
use std::process::Command;

use jforthc::isa::{Condition, Mnemonic, Operand, encode};
use m68000::MemoryAccess;
use m68000::instruction::Instruction;
use m68000::isa::Isa;

use crate::{AT, all_instructions};

/// Index words with nothing that only later processors read; longs too big for a shorter form.
const EXTENSION: [u16; 4] = [0x1034, 0x2856, 0x3078, 0x481A];

/// The m68000 crate's name for an instruction, less what it adds to tell encodings apart.
fn family(isa: Isa) -> String {
    let name = format!("{isa:?}").to_lowercase();
    let stems = ["add", "sub", "cmp", "and", "or", "eor", "move"];
    let variants = ["a", "i", "iccr", "isr", "ccr", "sr", "fsr", "usp"];
    let has_stem = |stem: &&str| name.strip_prefix(stem).is_some_and(|rest| variants.contains(&rest));
    match stems.into_iter().find(has_stem) {
        Some(stem) => stem.to_owned(),
        None => name.replace("cmpm", "cmp"),
    }
}

#[test]
fn lengths_and_mnemonics_match_the_m68000_crate() {
    use Mnemonic::*;
    for (mut bytes, ours) in all_instructions(EXTENSION) {
        let mut words = bytes[..].iter_u16(0);
        let theirs = Instruction::from_memory(&mut words).unwrap();
        let instruction = ours.instruction;
        assert_eq!(ours.length, words.next_addr, "{instruction}");
        let name = instruction.mnemonic.to_string();
        let expected = match instruction.mnemonic {
            Branch(Condition::T) => name,
            Branch(_) => "bcc".into(),
            DecrementBranch(_) => "dbcc".into(),
            Set(_) => "scc".into(),
            // It names shifts by register or memory, not by direction.
            Asl | Asr | Lsl | Lsr | Rol | Ror | Roxl | Roxr => {
                let place = if instruction.source.is_some() { 'r' } else { 'm' };
                format!("{}{place}", &name[..name.len() - 1])
            }
            _ => name,
        };
        assert_eq!(family(Isa::from(theirs.opcode)), expected, "{instruction}");
    }
}

#[test]
#[ignore = "needs GNU binutils for m68k"]
fn gnu_as_assembles_our_text_to_our_bytes() {
    let mut cases = Vec::new();
    for (_, decoded) in all_instructions(EXTENSION) {
        let instruction = decoded.instruction;
        let Ok(encoded) = encode(&instruction, AT) else {
            continue;
        };
        let mut text = instruction.to_string();
        for operand in instruction.operands() {
            if let Operand::Target(to) | Operand::PcRelative(to) | Operand::PcIndexed(to, _) = operand {
                let relative = operand.map(|_| format!("here{}{:+}", cases.len(), to - AT as i32));
                text = text.replace(&operand.to_string(), &relative.to_string());
            }
        }
        cases.push((text, encoded));
    }
    let line = |(number, (text, _)): (usize, &(String, _))| format!("here{number}: {text}\n");
    let output = gnu_as(&cases.iter().enumerate().map(line).collect::<String>());
    let mut rest = &output[..];
    for (text, encoded) in &cases {
        let ours = encoded.bytes();
        assert_eq!(rest.split_off(..ours.len()), Some(ours), "{text}");
    }
    assert!(cases.len() > 43_000);
}

fn gnu_as(source: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("all.s"), source).unwrap();
    for (tool, arguments) in [
        ("as", "-m68000 --register-prefix-optional -o all.o all.s"),
        ("objcopy", "-O binary -j .text all.o all.bin"),
    ] {
        let mut command = Command::new(format!("m68k-linux-gnu-{tool}"));
        let status = command.args(arguments.split(' ')).current_dir(&folder).status();
        assert!(status.unwrap().success(), "{tool} failed");
    }
    fs::read(folder.path().join("all.bin")).unwrap()
}
