//! A compiled list of patterns, and the questions that have one answer.

use std::sync::{Arc, OnceLock};

use super::automata::Blueprints;
use super::cache::{Cache, Caches};
use super::class_run::ClassRun;
use super::driver::{Search, span_of};
use super::filtering::SharedFilter;
use super::plan::Plan;
use super::sink::{First, Sink, Want};
use crate::dfa::{Flags, Goal, Run};
use crate::filter::Cursor;
use crate::syntax::{BuildError, Groups, Options, Patterns, Span};
use crate::tuning::{Feature, Tuning, Usage};

/// Below this length, one run of the DFA beats any planning.
const SHORT_HAYSTACK: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Config {
    pub(crate) syntax: Options,
    /// Roughly the most bytes that each lazy DFA may take.
    pub(crate) cache_limit: usize,
    pub(crate) tuning: Tuning,
}

impl Default for Config {
    fn default() -> Config {
        Config { syntax: Options::default(), cache_limit: 16 << 20, tuning: Tuning::default() }
    }
}

/// Building one only parses. Automata and filters are made when searches need them.
#[derive(Debug)]
pub(crate) struct Engine {
    pub(super) patterns: Patterns,
    pub(super) plan: Plan,
    pub(super) tuning: Tuning,
    pub(super) cache_limit: usize,
    pub(super) blueprints: Blueprints,
    pub(super) filter: SharedFilter,
    pub(super) class_run: OnceLock<Box<ClassRun>>,
    pub(super) caches: Caches,
}

impl Engine {
    pub(crate) fn new(patterns: Arc<[String]>, config: &Config) -> Result<Engine, BuildError> {
        Ok(Engine::of(Patterns::new(patterns, &config.syntax)?, config.cache_limit, config.tuning))
    }

    pub(super) fn of(patterns: Patterns, cache_limit: usize, tuning: Tuning) -> Engine {
        Engine {
            plan: Plan::new(&patterns, tuning),
            patterns,
            tuning,
            cache_limit,
            blueprints: Blueprints::default(),
            filter: SharedFilter::default(),
            class_run: OnceLock::new(),
            caches: Caches::default(),
        }
    }

    pub(crate) fn patterns(&self) -> &[String] {
        self.patterns.sources()
    }

    #[inline]
    pub(crate) fn groups(&self) -> &Arc<Groups> {
        self.patterns.groups()
    }

    pub(crate) fn usage(&self) -> Usage {
        self.caches.with(|cache| cache.total_usage())
    }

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
        if !self.plan.admits(haystack.len(), start) {
            return None;
        }
        self.caches.with(|cache| self.first_with::<WANT>(cache, haystack, start))
    }

    /// Answers at once for most short haystacks, and leaves the rest to a [`Search`].
    #[inline(always)]
    pub(super) fn first_with<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        mut from: usize,
    ) -> Option<Span> {
        cache.filtering.offer(self, &haystack[from..]);
        if WANT != Want::EARLIEST_END
            && let Some(filter) = cache.filtering.exact()
        {
            cache.usage.record(Feature::ExactFilters, 1);
            return filter.find(&mut Cursor::default(), haystack, from);
        }
        if haystack.len() - from >= SHORT_HAYSTACK || !self.plan.is_plain {
            return self.first_by_search::<WANT>(cache, haystack, from);
        }
        if cache.filtering.is_awake() {
            let books = (&cache.pace, &mut cache.usage);
            from = cache
                .filtering
                .candidate(self, books, &mut Cursor::default(), haystack, from)?
                .start;
        }
        self.first_by_dfa::<WANT>(cache, haystack, from)
    }

    #[inline(never)]
    fn first_by_search<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
    ) -> Option<Span> {
        let mut first = First::<WANT>(None);
        Search::new(haystack, from).drive(self, cache, haystack, &mut first);
        first.0
    }

    #[inline(never)]
    fn first_by_dfa<const WANT: u8>(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
    ) -> Option<Span> {
        let dfa = self.dfa(&mut cache.forward, Goal::Leftmost);
        if cache.fallback.is_wanted(self, Some(dfa)) {
            return self.first_by_search::<WANT>(cache, haystack, from);
        }
        cache.filtering.pass(haystack.len() - from);
        let (mut run, end) = (dfa.start(haystack, from), haystack.len() + 1);
        if First::<WANT>::HASTY {
            let step = dfa.advance::<false>(haystack, &mut run, end, Flags::MATCH, |_, _, _| ())?;
            return step.entry.has(Flags::MATCH).then_some(Span { end: run.at, ..Span::default() });
        }
        dfa.advance::<true>(haystack, &mut run, end, Flags::NONE, |_, _, _| ());
        let Run { mark, found, .. } = run;
        run.has_match().then(|| {
            span_of::<First<WANT>>(self, &mut cache.backward, haystack, mark, found.end, found.step)
        })
    }
}
