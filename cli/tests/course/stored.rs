//! Files of each format as the first release wrote or read them. They must open in every later one.

use std::path::Path;

use crate::{Outcome, run_in};

fn run_on_stored(input: &str, args: &[&str]) -> Outcome {
    run_in(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/course/stored")), input, args)
}

#[test]
fn automata_of_the_first_release_have_their_languages() {
    for (file, pattern) in [
        ("@written-1.fa", r"(é|[a-c,])*\d#?"),
        ("@written-1.jff", "(a|b)*a<&"),
        ("@typed-1.fa", "1*0[01]*"),
    ] {
        run_on_stored("", &["equiv", file, pattern]).is(0, "equivalent");
    }
}

#[test]
fn lexer_rules_of_the_first_release_give_their_tokens() {
    run_on_stored("let letter = 2.5 // half", &["lex", "lexer-1.rules"]).is(
        0,
        "1:1\tlet\t\"let\"\n1:5\tname\t\"letter\"\n1:12\toperator\t\"=\"\n1:14\tnumber\t\"2.5\"",
    );
}
