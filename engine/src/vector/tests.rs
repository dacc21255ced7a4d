//! Each level against plain loops over bytes.

use super::*;
use crate::syntax::ByteSet;
use crate::tuning::VectorLevel;

/// The levels that this CPU has.
pub(crate) fn levels() -> impl Iterator<Item = VectorLevel> {
    VectorLevel::ALL.iter().copied().filter(|&level| Isa::new(level).level() == level)
}

/// A seeded source of test cases.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub(crate) fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.below(256) as u8).collect()
    }

    pub(crate) fn set(&mut self) -> ByteSet {
        let count = self.pick(&[0, 1, 1, 2, 3, 5, 40, 600]);
        self.bytes(count).into_iter().collect()
    }
}

#[test]
fn finders_agree_with_a_plain_scan() {
    let mut random = Random(1);
    for len in (0..300).chain(0..300) {
        let (set, haystack) = (random.set(), random.bytes(len));
        for level in levels() {
            let finder = ByteFinder::new(&set, level);
            for from in 0..=len {
                let expected = (from..len).find(|&at| set.contains(haystack[at]));
                assert_eq!(finder.find(&haystack, from), expected, "{level:?} {set:?}");
            }
            let mut masks = vec![u64::MAX; random.below(7)];
            finder.masks(&haystack, &mut masks);
            for at in 0..masks.len() * BLOCK {
                let expected = haystack.get(at).is_some_and(|&byte| set.contains(byte));
                assert_eq!(masks[at / BLOCK] >> (at % BLOCK) & 1 != 0, expected, "{level:?}");
            }
        }
    }
}

#[test]
fn tails_are_padded_with_zeros() {
    struct Tail<'a>(&'a [u8], usize);
    impl Task for Tail<'_> {
        type Output = [u8; BLOCK];
        fn run<V: Vector>(self, v: V) -> [u8; BLOCK] {
            let mut out = [1; BLOCK];
            v.store(v.load_tail(self.0, self.1), &mut out);
            out
        }
    }
    let bytes: Vec<u8> = (1..=140).collect();
    for level in levels() {
        for (len, at) in (0..135).flat_map(|len| (0..len + 5).map(move |at| (len, at))) {
            let haystack = &bytes[3..3 + len];
            let expected = std::array::from_fn(|i| haystack.get(at + i).copied().unwrap_or(0));
            assert_eq!(Isa::new(level).run(Tail(haystack, at)), expected, "{level:?} {len} {at}");
        }
    }
}

#[test]
fn buckets_never_refuse_their_members() {
    struct Refusals<'a, const ASCII: bool>(&'a BucketTable);
    impl<const ASCII: bool> Task for Refusals<'_, ASCII> {
        type Output = Vec<u8>;
        fn run<V: Vector>(self, v: V) -> Vec<u8> {
            let mut bytes: Vec<u8> = (0..=255).collect();
            for block in bytes.as_chunks_mut().0 {
                v.store(v.refusals::<ASCII>(v.buckets::<ASCII>(self.0), v.load(block)), block);
            }
            bytes
        }
    }
    let mut random = Random(2);
    for _ in 0..200 {
        let mut buckets = [(); 8].map(|()| random.set());
        buckets[7] = ByteSet::single(b'q');
        let table = BucketTable::new(&buckets);
        for isa in levels().map(Isa::new) {
            for refused in [isa.run(Refusals::<true>(&table)), isa.run(Refusals::<false>(&table))] {
                for (bucket, set) in buckets.iter().enumerate() {
                    assert!(set.iter().all(|byte| refused[usize::from(byte)] >> bucket & 1 == 0));
                }
                assert_eq!(refused.iter().filter(|&&bits| bits >> 7 == 0).count(), 1);
            }
        }
    }
}

#[test]
fn the_planner_knows_what_a_bucket_lets_through() {
    struct Passing<'a>(&'a BucketTable);
    impl Task for Passing<'_> {
        type Output = ByteSet;
        fn run<V: Vector>(self, v: V) -> ByteSet {
            let passes = |&byte: &u8| {
                let refusals = v.refusals::<false>(v.buckets::<false>(self.0), v.splat(byte));
                v.equal(v.and(refusals, v.splat(1)), v.splat(0)) != 0
            };
            (0..=255).filter(passes).collect()
        }
    }
    let mut random = Random(3);
    for set in (0..100).map(|_| random.set()) {
        for isa in levels().map(Isa::new) {
            assert_eq!(isa.run(Passing(&BucketTable::new(&[set]))), isa.blurred(&set), "{isa:?}");
        }
    }
}

#[test]
fn one_byte_at_any_place_shows_in_the_masks_and_in_the_tests_before_them() {
    struct Masks(usize);
    impl Task for Masks {
        type Output = ([bool; 3], [u64; 3]);
        fn run<V: Vector>(self, v: V) -> Self::Output {
            let bytes =
                v.load(&std::array::from_fn(|place| if place == self.0 { 0 } else { 0xFF }));
            let table = SetTable::new(&ByteSet::single(0));
            let (set, zero) = (v.set(&table), v.splat(0));
            (
                [
                    v.may_have_zero(bytes),
                    v.may_have_clear_bit(bytes),
                    v.may_have_member(set, bytes),
                ],
                [v.equal(bytes, zero), v.within(bytes, zero, v.splat(0xFE)), v.members(set, bytes)],
            )
        }
    }
    for level in levels() {
        for place in 0..BLOCK {
            assert_eq!(
                Isa::new(level).run(Masks(place)),
                ([true; 3], [1 << place; 3]),
                "{level:?}"
            );
        }
    }
}

#[test]
fn top_bytes_keep_their_order() {
    struct Top([u32; BLOCK]);
    impl Task for Top {
        type Output = [u8; BLOCK];
        fn run<V: Vector>(self, v: V) -> [u8; BLOCK] {
            let mut out = [0; BLOCK];
            v.store(
                v.top_bytes(std::array::from_fn(|group| &self.0.as_chunks().0[group])),
                &mut out,
            );
            out
        }
    }
    let words = std::array::from_fn(|index| (index as u32).wrapping_mul(0x9E37_79B9));
    for level in levels() {
        assert_eq!(Isa::new(level).run(Top(words)), words.map(|word| word.to_be_bytes()[0]));
    }
}
