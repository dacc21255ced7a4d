//! The prefilter for a list of rules: it names the rules that may match, each with the place from
//! which it has to be run.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::choice::MOST_FACTORS;
use super::extract::{Chooser, Nodes, StartBound};
use super::factors::Factors;
use super::kernel::Cursor;
use super::planner::Planner;
use super::required::Check;
use super::required_words::RequiredWords;
use super::sample::Frequencies;
use crate::adapt::{Cycles, cost};
use crate::syntax::{Look, PatternId, Patterns};
use crate::tuning::{Feature, Tuning};
use crate::vector::{Hits, Isa, bits};

/// A rule whose factors are expected more often than this, for each byte, would be a candidate on
/// too many lines, and is better off in a DFA that it shares with others.
const MOST_HIT_RATE: f32 = 2e-4;
/// Verification may lose this much on one rule before it is given up, which is about what building
/// the rule's automata costs.
const MOST_LOSS: u32 = 32 * VERIFICATION;
/// What verifying a hit that passes usually costs.
const VERIFICATION: u32 = 400;
/// The rules whose bits fit on the stack.
const RULES_ON_STACK: usize = 2048;

#[derive(Debug)]
pub(crate) struct RulePrefilter {
    factors: Factors,
    checks: Vec<Check>,
    rules: Vec<Rule>,
}

/// What is kept of one rule.
#[derive(Debug, Default)]
struct Rule {
    /// Made at its first hit.
    words: OnceLock<RequiredWords>,
    start_bound: OnceLock<StartBound>,
    /// What verifying its hits has cost beyond what that saved. Threads may lose some of the count.
    loss: AtomicU32,
}

impl Rule {
    /// Whether a hit may belong to a match. It is verified for as long as that is quicker than to run
    /// the rule on the `bytes` that are left.
    #[inline]
    fn may_match(&self, bytes: usize, verify: impl FnOnce() -> Result<(), Cycles>) -> bool {
        let loss = self.loss.load(Relaxed);
        if loss >= MOST_LOSS {
            return true;
        }
        let verdict = verify();
        let loss = match verdict {
            Ok(()) => loss + VERIFICATION,
            Err(spent) => (Cycles::from(loss) + spent)
                .saturating_sub(cost::CANDIDATE + cost::ONE_LANE.times(bytes))
                as u32,
        };
        self.loss.store(loss, Relaxed);
        verdict.is_ok()
    }
}

/// What one search has found out about 64 rules, with a bit for each.
#[derive(Clone, Copy, Default)]
struct Findings {
    /// It has been named as a candidate, or lacks a required word.
    is_done: u64,
    /// Its required words occur. To look for them again at each hit would take quadratic time.
    has_words: u64,
}

impl RulePrefilter {
    /// The prefilter for those rules that have rare factors, and the other rules that can match.
    pub(crate) fn new(
        patterns: &Patterns,
        tuning: &Tuning,
    ) -> (Option<RulePrefilter>, Vec<PatternId>) {
        let isa = Isa::new(tuning.vector_cap());
        let (frequencies, trees) = (Frequencies::new(&[], true, isa), patterns.asts());
        let chooser = Chooser { frequencies: &frequencies, is_crowded: true };
        let most_rate = if tuning.forces(Feature::Filters) { f32::INFINITY } else { MOST_HIT_RATE };
        let (mut factors, mut others) = (Vec::new(), Vec::new());
        let roots = Nodes::new().convert_all(&trees);
        for (rule, root) in &roots {
            let before = factors.len();
            if root.lengths.min > 0 || patterns.perl().has_around {
                chooser.cover(*rule, root, &mut factors);
            }
            let own = &factors[before..];
            // An anchored rule is quick to try, so it needs a much better factor.
            let is_anchored = trees[rule.index()].always_passes(&[Look::TextStart]);
            let rate = own.iter().map(|factor| factor.rate).sum::<f32>()
                * if is_anchored { 16.0 } else { 1.0 };
            let has_bytes = !own.is_empty() && own.iter().all(|factor| !factor.chances.is_empty());
            // A rule that counts would multiply the states of a shared DFA.
            let is_too_frequent =
                rate > most_rate && trees[rule.index()].length_within_counts().is_none();
            if !has_bytes || is_too_frequent || factors.len() > MOST_FACTORS {
                factors.truncate(before);
                others.push(*rule);
            }
        }
        let planner = Planner { frequencies: &frequencies, isa };
        let Some(plan) = planner.plan(&factors) else {
            return (None, roots.iter().map(|root| root.0).collect());
        };
        let (factors, terminator) =
            (Factors::new(factors, plan, &[]), patterns.options().line_terminator);
        let checks = factors.placed().map(|own| Check::new(own, true, terminator)).collect();
        let rules = (0..patterns.len()).map(|_| Rule::default()).collect();
        (Some(RulePrefilter { factors, checks, rules }), others)
    }

    /// The rules that it can name, in order.
    #[inline]
    pub(crate) fn rules(&self) -> Vec<PatternId> {
        self.factors.all.chunk_by(|a, b| a.pattern == b.pattern).map(|own| own[0].pattern).collect()
    }

    fn start_bound(&self, rule: PatternId) -> &StartBound {
        self.rules[rule.index()].start_bound.get_or_init(|| {
            let Factors { all, hit_indexes, .. } = &self.factors;
            let first = all.partition_point(|factor| factor.pattern < rule);
            let own = first..all.partition_point(|factor| factor.pattern <= rule);
            StartBound::new(&all[own.clone()], &hit_indexes[own])
        })
    }

    /// Calls `visit` once with each of its rules that may match at or after `from`, and with a bound
    /// on the start of that match, for as long as it returns true.
    pub(crate) fn for_each_candidate(
        &self,
        patterns: &Patterns,
        haystack: &[u8],
        from: usize,
        visit: &mut dyn FnMut(PatternId, usize) -> bool,
    ) {
        let (factors, mut cursor) = (&self.factors, Cursor::default());
        if !factors.scanner.begin(&mut cursor, haystack, from) {
            return;
        }
        let (on_stack, mut on_heap) = (&mut [Findings::default(); RULES_ON_STACK / 64], Vec::new());
        let findings = match patterns.len() {
            ..=RULES_ON_STACK => &mut on_stack[..],
            rules => {
                on_heap.resize(rules.div_ceil(64), Findings::default());
                &mut on_heap[..]
            }
        };
        let (context, mut next) = ((factors.scanner.isa, patterns.options().line_terminator), from);
        while let hits @ Hits { base, mask: mask @ 1.. } = factors.hits(&mut cursor, haystack, next)
        {
            for hit in bits(mask).map(|bit| base + bit) {
                for index in factors.owners(haystack, hit) {
                    let (factor, check) = (&factors.all[index], &self.checks[index]);
                    let (known, bit) =
                        (&mut findings[factor.pattern.index() / 64], 1 << (factor.pattern.0 % 64));
                    if known.is_done & bit != 0 {
                        continue;
                    }
                    let rule = &self.rules[factor.pattern.index()];
                    let new = || RequiredWords::of(&patterns.ast(factor.pattern));
                    if known.has_words & bit == 0
                        && !rule.words.get_or_init(new).occur_in(&haystack[from..])
                    {
                        known.is_done |= bit;
                        continue;
                    }
                    known.has_words |= bit;
                    let verify = || check.run(factor, haystack, hit, context);
                    if rule.may_match(haystack.len() - hit, verify) {
                        known.is_done |= bit;
                        let start = self.start_bound(factor.pattern).of(haystack, from, hit);
                        if !visit(factor.pattern, start) {
                            return;
                        }
                    }
                }
            }
            next = hits.end();
        }
    }
}
