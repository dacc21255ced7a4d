//! The choice between one lane and several.
//!
//! Lanes read every byte, at half the cost. One lane can skip, and stops at the first match of a
//! line. So the cost of each is measured by the DFA's own estimate, over periods of a few
//! thousand cycles. The cheaper runs, and the other is tried again at growing intervals.

/// Costs are in cycles for this many bytes.
pub(super) const COST_UNIT: u64 = 16;
/// In cycles: a little less than the largest window of lanes takes.
const PERIOD: u64 = 8000;
const LONGEST_INTERVAL: u32 = 128;

#[derive(Debug)]
pub(super) struct Pace {
    in_lanes: bool,
    /// The last cost of one lane, and of several.
    costs: [u64; 2],
    /// The period so far.
    bytes: u64,
    effort: u64,
    /// The periods until the dearer way is tried, and between such trials.
    until_trial: u32,
    interval: u32,
}

impl Default for Pace {
    fn default() -> Pace {
        let costs = [4 * COST_UNIT, 2 * COST_UNIT];
        Pace { in_lanes: true, costs, bytes: 0, effort: 0, until_trial: 2, interval: 2 }
    }
}

impl Pace {
    #[inline]
    pub(super) fn in_lanes(&self) -> bool {
        self.in_lanes
    }

    /// What a long haystack costs without a filter.
    #[inline]
    pub(super) fn cost(&self) -> u64 {
        self.costs[0].min(self.costs[1])
    }

    /// About as many bytes as one lane passes in a period.
    #[inline]
    pub(super) fn stretch(&self) -> usize {
        (PERIOD * COST_UNIT / self.costs[0].clamp(1, 4 * COST_UNIT)) as usize
    }

    /// Books a stretch that was run in the present way.
    pub(super) fn record(&mut self, bytes: usize, effort: u64) {
        self.bytes += bytes as u64;
        self.effort += effort;
        if self.effort < PERIOD || self.bytes == 0 {
            return;
        }
        let lanes_were_cheaper = self.costs[1] <= self.costs[0];
        self.costs[usize::from(self.in_lanes)] = self.effort * COST_UNIT / self.bytes;
        (self.bytes, self.effort) = (0, 0);
        self.in_lanes = self.costs[1] <= self.costs[0];
        if self.in_lanes != lanes_were_cheaper {
            (self.until_trial, self.interval) = (2, 2);
        }
        self.until_trial -= 1;
        if self.until_trial == 0 {
            self.interval = (self.interval * 2).min(LONGEST_INTERVAL);
            (self.in_lanes, self.until_trial) = (!self.in_lanes, self.interval);
        }
    }
}
