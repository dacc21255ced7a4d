//! States and transitions, as a table holds them.

use std::ops::BitOr;

/// A state, as the offset in bytes of its entry in any column. An address that needs no scaling
/// saves one cycle in five for each byte of a scan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct StateId(pub(super) u16);

impl StateId {
    /// No table holds this.
    pub(super) const NONE: StateId = StateId(u16::MAX);
    pub(super) const LIMIT: usize = (1 << 16) / size_of::<Entry>();

    #[inline]
    pub(super) fn new(index: usize) -> StateId {
        debug_assert!(index < StateId::LIMIT);
        StateId((index * size_of::<Entry>()) as u16)
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        usize::from(self.0) / size_of::<Entry>()
    }
}

/// What a transition tells about the position before its symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags(pub(super) u8);

impl Flags {
    pub(crate) const NONE: Flags = Flags(0);
    /// No thread is left: the last match seen is the answer.
    pub(crate) const DONE: Flags = Flags(0x80);
    /// No thread that began earlier is left, so no match starts earlier.
    pub(crate) const FRESH: Flags = Flags(0x40);
    /// A match ends here. Without one of the next two flags, it starts at the last `FRESH`.
    pub(crate) const MATCH: Flags = Flags(0x20);
    /// The match is empty.
    pub(crate) const EMPTY: Flags = Flags(0x10);
    /// The match starts after the last `FRESH`, and only a scan backward can tell where.
    pub(crate) const START_UNKNOWN: Flags = Flags(0x08);
    /// In a DFA for captures, which knows every start: a thread passes a tag on this transition.
    pub(crate) const TAGGED: Flags = Flags::START_UNKNOWN;
    /// With `DONE` and `MATCH`: the target is where the next search stands after this symbol.
    pub(crate) const RESTARTED: Flags = Flags(0x04);
    /// The run stays in a loop of one or two states here, and on most other bytes too.
    pub(super) const ACCELERATED: Flags = Flags(0x02);
    /// Not worked out yet.
    pub(crate) const UNKNOWN: Flags = Flags(0x01);

    pub(crate) const fn bits(self) -> u8 {
        self.0
    }

    pub(crate) const fn with(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }

    #[inline]
    pub(crate) fn when(self, condition: bool) -> Flags {
        if condition { self } else { Flags::NONE }
    }

    #[inline]
    pub(crate) fn has(self, any: Flags) -> bool {
        self.0 & any.0 != 0
    }
}

impl BitOr for Flags {
    type Output = Flags;

    #[inline]
    fn bitor(self, other: Flags) -> Flags {
        self.with(other)
    }
}

/// A cell of a table: from the low bits up, its target, the number of its accelerator, and its flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Entry(pub(super) u32);

impl Entry {
    /// It counts as `DONE` so that one flag stops a lane, and leads to state 0 so that the lane
    /// can run on.
    pub(super) const UNKNOWN: Entry = Entry::new(StateId(0), Flags::UNKNOWN.with(Flags::DONE));

    pub(super) const fn new(next: StateId, flags: Flags) -> Entry {
        Entry(next.0 as u32 | (flags.0 as u32) << 24)
    }

    pub(super) fn with_accelerator(self, number: u8) -> Entry {
        Entry(
            Entry::new(self.next(), self.flags() | Flags::ACCELERATED).0 | u32::from(number) << 16,
        )
    }

    pub(super) fn without_accelerator(self) -> Entry {
        Entry::new(self.next(), Flags(self.flags().0 & !Flags::ACCELERATED.0))
    }

    #[inline]
    pub(crate) fn next(self) -> StateId {
        StateId(self.0 as u16)
    }

    #[inline]
    pub(super) fn accelerator(self) -> usize {
        usize::from((self.0 >> 16) as u8)
    }

    #[inline]
    pub(crate) fn flags(self) -> Flags {
        Flags((self.0 >> 24) as u8)
    }

    #[inline]
    pub(crate) fn has(self, any: Flags) -> bool {
        self.flags().has(any)
    }
}

/// An entry with its label, which names the patterns that match or the tags that are passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    pub(super) entry: Entry,
    pub(crate) label: u32,
}

impl Transition {
    #[inline]
    pub(crate) fn has(self, any: Flags) -> bool {
        self.entry.has(any)
    }

    /// Whether it is known, and has a `stop` flag or ends the search.
    #[inline]
    pub(crate) fn stops(self, stop: Flags) -> bool {
        self.has(stop | Flags::DONE) && !self.has(Flags::UNKNOWN)
    }
}
