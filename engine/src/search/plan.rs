//! What the patterns allow, worked out once from their trees.

use super::class_run::Shape;
use crate::syntax::{Lengths, Look, Patterns};
use crate::tuning::{Feature, Tuning};

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) lengths: Lengths,
    pub(super) fixed_len: Option<usize>,
    pub(super) route: Route,
}

/// How a search begins. Any route may end in the forward DFA.
#[derive(Debug)]
pub(super) enum Route {
    /// Every match starts at the start of the text, so most attempts fail within a few bytes.
    FromStart,
    /// Every match ends at the end of the text.
    FromEnd,
    ClassRun(Shape),
    /// Through a filter if there is one, else over every byte.
    Scan,
}

impl Plan {
    pub(super) fn new(patterns: &Patterns, tuning: Tuning) -> Plan {
        let route = if patterns.always_pass(Look::TextStart) {
            Route::FromStart
        } else if tuning.allows(Feature::FromEnd) && patterns.always_pass(Look::TextEnd) {
            Route::FromEnd
        } else if tuning.allows(Feature::ClassRuns)
            && let Some(shape) = Shape::of(patterns)
        {
            Route::ClassRun(shape)
        } else {
            Route::Scan
        };

        let lengths = patterns.lengths();
        Plan { lengths, fixed_len: lengths.fixed(), route }
    }

    #[inline]
    pub(super) fn is_anchored(&self) -> bool {
        matches!(self.route, Route::FromStart)
    }

    /// False if no match can start at or after `from`, whatever the `len` bytes are.
    #[inline]
    pub(super) fn admits(&self, len: usize, from: usize) -> bool {
        len.checked_sub(from).is_some_and(|left| left >= self.lengths.min)
            && (from == 0 || !self.is_anchored())
    }
}
