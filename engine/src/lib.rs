//! A fast, linear-time regex engine with the API of the `regex` crate.
//!
//! ```
//! use nerode::Regex;
//!
//! let date = Regex::new(r"(?<year>\d{4})-(?<month>\d{2})-(?<day>\d{2})")?;
//! let text = "Opened 2024-03-09, closed 2025-11-30.";
//!
//! assert_eq!(date.find_iter(text).count(), 2);
//! assert_eq!(&date.captures(text).unwrap()["month"], "03");
//! assert_eq!(date.replace_all(text, "$day.$month.$year"), "Opened 09.03.2024, closed 30.11.2025.");
//! # Ok::<(), nerode::Error>(())
//! ```
//!
//! | To find | Use |
//! |---|---|
//! | the matches and groups of one pattern | [`Regex`], [`RegexBuilder`], [`regex!`] |
//! | which of several patterns match anywhere | [`RegexSet`] |
//! | the matches of several patterns, each with its pattern's number | [`MultiRegex`] |
//! | any of these in data that need not be UTF-8 | [`bytes`] |
//! | any of these in each row of a column of strings | [`column`](mod@column) |
//! | matches in input that arrives in chunks, or from a reader | [`bytes::Stream`] |
//!
//! # Syntax and meaning
//!
//! Patterns are written in the [syntax of the `regex` crate][syntax], and mean the same. Of the
//! matches that start furthest to the left, a search gives the one that the pattern prefers: the
//! earlier alternative, the longer greedy repetition, the shorter lazy one. Offsets count bytes.
//! [`RegexBuilder::perl`] adds look-around and atomic groups, and [`RegexBuilder::longest`] gives
//! POSIX's longest match. Back-references are refused.
//!
//! # Cost
//!
//! A search takes time linear in the haystack, and so does a whole iteration over its matches.
//! A regex builds its tables as it is used, so keep it rather than compile it again. Threads may
//! share one regex, and its clones share its work.
//!
//! [syntax]: https://docs.rs/regex/1/regex/#syntax

#![warn(missing_docs, missing_debug_implementations)]

mod adapt;
mod api;
mod dfa;
pub mod language;
mod nfa;
mod prefilter;
mod search;
mod sink;
mod sort;
pub mod strategy;
mod syntax;
pub mod tuning;
mod vector;

pub use api::text::*;
pub use api::{Error, bytes, column, escape};
pub use search::Explanation;

#[cfg(doctest)]
#[doc = include_str!("../../docs/syntax.md")]
struct SyntaxPage;

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use std::sync::OnceLock;
}
