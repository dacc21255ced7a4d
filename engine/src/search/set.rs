//! Which patterns of a list match anywhere.
//!
//! One DFA follows all patterns at once. Its states are combinations of theirs, so it can be far
//! larger than their sum. If it thrashes, the list is cut into parts with their own DFAs and
//! filters.

use std::ops::Range;

use super::Engine;
use super::cache::Cache;
use super::log::Logged;
use super::sink::Want;
use crate::dfa::{Flags, Goal};
use crate::filter::Cursor;
use crate::tuning::Feature;

const PARTS: usize = 4;
/// The DFA looks at its log, and at the filter, at least this often.
const STRETCH: usize = 4096;

/// Engines for stretches of the list.
#[derive(Default)]
pub(super) struct Parts(Vec<(Range<usize>, Engine, Cache)>);

impl Parts {
    pub(super) fn caches(&self) -> impl Iterator<Item = &Cache> {
        self.0.iter().map(|part| &part.2)
    }
}

impl Engine {
    /// Sets `matched[pattern]`, which is false at first, for each pattern that matches.
    pub(crate) fn which(&self, haystack: &[u8], start: usize, matched: &mut [bool]) {
        self.caches.with(|cache| self.which_with(cache, haystack, start, matched));
    }

    fn which_with(&self, cache: &mut Cache, haystack: &[u8], start: usize, matched: &mut [bool]) {
        if !self.plan.admits(haystack.len(), start) {
            return;
        }
        if let [only] = matched {
            *only = self.first_with::<{ Want::ANY_END }>(cache, haystack, start).is_some();
            return;
        }
        cache.filtering.offer(self, &haystack[start..]);
        if let Some(filter) = cache.filtering.exact() {
            cache.usage.record(Feature::ExactFilters, 1);
            return filter.which(haystack, start, matched);
        }
        if cache.parts.0.is_empty() && self.which_by_dfa(cache, haystack, start, matched) {
            return;
        }
        if cache.parts.0.is_empty() {
            cache.set.take().inspect(|whole| cache.usage.add(&whole.dfa.usage));
            cache.parts = self.parts();
        }
        for (patterns, engine, cache) in &mut cache.parts.0 {
            engine.which_with(cache, haystack, start, &mut matched[patterns.clone()]);
        }
    }

    #[cold]
    fn parts(&self) -> Parts {
        let (len, size) = (self.patterns.len(), self.patterns.len().div_ceil(PARTS));
        let part = |first: usize| {
            let range = first..len.min(first + size);
            let engine = Engine::of(
                self.patterns.part(range.clone()),
                self.cache_limit / PARTS,
                self.tuning,
            );
            (range, engine, Cache::default())
        };
        Parts((0..len).step_by(size).map(part).collect())
    }

    /// Gives false if the DFA thrashed before it had the whole answer.
    #[inline]
    fn which_by_dfa(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        mut from: usize,
        matched: &mut [bool],
    ) -> bool {
        let (mut cursor, mut unmatched) = (Cursor::default(), matched.len());
        loop {
            let mut gate = usize::MAX;
            if cache.filtering.is_awake() {
                let books = (&cache.pace, &mut cache.usage);
                let found = cache.filtering.candidate(books, &mut cursor, haystack, from);
                let Some(candidate) = found else { return true };
                (from, gate) = (candidate.start, candidate.hit + 1);
            }
            let logged = self.logged(&mut cache.set, Goal::Set);
            let mut run = logged.dfa.start(haystack, from);
            loop {
                let limit = (run.at + STRETCH).min(haystack.len() + 1);
                let is_past_hit = run.at >= gate;
                let limit = if is_past_hit { limit } else { limit.min(gate) };
                cache.filtering.pass(limit - run.at);
                logged.log.clear();
                let stop = Flags::FRESH.when(is_past_hit);
                // Up to the first match there is nothing to log.
                let halt = logged.dfa.dash::<false>(
                    haystack,
                    &mut run,
                    limit,
                    stop | Flags::MATCH,
                    |_, _, _| (),
                );
                let halt = halt.and_then(|step| match step.ends_dash(stop) {
                    true => Some(step),
                    false => logged.advance(haystack, &mut run, limit, stop),
                });
                let Logged { dfa, log } = logged;
                let last = halt.filter(|step| step.entry.has(Flags::NOTED)).map(|step| step.label);
                for label in log.before(run.at).1.iter().map(|&label| label as u32).chain(last) {
                    for pattern in dfa.notes().patterns(label) {
                        unmatched -=
                            usize::from(!std::mem::replace(&mut matched[pattern.index()], true));
                    }
                }
                if dfa.notes_are_full() {
                    dfa.forget_notes(&mut run);
                }
                if unmatched == 0 || halt.is_some_and(|step| step.entry.has(Flags::DONE)) {
                    return true;
                }
                if dfa.take_thrashing() {
                    return false;
                }
                if halt.is_some() {
                    from = run.at;
                    break;
                }
                dfa.review_if_due(&mut run);
                if gate == usize::MAX && cache.filtering.is_awake() {
                    gate = run.at;
                }
            }
        }
    }
}
