//! Finding the runs of a class: `C{m,n}`, alone or as a whole word.
//!
//! A vector look-up gives a bit for each byte that belongs to a member of the class, and runs are
//! read off those bits.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::multibyte::{Multibyte, continuations};
use super::pattern::{RunPattern, chars_of};
use crate::prefilter::kernel::Scanner;
use crate::prefilter::outcome::Outcome;
use crate::prefilter::planner::Planner;
use crate::prefilter::sample::Frequencies;
use crate::sink::{Sink, Want};
use crate::syntax::{ByteSet, CharSet, PatternId, Span, Symbol};
use crate::tuning::VectorLevel;
use crate::vector::{BLOCK, ByteFinder, Hits, Isa, SetTable, Task, Vector, low_bits};

#[derive(Debug)]
pub(crate) struct ClassRun {
    pattern: RunPattern,
    /// The members that are one byte long.
    singles: SetTable,
    /// The class and its lead bytes, if it has other members.
    leads: Option<(Arc<CharSet>, SetTable)>,
    /// Made when the text first has one of those.
    multibyte: OnceLock<Box<Multibyte>>,
    /// Crosses text in which no member can start.
    firsts: ByteFinder,
    /// The bytes that may belong to a word character.
    wordlike: SetTable,
    isa: Isa,
}

impl ClassRun {
    pub(in crate::prefilter) fn new(pattern: &RunPattern, isa: Isa) -> ClassRun {
        let chars = chars_of(&pattern.class);
        let singles = match &pattern.class {
            Symbol::Bytes(set) => **set,
            _ => chars.as_deref().map_or(ByteSet::EMPTY, CharSet::ascii),
        };
        let leads = chars.as_deref().map_or(ByteSet::EMPTY, CharSet::lead_bytes);
        let wordlike =
            if pattern.edges.is_some() { ByteSet::WORD | !ByteSet::ASCII } else { ByteSet::EMPTY };
        ClassRun {
            firsts: ByteFinder::new(&(singles | leads), isa.level()),
            pattern: pattern.clone(),
            singles: SetTable::new(&singles),
            leads: chars.filter(|set| !set.is_ascii()).map(|set| (set, SetTable::new(&leads))),
            multibyte: OnceLock::new(),
            wordlike: SetTable::new(&wordlike),
            isa,
        }
    }

    /// A kernel for the first few bytes of a match, which rules out a short haystack sooner than
    /// reading runs does.
    pub(in crate::prefilter) fn scanner(&self) -> Option<Scanner> {
        let firsts =
            ByteSet::from_iter((0..=u8::MAX).filter(|&byte| self.firsts.table().contains(byte)));
        let later = if self.leads.is_some() { firsts | ByteSet::CONTINUATION } else { firsts };
        let sets = [firsts, later, later];
        let sets = &sets[..self.pattern.min.min(sets.len())];
        let frequencies = Frequencies::new(&[], false, self.isa);
        let chances = Vec::from_iter(sets.iter().map(|set| frequencies.of(set)));
        let plan =
            Planner { frequencies: &frequencies, isa: self.isa }.plan_single(sets, &chances)?;
        (plan.hit_indexes == [0] && self.isa.level() != VectorLevel::Portable)
            .then_some(plan.scanner)
    }

    /// The first match at or after `from`. `hits` are the first of its [kernel](Self::scanner) from
    /// there, or empty if that has not run.
    #[inline(never)]
    pub(in crate::prefilter) fn first(
        &self,
        haystack: &[u8],
        from: usize,
        hits: Hits,
    ) -> Option<Span> {
        let start = if hits.mask != 0 { hits.first() } else { self.firsts.find(haystack, from)? };
        let RunPattern { min, max, edges, .. } = self.pattern;
        let is_member =
            |at: usize| haystack.get(at).is_some_and(|&byte| self.firsts.table().contains(byte));
        if min == 1
            && edges.is_none()
            && self.singles.contains(haystack[start])
            && (max == 1 || !is_member(start + 1))
        {
            return Some(Span { start, end: start + 1, pattern: PatternId(0) });
        }
        let spans = &mut [Span::default()];
        (self.search(haystack, start, &mut Sink::new(Want::Spans, spans)) == Outcome::SinkFull)
            .then_some(spans[0])
    }

    /// Gives `sink` the matches from `from` on.
    #[inline]
    pub(in crate::prefilter) fn search(
        &self,
        haystack: &[u8],
        mut from: usize,
        sink: &mut Sink<'_>,
    ) -> Outcome {
        // A question of yes or no is often settled by the first byte.
        let is_one_enough =
            sink.want.is_earliest() && self.pattern.min == 1 && self.pattern.edges.is_none();
        while is_one_enough && haystack.get(from).is_some_and(|&byte| self.singles.contains(byte)) {
            if !sink.push(haystack, Span { start: from, end: from + 1, pattern: PatternId(0) }) {
                return Outcome::SinkFull;
            }
            from = sink.resume();
        }
        self.isa.run(RunScan { runs: self, haystack, from, sink })
    }

    /// Classifies the block at `base`. `spill` carries the bytes that reach into the next.
    #[inline(always)]
    fn block<V: Vector>(&self, v: V, haystack: &[u8], base: usize, spill: &mut u64) -> Block {
        let (bytes, inside) = match haystack.get(base..) {
            None | Some([]) => return Block::default(),
            Some(rest) => match rest.first_chunk() {
                Some(block) => (v.load(block), u64::MAX),
                None => (v.load_tail(haystack, base), low_bits(rest.len())),
            },
        };
        let singles = v.members(v.set(&self.singles), bytes) & inside;
        let mut members = singles;
        if let Some((set, leads)) = &self.leads {
            members |= std::mem::take(spill);
            let leads = v.members(v.set(leads), bytes);
            if leads != 0 {
                let multibyte = self.multibyte.get_or_init(|| Multibyte::new(Arc::clone(set)));
                let wide = multibyte.mask(v, haystack, base, bytes, leads);
                (members, *spill) = (members | wide as u64, (wide >> BLOCK) as u64);
            }
        }
        let has_edges = self.pattern.edges.is_some();
        let wordlike = if has_edges { v.members(v.set(&self.wordlike), bytes) } else { 0 };
        Block { members, singles, suspects: wordlike & !members }
    }

    /// The end of the run at `start`, or some position in it past `enough` bytes.
    #[inline(always)]
    fn end_of_long_run<V: Vector>(
        &self,
        v: V,
        haystack: &[u8],
        start: usize,
        enough: usize,
    ) -> usize {
        let (mut end, mut spill) = (start, 0);
        loop {
            let len = self.block(v, haystack, end, &mut spill).members.trailing_ones() as usize;
            end += len;
            if len < BLOCK || end - start > enough {
                return end;
            }
        }
    }

    /// The end of the first `max` symbols of a run, if it has `min`.
    #[inline(always)]
    fn first_piece<V: Vector>(
        &self,
        v: V,
        haystack: &[u8],
        start: usize,
        end: usize,
    ) -> Option<usize> {
        let RunPattern { min, max, .. } = self.pattern;
        let run = &haystack[start..end];
        if self.leads.is_none() || run.len() >= min.saturating_mul(4) && run.len() <= max {
            return (run.len() >= min).then(|| start + run.len().min(max));
        }
        if run.len() <= BLOCK.min(max.saturating_mul(4)) {
            let inner = continuations(v, v.load_tail(haystack, start)) & low_bits(run.len());
            let count = run.len() - inner.count_ones() as usize;
            if count <= max {
                return (count >= min).then_some(end);
            }
        }
        let mut count = 0;
        for (at, byte) in (start..).zip(run) {
            count += usize::from(byte & 0xC0 != 0x80);
            if count > max {
                return Some(at);
            }
        }
        (count >= min).then_some(end)
    }

    #[inline(always)]
    fn stands_alone(&self, haystack: &[u8], start: usize, end: usize) -> bool {
        let Some((before, after)) = self.pattern.edges else { return true };
        let left = haystack.get(start.wrapping_sub(1)).copied().unwrap_or(b' ');
        let right = haystack.get(end).copied().unwrap_or(b' ');
        match (left | right).is_ascii() {
            true => !(self.wordlike.contains(left) | self.wordlike.contains(right)),
            false => before.hold_at(haystack, start, b'\n') && after.hold_at(haystack, end, b'\n'),
        }
    }
}

/// Bits for 64 bytes.
#[derive(Clone, Copy, Default)]
struct Block {
    members: u64,
    /// The members that are one byte long.
    singles: u64,
    /// Other bytes next to which an edge of a word may not hold.
    suspects: u64,
}

struct RunScan<'a, 's> {
    runs: &'a ClassRun,
    haystack: &'a [u8],
    from: usize,
    sink: &'a mut Sink<'s>,
}

impl Task for RunScan<'_, '_> {
    type Output = Outcome;

    #[inline(always)]
    fn run<V: Vector>(self, v: V) -> Outcome {
        let mut sink = self.sink.take_out();
        let outcome = self.runs.scan(v, self.haystack, self.from, &mut sink);
        self.sink.put_back(sink);
        outcome
    }
}

impl ClassRun {
    #[inline(always)]
    fn scan<V: Vector>(
        &self,
        v: V,
        haystack: &[u8],
        mut base: usize,
        sink: &mut Sink<'_>,
    ) -> Outcome {
        let RunPattern { min, max, edges, .. } = self.pattern;
        let by_line = sink.want == Want::Lines;
        let takes_whole_runs =
            !by_line && max == usize::MAX && (min == 1 || self.leads.is_none() && min <= BLOCK);
        // A run of this many bytes is sure to hold a whole match.
        let enough =
            if edges.is_some() { usize::MAX } else { max.saturating_mul(4).saturating_add(4) };
        'restart: loop {
            let suspect_before =
                base > 0 && haystack.get(base - 1).is_some_and(|&b| self.wordlike.contains(b));
            let suspects = u64::from(edges.is_some() && suspect_before) << 63;
            let (mut spill, mut last) = (0, Block { suspects, ..Block::default() });
            let mut here = self.block(v, haystack, base, &mut spill);
            while base < haystack.len() {
                let next = self.block(v, haystack, base + BLOCK, &mut spill);
                if here.members | next.members == 0 {
                    let Some(first) = self.firsts.find(haystack, base + 2 * BLOCK) else { break };
                    base = first;
                    continue 'restart;
                }
                let members = u128::from(next.members) << BLOCK | u128::from(here.members);
                let mut starts = here.members & !(here.members << 1 | last.members >> 63);
                if min > 1 && starts != 0 {
                    let bytes_each = if here.singles | next.singles == 0 { 2 } else { 1 };
                    starts &= long_runs(
                        here.members,
                        next.members,
                        (min.min(BLOCK) * bytes_each).min(BLOCK),
                    );
                }
                if starts == 0 {
                    (last, here, base) = (here, next, base + BLOCK);
                    continue;
                }
                let is_clean = last.suspects >> 63 | here.suspects | next.suspects == 0;
                if starts.count_ones() > 2 && takes_whole_runs && is_clean {
                    // A run that is followed by another ends within the block.
                    let mut writer = sink.writer();
                    starts = writer.push_all_but_last(starts, |bit| {
                        let len = (here.members >> bit).trailing_ones() as usize;
                        Span { start: base + bit, end: base + bit + len, pattern: PatternId(0) }
                    });
                    writer.close();
                }
                while starts != 0 {
                    let bit = starts.trailing_zeros() as usize % BLOCK;
                    starts &= starts - 1;
                    let (mut start, len) = (base + bit, ((members >> bit) as u64).trailing_ones());
                    let (mut end, is_long) = (start + len as usize, len as usize == BLOCK);
                    if takes_whole_runs && is_clean && !is_long {
                        match sink.push(haystack, Span { start, end, pattern: PatternId(0) }) {
                            true => continue,
                            false => return Outcome::SinkFull,
                        }
                    }
                    if is_long {
                        end =
                            self.end_of_long_run(v, haystack, start, enough.saturating_add(BLOCK));
                    }
                    let is_cut = is_long && end - start > enough.saturating_add(BLOCK);
                    // A run without edges may hold several matches.
                    while start < end
                        && let Some(piece) = self.first_piece(v, haystack, start, end)
                    {
                        let is_checked = piece == end && is_clean && !is_long;
                        if edges.is_some()
                            && !is_checked
                            && (piece < end || !self.stands_alone(haystack, start, end))
                        {
                            break;
                        }
                        let more =
                            sink.push(haystack, Span { start, end: piece, pattern: PatternId(0) });
                        start = sink.resume();
                        if !more {
                            return Outcome::SinkFull;
                        }
                        if is_cut && end - piece < enough || by_line {
                            base = start;
                            continue 'restart;
                        }
                    }
                    if is_long {
                        base = end;
                        continue 'restart;
                    }
                }
                (last, here, base) = (here, next, base + BLOCK);
            }
            return Outcome::Finished;
        }
    }
}

/// Of the bits that start a run in `here`, keeps those whose run has at least `count` bits. A run may go
/// on in `next`. The other bits of the result mean nothing. `count` is from 2 to 64.
#[inline(always)]
fn long_runs(here: u64, next: u64, count: usize) -> u64 {
    let (mut within, mut known) = (here, 1);
    while 2 * known < count {
        within &= within >> known;
        known *= 2;
    }
    within &= within >> (count - known);
    // Shifts of both words at once take several times as long, and only the last run needs them.
    let last = here.leading_ones() as usize;
    within
        | u64::from(last + next.trailing_ones() as usize >= count && last > 0)
            << ((BLOCK - last) % BLOCK)
}

impl fmt::Display for ClassRun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, read off bit masks", self.pattern)
    }
}
