//! Times a stream of 64 KiB chunks against a search of the whole buffer, on a suite's workloads.
//!
//! `cargo run --release -p nerode-bench --example stream -- [SUITE [FILTER]]`

use std::env;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use nerode::bytes::{MultiRegex, MultiRegexBuilder, StreamMatch};
use nerode_harness::table::{self, Table};
use nerode_harness::timing::{Task, interleave};
use nerode_harness::workload::Model;
use nerode_harness::{configured, suite};

const CHUNK: usize = 64 << 10;
const TIME: Duration = Duration::from_millis(100);

/// Both searches sum up the bounds of their matches, so both must find them.
type Search = fn(&MultiRegex, &[u8]) -> Result<u64>;

fn whole(regex: &MultiRegex, haystack: &[u8]) -> Result<u64> {
    Ok(regex.find_iter(haystack).map(|found| (found.start() + found.end()) as u64).sum())
}

fn streamed(regex: &MultiRegex, haystack: &[u8]) -> Result<u64> {
    let sum = |matches: &[StreamMatch]| matches.iter().map(|m| m.start() + m.end()).sum::<u64>();
    let (mut stream, mut total) = (regex.stream(), 0);
    for chunk in haystack.chunks(CHUNK) {
        total += sum(stream.push(chunk)?);
    }
    Ok(total + sum(&stream.finish()?))
}

fn main() -> Result<()> {
    let folder = env::args_os().nth(1).map_or_else(suite::default_folder, PathBuf::from);
    let mut rows = Table::new(["workload", "whole, MB/s", "stream, MB/s", "stream/whole"]);
    let mut ratios = Vec::new();
    for workload in suite::load(&folder, env::args().nth(2).as_deref())? {
        let (query, haystack) = (&workload.query, workload.haystack()?);
        if !matches!(query.model, Model::Count | Model::CountSpans) || haystack.len() <= CHUNK {
            continue;
        }
        let build = || configured!(MultiRegexBuilder::new(&query.patterns), query).build();
        let contestants: [(Search, _); 2] = [(whole, build()?), (streamed, build()?)];
        let expected = whole(&build()?, &haystack)?;
        let tasks = contestants.map(|(search, regex)| -> Task {
            let (haystack, name) = (&haystack, &workload.name);
            Box::new(move |times| {
                for _ in 0..times {
                    ensure!(search(&regex, black_box(haystack))? == expected, "{name} differs");
                }
                Ok(())
            })
        });
        let timings = interleave(tasks.into(), TIME).into_iter().collect::<Result<Vec<_>>>()?;
        let speed = |task: usize| timings[task].megabytes_per_second(haystack.len());
        let ratio = speed(1) / speed(0);
        let cells = [table::number(speed(0)), table::number(speed(1)), table::ratio(ratio)];
        rows.push([workload.name].into_iter().chain(cells).collect());
        ratios.push(ratio);
    }
    ensure!(!ratios.is_empty(), "no workload counts matches in more than one chunk");
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let worst = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    println!("{rows}\n{} workloads: geometric mean {mean:.2}, worst {worst:.2}", ratios.len());
    Ok(())
}
