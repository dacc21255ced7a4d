//! The API for `str` haystacks.

use std::fmt;

#[path = "typed/mod.rs"]
mod typed;

pub use typed::*;

type Hay = str;
type HayBuf = String;

/// Whether matches must keep to character boundaries.
const UTF8: bool = true;
/// What a match's `Debug` form calls its text.
const TEXT_FIELD: &str = "string";

#[inline]
fn raw(text: &str) -> &[u8] {
    text.as_bytes()
}

#[inline]
fn append(to: &mut String, text: &str) {
    to.push_str(text);
}

fn quoted(text: &str) -> impl fmt::Debug {
    text
}

impl<'h> Match<'h> {
    /// The matched text.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}

impl<'h> MultiMatch<'h> {
    /// The matched text.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}
