//! Factors that every match contains. A hit that passes its checks bounds where a match can start.

use std::fmt;

use super::edge::Edge;
use super::factor::Factor;
use super::factors::Factors;
use super::node::Kind;
use super::plan::Plan;
use super::reach::Reach;
use super::scanner::Cursor;
use super::{Candidate, around, bits};
use crate::syntax::LookSet;
use crate::vector::Hits;

/// With more factors than this the automaton is slow to build, and is best left alone.
const FEW_FACTORS: usize = 12;
/// The automaton takes longer over this many bytes before a hit than a check of the whole row.
const LONG_LEAD: f32 = 40.0;
/// The most hits of the sample on which checks are tried out.
const TRIED_HITS: usize = 2048;

#[derive(Debug)]
pub(crate) struct Required {
    pub(super) factors: Factors,
    /// One for each factor, or none if there is nothing to check.
    checks: Vec<Check>,
    terminator: u8,
    reach: Reach,
}

/// What is asked of a hit before an automaton is troubled with it.
#[derive(Debug)]
struct Check {
    /// Assertions at a fixed distance from the hit.
    edges: Vec<(isize, Edge)>,
    /// The distance to the anchor, if the whole row is to be tried around it.
    whole_row: Option<isize>,
}

impl Check {
    fn new(factor: &Factor, window: usize, crowded: bool, terminator: u8) -> Check {
        let to_anchor = factor.to_anchor(window);
        let (mut edges, mut distance) = (Vec::new(), to_anchor);
        for (part, len) in
            factor.after().iter().map_while(|part| Some((part, part.lengths.fixed()?)))
        {
            if let Kind::Look(look) = part.kind {
                edges.push((distance, Edge::new(LookSet::default().with(look), terminator)));
            }
            distance = distance.saturating_add_unsigned(len);
        }
        Check { edges, whole_row: (crowded || factor.lead > LONG_LEAD).then_some(to_anchor) }
    }

    /// `Err` with about the cycles that it took, if the hit belongs to no match.
    #[inline(always)]
    fn run(
        &self,
        factor: &Factor,
        haystack: &[u8],
        hit: usize,
        terminator: u8,
    ) -> Result<(), usize> {
        let holds = |(distance, edge): &(isize, Edge)| {
            edge.holds_at(haystack, hit.wrapping_add_signed(*distance))
        };
        if !self.edges.iter().all(holds) {
            return Err(30);
        }
        let fits = |distance| {
            let (row, at) = ((factor.before(), factor.after()), hit.wrapping_add_signed(distance));
            at <= haystack.len() && around::may_match(row, haystack, at, terminator)
        };
        if self.whole_row.is_none_or(fits) { Ok(()) } else { Err(150) }
    }
}

impl Required {
    pub(super) fn new(factors: Vec<Factor>, plan: Plan, sample: &[u8], terminator: u8) -> Required {
        let check =
            |(factor, &window)| Check::new(factor, window, factors.len() > FEW_FACTORS, terminator);
        let mut checks: Vec<Check> = factors.iter().zip(&plan.windows).map(check).collect();
        let reach = Reach::new(&factors, &plan.windows);
        let factors = Factors::new(factors, plan, sample);
        // Where most hits in the sample are matches, trying the row only doubles the work.
        let mut verdicts = vec![0_isize; checks.len()];
        let hits = factors
            .scanner
            .blocks(sample)
            .flat_map(|hits| bits(hits.mask).map(move |bit| hits.base + bit));
        for hit in hits.take(TRIED_HITS) {
            let mut owners = factors.owners(sample, hit);
            while let Some(index) = owners.next(&factors.sieve) {
                if checks[index].whole_row.is_some() {
                    let passes =
                        checks[index].run(&factors.all[index], sample, hit, terminator).is_ok();
                    verdicts[index] += if passes { 1 } else { -1 };
                }
            }
        }
        checks
            .iter_mut()
            .zip(verdicts)
            .filter(|(_, verdict)| *verdict > 1)
            .for_each(|(check, _)| check.whole_row = None);
        if checks.iter().all(|check| check.edges.is_empty() && check.whole_row.is_none()) {
            checks.clear();
        }
        Required { factors, checks, terminator, reach }
    }

    #[inline(always)]
    pub(super) fn candidate(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        self.factors
            .scanner
            .begin(cursor, haystack, from)
            .then(|| self.resolve(cursor, haystack, from))?
    }

    fn resolve(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Option<Candidate> {
        let mut next = from;
        loop {
            let Hits { base, mask: mask @ 1.. } = self.factors.hits(cursor, haystack, next) else {
                return None;
            };
            let hit = base + mask.trailing_zeros() as usize;
            if self.checks.is_empty() || self.passes(cursor, haystack, hit) {
                return Some(Candidate { start: self.reach.start(haystack, from, hit), hit });
            }
            next = hit + 1;
        }
    }

    /// Once the account is overdrawn any hit passes, so that the caller can give the filter a rest.
    #[inline(never)]
    fn passes(&self, cursor: &mut Cursor, haystack: &[u8], hit: usize) -> bool {
        let mut owners = self.factors.owners(haystack, hit);
        while let Some(index) = owners.next(&self.factors.sieve) {
            match self.checks[index].run(&self.factors.all[index], haystack, hit, self.terminator) {
                Ok(()) => return true,
                Err(cycles) => cursor.account.charge(cycles),
            }
        }
        cursor.account.is_overdrawn(hit)
    }
}

impl fmt::Display for Required {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "required factors {}", self.factors)
    }
}
