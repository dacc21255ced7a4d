//! Transition tables, as a textbook prints them: `→` marks the start, and `*` acceptance.

use super::symbols::Speller;
use crate::language::automata::dfa::{Origin, UNKNOWN};
use crate::language::automata::nfa::{Label, StateId, name_in};
use crate::language::limits::{Budget, LOOKUP};
use crate::language::writer::Writer;
use crate::language::{Dfa, LazyDfa, Limits, Nfa, Result};
use crate::sort;

/// One long cell does not widen its whole column beyond this.
const WIDEST_COLUMN: usize = 40;

impl Nfa {
    /// Its transition table, with a column for each label and a set of states in each cell.
    pub fn to_table(&self, limits: &Limits) -> Result<String> {
        let budget = &mut limits.budget();
        let mut speller = Speller::new('ε')?;
        let mut labels = sort::distinct(self.arcs().map(|arc| arc.1).collect());
        sort::by_key(&mut labels, |&label| {
            if let Label::Set(set) = label { Some(&self.sets[set]) } else { None }
        });
        budget.spend(LOOKUP.saturating_mul(labels.len() * self.states()))?;
        let mut table = Table::new();
        for &label in &labels {
            table.cell(speller.labels(self, &[label], budget)?, budget)?;
        }
        for id in self.ids() {
            table.row(id == self.start, self.state(id).accepting, self.name(id));
            let arcs = sort::distinct(self.state(id).arcs.clone());
            for &label in &labels {
                let later = &arcs[arcs.partition_point(|arc| arc.0 < label)..];
                let targets = later.iter().take_while(|arc| arc.0 == label);
                table.cell(set_of(targets.map(|arc| self.name(arc.1))), budget)?;
            }
        }
        Ok(table.finish())
    }
}

impl LazyDfa {
    /// The subset table so far, with `-` for a transition that has not been built.
    pub fn to_table(&self, limits: &Limits) -> Result<String> {
        self.explored().table_from(self.start, limits)
    }
}

impl Dfa {
    /// Its transition table. The last column tells what each state stands for: a set of the NFA's
    /// states, a derivative, or the states that minimization merged.
    pub fn to_table(&self, limits: &Limits) -> Result<String> {
        self.table_from(StateId(0), limits)
    }

    fn table_from(&self, start: StateId, limits: &Limits) -> Result<String> {
        let budget = &mut limits.budget();
        let mut speller = Speller::new('ε')?;
        let naming = self.naming();
        let mut table = Table::new();
        for class in &self.partition.classes {
            table.cell(speller.set(class, budget)?, budget)?;
        }
        let mut meanings = self.meanings(budget)?.into_iter();
        meanings.next().map(|title| table.cell(title, budget)).transpose()?;
        for id in (0..self.states()).map(StateId::new) {
            table.row(id == start, self.accepting[id.index()], naming.name(id));
            for &to in self.row(id) {
                table.cell(if to == UNKNOWN { "-".into() } else { naming.name(to) }, budget)?;
            }
            meanings.next().map(|meaning| table.cell(meaning, budget)).transpose()?;
        }
        Ok(table.finish())
    }

    /// The title and the cells of the last column, if there is one.
    fn meanings(&self, budget: &mut Budget) -> Result<Vec<String>> {
        let mut cells = Vec::new();
        match &self.origin {
            Origin::Subsets(sets, names) => {
                cells.push("NFA states".into());
                for set in sets {
                    let cell = set_of(set.iter().map(|&id| name_in(names, id)));
                    budget.spend(4 * set.len() + cell.len())?;
                    cells.push(cell);
                }
            }
            Origin::Derivatives(states, terms, notation) => {
                cells.push("derivative".into());
                let mut writer = Writer::new(*notation, self.dialect)?;
                for &term in states {
                    cells.push(writer.write(terms, term, budget)?.to_string());
                }
            }
            Origin::Blocks(blocks, naming) => {
                let mut members = vec![Vec::new(); self.states()];
                for (state, &block) in blocks.iter().enumerate() {
                    members[block as usize].push(naming.name(StateId::new(state)));
                }
                cells.push("DFA states".into());
                cells.extend(members.into_iter().map(set_of));
            }
            Origin::Unknown => {}
        }
        Ok(cells)
    }
}

fn set_of(names: impl IntoIterator<Item = String>) -> String {
    let names: Vec<_> = names.into_iter().collect();
    if names.is_empty() { "∅".into() } else { format!("{{{}}}", names.join(",")) }
}

struct Table(Vec<Vec<String>>);

impl Table {
    fn new() -> Table {
        Table(vec![vec!["   state".into()]])
    }

    fn row(&mut self, is_start: bool, is_accepting: bool, name: String) {
        let (start, accepting) =
            (if is_start { '→' } else { ' ' }, if is_accepting { '*' } else { ' ' });
        self.0.push(vec![format!("{start}{accepting} {name}")]);
    }

    fn cell(&mut self, text: String, budget: &mut Budget) -> Result<()> {
        budget.spend(2 * LOOKUP + text.len())?;
        let last = self.0.len() - 1;
        self.0[last].push(text);
        Ok(())
    }

    fn finish(self) -> String {
        let width = |column: usize| self.0.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<_> = (0..self.0[0].len())
            .map(|column| width(column).unwrap_or(0).min(WIDEST_COLUMN))
            .collect();
        let mut text = String::new();
        for row in &self.0 {
            for (cell, width) in row.iter().zip(&widths) {
                text += cell;
                text.extend(std::iter::repeat_n(
                    ' ',
                    2 + width.saturating_sub(cell.chars().count()),
                ));
            }
            text.truncate(text.trim_end().len());
            text.push('\n');
        }
        text
    }
}
