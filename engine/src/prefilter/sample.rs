//! How often bytes occur in the text to be searched: the fixed table, corrected by a sample.

use std::borrow::Cow;
use std::cell::RefCell;

use hashbrown::HashMap;

use crate::adapt::frequency::{IN_ANY_TEXT, in_its_script};
use crate::syntax::ByteSet;
use crate::vector::{BLOCK, Isa, SetTable, bits};

/// The fixed table counts as much as this many bytes of the sample.
const TABLE_WEIGHT: f32 = 512.0;
/// A sample is taken in pieces of this length, spread over the haystack.
const PIECE: usize = 256;
/// The least and the most bytes in a sample. Many factors need more to be told apart.
const SMALLEST_SAMPLE: usize = 4 << 10;
const LARGEST_SAMPLE: [usize; 2] = [32 << 10, 64 << 10];

/// A factor is looked for at up to so many places of the sample, and the rest is extrapolated.
const MOST_TRIED: usize = 128;

/// For each byte, the sum of the shares of all lower ones, so that a range is one subtraction.
#[derive(Clone)]
struct Sums {
    in_any_text: [f32; 257],
    /// For sets with no member in ASCII. Whoever looks for those probably has text in that script.
    in_their_script: [f32; 257],
}

impl Sums {
    const fn new(counts: &[u32; 256], len: usize) -> Sums {
        let mut sums = Sums { in_any_text: [0.0; 257], in_their_script: [0.0; 257] };
        let (scale, mut byte) = (1.0 / (len as f32 + TABLE_WEIGHT), 0);
        while byte < 256 {
            let seen = counts[byte] as f32;
            let in_script =
                if byte < 128 { 0.0 } else { seen + in_its_script(byte as u8) * TABLE_WEIGHT };
            sums.in_any_text[byte + 1] =
                sums.in_any_text[byte] + (seen + IN_ANY_TEXT[byte] * TABLE_WEIGHT) * scale;
            sums.in_their_script[byte + 1] = sums.in_their_script[byte] + in_script * scale;
            byte += 1;
        }
        sums
    }
}

pub(super) struct Frequencies<'a> {
    /// Empty if nothing is known of the text.
    pub(super) sample: Cow<'a, [u8]>,
    sums: Option<Box<Sums>>,
    /// For each set that has been looked for, a bit for each of its members in the sample.
    members: RefCell<HashMap<ByteSet, Vec<u64>>>,
    isa: Isa,
}

impl<'a> Frequencies<'a> {
    pub(super) fn new(haystack: &'a [u8], is_crowded: bool, isa: Isa) -> Frequencies<'a> {
        let sample = sample_of(haystack, is_crowded);
        let sums = (!sample.is_empty()).then(|| {
            let mut counts = [0; 256];
            sample.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
            Box::new(Sums::new(&counts, sample.len()))
        });
        Frequencies { sample, sums, members: RefCell::default(), isa }
    }

    /// The chance that a byte of the haystack is in `set`.
    pub(super) fn of(&self, set: &ByteSet) -> f32 {
        static OF_TABLE: Sums = Sums::new(&[0; 256], 0);
        let Sums { in_any_text, in_their_script } = self.sums.as_deref().unwrap_or(&OF_TABLE);
        let (sums, total) = match (*set & ByteSet::ASCII).is_empty() {
            true => (in_their_script, 1.0),
            false => (in_any_text, in_any_text[256]),
        };
        let mut share = 0.0;
        set.for_each_range(|start, end| share += sums[end] - sums[start]);
        (share / total).clamp(f32::MIN_POSITIVE, 1.0)
    }

    /// The rate at which the `sets` stand in a row, which their `chances` lead one to expect at
    /// `expected`. Only the sample can tell that a word of common letters is on every line.
    pub(super) fn of_sequence(&self, sets: &[ByteSet], chances: &[f32], expected: f32) -> f32 {
        let sample = &self.sample[..];
        if sample.is_empty() || sets.is_empty() {
            return expected;
        }
        let rarest =
            (0..sets.len()).min_by(|&a, &b| chances[a].total_cmp(&chances[b])).unwrap_or(0);
        let mut members = self.members.borrow_mut();
        let masks = members.entry(sets[rarest]).or_insert_with(|| {
            let mut masks = vec![0; sample.len().div_ceil(BLOCK)];
            self.isa.member_masks(&SetTable::new(&sets[rarest]), sample, &mut masks);
            masks
        });
        let (mut tried, mut seen, mut blocks) = (0, 0, 0);
        while blocks < masks.len() && tried < MOST_TRIED {
            for at in bits(masks[blocks]).map(|bit| blocks * BLOCK + bit) {
                let bytes =
                    at.checked_sub(rarest).and_then(|start| sample[start..].get(..sets.len()));
                seen += usize::from(bytes.is_some_and(|own| {
                    own.iter().zip(sets).all(|(&byte, set)| set.contains(byte))
                }));
                tried += 1;
            }
            blocks += 1;
        }
        // One or two sightings say little, since rare things come in bursts.
        expected + (seen * masks.len() / blocks).saturating_sub(2) as f32 / sample.len() as f32
    }

    /// The rate of something that was `seen` so often in the sample and was `expected` at a rate.
    pub(super) fn rate(&self, seen: usize, expected: f32) -> f32 {
        const WEIGHT: f32 = 4.0 * TABLE_WEIGHT;
        (seen as f32 + expected.min(1.0) * WEIGHT) / (self.sample.len() as f32 + WEIGHT)
    }
}

/// Pieces from all over `haystack`, or all of it if it is short.
pub(super) fn sample_of(haystack: &[u8], is_crowded: bool) -> Cow<'_, [u8]> {
    let size = (haystack.len() / 2).clamp(SMALLEST_SAMPLE, LARGEST_SAMPLE[usize::from(is_crowded)]);
    match haystack.len() / (size / PIECE) {
        step if step <= 2 * PIECE => Cow::Borrowed(haystack),
        step => Cow::Owned(
            Vec::from_iter(haystack.chunks_exact(step).map(|part| &part[..PIECE])).concat(),
        ),
    }
}

/// The chance that bytes with these chances occur together. Text is not random, and what people
/// look for is likelier than its letters are, so the product is tempered.
pub(super) fn together(chances: impl Iterator<Item = f32>) -> f32 {
    let (product, least) =
        chances.fold((1.0, 1.0_f32), |(product, least), one| (product * one, least.min(one)));
    least * tempered(product / least.max(f32::MIN_POSITIVE))
}

/// The chance of a byte where other bytes of the same factor have been seen.
pub(super) fn tempered(chance: f32) -> f32 {
    chance.sqrt() * chance.sqrt().sqrt()
}
