//! The notes that a run passes, written down without a branch.

use crate::dfa::{Dfa, Flags, Run, Step};

const CAPACITY: usize = 1024;

/// The position and label of each `NOTED` transition.
#[derive(Debug, Default)]
pub(super) struct Log {
    entries: Option<Box<[(usize, u32); CAPACITY]>>,
    len: usize,
}

impl Log {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    #[inline]
    pub(super) fn entries(&self) -> &[(usize, u32)] {
        self.entries.as_ref().map_or(&[], |entries| &entries[..self.len])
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
        let entries = self.entries.get_or_insert_with(blank);
        let mut len = self.len;
        loop {
            let stretch_end = limit.min(run.at + CAPACITY - len);
            let halt =
                dfa.advance::<TRACK>(haystack, run, stretch_end, stop, |at, flags, label| {
                    entries[len % CAPACITY] = (at, label);
                    len += usize::from(flags.has(Flags::NOTED));
                });
            if halt.is_some() || run.at >= limit || len > CAPACITY * 3 / 4 || dfa.notes_are_full() {
                self.len = len;
                return halt;
            }
        }
    }
}

#[cold]
fn blank() -> Box<[(usize, u32); CAPACITY]> {
    Box::new([(0, 0); CAPACITY])
}
