//! A case's patterns as regex-syntax's trees, with Nerode's extra options written into them.

use regex_syntax::hir::{self, Class, Hir, HirKind, Look};

use super::perl;
use crate::{Case, Flag};

/// The tree of each pattern as it is written, or the first syntax error.
pub(crate) fn parse(case: &Case) -> Result<Vec<Hir>, String> {
    let mut parser = regex_syntax::ParserBuilder::new();
    parser
        .utf8(case.has(Flag::Str))
        .unicode(!case.has(Flag::NoUnicode))
        .case_insensitive(case.has(Flag::CaseInsensitive))
        .multi_line(case.has(Flag::MultiLine))
        .dot_matches_new_line(case.has(Flag::DotMatchesNewLine))
        .crlf(case.has(Flag::Crlf))
        .swap_greed(case.has(Flag::SwapGreed))
        .line_terminator(case.terminator());
    let quote = if case.has(Flag::Literal) { regex_syntax::escape } else { str::to_owned };
    let plain = |pattern: &str| parser.build().parse(pattern).map_err(|error| error.to_string());
    let parse_one = |pattern| match case.has(Flag::Perl) && !case.has(Flag::Literal) {
        true => perl::parse(pattern, plain),
        false => plain(&quote(pattern)),
    };
    case.patterns.iter().map(String::as_str).map(parse_one).collect()
}

pub(super) fn with_extra_options(case: &Case, mut tree: Hir) -> Hir {
    let between = |start, tree, end| Hir::concat(vec![Hir::look(start), tree, Hir::look(end)]);
    if case.has(Flag::WholeWords) && case.has(Flag::NoUnicode) {
        tree = between(Look::WordStartHalfAscii, tree, Look::WordEndHalfAscii);
    } else if case.has(Flag::WholeWords) {
        tree = between(Look::WordStartHalfUnicode, tree, Look::WordEndHalfUnicode);
    }
    let (line_start, line_end) = match case.has(Flag::Crlf) {
        true => (Look::StartCRLF, Look::EndCRLF),
        false => (Look::StartLF, Look::EndLF),
    };
    if case.has(Flag::WholeLines) {
        tree = between(line_start, tree, line_end);
    }
    if case.has(Flag::WithinLines) {
        tree = within_lines(tree, case.terminator(), (line_start, line_end));
    }
    tree
}

fn within_lines(tree: Hir, terminator: u8, bounds: (Look, Look)) -> Hir {
    let inside = |tree| within_lines(tree, terminator, bounds);
    match tree.into_kind() {
        HirKind::Empty => Hir::empty(),
        HirKind::Literal(text) if text.0.contains(&terminator) => Hir::fail(),
        HirKind::Literal(text) => Hir::literal(text.0),
        HirKind::Class(Class::Bytes(mut class)) => {
            let range = hir::ClassBytesRange::new(terminator, terminator);
            class.difference(&hir::ClassBytes::new([range]));
            Hir::class(Class::Bytes(class))
        }
        HirKind::Class(Class::Unicode(mut class)) => {
            let range = hir::ClassUnicodeRange::new(terminator.into(), terminator.into());
            class.difference(&hir::ClassUnicode::new([range]));
            Hir::class(Class::Unicode(class))
        }
        HirKind::Look(Look::Start) => Hir::look(bounds.0),
        HirKind::Look(Look::End) => Hir::look(bounds.1),
        HirKind::Look(look) => Hir::look(look),
        HirKind::Repetition(repeat) => {
            Hir::repetition(hir::Repetition { sub: Box::new(inside(*repeat.sub)), ..repeat })
        }
        HirKind::Capture(group) => {
            Hir::capture(hir::Capture { sub: Box::new(inside(*group.sub)), ..group })
        }
        HirKind::Concat(parts) => Hir::concat(parts.into_iter().map(inside).collect()),
        HirKind::Alternation(parts) => first_of(parts.into_iter().map(inside)),
    }
}

/// An alternation. Its last branch never matches, and keeps regex-syntax from factoring out a common
/// prefix, which could change the priorities. An empty class there would change them too, since a loop
/// around one is compiled in another shape.
pub(super) fn first_of(trees: impl Iterator<Item = Hir>) -> Hir {
    let parts = vec![Hir::literal(*b"a"), Hir::look(Look::Start)];
    let sub = Box::new(Hir::concat(parts));
    let never = Hir::repetition(hir::Repetition { min: 1, max: None, greedy: true, sub });
    Hir::alternation(trees.chain([never]).collect())
}
