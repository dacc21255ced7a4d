//! The kernel for one factor, which may test any of its bytes.
//!
//! For each kind of comparison, offsets are added one by one. Each next is that which leaves the
//! fewest hits, until another test would cost more than all the hits that are left.

use super::cost::{HitCount, KernelPlan, Planner};
use super::teddy::BANK;
use crate::prefilter::kernel::{Comparison, MOST_OFFSETS, Packed, Scanner, common_bits};
use crate::prefilter::sample::tempered;
use crate::syntax::ByteSet;
use crate::vector::{BLOCK, SetTable};

/// So many of the rarest bytes are tried.
const TRIED: usize = 10;
/// A mask that leaves more bits open than this lets too many bytes through.
const MOST_OPEN_BITS: u32 = 5;

/// A test by nibbles that lets no more than this many times its own bytes through is left as it is.
const TOLERATED_EXCESS: f32 = 1.25;

/// A byte of the factor that could be tested.
struct TestableByte {
    index: usize,
    chance: f32,
    set: ByteSet,
    /// A bit for each position of the sample at which a hit would pass the test.
    passes: Vec<u64>,
}

/// Some offsets to be tested in one way.
#[derive(Clone, Copy)]
struct Selection {
    comparison: Comparison,
    indexes: [usize; MOST_OFFSETS],
    count: usize,
    cost: f32,
    score: f32,
}

impl Planner<'_> {
    /// For a factor that has these `sets` in a row, up to 64 of them, with these `chances`.
    pub(in crate::prefilter) fn plan_single(
        &self,
        sets: &[ByteSet],
        chances: &[f32],
    ) -> Option<KernelPlan> {
        let mut best: Option<Selection> = None;
        let comparisons =
            [Comparison::Equal, Comparison::Masked, Comparison::AsciiTeddy, Comparison::Teddy];
        let is_beyond_ascii = |set: &ByteSet| !set.is_subset(&ByteSet::ASCII);
        for comparison in comparisons {
            if comparison != Comparison::Teddy || sets.iter().any(is_beyond_ascii) {
                self.select(comparison, sets, chances, &mut best);
            }
            // For a plain word, the other ways could only test more of its bytes.
            let wants_no_more =
                best.is_some_and(|best| best.count < best.comparison.most_offsets());
            if wants_no_more && sets.iter().all(ByteSet::is_single) {
                break;
            }
        }
        let Selection { comparison, indexes, count, cost, .. } = best?;
        let first = indexes[..count].iter().copied().min()?;
        let indexes = &indexes[..count];
        let buckets = match comparison {
            Comparison::Equal | Comparison::Masked => Vec::new(),
            Comparison::AsciiTeddy | Comparison::Teddy => self.teddy_buckets(sets, indexes),
        };
        let tests = indexes.iter().enumerate().map(|(test, &index)| {
            (index - first, buckets.get(test).map_or(&sets[index..=index], |own| &own[..]))
        });
        let scanner = Scanner::of_packed(
            self.isa,
            Packed::new((self.isa, comparison), tests, sets.len() - first),
        );
        Some(KernelPlan { scanner, hit_indexes: vec![first], cost })
    }

    /// The buckets of each test, or none if one bucket will do. AVX2 and NEON look a byte up by two
    /// parts of it, so a bucket with `-` and `[` may let `+` and `]` through. Spare buckets can make
    /// one test exact, if each takes the bytes of one high nibble.
    fn teddy_buckets(&self, sets: &[ByteSet], indexes: &[usize]) -> Vec<[ByteSet; BANK]> {
        let excess = |index: usize| {
            self.frequencies.of(&self.isa.blurred(&sets[index])) / self.frequencies.of(&sets[index])
        };
        let blurred = indexes.iter().map(|&index| (index, excess(index)));
        let Some((worst, _)) =
            blurred.filter(|own| own.1 > TOLERATED_EXCESS).max_by(|a, b| a.1.total_cmp(&b.1))
        else {
            return Vec::new();
        };
        let with_nibble = |bucket: usize| {
            let first = 16 * bucket as u8;
            ByteSet::range(first, first + 15) | ByteSet::range(first | 0x80, (first | 0x80) + 15)
        };
        let buckets = |&index: &usize| {
            std::array::from_fn(|bucket| {
                if index == worst { sets[index] & with_nibble(bucket) } else { sets[index] }
            })
        };
        indexes.iter().map(buckets).collect()
    }

    fn select(
        &self,
        comparison: Comparison,
        sets: &[ByteSet],
        chances: &[f32],
        best: &mut Option<Selection>,
    ) {
        let may_win = |best: &Option<Selection>, count: usize| {
            best.is_none_or(|best| comparison.cost(self.isa, count) < best.score)
        };
        if !may_win(best, sets.len().min(2)) {
            return;
        }
        let mut places = self.rarest_places(comparison, sets, chances);
        let mut left = vec![u64::MAX; self.sample().len().div_ceil(BLOCK)];
        let mut own =
            Selection { comparison, indexes: [0; MOST_OFFSETS], count: 0, cost: 0.0, score: 0.0 };
        let mut expected = 1.0;
        while own.count < comparison.most_offsets() && may_win(best, own.count + 1) {
            let with = |place: &TestableByte| {
                // A neighbour tells less about a hit than a byte further off.
                let distances =
                    own.indexes[..own.count].iter().map(|own| own.abs_diff(place.index));
                let chance = match distances.min() {
                    None => place.chance,
                    Some(1) => tempered(tempered(place.chance)),
                    Some(_) => tempered(place.chance),
                };
                let both = left.iter().zip(&place.passes).map(|(left, passes)| left & passes);
                let count = HitCount::of(both, expected * chance);
                (self.hit_cost(count, 1), count.expected)
            };
            let judged = places.iter().map(with).enumerate();
            let Some((next, (hit_cost, now_expected))) =
                judged.min_by(|a, b| a.1.0.total_cmp(&b.1.0))
            else {
                break;
            };
            let TestableByte { index, passes, .. } = places.swap_remove(next);
            left.iter_mut().zip(passes).for_each(|(left, passes)| *left &= passes);
            (own.indexes[own.count], expected) = (index, now_expected);
            own.count += 1;
            let scan_cost = comparison.cost(self.isa, own.count);
            (own.cost, own.score) = (scan_cost + hit_cost, self.score(scan_cost, hit_cost, 1));
            if best.is_none_or(|best| own.score < best.score) {
                *best = Some(own);
            }
        }
    }

    fn rarest_places(
        &self,
        comparison: Comparison,
        sets: &[ByteSet],
        chances: &[f32],
    ) -> Vec<TestableByte> {
        let place = |(index, own): (usize, &ByteSet)| {
            let set = self.let_through(comparison, own)?;
            let chance = if set == *own { chances[index] } else { self.frequencies.of(&set) };
            Some(TestableByte { index, chance, set, passes: Vec::new() })
        };
        let mut places = Vec::with_capacity(sets.len());
        places.extend(sets.iter().enumerate().filter_map(place));
        if places.len() > TRIED {
            places.select_nth_unstable_by(TRIED, |a, b| a.chance.total_cmp(&b.chance));
            places.truncate(TRIED);
        }
        let sample = self.sample();
        for TestableByte { index, set, passes, .. } in
            places.iter_mut().filter(|_| !sample.is_empty())
        {
            *passes = vec![0; sample.len().div_ceil(BLOCK)];
            self.isa.member_masks(
                &SetTable::new(set),
                sample.get(*index..).unwrap_or_default(),
                passes,
            );
        }
        places
    }

    /// The bytes that pass when `set` is tested in this way, if it can be.
    pub(super) fn let_through(&self, comparison: Comparison, set: &ByteSet) -> Option<ByteSet> {
        let ascii = *set & ByteSet::ASCII;
        match comparison {
            _ if set.is_single() && (comparison != Comparison::AsciiTeddy || !ascii.is_empty()) => {
                Some(*set)
            }
            Comparison::Equal => None,
            Comparison::Masked => {
                let (mask, value) = (set.len() <= 1 << MOST_OPEN_BITS).then(|| common_bits(set))?;
                // Counts down through every setting of the open bits.
                let next = |&open: &u8| open.checked_sub(1).map(|lower| lower & !mask);
                let members = std::iter::successors(Some(!mask), next).map(|open| value | open);
                (mask.count_zeros() <= MOST_OPEN_BITS).then(|| members.collect())
            }
            Comparison::AsciiTeddy if ascii.is_empty() => None,
            Comparison::AsciiTeddy => {
                let beyond = if ascii == *set { ByteSet::EMPTY } else { !ByteSet::ASCII };
                Some(self.isa.blurred(&ascii) | beyond)
            }
            Comparison::Teddy => Some(self.isa.blurred(set)),
        }
    }
}
