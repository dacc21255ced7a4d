//! Which of several patterns match.

use std::fmt;
use std::sync::Arc;

use super::config::{default_config, owned};
use super::{Hay, SetMatches, raw};
use crate::api::{Error, searchable};
use crate::search::{Config, RuleSet};
use crate::tuning::Usage;

/// Several patterns that are searched together, to learn which of them match.
///
/// Each pattern is judged as if it were alone, so their matches may overlap. To learn where they
/// match, use a [`MultiRegex`](super::MultiRegex).
///
/// ```
/// let kinds = nerode::RegexSet::new([r"\.rs$", r"^tests/", r"\.md$"])?;
/// assert_eq!(Vec::from_iter(kinds.matches("tests/api.rs")), [0, 1]);
/// # Ok::<(), nerode::Error>(())
/// ```
#[derive(Clone)]
pub struct RegexSet {
    pub(super) engine: Arc<RuleSet>,
}

impl RegexSet {
    /// Compiles `exprs` with the default options, which
    /// [`RegexSetBuilder`](super::RegexSetBuilder) can change.
    ///
    /// # Errors
    ///
    /// If a pattern is malformed or nested too deeply, or together they exceed the size limit.
    pub fn new<I, S>(exprs: I) -> Result<RegexSet, Error>
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        RegexSet::compile(owned(exprs), &default_config())
    }

    /// The set of no patterns, which matches nothing.
    pub fn empty() -> RegexSet {
        RegexSet::new([""; 0]).expect("no patterns exceed no limit")
    }

    pub(super) fn compile(patterns: Arc<[String]>, config: &Config) -> Result<RegexSet, Error> {
        Ok(RegexSet {
            engine: Arc::new(RuleSet::new(patterns, config).map_err(Error::from_build)?),
        })
    }

    /// Whether any pattern matches. This stops at the first match.
    #[inline]
    pub fn is_match(&self, haystack: &Hay) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// [`is_match`](Self::is_match) [from an offset](super::Regex#searching-from-an-offset).
    #[inline]
    #[track_caller]
    pub fn is_match_at(&self, haystack: &Hay, start: usize) -> bool {
        searchable(raw(haystack), start) && self.engine.is_match(raw(haystack), start)
    }

    /// The patterns that match.
    #[inline]
    pub fn matches(&self, haystack: &Hay) -> SetMatches {
        self.matches_at(haystack, 0)
    }

    /// [`matches`](Self::matches) [from an offset](super::Regex#searching-from-an-offset).
    #[inline]
    #[track_caller]
    pub fn matches_at(&self, haystack: &Hay, start: usize) -> SetMatches {
        let mut matched = SetMatches::none_of(self.len());
        if searchable(raw(haystack), start) {
            self.engine.for_each_match(raw(haystack), start, &mut |pattern| {
                matched.insert(pattern.index());
                true
            });
        }
        matched
    }

    /// The number of patterns.
    #[inline]
    pub fn len(&self) -> usize {
        self.patterns().len()
    }

    /// Whether there are no patterns.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.patterns().is_empty()
    }

    /// The patterns, as they were given.
    #[inline]
    pub fn patterns(&self) -> &[String] {
        self.engine.patterns()
    }

    /// The work that this set and its clones have done, as [`Regex::usage`](super::Regex::usage)
    /// counts it.
    pub fn usage(&self) -> Usage {
        self.engine.usage()
    }

    #[doc(hidden)]
    #[inline]
    pub fn matches_read_at(&self, matches: &mut [bool], haystack: &Hay, start: usize) -> bool {
        let found = self.matches_at(haystack, start);
        found.iter().for_each(|pattern| matches[pattern] = true);
        found.matched_any()
    }

    #[doc(hidden)]
    #[inline]
    pub fn read_matches_at(&self, matches: &mut [bool], haystack: &Hay, start: usize) -> bool {
        self.matches_read_at(matches, haystack, start)
    }
}

impl Default for RegexSet {
    fn default() -> RegexSet {
        RegexSet::empty()
    }
}

impl fmt::Debug for RegexSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RegexSet({:?})", self.patterns())
    }
}
