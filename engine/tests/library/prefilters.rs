//! Which way a long text is searched when no factor of the pattern is rare in it.

use nerode::RegexBuilder;
use nerode::tuning::{Feature, Tuning, Usage, VectorLevel};

/// Names, in which three long words never follow each other.
const NAMES: &str = "Leonardo Fibonacci and Evariste Galois or Niels Henrik Abel, ";
const THREE_LONG_WORDS: &str = r"[A-Z][a-z]{5,} +[A-Z][a-z]{5,} +[A-Z][a-z]{5,}";

fn usage(tuning: Tuning) -> (Usage, u64) {
    let text = NAMES.repeat(20_000) + "Augustin Baptiste Cauchy";
    let regex = RegexBuilder::new(THREE_LONG_WORDS).tuning(tuning).build().unwrap();
    let found = Vec::from_iter(regex.find_iter(&text).map(|own| own.as_str()));
    assert_eq!(found, ["Augustin Baptiste Cauchy"]);
    (regex.usage(), text.len() as u64)
}

#[test]
fn a_rare_shape_of_common_classes_is_found_by_bit_streams() {
    let (usage, bytes) = usage(Tuning::new());
    let has_vectors = VectorLevel::detect() != VectorLevel::Portable;
    assert_eq!(usage.uses(Feature::BitStreams) > 0, has_vectors, "{usage:?}");
    assert_eq!(usage.steps() < bytes / 4, has_vectors, "{usage:?}");
}

#[test]
fn a_prefilter_that_loses_to_lanes_is_paused_before_the_first_match() {
    let (usage, bytes) = usage(Tuning::new().without(Feature::BitStreams));
    assert!(usage.uses(Feature::Lanes) > 0 && usage.steps() > bytes * 9 / 10, "{usage:?}");
}
