//! Printed patterns mean the same in other engines, which are asked where they are installed.

use std::io::Write;
use std::process::{Command, Stdio};

use nerode::language::{Expression, Nfa};

use crate::oracle::{Kit, for_each_case};
use crate::{LIMITS, UNIX, nfa, parse};

/// Each reads a line of words and then a pattern on each line, all in hexadecimal UTF-8. For each
/// pattern it prints a digit for each word, or the reason why it refuses the pattern.
const PYTHON: &str = r#"
import re, sys, warnings
warnings.simplefilter("error")
text = lambda digits: bytes.fromhex(digits).decode()
words, *patterns = sys.stdin.read().splitlines()
words = [text(word) for word in words.split(",")]
for pattern in patterns:
    try:
        regex = re.compile(text(pattern))
        print("".join("01"[bool(regex.fullmatch(word))] for word in words))
    except Exception as error:
        print(ascii(error))
"#;
const JAVASCRIPT: &str = r#"
const text = digits => Buffer.from(digits, "hex").toString();
const [words, ...patterns] = require("fs").readFileSync(0, "utf8").split("\n").slice(0, -1);
for (const pattern of patterns) {
    try {
        const regex = new RegExp(`^(?:${text(pattern)})$`, "u");
        console.log(words.split(",").map(word => +regex.test(text(word))).join(""));
    } catch (error) {
        console.log(JSON.stringify(error.message));
    }
}
"#;

/// Patterns in the shared syntax whose results need more than a class as it was typed.
const AWKWARD: &str = r"([01][01])+ \w+|- [^\W\d]+ [^\s,]*, \d\d?|[a-z] [^\S\t-\r]|a [&~@-]+ @a|@b \W\D?
    (\w\w)*0 [^\Wa]|[-_] (a{2}){2,} (a+)?b (a|\d){2,9} [\x00-\x1F\x7F-\xA0]a [\[\]^\\]+ \{a\}";

/// What the tools print for `left`, and for its combinations with `right`.
fn results(left: &str, right: &str) -> Vec<Expression> {
    let (a, b) = (nfa(left, UNIX), nfa(right, UNIX));
    let everything = a.with_alphabet(r"[\s\S]", LIMITS).unwrap();
    let combined = [
        a.union(&b, LIMITS),
        a.intersect(&b, LIMITS),
        a.minus(&b, LIMITS),
        a.star(LIMITS),
        everything.complement(LIMITS),
    ];
    let printed = |nfa: Result<Nfa, _>| nfa.unwrap().to_expression(UNIX, LIMITS).unwrap();
    let mut results = Vec::from(combined.map(printed));
    let (simple, steps) = parse(left, UNIX).simplify_with_steps(LIMITS).unwrap();
    results.extend(steps.into_iter().map(|step| step.result));
    // A pattern that is already simple comes back as it was typed.
    results.extend((simple.to_string() != left).then_some(simple));
    results
}

#[test]
fn printed_patterns_mean_the_same_in_python_and_javascript() {
    let awkward: Vec<_> = AWKWARD.split_whitespace().collect();
    let mut printed = Vec::new();
    for (left, right) in awkward.iter().zip(awkward.iter().cycle().skip(1)) {
        printed.extend(results(left, right));
    }
    for_each_case(40, |kit, rng, _| {
        if kit == Kit::Classes {
            let mut sample = || kit.sample(rng, 7).1.replace("[a&&b]", r"[^\s\S]");
            printed.extend(results(&sample(), &sample()));
        }
    });
    // The engines draw the line between word characters and others alike only in ASCII.
    let letters = ["", "a", "b", "0", "1", "_", "-", ",", " ", "\n", "@", "&", "]", "\\"];
    let mut words: Vec<_> =
        letters.iter().flat_map(|a| letters.map(|b| format!("{a}{b}"))).collect();
    words.extend(["0101", "aaaa", "aaaaaa", "aab", "a0a0a", "{a}"].map(String::from));

    let hex = |text: &str| text.bytes().map(|byte| format!("{byte:02x}")).collect::<String>();
    let mut input = words.iter().map(|word| hex(word)).collect::<Vec<_>>().join(",") + "\n";
    input.extend(printed.iter().map(|pattern| hex(&pattern.to_string()) + "\n"));
    let expected = printed.iter().map(|pattern| {
        let automaton = pattern.to_nfa(LIMITS).unwrap();
        assert_eq!(parse(&pattern.to_string(), UNIX).warnings(), [], "{pattern}");
        words.iter().map(|word| if automaton.accepts(word) { '1' } else { '0' }).collect()
    });
    let expected: Vec<String> = expected.collect();
    for (program, flag, script) in [("python3", "-c", PYTHON), ("node", "-e", JAVASCRIPT)] {
        if !nerode_testing::has_tool(program) {
            continue;
        }
        let output = run(program, &[flag, script], &input);
        assert_eq!(output.lines().count(), printed.len(), "{program}");
        for ((pattern, expected), found) in printed.iter().zip(&expected).zip(output.lines()) {
            assert_eq!(found, expected, "{program} on {pattern}");
        }
    }
}

/// What `program` prints.
fn run(program: &str, args: &[&str], input: &str) -> String {
    let mut command = Command::new(program);
    let mut child =
        command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn the_output_uses_no_more_syntax_than_the_input() {
    for (left, right, both) in [
        (r"\w+", "[^a]*", r"[^\Wa]+"),
        (r"[\w-]+", "[^a]*", r"([^\Wa]|-)+"),
        (r"\w", r"\D", r"[^\W\d]"),
        (r"\s", r"[^\t-\r\x85]", r"[^\S\t-\r\x85]"),
        ("\u{200B}+", ".*", "\u{200B}+"),
        (r"\u{200B}+", ".*", r"\u{200B}+"),
        (r"\pL+", "[^a]*", r"[\pL--a]+"),
    ] {
        let product = nfa(left, UNIX).intersect(&nfa(right, UNIX), LIMITS).unwrap();
        assert_eq!(product.to_expression(UNIX, LIMITS).unwrap().to_string(), both);
    }
}

#[test]
fn stacked_repetitions_are_warned_of_and_never_printed() {
    for (typed, printed, cause) in [
        ("[01]{2}+", "([01]{2})+", "possessive"),
        ("a*+b", "(a*)+b", "possessive"),
        ("a{2}{3}", "(a{2}){3}", "may refuse"),
        ("a++b?+", "(a+)+(b?)+", "possessive"),
    ] {
        let expression = parse(typed, UNIX);
        assert_eq!(expression.to_string(), printed);
        assert!(expression.warnings()[0].message.contains(cause), "{typed}");
    }
    assert_eq!(parse("a+?(b*)+[+]+", UNIX).warnings(), []);
}
