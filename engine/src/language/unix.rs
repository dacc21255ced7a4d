//! Unix patterns, read with their unions as they were written.
//!
//! The search's parser merges `a|b` into a class and factors common prefixes, which would hide
//! the very steps that a student wants to see. So each alternative is given an empty group of its
//! own, which keeps it apart from the others, and the groups are taken out of the tree again.

use std::convert::Infallible;

use regex_syntax::ast;

use super::limits::Budget;
use super::{Error, Limit, Result};
use crate::syntax::{self, Ast, BuildError};

const NAMED_CLASS_STEPS: usize = 3000;
const ALL_CHARACTERS: usize = char::MAX as usize;

type Visited = std::result::Result<(), Infallible>;

pub(super) fn parse_unix(pattern: &str, budget: &mut Budget) -> Result<Ast> {
    let limits = budget.limits;
    // The parser counts a group as a level beside its operator, and a class as a few more.
    let levels = limits.get(Limit::Depth).saturating_mul(3).saturating_add(16);
    let nest_limit = u32::try_from(levels).unwrap_or(u32::MAX);
    let size_limit = limits.get(Limit::Steps);
    let options = syntax::Options { nest_limit, size_limit, ..syntax::Options::default() };
    let survey = Survey::of(pattern, nest_limit);
    budget.spend(survey.as_ref().map_or(0, |survey| survey.steps))?;
    let tree = match survey.map(|survey| syntax::parse(&survey.marked(pattern), &options)) {
        Some(Ok((tree, _))) => Ok(unmarked(tree)),
        Some(Err(too_big @ BuildError::TooBig(_))) => Err(too_big),
        // A message must quote the pattern that the user wrote.
        _ => syntax::parse(pattern, &options).map(|(tree, _)| tree),
    };
    match tree {
        Ok(tree) => limits.check(Limit::Depth, height(&tree)).map(|()| tree),
        Err(BuildError::TooBig(_)) => Err(limits.exceeded(Limit::Steps)),
        Err(BuildError::Syntax(message)) => Err(match message.lines().last() {
            Some(cause) if cause.contains("number of nested") => limits.exceeded(Limit::Depth),
            _ => Error::Syntax(message),
        }),
    }
}

/// What the text of a pattern shows, before any class is built.
#[derive(Default)]
struct Survey {
    /// The offset of each alternative.
    starts: Vec<usize>,
    /// What building its classes will cost.
    steps: usize,
    /// Whether case may be ignored here. The end of that flag's scope is not followed.
    is_caseless: bool,
    open_brackets: usize,
}

impl Survey {
    /// `None` if the pattern is not well formed.
    fn of(pattern: &str, nest_limit: u32) -> Option<Survey> {
        let tree =
            ast::parse::ParserBuilder::new().nest_limit(nest_limit).build().parse(pattern).ok()?;
        ast::visit(&tree, Survey::default()).ok()
    }

    /// The pattern with `()` before each alternative.
    fn marked(mut self, pattern: &str) -> String {
        self.starts.extend([0, pattern.len()]);
        self.starts.sort_unstable();
        self.starts.windows(2).map(|cut| &pattern[cut[0]..cut[1]]).collect::<Vec<_>>().join("()")
    }

    /// To ignore case, the parser visits each member of a class, in each bracket around it.
    fn fold(&mut self, members: usize) {
        let rounds = if self.is_caseless { self.open_brackets.max(1) } else { 0 };
        self.steps = self.steps.saturating_add(rounds.saturating_mul(members / 2));
    }
}

impl ast::Visitor for Survey {
    type Output = Survey;
    type Err = Infallible;

    fn visit_pre(&mut self, node: &ast::Ast) -> Visited {
        let is_caseless =
            |flags: &ast::Flags| flags.flag_state(ast::Flag::CaseInsensitive) == Some(true);
        self.open_brackets = 0;
        match node {
            ast::Ast::Alternation(union) => {
                self.starts.extend(union.asts.iter().map(|branch| branch.span().start.offset));
            }
            ast::Ast::Flags(set) => self.is_caseless |= is_caseless(&set.flags),
            ast::Ast::Group(group) => self.is_caseless |= group.flags().is_some_and(is_caseless),
            ast::Ast::ClassBracketed(_) => self.open_brackets = 1,
            ast::Ast::ClassPerl(_) => self.steps += NAMED_CLASS_STEPS,
            ast::Ast::ClassUnicode(_) => {
                self.steps += NAMED_CLASS_STEPS;
                self.fold(ALL_CHARACTERS);
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ast::ClassSetItem) -> Visited {
        match item {
            ast::ClassSetItem::Range(range) => self.fold((range.start.c..=range.end.c).count()),
            ast::ClassSetItem::Bracketed(inner) => {
                self.fold(if inner.negated { ALL_CHARACTERS } else { 0 });
                self.open_brackets += 1;
            }
            ast::ClassSetItem::Ascii(class) if class.negated => self.fold(ALL_CHARACTERS),
            ast::ClassSetItem::Perl(class) if !class.negated => {
                self.steps += NAMED_CLASS_STEPS;
                self.fold(ALL_CHARACTERS / 32);
            }
            ast::ClassSetItem::Perl(_) | ast::ClassSetItem::Unicode(_) => {
                self.steps += NAMED_CLASS_STEPS;
                self.fold(ALL_CHARACTERS);
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(self) -> std::result::Result<Survey, Infallible> {
        Ok(self)
    }
}

fn unmarked(tree: Ast) -> Ast {
    let all = |nodes: Box<[Ast]>| nodes.into_iter().map(unmarked).collect();
    let without_mark = |alternative| match alternative {
        Ast::Concat(parts) if *parts[0].ungrouped() == Ast::Epsilon => {
            Ast::concat(parts.into_iter().skip(1).map(unmarked).collect())
        }
        other => unmarked(other),
    };
    match tree {
        Ast::Union(alternatives) => {
            Ast::Union(alternatives.into_iter().map(without_mark).collect())
        }
        Ast::Concat(parts) => Ast::Concat(all(parts)),
        Ast::Star(body) => Ast::Star(Box::new(unmarked(*body))),
        Ast::Group(id, body) => Ast::Group(id, Box::new(unmarked(*body))),
        Ast::Repeat(repeat) => {
            Ast::repeat(unmarked(repeat.body), repeat.min, repeat.max, repeat.greedy)
        }
        leaf => leaf,
    }
}

fn height(tree: &Ast) -> usize {
    tree.ungrouped().children().iter().map(|child| height(child) + 1).max().unwrap_or(0)
}
