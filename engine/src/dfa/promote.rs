//! Promotion: the lazy construction is carried to its end, and the DFA is minimized.
//!
//! States keep the order in which scans first needed them, so the busy ones share cache lines.
//! An attempt that runs out of budget leaves its work in the lazy table for the next one.

use hashbrown::HashMap;

use super::store::Store;
use super::table::Table;
use super::{Dfa, Entry, Flags, Run, StateId, Step, hopcroft};
use crate::tuning::Feature;

/// The bytes that must have been scanned for each transition of the complete DFA.
const BYTES_PER_TRANSITION: u64 = 2048;
const MOST_TRANSITIONS: usize = 1 << 20;

impl Dfa {
    pub(super) fn promote_if_it_pays(&mut self, run: &mut Run) {
        let tuning = self.blueprint.tuning;
        if self.promoted.is_some() || self.goal.keeps_notes() || !tuning.allows(Feature::Promotion)
        {
            return;
        }
        let budget = match tuning.forces(Feature::Promotion) {
            true => MOST_TRANSITIONS,
            false => {
                (self.usage.steps / BYTES_PER_TRANSITION).min(MOST_TRANSITIONS as u64) as usize
            }
        };
        if self.complete(budget) {
            self.promote(run);
        }
    }

    /// The number of states before and after minimization, if the DFA is within the limits.
    pub(crate) fn complete_sizes(mut self) -> Option<(usize, usize)> {
        let before =
            (!self.is_simulating() && self.complete(MOST_TRANSITIONS)).then(|| self.states())?;
        self.promote(&mut Run::default());
        Some((before, self.states()))
    }

    /// Works out every transition, unless there are more than `budget`.
    fn complete(&mut self, budget: usize) -> bool {
        let columns = self.blueprint.alphabet.columns.len();
        for column in 0..columns {
            let behind = self.blueprint.alphabet.columns[column].behind(self.goal);
            if self.starts[usize::from(behind.0)].is_none() {
                if !self.has_room() {
                    return false;
                }
                self.add_start(behind);
            }
        }
        while self.store.len() * columns <= budget {
            if self.complete_rows == self.store.len() {
                return true;
            }
            if !self.complete_row(StateId::new(self.complete_rows)) {
                break;
            }
            self.complete_rows += 1;
        }
        false
    }

    /// Works out the transitions of `state` as far as there is room, and says if that was all.
    pub(super) fn complete_row(&mut self, state: StateId) -> bool {
        for column in self.blueprint.alphabet.ids() {
            if self.table.get(state, column).entry.has(Flags::UNKNOWN) {
                if !self.has_room() {
                    return false;
                }
                self.subset_step(state, column);
            }
        }
        true
    }

    fn promote(&mut self, run: &mut Run) {
        let blocks = match self.blueprint.tuning.allows(Feature::Minimization) {
            true => self.equivalent_states(),
            false => (0..self.store.len() as u32).collect(),
        };
        let renamed = |state: StateId| StateId::new(blocks[state.index()] as usize);
        let count = blocks.iter().max().map_or(0, |&last| last as usize + 1);
        let mut table = Table::new(&self.blueprint.alphabet, count, self.table.is_labelled());
        for column in self.blueprint.alphabet.ids() {
            for state in (0..blocks.len()).map(StateId::new) {
                let Step { entry, label } = self.table.get(state, column);
                let entry = Entry::new(renamed(entry.next()), entry.flags());
                table.set(renamed(state), column, Step { entry, label });
            }
        }
        self.starts = self.starts.map(|start| start.map(renamed));
        self.starts_by_byte.fill(StateId::NONE);
        run.state = renamed(run.state);
        (self.table, self.store, self.promoted) = (table, Store::default(), Some(count));
        self.generation = self.generation.wrapping_add(1);
        self.usage.record(Feature::Promotion, 1);
    }

    /// States are equivalent if their transitions say the same and lead to equivalent states.
    fn equivalent_states(&mut self) -> Vec<u32> {
        let alphabet = &self.blueprint.alphabet;
        let (mut next, mut initial) = (Vec::new(), Vec::new());
        let mut outputs: HashMap<Vec<(Flags, u32)>, u32> = HashMap::new();
        for state in (0..self.store.len()).map(StateId::new) {
            let row = || alphabet.ids().map(|column| self.table.get(state, column));
            next.extend(row().map(|step| step.entry.next().index() as u32));
            let (output, new) = (row().map(|step| (step.entry.flags(), step.label)), outputs.len());
            initial.push(*outputs.entry(output.collect()).or_insert(new as u32));
        }
        self.usage.record(Feature::Minimization, 1);
        hopcroft::partition(alphabet.columns.len(), &next, &initial)
    }
}
