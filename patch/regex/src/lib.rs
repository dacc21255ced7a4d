//! Nerode under the name `regex`, since `[patch.crates-io]` cannot rename a package.

pub use nerode::*;
