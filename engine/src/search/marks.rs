//! Where the bounds of groups are put.

use crate::dfa::{Crossing, Flags, Notes};

/// One bound of a group, if that took part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(usize);

impl Slot {
    pub(crate) const UNSET: Slot = Slot(0);

    #[inline]
    pub(super) fn at(position: usize) -> Slot {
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
    pub(super) slots: &'a mut [Slot],
    /// Slots 0 and 1 aside, all outside this range are unset. A lexer has many groups and sets
    /// few, and clearing them all would be most of its work.
    pub(super) used: (usize, usize),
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
    pub(super) fn clear(&mut self) {
        if let Some([start, end, rest @ ..]) = self.slots.get_mut(self.used.0..self.used.1) {
            (*start, *end) = (Slot::UNSET, Slot::UNSET);
            if !rest.is_empty() {
                rest.fill(Slot::UNSET);
            }
        }
        self.used = Marks::UNUSED;
    }

    #[inline(always)]
    pub(super) fn put(&mut self, notes: &Notes, crossing: &Crossing, at: usize) {
        let (start, end) = crossing.slots;
        self.used = (self.used.0.min(start as usize), self.used.1.max(end as usize));
        notes.for_each_mark(crossing, |mark| self.slots[mark.0 as usize] = Slot::at(at));
    }

    /// Puts the marks of each direct label, and gathers the flags in `passed`.
    #[inline(always)]
    pub(super) fn putter(&mut self, passed: &mut Flags) -> impl FnMut(usize, Flags, u32) {
        let slots = self.all();
        move |at, flags, label| {
            *passed = *passed | flags;
            for mark in Notes::direct_marks(label) {
                slots[mark.0 as usize] = Slot::at(at);
            }
        }
    }

    /// For writing without `put`.
    #[inline(always)]
    pub(super) fn all(&mut self) -> &mut [Slot] {
        self.used = (2, self.slots.len());
        self.slots
    }

    #[inline(always)]
    pub(super) fn put_match(&mut self, start: usize, end: usize) {
        (self.slots[0], self.slots[1]) = (Slot::at(start), Slot::at(end));
    }
}
