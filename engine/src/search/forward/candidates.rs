//! Where the DFA should run next: at an anchor, or at a prefilter's candidate.

use super::context::{Context, goal_of};
use crate::dfa::Goal;
use crate::prefilter::{Candidate, Cursor, Outcome};
use crate::search::confirm::Confirmer;
use crate::search::prefiltering::Prefiltering;
use crate::search::strategy::Anchors;
use crate::sink::{Sink, Want};
use crate::syntax::{PatternId, Span};
use crate::tuning::{Feature, Usage};

/// What comes next in a search.
pub(super) enum Next {
    /// The DFA should run from the candidate's start, at least until it is past its hit.
    Run(Candidate),
    /// The last match of the haystack, which needs no forward DFA.
    LastMatch(Span),
    /// The prefilter has filled the sink with matches.
    SinkFull,
    Finished,
}

/// How far one search has got through its candidates.
#[derive(Debug, Default)]
pub(super) struct Candidates {
    /// It is kept from search to search. `None` until a prefilter is worth planning.
    prefiltering: Option<Prefiltering>,
    cursor: Cursor,
    /// The start of the prefilter's last candidate.
    last_start: Option<usize>,
    /// From where the DFA has run without a prefilter, as far as that is yet to be counted.
    unfiltered_from: Option<usize>,
}

impl Candidates {
    #[inline(always)]
    pub(super) fn reset(&mut self) {
        self.cursor.reset();
        (self.last_start, self.unfiltered_from) = (None, None);
    }

    /// Whether the next candidate is sure to be the rest of the haystack.
    #[inline(always)]
    pub(super) fn are_unfiltered(&self) -> bool {
        self.prefiltering.as_ref().is_some_and(Prefiltering::is_off)
    }

    /// No match starts between `from` and what this gives, but for those that it has put into
    /// `sink`. Only if it `may_confirm` does it run the DFA to find any.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        cx: &mut Context<'_>,
        from: usize,
        sink: &mut Sink<'_>,
        may_confirm: bool,
    ) -> Next {
        match cx.compiled.strategy.anchors {
            Anchors::None => self.next_by_prefilter(cx, from, sink, may_confirm),
            Anchors::Start => Next::Run(Candidate::rest(from)),
            Anchors::Either if from == 0 => Next::Run(Candidate::at(0)),
            Anchors::Either | Anchors::End => next_from_end(cx, from, sink.want),
        }
    }

    #[inline(always)]
    fn next_by_prefilter(
        &mut self,
        cx: &mut Context<'_>,
        from: usize,
        sink: &mut Sink<'_>,
        may_confirm: bool,
    ) -> Next {
        self.count_unfiltered(from);
        let (compiled, haystack) = (cx.compiled, cx.haystack);
        if self.prefiltering.is_none() && compiled.is_worth_planning(haystack.len() - from) {
            self.prefiltering = Some(Prefiltering::new(compiled));
        }
        let Some(prefiltering) = &mut self.prefiltering else {
            return Next::Run(Candidate::rest(from));
        };
        let place = (haystack, from, self.last_start.map(|start| from.saturating_sub(start)));
        let mut confirmer = None;
        if may_confirm
            && goal_of(sink.want) == Goal::Leftmost
            && prefiltering.gives_candidates()
            && cx.cache.dfas.existing(Goal::Leftmost).is_some()
        {
            cx.cache.dfas.for_new_run(compiled, Goal::Leftmost);
            let (dfa, reverse) = cx.cache.split(Goal::Leftmost);
            confirmer = Some(Confirmer { compiled, dfa, reverse, bytes_read: 0 });
        }
        let outcome =
            prefiltering.next(compiled, &mut self.cursor, place, sink, confirmer.as_mut());
        if let Some(Confirmer { bytes_read, .. }) = confirmer {
            cx.dfa(Goal::Leftmost).count_steps(bytes_read);
        }
        self.unfiltered_from = matches!(outcome, Outcome::Unfiltered(_)).then_some(from);
        match outcome {
            // Copying the candidate whole would have to wait for the writes of its two fields.
            Outcome::Candidate(Candidate { start, hit })
            | Outcome::Unfiltered(Candidate { start, hit }) => {
                self.last_start = Some(start);
                Next::Run(Candidate { start, hit })
            }
            Outcome::SinkFull => {
                self.last_start = Some(sink.resume());
                Next::SinkFull
            }
            Outcome::Finished => Next::Finished,
        }
    }

    /// Counts the text up to `at` that the DFA has searched without a prefilter.
    #[inline(always)]
    pub(super) fn count_unfiltered(&mut self, at: usize) {
        if let Some(from) = &mut self.unfiltered_from {
            let bytes = at.saturating_sub(std::mem::replace(from, at));
            self.count_unfiltered_bytes(bytes);
        }
    }

    #[inline(always)]
    pub(super) fn count_unfiltered_bytes(&mut self, bytes: usize) {
        self.prefiltering.iter_mut().for_each(|own| own.count_unfiltered(bytes));
    }

    pub(super) fn add_usage_to(&self, total: &mut Usage) {
        self.prefiltering.iter().for_each(|own| own.add_usage_to(total));
    }
}

/// Where all matches end at the end of the haystack, the leftmost is the longest, and the reverse
/// DFA finds it. Only if it matters whose match that is must the forward DFA run.
#[inline(never)]
fn next_from_end(cx: &mut Context<'_>, from: usize, want: Want) -> Next {
    let (compiled, end) = (cx.compiled, cx.haystack.len());
    cx.cache.usage.record(Feature::FromEnd, 1);
    let start = cx.cache.reverse().start_of(compiled, cx.haystack, (from, end), want.is_earliest());
    match start {
        None => Next::Finished,
        Some(start)
            if want == Want::Patterns || want == Want::Spans && compiled.patterns.len() > 1 =>
        {
            Next::Run(Candidate::rest(start))
        }
        Some(start) => Next::LastMatch(Span { start, end, pattern: PatternId(0) }),
    }
}
