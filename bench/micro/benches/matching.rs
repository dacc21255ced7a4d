//! The `str` API beside the regex crate's, on synthetic text. The two must agree.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use nerode_harness::synthetic;

const TEXT_BYTES: usize = 500_000;

/// Times one expression on both engines.
macro_rules! side_by_side {
    ($criterion:ident, $name:literal, $generator:literal, $pattern:literal, |$regex:ident, $text:ident| $search:expr) => {{
        let text = synthetic::generate($generator, TEXT_BYTES).unwrap();
        let ours = |$regex: &nerode::Regex, $text: &str| $search;
        let theirs = |$regex: &regex::Regex, $text: &str| $search;
        let nerode = nerode::Regex::new($pattern).unwrap();
        let regex = regex::Regex::new($pattern).unwrap();
        assert_eq!(ours(&nerode, &text), theirs(&regex, &text), $name);
        $criterion
            .benchmark_group($name)
            .throughput(Throughput::Bytes(text.len() as u64))
            .bench_function("nerode", |timer| timer.iter(|| ours(&nerode, black_box(&text))))
            .bench_function("regex", |timer| timer.iter(|| theirs(&regex, black_box(&text))));
    }};
}

fn searches(criterion: &mut Criterion) {
    side_by_side!(criterion, "literal", "app-log", "(?i)timed out", |regex, text| {
        regex.find_iter(text).count()
    });
    side_by_side!(
        criterion,
        "no-literal",
        "latin-prose",
        r"\w{5}\s+\w{5}\s+\w{5}",
        |regex, text| { regex.find_iter(text).count() }
    );
    side_by_side!(criterion, "words", "mixed-prose", r"\b\w+\b", |regex, text| {
        regex.find_iter(text).map(|found| found.len()).sum::<usize>()
    });
    side_by_side!(criterion, "lines", "app-log", r"took=\d{4,}ms$", |regex, text| {
        text.lines().filter(|line| regex.is_match(line)).count()
    });
    side_by_side!(criterion, "captures", "app-log", r#"(\w+)=("[^"]*"|\S+)"#, |regex, text| {
        regex.captures_iter(text).map(|groups| groups[2].len()).sum::<usize>()
    });
    side_by_side!(criterion, "replace", "orders-csv", r"(\d{4})-(\d\d)-(\d\d)", |regex, text| {
        regex.replace_all(text, "$3/$2/$1").into_owned()
    });
    side_by_side!(criterion, "split", "latin-prose", r"[\s,.]+", |regex, text| {
        regex.split(text).count()
    });
}

criterion_group!(benches, searches);
criterion_main!(benches);
