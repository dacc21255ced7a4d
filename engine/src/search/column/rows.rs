//! Rows as a buffer and offsets, and their division into blocks.

use std::ops::Range;

use crate::search::short_prefilter::SHORT;

/// A block is small enough to stay in the CPU's second-level cache from its selection to the calls
/// on its rows, and large enough for a prefilter's kernel to get up to speed.
pub(super) const MOST_BLOCK_ROWS: usize = 1024;
const MOST_BLOCK_BYTES: usize = 128 << 10;

/// A type of integer in which the offsets of a [`Column`](crate::column::Column) can be given.
pub trait Offset: sealed::Index {}

mod sealed {
    pub trait Index: Copy + std::fmt::Display {
        /// One that is negative or too large gives an index beyond any buffer.
        fn index(self) -> usize;
    }
}

macro_rules! offsets {
    ($($integer:ty),*) => {$(
        impl Offset for $integer {}

        impl sealed::Index for $integer {
            #[inline(always)]
            fn index(self) -> usize {
                match size_of::<Self>() <= size_of::<usize>() {
                    true => self as usize,
                    false => usize::try_from(self).unwrap_or(usize::MAX),
                }
            }
        }
    )*};
}

offsets!(i32, i64, u32, u64, usize);

/// Row `i` is `buffer[offsets[i]..offsets[i + 1]]`. The offsets have been checked.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a, O> {
    pub(crate) buffer: &'a [u8],
    pub(crate) offsets: &'a [O],
}

impl<'a, O: Offset> Rows<'a, O> {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    /// Where a row starts, which is also where the one before it ends.
    #[inline(always)]
    pub(crate) fn start(self, row: usize) -> usize {
        self.offsets[row].index()
    }

    #[inline(always)]
    pub(crate) fn range(self, row: usize) -> Range<usize> {
        self.start(row)..self.start(row + 1)
    }

    #[inline(always)]
    pub(crate) fn get(self, row: usize) -> &'a [u8] {
        &self.buffer[self.range(row)]
    }

    /// The bytes of all rows together. There must be a row.
    #[inline(always)]
    pub(super) fn extent(self) -> Range<usize> {
        self.start(0)..self.start(self.len())
    }

    /// A long row gains nothing from its neighbours, since its own search has a prefilter and lanes.
    #[inline(always)]
    pub(super) fn are_short(self) -> bool {
        self.extent().len() <= SHORT * self.len()
    }

    /// Each block with the number of its first row. It has at least one row, however long.
    pub(crate) fn blocks(self) -> impl Iterator<Item = (usize, Rows<'a, O>)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (first, most) = (next, (self.len() - next).min(MOST_BLOCK_ROWS));
            let ends = self.offsets.get(first + 1..=first + most).filter(|_| most > 0)?;
            let fits = |end: &O| end.index() - self.start(first) <= MOST_BLOCK_BYTES;
            next += ends.partition_point(fits).max(1);
            Some((first, Rows { offsets: &self.offsets[first..=next], ..self }))
        })
    }
}
