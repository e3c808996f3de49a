//! Runs the Forth program on the embedded Amiga.

use from_rust::COLLATZ;
use jforthc::{Failure, Kickstart, Runner};

#[test]
fn it_counts_steps_on_an_amiga_500() -> Result<(), Failure> {
    let finished = Runner::new(COLLATZ)?.kickstart(Kickstart::V13).argument("27").run()?;
    assert_eq!((finished.text().trim(), finished.return_code), ("111", 0));
    assert!(finished.leaks.is_empty());
    Ok(())
}

#[test]
fn it_refuses_what_is_no_number() -> Result<(), Failure> {
    assert_eq!(Runner::new(COLLATZ)?.argument("many").run()?.return_code, 10);
    Ok(())
}

#[test]
fn a_run_that_takes_too_long_is_an_error() -> Result<(), Failure> {
    assert!(Runner::new(COLLATZ)?.argument("27").max_cycles(1000).run().is_err());
    Ok(())
}
