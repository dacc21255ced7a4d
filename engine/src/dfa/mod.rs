//! Deterministic automata.

pub(crate) mod hopcroft;
