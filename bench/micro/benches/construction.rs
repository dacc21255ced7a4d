//! Each stage of construction by itself, and a whole build beside the regex crate's.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use nerode::language::{Dfa, Expression, LazyDfa, Limits, Nfa, Notation};
use nerode::strategy::{Construction, Minimization};
use nerode_harness::families::Family;

const LIMITS: &Limits = &Limits::new();

/// A name, a pattern, and a word that matches it whole.
fn cases() -> [(&'static str, String, String); 4] {
    let words = Family::Words.pattern(100);
    let word = words.rsplit('|').next().unwrap().to_owned();
    [
        ("email", r"[\w.+-]+@[\w-]+(\.[\w-]+)+".into(), "someone@example.com".into()),
        ("exponential", Family::Exponential.pattern(8), "babbabaabb".into()),
        ("optional", Family::Optional.pattern(20), "a".repeat(30)),
        ("words", words, word),
    ]
}

fn stages(criterion: &mut Criterion) {
    for (name, pattern, word) in cases() {
        let parse = || Expression::parse(black_box(&pattern), Notation::Unix, LIMITS).unwrap();
        let expression = parse();
        let nfa = Nfa::new(&expression, Construction::Thompson, LIMITS).unwrap();
        let dfa = Dfa::from_nfa(&nfa, LIMITS).unwrap();

        let mut group = criterion.benchmark_group(name);
        group.bench_function("parse", |timer| timer.iter(parse));
        for &construction in Construction::ALL {
            group.bench_function(BenchmarkId::new("nfa", construction), |timer| {
                timer.iter(|| Nfa::new(&expression, construction, LIMITS).unwrap())
            });
        }
        group.bench_function(BenchmarkId::new("dfa", "subset"), |timer| {
            timer.iter(|| Dfa::from_nfa(&nfa, LIMITS).unwrap())
        });
        group.bench_function(BenchmarkId::new("dfa", "lazy, for one word"), |timer| {
            timer.iter(|| assert!(LazyDfa::new(&nfa, LIMITS).unwrap().accepts(&word)))
        });
        group.bench_function(BenchmarkId::new("dfa", "derivatives"), |timer| {
            timer.iter(|| Dfa::from_derivatives(&expression, LIMITS).unwrap())
        });
        for &method in Minimization::ALL {
            group.bench_function(BenchmarkId::new("minimize", method), |timer| {
                timer.iter(|| dfa.minimize(method, LIMITS).unwrap())
            });
        }
        // The first search is included, so that deferred work counts.
        group.bench_function(BenchmarkId::new("compile", "nerode"), |timer| {
            timer.iter(|| nerode::Regex::new(&pattern).unwrap().find(&word).unwrap())
        });
        group.bench_function(BenchmarkId::new("compile", "regex"), |timer| {
            timer.iter(|| regex::Regex::new(&pattern).unwrap().find(&word).unwrap())
        });
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
