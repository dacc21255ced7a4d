//! Dealing factors into the buckets of probes, eight buckets to a bank.
//!
//! A bucket lets through every mix of its factors' bytes. So each factor, the most frequent first,
//! goes to the bucket and takes the window with which it adds the fewest hits.

use super::factor::Factor;
use super::probes::{MAX_PROBES, Probes, Test};
use super::rarity::{Rarity, together};
use crate::syntax::ByteSet;
use crate::tuning::VectorLevel;
use crate::vector::Isa;

/// So many of a factor's rarest windows are tried.
const WINDOWS: usize = 3;

pub(super) struct Dealer<'a> {
    pub(super) rarity: &'a Rarity<'a>,
    pub(super) isa: Isa,
    pub(super) offsets: &'a [usize],
    pub(super) test: Test,
}

pub(super) struct Buckets<'a> {
    offsets: &'a [usize],
    test: Test,
    all: Vec<Bucket>,
    /// For each factor, the index in its profile of the byte at a hit.
    pub(super) windows: Vec<usize>,
    /// The hits that are expected for each byte.
    pub(super) rate: f32,
}

#[derive(Clone, Copy, Default)]
struct Bucket {
    sets: [ByteSet; MAX_PROBES],
    chances: [f32; MAX_PROBES],
    rate: f32,
}

impl<'a> Dealer<'a> {
    pub(super) fn deal(&self, factors: &[&Factor], banks: usize) -> Buckets<'a> {
        let rarest: Vec<_> = factors.iter().map(|factor| self.rarest_windows(factor)).collect();
        let mut order: Vec<usize> = (0..factors.len()).collect();
        order.sort_by(|&a, &b| rarest[b][0].1.total_cmp(&rarest[a][0].1));
        let (mut all, mut windows) = (vec![Bucket::default(); 8 * banks], vec![0; factors.len()]);
        for (dealt, index) in order.into_iter().enumerate() {
            let choices = if factors.len() <= all.len() {
                dealt..dealt + 1
            } else {
                0..all.len().min(dealt + 1)
            };
            let mut best = (f32::INFINITY, 0, Bucket::default());
            for &(window, _) in &rarest[index] {
                for choice in choices.clone() {
                    let joined = self.join(&all[choice], factors[index], window);
                    if joined.rate - all[choice].rate < best.0 {
                        (best, windows[index]) =
                            ((joined.rate - all[choice].rate, choice, joined), window);
                    }
                }
            }
            all[best.1] = best.2;
        }
        let rate = all.iter().map(|bucket| bucket.rate).sum();
        Buckets { offsets: self.offsets, test: self.test, all, windows, rate }
    }

    fn rarest_windows(&self, factor: &Factor) -> Vec<(usize, f32)> {
        let rate = |window: usize| {
            together(self.offsets.iter().map(|offset| factor.chance(window + offset)))
        };
        let mut windows: Vec<_> =
            (0..factor.chances.len()).map(|window| (window, rate(window))).collect();
        windows.sort_by(|a, b| a.1.total_cmp(&b.1));
        windows.truncate(WINDOWS);
        windows
    }

    fn join(&self, bucket: &Bucket, factor: &Factor, window: usize) -> Bucket {
        let mut joined = *bucket;
        for (probe, offset) in self.offsets.iter().enumerate() {
            let set = factor.profile.at(window + offset);
            if !set.is_subset(&bucket.sets[probe]) {
                joined.sets[probe] |= set;
                joined.chances[probe] = self.chance(joined.sets[probe]);
            }
        }
        Bucket { rate: together(joined.chances[..self.offsets.len()].iter().copied()), ..joined }
    }

    /// The chance that a byte passes a look-up of `set`, which may let others through.
    fn chance(&self, set: ByteSet) -> f32 {
        let ascii = set & ByteSet::ASCII;
        match (self.isa.level(), self.test) {
            (_, Test::AsciiTable) if ascii.is_empty() => 1.0,
            (VectorLevel::Avx2, Test::AsciiTable) => self.rarity.of(&(ascii.by_nibbles() | set)),
            (VectorLevel::Avx2, _) => self.rarity.of(&set.by_nibbles()),
            _ => self.rarity.of(&set),
        }
    }
}

impl Buckets<'_> {
    /// The probes of each bank.
    pub(super) fn probes(&self, needed: usize) -> Vec<Probes> {
        let bank = |buckets: &[Bucket; 8]| {
            let probe = |(probe, &offset): (usize, &usize)| {
                (offset, buckets.map(|bucket| bucket.sets[probe]))
            };
            Probes::new(
                self.test,
                &self.offsets.iter().enumerate().map(probe).collect::<Vec<_>>(),
                needed,
            )
        };
        self.all.as_chunks().0.iter().map(bank).collect()
    }
}
