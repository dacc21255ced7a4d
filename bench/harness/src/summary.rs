//! The tables of a comparison: each workload, each group, and the whole.

use crate::results::{Comparison, Outcome, SUBJECT, WorkloadResult};
use crate::table::{self, Table};
use crate::timing::median;
use crate::workload::Model;

/// Nerode's speed over another engine's, across workloads.
#[derive(Debug, PartialEq)]
pub(crate) struct Ratios<'a> {
    pub workloads: usize,
    pub geometric_mean: f64,
    pub median: f64,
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
            median: median(&mut ratios.iter().map(|&(ratio, _)| ratio).collect::<Vec<_>>()),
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

/// The ratio, unless the peer does other work by design.
fn ratio_if_alike(workload: &WorkloadResult, peer: &str) -> Option<f64> {
    workload.ratio(peer).filter(|_| !workload.outcome(peer).is_some_and(Outcome::count_differs))
}

pub(crate) const RATIO_MEANING: &str =
    "A ratio is the other engine's time over Nerode's: above 1, Nerode is faster.";

/// Geometric means and the worst ratios, for searching and for compiling.
pub(crate) fn overall(comparison: &Comparison) -> Table {
    type Scope = (&'static str, fn(&WorkloadResult) -> bool);
    let mut scopes: Vec<Scope> = vec![("search", is_search)];
    if comparison.searches().any(|one| one.synthetic)
        && comparison.searches().any(|one| !one.synthetic)
    {
        scopes.push(("search, files only", |one| is_search(one) && !one.synthetic));
    }
    scopes.push(("compile", |one| !is_search(one)));

    let mut table =
        Table::new(["Workloads", "Against", "Number", "Geometric mean", "Median", "Worst", "On"]);
    for (scope, includes) in scopes {
        let workloads = || comparison.workloads.iter().filter(|one| includes(one));
        let mut add = |against: &str, ratio: &dyn Fn(&WorkloadResult) -> Option<f64>| {
            let Some(ratios) = Ratios::of(workloads(), ratio) else { return };
            table.push(vec![
                scope.into(),
                against.into(),
                ratios.workloads.to_string(),
                table::ratio(ratios.geometric_mean),
                table::ratio(ratios.median),
                table::ratio(ratios.worst.0),
                ratios.worst.1.into(),
            ]);
        };
        for rival in comparison.peers() {
            add(rival, &|one| one.ratio(rival));
            let differs =
                |one: &WorkloadResult| one.outcome(rival).is_some_and(Outcome::count_differs);
            if scope == "search" && workloads().any(differs) {
                add(&format!("{rival}, equal counts"), &|one| ratio_if_alike(one, rival));
            }
        }
        if comparison.peers().count() > 1 {
            add("the best peer of each", &WorkloadResult::ratio_to_best);
        }
    }
    table
}

/// For each variant of Nerode, how many times as fast the default is at searching.
pub(crate) fn variant_ratios(comparison: &Comparison) -> impl Iterator<Item = (&str, Ratios<'_>)> {
    comparison.variants().filter_map(|variant| {
        Some((variant, Ratios::of(comparison.searches(), |one| one.ratio(variant))?))
    })
}

pub(crate) fn variants(comparison: &Comparison) -> Table {
    let header =
        ["Against", "Searches", "Timed out", "Geometric mean", "Best", "On", "Worst", "On"];
    let mut table = Table::new(header);
    for (variant, ratios) in variant_ratios(comparison) {
        let outcomes = comparison.workloads.iter().filter_map(|one| one.outcome(variant));
        table.push(vec![
            variant.into(),
            ratios.workloads.to_string(),
            outcomes.filter(|one| matches!(one, Outcome::TimedOut { .. })).count().to_string(),
            table::ratio(ratios.geometric_mean),
            table::ratio(ratios.best.0),
            ratios.best.1.into(),
            table::ratio(ratios.worst.0),
            ratios.worst.1.into(),
        ]);
    }
    table
}

/// Each variant of Nerode in the default's place, against each peer.
pub(crate) fn variants_against_peers(comparison: &Comparison) -> Table {
    let mut table = Table::new(["Variant", "Against", "Searches", "Geometric mean", "Worst", "On"]);
    for variant in comparison.variants() {
        for peer in comparison.peers() {
            let ratio = |one: &WorkloadResult| {
                Some(one.timing(peer)?.median_ns / one.timing(variant)?.median_ns)
            };
            let Some(ratios) = Ratios::of(comparison.searches(), ratio) else { continue };
            table.push(vec![
                variant.into(),
                peer.into(),
                ratios.workloads.to_string(),
                table::ratio(ratios.geometric_mean),
                table::ratio(ratios.worst.0),
                ratios.worst.1.into(),
            ]);
        }
    }
    table
}

/// For each peer, the searches on which it is faster than Nerode, the worst first.
pub(crate) fn losses(comparison: &Comparison) -> Table {
    let mut table = Table::new(["Against", "Searches lost", "Which"]);
    for peer in comparison.peers() {
        let mut run: Vec<_> =
            comparison.searches().filter_map(|one| Some((one.ratio(peer)?, one))).collect();
        run.sort_by(|a, b| a.0.total_cmp(&b.0));
        let lost = run.iter().take_while(|(ratio, _)| *ratio < 1.0);
        let lost: Vec<_> =
            lost.map(|(_, one)| format!("{} ({})", one.name, ratio_cell(one, peer))).collect();
        table.push(vec![peer.into(), format!("{} of {}", lost.len(), run.len()), lost.join(", ")]);
    }
    table
}

/// The geometric mean against each peer, as a sentence.
pub(crate) fn headline(comparison: &Comparison) -> Option<String> {
    let means = comparison.peers().filter_map(|peer| {
        let Ratios { geometric_mean, workloads, .. } =
            Ratios::of(comparison.searches(), |one| one.ratio(peer))?;
        let alike = Ratios::of(comparison.searches(), |one| ratio_if_alike(one, peer));
        let alike = alike.filter(|alike| alike.workloads < workloads).map(|alike| {
            format!(
                ", or {} on the {} with equal counts",
                table::ratio(alike.geometric_mean),
                alike.workloads
            )
        });
        let (mean, alike) = (table::ratio(geometric_mean), alike.unwrap_or_default());
        Some(format!("{mean} against {peer} on {workloads}{alike}"))
    });
    let means = means.collect::<Vec<_>>().join("; ");
    (!means.is_empty()).then(|| format!("Nerode's search speed, as a geometric mean over the workloads that each peer runs: {means}."))
}

/// The geometric mean of each group's search workloads.
pub(crate) fn groups(comparison: &Comparison) -> Table {
    let mut table = Table::new(["Group", "Searches"].into_iter().chain(comparison.rivals()));
    let searches: Vec<_> = comparison.searches().collect();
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

pub(crate) fn text_kind(workload: &WorkloadResult) -> &'static str {
    if workload.synthetic { "synthetic" } else { "file" }
}

fn shows_ratio(comparison: &Comparison, engine: &str) -> bool {
    engine != SUBJECT && comparison.engines.iter().any(|engine| engine.name == SUBJECT)
}

/// Each engine's time, with Nerode's throughput and its ratio to each of the others.
pub(crate) fn workload_row(comparison: &Comparison, workload: &WorkloadResult) -> Vec<String> {
    let mut row = vec![workload.name.clone(), text_kind(workload).into()];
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
