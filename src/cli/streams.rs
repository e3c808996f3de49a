//! The command's own output, and that of the Forth which shares a screen with it.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use jforthc::Failure;

/// Whether a source has left a line unfinished where the next message will appear.
static IS_MID_LINE: AtomicBool = AtomicBool::new(false);

/// A stream that shows up among the messages.
struct AmongMessages<W>(W);

impl<W: Write> Write for AmongMessages<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        if let Some(&last) = bytes[..written].last() {
            IS_MID_LINE.store(last != b'\n', Ordering::Relaxed);
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn forth_stderr() -> Box<dyn Write + Send> {
    Box::new(AmongMessages(io::stderr()))
}

pub fn forth_stdout() -> Box<dyn Write + Send> {
    if io::stdout().is_terminal() { Box::new(AmongMessages(io::stdout())) } else { Box::new(io::stdout()) }
}

pub fn uses_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

/// Writes to standard error, on a line of its own. If that is closed there is nobody left to tell.
pub fn report(text: &str) {
    if !text.is_empty() && IS_MID_LINE.swap(false, Ordering::Relaxed) {
        let _ = io::stdout().flush().and(io::stderr().write_all(b"\n"));
    }
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes a command's whole result. A reader that has had enough, as `head` may, is no failure.
pub fn print(bytes: &[u8]) -> Result<ExitCode, Failure> {
    match io::stdout().write_all(bytes) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write the output: {cause}")))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}
