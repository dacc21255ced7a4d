//! The engines by name.

pub use nerode_harness::peers::named as lookup;

#[derive(clap::Args)]
pub struct TuningFlags {}

impl TuningFlags {
    pub fn settings(&self) -> String {
        String::new()
    }

    pub fn add_variants(&self, _engines: &mut [String]) {}
}
