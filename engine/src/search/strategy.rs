//! The strategy of a regex: how it is searched, decided once from its trees.
//!
//! Every choice that follows from the pattern alone is made here: the anchors, the bounds on a
//! match's length, and how a prefilter may be used. The searches read it, and `explain` prints it.
//! Which kind of prefilter is best depends on the text too, so that is left to `Prefilter::new`.

use crate::adapt::frequency;
use crate::prefilter::RunPattern;
use crate::syntax::{Ast, ByteSet, End, FixedGroups, FixedTag, Lengths, Look, Patterns, Symbol};
use crate::tuning::{Feature, Tuning};

/// A loop that takes this share of all bytes, like `.*` or `[^;]+`, reads on to the end of a line.
/// One that stops at spaces, like `\w+` or `\S+`, does not.
const WIDE_LOOP_FREQUENCY: f32 = 0.9;
/// A DFA reads this many bytes in the time that a prefilter takes for a line.
const WIDE_LOOP_LENGTH: u32 = 16;

#[derive(Debug)]
pub(super) struct Strategy {
    pub(super) lengths: Lengths,
    pub(super) fixed_len: Option<usize>,
    /// The fewest bytes that must be left of a haystack, and how many more there may be. They are
    /// bounded above if every match is the whole haystack.
    least_left: usize,
    more_left: usize,
    pub(super) anchors: Anchors,
    /// Whether there is one pattern, and its every match is the whole haystack. To find it is then
    /// to ask whether it matches.
    pub(super) is_whole_match: bool,
    /// In up to so many bytes, `is_match` may ignore the bounds of long counted repetitions.
    pub(super) length_within_counts: Option<usize>,
    /// Whether a match is reported from a `\K` on, which only the DFA for captures can place.
    pub(super) has_keep: bool,
    /// Whether that DFA has tags that are no group's.
    pub(super) has_other_tags: bool,
    /// The bounds of groups that it need not track.
    pub(super) fixed_tags: Box<[FixedTag]>,
    /// If there are groups, and they need no DFA.
    pub(super) fixed_groups: Option<FixedGroups>,
    /// If a match is tied to an end of a haystack that is not empty, the bytes that can stand there.
    first_bytes: ByteSet,
    last_bytes: ByteSet,
    pub(super) prefiltering: PrefilterUse,
}

/// Which ends of the haystack the matches are tied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchors {
    /// A match may stand anywhere.
    None,
    /// Every match starts at the start, so there is one attempt.
    Start,
    /// Every match ends at the end, so the reverse DFA reads back from there.
    End,
    /// Some are tied to the start and the others to the end, as in `^\s+|\s+$`. Both are tried.
    Either,
}

#[derive(Debug)]
pub(super) enum PrefilterUse {
    Never,
    /// An anchored pattern that may read a whole line: a prefilter can rule a short haystack out
    /// sooner. On a long one it could scan far beyond where the DFA stops.
    ToRuleOut,
    /// A prefilter finds the places where a match can be.
    ToSearch,
    /// The pattern is a run of one class, whose matches are read off bit masks.
    ClassRun(RunPattern),
}

impl Strategy {
    pub(super) fn new(patterns: &Patterns, tuning: Tuning) -> Strategy {
        let trees = patterns.trees();
        let all_pass = |looks: &[Look]| {
            trees.is_some_and(|trees| trees.iter().all(|tree| tree.always_passes(looks)))
        };
        let (at_start, at_end) = (all_pass(&[Look::TextStart]), all_pass(&[Look::TextEnd]));
        let may_read_back = tuning.allows(Feature::FromEnd);
        let anchors = if at_start {
            Anchors::Start
        } else if may_read_back && at_end {
            Anchors::End
        } else if may_read_back && all_pass(&[Look::TextStart, Look::TextEnd]) {
            Anchors::Either
        } else {
            Anchors::None
        };

        let (lengths, perl) = (patterns.lengths(), patterns.perl());
        let class_run = || RunPattern::of(patterns).filter(|_| tuning.allows(Feature::ClassRuns));
        let prefiltering = if let Some(run) = class_run() {
            PrefilterUse::ClassRun(run)
        } else if !tuning.allows(Feature::Filters) || !patterns.may_need_text() {
            PrefilterUse::Never
        } else if anchors == Anchors::None {
            PrefilterUse::ToSearch
        } else if trees.unwrap_or_default().iter().any(has_wide_loop) {
            PrefilterUse::ToRuleOut
        } else {
            PrefilterUse::Never
        };

        let longest_slice = isize::MAX.cast_unsigned();
        let may_rule_out = tuning.allows(Feature::Filters);
        let most_left = if at_start && at_end && may_rule_out {
            lengths.max.min(longest_slice)
        } else {
            longest_slice
        };
        let least_left = lengths.min.min(longest_slice);
        let more_left = most_left.saturating_sub(least_left);
        let bytes_at = |end: End, is_tied: bool| match trees {
            Some(trees) if is_tied && may_rule_out && (lengths.min > 0 || at_start && at_end) => {
                trees.iter().fold(ByteSet::EMPTY, |all, tree| all | tree.bytes_at(end))
            }
            _ => ByteSet::ALL,
        };
        let first_bytes = bytes_at(End::Front, at_start || anchors == Anchors::Either);
        let last_bytes = bytes_at(End::Back, anchors == Anchors::End);
        let fixed_len = lengths.fixed();
        let has_other_tags = perl.has_keep || perl.has_groups_in_around;
        let (fixed_groups, fixed_tags) = match (trees, patterns.groups().len() - 1) {
            (Some([tree]), groups @ 1..)
                if !has_other_tags && tuning.allows(Feature::FixedGroups) =>
            {
                let tags = FixedTag::all(tree);
                (FixedGroups::of(tree, groups, &tags), tags)
            }
            _ => Default::default(),
        };
        Strategy {
            lengths,
            fixed_len,
            least_left,
            more_left,
            anchors,
            is_whole_match: at_start && at_end && patterns.len() == 1 && !perl.has_keep,
            length_within_counts: patterns.length_within_counts().filter(|_| !perl.has_around),
            has_keep: perl.has_keep,
            has_other_tags,
            fixed_tags,
            fixed_groups,
            first_bytes,
            last_bytes,
            prefiltering,
        }
    }

    #[inline]
    pub(super) fn is_anchored(&self) -> bool {
        self.anchors == Anchors::Start
    }

    /// False if the length of the haystack, or the byte at one of its ends, shows that no match
    /// starts at or after `from`.
    #[inline(always)]
    pub(super) fn admits(&self, haystack: &[u8], from: usize) -> bool {
        if haystack.len().wrapping_sub(from).wrapping_sub(self.least_left) > self.more_left {
            return false;
        }
        if self.is_anchored() {
            return from == 0 && self.may_start_with(haystack);
        }
        self.anchors != Anchors::End
            || haystack.last().is_none_or(|&last| self.last_bytes.contains(last))
    }

    /// False if the first byte shows that no match is tied to the start.
    #[inline(always)]
    pub(super) fn may_start_with(&self, haystack: &[u8]) -> bool {
        haystack.first().is_none_or(|&first| self.first_bytes.contains(first))
    }
}

fn has_wide_loop(tree: &Ast) -> bool {
    let is_wide = |body: &Ast| {
        let bytes = match body.ungrouped() {
            Ast::Symbol(Symbol::Chars(set)) => set.ascii(),
            Ast::Symbol(Symbol::Bytes(set)) => **set,
            _ => ByteSet::EMPTY,
        };
        bytes.contains(b' ')
            && frequency::of_set(&(!bytes & ByteSet::ASCII)) < 1.0 - WIDE_LOOP_FREQUENCY
    };
    match tree.as_repeat() {
        Some((body, _, max, _))
            if max.is_none_or(|max| max > WIDE_LOOP_LENGTH) && is_wide(body) =>
        {
            true
        }
        _ if let Ast::Around(around) = tree => has_wide_loop(&around.body),
        _ => tree.children().iter().any(has_wide_loop),
    }
}
