//! The trace of a run: the position and label of each tagged transition that it has taken.
//!
//! Whether the next transition is tagged is hard to predict. So every transition is written at the
//! end of the trace, and only a tagged one makes the trace longer, which takes no branch.

use std::hint::select_unpredictable;

use crate::dfa::{Dfa, Flags, Oracle, Run, Table, TagRecord, Tags, Transition};

/// Enough for the matches of a line, and small enough to stay in the first-level cache.
const CAPACITY: usize = 256;
/// The length is counted in steps of the flag's own value, which saves a shift for each byte.
const LENGTH_UNIT: usize = Flags::TAGGED.bits() as usize;
const NO_MATCH: (usize, u32) = (usize::MAX, 0);

#[derive(Debug)]
struct Entries {
    positions: [usize; CAPACITY],
    labels: [usize; CAPACITY],
}

#[derive(Debug, Default)]
pub(in crate::search) struct Trace {
    /// Most regexes never need them.
    entries: Option<Box<Entries>>,
    len: usize,
    /// The end and the label of the run's last match.
    last_match: (usize, u32),
}

impl Trace {
    #[inline]
    pub(super) fn clear(&mut self) {
        (self.len, self.last_match) = (0, NO_MATCH);
    }

    #[inline]
    pub(super) fn last_match(&self) -> Option<(usize, u32)> {
        (self.last_match.0 != NO_MATCH.0).then_some(self.last_match)
    }

    /// Has `scan` move a run, and traces what it sees and the transition at which it stops. If that
    /// is more than there is room for, the trace is of no use.
    #[inline(always)]
    fn record(&mut self, run: &mut Run, scan: impl Scan) -> Option<Transition> {
        let entries = &mut **self.entries.get_or_insert_with(new_entries);
        let (mut length, (mut end, mut last_label)) = (self.len * LENGTH_UNIT, self.last_match);
        let halt = scan.run(run, |at: usize, flags: Flags, label: u32| {
            let index = length / LENGTH_UNIT % CAPACITY;
            (entries.positions[index], entries.labels[index]) = (at, label as usize);
            length += usize::from(flags.bits()) & LENGTH_UNIT;
            end = select_unpredictable(flags.has(Flags::MATCH), at, end);
            last_label = select_unpredictable(flags.has(Flags::MATCH), label, last_label);
        });
        self.len = length / LENGTH_UNIT;
        self.last_match = match halt {
            Some(last) if last.has(Flags::MATCH) => (run.at, last.label),
            _ => (end, last_label),
        };
        halt
    }

    /// Traces [`Run::finish`] from the start.
    #[inline(always)]
    pub(super) fn finish(
        &mut self,
        table: &Table,
        haystack: &[u8],
        run: &mut Run,
        limit: usize,
    ) -> Option<Transition> {
        self.clear();
        self.record(run, (table, haystack, limit))
    }

    pub(super) fn has_overflowed(&self) -> bool {
        self.len >= CAPACITY
    }

    /// Traces [`Dfa::advance`], which here also stops early when the trace is nearly full.
    pub(super) fn advance(
        &mut self,
        dfa: &mut Dfa,
        (haystack, oracle): (&[u8], &mut dyn Oracle),
        run: &mut Run,
        limit: usize,
    ) -> Option<Transition> {
        loop {
            let sure_to_fit = limit.min(run.at + CAPACITY - self.len);
            let halt = self.record(run, (&mut *dfa, (haystack, &mut *oracle), sure_to_fit));
            let is_full = self.len > CAPACITY * 3 / 4 || dfa.tags_are_full();
            if halt.is_some() || run.at >= limit || is_full {
                return halt;
            }
        }
    }

    /// Follows `thread`, which stands at `end`, back to where the trace begins, and gives the
    /// thread there. The records on the way are then handed to `put`, from first to last.
    #[inline(always)]
    pub(super) fn walk_back(
        &mut self,
        tags: &Tags,
        mut thread: u32,
        end: usize,
        mut put: impl FnMut(&TagRecord, usize),
    ) -> u32 {
        let Some(Entries { positions, labels }) = self.entries.as_deref_mut() else {
            return thread;
        };
        let mut len = self.len.min(CAPACITY);
        while len > 0 && positions[len - 1] >= end {
            len -= 1;
        }
        // The entries that matter move to the end, each with the index of the thread's own record.
        let (records, mut kept, mut untagged) = (tags.records(), len, usize::MAX);
        for entry in (0..len).rev() {
            let index = tags.index(labels[entry] as u32) + 1 + thread as usize;
            // In a loop that other threads leave at every byte, this one has one record all along.
            if index != untagged {
                kept -= 1;
                (positions[kept], labels[kept]) = (positions[entry], index);
                thread = records[index].parent;
                untagged = if records[index].has_tags() { usize::MAX } else { index };
            }
        }
        for (&at, &index) in positions[kept..len].iter().zip(&labels[kept..len]) {
            put(&records[index], at);
        }
        thread
    }
}

/// A way to move a run up to a limit in a haystack.
trait Scan {
    fn run(self, run: &mut Run, see: impl FnMut(usize, Flags, u32)) -> Option<Transition>;
}

impl Scan for (&Table, &[u8], usize) {
    #[inline(always)]
    fn run(self, run: &mut Run, see: impl FnMut(usize, Flags, u32)) -> Option<Transition> {
        run.finish::<false>(self.0, self.1, (usize::MAX, self.2), see).ok()
    }
}

impl Scan for (&mut Dfa, (&[u8], &mut dyn Oracle), usize) {
    #[inline(always)]
    fn run(self, run: &mut Run, see: impl FnMut(usize, Flags, u32)) -> Option<Transition> {
        self.0.advance::<false>(self.1, run, self.2, Flags::NONE, see)
    }
}

#[cold]
fn new_entries() -> Box<Entries> {
    Box::new(Entries { positions: [0; CAPACITY], labels: [0; CAPACITY] })
}
