//! Compiles the Forth program into Cargo's OUT_DIR.

use jforthc::{Builder, Failure, Level};

fn main() -> Result<(), Failure> {
    Builder::new("forth/collatz.f").level(Level::Size).build("collatz")?;
    Ok(())
}
