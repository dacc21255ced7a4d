//! The search engine held to one automaton, bare and with each aid. Each counts all matches.

use std::cell::OnceCell;

use anyhow::{Context, Result};
use nerode::bytes::{Regex, RegexBuilder};
use nerode::strategy::Execution;
use nerode::tuning::{Feature, Tuning};
use nerode_harness::engine::SIZE_LIMIT;
use nerode_harness::study::{Automaton, Role, Size, Strategy};

/// What a bare automaton runs without.
const AIDS: [Feature; 4] = [Feature::Lanes, Feature::Filters, Feature::Skips, Feature::FromEnd];
/// The most text that is searched as part of a build.
const PRIMER_BYTES: usize = 512;

pub fn all<'a>(pattern: &'a str, text: &'a str) -> Vec<Strategy<'a>> {
    let primer = primer(pattern, text.as_bytes());
    let strategy = |name: String, role, execution: Option<Execution>, tuning| {
        let states = OnceCell::new();
        let build = move || -> Result<Box<dyn Automaton>> {
            let regex = build(pattern, tuning)?;
            let states = match execution {
                Some(execution) => states.get_or_init(|| states_of(&regex, execution)),
                None => &Ok(None),
            };
            let states = states.clone().map_err(anyhow::Error::msg)?;
            regex.find(primer);
            Ok(Box::new(Matches { regex, states }))
        };
        Strategy { name, role, build: Box::new(build) }
    };

    let mut strategies = Vec::new();
    for &execution in Execution::ALL {
        let with = |aid: Option<Feature>| {
            let others = AIDS.into_iter().filter(|&other| Some(other) != aid);
            others.fold(execution.tuning(), Tuning::without)
        };
        let role = match execution {
            Execution::Simulation => Role::Other,
            Execution::Lazy => Role::Lazy,
            _ => Role::Eager,
        };
        strategies.push(strategy(execution.to_string(), role, Some(execution), with(None)));
        let mut variants = vec![("with filters", with(Some(Feature::Filters)))];
        if execution != Execution::Simulation {
            variants.push(("with lanes", with(Some(Feature::Lanes))));
            variants.push(("without byte classes", with(None).without(Feature::ByteClasses)));
        }
        strategies.extend(variants.into_iter().map(|(how, tuning)| {
            strategy(format!("{execution} {how}"), Role::Other, Some(execution), tuning)
        }));
    }
    strategies.push(strategy("default".into(), Role::Other, None, Tuning::new()));
    strategies
}

fn build(pattern: &str, tuning: Tuning) -> Result<Regex> {
    let regex = RegexBuilder::new(pattern).size_limit(SIZE_LIMIT).tuning(tuning).build();
    regex.context("the engine refuses the pattern")
}

/// A regex builds its automata in its first search, so a build includes the search of this short
/// text: the first match, or else the start of `text`.
fn primer<'t>(pattern: &str, text: &'t [u8]) -> &'t [u8] {
    let found = build(pattern, Tuning::new()).ok().and_then(|regex| regex.find(text));
    let piece = found.filter(|found| !found.is_empty()).map_or(text, |found| found.as_bytes());
    &piece[..piece.len().min(PRIMER_BYTES)]
}

/// The states of the forward automaton, or why it cannot be built. A lazy DFA has no fixed number.
fn states_of(regex: &Regex, execution: Execution) -> Result<Option<usize>, String> {
    let label = match execution {
        Execution::Simulation => "NFA ",
        Execution::Dense => "DFA ",
        Execution::Minimal => "minimal DFA ",
        _ => return Ok(None),
    };
    let explanation = regex.explain(b"").to_string();
    let row = explanation.lines().find_map(|line| line.strip_prefix(label));
    let states = row.and_then(|row| row.split_whitespace().next()?.parse().ok());
    states.map(Some).ok_or_else(|| "the DFA passes the engine's size limit".into())
}

struct Matches {
    regex: Regex,
    states: Option<usize>,
}

impl Automaton for Matches {
    fn run(&mut self, text: &str) -> u64 {
        self.regex.find_iter(text.as_bytes()).count() as u64
    }

    fn size(&self) -> Option<Size> {
        Some(Size { states: self.states?, transitions: None, memory: None })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn states(pattern: &str, execution: Execution) -> Result<Option<usize>, String> {
        states_of(&build(pattern, execution.tuning()).unwrap(), execution)
    }

    #[test]
    fn states_are_read_from_the_explanation() {
        let [nfa, dense, minimal] = [Execution::Simulation, Execution::Dense, Execution::Minimal]
            .map(|execution| states("(a|b)*a(a|b){6}", execution).unwrap().unwrap());
        assert!(nfa < 128 && 128 <= minimal && minimal <= dense, "{nfa} {dense} {minimal}");
    }

    #[test]
    fn a_dfa_past_the_limit_is_refused() {
        assert!(states("(a|b)*a(a|b){30}", Execution::Dense).is_err());
        assert_eq!(states("(a|b)*a(a|b){30}", Execution::Lazy), Ok(None));
    }
}
