//! Rescanning within the record of a lane.
//!
//! A search may read a few bytes past its match before it knows that the match is the answer:
//! `\d+(\.\d+)?` does on `1.x`. The next search has to read those bytes again, but a lane has simply
//! gone on. Leaving the lane for that and finding the way back costs as much as a line of text does.
//!
//! So the record is rewritten to what it would be had the DFA known at once: the match's transition
//! becomes `RESTARTED`, and the next search's own transitions follow, until it is in the lane's state.

use super::matches::HARMLESS_RESCAN;
use super::table::{GROUP, LaneRecord, Position, Table};
use super::transition::{Entry, Flags};
use crate::vector::BLOCK;

/// The most transitions that are rewritten for one match.
const MOST_REWRITTEN: usize = 2 * HARMLESS_RESCAN;

/// The transitions that one lane took on a block of a haystack.
pub(super) struct LaneBlock<'a> {
    pub(super) record: &'a mut [LaneRecord; BLOCK / GROUP],
    pub(super) lane: usize,
    /// The position of its first byte.
    pub(super) base: usize,
}

impl LaneBlock<'_> {
    #[inline(always)]
    fn entry(&mut self, index: usize) -> &mut u32 {
        &mut self.record[index % BLOCK / GROUP][self.lane][index % GROUP]
    }

    /// If the transition at `done` ends a search whose match has ended earlier, restarts the search
    /// there. `None` if it has changed nothing, which leaves that match to the true run.
    #[inline(always)]
    pub(super) fn rescan(&mut self, table: &Table, haystack: &[u8], done: usize) -> Option<()> {
        let mut flags_at = |index| Entry(*self.entry(index)).flags();
        // A transition with none of these only moves the search on.
        let events = Flags::DONE | Flags::MATCH | Flags::UNKNOWN;
        (flags_at(done).bits() & events.bits() == Flags::DONE.bits()).then_some(())?;
        let end = (done.saturating_sub(HARMLESS_RESCAN)..done)
            .rfind(|&index| flags_at(index).has(events))?;
        let of_match = Some(flags_at(end)).filter(|own| !own.has(Flags::DONE | Flags::EMPTY))?;

        let mut state = table.start(haystack, (self.base + end).wrapping_sub(1))?;
        let mut entries = [Entry::UNKNOWN; MOST_REWRITTEN];
        for (count, index) in (end..BLOCK).take(MOST_REWRITTEN).enumerate() {
            let entry = table.get_at(haystack, Position { at: self.base + index, state }).entry;
            // An unknown transition needs the search loop, and so does an empty match at `end`.
            (!entry.has(Flags::UNKNOWN | events.when(count == 0))).then_some(())?;
            (entries[count], state) = (entry, entry.next());
            if index >= done && state == Entry(*self.entry(index)).next() {
                let restarted = of_match | Flags::DONE | Flags::RESTARTED | Flags::FRESH;
                entries[0] = Entry::new(entries[0].next(), restarted);
                (end..=index).zip(entries).for_each(|(index, new)| *self.entry(index) = new.0);
                return Some(());
            }
        }
        None
    }
}
