//! Feeding a haystack to a stream, cut at random.

use std::io::{self, Read};

use nerode::bytes::{Stream, StreamMatch};

use crate::Dice;
use crate::question::{Answer, Found};

/// The chunks of a haystack: single bytes, or any length up to some size, with empty ones too.
struct Chunks<'h> {
    rest: &'h [u8],
    dice: Dice<'static>,
    longest: usize,
}

impl<'h> Chunks<'h> {
    fn new(haystack: &'h [u8], seed: u64) -> Chunks<'h> {
        let mut dice = Dice::seeded(seed);
        let longest = dice.pick(&[1, 3, 40, 300, 5000, haystack.len() + 1]);
        Chunks { rest: haystack, dice, longest: longest.max(haystack.len() / 2000) }
    }

    fn cut(&mut self, least: usize, most: usize) -> &'h [u8] {
        let longest = if self.dice.below(8) == 0 { 4 } else { self.longest };
        let len = self.dice.between(least, longest).min(most).min(self.rest.len());
        self.rest.split_off(..len).expect("the length was bounded")
    }
}

impl Read for Chunks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.dice.below(16) == 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.cut(1, buffer.len()).read(buffer)
    }
}

fn found(one: &StreamMatch) -> Found {
    (one.pattern(), one.start() as usize, one.end() as usize)
}

/// The matches of pushed chunks, provided that none starts before an offset that was settled.
pub(crate) fn pushed(mut stream: Stream, haystack: &[u8], seed: u64) -> Answer {
    let mut chunks = Chunks::new(haystack, seed);
    // Each match, with the offset that was settled before it was given.
    let mut all: Vec<(u64, StreamMatch)> = Vec::new();
    let mut settled = 0;
    while !chunks.rest.is_empty() {
        // A copy, so that the bytes around the chunk are not the haystack's.
        let chunk = chunks.cut(0, usize::MAX).to_vec();
        let certain = stream.push(&chunk).expect("haystacks are below the limit");
        all.extend(certain.iter().map(|&one| (settled, one)));
        let given = (haystack.len() - chunks.rest.len()) as u64;
        if !(settled..=given).contains(&stream.settled()) {
            return Answer::Breach(format!("settled {settled}, then {stream:?} of {given}"));
        }
        settled = stream.settled();
    }
    let last = stream.finish().expect("haystacks are below the limit");
    all.extend(last.into_iter().map(|one| (settled, one)));
    match all.iter().find(|(settled, one)| one.start() < *settled) {
        Some((settled, one)) => Answer::Breach(format!("settled {settled}, then {one:?}")),
        None => Answer::Matches(all.iter().map(|(_, one)| found(one)).collect()),
    }
}

pub(crate) fn read(stream: Stream, haystack: &[u8], seed: u64) -> Answer {
    let matches = stream.read_from(Chunks::new(haystack, seed));
    Answer::Matches(matches.map(|one| found(&one.expect("the reader never fails"))).collect())
}
