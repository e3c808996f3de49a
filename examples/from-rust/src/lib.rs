//! A crate that carries an Amiga program, as an installer or an emulator's front end might.

/// The executable that build.rs made from forth/collatz.f.
pub const COLLATZ: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/collatz"));
