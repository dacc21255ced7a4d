//! Unix patterns, read with their unions as they were written.
//!
//! The search's parser merges `a|b` into a class and factors common prefixes, which would hide
//! the very steps that a student wants to see. So each alternative is given an empty group of its
//! own, which keeps it apart from the others, and the groups are taken out of the tree again.

use regex_syntax::ast;

use super::{Error, Limit, Limits, Result};
use crate::syntax::{self, Ast, BuildError};

pub(super) fn parse_unix(pattern: &str, limits: &Limits) -> Result<Ast> {
    // The parser counts a group as a level beside its operator, and a class as a few more.
    let levels = limits.get(Limit::Depth).saturating_mul(3).saturating_add(16);
    let nest_limit = u32::try_from(levels).unwrap_or(u32::MAX);
    let size_limit = limits.get(Limit::Steps);
    let options = syntax::Options { nest_limit, size_limit, ..syntax::Options::default() };
    let marked = mark_alternatives(pattern, nest_limit);
    let tree = match marked.map(|marked| syntax::parse(&marked, &options)) {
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

/// The pattern with `()` before each alternative, if it has any and is well formed.
fn mark_alternatives(pattern: &str, nest_limit: u32) -> Option<String> {
    struct Starts(Vec<usize>);
    impl ast::Visitor for Starts {
        type Output = Vec<usize>;
        type Err = ();

        fn visit_pre(&mut self, node: &ast::Ast) -> std::result::Result<(), ()> {
            if let ast::Ast::Alternation(union) = node {
                self.0.extend(union.asts.iter().map(|branch| branch.span().start.offset));
            }
            Ok(())
        }

        fn finish(self) -> std::result::Result<Vec<usize>, ()> {
            Ok(self.0)
        }
    }

    pattern.find('|')?;
    let tree =
        ast::parse::ParserBuilder::new().nest_limit(nest_limit).build().parse(pattern).ok()?;
    let mut cuts = ast::visit(&tree, Starts(vec![0, pattern.len()])).ok()?;
    cuts.sort_unstable();
    Some(cuts.windows(2).map(|cut| &pattern[cut[0]..cut[1]]).collect::<Vec<_>>().join("()"))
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
