//! The groups of a match, at the speed of a DFA.
//!
//! Each transition of the groups' DFA has a note that tells, for each thread, which thread it came
//! from and which marks it crossed. The forward pass logs the transitions on which any of that
//! happens. Walking the log back from the thread that matched then meets each group's last marks
//! first. This works for every pattern, whether or not one pass could tell the winner.
//!
//! A long match may fill the log. Then only the state at that point is kept, and the stretches
//! are run again from the last to the first, so memory stays small.

use super::Engine;
use super::cache::Cache;
use super::log::Log;
use super::sink::Want;
use crate::dfa::{Crossing, Dfa, Flags, Goal, Notes, Run, Step, Subset};
use crate::nfa::{SlotId, Trail};
use crate::syntax::{PatternId, Span};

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
            // Lexers and parsers of whole lines match where they stand, which needs only one pass.
            if slots.len() > 2 && (self.plan.is_anchored() || cache.starts_at_once > 0) {
                let end = self.groups_from(cache, haystack, start, haystack.len(), slots);
                if end.is_some() || self.plan.is_anchored() {
                    cache.starts_at_once = (cache.starts_at_once + 1).min(8);
                    return end.map(|end| Span { start, end, pattern: PatternId(0) });
                }
            }
            let span = self.first_with::<{ Want::SPANS }>(cache, haystack, start);
            let change = if span.is_some_and(|span| span.start == start) { 1 } else { -2 };
            cache.starts_at_once = (cache.starts_at_once + change).clamp(-4, 8);
            self.fill_groups(cache, haystack, span?, slots);
            span
        })
    }

    /// Writes the groups of a known match.
    #[inline]
    pub(super) fn fill_groups(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        span: Span,
        slots: &mut [Slot],
    ) {
        match slots {
            [start, end] => (*start, *end) = (Slot::at(span.start), Slot::at(span.end)),
            _ => {
                let end = self.groups_from(cache, haystack, span.start, span.end, slots);
                debug_assert_eq!(end, Some(span.end));
            }
        }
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
        // Most patterns match only at their end, so the loop need not keep track of matches.
        let mut halt = log.advance::<false>(dfa, haystack, &mut run, last_end + 1, Flags::MATCH);
        match halt {
            Some(step) if step.entry.has(Flags::DONE) => run.note_match(step),
            Some(_) => halt = run_tracking(dfa, log, haystack, &mut run, last_end + 1),
            None => {}
        }
        let end = if halt.is_none() && run.at <= last_end || dfa.notes_are_full() {
            groups_of_long_match(dfa, log, haystack, start, last_end, slots)?
        } else if run.has_match() {
            slots.fill(Slot::UNSET);
            let notes = dfa.notes();
            let thread = cross(notes, notes.of_match(run.found.step.label), run.found.end, slots);
            walk_back(notes, log, thread, run.found.end, slots);
            run.found.end
        } else {
            return None;
        };
        (slots[0], slots[1]) = (Slot::at(start), Slot::at(end));
        Some(end)
    }
}

#[inline(never)]
fn run_tracking(
    dfa: &mut Dfa,
    log: &mut Log,
    haystack: &[u8],
    run: &mut Run,
    limit: usize,
) -> Option<Step> {
    log.advance::<true>(dfa, haystack, run, limit, Flags::NONE)
}

/// Sets the marks of one step, unless a later step has, and gives the thread before it.
#[inline(always)]
fn cross(notes: &Notes, crossing: Crossing, at: usize, slots: &mut [Slot]) -> u32 {
    let mut set = |mark: SlotId| {
        let slot = &mut slots[mark.0 as usize];
        slot.0 = slot.0.max(Slot::at(at).0);
    };
    crossing.marks.into_iter().for_each(&mut set);
    if crossing.earlier != Trail::NONE {
        notes.marks(crossing.earlier).for_each(set);
    }
    crossing.parent
}

/// Follows `thread`, which stands at `end`, back to where the log begins.
#[inline(always)]
fn walk_back(notes: &Notes, log: &mut Log, mut thread: u32, end: usize, slots: &mut [Slot]) -> u32 {
    log.cut(end);
    for (at, label) in log.entries().rev() {
        thread = cross(notes, notes.of_thread(label, thread), at, slots);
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
    let (mut thread, mut at) = (cross(dfa.notes(), dfa.notes().of_match(label), end, slots), end);
    while let Some((log_start, _)) = checkpoints.pop() {
        (thread, at) = (walk_back(dfa.notes(), log, thread, at, slots), log_start);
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
        if run_tracking(dfa, log, haystack, &mut run, limit).is_some() || run.at >= limit {
            return run;
        }
        checkpoints.push((run.at, dfa.subset(run.state)));
    }
}
