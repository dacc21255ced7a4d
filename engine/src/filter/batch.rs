//! The hits of a stretch of the haystack, gathered ahead of their use.
//!
//! A kernel that stops at each hit has a branch that is always guessed wrong, which costs as much
//! as scanning 500 bytes. Here the mask of every block is written down, and the blocks with hits
//! are listed afterwards.

#![allow(unsafe_code)]

use super::bits;
use super::scanner::Sift;
use crate::vector::{BLOCK, Hits, low_bits, prefetch};

const GROUPS: usize = 4;
pub(super) const CAPACITY: usize = GROUPS * 64;
/// The most bytes for one batch. They stay in the first level of cache until the hits are used.
pub(super) const STRETCH: usize = CAPACITY * BLOCK;
/// The bytes that a kernel may read for one block.
pub(super) const VIEW: usize = 2 * BLOCK;
/// So many blocks of a group are listed without a look at how many it has.
const BLIND: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct Batch {
    /// The position of the first block.
    base: usize,
    masks: [u64; CAPACITY],
    /// The blocks that had hits, of which those from `next` to `len` are yet to be handed out.
    listed: [u8; CAPACITY + BLIND],
    next: usize,
    len: usize,
}

/// Something that tells the hits of one block at a time.
pub(super) trait Blocks {
    /// Whether a block takes so long that asking for the next stretch meanwhile is nearly free.
    const IS_SLOW: bool;

    /// `earlier` is what the batch held for the block.
    fn block(&self, bytes: &[u8; VIEW], earlier: u64) -> u64;
}

impl Batch {
    pub(super) fn new() -> Box<Batch> {
        Box::new(Batch {
            base: 0,
            masks: [0; CAPACITY],
            listed: [0; CAPACITY + BLIND],
            next: 0,
            len: 0,
        })
    }

    /// The number of blocks with hits.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn clear(&mut self) {
        (self.next, self.len) = (0, 0);
    }

    /// Takes blocks from `from` on, while there is room and their views are inside `bytes`.
    /// Returns the position after the last.
    #[inline(always)]
    pub(super) fn fill<K: Blocks>(&mut self, kernel: &K, bytes: &[u8], from: usize) -> usize {
        let count = ((bytes.len() + BLOCK).saturating_sub(from + VIEW) / BLOCK).min(CAPACITY);
        for (block, mask) in self.masks[..count].iter_mut().enumerate() {
            if K::IS_SLOW {
                prefetch(bytes, from + block * BLOCK + STRETCH);
            }
            // SAFETY: `count` keeps the view of each block within the bytes.
            *mask =
                kernel.block(unsafe { &*bytes.as_ptr().add(from + block * BLOCK).cast() }, *mask);
        }
        self.base = from;
        self.list(count);
        from + count * BLOCK
    }

    /// The masks that the next [`Batch::fill`] sees as earlier ones.
    pub(super) fn masks(&mut self) -> &mut [u64; CAPACITY] {
        &mut self.masks
    }

    /// For blocks that were read from a copy: where the first of them is in the haystack.
    pub(super) fn move_to(&mut self, base: usize) {
        self.base = base;
    }

    /// Lists those of the first `count` blocks that have hits.
    #[inline(always)]
    pub(super) fn list(&mut self, count: usize) {
        let mut groups = [0; GROUPS];
        for (group, masks) in
            self.masks.as_chunks::<64>().0.iter().enumerate().take(count.div_ceil(64))
        {
            for (block, &mask) in masks.iter().enumerate() {
                groups[group] |= u64::from(mask != 0) << block;
            }
            groups[group] &= low_bits(count - 64 * group);
        }
        let mut len = 0;
        for (group, mut found) in groups.into_iter().enumerate() {
            let mut at = len;
            len += found.count_ones() as usize;
            loop {
                for entry in &mut self.listed[at..][..BLIND] {
                    *entry = (64 * group + found.trailing_zeros() as usize) as u8;
                    found &= found.wrapping_sub(1);
                }
                at += BLIND;
                if found == 0 {
                    break;
                }
            }
        }
        (self.next, self.len) = (0, len);
    }

    #[inline(always)]
    fn hits(&self, block: u8) -> Hits {
        Hits { base: self.base + usize::from(block) * BLOCK, mask: self.masks[usize::from(block)] }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Hits> {
        (self.next < self.len).then(|| {
            self.next += 1;
            self.hits(self.listed[self.next - 1])
        })
    }

    /// Drops the hits that `sieve` refuses. Returns how many it was asked about.
    #[inline(always)]
    pub(super) fn retain(&mut self, sieve: &impl Sift, haystack: &[u8]) -> usize {
        let mut asked = 0;
        for index in 0..self.len {
            let block = self.listed[index];
            asked += self.hits(block).mask.count_ones() as usize;
            self.masks[usize::from(block)] = kept(self.hits(block), sieve, haystack);
        }
        let (before, mut len) = (self.listed, 0);
        for (first, listed) in (0..).step_by(64).zip(before[..self.len].chunks(64)) {
            let has_hits = |&block: &u8| u64::from(self.masks[usize::from(block)] != 0);
            for index in bits(listed.iter().rev().fold(0, |all, block| 2 * all + has_hits(block))) {
                self.listed[len] = self.listed[first + index];
                len += 1;
            }
        }
        self.len = len;
        asked
    }
}

/// The mask of the hits that `sieve` accepts.
#[inline(always)]
pub(super) fn kept(hits: Hits, sieve: &impl Sift, haystack: &[u8]) -> u64 {
    let mut kept = 0;
    for bit in bits(hits.mask) {
        kept |= u64::from(sieve.keeps(haystack, hits.base + bit)) << bit;
    }
    kept
}
