//! A second look at a dictionary's hit: is it the very beginning of some word?
//!
//! A q-gram filter with a stride tells only that a word may start near a position. This test has no
//! branch, so it dismisses the others for less than the trie would.

use std::ops::Range;

use super::keys::{Case, Keys};
use super::trie::Trie;
use crate::prefilter::kernel::{HitTest, QGramTable, Sampling};
use crate::vector::word_at;

pub(super) const HIGH_BITS: u64 = u64::MAX / 255 * 0x80;
/// Words from each of these lengths on have a table of their own, with that much of them.
const LENGTHS: [usize; 5] = [3, 4, 5, 6, 8];
/// A q-gram filter looks at every position for words that are this short.
const LONGEST_WITHOUT_STRIDE: usize = 4;
/// If one in this many beginnings is a whole word, the test takes more time than it saves.
const BEGINNINGS_FOR_A_WORD: usize = 3;

#[derive(Debug)]
pub(super) struct Prefixes {
    tables: Vec<QGramTable>,
    /// The bits of bytes that would have to be folded first.
    unknown: u64,
}

impl Prefixes {
    /// False if many of the words' short beginnings are whole words. The kernel has tested just those
    /// bytes, so most of its hits would pass.
    pub(super) fn pay_for(trie: &Trie) -> bool {
        let (len, beginnings) = trie.beginnings();
        let whole = trie.words.lengths().filter(|&own| own == len).count();
        len > LONGEST_WITHOUT_STRIDE || whole * BEGINNINGS_FOR_A_WORD < beginnings
    }

    pub(super) fn new(keys: &Keys) -> Prefixes {
        let table = |lengths: Range<usize>| {
            keys.gram_table(&lengths, Sampling { len: lengths.start.min(8), stride: 1 })
        };
        Prefixes {
            tables: keys.length_ranges(0, &LENGTHS).map(table).collect(),
            unknown: if matches!(keys.case, Case::Unicode(_)) { HIGH_BITS } else { 0 },
        }
    }
}

impl HitTest for Prefixes {
    #[inline(always)]
    fn keeps(&self, haystack: &[u8], hit: usize) -> bool {
        let word = word_at(haystack, hit);
        self.tables.iter().fold(word & self.unknown != 0, |any, table| any | table.contains(word))
    }
}
