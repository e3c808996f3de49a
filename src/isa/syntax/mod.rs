//! Reads one line of Motorola assembly: `label: mnemonic.size source,destination comment`.
//!
//! The parser finds the shape of a statement and hands the text of each expression to a
//! [`Context`], so the same code serves JForth's `ASM` word and the runtime's own routines. It
//! follows JForth where that differs from other assemblers: an operation or index register with no
//! suffix is long, and an operation that has one size gets that size whatever its suffix says.

mod operand;
mod scan;

use super::table::MNEMONICS;
use super::{Condition, EncodeError, Instruction, Mnemonic, Operand, Reg, Size};

/// Gives meaning to the names and expressions in a statement.
pub trait Context<V> {
    /// Evaluates an expression. Text in square brackets arrives untouched, brackets included.
    fn value(&mut self, text: &str) -> Result<V, String>;

    /// Names registers beyond `d0` to `a7` and `sp`. The name arrives in lower case.
    fn register(&self, _name: &str) -> Option<Reg> {
        None
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement<V> {
    /// Without its colon.
    pub label: Option<String>,
    pub body: Option<Body<V>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body<V> {
    /// Always legal, and with its true size; its numbers are still to be checked by the encoder.
    Instruction(Instruction<V>),
    /// DC.B, DC.W or DC.L. In DC.B, a string gives one value for each character.
    Data { size: Size, values: Vec<V> },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SyntaxError {
    #[error("`{0}` is not a 68000 instruction")]
    UnknownMnemonic(String),
    #[error("`{0}` has an unknown size: use .b, .w, .l or, on a branch, .s")]
    UnknownSize(String),
    #[error("a closing {0} is missing")]
    Unclosed(char),
    #[error("an operand is missing")]
    MissingOperand,
    #[error("an instruction has at most two operands")]
    TooManyOperands,
    #[error("`{text}` is not an operand: {reason}")]
    BadOperand { text: String, reason: &'static str },
    /// What the [`Context`] said about an expression.
    #[error("{0}")]
    Value(String),
    #[error(transparent)]
    Illegal(#[from] EncodeError),
}

/// Other names for mnemonics; the operands choose the encoding.
#[rustfmt::skip]
const ALIASES: &[(Mnemonic, &str)] = {
    use Mnemonic::*;
    &[
        (Add, "adda"), (Add, "addi"), (Sub, "suba"), (Sub, "subi"), (And, "andi"), (Or, "ori"),
        (Eor, "eori"), (Cmp, "cmpa"), (Cmp, "cmpi"), (Cmp, "cmpm"), (Move, "movea"),
        (Branch(Condition::T), "bra"), (DecrementBranch(Condition::F), "dbra"),
    ]
};

pub fn parse_statement<V, C: Context<V>>(line: &str, context: &mut C) -> Result<Statement<V>, SyntaxError> {
    let (label, rest) = split_label(line);
    let label = label.map(str::to_owned);
    if rest.is_empty() || rest.starts_with([';', '\\', '*', '(']) {
        return Ok(Statement { label, body: None });
    }
    let (word, rest) = rest.split_at(rest.find(scan::ends_field).unwrap_or(rest.len()));
    let lower = word.to_ascii_lowercase();
    let (name, suffix) = lower.split_once('.').unwrap_or((&lower, "l"));
    let unknown = || SyntaxError::UnknownMnemonic(word.to_owned());
    let mnemonic = match name {
        "dc" => None,
        _ => Some(mnemonic(name).ok_or_else(unknown)?),
    };
    let size = match suffix {
        "b" => Size::Byte,
        "s" if mnemonic.is_some_and(takes_target) => Size::Byte,
        "w" => Size::Word,
        "l" => Size::Long,
        _ => return Err(SyntaxError::UnknownSize(word.to_owned())),
    };
    let body = Some(match mnemonic {
        Some(mnemonic) => Body::Instruction(instruction(mnemonic, size, word, rest, context)?),
        None => data(size, rest, context)?,
    });
    Ok(Statement { label, body })
}

/// Splits a line into its label, without the colon, and the rest, without leading blanks. A caller
/// with directives of its own looks for them in the rest.
pub fn split_label(line: &str) -> (Option<&str>, &str) {
    let line = line.trim_start();
    let in_label = |c: char| c.is_alphanumeric() || "_.$@-".contains(c);
    match line.split_once(':') {
        Some((label, rest)) if !label.is_empty() && label.chars().all(in_label) => {
            (Some(label), rest.trim_start())
        }
        _ => (None, line),
    }
}

/// Reads a number of up to 32 bits: decimal, `$hex`, `%binary` or `'text'`, perhaps after a minus.
pub fn parse_number(text: &str) -> Option<i32> {
    let magnitude = text.strip_prefix('-').unwrap_or(text);
    let value = match magnitude.split_at_checked(1)? {
        ("$", digits) => u32::from_str_radix(digits, 16).ok()?,
        ("%", digits) => u32::from_str_radix(digits, 2).ok()?,
        ("'" | "\"", _) => scan::quoted(magnitude)?
            .chars()
            .try_fold(0u32, |value, c| Some(value.checked_mul(256)? | u32::from(u8::try_from(c).ok()?)))?,
        _ => magnitude.parse().ok()?,
    };
    if text.starts_with('-') { 0i32.checked_sub_unsigned(value) } else { Some(value as i32) }
}

/// Every name of an instruction, in lower case.
pub fn mnemonics() -> impl Iterator<Item = (String, Mnemonic)> {
    let endings = || Condition::ALL.into_iter().map(Condition::name).chain(["hs", "lo", ""]);
    let names = MNEMONICS.iter().flat_map(move |&(row, stem)| {
        endings()
            .filter(move |ending| ending.is_empty() == row.condition().is_none())
            .map(move |ending| format!("{stem}{ending}"))
    });
    let names = names.chain(ALIASES.iter().map(|alias| alias.1.to_owned()));
    names.filter_map(|name| mnemonic(&name).map(|mnemonic| (name, mnemonic)))
}

fn mnemonic(name: &str) -> Option<Mnemonic> {
    let plain = MNEMONICS.iter().filter(|row| row.0.condition().is_none());
    if let Some(row) = plain.chain(ALIASES).find(|row| row.1 == name) {
        return Some(row.0);
    }
    let mut conditional = MNEMONICS.iter().filter(|row| row.0.condition().is_some());
    conditional
        .find_map(|(row, stem)| Some(row.with_condition(condition(name.strip_prefix(stem)?)?)))
        .filter(|&mnemonic| mnemonic != Mnemonic::Branch(Condition::F))
}

fn condition(name: &str) -> Option<Condition> {
    match name {
        "hs" => Some(Condition::Cc),
        "lo" => Some(Condition::Cs),
        _ => Condition::ALL.into_iter().find(|condition| condition.name() == name),
    }
}

fn takes_target(mnemonic: Mnemonic) -> bool {
    matches!(mnemonic, Mnemonic::Branch(_) | Mnemonic::DecrementBranch(_) | Mnemonic::Bsr)
}

/// `word` is the mnemonic as written, and `rest` what follows it.
fn instruction<V>(
    mnemonic: Mnemonic,
    size: Size,
    word: &str,
    rest: &str,
    context: &mut impl Context<V>,
) -> Result<Instruction<V>, SyntaxError> {
    let mut instruction = Instruction::bare(mnemonic);
    if instruction.is_legal() {
        return Ok(instruction);
    }
    let (texts, _comment) = scan::split_operands(rest)?;
    let mut parse = |text| {
        operand::parse(text, context).map(|operand| match operand {
            Operand::AbsoluteLong(address) if takes_target(mnemonic) => Operand::Target(address),
            Operand::Reg(reg) if mnemonic == Mnemonic::Movem => Operand::Registers(reg.into()),
            other => other,
        })
    };
    (instruction.source, instruction.destination) = match texts[..] {
        [only] => (None, Some(parse(only)?)),
        [source, destination] => (Some(parse(source)?), Some(parse(destination)?)),
        _ => return Err(SyntaxError::TooManyOperands),
    };
    instruction.size = size;
    // Branches and shifts in memory have no long form.
    if size == Size::Long && !instruction.is_legal() {
        instruction.size = Size::Word;
    }
    let illegal = || EncodeError::illegal(&instruction, format!("{word} {}", texts.join(",")));
    instruction.size = instruction.form().ok_or_else(illegal)?.1;
    Ok(instruction)
}

fn data<V>(size: Size, rest: &str, context: &mut impl Context<V>) -> Result<Body<V>, SyntaxError> {
    let mut values = Vec::new();
    for text in scan::split_operands(rest)?.0 {
        match scan::quoted(text) {
            Some(string) if size == Size::Byte => {
                for character in string.chars() {
                    values.push(operand::value(&u32::from(character).to_string(), context)?);
                }
            }
            _ => values.push(operand::value(text, context)?),
        }
    }
    Ok(Body::Data { size, values })
}
