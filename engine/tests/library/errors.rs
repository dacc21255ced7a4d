//! Patterns that are refused, and what is said about them.

use nerode::{Error, MultiRegex, Regex, RegexBuilder, RegexSet};

#[test]
fn syntax_errors_read_as_in_the_regex_crate() {
    let patterns = [
        "(",
        "a)",
        "[a",
        "[z-a]",
        "*",
        "a{2,1}",
        "a{99999999999}",
        r"\",
        r"\q",
        r"\p{Klingon}",
        "(?z)",
        "(?<1>a)",
        "(?<a>.)(?<a>.)",
        r"(?-u:\xFF)",
        r"\x{110000}",
        "(?x)a\n  (b\n  c",
        "é☃(",
    ];
    for pattern in patterns {
        let ours = Regex::new(pattern).unwrap_err();
        let theirs = regex::Regex::new(pattern).unwrap_err();
        assert_eq!(format!("{ours} {ours:?}"), format!("{theirs} {theirs:?}"));
        assert_eq!(RegexSet::new(["fine", pattern]).unwrap_err(), ours);
        assert_eq!(MultiRegex::new([pattern, "fine"]).unwrap_err(), ours);
    }
}

#[test]
fn the_message_points_at_the_place() {
    let message = Regex::new("ab[z-a]c").unwrap_err().to_string();
    assert!(message.contains("    ab[z-a]c\n       ^^^\n"), "{message}");
}

#[test]
fn look_around_and_back_references_are_refused_by_name() {
    for pattern in ["a(?=b)", "a(?!b)", "(?<=a)b", "(?<!a)b"] {
        assert!(Regex::new(pattern).unwrap_err().to_string().contains("look-around"));
    }
    assert!(Regex::new(r"(a)\1").unwrap_err().to_string().contains("backreferences"));
}

#[test]
fn the_size_limit_is_named() {
    let error = RegexBuilder::new(r"\w{50}").size_limit(1000).build().unwrap_err();
    assert_eq!(error, Error::CompiledTooBig(1000));
    let theirs = regex::Error::CompiledTooBig(1000);
    assert_eq!(format!("{error} {error:?}"), format!("{theirs} {theirs:?}"));
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(boxed.source().is_none());
}

#[test]
fn escaped_text_matches_itself() {
    let text = String::from_iter((' '..='~').chain(['\n', 'é']));
    assert_eq!(Regex::new(&nerode::escape(&text)).unwrap().find(&text).unwrap().as_str(), text);
}
