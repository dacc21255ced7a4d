//! A few plain words on a CPU for which there is no kernel. aho-corasick has its own, for NEON
//! and SSSE3.

use std::fmt;

use aho_corasick::packed::{Config, Searcher};
use memchr::memmem;

use super::{Pause, Take};
use crate::syntax::{PatternId, Span, Words};

#[derive(Debug)]
pub(crate) struct Packed {
    searcher: Searcher,
    words: Vec<(Box<[u8]>, PatternId)>,
}

impl Packed {
    /// `None` unless the words are to be found as they stand, and aho-corasick expects to be fast.
    pub(super) fn new(words: &Words) -> Option<Packed> {
        if words.caseless() || words.edges() != Default::default() {
            return None;
        }
        let own = |index| (Box::from(words.get(index).as_bytes()), words.pattern(index));
        let words: Vec<(Box<[u8]>, PatternId)> = (0..words.len()).map(own).collect();
        let searcher = Config::new().builder().extend(words.iter().map(|word| &word.0)).build()?;
        Some(Packed { searcher, words })
    }

    pub(super) fn find(&self, haystack: &[u8], mut from: usize, take: Take<'_>) -> Pause {
        while from < haystack.len()
            && let Some(found) = self.searcher.find_in(haystack, (from..haystack.len()).into())
        {
            let pattern = self.words[found.pattern().as_usize()].1;
            match take(Span { start: found.start(), end: found.end(), pattern }) {
                Some(next) => from = next,
                None => return Pause::Content(found.start()),
            }
        }
        Pause::Finished
    }

    pub(super) fn which(&self, haystack: &[u8], from: usize, matched: &mut [bool]) {
        let Some(first) = self.searcher.find_in(haystack, (from..haystack.len()).into()) else {
            return;
        };
        for (word, pattern) in &self.words {
            let slot = &mut matched[pattern.index()];
            *slot = *slot || memmem::find(&haystack[first.start()..], word).is_some();
        }
    }
}

impl fmt::Display for Packed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} words, found by aho-corasick", self.words.len())
    }
}
