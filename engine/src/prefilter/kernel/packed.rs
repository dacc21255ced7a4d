//! The packed-bytes and Teddy kernels, which test a few offsets for 64 positions at once.
//!
//! For one factor, each offset is compared with one byte, possibly under a mask, as in the memchr
//! crate's packed pair. Several factors are split among eight buckets, and a table gives the
//! buckets that each byte rules out. A position is a hit if a bucket survives every offset. That is
//! Hyperscan's Teddy. Either way an offset gives a vector of *refusals*, and those are joined by
//! OR.

#![allow(unsafe_code)]

use std::marker::PhantomData;

use super::batch::{BlockKernel, HitBatch, Loops, VIEW};
use crate::syntax::ByteSet;
use crate::tuning::VectorLevel;
use crate::vector::{BLOCK, BucketTable, Hits, Isa, Kernel, Routine, Task, Vector, low_bits};

pub(in crate::prefilter) const MOST_OFFSETS: usize = 6;
/// From this many bytes on, a scan first aligns its loads, which makes them faster.
const LONG_SCAN: usize = 8 * BLOCK;

/// How the byte at an offset is tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::prefilter) enum Comparison {
    /// It is the one byte of the first bucket.
    Equal,
    /// It has the bits that the bytes of the first bucket share, as the cases of a letter do.
    Masked,
    /// By a table that hardly tells the bytes beyond ASCII apart, and is quicker for that.
    AsciiTeddy,
    Teddy,
}

impl Comparison {
    /// The cycles for each byte of a scan that tests so many offsets.
    pub(in crate::prefilter) fn cost(self, isa: Isa, offsets: usize) -> f32 {
        let costs = match isa.level() {
            VectorLevel::Avx512 => [0.021, 0.0225, 0.033, 0.051],
            VectorLevel::Avx2 => [0.021, 0.027, 0.06, 0.069],
            // Not measured: the vector instructions of each test, at three in a cycle.
            VectorLevel::Neon => [0.042, 0.063, 0.125, 0.125],
            VectorLevel::Portable => [0.09, 0.105, 1.05, 1.05],
        };
        costs[self as usize] * offsets as f32
    }

    /// The most offsets for which there is a kernel. More than three exact bytes are seldom needed,
    /// and masks can stand in for them.
    pub(in crate::prefilter) fn most_offsets(self) -> usize {
        if self == Comparison::Equal { 3 } else { MOST_OFFSETS }
    }
}

#[derive(Clone, Debug)]
pub(in crate::prefilter) struct Packed {
    pub(in crate::prefilter) comparison: Comparison,
    count: usize,
    offsets: [usize; MOST_OFFSETS],
    /// For each offset, the mask and the value of the bits that are compared.
    bits: [(u8, u8); MOST_OFFSETS],
    /// The bytes that one block of 64 positions reads.
    span: usize,
    /// The fewest bytes from a hit to the end of the haystack.
    needed: usize,
    tables: Box<[BucketTable]>,
    pub(super) loops: Loops<Packed>,
    /// The scan that takes the fewest instructions to start and to end.
    short_scan: Routine<Packed>,
    /// The scan for the rare ends of a haystack that the short one does not take.
    any_scan: Routine<Packed>,
}

/// The mask of the bits on which all members agree, and their value.
pub(in crate::prefilter) fn common_bits(set: &ByteSet) -> (u8, u8) {
    let (all, any) = set.iter().fold((0xFF, 0), |(all, any), byte| (all & byte, any | byte));
    (all | !any, all)
}

impl Packed {
    /// Each test is an offset below 64, and the sets of up to eight buckets there.
    pub(in crate::prefilter) fn new<'a>(
        (isa, comparison): (Isa, Comparison),
        tests: impl Iterator<Item = (usize, &'a [ByteSet])>,
        needed: usize,
    ) -> Packed {
        let (mut offsets, mut bits) = ([0; MOST_OFFSETS], [(0, 0); MOST_OFFSETS]);
        let (mut tables, mut count, mut span) = (Vec::new(), 0, BLOCK);
        for (offset, buckets) in tests {
            assert!(offset < BLOCK);
            offsets[count] = offset;
            match comparison {
                Comparison::Equal | Comparison::Masked => bits[count] = common_bits(&buckets[0]),
                Comparison::AsciiTeddy | Comparison::Teddy => {
                    tables.push(BucketTable::new(buckets))
                }
            }
            (count, span) = (count + 1, span.max(offset + BLOCK));
        }
        let (loops, short_scan) = code_for(isa, comparison, count);
        let any_scan = isa.routine::<Bytewise, _>();
        let (needed, tables) = (needed.max(1), tables.into());
        Packed {
            comparison,
            count,
            offsets,
            bits,
            span,
            needed,
            tables,
            loops,
            short_scan,
            any_scan,
        }
    }

    pub(in crate::prefilter) fn offsets(&self) -> &[usize] {
        &self.offsets[..self.count]
    }

    /// The first block with hits at or after `from`.
    #[inline(always)]
    pub(super) fn scan(&self, haystack: &[u8], from: usize) -> Hits {
        let routine =
            if from + LONG_SCAN < haystack.len() { &self.loops.scan } else { &self.short_scan };
        routine.scan(self, haystack, from)
    }

    /// The same where few bytes are likely to be left.
    #[inline(always)]
    pub(super) fn scan_short(&self, haystack: &[u8], from: usize) -> Hits {
        self.short_scan.scan(self, haystack, from)
    }

    /// How many bytes before `at` the loads of the first offset are aligned.
    #[inline(always)]
    pub(super) fn misalignment(&self, haystack: &[u8], at: usize) -> usize {
        haystack.as_ptr().addr().wrapping_add(at + self.offsets[0]) % BLOCK
    }

    /// The hits in the block that `bytes` starts with, by a loop over the offsets.
    #[inline(always)]
    pub(super) fn block<V: Vector>(&self, v: V, bytes: &[u8]) -> u64 {
        let mut refusals = v.splat(0);
        for (index, &offset) in self.offsets().iter().enumerate() {
            let Some(block) = bytes[offset..].first_chunk() else { continue };
            let own = match self.comparison {
                Comparison::Equal | Comparison::Masked => {
                    ByBits::<true>::refusals(v, ByBits::<true>::load(v, self, index), v.load(block))
                }
                Comparison::AsciiTeddy => {
                    v.refusals::<true>(v.buckets::<true>(&self.tables[index]), v.load(block))
                }
                Comparison::Teddy => {
                    v.refusals::<false>(v.buckets::<false>(&self.tables[index]), v.load(block))
                }
            };
            refusals = v.or(refusals, own);
        }
        match self.tables.is_empty() {
            true => ByBits::<true>::passed(v, refusals),
            false => ByTable::<false>::passed(v, refusals),
        }
    }
}

type Code = (Loops<Packed>, Routine<Packed>);

fn code_for(isa: Isa, comparison: Comparison, count: usize) -> Code {
    fn for_count<T: ByteTest>(isa: Isa, count: usize) -> Code {
        match count {
            1 => Unrolled::<T, 1>::code(isa),
            2 => Unrolled::<T, 2>::code(isa),
            3 => Unrolled::<T, 3>::code(isa),
            4 => Unrolled::<T, 4>::code(isa),
            5 => Unrolled::<T, 5>::code(isa),
            _ => Unrolled::<T, MOST_OFFSETS>::code(isa),
        }
    }
    match (comparison, count) {
        _ if isa.level() == VectorLevel::Portable => Bytewise::code(isa),
        (Comparison::Equal, 1) => Unrolled::<ByBits<false>, 1>::code(isa),
        (Comparison::Equal, 2) => Unrolled::<ByBits<false>, 2>::code(isa),
        (Comparison::Equal, 3) => Unrolled::<ByBits<false>, 3>::code(isa),
        (Comparison::Equal | Comparison::Masked, _) => for_count::<ByBits<true>>(isa, count),
        (Comparison::AsciiTeddy, _) => for_count::<ByTable<true>>(isa, count),
        (Comparison::Teddy, _) => for_count::<ByTable<false>>(isa, count),
    }
}

/// A [`Comparison`] as code.
trait ByteTest {
    type Loaded<'a, V: Vector>: Copy;
    fn load<V: Vector>(v: V, packed: &Packed, index: usize) -> Self::Loaded<'_, V>;
    fn refusals<V: Vector>(v: V, loaded: Self::Loaded<'_, V>, bytes: V::Bytes) -> V::Bytes;
    fn passed<V: Vector>(v: V, refusals: V::Bytes) -> u64;
    /// False only if none has passed.
    fn may_pass<V: Vector>(v: V, refusals: V::Bytes) -> bool;
}

struct ByBits<const MASKED: bool>;

impl<const MASKED: bool> ByteTest for ByBits<MASKED> {
    type Loaded<'a, V: Vector> = (V::Bytes, V::Bytes);

    #[inline(always)]
    fn load<V: Vector>(v: V, packed: &Packed, index: usize) -> Self::Loaded<'_, V> {
        (v.splat(packed.bits[index].0), v.splat(packed.bits[index].1))
    }

    #[inline(always)]
    fn refusals<V: Vector>(v: V, (mask, value): Self::Loaded<'_, V>, bytes: V::Bytes) -> V::Bytes {
        v.xor(if MASKED { v.and(bytes, mask) } else { bytes }, value)
    }

    #[inline(always)]
    fn passed<V: Vector>(v: V, refusals: V::Bytes) -> u64 {
        v.equal(refusals, v.splat(0))
    }

    #[inline(always)]
    fn may_pass<V: Vector>(v: V, refusals: V::Bytes) -> bool {
        v.may_have_zero(refusals)
    }
}

struct ByTable<const ASCII: bool>;

impl<const ASCII: bool> ByteTest for ByTable<ASCII> {
    type Loaded<'a, V: Vector> = V::Buckets<'a>;

    #[inline(always)]
    fn load<V: Vector>(v: V, packed: &Packed, index: usize) -> V::Buckets<'_> {
        v.buckets::<ASCII>(&packed.tables[index])
    }

    #[inline(always)]
    fn refusals<V: Vector>(v: V, table: V::Buckets<'_>, bytes: V::Bytes) -> V::Bytes {
        v.refusals::<ASCII>(table, bytes)
    }

    #[inline(always)]
    fn passed<V: Vector>(v: V, refusals: V::Bytes) -> u64 {
        !v.equal(refusals, v.splat(0xFF))
    }

    #[inline(always)]
    fn may_pass<V: Vector>(v: V, refusals: V::Bytes) -> bool {
        v.may_have_clear_bit(refusals)
    }
}

/// So many tests of one kind, in registers.
struct InRegisters<'a, V: Vector, T: ByteTest, const COUNT: usize> {
    v: V,
    offsets: [usize; COUNT],
    tests: [T::Loaded<'a, V>; COUNT],
}

impl<'a, V: Vector, T: ByteTest, const COUNT: usize> InRegisters<'a, V, T, COUNT> {
    #[inline(always)]
    fn new(v: V, packed: &'a Packed) -> Self {
        let mut own = InRegisters { v, offsets: [0; COUNT], tests: [T::load(v, packed, 0); COUNT] };
        for index in 0..COUNT {
            own.offsets[index] = packed.offsets[index];
            own.tests[index] = T::load(v, packed, index);
        }
        own
    }

    /// The hits of the block at `base`, for a caller that goes on unless there are some.
    ///
    /// # Safety
    ///
    /// As for [`InRegisters::refusals`].
    #[inline(always)]
    unsafe fn hits(&self, base: *const u8) -> u64 {
        // SAFETY: the caller promises the same.
        let refusals = unsafe { self.refusals(base) };
        if T::may_pass(self.v, refusals) { T::passed(self.v, refusals) } else { 0 }
    }

    /// # Safety
    ///
    /// The `span` of the [`Packed`] that this was made from must be readable at `base`.
    #[inline(always)]
    unsafe fn refusals(&self, base: *const u8) -> V::Bytes {
        let (v, mut refusals) = (self.v, self.v.splat(0));
        for index in 0..COUNT {
            // SAFETY: `span` reaches 64 bytes past the greatest offset.
            let bytes = v.load(unsafe { &*base.add(self.offsets[index]).cast() });
            refusals = v.or(refusals, T::refusals(v, self.tests[index], bytes));
        }
        refusals
    }

    /// The hits of a block that reaches past the end of the haystack, as if zeros came there. Without
    /// byte masks, at most 64 bytes may be left.
    #[inline(always)]
    fn padded_hits(&self, haystack: &[u8], base: usize) -> u64 {
        let (v, mut refusals) = (self.v, self.v.splat(0));
        if !V::HAS_BYTE_MASKS {
            // One partial load and a copy take fewer instructions than a partial load for each test.
            let mut copy = [[0; BLOCK]; 2];
            v.store(v.load_tail(haystack, base), &mut copy[0]);
            // SAFETY: offsets are below 64, so no span is longer than the copy.
            return unsafe { self.hits(copy.as_ptr().cast()) };
        }
        for index in 0..COUNT {
            let bytes = v.load_tail(haystack, base + self.offsets[index]);
            refusals = v.or(refusals, T::refusals(v, self.tests[index], bytes));
        }
        T::passed(v, refusals)
    }
}

impl<V: Vector, T: ByteTest, const COUNT: usize> BlockKernel for InRegisters<'_, V, T, COUNT> {
    const IS_SLOW: bool = COUNT >= 4;

    #[inline(always)]
    fn block(&self, bytes: &[u8; VIEW], _: u64) -> u64 {
        // SAFETY: offsets are below 64, so no span is longer than a view.
        T::passed(self.v, unsafe { self.refusals(bytes.as_ptr()) })
    }
}

/// The loops for so many tests of one kind.
struct Unrolled<T, const COUNT: usize>(PhantomData<T>);

impl<T: ByteTest, const COUNT: usize> Kernel<Packed> for Unrolled<T, COUNT> {
    const HAS_PORTABLE_FORM: bool = false;

    #[inline(always)]
    fn scan<V: Vector>(v: V, packed: &Packed, haystack: &[u8], from: usize) -> Hits {
        let tests = InRegisters::<V, T, COUNT>::new(v, packed);
        let (mut base, mut step) = (from, BLOCK - packed.misalignment(haystack, from));
        while base + packed.span <= haystack.len() {
            // SAFETY: the loop's condition keeps the span inside the haystack.
            let mask = unsafe { tests.hits(haystack.as_ptr().add(base)) };
            if mask != 0 {
                return Hits { base, mask };
            }
            base += std::mem::replace(&mut step, BLOCK);
        }
        packed.scan_short(haystack, base)
    }
}

/// The scan for a few hundred bytes at most.
struct Short<T, const COUNT: usize>(PhantomData<T>);

impl<T: ByteTest, const COUNT: usize> Kernel<Packed> for Short<T, COUNT> {
    const HAS_PORTABLE_FORM: bool = false;

    #[inline(always)]
    fn scan<V: Vector>(v: V, packed: &Packed, haystack: &[u8], from: usize) -> Hits {
        let (tests, len) = (InRegisters::<V, T, COUNT>::new(v, packed), haystack.len());
        let mut base = from;
        while base + packed.span <= len {
            // SAFETY: the loop's condition keeps the span inside the haystack.
            let mask = unsafe { tests.hits(haystack.as_ptr().add(base)) };
            if mask != 0 {
                return Hits { base, mask };
            }
            base += BLOCK;
        }
        let Some(last_hit) = len.checked_sub(base + packed.needed) else { return Hits::NONE };
        let needs_whole_span = packed.needed + BLOCK > packed.span;
        let mask = match len.checked_sub(packed.span) {
            // Every hit that is left lies in the block that ends with the haystack.
            Some(last) if needs_whole_span && !V::HAS_BYTE_MASKS => {
                // SAFETY: the span from `last` ends with the haystack.
                (unsafe { tests.hits(haystack.as_ptr().add(last)) }) >> ((base - last) % BLOCK)
            }
            _ if len - base <= BLOCK || V::HAS_BYTE_MASKS && needs_whole_span => {
                tests.padded_hits(haystack, base) & u64::MAX >> ((BLOCK - 1 - last_hit) % BLOCK)
            }
            _ => return packed.any_scan.scan(packed, haystack, base),
        };
        Hits { base, mask }
    }
}

struct Sweep<'a, K>(&'a Packed, &'a [u8], usize, &'a mut HitBatch, PhantomData<K>);

impl<T: ByteTest, const COUNT: usize> Task for Sweep<'_, Unrolled<T, COUNT>> {
    type Output = usize;
    const HAS_PORTABLE_FORM: bool = false;

    #[inline(always)]
    fn run<V: Vector>(self, v: V) -> usize {
        let Sweep(packed, bytes, from, batch, _) = self;
        batch.fill(&InRegisters::<V, T, COUNT>::new(v, packed), bytes, from)
    }
}

impl<T: ByteTest, const COUNT: usize> Unrolled<T, COUNT> {
    fn code(isa: Isa) -> Code {
        let loops = Loops {
            scan: isa.routine::<Self, _>(),
            sweep: |isa, packed, bytes, from, batch| {
                isa.run(Sweep::<Self>(packed, bytes, from, batch, PhantomData))
            },
        };
        (loops, isa.routine::<Short<T, COUNT>, _>())
    }
}

/// The safe twin of all those loops, which is also what a CPU without vectors runs.
struct Bytewise;

impl Bytewise {
    fn code(isa: Isa) -> Code {
        let loops = Loops {
            scan: isa.routine::<Bytewise, _>(),
            sweep: |isa, packed, bytes, from, batch| {
                isa.run(Sweep::<Bytewise>(packed, bytes, from, batch, PhantomData))
            },
        };
        (loops, isa.routine::<Bytewise, _>())
    }
}

impl Kernel<Packed> for Bytewise {
    #[inline(always)]
    fn scan<V: Vector>(v: V, packed: &Packed, haystack: &[u8], from: usize) -> Hits {
        let (mut base, mut padded) = (from, [0; VIEW]);
        while base + packed.needed <= haystack.len() {
            let mut bytes = &haystack[base..];
            if bytes.len() < packed.span {
                padded[..bytes.len()].copy_from_slice(bytes);
                bytes = &padded;
            }
            let mask = packed.block(v, bytes) & low_bits(haystack.len() + 1 - base - packed.needed);
            if mask != 0 {
                return Hits { base, mask };
            }
            base += BLOCK;
        }
        Hits::NONE
    }
}

impl<V: Vector> BlockKernel for (V, &Packed) {
    const IS_SLOW: bool = true;

    #[inline(always)]
    fn block(&self, bytes: &[u8; VIEW], _: u64) -> u64 {
        self.1.block(self.0, bytes)
    }
}

impl Task for Sweep<'_, Bytewise> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, v: V) -> usize {
        let Sweep(packed, bytes, from, batch, _) = self;
        batch.fill(&(v, packed), bytes, from)
    }
}
