//! The search for successive matches in one haystack.
//!
//! It alternates between two phases. While it is *idle*, no attempt at a match is under way, and
//! [`Search::seek`] asks where the next one could be. From that candidate [`Search::scan`] runs the
//! forward DFA, until it has a match, or is past the candidate's hit with no thread left. A first
//! match, an iteration, a set and a stream are all this loop, with other sinks and scopes.
//!
//! A search can stop between any two bytes, when its sink is full or its text runs out, and go on
//! later from there.

use std::ops::ControlFlow::{self, Break, Continue};

use super::candidates::{Candidates, Next};
use super::context::{Context, goal_of};
use super::fallback::Fallback;
use super::memo::Memo;
use super::window::{Windows, may_take_matches, take_matches};
use crate::dfa::{Flags, Goal, Lanes, Run, Transition};
use crate::prefilter::{Candidate, Lead};
use crate::search::cache::MatchEnd;
use crate::sink::{Sink, Want};
use crate::syntax::{PatternId, Span};
use crate::tuning::{Feature, Usage};

/// How far past a hit the DFA looks, in one lane, for a position at which no thread is left.
const AFTER_HIT: usize = 256;
const NOWHERE: usize = usize::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    /// No attempt is under way, and only `from` tells where the search stands.
    #[default]
    Idle,
    /// `run` is that of the forward DFA.
    Scanning,
    /// `run` is that of the DFA for failure memoization.
    Memoizing,
    Finished,
}

/// How much of the text a search has before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::search) enum Scope {
    #[default]
    WholeHaystack,
    /// Part of a stream, of which the symbols before this position are known. Only a DFA can wait
    /// for more in any state, so nothing else is used.
    StreamUpTo(usize),
    /// The same, but the search stops as soon as it is idle.
    StreamUntilIdle(usize),
}

/// `Break` returns to the caller.
type Flow = ControlFlow<()>;

#[derive(Debug, Default)]
pub(in crate::search) struct Search {
    phase: Phase,
    scope: Scope,
    /// Where the next match may start, while the search is idle.
    from: usize,
    /// An empty match may not stand where the last match ended.
    last_end: usize,
    run: Run,
    /// The DFA reads no further. The edge of a whole haystack counts as a symbol after its bytes.
    end: usize,
    /// Where the DFA stops next, and the flags that stop it earlier.
    limit: usize,
    stop: Flags,
    /// From here on, the DFA goes idle when no thread is left, so that a new candidate is sought.
    past_hit: usize,
    /// Where the DFA last began to read all bytes.
    scan_start: usize,
    /// Whether the DFA has found a match, and reads on without a prefilter.
    is_among_matches: bool,
    candidates: Candidates,
    windows: Windows,
    memo: Memo,
    fallback: Fallback,
}

impl Search {
    /// Begins a search of `haystack` from `from`, where the last match may have ended.
    #[inline(always)]
    pub(in crate::search) fn begin(
        &mut self,
        haystack: &[u8],
        from: usize,
        last_end: Option<usize>,
    ) {
        (self.phase, self.from, self.last_end) = (Phase::Idle, from, last_end.unwrap_or(NOWHERE));
        (self.past_hit, self.scan_start, self.is_among_matches) = (0, from, false);
        self.candidates.reset();
        self.memo.reset(from);
        self.set_scope(haystack, Scope::WholeHaystack);
    }

    /// Begins a search at a candidate that the prefilter has already given.
    #[inline(always)]
    pub(in crate::search) fn begin_at(&mut self, haystack: &[u8], candidate: Candidate) {
        self.begin(haystack, candidate.start, None);
        self.past_hit = candidate.hit + 1;
    }

    /// Prepares to go on in `haystack`, which may have grown.
    #[inline(always)]
    pub(in crate::search) fn set_scope(&mut self, haystack: &[u8], scope: Scope) {
        (self.scope, self.limit, self.stop) = (scope, 0, Flags::NONE);
        match scope {
            Scope::WholeHaystack => self.end = haystack.len() + 1,
            Scope::StreamUpTo(end) => (self.end, self.past_hit) = (end, NOWHERE),
            Scope::StreamUntilIdle(end) => (self.end, self.past_hit) = (end, self.run.at),
        }
        self.windows.reset();
        self.fallback.reset();
    }

    /// The first candidate or match from `from` on, for a caller that runs its own DFA from there.
    /// `None` if there is neither.
    #[inline(always)]
    pub(in crate::search) fn lead(&mut self, cx: &mut Context<'_>, from: usize) -> Option<Lead> {
        // A lexer asks at every token, and no prefilter helps it.
        if self.candidates.are_unfiltered() {
            return Some(Lead::unfiltered(from));
        }
        let spans = &mut [Span::default()];
        self.candidates.reset();
        match self.candidates.next(cx, from, &mut Sink::new(Want::Spans, spans), false) {
            Next::Run(candidate) => Some(Lead::Candidate(candidate)),
            Next::LastMatch(span) => Some(Lead::Match(span)),
            Next::SinkFull => Some(Lead::Match(spans[0])),
            Next::Finished => None,
        }
    }

    /// Searches until the sink is full, or it has a match and the next may be far, or the text or
    /// the matches run out.
    pub(in crate::search) fn run(&mut self, cx: &mut Context<'_>, sink: &mut Sink<'_>) {
        let goal = goal_of(sink.want);
        loop {
            let flow = match self.phase {
                Phase::Idle => self.seek(cx, goal, sink),
                Phase::Scanning => self.scan(cx, goal, sink),
                Phase::Memoizing => self.scan_with_memo(cx, sink),
                Phase::Finished => Break(()),
            };
            if flow.is_break() {
                break;
            }
        }
        let at = if self.phase == Phase::Idle { self.from } else { self.run.at };
        self.candidates.count_unfiltered(at);
    }

    /// Counts `bytes` that a caller's own DFA has read after [`Search::lead`].
    #[inline(always)]
    pub(in crate::search) fn count_unfiltered(&mut self, bytes: usize) {
        self.candidates.count_unfiltered_bytes(bytes);
    }

    /// Finds where the next match can start, and starts the DFA there.
    #[inline(always)]
    fn seek(&mut self, cx: &mut Context<'_>, goal: Goal, sink: &mut Sink<'_>) -> Flow {
        let strategy = &cx.compiled.strategy;
        match self.scope {
            Scope::WholeHaystack if strategy.admits(cx.haystack, self.from) => {}
            Scope::WholeHaystack => return self.finish(),
            _ if strategy.is_anchored() && self.from > 0 => return self.finish(),
            Scope::StreamUpTo(end) if self.from < end => {
                // The run may have looked for an idle position in order to be promoted. It must not
                // turn to the prefilter from there, which would take the chunk for all the text.
                (self.scan_start, self.past_hit) = (self.scan_start.min(self.from), NOWHERE);
            }
            _ => return Break(()),
        }
        if self.from >= self.past_hit && !self.fallback.covers(self.from) {
            if let Some(cached) = cx.cache.dfas.existing(goal) {
                self.windows.close(&cached.dfa, self.from);
            }
            match self.candidates.next(cx, self.from, sink, !self.fallback.is_in_use(cx.compiled)) {
                Next::Run(Candidate { start, hit }) => {
                    if start > self.from {
                        self.scan_start = start;
                    }
                    (self.from, self.past_hit, self.limit) = (start, hit + 1, 0);
                    self.record_last_end(sink);
                }
                Next::SinkFull => {
                    (self.from, self.last_end) = (sink.resume(), sink.resume());
                    return Break(());
                }
                Next::LastMatch(span) => {
                    let _ = self.report(cx.haystack, span, sink);
                    return self.finish();
                }
                Next::Finished => return self.finish(),
            }
        }

        let dfa = cx.cache.dfas.for_new_run(cx.compiled, goal);
        if self.may_fall_back(sink.want) && self.fallback.is_wanted(cx.compiled, dfa) {
            return self.simulate(cx, sink);
        }
        (self.phase, self.stop) = (Phase::Scanning, Flags::NONE);
        self.run = dfa.start(cx.haystack, self.from);
        if self.limit <= self.from
            && !self.windows.lanes_cover(self.from)
            && !cx.compiled.tuning.forces(Feature::Lanes)
        {
            self.limit = (self.scan_start + Lanes::DELAY).min(self.past_hit).min(self.end);
        }
        Continue(())
    }

    /// Runs the forward DFA until it has a match, or goes idle.
    #[inline(always)]
    fn scan(&mut self, cx: &mut Context<'_>, goal: Goal, sink: &mut Sink<'_>) -> Flow {
        let haystack = cx.haystack;
        loop {
            if self.is_among_matches && self.stop == Flags::NONE && self.run.at < self.limit {
                let has_room = take_matches(cx, &mut self.run, self.limit, sink);
                self.record_last_end(sink);
                if !has_room {
                    return Break(());
                }
            }
            let halt = self.advance(cx, goal, sink);
            let at = self.run.at;
            if goal == Goal::Set && sink.unmatched == 0 {
                return self.finish();
            }
            let Some(transition) = halt else {
                if at < self.limit {
                    // A look-ahead waits for more of a stream.
                    return Break(());
                }
                if at == self.past_hit && at < self.end && !self.windows.lanes_cover(at) {
                    self.look_for_idle();
                    continue;
                }
                self.next_window(cx, goal, sink)?;
                match self.phase {
                    Phase::Scanning => continue,
                    _ => return Continue(()),
                }
            };
            if !transition.has(Flags::DONE) {
                (self.phase, self.from) = (Phase::Idle, at);
                return Continue(());
            }
            if at == haystack.len() {
                self.windows.close(cx.dfa(goal), at);
            }
            if goal == Goal::Earliest && transition.has(Flags::MATCH) {
                return self.report(
                    haystack,
                    Span { start: at, end: at, pattern: PatternId(0) },
                    sink,
                );
            }
            if goal != Goal::Leftmost || !self.run.has_match() {
                return self.finish();
            }
            let span = cx.span(MatchEnd::of(&self.run), sink.want);
            self.is_among_matches = at < self.past_hit && may_take_matches(cx.compiled);
            if transition.has(Flags::RESTARTED) && at < self.past_hit {
                self.run.restart(transition);
                match sink.push(haystack, span) {
                    true => continue,
                    false => return Break(()),
                }
            }
            let flow = self.report(haystack, span, sink);
            if (at > span.end || cx.compiled.tuning.forces(Feature::DoomedThreads))
                && self.from < self.end
                && let Some(run) = self.memo.take_over(cx, (span.end, at), self.from)
            {
                (self.phase, self.run) = (Phase::Memoizing, run);
            }
            return flow;
        }
    }

    /// Moves the run up to its limit, unless a transition stops it.
    #[inline(always)]
    fn advance(
        &mut self,
        cx: &mut Context<'_>,
        goal: Goal,
        sink: &mut Sink<'_>,
    ) -> Option<Transition> {
        let dfa = cx.cache.dfas.get(cx.compiled, goal);
        let text = (cx.haystack, &mut cx.cache.evaluator as _);
        let (run, limit, stop, ignore) = (&mut self.run, self.limit, self.stop, |_, _, _| ());
        dfa.count_loop_exit();
        match goal {
            Goal::Leftmost => dfa.advance::<true>(text, run, limit, stop, ignore),
            Goal::Set => {
                let mut matched = 0;
                let halt = dfa.advance::<false>(text, run, limit, stop, |_, _, own| matched |= own);
                sink.unmatched &= !(matched | halt.map_or(0, |transition| transition.label));
                halt
            }
            _ => dfa.advance::<false>(text, run, limit, stop, ignore),
        }
    }

    #[inline(always)]
    fn look_for_idle(&mut self) {
        (self.stop, self.limit) = (Flags::FRESH, (self.run.at + AFTER_HIT).min(self.end));
    }

    /// Sets the run's next limit, after it has followed any lanes as far as it can.
    #[inline(never)]
    fn next_window(&mut self, cx: &mut Context<'_>, goal: Goal, sink: &mut Sink<'_>) -> Flow {
        loop {
            if self.windows.lanes_cover(self.run.at) {
                let limit = self.windows.follow_lanes(cx, goal, &mut self.run, sink);
                self.limit = limit.unwrap_or(0);
                self.record_last_end(sink);
                match limit {
                    None => return Break(()),
                    Some(_) if self.windows.lanes_cover(self.run.at) => return Continue(()),
                    Some(_) => {}
                }
            }
            let (at, searched) = (self.run.at, self.run.at - self.scan_start);
            if at >= self.end || !sink.spans().is_empty() && searched > Lanes::WINDOW {
                self.limit = at;
                return Break(());
            }

            let cached = cx.cache.dfas.cached(cx.compiled, goal);
            let (is_promotion_due, dfa) = (cached.is_promotion_due(), &mut *cached.dfa);
            self.windows.close(dfa, at);
            dfa.review_if_due();
            if goal == Goal::Set && dfa.take_overflow().is_some() {
                // The caller does better with the patterns one by one.
                return Break(());
            }
            if self.may_fall_back(sink.want) && self.fallback.is_wanted(cx.compiled, dfa) {
                (self.phase, self.from) = (Phase::Idle, self.run.start_bound);
                return Continue(());
            }

            if std::mem::take(&mut self.stop) == Flags::FRESH {
                // Attempts overlap here, so look again later, and the later the longer that lasts.
                self.past_hit = at + searched.clamp(AFTER_HIT, 4 * Lanes::WINDOW);
            } else if at >= self.past_hit
                || is_promotion_due && self.past_hit > at + 4 * Lanes::WINDOW
            {
                self.look_for_idle();
                return Continue(());
            }
            let last = self.end.min(self.past_hit);
            let room = last.min(cx.haystack.len()) - at;
            let own = (dfa, goal, cx.compiled);
            let alone = self.windows.open(own, cx.haystack, &self.run, (room, searched));
            if alone > 0 {
                self.limit = (at + alone).min(last);
                return Continue(());
            }
        }
    }

    fn may_fall_back(&self, want: Want) -> bool {
        want.accepts_leftmost() && self.scope == Scope::WholeHaystack
    }

    /// Takes the matches of one window of the bit-parallel simulation.
    #[inline(never)]
    fn simulate(&mut self, cx: &mut Context<'_>, sink: &mut Sink<'_>) -> Flow {
        let to_hit = self.past_hit.saturating_sub(self.from);
        let searched = self.from.saturating_sub(self.scan_start);
        let len = if to_hit < Lanes::WINDOW { to_hit.max(searched) } else { searched };
        loop {
            match self.fallback.find(cx, self.from, len) {
                Ok(span) => self.report(cx.haystack, span, sink)?,
                Err(window_end) => self.from = window_end,
            }
            if !self.fallback.covers(self.from) {
                return Continue(());
            }
        }
    }

    /// Runs the DFA for failure memoization from match to match, until it has nothing to remember.
    #[inline(never)]
    fn scan_with_memo(&mut self, cx: &mut Context<'_>, sink: &mut Sink<'_>) -> Flow {
        loop {
            let has_room = self.memo.take_matches(cx, &mut self.run, self.end, sink);
            self.record_last_end(sink);
            if !has_room || !self.memo.advance(cx, &mut self.run, self.end) {
                return Break(());
            }
            if !self.run.has_match() {
                return self.finish();
            }
            let span = cx.span(MatchEnd::of(&self.run), sink.want);
            let flow = self.report(cx.haystack, span, sink);
            if !self.memo.start_next(&mut self.run, self.from) {
                return flow;
            }
            self.phase = Phase::Memoizing;
            flow?;
        }
    }

    /// Hands a match to `sink`, and goes idle after it.
    #[inline(always)]
    fn report(&mut self, haystack: &[u8], span: Span, sink: &mut Sink<'_>) -> Flow {
        let (is_empty, is_earliest) = (span.start == span.end, sink.want.is_earliest());
        let is_skipped = is_empty && span.end == self.last_end && !is_earliest;
        let has_room = is_skipped || sink.push(haystack, span);
        (self.phase, self.last_end) = (Phase::Idle, span.end);
        self.from = if is_earliest { sink.resume() } else { span.end + usize::from(is_empty) };
        if has_room { Continue(()) } else { Break(()) }
    }

    /// For matches that have gone into `sink` by other ways than [`Search::report`].
    #[inline(always)]
    fn record_last_end(&mut self, sink: &Sink<'_>) {
        self.last_end = sink.spans().last().map_or(self.last_end, |span| span.end);
    }

    #[inline(always)]
    fn finish(&mut self) -> Flow {
        self.phase = Phase::Finished;
        Break(())
    }

    #[inline(always)]
    pub(in crate::search) fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    pub(in crate::search) fn add_usage_to(&self, total: &mut Usage) {
        self.candidates.add_usage_to(total);
        self.memo.add_usage_to(total);
    }
}

/// What a stream needs in order to keep a search going from chunk to chunk.
impl Search {
    /// Where the next match may start and where the last one ended, if the search is idle.
    pub(in crate::search) fn idle_at(&self) -> Option<(usize, Option<usize>)> {
        let last_end = (self.last_end != NOWHERE).then_some(self.last_end);
        (self.phase == Phase::Idle).then_some((self.from, last_end))
    }

    /// No match that is yet to be reported starts before this. `None` if none is left.
    pub(in crate::search) fn start_bound(&self) -> Option<usize> {
        match self.phase {
            Phase::Idle => Some(self.from),
            Phase::Scanning | Phase::Memoizing => Some(self.run.start_bound),
            Phase::Finished => None,
        }
    }

    /// If a run is under way, the position that any attempt which still matters has reached.
    pub(in crate::search) fn reached(&self) -> Option<usize> {
        let reached = if self.run.has_match() { self.run.last_match.end } else { self.run.at };
        matches!(self.phase, Phase::Scanning | Phase::Memoizing).then_some(reached)
    }

    /// Tells a run that no match starts before `bound`.
    pub(in crate::search) fn raise_start_bound(&mut self, bound: usize) {
        let has_risen = bound > std::mem::replace(&mut self.run.start_bound, bound);
        if has_risen && self.phase == Phase::Scanning && !self.run.has_match() {
            // Starting anew from there lets the next chunk have a prefilter.
            (self.phase, self.from) = (Phase::Idle, bound);
        }
    }

    /// Moves to a haystack that lacks the first `dropped` bytes of the last one.
    pub(in crate::search) fn rebase(&mut self, dropped: usize) {
        self.run.rebase(dropped);
        self.memo.rebase(dropped);
        self.from = self.from.saturating_sub(dropped);
        self.scan_start = self.scan_start.saturating_sub(dropped);
        if self.last_end != NOWHERE {
            self.last_end = self.last_end.checked_sub(dropped).unwrap_or(NOWHERE);
        }
    }
}
