//! Groups whose bounds follow from others, as their DFA changes its way of recording them.

use nerode::RegexBuilder;
use nerode::tuning::{Feature, Tuning};

use crate::tunings;

/// Asks one regex about each line in turn, and compares its groups with the regex crate's.
fn check(pattern: &str, lines: &[String], tuning: Tuning) {
    let regex = RegexBuilder::new(pattern).tuning(tuning).build().unwrap();
    let peer = regex::Regex::new(pattern).unwrap();
    for line in lines {
        let groups = regex
            .captures(line)
            .map(|all| Vec::from_iter(all.iter().map(|own| Some(own?.range()))));
        let expected =
            peer.captures(line).map(|all| Vec::from_iter(all.iter().map(|own| Some(own?.range()))));
        assert_eq!(groups, expected, "{pattern} on {line:?} with {tuning:?}");
    }
}

#[test]
fn a_line_may_be_the_first_to_make_the_groups_ambiguous() {
    let patterns = [
        r"^(.*?) = (.*)$",
        r"^(\w*)é(.*?),+=(.)",
        r"^(.*?)(?:,.*)?$",
        r"^([^;]*?)(?:,[^;]*)?;",
        r"(\w+):(\d\d)(.*) \{(.*)\}",
    ];
    let ambiguous = ["a,b;", "a = b = c", "aéb,,=,=c", "k:12 x {y} {z}", "a,b,c"].map(String::from);
    let lines =
        [&vec!["a line with just words and their end;".to_owned(); 200][..], &ambiguous].concat();
    for tuning in tunings() {
        patterns.iter().for_each(|pattern| check(pattern, &lines, tuning));
    }
}

#[test]
fn looking_for_states_to_accelerate_may_be_the_first_to_meet_too_many_tags() {
    let lines = ["xab".to_owned(), "x".to_owned() + &"a".repeat(5000), "xa,b".to_owned()];
    check(r"^(x)(?:[^,]|(()),)*$", &lines, Tuning::new());
}

#[test]
fn a_lazy_loop_before_a_delimiter_is_crossed_in_one_jump() {
    let line = |words: usize| {
        format!(
            "{}{{not}}  {{at {words}}}",
            "to be{ or ".repeat(words % 2) + &"a bc ".repeat(words)
        )
    };
    let lines = Vec::from_iter((20..420).map(|words| line(words % 40 + 20)));
    check(r"^(.*?) \{(at \d+)\}$", &lines, Tuning::new());

    let text = line(4000);
    let regex = nerode::Regex::new(r"^(?s:.*?) \{at \d+\}").unwrap();
    (0..3).for_each(|_| assert_eq!(regex.find(&text).unwrap().len(), text.len()));
    let before = regex.usage().uses(Feature::Skips);
    assert!(regex.find(&text).is_some());
    let jumps = regex.usage().uses(Feature::Skips) - before;
    assert!((1..400).contains(&jumps), "{jumps} jumps over 8,000 spaces");
}
