//! A kernel with its data, and the place that a search has reached in its hits.

use std::fmt;

use super::account::Account;
use super::batch::{Batch, STRETCH, kept};
use super::grams::Grams;
use super::probes::{Probes, Test};
use crate::vector::{BLOCK, Hits, Isa, Routine, Task, Vector, low_bits};

/// Batches are for stretches of at least this many bytes, after this many stops at single blocks.
const MIN_STRETCH: usize = 1024;
const SINGLE_STOPS: u32 = 3;
const SIFT_CYCLES: usize = 15;

/// Finds hits: positions at which the window of some factor may start.
#[derive(Debug)]
pub(super) struct Scanner {
    kernel: Kernel,
    pub(super) isa: Isa,
}

#[derive(Debug)]
enum Kernel {
    Probes(Code<Probes>, Probes),
    Grams(Code<Grams>, Grams),
}

/// A second test of a hit, without branches.
pub(super) trait Sift {
    fn keeps(&self, haystack: &[u8], hit: usize) -> bool;
}

/// The two loops of a kernel.
#[derive(Debug)]
pub(super) struct Code<Data> {
    pub(super) scan: Routine<Data>,
    /// Fills the batch from a position on, and returns where it stopped.
    pub(super) sweep: fn(Isa, &Data, &[u8], usize, &mut Batch) -> usize,
}

/// What a filter remembers between calls. It serves one filter on one haystack.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cursor {
    /// The hits from `clear` to `end` are known: they are those of `hits` and of the batch.
    clear: usize,
    end: usize,
    hits: Hits,
    batch: Option<Box<Batch>>,
    /// The bytes scanned, and the stops since a batch was last nearly empty.
    scanned: u32,
    stops: u32,
    pub(crate) account: Account,
}

/// A filter's kernel alone, for a first look at a short haystack.
#[derive(Debug)]
pub(crate) struct Screen(Routine<Probes>, Probes);

impl Screen {
    /// Whether no match can start at or after `from`.
    #[inline(always)]
    pub(crate) fn rules_out(&self, haystack: &[u8], from: usize) -> bool {
        self.0.scan(&self.1, haystack, from).mask == 0
    }
}

impl Scanner {
    /// `None` if the kernel is too slow to be run twice.
    pub(super) fn screen(&self) -> Option<Screen> {
        match &self.kernel {
            Kernel::Probes(_, probes) => Some(Screen(probes.code(self.isa).scan, probes.clone())),
            Kernel::Grams(..) => None,
        }
    }

    pub(super) fn of_probes(isa: Isa, probes: Probes) -> Scanner {
        Scanner { kernel: Kernel::Probes(probes.code(isa), probes), isa }
    }

    pub(super) fn of_grams(isa: Isa, grams: Grams) -> Scanner {
        Scanner { kernel: Kernel::Grams(Grams::code(isa), grams), isa }
    }

    /// About the time of a scan without hits, in nanoseconds for each byte.
    pub(super) fn cost(&self) -> f32 {
        let of_probes = |probes: &Probes| probes.test.cost(self.isa, probes.count);
        match &self.kernel {
            Kernel::Probes(_, probes) => of_probes(probes),
            Kernel::Grams(_, grams) => grams
                .tiers
                .iter()
                .map(|tier| tier.sampling.cost())
                .chain(grams.probes.iter().map(of_probes))
                .chain(grams.fold.iter().map(|fold| fold.cost))
                .sum(),
        }
    }

    /// The offsets from a hit at which every factor has passed a probe.
    pub(super) fn probed(&self) -> Vec<usize> {
        match &self.kernel {
            Kernel::Probes(_, probes) => {
                probes.offsets[..probes.count].iter().map(|&at| at.into()).collect()
            }
            Kernel::Grams(..) => Vec::new(),
        }
    }

    /// The first block with hits at or after `from`.
    #[inline(always)]
    pub(super) fn scan(&self, haystack: &[u8], from: usize) -> Hits {
        match &self.kernel {
            Kernel::Probes(code, probes) => code.scan.scan(probes, haystack, from),
            Kernel::Grams(code, grams) => code.scan.scan(grams, haystack, from),
        }
    }

    /// A cursor at the first hit at or after `from`. Most short haystacks need nothing more.
    #[inline(always)]
    pub(super) fn open(&self, haystack: &[u8], from: usize) -> Option<Cursor> {
        let hits = self.scan(haystack, from);
        let end = hits.base + BLOCK;
        (hits.mask != 0).then(|| Cursor { clear: from, end, hits, ..Cursor::default() })
    }

    /// Opens a cursor that is new. False if it has no hit at or after `from`.
    #[inline(always)]
    pub(super) fn begin(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> bool {
        let account = cursor.account;
        cursor.end != 0
            || self
                .open(haystack, from)
                .map(|opened| *cursor = Cursor { account, ..opened })
                .is_some()
    }

    /// The first hits at or after `from`; those that `sieve` refuses may be left out. They are all
    /// the hits up to the last of them.
    #[inline(always)]
    pub(super) fn hits(
        &self,
        sieve: Option<&impl Sift>,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Hits {
        if from >= cursor.clear {
            loop {
                let Hits { base, mask } = cursor.hits;
                let mask = mask & !low_bits(from.saturating_sub(base));
                if mask != 0 {
                    return Hits { base, mask };
                }
                let Some(next) = cursor.batch.as_mut().and_then(|batch| batch.pop()) else { break };
                (cursor.clear, cursor.hits) = (from, next);
            }
        }
        if cursor.end >= haystack.len() && from >= cursor.clear {
            return Hits::NONE;
        }
        self.refill(sieve, cursor, haystack, from)
    }

    /// The first hits from `from` to `last`, which is near. The cursor has passed no later ones.
    #[inline(always)]
    pub(super) fn peek(&self, cursor: &Cursor, haystack: &[u8], from: usize, last: usize) -> Hits {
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
        sieve: Option<&impl Sift>,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Hits {
        if from < cursor.clear || from > cursor.end {
            cursor.end = from;
            cursor.batch.iter_mut().for_each(|batch| batch.clear());
        }
        (cursor.clear, cursor.hits) = (from, Hits::NONE);
        while cursor.hits.mask == 0 && cursor.end < haystack.len() {
            let resume = cursor.end;
            // Stretches start short, so a search that soon ends has not scanned far in vain.
            let stretch =
                (cursor.scanned as usize).min(STRETCH + BLOCK).min(haystack.len() - resume);
            if stretch >= MIN_STRETCH && resume >= BLOCK && cursor.stops >= SINGLE_STOPS {
                let batch = cursor.batch.get_or_insert_with(Batch::new);
                let bytes = &haystack[..resume + stretch];
                cursor.end = match &self.kernel {
                    Kernel::Probes(code, probes) => (code.sweep)(
                        self.isa,
                        probes,
                        bytes,
                        resume - probes.misalignment(bytes, resume),
                        batch,
                    ),
                    Kernel::Grams(code, grams) => {
                        (code.sweep)(self.isa, grams, bytes, resume, batch)
                    }
                };
                if batch.len() * 8192 < stretch {
                    cursor.stops = 0;
                }
                if let Some(sieve) = sieve {
                    cursor
                        .account
                        .charge(SIFT_CYCLES * self.isa.run(Sifting { sieve, haystack, batch }));
                }
                while cursor.hits.mask == 0
                    && let Some(Hits { base, mask }) = batch.pop()
                {
                    cursor.hits =
                        Hits { base, mask: mask & !low_bits(resume.saturating_sub(base)) };
                }
            } else {
                let hits = self.scan(haystack, resume);
                cursor.end = if hits.mask == 0 { haystack.len() } else { hits.base + BLOCK };
                cursor.hits = Hits {
                    mask: sieve.map_or(hits.mask, |sieve| kept(hits, sieve, haystack)),
                    ..hits
                };
                cursor.account.charge(SIFT_CYCLES * hits.mask.count_ones() as usize);
                cursor.stops = cursor.stops.saturating_add(1);
            }
            cursor.scanned =
                (cursor.scanned as usize + cursor.end - resume).min(2 * STRETCH) as u32;
        }
        cursor.hits
    }

    /// Each block of `sample` that has hits.
    pub(super) fn blocks(&self, sample: &[u8]) -> impl Iterator<Item = Hits> {
        let next = |from| Some(self.scan(sample, from)).filter(|hits| hits.mask != 0);
        std::iter::successors(next(0), move |hits| next(hits.base + BLOCK))
    }
}

/// A task only for the sake of the instructions on bits that come with vectors.
struct Sifting<'a, S> {
    sieve: &'a S,
    haystack: &'a [u8],
    batch: &'a mut Batch,
}

impl<S: Sift> Task for Sifting<'_, S> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, _: V) -> usize {
        self.batch.retain(self.sieve, self.haystack)
    }
}

impl fmt::Display for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (tiers, probes) = match &self.kernel {
            Kernel::Probes(_, probes) => (&[][..], std::slice::from_ref(probes)),
            Kernel::Grams(_, grams) => (&grams.tiers[..], &grams.probes[..]),
        };
        let tiers = tiers.iter().map(|tier| {
            format!("hashed {}-grams at stride {}", tier.sampling.len, tier.sampling.stride)
        });
        let banks =
            if probes.len() > 1 { format!("{} banks of ", probes.len()) } else { String::new() };
        let probes = probes.first().map(|Probes { test, count, .. }| {
            let how = match test {
                Test::Equal => "equality",
                Test::Masked => "masked equality",
                Test::AsciiTable => "ASCII table",
                Test::Table => "table",
            };
            format!("{banks}{count} {} by {how}", if *count == 1 { "probe" } else { "probes" })
        });
        f.write_str(&tiers.chain(probes).collect::<Vec<_>>().join(", "))
    }
}
