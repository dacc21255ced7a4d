//! Compares `perl(true)` with PCRE2 on a list of patterns: the groups of every match, in each line
//! of a text and in random words of each pattern's language.
//!
//! Where the two differ, the pattern is respelled to take out one known difference of syntax after
//! another. The command counts the patterns by the differences that had to go, and fails if some
//! still differs after all of them.

use std::collections::BTreeMap;
use std::{env, fs};

use anyhow::{Result, bail, ensure};
use nerode_harness::synthetic::words_of;
use regex_syntax::hir::{Hir, HirKind};

const WORDS: usize = 100;
const LINES: usize = 1500;
/// PCRE2 takes a tenth of a second to give up on a haystack, so it gets only so many chances.
const MOST_GIVEN_UP: usize = 3;

type Matches = Vec<Vec<Option<(usize, usize)>>>;

/// A difference of syntax, as what to replace in Nerode's pattern so that it means PCRE2's.
struct Difference {
    name: &'static str,
    respell: fn(&str) -> String,
}

/// Rewrites each escape, whole class and other character of `pattern` for which `new` has a text.
/// That also sees what follows.
fn respell(pattern: &str, new: impl Fn(&str, &str) -> Option<String>) -> String {
    let item =
        r"(?s)\\[pPx]\{[^}]*\}|\\.|\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]])*\]|\{\d+(?:,\d*)?\}|.";
    let item = nerode::Regex::new(item).expect("the pattern is valid");
    let replace = |found: &nerode::Captures<'_>| {
        new(&found[0], &pattern[found.get_match().end()..]).unwrap_or_else(|| found[0].to_owned())
    };
    item.replace_all(pattern, replace).into_owned()
}

/// Replaces `old` by `new` within the brackets of each class.
fn in_classes(pattern: &str, old: &str, new: &str) -> String {
    let old = nerode::RegexBuilder::new(old).perl(true).build().expect("the pattern is valid");
    respell(pattern, |item, _| {
        let members = item.strip_prefix('[')?.strip_suffix(']')?;
        Some(format!("[{}]", old.replace_all(members, new)))
    })
}

/// Matches where no escape is open.
const UNESCAPED: &str = r"(?<!\\)(?:\\\\)*\K";

const DIFFERENCES: &[Difference] = &[
    Difference {
        name: "a brace that is no repetition is a literal",
        respell: |own| respell(own, |item, _| (item == "{").then(|| r"\{".into())),
    },
    Difference {
        name: "`[` in a class is a literal",
        respell: |own| in_classes(own, &format!(r"{UNESCAPED}\[(?!:\^?[a-z]+:\])"), r"\["),
    },
    Difference {
        name: "`&&`, `~~` and `--` in a class are no operators",
        respell: |own| {
            let own = in_classes(own, &format!("{UNESCAPED}([&~])"), r"\$1");
            in_classes(&own, &format!("{UNESCAPED}--"), r"-\-")
        },
    },
    Difference {
        name: r"`\<` and `\>` are literals",
        respell: |own| {
            let own =
                respell(own, |item, _| matches!(item, r"\<" | r"\>").then(|| item[1..].into()));
            in_classes(&own, &format!(r"{UNESCAPED}\\([<>])"), "$1")
        },
    },
    Difference {
        name: "an escaped character beyond ASCII is a literal",
        respell: |own| {
            let escape = format!(r"{UNESCAPED}\\(?=[^\x00-\x7F])");
            let escape = nerode::RegexBuilder::new(&escape).perl(true).build();
            escape.expect("the pattern is valid").replace_all(own, "").into_owned()
        },
    },
    Difference {
        name: r"`\b` in a class is a backspace",
        respell: |own| in_classes(own, &format!(r"{UNESCAPED}\\b"), r"\x08"),
    },
    Difference {
        name: r"`\040` is an octal escape",
        respell: |own| {
            let octal = nerode::Regex::new(r"\\(0[0-7]{2})").expect("the pattern is valid");
            let code = |digits: &str| u8::from_str_radix(digits, 8).expect("they are octal");
            let hexadecimal = |found: &nerode::Captures<'_>| format!(r"\x{:02X}", code(&found[1]));
            octal.replace_all(own, hexadecimal).into_owned()
        },
    },
    Difference {
        name: "POSIX's classes have members beyond ASCII",
        respell: |own| {
            let classes = [
                ("[:alpha:]", r"\pL"),
                ("[:alnum:]", r"\pL\pN"),
                ("[:upper:]", r"\p{Lu}"),
                ("[:lower:]", r"\p{Ll}"),
                ("[:digit:]", r"\d"),
                ("[:space:]", r"\s"),
            ];
            classes.iter().fold(own.to_owned(), |all, (name, members)| all.replace(name, members))
        },
    },
    Difference {
        name: "there is a flag `n`",
        respell: |own| match own.contains("(?n:") {
            true => respell(&own.replace("(?n:", "(?:"), |item, rest| {
                (item == "(" && !rest.starts_with('?')).then(|| "(?:".into())
            }),
            false => own.to_owned(),
        },
    },
    Difference {
        name: r"`$` also matches before a last newline",
        respell: |own| respell(own, |item, _| (item == "$").then(|| r"(?:$|\Z)".into())),
    },
];

fn matches_of(
    haystack: &str,
    mut first_from: impl FnMut(usize) -> Option<Option<Vec<Option<(usize, usize)>>>>,
) -> Option<Matches> {
    let (mut all, mut from) = (Vec::new(), Some(0));
    while let Some(groups) = from.map_or(Some(None), &mut first_from)? {
        let (start, end) = groups[0]?;
        let next = haystack[end..].chars().next().map(|c| end + c.len_utf8());
        from = if start < end { Some(end) } else { next };
        // The regex crate does not count the groups that can take no part, as in `(a){0}`.
        let len = groups.iter().rposition(Option::is_some)? + 1;
        all.push(groups[..len].to_vec());
    }
    Some(all)
}

/// PCRE2's matches in each haystack on which it does not give up.
fn expected<'h>(regex: &pcre2::bytes::Regex, haystacks: &[&'h str]) -> Vec<(&'h str, Matches)> {
    let mut groups = regex.capture_locations();
    let mut in_one = |haystack: &'h str| {
        let all = matches_of(haystack, |from| {
            let found = regex.captures_read_at(&mut groups, haystack.as_bytes(), from).ok()?;
            Some(found.map(|_| (0..groups.len()).map(|group| groups.get(group)).collect()))
        });
        Some((haystack, all?))
    };
    let mut given_up = 0;
    let tried = haystacks.iter().map(|haystack| in_one(haystack)).take_while(|outcome| {
        given_up += usize::from(outcome.is_none());
        given_up < MOST_GIVEN_UP
    });
    tried.flatten().collect()
}

/// Looks at the first `groups` of each match.
fn compare(pattern: &str, expected: &[(&str, Matches)], groups: usize) -> Result<()> {
    let regex = nerode::RegexBuilder::new(pattern).perl(true).build()?;
    for (haystack, theirs) in expected {
        let ours = matches_of(haystack, |from| {
            let bounds = |own: Option<nerode::Match<'_>>| own.map(|own| (own.start(), own.end()));
            Some(regex.captures_at(haystack, from).map(|all| all.iter().map(bounds).collect()))
        });
        let first = |all: &Matches| {
            Vec::from_iter(all.iter().map(|own| own[..groups.min(own.len())].to_vec()))
        };
        let (ours, theirs) = (first(&ours.unwrap_or_default()), first(theirs));
        let same = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
        let (ours, theirs) = (ours.get(same), theirs.get(same));
        ensure!(ours == theirs, "in {haystack:.80?}: {ours:?}, and in PCRE2 {theirs:?}");
    }
    Ok(())
}

/// The pattern with its look-around left out, and with that taken as text.
fn plain_trees(pattern: &str) -> Vec<Hir> {
    let plain = DIFFERENCES.iter().fold(pattern.to_owned(), |own, one| (one.respell)(&own));
    let plain = plain.replace("(?>", "(?:").replace(r"\Z", "$").replace(r"\h", " ");
    let opening = nerode::Regex::new(r"\(\?<?[=!]").expect("the pattern is valid");
    let trees =
        ["(?:|", "(?:"].map(|new| regex_syntax::parse(&opening.replace_all(&plain, new)).ok());
    trees.into_iter().flatten().collect()
}

fn has_empty_loop(tree: &Hir) -> bool {
    match tree.kind() {
        HirKind::Repetition(own)
            if own.max.is_none() && own.sub.properties().minimum_len() == Some(0) =>
        {
            true
        }
        other => other.subs().iter().any(has_empty_loop),
    }
}

/// The fewest differences without which the pattern agrees.
fn causes(pattern: &str, expected: &[(&str, Matches)]) -> Result<Vec<&'static str>> {
    let respelled = |differences: &[&Difference]| {
        differences.iter().fold(pattern.to_owned(), |own, one| (one.respell)(&own))
    };
    let without =
        |differences: &[&Difference]| compare(&respelled(differences), expected, usize::MAX);
    if without(&[]).is_ok() {
        return Ok(vec!["agrees as written"]);
    }
    let mut needed = Vec::from_iter(DIFFERENCES);
    if let Err(error) = without(&needed) {
        if plain_trees(pattern).iter().any(has_empty_loop)
            && compare(&respelled(&needed), expected, 1).is_ok()
        {
            return Ok(vec!["a loop takes a last, empty round, which sets its groups"]);
        }
        let refusals = [
            ("back-references are not", "refused: a back-reference"),
            ("recursion is not", "refused: recursion"),
            ("conditionals are not", "refused: a conditional"),
            (r"\G is not", r"refused: \G"),
        ];
        let refusal = refusals.into_iter().find(|own| error.to_string().contains(own.0));
        return refusal.map(|own| vec![own.1]).ok_or(error);
    }
    for index in (0..needed.len()).rev() {
        let fewer = [&needed[..index], &needed[index + 1..]].concat();
        if without(&fewer).is_ok() {
            needed = fewer;
        }
    }
    Ok(needed.iter().map(|own| own.name).collect())
}

fn main() -> Result<()> {
    let [_, patterns, text] = &Vec::from_iter(env::args())[..] else {
        bail!("usage: pcre2_agreement PATTERNS TEXT");
    };
    let (patterns, text) = (fs::read_to_string(patterns)?, fs::read_to_string(text)?);
    let lines = Vec::from_iter(text.lines().step_by(text.lines().count().div_ceil(LINES).max(1)));
    let (mut counts, mut unexplained) = (BTreeMap::<&str, usize>::new(), 0);
    for (number, pattern) in (1..).zip(patterns.lines()).filter(|own| !own.1.is_empty()) {
        // The JIT of PCRE2 10.45 misses matches, such as those of `6(?:011|5\d{2})\d{12}`.
        let Ok(regex) = pcre2::bytes::RegexBuilder::new().ucp(true).jit(false).build(pattern)
        else {
            *counts.entry("PCRE2 refuses it").or_default() += 1;
            continue;
        };
        let trees = plain_trees(pattern);
        let words = Vec::from_iter(trees.iter().flat_map(|tree| words_of(tree).take(WORDS)));
        let haystacks =
            Vec::from_iter(words.iter().map(String::as_str).chain(lines.iter().copied()));
        match causes(pattern, &expected(&regex, &haystacks)) {
            Ok(causes) => causes.iter().for_each(|cause| *counts.entry(cause).or_default() += 1),
            Err(error) => {
                println!("line {number}: {pattern}\n{error}\n");
                unexplained += 1;
            }
        }
    }
    counts.iter().for_each(|(cause, count)| println!("{count:>6}  {cause}"));
    ensure!(unexplained == 0, "{unexplained} patterns differ for no known cause");
    Ok(())
}
