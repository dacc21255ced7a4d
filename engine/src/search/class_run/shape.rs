//! Which patterns are a run of one class.

use std::fmt;

use crate::syntax::{
    Ast, ByteSet, CharSet, Look, LookSet, PatternId, Patterns, Symbol, word_chars,
};

/// A pattern that is a run.
#[derive(Clone, Debug)]
pub(in crate::search) struct Shape {
    pub(super) class: Symbol,
    /// Bounds on the number of symbols; `min` is at least 1.
    pub(super) min: usize,
    pub(super) max: usize,
    /// Assertions before and after, which inside a run of the class never hold.
    pub(super) edges: Option<(LookSet, LookSet)>,
}

impl Shape {
    pub(in crate::search) fn of(patterns: &Patterns) -> Option<Shape> {
        if patterns.len() != 1 || patterns.words().is_some() {
            return None;
        }
        let tree = patterns.ast(PatternId(0));
        let (run, edges) = match tree.ungrouped().parts() {
            [run] => (run, None),
            [Ast::Assert(before), run, Ast::Assert(after)] => (run, Some((*before, *after))),
            _ => return None,
        };
        let run = run.ungrouped();
        let (body, min, max, greedy) = run.as_repeat().unwrap_or((run, 1, Some(1), true));
        let Ast::Symbol(class) = body.ungrouped() else { return None };
        if min == 0 || edges.is_some_and(|edges| !only_at_ends(class, edges)) {
            return None;
        }
        let max = if greedy || edges.is_some() { max } else { Some(min) };
        let set = |look: Look| LookSet::default().with(look);
        Some(Shape {
            class: class.clone(),
            min: min as usize,
            max: max.map_or(usize::MAX, |max| max as usize),
            edges: edges.map(|(before, after)| (set(before), set(after))),
        })
    }
}

/// Whether the assertions are a word's bounds, and the class has only word characters.
fn only_at_ends(class: &Symbol, edges: (Look, Look)) -> bool {
    use Look::*;
    let Some(set) = chars_of(class) else { return false };
    let is_ascii_word = set.is_ascii() && set.ascii().is_subset(&ByteSet::WORD);
    match edges {
        (
            AsciiBoundary | AsciiWordStart | AsciiHalfStart,
            AsciiBoundary | AsciiWordEnd | AsciiHalfEnd,
        ) => is_ascii_word,
        (Boundary | WordStart | HalfStart, Boundary | WordEnd | HalfEnd) => {
            is_ascii_word || word_chars().covers(&set)
        }
        _ => false,
    }
}

pub(super) fn chars_of(class: &Symbol) -> Option<CharSet> {
    match class {
        Symbol::Char(c) => Some(CharSet::new([(*c, *c)])),
        Symbol::Chars(set) => Some(CharSet::clone(set)),
        Symbol::Bytes(_) => None,
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.edges.is_some() { "words" } else { "runs" };
        match self.max {
            usize::MAX => write!(f, "{kind} of {} or more members of one class", self.min),
            max => write!(f, "{kind} of {} to {max} members of one class", self.min),
        }
    }
}
