//! Every type that has a haystack in it. Compiled twice: `Hay` is `str` or `[u8]`.

mod builders;
mod captures;
mod config;
mod each;
mod iter;
mod multi;
mod regex;
mod replace;
mod set;
mod set_matches;
mod span;

use super::haystack::{Hay, HayBuf, TEXT_FIELD, UTF8, append, quoted, raw};

pub use self::builders::{MultiRegexBuilder, RegexBuilder, RegexSetBuilder};
pub use self::captures::{
    CaptureLocations, CaptureNames, Captures, Locations, MultiCaptures, SubCaptureMatches,
};
pub use self::iter::{
    CaptureMatches, Matches, MatchingLines, MultiCaptureMatches, MultiMatches, Split, SplitN,
};
pub use self::multi::MultiRegex;
pub use self::regex::Regex;
pub use self::replace::{NoExpand, Replacer, ReplacerRef};
pub use self::set::RegexSet;
pub use self::set_matches::{SetMatches, SetMatchesIntoIter, SetMatchesIter};
pub use self::span::{Match, MultiMatch};
