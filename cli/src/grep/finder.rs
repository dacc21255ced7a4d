//! Searching for a list of patterns, of which some fixed strings may not be UTF-8.
//!
//! The engine takes a list of plain words of any length, but other bytes have to be written as
//! regexes, and one regex would make automata of the whole list. So those strings, which real
//! lists of passwords and paths do have, are compiled apart and their results merged in.

use std::cmp::Reverse;
use std::ops::Range;

use nerode::bytes::MultiRegex;

pub struct Finder {
    pub regex: MultiRegex,
    /// The fixed strings that are not UTF-8. There are none with `--multiline`.
    pub raw: Option<MultiRegex>,
}

impl Finder {
    pub fn is_match(&self, line: &[u8]) -> bool {
        self.regex.is_match(line) || self.raw.as_ref().is_some_and(|raw| raw.is_match(line))
    }

    /// The lines that have a match, each without its terminator.
    pub fn matching_lines(&self, text: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let mut lines = self.regex.matching_lines(text).peekable();
        let mut raw_lines =
            Vec::from_iter(self.raw.iter().flat_map(|raw| raw.matching_lines(text)));
        raw_lines.reverse();
        std::iter::from_fn(move || {
            let Some(raw) = raw_lines.last() else { return lines.next() };
            let earlier = lines.next_if(|line| line.start < raw.start);
            earlier.or_else(|| {
                let raw = raw_lines.pop()?;
                Some(lines.next_if_eq(&raw).unwrap_or(raw))
            })
        })
    }

    pub fn count_lines(&self, text: &[u8]) -> usize {
        match self.raw {
            None => self.regex.matching_lines(text).count(),
            Some(_) => self.matching_lines(text).count(),
        }
    }

    #[inline]
    pub fn for_each_match(&self, line: &[u8], mut take: impl FnMut(Range<usize>)) {
        let Some(raw) = self.raw.as_ref().filter(|raw| raw.is_match(line)) else {
            return self.regex.find_iter(line).for_each(|found| take(found.range()));
        };
        let mut heads = [&self.regex, raw].map(|regex| (regex, regex.find(line)));
        loop {
            let candidates = heads.iter().filter_map(|(_, head)| Some(head.as_ref()?.range()));
            let Some(found) = candidates.min_by_key(|it| (it.start, Reverse(it.end))) else {
                return;
            };
            let from = found.end + usize::from(found.is_empty());
            take(found);
            for (regex, head) in &mut heads {
                if head.as_ref().is_some_and(|head| head.start() < from) {
                    *head = (from <= line.len()).then(|| regex.find_at(line, from)).flatten();
                }
            }
        }
    }

    pub fn count_matches(&self, line: &[u8]) -> usize {
        if self.raw.is_none() {
            return self.regex.find_iter(line).count();
        }
        let mut count = 0;
        self.for_each_match(line, |_| count += 1);
        count
    }
}
