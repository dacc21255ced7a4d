//! The public face of the engine: the API of the `regex` crate, and a little more.
//!
//! It exists twice, for `str` and for `[u8]`, and is written once: [`text`] and [`bytes`] each
//! compile the files in `typed/`, with their own half of `haystack.rs`.

pub mod bytes;
pub mod column;
mod error;
mod haystack;
mod inline;
mod macros;
mod stream;
mod template;
pub(crate) mod text;

pub use error::Error;

/// Quotes `pattern`, so that as a regex it matches exactly itself.
///
/// ```
/// assert_eq!(nerode::escape("1+1 (or so)"), r"1\+1 \(or so\)");
/// ```
pub fn escape(pattern: &str) -> String {
    regex_syntax::escape(pattern)
}

/// Whether anything can match from `start` on.
///
/// One past the end is allowed, and finds nothing: a caller's own loop arrives there when it steps
/// over an empty match at the end.
#[inline]
#[track_caller]
fn searchable(haystack: &[u8], start: usize) -> bool {
    #[cold]
    #[track_caller]
    fn check_beyond(len: usize, start: usize) -> bool {
        assert!(start - len == 1, "start {start} is outside a haystack of length {len}");
        false
    }
    start <= haystack.len() || check_beyond(haystack.len(), start)
}
