//! The groups of a match, at the speed of a DFA.
//!
//! A transition on which some thread crosses a group's mark has a note. It tells which marks each
//! thread crossed, and which entry of the note before is that thread's. The forward pass logs
//! these transitions, and walking the log back from the match tells which marks were its own.
//! As long as all threads have always crossed the same marks, they are put at once, with no log.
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

/// Two slots for each group, to be filled. After a search that fails they mean nothing.
pub(crate) struct Marks<'a> {
    slots: &'a mut [Slot],
    /// Slots 0 and 1 aside, all outside this range are unset. A lexer has many groups and sets
    /// few, and clearing them all would be most of its work.
    used: (usize, usize),
}

impl<'a> Marks<'a> {
    /// What [`Marks::used`] is for slots that are all unset.
    pub(crate) const UNUSED: (usize, usize) = (usize::MAX, 0);

    /// For slots that are all unset.
    #[inline]
    pub(crate) fn blank(slots: &'a mut [Slot]) -> Marks<'a> {
        Marks::new(slots, Marks::UNUSED)
    }

    /// For slots that may hold anything.
    #[inline]
    pub(crate) fn reused(slots: &'a mut [Slot]) -> Marks<'a> {
        Marks::new(slots, (2, slots.len()))
    }

    /// `used` is what the last `Marks` on these slots gave.
    #[inline]
    pub(crate) fn new(slots: &'a mut [Slot], used: (usize, usize)) -> Marks<'a> {
        Marks { slots, used }
    }

    #[inline]
    pub(crate) fn used(&self) -> (usize, usize) {
        self.used
    }

    #[inline(always)]
    fn clear(&mut self) {
        match self.slots.get_mut(self.used.0..self.used.1) {
            Some([start, end]) => (*start, *end) = (Slot::UNSET, Slot::UNSET),
            Some(used) => used.fill(Slot::UNSET),
            None => {}
        }
        self.used = Marks::UNUSED;
    }

    #[inline(always)]
    fn put(&mut self, mark: SlotId, at: usize) {
        let slot = mark.0 as usize;
        self.slots[slot] = Slot::at(at);
        let first = if slot == 0 { usize::MAX } else { slot };
        self.used = (self.used.0.min(first), self.used.1.max(slot + 1));
    }

    /// For writing without `put`.
    #[inline(always)]
    fn all(&mut self) -> &mut [Slot] {
        self.used = (2, self.slots.len());
        self.slots
    }

    #[inline(always)]
    fn put_match(&mut self, start: usize, end: usize) {
        (self.slots[0], self.slots[1]) = (Slot::at(start), Slot::at(end));
    }
}

impl Engine {
    /// The first match from `start` on, with its groups in `marks`.
    pub(crate) fn captures(
        &self,
        haystack: &[u8],
        start: usize,
        marks: &mut Marks<'_>,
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
                        return Some(self.fill_groups(cache, haystack, span, marks));
                    }
                },
            };
            // A lexer's matches start where it stands, and most others just where the filter
            // says. One pass then finds the end together with the groups.
            if marks.slots.len() > 2 && (self.plan.is_anchored() || cache.starts_at_once > 0) {
                let end = self.groups_from(cache, haystack, from, haystack.len(), marks);
                if end.is_some() || self.plan.is_anchored() {
                    cache.starts_at_once = (cache.starts_at_once + 1).min(8);
                    return end.map(|end| Span { start: from, end, pattern: PatternId(0) });
                }
            }
            self.match_then_groups(cache, haystack, from, marks)
        })
    }

    #[inline(never)]
    fn match_then_groups(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        from: usize,
        marks: &mut Marks<'_>,
    ) -> Option<Span> {
        let span = self.first_from::<{ Want::SPANS }>(cache, haystack, from);
        let change = if span.is_some_and(|span| span.start == from) { 1 } else { -1 };
        cache.starts_at_once = (cache.starts_at_once + change).clamp(-4, 8);
        Some(self.fill_groups(cache, haystack, span?, marks))
    }

    /// Writes the groups of a known match, and gives it back.
    #[inline]
    pub(super) fn fill_groups(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        span: Span,
        marks: &mut Marks<'_>,
    ) -> Span {
        if marks.slots.len() == 2 {
            marks.put_match(span.start, span.end);
        } else {
            let end = self.groups_from(cache, haystack, span.start, span.end, marks);
            debug_assert_eq!(end, Some(span.end));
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
        marks: &mut Marks<'_>,
    ) -> Option<usize> {
        let (dfa, log) = (self.dfa(&mut cache.groups, Goal::Groups), &mut cache.log);
        let (mut run, limit) = (dfa.start(haystack, start), last_end + 1);
        marks.clear();
        log.clear();
        let mut halt = None;
        if dfa.notes().are_direct() {
            // Only up to the first match: what comes after it may lead to no better one.
            let slots = marks.all();
            halt = dfa.advance::<false>(haystack, &mut run, limit, Flags::MATCH, |at, _, label| {
                for mark in Notes::direct_marks(label) {
                    // The step that ends direct notes has a label of the other kind.
                    if let Some(slot) = slots.get_mut(mark.0 as usize) {
                        *slot = Slot::at(at);
                    }
                }
            });
            halt = halt.filter(|step| step.entry.has(Flags::DONE));
            halt.inspect(|&step| run.note_match(step));
        }
        if halt.is_none() {
            halt = log.advance::<true>(dfa, haystack, &mut run, limit, Flags::NONE);
        }
        if halt.is_none() && run.at < limit || dfa.notes_are_full() {
            return groups_of_long_match(dfa, log, haystack, start, last_end, marks);
        }
        let (notes, end) = (dfa.notes(), run.has_match().then_some(run.found.end)?);
        let last = notes.crossings()[notes.place(run.found.step.label)];
        walk_back(notes, log, last.parent, end, |mark, at| marks.put(mark, at));
        notes.for_each_mark(last, |mark| marks.put(mark, end));
        marks.put_match(start, end);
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
    let ((positions, labels), crossings) = (log.before(end), notes.crossings());
    for label in labels.iter_mut().rev() {
        *label = notes.place(*label as u32) + 1 + thread as usize;
        thread = crossings[*label].parent;
    }
    for (&at, &place) in positions.iter().zip(&*labels) {
        notes.for_each_mark(crossings[place], |mark| put(mark, at));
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
    marks: &mut Marks<'_>,
) -> Option<usize> {
    let first = dfa.start(haystack, start).state;
    let mut checkpoints = vec![(start, dfa.subset(first))];
    let (end, _) = replay(dfa, log, haystack, &mut checkpoints, last_end + 1)?;
    checkpoints.retain(|checkpoint| checkpoint.0 <= end);

    marks.clear();
    let slots = marks.all();
    // Later stretches come first here, and a group keeps its last marks.
    let mut put = |mark: SlotId, at: usize| {
        let slot = &mut slots[mark.0 as usize];
        *slot = Slot::at(at).max(*slot);
    };
    let (_, label) = replay(dfa, log, haystack, &mut checkpoints, end + 1)?;
    let last = dfa.notes().crossings()[dfa.notes().place(label)];
    dfa.notes().for_each_mark(last, |mark| put(mark, end));
    let (mut thread, mut at) = (last.parent, end);
    while let Some((log_start, _)) = checkpoints.pop() {
        (thread, at) = (walk_back(dfa.notes(), log, thread, at, &mut put), log_start);
        if !checkpoints.is_empty() {
            replay(dfa, log, haystack, &mut checkpoints, at);
        }
    }
    marks.put_match(start, end);
    Some(end)
}

/// Runs from the last checkpoint to `limit`. The log then starts at the last checkpoint, since
/// one is added whenever the log or the notes fill. Gives the end and the label of the last match.
fn replay(
    dfa: &mut Dfa,
    log: &mut Log,
    haystack: &[u8],
    checkpoints: &mut Vec<(usize, Subset)>,
    limit: usize,
) -> Option<(usize, u32)> {
    let mut last_match = None;
    loop {
        let (at, subset) = &checkpoints[checkpoints.len() - 1];
        if dfa.notes_are_full() {
            dfa.forget_notes(&mut Run::default());
        }
        let (mut run, was_direct) = (dfa.resume(*at, subset), dfa.notes().are_direct());
        log.clear();
        let halt = log.advance::<true>(dfa, haystack, &mut run, limit, Flags::NONE);
        if was_direct != dfa.notes().are_direct() {
            continue;
        }
        if run.has_match() {
            last_match = Some((run.found.end, run.found.step.label));
        }
        if halt.is_some() || run.at >= limit {
            return last_match;
        }
        checkpoints.push((run.at, dfa.subset(run.state)));
    }
}
