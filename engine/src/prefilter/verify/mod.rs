//! Verification: confirming or dismissing a kernel's hit, for less than an automaton would take.
//!
//! | File | What it tells |
//! |---|---|
//! | [`bucket`] | which of many factors can own the hit |
//! | [`vector`] | whether a sequence of up to 64 bytes matches there in its usual encoding |
//! | [`scalar`] | whether any sequence matches there |
//! | [`approximate`] | whether a factor with loops and choices might match around the hit, and often that it does |
//! | [`assertion`] | whether assertions hold at a position, which the others need |

mod approximate;
mod assertion;
mod bucket;
mod scalar;
mod vector;

pub(super) use approximate::{Verdict, verify_approximately};
pub(super) use assertion::LookTable;
pub(super) use bucket::{BucketVerifier, Owners};
pub(super) use scalar::ScalarVerifier;
pub(super) use vector::VectorVerifier;
