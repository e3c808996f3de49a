//! An optimising cross compiler for JForth, the Amiga's Forth.

pub mod amiga;
pub mod hunk;
pub mod isa;
pub mod ndk;
