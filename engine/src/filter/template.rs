//! The usual matches of a row, checked with a few vector operations.
//!
//! Each symbol is cut down to two variants of its shortest length, and each variant is a range for
//! each of its bytes: `(?i)ш` has `D0 A8` and `D1 88`, and `\d` has `30-39` twice. What fits is a
//! match. What does not may still be one, unless nothing was cut.

use regex_syntax::utf8::Utf8Sequences;

use super::edge::Edge;
use super::factor::Factor;
use super::node::{Kind, Node, total_lengths};
use crate::syntax::{LookSet, Symbol};
use crate::vector::{BLOCK, Vector, low_bits};

#[derive(Debug)]
#[repr(C, align(64))]
pub(super) struct Template {
    /// For each variant, the lowest and the highest byte at each place.
    ranges: [[[u8; BLOCK]; 2]; 2],
    /// The places whose byte goes on a character, and so must keep to its variant.
    inner: u64,
    /// The places past the end.
    beyond: u64,
    pub(super) len: usize,
    /// How far a hit lies after the start.
    pub(super) lag: usize,
    /// Whether every match fits.
    pub(super) is_complete: bool,
    /// The assertions, by their distance from the start.
    edges: Box<[(usize, Edge)]>,
}

type Variant = Vec<(u8, u8)>;

impl Template {
    /// For hits at `window` in the profile. `None` if the row is too long.
    pub(super) fn new(factor: &Factor, window: usize, terminator: u8) -> Option<Template> {
        let len = Some(total_lengths(&factor.parts).min).filter(|&len| len <= BLOCK)?;
        let (mut ranges, mut inner, mut is_complete) = ([[[0; BLOCK]; 2]; 2], 0, true);
        let (mut edges, mut at) = (Vec::new(), 0);
        for part in &factor.parts {
            if let Kind::Look(look) = part.kind {
                edges.push((at, Edge::new(LookSet::default().with(look), terminator)));
                continue;
            }
            let all = variants(part);
            is_complete &= all.len() <= 2 && part.lengths.fixed().is_some();
            for ([lowest, highest], variant) in ranges.iter_mut().zip(all.iter().cycle()) {
                for (place, &range) in (at..).zip(variant) {
                    (lowest[place], highest[place]) = range;
                }
            }
            inner |= (low_bits(part.lengths.min) & !1) << at;
            at += part.lengths.min;
        }
        let lag =
            total_lengths(factor.before()).min.checked_add_signed(-factor.to_anchor(window))?;
        Some(Template {
            ranges,
            inner,
            beyond: !low_bits(len),
            len,
            lag,
            is_complete,
            edges: edges.into(),
        })
    }

    /// Whether the bytes at `start` fit, whatever the assertions say.
    #[inline(always)]
    pub(super) fn fits<V: Vector>(&self, v: V, haystack: &[u8], start: usize) -> bool {
        let bytes = match haystack[start..].first_chunk() {
            Some(block) => v.load(block),
            None if start + self.len > haystack.len() => return false,
            None => v.load_tail(haystack, start),
        };
        let [[a, b], [c, d]] = &self.ranges;
        let first = v.within(bytes, v.load(a), v.load(b));
        let second = v.within(bytes, v.load(c), v.load(d));
        let agree = first & first << 1 | second & second << 1;
        (first | second) & (agree | !self.inner) | self.beyond == u64::MAX
    }

    #[inline(always)]
    pub(super) fn edges_hold(&self, haystack: &[u8], start: usize) -> bool {
        self.edges.iter().all(|(distance, edge)| edge.holds_at(haystack, start + distance))
    }
}

/// Up to three products of ranges among the shortest members of a class, the widest first. Longer
/// characters have two only if these differ at one place, so that they cannot be mixed.
fn variants(class: &Node) -> Vec<Variant> {
    let Kind::Class(symbol, shapes) = &class.kind else { return Vec::new() };
    let mut all: Vec<Variant> = match symbol {
        Symbol::Chars(set) if class.lengths.min > 1 => {
            let ranges =
                set.ranges().iter().flat_map(|&(first, last)| Utf8Sequences::new(first, last));
            let shortest =
                ranges.take_while(|sequence| sequence.len() == class.lengths.min).take(3);
            shortest
                .map(|sequence| {
                    sequence.into_iter().map(|range| (range.start, range.end)).collect()
                })
                .collect()
        }
        Symbol::Char(_) => vec![shapes[0].iter().map(|set| set.ranges()[0]).collect()],
        _ => shapes[0][0].ranges().into_iter().map(|range| vec![range]).collect(),
    };
    all.sort_by_key(|variant| variant.last().map(|&(first, last)| u8::MAX - (last - first)));
    if let [first, second, ..] = &all[..]
        && first.len() > 2
        && first.iter().zip(second).filter(|(a, b)| a != b).count() > 1
    {
        return vec![first.clone(); 3];
    }
    all
}
