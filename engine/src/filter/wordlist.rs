//! Long lists of words with their case folded, from plain patterns or from rows of symbols.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::fold::Fold;
use super::node::{Kind, Part};
use super::word_at;
use crate::syntax::{LookSet, PatternId, Symbol, Words};
use crate::tuning::VectorLevel;
use crate::vector::low_bits;

/// Words that are not empty, numbered in order of priority.
#[derive(Debug)]
pub(super) struct WordList {
    pub(super) text: Vec<u8>,
    /// Word `i` is `text[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    pub(super) owners: Vec<PatternId>,
    pub(super) case: Case,
    /// What must hold at the start and at the end of a match.
    pub(super) edges: (LookSet, LookSet),
}

/// Which characters match others than themselves.
#[derive(Debug)]
pub(super) enum Case {
    Sensitive,
    Ascii,
    Unicode(Arc<Fold>),
}

impl Case {
    fn folding(variants: impl Iterator<Item = Vec<char>>, level: VectorLevel) -> Case {
        Fold::new(variants, level).map_or(Case::Ascii, |fold| Case::Unicode(Arc::new(fold)))
    }
}

/// The characters of a symbol, if they are few enough to be the cases of one.
fn variants(symbol: &Symbol) -> Option<Vec<char>> {
    let all: Vec<char> = match symbol {
        Symbol::Char(c) => vec![*c],
        Symbol::Chars(set) => {
            set.ranges().iter().flat_map(|&(first, last)| first..=last).take(5).collect()
        }
        Symbol::Bytes(_) => return None,
    };
    (all.len() <= 4).then_some(all)
}

impl WordList {
    /// No word may be empty.
    pub(super) fn of_words(words: &Words, level: VectorLevel) -> WordList {
        let all = || (0..words.len()).map(|index| words.get(index));
        let case = match words.caseless() {
            false => Case::Sensitive,
            true => {
                let beyond_ascii = all().filter(|word| !word.is_ascii()).flat_map(str::chars);
                let used: HashSet<char> = beyond_ascii.chain('a'..='z').collect();
                Case::folding(used.into_iter().filter_map(|c| variants(&words.symbol(c))), level)
            }
        };
        let mut list = WordList::new(case, words.edges());
        all().enumerate().for_each(|(index, word)| list.push(words.pattern(index), word));
        list
    }

    /// `None` unless the rows are words between the same assertions, all with case or all without.
    pub(super) fn of_rows(rows: &[(PatternId, Vec<Part>)], level: VectorLevel) -> Option<WordList> {
        let looks = |parts: &[Part]| {
            parts.iter().fold(LookSet::default(), |all, part| match part.kind {
                Kind::Look(look) => all.with(look),
                _ => all,
            })
        };
        let (mut edges, mut words, mut classes) = (None, Vec::new(), HashMap::new());
        for (pattern, row) in rows {
            let first = row.iter().position(|part| part.is_class())?;
            let end = row.iter().rposition(|part| part.is_class())? + 1;
            let own = (looks(&row[..first]), looks(&row[end..]));
            (*edges.get_or_insert(own) == own).then_some(())?;
            let letter = |part: &Part| match &part.kind {
                Kind::Class(symbol, _) => classes
                    .entry(Arc::as_ptr(part))
                    .or_insert_with(|| variants(symbol))
                    .as_ref()
                    .map(|all| all[0]),
                _ => None,
            };
            words.push((*pattern, row[first..end].iter().map(letter).collect::<Option<String>>()?));
        }
        let classes: Vec<Vec<char>> = classes.into_values().flatten().collect();
        let case = if classes.iter().all(|class| class.len() == 1) {
            Case::Sensitive
        } else {
            let mut seen = HashSet::new();
            let disjoint = classes.iter().flatten().all(|&c| seen.insert(c));
            let folds_ascii =
                |class: &Vec<char>| match class[..class.partition_point(char::is_ascii)] {
                    [] => true,
                    [only] => !only.is_ascii_alphabetic(),
                    [upper, lower] => upper.eq_ignore_ascii_case(&lower),
                    _ => false,
                };
            (disjoint && classes.iter().all(folds_ascii))
                .then(|| Case::folding(classes.into_iter(), level))?
        };
        let mut list = WordList::new(case, edges?);
        words.iter().for_each(|(pattern, word)| list.push(*pattern, word));
        Some(list)
    }

    fn new(case: Case, edges: (LookSet, LookSet)) -> WordList {
        WordList { text: Vec::new(), bounds: vec![0], owners: Vec::new(), case, edges }
    }

    fn push(&mut self, owner: PatternId, word: &str) {
        match &self.case {
            Case::Sensitive => self.text.extend_from_slice(word.as_bytes()),
            Case::Unicode(fold) if !word.is_ascii() => {
                for (at, c) in word.char_indices() {
                    let folded = fold.first(&word.as_bytes()[at..]).map_or(c, |first| first.0);
                    self.text.extend(folded.to_ascii_lowercase().encode_utf8(&mut [0; 4]).bytes());
                }
            }
            _ => self.text.extend(word.bytes().map(|byte| byte.to_ascii_lowercase())),
        }
        self.bounds.push(self.text.len());
        self.owners.push(owner);
    }

    pub(super) fn len(&self) -> usize {
        self.owners.len()
    }

    /// Where a word lies in `text`.
    #[inline]
    pub(super) fn bounds(&self, word: usize) -> Range<usize> {
        self.bounds[word]..self.bounds[word + 1]
    }

    /// Up to eight bytes of `text`.
    #[inline]
    pub(super) fn key(&self, at: usize, len: usize) -> u64 {
        word_at(&self.text, at) & low_bits(8 * len)
    }
}
