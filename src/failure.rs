//! The one error type that leaves the library.

use std::fmt;

/// Why there is no executable: the diagnostics, ready to print.
#[derive(Clone)]
pub struct Failure(pub String);

/// The same as the text, so that `unwrap` and a `main` that fails show the diagnostics as they are.
impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Failure {}

impl Failure {
    /// A failure that has no place in a source.
    #[doc(hidden)]
    pub fn new(message: impl fmt::Display) -> Failure {
        Failure(format!("error: {message}\n"))
    }
}
