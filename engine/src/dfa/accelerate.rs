//! State acceleration: in a state that loops on most bytes, a vector scan finds the next byte that
//! leaves it. Inside `"[^"]*"`, that is a search for the closing quote.
//!
//! A loop may also take in a second state, if on its bytes both states have the same transitions. In
//! `.*? \{` a space leads to a state that differs from the first only on `{`. So the scan need not stop
//! at spaces, and the byte before the `{` tells in which of the two it ends.
//!
//! The flag is on the transitions of the loop, not on the state, so a scan begins only after one byte
//! has stayed in it. Whether it pays depends on the text: `\S+` is long in a URL and short in prose.
//! So a lazy DFA now and then accelerates every such state for a trial, and keeps those whose jumps
//! were long enough. A frozen DFA takes over those verdicts.

use super::alphabet::ColumnId;
use super::program::Goal;
use super::table::{Accelerator, Table};
use super::transition::{Entry, Flags, StateId, Transition};
use crate::adapt::frequency;
use crate::syntax::ByteSet;
use crate::tuning::{Feature, Tuning};

/// A state must loop on this many bytes, which leaves out the letters of a word.
const LEAST_LOOPING: usize = 64;
/// For a state that has had no trial, the bytes that leave it must be rarer than this in text at
/// large. That admits `[^"]*` and `.*`, but not `\S+`.
const MOST_EXIT_FREQUENCY: f32 = 1.0 / 12.0;
/// A loop takes in a second state only if its exits are then at most this share as frequent in text.
const MOST_EXITS_LEFT: f32 = 0.5;

/// What trials have shown, by the ASCII bytes on which a state loops.
#[derive(Debug, Default)]
pub(crate) struct Verdicts(pub(super) Vec<(ByteSet, bool)>);

impl Verdicts {
    /// Whether a state that loops on these bytes is likely to gain.
    pub(super) fn favour(&self, looping: &ByteSet) -> bool {
        let tried = self.0.iter().filter(|own| own.0 == *looping & ByteSet::ASCII);
        let guess = || frequency::of_set(&!*looping) < MOST_EXIT_FREQUENCY;
        tried.map(|own| own.1).reduce(|any, one| any || one).unwrap_or_else(guess)
    }
}

/// Whether any state of this DFA may be accelerated. A scan backward has no vector loop.
pub(super) fn is_allowed(goal: Goal, tuning: &Tuning) -> bool {
    tuning.allows(Feature::Skips) && goal != Goal::Reverse
}

/// Ends a trial: takes the acceleration away from the states that lost by it.
pub(super) fn keep_gainful(table: &mut Table) -> Verdicts {
    let tried =
        Vec::from_iter(table.accelerators.iter().map(|own| (own.state, own.looping, own.gain())));
    for &(state, looping, _) in tried.iter().filter(|own| own.2 < 0) {
        rewrite(table, state, looping, Entry::without_accelerator);
    }
    let has_jumped = tried.iter().filter(|own| own.2 != 0);
    Verdicts(has_jumped.map(|&(_, looping, gain)| (looping & ByteSet::ASCII, gain > 0)).collect())
}

/// Takes all acceleration away.
pub(super) fn clear(table: &mut Table) {
    for Accelerator { state, looping, .. } in std::mem::take(&mut table.accelerators) {
        rewrite(table, state, looping, Entry::without_accelerator);
    }
}

/// The bytes on which a state is known to loop, all with the same outputs.
pub(super) struct Loop {
    state: StateId,
    pub(super) bytes: ByteSet,
    /// The transition on the first of them.
    transition: Transition,
}

impl Loop {
    pub(super) fn of(table: &Table, state: StateId, goal: Goal) -> Option<Loop> {
        let mut first = None;
        let bytes = bytes_where(table, |column| {
            let own = table.get(state, column);
            // A jump reports only its last transition, so it must not pass a tag or a new pattern.
            own.entry.next() == state
                && !own.has(Flags::DONE | Flags::TAGGED.when(goal == Goal::Captures))
                && {
                    let first: Transition = *first.get_or_insert(own);
                    own.entry == first.entry && (goal != Goal::Set || own.label == first.label)
                }
        });
        Some(Loop { state, bytes, transition: first.filter(|_| !bytes.is_empty())? })
    }

    /// Accelerates its state, if that loops on enough bytes and those are `wanted`.
    pub(super) fn accelerate(
        self,
        table: &mut Table,
        tuning: &Tuning,
        wanted: impl FnOnce(&ByteSet) -> bool,
    ) {
        let shared = self.second_state(table).map(|second| self.bytes_with(table, second));
        let exits = |looping: &ByteSet| frequency::of_set(&!*looping);
        let is_forced = tuning.forces(Feature::Skips);
        let shared = shared.filter(|shared| match is_forced {
            true => !shared.is_subset(&self.bytes),
            false => exits(shared) < exits(&self.bytes) * MOST_EXITS_LEFT,
        });
        let looping = shared.unwrap_or(self.bytes);
        let is_mixed = shared.is_some() || self.transition.has(Flags::MATCH);
        let is_wanted = is_forced || looping.len() >= LEAST_LOOPING && wanted(&looping);
        if is_wanted && let Ok(number) = u8::try_from(table.accelerators.len()) {
            let accelerator = Accelerator::new(self.state, looping, is_mixed, tuning.vector_cap());
            table.accelerators.push(accelerator);
            rewrite(table, self.state, looping, |entry| entry.with_accelerator(number));
        }
    }

    /// Where its most frequent exit leads, of those that have the loop's own outputs. A loop that
    /// reports matches has none, since a run has to know from which state its last match came.
    pub(super) fn second_state(&self, table: &Table) -> Option<StateId> {
        (!self.transition.has(Flags::MATCH)).then_some(())?;
        let alphabet = &table.alphabet;
        let exits = alphabet.classes.iter().filter_map(|class| {
            let own = table.get(self.state, alphabet.columns_of(class).next()?);
            (own.entry.next() != self.state && self.has_outputs_of(own))
                .then(|| (frequency::of_set(class), own.entry.next()))
        });
        exits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|exit| exit.1)
    }

    /// The bytes on which its state and a `second` have the same transition, to one of the two.
    fn bytes_with(&self, table: &Table, second: StateId) -> ByteSet {
        bytes_where(table, |column| {
            let [own, other] = [self.state, second].map(|state| table.get(state, column));
            own.entry.next() == other.entry.next()
                && [self.state, second].contains(&own.entry.next())
                && self.has_outputs_of(own)
                && self.has_outputs_of(other)
        })
    }

    fn has_outputs_of(&self, other: Transition) -> bool {
        other.entry.without_accelerator().flags() == self.transition.entry.flags()
            && other.label == self.transition.label
    }
}

/// The classes of bytes all of whose columns pass `test`.
fn bytes_where(table: &Table, mut test: impl FnMut(ColumnId) -> bool) -> ByteSet {
    let alphabet = &table.alphabet;
    let classes = alphabet.classes.iter().filter(|class| alphabet.columns_of(class).all(&mut test));
    classes.fold(ByteSet::EMPTY, |all, class| all | *class)
}

fn rewrite(table: &mut Table, state: StateId, bytes: ByteSet, change: impl Fn(Entry) -> Entry) {
    let alphabet = table.alphabet.clone();
    let classes = alphabet.classes.iter().filter(|class| class.is_subset(&bytes));
    for column in classes.flat_map(|class| alphabet.columns_of(class)) {
        let transition = table.get(state, column);
        table.set(state, column, Transition { entry: change(transition.entry), ..transition });
    }
}
