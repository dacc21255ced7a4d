//! Searches: which prefilter and which automaton answer a question, and how they hand over.
//!
//! A regex goes through three stages. When it is *built*, its [`strategy`] is chosen from the tree
//! alone, and the first searches plan a prefilter from it. While it is *lazy*, DFAs grow in a
//! [`cache`] from the [`pool`]. Once it has been used enough it is *promoted*: its DFAs are frozen
//! and its prefilter is settled, all threads share them, and a call on a [`short`] haystack needs no
//! cache any more.
//!
//! [`engine`] is where every call begins, and [`forward`] holds the one search loop.

mod around;
mod cache;
mod captures;
pub(crate) mod column;
mod compiled;
mod confirm;
mod engine;
mod explain;
mod forward;
mod iter;
mod pool;
mod prefiltering;
mod promotion;
mod set;
mod short;
mod short_prefilter;
mod strategy;
mod stream;
mod workspace;

pub(crate) use captures::{Slot, Slots};
pub(crate) use compiled::Config;
pub(crate) use engine::Engine;
pub use explain::Explanation;
pub(crate) use explain::explain;
pub(crate) use iter::{Lines, Matches};
pub(crate) use set::RuleSet;
pub use stream::StreamMatch;
pub(crate) use stream::{ChunkSearch, OverLimit};

pub(crate) use crate::syntax::Span;
