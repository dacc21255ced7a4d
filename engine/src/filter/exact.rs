//! Factors that are the whole patterns, so that a checked hit is a match.
//!
//! Hits come in the order of their windows, which need not be that of their matches' starts. After
//! a match is found, the search goes on as far as the hit of a better match could lie.

use std::fmt;

use super::factor::Factor;
use super::factors::Factors;
use super::node::total_lengths;
use super::plan::Plan;
use super::scanner::Cursor;
use super::spelling::Spelling;
use super::template::Template;
use super::{Pause, Take, bits};
use crate::syntax::{Lengths, PatternId, Span};
use crate::vector::{Hits, Task, Vector};

/// In cycles: asking the sieve for the owners of a hit, beyond what a DFA pays for a match.
const OWNERS_CYCLES: usize = 50;
/// The most factors that are compared in pairs, to see whether their matches can overlap.
const COMPARED: usize = 32;

#[derive(Debug)]
pub(crate) struct Exact {
    pub(super) factors: Factors,
    rows: Vec<Row>,
    /// The most that a hit lies after the start of its match.
    greatest_lag: usize,
}

#[derive(Debug)]
struct Row {
    template: Option<Template>,
    spelling: Spelling,
    pattern: PatternId,
    /// How far past a hit of this row that of a better match can lie.
    ahead: usize,
}

impl Row {
    /// The start and the end of the match that owns `hit`, or else the cycles wasted.
    #[inline(always)]
    fn at<V: Vector>(&self, v: V, haystack: &[u8], hit: usize) -> Result<(usize, usize), usize> {
        if let Some(template) = &self.template {
            let start = hit.checked_sub(template.lag).ok_or(10_usize)?;
            if template.fits(v, haystack, start) {
                return template
                    .edges_hold(haystack, start)
                    .then_some((start, start + template.len))
                    .ok_or(30);
            } else if template.is_complete {
                return Err(25);
            }
        }
        self.spelling.at(haystack, hit).map_err(|read| 50 + read)
    }
}

impl Exact {
    /// The factors are rows of symbols and assertions, in order of priority.
    pub(super) fn new(
        factors: Vec<Factor>,
        plan: Plan,
        sample: &[u8],
        terminator: u8,
    ) -> Option<Exact> {
        let placed = || factors.iter().zip(plan.windows.iter().copied());
        let greatest_lag = placed().map(|one| lag(one).max).max()?;
        let row = |own: (&Factor, usize)| {
            let ahead = |other| {
                let most = lag(other).max.saturating_sub(lag(own).min);
                (1..=most).rfind(|&distance| can_overlap(own, other, distance)).unwrap_or(0)
            };
            let ahead = match factors.len() {
                1 => 0,
                ..=COMPARED => placed().map(ahead).max()?,
                _ => greatest_lag - lag(own).min,
            };
            Some(Row {
                template: Template::new(own.0, own.1, terminator),
                spelling: Spelling::new(own.0, own.1, terminator)?,
                pattern: own.0.pattern,
                ahead,
            })
        };
        let rows = placed().map(row).collect::<Option<_>>()?;
        Some(Exact { factors: Factors::new(factors, plan, sample), rows, greatest_lag })
    }

    #[inline(always)]
    pub(super) fn find(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
        take: Take<'_>,
    ) -> Pause {
        if !self.factors.scanner.begin(cursor, haystack, from) {
            return Pause::Finished;
        }
        self.factors.scanner.isa.run(Find { exact: self, cursor, haystack, from, take })
    }

    pub(super) fn which(&self, haystack: &[u8], from: usize, matched: &mut [bool]) {
        let mut cursor = Cursor::default();
        if self.factors.scanner.begin(&mut cursor, haystack, from) {
            self.factors.scanner.isa.run(Which { exact: self, cursor, haystack, from, matched });
        }
    }
}

struct Find<'a, 't> {
    exact: &'a Exact,
    cursor: &'a mut Cursor,
    haystack: &'a [u8],
    from: usize,
    take: Take<'t>,
}

/// The start, the row and the end of a match. The least is the best.
type Found = (usize, usize, usize);
const NOTHING: Found = (usize::MAX, 0, 0);

impl Find<'_, '_> {
    /// The best match that owns `hit`.
    #[inline(always)]
    fn best_at<V: Vector, const SINGLE: bool>(&mut self, v: V, hit: usize) -> Found {
        let Exact { factors, rows, .. } = self.exact;
        if SINGLE {
            return self.check(v, &rows[0], 0, hit);
        }
        self.cursor.account.charge(OWNERS_CYCLES);
        let (mut owners, mut best) = (factors.sieve.owners(self.haystack, hit), NOTHING);
        while let Some(index) = owners.next(&factors.sieve) {
            best = best.min(self.check(v, &rows[index], index, hit));
        }
        best
    }

    #[inline(always)]
    fn check<V: Vector>(&mut self, v: V, row: &Row, index: usize, hit: usize) -> Found {
        match row.at(v, self.haystack, hit) {
            Ok((start, end)) if start >= self.from => (start, index, end),
            other => {
                self.cursor.account.charge(other.err().unwrap_or(0));
                NOTHING
            }
        }
    }

    #[inline(always)]
    fn matches<V: Vector, const SINGLE: bool>(mut self, v: V) -> Pause {
        let (Exact { factors, rows, greatest_lag }, haystack) = (self.exact, self.haystack);
        let (mut next, mut best, mut last_hit) = (self.from, NOTHING, 0);
        loop {
            let Hits { base, mask } = match best.0 {
                usize::MAX => factors.hits(self.cursor, haystack, next),
                _ if SINGLE => Hits::NONE,
                _ => factors.scanner.peek(self.cursor, haystack, next, last_hit),
            };
            if mask != 0 {
                let hit = base + mask.trailing_zeros() as usize;
                let found = self.best_at::<V, SINGLE>(v, hit);
                next = hit + 1;
                if found < best {
                    (best, last_hit) =
                        (found, if SINGLE { hit } else { hit + rows[found.1].ahead });
                }
                if best.0 == usize::MAX {
                    if self.cursor.account.is_overdrawn(hit) {
                        return Pause::Costly(self.from.max(hit.saturating_sub(*greatest_lag)));
                    }
                    continue;
                } else if hit < last_hit {
                    continue;
                }
            } else if best.0 == usize::MAX {
                return Pause::Finished;
            }
            let (start, index, end) = std::mem::replace(&mut best, NOTHING);
            let Some(from) = (self.take)(Span { start, end, pattern: rows[index].pattern }) else {
                return Pause::Content(start);
            };
            if !SINGLE && self.cursor.account.is_overdrawn(from) {
                return Pause::Costly(from);
            }
            (self.from, next) = (from, from);
        }
    }
}

impl Task for Find<'_, '_> {
    type Output = Pause;

    #[inline(always)]
    fn run<V: Vector>(self, v: V) -> Pause {
        if self.exact.rows.len() == 1 {
            self.matches::<V, true>(v)
        } else {
            self.matches::<V, false>(v)
        }
    }
}

struct Which<'a> {
    exact: &'a Exact,
    cursor: Cursor,
    haystack: &'a [u8],
    from: usize,
    matched: &'a mut [bool],
}

impl Task for Which<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, v: V) {
        let Which { exact: Exact { factors, rows, .. }, mut cursor, haystack, from, matched } =
            self;
        let mut next = from;
        while let hits @ Hits { base, mask: mask @ 1.. } = factors.hits(&mut cursor, haystack, next)
        {
            for hit in bits(mask).map(|bit| base + bit) {
                let mut owners = factors.owners(haystack, hit);
                while let Some(row) = owners.next(&factors.sieve).map(|index| &rows[index]) {
                    let matched = &mut matched[row.pattern.index()];
                    *matched =
                        *matched || row.at(v, haystack, hit).is_ok_and(|(start, _)| start >= from);
                }
            }
            next = hits.end();
        }
    }
}

/// How far the hit of a factor with this window lies after the start of its match.
fn lag((factor, window): (&Factor, usize)) -> Lengths {
    let Lengths { min, max } = total_lengths(factor.before());
    let [min, max] = [min, max].map(|len| len.saturating_add_signed(-factor.to_anchor(window)));
    Lengths { min, max }
}

/// Whether both can match, with the hit of the second `distance` bytes after that of the first.
fn can_overlap(first: (&Factor, usize), second: (&Factor, usize), distance: usize) -> bool {
    first.0.profile.sets.iter().enumerate().all(|(index, &set)| {
        !(set & second.0.profile.at((index + second.1).wrapping_sub(first.1 + distance))).is_empty()
    })
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "whole matches {}", self.factors)
    }
}
