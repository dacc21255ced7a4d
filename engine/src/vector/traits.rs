//! The operations that a family of vector instructions provides, and the work that uses them.
//!
//! A value of a type that implements [`Vector`] is proof that the CPU has its instructions. Only
//! `Isa` makes such values, which is why the operations are safe to call.
//!
//! Code that is generic over [`Vector`] must be `#[inline(always)]`, and must not hide operations
//! in closures: it gets its instructions from the function that it is inlined into.

use super::tables::{BucketTable, SetTable};

/// The bytes in a vector, and the bits in a mask.
pub(crate) const BLOCK: usize = 64;

/// The operations of one family of instructions.
pub(crate) trait Vector: Copy {
    /// Whether [`Vector::load_tail`] is as quick as a whole load.
    const HAS_BYTE_MASKS: bool = false;

    type Bytes: Copy;
    /// A [`SetTable`] in registers.
    type Set<'a>: Copy;
    /// A [`BucketTable`] in registers.
    type Buckets<'a>: Copy;

    fn load(self, bytes: &[u8; BLOCK]) -> Self::Bytes;
    /// The bytes from `at` on, with zeros for those past the end. `at` itself may be past it.
    fn load_tail(self, haystack: &[u8], at: usize) -> Self::Bytes;
    /// The most significant byte of each word.
    fn top_bytes(self, words: [&[u32; 8]; 8]) -> Self::Bytes;
    fn store(self, bytes: Self::Bytes, out: &mut [u8; BLOCK]);
    fn splat(self, byte: u8) -> Self::Bytes;
    fn and(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn or(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn xor(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    /// A bit for each place at which the two agree.
    fn equal(self, a: Self::Bytes, b: Self::Bytes) -> u64;
    /// A bit for each byte that is from `lowest` to `highest` at its place.
    fn within(self, bytes: Self::Bytes, lowest: Self::Bytes, highest: Self::Bytes) -> u64;

    /// This and the other `may_have` methods are for a family whose masks are slow to make. They tell
    /// a scan sooner that a block's mask would be empty.
    #[inline(always)]
    fn may_have_zero(self, _bytes: Self::Bytes) -> bool {
        true
    }

    #[inline(always)]
    fn may_have_clear_bit(self, _bytes: Self::Bytes) -> bool {
        true
    }

    #[inline(always)]
    fn may_have_member(self, _set: Self::Set<'_>, _bytes: Self::Bytes) -> bool {
        true
    }

    fn set(self, table: &SetTable) -> Self::Set<'_>;
    /// A bit for each byte that is in the set.
    fn members(self, set: Self::Set<'_>, bytes: Self::Bytes) -> u64;

    /// With `ASCII`, look-ups cost less but hardly tell the bytes beyond ASCII apart.
    fn buckets<const ASCII: bool>(self, table: &BucketTable) -> Self::Buckets<'_>;
    /// For each byte, bits of buckets that do not hold it. Some such bits may be missing.
    fn refusals<const ASCII: bool>(self, table: Self::Buckets<'_>, of: Self::Bytes) -> Self::Bytes;
}

/// Work that can be done with any family of instructions.
pub(crate) trait Task {
    type Output;
    /// False for work that is never given to the portable vector, which is slow to compile.
    const HAS_PORTABLE_FORM: bool = true;
    fn run<V: Vector>(self, v: V) -> Self::Output;
}

/// A search for the first block of a haystack that holds a hit.
pub(crate) trait Kernel<Data> {
    /// As for a [`Task`].
    const HAS_PORTABLE_FORM: bool = true;
    fn scan<V: Vector>(v: V, data: &Data, haystack: &[u8], from: usize) -> Hits;
}

/// The hits among the 64 positions from `base`. An empty mask means that the haystack has no more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hits {
    pub(crate) base: usize,
    pub(crate) mask: u64,
}

impl Hits {
    /// The position of the first hit.
    #[inline(always)]
    pub(crate) fn first(self) -> usize {
        self.base + self.mask.trailing_zeros() as usize
    }

    /// The position after the last hit.
    #[inline(always)]
    pub(crate) fn end(self) -> usize {
        self.base + BLOCK - self.mask.leading_zeros() as usize
    }

    pub(crate) const NONE: Hits = Hits { base: 0, mask: 0 };
}
