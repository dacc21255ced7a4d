//! What all threads share of a regex: its patterns, its strategy, and all that is made from them.
//!
//! Building a regex only parses it. Each program and frozen DFA is made by the first search that
//! needs it, and never changes. The prefilter can be replaced by one that is planned from a sample,
//! and each version of it is a [`Revision`].

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::strategy::{PrefilterUse, Strategy};
use crate::dfa::{CompactDfa, Goal, Program, ProgramOptions, Table};
use crate::nfa::{Assertions, Nfa, Reading};
use crate::prefilter::{Prefilter, only_word};
use crate::syntax::{Ast, Options, Patterns};
use crate::tuning::{Feature, Tuning};

/// The first prefilter for up to this many bytes of patterns takes microseconds to plan.
const QUICKLY_PLANNED: usize = 120;
/// For longer patterns it can take several times as long as their first DFA states do. So it waits
/// for this much text, for each byte of theirs, in case there is no more.
const TEXT_BEFORE_PLANNING: usize = 16;
/// On more text than this, the DFA for a very long pattern takes longer to grow than its plan does.
const MOST_TEXT_BEFORE_PLANNING: usize = 64 << 10;
/// A text that has room for only a few matches, and is no longer than a line, is most likely a value
/// to be checked. A prefilter would skip nothing of it.
const MATCHES_BEFORE_PLANNING: usize = 4;
const LONGEST_VALUE: usize = 80;
/// Even one word's plan takes as long as `memmem` does for a few lines.
const TEXT_BEFORE_PLANNING_A_WORD: usize = 256;

/// The options of a builder.
#[derive(Clone, Debug)]
pub(crate) struct Config {
    pub(crate) syntax: Options,
    /// Roughly the most bytes that each lazy DFA may take.
    pub(crate) cache_limit: usize,
    pub(crate) tuning: Tuning,
}

impl Default for Config {
    fn default() -> Config {
        Config { syntax: Options::default(), cache_limit: 16 << 20, tuning: Tuning::default() }
    }
}

/// The frozen DFAs for one goal.
#[derive(Debug, Default)]
pub(super) struct Frozen {
    pub(super) ascii_only: OnceLock<Arc<Table>>,
    pub(super) every_byte: OnceLock<Arc<Table>>,
}

/// One of the prefilters that a regex has in turn.
#[derive(Clone, Debug, Default)]
pub(super) struct Revision {
    /// 0 for the one that is planned from the trees alone.
    pub(super) number: u32,
    pub(super) prefilter: Option<Arc<Prefilter>>,
}

#[derive(Debug)]
pub(super) struct Compiled {
    pub(super) strategy: Strategy,
    pub(super) compact: OnceLock<Box<CompactDfa>>,
    frozen: [Frozen; Goal::COUNT],
    newest_prefilter: Mutex<Option<Revision>>,
    /// The bytes of text for which the first prefilter is still waiting.
    text_before_planning: AtomicUsize,
    forward: OnceLock<Arc<Program>>,
    backward: OnceLock<Arc<Program>>,
    trimmed: OnceLock<Arc<Program>>,
    pub(super) patterns: Patterns,
    pub(super) tuning: Tuning,
    pub(super) cache_limit: usize,
}

impl Compiled {
    pub(super) fn new(patterns: Patterns, cache_limit: usize, tuning: Tuning) -> Compiled {
        let strategy = Strategy::new(&patterns, tuning);
        let text_before_planning = match patterns.words() {
            _ if tuning.forces_prefilter() => 0,
            Some(words) if only_word(words).is_some() && tuning.allows(Feature::ExactFilters) => {
                TEXT_BEFORE_PLANNING_A_WORD
            }
            Some(_) => 0,
            // An anchored DFA mostly ends at once, so a prefilter that rules out saves it little.
            None if patterns.source_len() > QUICKLY_PLANNED
                || matches!(strategy.prefiltering, PrefilterUse::ToRuleOut) =>
            {
                (TEXT_BEFORE_PLANNING * patterns.source_len()).min(MOST_TEXT_BEFORE_PLANNING)
            }
            None => strategy.lengths.min.saturating_mul(MATCHES_BEFORE_PLANNING).min(LONGEST_VALUE),
        };
        Compiled {
            text_before_planning: AtomicUsize::new(text_before_planning),
            strategy,
            compact: OnceLock::new(),
            frozen: Default::default(),
            newest_prefilter: Mutex::new(None),
            forward: OnceLock::new(),
            backward: OnceLock::new(),
            trimmed: OnceLock::new(),
            patterns,
            tuning,
            cache_limit,
        }
    }

    /// What the DFAs for `goal` are made from.
    pub(super) fn program(&self, goal: Goal) -> &Arc<Program> {
        let of = |trees: &[Ast], reading| self.new_program(Nfa::new(trees, reading), None);
        match (goal, self.patterns.trees()) {
            (_, Some(trees)) if self.patterns.perl().has_around => {
                self.with_assertions(goal, trees)
            }
            (Goal::Reverse, _) => {
                self.backward.get_or_init(|| of(&self.patterns.asts(), Reading::BytesBackward))
            }
            (Goal::Earliest | Goal::Set, Some(trees)) if !self.strategy.is_whole_match => {
                self.trimmed.get_or_init(|| {
                    of(&Vec::from_iter(trees.iter().map(Ast::trimmed)), Reading::Bytes)
                })
            }
            _ => self.forward.get_or_init(|| of(&self.patterns.asts(), Reading::Bytes)),
        }
    }

    /// All programs of a regex must name the same assertions, so they come from one NFA.
    fn with_assertions(&self, goal: Goal, trees: &[Ast]) -> &Arc<Program> {
        let forward = self.forward.get_or_init(|| {
            let (nfa, assertions) = Nfa::with_assertions(trees, self.patterns.options().utf8);
            self.new_program(nfa, Some(Arc::new(assertions)))
        });
        let backward = || self.new_program(forward.nfa.reversed(), forward.assertions.clone());
        if goal == Goal::Reverse { self.backward.get_or_init(backward) } else { forward }
    }

    pub(super) fn new_program(
        &self,
        nfa: Nfa,
        assertions: Option<Arc<Assertions>>,
    ) -> Arc<Program> {
        let anchored = self.strategy.is_anchored();
        let options = ProgramOptions {
            anchored,
            guards_chars: self.guards_chars(),
            tracks_starts: !anchored && self.strategy.fixed_len.is_none(),
            has_many_patterns: self.patterns.len() > 1,
            longest: self.patterns.options().longest,
            is_for_assertion: false,
            line_terminator: self.patterns.options().line_terminator,
            cache_limit: self.cache_limit,
            tuning: self.tuning,
        };
        Program::new(nfa, assertions, options)
    }

    /// Whether an empty match must be kept out of the inside of a character.
    pub(super) fn guards_chars(&self) -> bool {
        self.patterns.options().utf8 && self.strategy.lengths.min == 0
    }

    pub(super) fn frozen(&self, goal: Goal) -> &Frozen {
        &self.frozen[goal as usize]
    }

    /// The frozen table for `goal` that reads the most bytes, if there is one yet.
    #[inline(always)]
    pub(super) fn frozen_table(&self, goal: Goal) -> Option<&Table> {
        let Frozen { ascii_only, every_byte } = &self.frozen[goal as usize];
        every_byte.get().or_else(|| ascii_only.get()).map(|table| &**table)
    }

    /// The prefilter that the strategy calls for, fitted to text like `sample`, which may be empty.
    pub(super) fn plan_prefilter(&self, sample: &[u8]) -> Option<Prefilter> {
        match &self.strategy.prefiltering {
            PrefilterUse::Never => None,
            PrefilterUse::ClassRun(run) => Some(Prefilter::class_run(run, &self.tuning)),
            _ => Prefilter::new(&self.patterns, sample, &self.tuning),
        }
    }

    /// The prefilter for long haystacks like `text`: the `shared` one, or bit streams if they beat it.
    /// Those are too slow to start for short haystacks, so no [`Revision`] that is shared has them.
    pub(super) fn for_long_haystacks(
        &self,
        shared: Option<Arc<Prefilter>>,
        text: &[u8],
    ) -> Option<Arc<Prefilter>> {
        let streams = match self.strategy.prefiltering {
            PrefilterUse::ToSearch => {
                Prefilter::bit_streams(&self.patterns, shared.as_deref(), text, &self.tuning)
            }
            _ => None,
        };
        streams.map(Arc::new).or(shared)
    }

    /// Counts `bytes` of text that are about to be searched, and gives whether there has been enough
    /// to plan a prefilter for.
    pub(super) fn is_worth_planning(&self, bytes: usize) -> bool {
        let left = self.text_before_planning.load(Ordering::Relaxed).saturating_sub(bytes + 1);
        self.text_before_planning.store(left, Ordering::Relaxed);
        left == 0
    }

    /// The newest prefilter. The first call plans one from the trees alone.
    pub(super) fn newest_prefilter(&self) -> Revision {
        let first = || Revision { number: 0, prefilter: self.plan_prefilter(&[]).map(Arc::new) };
        let mut newest = self.newest_prefilter.lock().unwrap_or_else(PoisonError::into_inner);
        newest.get_or_insert_with(first).clone()
    }

    /// A prefilter after `old`: one that another thread has planned, or else a new one for text
    /// like `sample`. If no prefilter suits the sample the old one stays, since text changes and
    /// the back-off keeps it from doing harm.
    pub(super) fn prefilter_after(&self, old: &Revision, sample: &[u8]) -> Revision {
        let newest = self.newest_prefilter();
        if newest.number > old.number {
            return newest;
        }
        let prefilter = self.plan_prefilter(sample).map(Arc::new).or(newest.prefilter);
        let revision = Revision { number: old.number + 1, prefilter };
        let mut newest = self.newest_prefilter.lock().unwrap_or_else(PoisonError::into_inner);
        newest.take_if(|newest| newest.number < revision.number);
        newest.get_or_insert(revision).clone()
    }
}
