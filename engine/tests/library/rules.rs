//! Long lists of rules, whose prefilter may prove a match by itself.

use nerode::tuning::Feature;
use nerode::{RegexSet, RegexSetBuilder};

/// `rule` as number 0, and enough others for a prefilter.
fn list(rule: &str) -> Vec<String> {
    [rule.to_owned()].into_iter().chain((0..40).map(|own| format!(r"Zebra{own}/\d+"))).collect()
}

#[test]
fn a_rule_that_seldom_matches_needs_no_automaton() {
    let set = RegexSet::new(list(r"(?i); {0,2}(Quokka|Wombat) ?\d{2,}[^;]{0,30}? Build")).unwrap();
    let matches = |line| Vec::from_iter(set.matches(line));
    assert_eq!(matches("Zebra7/10 (Linux; wombat 21 XL Build/1)"), [0, 8]);
    assert_eq!(matches("Zebra7/x (Linux; wombat 2 XL Build/1)"), [0_usize; 0]);
    assert_eq!(set.usage().uses(Feature::Dfa), 0);
}

#[test]
fn what_verification_only_approximates_is_no_proof() {
    let far = format!("Quokka{}y", "x".repeat(200));
    for (rule, near_miss, matching) in [
        (r"Quokka(?:ab)+;", "Quokkaabba;", "Quokkaabab;"),
        (r"Quokka.{2};", "Quokkaé;", "Quokkaéé;"),
        (r"Quokka[éx]+;", "Quokkaxè;", "Quokkaxé;"),
        (r"Quokkax+z", &far, "Quokkaxz"),
        (r"(?<!a )Quokka\d", "a Quokka1", "b Quokka1"),
        (r"Quokka\d++\d?1", "Quokka11", ""),
    ] {
        let set = RegexSetBuilder::new(list(rule)).perl(true).build().unwrap();
        let plain = RegexSet::new(list(rule)).ok().filter(|_| !rule.contains("++"));
        for set in plain.iter().chain([&set]) {
            assert!(!set.is_match(near_miss), "{rule}");
            assert_eq!(set.is_match(matching), !matching.is_empty(), "{rule}");
        }
    }
}

#[test]
fn a_proven_match_may_not_start_before_the_search() {
    let set = RegexSet::new(list(r"\d{2,}-Quokka")).unwrap();
    let found = [0, 1, 2].map(|start| set.is_match_at("123-Quokka", start));
    assert_eq!(found, [true, true, false]);
}
