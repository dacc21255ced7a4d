//! Columns: many strings that lie end to end in one buffer, as Arrow and databases keep them.
//!
//! The methods of [`Regex`](crate::Regex) and [`RegexSet`](crate::RegexSet) that end in `_each`
//! take a [`Column`]. Their answers are those of one call for each row, so no match or assertion
//! sees past its row. They are faster, since they scan the buffer as a whole and read several rows
//! at once.
//!
//! ```
//! use nerode::Regex;
//! use nerode::column::{Column, ColumnBuf};
//!
//! let column = Column::new("id=7no idid=12 id=3", &[0, 4, 9, 19])?;
//! let id = Regex::new(r"\bid=(\d+)")?;
//! assert_eq!(id.is_match_each(column), [true, false, true]);
//! assert_eq!(id.count_each(column), [1, 0, 2]);
//!
//! let mut first_ids = vec![None; column.len()];
//! id.captures_each(column, |row, groups| first_ids[row] = Some(groups.extract::<1>().1[0]));
//! assert_eq!(first_ids, [Some("7"), None, Some("12")]);
//!
//! let mut replaced = ColumnBuf::new();
//! id.replace_all_each(column, "#$1", &mut replaced);
//! assert_eq!(Vec::from_iter(replaced.iter()), ["#7", "no id", "#12 #3"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::ops::{Deref, Index, Range};
use std::{fmt, slice};

pub use crate::search::column::Offset;
use crate::search::column::Rows;

/// What a [`Column`] can hold: `str`, or `[u8]` for the types in [`bytes`](crate::bytes).
pub trait Buffer: sealed::Boundaries + AsRef<[u8]> + Index<Range<usize>, Output = Self> {}

mod sealed {
    pub trait Boundaries {
        const HAS_CHARACTERS: bool;

        /// Whether a row may start or end at `index`.
        fn is_boundary(&self, index: usize) -> bool;
    }
}

impl Buffer for str {}

impl sealed::Boundaries for str {
    const HAS_CHARACTERS: bool = true;

    #[inline]
    fn is_boundary(&self, index: usize) -> bool {
        self.is_char_boundary(index)
    }
}

impl Buffer for [u8] {}

impl sealed::Boundaries for [u8] {
    const HAS_CHARACTERS: bool = false;

    #[inline]
    fn is_boundary(&self, index: usize) -> bool {
        index <= self.len()
    }
}

/// Borrowed rows. Row `i` is `buffer[offsets[i]..offsets[i + 1]]`.
pub struct Column<'a, B: ?Sized, O> {
    pub(super) buffer: &'a B,
    offsets: &'a [O],
}

impl<'a, B: Buffer + ?Sized, O: Offset> Column<'a, B, O> {
    /// The rows between consecutive `offsets`, which need not cover the whole buffer. With fewer
    /// than two there are no rows.
    ///
    /// # Errors
    ///
    /// If an offset is outside the buffer, less than the one before it, or inside a character of a
    /// `str`.
    pub fn new(buffer: &'a B, offsets: &'a [O]) -> Result<Self, OffsetError> {
        // Without an early exit, this compiles to vector instructions.
        let in_order = |pair: &[O]| pair[0].index() <= pair[1].index();
        let is_boundary = |offset: &O| buffer.is_boundary(offset.index());
        let unchecked = if B::HAS_CHARACTERS {
            offsets
        } else {
            offsets.last().map(slice::from_ref).unwrap_or_default()
        };
        if offsets.windows(2).fold(true, |all, pair| all & in_order(pair))
            && unchecked.iter().all(is_boundary)
        {
            return Ok(Column { buffer, offsets });
        }
        let is_sound =
            |&at: &usize| is_boundary(&offsets[at]) && (at == 0 || in_order(&offsets[at - 1..]));
        let position = (0..offsets.len()).take_while(is_sound).count();
        let (offset, len) = (offsets[position], buffer.as_ref().len());
        let fault = if offset.index() > len {
            format!("outside the buffer of {len} bytes")
        } else if buffer.is_boundary(offset.index()) {
            "less than the one before it".to_owned()
        } else {
            "inside a character".to_owned()
        };
        Err(OffsetError { position, cause: format!("{offset}, is {fault}") })
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.rows().len()
    }

    /// Whether there are no rows.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The rows in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a B> + use<'a, B, O> {
        let column = *self;
        (0..self.len()).map(move |row| column.row(row))
    }

    #[inline]
    pub(super) fn row(self, row: usize) -> &'a B {
        &self.buffer[self.rows().range(row)]
    }

    #[inline]
    pub(super) fn rows(self) -> Rows<'a, O> {
        Rows { buffer: self.buffer.as_ref(), offsets: self.offsets }
    }
}

impl<B: ?Sized, O> Clone for Column<'_, B, O> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B: ?Sized, O> Copy for Column<'_, B, O> {}

impl<B: Buffer + fmt::Debug + ?Sized, O: Offset> fmt::Debug for Column<'_, B, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// Owned rows, to which searches append their results: text in a `String` or a `Vec<u8>`, or the
/// numbers of patterns in a `Vec<usize>`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnBuf<B> {
    pub(super) buffer: B,
    /// The first is 0, and the last is the length of the buffer.
    pub(super) offsets: Vec<usize>,
}

impl<B: Default> ColumnBuf<B> {
    /// One without rows.
    pub fn new() -> Self {
        ColumnBuf { buffer: B::default(), offsets: vec![0] }
    }
}

impl ColumnBuf<String> {
    /// Makes room for so many more rows and bytes.
    pub fn reserve(&mut self, rows: usize, bytes: usize) {
        self.offsets.reserve(rows);
        self.buffer.reserve(bytes);
    }
}

impl<T> ColumnBuf<Vec<T>> {
    /// Makes room for so many more rows, and items in them.
    pub fn reserve(&mut self, rows: usize, items: usize) {
        self.offsets.reserve(rows);
        self.buffer.reserve(items);
    }
}

impl<B: Default> Default for ColumnBuf<B> {
    fn default() -> Self {
        ColumnBuf::new()
    }
}

impl<B: Deref<Target: Index<Range<usize>, Output = B::Target>>> ColumnBuf<B> {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The rows in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &B::Target> {
        self.offsets.windows(2).map(|bounds| &self.buffer[bounds[0]..bounds[1]])
    }

    /// The buffer, and the offsets: 0, and then the end of each row.
    pub fn into_parts(self) -> (B, Vec<usize>) {
        (self.buffer, self.offsets)
    }
}

/// Why offsets do not describe the rows of a buffer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OffsetError {
    position: usize,
    cause: String,
}

impl OffsetError {
    /// The place of the first bad offset in the list.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }
}

impl fmt::Display for OffsetError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the offset at position {}, {}", self.position, self.cause)
    }
}

impl std::error::Error for OffsetError {}
