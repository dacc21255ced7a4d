//! The search for successive matches in one haystack.
//!
//! Between matches it tries the shortcuts that the plan allows. Otherwise the forward DFA runs,
//! from a filter's candidate or from where the last match ended, in stretches; at the end of each
//! stretch the search decides whether the next goes in lanes, and whether to ask the filter again.

mod doomed;
mod open;
mod stretch;

use std::ops::ControlFlow::{self, Break, Continue};

use super::Engine;
use super::cache::Cache;

use super::plan::Route;
use super::sink::{Sink, Want};
use crate::dfa::{Dfa, Flags, Goal, Run, Step};
use crate::filter::{Cursor, Pause};
use crate::syntax::{PatternId, Span};
use crate::tuning::Feature;

/// A search runs this far in one lane before it uses several, which may read on past its match.
const BEFORE_LANES: usize = 256;
const NOWHERE: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// Only `from` tells where the search stands.
    Between,
    Dfa,
    Doomed,
    Over,
}

/// `Break` pauses the search.
type Flow = ControlFlow<()>;

pub(super) struct Search {
    pub(super) stage: Stage,
    /// Where the next match may start, between matches.
    pub(super) from: usize,
    /// An empty match may not stand where the last match ended.
    pub(super) last_end: usize,
    pub(super) run: Run,
    /// The DFA's last limit. It is past the haystack, unless a stream may bring more.
    end: usize,
    /// Where the present stretch ends, and what stops it earlier.
    limit: usize,
    stop: Flags,
    /// From here on, the DFA hands back to the filter when no thread is live.
    gate: usize,
    cursor: Cursor,
    /// Where the DFA last began to read all bytes.
    scan_start: usize,
    /// The lanes' trace, or the bit-parallel window, is for this haystack up to here.
    lanes_end: usize,
    bits_end: usize,
    /// How far the run goes by itself before it looks at the trace again.
    stride: usize,
    /// The position and the DFA's effort when the pace was last told.
    booked: Option<(usize, u64)>,
    /// The bytes read past matches since `overrun_start`, and the furthest that any run has read.
    overrun: usize,
    overrun_start: usize,
    furthest: usize,
}

impl Search {
    #[inline(always)]
    pub(super) fn new(haystack: &[u8], from: usize) -> Search {
        Search {
            stage: Stage::Between,
            from,
            last_end: NOWHERE,
            run: Run::default(),
            end: haystack.len() + 1,
            limit: 0,
            stop: Flags::NONE,
            gate: NOWHERE,
            cursor: Cursor::default(),
            scan_start: from,
            lanes_end: 0,
            bits_end: 0,
            stride: 1,
            booked: None,
            overrun: 0,
            overrun_start: from,
            furthest: 0,
        }
    }

    /// Goes on with a run of the forward DFA that began at `from`.
    pub(super) fn adopt(&mut self, run: Run) {
        (self.stage, self.run) = (Stage::Dfa, run);
    }

    /// Searches until the sink has enough or no match is left.
    #[inline(always)]
    pub(super) fn drive<S: Sink>(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        sink: &mut S,
    ) {
        loop {
            if self.stage == Stage::Between && self.begin(engine, cache, haystack, sink).is_break()
            {
                return;
            }
            if self.run_dfa(engine, cache, haystack, sink).is_break() {
                return;
            }
        }
    }

    #[inline(always)]
    fn run_dfa<S: Sink>(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        sink: &mut S,
    ) -> Flow {
        match self.stage {
            Stage::Between => Continue(()),
            Stage::Dfa => self.by_dfa(engine, cache, haystack, sink),
            Stage::Doomed if !S::HASTY => self.by_doomed_dfa(engine, cache, haystack, sink),
            Stage::Doomed | Stage::Over => Break(()),
        }
    }

    #[inline(always)]
    pub(super) fn is_over(&self) -> bool {
        self.stage == Stage::Over
    }

    #[inline(always)]
    fn finish(&mut self) -> Flow {
        self.stage = Stage::Over;
        Break(())
    }

    /// Reports a match, and moves `from` past it.
    #[inline(always)]
    fn report<S: Sink>(&mut self, span: Span, sink: &mut S) -> Flow {
        let is_empty = span.start == span.end;
        let more = !S::HASTY && is_empty && span.end == self.last_end || sink.take(span);
        self.last_end = span.end;
        self.from = if S::HASTY { sink.resume() } else { span.end + usize::from(is_empty) };
        if more { Continue(()) } else { Break(()) }
    }

    #[inline(always)]
    fn begin<S: Sink>(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        sink: &mut S,
    ) -> Flow {
        if !engine.plan.admits(haystack.len(), self.from) {
            return self.finish();
        }
        let takes_any_span = S::WANT != Want::EARLIEST_END;
        match &engine.plan.route {
            Route::ClassRun(shape) if takes_any_span => {
                self.from = engine.class_run(shape, cache).search(haystack, self.from, sink);
                return if self.from > haystack.len() { self.finish() } else { Break(()) };
            }
            Route::FromEnd => self.by_reading_backward(engine, cache, haystack, sink)?,
            _ => {}
        }
        if takes_any_span && cache.filtering.exact().is_some() {
            let mut next = self.from;
            let mut take = |span: Span| {
                let more = sink.take(span);
                next = if S::HASTY { sink.resume() } else { span.end };
                (more && next < haystack.len()).then_some(next)
            };
            let books = (&cache.pace, &mut cache.usage);
            match cache.filtering.find(books, &mut self.cursor, haystack, self.from, &mut take) {
                Pause::Content(_) if next < haystack.len() => {
                    (self.from, self.last_end) = (next, next);
                    return Break(());
                }
                Pause::Content(_) | Pause::Finished => return self.finish(),
                Pause::Costly(at) => {
                    (self.from, self.scan_start, self.booked, self.limit) = (at, at, None, 0);
                }
            }
        }
        self.gate = NOWHERE;
        if cache.filtering.is_awake() && self.from >= self.bits_end {
            if let Some(dfa) = &cache.forward {
                self.book(dfa, &mut cache.pace);
            }
            let books = (&cache.pace, &mut cache.usage);
            let found = cache.filtering.candidate(books, &mut self.cursor, haystack, self.from);
            let Some(candidate) = found else { return self.finish() };
            (self.from, self.gate) = (candidate.start, candidate.hit + 1);
            (self.scan_start, self.booked, self.limit) = (self.from, None, 0);
        }
        if takes_any_span && cache.fallback.is_wanted(engine, cache.forward.as_deref_mut()) {
            return self.by_bits(cache, haystack, sink);
        }
        self.start_dfa(engine, cache, haystack);
        Continue(())
    }

    #[inline(always)]
    fn start_dfa(&mut self, engine: &Engine, cache: &mut Cache, haystack: &[u8]) {
        self.run = engine.dfa(&mut cache.forward, Goal::Leftmost).start(haystack, self.from);
        (self.stage, self.stop) = (Stage::Dfa, Flags::NONE);
        if self.limit <= self.from
            && self.lanes_end <= self.from
            && !engine.tuning.forces(Feature::Lanes)
        {
            let alone_until = self.scan_start + BEFORE_LANES;
            self.limit = alone_until.min(self.gate).min(self.end);
            cache.filtering.pass(self.limit.saturating_sub(self.from));
        }
    }

    /// With several patterns, the forward DFA must then tell whose match it is.
    #[inline(never)]
    fn by_reading_backward<S: Sink>(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        sink: &mut S,
    ) -> Flow {
        let Some(start) = engine.start_from_end(cache, haystack, self.from, S::HASTY) else {
            return self.finish();
        };
        if S::WANT == Want::SPANS && engine.patterns.len() > 1 {
            self.from = start;
            return Continue(());
        }
        let _ = self.report(Span { start, end: haystack.len(), pattern: PatternId(0) }, sink);
        self.finish()
    }

    #[inline(always)]
    fn by_dfa<S: Sink>(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        sink: &mut S,
    ) -> Flow {
        loop {
            let dfa = engine.dfa(&mut cache.forward, Goal::Leftmost);
            dfa.count_halt();
            let (run, ignore) = (&mut self.run, |_, _, _| ());
            let halt = match S::HASTY {
                true => dfa.advance::<false>(
                    haystack,
                    run,
                    self.limit,
                    self.stop | Flags::MATCH,
                    ignore,
                ),
                false => dfa.advance::<true>(haystack, run, self.limit, self.stop, ignore),
            };
            let Some(Step { entry, .. }) = halt else {
                if self.run.at == self.gate
                    && self.run.at >= self.lanes_end
                    && self.run.at < self.end
                {
                    self.look_for_idle();
                } else {
                    self.next_stretch(engine, cache, haystack, sink)?;
                }
                match self.stage {
                    Stage::Dfa => continue,
                    _ => return Continue(()),
                }
            };
            let at = self.run.at;
            if S::HASTY && entry.has(Flags::MATCH) {
                self.stage = Stage::Between;
                return self.report(Span { start: at, end: at, pattern: PatternId(0) }, sink);
            }
            if !entry.has(Flags::DONE) {
                (self.stage, self.from) = (Stage::Between, at);
                return Continue(());
            }
            if at == haystack.len() {
                self.book(dfa, &mut cache.pace);
            }
            if S::HASTY || !self.run.has_match() {
                return self.finish();
            }
            let Run { mark, found, .. } = self.run;
            let span =
                span_of::<S>(engine, &mut cache.backward, haystack, mark, found.end, found.step);
            if entry.has(Flags::RESTARTED) && at < self.gate {
                self.run.restart(entry);
                match sink.take(span) {
                    true => continue,
                    false => return Break(()),
                }
            }
            let flow = self.report(span, sink);
            self.stage = Stage::Between;
            if at > span.end || engine.tuning.forces(Feature::DoomedThreads) {
                self.count_overrun(engine, cache, haystack, at - span.end);
            }
            return flow;
        }
    }

    /// Takes the matches of one bit-parallel window.
    #[inline(never)]
    fn by_bits<S: Sink>(&mut self, cache: &mut Cache, haystack: &[u8], sink: &mut S) -> Flow {
        let Cache { fallback, usage, .. } = cache;
        if self.from >= self.bits_end {
            let to_gate = if self.gate == NOWHERE { 0 } else { self.gate - self.from };
            let len = (self.from - self.scan_start).max(to_gate);
            self.bits_end = fallback.load(haystack, self.from, len, usage);
        }
        while self.from < self.bits_end {
            match fallback.find(haystack, self.from, &mut self.bits_end, usage) {
                Some(span) => self.report(span, sink)?,
                None => self.from = self.bits_end,
            }
        }
        Continue(())
    }
}

/// The match that `step` reports at `end`. No match starts before `mark`.
#[inline(always)]
pub(super) fn span_of<S: Sink>(
    engine: &Engine,
    backward: &mut Option<Box<Dfa>>,
    haystack: &[u8],
    mark: usize,
    end: usize,
    step: Step,
) -> Span {
    let mut start = engine.plan.fixed_len.map_or(mark, |len| end - len);
    if step.entry.has(Flags::EMPTY | Flags::LOOSE) {
        if step.entry.has(Flags::EMPTY) {
            start = end;
        } else if S::WANT == Want::SPANS {
            let found = engine.dfa(backward, Goal::Start).start_of(haystack, mark, end, false);
            start = found.expect("a match that ends has started");
        }
    }
    Span { start, end, pattern: PatternId(step.label) }
}
