//! A search over part of a stream. It uses only DFAs, which can wait for more in any state.

use super::{NOWHERE, Search, Stage};
use crate::dfa::Flags;
use crate::search::Engine;
use crate::search::cache::Cache;
use crate::search::sink::Sink;

impl Search {
    #[inline]
    pub(super) fn is_open(&self, haystack: &[u8]) -> bool {
        self.end <= haystack.len()
    }

    /// Moves to a haystack that lacks the first `dropped` bytes of the last one.
    pub(in crate::search) fn rebase(&mut self, dropped: usize) {
        self.run.rebase(dropped);
        for position in [&mut self.from, &mut self.scan_start, &mut self.furthest] {
            *position = position.saturating_sub(dropped);
        }
        self.overrun = self.overrun.saturating_sub(2 * dropped.saturating_sub(self.overrun_start));
        self.overrun_start = self.overrun_start.saturating_sub(dropped);
        if self.last_end != NOWHERE {
            self.last_end = self.last_end.checked_sub(dropped).unwrap_or(NOWHERE);
        }
    }

    /// Runs to `end`, up to which the symbols are known. If `yields`, stops as soon as it is between matches.
    pub(in crate::search) fn drive_open<S: Sink>(
        &mut self,
        engine: &Engine,
        cache: &mut Cache,
        haystack: &[u8],
        end: usize,
        yields: bool,
        sink: &mut S,
    ) {
        (self.end, self.limit, self.stop) = (end, 0, Flags::NONE);
        (self.lanes_end, self.booked) = (0, None);
        loop {
            self.gate = if yields { self.run.at } else { NOWHERE - 1 };
            if self.stage == Stage::Between {
                if engine.plan.is_anchored() && self.from > 0 {
                    self.stage = Stage::Over;
                } else if yields || self.from >= self.end {
                    return;
                } else {
                    self.scan_start = self.scan_start.min(self.from);
                    self.start_dfa(engine, cache, haystack);
                }
            }
            if self.run_dfa(engine, cache, haystack, sink).is_break() {
                return;
            }
        }
    }
}
