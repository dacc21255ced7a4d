//! Deterministic automata: built lazily from an NFA, and completed and minimized once that pays.
//!
//! Outputs belong to transitions, not to states. A transition says whether a match ends before
//! its symbol, whether older threads are left, and whether the search is over.

mod alphabet;
mod entry;
pub(crate) mod hopcroft;
mod lanes;
mod lazy;
mod notes;
mod promote;
mod run;
mod skip;
mod store;
mod subset;
mod table;

pub(crate) use alphabet::Alphabet;
pub(crate) use entry::{Entry, Flags, StateId, Step};
pub(crate) use lanes::Lanes;
pub(crate) use lazy::Dfa;
pub(crate) use notes::{Crossing, Notes};
pub(crate) use run::Run;
pub(crate) use subset::{Sequel, Subset};

use crate::nfa::Nfa;
use crate::tuning::Tuning;

/// The question that a DFA answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Where the leftmost-first match ends, and whose it is.
    Leftmost,
    /// Where the longest match with a given end starts. This one reads backward.
    Start,
    /// Which marks the preferred match with a given start crosses.
    Groups,
    /// Which patterns match anywhere.
    Set,
}

impl Goal {
    /// Whether the order of the threads matters.
    fn prefers(self) -> bool {
        matches!(self, Goal::Leftmost | Goal::Groups)
    }

    fn keeps_notes(self) -> bool {
        matches!(self, Goal::Groups | Goal::Set)
    }
}

/// What all threads' DFAs for one NFA have in common.
#[derive(Debug)]
pub(crate) struct Blueprint {
    pub(crate) nfa: Nfa,
    pub(crate) alphabet: Alphabet,
    /// Matches start only where the search does.
    pub(crate) anchored: bool,
    /// An empty match may not stand inside a character.
    pub(crate) guards_chars: bool,
    /// States remember enough to tell where most matches start.
    pub(crate) tracks_starts: bool,
    pub(crate) has_many_patterns: bool,
    /// Roughly the most bytes that one DFA may take.
    pub(crate) cache_limit: usize,
    pub(crate) tuning: Tuning,
}
