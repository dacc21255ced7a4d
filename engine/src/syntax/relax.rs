//! Relaxing a pattern, so that its matches do not depend on the text around them.
//!
//! Without its assertions, `\bid=\d+$` becomes `id=\d+`. That matches wherever the first does, also
//! when other text is joined to both ends of the haystack. So it can be sought in many haystacks
//! that lie end to end.

use super::ast::Ast;

impl Ast {
    /// The tree without assertions and look-around, and with plain groups for the atomic ones.
    pub(super) fn relaxed(&self) -> Ast {
        let children = || self.children().iter().map(Ast::relaxed);
        match self {
            Ast::Empty | Ast::Epsilon | Ast::Symbol(_) => self.clone(),
            Ast::Assert(_) | Ast::Around(_) | Ast::Keep => Ast::Epsilon,
            Ast::Group(_, body) | Ast::Atomic(body) => body.relaxed(),
            Ast::Union(_) => Ast::union(children().collect()),
            Ast::Concat(_) => Ast::concat(children().filter(|own| *own != Ast::Epsilon).collect()),
            Ast::Star(body) => Ast::repeat(body.relaxed(), 0, None, true),
            Ast::Repeat(own) => Ast::repeat(own.body.relaxed(), own.min, own.max, own.greedy),
        }
    }

    /// Whether [`Ast::relaxed`] may match where this tree does not.
    pub(super) fn has_assertions(&self) -> bool {
        matches!(self, Ast::Assert(_) | Ast::Around(_) | Ast::Atomic(_))
            || self.children().iter().any(Ast::has_assertions)
    }
}
