//! The `regex` crate's own test data, which is in `$NERODE_TEST_DATA/regex-suite`.

use std::path::{Path, PathBuf};
use std::{fs, iter};

use nerode::tuning::Tuning;
use regex_test::{
    Captures, CompiledRegex, Match, MatchKind, RegexTest, RegexTests, SearchKind, Span, TestResult,
    TestRunner,
};

fn data_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { data_files(&path) } else { vec![path] })
        .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))
        .collect()
}

fn is_for_sets(test: &RegexTest) -> bool {
    (test.search_kind(), test.match_kind()) == (SearchKind::Overlapping, MatchKind::All)
}

/// The API cannot end a search early, anchor a set, or list overlapping matches.
fn is_expressible(test: &RegexTest) -> bool {
    let leftmost_first =
        (test.search_kind(), test.match_kind()) == (SearchKind::Leftmost, MatchKind::LeftmostFirst);
    test.bounds().end == test.haystack().len()
        && (leftmost_first || is_for_sets(test) && !test.anchored())
        && (!test.utf8() || str::from_utf8(test.haystack()).is_ok())
}

/// The matches that the test asks for: those of `whole`, or with bounds or an anchor, those of a
/// loop around `from`.
fn listed(
    test: &RegexTest,
    whole: impl Iterator<Item = Captures>,
    from: impl Fn(usize) -> Option<Captures>,
) -> Vec<Captures> {
    let limit = test.match_limit().unwrap_or(usize::MAX);
    if test.bounds().start == 0 && !test.anchored() {
        return whole.take(limit).collect();
    }
    let (mut at, mut last_end) = (test.bounds().start, None);
    let from = |at| from(at).filter(|found| !test.anchored() || found.to_span().start == at);
    let next = || {
        let mut found = from(at)?;
        if last_end == Some(found.to_span().end) {
            found = from(at + 1)?;
        }
        at = found.to_span().end;
        last_end = Some(at);
        Some(found)
    };
    iter::from_fn(next).take(limit).collect()
}

fn span(range: std::ops::Range<usize>) -> Span {
    Span { start: range.start, end: range.end }
}

fn spans_only(found: Vec<Captures>) -> TestResult {
    TestResult::matches(found.iter().map(Captures::to_match).collect::<Vec<Match>>())
}

macro_rules! compiler {
    ($name:ident, $($api:ident)::+, $view:expr) => {
        fn $name(test: &RegexTest, tuning: Tuning, cache: usize) -> Result<CompiledRegex, nerode::Error> {
            use $($api)::+ as api;
            macro_rules! build {
                ($builder:expr) => {
                    $builder
                        .case_insensitive(test.case_insensitive())
                        .unicode(test.unicode())
                        .line_terminator(test.line_terminator())
                        .tuning(tuning)
                        .dfa_size_limit(cache)
                        .build()?
                };
            }
            let set = build!(api::RegexSetBuilder::new(test.regexes()));
            let multi = build!(api::MultiRegexBuilder::new(test.regexes()));
            let regex = match test.regexes() {
                [pattern] => Some(build!(api::RegexBuilder::new(pattern))),
                _ => None,
            };
            let whole = |id, range| Captures::new(id, [Some(span(range))]).unwrap();
            Ok(CompiledRegex::compiled(move |test| {
                let (hay, start) = ($view(test.haystack()), test.bounds().start);
                match (test.additional_name(), &regex) {
                    ("set", _) if is_for_sets(test) => TestResult::which(set.matches_at(hay, start)),
                    ("set", _) if !test.anchored() => TestResult::matched(set.is_match_at(hay, start)),
                    ("is_match", Some(regex)) if !test.anchored() => {
                        TestResult::matched(regex.is_match_at(hay, start))
                    }
                    _ if is_for_sets(test) => TestResult::skip(),
                    ("multi", _) => {
                        let one = |m: api::MultiMatch| whole(m.pattern(), m.range());
                        let from = |at| multi.find_at(hay, at).map(one);
                        spans_only(listed(test, multi.find_iter(hay).map(one), from))
                    }
                    ("find", Some(regex)) => {
                        let one = |m: api::Match| whole(0, m.range());
                        let from = |at| regex.find_at(hay, at).map(one);
                        spans_only(listed(test, regex.find_iter(hay).map(one), from))
                    }
                    ("captures", Some(regex)) => {
                        let one = |all: api::Captures| {
                            Captures::new(0, all.iter().map(|g| g.map(|g| span(g.range())))).unwrap()
                        };
                        let from = |at| regex.captures_at(hay, at).map(one);
                        TestResult::captures(listed(test, regex.captures_iter(hay).map(one), from))
                    }
                    _ => TestResult::skip(),
                }
            }))
        }
    };
}

compiler!(compile_text, nerode, |bytes| str::from_utf8(bytes).unwrap());
compiler!(compile_bytes, nerode::bytes, std::convert::identity);

fn run(setups: impl IntoIterator<Item = (Tuning, usize)>) {
    let Some(folder) = nerode_testing::data_folder("regex-suite") else { return };
    let mut tests = RegexTests::new();
    data_files(&folder).iter().for_each(|file| tests.load(file).unwrap());
    let expressible = Vec::from_iter(tests.iter().filter(|test| is_expressible(test)));
    println!("the API can express {} of {} cases", expressible.len(), tests.iter().count());
    assert!(expressible.len() >= 842);
    for (tuning, cache) in setups {
        println!("{tuning:?}, with a cache of {cache} bytes");
        TestRunner::new()
            .unwrap()
            .expand(&["is_match", "find", "captures", "multi", "set"], RegexTest::compiles)
            .test_iter(expressible.iter().copied(), |test, _| {
                Ok(if test.utf8() { compile_text } else { compile_bytes }(test, tuning, cache)?)
            })
            .assert();
    }
}

#[test]
fn passes_under_every_tuning() {
    run(crate::tunings().into_iter().map(|tuning| (tuning, 2 << 20)));
}

#[test]
fn passes_with_tiny_caches() {
    run([0, 1000, 5000].map(|cache| (Tuning::new(), cache)));
}
