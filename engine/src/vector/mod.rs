//! Vectors of 64 bytes, so that a kernel is written once and its answer is one bit for each byte.
//!
//! A value of a type that implements [`Vector`] is proof that the CPU has its instructions. Only
//! [`Isa`] makes such values, which is why the operations are safe to call.
//!
//! Code that is generic over [`Vector`] must be `#[inline(always)]`, and must not hide operations
//! in closures: it gets its instructions from the function that it is inlined into.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod finder;
mod portable;
mod tables;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use finder::ByteFinder;
pub(crate) use tables::{BucketTable, SetTable};

use crate::tuning::VectorLevel;

/// The bytes in a vector, and the bits in a mask.
pub(crate) const BLOCK: usize = 64;

/// The operations of one family of instructions.
pub(crate) trait Vector: Copy {
    type Bytes: Copy;
    /// Two vectors of consecutive bytes.
    type Pair;
    /// A [`SetTable`] in registers.
    type Set<'a>: Copy;
    /// A [`BucketTable`] in registers.
    type Buckets<'a>: Copy;

    fn load(self, bytes: &[u8; BLOCK]) -> Self::Bytes;
    /// The bytes from `at` on, with zeros for those past the end. `at` itself may be past it.
    fn load_tail(self, haystack: &[u8], at: usize) -> Self::Bytes;
    /// The most significant byte of each word.
    fn top_bytes(self, words: [&[u32; 8]; 8]) -> Self::Bytes;
    /// Up to 128 bytes from `at` on, with zeros for those past the end.
    fn load_pair(self, haystack: &[u8], at: usize) -> Self::Pair;
    /// The pair from `offset` on, which is below 64. Any bytes may come in at the far end.
    fn shifted(self, pair: &Self::Pair, offset: usize) -> [Self::Bytes; 2];
    fn store(self, bytes: Self::Bytes, out: &mut [u8; BLOCK]);
    fn splat(self, byte: u8) -> Self::Bytes;
    fn and(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn or(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn xor(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    /// A bit for each place at which the two agree.
    fn equal(self, a: Self::Bytes, b: Self::Bytes) -> u64;
    /// A bit for each byte that is from `lowest` to `highest` at its place.
    fn within(self, bytes: Self::Bytes, lowest: Self::Bytes, highest: Self::Bytes) -> u64;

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
    fn run<V: Vector>(self, v: V) -> Self::Output;
}

/// A search for the first block of a haystack that holds a hit.
pub(crate) trait Kernel<Data> {
    fn scan<V: Vector>(v: V, data: &Data, haystack: &[u8], from: usize) -> Hits;
}

/// The hits among the 64 positions from `base`. An empty mask means that the haystack has no more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hits {
    pub(crate) base: usize,
    pub(crate) mask: u64,
}

impl Hits {
    /// The position after the last hit.
    #[inline(always)]
    pub(crate) fn end(self) -> usize {
        self.base + BLOCK - self.mask.leading_zeros() as usize
    }

    pub(crate) const NONE: Hits = Hits { base: 0, mask: 0 };
}

/// A mask of the lowest `count` bits; all of them from 64 on.
#[inline(always)]
pub(crate) fn low_bits(count: usize) -> u64 {
    if count >= BLOCK { u64::MAX } else { (1 << count) - 1 }
}

/// Asks for the byte at `at` to be brought into the cache. It may be outside `bytes`.
#[inline(always)]
pub(crate) fn prefetch(bytes: &[u8], at: usize) {
    let _address = bytes.as_ptr().wrapping_add(at);
    // SAFETY: every x86-64 has SSE, and a prefetch reads nothing and never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address.cast());
    }
}

/// Up to 128 bytes from `at` on, and then zeros.
#[inline(always)]
pub(crate) fn buffer<V: Vector>(v: V, haystack: &[u8], at: usize) -> [[u8; BLOCK]; 3] {
    let mut blocks = [[0; BLOCK]; 3];
    v.store(v.load_tail(haystack, at), &mut blocks[0]);
    v.store(v.load_tail(haystack, at + BLOCK), &mut blocks[1]);
    blocks
}

/// A level of vector instructions that this CPU has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Isa(VectorLevel);

impl Isa {
    /// The highest level up to `cap`.
    pub(crate) fn new(cap: VectorLevel) -> Isa {
        Isa(cap.min(VectorLevel::detect()))
    }

    pub(crate) fn level(self) -> VectorLevel {
        self.0
    }

    #[inline]
    pub(crate) fn run<T: Task>(self, task: T) -> T::Output {
        match self.0 {
            // SAFETY: `new` has seen that the CPU has this level.
            #[cfg(target_arch = "x86_64")]
            VectorLevel::Avx512 => unsafe { avx512::run(task) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            VectorLevel::Avx2 => unsafe { avx2::run(task) },
            _ => task.run(portable::Portable),
        }
    }

    /// Chooses the code for a kernel once, so that a short haystack pays for one call only.
    pub(crate) fn routine<K: Kernel<Data>, Data>(self) -> Routine<Data> {
        Routine(match self.0 {
            #[cfg(target_arch = "x86_64")]
            VectorLevel::Avx512 => avx512::scan::<K, Data>,
            #[cfg(target_arch = "x86_64")]
            VectorLevel::Avx2 => avx2::scan::<K, Data>,
            _ => |data, haystack, from| K::scan(portable::Portable, data, haystack, from),
        })
    }
}

/// A [`Kernel`], compiled for instructions that this CPU has.
#[derive(Clone, Debug)]
pub(crate) struct Routine<Data>(unsafe fn(&Data, &[u8], usize) -> Hits);

impl<Data> Routine<Data> {
    #[inline(always)]
    pub(crate) fn scan(&self, data: &Data, haystack: &[u8], from: usize) -> Hits {
        // SAFETY: the function needs only the level of the `Isa` that chose it.
        unsafe { (self.0)(data, haystack, from) }
    }
}
