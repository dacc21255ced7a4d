//! Dense matches that are known to be the answer only some bytes after their end.

use nerode::RegexBuilder;

use crate::tunings;

#[test]
fn the_next_token_starts_at_the_end_of_the_last_however_far_the_search_read() {
    let pieces =
        ["1", "23", ".", "..", "e", "e+", "x", " ", "\n", "      ", "é", "-", "ab", "abab"];
    let mut random = fastrand::Rng::with_seed(1);
    let text = String::from_iter((0..8000).map(|_| pieces[random.usize(..pieces.len())]));
    let patterns = [
        r"\d+(?:\.\d+)?(?:e\+?\d+)?",
        r"\d+(?:\.\d+)?|\w+(?:-\w+)*|\s*\n|\s|\.\.\.|.",
        r"(?:ab)*x|[a-z]|\d*\.\d",
        r"\d\.\d|\d?",
        r"\b\pL+(?: \pL+\b)?",
    ];
    for pattern in patterns {
        let peer = regex::Regex::new(pattern).unwrap();
        let expected = Vec::from_iter(peer.find_iter(&text).map(|own| own.range()));
        for tuning in tunings() {
            let regex = RegexBuilder::new(pattern).tuning(tuning).build().unwrap();
            let spans = Vec::from_iter(regex.find_iter(&text).map(|own| own.range()));
            assert!(spans == expected, "{pattern} with {tuning:?}");
            assert_eq!(regex.find_iter(&text).count(), expected.len(), "{pattern} with {tuning:?}");
        }
    }
}
