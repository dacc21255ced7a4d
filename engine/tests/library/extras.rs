//! What the `regex` crate does not have.

use nerode::{MultiRegex, MultiRegexBuilder, Regex, RegexBuilder, RegexSetBuilder};

fn texts<'h>(builder: &RegexBuilder, haystack: &'h str) -> Vec<&'h str> {
    builder.build().unwrap().find_iter(haystack).map(|found| found.as_str()).collect()
}

fn lines<'h>(pattern: &str, haystack: &'h str) -> Vec<&'h str> {
    let regex = RegexBuilder::new(pattern).within_lines(true).build().unwrap();
    let lines = Vec::from_iter(regex.matching_lines(haystack).map(|line| &haystack[line]));
    assert_eq!(regex.matching_lines(haystack).count(), lines.len());
    lines
}

#[test]
fn the_leftmost_match_wins_and_then_the_first_pattern() {
    let multi = MultiRegex::new(["bc", "ab", "abc", ""]).unwrap();
    let found = Vec::from_iter(multi.find_iter("abc-bc").map(|m| (m.pattern(), m.range())));
    assert_eq!(found, [(1, 0..2), (3, 3..3), (0, 4..6)]);
    let second = multi.find_at("abc", 1).unwrap();
    assert_eq!(
        format!("{second:?}"),
        r#"MultiMatch { pattern: 0, start: 1, end: 3, string: "bc" }"#
    );
}

#[test]
fn a_word_keeps_its_pattern_when_another_has_the_longest_and_the_shortest() {
    let words = (0..200).map(|number| format!("word{number:03}"));
    let patterns = Vec::from_iter(["(?:zz|abcdefghijkl)".to_owned()].into_iter().chain(words));
    let text = " ".repeat(70_000) + "word007 zz";
    for is_longest in [false, true] {
        let multi = MultiRegexBuilder::new(&patterns).longest(is_longest).build().unwrap();
        assert_eq!(Vec::from_iter(multi.find_iter(&text).map(|own| own.pattern())), [8, 0]);
    }
}

#[test]
fn no_patterns_match_nothing() {
    let multi = MultiRegex::new([""; 0]).unwrap();
    assert!(multi.is_empty() && !multi.is_match("") && multi.find_iter("abc").next().is_none());
}

#[test]
fn patterns_of_a_list_may_use_the_same_names() {
    assert_eq!(MultiRegex::new(["(?<x>a)", "(?<x>b)"]).unwrap().find("b").unwrap().pattern(), 1);
}

#[test]
fn literals_have_no_syntax() {
    assert_eq!(texts(RegexBuilder::new("a.(").literal(true), "ab( a.("), ["a.("]);
    assert_eq!(
        texts(RegexBuilder::new("a #").literal(true).ignore_whitespace(true), "a #"),
        ["a #"]
    );
    let caseless = MultiRegexBuilder::new(["k+", "ß"]).literal(true).case_insensitive(true).build();
    assert_eq!(caseless.unwrap().find_iter("\u{212A}+ ẞ kk").count(), 2);
}

#[test]
fn whole_words_try_every_way_to_match() {
    assert_eq!(texts(RegexBuilder::new("ab|abc").whole_words(true), "abc éab ab"), ["abc", "ab"]);
    assert_eq!(texts(RegexBuilder::new("-2").whole_words(true), "1-2 -2 -23"), ["-2"]);
}

#[test]
fn whole_lines_try_every_way_to_match() {
    assert_eq!(texts(RegexBuilder::new("a|ab").whole_lines(true), "ab\nabc\na"), ["ab", "a"]);
    let set = RegexSetBuilder::new(["a", "ab"]).whole_lines(true).build().unwrap();
    assert_eq!(Vec::from_iter(set.matches("x\nab")), [1]);
}

#[test]
fn matches_within_lines_stop_at_the_terminator() {
    assert_eq!(texts(RegexBuilder::new(r"\A[^x]+\z").within_lines(true), "a\nx\nb"), ["a", "b"]);
    assert!(texts(RegexBuilder::new("a\nb").within_lines(true), "a\nb").is_empty());
    let records =
        texts(RegexBuilder::new(r"^a\s*").within_lines(true).line_terminator(0), "a\n\0a");
    assert_eq!(records, ["a\n", "a"]);
}

#[test]
fn each_matching_line_is_given_once() {
    assert_eq!(lines("a", "aa\nb\nba"), ["aa", "ba"]);
    assert_eq!(lines("", "a\n\nb\n"), ["a", "", "b"]);
    assert_eq!(lines("^$", "a\n\nb\n"), [""]);
    assert!(lines("", "").is_empty());
}

#[test]
#[should_panic(expected = "within_lines")]
fn matching_lines_needs_its_option() {
    let _ = Regex::new("a").unwrap().matching_lines("a");
}

#[test]
fn rare_matches_are_still_found_after_megabytes_of_lines_without_one() {
    for pattern in [r"(\w+)@(\d+)", r"(?i)(warn|fail)ed", r"\b(\d{3})-(\d{2})\b"] {
        let (ours, theirs) = (Regex::new(pattern).unwrap(), regex::Regex::new(pattern).unwrap());
        let plain = "a line of text with nothing to find in it, and a little longer than a vector";
        for round in 0..60_000 {
            let planted = [&plain[..round % 77], " joe@42 FAILED 555-12"].concat();
            let line = if round % 500 == 499 { &planted } else { &plain[round % 20..] };
            assert_eq!(
                ours.captures(line).map(|groups| groups.get(1).unwrap().range()),
                theirs.captures(line).map(|groups| groups.get(1).unwrap().range())
            );
            assert_eq!(ours.is_match(line), round % 500 == 499);
        }
    }
}

#[test]
fn groups_are_those_of_the_pattern_that_matched() {
    let rules = [r"(?<key>[a-z]+)=(?<value>\d+)", r"#\w+", r"<(?<value>[^>]*)>(!)?"];
    let (regex, text) = (MultiRegex::new(rules).unwrap(), "<a b> n=12 #tag");
    let found = Vec::from_iter(regex.captures_iter(text).map(|groups| {
        let texts = groups.iter().map(|group| group.map(|group| group.as_str()));
        (groups.pattern(), Vec::from_iter(texts), groups.name("value").map(|own| own.range()))
    }));
    let expected = [
        (2, vec![Some("<a b>"), Some("a b"), None], Some(1..4)),
        (0, vec![Some("n=12"), Some("n"), Some("12")], Some(8..10)),
        (1, vec![Some("#tag")], None),
    ];
    assert_eq!(found, expected);
    assert_eq!(&regex.captures_at(text, 1).unwrap()["key"], "n");
    assert!(regex.captures("nothing").is_none());
}

#[test]
fn a_set_reports_a_match_that_ends_long_before_the_haystack_does() {
    let set = RegexSetBuilder::new([r"@\w\w", "#[0-9]"]).build().unwrap();
    let line = format!("a @bc {} #1 {}", "-".repeat(80), "-".repeat(80));
    // Later calls find the transitions that the first one built.
    for _ in 0..2000 {
        assert_eq!(Vec::from_iter(set.matches(&line)), [0, 1]);
    }
}

#[test]
fn the_matches_of_a_large_set_iterate_from_both_ends() {
    let set = RegexSetBuilder::new((0..700).map(|number| format!("<{number}>"))).build().unwrap();
    let matches = set.matches("<699><0><63><64><128><511><512>");
    assert_eq!(Vec::from_iter(&matches), [0, 63, 64, 128, 511, 512, 699]);
    let mut rest = matches.iter();
    assert_eq!([rest.next_back(), rest.next(), rest.next_back()], [Some(699), Some(0), Some(512)]);
    assert_eq!(Vec::from_iter(rest), [63, 64, 128, 511]);
    assert!(matches.len() == 700 && !matches.matched_all() && !matches.matched(700));
}
