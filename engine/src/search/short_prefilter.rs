//! The prefilter on short haystacks, and how it comes to be settled.
//!
//! For its first few hundred calls, a regex keeps a tally of what the prefilter does. If few of its
//! candidates came to nothing, it is kept for good. Otherwise the haystacks are gathered as a
//! sample, and a second one is planned from that. The tally also shows whether a prefilter skips
//! anything: a validator sees little but matches, and is better off going straight to its DFA.
//!
//! Once that is settled nothing is counted any more, and the kernel is kept right here, so that a
//! haystack without a hit costs the caller one call.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::compiled::{Compiled, Revision};
use super::strategy::PrefilterUse;
use crate::adapt::{Cycles, Rate, cost};
use crate::prefilter::{Lead, PackedScan, Prefilter, unplanned_lead};
use crate::sink::Want;
use crate::tuning::Usage;
use crate::vector::Hits;

/// Up to this many bytes a haystack is short. Beyond it, lanes and later candidates begin to pay.
pub(super) const SHORT: usize = 768;
/// The calls in one tally: enough to tell a hit in every call from one in twenty.
const TALLIED_CALLS: u64 = 512;
/// A better prefilter could not save much if this one wastes no more on each call.
const TOLERATED_WASTE: Cycles = 6;
/// A kernel that is planned without a sample may test more bytes than the text needs. What it takes beyond
/// this, which is about three tests of Teddy, counts as waste too.
const ENOUGH_FOR_A_KERNEL: Rate = Rate::per_byte(0.2);
/// A verdict against the prefilter holds up to this many times the usual length, and a little more.
const LIKE_THESE: (u64, u64) = (4, 64);
/// The bytes that are gathered as a sample: some hundreds of lines.
const GATHERED_SAMPLE: usize = 16 << 10;
/// The DFA for more bytes of patterns than this is too large to stand in for an exact prefilter.
const SMALL_PATTERNS: usize = 1000;

/// A count that threads may write at once. They then lose some of it, which does no harm, and in
/// return no count takes a locked instruction.
#[derive(Debug, Default)]
struct Count(AtomicU64);

impl Count {
    #[inline]
    fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    #[inline]
    fn add(&self, more: u64) -> u64 {
        let sum = self.get() + more;
        self.0.store(sum, Relaxed);
        sum
    }
}

/// A prefilter on trial, and what it has done.
#[derive(Debug)]
struct Trial {
    revision: Revision,
    calls: Count,
    bytes: Count,
    /// What the DFA would have taken for the bytes that were skipped, and what skipping them took.
    saved: Count,
    spent: Count,
    /// What a better prefilter might have saved, mostly on hits that belonged to no match.
    wasted: Count,
    sample: Mutex<Vec<u8>>,
}

impl Trial {
    fn new(revision: Revision) -> Box<Trial> {
        let (calls, bytes, saved, spent, wasted, sample) = Default::default();
        Box::new(Trial { revision, calls, bytes, saved, spent, wasted, sample })
    }
}

/// The settled prefilter's kernel, and the lengths of haystack on which it is run.
#[derive(Debug)]
struct SettledScan {
    shortest: usize,
    more: usize,
    scan: PackedScan,
}

#[derive(Debug, Default)]
pub(super) struct ShortPrefilter {
    kernel: OnceLock<SettledScan>,
    /// Shorter haystacks go straight to a DFA.
    shortest_prefiltered: AtomicUsize,
    settled: OnceLock<Revision>,
    trials: [OnceLock<Box<Trial>>; 2],
}

impl ShortPrefilter {
    pub(super) fn new(compiled: &Compiled) -> ShortPrefilter {
        let own = ShortPrefilter::default();
        if matches!(compiled.strategy.prefiltering, PrefilterUse::Never) {
            own.settle(Revision::default(), SHORT + 1);
        }
        own
    }

    /// The first hits from `from` on, or `None` if there are none. They are empty if the kernel was
    /// not run.
    #[inline(always)]
    pub(super) fn first_hits(&self, haystack: &[u8], from: usize) -> Option<Hits> {
        match self.kernel.get() {
            Some(kernel)
                if (haystack.len() - from).wrapping_sub(kernel.shortest) <= kernel.more =>
            {
                Some(kernel.scan.scan(haystack, from)).filter(|hits| hits.mask != 0)
            }
            _ => Some(Hits::NONE),
        }
    }

    /// Whether a haystack of `len` bytes is short, and better left to a DFA.
    #[inline(always)]
    pub(super) fn is_skipped_for(&self, len: usize) -> bool {
        len < self.shortest_prefiltered.load(Relaxed)
    }

    /// What is known of the first match in a short haystack, after [`Self::first_hits`] gave `hits`.
    #[inline(always)]
    pub(super) fn lead(
        &self,
        compiled: &Compiled,
        haystack: &[u8],
        from: usize,
        hits: Hits,
        want: Want,
    ) -> Option<Lead> {
        let Some(Revision { prefilter, .. }) = self.settled.get() else {
            return self.lead_on_trial(compiled, haystack, from, want);
        };
        match prefilter {
            Some(own) if !self.is_skipped_for(haystack.len() - from) => {
                ask(compiled, own, (haystack, from, hits), &mut 0)
            }
            _ => Some(Lead::unfiltered(from)),
        }
    }

    /// Tells that the last candidate came to nothing.
    #[inline(always)]
    pub(super) fn count_false_candidate(&self) {
        if self.settled.get().is_none()
            && let Some(trial) = self.trial()
        {
            trial.wasted.add(cost::CANDIDATE);
        }
    }

    #[inline]
    fn trial(&self) -> Option<&Trial> {
        self.trials[1].get().or_else(|| self.trials[0].get()).map(|trial| &**trial)
    }

    #[inline(never)]
    fn lead_on_trial(
        &self,
        compiled: &Compiled,
        haystack: &[u8],
        from: usize,
        want: Want,
    ) -> Option<Lead> {
        let trial = match self.trial() {
            Some(trial) => trial,
            None if !compiled.is_worth_planning(haystack.len() - from) => {
                return unplanned_lead(&compiled.patterns, haystack, from);
            }
            None => self.trials[0].get_or_init(|| Trial::new(compiled.newest_prefilter())),
        };
        let (mut lead, mut spent, mut wasted) = (Some(Lead::unfiltered(from)), 0, 0);
        if let Some(prefilter) = &trial.revision.prefilter {
            lead = ask(compiled, prefilter, (haystack, from, Hits::NONE), &mut wasted);
            spent = cost::SHORT_SCAN + lead.map_or(0, |lead| prefilter.lead_cost(lead));
            let [scan, enough] = [prefilter.scan_rate(), ENOUGH_FOR_A_KERNEL]
                .map(|rate| rate.times(haystack.len() - from));
            trial.wasted.add(scan.saturating_sub(enough));
        }
        let reached = match lead {
            None => haystack.len(),
            Some(Lead::Match(span)) => span.start + compiled.strategy.lengths.min,
            Some(Lead::Candidate(candidate)) => candidate.start,
        };
        let dfa = if want == Want::AnyEnd { cost::COMPACT } else { cost::ONE_LANE };
        trial.saved.add(dfa.times(reached - from));
        trial.spent.add(spent + wasted);
        trial.wasted.add(wasted);
        let (calls, bytes) = (trial.calls.add(1), trial.bytes.add((haystack.len() - from) as u64));
        let is_over = match compiled.tuning.forced_stage_length() {
            Some(length) => bytes >= length as u64,
            None => calls >= TALLIED_CALLS,
        };
        if is_over {
            self.judge(compiled, trial, &haystack[from..]);
        }
        lead
    }

    /// Settles on the prefilter of `trial`, or works toward a second one.
    fn judge(&self, compiled: &Compiled, trial: &Trial, haystack: &[u8]) {
        let (calls, wasted, size) =
            (trial.calls.get(), trial.wasted.get(), compiled.patterns.source_len());
        let (prefilter, is_forced) =
            (trial.revision.prefilter.as_deref(), compiled.tuning.forced_stage_length().is_some());
        let may_improve = self.trials[1].get().is_none()
            && prefilter.is_none_or(Prefilter::depends_on_sample)
            && (wasted > TOLERATED_WASTE * calls || is_forced);
        if !may_improve {
            let pays = trial.saved.get() >= trial.spent.get()
                || size > SMALL_PATTERNS && prefilter.is_some_and(Prefilter::is_exact);
            let like_these =
                (LIKE_THESE.0 * trial.bytes.get() / calls.max(1) + LIKE_THESE.1) as usize;
            let shortest_prefiltered = match prefilter {
                None => SHORT + 1,
                Some(_) if pays => 0,
                Some(_) => like_these.min(SHORT),
            };
            return self.settle(trial.revision.clone(), shortest_prefiltered);
        }
        let due = cost::planning(size);
        if wasted >= due || is_forced || calls >= 8 * TALLIED_CALLS && wasted >= due / 4 {
            let mut sample = trial.sample.lock().unwrap_or_else(PoisonError::into_inner);
            sample.extend(haystack);
            sample.push(compiled.patterns.options().line_terminator);
            if sample.len() >= GATHERED_SAMPLE || is_forced {
                let second =
                    compiled.prefilter_after(&trial.revision, &std::mem::take(&mut *sample));
                self.trials[1].get_or_init(|| Trial::new(second));
            }
        }
    }

    fn settle(&self, revision: Revision, shortest_prefiltered: usize) {
        let scan = revision.prefilter.as_deref().and_then(Prefilter::packed_scan);
        if self.settled.set(revision).is_ok() {
            self.shortest_prefiltered.store(shortest_prefiltered, Relaxed);
            if let Some(scan) = scan {
                let (shortest, more) = (shortest_prefiltered, SHORT - shortest_prefiltered);
                self.kernel.get_or_init(|| SettledScan { shortest, more, scan });
            }
        }
    }

    pub(super) fn add_usage_to(&self, total: &mut Usage) {
        for Trial { revision, calls, .. } in
            self.trials.iter().filter_map(|trial| Some(&**trial.get()?))
        {
            revision.prefilter.iter().for_each(|own| total.record(own.feature(), calls.get()));
        }
    }
}

#[inline(always)]
fn ask(
    compiled: &Compiled,
    prefilter: &Prefilter,
    (haystack, from, hits): (&[u8], usize, Hits),
    wasted: &mut Cycles,
) -> Option<Lead> {
    match compiled.strategy.prefiltering {
        PrefilterUse::ToRuleOut => {
            (hits.mask != 0 || prefilter.has_hit(haystack, from)).then(|| Lead::unfiltered(from))
        }
        _ => prefilter.first(haystack, from, hits, wasted),
    }
}
