//! What is asked of each engine, and the form of its answers.

use std::fmt;

use crate::{Case, Dice, Flag};

/// A call of the API. Offsets are where a search starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    FindIter,
    /// This many calls of `next`, and then `fold`, which may take another path.
    NextThenFold(usize),
    NextThenCount(usize),
    CapturesIter,
    IsMatchAt(usize),
    FindAt(usize),
    CapturesAt(usize),
    /// Whether `shortest_match_at` lies within the match of `find_at`. No more is promised.
    ShortestAt(usize),
    Split,
    Replacen(usize),
    MatchingLines,
    CountLines,
    SetMatchesAt(usize),
    SetIsMatchAt(usize),
    /// The matches of a stream, whose cuts come from this seed.
    Stream(u64),
    /// The same, through a reader.
    Read(u64),
    /// Whether the searches of a column agree with one call for each row. The haystack is cut into
    /// rows by this seed.
    Column(u64),
}

/// A match: its pattern, start and end.
pub(crate) type Found = (usize, usize, usize);

/// The bounds of each group of a match.
pub(crate) type Groups = Vec<Option<(usize, usize)>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Truth(bool),
    Count(usize),
    Matches(Vec<Found>),
    Groups(Vec<Groups>),
    Ranges(Vec<(usize, usize)>),
    Patterns(Vec<usize>),
    Text(Vec<u8>),
    /// A broken promise, which equals no right answer.
    Breach(String),
}

impl Answer {
    /// Both answers, from where they part.
    pub(crate) fn contrast(&self, got: &Answer) -> String {
        fn lists<T: PartialEq + fmt::Debug>(expected: &[T], got: &[T]) -> String {
            let same = expected.iter().zip(got).take_while(|(a, b)| a == b).count();
            let show = |items: &[T]| {
                format!("{:?} of {}", &items[same..items.len().min(same + 3)], items.len())
            };
            format!("from item {same}, expected {}, got {}", show(expected), show(got))
        }
        match (self, got) {
            (Answer::Matches(a), Answer::Matches(b)) => lists(a, b) + " (pattern, start, end)",
            (Answer::Groups(a), Answer::Groups(b)) => lists(a, b),
            (Answer::Ranges(a), Answer::Ranges(b)) => lists(a, b),
            (Answer::Patterns(a), Answer::Patterns(b)) => lists(a, b),
            (Answer::Text(a), Answer::Text(b)) => lists(a, b),
            _ => format!("expected {self:?}, got {got:?}"),
        }
    }
}

/// The questions for one haystack. Their order varies, because a search changes the caches and
/// the plan that the next one meets.
pub(crate) fn questions(case: &Case, len: usize, matches: &[Found]) -> Vec<Question> {
    use Question::*;
    let mut dice = Dice::seeded(case.salt);
    let mut starts = Vec::from_iter(0..=if len <= 8 { len } else { 0 });
    if len > 8 {
        starts.push(dice.between(1, len));
        if !matches.is_empty() {
            let (_, start, end) = dice.pick(matches);
            starts.push(dice.pick(&[start, end, len.min(start + 1)]));
        }
    }
    let mut all =
        vec![FindIter, CapturesIter, NextThenFold(dice.below(3)), NextThenCount(dice.below(3))];
    all.extend(starts.iter().flat_map(|&at| [IsMatchAt(at), FindAt(at), CapturesAt(at)]));
    if case.is_list() {
        all.extend(starts.iter().flat_map(|&at| [SetMatchesAt(at), SetIsMatchAt(at)]));
    } else {
        all.extend(starts.iter().copied().map(ShortestAt));
        all.extend([Split, Replacen(dice.pick(&[0, 0, 1, 2]))]);
    }
    all.extend(stream_questions(case, if len > 8 { 3 } else { 2 }));
    all.push(Column(case.salt << 16 | len as u64));
    if case.has(Flag::WithinLines) {
        all.extend([MatchingLines, CountLines]);
    }
    if case.salt != 0 {
        let first = dice.below(all.len());
        all.rotate_left(first);
    }
    all
}

/// Streams under `count` ways of cutting. There are none for `str`.
pub(crate) fn stream_questions(case: &Case, count: u64) -> Vec<Question> {
    let ask =
        |way| if way % 3 == 2 { Question::Read } else { Question::Stream }(case.salt << 8 | way);
    (0..count).filter(|_| !case.has(Flag::Str)).map(ask).collect()
}
