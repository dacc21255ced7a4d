//! Skips: in a state that loops on most bytes, a vector scan finds the next byte that leaves it.
//!
//! The looping transitions are flagged, so a skip begins only after one byte has stayed. A state
//! whose skips turn out short loses its flags until the next review.

use super::lazy::cycles;
use super::{Dfa, Entry, Flags, Goal, StateId, Step};
use crate::syntax::ByteSet;
use crate::tuning::Feature;
use crate::vector::ByteFinder;

/// A state gets a skip if it loops on this many bytes, which leaves out the letters of a word.
const LEAST_LOOPING: usize = 64;
/// A skip must be this long to beat the plain loop.
const BREAK_EVEN: isize = 10;
const MOST_CREDIT: isize = 1024;

#[derive(Debug)]
pub(super) struct Skip {
    state: StateId,
    exits: ByteFinder,
    /// The bytes gained lately.
    credit: isize,
}

impl Dfa {
    /// The end of the stretch from `at` over which the state of `entry` loops.
    #[inline(never)]
    pub(super) fn skip(&mut self, entry: Entry, haystack: &[u8], at: usize) -> usize {
        let skip = &mut self.skips[entry.skip()];
        let end = skip.exits.find(haystack, at + 1).unwrap_or(haystack.len());
        let skipped = end - at - 1;
        skip.credit = (skip.credit + skipped as isize - BREAK_EVEN).min(MOST_CREDIT);
        if skip.credit < 0 && !self.blueprint.tuning.forces(Feature::Skips) {
            let state = skip.state;
            self.flag_loops(state, ByteSet::ALL, Entry::without_skip);
        }
        self.usage.record(Feature::Skips, 1);
        self.usage.steps += skipped as u64;
        self.spent += 2 * cycles::HALT + skipped as u64 / 16;
        self.saved += skipped as u64 * cycles::BYTE;
        end
    }

    pub(super) fn drop_skips(&mut self) {
        while let Some(skip) = self.skips.pop() {
            self.flag_loops(skip.state, ByteSet::ALL, Entry::without_skip);
        }
    }

    pub(super) fn find_skips(&mut self) {
        let tuning = self.blueprint.tuning;
        if !tuning.allows(Feature::Skips) || self.goal == Goal::Start {
            return;
        }
        let columns = self.blueprint.alphabet.columns.len();
        let (least, steps) = match tuning.forces(Feature::Skips) {
            true => (1, 1 << 16),
            false => (LEAST_LOOPING, self.usage.steps as usize),
        };
        let mut rows_to_complete = 2 + steps / 256 / columns;
        for state in (0..self.states().min(16 + steps / 16 / columns)).map(StateId::new) {
            if self.looping_bytes(state).len() * 4 < least {
                continue;
            }
            if rows_to_complete > 0 && !self.notes_are_full() {
                rows_to_complete -= 1;
                self.complete_row(state);
            }
            let looping = self.looping_bytes(state);
            if looping.len() >= least
                && let Ok(number) = u8::try_from(self.skips.len())
            {
                let exits = ByteFinder::new(&!looping, tuning.vector_cap());
                self.skips.push(Skip { state, exits, credit: MOST_CREDIT / 8 });
                self.flag_loops(state, looping, |entry| entry.with_skip(number));
            }
        }
    }

    /// The bytes on which `state` is known to loop, all with the same flags.
    fn looping_bytes(&self, state: StateId) -> ByteSet {
        let alphabet = &self.blueprint.alphabet;
        let mut model = None;
        let mut loops = |column| {
            let entry = self.table.get(state, column).entry;
            let quiet = !entry.has(Flags::DONE | Flags::NOTED.when(self.goal.keeps_notes()));
            entry.next() == state && quiet && entry == *model.get_or_insert(entry)
        };
        let classes =
            alphabet.classes.iter().filter(|class| alphabet.columns_of(class).all(&mut loops));
        classes.fold(ByteSet::EMPTY, |all, class| all | *class)
    }

    fn flag_loops(&mut self, state: StateId, bytes: ByteSet, change: impl Fn(Entry) -> Entry) {
        let alphabet = &self.blueprint.alphabet;
        let classes = alphabet.classes.iter().filter(|class| class.is_subset(&bytes));
        for column in classes.flat_map(|class| alphabet.columns_of(class)) {
            let step = self.table.get(state, column);
            self.table.set(state, column, Step { entry: change(step.entry), ..step });
        }
    }
}
