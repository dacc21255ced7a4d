//! The lazy subset construction: a transition is worked out when a scan first needs it.
//!
//! The table grows up to the cache's limit, and is then emptied but for the states of the run in
//! progress. If that comes before its transitions have been used about twice, storing them does not
//! pay, and for a while each is thrown away after use. That is the simulation of the NFA, and the
//! scan loops do not notice it: they just find every transition unknown.

use std::sync::Arc;

use super::accelerate::{self, Loop};
use super::alphabet::ColumnId;
use super::determinize::Determinizer;
use super::program::{Goal, Program};
use super::questions::DecisionTrees;
use super::run::Run;
use super::subset::{Header, NextStart, Subset, Subsets};
use super::table::Table;
use super::tags::Tags;
use super::transition::{Entry, Flags, StateId, Transition};
use crate::adapt::{Backoff, cost};
use crate::nfa::{AssertionId, Neighbour};
use crate::tuning::Feature;

/// The states that one call may add after it has made room.
const SPARE_ROWS: usize = 2;
/// A small table grows fourfold, since making a table costs more than its empty rows do.
const SMALL_TABLE_ROWS: usize = 256;
/// A search for captures saves a subset each time that the tags are emptied, so that must be rare.
const LEAST_TAGS_LIMIT: usize = 64 << 10;
/// A state that is known to loop on this many bytes has its row completed, to see if it can be
/// accelerated. It is more than the digits, and fewer than any large class.
const PROMISING_LOOP: usize = 16;

/// The work between two emptyings of a table.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TableUse {
    pub(crate) subset_steps: u64,
    pub(crate) bytes: usize,
}

#[derive(Debug)]
pub(super) struct DfaBuilder {
    determinizer: Determinizer,
    subsets: Subsets,
    decisions: DecisionTrees,
    /// For failure memoization: the state that starts the next search after a match in each state.
    next_starts: Vec<[Option<StateId>; 2]>,
    /// Changes whenever states lose their meaning.
    pub(super) generation: u32,
    /// The subset steps since the table was last emptied, and the bytes scanned until then.
    subset_steps: u64,
    bytes_when_emptied: u64,
    /// How the table was used before it last filled, until someone takes note.
    pub(super) overflow: Option<TableUse>,
    caching: Backoff,
    may_cache: bool,
    pub(super) tags_are_full: bool,
}

impl DfaBuilder {
    pub(super) fn new(program: &Arc<Program>, goal: Goal, tags: Tags) -> (DfaBuilder, Table) {
        let tuning = program.options.tuning;
        let labelled = matches!(goal, Goal::Captures | Goal::Set)
            || goal == Goal::Leftmost && program.options.has_many_patterns;
        let mut table = Table::new(&program.alphabet, 1, labelled);
        let mut builder = DfaBuilder {
            determinizer: Determinizer::new(Arc::clone(program), goal, tags),
            subsets: Subsets::new(),
            decisions: DecisionTrees::default(),
            next_starts: Vec::new(),
            generation: 0,
            subset_steps: 0,
            bytes_when_emptied: 0,
            overflow: None,
            caching: Backoff::default().or_forced(tuning.forces(Feature::Dfa)),
            may_cache: tuning.allows(Feature::Dfa),
            tags_are_full: false,
        };
        // Lanes guess from state 0, so that is always the plainest start state.
        builder.add_start(&mut table, Neighbour::default());
        (builder, table)
    }

    #[inline]
    pub(super) fn program(&self) -> &Arc<Program> {
        &self.determinizer.program
    }

    #[inline]
    pub(super) fn tags(&self) -> &Tags {
        self.determinizer.tags()
    }

    pub(super) fn states(&self) -> usize {
        self.subsets.len()
    }

    pub(super) fn subset(&self, state: StateId) -> Subset {
        self.subsets.subset(state)
    }

    pub(super) fn is_simulating(&self) -> bool {
        !self.may_cache || self.caching.is_paused()
    }

    /// There must be room for the state.
    pub(super) fn add_start(&mut self, table: &mut Table, behind: Neighbour) -> StateId {
        let searching = self.determinizer.searches();
        let threads = if searching { &[][..] } else { &[self.program().nfa.start] };
        let kept = self.determinizer.kept_of(behind, threads);
        let header = Header { behind: kept, searching, ..Header::default() };
        let state = self.subsets.intern(header, threads);
        table.set_start(behind, state, self.determinizer.goal() == Goal::Reverse);
        state
    }

    /// There must be room for the state.
    pub(super) fn add_subset(&mut self, subset: &Subset) -> StateId {
        self.subsets.intern(subset.header, &subset.threads)
    }

    /// The state that starts the next search after a match in `state`, if it is known.
    #[inline]
    pub(super) fn known_next_start(&self, state: StateId, next: NextStart) -> Option<StateId> {
        self.next_starts.get(state.index())?[next as usize]
    }

    /// Makes that state. There must be room for it.
    pub(super) fn add_next_start(&mut self, state: StateId, next: NextStart) -> StateId {
        let Subset { header, threads } = self.subsets.subset(state);
        let start = self.subsets.intern(Header { next_start: Some(next), ..header }, &threads);
        self.next_starts.resize(self.subsets.len(), [None; 2]);
        self.next_starts[state.index()][next as usize] = Some(start);
        start
    }

    /// Begins a transition that the table lacks, by the questions that it is known to ask. Gives it
    /// if their answers have been seen before, and `None` if one got no answer.
    #[inline]
    pub(super) fn decide(
        &mut self,
        from: (StateId, ColumnId),
        mut holds: impl FnMut(&Program, AssertionId) -> Option<bool>,
    ) -> Option<Option<Transition>> {
        let (program, answers) = self.determinizer.answers();
        answers.clear();
        self.decisions.decide(from, answers, |assertion| holds(program, assertion))
    }

    /// Works out a transition after [`DfaBuilder::decide`], unless a question gets no answer. There
    /// must be room for its target.
    pub(super) fn add_transition(
        &mut self,
        table: &mut Table,
        (state, column): (StateId, ColumnId),
        holds: &mut dyn FnMut(&Program, AssertionId) -> Option<bool>,
    ) -> Option<Transition> {
        let (header, threads) = self.subsets.get(state);
        let (header, flags, label) = loop {
            match self.determinizer.step(header, threads, column) {
                Ok(outcome) => break outcome,
                Err(question) => {
                    let (program, answers) = self.determinizer.answers();
                    answers.push((question, holds(program, question)?));
                }
            }
        };
        let limit = self.program().options.cache_limit.max(LEAST_TAGS_LIMIT);
        self.tags_are_full = self.tags().must_be_cleared(limit);
        if self.is_simulating() {
            self.caching.wait(1);
            let next = self.subsets.push(header, self.determinizer.threads());
            return Some(Transition { entry: Entry::new(next, flags), label });
        }
        self.subset_steps += 1;
        let next = self.subsets.intern(header, self.determinizer.threads());
        let transition = Transition { entry: Entry::new(next, flags), label };
        match self.determinizer.answers().1 {
            answers if answers.is_empty() => table.set(state, column, transition),
            answers => self.decisions.insert((state, column), answers, transition),
        }
        Some(transition)
    }

    /// Works out the transitions of `state` that ask no questions, as far as there is room, and says
    /// if that was all.
    pub(super) fn complete_row(&mut self, table: &mut Table, state: StateId) -> bool {
        let mut is_complete = true;
        self.determinizer.answers().1.clear();
        for column in table.alphabet.ids() {
            if table.get(state, column).has(Flags::UNKNOWN) {
                if !self.has_room(table) {
                    return false;
                }
                is_complete &=
                    self.add_transition(table, (state, column), &mut |_, _| None).is_some();
            }
        }
        is_complete
    }

    /// Whether another state fits, if need be in a larger table.
    pub(super) fn has_room(&mut self, table: &mut Table) -> bool {
        let (rows, limit) = (table.rows(), self.program().options.cache_limit);
        let memory = self.subsets.memory() + self.decisions.memory();
        if self.subsets.len() + SPARE_ROWS <= rows {
            return memory <= limit;
        }
        let factor = if rows < SMALL_TABLE_ROWS { 4 } else { 2 };
        let fits = memory + table.memory() * factor <= limit;
        let grows = fits && rows < StateId::LIMIT && !self.is_simulating();
        if grows {
            table.grow(rows * factor);
        }
        grows
    }

    /// Empties the table if it is full. `bytes` is the total that the DFA has scanned.
    pub(super) fn make_room(&mut self, table: &mut Table, run: &mut Run, bytes: u64) {
        if self.has_room(table) {
            return;
        }
        self.empty(table, run);
        let subset_steps = std::mem::take(&mut self.subset_steps);
        let bytes = (bytes - std::mem::replace(&mut self.bytes_when_emptied, bytes)) as usize;
        if subset_steps > 0 {
            self.overflow = Some(TableUse { subset_steps, bytes });
            // Looking a subset up and storing the transition costs about as much as the step.
            self.caching.record(2 * subset_steps * cost::SUBSET_STEP, bytes, cost::SIMULATION);
        }
    }

    /// Moves to the program that reads every byte.
    pub(super) fn widen(&mut self, table: &mut Table, run: &mut Run) {
        self.determinizer.widen();
        *table = Table::new(&self.program().alphabet, 1, table.is_labelled());
        self.empty(table, run);
    }

    pub(super) fn forget_tags(&mut self, table: &mut Table, run: &mut Run) {
        self.empty(table, run);
        self.determinizer.forget_tags();
        self.tags_are_full = false;
    }

    /// Forgets all states but those of `run`, which get new numbers.
    fn empty(&mut self, table: &mut Table, run: &mut Run) {
        let current = self.subsets.subset(run.state);
        let matched = run.has_match().then(|| self.subsets.subset(run.last_match.from));
        // A simulation stores no transitions.
        let rows_used = if self.subset_steps > 0 { self.subsets.len() } else { 0 };
        table.forget(rows_used.min(table.rows()));
        self.subsets.clear();
        self.decisions.clear();
        self.next_starts.clear();
        self.generation = self.generation.wrapping_add(1);
        self.add_start(table, Neighbour::default());
        run.state = self.add_subset(&current);
        if let Some(matched) = matched {
            run.last_match.from = self.add_subset(&matched);
        }
    }

    /// Accelerates states for a trial, with work in proportion to the `bytes` scanned so far.
    pub(super) fn find_accelerated_states(&mut self, table: &mut Table, bytes: u64) {
        let (goal, tuning) = (self.determinizer.goal(), self.program().options.tuning);
        if !accelerate::is_allowed(goal, &tuning) || self.is_simulating() {
            return;
        }
        accelerate::clear(table);
        let (least, bytes) = match tuning.forces(Feature::Skips) {
            true => (1, 1 << 16),
            false => (PROMISING_LOOP, bytes as usize),
        };
        // Reading a row costs about 4 cycles a column, and completing it a subset step. Each may
        // take a small part of what the scans have.
        let bytes_per_column = bytes / table.alphabet.columns.len();
        let (rows_to_read, mut rows_to_complete) =
            (16 + bytes_per_column / 16, 2 + bytes_per_column / 256);
        for state in (0..self.states().min(rows_to_read)).map(StateId::new) {
            let mut own = Loop::of(table, state, goal).filter(|own| own.bytes.len() >= least);
            if let Some(known) = &own
                && rows_to_complete > 0
                && !self.tags_are_full
            {
                rows_to_complete -= 1;
                self.complete_row(table, state);
                if let Some(second) = known.second_state(table).filter(|_| !self.tags_are_full) {
                    self.complete_row(table, second);
                }
                // The new transitions may loop too.
                own = Loop::of(table, state, goal);
            }
            if let Some(own) = own {
                own.accelerate(table, &tuning, |_| true);
            }
        }
        table.is_on_trial = !tuning.forces(Feature::Skips);
    }
}
