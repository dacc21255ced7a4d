//! Options for compiling patterns.

use std::sync::Arc;

use super::config::{default_config, owned};
use super::{MultiRegex, Regex, RegexSet};
use crate::api::Error;
use crate::search::Config;
use crate::tuning::Tuning;

/// The highest nesting limit. The passes over a tree recurse, and must fit in 2 MiB of stack.
const DEEPEST: u32 = 1000;

/// Defines methods that each set one field of the configuration.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($value:ident: $type:ty) => $($field:ident).+;)*) => {$(
        $(#[$doc])*
        pub fn $name(&mut self, $value: $type) -> &mut Self {
            self.config.$($field).+ = $value;
            self
        }
    )*};
}

/// Defines a builder of `$product`, with all the options.
macro_rules! builder {
    ($(#[$doc:meta])* $name:ident => $product:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name {
            patterns: Arc<[String]>,
            pub(in crate::api) config: Config,
        }

        impl $name {
            fn with_patterns(patterns: impl IntoIterator<Item: AsRef<str>>) -> Self {
                $name { patterns: owned(patterns), config: default_config() }
            }

            /// Compiles with the options set so far.
            ///
            /// # Errors
            ///
            /// If a pattern is malformed, or the size or nesting limit is exceeded.
            pub fn build(&self) -> Result<$product, Error> {
                $product::compile(Arc::clone(&self.patterns), &self.config)
            }

            /// How deeply groups, repetitions and classes may nest, 250 by default. A limit above
            /// 1,000 counts as 1,000, so that no pattern can overflow a thread's stack.
            pub fn nest_limit(&mut self, limit: u32) -> &mut Self {
                self.config.syntax.nest_limit = limit.min(DEEPEST);
                self
            }

            setters! {
                /// The flag `u`, on by default: `.`, classes, case folding and word boundaries
                /// know Unicode. Without it they know ASCII and match single bytes, and a regex
                /// for `str` is refused if it could match part of a character.
                unicode(yes: bool) => syntax.unicode;
                /// The flag `i`: letters match in either case, by Unicode's simple case folding.
                case_insensitive(yes: bool) => syntax.case_insensitive;
                /// The flag `m`: `^` and `$` also hold at the start and end of each line.
                multi_line(yes: bool) => syntax.multi_line;
                /// The flag `s`: `.` matches the line terminator too.
                dot_matches_new_line(yes: bool) => syntax.dot_matches_new_line;
                /// The flag `R`: for `.` and the multi-line `^` and `$`, a line ends at `\r`,
                /// `\n` or `\r\n`. They never hold between the two bytes of `\r\n`.
                crlf(yes: bool) => syntax.crlf;
                /// The byte that ends a line, `\n` by default. Where [`crlf`](Self::crlf) is on,
                /// `.`, `^` and `$` follow that instead.
                line_terminator(byte: u8) => syntax.line_terminator;
                /// The flag `U`: `a*` is lazy and `a*?` is greedy.
                swap_greed(yes: bool) => syntax.swap_greed;
                /// The flag `x`: white space in the pattern is ignored, and `#` starts a comment.
                ignore_whitespace(yes: bool) => syntax.ignore_whitespace;
                /// Reads `\141` as an octal escape. Otherwise it is refused as a back-reference.
                octal(yes: bool) => syntax.octal;
                /// Roughly the most memory, in bytes, that the compiled NFA may take. Larger
                /// patterns are refused with [`Error::CompiledTooBig`].
                size_limit(bytes: usize) => syntax.size_limit;
                /// Roughly the most memory, in bytes, that a cache keeps for the states of a
                /// DFA. A small cache may slow a search, but never fails it or changes its result.
                dfa_size_limit(bytes: usize) => cache_limit;
                /// Accepts look-around, atomic groups, possessive repetition, `\K`, `\Z`, `\h`,
                /// `\R`, `\Q…\E` and `(?#…)`, with the meaning that they have in PCRE2. Searches
                /// still take linear time.
                ///
                /// ```
                /// let price = nerode::RegexBuilder::new(r"(?<=\$)\d++(?!\.)").perl(true).build()?;
                /// assert_eq!(price.find("3 for $4.50 or $12").unwrap().as_str(), "12");
                /// # Ok::<(), nerode::Error>(())
                /// ```
                perl(yes: bool) => syntax.perl;
                /// Of the matches that start leftmost, takes the longest, as POSIX does, and not the
                /// most preferred. Its groups are those of the preferred way to match just that
                /// text. It cannot be combined with [`perl`](Self::perl).
                ///
                /// ```
                /// let word = nerode::RegexBuilder::new("in|int|integer").longest(true).build()?;
                /// assert_eq!(word.find("an integer").unwrap().as_str(), "integer");
                /// # Ok::<(), nerode::Error>(())
                /// ```
                longest(yes: bool) => syntax.longest;
                /// Takes each pattern as a fixed string, like `grep -F`.
                literal(yes: bool) => syntax.literal;
                /// Allows only matches that have no word character directly before or after
                /// them, like `grep -w`.
                whole_words(yes: bool) => syntax.whole_words;
                /// Allows only matches from the start of a line to the end of one, like `grep -x`.
                whole_lines(yes: bool) => syntax.whole_lines;
                /// Searches as if each line stood alone: no match contains the line terminator,
                /// and `^`, `$`, `\A` and `\z` hold at each line's bounds. With
                /// [`crlf`](Self::crlf), `$` also holds before the `\r` of `\r\n`.
                within_lines(yes: bool) => syntax.within_lines;
                /// Switches fast paths on or off, to measure or test them. Results never change.
                tuning(tuning: Tuning) => tuning;
            }
        }
    };
}

builder! {
    /// Builds a [`Regex`] with options. A flag written in the pattern overrides its option.
    ///
    /// ```
    /// let todo = nerode::RegexBuilder::new("todo").case_insensitive(true).whole_words(true).build()?;
    /// assert_eq!(todo.find("mastodon TODO").unwrap().start(), 9);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    RegexBuilder => Regex
}

builder! {
    /// Builds a [`RegexSet`] with options, which hold for all its patterns.
    RegexSetBuilder => RegexSet
}

builder! {
    /// Builds a [`MultiRegex`] with options, which hold for all its patterns.
    ///
    /// ```
    /// let names = nerode::MultiRegexBuilder::new(["C++", "C#"]).literal(true).build()?;
    /// assert_eq!(names.find("in C#").unwrap().pattern(), 1);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    MultiRegexBuilder => MultiRegex
}

impl RegexBuilder {
    /// Starts with the default options. The pattern is not read until [`build`](Self::build).
    pub fn new(pattern: &str) -> RegexBuilder {
        RegexBuilder::with_patterns([pattern])
    }
}

impl RegexSetBuilder {
    /// Starts with the default options. The patterns are not read until [`build`](Self::build).
    pub fn new<I, S>(patterns: I) -> RegexSetBuilder
    where
        I: IntoIterator<Item = S>,
        S: AsRef<str>,
    {
        RegexSetBuilder::with_patterns(patterns)
    }
}

impl MultiRegexBuilder {
    /// Starts with the default options. The patterns are not read until [`build`](Self::build).
    pub fn new<I, S>(patterns: I) -> MultiRegexBuilder
    where
        I: IntoIterator<Item = S>,
        S: AsRef<str>,
    {
        MultiRegexBuilder::with_patterns(patterns)
    }
}
