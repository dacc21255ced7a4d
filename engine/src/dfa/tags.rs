//! The tags that a DFA's transitions carry, from which the bounds of groups are read.
//!
//! A tag is an NFA node that records the position in a capture slot. One DFA transition moves many
//! threads, and each may pass other tags. So a transition's label points to a list of
//! [`TagRecord`]s: first that of the match which ends there, then one for each group of threads
//! that came the same way. A record names its tags, and its parent among the records of the tagged
//! transition before. Following parents back from a match gives exactly that match's tags.
//!
//! Many patterns never need the parents, because all live threads always pass the same tags, as in
//! a one-pass automaton. While that holds, with two tags at most on a transition, labels are
//! *direct*: they hold the slots themselves, below the index of the records. At the first
//! transition of another kind, the labels made so far must be forgotten, and the DFA moves to a more
//! general [`Labelling`] for good. Those leave out the [fixed tags](FixedTag), whose positions follow
//! from others.

use crate::nfa::{SlotId, TagList};
use crate::syntax::FixedTag;

/// The low bits of a direct label, which hold two slots.
const SLOT_BITS: u32 = 16;
/// An empty range of slots, which leaves any other unchanged when the two are joined.
const NO_SLOTS: (u32, u32) = (u32::MAX, 0);

/// Where a thread, or a match, came from in one subset step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Origin {
    /// The thread before the step: by its place in its state, and in a record by its history.
    pub(super) parent: u32,
    pub(super) tags: TagList,
}

impl Origin {
    pub(super) const UNTAGGED: Origin = Origin { parent: 0, tags: TagList::NONE };
}

/// An [`Origin`] laid out so that it can mostly be applied without a loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TagRecord {
    pub(crate) parent: u32,
    /// The slots of the last two tags. Slot 0 stands in for a missing one, since no tag sets that.
    last: [SlotId; 2],
    earlier: TagList,
    /// A range that holds the slots of all its tags.
    pub(crate) slots: (u32, u32),
}

impl TagRecord {
    #[inline(always)]
    pub(crate) fn has_tags(&self) -> bool {
        self.slots.1 != NO_SLOTS.1
    }
}

/// The last tag of a [`TagList`].
#[derive(Clone, Copy, Debug)]
struct Link {
    slot: SlotId,
    before: TagList,
    /// As in a [`TagRecord`], for the whole list.
    slots: (u32, u32),
}

/// How transitions are labelled, from the quickest way to the most general.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Labelling {
    /// A direct label writes its slots for free, so even fixed tags are kept.
    #[default]
    Direct,
    /// Threads that differ only in fixed tags may still have direct labels.
    DirectWithoutFixed,
    /// A label is the index of its records.
    IndirectWithoutFixed,
}

#[derive(Debug, Default)]
pub(crate) struct Tags {
    records: Vec<TagRecord>,
    /// The lists of one subset step share their beginnings.
    links: Vec<Link>,
    /// In the order of their slots.
    fixed: Box<[FixedTag]>,
    labelling: Labelling,
    /// The table still has labels of the labelling before.
    is_stale: bool,
}

impl Tags {
    pub(super) fn new(fixed: &[FixedTag]) -> Tags {
        Tags { fixed: fixed.into(), ..Tags::default() }
    }

    pub(super) fn clear(&mut self) {
        (self.records, self.links, self.is_stale) = Default::default();
    }

    pub(super) fn must_be_cleared(&self, limit: usize) -> bool {
        self.is_stale || size_of_val(&*self.records) + size_of_val(&*self.links) > limit
    }

    /// What [`Tags::label`] needs to drop the lists of a step that has no use for them.
    pub(super) fn checkpoint(&self) -> usize {
        self.links.len()
    }

    /// Drops the lists of a step that began at `checkpoint`.
    pub(super) fn roll_back(&mut self, checkpoint: usize) {
        self.links.truncate(checkpoint);
    }

    fn link(&self, list: TagList) -> Link {
        let none = Link { slot: SlotId(0), before: TagList::NONE, slots: NO_SLOTS };
        self.links.get(list.0 as usize).copied().unwrap_or(none)
    }

    pub(super) fn append(&mut self, before: TagList, slot: SlotId) -> TagList {
        if self.left_out().binary_search_by_key(&(slot.0 as usize), |tag| tag.slot).is_ok() {
            return before;
        }
        let (start, end) = self.link(before).slots;
        self.links.push(Link { slot, before, slots: (start.min(slot.0), end.max(slot.0 + 1)) });
        TagList(self.links.len() as u32 - 1)
    }

    /// Stores the records of a step that began at `checkpoint`, and gives its label.
    pub(super) fn label(
        &mut self,
        checkpoint: usize,
        of_match: Option<Origin>,
        of_threads: &[Origin],
    ) -> u32 {
        if of_match.is_none() && of_threads.is_empty() {
            self.roll_back(checkpoint);
            return 0;
        }
        let index = self.records.len();
        for &Origin { parent, tags } in
            [of_match.unwrap_or(Origin::UNTAGGED)].iter().chain(of_threads)
        {
            let last = self.link(tags);
            let Link { slot, before: earlier, .. } = self.link(last.before);
            let slots = last.slots;
            self.records.push(TagRecord { parent, last: [last.slot, slot], earlier, slots });
        }
        if !self.are_direct() {
            return index as u32;
        }
        self.direct_label(index).unwrap_or_else(|| {
            self.labelling = match self.labelling == Labelling::Direct && !self.fixed.is_empty() {
                true => Labelling::DirectWithoutFixed,
                false => Labelling::IndirectWithoutFixed,
            };
            self.is_stale = true;
            // The run will be done again. Until it stops, it reads this as a direct label.
            0
        })
    }

    fn direct_label(&self, index: usize) -> Option<u32> {
        let [first, second] = match self.records[index + 1..] {
            [] => [0; 2],
            [TagRecord { last, earlier: TagList::NONE, .. }] => last.map(|slot| slot.0),
            _ => return None,
        };
        let slots = u16::from_le_bytes([first.try_into().ok()?, second.try_into().ok()?]);
        Some(u32::from(u16::try_from(index).ok()?) << SLOT_BITS | u32::from(slots))
    }

    /// Whether all labels in the table are direct.
    #[inline]
    pub(crate) fn are_direct(&self) -> bool {
        self.labelling != Labelling::IndirectWithoutFixed && !self.is_stale
    }

    /// The tags that labels lack.
    #[inline]
    pub(crate) fn left_out(&self) -> &[FixedTag] {
        if self.labelling == Labelling::Direct { &[] } else { &self.fixed }
    }

    pub(crate) fn labelling(&self) -> Labelling {
        self.labelling
    }

    /// The slots that all threads set, by a direct label.
    #[inline]
    pub(crate) fn direct_slots(label: u32) -> [SlotId; 2] {
        [SlotId(label & 0xFF), SlotId(label >> 8 & 0xFF)]
    }

    /// The index of the record for the match of `label`. Those of its threads come next.
    #[inline]
    pub(crate) fn index(&self, label: u32) -> usize {
        (label >> if self.are_direct() { SLOT_BITS } else { 0 }) as usize
    }

    #[inline]
    pub(crate) fn records(&self) -> &[TagRecord] {
        &self.records
    }

    #[inline(always)]
    pub(crate) fn for_each_slot(&self, record: &TagRecord, mut visit: impl FnMut(SlotId)) {
        record.last.into_iter().for_each(&mut visit);
        let mut list = record.earlier;
        while list != TagList::NONE {
            let link = self.links[list.0 as usize];
            visit(link.slot);
            list = link.before;
        }
    }
}
