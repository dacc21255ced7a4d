//! Selecting lines by matches that may span them.

use std::io::{self, Read};
use std::ops::Range;

use super::args::BinaryFiles;
use super::block::{Block, line_end, line_start};
use super::findings::{Findings, Passage};
use super::reader::Reader;
use super::report::Report;
use super::search::{Search, deliver};
use super::select::invert;
use super::settings::Need;

/// Searches the rest of a file. The reader's block holds its first lines.
pub fn search(
    search: &Search,
    mut reader: Reader,
    source: &mut dyn Read,
    findings: &mut Findings,
    report: &mut Report,
) -> io::Result<()> {
    while !reader.block.is_last {
        reader.extend(source)?;
    }
    if search.settings.binary == Some(BinaryFiles::WithoutMatch) {
        reader.block.end_before_nul();
    }
    let block = &*reader.block;
    let matches = search.matcher.main.regex.find_iter(block.text()).map(|found| found.range());
    select(search, block, matches, findings);
    let _ = deliver(block, findings, report, false);
    Ok(())
}

/// Makes one passage of each run of lines that `matches` join.
fn select(
    Search { matcher, settings, .. }: &Search,
    block: &Block,
    matches: impl Iterator<Item = Range<usize>>,
    findings: &mut Findings,
) {
    findings.clear();
    let (text, terminator) = (block.text(), settings.terminator);
    let Findings { passages, spans, .. } = findings;
    let ends_with_a_line = text.last().is_some_and(|&last| last != terminator);
    let mut count = 0;
    // An empty match after the last terminator is in no line.
    for found in matches.filter(|found| found.start < text.len() || ends_with_a_line) {
        if passages.last().is_none_or(|last| last.range.end <= found.start.min(text.len() - 1)) {
            let start = line_start(text, found.start, terminator);
            passages.push(Passage::new(start..start));
        }
        let Some(passage) = passages.last_mut() else { continue };
        let last_byte = found.end.saturating_sub(1).max(found.start);
        if passage.range.end <= last_byte {
            passage.range.end = line_end(text, last_byte, terminator);
        }
        if settings.need == Need::Spans && !settings.invert {
            if passage.spans.is_empty() {
                passage.spans.start = spans.list.len();
            }
            spans.push(text, found, passage.range.start, matcher.replacement.as_ref());
            passage.spans.end = spans.list.len();
        }
        count += 1;
    }
    if settings.invert {
        invert(passages, text, settings);
    } else if settings.need == Need::Tally {
        findings.matches = count;
    }
    findings.selected = passages.len() as u64;
    if settings.layout.numbers {
        findings.number_lines(text, terminator, !block.is_last);
    }
}
