//! The kernel for many factors: a few bytes, a gram, are hashed into a table of bits.
//!
//! If the table has the grams at the first four offsets of every factor, only every fourth gram of
//! the haystack needs a look. Long factors allow a long stride and short ones do not, so each range
//! of lengths has a tier of its own.

#![allow(unsafe_code)]

use std::sync::Arc;

use super::batch::{Batch, Blocks, CAPACITY, STRETCH, VIEW};
use super::fold::Fold;
use super::probes::Probes;
use super::scanner::Code;
use crate::vector::{BLOCK, Hits, Isa, Kernel, Task, Vector, buffer, low_bits};

/// The bytes that the grams of one block read, with room for the end of a character.
pub(super) const SPAN: usize = BLOCK + 16;

/// Which grams a tier looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sampling {
    /// From 1 to 8.
    pub(super) len: usize,
    /// 1, 2, 4 or 8.
    pub(super) stride: usize,
}

impl Sampling {
    /// About the time of a scan, in nanoseconds for each byte.
    pub(super) fn cost(self) -> f32 {
        0.02 + 0.6 / self.stride as f32
    }
}

/// Up to this many grams, a table has a byte for each hash, which is quicker to read than a bit.
/// At a longer stride it may be fuller, since fewer grams of the haystack are looked up.
const FEW_GRAMS: usize = 1024;

#[derive(Debug)]
pub(super) struct Tier {
    pub(super) sampling: Sampling,
    /// The bits of eight bytes that belong to the gram.
    mask: u64,
    /// Leaves as many bits of a hash as number the slots of `table`.
    shift: u32,
    /// Whether a slot is one bit. If it is a byte, that tells at which offsets the gram stands.
    packed: bool,
    table: Box<[u8]>,
}

/// Evaluates an expression with a tier's stride and packing as constants.
macro_rules! for_layout {
    ($tier:expr, |$stride:ident, $packed:ident| $body:expr) => {
        for_layout!(@ $tier, $stride, $packed, $body, (1, false), (2, false), (4, false), (8, false),
            (1, true), (2, true), (4, true), (8, true))
    };
    (@ $tier:expr, $stride:ident, $packed:ident, $body:expr, $(($s:literal, $p:literal)),*) => {
        match ($tier.sampling.stride, $tier.packed) {
            $(($s, $p) => {
                const $stride: usize = $s;
                const $packed: bool = $p;
                $body
            })*
            _ => unreachable!("a stride is 1, 2, 4 or 8"),
        }
    };
}

impl Tier {
    /// A tier with room for `count` grams. If `caseless`, it ignores the bit of ASCII's case.
    pub(super) fn new(sampling: Sampling, caseless: bool, count: usize) -> Tier {
        let packed = count > FEW_GRAMS * sampling.stride.pow(2).min(32);
        // Sparse while that fits the second level of cache, and never very full.
        let roomy = if packed { 1 << 21 } else { 1 << 17 };
        let slots = (count * 256)
            .clamp(1 << 12, roomy)
            .max(count * if packed { 16 } else { 4 })
            .next_power_of_two();
        let mask = u64::from_le_bytes([if caseless { !0x20 } else { 0xFF }; 8]);
        Tier {
            sampling,
            mask: mask & low_bits(8 * sampling.len),
            shift: 64 - slots.ilog2(),
            packed,
            table: vec![0; if packed { slots / 8 } else { slots }].into(),
        }
    }

    /// Adds the gram in the low bytes of `gram`, which stands at `offset` in its window.
    pub(super) fn insert(&mut self, gram: u64, offset: usize) {
        let slot = Strided::<1, true>::new(self).slot(gram);
        match self.packed {
            true => self.table[slot / 8] |= 1 << (slot % 8),
            false => self.table[slot] |= 1 << (self.sampling.stride - 1 - offset),
        }
    }

    #[inline(always)]
    pub(super) fn contains(&self, gram: u64) -> bool {
        match self.packed {
            true => Strided::<1, true>::new(self).entry(gram) != 0,
            false => Strided::<1, false>::new(self).entry(gram) != 0,
        }
    }
}

/// A tier whose layout is known at compile time.
struct Strided<'a, const STRIDE: usize, const PACKED: bool> {
    mask: u64,
    shift: u32,
    table: &'a [u8],
}

impl<'a, const STRIDE: usize, const PACKED: bool> Strided<'a, STRIDE, PACKED> {
    #[inline(always)]
    fn new(tier: &'a Tier) -> Self {
        Strided { mask: tier.mask, shift: tier.shift, table: &tier.table }
    }

    #[inline(always)]
    fn slot(&self, gram: u64) -> usize {
        ((gram & self.mask).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    #[inline(always)]
    fn entry(&self, gram: u64) -> u64 {
        let (slot, table) = (self.slot(gram), self.table.as_ptr());
        if PACKED {
            // SAFETY: `shift` keeps a slot below the number of bits in the table's whole words.
            u64::from_le_bytes(unsafe { *table.cast::<[u8; 8]>().add(slot / 64) }) >> (slot % 64)
                & 1
        } else {
            // SAFETY: `shift` keeps a slot below the length of a table that is not packed.
            unsafe { *table.add(slot) }.into()
        }
    }

    /// The hits among the first `count` positions, and perhaps more.
    #[inline(always)]
    fn hits(&self, bytes: &[u8; SPAN], count: usize) -> u64 {
        let group = (16 * STRIDE).min(BLOCK);
        let mut found = 0;
        for first in
            (0..BLOCK / group).map(|index| index * group).take_while(|&first| first < count)
        {
            let (bytes, mut own) = (&bytes[first..][..group + 8], 0);
            for sample in (0..group / STRIDE).rev() {
                let gram = bytes[sample * STRIDE + STRIDE - 1..].first_chunk().copied();
                own = (own << STRIDE) + self.entry(u64::from_le_bytes(gram.unwrap_or_default()));
            }
            found |= own << first;
        }
        if PACKED { found * low_bits(STRIDE) } else { found }
    }
}

impl<const STRIDE: usize, const PACKED: bool> Blocks for Strided<'_, STRIDE, PACKED> {
    const IS_SLOW: bool = true;

    #[inline(always)]
    fn block(&self, bytes: &[u8; VIEW], earlier: u64) -> u64 {
        let Some(bytes) = bytes.first_chunk() else { return earlier };
        earlier | self.hits(bytes, BLOCK)
    }
}

/// A position is a hit if it passes any tier, or the probes.
#[derive(Debug)]
pub(super) struct Grams {
    pub(super) tiers: Vec<Tier>,
    /// Banks of probes by table, at offsets of up to 16, for the factors that are in no tier.
    pub(super) probes: Vec<Probes>,
    /// Applied to characters beyond ASCII before they are hashed.
    pub(super) fold: Option<Arc<Fold>>,
    /// The fewest bytes from a hit to the end of the haystack.
    pub(super) needed: usize,
}

impl Grams {
    pub(super) fn code(isa: Isa) -> Code<Grams> {
        Code { scan: isa.routine::<Grams, _>(), sweep: Grams::sweep }
    }

    #[inline(always)]
    fn block<V: Vector>(&self, v: V, bytes: &[u8; SPAN], count: usize) -> u64 {
        let mut folded;
        let mut bytes = bytes;
        if let Some(fold) = &self.fold {
            let leads = fold.leads(v, bytes);
            if leads != 0 {
                folded = *bytes;
                if !(fold.in_place(&mut folded, leads as u64)
                    & fold.in_place(&mut folded[BLOCK..], (leads >> BLOCK) as u64))
                {
                    return u64::MAX;
                }
                bytes = &folded;
            }
        }
        let mut mask = 0;
        for probes in &self.probes {
            mask |= probes.block(v, bytes);
        }
        for tier in &self.tiers {
            mask |= for_layout!(tier, |STRIDE, PACKED| Strided::<STRIDE, PACKED>::new(tier)
                .hits(bytes, count));
        }
        mask
    }
}

impl Kernel<Grams> for Grams {
    #[inline(always)]
    fn scan<V: Vector>(v: V, grams: &Grams, haystack: &[u8], from: usize) -> Hits {
        let Some(last) = haystack.len().checked_sub(grams.needed) else { return Hits::NONE };
        let mut base = from;
        while let Some(bytes) = haystack.get(base..).and_then(<[u8]>::first_chunk) {
            let mask = grams.block(v, bytes, BLOCK);
            if mask != 0 {
                return Hits { base, mask };
            }
            base += BLOCK;
        }
        while base <= last {
            let padded = buffer(v, haystack, base);
            let Some(bytes) = padded.as_flattened().first_chunk() else { break };
            let mask = grams.block(v, bytes, last - base + 1) & low_bits(last - base + 1);
            if mask != 0 {
                return Hits { base, mask };
            }
            base += BLOCK;
        }
        Hits::NONE
    }
}

impl Grams {
    /// Goes over the stretch once for each tier, so that each loop has all it needs in registers.
    fn sweep(isa: Isa, grams: &Grams, haystack: &[u8], from: usize, batch: &mut Batch) -> usize {
        let bytes = &haystack[from..haystack.len().min(from + STRETCH + BLOCK)];
        let (mut masks, mut len) = ([0; CAPACITY], 0);
        for probes in &grams.probes {
            len = (probes.code(isa).sweep)(isa, probes, bytes, 0, batch);
            batch.masks().iter_mut().zip(&mut masks).for_each(|(own, all)| *all |= *own);
        }
        *batch.masks() = masks;
        if grams.tiers.is_empty() {
            batch.list(len / BLOCK);
        }
        let folded = grams.fold.as_ref().and_then(|fold| fold.stretch(bytes, batch.masks()));
        let bytes = folded.as_deref().unwrap_or(bytes);
        for tier in &grams.tiers {
            len = isa.run(Sweep(tier, bytes, batch));
        }
        batch.move_to(from);
        from + len
    }
}

struct Sweep<'a>(&'a Tier, &'a [u8], &'a mut Batch);

impl Task for Sweep<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, _: V) -> usize {
        let Sweep(tier, bytes, batch) = self;
        for_layout!(tier, |STRIDE, PACKED| batch.fill(
            &Strided::<STRIDE, PACKED>::new(tier),
            bytes,
            0
        ))
    }
}
