//! Replacement templates: text with `$1`, `$name`, `${name}` and `$$` in it.

use std::ops::Range;

use crate::syntax::Groups;

/// A part of a template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    /// These bytes of the template. They are cut only next to ASCII, so never inside a character.
    Text(Range<usize>),
    /// The text of this group, which need not exist.
    Group(usize),
}

impl Piece {
    /// Whether it takes more than the bounds of the match to expand it.
    #[inline]
    pub(super) fn needs_groups(&self) -> bool {
        matches!(self, Piece::Group(1..))
    }
}

/// The pieces of a template, in order. References to unknown names are left out.
pub(super) struct Pieces<'a> {
    template: &'a [u8],
    names: Option<&'a Groups>,
    at: usize,
    /// Where a name in braces must end. Without it, `${${${…` would take quadratic time.
    last_brace: usize,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(template: &'a [u8], names: Option<&'a Groups>) -> Pieces<'a> {
        let last_brace = template.iter().rposition(|&byte| byte == b'}').unwrap_or(0);
        Pieces { template, names, at: 0, last_brace }
    }

    /// The name or number that starts at `at`, just after a `$`, and where the reference ends.
    fn reference(&self, at: usize) -> Option<(&'a str, usize)> {
        let rest = &self.template[at..];
        if rest.first() == Some(&b'{') {
            let close = memchr::memchr(b'}', self.template.get(at..=self.last_brace)?)?;
            return Some((str::from_utf8(&rest[1..close]).ok()?, at + close + 1));
        }
        let len = rest.iter().take_while(|&&b| b == b'_' || b.is_ascii_alphanumeric()).count();
        Some((str::from_utf8(&rest[..len]).ok()?, at + len)).filter(|_| len > 0)
    }
}

impl Iterator for Pieces<'_> {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        loop {
            let start = self.at;
            match &self.template[start..] {
                [] => return None,
                [b'$', b'$', ..] => {
                    self.at += 2;
                    return Some(Piece::Text(start..start + 1));
                }
                [b'$', ..] if let Some((name, end)) = self.reference(start + 1) => {
                    self.at = end;
                    if let Some(group) = name.parse().ok().or_else(|| self.names?.index_of(name)) {
                        return Some(Piece::Group(group));
                    }
                }
                [_, rest @ ..] => {
                    self.at += 1 + memchr::memchr(b'$', rest).unwrap_or(rest.len());
                    return Some(Piece::Text(start..self.at));
                }
            }
        }
    }
}

/// Keeps a trait's method out of other crates' reach: they cannot name this type.
#[derive(Debug)]
pub struct Private;

/// Implements the `Replacer` that is in scope for a type that holds a template.
macro_rules! template_replacer {
    ([$($generics:tt)*] $holder:ty) => {
        impl<$($generics)*> Replacer for $holder {
            fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut HayBuf) {
                caps.expand(&self[..], dst);
            }

            fn no_expansion(&mut self) -> Option<std::borrow::Cow<'_, Hay>> {
                let text = &self[..];
                (!raw(text).contains(&b'$')).then_some(std::borrow::Cow::Borrowed(text))
            }

            fn as_template(&self, _: $crate::api::template::Private) -> Option<&Hay> {
                Some(&self[..])
            }
        }
    };
}

pub(super) use template_replacer;
