//! Instruction counts of the hot loops and of compilation. `.ci/budgets` runs these, and holds the
//! counts against `budgets.txt`.
//!
//! A search is counted when its regex is warm, so that the count is that of the loop.

use std::hint::black_box;

use iai_callgrind::{library_benchmark, library_benchmark_group, main};
use nerode::column::{Column, ColumnBuf};
use nerode::tuning::{Feature, Tuning, VectorLevel};
use nerode::{Regex, RegexBuilder, RegexSet, RegexSetBuilder};
use nerode_synthetic as synthetic;

const TEXT_BYTES: usize = 100_000;
/// Enough for a regex to be promoted, and for its prefilter to be planned from a sample.
const WARMING_PASSES: usize = 60;

const SECRETS: &str = include_str!("../../../corpora/regexes/secrets.txt");
const LOG_RULES: &str = include_str!("../../../corpora/regexes/log-rules.txt");
const ACCESS_LINE: &str =
    r#"(?m)^(\S+) \S+ (\S+) \[([^\]]+)\] "(\w+) (\S+) [^"]*" (\d{3}) (\d+|-)"#;

/// Valgrind has no AVX-512, and the counts must not depend on the CPU.
fn pinned() -> Tuning {
    assert!(VectorLevel::detect() >= VectorLevel::Avx2, "the budgets are for CPUs with AVX2");
    Tuning::new().vector_level(VectorLevel::Avx2)
}

/// The automaton alone.
fn unfiltered() -> Tuning {
    pinned().without(Feature::Filters).without(Feature::ClassRuns)
}

fn text(generator: &str) -> String {
    synthetic::generate(generator, TEXT_BYTES).unwrap()
}

fn alternation<S: AsRef<str>>(patterns: impl IntoIterator<Item = S>) -> String {
    let groups: Vec<_> = patterns.into_iter().map(|one| format!("(?:{})", one.as_ref())).collect();
    groups.join("|")
}

/// A warm search, ready to be counted.
type Search = &'static dyn Fn() -> usize;

fn warm<R: 'static>(regex: R, text: String, search: fn(&R, &str) -> usize) -> Search {
    let search = Box::leak(Box::new(move || search(&regex, black_box(&text))));
    (0..WARMING_PASSES).for_each(|_| _ = black_box(search()));
    search
}

fn build(pattern: &str, tuning: Tuning) -> Regex {
    RegexBuilder::new(pattern).tuning(tuning).build().unwrap()
}

fn matches(pattern: &str, tuning: Tuning, text: String) -> Search {
    warm(build(pattern, tuning), text, |regex, text| regex.find_iter(text).count())
}

fn perl_matches(pattern: &str, tuning: Tuning, text: String) -> Search {
    let regex = RegexBuilder::new(pattern).perl(true).tuning(tuning).build().unwrap();
    warm(regex, text, |regex, text| regex.find_iter(text).count())
}

fn captures(pattern: &str, text: String) -> Search {
    warm(build(pattern, pinned()), text, |regex, text| regex.captures_iter(text).count())
}

fn lines(pattern: &str, text: String) -> Search {
    let search =
        |regex: &Regex, text: &str| text.lines().filter(|line| regex.is_match(line)).count();
    warm(build(pattern, pinned()), text, search)
}

fn words(pattern: &str, text: String) -> Search {
    lines(pattern, text.replace(' ', "\n"))
}

fn line_captures(pattern: &str, text: String) -> Search {
    let search =
        |regex: &Regex, text: &str| text.lines().filter_map(|line| regex.captures(line)).count();
    warm(build(pattern, pinned()), text, search)
}

fn line_replacements(pattern: &str, text: String) -> Search {
    let search = |regex: &Regex, text: &str| {
        text.lines().map(|line| regex.replace_all(line, "_").len()).sum()
    };
    warm(build(pattern, pinned()), text, search)
}

type Lines<'a> = Column<'a, str, usize>;

/// A search of a column whose rows are the lines of `text`.
fn column(pattern: &str, text: String, search: fn(&Regex, Lines<'_>) -> usize) -> Search {
    let ends = text.lines().scan(0, |end, line| Some(std::mem::replace(end, *end + line.len())));
    let state = (build(pattern, pinned()), Vec::from_iter(ends), search);
    warm(state, text.replace('\n', ""), |(regex, offsets, search), text| {
        search(regex, Column::new(text, offsets).unwrap())
    })
}

fn flags(regex: &Regex, rows: Lines<'_>) -> usize {
    regex.is_match_each(rows).len()
}

fn replacements(regex: &Regex, rows: Lines<'_>) -> usize {
    let mut replaced = ColumnBuf::new();
    regex.replace_all_each(rows, "_", &mut replaced);
    replaced.len()
}

/// Enough rules that a prefilter picks those to run.
fn rule_list() -> String {
    let rules = synthetic::words(300).into_iter().map(|word| format!("{word}[=:][0-9]+\n"));
    rules.collect::<String>() + LOG_RULES
}

/// Lines of which each matches a rule of [`rule_list`].
fn settings() -> String {
    synthetic::words(300).into_iter().map(|word| format!("set {word}=42\n")).collect()
}

fn set(patterns: &str, text: String) -> Search {
    let search = |set: &RegexSet, text: &str| {
        text.lines().map(|line| set.matches(line).iter().count()).sum()
    };
    warm(RegexSetBuilder::new(patterns.lines()).tuning(pinned()).build().unwrap(), text, search)
}

#[library_benchmark]
#[bench::one_lane(matches(r"\w{9}\s+\w{9}", unfiltered().without(Feature::Lanes), text("latin-prose")))]
#[bench::lanes(matches(r"\w{9}\s+\w{9}", unfiltered().force(Feature::Lanes), text("latin-prose")))]
#[bench::skips(matches(r#""[^"]*""#, unfiltered(), text("access-log")))]
#[bench::dense_matches(matches(r"\w+|[^\w\s]", pinned(), text("app-log")))]
#[bench::word_boundaries(matches(r"\b\w+\b", unfiltered(), text("mixed-prose")))]
#[bench::class_run(matches("[A-Za-z]+", pinned(), text("latin-prose")))]
#[bench::caseless_literal(matches("(?i)timed out", pinned(), text("app-log")))]
#[bench::inner_factor(matches(r"[\w.+-]+@[\w.-]+", pinned(), text("app-log")))]
#[bench::many_factors(matches(&alternation(SECRETS.lines()), pinned(), text("app-log")))]
#[bench::word_list(matches(&synthetic::words(2000).join("|"), pinned(), text("latin-prose")))]
#[bench::exploding_dfa(matches("[ab]*a[ab]{24}c", unfiltered(), text("ab")))]
#[bench::rescanning(matches(".*[^A-Z]|[A-Z]", pinned(), "A".repeat(10_000)))]
#[bench::leading_run(matches(r"[0-9]+ms", pinned(), text("app-log")))]
#[bench::bit_streams(matches(r"(?:[A-Z][a-z]+\s+){4}", pinned(), text("latin-prose")))]
#[bench::look_ahead(perl_matches(
    r" ?\pL++| ?\pN++|\s+(?!\S)|\S|\s",
    pinned(),
    text("latin-prose")
))]
#[bench::rescanning_lanes(matches(r"\w+(?:[.=-]\d+)?", pinned(), text("app-log")))]
#[bench::look_behind(perl_matches(r"(?<=took=)\d+(?=ms\b)", pinned(), text("app-log")))]
#[bench::tabulation(perl_matches(r"(?=.*\d)a", unfiltered(), "a".repeat(10_000)))]
#[bench::groups(captures(ACCESS_LINE, text("access-log")))]
#[bench::short_lines(lines(r"status=200.*took=\d{4,}ms", text("app-log")))]
#[bench::short_literal(lines("timed out", text("app-log")))]
#[bench::short_rare_byte(lines(r"\w+@\w+", text("app-log")))]
#[bench::short_unfiltered(lines(r"\d+\W\w+\s\w+\W\d", text("app-log")))]
#[bench::pair_table(lines(r"^(?:\S+ ){3}(?:\w+\W+){12}\d", text("app-log")))]
#[bench::validator(words(r"^[a-z]+=\d+[a-z]*$", text("app-log")))]
#[bench::short_groups(line_captures(r"took=(\d+)(ms|s)", text("app-log")))]
#[bench::traced_groups(line_captures(r"^(\S+) (.*?) took=(\d+)", text("app-log")))]
#[bench::short_replacement(line_replacements(r"\d+", text("app-log")))]
#[bench::column_prefilter(column(r"\btimed out\b", text("app-log"), flags))]
#[bench::column_lanes(column(r"^(?:\S+ )+\S+\d$", text("app-log"), flags))]
#[bench::column_replacement(column(r"\d+", text("app-log"), replacements))]
#[bench::many_rules(set(&rule_list(), text("app-log")))]
#[bench::proven_rules(set(&rule_list(), settings()))]
#[bench::rule_set(set(LOG_RULES, text("app-log")))]
fn search(search: Search) -> usize {
    black_box(search())
}

// The first search is included, so that deferred work counts.
#[library_benchmark]
#[bench::literal("connection refused".into(), "error: connection refused")]
#[bench::unicode_classes(r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+".into(), "write to someone@example.com")]
#[bench::groups(ACCESS_LINE.into(), r#"192.0.2.1 - - [17/May/2024] "GET / HTTP/1.1" 200 512"#)]
#[bench::many_patterns(alternation(SECRETS.lines()), r#"password = "example-only""#)]
#[bench::first_long_text("(?m)^import [a-z]".into(), (text("app-log") + "\nimport a").leak())]
#[bench::word_list(synthetic::words(2000).join("|") + "|needle", "a needle")]
fn compile(pattern: String, haystack: &str) -> usize {
    black_box(build(&pattern, pinned()).find(haystack).unwrap().end())
}

library_benchmark_group!(name = engine; benchmarks = search, compile);
main!(library_benchmark_groups = engine);
