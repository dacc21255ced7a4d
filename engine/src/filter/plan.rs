//! The choice of a kernel for a set of factors, and of the window that it looks for in each.
//!
//! A few plans are drawn up from the chances of single bytes. Each is then run over the sample,
//! and the one with the least cost of scanning and of hits is kept.

use super::buckets::Dealer;
use super::factor::Factor;
use super::grams::{Grams, Sampling, Tier};
use super::probes::{MAX_PROBES, Probes, Test, common_bits};
use super::rarity::{Rarity, together};
use super::scanner::Scanner;
use crate::syntax::ByteSet;
use crate::vector::{BLOCK, ByteFinder, Isa};

/// The nanoseconds that it takes to leave the kernel for a block, and to dismiss one of its hits.
const BLOCK_COST: f32 = 4.0;
const HIT_COST: f32 = 4.0;
/// The most factors that are left to probes.
const MAX_PROBED: usize = 320;
/// The most grams that the sets at one offset of a factor may be multiplied out to.
const MAX_VARIANTS: usize = 256;

pub(super) struct Plan {
    pub(super) scanner: Scanner,
    /// For each factor, the index in its profile of the byte at a hit.
    pub(super) windows: Vec<usize>,
    /// Nanoseconds for each byte of the haystack.
    pub(super) cost: f32,
}

pub(super) struct Planner<'a> {
    factors: &'a [Factor],
    rarity: &'a Rarity<'a>,
    isa: Isa,
    best: Option<Plan>,
}

impl Planner<'_> {
    /// No profile may be empty.
    pub(super) fn plan(factors: &[Factor], rarity: &Rarity<'_>, isa: Isa) -> Option<Plan> {
        let mut planner = Planner { factors, rarity, isa, best: None };
        let tables = planner.table_tests();
        if let [factor] = factors {
            for &test in [Test::Equal, Test::Masked].iter().chain(tables) {
                planner.try_single(factor, test);
            }
            return planner.best;
        }
        let shapes = [[0, 1, 2, 3, 4, 5], [0, 2, 4, 6, 8, 10], [0, 1, 3, 4, 6, 7]];
        let few = factors.len() <= 16;
        // The likeliest to win come first, since they rule out others unseen.
        let (banks, counts): (&[usize], &[usize]) = match factors.len() {
            ..=16 => (&[1], &[1, 2, 3, 4, 5, 6]),
            17..=48 => (&[1, 2], &[4, 3, 5, 6]),
            49..=160 => (&[2, 3, 1], &[4, 5]),
            161..=MAX_PROBED => (&[4], &[4, 5]),
            _ => (&[], &[]),
        };
        for (&banks, &count) in
            banks.iter().flat_map(|banks| counts.iter().map(move |count| (banks, count)))
        {
            let varied = count > 1 && (few || tables.len() > 1);
            for shape in &shapes[..if varied { 2 + usize::from(count > 2) } else { 1 }] {
                tables.iter().for_each(|&test| planner.try_buckets(&shape[..count], test, banks));
            }
        }
        for (len, stride) in
            [(8, 8), (8, 4), (5, 4), (4, 4), (6, 2), (4, 2), (8, 1), (6, 1), (4, 1), (3, 1)]
        {
            planner.try_grams(Sampling { len, stride }, tables[tables.len() - 1]);
        }
        planner.best
    }

    fn table_tests(&self) -> &'static [Test] {
        let mut sets = self.factors.iter().flat_map(|factor| &factor.profile.sets);
        match sets.any(|set| (*set & ByteSet::ASCII).is_empty()) {
            true => &[Test::AsciiTable, Test::Table],
            false => &[Test::AsciiTable],
        }
    }

    fn may_win(&self, scan_cost: f32) -> bool {
        self.best.as_ref().is_none_or(|best| scan_cost < best.cost)
    }

    fn consider(&mut self, scanner: Scanner, windows: Vec<usize>, expected: f32) {
        let counts =
            scanner.blocks(&self.rarity.sample).map(|hits| hits.mask.count_ones() as usize);
        let (hits, blocks) = counts.fold((0, 0), |(hits, blocks), own| (hits + own, blocks + 1));
        let rate = self.rarity.rate(hits, expected);
        let block_rate = self.rarity.rate(blocks, (8.0 * expected).min(1.0 / BLOCK as f32));
        let cost = scanner.cost()
            + block_rate * BLOCK_COST
            + rate * HIT_COST * (1.0 + self.factors.len().min(256) as f32 / 64.0);
        if self.may_win(cost) {
            self.best = Some(Plan { scanner, windows, cost });
        }
    }

    /// The fewest bytes from a hit to the end of its match.
    fn needed(&self, windows: &[usize]) -> usize {
        let rest = |(factor, window): (&Factor, &usize)| factor.profile.sets.len() - window;
        self.factors.iter().zip(windows).map(rest).min().unwrap_or(1)
    }

    /// Probes at any offsets of one factor. Each next one is that which leaves the fewest hits.
    fn try_single(&mut self, factor: &Factor, test: Test) {
        let sample = &self.rarity.sample[..];
        let seen_as = |(index, set): (usize, &ByteSet)| {
            let set = match test {
                Test::Equal => (set.len() == 1).then_some(*set)?,
                Test::Masked => {
                    let (mask, value) = common_bits(set);
                    (mask != 0).then(|| {
                        (value..=value | !mask).filter(|byte| byte & mask == value).collect()
                    })?
                }
                Test::AsciiTable => (!(*set & ByteSet::ASCII).is_empty()).then_some(*set)?,
                Test::Table => *set,
            };
            Some((index, set, self.rarity.of(&set)))
        };
        if !self.may_win(test.cost(self.isa, factor.chances.len().min(2))) {
            return;
        }
        let mut places: Vec<_> =
            factor.profile.sets.iter().enumerate().filter_map(seen_as).collect();
        places.sort_by(|a, b| a.2.total_cmp(&b.2));
        let with_members = |(index, set, chance): (usize, ByteSet, f32)| {
            let mut members = vec![0; sample.len().div_ceil(BLOCK)];
            let shifted = sample.get(index..).unwrap_or_default();
            ByteFinder::new(&set, self.isa.level()).masks(shifted, &mut members);
            (index, chance, members)
        };
        let mut places: Vec<_> = places.into_iter().take(10).map(with_members).collect();
        let mut left = vec![u64::MAX; sample.len().div_ceil(BLOCK)];
        let (mut chosen, mut expected) = (Vec::<usize>::new(), 1.0);
        while chosen.len() < MAX_PROBES && self.may_win(test.cost(self.isa, chosen.len() + 1)) {
            let judge = |(place, (index, chance, members)): (usize, &(usize, f32, Vec<u64>))| {
                // Neighbours tell less about a hit than bytes that are far apart.
                let expected = expected
                    * match chosen.iter().map(|own| own.abs_diff(*index)).min() {
                        None => *chance,
                        Some(1) => chance.powf(0.6),
                        Some(_) => chance.powf(0.75),
                    };
                let both = left.iter().zip(members).map(|(a, b)| a & b).filter(|&word| word != 0);
                let seen = both.map(|word| word.count_ones() as usize).sum();
                (self.rarity.rate(seen, expected), place, expected)
            };
            let best = places.iter().enumerate().map(judge).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, place, now_expected)) = best else { break };
            let (index, _, members) = places.swap_remove(place);
            left.iter_mut().zip(members).for_each(|(left, members)| *left &= members);
            chosen.push(index);
            expected = now_expected;

            let window = chosen.iter().copied().fold(index, usize::min);
            let probe = |&index: &usize| {
                let mut buckets = [ByteSet::EMPTY; 8];
                buckets[0] = factor.profile.at(index);
                (index - window, buckets)
            };
            let probes: Vec<_> = chosen.iter().map(probe).collect();
            let scanner =
                Scanner::of_probes(self.isa, Probes::new(test, &probes, self.needed(&[window])));
            self.consider(scanner, vec![window], expected);
        }
    }

    fn try_buckets(&mut self, offsets: &[usize], test: Test, banks: usize) {
        let too_few = offsets.len() == 1 && self.factors.len() > 6;
        if too_few || !self.may_win(test.cost(self.isa, banks * offsets.len())) {
            return;
        }
        let factors: Vec<&Factor> = self.factors.iter().collect();
        let buckets =
            Dealer { rarity: self.rarity, isa: self.isa, offsets, test }.deal(&factors, banks);
        let needed = self.needed(&buckets.windows);
        let scanner = match <[Probes; 1]>::try_from(buckets.probes(needed)) {
            Ok([probes]) => Scanner::of_probes(self.isa, probes),
            Err(probes) => {
                Scanner::of_grams(self.isa, Grams { tiers: Vec::new(), probes, fold: None, needed })
            }
        };
        self.consider(scanner, buckets.windows, buckets.rate);
    }

    /// One tier of grams, with probes for the factors that have no rare window of its length.
    fn try_grams(&mut self, sampling: Sampling, test: Test) {
        if !self.may_win(sampling.cost()) {
            return;
        }
        let (mut grams, mut windows, mut others, mut expected) =
            (Vec::new(), Vec::new(), Vec::new(), 0.0);
        for (index, factor) in self.factors.iter().enumerate() {
            let sets: Vec<ByteSet> = factor.profile.sets.iter().map(without_case).collect();
            let rate = |start: usize| {
                let variants = sets[start..][..sampling.len]
                    .iter()
                    .fold(1_usize, |all, set| all.saturating_mul(set.len()));
                let rate = together(factor.chances[start..][..sampling.len].iter().copied());
                if variants <= MAX_VARIANTS { rate + variants as f32 * 1e-6 } else { f32::INFINITY }
            };
            let rates: Vec<f32> =
                (0..(sets.len() + 1).saturating_sub(sampling.len)).map(rate).collect();
            let sums =
                rates.windows(sampling.stride).map(|rates| rates.iter().sum::<f32>()).enumerate();
            match sums.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1.is_finite()) {
                Some((window, rate)) => {
                    for offset in 0..sampling.stride {
                        multiply_out(&sets[window + offset..][..sampling.len], 0, &mut |gram| {
                            grams.push((gram, offset))
                        });
                    }
                    windows.push(window);
                    expected += rate;
                }
                None => {
                    windows.push(0);
                    others.push(index);
                }
            }
        }
        if grams.is_empty() || others.len() > MAX_PROBED {
            return;
        }
        let mut tier = Tier::new(sampling, true, grams.len());
        grams.into_iter().for_each(|(gram, offset)| tier.insert(gram, offset));
        let mut probes = Vec::new();
        if !others.is_empty() {
            let factors: Vec<&Factor> = others.iter().map(|&index| &self.factors[index]).collect();
            let dealer =
                Dealer { rarity: self.rarity, isa: self.isa, offsets: &[0, 1, 2, 3], test };
            let buckets = dealer.deal(&factors, others.len().div_ceil(48));
            others
                .iter()
                .zip(&buckets.windows)
                .for_each(|(&index, &window)| windows[index] = window);
            expected += buckets.rate;
            probes = buckets.probes(1);
        }
        let grams = Grams { tiers: vec![tier], probes, fold: None, needed: self.needed(&windows) };
        self.consider(Scanner::of_grams(self.isa, grams), windows, expected);
    }
}

fn without_case(set: &ByteSet) -> ByteSet {
    set.iter().map(|byte| byte & !0x20).collect()
}

/// Visits each gram that starts with bytes of `sets` and goes on with `tail`.
fn multiply_out(sets: &[ByteSet], tail: u64, visit: &mut impl FnMut(u64)) {
    match sets.split_last() {
        None => visit(tail),
        Some((last, rest)) => {
            last.iter().for_each(|byte| multiply_out(rest, tail << 8 | u64::from(byte), visit))
        }
    }
}
