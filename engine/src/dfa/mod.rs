//! Deterministic automata: built lazily from an NFA, and frozen for all threads once that pays.
//!
//! Outputs belong to transitions, not to states. A transition says whether a match ends before
//! its symbol, whether older threads are left, and whether the search is over.
//!
//! | File | Its job |
//! |---|---|
//! | `program`, `alphabet` | what a DFA is made from: an NFA, and its classes of bytes |
//! | `transition`, `table` | how a DFA is stored, and the hot loops |
//! | `run`, `matches`, `lanes`, `rescan`, `accelerate` | moving through a haystack |
//! | `subset`, `determinize`, `tags`, `builder` | the subset construction, a transition at a time |
//! | `questions` | transitions that depend on look-around |
//! | `lazy` | the DFA that a cache holds |
//! | `freeze`, `hopcroft`, `compact`, `pairs` | the minimal DFAs that threads share |
//! | `row_lanes` | the compact DFA on many rows of a column at once |

mod accelerate;
mod alphabet;
mod builder;
mod compact;
mod determinize;
mod freeze;
pub(crate) mod hopcroft;
mod lanes;
mod lazy;
mod matches;
mod pairs;
mod program;
mod questions;
mod rescan;
mod row_lanes;
mod run;
mod subset;
mod table;
mod tags;
mod transition;

pub(crate) use accelerate::Verdicts;
pub(crate) use compact::CompactDfa;
pub(crate) use freeze::{complete, freeze};
pub(crate) use lanes::Lanes;
pub(crate) use lazy::Dfa;
pub(crate) use matches::HARMLESS_RESCAN;
pub(crate) use program::{Goal, Program, ProgramOptions};
pub(crate) use questions::Oracle;
pub(crate) use row_lanes::{ROW_LANES, RowBounds, STRIDE};
pub(crate) use run::{Run, Undecided};
pub(crate) use subset::{NextStart, Subset};
pub(crate) use table::Table;
pub(crate) use tags::{TagRecord, Tags};
pub(crate) use transition::{Flags, Transition};
