//! What the host's signals do to the `jforthc` command.
//!
//! They end it at once, as they would any program, except in two places. A [`Hold`] puts them off while
//! files are being written, so that none is left half made. A [`CtrlC`] turns the first Ctrl-C into a flag
//! that the embedded Amiga polls, so that running Forth stops with a backtrace. A second Ctrl-C always ends
//! the process. Until [`install`] is called none of this happens, so a program that uses the compiler as a
//! library keeps its own handling.

use std::io;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

struct Deferred {
    signal: i32,
    holds: Mutex<usize>,
    is_fatal: Arc<AtomicBool>,
    arrived: Arc<AtomicBool>,
}

static INTERRUPT: LazyLock<Deferred> = LazyLock::new(|| Deferred::new(SIGINT));
static TERMINATE: LazyLock<Deferred> = LazyLock::new(|| Deferred::new(SIGTERM));

impl Deferred {
    fn new(signal: i32) -> Deferred {
        let (is_fatal, arrived) = (Arc::new(true.into()), Arc::default());
        Deferred { signal, holds: Mutex::new(0), is_fatal, arrived }
    }

    fn change_holds(&self, change: isize) {
        let mut holds = self.holds.lock().unwrap_or_else(PoisonError::into_inner);
        *holds = holds.wrapping_add_signed(change);
        self.is_fatal.store(*holds == 0, SeqCst);
    }

    /// Whoever waits for the process sees that the signal ended it, and so make and shell loops stop too.
    fn deliver(&self) {
        if self.is_fatal.load(SeqCst) && self.arrived.load(SeqCst) {
            let _ = low_level::emulate_default_handler(self.signal);
        }
    }
}

pub fn install() -> io::Result<()> {
    // Handlers run in this order, so the first sees only a Ctrl-C that came before and has had no answer.
    flag::register_conditional_default(SIGINT, INTERRUPT.arrived.clone())?;
    for deferred in [&INTERRUPT, &TERMINATE] {
        flag::register(deferred.signal, deferred.arrived.clone())?;
        flag::register_conditional_default(deferred.signal, deferred.is_fatal.clone())?;
    }
    // With a handler, a file that outgrows its quota is an error of the write, which can be cleaned up.
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(())
}

/// Ends the process if a [`CtrlC`] has been answered, and nothing has chosen to carry on.
pub fn deliver() {
    [&INTERRUPT, &TERMINATE].into_iter().for_each(|deferred| deferred.deliver());
}

/// A signal that arrives while this lives takes effect when it is dropped.
pub struct Hold(());

impl Hold {
    pub fn start() -> Hold {
        [&INTERRUPT, &TERMINATE].into_iter().for_each(|deferred| deferred.change_holds(1));
        Hold(())
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        [&INTERRUPT, &TERMINATE].into_iter().for_each(|deferred| deferred.change_holds(-1));
        deliver();
    }
}

/// While this lives, Ctrl-C only sets [`CtrlC::flag`].
pub struct CtrlC(());

impl CtrlC {
    pub fn catch() -> CtrlC {
        INTERRUPT.change_holds(1);
        CtrlC(())
    }

    /// Clearing it forgets the Ctrl-C.
    pub fn flag() -> Arc<AtomicBool> {
        INTERRUPT.arrived.clone()
    }
}

impl Drop for CtrlC {
    fn drop(&mut self) {
        INTERRUPT.change_holds(-1);
    }
}
