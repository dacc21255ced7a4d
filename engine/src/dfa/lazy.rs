//! The lazy subset construction: a transition is worked out when a scan first needs it.
//!
//! When the table is full it is emptied. If that happens before its transitions have been used
//! twice on average, caching does not pay, and for a while each step is thrown away after use.
//! That is the NFA's simulation, and the scans do not notice it.

use std::sync::Arc;

use super::alphabet::ColumnId;
use super::skip::Skip;
use super::store::Store;
use super::subset::{Header, Stepper};
use super::table::Table;
use super::{Blueprint, Entry, Goal, Notes, Run, Sequel, StateId, Step, Subset};
use crate::syntax::Side;
use crate::tuning::{Feature, Usage};

/// Stands for the edge of the haystack among the bytes.
const EDGE: usize = 256;
/// The states that one call may add after it has made room.
const SPARE_ROWS: usize = 2;
/// The bytes that a DFA scans before it first looks for ways to go faster.
const FIRST_REVIEW: u64 = 4096;
const LONGEST_REVIEW_INTERVAL: u64 = 16 << 20;
/// A search for groups keeps a subset each time the notes are emptied, so that must be rare.
const LEAST_NOTES_LIMIT: usize = 64 << 10;

/// Rough costs in CPU cycles, by which the ways to scan are compared.
pub(super) mod cycles {
    pub(in crate::dfa) const BYTE: u64 = 4;
    pub(in crate::dfa) const BYTE_IN_LANE: u64 = 2;
    /// Leaving the loop and entering it again.
    pub(in crate::dfa) const HALT: u64 = 30;
    pub(super) const SUBSET_STEP: u64 = 400;
}

#[derive(Debug)]
#[repr(align(128))]
pub(crate) struct Dfa {
    pub(super) blueprint: Arc<Blueprint>,
    pub(super) goal: Goal,
    pub(super) table: Table,
    pub(super) store: Store,
    pub(super) stepper: Stepper,
    /// The start state for each side that a scan may have behind it.
    pub(super) starts: [Option<StateId>; 128],
    /// The same by the byte behind, where that is enough and has been met.
    pub(super) starts_by_byte: [StateId; EDGE + 1],
    sequels: Vec<[Option<StateId>; 2]>,
    pub(super) skips: Vec<Skip>,
    /// The number of states, once the table is complete and the store is gone.
    pub(super) promoted: Option<usize>,
    /// The first states have all their transitions.
    pub(super) complete_rows: usize,
    /// Changes whenever states lose their meaning.
    pub(super) generation: u32,
    next_review: u64,
    /// The subset steps, and the count of bytes scanned, since the table was last emptied.
    misses: u64,
    steps_when_emptied: u64,
    /// The subset steps left before caching is tried again.
    uncached_steps: u64,
    thrashing: bool,
    notes_are_full: bool,
    /// In cycles: work beyond a plain scan of the bytes, and what was saved on such a scan.
    pub(super) spent: u64,
    pub(super) saved: u64,
    pub(crate) usage: Usage,
}

impl Dfa {
    pub(crate) fn new(blueprint: &Arc<Blueprint>, goal: Goal) -> Dfa {
        let tuning = blueprint.tuning;
        let labelled = goal.keeps_notes() || goal == Goal::Leftmost && blueprint.has_many_patterns;
        let eager = tuning.forces(Feature::Promotion) || tuning.forces(Feature::Skips);
        let mut dfa = Dfa {
            blueprint: Arc::clone(blueprint),
            goal,
            table: Table::new(&blueprint.alphabet, 1, labelled),
            store: Store::default(),
            stepper: Stepper::new(Arc::clone(blueprint), goal),
            starts: [None; 128],
            starts_by_byte: [StateId::NONE; EDGE + 1],
            sequels: Vec::new(),
            skips: Vec::new(),
            promoted: None,
            complete_rows: 0,
            generation: 0,
            next_review: if eager { 0 } else { FIRST_REVIEW },
            misses: 0,
            steps_when_emptied: 0,
            uncached_steps: if tuning.allows(Feature::Dfa) { 0 } else { u64::MAX },
            thrashing: false,
            notes_are_full: false,
            spent: 0,
            saved: 0,
            usage: Usage::default(),
        };
        dfa.usage.record(Feature::ByteClasses, tuning.allows(Feature::ByteClasses).into());
        dfa.add_start(Side::PLAIN);
        dfa
    }

    /// A run that is about to read the symbol at `at`.
    #[inline(always)]
    pub(crate) fn start(&mut self, haystack: &[u8], at: usize) -> Run {
        self.start_after(haystack, at.wrapping_sub(1), at)
    }

    /// A run at `at` that has the symbol at `index` behind it.
    #[inline(always)]
    pub(super) fn start_after(&mut self, haystack: &[u8], index: usize, at: usize) -> Run {
        self.review_if_due(&mut Run::default());
        let byte = haystack.get(index).map_or(EDGE, |&byte| usize::from(byte));
        let known = self.starts_by_byte[byte];
        let state =
            if known == StateId::NONE { self.start_by_side(haystack, index) } else { known };
        Run::new(at, state)
    }

    /// The start state for a scan that has the symbol at `index` behind it.
    #[inline(never)]
    fn start_by_side(&mut self, haystack: &[u8], index: usize) -> StateId {
        let alphabet = &self.blueprint.alphabet;
        let behind =
            alphabet.columns[alphabet.column_at(haystack, index).index()].behind(self.goal);
        let state = self.starts[usize::from(behind.0)].unwrap_or_else(|| {
            self.make_room(&mut Run::default());
            self.add_start(behind)
        });
        match haystack.get(index) {
            Some(byte) if !byte.is_ascii() && self.blueprint.alphabet.has_variants => {}
            byte => self.starts_by_byte[byte.map_or(EDGE, |&byte| usize::from(byte))] = state,
        }
        state
    }

    pub(super) fn add_start(&mut self, behind: Side) -> StateId {
        let searching = self.stepper.searches();
        let threads = if searching { &[][..] } else { &[self.blueprint.nfa.start] };
        let state = self.store.intern(Header { behind, searching, ..Header::default() }, threads);
        self.starts[usize::from(behind.0)] = Some(state);
        state
    }

    /// Turns a run that is `DONE` into the next search, which knows of its doomed threads.
    /// The DFA must never be reviewed, or it might be promoted.
    #[inline]
    pub(crate) fn start_sequel(&mut self, run: &mut Run, sequel: Sequel) {
        let known = self.sequels.get(run.found.from.index()).and_then(|two| two[sequel as usize]);
        *run = Run::new(run.found.end, known.unwrap_or_else(|| self.new_sequel(run, sequel)));
    }

    #[cold]
    fn new_sequel(&mut self, run: &mut Run, sequel: Sequel) -> StateId {
        self.make_room(run);
        let Subset { header, threads } = self.store.subset(run.found.from);
        let state = self.store.intern(Header { sequel: Some(sequel), ..header }, &threads);
        self.sequels.resize(self.store.len(), [None; 2]);
        self.sequels[run.found.from.index()][sequel as usize] = Some(state);
        state
    }

    /// Keeps this DFA lazy, as sequels need.
    pub(crate) fn never_reviewed(mut self) -> Dfa {
        self.next_review = u64::MAX;
        self
    }

    /// What a state stands for, in a form that outlives the table. The DFA must keep notes.
    pub(crate) fn subset(&self, state: StateId) -> Subset {
        self.store.subset(state)
    }

    pub(crate) fn cache_limit(&self) -> usize {
        self.blueprint.cache_limit
    }

    pub(crate) fn resume(&mut self, at: usize, subset: &Subset) -> Run {
        self.make_room(&mut Run::default());
        Run::new(at, self.store.intern(subset.header, &subset.threads))
    }

    /// Works out the transition of `run`, whose states may be renamed.
    #[cold]
    pub(super) fn fill(&mut self, run: &mut Run, column: ColumnId) -> Step {
        self.make_room(run);
        self.misses += 1;
        self.spent += cycles::SUBSET_STEP;
        let step = self.subset_step(run.state, column);
        self.uncached_steps = self.uncached_steps.saturating_sub(1);
        step
    }

    /// There must be room for the target.
    pub(super) fn subset_step(&mut self, state: StateId, column: ColumnId) -> Step {
        let (header, threads) = self.store.get(state);
        let (header, flags, label) = self.stepper.step(header, threads, column);
        self.notes_are_full =
            self.notes().must_be_cleared(self.blueprint.cache_limit.max(LEAST_NOTES_LIMIT));
        if self.is_simulating() {
            let next = self.store.push(header, self.stepper.threads());
            return Step { entry: Entry::new(next, flags), label };
        }
        let next = self.store.intern(header, self.stepper.threads());
        let step = Step { entry: Entry::new(next, flags), label };
        self.table.set(state, column, step);
        self.usage.record(Feature::Dfa, 1);
        step
    }

    #[inline]
    pub(crate) fn is_simulating(&self) -> bool {
        self.uncached_steps > 0
    }

    /// Whether working out transitions took far longer than using them, when the table last filled.
    /// It says so once.
    #[inline]
    pub(crate) fn take_thrashing(&mut self) -> bool {
        self.thrashing && std::mem::take(&mut self.thrashing)
    }

    /// A count of CPU cycles, estimated from the work done.
    #[inline]
    pub(crate) fn effort(&self) -> u64 {
        self.usage.steps * cycles::BYTE + self.spent - self.saved
    }

    /// Counts a scan's stop and restart in the effort.
    #[inline]
    pub(crate) fn count_halt(&mut self) {
        self.spent += cycles::HALT;
    }

    /// Whether another state fits, if need be in a larger table.
    pub(super) fn has_room(&mut self) -> bool {
        let (rows, limit) = (self.table.rows(), self.blueprint.cache_limit);
        if self.store.len() + SPARE_ROWS <= rows {
            return self.store.memory() <= limit;
        }
        let factor = if rows < 256 { 4 } else { 2 };
        let fits = self.store.memory() + self.table.memory() * factor <= limit;
        let grows = fits && rows < StateId::LIMIT && !self.is_simulating();
        if grows {
            self.table = self.table.grown(&self.blueprint.alphabet, rows * factor);
        }
        grows
    }

    fn make_room(&mut self, run: &mut Run) {
        if self.has_room() {
            return;
        }
        let was_simulating = self.is_simulating();
        self.empty(run);
        let steps = self.usage.steps - self.steps_when_emptied;
        if !was_simulating {
            self.thrashing = steps < 32 * self.misses;
            if steps < 2 * self.misses && !self.blueprint.tuning.forces(Feature::Dfa) {
                self.uncached_steps = 8 * self.misses;
            }
        }
        (self.misses, self.steps_when_emptied) = (0, self.usage.steps);
    }

    /// Forgets all states but those of `run`.
    fn empty(&mut self, run: &mut Run) {
        let current = self.store.subset(run.state);
        let matched = run.has_match().then(|| self.store.subset(run.found.from));
        if !self.is_simulating() {
            self.table.forget(self.store.len());
        }
        self.store.clear();
        self.sequels.clear();
        self.skips.clear();
        self.starts.fill(None);
        self.starts_by_byte.fill(StateId::NONE);
        self.complete_rows = 0;
        self.generation = self.generation.wrapping_add(1);
        self.add_start(Side::PLAIN);
        run.state = self.store.intern(current.header, &current.threads);
        if let Some(matched) = matched {
            run.found.from = self.store.intern(matched.header, &matched.threads);
        }
    }

    #[inline]
    pub(crate) fn notes(&self) -> &Notes {
        self.stepper.notes()
    }

    /// Labels in a log must outlive their states, so only the log's owner may empty the notes.
    #[inline]
    pub(crate) fn notes_are_full(&self) -> bool {
        self.notes_are_full
    }

    #[cold]
    pub(crate) fn forget_notes(&mut self, run: &mut Run) {
        self.empty(run);
        self.stepper.forget_notes();
        self.notes_are_full = false;
    }

    /// Now and then spends a small share of the work so far on a faster table.
    #[inline(always)]
    pub(crate) fn review_if_due(&mut self, run: &mut Run) {
        if self.usage.steps >= self.next_review {
            *run = self.review(*run);
        }
    }

    #[cold]
    fn review(&mut self, mut run: Run) -> Run {
        let steps = self.usage.steps;
        self.next_review = steps + (3 * steps + 8).min(LONGEST_REVIEW_INTERVAL);
        if !self.is_simulating() {
            self.drop_skips();
            self.promote_if_it_pays(&mut run);
            self.find_skips();
        }
        run
    }

    pub(super) fn states(&self) -> usize {
        self.promoted.unwrap_or(self.store.len())
    }
}
