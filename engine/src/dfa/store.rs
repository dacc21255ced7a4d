//! The subsets that a lazy DFA's states stand for.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::StateId;
use super::subset::{Header, Subset};
use crate::nfa::NodeId;

#[derive(Debug)]
struct Record {
    header: Header,
    hash: u32,
    /// Where its threads start and end.
    bounds: (u32, u32),
}

#[derive(Debug, Default)]
pub(super) struct Store {
    records: Vec<Record>,
    threads: Vec<NodeId>,
    index: HashTable<StateId>,
    hasher: DefaultHashBuilder,
}

/// The index takes its tags from the top bits.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Store {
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
