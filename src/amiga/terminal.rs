//! The two things that the console needs from the host's terminal: polling, and raw keys.

pub use host::{RawMode, has_input};

#[cfg(unix)]
mod host {
    use std::io::stdin;
    use std::time::Duration;

    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::termios::{
        InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr,
    };

    /// Whether reading the standard input would not block, after waiting at most this long.
    pub fn has_input(timeout: Duration) -> bool {
        let (stdin, timeout) = (stdin(), timeout.try_into().ok());
        poll(&mut [PollFd::new(&stdin, PollFlags::IN)], timeout.as_ref()).is_ok_and(|ready| ready > 0)
    }

    /// While this lives, the terminal neither edits lines nor echoes.
    pub struct RawMode(Termios);

    impl RawMode {
        pub fn enter() -> Option<RawMode> {
            let saved = tcgetattr(stdin()).ok()?;
            let mut raw = saved.clone();
            raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
            raw.input_modes -= InputModes::ICRNL;
            raw.special_codes[SpecialCodeIndex::VMIN] = 1;
            raw.special_codes[SpecialCodeIndex::VTIME] = 0;
            tcsetattr(stdin(), OptionalActions::Now, &raw).ok()?;
            Some(RawMode(saved))
        }
    }

    impl Drop for RawMode {
        fn drop(&mut self) {
            tcsetattr(stdin(), OptionalActions::Now, &self.0).ok();
        }
    }
}

/// Elsewhere input comes by lines, and only when a program blocks for it.
#[cfg(not(unix))]
mod host {
    use std::io::{IsTerminal, stdin};

    pub fn has_input(_timeout: std::time::Duration) -> bool {
        !stdin().is_terminal()
    }

    pub struct RawMode;

    impl RawMode {
        pub fn enter() -> Option<RawMode> {
            None
        }
    }
}
