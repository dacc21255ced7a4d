//! The kernel for several factors: Teddy for up to a few hundred, or a q-gram filter.

use super::cost::{KernelPlan, Planner};
use super::teddy::Teddy;
use crate::prefilter::extract::Factor;
use crate::prefilter::kernel::{Comparison, QGramFilter, QGramTable, Sampling, Scanner};
use crate::prefilter::sample::together;
use crate::syntax::ByteSet;

/// With more factors than this, the buckets of Teddy let nearly everything through.
const MOST_IN_TEDDY: usize = 320;
/// The factors that one bank of Teddy takes, beside a q-gram filter.
const FACTORS_PER_BANK: usize = 48;
/// The most grams that the sets at one offset of a factor may be multiplied out to.
const MOST_VARIANTS: usize = 256;
/// The hits for each byte that one more gram adds, by colliding with others in the table.
const COLLISION_RATE: f32 = 1e-6;
/// The offsets that Teddy may test. Bytes further apart tell more, in factors that are long enough.
const SPACINGS: [[usize; 6]; 3] = [[0, 1, 2, 3, 4, 5], [0, 2, 4, 6, 8, 10], [0, 1, 3, 4, 6, 7]];
/// Lengths and strides of grams, the quickest first.
const SAMPLINGS: [(usize, usize); 10] =
    [(8, 8), (8, 4), (5, 4), (4, 4), (6, 2), (4, 2), (8, 1), (6, 1), (4, 1), (3, 1)];

/// The best kernel so far.
struct Contest<'a> {
    planner: Planner<'a>,
    factors: &'a [Factor],
    best: Option<(KernelPlan, f32)>,
}

impl Planner<'_> {
    /// `None` if there are no factors, or one of them has no bytes.
    pub(in crate::prefilter) fn plan(&self, factors: &[Factor]) -> Option<KernelPlan> {
        match factors {
            [] => return None,
            _ if factors.iter().any(|factor| factor.chances.is_empty()) => return None,
            [only] => return self.plan_single(&only.profile.sets, &only.chances),
            _ => {}
        }
        let mut contest = Contest { planner: *self, factors, best: None };
        let mut sets = factors.iter().flat_map(|factor| &factor.profile.sets);
        let has_foreign_sets = sets.any(|set| (*set & ByteSet::ASCII).is_empty());
        let is_first = self.sample().is_empty();
        let comparisons: &[Comparison] = match (has_foreign_sets, is_first) {
            (false, _) => &[Comparison::AsciiTeddy],
            (true, true) => &[Comparison::Teddy],
            (true, false) => &[Comparison::AsciiTeddy, Comparison::Teddy],
        };
        // The likeliest to win come first, since their cost rules others out untried.
        let (banks, counts): (&[usize], &[usize]) = match (factors.len(), is_first) {
            (..=8, true) => (&[1], &[3, 5]),
            (9..=32, true) => (&[1], &[4, 6]),
            (33..=MOST_IN_TEDDY, true) => {
                (&[factors.len().div_ceil(FACTORS_PER_BANK).min(4)], &[5])
            }
            (..=6, _) => (&[1], &[1, 2, 3, 4, 5, 6]),
            (7..=16, _) => (&[1], &[2, 3, 4, 5, 6]),
            (17..=48, _) => (&[1, 2], &[4, 3, 5, 6]),
            (49..=160, _) => (&[2, 3, 1], &[4, 5]),
            (161..=MOST_IN_TEDDY, _) => (&[4], &[4, 5]),
            _ => (&[], &[]),
        };
        // Characters of several bytes repeat their lead bytes, so spacing matters more there.
        let tries_spacings =
            if is_first { has_foreign_sets } else { factors.len() <= 16 || has_foreign_sets };
        // Tests beyond the longest factor would tell nothing.
        let longest = factors.iter().map(|factor| factor.chances.len()).max().unwrap_or(0);
        for &banks in banks {
            for count in counts.iter().map(|&count| count.min(longest)) {
                for spacing in &SPACINGS[..if tries_spacings { count.min(3) } else { 1 }] {
                    for &comparison in comparisons {
                        contest.try_teddy(Teddy { offsets: &spacing[..count], comparison, banks });
                    }
                }
            }
        }
        for (len, stride) in SAMPLINGS.into_iter().filter(|_| !is_first || factors.len() > 32) {
            contest.try_grams(Sampling { len, stride }, comparisons[comparisons.len() - 1]);
        }
        contest.best.map(|best| best.0)
    }
}

impl Contest<'_> {
    fn may_win(&self, scan_cost: f32) -> bool {
        self.best.as_ref().is_none_or(|best| scan_cost < best.1)
    }

    fn enter(&mut self, scanner: Scanner, hit_indexes: Vec<usize>, expected: f32) {
        let hit_cost = self.planner.try_out(&scanner, expected, self.factors.len());
        let (cost, score) = (
            scanner.cost() + hit_cost,
            self.planner.score(scanner.cost(), hit_cost, self.factors.len()),
        );
        if self.may_win(score) {
            self.best = Some((KernelPlan { scanner, hit_indexes, cost }, score));
        }
    }

    /// The fewest bytes from a hit to the end of its match.
    fn needed(&self, hit_indexes: &[usize]) -> usize {
        let rest = |(factor, index): (&Factor, &usize)| factor.profile.sets.len() - index;
        self.factors.iter().zip(hit_indexes).map(rest).min().unwrap_or(1)
    }

    fn try_teddy(&mut self, teddy: Teddy<'_>) {
        let isa = self.planner.isa;
        if !self.may_win(teddy.comparison.cost(isa, teddy.banks * teddy.offsets.len())) {
            return;
        }
        let dealt = teddy.deal(&self.planner, &Vec::from_iter(self.factors));
        let needed = self.needed(&dealt.hit_indexes);
        let scanner = match <[_; 1]>::try_from(dealt.banks(isa, needed)) {
            Ok([only]) => Scanner::of_packed(isa, only),
            Err(banks) => Scanner::of_grams(
                isa,
                QGramFilter { tables: Vec::new(), banks, fold: None, needed },
            ),
        };
        self.enter(scanner, dealt.hit_indexes, dealt.rate);
    }

    /// One table of grams, with Teddy for the factors that have no rare place of its length.
    fn try_grams(&mut self, sampling: Sampling, comparison: Comparison) {
        if !self.may_win(sampling.cost()) {
            return;
        }
        let places =
            Vec::from_iter(self.factors.iter().map(|factor| rarest_grams(factor, sampling)));
        let others = Vec::from_iter((0..places.len()).filter(|&index| places[index].is_none()));
        let teddy = Teddy {
            offsets: &SPACINGS[0][..4],
            comparison,
            banks: others.len().div_ceil(FACTORS_PER_BANK),
        };
        let mut expected: f32 = places.iter().flatten().map(|place| place.1).sum();
        let scan_cost = sampling.cost() + comparison.cost(self.planner.isa, 4 * teddy.banks);
        if others.len() == places.len() || others.len() > MOST_IN_TEDDY || !self.may_win(scan_cost)
        {
            return;
        }

        let mut grams = Vec::new();
        for (factor, place) in self.factors.iter().zip(&places) {
            let Some((index, _)) = *place else { continue };
            let sets = &factor.profile.sets[index..][..sampling.len + sampling.stride - 1];
            let sets = Vec::from_iter(sets.iter().map(ByteSet::without_case_bit));
            for offset in 0..sampling.stride {
                multiply_out(&sets[offset..][..sampling.len], 0, &mut |gram| {
                    grams.push((gram, offset))
                });
            }
        }
        let mut table = QGramTable::new(sampling, true, grams.len());
        grams.into_iter().for_each(|(gram, offset)| table.insert(gram, offset));

        let mut hit_indexes =
            Vec::from_iter(places.iter().map(|place| place.map_or(0, |own| own.0)));
        let dealt = teddy
            .deal(&self.planner, &Vec::from_iter(others.iter().map(|&index| &self.factors[index])));
        others.iter().zip(&dealt.hit_indexes).for_each(|(&index, &own)| hit_indexes[index] = own);
        expected += dealt.rate;
        let needed = self.needed(&hit_indexes);
        let filter = QGramFilter {
            tables: vec![table],
            banks: dealt.banks(self.planner.isa, 1),
            fold: None,
            needed,
        };
        self.enter(Scanner::of_grams(self.planner.isa, filter), hit_indexes, expected);
    }
}

/// The index in the profile from which the grams of one stride are rarest, and their rate.
fn rarest_grams(factor: &Factor, sampling: Sampling) -> Option<(usize, f32)> {
    let sizes = Vec::from_iter(factor.profile.sets.iter().map(|set| set.without_case_bit().len()));
    let rate = |start: usize| {
        let variants = sizes[start..][..sampling.len]
            .iter()
            .fold(1_usize, |all, &size| all.saturating_mul(size));
        match variants {
            ..=MOST_VARIANTS => {
                together(factor.chances[start..][..sampling.len].iter().copied())
                    + variants as f32 * COLLISION_RATE
            }
            _ => f32::INFINITY,
        }
    };
    let rates = Vec::from_iter((0..(sizes.len() + 1).saturating_sub(sampling.len)).map(rate));
    let sums = rates.windows(sampling.stride).map(|rates| rates.iter().sum::<f32>()).enumerate();
    sums.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1.is_finite())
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
