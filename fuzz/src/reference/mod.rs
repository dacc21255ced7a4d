//! The right answers. A single search is the PikeVM's, or for `perl` and `longest` a backtracker's.
//! Everything beyond that is worked out here from its definition.

mod backtracker;
mod matcher;
pub(crate) mod perl;
mod pike;
mod trees;

use std::time::Instant;

use regex_automata::util::interpolate;
use regex_syntax::hir::{Hir, HirKind};

use self::backtracker::Backtracker;
use self::matcher::Matcher;
use self::pike::Pike;
pub(crate) use self::trees::parse;
use self::trees::with_extra_options;
use crate::question::{Answer, Found, Groups, Question};
use crate::{Case, Flag};

pub(crate) struct Reference<'c> {
    case: &'c Case,
    trees: Vec<Hir>,
    matcher: Box<dyn Matcher + 'c>,
}

/// The matches in one haystack.
pub(crate) struct Listing {
    pub(crate) matches: Vec<Found>,
    groups: Vec<Groups>,
}

impl<'c> Reference<'c> {
    /// `None` if the patterns are too large.
    pub(crate) fn new(case: &'c Case, trees: Vec<Hir>) -> Option<Reference<'c>> {
        let trees = Vec::from_iter(trees.into_iter().map(|tree| with_extra_options(case, tree)));
        let matcher: Box<dyn Matcher> = match case.has(Flag::Perl) || case.has(Flag::Longest) {
            true => Box::new(Backtracker::new(case, &trees)?),
            false => Box::new(Pike::new(case, trees.clone())?),
        };
        Some(Reference { case, trees, matcher })
    }

    /// Every match, or `None` at the deadline: the iteration can be quadratic.
    pub(crate) fn list(&mut self, haystack: &[u8], deadline: Option<Instant>) -> Option<Listing> {
        let mut listing = Listing { matches: Vec::new(), groups: Vec::new() };
        let mut at = 0;
        self.matcher.begin();
        while let Some((found @ (_, _, end), groups)) = self.matcher.search(haystack, at) {
            if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return None;
            }
            if listing.matches.last().is_some_and(|&(_, _, last_end)| last_end == end) {
                at += 1;
                continue;
            }
            listing.matches.push(found);
            listing.groups.push(groups);
            at = end;
        }
        (!self.has_given_up()).then_some(listing)
    }

    /// Whether the last haystack has been too costly, so that the last answer means nothing.
    pub(crate) fn has_given_up(&self) -> bool {
        self.matcher.has_given_up()
    }

    /// The first match from `start` on, which the listing often knows.
    fn first(&mut self, hay: &[u8], all: &Listing, start: usize) -> Option<(Found, Groups)> {
        if start > 0 {
            return self.matcher.search(hay, start);
        }
        Some((*all.matches.first()?, all.groups[0].clone()))
    }

    pub(crate) fn answer(&mut self, question: Question, hay: &[u8], all: &Listing) -> Answer {
        match question {
            Question::FindIter
            | Question::NextThenFold(_)
            | Question::Stream(_)
            | Question::Read(_) => Answer::Matches(all.matches.clone()),
            Question::NextThenCount(_) => Answer::Count(all.matches.len()),
            Question::CapturesIter => Answer::Groups(all.groups.clone()),
            Question::IsMatchAt(at) | Question::ShortestAt(at) | Question::SetIsMatchAt(at) => {
                Answer::Truth(self.first(hay, all, at).is_some())
            }
            Question::FindAt(at) => {
                Answer::Matches(Vec::from_iter(self.first(hay, all, at).map(|first| first.0)))
            }
            Question::CapturesAt(at) => {
                Answer::Groups(Vec::from_iter(self.first(hay, all, at).map(|first| first.1)))
            }
            Question::Split => {
                let starts = [0].into_iter().chain(all.matches.iter().map(|found| found.2));
                let ends = all.matches.iter().map(|found| found.1).chain([hay.len()]);
                Answer::Ranges(starts.zip(ends).collect())
            }
            Question::Replacen(limit) => Answer::Text(self.replace(hay, all, limit)),
            Question::MatchingLines => Answer::Ranges(self.lines(hay, all)),
            Question::CountLines => Answer::Count(self.lines(hay, all).len()),
            Question::Column(_) => Answer::Truth(true),
            Question::SetMatchesAt(at) => Answer::Patterns(self.matcher.matching_patterns(hay, at)),
        }
    }

    fn replace(&self, haystack: &[u8], all: &Listing, limit: usize) -> Vec<u8> {
        let (mut text, mut done) = (Vec::new(), 0);
        let limit = if limit == 0 { usize::MAX } else { limit };
        for (&(_, start, end), groups) in all.matches.iter().zip(&all.groups).take(limit) {
            text.extend(&haystack[done..start]);
            let append = |group: usize, text: &mut Vec<u8>| {
                text.extend(
                    groups
                        .get(group)
                        .copied()
                        .flatten()
                        .map_or(&[][..], |own| &haystack[own.0..own.1]),
                );
            };
            let named = |name: &str| group_named(&self.trees[0], name);
            interpolate::bytes(self.case.template.as_bytes(), append, named, &mut text);
            done = end;
        }
        text.extend(&haystack[done..]);
        text
    }

    fn lines(&self, haystack: &[u8], all: &Listing) -> Vec<(usize, usize)> {
        let terminator = self.case.terminator();
        let (mut lines, mut start) = (Vec::new(), 0);
        for line in haystack.split_inclusive(|&byte| byte == terminator) {
            let end = start + line.strip_suffix(&[terminator]).unwrap_or(line).len();
            let next = all.matches.partition_point(|found| found.1 < start);
            if all.matches.get(next).is_some_and(|found| found.1 <= end) {
                lines.push((start, end));
            }
            start += line.len();
        }
        lines
    }
}

fn group_named(tree: &Hir, name: &str) -> Option<usize> {
    match tree.kind() {
        HirKind::Capture(group) if group.name.as_deref() == Some(name) => {
            Some(group.index as usize)
        }
        other => other.subs().iter().find_map(|sub| group_named(sub, name)),
    }
}
