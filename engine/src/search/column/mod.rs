//! Searching a column: many rows that lie end to end in one buffer.
//!
//! Each row is a haystack of its own, and gets the answers that a single call would give. The work is
//! done a block of [`rows`] at a time. [`select`] finds the rows that have a match, or may have one,
//! and [`matches`] lists the matches in those.

mod matches;
mod row_set;
pub(super) mod rows;
pub(super) mod select;

pub(crate) use matches::{count_each, for_each_match};
pub use rows::Offset;
pub(crate) use rows::Rows;
pub(crate) use select::Selection;
