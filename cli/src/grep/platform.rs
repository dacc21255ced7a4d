//! The little that differs between operating systems.

use std::fs::File;
use std::io::{self, Read};

/// Reads a file from a position of its own, whatever other threads do with the file.
pub struct ReadAt<'a> {
    pub file: &'a File,
    pub position: u64,
}

impl Read for ReadAt<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let len = std::os::unix::fs::FileExt::read_at(self.file, buffer, self.position)?;
        #[cfg(windows)]
        let len = std::os::windows::fs::FileExt::seek_read(self.file, buffer, self.position)?;
        self.position += len as u64;
        Ok(len)
    }
}

/// Standard input without its buffer, and with the methods of a file.
pub fn stdin_file() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}
