//! Reads the host's files, up to a size.

use std::io::{self, Read};
use std::path::Path;

/// No executable or object for an Amiga comes near this.
pub const LARGEST_BINARY: u64 = 256 << 20;

/// Reads a file of the host, which may be a device or a pipe that never ends.
pub fn read_at_most(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        let message = format!("it is larger than {}", describe_size(limit));
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

/// A number of bytes, in the largest unit that gives it exactly.
pub fn describe_size(bytes: u64) -> String {
    match bytes.trailing_zeros() {
        20..64 => format!("{} MB", bytes >> 20),
        10..20 => format!("{} KB", bytes >> 10),
        _ => format!("{bytes} bytes"),
    }
}
