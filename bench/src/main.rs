//! Benchmarks of Nerode beside other engines. docs/benchmarking.md is the manual.

mod grep;
mod subject;

use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};
use nerode_harness::{compare, threads, trial};

use subject::{TuningFlags, lookup};

/// Benchmarks of Nerode beside other engines
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Time Nerode and its peers on a suite of workloads, and check their counts
    Compare {
        #[command(flatten)]
        options: compare::Options,
        #[command(flatten)]
        tuning: TuningFlags,
    },
    /// Measure what threads gain when they share one regex over short lines
    Threads(threads::Options),
    /// Time `nerode grep` beside ripgrep, GNU grep and ugrep, as whole processes
    Grep(grep::Options),
    #[command(hide = true)]
    Worker,
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Compare { mut options, tuning } => {
            tuning.add_variants(&mut options.engines);
            compare::run(&options, &tuning.settings(), lookup)
        }
        Command::Threads(options) => threads::run(&options, lookup),
        Command::Grep(options) => grep::run(&options),
        Command::Worker => trial::serve(lookup),
    }
}

fn main() -> ExitCode {
    let Err(error) = run(Arguments::parse().command) else { return ExitCode::SUCCESS };
    let kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
    if kind != Some(io::ErrorKind::BrokenPipe) {
        eprintln!("nerode-bench: {error:#}");
    }
    ExitCode::FAILURE
}
