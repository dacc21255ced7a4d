//! Running the DFA for captures, and filling the slots of its match.
//!
//! There are three ways, from the quickest to the most general:
//!
//! 1. While all live threads pass the same tags, the run writes the slots as it goes.
//! 2. Otherwise it records a trace, which is walked back from the match.
//! 3. Those two only read the table. If it lacks a transition or the trace overflows, the lazy DFA
//!    runs the match again. It saves its state each time the trace fills, and replays the pieces
//!    from the last to the first. If the saved states outgrow the cache's limit, every other one is
//!    dropped, and worked out again when it is needed.

use super::slots::{Slot, Slots};
use super::trace::Trace;
use crate::dfa::{Dfa, Flags, Run, Subset, TagRecord, Tags, Undecided};
use crate::nfa::SlotId;
use crate::search::around::Evaluator;
use crate::syntax::Span;

/// However small the cache, this many states are saved, which keeps the replays few.
const FEWEST_CHECKPOINTS: usize = 16;

/// A DFA for captures, and all that it needs to run in one haystack.
pub(in crate::search) struct Reader<'a> {
    pub(in crate::search) dfa: &'a mut Dfa,
    pub(in crate::search) trace: &'a mut Trace,
    pub(in crate::search) evaluator: &'a mut Evaluator,
    pub(in crate::search) haystack: &'a [u8],
}

/// Where a run for captures stops.
#[derive(Clone, Copy)]
struct Limit {
    /// The first position whose symbol is not read.
    at: usize,
    /// Whether the last match before that is known to be the right one.
    is_conclusive: bool,
}

/// Calls `put` with the slot and the position of each tag of a known match, in any order. The match
/// is given by its start, and by its end if that is known.
pub(super) fn for_each_tag(
    reader: &mut Reader<'_>,
    (start, end): (usize, Option<usize>),
    put: &mut dyn FnMut(SlotId, usize),
) {
    let limit = Limit { at: end.unwrap_or(reader.haystack.len()) + 1, is_conclusive: true };
    reader.read_tags(start, limit, &mut |tags, record, at| {
        tags.for_each_slot(record, |slot| {
            if slot != SlotId(0) {
                put(slot, at);
            }
        });
    });
}

impl Reader<'_> {
    /// Tries for a match at `start`, writes its groups and gives its end. `None` if there is none,
    /// or if that is still open at `give_up_at`.
    #[inline(always)]
    pub(in crate::search) fn attempt(
        self,
        (start, give_up_at): (usize, usize),
        slots: &mut Slots<'_>,
    ) -> Option<usize> {
        let len = self.haystack.len();
        self.read(
            start,
            Limit { at: give_up_at.min(len + 1), is_conclusive: give_up_at > len },
            slots,
        )
    }

    /// Writes the groups of a known match.
    #[inline(always)]
    pub(in crate::search) fn of_match(self, span: Span, slots: &mut Slots<'_>) {
        let end = self.read(span.start, Limit { at: span.end + 1, is_conclusive: true }, slots);
        debug_assert_eq!(end, Some(span.end));
    }

    /// Writes the groups of the preferred match from `start`, and gives its end.
    #[inline(always)]
    fn read(self, start: usize, limit: Limit, slots: &mut Slots<'_>) -> Option<usize> {
        let Reader { dfa, trace, evaluator, haystack } = self;
        let by_table = match dfa.tags().are_direct() {
            true => read_directly(dfa, haystack, start, limit.at, slots),
            false => read_by_trace(dfa, trace, haystack, start, limit, slots),
        };
        let end = by_table.unwrap_or_else(|_| {
            Reader { dfa, trace, evaluator, haystack }.read_again(start, limit, slots)
        })?;
        slots.put_fixed_tags(dfa.tags().left_out());
        Some(end)
    }

    #[inline(never)]
    fn read_again(&mut self, start: usize, limit: Limit, slots: &mut Slots<'_>) -> Option<usize> {
        slots.clear();
        let all = slots.all();
        // A group keeps its last tags.
        let end = self.read_tags(start, limit, &mut |tags, record, at| {
            tags.for_each_slot(record, |slot| {
                all[slot.0 as usize] = all[slot.0 as usize].max(Slot::at(at));
            });
        })?;
        slots.put_match(start, end);
        Some(end)
    }

    /// Hands `put` the records of the preferred match from `start`, in any order, and gives its end.
    fn read_tags(
        &mut self,
        start: usize,
        limit: Limit,
        put: &mut dyn FnMut(&Tags, &TagRecord, usize),
    ) -> Option<usize> {
        let (mut checkpoints, mut run) = (Vec::new(), self.dfa.start(self.haystack, start));
        self.trace.clear();
        let text = (self.haystack, &mut *self.evaluator as _);
        let is_over = self.trace.advance(self.dfa, text, &mut run, limit.at).is_some();
        let (end, label) = if (is_over || run.at >= limit.at) && !self.dfa.tags_are_full() {
            self.trace.last_match().filter(|_| is_over || limit.is_conclusive)?
        } else {
            let first = self.dfa.start(self.haystack, start);
            checkpoints.push((start, self.dfa.save(&first)));
            let (last_match, is_over) = self.replay(&mut checkpoints, limit.at);
            let (end, _) = last_match.filter(|_| is_over || limit.is_conclusive)?;
            checkpoints.retain(|checkpoint| checkpoint.0 <= end);
            self.replay(&mut checkpoints, end + 1).0?
        };

        let last = &self.dfa.tags().records()[self.dfa.tags().index(label)];
        put(self.dfa.tags(), last, end);
        let (mut thread, mut at) = (last.parent, end);
        loop {
            let tags = self.dfa.tags();
            thread = self.trace.walk_back(tags, thread, at, |record, at| put(tags, record, at));
            match checkpoints.pop() {
                Some((trace_start, _)) if !checkpoints.is_empty() => at = trace_start,
                _ => return Some(end),
            }
            self.replay(&mut checkpoints, at);
        }
    }

    /// Runs from the last checkpoint to `limit`. The trace then starts at the last checkpoint, since
    /// one is added whenever the trace or the tags fill. Gives the end and the label of the last
    /// match, and whether the run was over before its limit.
    #[cold]
    fn replay(
        &mut self,
        checkpoints: &mut Vec<(usize, Subset)>,
        limit: usize,
    ) -> (Option<(usize, u32)>, bool) {
        let Reader { dfa, trace, evaluator, haystack } = self;
        let (mut last_match, first) = (None, checkpoints.len() - 1);
        let (mut passed, mut stride) = (0_usize, 1);
        loop {
            if dfa.tags_are_full() {
                dfa.forget_tags();
            }
            let (at, saved) = &checkpoints[checkpoints.len() - 1];
            let (mut run, labelling) = (dfa.resume(*at, saved), dfa.tags().labelling());
            trace.clear();
            let halt = trace.advance(dfa, (haystack, &mut **evaluator), &mut run, limit);
            if labelling != dfa.tags().labelling() {
                continue;
            }
            last_match = trace.last_match().or(last_match);
            if halt.is_some() || run.at >= limit {
                return (last_match, halt.is_some());
            }
            // Only every `stride`th stays, and the stride doubles whenever they take too much room.
            if !passed.is_multiple_of(stride) {
                checkpoints.pop();
            }
            passed += 1;
            let saved = dfa.save(&run);
            let room = (dfa.cache_limit() / saved.memory()).max(FEWEST_CHECKPOINTS);
            if checkpoints.len() - first > room {
                let kept = checkpoints.split_off(first).into_iter().step_by(2);
                checkpoints.extend(kept);
                stride *= 2;
            }
            checkpoints.push((run.at, saved));
        }
    }
}

#[inline(never)]
fn read_directly(
    dfa: &mut Dfa,
    haystack: &[u8],
    start: usize,
    limit: usize,
    slots: &mut Slots<'_>,
) -> Result<Option<usize>, Undecided> {
    slots.clear();
    let (mut run, mut passed) =
        (Run::forward(dfa.table(), haystack, start).ok_or(Undecided::Lacking)?, Flags::NONE);
    let last = run.finish::<false>(
        dfa.table(),
        haystack,
        (usize::MAX, limit),
        slots.direct_writer(&mut passed),
    )?;
    let end = if last.has(Flags::MATCH) {
        let tags = dfa.tags();
        slots.put(tags, &tags.records()[tags.index(last.label)], run.at);
        slots.put_match(start, run.at);
        Some(run.at)
    } else if passed.has(Flags::MATCH) {
        // The match ended before the run did, so later tags may have overwritten its own.
        return Err(Undecided::Lacking);
    } else {
        None
    };
    dfa.count_steps(run.at - start);
    Ok(end)
}

#[inline(never)]
fn read_by_trace(
    dfa: &mut Dfa,
    trace: &mut Trace,
    haystack: &[u8],
    start: usize,
    limit: Limit,
    slots: &mut Slots<'_>,
) -> Result<Option<usize>, Undecided> {
    let mut run = Run::forward(dfa.table(), haystack, start).ok_or(Undecided::Lacking)?;
    let is_over = trace.finish(dfa.table(), haystack, &mut run, limit.at).is_some();
    if !is_over && run.at < limit.at || dfa.tags_are_full() {
        return Err(Undecided::Lacking);
    }
    let found = trace.last_match().filter(|_| is_over || limit.is_conclusive);
    if let Some((end, label)) = found {
        if trace.has_overflowed() {
            return Err(Undecided::Lacking);
        }
        slots.clear();
        let tags = dfa.tags();
        let last = &tags.records()[tags.index(label)];
        // A local copy stays in registers.
        let mut local = Slots::new(slots.slots, slots.used);
        trace.walk_back(tags, last.parent, end, |record, at| local.put(tags, record, at));
        local.put(tags, last, end);
        local.put_match(start, end);
        slots.used = local.used;
    }
    dfa.count_steps(run.at - start);
    Ok(found.map(|(end, _)| end))
}
