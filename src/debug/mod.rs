//! Runs a program under watch, so that a crash can be explained and its time accounted for.
//!
//! [`watch`] steps the machine itself. After each step [`calls`] brings a shadow call stack up to date
//! and [`stacks`] looks for an overflow. All that is kept are addresses; a [`SourceMap`] turns them into
//! Forth words and lines only when a backtrace or a [`Profile`] is printed. The program is not changed,
//! so it takes the same cycles as it would unwatched.

mod backtrace;
mod calls;
mod profile;
mod source_map;
mod stacks;
mod watch;

pub use backtrace::Accident;
pub use profile::{Profile, Samples};
pub use source_map::SourceMap;
pub use watch::Watch;
