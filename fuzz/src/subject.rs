//! The engines under test, behind one interface. The same code drives Nerode and the `regex`
//! crate, which is itself a check that the API is the same.

use nerode::column::{Column, ColumnBuf};
use nerode::tuning::Usage;

use crate::column::{self, compare};
use crate::question::{Answer, Found, Groups, Question};
use crate::{Case, Flag, Setup, stream};

pub(crate) trait Subject: Sync {
    /// `None` if this type has no such method.
    fn answer(&self, question: Question, haystack: &[u8], template: &str) -> Option<Answer>;

    fn work_done(&self) -> Option<Usage> {
        None
    }
}

fn as_text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("the haystacks of a case for str are UTF-8")
}

fn as_bytes(bytes: &[u8]) -> &[u8] {
    bytes
}

/// The questions that `Regex` and `MultiRegex` have in common.
macro_rules! span_answer {
    ($regex:ident, $question:ident, $hay:ident, $pattern_of:expr) => {
        match $question {
            Question::FindIter => {
                Some(Answer::Matches($regex.find_iter($hay).map($pattern_of).collect()))
            }
            Question::NextThenFold(calls) => {
                let mut matches = $regex.find_iter($hay).map($pattern_of);
                let mut all: Vec<Found> = matches.by_ref().take(calls).collect();
                matches.for_each(|found| all.push(found));
                Some(Answer::Matches(all))
            }
            Question::NextThenCount(calls) => {
                let mut matches = $regex.find_iter($hay);
                Some(Answer::Count(matches.by_ref().take(calls).count() + matches.count()))
            }
            Question::IsMatchAt(at) => Some(Answer::Truth($regex.is_match_at($hay, at))),
            Question::FindAt(at) => {
                Some(Answer::Matches(Vec::from_iter($regex.find_at($hay, at).map($pattern_of))))
            }
            _ => None,
        }
    };
}

macro_rules! line_answer {
    ($regex:ident, $question:ident, $hay:ident) => {
        match $question {
            Question::MatchingLines => Some(Answer::Ranges(
                $regex.matching_lines($hay).map(|line| (line.start, line.end)).collect(),
            )),
            Question::CountLines => Some(Answer::Count($regex.matching_lines($hay).count())),
            _ => None,
        }
    };
}

macro_rules! stream_answer {
    ($regex:ident, $question:ident, $hay:ident) => {
        match $question {
            Question::Stream(seed) => Some(stream::pushed($regex.stream(), $hay, seed)),
            Question::Read(seed) => Some(stream::read($regex.stream(), $hay, seed)),
            _ => None,
        }
    };
}

macro_rules! no_answer {
    ($($unused:ident),*) => {
        None
    };
}

macro_rules! bounds {
    ($groups:ident) => {
        $groups.iter().map(|g| g.map(|g| (g.start(), g.end()))).collect::<Groups>()
    };
}

macro_rules! group_answer {
    ($regex:ident, $question:ident, $hay:ident) => {
        match $question {
            Question::CapturesIter => {
                Some(Answer::Groups($regex.captures_iter($hay).map(|all| bounds!(all)).collect()))
            }
            Question::CapturesAt(at) => Some(Answer::Groups(Vec::from_iter(
                $regex.captures_at($hay, at).map(|all| bounds!(all)),
            ))),
            _ => None,
        }
    };
}

macro_rules! regex_answer {
    ($regex:ident, $question:ident, $hay:ident, $template:expr) => {{
        match $question {
            Question::ShortestAt(at) => {
                Some(Answer::Truth($regex.shortest_match_at($hay, at).is_some_and(|end| {
                    let floor = |start| if $regex.as_str().contains(r"\K") { at } else { start };
                    $regex
                        .find_at($hay, at)
                        .is_none_or(|m| (floor(m.start())..=m.end()).contains(&end))
                })))
            }
            Question::Split => {
                let offset = |piece: *const u8| piece.addr() - $hay.as_ptr().addr();
                let pieces = $regex.split($hay).map(|piece| (offset(piece.as_ptr()), piece.len()));
                Some(Answer::Ranges(pieces.map(|(start, len)| (start, start + len)).collect()))
            }
            Question::Replacen(1) => {
                Some(Answer::Text($regex.replace($hay, $template).into_owned().into()))
            }
            Question::Replacen(limit) => {
                Some(Answer::Text($regex.replacen($hay, limit, $template).into_owned().into()))
            }
            _ => span_answer!($regex, $question, $hay, |m| (0, m.start(), m.end()))
                .or_else(|| group_answer!($regex, $question, $hay)),
        }
    }};
}

macro_rules! set_answer {
    ($set:ident, $question:ident, $hay:ident) => {
        match $question {
            Question::SetMatchesAt(at) => {
                Some(Answer::Patterns($set.matches_at($hay, at).into_iter().collect()))
            }
            Question::SetIsMatchAt(at) => Some(Answer::Truth($set.is_match_at($hay, at))),
            _ => None,
        }
    };
}

/// Cuts the haystack into rows, and has `$check` compare the searches of that `$column`.
macro_rules! column_answer {
    ($question:ident, $hay:ident, $column:ident, $check:block) => {
        match $question {
            Question::Column(seed) => {
                let offsets = column::offsets($hay.len(), seed, |at| $hay.get(at..).is_some());
                let $column = Column::new($hay, &offsets).expect("the offsets are sound");
                let check = || $check;
                Some(check().map_or_else(Answer::Breach, |()| Answer::Truth(true)))
            }
            _ => None,
        }
    };
}

macro_rules! regex_column_answer {
    ($regex:ident, $question:ident, $hay:ident, $template:expr) => {
        column_answer!($question, $hay, column, {
            let rows = || column.iter();
            compare(
                "is_match",
                $regex.is_match_each(column),
                rows().map(|row| $regex.is_match(row)),
            )?;
            compare(
                "count",
                $regex.count_each(column),
                rows().map(|row| $regex.find_iter(row).count()),
            )?;
            let mut groups = vec![None; column.len()];
            $regex.captures_each(column, |row, all| groups[row] = Some(bounds!(all)));
            compare(
                "captures",
                groups,
                rows().map(|row| $regex.captures(row).map(|all| bounds!(all))),
            )?;
            let mut replaced = ColumnBuf::new();
            $regex.replace_all_each(column, $template, &mut replaced);
            let expected = rows().map(|row| $regex.replace_all(row, $template));
            compare("replace_all", replaced.iter().map(Into::into), expected)
        })
    };
}

macro_rules! set_column_answer {
    ($set:ident, $question:ident, $hay:ident) => {
        column_answer!($question, $hay, column, {
            compare(
                "is_match",
                $set.is_match_each(column),
                column.iter().map(|row| $set.is_match(row)),
            )?;
            let mut matched = ColumnBuf::new();
            $set.matches_each(column, &mut matched);
            let expected = column.iter().map(|row| Vec::from_iter($set.matches(row)));
            compare("matches", matched.iter().map(<[usize]>::to_vec), expected)
        })
    };
}

/// Applies the options that both crates have.
macro_rules! configured {
    ($builder:expr, $case:ident) => {
        $builder
            .unicode(!$case.has(Flag::NoUnicode))
            .case_insensitive($case.has(Flag::CaseInsensitive))
            .multi_line($case.has(Flag::MultiLine))
            .dot_matches_new_line($case.has(Flag::DotMatchesNewLine))
            .crlf($case.has(Flag::Crlf))
            .swap_greed($case.has(Flag::SwapGreed))
            .line_terminator($case.terminator())
    };
}

macro_rules! build_ours {
    ($builder:expr, $case:ident, $setup:ident) => {{
        let mut builder = $builder;
        configured!(builder, $case)
            .perl($case.has(Flag::Perl))
            .longest($case.has(Flag::Longest))
            .literal($case.has(Flag::Literal))
            .whole_words($case.has(Flag::WholeWords))
            .whole_lines($case.has(Flag::WholeLines))
            .within_lines($case.has(Flag::WithinLines))
            .tuning($setup.tuning());
        if let Some(bytes) = $setup.cache {
            builder.dfa_size_limit(bytes);
        }
        Box::new(builder.build()?)
    }};
}

/// The subjects for one kind of haystack, which `$view` makes of bytes.
macro_rules! subjects {
    ($kind:ident, $view:ident, $streamed:ident, $($ours:ident)::+, $($theirs:ident)::+) => {
        mod $kind {
            use {$($ours)::+ as ours, $($theirs)::+ as theirs};

            use super::*;

            impl Subject for ours::Regex {
                fn answer(&self, question: Question, hay: &[u8], template: &str) -> Option<Answer> {
                    let hay = $view(hay);
                    let template = $view(template.as_bytes());
                    regex_answer!(self, question, hay, template)
                        .or_else(|| regex_column_answer!(self, question, hay, template))
                        .or_else(|| line_answer!(self, question, hay))
                        .or_else(|| $streamed!(self, question, hay))
                }

                fn work_done(&self) -> Option<Usage> {
                    Some(self.usage())
                }
            }

            impl Subject for ours::MultiRegex {
                fn answer(&self, question: Question, hay: &[u8], _: &str) -> Option<Answer> {
                    let hay = $view(hay);
                    span_answer!(self, question, hay, |m| (m.pattern(), m.start(), m.end()))
                        .or_else(|| group_answer!(self, question, hay))
                        .or_else(|| line_answer!(self, question, hay))
                        .or_else(|| $streamed!(self, question, hay))
                }

                fn work_done(&self) -> Option<Usage> {
                    Some(self.usage())
                }
            }

            impl Subject for ours::RegexSet {
                fn answer(&self, question: Question, hay: &[u8], _: &str) -> Option<Answer> {
                    let hay = $view(hay);
                    set_answer!(self, question, hay)
                        .or_else(|| set_column_answer!(self, question, hay))
                }

                fn work_done(&self) -> Option<Usage> {
                    Some(self.usage())
                }
            }

            impl Subject for theirs::Regex {
                fn answer(&self, question: Question, hay: &[u8], template: &str) -> Option<Answer> {
                    let hay = $view(hay);
                    regex_answer!(self, question, hay, $view(template.as_bytes()))
                }
            }

            impl Subject for theirs::RegexSet {
                fn answer(&self, question: Question, hay: &[u8], _: &str) -> Option<Answer> {
                    let hay = $view(hay);
                    set_answer!(self, question, hay)
                }
            }

            pub(super) fn ours(case: &Case, setup: &Setup) -> Result<Subjects, nerode::Error> {
                Ok(if case.is_list() {
                    vec![
                        build_ours!(ours::MultiRegexBuilder::new(&case.patterns), case, setup),
                        build_ours!(ours::RegexSetBuilder::new(&case.patterns), case, setup),
                    ]
                } else {
                    vec![build_ours!(ours::RegexBuilder::new(&case.patterns[0]), case, setup)]
                })
            }

            pub(super) fn peer(case: &Case) -> Result<Box<dyn Subject>, regex::Error> {
                Ok(if case.is_list() {
                    Box::new(configured!(theirs::RegexSetBuilder::new(&case.patterns), case).build()?)
                } else {
                    Box::new(configured!(theirs::RegexBuilder::new(&case.patterns[0]), case).build()?)
                })
            }
        }
    };
}

subjects!(text, as_text, no_answer, nerode, regex);
subjects!(bytes, as_bytes, stream_answer, nerode::bytes, regex::bytes);

pub(crate) type Subjects = Vec<Box<dyn Subject>>;

/// Nerode's types for the case, which between them answer every question.
pub(crate) fn ours(case: &Case, setup: &Setup) -> Result<Subjects, nerode::Error> {
    if case.has(Flag::Str) { text::ours(case, setup) } else { bytes::ours(case, setup) }
}

/// The `regex` crate's type for the case, if it can express it.
pub(crate) fn peer(case: &Case) -> Option<Box<dyn Subject>> {
    let extras = [
        Flag::Perl,
        Flag::Longest,
        Flag::Literal,
        Flag::WholeWords,
        Flag::WholeLines,
        Flag::WithinLines,
    ];
    if extras.into_iter().any(|flag| case.has(flag)) {
        return None;
    }
    if case.has(Flag::Str) { text::peer(case).ok() } else { bytes::peer(case).ok() }
}
