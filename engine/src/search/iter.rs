//! Iterators over the matches, or the matching lines, of a haystack.
//!
//! Most short haystacks have no match or one. So there the first match is found by a single search,
//! and so is the second unless the pattern can match the empty word. For the others, the iterator
//! leases a workspace and runs the search loop for a batch of matches at a time. Batches start
//! small, since the caller may stop early, and double while they fill.

use std::ops::Range;

use super::captures::{Slot, Slots};
use super::engine::Engine;
use super::pool::Lease;
use super::short_prefilter::SHORT;
use super::workspace::Workspace;
use crate::sink::Want;
use crate::syntax::{PatternId, Span};
use crate::vector::Hits;

/// The cost of stopping and resuming the search is then a small part of that of the matches.
const LARGEST_BATCH: usize = 256;
/// In a short haystack no match is far, so nothing is lost by looking for many at once.
const SHORT_BATCH: usize = 32;

/// A search that is under way, and the part of its last batch that is yet to be given.
struct Batches<'e> {
    workspace: Lease<'e, Workspace>,
    waiting: Range<usize>,
    size: usize,
    /// The matches that were counted, and never put in a batch.
    counted: usize,
    /// For a list with look-around: the workspaces of the patterns whose groups have been read. What
    /// they know of the haystack keeps the whole iteration linear.
    of_members: Vec<(PatternId, Lease<'e, Workspace>)>,
}

impl<'e> Batches<'e> {
    fn new(engine: &'e Engine, haystack: &[u8], from: usize, last_end: Option<usize>) -> Self {
        let mut workspace = engine.pool.lease();
        workspace.search.begin(haystack, from, last_end);
        let size = if haystack.len() - from <= SHORT { SHORT_BATCH } else { 1 };
        Batches { workspace, waiting: 0..0, size, counted: 0, of_members: Vec::new() }
    }

    /// The workspace in which the groups of `pattern` are read, if the iteration keeps one.
    #[inline]
    fn workspace_of(&mut self, engine: &'e Engine, pattern: PatternId) -> Option<&mut Workspace> {
        if engine.patterns().len() == 1 {
            return Some(&mut self.workspace);
        }
        engine.compiled.patterns.perl().has_around.then_some(())?;
        let index = self.of_members.binary_search_by_key(&pattern, |own| own.0);
        let index = index.unwrap_or_else(|index| {
            self.of_members.insert(index, (pattern, engine.member(pattern).pool.lease()));
            index
        });
        Some(&mut self.of_members[index].1)
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Span> {
        self.waiting.next().map(|index| self.workspace.batch[index])
    }

    /// Finds the next batch, and gives whether there is one.
    fn refill(&mut self, engine: &Engine, haystack: &[u8], want: Want) -> bool {
        if self.workspace.search.is_finished() {
            return false;
        }
        // What `\K` leaves of a match is worked out when it is given, so then none may wait.
        if engine.compiled.strategy.has_keep && want == Want::Spans {
            self.size = 1;
        }
        let (len, counted) = self.workspace.fill_batch(&engine.compiled, haystack, want, self.size);
        self.counted += counted;
        if len == self.size {
            self.size = (2 * self.size).min(LARGEST_BATCH);
        }
        self.waiting = 0..len;
        len > 0
    }

    fn count(mut self, engine: &Engine, haystack: &[u8], want: Want) -> usize {
        let mut count = self.waiting.len();
        self.size = if self.size == SHORT_BATCH { SHORT_BATCH } else { LARGEST_BATCH };
        while self.refill(engine, haystack, want) {
            count += self.waiting.len();
        }
        count + self.counted
    }
}

enum Progress<'e> {
    /// With the hits that the first search takes.
    Unstarted(Hits),
    /// So many matches have been given by single searches. The last ended here, and was empty if
    /// the flag is set.
    AfterSingles(u8, usize, bool),
    InBatches(Batches<'e>),
    Finished,
}

impl Progress<'_> {
    /// After a single search, before which so many matches were `given`.
    #[inline(always)]
    fn after_single(given: u8, found: Option<Span>) -> Self {
        let after =
            |span: Span| Progress::AfterSingles(given + 1, span.end, span.start == span.end);
        found.map_or(Progress::Finished, after)
    }
}

/// The leftmost matches in a haystack.
pub(crate) struct Matches<'e, 'h> {
    engine: &'e Engine,
    haystack: &'h [u8],
    progress: Progress<'e>,
    /// Where the last match began to read, if `\K` has moved its start.
    consumed_from: Option<usize>,
}

impl<'e, 'h> Matches<'e, 'h> {
    #[inline(always)]
    pub(crate) fn new(engine: &'e Engine, haystack: &'h [u8]) -> Self {
        let progress =
            engine.first_hits(haystack, 0).map_or(Progress::Finished, Progress::Unstarted);
        Matches { engine, haystack, progress, consumed_from: None }
    }

    #[inline]
    pub(crate) fn engine(&self) -> &'e Engine {
        self.engine
    }

    /// Writes the groups of the last match that this iterator gave.
    #[inline]
    pub(crate) fn fill_groups(&mut self, span: Span, slots: &mut Slots<'_>) {
        let workspace = match &mut self.progress {
            Progress::InBatches(batches) => batches.workspace_of(self.engine, span.pattern),
            _ => None,
        };
        let span = Span { start: self.consumed_from.unwrap_or(span.start), ..span };
        self.engine.member(span.pattern).fill_groups_with(workspace, self.haystack, span, slots);
    }

    /// The next match, with its groups. For the first in a short haystack, one pass mostly finds both.
    #[inline]
    pub(crate) fn next_with_groups(&mut self, slots: &mut Slots<'_>) -> Option<Span> {
        let (engine, haystack) = (self.engine, self.haystack);
        if let Progress::Unstarted(hits) = self.progress
            && haystack.len() <= SHORT
            && engine.groups().len() > 1
            && !engine.compiled.strategy.has_keep
        {
            let found = engine.captures(haystack, 0, hits, slots).then(|| slots.span());
            self.progress = Progress::after_single(0, found);
            return found;
        }
        self.next().inspect(|&span| self.fill_groups(span, slots))
    }

    /// Appends all matches that are left, a batch at a time.
    #[inline]
    pub(super) fn append_to(mut self, spans: &mut Vec<Span>) {
        while let Some(span) = self.next() {
            spans.push(span);
            spans.extend_from_slice(self.take_waiting());
        }
    }

    /// The matches that have been found and not given yet. They count as given from now on.
    #[inline(always)]
    fn take_waiting(&mut self) -> &[Span] {
        match &mut self.progress {
            Progress::InBatches(own) => &own.workspace.batch[std::mem::take(&mut own.waiting)],
            _ => &[],
        }
    }

    /// The next match, when no batch has it yet.
    fn search(&mut self) -> Option<Span> {
        let span = self.next_consumed()?;
        Some(if self.engine.compiled.strategy.has_keep { self.kept_part(span) } else { span })
    }

    #[cold]
    fn kept_part(&mut self, span: Span) -> Span {
        self.consumed_from = Some(span.start);
        match self.engine.member(span.pattern).compiled.strategy.has_keep {
            true => Slot::whole_match(span, |slots| self.fill_groups(span, slots)),
            false => span,
        }
    }

    #[inline(always)]
    fn next_consumed(&mut self) -> Option<Span> {
        let (engine, haystack) = (self.engine, self.haystack);
        let single = match self.progress {
            Progress::Unstarted(hits) if haystack.len() <= SHORT => {
                Some((0, engine.consumed_after(haystack, 0, hits)))
            }
            // A pattern that can be empty needs the search loop's rule for empty matches.
            Progress::AfterSingles(1, end, _)
                if haystack.len() - end <= SHORT && engine.compiled.strategy.lengths.min > 0 =>
            {
                Some((1, engine.consumed(haystack, end)))
            }
            _ => None,
        };
        if let Some((given, found)) = single {
            self.progress = Progress::after_single(given, found);
            return found;
        }
        let batches = self.batches()?;
        batches.refill(engine, haystack, Want::Spans).then(|| batches.pop())?
    }

    /// The search for the matches after those, unless there can be none.
    fn batches(&mut self) -> Option<&mut Batches<'e>> {
        let (engine, haystack) = (self.engine, self.haystack);
        if let Progress::Unstarted(_) = self.progress {
            self.progress = Progress::InBatches(Batches::new(engine, haystack, 0, None));
        } else if let Progress::AfterSingles(_, end, was_empty) = self.progress {
            let from = end + usize::from(was_empty);
            self.progress = match engine.first_hits(haystack, from).is_some() {
                true => Progress::InBatches(Batches::new(engine, haystack, from, Some(end))),
                false => Progress::Finished,
            };
        }
        match &mut self.progress {
            Progress::InBatches(batches) => Some(batches),
            _ => None,
        }
    }
}

impl Iterator for Matches<'_, '_> {
    type Item = Span;

    #[inline]
    fn next(&mut self) -> Option<Span> {
        match &mut self.progress {
            Progress::Finished => None,
            Progress::InBatches(batches) if !batches.waiting.is_empty() => batches.pop(),
            _ => self.search(),
        }
    }

    fn count(mut self) -> usize {
        let is_unstarted =
            matches!(self.progress, Progress::Unstarted(_)) && self.haystack.len() <= SHORT;
        let first = usize::from(is_unstarted && self.search().is_some());
        self.batches();
        match self.progress {
            Progress::InBatches(rest) => {
                first + rest.count(self.engine, self.haystack, Want::Count)
            }
            _ => first,
        }
    }

    #[inline]
    fn fold<B, F: FnMut(B, Span) -> B>(mut self, mut so_far: B, mut f: F) -> B {
        while let Some(span) = self.next() {
            so_far = f(so_far, span);
            so_far = self.take_waiting().iter().copied().fold(so_far, &mut f);
        }
        so_far
    }
}

/// The lines that have a match, each without its terminator.
pub(crate) struct Lines<'e, 'h> {
    engine: &'e Engine,
    haystack: &'h [u8],
    batches: Batches<'e>,
}

impl<'e, 'h> Lines<'e, 'h> {
    #[inline]
    #[track_caller]
    pub(crate) fn new(engine: &'e Engine, haystack: &'h [u8]) -> Self {
        let options = engine.compiled.patterns.options();
        assert!(options.within_lines, "matching_lines needs the option within_lines");
        Lines { engine, haystack, batches: Batches::new(engine, haystack, 0, None) }
    }
}

impl Iterator for Lines<'_, '_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        let Lines { engine, haystack, batches } = self;
        if batches.waiting.is_empty() {
            batches.refill(engine, haystack, Want::Lines);
        }
        let Span { start: within, end, .. } = batches.pop()?;
        let terminator = engine.compiled.patterns.options().line_terminator;
        Some(memchr::memrchr(terminator, &haystack[..within]).map_or(0, |last| last + 1)..end)
    }

    fn count(self) -> usize {
        self.batches.count(self.engine, self.haystack, Want::Lines)
    }
}
