//! Laws over language variables.
//!
//! An equation built from union, concatenation and star holds for all languages exactly when it
//! holds with each variable frozen to a symbol of its own. The same is true of an inclusion, since
//! E ⊆ F says that E + F = F. So a law is decided by comparing two ordinary expressions.

use super::decide::{Relation, compare};
use super::{Error, Expression, Limits, Notation, Operand, Result, Witness};

/// Each sign, what it asks, and whether it has its sides the other way round.
const SIGNS: [(&str, Relation, bool); 6] = [
    ("<=", Relation::Subset, false),
    ("⊆", Relation::Subset, false),
    (">=", Relation::Subset, true),
    ("⊇", Relation::Subset, true),
    ("=", Relation::Equal, false),
    ("≡", Relation::Equal, false),
];

/// An equation or an inclusion in textbook notation, whose capital letters stand for any language.
///
/// ```
/// use nerode::language::{Law, Limits};
///
/// let limits = Limits::new();
/// let refute = |law| Law::parse(law, 'ε', &limits)?.refute(&limits);
/// assert_eq!(refute("(L + M)* = (L*M*)*")?, None);
/// assert_eq!(refute("LM = ML")?.unwrap().word, "LM");
/// # Ok::<(), nerode::language::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Law {
    left: Expression,
    right: Expression,
    relation: Relation,
    swapped: bool,
}

impl Law {
    /// Reads two expressions with `=`, `⊆`, `<=`, `⊇` or `>=` between them. The letter `epsilon`
    /// stands for the empty word.
    pub fn parse(text: &str, epsilon: char, limits: &Limits) -> Result<Law> {
        let usage = "a law is two expressions with one `=`, `⊆` or `<=` between them";
        let (at, (sign, relation, swapped)) =
            find_sign(text).ok_or_else(|| Error::syntax(usage))?;
        if find_sign(&text[at + sign.len()..]).is_some() || text[..at].ends_with('!') {
            return Err(Error::syntax(usage));
        }
        let notation = Notation::Textbook { epsilon };
        let left = Expression::parse(&text[..at], notation, limits)?;
        let right = Expression::parse_from(text, at + sign.len(), notation, &mut limits.budget())?;
        Ok(Law { left, right, relation, swapped })
    }

    /// The first word, in the law's own letters, that shows it false; `None` if it is true.
    pub fn refute(&self, limits: &Limits) -> Result<Option<Witness>> {
        let (left, right) = (self.left.to_nfa(limits)?, self.right.to_nfa(limits)?);
        let budget = &mut limits.budget();
        if !self.swapped {
            return compare(&left, &right, self.relation, budget);
        }
        let witness = compare(&right, &left, self.relation, budget)?;
        Ok(witness.map(|witness| Witness { holder: Operand::Right, ..witness }))
    }
}

/// The first sign that no backslash escapes, and where it is.
fn find_sign(text: &str) -> Option<(usize, (&'static str, Relation, bool))> {
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        if c == '\\' {
            chars.next();
        } else if let Some(&sign) = SIGNS.iter().find(|sign| text[at..].starts_with(sign.0)) {
            return Some((at, sign));
        }
    }
    None
}
