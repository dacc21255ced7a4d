//! The choice of a kernel for a long list of words.
//!
//! The shortest words decide how long a stride can be, so a few of them may be left to probes. If
//! the sample hardly has the words' beginnings at all, probes alone will do.

use std::ops::Range;

use super::grams::{Grams, Sampling, Tier};
use super::probes::{Probes, Test};
use super::scanner::{Scanner, Sift};
use super::word_at;
use super::wordlist::{Case, WordList};
use crate::syntax::ByteSet;
use crate::vector::Isa;

pub(super) const HIGH_BITS: u64 = u64::MAX / 255 * 0x80;
/// The most short words that are left to probes.
const OUTLIERS: usize = 16;
const PROBES: usize = 4;

/// The beginnings of the words, in a table for each of a few lengths.
#[derive(Debug)]
pub(super) struct Prefixes {
    tiers: Vec<Tier>,
    /// The bits of bytes that would have to be folded first.
    unknown: u64,
}

impl Prefixes {
    pub(super) fn new(words: &WordList) -> Prefixes {
        let tier = |lengths: Range<usize>| {
            tier(words, &lengths, Sampling { len: lengths.start.min(8), stride: 1 })
        };
        Prefixes {
            tiers: ranges(words, 0, &[3, 5, 8]).map(tier).collect(),
            unknown: if matches!(words.case, Case::Unicode(_)) { HIGH_BITS } else { 0 },
        }
    }
}

impl Sift for Prefixes {
    #[inline(always)]
    fn keeps(&self, haystack: &[u8], hit: usize) -> bool {
        let word = word_at(haystack, hit);
        self.tiers.iter().fold(word & self.unknown != 0, |any, tier| any | tier.contains(word))
    }
}

fn lengths(words: &WordList) -> impl Iterator<Item = usize> {
    (0..words.len()).map(|word| words.bounds(word).len())
}

/// The lengths from `lowest` on, cut at `cuts`. Each range starts at the length of a word.
fn ranges(
    words: &WordList,
    lowest: usize,
    cuts: &[usize],
) -> impl Iterator<Item = Range<usize>> + use<> {
    let least_from = |cut: usize| lengths(words).filter(|&len| len >= cut.max(lowest)).min();
    let mut floors: Vec<usize> = [0].iter().chain(cuts).copied().filter_map(least_from).collect();
    floors.dedup();
    (0..floors.len())
        .map(move |index| floors[index]..floors.get(index + 1).copied().unwrap_or(usize::MAX))
}

pub(super) fn scanner(words: &WordList, sample: &[u8], isa: Isa) -> Scanner {
    // The more words there are, the longer a gram must be to be rare.
    let some = &words.text[..words.text.len().min(4096)];
    let wanted = match words.len() {
        _ if 2 * some.iter().filter(|byte| !byte.is_ascii()).count() > some.len() => 8,
        ..1000 => 4,
        1000..3000 => 5,
        3000..20_000 => 6,
        _ => 8,
    };
    let needed = lengths(words).min().unwrap_or(1);
    let can_probe = |&floor: &usize| {
        let mut short =
            (0..words.len()).map(|word| words.bounds(word)).filter(|word| word.len() < floor);
        let is_plain = |word: Range<usize>| {
            !matches!(words.case, Case::Unicode(_)) || words.text[word].is_ascii()
        };
        short.by_ref().take(OUTLIERS).all(is_plain) && short.next().is_none()
    };
    let lowest =
        [wanted + 7, wanted + 3, wanted + 1, 4, 3].into_iter().find(can_probe).unwrap_or(0);
    let cuts = match (needed.max(lowest), wanted) {
        (..3, 4) => vec![4],
        (..3, _) => vec![4, wanted.max(6)],
        (floor, _) if floor + 1 < wanted || floor == 3 => vec![wanted.min(floor + 3).max(5)],
        _ => Vec::new(),
    };
    let tier = |lengths: Range<usize>| {
        let stride = 1 << (lengths.start.saturating_sub(wanted) + 1).min(8).ilog2();
        tier(words, &lengths, Sampling { len: (lengths.start + 1 - stride).min(8), stride })
    };
    let tiers = ranges(words, lowest, &cuts).map(tier).collect();
    let fold = match &words.case {
        Case::Unicode(fold) => Some(fold.clone()),
        _ => None,
    };
    let may_probe_all = fold.is_none() && sample.len() >= 4096 && words.len() < 20_000;
    let outliers = (needed < lowest).then(|| probes(words, lowest, needed));
    let by_grams =
        Scanner::of_grams(isa, Grams { tiers, probes: Vec::from_iter(outliers), fold, needed });
    let cost = |scanner: &Scanner| {
        scanner.cost()
            + 8.0 * scanner.blocks(sample).map(|hits| hits.mask.count_ones()).sum::<u32>() as f32
                / sample.len() as f32
    };
    let by_probes =
        may_probe_all.then(|| Scanner::of_probes(isa, probes(words, usize::MAX, needed)));
    by_probes.filter(|by_probes| cost(by_probes) < cost(&by_grams)).unwrap_or(by_grams)
}

/// Probes for the beginnings of the words that are shorter than `bound`.
fn probes(words: &WordList, bound: usize, needed: usize) -> Probes {
    let own = || {
        (0..words.len())
            .map(|word| &words.text[words.bounds(word)])
            .filter(|word| word.len() < bound)
    };
    let mut few: Vec<&[u8]> = own().take(OUTLIERS + 1).collect();
    few.sort_by_key(|word| (word.len(), *word));
    let mut probes: [_; PROBES] = std::array::from_fn(|offset| (offset, [ByteSet::EMPTY; 8]));
    let mut add = |bucket: usize, word: &[u8]| {
        for (offset, buckets) in &mut probes {
            match word.get(*offset) {
                None => buckets[bucket] = ByteSet::ALL,
                Some(&byte) if matches!(words.case, Case::Sensitive) => {
                    buckets[bucket].insert(byte)
                }
                Some(&byte) => {
                    buckets[bucket] |= [byte, byte.to_ascii_uppercase()].into_iter().collect()
                }
            }
        }
    };
    match few.len() {
        ..=OUTLIERS => {
            few.iter().enumerate().for_each(|(index, word)| add(8 * index / few.len(), word))
        }
        _ => own().for_each(|word| add(usize::from(word[0] % 8), word)),
    }
    Probes::new(Test::Table, &probes, needed)
}

fn tier(words: &WordList, lengths: &Range<usize>, sampling: Sampling) -> Tier {
    let own = || {
        (0..words.len()).map(|word| words.bounds(word)).filter(|word| lengths.contains(&word.len()))
    };
    let caseless = !matches!(words.case, Case::Sensitive);
    let mut tier = Tier::new(sampling, caseless, own().count() * sampling.stride);
    for word in own() {
        (0..sampling.stride)
            .for_each(|offset| tier.insert(words.key(word.start + offset, 8), offset));
    }
    tier
}
