//! Bounds of groups that follow from other bounds, which RE2C calls fixed tags.
//!
//! In `url="([^"]+)"` the group starts 5 bytes after the match does, and ends 1 byte before it. In
//! `(.*?) = (.*)` the first group ends 3 bytes before the second starts. No automaton has to track such
//! a bound, and if all are tied to the ends of the match, groups need no automaton at all. A bound can
//! be fixed only outside all repetitions and alternatives, where every match passes it once.

use super::{Ast, GroupId, Lengths, Symbol};
use crate::sort;

/// The slots of the match itself.
const START: usize = 0;
const END: usize = 1;

/// A capture slot that lies at a fixed distance from another, which is not fixed itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FixedTag {
    pub(crate) slot: usize,
    pub(crate) base: usize,
    pub(crate) distance: isize,
}

/// The bounds of all groups, each at its distance from an end of the match.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct FixedGroups {
    pub(crate) tags: Box<[FixedTag]>,
    /// The distances count symbols, as in `(\d{4})-(\d\d)`, and so hold only for a match in ASCII.
    pub(crate) needs_ascii: bool,
}

impl FixedGroups {
    /// `None` unless all `groups` of the tree are fixed. `in_bytes` is what [`FixedTag::all`] gave.
    pub(crate) fn of(tree: &Ast, groups: usize, in_bytes: &[FixedTag]) -> Option<FixedGroups> {
        let needs_ascii = in_bytes.len() < 2 * groups;
        let tags =
            if needs_ascii { fixed_tags(tree, |_| Lengths::exactly(1)) } else { in_bytes.into() };
        (tags.len() == 2 * groups).then_some(FixedGroups { tags, needs_ascii })
    }
}

impl FixedTag {
    /// The fixed tags of a tree that has no `\K`, and no groups inside look-around, in the order of
    /// their slots.
    pub(crate) fn all(tree: &Ast) -> Box<[FixedTag]> {
        fixed_tags(tree, Symbol::lengths)
    }
}

fn fixed_tags(tree: &Ast, measure: fn(&Symbol) -> Lengths) -> Box<[FixedTag]> {
    let mut walk = Walk { measure, tags: Vec::new(), first_open: 0, offset: 0, is_at_start: true };
    walk.visit(tree);
    if !walk.is_at_start {
        walk.pass(END);
    }
    walk.close();
    sort::by_key(&mut walk.tags, |tag| tag.slot);
    walk.tags.into()
}

/// Goes through a pattern from left to right. Parts of varying length cut it into segments, and the
/// tags of one segment get one base.
struct Walk {
    measure: fn(&Symbol) -> Lengths,
    /// Those from `first_open` on are in the current segment, at their distance from its beginning.
    tags: Vec<FixedTag>,
    first_open: usize,
    /// The length of the current segment so far.
    offset: isize,
    is_at_start: bool,
}

impl Walk {
    fn visit(&mut self, tree: &Ast) {
        match tree {
            Ast::Concat(parts) => parts.iter().for_each(|part| self.visit(part)),
            Ast::Group(GroupId(group), body) => {
                self.pass(2 * *group as usize);
                self.visit(body);
                self.pass(2 * *group as usize + 1);
            }
            _ => match tree.lengths_by(self.measure).fixed() {
                Some(len) => self.offset = self.offset.saturating_add_unsigned(len),
                None => self.close(),
            },
        }
    }

    fn pass(&mut self, slot: usize) {
        self.tags.push(FixedTag { slot, base: START, distance: self.offset });
    }

    /// Ends a segment. Its last tag is the best base, since the fewest threads get that far.
    fn close(&mut self) {
        if !self.is_at_start && self.tags.len() > self.first_open {
            let last = self.tags.remove(self.tags.len() - 1);
            for tag in &mut self.tags[self.first_open..] {
                (tag.base, tag.distance) = (last.slot, tag.distance - last.distance);
            }
        }
        (self.first_open, self.offset, self.is_at_start) = (self.tags.len(), 0, false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree(pattern: &str) -> Ast {
        crate::syntax::parse(pattern, &Default::default()).unwrap().0
    }

    fn listed(tags: &[FixedTag]) -> Vec<(usize, usize, isize)> {
        tags.iter().map(|tag| (tag.slot, tag.base, tag.distance)).collect()
    }

    #[test]
    fn a_bound_is_tied_to_an_end_or_to_the_last_bound_of_its_segment() {
        let of = |pattern| listed(&FixedTag::all(&tree(pattern)));
        assert_eq!(of(r#"é="([^"]+)""#), [(2, START, 4), (3, END, -1)]);
        assert_eq!(of(r"(.*?) = (.*)"), [(2, START, 0), (3, 4, -3), (5, END, 0)]);
        assert_eq!(of(r"a*(b)(c)+(d)e*"), [(2, 3, -1), (6, 7, -1)]);
        for pattern in ["(a)?", "(a)|b", "(a){2}", "a*(b+)c*"] {
            assert_eq!(of(pattern), [], "{pattern}");
        }
    }

    #[test]
    fn groups_need_no_automaton_if_all_bounds_are_tied_to_the_ends() {
        let of = |pattern, groups| {
            let tree = tree(pattern);
            let fixed = FixedGroups::of(&tree, groups, &FixedTag::all(&tree))?;
            Some((listed(&fixed.tags), fixed.needs_ascii))
        };
        assert_eq!(of("x(é)", 1), Some((vec![(2, START, 1), (3, START, 3)], false)));
        assert_eq!(of(r"a+b*(\d\d)", 1), Some((vec![(2, END, -2), (3, END, 0)], true)));
        assert_eq!(of("(a+)(b+)", 2), None);
        assert_eq!(of("(a)(b)?", 2), None);
    }
}
