//! The DFA that a cache holds, and the count of its work.
//!
//! It starts with an empty table of its own, which a [`DfaBuilder`] fills as scans meet unknown
//! transitions. Once a complete table has been frozen for all threads, it can [adopt](Dfa::adopt)
//! that and drop its own. Scans run the same loop over either.

use std::sync::Arc;

use super::accelerate::{self, Verdicts};
use super::alphabet::ColumnId;
use super::builder::{DfaBuilder, TableUse};
use super::program::{Goal, Program};
use super::questions::Oracle;
use super::run::Run;
use super::subset::{NextStart, Subset};
use super::table::{Position, Table};
use super::tags::Tags;
use super::transition::{Flags, StateId, Transition};
use crate::adapt::{Cycles, cost};
use crate::nfa::AssertionId;
use crate::syntax::FixedTag;
use crate::tuning::{Feature, Usage};

/// The bytes that a DFA scans before it first looks for states to accelerate, which takes about
/// as long as they did.
const FIRST_REVIEW: u64 = 4096;
/// The bytes of one trial of acceleration.
const TRIAL: u64 = 2048;
/// New states are found late at worst by this many bytes.
const LONGEST_REVIEW_INTERVAL: u64 = 16 << 20;

/// Aligned so that its counters share no cache line with what other threads read.
#[derive(Debug)]
#[repr(align(128))]
pub(crate) struct Dfa {
    pub(super) table: Arc<Table>,
    /// `None` once the table is frozen.
    builder: Option<DfaBuilder>,
    /// What the last trial of acceleration showed.
    pub(crate) verdicts: Verdicts,
    next_review: u64,
    /// Whether a run stops at a question that a stream cannot answer yet. One that only goes over a
    /// known match again need not, since that match holds however the stream goes on.
    pub(crate) waits_for_answers: bool,
    /// What scans have cost beyond one lane's rate for their bytes, and what they saved on it.
    pub(super) extra_cost: Cycles,
    pub(super) saved_cost: Cycles,
    pub(crate) usage: Usage,
}

impl Dfa {
    pub(crate) fn new(program: &Arc<Program>, goal: Goal) -> Box<Dfa> {
        let (builder, table) = DfaBuilder::new(program, goal, Tags::default());
        let mut dfa = Dfa::of(Arc::new(table), Some(builder), program);
        dfa.waits_for_answers = goal == Goal::Leftmost;
        dfa
    }

    /// A DFA that runs `table`, which is complete and reads every byte.
    pub(crate) fn frozen(table: &Arc<Table>, program: &Program) -> Box<Dfa> {
        Dfa::of(Arc::clone(table), None, program)
    }

    fn of(table: Arc<Table>, builder: Option<DfaBuilder>, program: &Program) -> Box<Dfa> {
        let tuning = program.options.tuning;
        let is_forced = tuning.forces(Feature::Skips);
        let mut usage = Usage::default();
        usage.record(Feature::ByteClasses, tuning.allows(Feature::ByteClasses).into());
        Box::new(Dfa {
            table,
            builder,
            verdicts: Verdicts::default(),
            next_review: if is_forced { 0 } else { FIRST_REVIEW },
            waits_for_answers: false,
            extra_cost: 0,
            saved_cost: 0,
            usage,
        })
    }

    /// Drops its own table for one that is complete and reads every byte. No run may be under way.
    pub(crate) fn adopt(&mut self, table: &Arc<Table>) {
        (self.table, self.builder) = (Arc::clone(table), None);
    }

    #[inline]
    pub(crate) fn table(&self) -> &Table {
        &self.table
    }

    fn is_frozen(&self) -> bool {
        self.builder.is_none()
    }

    /// Whether its text has made it read bytes beyond ASCII, or its pattern never stood in the way.
    pub(crate) fn reads_every_byte(&self) -> bool {
        !self.table.is_ascii_only()
    }

    /// The states that are known so far.
    #[inline]
    pub(crate) fn states(&self) -> usize {
        self.builder.as_ref().map_or(self.table.states(), DfaBuilder::states)
    }

    /// The transitions that its table would have if the states known so far were all.
    pub(crate) fn transitions(&self) -> usize {
        self.states() * self.table.alphabet.columns.len()
    }

    /// Changes whenever states lose their meaning.
    #[inline]
    pub(super) fn generation(&self) -> u32 {
        self.builder.as_ref().map_or(u32::MAX, |builder| builder.generation)
    }

    /// Counts `bytes` that a caller has read of the table by itself.
    #[inline(always)]
    pub(crate) fn count_steps(&mut self, bytes: usize) {
        self.usage.steps += bytes as u64;
        self.review_if_due();
    }

    pub(crate) fn is_simulating(&self) -> bool {
        self.builder.as_ref().is_some_and(DfaBuilder::is_simulating)
    }

    /// How the table was used before it last filled. It says so once.
    #[inline]
    pub(crate) fn take_overflow(&mut self) -> Option<TableUse> {
        self.builder.as_mut().filter(|builder| builder.overflow.is_some())?.overflow.take()
    }

    /// What its scans have cost so far, apart from working out transitions.
    #[inline]
    pub(crate) fn scan_cost(&self) -> Cycles {
        (cost::ONE_LANE.times(self.usage.steps as usize) + self.extra_cost)
            .saturating_sub(self.saved_cost)
    }

    #[inline]
    pub(crate) fn count_loop_exit(&mut self) {
        self.extra_cost += cost::LOOP_EXIT;
    }

    #[inline(always)]
    pub(super) fn builder(&self) -> &DfaBuilder {
        self.builder.as_ref().expect("the DFAs for captures and for memoization stay lazy")
    }

    fn building(&mut self) -> (&mut DfaBuilder, &mut Table) {
        let builder = self.builder.as_mut().expect("a frozen table has every state");
        (builder, Arc::get_mut(&mut self.table).expect("a lazy table is not shared"))
    }

    /// The builder and its table, with room for a state. The states of `run` may get new numbers.
    fn with_room(&mut self, run: &mut Run) -> (&mut DfaBuilder, &mut Table) {
        let bytes = self.usage.steps;
        let (builder, table) = self.building();
        builder.make_room(table, run, bytes);
        (builder, table)
    }

    /// The column of the symbol at `index`, in a table that is widened if the symbol needs that.
    fn column_at(&mut self, haystack: &[u8], index: usize, run: &mut Run) -> ColumnId {
        if self.table.is_ascii_only() && haystack.get(index).is_some_and(|byte| !byte.is_ascii()) {
            let (builder, table) = self.building();
            builder.widen(table, run);
            self.next_review = self.next_review.min(self.usage.steps + FIRST_REVIEW);
        }
        self.table.alphabet.column_at(haystack, index)
    }

    /// A run that is about to read the symbol at `at`.
    #[inline(always)]
    pub(crate) fn start(&mut self, haystack: &[u8], at: usize) -> Run {
        self.review_if_due();
        self.start_at(haystack, at, false)
    }

    #[inline(always)]
    fn start_at(&mut self, haystack: &[u8], at: usize, is_backward: bool) -> Run {
        let behind = if is_backward { at } else { at.wrapping_sub(1) };
        let known = self.table.start(haystack, behind);
        Run::new(at, known.unwrap_or_else(|| self.add_start(haystack, behind, is_backward)))
    }

    #[cold]
    fn add_start(&mut self, haystack: &[u8], index: usize, is_backward: bool) -> StateId {
        let column = self.column_at(haystack, index, &mut Run::default());
        let (builder, table) = self.with_room(&mut Run::default());
        let behind = table.alphabet.columns[column.index()].behind(is_backward);
        builder.add_start(table, behind)
    }

    /// Turns a run that is `DONE` into the next search, which knows of the threads that failed.
    /// The DFA must not be frozen.
    #[inline(always)]
    pub(crate) fn start_next(&mut self, run: &mut Run, next: NextStart) {
        let known = self.builder().known_next_start(run.last_match.from, next);
        let state = known.unwrap_or_else(|| self.add_next_start(*run, next));
        *run = Run::new(run.last_match.end, state);
    }

    #[cold]
    fn add_next_start(&mut self, mut run: Run, next: NextStart) -> StateId {
        self.with_room(&mut run).0.add_next_start(run.last_match.from, next)
    }

    /// Works out the transition of `run` on the symbol at `index`, unless it has to wait for an answer.
    #[inline(never)]
    fn fill(
        &mut self,
        (haystack, oracle): (&[u8], &mut dyn Oracle),
        index: usize,
        run: &mut Run,
    ) -> Option<Transition> {
        let (column, at) = (self.column_at(haystack, index, run), run.at);
        let waits = self.waits_for_answers;
        let mut holds = |program: &Program, assertion: AssertionId| {
            oracle.holds(program, assertion, haystack, at).or_else(|| {
                (!waits).then(|| oracle.holds_if_stream_ends(program, assertion, haystack, at))
            })
        };
        let builder = self.builder.as_mut().expect("a frozen table has every transition");
        if let Some(transition) = builder.decide((run.state, column), &mut holds)? {
            self.extra_cost += cost::QUESTION;
            return Some(transition);
        }
        self.usage.record(Feature::Dfa, (!self.is_simulating()).into());
        let (builder, table) = self.with_room(run);
        builder.add_transition(table, (run.state, column), &mut holds)
    }

    /// The transition of `run` on the symbol ahead of it, or with `is_backward` on that before it.
    /// `None` if it has to wait for an answer.
    #[inline]
    pub(crate) fn next_transition(
        &mut self,
        (haystack, oracle): (&[u8], &mut dyn Oracle),
        run: &mut Run,
        is_backward: bool,
    ) -> Option<Transition> {
        let at = run.at.wrapping_sub(usize::from(is_backward));
        self.usage.steps += 1;
        match self.table.get_at(haystack, Position { at, state: run.state }) {
            unknown if unknown.has(Flags::UNKNOWN) => self.fill((haystack, oracle), at, run),
            known => Some(known),
        }
    }

    /// Moves `run` up to `limit`, which includes the edge of the haystack if it is past the end.
    /// A transition that is `DONE` or has a `stop` flag is returned, and not taken.
    ///
    /// The run's start bound and last match are kept only with `TRACK`. `see` hears of the
    /// position, flags and label of each transition taken, but for those that acceleration jumps
    /// over. The run also stops early when the tags are full, and where it waits for an answer.
    #[inline(always)]
    pub(crate) fn advance<const TRACK: bool>(
        &mut self,
        (haystack, oracle): (&[u8], &mut dyn Oracle),
        run: &mut Run,
        limit: usize,
        stop: Flags,
        mut see: impl FnMut(usize, Flags, u32),
    ) -> Option<Transition> {
        loop {
            let from = run.at;
            let halt = run.scan::<TRACK>(
                &self.table,
                haystack,
                limit,
                stop | Flags::ACCELERATED,
                &mut see,
            );
            self.usage.steps += (run.at - from) as u64;
            let mut transition = halt?;
            if transition.stops(stop) {
                return Some(transition);
            }
            if transition.has(Flags::UNKNOWN) {
                // Passing a copy lets the run stay in registers on the paths that matter.
                let mut moved = *run;
                let next = self.fill((haystack, &mut *oracle), run.at, &mut moved);
                *run = moved;
                transition = next?;
            } else {
                let from = Position { at: run.at, state: run.state };
                (run.at, transition) = self.jump(haystack, from, limit, transition);
            }
            if transition.stops(stop) {
                run.record_match(transition);
                return Some(transition);
            }
            see(run.at, transition.entry.flags(), transition.label);
            run.take::<TRACK>(transition);
            self.usage.steps += 1;
            if self.tags_are_full() {
                return None;
            }
        }
    }

    #[inline(never)]
    fn jump(
        &mut self,
        haystack: &[u8],
        from: Position,
        limit: usize,
        on: Transition,
    ) -> (usize, Transition) {
        let mut run = Run::new(from.at, from.state);
        let last = run.jump(&self.table, haystack, limit, on);
        self.usage.steps += (run.at - from.at) as u64;
        self.count_jumps(1, run.at - from.at);
        (run.at, last)
    }

    #[inline(always)]
    pub(super) fn count_jumps(&mut self, jumps: u64, bytes: usize) {
        self.usage.record(Feature::Skips, jumps);
        self.extra_cost += jumps * cost::JUMP + cost::ACCELERATED.times(bytes);
        self.saved_cost += cost::ONE_LANE.times(bytes);
    }

    /// A run that is about to read the symbol before `at`.
    #[inline(always)]
    pub(crate) fn start_backward(&mut self, haystack: &[u8], at: usize) -> Run {
        self.start_at(haystack, at, true)
    }

    /// Reads backward from `end`. Gives the start of the longest match within `floor..end`, or with
    /// `any` of the shortest, and the transition at which the run stopped. That is unknown if it
    /// waits for an answer.
    pub(crate) fn read_back(
        &mut self,
        (haystack, oracle): (&[u8], &mut dyn Oracle),
        floor: usize,
        end: usize,
        any: bool,
    ) -> (Option<usize>, Transition) {
        let mut run = self.start_backward(haystack, end);
        let mut start = None;
        loop {
            let from = run.at;
            let mut transition = run.scan_back(&self.table, haystack, floor, any, &mut start);
            self.usage.steps += (from - run.at) as u64;
            if transition.has(Flags::UNKNOWN) {
                match self.fill((haystack, &mut *oracle), run.at.wrapping_sub(1), &mut run) {
                    Some(known) => transition = known,
                    None => return (start, transition),
                }
                start = if transition.has(Flags::MATCH) { Some(run.at) } else { start };
            }
            if transition.stops(Flags::MATCH.when(any)) || run.at == floor {
                return (start, transition);
            }
            (run.at, run.state) = (run.at - 1, transition.entry.next());
            self.usage.steps += 1;
        }
    }

    /// Now and then begins or ends a trial of acceleration. States keep their numbers.
    #[inline(always)]
    pub(crate) fn review_if_due(&mut self) {
        if self.usage.steps >= self.next_review {
            self.review();
        }
    }

    #[cold]
    fn review(&mut self) {
        let bytes = self.usage.steps;
        self.next_review = bytes + (3 * bytes + 8).min(LONGEST_REVIEW_INTERVAL);
        if self.is_frozen() {
            return;
        }
        let (builder, table) = self.building();
        if std::mem::take(&mut table.is_on_trial) {
            self.verdicts = accelerate::keep_gainful(table);
            return;
        }
        builder.find_accelerated_states(table, bytes);
        if table.is_on_trial {
            self.next_review = bytes + TRIAL;
        }
    }
}

/// What a search for captures needs. Its DFA is never frozen.
impl Dfa {
    /// It may leave the `fixed` tags out, since they follow from others.
    pub(crate) fn for_captures(program: &Arc<Program>, fixed: &[FixedTag]) -> Box<Dfa> {
        let (builder, table) = DfaBuilder::new(program, Goal::Captures, Tags::new(fixed));
        Dfa::of(Arc::new(table), Some(builder), program)
    }

    #[inline(always)]
    pub(crate) fn tags(&self) -> &Tags {
        self.builder().tags()
    }

    /// Labels in a trace must outlive their states, so only the trace's owner may empty the tags.
    #[inline(always)]
    pub(crate) fn tags_are_full(&self) -> bool {
        self.builder.as_ref().is_some_and(|builder| builder.tags_are_full)
    }

    #[cold]
    pub(crate) fn forget_tags(&mut self) {
        let (builder, table) = self.building();
        builder.forget_tags(table, &mut Run::default());
    }

    pub(crate) fn cache_limit(&self) -> usize {
        self.builder().program().options.cache_limit
    }

    /// The state of `run`, in a form that outlives the table.
    pub(crate) fn save(&self, run: &Run) -> Subset {
        self.builder().subset(run.state)
    }

    pub(crate) fn resume(&mut self, at: usize, saved: &Subset) -> Run {
        Run::new(at, self.with_room(&mut Run::default()).0.add_subset(saved))
    }
}
