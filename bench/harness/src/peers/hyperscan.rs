//! Hyperscan, in block mode. It tracks where matches start only if the model needs that.

use anyhow::{Result, ensure};
use hyperscan::PatternFlags as Flags;
use hyperscan::prelude::{BlockDatabase, Builder, Matching, Pattern, Patterns, Scratch};

use crate::engine::{Engine, Runner, Searcher};
use crate::workload::{Model, Query};

pub(super) struct Hyperscan;

impl Engine for Hyperscan {
    fn rebar_name(&self) -> &'static str {
        "hyperscan"
    }

    fn version(&self) -> String {
        hyperscan::version().to_string()
    }

    fn differs_by_design(&self, model: Model) -> Option<&'static str> {
        (!model.is_by_line()).then_some("reports every end of a match")
    }

    fn build(&self, query: &Query) -> Result<Box<dyn Runner>> {
        ensure!(!query.model.needs_groups(), "no capture groups");
        let mut flags = Flags::empty();
        flags.set(Flags::CASELESS, query.case_insensitive);
        flags.set(Flags::UTF8 | Flags::UCP, query.unicode);
        flags.set(Flags::SOM_LEFTMOST, query.model == Model::CountSpans);
        flags.set(Flags::SINGLEMATCH, query.model.is_by_line());
        let patterns = query.patterns.iter().enumerate().map(|(id, pattern)| {
            Ok(Pattern { id: Some(id), ..Pattern::with_flags(pattern, flags)? })
        });
        let database: BlockDatabase = patterns.collect::<Result<Patterns>>()?.build()?;
        let scratch = database.alloc_scratch()?;
        Ok(Box::new(Scanner { database, scratch }))
    }
}

struct Scanner {
    database: BlockDatabase,
    scratch: Scratch,
}

impl Searcher for Scanner {
    fn for_each_match(&mut self, haystack: &[u8], mut found: impl FnMut(usize)) -> Result<()> {
        let on_match = |_: u32, start: u64, end: u64, _: u32| {
            found((end - start) as usize);
            Matching::Continue
        };
        Ok(self.database.scan(haystack, &self.scratch, on_match)?)
    }

    fn is_match(&mut self, line: &[u8]) -> Result<bool> {
        let mut matched = false;
        let stop = |_: u32, _: u64, _: u64, _: u32| {
            matched = true;
            Matching::Terminate
        };
        match self.database.scan(line, &self.scratch, stop) {
            // A scan that was stopped ends in an error.
            Err(error) if !matched => Err(error.into()),
            _ => Ok(matched),
        }
    }

    fn matching_patterns(&mut self, line: &[u8]) -> Result<usize> {
        let mut count = 0;
        self.for_each_match(line, |_| count += 1).map(|()| count)
    }
}
