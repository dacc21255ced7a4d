//! Frozen DFAs: the subset construction carried to its end, and the result minimized.
//!
//! A frozen table never changes, so all threads can run it at once with no lock. One that is made
//! from a program for ASCII alone lacks the transitions on other bytes, and a run that meets such a
//! byte has to start again on a lazy DFA.

use std::sync::Arc;

use hashbrown::HashMap;

use super::accelerate::{self, Loop, Verdicts};
use super::builder::DfaBuilder;
use super::hopcroft;
use super::program::{Goal, Program};
use super::table::Table;
use super::tags::Tags;
use super::transition::{Entry, StateId, Transition};
use crate::tuning::Feature;

/// The DFA with every state and transition, unless it has more than `most_transitions`, passes the
/// limit of a cache, or has to ask about look-around.
pub(crate) fn complete(
    program: &Arc<Program>,
    goal: Goal,
    most_transitions: usize,
) -> Option<Table> {
    let (mut builder, mut table) = DfaBuilder::new(program, goal, Tags::default());
    let (alphabet, is_backward) = (&program.alphabet, goal == Goal::Reverse);
    if builder.is_simulating() {
        return None;
    }
    for column in alphabet.ids() {
        if table.start_after(column).is_none() {
            builder.has_room(&mut table).then_some(())?;
            builder.add_start(&mut table, alphabet.columns[column.index()].behind(is_backward));
        }
    }
    while table.states < builder.states() {
        let is_affordable = builder.states() * alphabet.columns.len() <= most_transitions;
        let state = StateId::new(table.states);
        (is_affordable && builder.complete_row(&mut table, state)).then_some(())?;
        table.states += 1;
    }
    Some(table)
}

/// The minimal table that does what the `complete` one does, with its looping states accelerated.
pub(crate) fn freeze(
    complete: &Table,
    program: &Program,
    goal: Goal,
    verdicts: &Verdicts,
) -> Table {
    let (alphabet, tuning) = (&complete.alphabet, &program.options.tuning);
    let blocks = match tuning.allows(Feature::Minimization) {
        true => equivalent_states(complete),
        false => (0..complete.states as u32).collect(),
    };
    let renamed = |state: StateId| StateId::new(blocks[state.index()] as usize);
    let states = blocks.iter().max().map_or(0, |&last| last as usize + 1);
    let mut table = Table::new(alphabet, states, complete.is_labelled());
    table.states = states;
    let is_backward = goal == Goal::Reverse;
    for column in alphabet.ids() {
        for state in (0..complete.states).map(StateId::new) {
            let Transition { entry, label } = complete.get(state, column);
            let entry = Entry::new(renamed(entry.next()), entry.flags());
            table.set(renamed(state), column, Transition { entry, label });
        }
        if let Some(start) = complete.start_after(column)
            && table.start_after(column).is_none()
        {
            let behind = alphabet.columns[column.index()].behind(is_backward);
            table.set_start(behind, renamed(start), is_backward);
        }
    }
    for state in (0..states).filter(|_| accelerate::is_allowed(goal, tuning)) {
        if let Some(own) = Loop::of(&table, StateId::new(state), goal) {
            own.accelerate(&mut table, tuning, |looping| verdicts.favour(looping));
        }
    }
    table
}

/// States are equivalent if their transitions have the same outputs and equivalent targets.
fn equivalent_states(table: &Table) -> Vec<u32> {
    let (mut next, mut initial) = (Vec::new(), Vec::new());
    let mut outputs: HashMap<Vec<u64>, u32> = HashMap::new();
    for state in (0..table.states).map(StateId::new) {
        let row = || table.alphabet.ids().map(|column| table.get(state, column));
        next.extend(row().map(|transition| transition.entry.next().index() as u32));
        let output = |own: Transition| u64::from(own.label) << 8 | u64::from(own.entry.flags().0);
        let new = outputs.len() as u32;
        initial.push(*outputs.entry(row().map(output).collect()).or_insert(new));
    }
    hopcroft::partition(table.alphabet.ids().count(), &next, &initial)
}
