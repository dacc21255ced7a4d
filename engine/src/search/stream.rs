//! The matches in a haystack that arrives in chunks.
//!
//! Attempts that start well before the end of a chunk are over before it ends, so an ordinary
//! search with all its shortcuts finds their matches. Only from the first position whose attempt
//! might reach the end does an *open* search take over, by a DFA that can wait for the next chunk
//! in any state. It hands back once no thread is live.
//!
//! Chunks are searched where they lie. Only the bytes that an undecided match needs are copied,
//! together with as much of the next chunk as it takes to decide.

use std::sync::Arc;

use super::Engine;
use super::cache::Cache;
use super::driver::{Search, Stage};
use super::sink::{Sink, Want};

use crate::syntax::{PatternId, Span};

/// Assertions look back by up to one character.
const CONTEXT: usize = 4;
/// The first piece of a chunk that is joined to the kept bytes. Each later one is larger.
const FIRST_PIECE: usize = 8;
/// Fewer bytes are not worth an ordinary search.
const LEAST_CLOSED: usize = 32;
const MOST_PROMPT_WORDS: usize = 100;

/// A match in a stream. Its offsets count from the stream's first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamMatch {
    pub(crate) start: u64,
    pub(crate) end: u64,
    pub(crate) pattern: PatternId,
}

/// An attempt from this offset is undecided after more bytes than the limit allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Undecided(pub(crate) u64);

pub(crate) struct Stream {
    searcher: Searcher,
    /// The bytes from `searcher.offset` to the end of the last chunk.
    kept: Vec<u8>,
}

struct Searcher {
    engine: Arc<Engine>,
    cache: Option<Box<Cache>>,
    /// A long list of words has no useful DFA, so the end of a chunk just waits for the next.
    defers: bool,
    open: Search,
    /// The fewest bytes that were undecided since `narrow` last looked.
    least_undecided: usize,
    /// The offset of the haystack that `open` counts in.
    offset: u64,
}

/// Takes the matches that start before `bound`.
struct Collector<'a> {
    matches: &'a mut Vec<StreamMatch>,
    offset: u64,
    bound: usize,
    last: Option<Span>,
}

impl Sink for Collector<'_> {
    const WANT: u8 = Want::SPANS;

    #[inline(always)]
    fn take(&mut self, span: Span) -> bool {
        let is_certain = span.start < self.bound;
        if is_certain {
            let (start, end) = (self.offset + span.start as u64, self.offset + span.end as u64);
            self.matches.push(StreamMatch { start, end, pattern: span.pattern });
            self.last = Some(span);
        }
        is_certain
    }
}

impl Stream {
    pub(crate) fn new(engine: Arc<Engine>) -> Stream {
        let searcher = Searcher {
            cache: Some(engine.caches.take()),
            defers: engine.patterns.words().is_some_and(|words| words.len() > MOST_PROMPT_WORDS),
            engine,
            open: Search::new(&[], 0),
            least_undecided: 0,
            offset: 0,
        };
        Stream { searcher, kept: Vec::new() }
    }

    /// No match that is yet to be given starts before this offset.
    pub(crate) fn settled(&self) -> u64 {
        self.searcher.offset + self.searcher.settled(self.kept.len()) as u64
    }

    /// Appends the matches that `chunk` makes certain. At most `limit` bytes may stay undecided;
    /// after an error the stream must not be used again.
    pub(crate) fn push(
        &mut self,
        chunk: &[u8],
        limit: usize,
        matches: &mut Vec<StreamMatch>,
    ) -> Result<(), Undecided> {
        let (searcher, kept) = (&mut self.searcher, &mut self.kept);
        let (seam, mut joined) = (kept.len(), 0);
        let first_piece =
            FIRST_PIECE + if searcher.defers { 2 * searcher.engine.plan.lengths.max } else { 0 };
        while seam > 0 && joined < chunk.len() && searcher.needed_from(kept.len()) < seam {
            let end = chunk.len().min(6 * joined + first_piece);
            kept.extend_from_slice(&chunk[joined..end]);
            searcher.search(kept, false, matches);
            searcher.narrow(kept, usize::MAX);
            joined = end;
        }
        let text = if joined < chunk.len() {
            searcher.drop_bytes(seam);
            searcher.search(chunk, false, matches);
            kept.clear();
            Some(chunk)
        } else {
            None
        };
        searcher.narrow(text.unwrap_or(kept), limit);
        let len = text.map_or(kept.len(), <[u8]>::len);
        let (settled, needed) = (searcher.settled(len), searcher.needed_from(len));
        if len - settled > limit {
            return Err(Undecided(searcher.offset + settled as u64));
        }
        match text {
            Some(chunk) => kept.extend_from_slice(&chunk[needed..]),
            // Moving the kept bytes at each small chunk would take quadratic time.
            None if needed < len / 2 => return Ok(()),
            None => drop(kept.drain(..needed)),
        }
        searcher.drop_bytes(needed);
        Ok(())
    }

    /// Appends the matches that are left when no more text comes.
    pub(crate) fn finish(&mut self, matches: &mut Vec<StreamMatch>) {
        self.searcher.search(&self.kept, true, matches);
    }
}

impl Searcher {
    fn settled(&self, len: usize) -> usize {
        match self.open.stage {
            Stage::Between => self.open.from.min(len),
            Stage::Dfa | Stage::Doomed => self.open.run.mark,
            Stage::Over => len,
        }
    }

    fn needed_from(&self, len: usize) -> usize {
        self.settled(len).saturating_sub(CONTEXT)
    }

    fn drop_bytes(&mut self, count: usize) {
        self.open.rebase(count);
        self.offset += count as u64;
    }

    /// A run settles only where no thread is live, which never comes while attempts overlap, as
    /// those of `aab` do in `aaaa`. So look for the oldest attempt that can still matter. That
    /// reads the undecided bytes, so it is done only when they have doubled or pass `limit`.
    fn narrow(&mut self, text: &[u8], limit: usize) {
        let undecided = text.len() - self.settled(text.len());
        self.least_undecided = self.least_undecided.min(undecided);
        let is_due = undecided > limit.min(2 * self.least_undecided + LEAST_CLOSED);
        let Searcher { engine, cache: Some(cache), open, .. } = self else { return };
        if !is_due || !matches!(open.stage, Stage::Dfa | Stage::Doomed) {
            return;
        }
        let run = &mut open.run;
        let reached = if run.has_match() { run.found.end } else { run.at };
        let oldest = cache.lookout.bound(engine, text, run.mark, reached);
        if oldest > std::mem::replace(&mut run.mark, oldest)
            && !run.has_match()
            && open.stage == Stage::Dfa
        {
            // Starting anew lets the next chunk have the shortcuts.
            (open.stage, open.from) = (Stage::Between, oldest);
        }
        self.least_undecided = text.len() - oldest;
    }

    /// Goes on as far as `text` allows. It has the bytes from `offset` on.
    fn search(&mut self, text: &[u8], is_last: bool, matches: &mut Vec<StreamMatch>) {
        let Searcher { engine, cache: Some(cache), open, .. } = self else { return };
        let end = if is_last { text.len() + 1 } else { without_partial_char(text) };
        let mut sink = Collector { matches, offset: self.offset, bound: usize::MAX, last: None };
        open.drive_open(engine, cache, text, end, true, &mut sink);
        if open.stage == Stage::Between && open.from < end {
            let from = open.from;
            let bound = if is_last { end } else { cache.lookout.bound(engine, text, from, end) };
            if bound >= from + if self.defers || is_last { 1 } else { LEAST_CLOSED } {
                cache.filtering.offer(engine, &text[from..]);
                let mut closed = Search::new(text, from);
                (closed.last_end, sink.bound, sink.last) = (open.last_end, bound, None);
                closed.drive(engine, cache, text, &mut sink);
                open.last_end = sink.last.map_or(open.last_end, |last| last.end);
                open.from = sink.last.map_or(bound, |last| last.end.max(bound));
                sink.bound = usize::MAX;
            }
        }
        if !self.defers {
            open.drive_open(engine, cache, text, end, false, &mut sink);
        }
    }
}

impl Drop for Searcher {
    fn drop(&mut self) {
        if let Some(cache) = self.cache.take() {
            self.engine.caches.put_back(cache);
        }
    }
}

/// The length of `text` without a last character that more bytes could complete.
fn without_partial_char(text: &[u8]) -> usize {
    let is_partial = |&at: &usize| {
        (2..=4).contains(&text[at].leading_ones())
            && at + text[at].leading_ones() as usize > text.len()
            && text[at + 1..].iter().all(|byte| byte.leading_ones() == 1)
    };
    (text.len().saturating_sub(3)..text.len()).find(is_partial).unwrap_or(text.len())
}
