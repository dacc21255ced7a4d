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

use std::fmt::{self, Write};

use super::template::template_replacer;

#[expect(clippy::duplicate_mod, reason = "one source serves both kinds of haystack")]
#[path = "typed/mod.rs"]
mod typed;

pub use typed::*;

pub use super::stream::{ReadMatches, Stream, StreamError};
pub use crate::search::StreamMatch;

#[doc(inline)]
pub use crate::__bytes_regex as regex;

type Hay = [u8];
type HayBuf = Vec<u8>;

/// Whether matches must keep to character boundaries.
const UTF8: bool = false;
/// What a match's `Debug` form calls its text.
const TEXT_FIELD: &str = "bytes";

#[inline]
fn raw(text: &[u8]) -> &[u8] {
    text
}

#[inline]
fn append(to: &mut Vec<u8>, text: &[u8]) {
    to.extend_from_slice(text);
}

/// Shows bytes as a string literal, escaped as the `regex` crate escapes them.
fn quoted(text: &[u8]) -> impl fmt::Debug {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        for chunk in text.utf8_chunks() {
            for c in chunk.valid().chars() {
                if matches!(c, '\x01'..='\x19' | '\x7f') && !"\t\n\r".contains(c) {
                    write!(f, "\\x{:02x}", u32::from(c))?;
                } else {
                    write!(f, "{}", c.escape_debug())?;
                }
            }
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
        f.write_char('"')
    })
}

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

template_replacer!([const N: usize] [u8; N]);
template_replacer!([const N: usize] &[u8; N]);
