//! What a kernel costs on text like the sample. Every choice of a kernel is made by this measure.

use crate::prefilter::kernel::Scanner;
use crate::prefilter::sample::Frequencies;
use crate::vector::{BLOCK, Isa};

/// In cycles: leaving the kernel for a block that has hits, and dismissing one of them.
const BLOCK_COST: f32 = 12.0;
const HIT_COST: f32 = 12.0;
/// Without a sample, hits count this many times. The fixed table can be far off for a given text,
/// and one test too many loses little where one too few loses much.
const UNCERTAINTY: f32 = 5.0;
/// The hits of a single factor count this many times. It is mostly sought by searches for one match,
/// which meet its hits one by one and not in batches.
const UNBATCHED: f32 = 3.0;
/// Verification by bucket takes as long again for each so many factors, up to four times.
const FACTORS_PER_LOOKUP: usize = 64;

#[derive(Clone, Copy)]
pub(in crate::prefilter) struct Planner<'a> {
    pub(in crate::prefilter) frequencies: &'a Frequencies<'a>,
    pub(in crate::prefilter) isa: Isa,
}

/// A kernel for a list of factors.
pub(in crate::prefilter) struct KernelPlan {
    pub(in crate::prefilter) scanner: Scanner,
    /// For each factor, the index in its profile of the byte at a hit.
    pub(in crate::prefilter) hit_indexes: Vec<usize>,
    /// Cycles for each byte of the haystack.
    pub(in crate::prefilter) cost: f32,
}

/// The hits of a kernel.
#[derive(Clone, Copy, Default)]
pub(super) struct HitCount {
    /// In the sample, and the blocks of the sample that have any.
    pub(super) hits: usize,
    pub(super) blocks: usize,
    /// For each byte, by the frequencies of single bytes.
    pub(super) expected: f32,
}

impl HitCount {
    pub(super) fn of(masks: impl Iterator<Item = u64>, expected: f32) -> HitCount {
        masks.filter(|&mask| mask != 0).fold(
            HitCount { expected, ..HitCount::default() },
            |sum, mask| HitCount {
                hits: sum.hits + mask.count_ones() as usize,
                blocks: sum.blocks + 1,
                ..sum
            },
        )
    }
}

impl Planner<'_> {
    pub(in crate::prefilter) fn sample(&self) -> &[u8] {
        &self.frequencies.sample
    }

    /// The cycles for each byte that go on the hits of a kernel for so many factors.
    pub(super) fn hit_cost(&self, count: HitCount, factors: usize) -> f32 {
        let rate = self.frequencies.rate(count.hits, count.expected);
        let expected_blocks = (8.0 * count.expected).min(1.0 / BLOCK as f32);
        let lookups = 1.0 + factors.min(4 * FACTORS_PER_LOOKUP) as f32 / FACTORS_PER_LOOKUP as f32;
        self.frequencies.rate(count.blocks, expected_blocks) * BLOCK_COST
            + rate * HIT_COST * lookups
    }

    /// Runs `scanner` over the sample, and gives [`Planner::hit_cost`].
    pub(super) fn try_out(&self, scanner: &Scanner, expected: f32, factors: usize) -> f32 {
        let masks = scanner.blocks(self.sample()).map(|hits| hits.mask);
        self.hit_cost(HitCount::of(masks, expected), factors)
    }

    /// The figure by which kernels are compared, which errs on the side of fewer hits.
    pub(super) fn score(&self, scan_cost: f32, hit_cost: f32, factors: usize) -> f32 {
        let weight = match factors {
            _ if self.sample().is_empty() => UNCERTAINTY,
            1 => UNBATCHED,
            _ => 1.0,
        };
        scan_cost + hit_cost * weight
    }
}
