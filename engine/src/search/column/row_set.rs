//! A set of the rows of one block.

use super::rows::MOST_BLOCK_ROWS;
use crate::vector::{bits, low_bits};

const WORD: usize = 64;

/// A bit for each row, so that adding or dropping one takes no branch.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RowSet([u64; MOST_BLOCK_ROWS / WORD]);

impl RowSet {
    #[inline(always)]
    pub(super) fn insert(&mut self, row: usize) {
        self.0[row / WORD] |= 1 << (row % WORD);
    }

    #[inline]
    pub(super) fn insert_range(&mut self, start: usize, end: usize) {
        for (first, word) in self.words() {
            *word |= low_bits(end.saturating_sub(first)) & !low_bits(start.saturating_sub(first));
        }
    }

    #[inline(always)]
    pub(super) fn contains(&self, row: usize) -> bool {
        self.0[row / WORD] >> (row % WORD) & 1 != 0
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Calls `visit` with each row in order.
    #[inline(always)]
    pub(crate) fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, &word) in self.0.iter().enumerate() {
            bits(word).for_each(|bit| visit(index * WORD + bit));
        }
    }

    /// Each word with the row of its lowest bit.
    #[inline(always)]
    pub(super) fn words(&mut self) -> impl Iterator<Item = (usize, &mut u64)> {
        (0..).step_by(WORD).zip(&mut self.0)
    }
}

/// Those of the bits of `word` that are kept.
#[inline(always)]
pub(super) fn kept_bits(word: u64, mut is_kept: impl FnMut(usize) -> bool) -> u64 {
    bits(word).fold(0, |kept, bit| kept | u64::from(is_kept(bit)) << bit)
}
