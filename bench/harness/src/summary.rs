//! The tables of a comparison: each workload, each group, and the whole.

use crate::results::{Comparison, Outcome, SUBJECT, WorkloadResult, is_peer};
use crate::table::{self, Table};
use crate::workload::Model;

/// Nerode's speed over another engine's, across workloads.
#[derive(Debug, PartialEq)]
pub(crate) struct Ratios<'a> {
    pub workloads: usize,
    pub geometric_mean: f64,
    pub worst: (f64, &'a str),
    pub best: (f64, &'a str),
}

impl<'a> Ratios<'a> {
    /// `None` if `ratio` gives none for any workload.
    pub fn of(
        workloads: impl IntoIterator<Item = &'a WorkloadResult>,
        ratio: impl Fn(&WorkloadResult) -> Option<f64>,
    ) -> Option<Ratios<'a>> {
        let mut ratios: Vec<(f64, &str)> =
            workloads.into_iter().filter_map(|one| Some((ratio(one)?, &*one.name))).collect();
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(Ratios {
            workloads: ratios.len(),
            worst: *ratios.first()?,
            best: *ratios.last()?,
            geometric_mean: geometric_mean(ratios.iter().map(|&(ratio, _)| ratio)),
        })
    }
}

pub(crate) fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

pub(crate) fn is_search(workload: &WorkloadResult) -> bool {
    workload.model != Model::Compile
}

/// Geometric means and the worst ratios, for searching and for compiling.
pub(crate) fn overall(comparison: &Comparison) -> Table {
    type Scope = (&'static str, fn(&WorkloadResult) -> bool);
    let mut scopes: Vec<Scope> = vec![("search", is_search)];
    let searches = || comparison.workloads.iter().filter(|one| is_search(one));
    if searches().any(|one| one.synthetic) && searches().any(|one| !one.synthetic) {
        scopes.push(("search, files only", |one| is_search(one) && !one.synthetic));
    }
    scopes.push(("compile", |one| !is_search(one)));

    let mut table = Table::new(["Workloads", "Against", "Number", "Geometric mean", "Worst", "On"]);
    for (scope, includes) in scopes {
        let workloads = || comparison.workloads.iter().filter(|one| includes(one));
        let mut add = |against: &str, ratio: &dyn Fn(&WorkloadResult) -> Option<f64>| {
            let Some(ratios) = Ratios::of(workloads(), ratio) else { return };
            table.push(vec![
                scope.into(),
                against.into(),
                ratios.workloads.to_string(),
                table::ratio(ratios.geometric_mean),
                table::ratio(ratios.worst.0),
                ratios.worst.1.into(),
            ]);
        };
        for rival in comparison.rivals() {
            add(rival, &|one| one.ratio(rival));
            let differs =
                |one: &WorkloadResult| one.outcome(rival).is_some_and(Outcome::count_differs);
            if scope == "search" && workloads().any(differs) {
                add(&format!("{rival}, equal counts"), &|one| {
                    one.ratio(rival).filter(|_| !differs(one))
                });
            }
        }
        if comparison.rivals().filter(|rival| is_peer(rival)).count() > 1 {
            add("the best peer of each", &WorkloadResult::ratio_to_best);
        }
    }
    table
}

/// The geometric mean of each group's search workloads.
pub(crate) fn groups(comparison: &Comparison) -> Table {
    let mut table = Table::new(["Group", "Searches"].into_iter().chain(comparison.rivals()));
    let searches: Vec<_> = comparison.workloads.iter().filter(|one| is_search(one)).collect();
    for group in searches.chunk_by(|a, b| a.group() == b.group()) {
        let mut row = vec![group[0].group().to_owned(), group.len().to_string()];
        row.extend(comparison.rivals().map(|rival| {
            let ratios = Ratios::of(group.iter().copied(), |one| one.ratio(rival));
            ratios.map_or("-".into(), |ratios| table::ratio(ratios.geometric_mean))
        }));
        table.push(row);
    }
    table
}

/// The names of the columns of [`workload_row`].
pub(crate) fn workload_header(comparison: &Comparison) -> Vec<String> {
    let mut header = vec!["Workload".to_owned(), "Text".to_owned()];
    for engine in &comparison.engines {
        let second = if shows_ratio(comparison, &engine.name) { "Ratio" } else { "MB/s" };
        header.extend([engine.name.clone(), second.into()]);
    }
    header
}

fn shows_ratio(comparison: &Comparison, engine: &str) -> bool {
    engine != SUBJECT && comparison.engines.iter().any(|engine| engine.name == SUBJECT)
}

/// Each engine's time, with Nerode's throughput and its ratio to each of the others.
pub(crate) fn workload_row(comparison: &Comparison, workload: &WorkloadResult) -> Vec<String> {
    let text = if workload.synthetic { "synthetic" } else { "file" };
    let mut row = vec![workload.name.clone(), text.into()];
    for engine in &comparison.engines {
        row.extend(match workload.outcome(&engine.name) {
            Some(Outcome::Measured { timing, .. }) => {
                let second = if shows_ratio(comparison, &engine.name) {
                    ratio_cell(workload, &engine.name)
                } else if is_search(workload) {
                    table::number(timing.megabytes_per_second(workload.bytes))
                } else {
                    String::new()
                };
                [table::timing(*timing), second]
            }
            None | Some(Outcome::Unsupported { .. }) => ["-".into(), String::new()],
            Some(other) => [other.status().into(), String::new()],
        });
    }
    row
}

/// A ratio, with † if the rival's count differs by design, or why there is none.
pub(crate) fn ratio_cell(workload: &WorkloadResult, rival: &str) -> String {
    match (workload.ratio(rival), workload.outcome(rival)) {
        (Some(ratio), Some(outcome)) if outcome.count_differs() => {
            format!("†{}", table::ratio(ratio))
        }
        (Some(ratio), _) => table::ratio(ratio),
        (None, None | Some(Outcome::Unsupported { .. } | Outcome::Measured { .. })) => "-".into(),
        (None, Some(other)) => other.status().into(),
    }
}

/// What the † stands for, if any ratio has one.
pub(crate) fn footnote(comparison: &Comparison) -> Option<String> {
    let reasons = comparison.rivals().filter_map(|rival| {
        comparison.workloads.iter().find_map(|one| match one.outcome(rival)? {
            Outcome::Measured { differs: Some(why), .. } => Some(format!("{rival} {why}")),
            _ => None,
        })
    });
    let reasons = reasons.collect::<Vec<_>>().join("; ");
    (!reasons.is_empty()).then(|| format!("† The count differs by design: {reasons}."))
}
