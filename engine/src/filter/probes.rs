//! The kernel for few factors: a position is a hit if the bytes at a few offsets from it pass.
//!
//! Each probe loads 64 bytes at its offset and turns them into refusals, which are joined by OR.
//! For one factor a refusal is a difference from the byte that is wanted. For several, each has one
//! of eight bits, a table gives the bits that a byte rules out, and a hit is any bit that stays
//! clear (the idea of Hyperscan's Teddy).

#![allow(unsafe_code)]

use std::hint::select_unpredictable;
use std::marker::PhantomData;

use super::batch::{Batch, Blocks, VIEW};
use super::scanner::Code;
use crate::syntax::ByteSet;
use crate::tuning::VectorLevel;
use crate::vector::{BLOCK, BucketTable, Hits, Isa, Kernel, Task, Vector, low_bits};

pub(super) const MAX_PROBES: usize = 6;

/// How a probe judges a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    /// It is the one byte of the first bucket.
    Equal,
    /// It has the bits that the bytes of the first bucket share.
    Masked,
    /// By table, with little regard for bytes beyond ASCII.
    AsciiTable,
    Table,
}

impl Test {
    /// About the time of a scan with so many probes, in nanoseconds for each byte.
    pub(super) fn cost(self, isa: Isa, count: usize) -> f32 {
        let costs = match isa.level() {
            VectorLevel::Avx512 => [0.007, 0.0075, 0.011, 0.017],
            VectorLevel::Avx2 => [0.007, 0.009, 0.02, 0.023],
            VectorLevel::Portable => [0.03, 0.035, 0.35, 0.35],
        };
        costs[self as usize] * count as f32
    }
}

#[derive(Clone, Debug)]
pub(super) struct Probes {
    pub(super) test: Test,
    pub(super) count: usize,
    pub(super) offsets: [u8; MAX_PROBES],
    bits: [(u8, u8); MAX_PROBES],
    /// The fewest bytes from a hit to the end of the haystack.
    needed: usize,
    tables: Box<[BucketTable]>,
}

/// The mask of the bits on which all members agree, and their value.
pub(super) fn common_bits(set: &ByteSet) -> (u8, u8) {
    let (all, any) = set.iter().fold((0xFF, 0), |(all, any), byte| (all & byte, any | byte));
    (all | !any, all)
}

impl Probes {
    /// Each probe is an offset below 64 and the sets of the eight buckets there.
    pub(super) fn new(test: Test, probes: &[(usize, [ByteSet; 8])], needed: usize) -> Probes {
        let (mut offsets, mut bits) = ([0; MAX_PROBES], [(0, 0); MAX_PROBES]);
        let mut tables = Vec::new();
        for (index, (offset, buckets)) in probes.iter().enumerate() {
            offsets[index] = *offset as u8;
            match test {
                Test::Equal | Test::Masked => bits[index] = common_bits(&buckets[0]),
                Test::AsciiTable | Test::Table => tables.push(BucketTable::new(buckets)),
            }
        }
        Probes { test, count: probes.len(), offsets, bits, needed, tables: tables.into() }
    }

    /// Each probe is an offset below 64 and the byte there.
    pub(super) fn of_bytes(bytes: &[(u8, u8)], needed: usize) -> Probes {
        let mut probes = Probes { count: bytes.len(), ..Probes::new(Test::Equal, &[], needed) };
        for (index, &(offset, byte)) in bytes.iter().enumerate() {
            (probes.offsets[index], probes.bits[index]) = (offset, (0xFF, byte));
        }
        probes
    }

    pub(super) fn code(&self, isa: Isa) -> Code<Probes> {
        fn of_count<J: Judge>(isa: Isa, count: usize) -> Code<Probes> {
            match count {
                1 => Shape::<J, 1>::code(isa),
                2 => Shape::<J, 2>::code(isa),
                3 => Shape::<J, 3>::code(isa),
                4 => Shape::<J, 4>::code(isa),
                5 => Shape::<J, 5>::code(isa),
                _ => Shape::<J, MAX_PROBES>::code(isa),
            }
        }
        match self.test {
            Test::Equal => of_count::<ByBits<false>>(isa, self.count),
            Test::Masked => of_count::<ByBits<true>>(isa, self.count),
            Test::AsciiTable => of_count::<ByTable<true>>(isa, self.count),
            Test::Table => of_count::<ByTable<false>>(isa, self.count),
        }
    }

    /// How many bytes before `at` the loads of the first probe are aligned.
    #[inline(always)]
    pub(super) fn misalignment(&self, haystack: &[u8], at: usize) -> usize {
        haystack.as_ptr().addr().wrapping_add(at + usize::from(self.offsets[0])) % BLOCK
    }

    /// The hits of probes by table in the block that `bytes` starts with, for another kernel.
    #[inline(always)]
    pub(super) fn block<V: Vector>(&self, v: V, bytes: &[u8]) -> u64 {
        let mut refusals = v.splat(0);
        for (table, &offset) in self.tables.iter().zip(&self.offsets) {
            let Some(block) = bytes[offset.into()..].first_chunk() else { continue };
            let own = match self.test {
                Test::AsciiTable => v.refusals::<true>(v.buckets::<true>(table), v.load(block)),
                _ => v.refusals::<false>(v.buckets::<false>(table), v.load(block)),
            };
            refusals = v.or(refusals, own);
        }
        ByTable::<false>::passed(v, refusals)
    }
}

/// A [`Test`] as code.
trait Judge {
    type Loaded<'a, V: Vector>: Copy;
    fn load<V: Vector>(v: V, probes: &Probes, index: usize) -> Self::Loaded<'_, V>;
    fn refusals<V: Vector>(v: V, loaded: Self::Loaded<'_, V>, bytes: V::Bytes) -> V::Bytes;
    fn passed<V: Vector>(v: V, refusals: V::Bytes) -> u64;
}

struct ByBits<const MASKED: bool>;

impl<const MASKED: bool> Judge for ByBits<MASKED> {
    type Loaded<'a, V: Vector> = (V::Bytes, V::Bytes);

    #[inline(always)]
    fn load<V: Vector>(v: V, probes: &Probes, index: usize) -> Self::Loaded<'_, V> {
        (v.splat(probes.bits[index].0), v.splat(probes.bits[index].1))
    }

    #[inline(always)]
    fn refusals<V: Vector>(v: V, (mask, value): Self::Loaded<'_, V>, bytes: V::Bytes) -> V::Bytes {
        v.xor(if MASKED { v.and(bytes, mask) } else { bytes }, value)
    }

    #[inline(always)]
    fn passed<V: Vector>(v: V, refusals: V::Bytes) -> u64 {
        v.equal(refusals, v.splat(0))
    }
}

struct ByTable<const ASCII: bool>;

impl<const ASCII: bool> Judge for ByTable<ASCII> {
    type Loaded<'a, V: Vector> = V::Buckets<'a>;

    #[inline(always)]
    fn load<V: Vector>(v: V, probes: &Probes, index: usize) -> V::Buckets<'_> {
        v.buckets::<ASCII>(&probes.tables[index])
    }

    #[inline(always)]
    fn refusals<V: Vector>(v: V, table: V::Buckets<'_>, bytes: V::Bytes) -> V::Bytes {
        v.refusals::<ASCII>(table, bytes)
    }

    #[inline(always)]
    fn passed<V: Vector>(v: V, refusals: V::Bytes) -> u64 {
        !v.equal(refusals, v.splat(0xFF))
    }
}

/// So many probes of one kind, in registers.
struct Loaded<'a, V: Vector, J: Judge, const COUNT: usize> {
    v: V,
    offsets: [usize; COUNT],
    probes: [J::Loaded<'a, V>; COUNT],
}

impl<'a, V: Vector, J: Judge, const COUNT: usize> Loaded<'a, V, J, COUNT> {
    #[inline(always)]
    fn new(v: V, data: &'a Probes) -> Self {
        let mut loaded = Loaded { v, offsets: [0; COUNT], probes: [J::load(v, data, 0); COUNT] };
        for index in 0..COUNT {
            loaded.offsets[index] = usize::from(data.offsets[index]) % BLOCK;
            loaded.probes[index] = J::load(v, data, index);
        }
        loaded
    }

    /// The first hits in the last [`VIEW`] bytes or fewer, with no branch on how many they are.
    #[inline(always)]
    fn tail(&self, haystack: &[u8], base: usize, needed: usize) -> Hits {
        let (v, mut refusals) = (self.v, [self.v.splat(0); 2]);
        let pair = v.load_pair(haystack, base);
        for (&probe, &offset) in self.probes.iter().zip(&self.offsets) {
            let [first, second] = v.shifted(&pair, offset);
            refusals[0] = v.or(refusals[0], J::refusals(v, probe, first));
            refusals[1] = v.or(refusals[1], J::refusals(v, probe, second));
        }
        let count = (haystack.len() + 1).saturating_sub(base + needed);
        let first = J::passed(v, refusals[0]) & low_bits(count);
        let second = J::passed(v, refusals[1]) & low_bits(count.saturating_sub(BLOCK));
        let (base, mask) = select_unpredictable(first != 0, (base, first), (base + BLOCK, second));
        Hits { base, mask }
    }
}

impl<V: Vector, J: Judge, const COUNT: usize> Blocks for Loaded<'_, V, J, COUNT> {
    const IS_SLOW: bool = COUNT >= 4;

    #[inline(always)]
    fn block(&self, bytes: &[u8; VIEW], _: u64) -> u64 {
        let (v, mut refusals) = (self.v, self.v.splat(0));
        for index in 0..COUNT {
            let Some(block) = bytes[self.offsets[index] % BLOCK..].first_chunk() else { continue };
            refusals = v.or(refusals, J::refusals(v, self.probes[index], v.load(block)));
        }
        J::passed(v, refusals)
    }
}

/// The kernels for so many probes of one kind.
struct Shape<J, const COUNT: usize>(PhantomData<J>);

impl<J: Judge, const COUNT: usize> Kernel<Probes> for Shape<J, COUNT> {
    #[inline(always)]
    fn scan<V: Vector>(v: V, probes: &Probes, haystack: &[u8], from: usize) -> Hits {
        let loaded = Loaded::<V, J, COUNT>::new(v, probes);
        let mut base = from;
        if from + VIEW < haystack.len() {
            let mut step = BLOCK - probes.misalignment(haystack, from);
            while base + VIEW < haystack.len() {
                // SAFETY: the loop's condition keeps these bytes inside the haystack.
                let mask = loaded.block(unsafe { &*haystack.as_ptr().add(base).cast() }, 0);
                if mask != 0 {
                    return Hits { base, mask };
                }
                base += std::mem::replace(&mut step, BLOCK);
            }
        }
        loaded.tail(haystack, base, probes.needed)
    }
}

struct Sweep<'a, J, const COUNT: usize>(&'a Probes, &'a [u8], usize, &'a mut Batch, PhantomData<J>);

impl<J: Judge, const COUNT: usize> Task for Sweep<'_, J, COUNT> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, v: V) -> usize {
        let Sweep(probes, bytes, from, batch, _) = self;
        batch.fill(&Loaded::<V, J, COUNT>::new(v, probes), bytes, from)
    }
}

impl<J: Judge, const COUNT: usize> Shape<J, COUNT> {
    fn code(isa: Isa) -> Code<Probes> {
        Code {
            scan: isa.routine::<Self, _>(),
            sweep: |isa, probes, bytes, from, batch| {
                isa.run(Sweep::<J, COUNT>(probes, bytes, from, batch, PhantomData))
            },
        }
    }
}
