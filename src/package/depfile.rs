//! The rules that tell make which files a build has read.

use std::path::{Path, PathBuf};

use crate::Failure;

/// No quoting stops make from reading these as a recipe, a home folder, a special target, a member of an
/// archive, a group of targets or a line that goes on.
fn can_be_named(name: &[u8]) -> bool {
    let is_special_target = matches!(name, [b'.', rest @ ..] if rest.iter().all(|&byte| byte.is_ascii_uppercase() || byte == b'_'));
    let has_special_end = matches!(name, [b'~', ..] | [.., b')' | b'&' | b'\\']);
    !is_special_target
        && !has_special_end
        && !name.iter().any(|&byte| byte.is_ascii_control() || byte == b';')
}

/// A backslash is special only before another special character, and `%` only in a target.
fn escaped(path: &Path, is_target: bool) -> Result<Vec<u8>, Failure> {
    let name = path.strip_prefix(".").unwrap_or(path).as_os_str().as_encoded_bytes();
    if !can_be_named(name) {
        let advice = "rename it or leave out --depfile";
        return Err(Failure::new(format!("make cannot name the file {path:?}; {advice}")));
    }
    let mut text = Vec::new();
    for &byte in name {
        match byte {
            b'$' => text.push(b'$'),
            // Written plainly, it would turn the rule into an assignment.
            b'=' => {
                text.extend(b"$(strip =)");
                continue;
            }
            b'%' if !is_target => {}
            b'|' if is_target => {}
            b' ' | b'#' | b':' | b'%' | b'|' | b'*' | b'?' | b'[' => {
                let backslashes = text.iter().rev().take_while(|&&byte| byte == b'\\').count();
                text.extend(std::iter::repeat_n(b'\\', backslashes + 1));
            }
            _ => {}
        }
        text.push(byte);
    }
    Ok(text)
}

/// Each input is also a target without a recipe, so that make carries on when one is deleted.
pub fn rules(targets: &[PathBuf], inputs: &[PathBuf]) -> Result<Vec<u8>, Failure> {
    let names = |paths: &[PathBuf], is_target| {
        let mut names = paths.iter().map(|path| escaped(path, is_target)).collect::<Result<Vec<_>, _>>()?;
        let mut seen = rustc_hash::FxHashSet::default();
        names.retain(|name| seen.insert(name.clone()));
        Ok(names)
    };
    let mut text = names(targets, true)?.join(&b' ');
    text.push(b':');
    names(inputs, false)?.iter().for_each(|name| text.extend([b" \\\n  ", &name[..]].concat()));
    text.extend(b"\n\n");
    names(inputs, true)?.iter().for_each(|name| text.extend([&name[..], b":\n"].concat()));
    Ok(text)
}
