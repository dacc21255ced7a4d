//! Measures strategies side by side: what each costs to build, how fast it then runs, and how
//! much text an eager one needs before it has overtaken the lazy one.

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::results::{Machine, Stored};
use crate::table::{self, Table};
use crate::timing::{Task, Timing, interleave};

/// The lazy strategy is timed from cold on prefixes of the text, each this many times the last.
const PREFIX_STEP: usize = 8;
const SHORTEST_PREFIX: usize = 64;
/// A strategy that takes longer than this on a prefix is timed on that prefix, not on the next.
const LONG_PASS: Duration = Duration::from_millis(4);
/// A smaller difference in speed may be noise, and counts as none.
const CLEAR_LEAD: f64 = 1.1;

/// A way to build an automaton for one pattern.
pub struct Strategy<'a> {
    pub name: String,
    pub role: Role,
    /// Fails with the reason if the strategy cannot take the pattern.
    pub build: Box<dyn Fn() -> Result<Box<dyn Automaton + 'a>> + 'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The one that the eager strategies are to overtake.
    Lazy,
    Eager,
    Other,
}

pub trait Automaton {
    /// Searches the text, and gives a count.
    fn run(&mut self, text: &str) -> u64;

    fn size(&self) -> Option<Size>;
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Size {
    pub states: usize,
    pub transitions: Option<usize>,
    pub memory: Option<usize>,
}

/// One run of `strategies`.
#[derive(Serialize, Deserialize)]
pub struct Study {
    pub machine: Machine,
    pub series: Vec<Series>,
}

impl Stored for Study {
    const FORMAT: &'static str = "nerode-bench/strategies";
}

/// A family of patterns, or a single one.
#[derive(Serialize, Deserialize)]
pub struct Series {
    pub name: String,
    pub pattern: String,
    pub synthetic: bool,
    pub cases: Vec<Case>,
}

#[derive(Serialize, Deserialize)]
pub struct Case {
    pub n: Option<usize>,
    /// The textbook's automata, recognizing words.
    pub routes: Vec<Row>,
    /// The search engine's modes, finding all matches.
    pub executions: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    pub strategy: String,
    #[serde(flatten)]
    pub verdict: Verdict,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "kebab-case")]
pub enum Verdict {
    Measured(Figures),
    Refused { reason: String },
}

#[derive(Serialize, Deserialize)]
pub struct Figures {
    pub build: Timing,
    /// One pass over `bytes` bytes, when warm.
    pub search: Timing,
    pub bytes: usize,
    /// After that pass.
    pub size: Option<Size>,
    pub overtakes_lazy: Option<Overtaking>,
}

/// The length of text from which building and running take less time than with the lazy DFA.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Overtaking {
    At(f64),
    /// Beyond the text that was measured.
    Extrapolated(f64),
    Never,
}

impl fmt::Display for Overtaking {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Overtaking::At(0.0) => f.write_str("at once"),
            Overtaking::At(bytes) => f.write_str(&table::size(bytes)),
            Overtaking::Extrapolated(bytes) => write!(f, "≈ {}", table::size(bytes)),
            Overtaking::Never => f.write_str("never"),
        }
    }
}

impl Row {
    fn refused(strategy: &str, reason: String) -> Row {
        Row { strategy: strategy.into(), verdict: Verdict::Refused { reason } }
    }

    pub fn figures(&self) -> Option<&Figures> {
        match &self.verdict {
            Verdict::Measured(figures) => Some(figures),
            Verdict::Refused { .. } => None,
        }
    }
}

/// Times the strategies, interleaved. Each must count what `reference` counts.
pub fn measure(
    strategies: &[Strategy],
    text: &str,
    mut reference: impl FnMut(&str) -> Result<u64>,
    time: Duration,
) -> Result<Vec<Row>> {
    let prefixes = prefixes(text);
    let expected = prefixes.iter().map(|prefix| reference(prefix)).collect::<Result<Vec<_>>>()?;
    let mut built: Vec<Result<_>> = (strategies.iter())
        .map(|strategy| {
            let mut automaton = (strategy.build)()?;
            Ok((affordable(&mut *automaton, &prefixes), automaton))
        })
        .collect();

    // Two tasks for each strategy, to build and to search; then the lazy one's runs from cold.
    let (mut tasks, mut lazy): (Vec<Task>, _) = (Vec::new(), None);
    for (strategy, built) in strategies.iter().zip(&mut built) {
        let Ok((longest, automaton)) = built else { continue };
        let (text, expected) = (prefixes[*longest], expected[*longest]);
        if strategy.role == Role::Lazy {
            lazy = Some((strategy, &prefixes[..=*longest], tasks.len() + 1));
        }
        tasks.push(repeated(|| (strategy.build)().map(black_box).map(drop)));
        tasks.push(repeated(move || {
            let count = automaton.run(black_box(text));
            ensure!(count == expected, "{}: wrong count: {count}, not {expected}", strategy.name);
            Ok(())
        }));
    }
    let first_cold = tasks.len();
    if let Some((strategy, prefixes, _)) = lazy {
        tasks.extend(prefixes.iter().map(|&prefix| {
            repeated(move || {
                (strategy.build)().map(|mut cold| black_box(cold.run(prefix))).map(drop)
            })
        }));
    }
    let timings = interleave(tasks, time).into_iter().collect::<Result<Vec<_>>>()?;

    let rate = |search: Timing, text: &str| search.median_ns / text.len().max(1) as f64;
    let lazy_rate = lazy.map(|(_, own, task)| rate(timings[task], own[own.len() - 1]));
    let cold = prefixes.iter().zip(&timings[first_cold..]);
    let cold: Vec<_> = cold.map(|(text, time)| (text.len() as f64, time.median_ns)).collect();
    let mut pairs = timings[..first_cold].as_chunks().0.iter();
    let rows = strategies.iter().zip(built).map(|(strategy, built)| {
        let (text, automaton) = match built {
            Ok((longest, automaton)) => (prefixes[longest], automaton),
            Err(error) => return Ok(Row::refused(&strategy.name, format!("{error:#}"))),
        };
        let &[build, search] = pairs.next().context("a timing is missing")?;
        let overtakes_lazy = (lazy_rate.filter(|_| strategy.role == Role::Eager))
            .map(|lazy_rate| overtaking(build.median_ns, rate(search, text), &cold, lazy_rate));
        let figures =
            Figures { build, search, bytes: text.len(), size: automaton.size(), overtakes_lazy };
        Ok(Row { strategy: strategy.name.clone(), verdict: Verdict::Measured(figures) })
    });
    rows.collect()
}

/// The index of the longest prefix that a warm automaton can be timed on without holding up the run.
fn affordable(automaton: &mut dyn Automaton, prefixes: &[&str]) -> usize {
    let mut is_slow = |prefix| {
        let start = Instant::now();
        automaton.run(prefix);
        start.elapsed() > LONG_PASS
    };
    let last = prefixes.len() - 1;
    (1..last).find(|&at| is_slow(prefixes[at]) && is_slow(prefixes[at])).unwrap_or(last)
}

fn repeated<'a>(mut work: impl FnMut() -> Result<()> + 'a) -> Task<'a> {
    Box::new(move |times| (0..times).try_for_each(|_| work()))
}

/// From nothing up to the whole text.
fn prefixes(text: &str) -> Vec<&str> {
    let shorter = |&len: &usize| Some(len / PREFIX_STEP).filter(|&next| next >= SHORTEST_PREFIX);
    let lengths = std::iter::successors(Some(text.len()), shorter).chain([0]);
    let mut prefixes: Vec<&str> =
        lengths.map(|len| &text[..text.floor_char_boundary(len)]).collect();
    prefixes.reverse();
    prefixes
}

/// An eager strategy's time is a straight line. The lazy one's is a curve through `lazy_cold`'s
/// points of bytes and nanoseconds, which goes on at its warm rate.
fn overtaking(build_ns: f64, rate: f64, lazy_cold: &[(f64, f64)], lazy_rate: f64) -> Overtaking {
    let is_clear = rate.max(lazy_rate) > rate.min(lazy_rate) * CLEAR_LEAD;
    let rate = if is_clear { rate } else { lazy_rate };
    let lags: Vec<(f64, f64)> =
        lazy_cold.iter().map(|&(bytes, ns)| (bytes, build_ns + rate * bytes - ns)).collect();
    let Some(last_behind) = lags.iter().rposition(|&(_, lag)| lag > 0.0) else {
        return Overtaking::At(0.0);
    };
    let (bytes, lag) = lags[last_behind];
    match lags.get(last_behind + 1) {
        Some(&(next, next_lag)) => Overtaking::At(bytes + (next - bytes) * lag / (lag - next_lag)),
        None if lazy_rate > rate => Overtaking::Extrapolated(bytes + lag / (lazy_rate - rate)),
        None => Overtaking::Never,
    }
}

impl Series {
    pub fn title(&self, case: &Case) -> String {
        let n = case.n.map(|n| format!(", n = {n}")).unwrap_or_default();
        let text = if self.synthetic { "synthetic text" } else { "a file" };
        format!("{}{n}, on {text}", self.pattern)
    }
}

impl Case {
    /// The routes and the executions.
    pub fn tables(&self) -> [Table; 2] {
        [rows_table("Route", &self.routes), rows_table("Execution", &self.executions)]
    }
}

fn rows_table(kind: &str, rows: &[Row]) -> Table {
    let mut table = Table::new([
        kind,
        "Build",
        "States",
        "Transitions",
        "Memory",
        "MB/s",
        "Overtakes lazy",
        "Refused",
    ]);
    for row in rows {
        let mut cells = vec![row.strategy.clone()];
        match &row.verdict {
            Verdict::Refused { reason } => {
                cells.resize(7, String::new());
                cells.push(reason.clone());
            }
            Verdict::Measured(figures) => {
                let sizes = figures.size.map(|Size { states, transitions, memory }| {
                    let whole = |count: usize| table::whole(count as u64);
                    let memory = memory.map(|bytes| table::size(bytes as f64));
                    [Some(whole(states)), transitions.map(whole), memory]
                        .map(Option::unwrap_or_default)
                });
                cells.push(table::time(figures.build.median_ns));
                cells.extend(sizes.unwrap_or_default());
                cells.push(table::number(figures.search.megabytes_per_second(figures.bytes)));
                cells.extend(figures.overtakes_lazy.map(|at| at.to_string()));
            }
        }
        table.push(cells);
    }
    table.without_empty_columns()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overtaking_is_where_the_lines_cross() {
        let lazy = [(0.0, 100.0), (100.0, 500.0), (1000.0, 2300.0)];
        assert_eq!(overtaking(50.0, 1.0, &lazy, 2.0), Overtaking::At(0.0));
        assert_eq!(overtaking(250.0, 1.0, &lazy, 2.0), Overtaking::At(50.0));
        assert_eq!(overtaking(2300.0, 1.0, &lazy, 2.0), Overtaking::Extrapolated(2000.0));
        assert_eq!(overtaking(2300.0, 1.95, &lazy, 2.0), Overtaking::Never);
    }

    #[test]
    fn a_wrong_count_is_an_error() {
        struct Miscounting;
        impl Automaton for Miscounting {
            fn run(&mut self, _: &str) -> u64 {
                3
            }
            fn size(&self) -> Option<Size> {
                None
            }
        }
        let build = Box::new(|| Ok(Box::new(Miscounting) as Box<dyn Automaton>));
        let strategies = [Strategy { name: "odd".into(), role: Role::Other, build }];
        let error = measure(&strategies, "text", |_| Ok(4), Duration::ZERO).err().unwrap();
        assert_eq!(error.to_string(), "odd: wrong count: 3, not 4");
    }
}
