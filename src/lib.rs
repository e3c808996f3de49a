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

mod graph;

pub mod plan;

pub mod flow;

pub mod check;

pub mod ir;

pub mod opt;

pub mod codegen;

pub mod link;

pub mod report;

mod live;

pub mod debug;

mod compiler;

pub mod package;

pub mod testing;

mod builder;

mod runner;

pub use compiler::{Build, Compiler, Engine, Failure, Options, Source};

pub use amiga::Kickstart;
pub use builder::Builder;
pub use host::Dialect;
pub use plan::Level;
pub use runner::{Finished, Runner};
