//! Patterns that are a loop over one class and then a fixed sequence, as `\d+ms` is.
//!
//! The prefilter finds the sequence alone (`\dms`), and extends the match backward over the class.
//! This is exact if the first symbol of the sequence that is not within the class is disjoint from
//! it, since a run of the class can then end in only one way. It spares `[ab]*a[ab]{24}c` a DFA of
//! millions of states.

use super::extract::{Class, Kind, Part, sequences};
use crate::syntax::{ByteSet, Symbol, decode};
use crate::vector::{BLOCK, Isa, SetTable};

/// Most runs are shorter than this, and not worth a vector scan.
const SHORT_RUN: usize = 24;
const BLOCKS_AT_ONCE: usize = 8;
/// The most copies of the class that the loop may demand. They become part of the sequence.
const MOST_REQUIRED: usize = 32;

#[derive(Debug)]
pub(super) struct LeadingRun {
    class: Part,
    /// The members that are one byte long.
    singles: SetTable,
}

impl LeadingRun {
    /// The loop and the sequence after it, if `root` is of that form.
    pub(super) fn split_off(root: &Part) -> Option<(LeadingRun, Vec<Part>)> {
        let mut parts = Vec::new();
        root.flatten_into(&mut parts);
        let (first, rest) = parts.split_first()?;
        let Kind::Repeat { body, min: min @ ..=MOST_REQUIRED, max: usize::MAX, .. } = &first.kind
        else {
            return None;
        };
        let Kind::Class(Class { singles, .. }) = &body.kind else { return None };
        let mut sequence = vec![body.clone(); *min];
        for part in rest {
            let [only] = &sequences(part)?[..] else { return None };
            sequence.extend_from_slice(only);
        }
        let is_within = |part: &&Part| {
            Part::ptr_eq(part, body)
                || part.is_class() && part.bytes.is_subset(singles) && part.lengths.max == 1
        };
        let leaving = sequence.iter().find(|part| !is_within(part))?;
        (leaving.is_class() && (leaving.bytes & body.bytes).is_empty()).then(|| {
            (LeadingRun { class: body.clone(), singles: SetTable::new(singles) }, sequence)
        })
    }

    /// The start of the run that ends at `end`, but not before `from`.
    #[inline]
    pub(super) fn start(&self, isa: Isa, haystack: &[u8], from: usize, mut end: usize) -> usize {
        loop {
            end = start_of_run(isa, &self.singles, &haystack[from..end]) + from;
            match self.longer_member_before(&haystack[from..end]) {
                Some(len) => end -= len,
                None => return end,
            }
        }
    }

    /// No run that reaches `end`, which may be inside a character, starts before this.
    pub(super) fn start_bound(&self, isa: Isa, haystack: &[u8], from: usize, end: usize) -> usize {
        start_of_run(isa, self.class.table(), &haystack[from..end]) + from
    }

    /// The length of the member beyond ASCII that `text` ends with.
    #[inline]
    fn longer_member_before(&self, text: &[u8]) -> Option<usize> {
        text.last().filter(|last| !last.is_ascii())?;
        let len =
            1 + text.iter().rev().take(4).position(|&b| !ByteSet::CONTINUATION.contains(b))?;
        let (code, _) = decode(&text[text.len() - len..]).filter(|own| own.1 == len)?;
        let is_member = match &self.class.kind {
            Kind::Class(Class { symbol: Symbol::Chars(set), .. }) => {
                set.contains(char::from_u32(code)?)
            }
            Kind::Class(Class { symbol: Symbol::Char(c), .. }) => u32::from(*c) == code,
            _ => false,
        };
        is_member.then_some(len)
    }
}

/// Where the `members` begin that `text` ends with.
#[inline]
pub(super) fn start_of_run(isa: Isa, members: &SetTable, text: &[u8]) -> usize {
    let near = text.len().saturating_sub(SHORT_RUN);
    match text[near..].iter().rposition(|&byte| !members.contains(byte)) {
        Some(other) => near + other + 1,
        None => start_of_long_run(isa, members, &text[..near]),
    }
}

#[inline(never)]
fn start_of_long_run(isa: Isa, members: &SetTable, text: &[u8]) -> usize {
    let (mut start, masks) = (text.len(), &mut [0; BLOCKS_AT_ONCE]);
    let (head, blocks) = text.split_at(text.len() % BLOCK);
    for chunk in blocks.rchunks(BLOCKS_AT_ONCE * BLOCK) {
        isa.member_masks(members, chunk, masks);
        for mask in masks[..chunk.len() / BLOCK].iter().rev() {
            start -= mask.leading_ones() as usize;
            if *mask != u64::MAX {
                return start;
            }
        }
    }
    head.iter().rposition(|&byte| !members.contains(byte)).map_or(0, |other| other + 1)
}
