//! The groups of a match, at the speed of a DFA.
//!
//! Each transition of the groups' DFA has a note that tells, for each thread, which thread it came
//! from and which marks it crossed. The forward pass logs the transitions on which any of that
//! happens. Walking the log back from the thread that matched then tells which of those marks
//! were its own. This works for every pattern, whether or not one pass could tell the winner.
//!
//! A long match may fill the log. Then only the state at that point is kept, and the stretches
//! are run again from the last to the first, so memory stays small.

use super::Engine;
use super::cache::Cache;
use super::first::Lead;
use super::log::Log;
use super::sink::Want;
use crate::dfa::{Dfa, Flags, Goal, Notes, Run, Subset};
use crate::nfa::SlotId;
use crate::syntax::{PatternId, Span};

/// Patterns that need this many bytes are worth leaving a loop for.
const LONG_MATCH: usize = 8;

/// One bound of a group, if that took part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(usize);

impl Slot {
    pub(crate) const UNSET: Slot = Slot(0);

    #[inline]
    fn at(position: usize) -> Slot {
        Slot(position + 1)
    }

    #[inline]
    pub(crate) fn bounds([start, end]: [Slot; 2]) -> Option<(usize, usize)> {
        // A match crosses both marks of a group or neither.
        Some((start.0.checked_sub(1)?, end.0 - 1))
    }
}

impl Engine {
    /// The first match from `start` on. Its groups go into `slots`, which has two for each.
    pub(crate) fn captures(
        &self,
        haystack: &[u8],
        start: usize,
        slots: &mut [Slot],
    ) -> Option<Span> {
        if !self.plan.admits(haystack.len(), start) {
            return None;
        }
        self.caches.with(|cache| {
            let from = match self.plan.is_anchored() {
                true => start,
                false => match self.first_lead::<{ Want::SPANS }>(cache, haystack, start)? {
                    Lead::From(from) => from,
                    Lead::Match(span) => {
                        return Some(self.fill_groups(cache, haystack, span, slots));
                    }
                },
            };
            self.captures_from(cache, haystack, from, slots)
        })
    }

    /// A lexer's matches start where it stands, and most others just where the filter says. One
    /// pass then finds the end together with the groups.
    #[inline(never)]
    fn captures_from(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        start: usize,
        slots: &mut [Slot],
    ) -> Option<Span> {
        if slots.len() > 2 && (self.plan.is_anchored() || cache.starts_at_once > 0) {
            let end = self.groups_from(cache, haystack, start, haystack.len(), slots);
            if end.is_some() || self.plan.is_anchored() {
                cache.starts_at_once = (cache.starts_at_once + 1).min(8);
                return end.map(|end| Span { start, end, pattern: PatternId(0) });
            }
        }
        let span = self.first_from::<{ Want::SPANS }>(cache, haystack, start);
        let change = if span.is_some_and(|span| span.start == start) { 1 } else { -1 };
        cache.starts_at_once = (cache.starts_at_once + change).clamp(-4, 8);
        Some(self.fill_groups(cache, haystack, span?, slots))
    }

    /// Writes the groups of a known match.
    #[inline]
    pub(super) fn fill_groups(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        span: Span,
        slots: &mut [Slot],
    ) -> Span {
        match slots {
            [start, end] => (*start, *end) = (Slot::at(span.start), Slot::at(span.end)),
            _ => {
                let end = self.groups_from(cache, haystack, span.start, span.end, slots);
                debug_assert_eq!(end, Some(span.end));
            }
        }
        span
    }

    /// The end of the preferred match from `start` among those that end by `last_end`.
    #[inline(never)]
    fn groups_from(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        start: usize,
        last_end: usize,
        slots: &mut [Slot],
    ) -> Option<usize> {
        let (dfa, log) = (self.dfa(&mut cache.groups, Goal::Groups), &mut cache.log);
        let mut run = dfa.start(haystack, start);
        log.clear();
        // Up to the first end of a match the loop has less to keep track of.
        let (limit, is_long) = (last_end + 1, self.plan.lengths.min >= LONG_MATCH);
        let early =
            is_long.then(|| log.advance::<false>(dfa, haystack, &mut run, limit, Flags::MATCH));
        let halt = match early {
            Some(Some(step)) if step.entry.has(Flags::DONE) => {
                run.note_match(step);
                Some(step)
            }
            Some(None) => None,
            _ => log.advance::<true>(dfa, haystack, &mut run, limit, Flags::NONE),
        };
        let end = if halt.is_none() && run.at <= last_end || dfa.notes_are_full() {
            groups_of_long_match(dfa, log, haystack, start, last_end, slots)?
        } else if run.has_match() {
            slots.fill(Slot::UNSET);
            let (notes, end) = (dfa.notes(), run.found.end);
            let mut put = |mark: SlotId, at: usize| slots[mark.0 as usize] = Slot::at(at);
            let last = notes.of_match(run.found.step.label);
            walk_back(notes, log, last.parent, end, &mut put);
            notes.for_each_mark(last, |mark| put(mark, end));
            end
        } else {
            return None;
        };
        (slots[0], slots[1]) = (Slot::at(start), Slot::at(end));
        Some(end)
    }
}

/// Follows `thread`, which stands at `end`, back to where the log begins, and gives the thread
/// there. The marks on the way are then put from first to last.
#[inline(always)]
fn walk_back(
    notes: &Notes,
    log: &mut Log,
    mut thread: u32,
    end: usize,
    mut put: impl FnMut(SlotId, usize),
) -> u32 {
    let (positions, labels) = log.before(end);
    if notes.has_rivals() {
        for label in labels.iter_mut().rev() {
            *label += thread as usize;
            thread = notes.of_thread(*label).parent;
        }
    }
    for (&at, &place) in positions.iter().zip(&*labels) {
        notes.for_each_mark(notes.of_thread(place), |mark| put(mark, at));
    }
    thread
}

#[cold]
fn groups_of_long_match(
    dfa: &mut Dfa,
    log: &mut Log,
    haystack: &[u8],
    start: usize,
    last_end: usize,
    slots: &mut [Slot],
) -> Option<usize> {
    let first = dfa.start(haystack, start).state;
    let mut checkpoints = vec![(start, dfa.subset(first))];
    let whole = replay(dfa, log, haystack, &mut checkpoints, last_end + 1);
    let end = whole.has_match().then_some(whole.found.end)?;
    checkpoints.retain(|checkpoint| checkpoint.0 <= end);

    slots.fill(Slot::UNSET);
    let label = replay(dfa, log, haystack, &mut checkpoints, end + 1).found.step.label;
    // Later stretches come first here, and a group keeps its last marks.
    let mut put = |mark: SlotId, at: usize| {
        let slot = &mut slots[mark.0 as usize];
        *slot = Slot::at(at).max(*slot);
    };
    let last = dfa.notes().of_match(label);
    dfa.notes().for_each_mark(last, |mark| put(mark, end));
    let (mut thread, mut at) = (last.parent, end);
    while let Some((log_start, _)) = checkpoints.pop() {
        (thread, at) = (walk_back(dfa.notes(), log, thread, at, &mut put), log_start);
        if !checkpoints.is_empty() {
            replay(dfa, log, haystack, &mut checkpoints, at);
        }
    }
    Some(end)
}

/// Runs from the last checkpoint to `limit`. The log then starts at the last checkpoint, since
/// one is added whenever the log or the notes fill.
fn replay(
    dfa: &mut Dfa,
    log: &mut Log,
    haystack: &[u8],
    checkpoints: &mut Vec<(usize, Subset)>,
    limit: usize,
) -> Run {
    let (at, subset) = &checkpoints[checkpoints.len() - 1];
    let mut run = dfa.resume(*at, subset);
    loop {
        if dfa.notes_are_full() {
            dfa.forget_notes(&mut run);
        }
        log.clear();
        if log.advance::<true>(dfa, haystack, &mut run, limit, Flags::NONE).is_some()
            || run.at >= limit
        {
            return run;
        }
        checkpoints.push((run.at, dfa.subset(run.state)));
    }
}
