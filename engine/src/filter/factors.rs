//! Searching for a set of factors: the scanner gives hits, and the sieve names their owners.

use std::fmt;

use super::batch;
use super::factor::Factor;
use super::plan::Plan;
use super::scanner::{Cursor, Scanner};
use super::sieve::{Owners, Sieve};
use crate::syntax::ByteSet;
use crate::vector::Hits;

/// Factors, and the way to their hits.
#[derive(Debug)]
pub(super) struct Factors {
    pub(super) scanner: Scanner,
    pub(super) sieve: Sieve,
    /// Whether the sieve dismisses enough hits to be asked about all of them in advance.
    sift: bool,
    pub(super) all: Vec<Factor>,
}

impl Factors {
    pub(super) fn new(all: Vec<Factor>, plan: Plan, sample: &[u8]) -> Factors {
        let sieve = Sieve::new(&all, &plan.windows, &plan.scanner.probed());
        let (mut hits, mut kept) = (0, 0);
        for block in plan.scanner.blocks(sample) {
            hits += block.mask.count_ones();
            kept += batch::kept(block, &sieve, sample).count_ones();
        }
        Factors { scanner: plan.scanner, sieve, sift: 8 * kept < 7 * hits + 8, all }
    }

    #[inline(always)]
    pub(super) fn hits(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Hits {
        self.scanner.hits(self.sift.then_some(&self.sieve), cursor, haystack, from)
    }

    #[inline(always)]
    pub(super) fn owners(&self, haystack: &[u8], hit: usize) -> Owners {
        if self.all.len() == 1 { Owners::ONLY } else { self.sieve.owners(haystack, hit) }
    }
}

impl fmt::Display for Factors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 4;
        let show = |set: &ByteSet| match format!("{set:?}") {
            text if text.len() <= 20 => text,
            _ => format!("[{} bytes]", set.len()),
        };
        for (index, Factor { profile, .. }) in self.all.iter().take(SHOWN).enumerate() {
            let sets: String = profile.sets.iter().take(16).map(show).collect();
            let more = if profile.sets.len() > 16 { "…" } else { "" };
            write!(f, "{}{sets}{more}", if index == 0 { "" } else { " | " })?;
        }
        if self.all.len() > SHOWN {
            write!(f, " and {} more", self.all.len() - SHOWN)?;
        }
        write!(f, ", found by {}", self.scanner)
    }
}
