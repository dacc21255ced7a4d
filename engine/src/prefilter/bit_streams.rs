//! The prefilter for a pattern that has no rare bytes, but a rare shape.
//!
//! Every class of `[A-Z][a-z]+\s+[A-Z][a-z]+\s+\d` is common, and loops keep them at no fixed distance
//! from each other, so no kernel finds a factor. But the beginning of such a pattern can be matched
//! at all positions at once, with one bit for each byte of the haystack. This is the method of
//! Cameron et al., "Bitwise data parallelism in regular expression matching" (2014).
//!
//! A *marker* is a bit at a position up to which the steps so far have matched. At first every
//! position has one. A step over one byte keeps the markers that stand on its class, and shifts them
//! by one. A step over a loop adds the markers to the bits of its class, so that the carry runs
//! through the members that follow. A marker that passes the last step is a hit.

use std::fmt;
use std::ops::Range;

use super::extract::{Kind, Part};
use super::kernel::Cursor;
use super::leading_run::start_of_run;
use super::outcome::Candidate;
use crate::adapt::{Cycles, Rate, cost};
use crate::syntax::ByteSet;
use crate::vector::{BLOCK, Isa, SetTable, Task, Vector, bits, low_bits};

/// With more of either, the streams are hardly quicker than a DFA in lanes.
const MOST_CLASSES: usize = 6;
const MOST_STEPS: usize = 64;
/// The blocks that go through each step together. A search starts with few, in case a hit is near.
const FIRST_BATCH: usize = 8;
const LARGEST_BATCH: usize = 64;
/// The blocks that are added in one go, with the carry in the CPU's flag.
const GROUP: usize = 4;

/// In cycles for each block: making the bits of a class, and taking one step.
const CLASS_COST: f32 = 10.0;
const STEP_COST: f32 = 3.0;
/// Setting up the batches of one search, and the part of the last that lies past the hit.
const RESTART: Cycles = 600;
/// Where the sample has no hit left, each further byte is taken to leave this share of them.
const UNSEEN_SHARE: f32 = 0.5;

#[derive(Clone, Copy, Debug)]
enum Step {
    /// One byte of the class with this index.
    Byte(usize),
    /// Any number of them. The pattern may allow no more than the second value.
    Loop(usize, usize),
}

/// The beginning of a pattern as steps. They may match more than it does.
#[derive(Debug, Default)]
struct Steps {
    classes: Vec<ByteSet>,
    all: Vec<Step>,
    /// The share of batches that have continuation bytes, and so take the loops over those.
    beyond_ascii: f32,
}

impl Steps {
    /// Appends the steps of `part`. `None` if there was no room for them all.
    fn push_part(&mut self, part: &Part) -> Option<()> {
        let (min, max) = (part.lengths.min, part.lengths.max);
        match &part.kind {
            Kind::Concat(parts) => parts.iter().try_for_each(|own| self.push_part(own)),
            Kind::Class(_) => {
                self.push(part.bytes, Step::Byte)?;
                self.push_loop(ByteSet::CONTINUATION, max - 1)
            }
            Kind::Repeat { body, min: least, max: most, .. } if min > 0 => {
                (0..*least).try_for_each(|_| self.push_part(body))?;
                self.push_loop(body.bytes, body.lengths.max.saturating_mul(most - least))
            }
            _ => {
                (0..min).try_for_each(|_| self.push(part.bytes, Step::Byte))?;
                self.push_loop(part.bytes, max - min)
            }
        }
    }

    fn push_loop(&mut self, bytes: ByteSet, most: usize) -> Option<()> {
        if most == 0 { Some(()) } else { self.push(bytes, |class| Step::Loop(class, most)) }
    }

    fn push(&mut self, bytes: ByteSet, step: impl Fn(usize) -> Step) -> Option<()> {
        let class = self.classes.iter().position(|own| *own == bytes).unwrap_or(self.classes.len());
        (class < MOST_CLASSES && self.all.len() < MOST_STEPS).then_some(())?;
        self.classes.extend((class == self.classes.len()).then_some(bytes));
        self.all.push(step(class));
        Some(())
    }

    /// The classes are numbered in the order of their first use, so the first `len` steps have these.
    fn classes_of(&self, len: usize) -> &[ByteSet] {
        let class = |&(Step::Byte(class) | Step::Loop(class, _)): &Step| class + 1;
        &self.classes[..self.all[..len].iter().map(class).max().unwrap_or(0)]
    }

    /// The cycles for each byte of a scan with the first `len` steps.
    fn scan_cost(&self, len: usize) -> f32 {
        let share = |step: &Step| match *step {
            Step::Loop(class, _) if self.classes[class] == ByteSet::CONTINUATION => {
                self.beyond_ascii
            }
            _ => 1.0,
        };
        let steps: f32 = self.all[..len].iter().map(share).sum();
        (CLASS_COST * self.classes_of(len).len() as f32 + STEP_COST * steps) / BLOCK as f32
    }
}

#[derive(Debug)]
pub(crate) struct BitStreams {
    /// The last is a [`Step::Byte`], and a hit is the position of that byte.
    steps: Vec<Step>,
    classes: Vec<SetTable>,
    /// The class of UTF-8's continuation bytes, if a step has that.
    continuations: Option<usize>,
    /// The bytes of all classes, and the most that lie between the start of a match and its hit.
    before_hit: (SetTable, usize),
    pub(super) rate: Rate,
    isa: Isa,
}

/// The streams of one batch. A cursor keeps them, so that a search can go on after a hit.
#[derive(Debug)]
pub(super) struct StreamBatch {
    /// The part of the haystack that they stand for.
    text: Range<usize>,
    classes: [[u64; LARGEST_BATCH]; MOST_CLASSES],
    markers: [u64; LARGEST_BATCH],
    /// What each step hands from one batch to the next.
    carries: [bool; MOST_STEPS],
    has_hit: bool,
}

/// For each step, the blocks in which a marker has passed it.
type Tally = [usize; MOST_STEPS];

impl StreamBatch {
    fn new() -> StreamBatch {
        StreamBatch {
            text: 0..0,
            classes: [[0; LARGEST_BATCH]; MOST_CLASSES],
            markers: [0; LARGEST_BATCH],
            carries: [false; MOST_STEPS],
            has_hit: false,
        }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.text = 0..0;
    }

    /// Its first hit at or after `from`.
    fn first_hit(&self, from: usize) -> Option<usize> {
        self.has_hit.then_some(())?;
        let skipped = from.saturating_sub(self.text.start);
        (skipped / BLOCK..self.text.len().div_ceil(BLOCK)).find_map(|block| {
            let hits = self.markers[block] & !low_bits(skipped.saturating_sub(block * BLOCK));
            Some(self.text.start + block * BLOCK + bits(hits).next()?)
        })
    }
}

impl BitStreams {
    /// The streams for as many steps of `root` as should be quickest on text like `sample`, and
    /// what they cost in cycles for each byte.
    pub(super) fn plan(root: &Part, sample: &[u8], isa: Isa) -> Option<(BitStreams, f32)> {
        let batches = sample.chunks(LARGEST_BATCH * BLOCK);
        let beyond_ascii = batches.clone().filter(|text| !text.is_ascii()).count() as f32
            / batches.len().max(1) as f32;
        let mut steps = Steps { beyond_ascii, ..Steps::default() };
        _ = steps.push_part(root);
        let longest = BitStreams::new(&steps, steps.all.len(), isa);
        let (mut batch, mut blocks_with_hits) = (StreamBatch::new(), [0; MOST_STEPS]);
        for text in batches {
            longest.run(&mut batch, text, Some(&mut blocks_with_hits));
        }
        let (mut hit_rate, mut best) = (1.0 / BLOCK as f32, None::<(usize, f32)>);
        for index in (0..steps.all.len()).filter(|&own| matches!(steps.all[own], Step::Byte(_))) {
            hit_rate = match blocks_with_hits[index] {
                0 => hit_rate * UNSEEN_SHARE,
                seen => seen as f32 / sample.len() as f32,
            };
            let cost = steps.scan_cost(index + 1) + hit_rate * (RESTART + cost::CANDIDATE) as f32;
            best = best.filter(|best| best.1 <= cost).or(Some((index + 1, cost)));
        }
        best.map(|(len, cost)| (BitStreams::new(&steps, len, isa), cost))
    }

    fn new(steps: &Steps, len: usize, isa: Isa) -> BitStreams {
        let classes = steps.classes_of(len);
        let all = classes.iter().fold(ByteSet::EMPTY, |all, &class| all | class);
        let span = |step: &Step| if let Step::Loop(_, most) = step { *most } else { 1 };
        let most = steps.all[..len].iter().map(span).fold(0, usize::saturating_add);
        BitStreams {
            steps: steps.all[..len].to_vec(),
            classes: classes.iter().map(SetTable::new).collect(),
            continuations: classes.iter().position(|own| *own == ByteSet::CONTINUATION),
            before_hit: (SetTable::new(&all), most),
            rate: Rate::per_byte(steps.scan_cost(len)),
            isa,
        }
    }

    /// Takes `text` through all steps. The batch is left with the markers that have passed the last.
    fn run(&self, batch: &mut StreamBatch, text: &[u8], tally: Option<&mut Tally>) {
        // The blocks past the end have no members.
        let blocks = text.len().div_ceil(BLOCK).next_multiple_of(GROUP);
        for (table, bits) in self.classes.iter().zip(&mut batch.classes) {
            self.isa.member_masks(table, text, &mut bits[..blocks]);
        }
        self.isa.run(Advance { streams: self, batch, blocks, tally });
    }

    /// The first hit at or after `from`. Steps that began before `from` may have led to it.
    #[inline(never)]
    pub(super) fn next_hit(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<usize> {
        let batch = cursor.streams.get_or_insert_with(|| Box::new(StreamBatch::new()));
        if !batch.text.contains(&from) {
            cursor.budget.charge(RESTART);
            (batch.text, batch.carries, batch.has_hit) = (from..from, [false; MOST_STEPS], false);
        }
        loop {
            let (hit, Range { start, end }) = (batch.first_hit(from), batch.text.clone());
            if hit.is_some() || end >= haystack.len() {
                return hit;
            }
            let len = (end - start + FIRST_BATCH * BLOCK).min(LARGEST_BATCH * BLOCK);
            batch.text = end..haystack.len().min(end + len);
            self.run(batch, &haystack[batch.text.clone()], None);
        }
    }

    /// `None` if no match starts at or after `from`. A match that starts before the first hit has
    /// its own there or later, so the bytes in between are all in the classes of the steps.
    #[inline]
    pub(super) fn candidate(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        let (hit, (bytes, most)) = (self.next_hit(cursor, haystack, from)?, &self.before_hit);
        let floor = from.max(hit.saturating_sub(*most));
        let start = floor + start_of_run(self.isa, bytes, &haystack[floor..hit]);
        cursor.budget.charge(self.rate.times(hit - start));
        Some(Candidate { start, hit })
    }
}

/// The steps for one batch, whose classes have been looked up. The compiler makes vector code of them.
struct Advance<'a> {
    streams: &'a BitStreams,
    batch: &'a mut StreamBatch,
    blocks: usize,
    tally: Option<&'a mut Tally>,
}

impl Task for Advance<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(mut self, _: V) {
        let StreamBatch { classes, markers, carries, has_hit, .. } = self.batch;
        let (markers, steps) = (&mut markers[..self.blocks], &self.streams.steps);
        let any = |bits: &[u64]| bits.iter().fold(0, |all, own| all | own) != 0;
        // A class beyond ASCII brings a loop over continuation bytes, of which much text has none.
        let absent = self.streams.continuations.filter(|&own| !any(&classes[own][..self.blocks]));
        markers.fill(u64::MAX);
        for (index, (step, carry)) in steps.iter().zip(carries).enumerate() {
            match *step {
                Step::Byte(class) => {
                    markers.iter_mut().zip(&classes[class]).for_each(|(own, class)| *own &= class);
                    if let Some(tally) = &mut self.tally {
                        tally[index] += markers.iter().filter(|&&bits| bits != 0).count();
                    }
                    if index + 1 < steps.len() {
                        *carry = shift(markers, *carry);
                    }
                }
                Step::Loop(class, _) if Some(class) == absent && !*carry => {}
                Step::Loop(class, _) => *carry = run_on(markers, &classes[class], *carry),
            }
        }
        *has_hit = any(markers);
    }
}

/// Moves each marker to the next position. Gives whether one leaves the batch.
#[inline(always)]
fn shift(markers: &mut [u64], carry: bool) -> bool {
    let mut carry = u64::from(carry);
    for own in markers {
        (*own, carry) = (*own << 1 | carry, *own >> (BLOCK - 1));
    }
    carry != 0
}

/// Adds a marker at each position that one can reach over members of `class`.
#[inline(always)]
fn run_on(markers: &mut [u64], class: &[u64], mut carry: bool) -> bool {
    let groups = markers.as_chunks_mut::<GROUP>().0.iter_mut().zip(class.as_chunks::<GROUP>().0);
    for (markers, class) in groups {
        let mut sums: [u64; GROUP] = std::array::from_fn(|block| markers[block] & class[block]);
        for (sum, &class) in sums.iter_mut().zip(class) {
            (*sum, carry) = sum.carrying_add(class, carry);
        }
        *markers = std::array::from_fn(|block| markers[block] | sums[block] ^ class[block]);
    }
    carry
}

impl fmt::Display for BitStreams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (steps, classes) = (self.steps.len(), self.classes.len());
        write!(f, "the first {steps} steps of the pattern, in bit streams of {classes} classes")
    }
}
