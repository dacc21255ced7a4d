//! What a pool holds: a cache, and all else that a search would otherwise have to allocate.

use super::cache::Cache;
use super::captures::{AroundDfas, AroundReader, Reader, Slots, Trace};
use super::compiled::Compiled;
use super::forward::{Context, Search};
use super::pool::Reusable;
use super::short_prefilter::SHORT;
use super::strategy::Anchors;
use super::stream::hold_back::HoldBack;
use crate::dfa::Goal;
use crate::prefilter::{Candidate, Lead};
use crate::sink::{Sink, Want};
use crate::syntax::Span;
use crate::tuning::Usage;

/// Where a new search begins.
#[derive(Clone, Copy)]
pub(super) enum Start {
    At(usize),
    /// The prefilter has been asked already.
    Candidate(Candidate),
}

/// The DFA for a group of patterns has overflowed its table.
pub(super) struct Overflow;

/// Aligned so that its counters share no cache line with what other threads read.
#[derive(Debug, Default)]
#[repr(align(128))]
pub(super) struct Workspace {
    pub(super) cache: Cache,
    pub(super) search: Search,
    /// The matches that an iterator or a stream has found and not yet given.
    pub(super) batch: Vec<Span>,
    trace: Trace,
    around_dfas: AroundDfas,
    pub(super) hold_back: HoldBack,
}

impl Reusable for Workspace {
    #[inline(always)]
    fn reset(&mut self) {
        self.cache.evaluator.reset();
    }
}

impl Workspace {
    #[inline(always)]
    fn reader<'a>(&'a mut self, compiled: &Compiled, haystack: &'a [u8]) -> Reader<'a> {
        let Cache { dfas, evaluator, .. } = &mut self.cache;
        Reader {
            dfa: dfas.get(compiled, Goal::Captures),
            trace: &mut self.trace,
            evaluator,
            haystack,
        }
    }

    #[inline(always)]
    fn run_new(&mut self, compiled: &Compiled, haystack: &[u8], start: Start, sink: &mut Sink<'_>) {
        match start {
            Start::Candidate(own) if compiled.strategy.anchors == Anchors::None => {
                self.search.begin_at(haystack, own)
            }
            Start::Candidate(Candidate { start, .. }) | Start::At(start) => {
                self.search.begin(haystack, start, None)
            }
        }
        self.search.run(&mut Context { compiled, cache: &mut self.cache, haystack }, sink);
    }

    /// Tries for a match at `start`, and writes its groups. Unless the regex is anchored, a long
    /// attempt is given up, since a prefilter may well rule it out sooner.
    #[inline(always)]
    pub(super) fn attempt(
        &mut self,
        compiled: &Compiled,
        haystack: &[u8],
        start: usize,
        slots: &mut Slots<'_>,
    ) -> Option<usize> {
        let give_up_at =
            if compiled.strategy.is_anchored() { usize::MAX } else { start + SHORT + 1 };
        self.reader(compiled, haystack).attempt((start, give_up_at), slots)
    }

    /// Writes the groups of a known match.
    #[inline(always)]
    pub(super) fn fill_groups(
        &mut self,
        compiled: &Compiled,
        haystack: &[u8],
        span: Span,
        slots: &mut Slots<'_>,
    ) {
        match compiled.strategy.has_other_tags {
            true => self.fill_groups_in_around(compiled, haystack, span, slots),
            false => self.reader(compiled, haystack).of_match(span, slots),
        }
    }

    #[inline(never)]
    fn fill_groups_in_around(
        &mut self,
        compiled: &Compiled,
        haystack: &[u8],
        span: Span,
        slots: &mut Slots<'_>,
    ) {
        let (Cache { dfas, evaluator, .. }, trace) = (&mut self.cache, &mut self.trace);
        let program = compiled.program(Goal::Captures);
        let mut reader =
            AroundReader { program, dfas: &mut self.around_dfas, trace, evaluator, haystack };
        reader.of_match(dfas.get(compiled, Goal::Captures), span, slots);
    }

    /// Writes the groups of the first match in a long haystack, and gives whether there is one.
    #[inline(never)]
    pub(super) fn captures(
        &mut self,
        compiled: &Compiled,
        haystack: &[u8],
        start: usize,
        slots: &mut Slots<'_>,
    ) -> bool {
        let span = match self
            .search
            .lead(&mut Context { compiled, cache: &mut self.cache, haystack }, start)
        {
            None => None,
            Some(Lead::Match(span)) => Some(span),
            Some(Lead::Candidate(candidate)) => {
                match self.attempt(compiled, haystack, candidate.start, slots) {
                    Some(end) => {
                        self.search.count_unfiltered(end - candidate.start);
                        return true;
                    }
                    None if compiled.strategy.is_anchored() => None,
                    None => self.first(compiled, haystack, Start::At(candidate.start), Want::Spans),
                }
            }
        };
        span.inspect(|&span| self.fill_groups(compiled, haystack, span, slots)).is_some()
    }

    /// The first match of a new search.
    #[inline(never)]
    pub(super) fn first(
        &mut self,
        compiled: &Compiled,
        haystack: &[u8],
        start: Start,
        want: Want,
    ) -> Option<Span> {
        let spans = &mut [Span::default()];
        let mut sink = Sink::new(want, spans);
        self.run_new(compiled, haystack, start, &mut sink);
        sink.spans().first().copied()
    }

    /// A bit for each pattern that a new search finds.
    #[inline(never)]
    pub(super) fn matching_patterns(
        &mut self,
        compiled: &Compiled,
        haystack: &[u8],
        start: Start,
    ) -> Result<u32, Overflow> {
        let (spans, all) = (&mut [Span::default()], u32::MAX >> (32 - compiled.patterns.len()));
        let mut sink = Sink::new(Want::Patterns, spans);
        sink.unmatched = all;
        self.run_new(compiled, haystack, start, &mut sink);
        let overflow =
            self.cache.dfas.existing(Goal::Set).and_then(|cached| cached.dfa.take_overflow());
        (self.search.is_finished() && overflow.is_none())
            .then_some(all & !sink.unmatched)
            .ok_or(Overflow)
    }

    /// Goes on with the search until `batch` has up to `most` matches, and gives their number.
    /// That is 0 only if the search can go no further. It also gives the number of matches that were
    /// [only counted](Sink::counted).
    pub(super) fn fill_batch(
        &mut self,
        compiled: &Compiled,
        haystack: &[u8],
        want: Want,
        most: usize,
    ) -> (usize, usize) {
        if self.batch.len() < most {
            self.batch.resize(most, Span::default());
        }
        let terminator = compiled.patterns.options().line_terminator;
        let mut sink = Sink::new(want, &mut self.batch[..most]).with_line_terminator(terminator);
        self.search.run(&mut Context { compiled, cache: &mut self.cache, haystack }, &mut sink);
        (sink.spans().len(), sink.counted)
    }

    pub(super) fn add_usage_to(&self, total: &mut Usage) {
        self.cache.add_usage_to(total);
        self.search.add_usage_to(total);
        self.hold_back.add_usage_to(total);
    }
}
