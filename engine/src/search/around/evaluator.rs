//! Answers whether an assertion holds at a position.
//!
//! At first it runs the assertion's DFA from that position. That could take quadratic time, so once
//! those runs have read the text that they touch four times over, one pass fills a table of the
//! answers at every position.

use std::ops::Range;

use super::table::{Pass, TruthTable};
use crate::dfa::{Dfa, Flags, Goal, Oracle, Program, ProgramOptions, Run};
use crate::nfa::{AssertionId, Nfa};
use crate::syntax::Direction;
use crate::tuning::{Feature, Usage};

/// Runs on the spot may read each byte this many times. A table costs about as much.
const REREADS: usize = 4;
/// They may read this much in any case, so that no line is worth building more automata for.
const FREE_BYTES: usize = 4096;
/// The DFAs of assertions share one cache's limit, but each gets at least this part of it.
const MOST_SHARES: usize = 64;

/// What a cache has for the assertions of its regex.
#[derive(Debug, Default)]
pub(in crate::search) struct Evaluator {
    /// By assertion. One is missing until it is first asked about, and while it is evaluated.
    entries: Vec<Option<Box<AssertionState>>>,
    /// Counts the haystacks. What an entry has found out holds for one of them only.
    haystack_number: u64,
    /// In a stream, the position from which the symbols are not known yet.
    known_end: Option<usize>,
    /// The evaluator that takes a stream's text for whole, with the number and the length of that text.
    as_if_whole: Option<Box<(Evaluator, (u64, usize))>>,
}

#[derive(Debug)]
struct AssertionState {
    direction: Direction,
    on_the_spot: Box<Dfa>,
    table: Option<Box<TruthTable>>,
    haystack_number: u64,
    /// The positions between all that were asked about or read.
    touched: Range<usize>,
    /// The bytes that were read on the spot since the table was last filled.
    spent: usize,
    /// A position whose run has come to the end of what a stream knows, and that run.
    suspended: Option<(usize, Run)>,
}

impl Evaluator {
    /// Forgets all that it knows of the haystack.
    #[inline(always)]
    pub(in crate::search) fn reset(&mut self) {
        self.haystack_number += 1;
        self.known_end = None;
    }

    /// Tells that the haystack is part of a stream, and is known up to `end`, or that it is whole.
    pub(in crate::search) fn set_known_end(&mut self, end: Option<usize>) {
        self.known_end = end;
    }

    /// The start of the longest match of a look-behind that holds at `at`.
    pub(in crate::search) fn start_behind(
        &mut self,
        program: &Program,
        assertion: AssertionId,
        haystack: &[u8],
        at: usize,
    ) -> Option<usize> {
        self.with_entry(program, assertion, at, |entry, evaluator| {
            entry.on_the_spot.read_back((haystack, evaluator), 0, at, false).0
        })
    }

    /// No assertion is inside itself, so `work` does not miss the entry.
    #[inline(always)]
    fn with_entry<R>(
        &mut self,
        program: &Program,
        assertion: AssertionId,
        at: usize,
        work: impl FnOnce(&mut AssertionState, &mut Evaluator) -> R,
    ) -> R {
        if self.entries.len() <= assertion.index() {
            self.entries.resize_with(assertion.index() + 1, || None);
        }
        let entry = self.entries[assertion.index()].take();
        let mut entry = entry.unwrap_or_else(|| AssertionState::new(program, assertion));
        if entry.haystack_number != self.haystack_number {
            (entry.haystack_number, entry.touched) = (self.haystack_number, at..at);
            (entry.spent, entry.suspended) = (0, None);
            entry.table.iter_mut().for_each(|table| table.clear());
        }
        let result = work(&mut entry, self);
        self.entries[assertion.index()] = Some(entry);
        result
    }

    pub(in crate::search) fn add_usage_to(&self, total: &mut Usage) {
        self.as_if_whole.iter().for_each(|own| own.0.add_usage_to(total));
        for entry in self.entries.iter().flatten() {
            total.add(&entry.on_the_spot.usage);
            entry.table.iter().for_each(|table| table.add_usage_to(total));
        }
    }
}

impl Oracle for Evaluator {
    fn holds(
        &mut self,
        program: &Program,
        assertion: AssertionId,
        haystack: &[u8],
        at: usize,
    ) -> Option<bool> {
        self.with_entry(program, assertion, at, |entry, evaluator| {
            let (tuning, known_end) = (program.options.tuning, evaluator.known_end);
            let mut pass = Pass { haystack, known_end, oracle: evaluator };
            if let Some(answer) = entry.table.as_mut().and_then(|own| own.get(&mut pass, at)) {
                return answer;
            }
            entry.touch(at);
            let budget = match tuning.forces(Feature::Tabulation) {
                true => entry.touched.len() / REREADS,
                false => REREADS * entry.touched.len() + FREE_BYTES,
            };
            if entry.spent > budget
                && tuning.allows(Feature::Tabulation)
                && let Some(answer) = entry.tabulate(program, assertion, &mut pass, at)
            {
                return answer;
            }
            entry.run(pass, at)
        })
    }

    #[cold]
    fn holds_if_stream_ends(
        &mut self,
        program: &Program,
        assertion: AssertionId,
        haystack: &[u8],
        at: usize,
    ) -> bool {
        let text = (self.haystack_number, haystack.len());
        let (evaluator, last_text) = &mut **self.as_if_whole.get_or_insert_default();
        if std::mem::replace(last_text, text) != text {
            evaluator.reset();
        }
        evaluator.holds(program, assertion, haystack, at).expect("a whole haystack decides all")
    }
}

/// A DFA that runs `nfa` from one position in the given `direction`, for an assertion of `program`.
/// Going forward, it stops at its first match if `is_earliest`.
fn new_dfa(program: &Program, nfa: Nfa, direction: Direction, is_earliest: bool) -> Box<Dfa> {
    let shares = program.assertions().len().min(MOST_SHARES);
    // An assertion inside another has the same options as the outer one, so this is done only once.
    let cache_limit = match program.options.is_for_assertion {
        true => program.options.cache_limit,
        false => program.options.cache_limit / shares,
    };
    let options = ProgramOptions { cache_limit, ..program.options.for_assertion() };
    let goal = match direction {
        Direction::Behind => Goal::Reverse,
        Direction::Ahead if is_earliest => Goal::Earliest,
        Direction::Ahead => Goal::Set,
    };
    let mut dfa = Dfa::new(&Program::new(nfa, program.assertions.clone(), options), goal);
    dfa.waits_for_answers = true;
    dfa
}

impl AssertionState {
    #[cold]
    fn new(program: &Program, assertion: AssertionId) -> Box<AssertionState> {
        let (nfa, direction) =
            (program.assertions().automaton(assertion), program.assertions().direction(assertion));
        Box::new(AssertionState {
            direction,
            on_the_spot: new_dfa(program, nfa, direction, true),
            table: None,
            haystack_number: u64::MAX,
            touched: 0..0,
            spent: 0,
            suspended: None,
        })
    }

    #[inline]
    fn touch(&mut self, at: usize) {
        self.touched = self.touched.start.min(at)..self.touched.end.max(at);
    }

    #[inline]
    fn run(&mut self, pass: Pass<'_>, at: usize) -> Option<bool> {
        let (steps_before, dfa) = (self.on_the_spot.usage.steps, &mut self.on_the_spot);
        let text = (pass.haystack, pass.oracle);
        let (answer, reached) = match self.direction {
            Direction::Ahead => {
                let mut run = match self.suspended.take() {
                    Some((start, run)) if start == at => run,
                    _ => dfa.start(pass.haystack, at),
                };
                let limit = pass.known_end.unwrap_or(pass.haystack.len() + 1);
                let last = dfa.advance::<false>(text, &mut run, limit, Flags::NONE, |_, _, _| ());
                self.suspended = last.is_none().then_some((at, run));
                (last.map(|last| last.has(Flags::MATCH)), run.at)
            }
            Direction::Behind => {
                let (start, last) = dfa.read_back(text, 0, at, true);
                let answer = (!last.has(Flags::UNKNOWN)).then_some(start.is_some());
                (answer, at - (dfa.usage.steps - steps_before) as usize)
            }
        };
        self.spent += (self.on_the_spot.usage.steps - steps_before) as usize + 1;
        self.touch(reached);
        answer
    }

    /// Fills the table for the touched text and as much again on each side, so that all fillings
    /// together cost little more than the last. Gives what it then knows of position `at`.
    #[cold]
    fn tabulate(
        &mut self,
        program: &Program,
        assertion: AssertionId,
        pass: &mut Pass<'_>,
        at: usize,
    ) -> Option<Option<bool>> {
        let table = self.table.get_or_insert_with(|| {
            let reversed = program.assertions().automaton(assertion).reversed();
            let new = |nfa| new_dfa(program, nfa, self.direction.opposite(), false);
            let (all, cut) = (reversed.clone().unanchored(), reversed.entered_anywhere());
            Box::new(TruthTable::new(self.direction, new(all), new(cut)))
        });
        let (Range { start, end }, margin) = (self.touched.clone(), self.touched.len() + 1);
        self.touched = start.saturating_sub(margin)..(end + margin).min(pass.haystack.len());
        // Taking all of a haystack now is cheaper than taking most of it now and all of it later.
        if self.touched.len() > pass.haystack.len() / (2 * REREADS)
            && !program.options.tuning.forces(Feature::Tabulation)
        {
            self.touched = 0..pass.haystack.len();
        }
        self.spent = 0;
        table.fill(pass, self.touched.clone());
        table.get(pass, at)
    }
}
