//! Every transcript and picture in docs/course.md is what the command gives.

use std::fs;

use crate::{examples, run};

/// The words of a command line, in which single quotes are the only syntax.
fn words(line: &str) -> Vec<&str> {
    let pieces = line.split('\'').enumerate();
    pieces
        .flat_map(
            |(index, piece)| {
                if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() }
            },
        )
        .collect()
}

#[test]
fn the_manual_is_true() {
    let read =
        |name: &str| fs::read_to_string(examples().join(name)).unwrap().replace("\r\n", "\n");
    let manual = read("../course.md");
    let blocks = manual.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let transcripts: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(transcripts.len() > 20);
    for transcript in transcripts {
        let (line, shown) = transcript.split_once('\n').unwrap_or((transcript, ""));
        let (found, expected) = match &words(line)[..] {
            ["cat", file] => (read(file), shown.into()),
            ["nerode", args @ .., ">", file] => (run(args).out, read(file)),
            ["nerode", args @ ..] => {
                let outcome = run(args);
                (outcome.out + &outcome.err, shown.into())
            }
            _ => panic!("cannot run {line}"),
        };
        assert_eq!(found.trim_end(), expected.trim_end(), "{line}");
    }
}
