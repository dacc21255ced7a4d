//! Switches for the engine's fast paths, and counts of their use.
//!
//! No setting changes a result. They exist so that each path can be measured and fuzzed alone.

use std::cmp::Ordering;

/// A part of the engine that can be switched off, and whose use is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// Caching of subset steps. Without it the NFA is simulated.
    Dfa,
    /// One table column for each class of bytes, not for each byte.
    ByteClasses,
    /// Completing a DFA, and freezing it for all threads, once that pays.
    Promotion,
    /// Minimizing the completed DFA.
    Minimization,
    /// Running several parts of a long haystack in one loop.
    Lanes,
    /// State acceleration: vector scans through states that loop on most bytes.
    Skips,
    /// Prefilters: scanning for factors that every match contains.
    Filters,
    /// Taking a prefilter's hits as matches, where the factors are the whole pattern.
    ExactFilters,
    /// Bit masks for patterns that are a run of one class.
    ClassRuns,
    /// Searching from the end, for patterns that are anchored there.
    FromEnd,
    /// Bit-parallel simulation, when the DFA's cache thrashes.
    BitParallel,
    /// Failure memoization, which keeps whole iterations linear.
    DoomedThreads,
    /// Tabulating the truth of look-around in one pass, which keeps searches with it linear.
    Tabulation,
    /// Placing the bounds of groups by their distance from an end of the match or from each other, where
    /// that is fixed. It is counted once for a regex that has such bounds.
    FixedGroups,
    /// A prefilter that matches the beginning of a pattern at all positions at once, with one bit for
    /// each. It is for long haystacks, and patterns that have no rare factor.
    BitStreams,
}

impl Feature {
    /// Every feature.
    pub const ALL: &'static [Feature] = &[
        Feature::Dfa,
        Feature::ByteClasses,
        Feature::Promotion,
        Feature::Minimization,
        Feature::Lanes,
        Feature::Skips,
        Feature::Filters,
        Feature::ExactFilters,
        Feature::ClassRuns,
        Feature::FromEnd,
        Feature::BitParallel,
        Feature::DoomedThreads,
        Feature::Tabulation,
        Feature::FixedGroups,
        Feature::BitStreams,
    ];

    /// A short name in lower case, such as `byte-classes`.
    pub fn name(self) -> &'static str {
        match self {
            Feature::Dfa => "dfa",
            Feature::ByteClasses => "byte-classes",
            Feature::Promotion => "promotion",
            Feature::Minimization => "minimization",
            Feature::Lanes => "lanes",
            Feature::Skips => "skips",
            Feature::Filters => "filters",
            Feature::ExactFilters => "exact-filters",
            Feature::ClassRuns => "class-runs",
            Feature::FromEnd => "from-end",
            Feature::BitParallel => "bit-parallel",
            Feature::DoomedThreads => "doomed-threads",
            Feature::Tabulation => "tabulation",
            Feature::FixedGroups => "fixed-groups",
            Feature::BitStreams => "bit-streams",
        }
    }
}

/// A family of vector instructions. They are ordered by the width of their registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VectorLevel {
    /// None of the engine's own kernels; runs on every CPU.
    Portable,
    /// AVX2 with BMI1 and BMI2.
    Avx2,
    /// AVX-512 with BW and VBMI.
    Avx512,
    /// NEON, on 64-bit ARM.
    Neon,
}

impl Ord for VectorLevel {
    #[inline]
    fn cmp(&self, other: &VectorLevel) -> Ordering {
        let width = |level: &VectorLevel| match level {
            VectorLevel::Portable => 8,
            VectorLevel::Neon => 16,
            VectorLevel::Avx2 => 32,
            VectorLevel::Avx512 => 64,
        };
        width(self).cmp(&width(other))
    }
}

impl PartialOrd for VectorLevel {
    #[inline]
    fn partial_cmp(&self, other: &VectorLevel) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl VectorLevel {
    /// Every level, lowest first, whether or not this CPU has it.
    pub const ALL: &'static [VectorLevel] =
        &[VectorLevel::Portable, VectorLevel::Neon, VectorLevel::Avx2, VectorLevel::Avx512];

    /// The highest level that this CPU has.
    pub fn detect() -> VectorLevel {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt") {
                let wide = has!("avx512f") && has!("avx512bw") && has!("avx512vbmi");
                return if wide { VectorLevel::Avx512 } else { VectorLevel::Avx2 };
            }
        }
        match cfg!(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))
        {
            true => VectorLevel::Neon,
            false => VectorLevel::Portable,
        }
    }

    /// The level that this CPU uses if it may use [none above this one](Tuning::vector_level).
    #[must_use]
    pub fn on_this_cpu(self) -> VectorLevel {
        match (self, VectorLevel::detect()) {
            (VectorLevel::Neon, VectorLevel::Avx2 | VectorLevel::Avx512) => VectorLevel::Portable,
            (cap, best) => cap.min(best),
        }
    }

    /// `portable`, `neon`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self {
            VectorLevel::Portable => "portable",
            VectorLevel::Avx2 => "avx2",
            VectorLevel::Avx512 => "avx512",
            VectorLevel::Neon => "neon",
        }
    }
}

/// Which features a regex may use. The default lets it use each one when that pays.
///
/// ```
/// use nerode::tuning::{Feature, Tuning};
///
/// let tuning = Tuning::new().without(Feature::Filters).force(Feature::Lanes);
/// let regex = nerode::RegexBuilder::new("a+b").tuning(tuning).build()?;
/// assert!(regex.is_match("caab"));
/// # Ok::<(), nerode::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tuning {
    off: u32,
    forced: u32,
    vector_cap: Option<VectorLevel>,
    stage_length: Option<u32>,
}

impl Tuning {
    /// The default tuning.
    pub fn new() -> Tuning {
        Tuning::default()
    }

    /// Never uses `feature`.
    #[must_use]
    pub fn without(mut self, feature: Feature) -> Tuning {
        self.off |= 1 << feature as u32;
        self.forced &= !self.off;
        self
    }

    /// Uses `feature` from the first byte, wherever the pattern allows, even if it does not pay.
    #[must_use]
    pub fn force(mut self, feature: Feature) -> Tuning {
        self.forced |= 1 << feature as u32;
        self.off &= !self.forced;
        self
    }

    /// Uses no vector instructions above `level`.
    #[must_use]
    pub fn vector_level(mut self, level: VectorLevel) -> Tuning {
        self.vector_cap = Some(level);
        self
    }

    /// Ends each stage of a regex's life after about `bytes` of text, whether or not that pays: its
    /// DFAs are then frozen, and its prefilter is planned again from a sample. A fuzzer can so
    /// place a change of stage anywhere in a search.
    #[must_use]
    pub fn stage_length(mut self, bytes: u32) -> Tuning {
        self.stage_length = Some(bytes);
        self
    }

    pub(crate) fn forced_stage_length(&self) -> Option<usize> {
        self.stage_length.map(|bytes| bytes as usize)
    }

    #[inline]
    pub(crate) fn allows(&self, feature: Feature) -> bool {
        self.off >> feature as u32 & 1 == 0
    }

    #[inline]
    pub(crate) fn forces(&self, feature: Feature) -> bool {
        self.forced >> feature as u32 & 1 != 0
    }

    pub(crate) fn forces_prefilter(&self) -> bool {
        [Feature::Filters, Feature::ExactFilters, Feature::BitStreams]
            .into_iter()
            .any(|own| self.forces(own))
    }

    pub(crate) fn vector_cap(&self) -> VectorLevel {
        self.vector_cap.unwrap_or(VectorLevel::Avx512)
    }
}

/// The work that a regex has done in searches that have ended, as its caches have counted it.
///
/// The calling thread's work is there, and that of other threads with which it shares caches. Once
/// a regex has been used a great deal, its calls on short haystacks need no cache and count nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub(crate) steps: u64,
    uses: [u64; Feature::ALL.len()],
}

impl Usage {
    /// The bytes that automata have passed over, each as often as it was passed.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How often `feature` went to work; 0 if it never did.
    pub fn uses(&self, feature: Feature) -> u64 {
        self.uses[feature as usize]
    }

    pub(crate) fn add(&mut self, other: &Usage) {
        self.steps += other.steps;
        self.uses.iter_mut().zip(other.uses).for_each(|(own, other)| *own += other);
    }

    #[inline]
    pub(crate) fn record(&mut self, feature: Feature, times: u64) {
        self.uses[feature as usize] += times;
    }
}
