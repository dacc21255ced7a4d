//! The same API for haystacks of bytes, which need not be UTF-8.
//!
//! ```
//! use nerode::bytes::Regex;
//!
//! // With Unicode off, `.` and negated classes match any byte, and `\xFF` is that byte.
//! let field = Regex::new(r"(?-u)\xFF(?<name>[^\x00]+)\x00")?;
//! let groups = field.captures(b"\x01\xFFcaf\xE9\x00\x02").unwrap();
//! assert_eq!(&groups["name"], b"caf\xE9");
//! # Ok::<(), nerode::Error>(())
//! ```
//!
//! Each type here has the methods of its namesake in the crate's root, with `[u8]` for `str` and
//! `Vec<u8>` for `String`. The two share their documentation, whose examples use `str`. They
//! differ in this:
//!
//! - Under `(?-u)` a pattern may match bytes that are not UTF-8. With Unicode on, which is the
//!   default here too, `.` and the classes match whole, valid characters only.
//! - An empty match may fall inside a character.
//! - Input that arrives in chunks can be searched, with a [`Stream`].

use super::haystack::bytes as haystack;
use super::template::template_replacer;
use haystack::{Hay, HayBuf, raw};

#[expect(clippy::duplicate_mod, reason = "one source serves both kinds of haystack")]
#[path = "typed/mod.rs"]
mod typed;

pub use typed::*;

pub use super::stream::{ReadMatches, Stream, StreamError};
pub use crate::search::StreamMatch;

#[doc(inline)]
pub use crate::__bytes_regex as regex;

impl<'h> Match<'h> {
    /// The matched bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}

impl<'h> MultiMatch<'h> {
    /// The matched bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}

macro_rules! utf8_option {
    ($($builder:ty),*) => {$(
        impl $builder {
            /// Gives the answers of the API for `str`, for text that is held as bytes and need not be
            /// checked again. A pattern is refused if it could match part of a character, and no
            /// empty match falls inside one. Next to bytes that are not UTF-8, a pattern that can
            /// match the empty word may miss a match.
            pub fn utf8(&mut self, yes: bool) -> &mut Self {
                self.config.syntax.utf8 = yes;
                self
            }
        }
    )*};
}

utf8_option!(RegexBuilder, RegexSetBuilder);

template_replacer!([const N: usize] [u8; N]);
template_replacer!([const N: usize] &[u8; N]);
