//! Automata over characters, and the constructions that lead from one to another.

pub(super) mod assertions;
pub(super) mod dfa;
mod double_reversal;
pub(super) mod lazy;
mod moore;
pub(super) mod nfa;
mod operations;
pub(super) mod partition;
pub(super) mod simulation;
pub(super) mod subset;
