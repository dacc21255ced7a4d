//! The library as its users see it. One test program, so that it is linked once.

mod allocation;
mod columns;
mod drop_in;
mod errors;
mod extras;
mod groups;
mod limits;
mod linear;
mod perl;
mod prefilters;
mod rules;
mod sharing;
mod streams;
mod suite;
mod tokens;

use nerode::tuning::{Feature, Tuning, VectorLevel};

/// The default, each feature forced, each switched off, and nearly all forced at each level.
fn tunings() -> Vec<Tuning> {
    let features = || Feature::ALL.iter().copied();
    let eager =
        features().filter(|&f| f != Feature::BitParallel).fold(Tuning::new(), Tuning::force);
    [Tuning::new()]
        .into_iter()
        .chain(features().flat_map(|f| [Tuning::new().force(f), Tuning::new().without(f)]))
        .chain(VectorLevel::ALL.iter().map(|&level| eager.vector_level(level)))
        .collect()
}
