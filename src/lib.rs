//! An optimising cross compiler for JForth, the Amiga's Forth.
//!
//! [`Builder`] compiles Forth source into an Amiga executable from a build script, and [`Runner`] runs an
//! executable on the embedded Amiga from a test. Neither needs a ROM or any other tool.
//!
//! What these pages show is the whole interface. The hidden modules are the compiler's stages, which are public
//! only for the `jforthc` command and its tests, and may change in any release.

// The stages depend one way, in the order of the modules below. `Compiler` drives them.

mod failure;
mod pages;

#[doc(hidden)]
pub mod signals;

#[doc(hidden)]
pub mod isa;

#[doc(hidden)]
pub mod hunk;

#[doc(hidden)]
pub mod ndk;

#[doc(hidden)]
pub mod amiga;

#[doc(hidden)]
pub mod source;

#[doc(hidden)]
pub mod image;

#[doc(hidden)]
pub mod host;

mod graph;

#[doc(hidden)]
pub mod plan;

#[doc(hidden)]
pub mod flow;

#[doc(hidden)]
pub mod check;

#[doc(hidden)]
pub mod ir;

#[doc(hidden)]
pub mod opt;

#[doc(hidden)]
pub mod codegen;

#[doc(hidden)]
pub mod link;

#[doc(hidden)]
pub mod report;

mod live;

#[doc(hidden)]
pub mod debug;

mod compiler;

#[doc(hidden)]
pub mod package;

#[doc(hidden)]
pub mod testing;

mod builder;

mod runner;

#[doc(hidden)]
pub use compiler::{Build, Compiler, Engine, Options, Source};

pub use amiga::Kickstart;
pub use builder::Builder;
pub use failure::Failure;
pub use host::Dialect;
pub use plan::Level;
pub use runner::{Finished, Runner};
