//! The fuzzer's cases from fixed seeds, and every small case.

use nerode::tuning::Feature;
use nerode_fuzz::generate::{self, Family};
use nerode_fuzz::{Case, Checker, Dice, Flag, Setup, Tally, TextTarget, shrink};

fn assert_agreement(checker: &mut Checker, case: &Case) {
    if let Err(fault) = checker.check(case) {
        let (case, fault) = shrink(checker, case, fault, std::time::Duration::from_secs(10));
        panic!("{}\n{case}", fault.description);
    }
}

/// Checks `cases` cases of `family`, which must reach the features that it is aimed at.
fn check_family(family: Family, cases: u64, aimed_at: &[Feature]) -> Tally {
    let mut checker = Checker::new();
    for seed in 0..cases {
        assert_agreement(&mut checker, &generate::case_of(family, &mut Dice::seeded(seed), 2500));
    }
    for &feature in aimed_at {
        assert!(checker.tally.runs_with(feature) > 0, "no case reached {}", feature.name());
    }
    checker.tally
}

#[test]
fn grammar() {
    use Feature::*;
    check_family(Family::Grammar, 400, &[Dfa, Promotion, Minimization, Lanes, Skips]);
}

#[test]
fn groups() {
    check_family(Family::Groups, 150, &[Feature::Dfa, Feature::FixedGroups]);
}

#[test]
fn factors() {
    check_family(Family::Factors, 200, &[Feature::Filters, Feature::BitStreams]);
}

#[test]
fn class_runs() {
    check_family(Family::ClassRun, 150, &[Feature::ClassRuns]);
}

#[test]
fn words() {
    check_family(Family::Words, 80, &[Feature::Filters, Feature::ExactFilters]);
}

#[test]
fn lists() {
    check_family(Family::List, 60, &[Feature::Filters]);
}

#[test]
fn anchored() {
    check_family(Family::Anchored, 100, &[Feature::FromEnd]);
}

#[test]
fn explosive() {
    check_family(Family::Explosive, 50, &[Feature::BitParallel]);
}

#[test]
fn rescanning() {
    check_family(Family::Rescanning, 80, &[Feature::DoomedThreads]);
}

#[test]
fn perl() {
    check_family(Family::Perl, 400, &[Feature::Tabulation, Feature::Filters, Feature::Promotion]);
}

#[test]
fn longest() {
    check_family(Family::Longest, 200, &[Feature::ExactFilters, Feature::BitParallel]);
}

#[test]
fn damaged() {
    assert!(check_family(Family::Damaged, 200, &[]).malformed > 50);
}

#[test]
fn streams() {
    let mut checker = Checker::new().of_streams();
    for seed in 0..200 {
        assert_agreement(&mut checker, &generate::case(&mut Dice::seeded(seed), 2500));
    }
    assert!(checker.tally.answers > 1000);
}

#[test]
fn the_tools_for_languages() {
    for &target in TextTarget::ALL {
        let texts = (0..60).map(|seed| generate::text(target, &mut Dice::seeded(seed)));
        let answered = texts.filter(|text| target.assert_sound(text)).count();
        assert!(answered >= 5, "{} refused all but {answered} texts", target.name());
    }
}

/// Every pattern of at most `max` nodes, with these leaves.
fn all_patterns(leaves: &[&str], max: usize) -> Vec<String> {
    let mut by_size = vec![Vec::new(), Vec::from_iter(leaves.iter().map(|&leaf| leaf.to_owned()))];
    for size in 2..=max {
        let mut patterns = Vec::new();
        for inner in &by_size[size - 1] {
            patterns.extend(["*", "+", "?", "*?", "{2}"].map(|times| format!("({inner}){times}")));
        }
        for split in 1..size - 1 {
            for left in &by_size[split] {
                for right in &by_size[size - 1 - split] {
                    patterns.extend([format!("{left}{right}"), format!("(?:{left}|{right})")]);
                }
            }
        }
        by_size.push(patterns);
    }
    by_size.concat()
}

/// Every word of at most `max` letters.
fn all_words(letters: &[&[u8]], max: usize) -> Vec<Vec<u8>> {
    let mut words = vec![Vec::new()];
    let mut longest = 0;
    for _ in 0..max {
        let shorter = std::mem::replace(&mut longest, words.len())..words.len();
        for word in shorter {
            let longer =
                Vec::from_iter(letters.iter().map(|letter| [&words[word], *letter].concat()));
            words.extend(longer);
        }
    }
    words
}

/// Checks each pattern on all the words: by default, and under one other setup in rotation.
fn check_all(patterns: &[String], flags: &[Flag], words: Vec<Vec<u8>>) {
    let mut checker = Checker::new();
    let mut case = Case { haystacks: words, ..Case::new(&[], flags, &[]) };
    for (pattern, setup) in patterns.iter().zip(Setup::survey().into_iter().cycle()) {
        case.patterns = vec![pattern.clone()];
        case.setups = vec![Setup::default(), setup];
        assert_agreement(&mut checker, &case);
    }
    assert_eq!(checker.tally.malformed + checker.tally.skipped, 0);
}

#[test]
fn every_small_pattern_on_every_short_word() {
    let (patterns, words) = (all_patterns(&["a", "b", ""], 5), all_words(&[b"a", b"b"], 4));
    assert_eq!((patterns.len(), words.len()), (5547, 31));
    check_all(&patterns, &[], words);
}

#[test]
fn every_small_pattern_with_assertions() {
    let patterns = all_patterns(&["é", "(?s:.)", r"\b", r"\B", r"(?-u:\B)", "^", "(?m:$)"], 3);
    check_all(&patterns, &[Flag::Str], all_words(&["é".as_bytes(), b"a", b"\n"], 3));
    check_all(&patterns, &[], all_words(&[b"\xC3", b"\xA9", b"a", b"\n"], 3));
}

#[test]
fn every_small_pattern_in_each_of_perls_groups() {
    let small = all_patterns(&["a", "b", ""], 4);
    let in_group = |opening| small.iter().map(move |body| format!("(?:{opening}{body})[ab]?b)+"));
    let patterns = ["(?=", "(?<=", "(?<!", "(?>"].into_iter().flat_map(in_group);
    check_all(&Vec::from_iter(patterns), &[Flag::Perl], all_words(&[b"a", b"b"], 3));
    check_all(&small, &[Flag::Longest], all_words(&[b"a", b"b"], 3));
}
