//! The choice of factors: cutting patterns into rows of parts, and anchoring each row where it is
//! rarest. Every match of a pattern is a match of one of its rows.

use super::node::{Kind, Nodes, Part};
use super::profile::{AFTER, Profile};
use super::rarity::{Rarity, together};
use crate::syntax::{ByteSet, PatternId};

/// The most anchors that are tried in one row.
const ANCHORS: usize = 24;
/// The most parts that are looked at for one pattern, in search of better rows.
const EFFORT: usize = 20_000;

/// A row of parts, with the profile around its anchor.
#[derive(Clone, Debug)]
pub(super) struct Factor {
    pub(super) pattern: PatternId,
    pub(super) parts: Vec<Part>,
    /// How many of the parts are before the anchor.
    pub(super) anchor: usize,
    pub(super) profile: Profile,
    /// The chance of each set of the profile.
    pub(super) chances: Vec<f32>,
    /// About how many bytes of a match lie before the anchor.
    pub(super) lead: f32,
    /// About the time that its hits take, in nanoseconds for each byte of the haystack.
    cost: f32,
}

impl Factor {
    pub(super) fn before(&self) -> &[Part] {
        &self.parts[..self.anchor]
    }

    pub(super) fn after(&self) -> &[Part] {
        &self.parts[self.anchor..]
    }

    /// The chance of the set at `index` of the profile.
    pub(super) fn chance(&self, index: usize) -> f32 {
        self.chances.get(index).copied().unwrap_or(1.0)
    }

    /// The distance from a window that starts at `window` in the profile to the anchor.
    pub(super) fn to_anchor(&self, window: usize) -> isize {
        self.profile.anchor.cast_signed() - window.cast_signed()
    }
}

pub(super) struct Chooser<'a> {
    pub(super) nodes: &'a Nodes,
    pub(super) rarity: &'a Rarity<'a>,
    /// Whether there are many patterns. The walk back from any hit then pays for each lead.
    pub(super) crowded: bool,
}

impl Chooser<'_> {
    /// Appends factors that cover a pattern which cannot match the empty word.
    pub(super) fn cover(&self, pattern: PatternId, root: &Part, factors: &mut Vec<Factor>) {
        let mut row = Vec::new();
        self.nodes.flatten(root, &mut row);
        if let [only] = &row[..]
            && let Kind::Choice(all) = &only.kind
        {
            let chooser = Chooser { crowded: self.crowded || all.len() > 8, ..*self };
            return all.iter().for_each(|one| chooser.cover(pattern, one, factors));
        }
        let (mut pending, mut effort) = (vec![self.anchor(pattern, row)], EFFORT);
        while let Some(factor) = pending.pop() {
            match self.split(&factor, &mut effort) {
                Some(rows) => pending.extend(rows),
                None => factors.push(factor),
            }
        }
    }

    /// One row for each alternative of the choice at which that gains most, if it gains.
    fn split(&self, factor: &Factor, effort: &mut usize) -> Option<Vec<Factor>> {
        /// What one more factor costs the scan.
        const OVERHEAD: f32 = 0.002;
        let (mut best, mut least) = (None, factor.cost);
        for (index, part) in factor.parts.iter().enumerate() {
            let Kind::Choice(all) = &part.kind else { continue };
            let overhead = OVERHEAD * (all.len() as f32).sqrt() + 0.02;
            if overhead >= least || *effort == 0 {
                continue;
            }
            *effort = effort.saturating_sub(all.len() * factor.parts.len());
            let row = |one: &Part| {
                let mut row = factor.parts[..index].to_vec();
                self.nodes.flatten(one, &mut row);
                row.extend_from_slice(&factor.parts[index + 1..]);
                self.anchor(factor.pattern, row)
            };
            let rows: Vec<Factor> = all.iter().map(row).collect();
            let cost = overhead + rows.iter().map(|row| row.cost).sum::<f32>();
            if cost < least {
                (best, least) = (Some(rows), cost);
            }
        }
        best
    }

    /// Anchors a row. Points that a fixed distance separates have the same profile, so only those
    /// after a part of several lengths are tried.
    pub(super) fn anchor(&self, pattern: PatternId, parts: Vec<Part>) -> Factor {
        let mut best = self.anchored(pattern, &parts, 0, 0.0);
        let (mut lead, mut stretch, mut tried) = (0.0, 0_usize, 0);
        for (index, part) in parts.iter().enumerate() {
            lead += self.usual_length(part);
            stretch = stretch.saturating_add(part.lengths.min);
            if part.lengths.fixed().is_none() || stretch >= AFTER - 8 {
                let other = self.anchored(pattern, &parts, index + 1, lead);
                if other.cost < best.cost {
                    best = other;
                }
                (stretch, tried) = (0, tried + 1);
                if tried == ANCHORS {
                    break;
                }
            }
        }
        Factor { parts, ..best }
    }

    /// A factor that still lacks its parts.
    fn anchored(&self, pattern: PatternId, parts: &[Part], anchor: usize, lead: f32) -> Factor {
        let profile = Profile::new(&parts[..anchor], &parts[anchor..]);
        let chances: Vec<f32> = profile.sets.iter().map(|set| self.rarity.of(set)).collect();
        let rate = match self.crowded {
            true => (0..chances.len())
                .map(|start| together(chances[start..].iter().copied().take(6)))
                .fold(1.0, f32::min),
            false => {
                let mut sorted = chances.clone();
                sorted.sort_by(f32::total_cmp);
                together(sorted.into_iter().take(5))
            }
        };
        let others = if self.crowded { 1e-4 } else { 1e-6 };
        let cost = rate * 30.0 + (rate + others) * 2.0 * lead;
        Factor { pattern, parts: Vec::new(), anchor, profile, chances, lead, cost }
    }

    /// How far a walk back through `part` usually goes.
    fn usual_length(&self, part: &Part) -> f32 {
        let stop = match (ByteSet::ASCII & !part.bytes).len() {
            0 => 0.0,
            _ => 1.0 - self.rarity.of(&part.bytes),
        };
        let slack = (part.lengths.max - part.lengths.min) as f32;
        part.lengths.min as f32 + slack.min(1.0 / stop.max(1e-4))
    }
}
