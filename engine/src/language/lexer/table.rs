//! Building the lexer's minimal DFA, and laying it out as one array for the scanner.
//!
//! A row is a state, and a column a class of characters. When the next character would kill the
//! DFA, its cell holds no state but a verdict: the rule that matches the text so far, if any. So a
//! token mostly costs one look-up for each byte, and one more. Verdicts belong to cells, not to
//! states, because an assertion such as `\b` makes them depend on the next character.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::rules::{Rule, UselessRule};
use crate::dfa::hopcroft;
use crate::language::automata::assertions::{EDGE, Resolution};
use crate::language::automata::nfa::{Label, Nfa, StateId};
use crate::language::automata::partition::Partition;
use crate::language::automata::subset::{Keep, Subsets};
use crate::language::limits::{Budget, LOOKUP};
use crate::language::numbering::Numbering;
use crate::language::{Limit, Result, Warning};
use crate::syntax::{CharSet, decode};

/// The offset of a state's row; or, from [`STOP`] up, a verdict.
pub(super) type Cell = u32;

/// The text so far is a word of the rule whose number is in the low bits.
pub(super) const STOP: Cell = 1 << 31;
/// Set beside [`STOP`] if that rule skips.
pub(super) const SKIP: Cell = 1 << 30;
/// The text so far is no rule's word.
pub(super) const NO_RULE: Cell = Cell::MAX;
/// The byte is not ASCII, so its character must be decoded first.
pub(super) const WIDE: Cell = Cell::MAX - 1;

/// The columns after those of the classes: the end of the text, invalid UTF-8, and [`WIDE`].
const EXTRA_COLUMNS: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub(super) cells: Vec<Cell>,
    /// For each cell, the verdict on the text before its character.
    pub(super) verdicts: Vec<Cell>,
    pub(super) byte_columns: [u32; 256],
    /// The start after the character of each column, or after the edge of the text.
    starts: Vec<Cell>,
    /// The start, if it is the same everywhere.
    only_start: Option<Cell>,
    partition: Arc<Partition>,
}

impl Table {
    pub(super) fn new(
        rules: &[(usize, Rule)],
        warnings: &mut Vec<Warning>,
        budget: &mut Budget,
    ) -> Result<(Table, Vec<UselessRule>)> {
        let (union, owners) = union_of(rules, warnings, budget)?;
        let Resolution { mut nfa, kinds, situations } = union.resolve(true, budget)?;
        let owner = |state: StateId| owners[situations[state.index()].state.index()];
        nfa.ids().for_each(|state| nfa.set_accepting(state, owner(state).is_some()));
        let sets = Vec::from_iter(nfa.sets.iter().chain(kinds.iter().map(|kind| &kind.1)));
        let partition = Arc::new(Partition::new(&nfa.alphabet, &sets, budget)?);
        let mut subsets = Subsets::new(Cow::Owned(nfa), partition.clone(), Keep::Important);
        let starts = (0..kinds.len()).map(|kind| subsets.enter(StateId::new(kind), budget));
        let starts = starts.collect::<Result<Vec<_>>>()?;
        subsets.complete(budget)?;

        let mut is_after_word = vec![false; subsets.sets.len()];
        subsets.table.iter().for_each(|to| is_after_word[to.index()] = true);
        let mut contest = Contest { has_won: vec![false; rules.len()], losses: BTreeSet::new() };
        let mut outcomes = Numbering::default();
        let mut outcome_of = Vec::new();
        for (set, &is_after_word) in subsets.sets.iter().zip(&is_after_word) {
            budget.spend(kinds.len() * (LOOKUP + set.len()))?;
            let winner = |kind| {
                let ends = set.iter().filter(|state| situations[state.index()].allows(kind));
                let rule = contest.decide(
                    ends.filter_map(|&state| owner(state)).filter(|_| is_after_word).collect(),
                );
                rule.map_or(NO_RULE, |rule| {
                    STOP | rule as Cell | if rules[rule].1.is_skipped() { SKIP } else { 0 }
                })
            };
            outcome_of.push(outcomes.number((0..kinds.len()).map(winner).collect::<Vec<_>>()));
        }

        let kind_of = |c| kinds.iter().position(|kind| kind.1.contains(c)).unwrap_or(EDGE);
        let mut column_kinds: Vec<_> = partition.samples.iter().map(|&c| kind_of(c)).collect();
        column_kinds.extend([EDGE, kind_of(char::REPLACEMENT_CHARACTER)]);
        let machine = Machine {
            next: subsets.table.iter().map(|to| to.0).collect(),
            outcomes: outcomes.into_values(),
            outcome_of,
            starts,
            column_kinds,
        };
        Ok((machine.minimized(partition, budget)?, contest.useless_rules()))
    }

    pub(super) fn states(&self) -> usize {
        self.cells.len() / (self.partition.len() + EXTRA_COLUMNS)
    }

    /// The column of what stands at `at`, and its length in bytes.
    #[inline]
    pub(super) fn column_at(&self, text: &[u8], at: usize) -> (usize, usize) {
        let (end, invalid) = (self.partition.len(), self.partition.len() + 1);
        let class =
            |(code, length)| Some((self.partition.class_of(char::from_u32(code)?)?, length));
        if at == text.len() {
            (end, 0)
        } else {
            decode(&text[at..]).and_then(class).unwrap_or((invalid, 1))
        }
    }

    /// The state in which a token starts at `at`.
    #[inline]
    pub(super) fn start(&self, text: &[u8], at: usize) -> Cell {
        self.only_start.unwrap_or_else(|| self.start_after(&text[..at]))
    }

    fn start_after(&self, before: &[u8]) -> Cell {
        let mut endings = (0..=before.len())
            .rev()
            .skip(1)
            .take(4)
            .map(|from| (from, self.column_at(before, from)));
        let invalid = self.partition.len() + 1;
        let whole = endings
            .find(|&(from, (column, length))| column != invalid && from + length == before.len());
        let fallback = if before.is_empty() { self.partition.len() } else { invalid };
        self.starts[whole.map_or(fallback, |(_, (column, _))| column)]
    }
}

/// One automaton for all rules, and for each of its states the rule that ends there.
fn union_of(
    rules: &[(usize, Rule)],
    warnings: &mut Vec<Warning>,
    budget: &mut Budget,
) -> Result<(Nfa, Vec<Option<usize>>)> {
    let mut nfa = Nfa::blank(CharSet::everything());
    let start = nfa.add_state(budget)?;
    let mut owners = Vec::new();
    for (index, (line, rule)) in rules.iter().enumerate() {
        let (own, slips) = rule.to_nfa(budget).map_err(|error| error.on_line(*line))?;
        warnings.extend(slips.into_iter().map(|slip| Warning::on_line(*line, slip.message)));
        let copy = nfa.embed(&own, budget).map_err(|error| error.on_line(*line))?;
        nfa.add_arc(start, Label::Epsilon, copy.start, budget)?;
        owners.resize(nfa.states(), None);
        copy.ends.iter().for_each(|end| owners[end.index()] = Some(index));
    }
    Ok((nfa, owners))
}

/// Which rules win somewhere, and who beats those that have not yet.
struct Contest {
    has_won: Vec<bool>,
    losses: BTreeSet<(usize, usize)>,
}

impl Contest {
    fn decide(&mut self, entrants: Vec<usize>) -> Option<usize> {
        let winner = *entrants.iter().min()?;
        self.has_won[winner] = true;
        self.losses.extend(
            entrants.into_iter().filter(|&rule| !self.has_won[rule]).map(|rule| (rule, winner)),
        );
        Some(winner)
    }

    fn useless_rules(&self) -> Vec<UselessRule> {
        let beaten_by =
            |rule| self.losses.range((rule, 0)..(rule + 1, 0)).map(|loss| loss.1).collect();
        let losers = (0..self.has_won.len()).filter(|&rule| !self.has_won[rule]);
        losers.map(|rule| UselessRule { rule, beaten_by: beaten_by(rule) }).collect()
    }
}

/// The DFA as the subset construction leaves it.
struct Machine {
    next: Vec<u32>,
    /// The distinct lists of verdicts, with one verdict for each kind of next character.
    outcomes: Vec<Vec<Cell>>,
    outcome_of: Vec<u32>,
    /// The start after each kind.
    starts: Vec<StateId>,
    column_kinds: Vec<usize>,
}

impl Machine {
    fn minimized(&self, partition: Arc<Partition>, budget: &mut Budget) -> Result<Table> {
        let (classes, width) = (partition.len(), partition.len() + EXTRA_COLUMNS);
        budget.spend(self.next.len() * (8 + self.outcome_of.len().ilog2() as usize))?;
        let blocks = hopcroft::partition(classes, &self.next, &self.outcome_of);
        if blocks.len() * width >= STOP as usize {
            return Err(budget.limits.exceeded(Limit::States));
        }
        let successors = |state: usize| {
            self.next[state * classes..][..classes].iter().map(|&to| blocks[to as usize])
        };
        let outcome = |state: usize| &self.outcomes[self.outcome_of[state] as usize];
        let is_dead = |&state: &usize| {
            outcome(state).iter().all(|&verdict| verdict == NO_RULE)
                && successors(state).all(|to| to == blocks[state])
        };
        let dead = (0..blocks.len()).find(is_dead).map(|state| blocks[state]);
        let row = |block: u32| block * width as Cell;

        let (mut cells, mut verdicts) = (Vec::new(), Vec::new());
        for (state, &block) in blocks.iter().enumerate() {
            if row(block) as usize == cells.len() {
                verdicts.extend(
                    self.column_kinds.iter().map(|&kind| outcome(state)[kind]).chain([WIDE]),
                );
                cells.extend_from_slice(&verdicts[row(block) as usize..]);
                for (column, to) in successors(state).enumerate().filter(|arc| Some(arc.1) != dead)
                {
                    cells[row(block) as usize + column] = row(to);
                }
            }
        }
        let starts: Vec<_> =
            self.column_kinds.iter().map(|&kind| row(blocks[self.starts[kind].index()])).collect();
        let only_start =
            Some(starts[0]).filter(|&first| starts.iter().all(|&start| start == first));
        let ascii_class =
            |byte: usize| partition.class_of(char::from(byte as u8)).filter(|_| byte < 128);
        let byte_columns =
            std::array::from_fn(|byte| ascii_class(byte).unwrap_or(width - 1) as u32);
        Ok(Table { cells, verdicts, byte_columns, starts, only_start, partition })
    }
}
