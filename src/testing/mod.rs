//! The test runner: finds Forth tests, runs them on the embedded Amiga, and reports.
//!
//! A [`Case`] is one source file. It may hold `T{ -> }T` assertions, and files beside it may record what
//! it must print or why it must not build. docs/testing.md describes them.

mod case;
mod compare;
mod junit;
mod tester;

pub use case::{Case, find_cases};
pub use junit::junit_xml;
pub use tester::{Report, Tester};
