//! `nerode explain`: how the engine would search for a pattern.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use nerode::bytes::MultiRegexBuilder;

use crate::Status;

/// How much of a sample file is read.
const SAMPLE_BYTES: u64 = 1 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// The pattern; several are searched for together
    #[arg(value_name = "PATTERN", required = true)]
    patterns: Vec<String>,
    /// Ignore case
    #[arg(short, long)]
    ignore_case: bool,
    /// Patterns are fixed strings
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    /// Match only where no word character comes before or after
    #[arg(short, long)]
    word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long)]
    line_regexp: bool,
    /// Keep matches within lines, as `nerode grep` does
    #[arg(long)]
    lines: bool,
    /// Read classes, case and word boundaries as ASCII
    #[arg(long)]
    no_unicode: bool,
    /// Choose the filter for text like the first MiB of this file
    #[arg(long, value_name = "FILE")]
    sample: Option<PathBuf>,
}

pub fn run(args: &Args, out: &mut dyn Write) -> anyhow::Result<Status> {
    let regex = MultiRegexBuilder::new(&args.patterns)
        .case_insensitive(args.ignore_case)
        .literal(args.fixed_strings)
        .whole_words(args.word_regexp)
        .whole_lines(args.line_regexp)
        .within_lines(args.lines)
        .unicode(!args.no_unicode)
        .build()?;
    let sample = match &args.sample {
        Some(path) => read_sample(path).with_context(|| path.display().to_string())?,
        None => Vec::new(),
    };
    writeln!(out, "{}", regex.explain(&sample).to_string().trim_end())?;
    Ok(Status::Yes)
}

fn read_sample(path: &Path) -> io::Result<Vec<u8>> {
    let mut sample = Vec::new();
    File::open(path)?.take(SAMPLE_BYTES).read_to_end(&mut sample)?;
    Ok(sample)
}
