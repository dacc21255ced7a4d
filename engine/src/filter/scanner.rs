//! A kernel with its data, and the place that a search has reached in its hits.

use std::fmt;

use super::grams::Grams;
use super::probes::{Probes, Test};
use crate::vector::{BLOCK, Hits, Isa, Routine};

/// Finds hits: positions at which the window of some factor may start.
#[derive(Debug)]
pub(super) enum Scanner {
    Probes(Routine<Probes>, Probes),
    Grams(Routine<Grams>, Grams),
}

/// What a filter remembers between calls. It serves one filter on one haystack.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    /// The hits from `clear` to `end` are known: they are those of `hits`.
    clear: usize,
    end: usize,
    hits: Hits,
    /// About the nanoseconds that hits which came to nothing have taken.
    pub(super) wasted: usize,
}

impl Cursor {
    /// Whether no more scanning is needed to know the hits before `end`.
    #[inline]
    pub(super) fn knows(&self, end: usize) -> bool {
        end <= self.end
    }
}

impl Scanner {
    pub(super) fn of_probes(isa: Isa, probes: Probes) -> Scanner {
        Scanner::Probes(probes.routine(isa), probes)
    }

    pub(super) fn of_grams(isa: Isa, grams: Grams) -> Scanner {
        Scanner::Grams(isa.routine::<Grams, _>(), grams)
    }

    #[inline(always)]
    fn scan(&self, haystack: &[u8], from: usize) -> Hits {
        match self {
            Scanner::Probes(routine, probes) => routine.scan(probes, haystack, from),
            Scanner::Grams(routine, grams) => routine.scan(grams, haystack, from),
        }
    }

    /// The first block with hits at or after `from`, without the earlier ones.
    #[inline(always)]
    pub(super) fn hits(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Hits {
        let mut resume = from;
        if (cursor.clear..cursor.end).contains(&from) {
            let Hits { base, mask } = cursor.hits;
            let mask = mask & u64::MAX << from.saturating_sub(base);
            if mask != 0 {
                return Hits { base, mask };
            }
            resume = cursor.end;
        }
        let hits = self.scan(haystack, resume);
        if hits.mask != 0 {
            (cursor.clear, cursor.end, cursor.hits) = (from, hits.base + BLOCK, hits);
        }
        hits
    }

    /// The number of hits in `sample`, and of the blocks that hold them.
    pub(super) fn count(&self, sample: &[u8]) -> (usize, usize) {
        let (mut hits, mut blocks, mut from) = (0, 0, 0);
        while let Hits { base, mask: mask @ 1.. } = self.scan(sample, from) {
            (hits, blocks, from) = (hits + mask.count_ones() as usize, blocks + 1, base + BLOCK);
        }
        (hits, blocks)
    }
}

impl fmt::Display for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (tiers, probes) = match self {
            Scanner::Probes(_, probes) => (&[][..], Some(probes)),
            Scanner::Grams(_, grams) => (&grams.tiers[..], grams.probes.as_ref()),
        };
        let tiers = tiers.iter().map(|tier| {
            format!("hashed {}-grams at stride {}", tier.sampling.len, tier.sampling.stride)
        });
        let probes = probes.map(|Probes { test, count, .. }| {
            let how = match test {
                Test::Equal => "equality",
                Test::Masked => "masked equality",
                Test::AsciiTable => "ASCII table",
                Test::Table => "table",
            };
            format!("{count} {} by {how}", if *count == 1 { "probe" } else { "probes" })
        });
        f.write_str(&tiers.chain(probes).collect::<Vec<_>>().join(", "))
    }
}
