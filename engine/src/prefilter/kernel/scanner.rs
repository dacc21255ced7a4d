//! A kernel with its data, and the cursor by which a search reads its hits.
//!
//! A cursor starts by stopping the kernel at each block that has hits. Where that happens often it
//! moves to [batches](super::batch), and back again where hits become rare.

use std::fmt;

use super::batch::{BATCH_BYTES, HitBatch, HitTest, Loops, kept};
use super::packed::{Comparison, Packed};
use super::qgram::QGramFilter;
use crate::adapt::{Budget, Cycles, Rate, cost};
use crate::prefilter::bit_streams::StreamBatch;
use crate::vector::{BLOCK, Hits, Isa, Task, Vector, low_bits};

/// A smaller batch does not repay listing its blocks.
const SMALLEST_BATCH: usize = 1024;
/// After so many stops at single blocks, more are likely.
const STOPS_BEFORE_BATCHES: u32 = 3;
/// With fewer hits than one in this many bytes, stopping at each costs less than batches do.
const SPARSE_HITS: usize = 8192;

/// Finds hits: positions from which the tested bytes of some factor are in place.
#[derive(Debug)]
pub(in crate::prefilter) struct Scanner {
    kernel: AnyKernel,
    pub(in crate::prefilter) isa: Isa,
    /// What a scan without hits costs.
    pub(in crate::prefilter) rate: Rate,
}

#[derive(Debug)]
enum AnyKernel {
    Packed(Packed),
    QGrams(Loops<QGramFilter>, QGramFilter),
}

/// A packed kernel by itself, for a caller that keeps it at hand for short haystacks.
#[derive(Debug)]
pub(crate) struct PackedScan(Packed);

impl PackedScan {
    /// The first block with hits at or after `from`.
    #[inline(always)]
    pub(crate) fn scan(&self, haystack: &[u8], from: usize) -> Hits {
        self.0.scan_short(haystack, from)
    }
}

/// What a prefilter remembers between calls. It serves one prefilter on one haystack.
#[derive(Debug, Default)]
pub(crate) struct Cursor {
    /// The hits from `known_from` to `known_to` are those of `hits` and of the batch.
    known_from: usize,
    known_to: usize,
    hits: Hits,
    /// Whether `hits` are the first, which come from the kernel as they are.
    is_untested: bool,
    batch: Option<Box<HitBatch>>,
    /// Each block's share of what testing the batch cost. It is charged as the block is handed out,
    /// since a budget grows only with the text that has been passed.
    block_cost: Cycles,
    /// The bytes scanned, and the stops since a batch was last nearly empty.
    scanned: u32,
    stops: u32,
    /// Bit streams have no kernel, and keep their own batch.
    pub(in crate::prefilter) streams: Option<Box<StreamBatch>>,
    pub(crate) budget: Budget,
}

impl Cursor {
    /// At the first `hits` from `from` on.
    #[inline(always)]
    pub(in crate::prefilter) fn at(hits: Hits, from: usize, budget: Budget) -> Cursor {
        Cursor {
            known_from: from,
            known_to: hits.base + BLOCK,
            hits,
            is_untested: true,
            budget,
            ..Cursor::default()
        }
    }

    /// Drops the first hits up to one that `test` accepts. Many searches want no more than that one.
    #[inline(always)]
    pub(in crate::prefilter) fn test_first_hits(&mut self, test: &impl HitTest, haystack: &[u8]) {
        if std::mem::take(&mut self.is_untested) {
            while self.hits.mask != 0 && !test.keeps(haystack, self.hits.first()) {
                self.budget.charge(cost::BUCKET_TEST);
                self.hits.mask &= self.hits.mask - 1;
            }
        }
    }

    /// Makes it ready for another haystack or prefilter, and keeps its memory.
    #[inline(always)]
    pub(crate) fn reset(&mut self) {
        (self.known_from, self.known_to, self.hits) = (0, 0, Hits::NONE);
        (self.scanned, self.stops) = (0, 0);
        self.batch.iter_mut().for_each(|batch| batch.clear());
        self.streams.iter_mut().for_each(|batch| batch.clear());
    }
}

impl Scanner {
    pub(in crate::prefilter) fn of_packed(isa: Isa, packed: Packed) -> Scanner {
        Scanner::new(isa, AnyKernel::Packed(packed))
    }

    pub(in crate::prefilter) fn of_grams(isa: Isa, filter: QGramFilter) -> Scanner {
        Scanner::new(isa, AnyKernel::QGrams(QGramFilter::loops(isa), filter))
    }

    fn new(isa: Isa, kernel: AnyKernel) -> Scanner {
        let scanner = Scanner { kernel, isa, rate: Rate::default() };
        Scanner { rate: Rate::per_byte(scanner.cost()), ..scanner }
    }

    /// The cycles for each byte of a scan without hits.
    pub(in crate::prefilter) fn cost(&self) -> f32 {
        let of_packed = |packed: &Packed| packed.comparison.cost(self.isa, packed.offsets().len());
        match &self.kernel {
            AnyKernel::Packed(packed) => of_packed(packed),
            AnyKernel::QGrams(_, QGramFilter { tables, banks, fold, .. }) => {
                let tables = tables.iter().map(|table| table.sampling.cost());
                tables
                    .chain(banks.iter().map(of_packed))
                    .chain(fold.iter().map(|fold| fold.cost))
                    .sum()
            }
        }
    }

    /// `None` for a q-gram filter.
    pub(in crate::prefilter) fn packed_scan(&self) -> Option<PackedScan> {
        match &self.kernel {
            AnyKernel::Packed(packed) => Some(PackedScan(packed.clone())),
            AnyKernel::QGrams(..) => None,
        }
    }

    /// The offsets from a hit at which the kernel has tested every factor's byte.
    pub(in crate::prefilter) fn offsets(&self) -> &[usize] {
        match &self.kernel {
            AnyKernel::Packed(packed) => packed.offsets(),
            AnyKernel::QGrams(..) => &[],
        }
    }

    /// The first block with hits at or after `from`.
    #[inline(always)]
    pub(in crate::prefilter) fn scan(&self, haystack: &[u8], from: usize) -> Hits {
        match &self.kernel {
            AnyKernel::Packed(packed) => packed.scan(haystack, from),
            AnyKernel::QGrams(loops, filter) => loops.scan.scan(filter, haystack, from),
        }
    }

    /// Moves a cursor that is new to its first hits. False if it has none at or after `from`.
    #[inline(always)]
    pub(in crate::prefilter) fn begin(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> bool {
        cursor.known_to != 0 || {
            let hits = self.scan(haystack, from);
            let known_to = if hits.mask == 0 { haystack.len() } else { hits.base + BLOCK };
            (cursor.known_from, cursor.known_to, cursor.hits) = (from, known_to, hits);
            cursor.is_untested = true;
            hits.mask != 0
        }
    }

    /// The first hits at or after `from`; those that `test` refuses may be left out. They are all
    /// the hits up to the last of them.
    #[inline(always)]
    pub(in crate::prefilter) fn hits(
        &self,
        test: Option<&impl HitTest>,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Hits {
        if from >= cursor.known_from {
            loop {
                let Hits { base, mask } = cursor.hits;
                let mask = mask & !low_bits(from.saturating_sub(base));
                if mask != 0 {
                    return Hits { base, mask };
                }
                let Some(next) = cursor.batch.as_mut().and_then(|batch| batch.pop()) else { break };
                (cursor.known_from, cursor.hits) = (from, next);
                cursor.budget.charge(cursor.block_cost);
            }
            if cursor.known_to >= haystack.len() {
                return Hits::NONE;
            }
        }
        self.refill(test, cursor, haystack, from)
    }

    /// The first hits from `from` to `last`, which is near. The cursor has passed no later ones.
    #[inline(always)]
    pub(in crate::prefilter) fn peek(
        &self,
        cursor: &Cursor,
        haystack: &[u8],
        from: usize,
        last: usize,
    ) -> Hits {
        let mut hits = cursor.hits;
        hits.mask &= !low_bits(from.saturating_sub(hits.base));
        if hits.mask == 0 && last >= hits.base + BLOCK {
            // No factor needs a block of bytes after its hit to be seen.
            hits = self.scan(&haystack[..haystack.len().min(last + BLOCK)], from);
        }
        Hits { mask: hits.mask & low_bits((last + 1).saturating_sub(hits.base)), ..hits }
    }

    #[inline(never)]
    fn refill(
        &self,
        test: Option<&impl HitTest>,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Hits {
        if from < cursor.known_from || from > cursor.known_to {
            cursor.known_to = from;
            cursor.batch.iter_mut().for_each(|batch| batch.clear());
        }
        (cursor.known_from, cursor.hits) = (from, Hits::NONE);
        while cursor.hits.mask == 0 && cursor.known_to < haystack.len() {
            let resume = cursor.known_to;
            // Batches start small, so a search that soon ends has not scanned far in vain.
            let len =
                (cursor.scanned as usize).min(BATCH_BYTES + BLOCK).min(haystack.len() - resume);
            let spent = if len >= SMALLEST_BATCH
                && resume >= BLOCK
                && cursor.stops >= STOPS_BEFORE_BATCHES
            {
                let batch = cursor.batch.get_or_insert_with(HitBatch::new);
                cursor.known_to = self.sweep(&haystack[..resume + len], resume, batch);
                if batch.len() * SPARSE_HITS < len {
                    cursor.stops = 0;
                }
                let tested = test.map_or(0, |test| self.isa.run(Retain { test, haystack, batch }));
                cursor.block_cost =
                    cost::BUCKET_TEST * tested as Cycles / batch.len().max(1) as Cycles;
                while cursor.hits.mask == 0
                    && let Some(Hits { base, mask }) = batch.pop()
                {
                    cursor.hits =
                        Hits { base, mask: mask & !low_bits(resume.saturating_sub(base)) };
                }
                cursor.block_cost
            } else {
                let hits = self.scan(haystack, resume);
                cursor.known_to = if hits.mask == 0 { haystack.len() } else { hits.base + BLOCK };
                cursor.hits = Hits {
                    mask: test.map_or(hits.mask, |test| kept(hits, test, haystack)),
                    ..hits
                };
                cursor.stops = cursor.stops.saturating_add(1);
                cost::BUCKET_TEST * Cycles::from(hits.mask.count_ones())
            };
            cursor.budget.charge(spent);
            cursor.scanned =
                (cursor.scanned as usize + cursor.known_to - resume).min(2 * BATCH_BYTES) as u32;
            if cursor.hits.mask == 0 && cursor.budget.is_exhausted(cursor.known_to) {
                // A false hit sends the caller to look at the budget.
                let base = cursor.known_to;
                return if base < haystack.len() { Hits { base, mask: 1 } } else { Hits::NONE };
            }
        }
        cursor.hits
    }

    /// Fills `batch` from about `from` on, and gives where it stopped.
    fn sweep(&self, bytes: &[u8], from: usize, batch: &mut HitBatch) -> usize {
        let end = match &self.kernel {
            AnyKernel::Packed(packed) => (packed.loops.sweep)(
                self.isa,
                packed,
                bytes,
                from - packed.misalignment(bytes, from),
                batch,
            ),
            AnyKernel::QGrams(loops, filter) => (loops.sweep)(self.isa, filter, bytes, from, batch),
        };
        batch.list(self.isa, (end - batch.base()) / BLOCK);
        end
    }

    /// Each block of `sample` that has hits.
    pub(in crate::prefilter) fn blocks(&self, sample: &[u8]) -> impl Iterator<Item = Hits> {
        let next = |from| Some(self.scan(sample, from)).filter(|hits| hits.mask != 0);
        std::iter::successors(next(0), move |hits| next(hits.base + BLOCK))
    }
}

/// A task only for the sake of the instructions on bits that come with vectors.
struct Retain<'a, T> {
    test: &'a T,
    haystack: &'a [u8],
    batch: &'a mut HitBatch,
}

impl<T: HitTest> Task for Retain<'_, T> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, _: V) -> usize {
        self.batch.retain(self.test, self.haystack)
    }
}

impl fmt::Display for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (tables, banks) = match &self.kernel {
            AnyKernel::Packed(packed) => (&[][..], std::slice::from_ref(packed)),
            AnyKernel::QGrams(_, filter) => (&filter.tables[..], &filter.banks[..]),
        };
        let tables = tables.iter().map(|table| {
            format!("hashed {}-grams at stride {}", table.sampling.len, table.sampling.stride)
        });
        let packed = banks.first().map(|packed| {
            let count = packed.offsets().len();
            let bytes = if count == 1 { "byte" } else { "bytes" };
            let banks =
                if banks.len() > 1 { format!("{} banks of ", banks.len()) } else { String::new() };
            match packed.comparison {
                Comparison::Equal => format!("{count} packed {bytes}"),
                Comparison::Masked => format!("{count} masked {bytes}"),
                Comparison::AsciiTeddy => format!("{banks}Teddy on {count} ASCII {bytes}"),
                Comparison::Teddy => format!("{banks}Teddy on {count} {bytes}"),
            }
        });
        f.write_str(&tables.chain(packed).collect::<Vec<_>>().join(", "))
    }
}
