//! The groups of a match, at the speed of a DFA.
//!
//! A transition on which some thread crosses a group's mark has a note. It tells which marks each
//! thread crossed, and which entry of the note before is that thread's. The forward pass logs
//! these transitions, and walking the log back from the match tells which marks were its own.
//! As long as all threads have always crossed the same marks, they are put at once, with no log.
//!
//! A long match may fill the log. Then only the state at that point is kept, and the stretches
//! are run again from the last to the first. If even those states take more room than the
//! cache has, fewer are kept, and the ones between are found again in turn.

use super::Engine;
use super::cache::Cache;
use super::first::Lead;
use super::log::{Log, Logged};
use super::marks::{Marks, Slot};
use super::sink::Want;
use crate::dfa::{Crossing, Flags, Goal, Notes, Run, Subset};

use crate::syntax::Span;

const FEWEST_CHECKPOINTS: usize = 16;

impl Engine {
    /// The end of the first match from `start` on. Its groups, 0 among them, go into `marks`.
    #[inline]
    pub(crate) fn captures(
        &self,
        haystack: &[u8],
        start: usize,
        marks: &mut Marks<'_>,
    ) -> Option<usize> {
        if self.rules_out(haystack, start) {
            None
        } else {
            self.captures_with_cache(haystack, start, marks)
        }
    }

    #[inline(never)]
    fn captures_with_cache(
        &self,
        haystack: &[u8],
        start: usize,
        marks: &mut Marks<'_>,
    ) -> Option<usize> {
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
                    return end;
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
    ) -> Option<usize> {
        let span = self.first_from::<{ Want::SPANS }>(cache, haystack, from);
        let change = if span.is_some_and(|span| span.start == from) { 1 } else { -1 };
        cache.starts_at_once = (cache.starts_at_once + change).clamp(-4, 8);
        Some(self.fill_groups(cache, haystack, span?, marks))
    }

    /// Writes the groups of a known match, and gives its end.
    #[inline]
    pub(super) fn fill_groups(
        &self,
        cache: &mut Cache,
        haystack: &[u8],
        span: Span,
        marks: &mut Marks<'_>,
    ) -> usize {
        if marks.slots.len() == 2 {
            marks.put_match(span.start, span.end);
        } else {
            let end = self.groups_from(cache, haystack, span.start, span.end, marks);
            debug_assert_eq!(end, Some(span.end));
        }
        span.end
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
        let logged = self.logged(&mut cache.groups, Goal::Groups);
        let (mut run, limit) = (logged.dfa.start(haystack, start), last_end + 1);
        marks.clear();
        logged.log.clear();
        if logged.dfa.notes().are_direct() {
            return groups_at_once(logged, haystack, run, limit, marks);
        }
        let halt = logged.leg::<true>(haystack, &mut run, limit, Flags::NONE);
        match halt.is_some_and(|step| step.ends_dash(Flags::NONE)) && !logged.dfa.notes_are_full() {
            true => put_logged(logged, start, marks),
            false => groups_by_log(logged, haystack, start, run, limit, marks),
        }
    }
}

/// Puts the marks of direct labels as the run passes them.
#[inline(always)]
fn groups_at_once(
    logged: &mut Logged,
    haystack: &[u8],
    mut run: Run,
    limit: usize,
    marks: &mut Marks<'_>,
) -> Option<usize> {
    let (start, mut passed) = (run.at, Flags::NONE);
    let halt = logged.dfa.advance::<false>(
        haystack,
        &mut run,
        limit,
        Flags::NONE,
        marks.putter(&mut passed),
    );
    match halt.filter(|_| !logged.dfa.notes_are_full()) {
        Some(step) if step.entry.has(Flags::MATCH) => {
            let notes = logged.dfa.notes();
            marks.put(notes, &notes.crossings()[notes.place(step.label)], run.at);
            marks.put_match(start, run.at);
            Some(run.at)
        }
        Some(_) if !passed.has(Flags::MATCH) => None,
        // The match ended before the run did, so later marks may have overwritten its own.
        _ => {
            marks.clear();
            let run = logged.dfa.start(haystack, start);
            groups_by_log(logged, haystack, start, run, limit, marks)
        }
    }
}

/// Goes on with a run from `start` whose notes so far are in the log.
#[inline(never)]
fn groups_by_log(
    logged: &mut Logged,
    haystack: &[u8],
    start: usize,
    mut run: Run,
    limit: usize,
    marks: &mut Marks<'_>,
) -> Option<usize> {
    let halt = logged.advance(haystack, &mut run, limit, Flags::NONE);
    match halt.is_none() && run.at < limit || logged.dfa.notes_are_full() {
        true => groups_of_long_match(logged, haystack, start, limit, marks),
        false => put_logged(logged, start, marks),
    }
}

/// Puts the marks of the log's last match, and gives its end.
#[inline(always)]
fn put_logged(
    Logged { dfa, log }: &mut Logged,
    start: usize,
    marks: &mut Marks<'_>,
) -> Option<usize> {
    let ((end, label), notes) = (log.last_match()?, dfa.notes());
    let last = &notes.crossings()[notes.place(label)];
    // A local copy stays in registers.
    let mut local = Marks::new(marks.slots, marks.used);
    walk_back(notes, log, last.parent, end, |crossing, at| local.put(notes, crossing, at));
    local.put(notes, last, end);
    local.put_match(start, end);
    marks.used = local.used;
    Some(end)
}

/// Follows `thread`, which stands at `end`, back to where the log begins, and gives the thread
/// there. The crossings on the way are then put from first to last.
#[inline(always)]
fn walk_back(
    notes: &Notes,
    log: &mut Log,
    mut thread: u32,
    end: usize,
    mut put: impl FnMut(&Crossing, usize),
) -> u32 {
    let ((positions, labels), crossings) = (log.before(end), notes.crossings());
    for label in labels.iter_mut().rev() {
        *label = notes.place(*label as u32) + 1 + thread as usize;
        thread = crossings[*label].parent;
    }
    for (&at, &place) in positions.iter().zip(&*labels) {
        put(&crossings[place], at);
    }
    thread
}

#[cold]
fn groups_of_long_match(
    logged: &mut Logged,
    haystack: &[u8],
    start: usize,
    limit: usize,
    marks: &mut Marks<'_>,
) -> Option<usize> {
    let first = logged.dfa.start(haystack, start).state;
    let mut checkpoints = vec![(start, logged.dfa.subset(first))];
    let (end, _) = replay(logged, haystack, &mut checkpoints, limit)?;
    checkpoints.retain(|checkpoint| checkpoint.0 <= end);

    marks.clear();
    let slots = marks.all();
    // Later stretches come first here, and a group keeps its last marks.
    let mut put = |notes: &Notes, crossing: &Crossing, at: usize| {
        notes.for_each_mark(crossing, |mark| {
            let slot = &mut slots[mark.0 as usize];
            *slot = Slot::at(at).max(*slot);
        });
    };
    let (_, label) = replay(logged, haystack, &mut checkpoints, end + 1)?;
    let notes = logged.dfa.notes();
    let last = &notes.crossings()[notes.place(label)];
    put(notes, last, end);
    let (mut thread, mut at) = (last.parent, end);
    while let Some((log_start, _)) = checkpoints.pop() {
        let notes = logged.dfa.notes();
        thread =
            walk_back(notes, &mut logged.log, thread, at, |crossing, at| put(notes, crossing, at));
        at = log_start;
        if !checkpoints.is_empty() {
            replay(logged, haystack, &mut checkpoints, at);
        }
    }
    marks.put_match(start, end);
    Some(end)
}

/// Runs from the last checkpoint to `limit`. The log then starts at the last checkpoint, since
/// one is added whenever the log or the notes fill. Gives the end and the label of the last match.
fn replay(
    logged: &mut Logged,
    haystack: &[u8],
    checkpoints: &mut Vec<(usize, Subset)>,
    limit: usize,
) -> Option<(usize, u32)> {
    let (mut last_match, first) = (None, checkpoints.len() - 1);
    let (mut passed, mut stride) = (0_usize, 1);
    loop {
        if logged.dfa.notes_are_full() {
            logged.dfa.forget_notes(&mut Run::default());
        }
        let (at, subset) = &checkpoints[checkpoints.len() - 1];
        let (mut run, was_direct) =
            (logged.dfa.resume(*at, subset), logged.dfa.notes().are_direct());
        logged.log.clear();
        let halt = logged.advance(haystack, &mut run, limit, Flags::NONE);
        if was_direct != logged.dfa.notes().are_direct() {
            continue;
        }
        last_match = logged.log.last_match().or(last_match);
        if halt.is_some() || run.at >= limit {
            return last_match;
        }
        // Only every `stride`th stays, and the stride doubles whenever they take too much room.
        if !passed.is_multiple_of(stride) {
            checkpoints.pop();
        }
        passed += 1;
        let subset = logged.dfa.subset(run.state);
        let room = (logged.dfa.cache_limit() / subset.memory()).max(FEWEST_CHECKPOINTS);
        if checkpoints.len() - first > room {
            let kept = checkpoints.split_off(first).into_iter().step_by(2);
            checkpoints.extend(kept);
            stride *= 2;
        }
        checkpoints.push((run.at, subset));
    }
}
