//! Iterators. They find matches in batches, which start small and grow while they fill.

use std::ops::Range;
use std::panic::AssertUnwindSafe;

use super::cache::Lease;
use super::driver::Search;
use super::sink::{Batch, Count, Sink, Want};
use super::{Engine, Marks};
use crate::syntax::Span;

const LARGEST_BATCH: usize = 256;

/// A search, and the batch that it last filled.
struct Batches<'e, 'h> {
    engine: &'e Engine,
    haystack: &'h [u8],
    cache: AssertUnwindSafe<Lease<'e>>,
    search: Search,
    /// The part of the cache's batch that is yet to be given.
    waiting: Range<usize>,
    batch_size: usize,
}

impl<'e, 'h> Batches<'e, 'h> {
    #[inline]
    fn new(engine: &'e Engine, haystack: &'h [u8]) -> Self {
        let mut cache = AssertUnwindSafe(engine.caches.lease());
        cache.filtering.offer(engine, haystack);
        // A caller may want only the first match, and a second could be far away.
        let batch_size = if haystack.len() <= 4 * LARGEST_BATCH { LARGEST_BATCH / 8 } else { 1 };
        Batches {
            engine,
            haystack,
            cache,
            search: Search::new(haystack, 0),
            waiting: 0..0,
            batch_size,
        }
    }

    #[inline(always)]
    fn drive(&mut self, sink: &mut impl Sink) {
        self.search.drive(self.engine, &mut self.cache, self.haystack, sink);
    }

    /// Has `fill` write the next batch, and gives whether there is one.
    #[inline(always)]
    fn refill(&mut self, fill: impl FnOnce(&mut Self, &mut [Span]) -> usize) -> bool {
        let mut spans = std::mem::take(&mut self.cache.batch);
        if spans.len() < self.batch_size {
            spans.resize(self.batch_size, Span::default());
        }
        let size = self.batch_size;
        self.waiting = 0..fill(self, &mut spans[..size]);
        if self.waiting.end == size {
            self.batch_size = (2 * size).min(LARGEST_BATCH);
        }
        self.cache.batch = spans;
        !self.waiting.is_empty()
    }

    #[inline(always)]
    fn next(&mut self, refill: impl FnOnce(&mut Self) -> bool) -> Option<Span> {
        if self.waiting.is_empty() && (self.search.is_over() || !refill(self)) {
            return None;
        }
        self.waiting.start += 1;
        Some(self.cache.batch[self.waiting.start - 1])
    }

    #[inline(always)]
    fn fold<B>(
        mut self,
        mut so_far: B,
        refill: impl Fn(&mut Self) -> bool,
        mut f: impl FnMut(B, Span) -> B,
    ) -> B {
        loop {
            so_far = self.cache.batch[self.waiting.clone()].iter().copied().fold(so_far, &mut f);
            if self.search.is_over() || !refill(&mut self) {
                return so_far;
            }
        }
    }

    #[inline(never)]
    fn refill_with_matches(&mut self) -> bool {
        self.refill(|this, spans| {
            let mut batch = Batch { spans, len: 0 };
            this.drive(&mut batch);
            batch.len
        })
    }

    #[inline(never)]
    fn refill_with_lines(&mut self) -> bool {
        self.refill(|this, spans| {
            let mut sink = LineSink::new(this, Batch { spans, len: 0 });
            this.drive(&mut sink);
            sink.inner.len
        })
    }
}

/// The leftmost-first matches in a haystack.
pub(crate) struct Matches<'e, 'h>(Batches<'e, 'h>);

impl Matches<'_, '_> {
    /// Writes the groups of a match that this iterator gave.
    #[inline]
    pub(crate) fn fill_groups(&mut self, span: Span, marks: &mut Marks<'_>) {
        self.0.engine.fill_groups(&mut self.0.cache, self.0.haystack, span, marks);
    }
}

impl Iterator for Matches<'_, '_> {
    type Item = Span;

    #[inline]
    fn next(&mut self) -> Option<Span> {
        self.0.next(Batches::refill_with_matches)
    }

    fn count(mut self) -> usize {
        let mut count = Count(self.0.waiting.len());
        self.0.drive(&mut count);
        count.0
    }

    #[inline]
    fn fold<B, F: FnMut(B, Span) -> B>(self, init: B, f: F) -> B {
        self.0.fold(init, Batches::refill_with_matches, f)
    }
}

/// The lines that have a match, each without its terminator.
pub(crate) struct Lines<'e, 'h>(Batches<'e, 'h>);

impl Iterator for Lines<'_, '_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        self.0.next(Batches::refill_with_lines).map(|line| line.start..line.end)
    }

    fn count(mut self) -> usize {
        let mut sink = LineSink::new(&self.0, Count(self.0.waiting.len()));
        self.0.drive(&mut sink);
        sink.inner.0
    }

    #[inline]
    fn fold<B, F: FnMut(B, Range<usize>) -> B>(self, init: B, mut f: F) -> B {
        self.0
            .fold(init, Batches::refill_with_lines, |so_far, line| f(so_far, line.start..line.end))
    }
}

/// Passes on the line of each match, and has the search go on after it.
struct LineSink<'h, S> {
    haystack: &'h [u8],
    terminator: u8,
    next_line: usize,
    inner: S,
}

impl<'h, S> LineSink<'h, S> {
    fn new(batches: &Batches<'_, 'h>, inner: S) -> Self {
        let terminator = batches.engine.patterns.options().line_terminator;
        LineSink { haystack: batches.haystack, terminator, next_line: 0, inner }
    }
}

impl<S: Sink> Sink for LineSink<'_, S> {
    const WANT: u8 = Want::ANY_END;

    #[inline(always)]
    fn take(&mut self, span: Span) -> bool {
        let (before, after) = self.haystack.split_at(span.end);
        let end = span.end + memchr::memchr(self.terminator, after).unwrap_or(after.len());
        self.next_line = end + 1;
        // After the last terminator there is a position, but no line.
        if after.is_empty() && before.last().is_none_or(|&last| last == self.terminator) {
            return true;
        }
        let start = match S::WANT {
            Want::SPANS => memchr::memrchr(self.terminator, before).map_or(0, |last| last + 1),
            _ => span.start,
        };
        self.inner.take(Span { start, end, ..span })
    }

    #[inline(always)]
    fn resume(&self) -> usize {
        self.next_line
    }

    #[inline(always)]
    fn is_content(&self) -> bool {
        self.inner.is_content()
    }
}

impl Engine {
    #[inline]
    pub(crate) fn matches<'e, 'h>(&'e self, haystack: &'h [u8]) -> Matches<'e, 'h> {
        Matches(Batches::new(self, haystack))
    }

    #[inline]
    #[track_caller]
    pub(crate) fn lines<'e, 'h>(&'e self, haystack: &'h [u8]) -> Lines<'e, 'h> {
        assert!(
            self.patterns.options().within_lines,
            "matching_lines needs the option within_lines"
        );
        Lines(Batches::new(self, haystack))
    }
}
