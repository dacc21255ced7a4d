//! Finding the bytes of any set.

use super::{BLOCK, Hits, Isa, Kernel, Routine, SetTable, Task, Vector, low_bits};
use crate::syntax::ByteSet;
use crate::tuning::VectorLevel;

/// Finds the members of a set of bytes.
#[derive(Clone, Debug)]
pub(crate) struct ByteFinder {
    needles: Needles,
    routine: Routine<Needles>,
    isa: Isa,
}

#[derive(Clone, Debug)]
struct Needles {
    table: SetTable,
    /// The first three members, of which the last repeats in a smaller set.
    few: [u8; 3],
}

impl ByteFinder {
    /// Uses the highest level up to `cap` that the CPU has.
    pub(crate) fn new(set: &ByteSet, cap: VectorLevel) -> ByteFinder {
        let isa = Isa::new(cap);
        let mut few = [0; 3];
        for (index, byte) in set.iter().take(3).enumerate() {
            few[index..].fill(byte);
        }
        let routine = match (isa.level(), set.len()) {
            (VectorLevel::Portable, 1..=3) => isa.routine::<Memchr, _>(),
            (VectorLevel::Portable, _) => isa.routine::<Bytewise, _>(),
            (_, 1) => isa.routine::<BlockFinder<true>, _>(),
            _ => isa.routine::<BlockFinder<false>, _>(),
        };
        ByteFinder { needles: Needles { table: SetTable::new(set), few }, routine, isa }
    }

    #[inline]
    pub(crate) fn table(&self) -> &SetTable {
        &self.needles.table
    }

    /// The position of the first member at or after `from`.
    #[inline]
    pub(crate) fn find(&self, haystack: &[u8], from: usize) -> Option<usize> {
        let Hits { base, mask } = self.routine.scan(&self.needles, haystack, from);
        (mask != 0).then(|| base + mask.trailing_zeros() as usize)
    }

    /// [`Isa::member_masks`]
    #[inline]
    pub(crate) fn masks(&self, haystack: &[u8], out: &mut [u64]) {
        self.isa.member_masks(&self.needles.table, haystack, out);
    }
}

impl Isa {
    /// Fills `out` with a bit for each byte that is a member, and with zeros past the end.
    #[inline]
    pub(crate) fn member_masks(self, table: &SetTable, haystack: &[u8], out: &mut [u64]) {
        self.run(Masks { table, haystack, out });
    }
}

fn hit_at(from: usize, offset: Option<usize>) -> Hits {
    offset.map_or(Hits::NONE, |offset| Hits { base: from + offset, mask: 1 })
}

struct Memchr;

impl Kernel<Needles> for Memchr {
    fn scan<V: Vector>(_: V, needles: &Needles, haystack: &[u8], from: usize) -> Hits {
        let [a, b, c] = needles.few;
        let rest = haystack.get(from..).unwrap_or_default();
        hit_at(from, if a == c { memchr::memchr(a, rest) } else { memchr::memchr3(a, b, c, rest) })
    }
}

struct Bytewise;

impl Kernel<Needles> for Bytewise {
    fn scan<V: Vector>(_: V, needles: &Needles, haystack: &[u8], from: usize) -> Hits {
        let rest = haystack.get(from..).unwrap_or_default();
        hit_at(from, rest.iter().position(|&byte| needles.table.contains(byte)))
    }
}

struct BlockFinder<const SINGLE: bool>;

impl<const SINGLE: bool> BlockFinder<SINGLE> {
    #[inline(always)]
    fn test<V: Vector>(v: V, needles: &Needles, bytes: V::Bytes) -> u64 {
        let (byte, set) = (v.splat(needles.few[0]), v.set(&needles.table));
        match SINGLE {
            true if v.may_have_zero(v.xor(bytes, byte)) => v.equal(bytes, byte),
            false if v.may_have_member(set, bytes) => v.members(set, bytes),
            _ => 0,
        }
    }
}

impl<const SINGLE: bool> Kernel<Needles> for BlockFinder<SINGLE> {
    #[inline(always)]
    fn scan<V: Vector>(v: V, needles: &Needles, haystack: &[u8], from: usize) -> Hits {
        let mut base = from;
        if let Some(first) = haystack.get(from..).and_then(<[u8]>::first_chunk) {
            let mask = Self::test(v, needles, v.load(first));
            if mask != 0 {
                return Hits { base, mask };
            }
            base += BLOCK - first.as_ptr().addr() % BLOCK;
            for block in haystack[base..].as_chunks().0 {
                let mask = Self::test(v, needles, v.load(block));
                if mask != 0 {
                    return Hits { base, mask };
                }
                base += BLOCK;
            }
        }
        let inside = low_bits(haystack.len().saturating_sub(base));
        Hits { base, mask: Self::test(v, needles, v.load_tail(haystack, base)) & inside }
    }
}

struct Masks<'a> {
    table: &'a SetTable,
    haystack: &'a [u8],
    out: &'a mut [u64],
}

impl Task for Masks<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, v: V) {
        let set = v.set(self.table);
        let (blocks, tail) = self.haystack.as_chunks();
        for (block, word) in blocks.iter().zip(&mut *self.out) {
            *word = v.members(set, v.load(block));
        }
        if let Some([word, rest @ ..]) = self.out.get_mut(blocks.len()..) {
            let bytes = v.load_tail(self.haystack, blocks.len() * BLOCK);
            *word = v.members(set, bytes) & low_bits(tail.len());
            rest.fill(0);
        }
    }
}
