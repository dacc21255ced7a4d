//! The first match. Most haystacks are short and most matches near, so this path does without a
//! [`Search`] until the DFA has run for a while.

use super::Engine;
use super::cache::Cache;
use super::driver::{Search, span_of};
use super::plan::Route;
use super::sink::{First, Sink, Want};
use crate::dfa::{Flags, Goal, Run, Step};
use crate::filter::{Literal, Pause};
use crate::syntax::{PatternId, Span};
use crate::tuning::Feature;

/// How far the DFA runs before a search with a filter, or with lanes, takes over.
const REACH: [usize; 2] = [96, 512];

/// What the filter knows of the first match.
pub(super) enum Lead {
    Match(Span),
    /// None starts before this position.
    From(usize),
}

impl Engine {
    pub(crate) fn is_match(&self, haystack: &[u8], start: usize) -> bool {
        self.first::<{ Want::ANY_END }>(haystack, start).is_some()
    }

    /// The first position at which some match ends.
    pub(crate) fn earliest_end(&self, haystack: &[u8], start: usize) -> Option<usize> {
        self.first::<{ Want::EARLIEST_END }>(haystack, start).map(|span| span.end)
    }

    pub(crate) fn find(&self, haystack: &[u8], start: usize) -> Option<Span> {
        self.first::<{ Want::SPANS }>(haystack, start)
    }

    #[inline(always)]
    fn first<const WANT: u8>(&self, haystack: &[u8], start: usize) -> Option<Span> {
        if self.rules_out(haystack, start) {
            return None;
        }
        if self.is_literal {
            let new = || Literal::new(&self.patterns, &self.tuning).map(Box::new);
            return self.literal.get_or_init(new).as_ref()?.first(haystack, start);
        }
        self.first_with_cache::<WANT>(haystack, start)
    }

    #[inline(never)]
    fn first_with_cache<const WANT: u8>(&self, haystack: &[u8], start: usize) -> Option<Span> {
        self.caches.with(|cache| self.first_with::<WANT>(cache, haystack, start))
    }

    #[inline(always)]
    pub(super) fn first_with<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        start: usize,
    ) -> Option<Span> {
        match self.first_lead::<WANT>(cache, haystack, start)? {
            Lead::Match(span) => Some(span),
            Lead::From(from) => self.first_from::<WANT>(cache, haystack, from),
        }
    }

    #[inline(always)]
    pub(super) fn first_lead<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
    ) -> Option<Lead> {
        cache.filtering.offer(self, &haystack[from..]);
        if !cache.filtering.is_awake() {
            return Some(Lead::From(from));
        }
        let cursor =
            &mut cache.filtering.open(self, (&cache.pace, &mut cache.usage), haystack, from)?;
        let books = (&cache.pace, &mut cache.usage);
        if WANT != Want::EARLIEST_END && cache.filtering.exact().is_some() {
            let mut first = None;
            let mut take = |span| first.replace(span).and(None);
            return match cache.filtering.find(books, cursor, haystack, from, &mut take) {
                Pause::Costly(at) => Some(Lead::From(at)),
                Pause::Content(_) | Pause::Finished => first.map(Lead::Match),
            };
        }
        Some(Lead::From(cache.filtering.candidate(books, cursor, haystack, from)?.start))
    }

    #[inline(always)]
    pub(super) fn first_from<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
    ) -> Option<Span> {
        match &self.plan.route {
            Route::FromEnd if WANT != Want::SPANS || self.patterns.len() == 1 => {
                let start = self.start_from_end(cache, haystack, from, First::<WANT>::HASTY)?;
                Some(Span { start, end: haystack.len(), pattern: PatternId(0) })
            }
            Route::ClassRun(shape) if WANT != Want::EARLIEST_END => {
                self.class_run(shape, cache).first::<WANT>(haystack, from)
            }
            Route::FromStart | Route::Scan => self.first_by_dfa::<WANT>(cache, haystack, from),
            _ => self.first_by_search::<WANT>(cache, haystack, from, None),
        }
    }

    #[inline(never)]
    fn first_by_dfa<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
    ) -> Option<Span> {
        let dfa = self.dfa(&mut cache.forward, Goal::Leftmost);
        if cache.fallback.is_wanted(self, Some(dfa)) || self.tuning.forces(Feature::Lanes) {
            return self.first_by_search::<WANT>(cache, haystack, from, None);
        }
        let limit =
            (from + REACH[usize::from(!cache.filtering.is_awake())]).min(haystack.len() + 1);
        let (mut run, stop) = (dfa.start(haystack, from), Flags::MATCH.when(First::<WANT>::HASTY));
        let halt = match First::<WANT>::HASTY {
            true => dfa.dash::<false>(haystack, &mut run, limit, stop, |_, _, _| ()),
            false => dfa.dash::<true>(haystack, &mut run, limit, stop, |_, _, _| ()),
        };
        match halt {
            Some(step) if step.ends_dash(stop) => {
                self.conclude::<WANT>(cache, haystack, from, run, step)
            }
            _ => self.first_after_dash::<WANT>(cache, haystack, from, run, limit),
        }
    }

    #[inline(never)]
    fn first_after_dash<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
        mut run: Run,
        limit: usize,
    ) -> Option<Span> {
        let (dfa, ignore) = (self.dfa(&mut cache.forward, Goal::Leftmost), |_, _, _| ());
        let halt = match First::<WANT>::HASTY {
            true => dfa.advance::<false>(haystack, &mut run, limit, Flags::MATCH, ignore),
            false => dfa.advance::<true>(haystack, &mut run, limit, Flags::NONE, ignore),
        };
        match halt {
            Some(step) => self.conclude::<WANT>(cache, haystack, from, run, step),
            None => self.first_by_search::<WANT>(cache, haystack, from, Some(run)),
        }
    }

    /// The answer of a run from `from` that has stopped at `step`.
    #[inline(always)]
    fn conclude<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
        run: Run,
        step: Step,
    ) -> Option<Span> {
        cache.filtering.pass(run.at + 1 - from);
        if First::<WANT>::HASTY {
            return step.entry.has(Flags::MATCH).then_some(Span { end: run.at, ..Span::default() });
        }
        let Run { mark, found, .. } = run;
        run.has_match().then(|| {
            span_of::<First<WANT>>(self, &mut cache.backward, haystack, mark, found.end, found.step)
        })
    }

    /// `run` is that of the forward DFA, if it has begun.
    #[inline(never)]
    fn first_by_search<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
        run: Option<Run>,
    ) -> Option<Span> {
        let (mut search, mut first) = (Search::new(haystack, from), First::<WANT>(None));
        if let Some(run) = run {
            search.adopt(run);
        }
        search.drive(self, cache, haystack, &mut first);
        first.0
    }

    /// For patterns whose matches all end at the end of the text: the start of the longest, which
    /// is the leftmost, or with `any` of the shortest.
    #[inline]
    pub(super) fn start_from_end(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
        any: bool,
    ) -> Option<usize> {
        cache.usage.record(Feature::FromEnd, 1);
        self.dfa(&mut cache.backward, Goal::Start).start_of(haystack, from, haystack.len(), any)
    }
}
