//! An optimising cross compiler for JForth, the Amiga's Forth.
//!
//! The stages depend one way, in the order of the modules below. [`Compiler`] drives them.

pub mod isa;

pub mod hunk;

pub mod ndk;

pub mod amiga;

pub mod source;

pub mod image;

pub mod host;

mod compiler;

pub use compiler::{Compiler, Failure, Options, Source};
