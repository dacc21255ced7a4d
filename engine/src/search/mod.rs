//! Searches: which of the engine's parts answers a question, and how they hand over.

mod automata;
mod cache;
mod captures;
mod class_run;
mod driver;
mod engine;
mod explain;
mod fallback;
mod filtering;
mod first;
mod horizon;
mod iter;
mod log;
mod marks;
mod pace;
mod plan;
mod set;
mod sink;
mod stream;

pub(crate) use engine::{Config, Engine};
pub use explain::Explanation;
pub(crate) use iter::{Lines, Matches};
pub(crate) use marks::{Marks, Slot};
pub use stream::StreamMatch;
pub(crate) use stream::{Stream, Undecided};

pub(crate) use crate::syntax::Span;
