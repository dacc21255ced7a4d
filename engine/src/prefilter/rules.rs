//! The prefilter for a list of rules: it names the rules that may match, each with the place from
//! which it has to be run.
//!
//! Verifying a hit often proves the match too. Most rules of a long list match seldom, and so never
//! need automata. One whose verification keeps costing more than its DFA would is left to that DFA.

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
use super::verify::Verdict;
use crate::adapt::{Cycles, cost};
use crate::syntax::{Look, PatternId, Patterns};
use crate::tuning::{Feature, Tuning};
use crate::vector::{Hits, Isa, bits};

/// A rule whose factors are expected more often than this, for each byte, would be a candidate on
/// too many lines, and is better off in a DFA that it shares with others.
const MOST_HIT_RATE: f32 = 2e-4;
/// Verification may lose this much on one rule before it is given up, which is about what the
/// rule's automata and their first transitions cost.
const MOST_LOSS: u32 = 200_000;
/// The loss by a hit that passes without proof. The automata are then built anyway.
const UNPROVEN: u32 = MOST_LOSS / 32;
/// Setting up the search for a rule's required words costs as much as verifying this many hits. So
/// its first hits do without.
const HITS_BEFORE_WORDS: u32 = 8;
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
    /// Its hits so far, counted up to [`HITS_BEFORE_WORDS`].
    hits: AtomicU32,
    words: OnceLock<RequiredWords>,
    start_bound: OnceLock<StartBound>,
    /// What verifying its hits has cost beyond what that saved. Threads may lose some of the count.
    loss: AtomicU32,
}

impl Rule {
    /// False if the rule, whose tree comes from `patterns`, lacks a required word in `text`.
    #[inline]
    fn has_words_in(&self, (patterns, id): (&Patterns, PatternId), text: &[u8]) -> bool {
        let hits = self.hits.load(Relaxed);
        if hits < HITS_BEFORE_WORDS {
            self.hits.store(hits + 1, Relaxed);
            return true;
        }
        self.words.get_or_init(|| RequiredWords::of(&patterns.ast(id))).occur_in(text)
    }

    /// Verifies a hit, for as long as that is quicker than to run the rule on the `bytes` that are left.
    #[inline]
    fn verdict(&self, bytes: usize, verify: impl FnOnce() -> Verdict) -> Verdict {
        let loss = self.loss.load(Relaxed);
        if loss >= MOST_LOSS {
            return Ok(None);
        }
        let verdict = verify();
        let instead_of_run = |spent: Cycles, bytes: usize| {
            (Cycles::from(loss) + spent)
                .saturating_sub(cost::CANDIDATE + cost::ONE_LANE.times(bytes)) as u32
        };
        let loss = match verdict {
            Ok(None) => loss + UNPROVEN,
            Ok(Some(proof)) => instead_of_run(proof.cost, proof.end - proof.start),
            Err(spent) => instead_of_run(spent, bytes),
        };
        self.loss.store(loss, Relaxed);
        verdict
    }
}

/// What the prefilter has found out about a rule that it names.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Named {
    Matches,
    /// It has no match that starts before this position.
    MayMatchFrom(usize),
}

/// What one search has found out about 64 rules, with a bit for each.
#[derive(Clone, Copy, Default)]
struct Findings {
    /// It has been named as a candidate, or lacks a required word.
    is_done: u64,
    /// It has passed the check for required words. To repeat that at each hit would take quadratic time.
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

    /// Calls `visit` once with each of its rules that may match at or after `from`, for as long as
    /// it returns true.
    pub(crate) fn for_each_candidate(
        &self,
        patterns: &Patterns,
        haystack: &[u8],
        from: usize,
        visit: &mut dyn FnMut(PatternId, Named) -> bool,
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
                    if known.has_words & bit == 0
                        && !rule.has_words_in((patterns, factor.pattern), &haystack[from..])
                    {
                        known.is_done |= bit;
                        continue;
                    }
                    known.has_words |= bit;
                    let verify = || check.run(factor, haystack, hit, context);
                    let Ok(proof) = rule.verdict(haystack.len() - hit, verify) else { continue };
                    known.is_done |= bit;
                    // A sequence leaves out look-around, and does not keep groups atomic.
                    let named = match proof {
                        Some(proof) if proof.start >= from && !patterns.perl().has_around => {
                            Named::Matches
                        }
                        _ => Named::MayMatchFrom(
                            self.start_bound(factor.pattern).of(haystack, from, hit),
                        ),
                    };
                    if !visit(factor.pattern, named) {
                        return;
                    }
                }
            }
            next = hits.end();
        }
    }
}
