//! The rules that tell make which files a build has read.

use std::path::{Path, PathBuf};

use crate::Failure;

/// A backslash is special only before another special character, and `%` only in a target.
fn escaped(path: &Path, is_target: bool) -> Result<Vec<u8>, Failure> {
    let mut text = Vec::new();
    for &byte in path.strip_prefix(".").unwrap_or(path).as_os_str().as_encoded_bytes() {
        match byte {
            b'\n' | b'\t' | b';' => {
                return Err(Failure::new(format!(
                    "make cannot name the file {path:?}; rename it or leave out --depfile"
                )));
            }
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
