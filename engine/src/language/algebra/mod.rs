//! Simplification by the algebraic laws.
//!
//! A term is rewritten from its leaves up, until no law applies anywhere in it. Every law keeps
//! the language and removes symbols or operators, so this ends. The result is short, though not
//! always the shortest: finding that is PSPACE-hard.

mod closure;
mod concat;
mod inclusion;
mod union;

use hashbrown::HashMap;

use super::expression::Writer;
use super::limits::{Budget, LOOKUP};
use super::terms::{Term, TermId, Terms};
use super::{Expression, Limit, Limits, Notation, Result};

/// One use of a law.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewrite {
    /// The law's name and its equation, such as `identity: E + ∅ = E`.
    pub law: &'static str,
    /// The whole expression afterwards.
    pub result: Expression,
}

impl Expression {
    /// An expression for the same words, with no more characters or symbols than this one.
    ///
    /// Groups and the order of alternatives are not kept, so it may search differently.
    ///
    /// ```
    /// use nerode::language::{Expression, Limits, Notation};
    ///
    /// let limits = Limits::new();
    /// let long = Expression::parse("1*0 + 1*0(ε+0+1)*(ε+0+1)", Notation::TEXTBOOK, &limits)?;
    /// assert_eq!(long.simplify(&limits)?.to_string(), "1*0(0+1)*");
    /// # Ok::<(), nerode::language::Error>(())
    /// ```
    pub fn simplify(&self, limits: &Limits) -> Result<Expression> {
        Ok(self.rewrite(false, limits)?.0)
    }

    /// The result of [`simplify`](Expression::simplify), and the steps that lead to it.
    pub fn simplify_with_steps(&self, limits: &Limits) -> Result<(Expression, Vec<Rewrite>)> {
        self.rewrite(true, limits)
    }

    fn rewrite(&self, traced: bool, limits: &Limits) -> Result<(Expression, Vec<Rewrite>)> {
        let budget = &mut limits.budget();
        let mut writer = Writer::new(self.notation())?;
        for thrifty in [false, true] {
            let (terms, root) = self.to_terms(budget)?;
            let trace = traced.then(Trace::default);
            let mut rewriter = Rewriter { thrifty, trace, ..Rewriter::new(terms, self.notation()) };
            let simple = rewriter.finish(root, budget)?;
            let result = match writer.write(&rewriter.terms, simple, budget) {
                Ok(result) if simple == root && result.length() >= self.typed_length() => break,
                Ok(result) if result.length() <= self.typed_length() => result,
                Err(error) if error.limit() == Some(Limit::Steps) => return Err(error),
                _ => continue,
            };
            let mut steps = Vec::new();
            for (law, term) in rewriter.trace.unwrap_or_default().steps {
                steps.push(Rewrite { law, result: writer.write(&rewriter.terms, term, budget)? });
            }
            return Ok((result, steps));
        }
        Ok((self.at_its_shortest(), Vec::new()))
    }
}

/// A law that applies, and the term that it gives.
type Applied = Option<(&'static str, TermId)>;

#[derive(Default)]
struct Trace {
    /// The way down to the term in hand: each ancestor, its children, and which one was entered.
    path: Vec<(TermId, Vec<TermId>, usize)>,
    steps: Vec<(&'static str, TermId)>,
}

pub(crate) struct Rewriter {
    pub(crate) terms: Terms,
    /// Whether the notation has classes and counts.
    unix: bool,
    /// Whether to write `E+`, `E?` and `E{n}`. They come last, since they hide common factors.
    shorthands: bool,
    /// Whether to pass over rewrites that save symbols but cost characters, as `a(b+c)` does.
    thrifty: bool,
    /// What each term came to, without shorthands and with them.
    normal: [HashMap<TermId, TermId>; 2],
    /// The steps that tests of inclusion may still take at this node.
    fuel: usize,
    trace: Option<Trace>,
}

impl Rewriter {
    pub(crate) fn new(terms: Terms, notation: Notation) -> Rewriter {
        let (unix, normal) = (notation == Notation::Unix, Default::default());
        Rewriter { terms, unix, shorthands: false, thrifty: false, normal, fuel: 0, trace: None }
    }

    /// Applies the laws, and writes no shorthands.
    pub(crate) fn simplify(&mut self, term: TermId, budget: &mut Budget) -> Result<TermId> {
        self.shorthands = false;
        self.normalize(term, 0, budget)
    }

    /// Applies the laws, and then the shorthands of the notation.
    pub(crate) fn finish(&mut self, term: TermId, budget: &mut Budget) -> Result<TermId> {
        let term = self.simplify(term, budget)?;
        self.shorthands = self.unix;
        self.normalize(term, 0, budget)
    }

    fn known(&self, term: TermId) -> Option<TermId> {
        let normal = self.normal[usize::from(self.shorthands)].get(&term).copied();
        // A trace shows the steps again for each copy of a subexpression.
        normal.filter(|&normal| normal == term || self.trace.is_none())
    }

    fn normalize(&mut self, term: TermId, depth: usize, budget: &mut Budget) -> Result<TermId> {
        let mut current = term;
        let normal = loop {
            if let Some(normal) = self.known(current) {
                break normal;
            }
            current = self.normalize_children(current, depth, budget)?;
            match self.apply_law(current, depth, budget)? {
                Some(next) => current = next,
                None => break current,
            }
        };
        self.normal[usize::from(self.shorthands)].extend([(term, normal), (normal, normal)]);
        Ok(normal)
    }

    fn normalize_children(
        &mut self,
        term: TermId,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<TermId> {
        let mut children = self.terms.children(term);
        budget.spend(2 * LOOKUP + LOOKUP / 4 * children.len())?;
        for index in 0..children.len() {
            if let Some(normal) = self.known(children[index]) {
                children[index] = normal;
                continue;
            }
            if let Some(trace) = &mut self.trace {
                budget.spend(children.len())?;
                trace.path.push((term, children.clone(), index));
            }
            children[index] = self.normalize(children[index], depth + 1, budget)?;
            self.trace.as_mut().map(|trace| trace.path.pop());
        }
        Ok(self.terms.with_children(term, children))
    }

    /// Applies one law at the top of `term`, whose children are in normal form.
    fn apply_law(
        &mut self,
        term: TermId,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Option<TermId>> {
        let width = self.terms.children(term).len();
        let allowance = 2000 + 8 * width;
        self.fuel = allowance;
        let applied = match self.terms.get(term) {
            Term::Union(alternatives) => {
                let may_deepen =
                    depth + self.terms.facts(term).height + 2 < budget.limits.get(Limit::Depth);
                self.union_law(&alternatives, may_deepen)
            }
            Term::Concat(parts) => self.concat_law(&parts),
            Term::Repeat(body, min, max) => self.closure_law(body, min, max),
            _ => None,
        };
        budget.spend(LOOKUP / 2 * width + 2 * (allowance - self.fuel))?;
        if let (Some((law, next)), Some(Trace { path, steps })) = (applied, &mut self.trace) {
            let whole = path.iter().rev().fold(next, |child, (parent, children, index)| {
                let mut children = children.clone();
                children[*index] = child;
                self.terms.with_children(*parent, children)
            });
            steps.push((law, whole));
        }
        self.terms.pay(budget)?;
        Ok(applied.map(|(_, next)| next))
    }
}

/// The items that `keep` accepts, if that is not all of them.
fn thinned(items: &[TermId], mut keep: impl FnMut(TermId) -> bool) -> Option<Vec<TermId>> {
    Some(items.iter().copied().filter(|&item| keep(item)).collect::<Vec<_>>())
        .filter(|kept| kept.len() < items.len())
}
