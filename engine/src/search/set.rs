//! Which patterns of a list match anywhere.
//!
//! One DFA for all patterns does not scale: its states are combinations of theirs. So a long list
//! is searched as in RE2's `FilteredRE2`. One prefilter over the required factors of all rules
//! names the few that can match, and only those run, each on its own small automata. The rules that
//! have no rare factor, and those of a short list, share DFAs in groups of up to 32. If a group's
//! DFA overflows, its rules run one by one. A long list of plain words needs no automaton at all.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::column::{Offset, Rows, Selection};
use super::compiled::Config;
use super::engine::Engine;
use crate::prefilter::{Named, Prefilter, RulePrefilter};
use crate::sort;
use crate::syntax::{BuildError, Look, PatternId};
use crate::tuning::{Feature, Usage};

/// A transition's label has a bit for each pattern of a group.
const GROUP_LEN: usize = 32;

/// [`RuleSet::for_each_match`] for some of the rules.
type PartSearch<'a> = &'a dyn Fn(&[u8], &mut dyn FnMut(PatternId) -> bool);
/// [`RuleSet::for_each_match`] for one row of a column.
type RowSearch<'a> = &'a dyn Fn(&mut dyn FnMut(PatternId) -> bool);

#[derive(Debug)]
pub(crate) struct RuleSet {
    all: Engine,
    division: OnceLock<Division>,
}

/// How the rules are divided up.
#[derive(Debug)]
enum Division {
    /// A prefilter whose hits are the matches.
    Words(Box<Prefilter>),
    Rules {
        filtered: Option<Box<FilteredRules>>,
        groups: Vec<Group>,
    },
}

/// Rules that share a prefilter.
#[derive(Debug)]
struct FilteredRules {
    prefilter: RulePrefilter,
    /// One engine for them all, which only ever selects the rows of a column.
    together: OnceLock<Engine>,
}

/// Rules that share a DFA.
#[derive(Debug)]
struct Group {
    rules: Vec<PatternId>,
    engine: Engine,
    /// Set once that DFA has overflowed its cache. From then on each rule runs alone.
    is_split: AtomicBool,
}

impl RuleSet {
    pub(crate) fn new(patterns: Arc<[String]>, config: &Config) -> Result<RuleSet, BuildError> {
        let set = RuleSet { all: Engine::new(patterns, config)?, division: OnceLock::new() };
        // Every search of a long list needs its prefilter, which takes milliseconds to plan. So that is
        // done here, and holds up no search.
        if !set.is_one_engine_enough() {
            set.division.get_or_init(|| set.divide());
        }
        Ok(set)
    }

    #[inline]
    pub(crate) fn patterns(&self) -> &[String] {
        self.all.patterns()
    }

    pub(crate) fn usage(&self) -> Usage {
        let mut total = self.all.usage();
        if let Some(Division::Rules { groups, .. }) = self.division.get() {
            groups.iter().for_each(|group| total.add(&group.engine.usage()));
        }
        total
    }

    /// Whether one engine for all patterns is the quickest to tell if any matches.
    #[inline]
    fn is_one_engine_enough(&self) -> bool {
        self.patterns().len() <= GROUP_LEN || self.all.compiled.patterns.words().is_some()
    }

    #[inline]
    pub(crate) fn is_match(&self, haystack: &[u8], start: usize) -> bool {
        if self.is_one_engine_enough() {
            return self.all.is_match(haystack, start);
        }
        let mut is_match = false;
        self.for_each_match(haystack, start, &mut |_| {
            is_match = true;
            false
        });
        is_match
    }

    /// Calls `visit` at least once with each pattern that matches at or after `start`, for as long
    /// as it returns true.
    pub(crate) fn for_each_match(
        &self,
        haystack: &[u8],
        start: usize,
        visit: &mut dyn FnMut(PatternId) -> bool,
    ) {
        if !self.all.compiled.strategy.admits(haystack, start) {
            return;
        }
        match self.division.get_or_init(|| self.divide()) {
            Division::Words(words) => words.for_each_pattern(haystack, start, visit),
            Division::Rules { filtered, groups } => {
                if groups.iter().all(|group| self.search_group(group, haystack, start, visit))
                    && let Some(filtered) = filtered
                {
                    self.search_filtered(filtered, haystack, start, visit);
                }
            }
        }
    }

    /// [`RuleSet::for_each_match`] for one group. Gives whether `visit` wants more.
    fn search_group(
        &self,
        Group { rules, engine, is_split }: &Group,
        haystack: &[u8],
        start: usize,
        visit: &mut dyn FnMut(PatternId) -> bool,
    ) -> bool {
        if rules.len() > 1 && !is_split.load(Ordering::Relaxed) {
            match engine.matching_patterns(haystack, start) {
                Some(bits) => return crate::vector::bits(bits.into()).all(|bit| visit(rules[bit])),
                None => is_split.store(true, Ordering::Relaxed),
            }
        }
        rules.iter().all(|&rule| !self.all.member(rule).is_match(haystack, start) || visit(rule))
    }

    fn search_filtered(
        &self,
        FilteredRules { prefilter, .. }: &FilteredRules,
        haystack: &[u8],
        start: usize,
        visit: &mut dyn FnMut(PatternId) -> bool,
    ) {
        prefilter.for_each_candidate(
            &self.all.compiled.patterns,
            haystack,
            start,
            &mut |rule, named| match named {
                Named::MayMatchFrom(from)
                    if !self.all.member(rule).is_match_prefiltered(haystack, from) =>
                {
                    true
                }
                _ => visit(rule),
            },
        );
    }

    pub(crate) fn is_match_each<O: Offset>(&self, rows: Rows<'_, O>) -> Vec<bool> {
        if self.is_one_engine_enough() {
            return self.all.is_match_each(rows);
        }
        let mut flags = vec![false; rows.len()];
        for (first, block) in rows.blocks() {
            self.search_block(block, &mut |row, search| {
                let flag = &mut flags[first + row];
                if !*flag {
                    search(&mut |_| {
                        *flag = true;
                        false
                    });
                }
            });
        }
        flags
    }

    /// Calls `visit` once with each row and each pattern that matches there, in ascending order.
    pub(crate) fn for_each_match_in_rows<O: Offset>(
        &self,
        rows: Rows<'_, O>,
        mut visit: impl FnMut(usize, PatternId),
    ) {
        let (mut found, mut last_rows) = (Vec::new(), vec![usize::MAX; self.patterns().len()]);
        for (first, block) in rows.blocks() {
            self.search_block(block, &mut |row, search| {
                search(&mut |pattern| {
                    if std::mem::replace(&mut last_rows[pattern.index()], first + row)
                        != first + row
                    {
                        found.push((first + row, pattern));
                    }
                    true
                });
            });
            found.sort_unstable();
            found.drain(..).for_each(|(row, pattern)| visit(row, pattern));
        }
    }

    /// For each part of the division in turn, calls `visit` with each row in which that part may
    /// match, and with the part's search of that row.
    fn search_block<O: Offset>(
        &self,
        block: Rows<'_, O>,
        visit: &mut dyn FnMut(usize, RowSearch<'_>),
    ) {
        let mut search_part = |engine: &Engine, selection, search: PartSearch<'_>| {
            engine.select_rows(block, selection, &mut |_, _, selected| {
                selected.for_each(|row| visit(row, &|found| search(block.get(row), found)));
            });
        };
        let (filtered, groups) = match self.division.get_or_init(|| self.divide()) {
            Division::Rules { filtered, groups } => (filtered, groups),
            Division::Words(words) => {
                return search_part(&self.all, Selection::WithHit, &|row, found| {
                    words.for_each_pattern(row, 0, found)
                });
            }
        };
        for group in groups {
            let is_split = group.is_split.load(Ordering::Relaxed);
            let selection = if is_split { Selection::WithHit } else { Selection::Likely };
            search_part(&group.engine, selection, &|row, found| {
                _ = self.search_group(group, row, 0, found)
            });
        }
        if let Some(own) = filtered {
            let together = own.together.get_or_init(|| self.all.subset(&own.prefilter.rules()));
            search_part(together, Selection::WithHit, &|row, found| {
                self.search_filtered(own, row, 0, found)
            });
        }
    }

    #[cold]
    fn divide(&self) -> Division {
        let compiled = &self.all.compiled;
        let (patterns, tuning) = (&compiled.patterns, compiled.tuning);
        let is_long = patterns.len() > GROUP_LEN || tuning.forces(Feature::Filters);
        let may_prefilter = is_long && tuning.allows(Feature::Filters);
        if may_prefilter
            && patterns.words().is_some()
            && let Some(words) = compiled.plan_prefilter(&[]).filter(Prefilter::is_exact)
        {
            return Division::Words(Box::new(words));
        }
        let (prefilter, mut others) = match may_prefilter {
            true => RulePrefilter::new(patterns, &tuning),
            false => (None, (0..patterns.len() as u32).map(PatternId).collect()),
        };
        let counts =
            |rule: &mut PatternId| is_long && patterns.ast(*rule).length_within_counts().is_some();
        let alone = Vec::from_iter(others.extract_if(.., counts));
        // A group whose rules are all anchored stops after a few bytes.
        let is_free = |rule: &PatternId| !patterns.ast(*rule).always_passes(&[Look::TextStart]);
        sort::by_key(&mut others, is_free);
        let anchored = if is_long { others.partition_point(|rule| !is_free(rule)) } else { 0 };
        let (anchored, free) = others.split_at(anchored);
        let group = |rules: &[PatternId]| Group {
            rules: rules.to_vec(),
            engine: self.all.subset(rules),
            is_split: AtomicBool::new(false),
        };
        let groups = anchored
            .chunks(GROUP_LEN)
            .chain(free.chunks(GROUP_LEN))
            .chain(alone.chunks(1))
            .map(group)
            .collect();
        let filtered = |prefilter| Box::new(FilteredRules { prefilter, together: OnceLock::new() });
        Division::Rules { filtered: prefilter.map(filtered), groups }
    }
}
