//! The kernel for few factors: a position is a hit if the bytes at a few offsets from it pass.
//!
//! Each probe loads 64 bytes at its offset and turns them into refusals, which are joined by OR.
//! For one factor a refusal is a difference from the byte that is wanted. For several, each has one
//! of eight bits, a table gives the bits that a byte rules out, and a hit is any bit that stays
//! clear (the idea of Hyperscan's Teddy).

#![allow(unsafe_code)]

use crate::syntax::ByteSet;
use crate::vector::{BLOCK, BucketTable, Hits, Isa, Kernel, Routine, Vector, low_bits};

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

#[derive(Debug)]
pub(super) struct Probes {
    pub(super) test: Test,
    pub(super) count: usize,
    offsets: [usize; MAX_PROBES],
    bits: [(u8, u8); MAX_PROBES],
    /// The bytes that the probes of one block read.
    span: usize,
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
    /// Each probe is an offset and the sets of the eight buckets there.
    pub(super) fn new(test: Test, probes: &[(usize, [ByteSet; 8])], needed: usize) -> Probes {
        let (mut offsets, mut bits) = ([0; MAX_PROBES], [(0, 0); MAX_PROBES]);
        let mut tables = Vec::new();
        for (index, (offset, buckets)) in probes.iter().enumerate() {
            offsets[index] = *offset;
            match test {
                Test::Equal | Test::Masked => bits[index] = common_bits(&buckets[0]),
                Test::AsciiTable | Test::Table => tables.push(BucketTable::new(buckets)),
            }
        }
        let span = BLOCK + offsets.into_iter().fold(0, usize::max);
        Probes { test, count: probes.len(), offsets, bits, span, needed, tables: tables.into() }
    }

    pub(super) fn routine(&self, isa: Isa) -> Routine<Probes> {
        fn of_count<J: Judge>(isa: Isa, count: usize) -> Routine<Probes> {
            match count {
                1 => isa.routine::<(J, [(); 1]), _>(),
                2 => isa.routine::<(J, [(); 2]), _>(),
                3 => isa.routine::<(J, [(); 3]), _>(),
                4 => isa.routine::<(J, [(); 4]), _>(),
                5 => isa.routine::<(J, [(); 5]), _>(),
                _ => isa.routine::<(J, [(); MAX_PROBES]), _>(),
            }
        }
        match self.test {
            Test::Equal => of_count::<ByBits<false>>(isa, self.count),
            Test::Masked => of_count::<ByBits<true>>(isa, self.count),
            Test::AsciiTable => of_count::<ByTable<true>>(isa, self.count),
            Test::Table => of_count::<ByTable<false>>(isa, self.count),
        }
    }

    /// The hits of probes by table in the block that `bytes` starts with, for another kernel.
    #[inline(always)]
    pub(super) fn block<V: Vector>(&self, v: V, bytes: &[u8]) -> u64 {
        let mut refusals = v.splat(0);
        for (table, &offset) in self.tables.iter().zip(&self.offsets) {
            let Some(block) = bytes[offset..].first_chunk() else { continue };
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

impl<J: Judge, const COUNT: usize> Kernel<Probes> for (J, [(); COUNT]) {
    #[inline(always)]
    fn scan<V: Vector>(v: V, probes: &Probes, haystack: &[u8], from: usize) -> Hits {
        let Some(last) = haystack.len().checked_sub(probes.needed) else { return Hits::NONE };
        let mut loaded = [J::load(v, probes, 0); COUNT];
        for (index, own) in loaded.iter_mut().enumerate().skip(1) {
            *own = J::load(v, probes, index);
        }
        let mut base = from;
        if let Some(last_whole) = haystack.len().checked_sub(probes.span) {
            // After the first block, the loads of the first probe are aligned.
            let address = haystack.as_ptr().addr().wrapping_add(from + probes.offsets[0]);
            let mut step = BLOCK - address % BLOCK;
            while base <= last_whole {
                let mut refusals = v.splat(0);
                for (&own, &offset) in loaded.iter().zip(&probes.offsets) {
                    // SAFETY: `offset + BLOCK <= span`, and `base + span <= haystack.len()`.
                    let block = unsafe { &*haystack.as_ptr().add(base + offset).cast() };
                    refusals = v.or(refusals, J::refusals(v, own, v.load(block)));
                }
                let mask = J::passed(v, refusals);
                if mask != 0 {
                    return Hits { base, mask };
                }
                base += std::mem::replace(&mut step, BLOCK);
            }
        }
        while base <= last {
            let mut refusals = v.splat(0);
            for (&own, &offset) in loaded.iter().zip(&probes.offsets) {
                refusals =
                    v.or(refusals, J::refusals(v, own, v.load_tail(haystack, base + offset)));
            }
            let mask = J::passed(v, refusals) & low_bits(last - base + 1);
            if mask != 0 {
                return Hits { base, mask };
            }
            base += BLOCK;
        }
        Hits::NONE
    }
}
