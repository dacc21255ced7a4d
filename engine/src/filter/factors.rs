//! Searching for a set of factors: the scanner gives hits, the sieve names their owners, and each
//! owner is checked.

use std::fmt;

use super::factor::Factor;
use super::node::{Kind, total_lengths};
use super::plan::Plan;
use super::profile::AFTER;
use super::reach::Reach;
use super::scanner::{Cursor, Scanner};
use super::sieve::Sieve;
use super::spelling::Spelling;
use super::{Candidate, around, bits};
use crate::syntax::{ByteSet, LookSet, Span};
use crate::vector::{BLOCK, Hits};

/// The most sets of a profile that are tested one by one at a hit.
const SPOT_CHECKS: usize = 6;

/// Factors, and the way to their hits.
#[derive(Debug)]
struct Factors {
    scanner: Scanner,
    sieve: Option<Sieve>,
    all: Vec<Factor>,
    terminator: u8,
}

impl Factors {
    fn new(all: Vec<Factor>, plan: Plan, terminator: u8) -> Factors {
        let sieve = (all.len() > 1).then(|| Sieve::new(&all, &plan.windows));
        Factors { scanner: plan.scanner, sieve, all, terminator }
    }

    /// Calls `visit` with each factor that may own `hit`, in order, until it is true.
    #[inline(always)]
    fn any_owner(&self, haystack: &[u8], hit: usize, mut visit: impl FnMut(usize) -> bool) -> bool {
        match &self.sieve {
            Some(sieve) => sieve.any(haystack, hit, visit),
            None => visit(0),
        }
    }
}

/// Factors that are the whole patterns.
#[derive(Debug)]
pub(super) struct Exact {
    factors: Factors,
    spellings: Vec<Spelling>,
    /// The most that a hit lies after the start of its match, if hits can come out of order.
    lag: usize,
}

impl Exact {
    /// The factors are rows of symbols and assertions, in order of priority.
    pub(super) fn new(factors: Vec<Factor>, plan: Plan, terminator: u8) -> Option<Exact> {
        let placed = || factors.iter().zip(plan.windows.iter().copied());
        let spellings = placed()
            .map(|(factor, window)| Spelling::new(factor, window))
            .collect::<Option<_>>()?;
        let lag = |(factor, window): (&Factor, usize)| {
            total_lengths(factor.before()).max.saturating_add_signed(-factor.to_anchor(window))
        };
        let lag = if factors.len() > 1 { placed().map(lag).max()? } else { 0 };
        Some(Exact { factors: Factors::new(factors, plan, terminator), spellings, lag })
    }

    #[inline]
    pub(super) fn find(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Option<Span> {
        let hits = self.factors.scanner.hits(cursor, haystack, from);
        if hits.mask == 0 { None } else { self.resolve(cursor, haystack, from, hits) }
    }

    fn resolve(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
        mut hits: Hits,
    ) -> Option<Span> {
        // The start, the factor and the end of the best match so far.
        let mut best = (usize::MAX, 0, 0);
        let mut last_hit = usize::MAX;
        'blocks: while hits.mask != 0 {
            for hit in bits(hits.mask).map(|bit| hits.base + bit) {
                if hit > last_hit {
                    break 'blocks;
                }
                self.factors.any_owner(haystack, hit, |index| {
                    let spelling = &self.spellings[index];
                    if let Some(start) = spelling.start(haystack, hit)
                        && start >= from
                        && (start, index) < (best.0, best.1)
                    {
                        match spelling.end(haystack, start, self.factors.terminator) {
                            Ok(end) => (best, last_hit) = ((start, index, end), start + self.lag),
                            Err(read) => cursor.wasted += read - start,
                        }
                    }
                    false
                });
            }
            let next = hits.base + BLOCK;
            hits = match last_hit {
                usize::MAX => self.factors.scanner.hits(cursor, haystack, next),
                _ if last_hit < next => break,
                // A later hit may still start earlier. Look no further than it can lie.
                _ => {
                    let near = &haystack[..haystack.len().min(last_hit + 2 * AFTER)];
                    self.factors.scanner.hits(&mut Cursor::default(), near, next)
                }
            };
        }
        let (start, index, end) = best;
        (start != usize::MAX).then(|| Span { start, end, pattern: self.factors.all[index].pattern })
    }

    pub(super) fn which(&self, haystack: &[u8], from: usize, matched: &mut [bool]) {
        let (mut cursor, mut next) = (Cursor::default(), from);
        while let Hits { base, mask: mask @ 1.. } =
            self.factors.scanner.hits(&mut cursor, haystack, next)
        {
            for hit in bits(mask).map(|bit| base + bit) {
                self.factors.any_owner(haystack, hit, |index| {
                    let spelling = &self.spellings[index];
                    let matched = &mut matched[self.factors.all[index].pattern.index()];
                    *matched = *matched
                        || spelling.start(haystack, hit).is_some_and(|start| {
                            start >= from
                                && spelling.end(haystack, start, self.factors.terminator).is_ok()
                        });
                    false
                });
            }
            next = base + BLOCK;
        }
    }
}

/// Factors that every match contains.
#[derive(Debug)]
pub(super) struct Required {
    factors: Factors,
    checks: Vec<Check>,
    reach: Reach,
}

/// What is asked of a hit before an automaton is troubled with it.
#[derive(Debug)]
struct Check {
    /// The rarest sets of the profile, by their distance from the hit.
    spots: Vec<(isize, ByteSet)>,
    /// Assertions at a fixed distance from the hit.
    looks: Vec<(isize, LookSet)>,
    /// The distance to the anchor, if the whole row is to be tried around it.
    whole_row: Option<isize>,
}

impl Check {
    fn new(factor: &Factor, window: usize, crowded: bool) -> Check {
        let mut order: Vec<usize> =
            (0..factor.chances.len()).filter(|&index| factor.chances[index] < 0.9).collect();
        order.sort_by(|&a, &b| factor.chances[a].total_cmp(&factor.chances[b]));
        let spot =
            |index: usize| (index.cast_signed() - window.cast_signed(), factor.profile.at(index));
        let to_anchor = factor.to_anchor(window);
        let (mut looks, mut distance) = (Vec::new(), to_anchor);
        for (part, len) in
            factor.after().iter().map_while(|part| Some((part, part.lengths.fixed()?)))
        {
            if let Kind::Look(look) = part.kind {
                looks.push((distance, LookSet::default().with(look)));
            }
            distance = distance.saturating_add_unsigned(len);
        }
        Check {
            spots: order.into_iter().take(SPOT_CHECKS).map(spot).collect(),
            looks,
            whole_row: (crowded || factor.lead > 40.0).then_some(to_anchor),
        }
    }

    /// `Err` with about the nanoseconds that it took, if the hit belongs to no match.
    #[inline(always)]
    fn run(
        &self,
        factor: &Factor,
        haystack: &[u8],
        hit: usize,
        terminator: u8,
    ) -> Result<(), usize> {
        let place = |distance: isize| {
            Some(hit.wrapping_add_signed(distance)).filter(|&at| at <= haystack.len())
        };
        let spots = self.spots.iter().fold(true, |all, (distance, set)| {
            all & haystack
                .get(hit.wrapping_add_signed(*distance))
                .is_some_and(|&byte| set.contains(byte))
        });
        let holds = |&(distance, looks): &(isize, LookSet)| {
            place(distance).is_some_and(|at| looks.hold_at(haystack, at, terminator))
        };
        if !spots || !self.looks.iter().all(holds) {
            return Err(4);
        }
        let row = (factor.before(), factor.after());
        let fits = |distance| {
            place(distance).is_some_and(|at| around::may_match(row, haystack, at, terminator))
        };
        if self.whole_row.is_none_or(fits) { Ok(()) } else { Err(50) }
    }
}

impl Required {
    pub(super) fn new(factors: Vec<Factor>, plan: Plan, terminator: u8) -> Required {
        let check = |(factor, &window)| Check::new(factor, window, factors.len() > 12);
        let checks = factors.iter().zip(&plan.windows).map(check).collect();
        let reach = Reach::new(&factors, &plan.windows);
        Required { factors: Factors::new(factors, plan, terminator), checks, reach }
    }

    #[inline]
    pub(super) fn candidate(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        let hits = self.factors.scanner.hits(cursor, haystack, from);
        if hits.mask == 0 { None } else { self.resolve(cursor, haystack, from, hits) }
    }

    fn resolve(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
        mut hits: Hits,
    ) -> Option<Candidate> {
        let Factors { scanner, all, terminator, .. } = &self.factors;
        while hits.mask != 0 {
            for hit in bits(hits.mask).map(|bit| hits.base + bit) {
                let passes = |index: usize| {
                    let verdict = self.checks[index].run(&all[index], haystack, hit, *terminator);
                    verdict.map_err(|time| cursor.wasted += time).is_ok()
                };
                if self.factors.any_owner(haystack, hit, passes) {
                    return Some(Candidate { start: self.reach.start(haystack, from, hit), hit });
                }
            }
            hits = scanner.hits(cursor, haystack, hits.base + BLOCK);
        }
        None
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

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "whole matches {}", self.factors)
    }
}

impl fmt::Display for Required {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "required factors {}", self.factors)
    }
}
