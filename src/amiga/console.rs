//! The standard streams, which also stand in for every console window.
//!
//! Input is kept for a while after it is read, so that a program can seek back even in a pipe.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::terminal::{self, RawMode};
use super::{Fault, Input};

/// How much is read from the host at once, and how far back a program can always seek. It is more
/// than Rust's own buffer holds, so no byte hides there from [`terminal::has_input`].
const CHUNK: usize = 64 << 10;
/// How much is kept of an input that is read to its end, which a pipe may not have.
const MOST_KEPT: usize = 256 << 20;
/// How often a wait for input looks whether it is to stop.
const STOP_POLLING: Duration = Duration::from_millis(50);

pub struct Console {
    output: Box<dyn Write + Send>,
    pub is_output_interactive: bool,
    is_host_input: bool,
    input: Vec<u8>,
    /// The index in `input` of the next byte to read.
    next: usize,
    /// How many bytes came before `input`.
    forgotten: usize,
    raw_mode: Option<RawMode>,
    pub stop_request: Arc<AtomicBool>,
}

impl Console {
    pub fn new(input: Input, output: Box<dyn Write + Send>, is_output_interactive: bool) -> Console {
        let is_host_input = input == Input::Stdin;
        let input = if let Input::Bytes(bytes) = input { bytes } else { Vec::new() };
        Console {
            output,
            is_output_interactive,
            is_host_input,
            input,
            next: 0,
            forgotten: 0,
            raw_mode: None,
            stop_request: Arc::default(),
        }
    }

    pub fn is_input_interactive(&self) -> bool {
        self.is_host_input && io::stdin().is_terminal()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.output.write_all(bytes).map_err(Fault::from_output)
    }

    pub fn flush(&mut self) -> Result<(), Fault> {
        self.output.flush().map_err(Fault::from_output)
    }

    /// Blocks only for the first byte. A window gives at most a line.
    pub fn read(&mut self, length: usize, by_line: bool) -> Result<Vec<u8>, Fault> {
        while self.unread().len() < length
            && self.is_host_input
            && (self.unread().is_empty() || terminal::has_input(Duration::ZERO))
            && self.fill()?
        {}
        let mut lines = self.unread()[..length.min(self.unread().len())]
            .split_inclusive(|&byte| by_line && byte == b'\n');
        let bytes = lines.next().unwrap_or_default().to_vec();
        self.next += bytes.len();
        Ok(bytes)
    }

    /// Whether a byte can be read without blocking, after at most this much real time.
    pub fn wait_for_input(&mut self, timeout: Duration) -> Result<bool, Fault> {
        self.flush()?;
        Ok(!self.unread().is_empty()
            || (self.is_host_input && terminal::has_input(timeout) && self.fill()?))
    }

    pub fn position(&self) -> usize {
        self.forgotten + self.next
    }

    /// Whether that position is at hand.
    pub fn seek(&mut self, position: usize) -> bool {
        let next = position.checked_sub(self.forgotten).filter(|&next| next <= self.input.len());
        self.next = next.unwrap_or(self.next);
        next.is_some()
    }

    /// The length of the input, which is read to its end for that. `None` if it is too long to keep.
    pub fn length(&mut self) -> Option<usize> {
        if self.is_host_input && !self.is_input_interactive() {
            let room = MOST_KEPT.saturating_sub(self.input.len());
            // What could be read before an error is all there is.
            if io::stdin().take(room as u64).read_to_end(&mut self.input).is_ok_and(|read| read == room) {
                return None;
            }
        }
        Some(self.forgotten + self.input.len())
    }

    /// Makes the host's terminal pass on each key at once and without echo, or stop doing so.
    pub fn set_raw(&mut self, raw: bool) {
        if !raw {
            self.raw_mode = None;
        } else if self.raw_mode.is_none() && self.is_host_input {
            self.raw_mode = RawMode::enter();
        }
    }

    /// Leaves the streams as the host expects them.
    pub fn release(&mut self) -> Result<(), Fault> {
        self.set_raw(false);
        self.flush()
    }

    #[inline]
    pub fn check_stop_request(&self) -> Result<(), Fault> {
        if self.stop_request.load(Ordering::Relaxed) { Err(Fault::Interrupted) } else { Ok(()) }
    }

    fn unread(&self) -> &[u8] {
        &self.input[self.next..]
    }

    /// Whether more input came.
    fn fill(&mut self) -> Result<bool, Fault> {
        self.flush()?;
        while cfg!(unix) && !terminal::has_input(STOP_POLLING) {
            self.check_stop_request()?;
        }
        let old = self.next.saturating_sub(CHUNK);
        self.input.drain(..old);
        (self.next, self.forgotten) = (self.next - old, self.forgotten + old);
        let kept = self.input.len();
        self.input.resize(kept + CHUNK, 0);
        let length = io::stdin().read(&mut self.input[kept..]).unwrap_or(0);
        self.input.truncate(kept + length);
        Ok(length > 0)
    }
}
