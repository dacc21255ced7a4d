//! Approximate verification: could a factor's whole sequence match at a hit?
//!
//! The factor is matched outward from its pivot, in each direction. A mask of 128 bits holds every
//! distance from the pivot that some path has reached, so all paths advance together, and a loop
//! over a class takes one addition. A path that goes beyond 127 bytes counts as a match. So a check
//! takes constant time, and may accept a false hit, but never refuses a true one.
//!
//! It is also approximate in loops over groups, in look-ahead, where a class meets text beyond ASCII,
//! and once it has visited too many nodes. Otherwise it has found a true match of the sequence.

use crate::adapt::{Cycles, cost};
use crate::prefilter::extract::{Factor, Kind, Part, PartNode};
use crate::syntax::{ByteSet, Look, Side};
use crate::vector::{Isa, bits, low_bits};

const VIEW: usize = 127;
/// One more byte is read, since two whole blocks are quicker to load than a part of one.
const READ: usize = VIEW + 1;
/// The most nodes that one check visits.
const FUEL: usize = 200;
/// Up to this many paths are quicker to follow one by one than by a vector look-up.
const FEW_PATHS: u32 = 4;
/// The same for the bytes that one path reads in a loop.
const SHORT_RUN: usize = 8;
/// Ruling this many alternatives out by their first byte takes as long as visiting one node.
const ALTERNATIVES_FOR_A_NODE: usize = 8;

/// A match of a factor's sequence.
#[derive(Clone, Copy, Debug)]
pub(in crate::prefilter) struct Proof {
    /// The bounds of the shortest match around the pivot.
    pub(in crate::prefilter) start: usize,
    pub(in crate::prefilter) end: usize,
    pub(in crate::prefilter) cost: Cycles,
}

/// `Err`, with what it cost, if a hit belongs to no match. Otherwise the match, if that is certain.
pub(in crate::prefilter) type Verdict = Result<Option<Proof>, Cycles>;

/// Whether a match of the factor has its pivot at `pivot`.
pub(in crate::prefilter) fn verify_approximately(
    factor: &Factor,
    haystack: &[u8],
    pivot: usize,
    (isa, terminator): (Isa, u8),
) -> Verdict {
    let (fuel, is_exact) = (FUEL, true);
    let bytes = &haystack[pivot..haystack.len().min(pivot + READ)];
    let mut ahead = View::<false> { bytes, haystack, pivot, isa, terminator, fuel, is_exact };
    let bytes = &haystack[pivot.saturating_sub(READ)..pivot];
    let mut behind = View::<true> { bytes, haystack, pivot, isa, terminator, fuel, is_exact };
    let ends = ahead.sequence(factor.after(), 1);
    let starts = if ends == Some(0) { ends } else { behind.sequence(factor.before(), 1) };
    let nodes = (2 * FUEL - ahead.fuel - behind.fuel) as Cycles;
    let cost = cost::SCALAR_VERIFICATION + nodes * cost::APPROXIMATE_NODE;
    match (starts, ends) {
        (Some(0), _) => Err(cost),
        (Some(starts), Some(ends)) if ahead.is_exact && behind.is_exact => {
            let [before, after] = [starts, ends].map(|own| own.trailing_zeros() as usize);
            Ok(Some(Proof { start: pivot - before, end: pivot + after, cost }))
        }
        _ => Ok(None),
    }
}

struct View<'h, const BACKWARD: bool> {
    bytes: &'h [u8],
    haystack: &'h [u8],
    pivot: usize,
    isa: Isa,
    terminator: u8,
    fuel: usize,
    /// Whether some path has truly reached each distance that a step gave.
    is_exact: bool,
}

/// Each step maps the distances at its start to those at its end, or to `None` if it cannot tell.
impl<const BACKWARD: bool> View<'_, BACKWARD> {
    fn sequence(&mut self, parts: &[Part], mut distances: u128) -> Option<u128> {
        let part = |index: usize| &*parts[if BACKWARD { parts.len() - 1 - index } else { index }];
        let mut index = 0;
        while index < parts.len() && distances != 0 {
            if distances.is_power_of_two() {
                // One path through ASCII needs no sets of distances.
                let mut distance = distances.trailing_zeros() as usize;
                while index < parts.len()
                    && part(index).is_class()
                    && let Some(byte) = self.byte(distance).filter(u8::is_ascii)
                {
                    if !part(index).bytes.contains(byte) {
                        return Some(0);
                    }
                    (index, distance) = (index + 1, distance + 1);
                }
                distances = (distance < VIEW).then(|| 1 << distance)?;
                if index == parts.len() {
                    break;
                }
            }
            distances = self.node(part(index), distances)?;
            index += 1;
        }
        Some(distances)
    }

    #[inline]
    fn node(&mut self, node: &PartNode, distances: u128) -> Option<u128> {
        self.fuel = self.fuel.checked_sub(1)?;
        self.step(node, distances).filter(|ends| ends >> VIEW == 0)
    }

    fn step(&mut self, node: &PartNode, distances: u128) -> Option<u128> {
        match &node.kind {
            Kind::Class(..) => self.class_run(node, 1, 1, distances),
            Kind::Look(look) => Some(self.look(*look, distances)),
            Kind::Ahead(_) => {
                self.is_exact = false;
                Some(distances)
            }
            Kind::Concat(parts) => self.sequence(parts, distances),
            Kind::Choice(all) => self.choice(all, distances),
            &Kind::Repeat { ref body, min, max, .. } => match (min, max) {
                _ if body.is_class() => self.class_run(body, min, max, distances),
                (0, 1) => Some(distances | self.node(body, distances)?),
                _ => {
                    self.is_exact = false;
                    let first = if min == 0 { distances } else { self.node(body, distances)? };
                    Some(run(self.members(body), node.lengths.max, first))
                }
            },
        }
    }

    fn choice(&mut self, all: &[Part], distances: u128) -> Option<u128> {
        self.fuel = self.fuel.checked_sub(all.len() / ALTERNATIVES_FOR_A_NODE)?;
        let next = few(distances).map_or(ByteSet::ALL, |paths| {
            paths.filter_map(|distance| self.byte(distance)).collect()
        });
        let mut ends = 0;
        for one in all {
            let first = match &one.kind {
                Kind::Concat(parts) if BACKWARD => parts.last().unwrap_or(one),
                Kind::Concat(parts) => parts.first().unwrap_or(one),
                _ => one,
            };
            if first.lengths.min == 0 || !(first.bytes & next).is_empty() {
                ends |= self.node(one, distances)?;
            }
        }
        Some(ends)
    }

    /// A loop over a class, byte by byte, if there are few paths and each soon ends within ASCII.
    #[inline]
    fn short_run(&self, class: &PartNode, min: usize, max: usize, distances: u128) -> Option<u128> {
        few(distances)?.try_fold(0, |ends, distance| {
            let mut len = 0;
            while len < max
                && let Some(byte) = self.byte(distance + len)
                && class.bytes.contains(byte)
            {
                (byte.is_ascii() && len < SHORT_RUN).then_some(())?;
                len += 1;
            }
            Some(ends | u128::from(low_bits(len + 1) & !low_bits(min)) << distance)
        })
    }

    /// Characters beyond ASCII are not decoded: any bytes of the class will do for them.
    fn class_run(
        &mut self,
        class: &PartNode,
        min: usize,
        max: usize,
        mut at: u128,
    ) -> Option<u128> {
        // A class that has both letters and the space between words seldom ends soon.
        let is_wide = max > SHORT_RUN && class.bytes.contains(b' ') && class.bytes.contains(b'e');
        if !is_wide && let Some(ends) = self.short_run(class, min, max, at) {
            return Some(ends);
        }
        let members = self.members(class);
        let is_bytewise = class.lengths.max == 1 || self.bytes.is_ascii();
        self.is_exact &= is_bytewise;
        let widest = if is_bytewise { 1 } else { class.lengths.max };
        let (min, max) = (min.saturating_mul(class.lengths.min), max.saturating_mul(widest));
        for _ in 0..min {
            at = (at & members) << 1;
            if at == 0 || at >> VIEW != 0 {
                return (at == 0).then_some(0);
            }
        }
        Some(run(members, max.saturating_sub(min), at))
    }

    fn look(&self, look: Look, distances: u128) -> u128 {
        let low = bits(distances as u64);
        let high = bits((distances >> 64) as u64).map(|distance| distance + 64);
        low.chain(high).fold(0, |held, distance| {
            let at = if BACKWARD { self.pivot - distance } else { self.pivot + distance };
            let left = Side::left_of(self.haystack, at, self.terminator);
            let right = Side::right_of(self.haystack, at, self.terminator);
            held | u128::from(look.holds(left, right)) << distance
        })
    }

    #[inline]
    fn byte(&self, distance: usize) -> Option<u8> {
        let index = if BACKWARD { self.bytes.len().wrapping_sub(distance + 1) } else { distance };
        self.bytes.get(index).copied()
    }

    /// A bit for each distance from which one of the node's bytes leads on.
    fn members(&self, node: &PartNode) -> u128 {
        let mut words = [0; 2];
        self.isa.member_masks(node.table(), self.bytes, &mut words);
        let members = u128::from(words[0]) | u128::from(words[1]) << 64;
        let unused = (READ - self.bytes.len()) as u32;
        let members = if BACKWARD { members.reverse_bits().unbounded_shr(unused) } else { members };
        members & (u128::MAX >> 1)
    }
}

/// The `distances` one by one, if they are few and near.
#[inline]
fn few(distances: u128) -> Option<impl Iterator<Item = usize>> {
    let near = u64::try_from(distances).ok()?;
    (near.count_ones() <= FEW_PATHS).then(|| bits(near))
}

/// The distances that up to `max` of the `members` lead to. The carry of the sum runs to the end
/// of each run of members.
fn run(members: u128, max: usize, distances: u128) -> u128 {
    let connected = ((distances & members) + members) ^ members | distances;
    if max >= VIEW {
        return connected;
    }
    let (mut near, mut covered) = (distances, 0);
    while covered < max {
        let step = (covered + 1).min(max - covered);
        near |= near << step;
        covered += step;
    }
    connected & near
}
