//! The notes that a run passes, written down without a branch.

use crate::dfa::{Dfa, Flags, Run, Step};

const CAPACITY: usize = 1024;

/// The position and label of each `NOTED` transition.
#[derive(Debug, Default)]
pub(super) struct Log {
    entries: Option<Box<Entries>>,
    len: usize,
}

#[derive(Debug)]
struct Entries {
    positions: [usize; CAPACITY],
    labels: [usize; CAPACITY],
}

impl Log {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub(super) fn entries(&self) -> impl DoubleEndedIterator<Item = (usize, u32)> {
        let (positions, labels) = match &self.entries {
            Some(entries) => (&entries.positions[..self.len], &entries.labels[..self.len]),
            None => (&[][..], &[][..]),
        };
        positions.iter().zip(labels).map(|(&at, &label)| (at, label as u32))
    }

    /// The positions before `end`, and their labels, which the caller may overwrite.
    #[inline(always)]
    pub(super) fn before(&mut self, end: usize) -> (&[usize], &mut [usize]) {
        let len = self.len - self.entries().rev().take_while(|entry| entry.0 >= end).count();
        match &mut self.entries {
            Some(entries) => (&entries.positions[..len], &mut entries.labels[..len]),
            None => (&[], &mut []),
        }
    }

    /// [`Dfa::advance`], which here also stops early when the log is full.
    #[inline(always)]
    pub(super) fn advance<const TRACK: bool>(
        &mut self,
        dfa: &mut Dfa,
        haystack: &[u8],
        run: &mut Run,
        limit: usize,
        stop: Flags,
    ) -> Option<Step> {
        // Counted in bytes, which the flag's own value advances by one entry.
        const ENTRY: usize = Flags::NOTED.bits() as usize;
        let entries = &mut **self.entries.get_or_insert_with(blank);
        let mut offset = self.len * ENTRY;
        loop {
            let stretch_end = limit.min(run.at + CAPACITY - offset / ENTRY);
            let halt =
                dfa.advance::<TRACK>(haystack, run, stretch_end, stop, |at, flags, label| {
                    let index = offset / ENTRY % CAPACITY;
                    (entries.positions[index], entries.labels[index]) = (at, label as usize);
                    offset += usize::from(flags.bits()) & ENTRY;
                });
            self.len = offset / ENTRY;
            if halt.is_some()
                || run.at >= limit
                || self.len > CAPACITY * 3 / 4
                || dfa.notes_are_full()
            {
                return halt;
            }
        }
    }
}

#[cold]
fn blank() -> Box<Entries> {
    Box::new(Entries { positions: [0; CAPACITY], labels: [0; CAPACITY] })
}
