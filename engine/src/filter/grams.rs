//! The kernel for many factors: a few bytes, a gram, are hashed into a table of bits.
//!
//! If the table has the grams at the first four offsets of every factor, only every fourth gram of
//! the haystack needs a look. Long factors allow a long stride and short ones do not, so each range
//! of lengths has a tier of its own.

#![allow(unsafe_code)]

use std::sync::Arc;

use super::fold::Fold;
use super::probes::Probes;
use crate::vector::{BLOCK, Hits, Kernel, Vector, low_bits};

/// The bytes that the grams of one block read, with room for the end of a character.
pub(super) const SPAN: usize = BLOCK + 16;

/// Which grams a tier looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sampling {
    /// From 1 to 8.
    pub(super) len: usize,
    /// 1, 2, 4 or 8.
    pub(super) stride: usize,
}

impl Sampling {
    /// The length of a factor whose grams cover every position.
    pub(super) fn window(self) -> usize {
        self.len + self.stride - 1
    }

    /// About the time of a scan, in nanoseconds for each byte.
    pub(super) fn cost(self) -> f32 {
        0.02 + 0.5 / self.stride as f32
    }
}

#[derive(Debug)]
pub(super) struct Tier {
    pub(super) sampling: Sampling,
    /// The bits of eight bytes that belong to the gram.
    mask: u64,
    /// Leaves as many bits of a hash as number the bits of `table`.
    shift: u32,
    table: Box<[u32]>,
}

impl Tier {
    /// A tier with room for `count` grams. If `caseless`, it ignores the bit of ASCII's case.
    pub(super) fn new(sampling: Sampling, caseless: bool, count: usize) -> Tier {
        // Sparse while that fits the second level of cache, and never very full.
        let bits = (count * 512).clamp(1 << 12, 1 << 21).max(count * 32).next_power_of_two();
        let mask = u64::from_le_bytes([if caseless { !0x20 } else { 0xFF }; 8]);
        Tier {
            sampling,
            mask: mask & low_bits(8 * sampling.len),
            shift: 64 - bits.ilog2(),
            table: vec![0; bits / 32].into(),
        }
    }

    #[inline(always)]
    fn slot(&self, gram: u64) -> usize {
        ((gram & self.mask).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    /// Adds the gram in the low bytes of `gram`.
    pub(super) fn insert(&mut self, gram: u64) {
        let slot = self.slot(gram);
        self.table[slot / 32] |= 1 << (slot % 32);
    }

    /// The hits among the first `count` positions, and perhaps more.
    #[inline(always)]
    fn block(&self, bytes: &[u8; SPAN], count: usize) -> u64 {
        match self.sampling.stride {
            1 => self.strided::<1, 8>(bytes, count),
            2 => self.strided::<2, 16>(bytes, count),
            4 => self.strided::<4, 32>(bytes, count),
            _ => self.strided::<8, 64>(bytes, count),
        }
    }

    #[inline(always)]
    fn strided<const STRIDE: usize, const GROUP: usize>(
        &self,
        bytes: &[u8; SPAN],
        count: usize,
    ) -> u64 {
        let mut found = 0;
        for group in (0..count.min(BLOCK).div_ceil(GROUP)).rev() {
            let bytes = &bytes[group * GROUP..][..GROUP + 8];
            for sample in (0..GROUP / STRIDE).rev() {
                let gram = bytes[sample * STRIDE + STRIDE - 1..].first_chunk().copied();
                let slot = self.slot(u64::from_le_bytes(gram.unwrap_or_default()));
                // SAFETY: `shift` keeps a slot below the number of bits in the table.
                let word = unsafe { *self.table.get_unchecked(slot / 32) };
                found = (found << STRIDE) + u64::from(word >> (slot % 32) & 1);
            }
        }
        found * low_bits(STRIDE)
    }
}

/// A position is a hit if it passes any tier, or the probes.
#[derive(Debug)]
pub(super) struct Grams {
    pub(super) tiers: Vec<Tier>,
    /// Probes by table, at offsets of up to 16, for the factors that fit no tier.
    pub(super) probes: Option<Probes>,
    /// Applied to characters beyond ASCII before they are hashed.
    pub(super) fold: Option<Arc<Fold>>,
    /// The fewest bytes from a hit to the end of the haystack.
    pub(super) needed: usize,
}

impl Grams {
    #[inline(always)]
    fn block<V: Vector>(&self, v: V, bytes: &[u8; SPAN], count: usize) -> u64 {
        let mut folded;
        let mut bytes = bytes;
        if let Some(fold) = &self.fold {
            let leads = fold.leads(v, bytes);
            if leads != 0 {
                folded = *bytes;
                if !fold.in_place(&mut folded, leads) {
                    return u64::MAX;
                }
                bytes = &folded;
            }
        }
        let mut mask = match &self.probes {
            Some(probes) => probes.block(v, bytes),
            None => 0,
        };
        for tier in &self.tiers {
            mask |= tier.block(bytes, count);
        }
        mask
    }
}

impl Kernel<Grams> for Grams {
    #[inline(always)]
    fn scan<V: Vector>(v: V, grams: &Grams, haystack: &[u8], from: usize) -> Hits {
        let Some(last) = haystack.len().checked_sub(grams.needed) else { return Hits::NONE };
        let mut base = from;
        while let Some(bytes) = haystack.get(base..).and_then(<[u8]>::first_chunk) {
            let mask = grams.block(v, bytes, BLOCK);
            if mask != 0 {
                return Hits { base, mask };
            }
            base += BLOCK;
        }
        while base <= last {
            let mut padded = [[0; BLOCK]; 2];
            v.store(v.load_tail(haystack, base), &mut padded[0]);
            v.store(v.load_tail(haystack, base + BLOCK), &mut padded[1]);
            let Some(bytes) = padded.as_flattened().first_chunk() else { break };
            let mask = grams.block(v, bytes, last - base + 1) & low_bits(last - base + 1);
            if mask != 0 {
                return Hits { base, mask };
            }
            base += BLOCK;
        }
        Hits::NONE
    }
}
