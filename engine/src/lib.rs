//! A fast, linear-time regex engine with the API of the `regex` crate.

mod dfa;
mod filter;
pub mod language;
pub mod strategy;
mod nfa;
mod search;
mod syntax;
pub mod tuning;
mod vector;
