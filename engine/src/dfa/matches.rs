//! Running a DFA from one match straight on to the next.
//!
//! Where matches are dense, as a lexer's are, going back to the search loop for each would cost more
//! than reading them. Most need nothing from it: the DFA knows where they start, and the next search
//! begins at their end, or a few bytes back.

use super::lazy::Dfa;
use super::run::{LastMatch, Run};
use super::subset::NextStart;
use super::transition::{Flags, Transition};

/// Reading this many bytes past each match, and then again, needs no failure memoization.
pub(crate) const HARMLESS_RESCAN: usize = 8;

impl Dfa {
    /// Moves the `run` of an unanchored DFA for the leftmost match toward `limit`, and hands `take`
    /// the start bound, the end and the transition of each match. It leaves a match that is empty or
    /// lacks its start, and an unknown transition, to [`Dfa::advance`], and stops when `take`
    /// says no.
    #[inline(always)]
    pub(crate) fn advance_over_matches(
        &mut self,
        haystack: &[u8],
        run: &mut Run,
        limit: usize,
        mut take: impl FnMut(usize, usize, Transition) -> bool,
    ) {
        let (table, limit, first) = (&*self.table, limit.min(haystack.len()), run.at);
        let (mut own, mut wants_more) = (*run, true);
        let (mut rescanned, mut jumps, mut jumped) = (0, 0, 0);
        while wants_more
            && let Some(halt) =
                own.scan::<true>(table, haystack, limit, Flags::ACCELERATED, |_, _, _| ())
        {
            let at = own.at;
            if !halt.has(Flags::DONE) {
                let last = own.jump(table, haystack, limit, halt);
                (jumps, jumped) = (jumps + 1, jumped + own.at - at);
                own.take::<true>(last);
                continue;
            }
            let (start_bound, end, last) =
                (own.start_bound, own.last_match.end, own.last_match.transition);
            let is_plain = own.has_plain_match();
            if halt.has(Flags::RESTARTED) && is_plain {
                own.restart(halt);
            } else if is_plain
                && !halt.has(Flags::UNKNOWN)
                && at - end <= HARMLESS_RESCAN
                && let Some(next) = Run::forward(table, haystack, end)
            {
                (own, rescanned) = (next, rescanned + at - end);
            } else {
                break;
            }
            wants_more = take(start_bound, end, last);
        }
        *run = own;
        self.usage.steps += (own.at + rescanned - first) as u64;
        self.count_jumps(jumps, jumped);
    }

    /// The same for the DFA of failure memoization, whose next search begins at the end of each match,
    /// in a state that knows of the threads that failed. Gives the furthest position that was read.
    #[inline(always)]
    pub(crate) fn advance_over_memoized_matches(
        &mut self,
        haystack: &[u8],
        run: &mut Run,
        limit: usize,
        mut take: impl FnMut(usize, usize, Transition) -> bool,
    ) -> usize {
        let (table, builder, limit) = (&*self.table, self.builder(), limit.min(haystack.len()));
        let (mut own, mut wants_more, mut furthest, mut rescanned) = (*run, true, run.at, 0);
        while wants_more
            && let Some(halt) =
                own.scan::<true>(table, haystack, limit, Flags::ACCELERATED, |_, _, _| ())
            && halt.has(Flags::DONE)
            && !halt.has(Flags::UNKNOWN)
            && own.has_plain_match()
            && let Some(next) = builder.known_next_start(own.last_match.from, NextStart::Here)
        {
            let LastMatch { end, transition, .. } = own.last_match;
            (furthest, rescanned) = (furthest.max(own.at), rescanned + own.at - end);
            wants_more = take(own.start_bound, end, transition);
            own = Run::new(end, next);
        }
        self.usage.steps += (own.at + rescanned - run.at) as u64;
        *run = own;
        furthest
    }
}
