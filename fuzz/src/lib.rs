//! Equivalence fuzzing: random searches whose answers every engine must agree on.
//!
//! [`generate`] turns a stream of choices into a [`Case`]. [`Checker`] puts the same questions to
//! a reference, to the `regex` crate, and to Nerode under each of the case's setups.
//! [`shrink`] cuts a case that fails down to a small one. The command, the property tests and the
//! cargo-fuzz targets differ only in where the choices come from.
//!
//! A [`TextTarget`] does the like for the tools of `nerode::language`, whose input is one text.

mod case;
mod check;
mod column;
mod dice;
pub mod entry;
pub mod generate;
pub mod guard;
mod language;
mod question;
mod reference;
mod shrink;
mod stream;
mod subject;

pub use case::{Case, Flag, Setup};
pub use check::{Checker, Fault, Tally};
pub use dice::Dice;
pub use language::TextTarget;
pub use shrink::{shrink, shrink_text};
