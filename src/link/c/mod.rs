//! C in both directions, under the convention of gcc for the m68k.
//!
//! Arguments are on the stack, the first lowest, and the caller removes them. A result is in D0, with the low
//! half of 64 bits in D1; a pointer is in A0 too. Only those and A1 may change.
//!
//! [`glue`] writes the instructions between that convention and ours. [`read`] takes ELF objects and archives
//! apart, [`resolve`] finds what each name stands for, and [`place`] links the sections that the program needs.

mod glue;
mod place;
mod read;
mod resolve;

pub use glue::{EXIT, callers, keep_exports};
pub use place::place;
pub use read::{EF_M68K_M68000, Unit};
