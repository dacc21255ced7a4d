//! A regex as the API sees it. Every single search begins here.
//!
//! Each goes down the same steps, and ends at the first that has the answer:
//!
//! 1. The strategy rules the haystack out by its length, or by its first or last byte.
//! 2. On a short haystack, the prefilter finds nothing, or the match itself, or a first candidate.
//! 3. On a short haystack, a DFA that has the transitions runs from there: a frozen one, or else one
//!    in a cache from the pool.
//! 4. The search loop runs, with that cache.
//!
//! The first step, and the prefilter's kernel, are inlined into the caller. Most calls end there.
//!
//! `is_match` has two shortcuts. Where no prefilter pays, it goes straight to the compact DFA. And a
//! pattern with a long count, such as `.{0,200}`, is first tried without that bound by a second
//! engine, whose DFA is far smaller.

use std::sync::{Arc, OnceLock};

use super::cache::Dfas;
use super::captures::{Slot, Slots};
use super::column::rows::{Offset, Rows};
use super::column::select::{RowSelector, Selection, SingleSearch, VisitBlock};
use super::compiled::{Compiled, Config};
use super::pool::Pool;
use super::short::{self, Answer};
use super::short_prefilter::{SHORT, ShortPrefilter};
use super::strategy::{Anchors, Strategy};
use super::stream::hold_back::HoldBackBounds;
use super::workspace::{Start, Workspace};
use crate::dfa::Undecided;
use crate::nfa::check_atomic_groups;
use crate::prefilter::{Candidate, Lead};
use crate::sink::Want;
use crate::syntax::{BuildError, Groups, PatternId, Patterns, Span};
use crate::tuning::{Feature, Usage};
use crate::vector::Hits;

const NO_MATCH: (usize, usize) = (usize::MAX, 0);

#[derive(Debug)]
pub(crate) struct Engine {
    pub(super) compiled: Compiled,
    short_prefilter: ShortPrefilter,
    pub(super) pool: Pool<Workspace>,
    pub(super) hold_back_bounds: OnceLock<HoldBackBounds>,
    /// The engine for the patterns without their long counts, made when it is first needed.
    uncounted: OnceLock<Box<Engine>>,
    /// An engine for each pattern of a list, made when it is first needed.
    members: OnceLock<Box<[OnceLock<Box<Engine>>]>>,
    /// These two are made when a column first needs them.
    row_selector: OnceLock<Box<RowSelector>>,
    separated: OnceLock<Option<Box<Engine>>>,
}

impl Engine {
    pub(crate) fn new(patterns: Arc<[String]>, config: &Config) -> Result<Engine, BuildError> {
        let patterns = Patterns::new(patterns, &config.syntax)?;
        for tree in patterns.trees().filter(|_| patterns.perl().has_around).unwrap_or_default() {
            check_atomic_groups(tree, config.syntax.size_limit)?;
        }
        Ok(Engine::of(Compiled::new(patterns, config.cache_limit, config.tuning)))
    }

    fn of(compiled: Compiled) -> Engine {
        let (hold_back_bounds, uncounted, members, row_selector, separated) = Default::default();
        let short_prefilter = ShortPrefilter::new(&compiled);
        Engine {
            compiled,
            short_prefilter,
            pool: Pool::default(),
            hold_back_bounds,
            uncounted,
            members,
            row_selector,
            separated,
        }
    }

    /// An engine for some of the patterns, which it numbers from 0.
    pub(super) fn subset(&self, members: &[PatternId]) -> Engine {
        let Compiled { patterns, cache_limit, tuning, .. } = &self.compiled;
        Engine::of(Compiled::new(patterns.subset(members), *cache_limit, *tuning))
    }

    /// The engine for one pattern alone, which has that pattern's groups.
    #[inline]
    pub(crate) fn member(&self, pattern: PatternId) -> &Engine {
        let len = self.patterns().len();
        if len == 1 {
            return self;
        }
        let members = self.members.get_or_init(|| (0..len).map(|_| OnceLock::new()).collect());
        members[pattern.index()].get_or_init(|| Box::new(self.subset(&[pattern])))
    }

    #[inline]
    pub(crate) fn patterns(&self) -> &[String] {
        self.compiled.patterns.sources()
    }

    #[inline]
    pub(crate) fn groups(&self) -> &Arc<Groups> {
        self.compiled.patterns.groups()
    }

    pub(crate) fn usage(&self) -> Usage {
        let mut total = Usage::default();
        self.pool.for_each_idle(|workspace| workspace.add_usage_to(&mut total));
        self.short_prefilter.add_usage_to(&mut total);
        self.row_selector.get().into_iter().for_each(|own| own.add_usage_to(&mut total));
        let Strategy { fixed_groups, fixed_tags, .. } = &self.compiled.strategy;
        total.record(
            Feature::FixedGroups,
            (fixed_groups.is_some() || !fixed_tags.is_empty()).into(),
        );
        let members = self.members.get().into_iter().flatten().filter_map(OnceLock::get);
        let others =
            self.uncounted.get().into_iter().chain(self.separated.get().into_iter().flatten());
        members.chain(others).for_each(|member| total.add(&member.usage()));
        total
    }

    /// The steps that are inlined into the caller. `None` if they show that no match starts at or
    /// after `start`, and otherwise the hits that the later steps take.
    #[inline(always)]
    pub(crate) fn first_hits(&self, haystack: &[u8], start: usize) -> Option<Hits> {
        self.compiled.strategy.admits(haystack, start).then_some(())?;
        self.short_prefilter.first_hits(haystack, start)
    }

    #[inline(always)]
    pub(crate) fn is_match(&self, haystack: &[u8], start: usize) -> bool {
        self.first_hits(haystack, start)
            .is_some_and(|hits| self.is_match_after(haystack, start, hits))
    }

    /// Apart from the rest, so that a validator's call saves hardly any registers.
    fn is_match_after(&self, haystack: &[u8], start: usize, hits: Hits) -> bool {
        if self.short_prefilter.is_skipped_for(haystack.len() - start)
            && let Some(compact) = self.compiled.compact.get()
            && let Ok(answer) = compact.is_match(haystack, start, usize::MAX)
        {
            return answer;
        }
        self.is_match_by_lead(haystack, start, hits)
    }

    #[inline(never)]
    fn is_match_by_lead(&self, haystack: &[u8], start: usize, hits: Hits) -> bool {
        let compiled = &self.compiled;
        if haystack.len() - start > SHORT {
            return self.search(haystack, start, Want::AnyEnd).is_some();
        }
        let candidate =
            match self.short_prefilter.lead(compiled, haystack, start, hits, Want::AnyEnd) {
                None => return false,
                Some(Lead::Match(_)) => return true,
                Some(Lead::Candidate(candidate)) => candidate,
            };
        let is_match = self.is_match_from(haystack, start, candidate);
        if !is_match {
            self.short_prefilter.count_false_candidate();
        }
        is_match
    }

    /// `is_match` for a caller whose own prefilter has found that a match may start at `start`. On a
    /// short haystack a second one would cost more to plan than it could save.
    pub(super) fn is_match_prefiltered(&self, haystack: &[u8], start: usize) -> bool {
        if haystack.len() - start > SHORT {
            return self.is_match(haystack, start);
        }
        self.compiled.strategy.admits(haystack, start)
            && self.is_match_from(haystack, start, Candidate::rest(start))
    }

    #[inline(always)]
    fn uncounted(&self) -> &Engine {
        self.uncounted.get_or_init(|| {
            let Compiled { patterns, cache_limit, tuning, .. } = &self.compiled;
            let tuning = tuning.without(Feature::Filters).without(Feature::ClassRuns);
            Box::new(Engine::of(Compiled::new(
                patterns.without_long_counts(),
                *cache_limit,
                tuning,
            )))
        })
    }

    /// Whether a short haystack has a match, from its first candidate after `start` on.
    #[inline(always)]
    fn is_match_from(&self, haystack: &[u8], start: usize, candidate: Candidate) -> bool {
        let compiled = &self.compiled;
        if let Some(most) = compiled.strategy.length_within_counts {
            let may_match = self.uncounted().is_match(haystack, candidate.start);
            if !may_match || haystack.len() - candidate.start <= most {
                return may_match;
            }
        }
        // Where the compact DFA gives up, so would a frozen table for ASCII alone.
        let by_frozen = match compiled.compact.get() {
            Some(_) if self.short_prefilter.is_skipped_for(haystack.len() - start) => {
                Err(Undecided::Lacking)
            }
            Some(compact) => {
                compact.is_match(haystack, candidate.start, short::idle_from(haystack, candidate))
            }
            None => short::is_match(compiled, compiled, haystack, candidate),
        };
        let by_cache =
            |dfas: &mut Dfas| short::is_match(compiled, (compiled, dfas), haystack, candidate);
        by_frozen.unwrap_or_else(|undecided| {
            let by_loop = |own: &mut Workspace, from| {
                own.first(compiled, haystack, from, Want::AnyEnd).is_some()
            };
            self.go_on(haystack, candidate, undecided, by_cache, by_loop)
        })
    }

    /// Goes on with a short haystack when the frozen DFAs have left it `undecided`: `by_cache` if they
    /// lacked a transition, and then `by_loop`. The default answer stands for no match.
    #[inline(never)]
    fn go_on<T: Default>(
        &self,
        haystack: &[u8],
        candidate: Candidate,
        mut undecided: Undecided,
        by_cache: impl FnOnce(&mut Dfas) -> Answer<T>,
        by_loop: impl FnOnce(&mut Workspace, Start) -> T,
    ) -> T {
        if undecided == Undecided::Lacking {
            match self.pool.with(|workspace| by_cache(&mut workspace.cache.dfas)) {
                Ok(answer) => return answer,
                Err(still) => undecided = still,
            }
        }
        let start = match undecided {
            Undecided::Idle(at) if self.first_hits(haystack, at).is_none() => return T::default(),
            Undecided::Idle(at) => Start::At(at),
            _ => Start::Candidate(candidate),
        };
        self.pool.with(|workspace| by_loop(workspace, start))
    }

    /// The first position at which some match ends.
    pub(crate) fn earliest_end(&self, haystack: &[u8], start: usize) -> Option<usize> {
        self.first_hits(haystack, start)?;
        self.search(haystack, start, Want::EarliestEnd).map(|span| span.end)
    }

    #[inline(always)]
    pub(crate) fn find(&self, haystack: &[u8], start: usize) -> Option<Span> {
        self.find_after(haystack, start, self.first_hits(haystack, start)?)
    }

    /// The rest of [`Engine::find`], after [`Engine::first_hits`].
    #[inline(always)]
    pub(crate) fn find_after(&self, haystack: &[u8], start: usize, hits: Hits) -> Option<Span> {
        let Span { mut start, end, pattern } = self.consumed_after(haystack, start, hits)?;
        if self.compiled.strategy.has_keep {
            start = self.kept_start(haystack, (start, end), pattern);
        }
        Some(Span { start, end, pattern })
    }

    /// Where the last `\K` of a match stands, or else its start.
    #[cold]
    pub(super) fn kept_start(
        &self,
        haystack: &[u8],
        (start, end): (usize, usize),
        pattern: PatternId,
    ) -> usize {
        let (own, span) = (self.member(pattern), Span { start, end, pattern });
        match own.compiled.strategy.has_keep {
            true => Slot::whole_match(span, |slots| own.fill_groups(haystack, span, slots)).start,
            false => start,
        }
    }

    /// All that the first match has read, whatever `\K` leaves of it. Groups are read from this.
    #[inline(always)]
    pub(crate) fn consumed(&self, haystack: &[u8], start: usize) -> Option<Span> {
        self.consumed_after(haystack, start, self.first_hits(haystack, start)?)
    }

    #[inline(always)]
    pub(super) fn consumed_after(&self, haystack: &[u8], start: usize, hits: Hits) -> Option<Span> {
        let mut pattern = PatternId(0);
        let (start, end) = match self.compiled.strategy.is_whole_match {
            true => self.is_match_after(haystack, start, hits).then_some((0, haystack.len()))?,
            false => self.find_by_lead(haystack, start, hits, &mut pattern),
        };
        (start != NO_MATCH.0).then_some(Span { start, end, pattern })
    }

    /// Gives the bounds of the match or [`NO_MATCH`], since a pair comes back in registers. A span
    /// would be written field by field and then copied whole, and that copy waits for the writes.
    #[inline(never)]
    fn find_by_lead(
        &self,
        haystack: &[u8],
        start: usize,
        hits: Hits,
        pattern: &mut PatternId,
    ) -> (usize, usize) {
        let mut bounds = |found: Option<Span>| {
            found.map_or(NO_MATCH, |span| {
                *pattern = span.pattern;
                (span.start, span.end)
            })
        };
        if haystack.len() - start > SHORT {
            return bounds(self.search(haystack, start, Want::Spans));
        }
        match self.short_prefilter.lead(&self.compiled, haystack, start, hits, Want::Spans) {
            None => NO_MATCH,
            Some(Lead::Match(span)) => bounds(Some(span)),
            Some(Lead::Candidate(candidate)) => bounds(self.find_from(haystack, candidate)),
        }
    }

    /// The first match in a short haystack, from its first candidate on.
    #[inline(always)]
    fn find_from(&self, haystack: &[u8], candidate: Candidate) -> Option<Span> {
        let compiled = &self.compiled;
        let found =
            short::find(compiled, compiled, haystack, candidate).unwrap_or_else(|undecided| {
                let by_cache =
                    |dfas: &mut Dfas| short::find(compiled, (compiled, dfas), haystack, candidate);
                let by_loop =
                    |own: &mut Workspace, from| own.first(compiled, haystack, from, Want::Spans);
                self.go_on(haystack, candidate, undecided, by_cache, by_loop)
            });
        if found.is_none() {
            self.short_prefilter.count_false_candidate();
        }
        found
    }

    /// The first match at or after `start`, by the search loop.
    #[inline(never)]
    fn search(&self, haystack: &[u8], start: usize, want: Want) -> Option<Span> {
        self.pool
            .with(|workspace| workspace.first(&self.compiled, haystack, Start::At(start), want))
    }

    /// Writes the groups of the first match, 0 among them, and gives whether there is one. This
    /// comes after [`Engine::first_hits`], so that most calls never set slots up. For a pattern
    /// without groups, [`Engine::find_after`] is quicker.
    pub(crate) fn captures(
        &self,
        haystack: &[u8],
        start: usize,
        hits: Hits,
        slots: &mut Slots<'_>,
    ) -> bool {
        let (compiled, strategy) = (&self.compiled, &self.compiled.strategy);
        let is_short = haystack.len() - start <= SHORT;
        let span = if strategy.fixed_groups.is_some() && is_short
            || strategy.anchors == Anchors::End
            || strategy.has_other_tags
        {
            self.consumed_after(haystack, start, hits)
        } else if !is_short {
            return self
                .pool
                .with(|workspace| workspace.captures(compiled, haystack, start, slots));
        } else {
            match self.short_prefilter.lead(compiled, haystack, start, hits, Want::Spans) {
                None => None,
                Some(Lead::Match(span)) => Some(span),
                Some(Lead::Candidate(candidate)) => {
                    // A lexer's matches start where it stands, and most others just where the
                    // prefilter says. One pass then finds the end together with the groups.
                    let attempt = |own: &mut Workspace| {
                        own.attempt(compiled, haystack, candidate.start, slots)
                    };
                    if self.pool.with(attempt).is_some() {
                        return true;
                    } else if strategy.is_anchored() {
                        self.short_prefilter.count_false_candidate();
                        return false;
                    }
                    self.find_from(haystack, candidate)
                }
            }
        };
        span.inspect(|&span| self.fill_groups(haystack, span, slots)).is_some()
    }

    /// Writes the groups of a match that is known by all that it has read.
    #[inline]
    pub(crate) fn fill_groups(&self, haystack: &[u8], span: Span, slots: &mut Slots<'_>) {
        self.fill_groups_with(None, haystack, span, slots);
    }

    /// The same for a caller that may have a `workspace` at hand.
    #[inline]
    pub(super) fn fill_groups_with(
        &self,
        workspace: Option<&mut Workspace>,
        haystack: &[u8],
        span: Span,
        slots: &mut Slots<'_>,
    ) {
        let strategy = &self.compiled.strategy;
        if strategy.fixed_groups.as_ref().is_some_and(|own| slots.put_fixed(own, haystack, span)) {
            return;
        }
        let mut read = |own: &mut Workspace| own.fill_groups(&self.compiled, haystack, span, slots);
        match workspace {
            _ if self.groups().len() == 1 && !strategy.has_keep => {
                slots.put_match(span.start, span.end)
            }
            Some(workspace) => read(workspace),
            None => self.pool.with(read),
        }
    }

    /// A bit for each of up to 32 patterns that matches at or after `start`. `None` if their DFA is
    /// too large to be of use.
    pub(super) fn matching_patterns(&self, haystack: &[u8], start: usize) -> Option<u32> {
        let compiled = &self.compiled;
        let Some(hits) = self.first_hits(haystack, start) else { return Some(0) };
        let by_loop = |own: &mut Workspace, from| own.matching_patterns(compiled, haystack, from);
        if haystack.len() - start > SHORT {
            return self.pool.with(|workspace| by_loop(workspace, Start::At(start))).ok();
        }
        let candidate =
            match self.short_prefilter.lead(compiled, haystack, start, hits, Want::Patterns) {
                None => return Some(0),
                Some(Lead::Match(span)) => Candidate::at(span.start),
                Some(Lead::Candidate(candidate)) => candidate,
            };
        let (mut by_frozen, mut by_lazy) = (0, 0);
        let rest = short::patterns(compiled, haystack, candidate, &mut by_frozen).map_or_else(
            |undecided| {
                let by_cache = |dfas: &mut Dfas| {
                    short::patterns((compiled, dfas), haystack, candidate, &mut by_lazy)
                        .map(|()| None)
                };
                self.go_on(haystack, candidate, undecided, by_cache, |own, from| {
                    Some(by_loop(own, from))
                })
            },
            |()| None,
        );
        Some(by_frozen | by_lazy | rest.unwrap_or(Ok(0)).ok()?)
    }
}

/// What the searches of a column need.
impl Engine {
    #[inline]
    fn row_selector(&self) -> &RowSelector {
        self.row_selector.get_or_init(|| Box::new(RowSelector::new(&self.compiled)))
    }

    pub(crate) fn is_match_each<O: Offset>(&self, rows: Rows<'_, O>) -> Vec<bool> {
        self.row_selector().is_match_each((&self.compiled, self), rows)
    }

    pub(crate) fn select_rows<O: Offset>(
        &self,
        rows: Rows<'_, O>,
        selection: Selection,
        visit: VisitBlock<'_, O>,
    ) {
        self.row_selector().select((&self.compiled, self), (rows, selection), visit);
    }

    /// An engine for rows that are joined by a separator, and that separator. `None` if the rows are
    /// better searched one by one, or have to be.
    #[inline]
    pub(super) fn separated(&self) -> Option<(&Engine, u8)> {
        let new = || {
            let Compiled { patterns, strategy, cache_limit, tuning, .. } = &self.compiled;
            let may_join = strategy.anchors == Anchors::None && !strategy.has_keep;
            let patterns = may_join.then(|| patterns.separated())??;
            Some(Box::new(Engine::of(Compiled::new(patterns, *cache_limit, *tuning))))
        };
        let engine = self.separated.get_or_init(new).as_deref()?;
        Some((engine, engine.compiled.patterns.options().line_terminator))
    }
}

impl SingleSearch for Engine {
    #[inline(always)]
    fn is_match(&self, row: &[u8], has_hit: bool) -> bool {
        if has_hit { self.is_match_prefiltered(row, 0) } else { self.is_match(row, 0) }
    }

    #[inline]
    fn has_prefilter_for(&self, len: usize) -> bool {
        !self.short_prefilter.is_skipped_for(len)
    }
}
