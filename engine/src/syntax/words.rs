//! Patterns that are plain words, or alternations of them. They never meet the regex parser, so
//! a list of a million costs little more than its text.

use std::ops::Range;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{Ast, CharSet, Lengths, LookSet, Options, PatternId, Symbol};

/// The words of all patterns, in order of priority. A word may be empty.
#[derive(Debug)]
pub(crate) struct Words {
    text: String,
    /// Word `i` is `text[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    owners: Vec<PatternId>,
    options: Options,
}

impl Words {
    /// `None` unless each pattern is plain.
    pub(super) fn read(patterns: &[String], options: &Options) -> Option<Words> {
        // The parser has its own view of white space, and refuses `ab|c` under a tiny nest limit.
        let plain = options.literal || !options.ignore_whitespace && options.nest_limit >= 2;
        let total = patterns.iter().map(String::len).sum::<usize>();
        if !plain || u32::try_from(total + patterns.len()).is_err() {
            return None;
        }
        let mut words = Words {
            text: String::with_capacity(total),
            bounds: vec![0],
            owners: Vec::with_capacity(patterns.len()),
            options: options.clone(),
        };
        for (owner, pattern) in (0..).map(PatternId).zip(patterns) {
            match options.literal {
                true => words.text.push_str(pattern),
                false => words.unescape(pattern, owner)?,
            }
            words.end_word(owner);
        }
        Some(words)
    }

    fn unescape(&mut self, mut rest: &str, owner: PatternId) -> Option<()> {
        let is_special = |byte: u8| {
            matches!(byte, b'\\' | b'|' | b'.' | b'$' | b'('..=b'+' | b'?' | b'[' | b'^' | b'{')
        };
        while let Some(at) = rest.bytes().position(is_special) {
            self.text.push_str(&rest[..at]);
            rest = match rest.as_bytes()[at..] {
                [b'|', ..] => {
                    self.end_word(owner);
                    &rest[at + 1..]
                }
                [b'\\', byte, ..] if regex_syntax::is_escapeable_character(byte.into()) => {
                    self.text.push(byte.into());
                    &rest[at + 2..]
                }
                _ => return None,
            };
        }
        self.text.push_str(rest);
        Some(())
    }

    fn end_word(&mut self, owner: PatternId) {
        let start = self.bounds[self.len()] as usize;
        let word = &self.text.as_bytes()[start..];
        if self.options.within_lines && word.contains(&self.options.line_terminator) {
            return self.text.truncate(start);
        }
        self.bounds.push(self.text.len() as u32);
        self.owners.push(owner);
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.owners.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        &self.text[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    #[inline]
    pub(crate) fn pattern(&self, index: usize) -> PatternId {
        self.owners[index]
    }

    pub(crate) fn caseless(&self) -> bool {
        self.options.case_insensitive
    }

    /// The assertions that must hold at the start and at the end of a match.
    pub(crate) fn edges(&self) -> (LookSet, LookSet) {
        let none = (LookSet::default(), LookSet::default());
        self.options.edges().fold(none, |all, one| (all.0.with(one.0), all.1.with(one.1)))
    }

    /// What `c` in a word matches.
    pub(crate) fn symbol(&self, c: char) -> Symbol {
        if !self.caseless() || !self.options.unicode && !c.is_ascii_alphabetic() {
            return Symbol::Char(c);
        }
        let set = if self.options.unicode {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
            class.case_fold_simple();
            CharSet::from(&class)
        } else {
            CharSet::new([c.to_ascii_uppercase(), c.to_ascii_lowercase()].map(|c| (c, c)))
        };
        Symbol::of_chars(set).unwrap_or(Symbol::Char(c))
    }

    pub(super) fn lengths(&self) -> Lengths {
        let exact =
            self.bounds.windows(2).map(|word| Lengths::exactly((word[1] - word[0]) as usize));
        let Lengths { min, max } = exact.fold(Lengths::NONE, Lengths::either);
        match self.caseless() && self.options.unicode {
            // Folding keeps a character's length within a factor of three: `k` and the Kelvin sign.
            true if self.text.is_ascii() => Lengths { min, max: max.saturating_mul(3) },
            true => Lengths { min: min.div_ceil(3), max: max.saturating_mul(3) },
            false => Lengths { min, max },
        }
    }

    fn of_pattern(&self, pattern: PatternId) -> Range<usize> {
        let first = self.owners.partition_point(|&owner| owner < pattern);
        first..first + self.owners[first..].partition_point(|&owner| owner == pattern)
    }

    /// The tree of one pattern. `symbol` stands for [`Words::symbol`], which a caller may cache.
    pub(super) fn ast(&self, pattern: PatternId, symbol: &mut impl FnMut(char) -> Symbol) -> Ast {
        let word =
            |index| Ast::concat(self.get(index).chars().map(|c| Ast::Symbol(symbol(c))).collect());
        self.options.between_edges(Ast::union(self.of_pattern(pattern).map(word).collect()))
    }
}
