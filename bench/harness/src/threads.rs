//! `threads`: the work that threads do when they share one regex over short lines.

use std::hint::black_box;
use std::io::{self, Write};
use std::sync::mpsc;
use std::thread::{self, Scope};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::compare::Selection;
use crate::engine::{Lookup, SharedMatcher};
use crate::peers::REFERENCE;
use crate::progress::Progress;
use crate::results::{Machine, SUBJECT};
use crate::summary::geometric_mean;
use crate::table::{self, Table};
use crate::timing::{Task, interleave};
use crate::workload::{Model, Text};

const ENGINES: [&str; 2] = [SUBJECT, REFERENCE];

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    selection: Selection,
    /// How many threads to compare with one
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u16).range(2..=1024))]
    threads: u16,
}

/// Runs the suite's `grep` workloads. Each thread searches all the lines.
pub fn run(options: &Options, lookup: Lookup) -> Result<()> {
    let mut definitions = options.selection.load()?;
    definitions.retain(|one| one.query.model == Model::Grep && one.query.patterns.len() == 1);
    ensure!(!definitions.is_empty(), "none of the workloads is a `grep` with one pattern");
    let threads = usize::from(options.threads);
    let header = ENGINES.map(|name| [format!("{name}, MB/s on 1"), format!("Gain on {threads}")]);
    let mut table = Table::new(["Workload".to_owned()].iter().chain(header.as_flattened()));
    let mut gains = [Vec::new(), Vec::new()];
    for (done, definition) in definitions.iter().enumerate() {
        let _progress = Progress::show(done, definitions.len(), &definition.name);
        let haystack = definition.haystack()?;
        let lines = &Text::new(&haystack, Model::Grep).lines[..];
        let build = |name| lookup(name)?.build_shared(&definition.query);
        let matchers = [build(SUBJECT)?, build(REFERENCE)?];
        let expected = definition.count_for("rust/regex").unwrap_or(count(&matchers[1], lines));
        let timings = thread::scope(|scope| {
            let tasks = matchers.iter().flat_map(|matcher| {
                [1, threads].map(|threads| crew(scope, threads, matcher, lines, expected))
            });
            interleave(tasks.collect(), Duration::from_millis(options.selection.time))
        });
        let timings = timings.into_iter().collect::<Result<Vec<_>>>();
        let timings = timings.with_context(|| format!("in workload {}", definition.name))?;
        let mut row = vec![definition.name.clone()];
        for (pair, gains) in timings.chunks(2).zip(&mut gains) {
            let gain = threads as f64 * pair[0].median_ns / pair[1].median_ns;
            row.push(table::number(pair[0].megabytes_per_second(haystack.len())));
            row.push(table::ratio(gain));
            gains.push(gain);
        }
        table.push(row);
    }
    let means = gains.map(|gains| [String::new(), table::ratio(geometric_mean(gains.into_iter()))]);
    table.push([&["geometric mean".to_owned()], means.as_flattened()].concat());
    Ok(write!(io::stdout(), "{}\n\n{table}", Machine::detect())?)
}

fn count(matcher: &SharedMatcher, lines: &[&[u8]]) -> u64 {
    black_box(lines).iter().filter(|line| matcher(line)).count() as u64
}

/// A task for threads that live as long as it does, so that their caches stay warm.
fn crew<'s>(
    scope: &'s Scope<'s, '_>,
    threads: usize,
    matcher: &'s SharedMatcher,
    lines: &'s [&[u8]],
    expected: u64,
) -> Task<'s> {
    let spawn = |_| {
        let ((order, orders), (report, reports)) = (mpsc::channel::<u64>(), mpsc::channel());
        scope.spawn(move || {
            let wrong_count =
                |times| (0..times).map(|_| count(matcher, lines)).find(|&n| n != expected);
            orders.iter().try_for_each(|times| report.send(wrong_count(times)))
        });
        (order, reports)
    };
    let workers: Vec<_> = (0..threads).map(spawn).collect();
    Box::new(move |times| {
        workers.iter().try_for_each(|(order, _)| order.send(times))?;
        for (_, reports) in &workers {
            let count = reports.recv()?.unwrap_or(expected);
            ensure!(count == expected, "wrong count: {count}, not {expected}");
        }
        Ok(())
    })
}
