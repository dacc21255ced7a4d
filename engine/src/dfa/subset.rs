//! What the states of a lazy DFA stand for: lists of NFA threads, each with a small header.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::transition::StateId;
use crate::nfa::{Neighbour, NodeId};

/// All of a state but its threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Header {
    /// The symbol that the scan has just read, as far as assertions care.
    pub(super) behind: Neighbour,
    /// Whether a new thread begins at each position.
    pub(super) searching: bool,
    pub(super) next_start: Option<NextStart>,
    /// How many threads, at the front, are known never to match. They are kept so that a thread
    /// which joins one of them can be dropped. Only failure memoization has any.
    pub(super) failed: u32,
    /// How many threads, after those, began at the last `FRESH` position.
    pub(super) oldest: u32,
    /// How many numbers follow the threads. For captures, each thread's number tells which record
    /// of the last tagged transition is its own. They are left out if all are 0.
    pub(super) histories: u32,
}

/// Turns the state at the end of a match into the start of the next search. All threads that
/// outlived the match have failed, or it would not have been the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NextStart {
    /// The next match may start where the last one ended.
    Here,
    /// It may start one position later, since the last one was empty.
    After,
}

/// A state in a form that outlives its table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Subset {
    pub(super) header: Header,
    pub(super) threads: Vec<NodeId>,
}

impl Subset {
    pub(crate) fn memory(&self) -> usize {
        size_of::<Subset>() + size_of_val(&*self.threads)
    }
}

#[derive(Debug)]
struct Record {
    header: Header,
    hash: u32,
    /// Where its threads start and end.
    bounds: (u32, u32),
}

/// The subset of each state, and the state of each subset.
#[derive(Debug)]
pub(super) struct Subsets {
    records: Vec<Record>,
    threads: Vec<NodeId>,
    index: HashTable<StateId>,
    hasher: DefaultHashBuilder,
}

/// The index takes its tags from the top bits.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Subsets {
    /// With room for a small DFA, since growing to that size would take as long as its first steps.
    pub(super) fn new() -> Subsets {
        const STATES: usize = 28;
        Subsets {
            records: Vec::with_capacity(STATES),
            threads: Vec::with_capacity(2 * STATES),
            index: HashTable::with_capacity(STATES),
            hasher: DefaultHashBuilder::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&*self.records) + size_of_val(&*self.threads)
    }

    pub(super) fn clear(&mut self) {
        self.records.clear();
        self.threads.clear();
        self.index.clear();
    }

    pub(super) fn get(&self, state: StateId) -> (Header, &[NodeId]) {
        let Record { header, bounds, .. } = self.records[state.index()];
        (header, &self.threads[bounds.0 as usize..bounds.1 as usize])
    }

    pub(super) fn subset(&self, state: StateId) -> Subset {
        let (header, threads) = self.get(state);
        Subset { header, threads: threads.to_vec() }
    }

    /// The state for a subset, which is new only if the subset is.
    pub(super) fn intern(&mut self, header: Header, threads: &[NodeId]) -> StateId {
        let hash = self.hasher.hash_one((header, threads)) as u32;
        if let Some(&known) = self.index.find(widen(hash), |&id| self.get(id) == (header, threads))
        {
            return known;
        }
        let state = self.push(header, threads);
        self.records[state.index()].hash = hash;
        self.index.insert_unique(widen(hash), state, |id| widen(self.records[id.index()].hash));
        state
    }

    /// A new state that `intern` will not find.
    pub(super) fn push(&mut self, header: Header, threads: &[NodeId]) -> StateId {
        let start = self.threads.len() as u32;
        self.threads.extend_from_slice(threads);
        self.records.push(Record { header, hash: 0, bounds: (start, self.threads.len() as u32) });
        StateId::new(self.records.len() - 1)
    }
}
