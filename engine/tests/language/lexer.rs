//! The lexer against a search through all prefixes.

use nerode::language::{Lexer, Locator, Rule};

use crate::LIMITS;
use crate::oracle::{Kit, for_each_case};

fn pieces(lexer: &Lexer, text: &[u8]) -> Vec<(Option<usize>, std::ops::Range<usize>)> {
    let piece = |item: Result<nerode::language::Token, nerode::language::Unmatched>| match item {
        Ok(token) => (Some(token.rule()), token.range()),
        Err(unmatched) => (None, unmatched.range()),
    };
    lexer.tokens(text).map(piece).collect()
}

#[test]
fn the_longest_match_wins_and_then_the_earliest_rule() {
    for_each_case(300, |kit, rng, _| {
        let kit = if kit == Kit::Textbook { Kit::Classes } else { kit };
        let samples: Vec<_> = (0..rng.usize(1..5)).map(|_| kit.sample(rng, 7)).collect();
        let rule = |index: usize| {
            if index == 1 {
                Rule::skip("s", &samples[1].1)
            } else {
                Rule::new("r", &samples[index].1)
            }
        };
        let lexer = Lexer::new((0..samples.len()).map(rule), LIMITS).unwrap();
        for letters in ["ab", "aaaaaaaaaaaaaaaaaaaaéb", kit.letters()] {
            let letters: Vec<_> = letters.chars().collect();
            let word: Vec<_> =
                (0..rng.usize(..100)).map(|_| letters[rng.usize(..letters.len())]).collect();
            let offset = |at: usize| word[..at].iter().map(|c| c.len_utf8()).sum::<usize>();
            let mut expected: Vec<(Option<usize>, std::ops::Range<usize>)> = Vec::new();
            let mut at = 0;
            while at < word.len() {
                let ends = samples
                    .iter()
                    .map(|(tree, _)| (tree.ends(&word, 1 << at) | 1).ilog2() as usize);
                let best =
                    ends.enumerate().rev().max_by_key(|found| found.1).filter(|found| found.1 > at);
                let (rule, end) = best.map_or((None, at + 1), |(rule, end)| (Some(rule), end));
                match expected.last_mut() {
                    Some((None, range)) if rule.is_none() => range.end = offset(end),
                    _ => expected.push((rule, offset(at)..offset(end))),
                }
                at = end;
            }
            let is_useless =
                |rule| lexer.useless_rules().iter().any(|useless| useless.rule == rule);
            assert!(!expected.iter().any(|piece| piece.0.is_some_and(is_useless)));
            expected.retain(|piece| piece.0 != Some(1));
            let text: String = word.iter().collect();
            assert_eq!(
                pieces(&lexer, text.as_bytes()),
                expected,
                "{:?} on {text:?}",
                lexer.rules()
            );
        }
    });
}

#[test]
fn invalid_utf8_is_unmatched_text() {
    let lexer = Lexer::from_text(r"word \b\w+\b", LIMITS).unwrap();
    let expected = [
        (Some(0), 0..1),
        (None, 1..3),
        (Some(0), 3..5),
        (None, 5..6),
        (Some(0), 6..7),
        (None, 7..9),
    ];
    assert_eq!(pieces(&lexer, b"a\xFF\xC3\xC3\xA9\xA9b\xE2\x82"), expected);
}

#[test]
fn a_rule_that_can_never_win_is_found_with_its_cause() {
    let lexer =
        Lexer::from_text("name [a-z]+\nnumber \\d+\nboth if|0\nnothing ()\nmixed \\w+", LIMITS)
            .unwrap();
    let found: Vec<_> = lexer
        .useless_rules()
        .iter()
        .map(|useless| (useless.rule, &useless.beaten_by[..]))
        .collect();
    assert_eq!(found, [(2, &[0, 1][..]), (3, &[])]);
}

#[test]
fn a_file_of_rules_is_read_line_by_line() {
    let text = "\u{FEFF}# note\r\n\r\n  skip\tblank \\ \r\nskip \\t+\r\nhash #.* x \r\nis =\r\n";
    let rules = [
        Rule::skip("blank", r"\ "),
        Rule::skip("skip", r"\t+"),
        Rule::new("hash", "#.* x"),
        Rule::new("is", "="),
    ];
    assert_eq!(Lexer::from_text(text, LIMITS).unwrap().rules(), rules);
    for (text, message) in [
        ("a a\n\nlonely", "line 3: `lonely` is not `NAME PATTERN`"),
        ("#\nopen (", "line 2: regex parse error"),
        (r"comment /\*.*?\*/", "line 1: the longest match always wins"),
        ("name = [a-z]+", "line 1: no `=` comes after the name"),
        ("# none", "there are no rules"),
    ] {
        let error = Lexer::from_text(text, LIMITS).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn columns_count_characters_after_any_line_ending() {
    let mut locator = Locator::new("é1\r\n2\r3\n4");
    assert_eq!(
        [2, 5, 7, 9, 0, 99].map(|at| locator.locate(at)),
        [(1, 2), (2, 1), (3, 1), (4, 1), (1, 1), (4, 2)]
    );
}
