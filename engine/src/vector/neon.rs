//! A vector as four NEON registers.
//!
//! NEON has no instruction that gives a bit for each byte, and making 64 of them takes nine. So a
//! scan first folds the four registers into one, which tells whether the block has any hit at all.
//!
//! In return its table look-ups span up to four registers, and give zero for an index beyond them.
//! Two registers cost no more than one, so Teddy splits a byte into five bits and three, which keeps
//! all letters apart. Four registers move the bytes of a whole block.

#![allow(unsafe_code)]

use std::arch::aarch64::*;

use super::{BLOCK, BucketTable, Hits, Kernel, SetTable, Task, Vector, word_at};

/// The bytes in a register.
const WIDTH: usize = 16;
/// Each byte's own place, and then indexes for which every look-up gives zero.
static PLACES: [u8; 2 * BLOCK] = {
    let (mut places, mut place) = ([0; 2 * BLOCK], 0);
    while place < 2 * BLOCK {
        places[place] = place as u8;
        place += 1;
    }
    places
};

type Bytes = [uint8x16_t; 4];

/// Every 64-bit ARM that runs an operating system has NEON, so this needs to prove nothing.
#[derive(Clone, Copy)]
struct Neon;

#[inline(never)]
pub(super) fn run<T: Task>(task: T) -> T::Output {
    task.run(Neon)
}

pub(super) fn scan<K: Kernel<Data>, Data>(data: &Data, haystack: &[u8], from: usize) -> Hits {
    K::scan(Neon, data, haystack, from)
}

/// Applies an instruction to the four registers of each argument in turn.
macro_rules! each {
    ($instruction:ident($($vector:expr),*)) => {
        // SAFETY: the target has NEON, and the instruction touches no memory.
        unsafe {
            [
                $instruction($($vector[0]),*),
                $instruction($($vector[1]),*),
                $instruction($($vector[2]),*),
                $instruction($($vector[3]),*),
            ]
        }
    };
}

/// Joins the four registers of a vector into one.
macro_rules! fold {
    ($instruction:ident, $vector:expr) => {{
        let [a, b, c, d] = $vector;
        // SAFETY: the target has NEON.
        unsafe { $instruction($instruction(a, b), $instruction(c, d)) }
    }};
}

#[inline(always)]
fn register(bytes: &[u8; WIDTH]) -> uint8x16_t {
    // SAFETY: the load is of the array's 16 bytes.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[inline(always)]
fn pair(bytes: &[u8; 2 * WIDTH]) -> uint8x16x2_t {
    // SAFETY: the load is of the array's 32 bytes.
    unsafe { vld1q_u8_x2(bytes.as_ptr()) }
}

/// In each byte, the bit for its place among eight.
#[inline(always)]
fn place_bits() -> uint8x16_t {
    register(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128])
}

/// The first eight bytes.
#[inline(always)]
fn low_half(bytes: uint8x16_t) -> u64 {
    // SAFETY: the target has NEON.
    unsafe { vgetq_lane_u64::<0>(vreinterpretq_u64_u8(bytes)) }
}

/// A bit for each of the `flags`, which are 0 or 0xFF. Adding neighbours three times gathers eight.
#[inline(always)]
fn mask(flags: Bytes) -> u64 {
    let sums = fold!(vpaddq_u8, each!(vandq_u8(flags, [place_bits(); 4])));
    // SAFETY: the target has NEON.
    low_half(unsafe { vpaddq_u8(sums, sums) })
}

/// Whether any of the `flags` is set. Narrowing leaves four bits of each, which fit in one word.
#[inline(always)]
fn any(flags: uint8x16_t) -> bool {
    // SAFETY: the target has NEON.
    unsafe {
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(flags)))) != 0
    }
}

/// The `count` bytes at `at`, or the first 16 of them, and then zeros.
#[inline(always)]
fn partial_register(haystack: &[u8], at: usize, count: usize) -> uint8x16_t {
    match haystack.last_chunk() {
        _ if count >= WIDTH => register(haystack[at..].first_chunk().expect("so many are left")),
        Some(last) => {
            let places = register(PLACES[WIDTH - count..].first_chunk().expect("it is long"));
            // SAFETY: the target has NEON.
            unsafe { vqtbl1q_u8(register(last), places) }
        }
        // SAFETY: the target has NEON.
        None => unsafe {
            vcombine_u8(vcreate_u8(word_at(haystack, at)), vcreate_u8(word_at(haystack, at + 8)))
        },
    }
}

impl Neon {
    /// Looks each of the `indexes` up among the 64 bytes of `table`.
    #[inline(always)]
    fn pick(self, [a, b, c, d]: Bytes, indexes: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vqtbl4q_u8(uint8x16x4_t(a, b, c, d), indexes) }
    }

    #[inline(always)]
    fn member_flags(self, bitmap: uint8x16x2_t, bytes: Bytes) -> Bytes {
        // SAFETY: the target has NEON.
        let eighths = bytes.map(|own| unsafe { vshrq_n_u8::<3>(own) });
        let (entries, places) =
            (each!(vqtbl2q_u8([bitmap; 4], eighths)), self.and(bytes, self.splat(7)));
        let bits = each!(vqtbl1q_u8([place_bits(); 4], places));
        each!(vtstq_u8(entries, bits))
    }
}

impl Vector for Neon {
    type Bytes = Bytes;
    type Set<'a> = uint8x16x2_t;
    type Buckets<'a> = (uint8x16x2_t, uint8x16_t);

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> Bytes {
        let quarters = bytes.as_chunks().0;
        [
            register(&quarters[0]),
            register(&quarters[1]),
            register(&quarters[2]),
            register(&quarters[3]),
        ]
    }

    /// NEON has no masked load. So it reads the bytes that end with the haystack, and moves them down.
    #[inline(always)]
    fn load_tail(self, haystack: &[u8], at: usize) -> Bytes {
        let count = haystack.len().saturating_sub(at).min(BLOCK);
        let Some(last) = haystack[..haystack.len().min(at + BLOCK)].last_chunk() else {
            let part =
                |first: usize| partial_register(haystack, at + first, count.saturating_sub(first));
            return [part(0), part(WIDTH), part(2 * WIDTH), part(3 * WIDTH)];
        };
        let (last, places) = (self.load(last), PLACES[BLOCK - count..].first_chunk());
        self.load(places.expect("it is long")).map(|places| self.pick(last, places))
    }

    #[inline(always)]
    fn top_bytes(self, words: [&[u32; 8]; 8]) -> Bytes {
        let tops = register(&[3, 7, 11, 15, 19, 23, 27, 31, 35, 39, 43, 47, 51, 55, 59, 63]);
        std::array::from_fn(|quarter| {
            // SAFETY: each load is of one array's 32 bytes.
            let [low, high] = [0, 1]
                .map(|half| unsafe { vld1q_u8_x2(words[2 * quarter + half].as_ptr().cast()) });
            self.pick([low.0, low.1, high.0, high.1], tops)
        })
    }

    #[inline(always)]
    fn store(self, bytes: Bytes, out: &mut [u8; BLOCK]) {
        for (quarter, own) in out.as_chunks_mut::<WIDTH>().0.iter_mut().zip(bytes) {
            // SAFETY: the store is to the array's 16 bytes.
            unsafe { vst1q_u8(quarter.as_mut_ptr(), own) };
        }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Bytes {
        each!(vdupq_n_u8([byte; 4]))
    }

    #[inline(always)]
    fn and(self, a: Bytes, b: Bytes) -> Bytes {
        each!(vandq_u8(a, b))
    }

    #[inline(always)]
    fn or(self, a: Bytes, b: Bytes) -> Bytes {
        each!(vorrq_u8(a, b))
    }

    #[inline(always)]
    fn xor(self, a: Bytes, b: Bytes) -> Bytes {
        each!(veorq_u8(a, b))
    }

    #[inline(always)]
    fn equal(self, a: Bytes, b: Bytes) -> u64 {
        mask(each!(vceqq_u8(a, b)))
    }

    #[inline(always)]
    fn within(self, bytes: Bytes, lowest: Bytes, highest: Bytes) -> u64 {
        mask(self.and(each!(vcgeq_u8(bytes, lowest)), each!(vcleq_u8(bytes, highest))))
    }

    #[inline(always)]
    fn may_have_zero(self, bytes: Bytes) -> bool {
        let least = fold!(vminq_u8, bytes);
        // SAFETY: the target has NEON.
        any(unsafe { vceqzq_u8(least) })
    }

    #[inline(always)]
    fn may_have_clear_bit(self, bytes: Bytes) -> bool {
        let common = fold!(vandq_u8, bytes);
        // SAFETY: the target has NEON.
        low_half(unsafe { vpminq_u8(common, common) }) != u64::MAX
    }

    #[inline(always)]
    fn set(self, table: &SetTable) -> uint8x16x2_t {
        pair(&table.bitmap)
    }

    #[inline(always)]
    fn members(self, set: uint8x16x2_t, bytes: Bytes) -> u64 {
        mask(self.member_flags(set, bytes))
    }

    #[inline(always)]
    fn may_have_member(self, set: uint8x16x2_t, bytes: Bytes) -> bool {
        any(fold!(vorrq_u8, self.member_flags(set, bytes)))
    }

    #[inline(always)]
    fn buckets<const ASCII: bool>(self, table: &BucketTable) -> Self::Buckets<'_> {
        (pair(&table.low_five_bits), register(&table.high_three_bits))
    }

    #[inline(always)]
    fn refusals<const ASCII: bool>(self, (low, high): Self::Buckets<'_>, of: Bytes) -> Bytes {
        // SAFETY: the target has NEON.
        let high_bits = of.map(|own| unsafe { vshrq_n_u8::<5>(own) });
        let by_low = each!(vqtbl2q_u8([low; 4], self.and(of, self.splat(31))));
        self.or(by_low, each!(vqtbl1q_u8([high; 4], high_bits)))
    }
}
