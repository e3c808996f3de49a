//! Reads the `.fd` files that come with Amiga libraries.
//!
//! Such a file lists functions in jump-table order, as `Name(argument,...)(register/...)`, and
//! `##bias N` says where the next one is. Files written for JForth may also leave out an empty
//! register list and end a line with a `\` comment.

use super::libraries::{Function, Library, argument_register};
use crate::isa::Reg;

/// The size of a jump-table entry.
const VECTOR_SIZE: i32 = 6;
/// A library's own functions follow its four standard vectors.
const DEFAULT_BIAS: i32 = 5 * VECTOR_SIZE;
/// The format records no versions, so every function counts as present in the oldest system.
const OLDEST_VERSION: u16 = 33;

/// Why an `.fd` file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct FdError {
    /// Counted from 1.
    pub line: usize,
    pub cause: String,
}

impl Library {
    /// Reads the text of an `.fd` file. Private functions are kept: JForth can call them.
    pub fn parse_fd(text: &str) -> Result<Library, FdError> {
        let mut functions = Vec::new();
        let mut bias = DEFAULT_BIAS;
        for (index, line) in text.lines().enumerate() {
            let fail = |cause| FdError { line: index + 1, cause };
            let line = line.split(['\\', ';']).next().unwrap_or_default().trim();
            if let Some(directive) = line.strip_prefix("##") {
                let directive = directive.to_ascii_lowercase();
                let mut words = directive.split_whitespace();
                match words.next().unwrap_or_default() {
                    "end" => break,
                    "bias" => bias = parse_bias(words.next()).map_err(fail)?,
                    "base" | "public" | "private" => {}
                    other => return Err(fail(format!("unknown directive `##{other}`"))),
                }
            } else if !line.is_empty() && !line.starts_with('*') {
                functions.push(parse_function(line, bias).map_err(fail)?);
                bias += VECTOR_SIZE;
            }
        }
        Ok(Library { functions })
    }
}

fn parse_bias(word: Option<&str>) -> Result<i32, String> {
    word.and_then(|word| word.parse::<i16>().ok())
        .map(i32::from)
        .filter(|&bias| bias > 0 && bias % 2 == 0)
        .ok_or_else(|| "`##bias` needs an even number from 2 to 32766".to_owned())
}

fn parse_function(line: &str, bias: i32) -> Result<Function, String> {
    let malformed = || format!("expected `Name(arguments)(registers)`, found `{line}`");
    let (name, rest) = line.split_once('(').ok_or_else(malformed)?;
    let name = name.trim_end();
    let (arguments, rest) = rest.split_once(')').ok_or_else(malformed)?;
    if name.is_empty() || name.contains(char::is_whitespace) {
        return Err(malformed());
    }
    let registers = match rest.trim_start() {
        "" => Vec::new(),
        rest => {
            let list = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
            parse_registers(list.ok_or_else(malformed)?)?
        }
    };
    if registers.is_empty() && !arguments.trim().is_empty() {
        return Err(format!("`{name}` has arguments but no registers"));
    }
    Ok(Function {
        name: name.to_owned(),
        offset: i16::try_from(-bias)
            .map_err(|_| format!("`{name}` lies more than 32768 bytes below the library base"))?,
        registers,
        since: OLDEST_VERSION,
    })
}

fn parse_registers(list: &str) -> Result<Vec<Reg>, String> {
    let mut registers = Vec::new();
    for name in list.split([',', '/']).map(str::trim).filter(|name| !name.is_empty()) {
        let register =
            argument_register(name).ok_or_else(|| format!("`{name}` is not a register from D0 to A6"))?;
        if registers.contains(&register) {
            return Err(format!("`{name}` is given two arguments"));
        }
        registers.push(register);
    }
    Ok(registers)
}
