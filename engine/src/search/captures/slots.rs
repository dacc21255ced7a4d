//! Capture slots: two for each group, which hold its start and its end.

use crate::dfa::{Flags, TagRecord, Tags};
use crate::syntax::{FixedGroups, FixedTag, PatternId, Span};

/// One bound of a group, if that took part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(usize);

impl Slot {
    pub(crate) const UNSET: Slot = Slot(0);

    #[inline]
    pub(super) fn at(position: usize) -> Slot {
        Slot(position + 1)
    }

    /// The match whose groups `fill` writes, as far as group 0.
    pub(in crate::search) fn whole_match(span: Span, fill: impl FnOnce(&mut Slots<'_>)) -> Span {
        let mut slots = [Slot::UNSET; 2];
        let mut slots = Slots::blank(&mut slots);
        fill(&mut slots);
        Span { start: slots.span().start, ..span }
    }

    #[inline]
    pub(crate) fn bounds([start, end]: [Slot; 2]) -> Option<(usize, usize)> {
        // A match passes both tags of a group or neither.
        Some((start.0.checked_sub(1)?, end.0 - 1))
    }
}

/// The slots that a search fills. After one that fails they mean nothing.
pub(crate) struct Slots<'a> {
    pub(super) slots: &'a mut [Slot],
    /// Slots 0 and 1 aside, all outside this range are unset. A lexer has many groups and sets
    /// few, and clearing them all would be most of its work.
    pub(super) used: (usize, usize),
}

impl<'a> Slots<'a> {
    /// What [`Slots::used`] is for slots that are all unset.
    pub(crate) const UNUSED: (usize, usize) = (usize::MAX, 0);

    /// For slots that are all unset.
    #[inline]
    pub(crate) fn blank(slots: &'a mut [Slot]) -> Slots<'a> {
        Slots::new(slots, Slots::UNUSED)
    }

    /// For slots that may hold anything.
    #[inline]
    pub(crate) fn reused(slots: &'a mut [Slot]) -> Slots<'a> {
        Slots::new(slots, (2, slots.len()))
    }

    /// `used` is what the last `Slots` over the same memory gave.
    #[inline]
    pub(crate) fn new(slots: &'a mut [Slot], used: (usize, usize)) -> Slots<'a> {
        Slots { slots, used }
    }

    #[inline]
    pub(crate) fn used(&self) -> (usize, usize) {
        self.used
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if let Some([start, end, rest @ ..]) = self.slots.get_mut(self.used.0..self.used.1) {
            (*start, *end) = (Slot::UNSET, Slot::UNSET);
            if !rest.is_empty() {
                rest.fill(Slot::UNSET);
            }
        }
        self.used = Slots::UNUSED;
    }

    #[inline(always)]
    pub(super) fn put(&mut self, tags: &Tags, record: &TagRecord, at: usize) {
        let (start, end) = record.slots;
        self.used = (self.used.0.min(start as usize), self.used.1.max(end as usize));
        tags.for_each_slot(record, |slot| self.slots[slot.0 as usize] = Slot::at(at));
    }

    /// Sets the slots of each direct label that it is shown, and gathers the flags in `passed`.
    #[inline(always)]
    pub(super) fn direct_writer(&mut self, passed: &mut Flags) -> impl FnMut(usize, Flags, u32) {
        let slots = self.all();
        move |at, flags, label| {
            *passed = *passed | flags;
            for slot in Tags::direct_slots(label) {
                slots[slot.0 as usize] = Slot::at(at);
            }
        }
    }

    /// For writing without `put`.
    #[inline(always)]
    pub(super) fn all(&mut self) -> &mut [Slot] {
        self.used = (2, self.slots.len());
        self.slots
    }

    /// Writes a match with all its groups, unless their distances do not hold for it.
    #[inline(always)]
    pub(in crate::search) fn put_fixed(
        &mut self,
        groups: &FixedGroups,
        haystack: &[u8],
        span: Span,
    ) -> bool {
        if groups.needs_ascii && !haystack[span.start..span.end].is_ascii() {
            return false;
        }
        self.clear();
        self.put_match(span.start, span.end);
        self.put_fixed_tags(&groups.tags);
        true
    }

    /// Completes the groups of a match, whose other slots are written.
    #[inline(always)]
    pub(super) fn put_fixed_tags(&mut self, tags: &[FixedTag]) {
        let (slots, mut used) = (&mut *self.slots, self.used);
        for &FixedTag { slot, base, distance } in tags {
            slots[slot] = Slot(slots[base].0.wrapping_add_signed(distance));
            used = (used.0.min(slot), used.1.max(slot + 1));
        }
        self.used = used;
    }

    /// Group 0, after a search with one pattern has matched.
    #[inline(always)]
    pub(in crate::search) fn span(&self) -> Span {
        let (start, end) = Slot::bounds([self.slots[0], self.slots[1]]).expect("group 0 is set");
        Span { start, end, pattern: PatternId(0) }
    }

    #[inline(always)]
    pub(crate) fn put_match(&mut self, start: usize, end: usize) {
        (self.slots[0], self.slots[1]) = (Slot::at(start), Slot::at(end));
    }
}
