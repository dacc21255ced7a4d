//! How often bytes occur: a guess about text in general, corrected by a sample of the haystack.

use std::borrow::Cow;

use crate::syntax::ByteSet;

/// The guess counts as much as this many bytes of the sample.
const GUESS_WEIGHT: f32 = 512.0;
/// The sample is taken in pieces of this length, spread over the haystack.
const PIECE: usize = 256;

pub(super) struct Rarity<'a> {
    pub(super) sample: Cow<'a, [u8]>,
    /// The share of each byte, for sets with a member in ASCII.
    shares: [f32; 256],
    /// The same for other sets. Who looks for them probably has text in that script.
    foreign_shares: [f32; 128],
    total: f32,
}

impl<'a> Rarity<'a> {
    /// Looks at no more than about `limit` bytes of `haystack`.
    pub(super) fn new(haystack: &'a [u8], limit: usize) -> Rarity<'a> {
        let size = (haystack.len() / 4).clamp(4096, limit.max(4096));
        let sample = match haystack.len() / (size / PIECE) {
            ..=PIECE => Cow::Borrowed(haystack),
            step => Cow::Owned(
                haystack.chunks_exact(step).map(|part| &part[..PIECE]).collect::<Vec<_>>().concat(),
            ),
        };
        let mut counts = [0_u32; 256];
        sample.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let scale = 1.0 / (sample.len() as f32 + GUESS_WEIGHT);
        let blend = |byte: usize, guess: f32| (counts[byte] as f32 + guess * GUESS_WEIGHT) * scale;
        let shares: [f32; 256] = std::array::from_fn(|byte| blend(byte, guess(byte as u8)));
        let foreign_shares =
            std::array::from_fn(|low| blend(low + 128, foreign_guess(low as u8 + 128)));
        Rarity { sample, shares, foreign_shares, total: shares.iter().sum() }
    }

    /// The chance that a byte of the haystack is in `set`.
    pub(super) fn of(&self, set: &ByteSet) -> f32 {
        let sum = |set: ByteSet| set.iter().map(|byte| self.shares[usize::from(byte)]).sum::<f32>();
        let share = if (*set & ByteSet::ASCII).is_empty() {
            set.iter().map(|byte| self.foreign_shares[usize::from(byte - 128)]).sum()
        } else if set.len() > 128 {
            1.0 - sum(!*set) / self.total
        } else {
            sum(*set) / self.total
        };
        share.min(1.0)
    }

    /// The rate of something that was `seen` so often in the sample and was `expected` at a rate.
    pub(super) fn rate(&self, seen: usize, expected: f32) -> f32 {
        const WEIGHT: f32 = 4.0 * GUESS_WEIGHT;
        (seen as f32 + expected.min(1.0) * WEIGHT) / (self.sample.len() as f32 + WEIGHT)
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

/// The share of a byte in text that someone searches for it.
pub(super) fn usual_share(byte: u8) -> f32 {
    if byte.is_ascii() { guess(byte) } else { foreign_guess(byte) }
}

/// The share of a byte in a mix of prose, code and logs.
fn guess(byte: u8) -> f32 {
    const LETTERS: [u8; 26] = [
        42, 9, 20, 22, 66, 14, 11, 20, 38, 1, 4, 24, 15, 38, 40, 14, 1, 36, 36, 50, 17, 6, 8, 3, 9,
        1,
    ];
    let in_a_thousand = match byte {
        b'a'..=b'z' => f32::from(LETTERS[usize::from(byte - b'a')]),
        b'A'..=b'Z' => 0.4 + f32::from(LETTERS[usize::from(byte - b'A')]) / 14.0,
        b' ' => 150.0,
        b'\n' => 20.0,
        b'0'..=b'2' | b'.' | b',' => 12.0,
        b'3'..=b'9' | b'_' | b'-' | b'/' | b':' | b'"' | b'(' | b')' => 6.0,
        b'=' | b'\'' | b';' | b'\t' | b'\r' | 0 => 3.0,
        b'!'..=b'~' => 1.0,
        _ => 0.05,
    };
    in_a_thousand / 1000.0
}

/// The share of a byte beyond ASCII in text of a script that uses it.
fn foreign_guess(byte: u8) -> f32 {
    match byte {
        0x80..=0x83 | 0xB0..=0xBF => 0.02,
        0x84..=0xAF => 0.01,
        0xCE..=0xD1 | 0xD7..=0xD9 | 0xE0 | 0xE3 => 0.2,
        0xC3 | 0xE4..=0xED => 0.04,
        _ => 0.003,
    }
}
