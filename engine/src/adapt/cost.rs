//! The cost model: what each piece of work takes, in CPU cycles.
//!
//! The figures are rounded from profiles on one Zen 4 core. Only their ratios matter, and those
//! are much the same on other current CPUs. The vector kernels give their own rates, in the same
//! unit, beside their code.

/// An amount of work, in CPU cycles.
pub(crate) type Cycles = u64;

/// Cycles for each byte of a haystack, in fixed point because vector code takes far less than one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rate(u64);

impl Rate {
    const SCALE: u64 = 256;

    pub(crate) const fn per_byte(cycles: f32) -> Rate {
        Rate((cycles * Rate::SCALE as f32) as u64)
    }

    /// The rate at which `bytes` took `cycles`.
    pub(crate) fn measured(cycles: Cycles, bytes: usize) -> Rate {
        Rate(cycles.saturating_mul(Rate::SCALE) / bytes.max(1) as u64)
    }

    #[inline(always)]
    pub(crate) fn times(self, bytes: usize) -> Cycles {
        self.0 * bytes as u64 / Rate::SCALE
    }

    /// How many bytes can be had for `cycles`.
    pub(crate) fn bytes_for(self, cycles: Cycles) -> usize {
        usize::try_from(cycles.saturating_mul(Rate::SCALE) / self.0.max(1)).unwrap_or(usize::MAX)
    }

    pub(crate) fn plus(self, other: Rate) -> Rate {
        Rate(self.0 + other.0)
    }

    pub(crate) fn minus(self, other: Rate) -> Rate {
        Rate(self.0.saturating_sub(other.0))
    }
}

/// A DFA in one lane. Each step waits for the load of the step before.
pub(crate) const ONE_LANE: Rate = Rate::per_byte(4.0);
/// The same where each step also acts on its label, as for captures.
pub(crate) const LABELLED: Rate = Rate::per_byte(6.0);
/// A DFA in several lanes, whose loads overlap. A prefilter must beat this on a long haystack.
pub(crate) const LANES: Rate = Rate::per_byte(2.0);
/// The compact DFA for `is_match`, on average over its two forms.
pub(crate) const COMPACT: Rate = Rate::per_byte(2.0);
/// The compact DFA on several rows of a column at once.
pub(crate) const ROW_LANES: Rate = Rate::per_byte(2.0);
/// The vector scan through an accelerated state.
pub(crate) const ACCELERATED: Rate = Rate::per_byte(0.0625);
/// The bit-parallel simulation of an NFA.
pub(crate) const BIT_PARALLEL: Rate = Rate::per_byte(12.0);
/// The plain simulation of an NFA, which takes one subset step for each byte.
pub(crate) const SIMULATION: Rate = Rate::per_byte(SUBSET_STEP as f32);
/// The scalar verification of a match.
pub(crate) const SCALAR_BYTES: Rate = Rate::per_byte(2.0);
/// What a DFA usually loses to its questions about look-around, or to decoding the characters beside
/// Unicode's word boundaries.
pub(crate) const ASSERTIONS: Rate = Rate::per_byte(2.0);

/// Working out one transition of a DFA from its NFA.
pub(crate) const SUBSET_STEP: Cycles = 400;
/// The same when all transitions are worked out in one go. Most of those lead nowhere, and all the
/// data is at hand.
pub(crate) const COMPLETION_STEP: Cycles = 200;
/// Leaving a scan loop and entering it again, which is mostly one mispredicted branch.
pub(crate) const LOOP_EXIT: Cycles = 30;
/// Starting and ending the vector scan of an accelerated state, with a mispredicted branch at each.
pub(crate) const JUMP: Cycles = 84;
/// Leaving a scan loop for a question about look-around, apart from the answer.
pub(crate) const QUESTION: Cycles = 60;
/// Finding no frozen DFA, taking a cache from the pool and counting a call in it.
pub(crate) const CACHED_CALL: Cycles = 64;
/// A kernel's scan of a short haystack, which is mostly getting in and out.
pub(crate) const SHORT_SCAN: Cycles = 20;
/// Handing a prefilter's candidate to a DFA, and running that until no attempt is left.
pub(crate) const CANDIDATE: Cycles = 100;
/// The same without going through the search loop, beyond what the DFA alone would spend on the match.
pub(crate) const CONFIRMATION: Cycles = 40;
/// The same for a candidate that comes to nothing, whose mispredicted branches the DFA alone is spared.
pub(crate) const FALSE_CANDIDATE: Cycles = 80;
/// Getting from a prefilter's hit to its row of a column, and back into the scan.
pub(crate) const ROW_HIT: Cycles = 60;
/// A search of one row that its own prefilter rules out.
pub(crate) const ROW_CALL: Cycles = 60;

/// Asking the verification by bucket whether any factor can own a hit, without a branch.
pub(crate) const BUCKET_TEST: Cycles = 15;
/// Listing the factors that can own a hit.
pub(crate) const BUCKET_OWNERS: Cycles = 50;
/// A hit that the vector verification, or one of its assertions, refuses.
pub(crate) const VECTOR_VERIFICATION: Cycles = 25;
/// The scalar or the approximate verification of a hit, apart from the bytes or parts that it reads.
pub(crate) const SCALAR_VERIFICATION: Cycles = 50;
/// Each part of a factor that the approximate verification goes through.
pub(crate) const APPROXIMATE_NODE: Cycles = 40;
/// One look-up in a dictionary's trie.
pub(crate) const TRIE_STEP: Cycles = 45;

/// Building the NFA and the first states of a DFA, which a prefilter that finds nothing saves.
pub(crate) fn building_automata(pattern_bytes: usize) -> Cycles {
    150 * pattern_bytes as Cycles
}

/// Planning a prefilter from a sample: a pass over the sample for each kernel that is tried, and
/// work on the patterns.
pub(crate) fn planning(pattern_bytes: usize) -> Cycles {
    100_000 + 2000 * pattern_bytes as Cycles
}

/// What a DFA loses to its size. It has about a state for each byte of a list of words. The CPU's
/// caches hold fewer and fewer of them, and from some 16,000 on so does the table, until every other
/// byte needs a subset step.
pub(crate) fn large_dfa(pattern_bytes: usize) -> Rate {
    let tables = pattern_bytes as f32 / 16_384.0;
    Rate::per_byte((tables * tables).min(SUBSET_STEP as f32 / 2.0))
}
