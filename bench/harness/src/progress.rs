//! A line of progress on standard error, shown only on a terminal.

use std::io::{self, IsTerminal};

/// Shows `[done/total] doing` until it is dropped.
#[must_use]
pub struct Progress(());

impl Progress {
    pub fn show(done: usize, total: usize, doing: &str) -> Progress {
        if io::stderr().is_terminal() {
            // A line that wrapped could not be erased.
            eprint!("[{}/{total}] {doing:.60}", done + 1);
        }
        Progress(())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if io::stderr().is_terminal() {
            eprint!("\r\x1b[K");
        }
    }
}
