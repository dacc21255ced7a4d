//! One pattern, and the searches for it.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::captures::{INLINE_SLOTS, SlotList};
use super::config::{default_config, owned};
use super::{
    CaptureLocations, CaptureMatches, CaptureNames, Captures, Hay, Match, Matches, MatchingLines,
    Split, SplitN, raw,
};
use crate::api::{Error, searchable};
use crate::search::{self, Config, Engine, Explanation, Slot, Slots};
use crate::tuning::Usage;
use crate::vector::Hits;

/// With up to this many slots, two for each group, a failed `captures` call does not allocate.
const STACK_SLOTS: usize = 64;

/// A compiled pattern.
///
/// It matches anywhere in a haystack unless it is anchored with `^` or `$`. Clones are cheap, and
/// threads may share one regex without waiting for each other.
///
/// ```
/// let word = nerode::Regex::new(r"\b\p{Lu}\w+")?;
/// let names: Vec<_> = word.find_iter("from Łódź to Zürich").map(|m| m.as_str()).collect();
/// assert_eq!(names, ["Łódź", "Zürich"]);
/// # Ok::<(), nerode::Error>(())
/// ```
///
/// # Searching from an offset
///
/// The methods that end in `_at` give only matches that begin at `start` or later. Unlike a search
/// of `&haystack[start..]`, they let `^` and `\b` see the text before it. A `start` one past the
/// end of the haystack finds nothing, and a greater one panics.
#[derive(Clone)]
pub struct Regex {
    pub(in crate::api) engine: Arc<Engine>,
}

impl Regex {
    /// Compiles `re` with the default options, which
    /// [`RegexBuilder`](super::RegexBuilder) can change.
    ///
    /// # Errors
    ///
    /// If the pattern is malformed, or exceeds the size or nesting limit.
    pub fn new(re: &str) -> Result<Regex, Error> {
        Regex::compile(owned([re]), &default_config())
    }

    pub(super) fn compile(patterns: Arc<[String]>, config: &Config) -> Result<Regex, Error> {
        Ok(Regex { engine: Arc::new(Engine::new(patterns, config).map_err(Error::from_build)?) })
    }

    /// Whether there is a match. This is the cheapest search.
    #[inline]
    pub fn is_match(&self, haystack: &Hay) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// [`is_match`](Self::is_match) [from an offset](Self#searching-from-an-offset).
    #[inline]
    #[track_caller]
    pub fn is_match_at(&self, haystack: &Hay, start: usize) -> bool {
        searchable(raw(haystack), start) && self.engine.is_match(raw(haystack), start)
    }

    /// The first match.
    #[inline]
    pub fn find<'h>(&self, haystack: &'h Hay) -> Option<Match<'h>> {
        self.find_at(haystack, 0)
    }

    /// [`find`](Self::find) [from an offset](Self#searching-from-an-offset).
    ///
    /// ```
    /// let cat = nerode::Regex::new(r"\bcat")?;
    /// assert_eq!(cat.find_at("bobcat cat", 3).unwrap().start(), 7);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    #[track_caller]
    pub fn find_at<'h>(&self, haystack: &'h Hay, start: usize) -> Option<Match<'h>> {
        if !searchable(raw(haystack), start) {
            return None;
        }
        self.engine.find(raw(haystack), start).map(|span| Match::from_span(haystack, span))
    }

    /// Every match, from left to right, without overlaps.
    ///
    /// An empty match directly after another match is passed over. The whole iteration takes
    /// linear time, and is much faster than a loop around [`find_at`](Self::find_at).
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Hay) -> Matches<'r, 'h> {
        Matches::new(&self.engine, haystack)
    }

    /// An offset at which some match ends, found with as little searching as is convenient.
    ///
    /// It is not after the end of the match that [`find`](Self::find) gives, and may be before it.
    #[inline]
    pub fn shortest_match(&self, haystack: &Hay) -> Option<usize> {
        self.shortest_match_at(haystack, 0)
    }

    /// [`shortest_match`](Self::shortest_match) [from an offset](Self#searching-from-an-offset).
    #[inline]
    #[track_caller]
    pub fn shortest_match_at(&self, haystack: &Hay, start: usize) -> Option<usize> {
        if !searchable(raw(haystack), start) {
            return None;
        }
        self.engine.earliest_end(raw(haystack), start)
    }

    /// The first match, with its groups.
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h Hay) -> Option<Captures<'h>> {
        self.captures_at(haystack, 0)
    }

    /// [`captures`](Self::captures) [from an offset](Self#searching-from-an-offset).
    #[inline]
    #[track_caller]
    pub fn captures_at<'h>(&self, haystack: &'h Hay, start: usize) -> Option<Captures<'h>> {
        let hits = self.first_hits(haystack, start)?;
        let (bytes, len, mut few) = (raw(haystack), self.slots_len(), [Slot::UNSET; INLINE_SLOTS]);
        // The result is put together in the caller, which spares it a copy that waits for these writes.
        let slots = match len {
            2 => {
                let (span, mut own) = (self.engine.find_after(bytes, start, hits)?, few);
                Slots::blank(&mut own).put_match(span.start, span.end);
                SlotList::Short(2, own)
            }
            ..=INLINE_SLOTS => {
                let is_match =
                    self.engine.captures(bytes, start, hits, &mut Slots::blank(&mut few[..len]));
                is_match.then_some(SlotList::Short(len as u8, few))?
            }
            _ => SlotList::Long(self.many_slots(bytes, start, hits)?),
        };
        Some(Captures::new(self.engine.groups(), haystack, slots))
    }

    /// The matches of [`find_iter`](Self::find_iter), each with its groups.
    ///
    /// ```
    /// let pair = nerode::Regex::new(r"(\w+)=(\d+)")?;
    /// let pairs: Vec<_> = pair.captures_iter("w=80 h=24").map(|c| c.extract().1).collect();
    /// assert_eq!(pairs, [["w", "80"], ["h", "24"]]);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Hay) -> CaptureMatches<'r, 'h> {
        CaptureMatches(self.find_iter(haystack))
    }

    /// Room for the groups of this regex, for [`captures_read`](Self::captures_read).
    #[inline]
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations {
            slots: vec![Slot::UNSET; self.slots_len()].into(),
            used: Slots::UNUSED,
            matched: false,
        }
    }

    /// The first match. The offsets of its groups go into `locs`, which can be used again.
    ///
    /// ```
    /// let clock = nerode::Regex::new(r"(\d+):(\d+)")?;
    /// let mut locs = clock.capture_locations();
    /// assert!(clock.captures_read(&mut locs, "at 9:41").is_some());
    /// assert_eq!(locs.get(2), Some((5, 7)));
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn captures_read<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Hay,
    ) -> Option<Match<'h>> {
        self.captures_read_at(locs, haystack, 0)
    }

    /// [`captures_read`](Self::captures_read) [from an offset](Self#searching-from-an-offset).
    #[inline]
    #[track_caller]
    pub fn captures_read_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Hay,
        start: usize,
    ) -> Option<Match<'h>> {
        if locs.slots.len() != self.slots_len() {
            *locs = self.capture_locations();
        }
        locs.matched = false;
        let hits = self.first_hits(haystack, start)?;
        let mut slots = Slots::new(&mut locs.slots, locs.used);
        locs.matched = match self.captures_len() {
            1 => self
                .engine
                .find_after(raw(haystack), start, hits)
                .inspect(|span| slots.put_match(span.start, span.end))
                .is_some(),
            _ => self.engine.captures(raw(haystack), start, hits, &mut slots),
        };
        locs.used = slots.used();
        locs.get(0).map(|(start, end)| Match::new(haystack, start, end))
    }

    /// The text before, between and after the matches. Pieces may be empty.
    ///
    /// ```
    /// let comma = nerode::Regex::new(r"\s*,\s*")?;
    /// assert_eq!(Vec::from_iter(comma.split("a , b,,c")), ["a", "b", "", "c"]);
    /// assert_eq!(Vec::from_iter(comma.splitn("a , b,,c", 2)), ["a", "b,,c"]);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn split<'r, 'h>(&'r self, haystack: &'h Hay) -> Split<'r, 'h> {
        Split { matches: self.find_iter(haystack), next_start: Some(0) }
    }

    /// At most `limit` pieces of [`split`](Self::split), the last being all that remains.
    #[inline]
    pub fn splitn<'r, 'h>(&'r self, haystack: &'h Hay, limit: usize) -> SplitN<'r, 'h> {
        SplitN { pieces: self.split(haystack), left: limit }
    }

    /// The range of each line that has a match, without its terminator. This is the fastest way
    /// to select or count lines.
    ///
    /// ```
    /// let error = nerode::RegexBuilder::new("^E[0-9]+").within_lines(true).build()?;
    /// assert_eq!(Vec::from_iter(error.matching_lines("ok\nE12 disk\nE7")), [3..11, 12..14]);
    /// # Ok::<(), nerode::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Unless the regex was built with [`within_lines`](RegexBuilder::within_lines).
    #[inline]
    pub fn matching_lines<'r, 'h>(&'r self, haystack: &'h Hay) -> MatchingLines<'r, 'h> {
        MatchingLines(search::Lines::new(&self.engine, raw(haystack)))
    }

    /// The pattern, as it was given.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.engine.patterns()[0]
    }

    /// The name of each group in order, from group 0, with `None` for those that have none.
    #[inline]
    pub fn capture_names(&self) -> CaptureNames<'_> {
        CaptureNames(self.engine.groups().names().iter())
    }

    /// The number of groups, with group 0.
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.engine.groups().len()
    }

    /// The number of groups that take part in a match, with group 0, if it is always the same:
    /// 2 for `(a)|(b)`, and `None` for `(a)?`.
    #[inline]
    pub fn static_captures_len(&self) -> Option<usize> {
        self.engine.groups().static_len()
    }

    /// A report of the automata and the plan that would search text like `sample`.
    pub fn explain(&self, sample: &Hay) -> Explanation {
        search::explain(&self.engine, raw(sample))
    }

    /// The work that this regex and its clones have done on the calling thread.
    pub fn usage(&self) -> Usage {
        self.engine.usage()
    }

    #[doc(hidden)]
    #[inline]
    pub fn locations(&self) -> CaptureLocations {
        self.capture_locations()
    }

    #[doc(hidden)]
    #[inline]
    pub fn read_captures_at<'h>(
        &self,
        locs: &mut CaptureLocations,
        haystack: &'h Hay,
        start: usize,
    ) -> Option<Match<'h>> {
        self.captures_read_at(locs, haystack, start)
    }

    /// The slots for [`Regex::captures_at`], if they are too many to be held in place.
    fn many_slots(&self, haystack: &[u8], start: usize, hits: Hits) -> Option<Box<[Slot]>> {
        let len = self.slots_len();
        let fill = |slots: &mut [Slot]| {
            self.engine.captures(haystack, start, hits, &mut Slots::blank(slots))
        };
        if len <= STACK_SLOTS {
            let slots = &mut [Slot::UNSET; STACK_SLOTS][..len];
            return fill(slots).then(|| Box::from(&*slots));
        }
        let mut slots = vec![Slot::UNSET; len];
        fill(&mut slots).then(|| slots.into())
    }

    /// `None` if there is no match, as far as can be told before any slots are set up.
    #[inline(always)]
    #[track_caller]
    fn first_hits(&self, haystack: &Hay, start: usize) -> Option<Hits> {
        searchable(raw(haystack), start).then(|| self.engine.first_hits(raw(haystack), start))?
    }

    #[inline]
    fn slots_len(&self) -> usize {
        2 * self.captures_len()
    }
}

impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.as_str()).finish()
    }
}

impl FromStr for Regex {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<&str> for Regex {
    type Error = Error;

    fn try_from(pattern: &str) -> Result<Regex, Error> {
        Regex::new(pattern)
    }
}

impl TryFrom<String> for Regex {
    type Error = Error;

    fn try_from(pattern: String) -> Result<Regex, Error> {
        Regex::new(&pattern)
    }
}
