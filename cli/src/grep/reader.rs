//! Reading blocks one after another, from anything that can be read.

use std::io::{self, Read};

use super::block::{BLOCK_BYTES, Block, read_some};
use super::encoding;
use super::settings::Settings;

/// Fills one block again and again. The bytes after its lines are the start of the next block.
pub struct Reader<'a> {
    pub block: &'a mut Block,
    settings: &'a Settings,
    /// Whether a read may wait for a writer, so that the lines in hand must be searched first.
    is_live: bool,
    /// The end of the bytes that have been read into the buffer.
    filled: usize,
    /// The end of those that have been checked for NUL bytes.
    checked: usize,
    at_end: bool,
}

impl<'a> Reader<'a> {
    pub fn new(block: &'a mut Block, settings: &'a Settings, is_live: bool) -> Reader<'a> {
        block.release_excess();
        *block = Block { buffer: std::mem::take(&mut block.buffer), ..Block::default() };
        Reader { block, settings, is_live, filled: 0, checked: 0, at_end: false }
    }

    /// Reads and returns the first bytes, unchanged. They remain to be taken by `advance`.
    pub fn head(&mut self, source: &mut dyn Read) -> io::Result<&[u8]> {
        while !self.at_end && encoding::is_undecided(&self.block.buffer[..self.filled]) {
            self.fill(source)?;
        }
        Ok(&self.block.buffer[..self.filled])
    }

    /// Leaves the first `len` bytes of the head out of the first block.
    pub fn skip(&mut self, len: usize) {
        self.block.range = 0..len;
        self.checked = len;
    }

    /// Moves the block on to the next lines. It is empty only if it is the last.
    pub fn advance(&mut self, source: &mut dyn Read) -> io::Result<()> {
        self.drop_lines();
        self.extend(source)
    }

    /// Adds at least one more line to the block, unless the input ends.
    pub fn extend(&mut self, source: &mut dyn Read) -> io::Result<()> {
        loop {
            if self.checked == self.filled && !self.at_end {
                self.fill(source)?;
            }
            let fresh = self.checked..self.filled;
            self.checked = self.filled;
            if self.settings.detects_binary() {
                let offset = self.block.offset + (fresh.start - self.block.range.start) as u64;
                self.block.break_at_nuls(fresh.clone(), offset);
            }
            if self.at_end {
                self.block.range.end = self.filled;
                self.block.is_last = true;
                return Ok(());
            }
            let terminator = self.settings.terminator;
            if let Some(at) = memchr::memrchr(terminator, &self.block.buffer[fresh.clone()]) {
                self.block.range.end = fresh.start + at + 1;
                return Ok(());
            }
        }
    }

    fn drop_lines(&mut self) {
        self.block.offset = self.block.end_offset();
        self.block.range.start = self.block.range.end;
    }

    fn fill(&mut self, source: &mut dyn Read) -> io::Result<()> {
        let done = self.block.range.start;
        if done > 0 {
            self.block.buffer.copy_within(done..self.filled, 0);
            self.block.range = 0..self.block.range.len();
            self.filled -= done;
            self.checked -= done;
        }
        let room =
            if self.filled < BLOCK_BYTES / 2 { BLOCK_BYTES } else { self.filled + BLOCK_BYTES };
        self.block.reserve(room)?;
        loop {
            let len = read_some(source, &mut self.block.buffer[self.filled..room])?;
            self.filled += len;
            self.at_end = len == 0;
            if self.at_end || self.is_live || self.filled == room {
                return Ok(());
            }
        }
    }
}
