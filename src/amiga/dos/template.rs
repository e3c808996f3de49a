//! Matches a command line against a template such as `FROM/A/M,TO/K,Q=QUIET/S`, as ReadArgs does.

use super::names::parse_number;
use crate::amiga::filesystem::DosError;
use crate::amiga::text;

/// One item of a template, and the words that the command line gives it.
#[derive(Default)]
pub struct Item {
    names: Vec<String>,
    modifiers: Vec<char>,
    pub words: Vec<String>,
}

impl Item {
    fn parse(text: &str) -> Result<Item, DosError> {
        let mut parts = text.trim().split('/');
        let names = parts.next().unwrap_or("").split('=').map(String::from).collect();
        let modifier = |part: &str| part.to_ascii_uppercase().parse().ok().filter(|&c| "AKSTNMF".contains(c));
        let modifiers = parts.map(modifier).collect::<Option<_>>().ok_or(DosError::BadTemplate)?;
        Ok(Item { names, modifiers, words: Vec::new() })
    }

    pub fn has(&self, modifier: char) -> bool {
        self.modifiers.contains(&modifier)
    }

    /// Whether its words are numbers or states, where they must be.
    pub fn check(&self) -> Result<(), DosError> {
        self.words.iter().try_for_each(|word| match self.has('T') {
            true => is_on(word).map(drop),
            false if self.has('N') && !self.has('S') => number(word).map(drop),
            false => Ok(()),
        })
    }

    fn has_room(&self) -> bool {
        self.words.is_empty() || self.has('M') || self.has('S')
    }

    fn is_positional(&self) -> bool {
        !"KST".chars().any(|modifier| self.has(modifier))
    }
}

/// The state that a word gives a `/T` item.
pub fn is_on(word: &str) -> Result<bool, DosError> {
    match word.to_ascii_uppercase().as_str() {
        "ON" | "Y" | "YES" => Ok(true),
        "OFF" | "N" | "NO" => Ok(false),
        _ => Err(DosError::KeywordNeedsArgument),
    }
}

pub fn number(word: &str) -> Result<u32, DosError> {
    let whole = parse_number(word.as_bytes()).filter(|&(_, length)| length == word.len());
    whole.map(|(value, _)| value).ok_or(DosError::BadNumber)
}

pub fn match_line(template: &str, line: &str) -> Result<Vec<Item>, DosError> {
    let items = template.split_terminator(',').map(Item::parse);
    let mut items = items.collect::<Result<Vec<_>, _>>()?;
    let mut rest = line.split('\n').next().unwrap_or("");
    loop {
        let from_word = rest;
        let Some(word) = next_word(&mut rest)? else {
            break;
        };
        let is_quoted = from_word.trim_start_matches(BLANKS).starts_with('"');
        let is_named = |item: &Item| item.names.iter().any(|name| text::same_name(name, &word));
        let item = match items.iter_mut().find(|item| !is_quoted && item.has_room() && is_named(item)) {
            Some(item) if item.has('S') => {
                item.words.push(word);
                continue;
            }
            Some(item) => {
                rest = rest.trim_start_matches(BLANKS);
                rest = rest.strip_prefix('=').unwrap_or(rest);
                item
            }
            None => {
                rest = from_word;
                let free = items.iter_mut().find(|item| item.has_room() && item.is_positional());
                free.ok_or(DosError::TooManyArguments)?
            }
        };
        let value = match item.has('F') {
            true => Some(std::mem::take(&mut rest).trim_matches(BLANKS).into()),
            false => next_word(&mut rest)?,
        };
        item.words.push(value.ok_or(DosError::KeywordNeedsArgument)?);
    }
    share_out_multiple(&mut items);
    if items.iter().any(|item| item.has('A') && item.words.is_empty()) {
        return Err(DosError::ArgumentMissing);
    }
    Ok(items)
}

const BLANKS: [char; 2] = [' ', '\t'];

/// Required items that follow an `/M` item take its last words, as in `Copy FROM/M,TO/A`.
fn share_out_multiple(items: &mut [Item]) {
    let Some(index) = items.iter().position(|item| item.has('M')) else {
        return;
    };
    let (before, after) = items.split_at_mut(index + 1);
    for item in after.iter_mut().rev() {
        if item.has('A') && item.is_positional() && item.words.is_empty() {
            item.words.extend(before[index].words.pop());
        }
    }
}

fn next_word(rest: &mut &str) -> Result<Option<String>, DosError> {
    let text = rest.trim_start_matches(BLANKS);
    let Some(quoted) = text.strip_prefix('"') else {
        let text = text.trim_start_matches(['=', ' ', '\t']);
        let (word, after) = text.split_at(text.find([' ', '\t', '=', ';']).unwrap_or(text.len()));
        *rest = after;
        return Ok((!word.is_empty()).then(|| word.into()));
    };
    let (mut word, mut characters) = (String::new(), quoted.chars());
    loop {
        word.push(match characters.next().ok_or(DosError::UnmatchedQuotes)? {
            '"' => break,
            '*' => match characters.next().ok_or(DosError::UnmatchedQuotes)? {
                'N' | 'n' => '\n',
                'E' | 'e' => '\x1B',
                other => other,
            },
            other => other,
        });
    }
    *rest = characters.as_str();
    Ok(Some(word))
}
