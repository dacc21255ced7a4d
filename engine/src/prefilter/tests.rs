//! Prefilters against the `regex` crate, at each level, on haystacks with planted matches.

use regex::bytes::{Regex, RegexBuilder};

use super::{Candidate, Cursor, Lead, Outcome, Prefilter};
use crate::adapt::{Backoff, Budget, Cycles, cost};
use crate::sink::{Sink, Want};
use crate::syntax::{Options, PatternId, Patterns, Span};
use crate::tuning::{Feature, Tuning, VectorLevel};
use crate::vector::Hits;
use crate::vector::tests::{Random, levels};

/// Pieces of text: letters with variants of several lengths, digits, and invalid UTF-8.
const PIECES: &[&str] = &[
    "a", "a", "b", "b", "c", "k", "s", "A", "K", "S", "\u{212A}", "ſ", "о", "О", "ᲂ", "ш", "Ш",
    "é", "夏", "😀", "1", "7", "٣", " ", "-", "\n", "\0",
];

/// The prefilter's outcome from `from`, and the matches that it gave a sink with `room`.
fn next(
    prefilter: &Prefilter,
    cursor: &mut Cursor,
    haystack: &[u8],
    from: usize,
    room: usize,
) -> (Outcome, Vec<Span>) {
    let mut spans = vec![Span::default(); room];
    let mut sink = Sink::new(Want::Spans, &mut spans);
    (prefilter.next(cursor, haystack, from, &mut sink), sink.spans().to_vec())
}

struct Case {
    sources: Vec<String>,
    options: Options,
    each: Vec<Regex>,
}

impl Case {
    fn new(sources: Vec<String>, case_insensitive: bool, whole_words: bool) -> Case {
        let options = Options { case_insensitive, whole_words, utf8: false, ..Options::default() };
        let build = |source: &String| {
            let edged = format!(r"\b{{start-half}}(?:{source})\b{{end-half}}");
            let mut builder = RegexBuilder::new(if whole_words { &edged } else { source });
            builder.case_insensitive(case_insensitive).build().unwrap()
        };
        Case { each: sources.iter().map(build).collect(), sources, options }
    }

    /// The leftmost-first match from each position.
    fn answers(&self, haystack: &[u8]) -> Vec<Option<Span>> {
        let mut answers: Vec<Option<Span>> = vec![None; haystack.len() + 1];
        for (pattern, regex) in (0..).map(PatternId).zip(&self.each) {
            let mut from = 0;
            while let Some(found) =
                (from <= haystack.len()).then(|| regex.find_at(haystack, from)).flatten()
            {
                let span = Span { start: found.start(), end: found.end(), pattern };
                for answer in &mut answers[from..=span.start] {
                    if answer.is_none_or(|known| span.start < known.start) {
                        *answer = Some(span);
                    }
                }
                from = span.start + 1;
            }
        }
        answers
    }

    /// Checks each prefilter from each position, and returns their descriptions.
    fn check(&self, haystack: &[u8], random: &mut Random) -> Vec<String> {
        let patterns = Patterns::new(self.sources.clone().into(), &self.options).unwrap();
        let answers = self.answers(haystack);
        let mut built = Vec::new();
        // The caller's later cases must not depend on how many levels this CPU has.
        let random = &mut Random(random.below(1 << 30) as u64);
        for level in levels() {
            let mut tuning = Tuning::new().force(Feature::Filters).vector_level(level);
            if random.below(4) == 0 {
                tuning = tuning.without(Feature::ExactFilters);
            }
            if random.below(6) == 0 {
                tuning = tuning.force(Feature::BitStreams);
            }
            let sample = &haystack[..random.pick(&[0, haystack.len()])];
            let streams = Prefilter::bit_streams(&patterns, None, &[], &tuning);
            let Some(prefilter) = streams.or_else(|| Prefilter::new(&patterns, sample, &tuning))
            else {
                continue;
            };
            let context = || {
                format!("{:?} {level:?} {prefilter} on {}", self.sources, haystack.escape_ascii())
            };
            let kernel = prefilter.packed_scan();
            let by_kernel = |from| {
                let hits = kernel.as_ref().map(|kernel| kernel.scan(haystack, from));
                hits.is_none_or(|hits| hits.mask != 0).then_some(())?;
                prefilter.first(haystack, from, hits.unwrap_or_default(), &mut 0)
            };
            let mut cursor = Cursor::default();
            for (from, &answer) in answers.iter().enumerate() {
                cursor.budget = Budget::fixed(random.pick(&[0, 100, Cycles::MAX, Cycles::MAX]));
                let by_cursor = match next(&prefilter, &mut cursor, haystack, from, 1) {
                    (Outcome::Candidate(candidate), _) => Some(Lead::Candidate(candidate)),
                    (_, spans) => spans.first().copied().map(Lead::Match),
                };
                for lead in [
                    by_cursor,
                    prefilter.first(haystack, from, Hits::NONE, &mut 0),
                    by_kernel(from),
                ] {
                    match lead {
                        None => assert_eq!(answer, None, "{from} {}", context()),
                        Some(Lead::Match(span)) => {
                            assert_eq!(Some(span), answer, "{from} {}", context())
                        }
                        Some(Lead::Candidate(Candidate { start, hit })) => {
                            assert!(
                                from <= start && start <= hit && hit < haystack.len(),
                                "{}",
                                context()
                            );
                            assert!(
                                answer.is_none_or(|span| start <= span.start),
                                "{from} {}",
                                context()
                            );
                        }
                    }
                }
            }
            if prefilter.is_exact() {
                let expected =
                    std::iter::successors(answers[0], |span| answers[span.end]).collect();
                let all = next(&prefilter, &mut Cursor::default(), haystack, 0, haystack.len() + 1);
                assert_eq!(all, (Outcome::Finished, expected), "{}", context());

                let (from, mut matched) =
                    (random.below(haystack.len() + 1), vec![false; self.each.len()]);
                prefilter.for_each_pattern(haystack, from, &mut |pattern| {
                    matched[pattern.index()] = true;
                    true
                });
                let expected: Vec<_> =
                    self.each.iter().map(|regex| regex.is_match_at(haystack, from)).collect();
                assert_eq!(matched, expected, "{}", context());
            }
            built.push(prefilter.to_string());
        }
        built
    }
}

/// A pattern, and a text that it is likely to match.
fn expression(random: &mut Random, depth: usize) -> (String, String) {
    const CLASSES: &[(&str, &str)] = &[
        ("[ab]", "b"),
        (r"\d", "7"),
        (r"\d", "٣"),
        (".", "夏"),
        ("[^a]", " "),
        ("[a-c1]", "c"),
        ("(?i:k)", "\u{212A}"),
        ("(?i:о)", "ᲂ"),
        (r"\s", "\n"),
        ("(?s-u:.)", "-"),
        ("[а-я]", "ш"),
        (r"(?-u:[\xD0\xD1])", "ш"),
        (r"\b", ""),
        (r"(?-u:\B)", ""),
        ("(?m:^)", ""),
        ("$", ""),
    ];
    const REPEATS: &[(&str, usize)] = &[
        ("?", 0),
        ("??", 1),
        ("*", 3),
        ("+", 1),
        ("+", 70),
        ("{2}", 2),
        ("{1,2}", 2),
        ("{2,5}", 4),
        ("{0,9}", 9),
        ("{14}", 14),
    ];
    match random.below(if depth == 0 { 2 } else { 6 }) {
        0 => {
            let len = 1 + random.below(4);
            let word = word(random, len);
            (word.clone(), word)
        }
        1 => {
            let (class, member) = random.pick(CLASSES);
            (class.into(), member.into())
        }
        2 => {
            let ((body, text), (repeat, times)) =
                (expression(random, depth.min(2) - 1), random.pick(REPEATS));
            (format!("(?:{body}){repeat}"), text.repeat(times.min(200 / (text.len() + 1))))
        }
        3 => {
            let (all, texts): (Vec<_>, Vec<_>) =
                (0..2 + random.below(2)).map(|_| expression(random, depth - 1)).unzip();
            (format!("({})", all.join("|")), texts[random.below(texts.len())].clone())
        }
        _ => (0..2 + random.below(3)).map(|_| expression(random, depth - 1)).unzip(),
    }
}

fn word(random: &mut Random, len: usize) -> String {
    (0..len).map(|_| random.pick(PIECES)).collect()
}

/// Filler with whole, recased and broken copies of `texts` at any distance from seams and ends.
fn haystack(random: &mut Random, texts: &[String]) -> Vec<u8> {
    let mut haystack = Vec::new();
    for _ in 0..random.below(12) {
        let text = &texts[random.below(texts.len())];
        match random.below(8) {
            0 => haystack.extend(vec![b'_'; random.below(150)]),
            1 => haystack.extend(word(random, 5).bytes()),
            2 => haystack.extend(&text.as_bytes()[..random.below(text.len() + 1)]),
            3 => haystack.extend(text.to_uppercase().bytes()),
            4 => haystack.extend(text.replace('k', "\u{212A}").replace('о', "ᲂ").bytes()),
            5 => haystack.extend(format!(" {text} ").bytes()),
            _ => haystack.extend(text.bytes()),
        }
    }
    // Hits are gathered in batches only on long haystacks.
    haystack.repeat(if random.below(12) == 0 { 4000 / (haystack.len() + 1) + 1 } else { 1 })
}

/// The planner's choices follow the costs of the CPU's kernels, so those in `with_vectors` are only
/// expected of a CPU that has some.
fn assert_used(built: &[String], anywhere: &[&str], with_vectors: &[&str]) {
    let has_vectors = VectorLevel::detect() != VectorLevel::Portable;
    for description in anywhere.iter().chain(with_vectors.iter().filter(|_| has_vectors)) {
        assert!(built.iter().any(|own| own.contains(description)), "no {description}");
    }
}

/// More rounds for a longer search: `NERODE_PREFILTER_ROUNDS=100 cargo test prefilter`.
fn rounds(usual: usize) -> usize {
    usual * std::env::var("NERODE_PREFILTER_ROUNDS").map_or(1, |times| times.parse().unwrap())
}

#[test]
fn no_match_of_a_random_pattern_is_skipped() {
    let (mut random, mut built) = (Random(3), Vec::new());
    for _ in 0..rounds(600) {
        let (sources, texts): (_, Vec<_>) =
            (0..random.pick(&[1, 1, 1, 2, 3])).map(|_| expression(&mut random, 3)).unzip();
        let case = Case::new(sources, random.below(4) == 0, false);
        built.extend(case.check(&haystack(&mut random, &texts), &mut random));
    }
    assert_used(
        &built,
        &["whole", "required", "packed", "masked"],
        &["ASCII bytes", "Teddy on 3 bytes"],
    );
}

#[test]
fn no_match_of_many_patterns_is_skipped() {
    let (mut random, mut built) = (Random(4), Vec::new());
    for round in 0..rounds(36) {
        let (count, len) = ([13, 30, 70][round % 3], [1, 3, 6, 14][round % 4]);
        let pattern = |_| {
            let (before, after) = (expression(&mut random, 1), expression(&mut random, 2));
            let word = word(&mut random, len);
            (format!("{}{word}{}", before.0, after.0), format!("{}{word}{}", before.1, after.1))
        };
        let (sources, texts): (_, Vec<_>) = (0..count).map(pattern).unzip();
        let case = Case::new(sources, random.below(4) == 0, false);
        built.extend(case.check(&haystack(&mut random, &texts), &mut random));
    }
    assert_used(&built, &["stride 1", "stride 2"], &["Teddy", "banks"]);
}

#[test]
fn lists_of_words_give_the_first_of_the_leftmost() {
    let (mut random, mut built) = (Random(5), Vec::new());
    for _ in 0..rounds(30) {
        let (count, shortest) =
            (random.pick(&[2, 9, 40, 170, 170]), random.pick(&[1, 2, 4, 7, 16]));
        let outliers = random.pick(&[0, 0, 2]);
        let mut words: Vec<String> = Vec::new();
        for index in 0..count {
            let len = if index < outliers { 1 } else { shortest } + random.below(5);
            let own = word(&mut random, len);
            let other = words.get(random.below(index + 1)).cloned().unwrap_or(own.clone());
            words.push(match random.below(6) {
                0 => other + &word(&mut random, len % 3),
                1 => other.chars().take(len).collect(),
                2 => word(&mut random, 1) + &other,
                _ => own,
            });
        }
        let frame = random.pick(&["@", "@", "(@)", r"\b(?:@)", "(?i:@)", "(?:@)[1٣]", "(?:@)[ab]"]);
        let source = |words: &[String]| frame.replace('@', &words.join("|"));
        let sources = words.chunks(random.pick(&[1, 7])).map(source).collect();
        let case = Case::new(sources, random.below(2) == 0, random.below(4) == 0);
        for _ in 0..3 {
            built.extend(case.check(&haystack(&mut random, &words), &mut random));
        }
    }
    assert_used(&built, &["whole", "trie", "stride 1", "stride 8", ", Teddy on 4 bytes"], &[]);
}

#[test]
fn a_later_hit_may_belong_to_an_earlier_match() {
    for (source, haystack) in [
        (".bb|b", "zabb"),
        (r"(?:(\d+)[:.])?(\d{1,2})[:.](\d{2})", "888:77:66"),
        ("eeeeeeeeeeeeQ|eZe", "eeeeeeeeeeeeQ eZe"),
        (r"a.*Q|Z", "a Z Q"),
    ] {
        let built =
            Case::new(vec![source.into()], false, false).check(haystack.as_bytes(), &mut Random(6));
        assert_eq!(built.len(), levels().count());
    }
}

#[test]
fn a_literal_is_found_among_many_false_hits() {
    let mut random = Random(7);
    for _ in 0..rounds(300) {
        let (len, noise) = (random.pick(&[1, 2, 3, 8, 9, 70]), random.pick(&[2, 10, 400]));
        let word: String = (0..len).map(|_| random.pick(&['z', 'z', 'z', 'e', '\0'])).collect();
        let piece =
            |_| if random.below(noise) == 0 { word.clone() } else { word[1..].to_owned() + "z" };
        let haystack = (0..1500 / len).map(piece).collect::<String>().into_bytes();
        let haystack = &haystack[..random.below(haystack.len())];
        let patterns = Patterns::new([word.clone()].into(), &Options::default()).unwrap();
        let answers = Case::new(vec![word], false, false).answers(haystack);
        for level in levels() {
            let literal =
                Prefilter::new(&patterns, b"", &Tuning::new().vector_level(level)).unwrap();
            assert!(matches!(literal, Prefilter::Literal(_)));
            for from in (0..=haystack.len()).rev().step_by(13) {
                let (_, first) = next(&literal, &mut Cursor::default(), haystack, from, 1);
                assert_eq!(first.first(), answers[from].as_ref());
            }
            let expected = std::iter::successors(answers[0], |span| answers[span.end]).collect();
            let all = next(&literal, &mut Cursor::default(), haystack, 0, haystack.len() + 1);
            assert_eq!(all, (Outcome::Finished, expected));
        }
    }
}

#[test]
fn a_prefilter_stops_when_its_hits_cost_more_than_they_save() {
    let haystack = vec![b'a'; 100_000];
    let list = (1..200).map(|len| "a".repeat(len) + "b").collect::<Vec<_>>().join("|");
    for source in [list, r"\baaaa\b".into()] {
        let patterns = Patterns::new([source].into(), &Options::default()).unwrap();
        let prefilter = Prefilter::new(&patterns, b"", &Tuning::new()).unwrap();
        let mut cursor = Cursor::default();
        cursor.budget = Backoff::default().budget(0, cost::LANES, Cycles::MAX);
        let (outcome, _) = next(&prefilter, &mut cursor, &haystack, 0, 1);
        assert!(
            matches!(outcome, Outcome::Candidate(Candidate { hit: ..2000, .. })),
            "{outcome:?}"
        );
    }
}

#[test]
fn bit_streams_carry_markers_from_batch_to_batch() {
    let patterns = Patterns::new([r"x[ab]+[yé]z".to_owned()].into(), &Options::default()).unwrap();
    for level in levels() {
        let tuning = Tuning::new().force(Feature::BitStreams).vector_level(level);
        let prefilter = Prefilter::bit_streams(&patterns, None, b"", &tuning).unwrap();
        for len in (500..520).chain(1525..1545).chain([40_000]) {
            let outcome =
                |text: String| next(&prefilter, &mut Cursor::default(), text.as_bytes(), 0, 1).0;
            let run = "a".repeat(len);
            let Outcome::Candidate(found) = outcome(format!("xa-x{run}yz")) else {
                panic!("{len}")
            };
            assert_eq!(found.start, 3);
            assert_ne!(outcome(format!("x{run}éz")), Outcome::Finished);
            assert_eq!(outcome(format!("x{run}-{run}yz")), Outcome::Finished);
        }
    }
}

#[test]
fn bit_streams_give_every_hit_of_a_batch_and_can_be_asked_again_from_before_it() {
    let patterns = Patterns::new(["x[a-c]+7".to_owned()].into(), &Options::default()).unwrap();
    let (mut haystack, mut expected) = (String::new(), Vec::new());
    for len in 1..150 {
        haystack += &format!("x{}7 ", "b".repeat(len));
        expected.push(haystack.len() - 2);
    }
    for level in levels() {
        let tuning = Tuning::new().force(Feature::BitStreams).vector_level(level);
        let prefilter = Prefilter::bit_streams(&patterns, None, b"", &tuning).unwrap();
        let mut cursor = Cursor::default();
        let mut next = |from| Some(prefilter.next_hit(&mut cursor, haystack.as_bytes(), from)?.0);
        for _ in 0..2 {
            let hits = Vec::from_iter(std::iter::successors(next(0), |hit| next(hit + 1)));
            assert_eq!(hits, expected, "{level:?}");
        }
    }
}
