//! The `nerode` command. Each subcommand is a module with an `Args` type and a `run` function.

mod course;
mod manual;
mod status;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use status::Status;

/// Search files and work with regular languages.
#[derive(Parser)]
#[command(name = "nerode", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Course(course::Command),
    /// Print a completion script for a shell
    Completions(manual::CompletionArgs),
    /// Print a manual page, in roff
    Man(manual::ManArgs),
}

impl Command {
    fn run(self) -> anyhow::Result<Status> {
        match self {
            Command::Course(command) => command.run(),
            Command::Completions(args) => printing(|out| manual::completions(&args, out)),
            Command::Man(args) => printing(|out| manual::man(&args, out)),
        }
    }
}

/// Runs `command` with buffered standard output, and fails if that output cannot be written.
fn printing(
    command: impl FnOnce(&mut dyn Write) -> anyhow::Result<Status>,
) -> anyhow::Result<Status> {
    let mut out = BufWriter::new(io::stdout().lock());
    let outcome = command(&mut out);
    let flushed = out.flush();
    let status = outcome?;
    flushed?;
    Ok(status)
}

fn main() -> ExitCode {
    status::conclude(Cli::parse().command.run()).into()
}
