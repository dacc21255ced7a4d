//! The rows of an Arrow array as the engine's columns, a block at a time.
//!
//! Rows that lie end to end are lent as they are. Others are copied together, in blocks that stay in
//! the CPU's cache until they are searched.

use std::hint::select_unpredictable;
use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::ByteViewType;
use arrow_array::{Array, GenericByteViewArray};
use arrow_buffer::{ArrowNativeType, NullBuffer};
use arrow_schema::DataType;
use nerode::column::Column;
use pyo3::PyResult;
use pyo3::exceptions::PyValueError;

const MOST_ROWS: usize = 4096;
const MOST_BYTES: usize = 128 << 10;
/// Fewer views that lie end to end are not worth a block of their own.
const FEWEST_LENT_VIEWS: usize = 64;
const SHORT_ROW: usize = 128;
/// A view holds a string of up to this many bytes itself.
const MOST_INLINE: u32 = 12;

pub(crate) type Block<'a> = Column<'a, [u8], usize>;

/// An array of strings, whatever its type.
trait Rows {
    /// The bytes from the start of a row on, and how many of them are its own.
    fn get(&self, row: usize) -> Option<(&[u8], usize)>;

    /// About the bytes of all rows together.
    fn bytes(&self) -> usize {
        0
    }

    /// The bytes of the first few of these `rows`, if they lie end to end. The end of each is
    /// appended to `offsets`.
    fn lend(&self, _rows: Range<usize>, _offsets: &mut Vec<usize>) -> Option<&[u8]> {
        None
    }
}

impl<O: ArrowNativeType> Rows for (&[O], &[u8]) {
    fn get(&self, row: usize) -> Option<(&[u8], usize)> {
        let (start, end) = (self.0[row].as_usize(), self.0[row + 1].as_usize());
        Some((self.1.get(start..)?, end.checked_sub(start)?))
    }

    fn bytes(&self) -> usize {
        self.0[self.0.len() - 1].as_usize().saturating_sub(self.0[0].as_usize()).min(self.1.len())
    }

    fn lend(&self, rows: Range<usize>, offsets: &mut Vec<usize>) -> Option<&[u8]> {
        let (start, ends) = (self.0[rows.start].as_usize(), &self.0[rows.start + 1..=rows.end]);
        let from_start = |end: &O| end.as_usize().wrapping_sub(start);
        let count = ends.partition_point(|end| from_start(end) <= MOST_BYTES).max(1);
        offsets.extend(ends[..count].iter().map(from_start));
        self.1.get(start..ends[count - 1].as_usize())
    }
}

/// From its low bits up, a view has its length, a prefix, its buffer and its offset there.
fn parts(view: u128) -> (u32, u32, usize) {
    (view as u32, (view >> 64) as u32, (view >> 96) as usize)
}

impl<T: ByteViewType> Rows for &GenericByteViewArray<T> {
    fn get(&self, row: usize) -> Option<(&[u8], usize)> {
        let (len, buffer, offset) = parts(self.views()[row]);
        let (is_inline, inline) = (len <= MOST_INLINE, self.views().inner());
        let buffer = select_unpredictable(
            is_inline,
            Some(inline),
            self.data_buffers().get((buffer as usize) & usize::from(is_inline).wrapping_sub(1)),
        )?;
        let offset =
            select_unpredictable(is_inline, size_of::<u128>() * row + size_of::<u32>(), offset);
        Some((buffer.get(offset..)?, len as usize))
    }

    fn bytes(&self) -> usize {
        self.lengths().map(|len| len as usize).sum()
    }

    fn lend(&self, rows: Range<usize>, offsets: &mut Vec<usize>) -> Option<&[u8]> {
        let (_, buffer, start) = parts(self.views()[rows.start]);
        let mut len = 0;
        for (own_len, own_buffer, offset) in self.views()[rows].iter().copied().map(parts) {
            let is_next = own_len > MOST_INLINE && (own_buffer, offset) == (buffer, start + len);
            if !is_next && own_len > 0 || len > MOST_BYTES {
                break;
            }
            len += own_len as usize;
            offsets.push(len);
        }
        (offsets.len() > FEWEST_LENT_VIEWS || len > MOST_BYTES).then_some(())?;
        self.data_buffers().get(buffer as usize)?.get(start..start + len)
    }
}

impl Rows for &dyn Array {
    /// For the types without offsets: that of fixed size, and that with nothing but nulls.
    fn get(&self, row: usize) -> Option<(&[u8], usize)> {
        let bytes = self.as_fixed_size_binary_opt().map_or(&[][..], |own| own.value(row));
        Some((bytes, bytes.len()))
    }
}

/// Evaluates `$body` with `$rows` as the [`Rows`] of an array.
macro_rules! with_rows {
    ($array:ident, |$rows:ident| $body:expr) => {{
        macro_rules! with {
            (plain $strings:expr) => { with!(($strings.value_offsets(), $strings.value_data())) };
            ($own:expr) => {{ let $rows = $own; $body }};
        }
        match $array.data_type() {
            DataType::Utf8 => with!(plain $array.as_string::<i32>()),
            DataType::LargeUtf8 => with!(plain $array.as_string::<i64>()),
            DataType::Binary => with!(plain $array.as_binary::<i32>()),
            DataType::LargeBinary => with!(plain $array.as_binary::<i64>()),
            DataType::Utf8View => with!($array.as_string_view()),
            DataType::BinaryView => with!($array.as_binary_view()),
            _ => with!($array),
        }
    }};
}

pub(crate) fn bytes_in(array: &dyn Array) -> usize {
    with_rows!(array, |rows| rows.bytes())
}

/// Calls `visit` with each block of an array of strings. A null is an empty row.
pub(crate) fn for_each_block(array: &dyn Array, visit: &mut dyn FnMut(Block<'_>)) -> PyResult<()> {
    with_rows!(array, |rows| blocks(array, rows, visit))
}

/// Appends the first `len` of the `bytes`. To copy a fixed number and drop the rest again spares a short
/// row the mispredicted branches of `memcpy`.
fn append(copy: &mut Vec<u8>, (bytes, len): (&[u8], usize)) -> Option<()> {
    let end = copy.len() + len;
    match bytes.first_chunk::<SHORT_ROW>() {
        Some(chunk) if len <= SHORT_ROW => copy.extend_from_slice(chunk),
        _ => copy.extend_from_slice(bytes.get(..len)?),
    }
    copy.truncate(end);
    Some(())
}

fn blocks(array: &dyn Array, rows: impl Rows, visit: &mut dyn FnMut(Block<'_>)) -> PyResult<()> {
    let (mut first, mut offsets, mut copy) = (0, vec![0], Vec::new());
    let nulls = array.nulls().filter(|nulls| nulls.null_count() > 0);
    let broken =
        |row| PyValueError::new_err(format!("row {row} of an Arrow array has bad offsets"));
    while first < array.len() {
        let next_rows = first..array.len().min(first + MOST_ROWS);
        offsets.truncate(1);
        let lent = rows.lend(next_rows.clone(), &mut offsets);
        // A null may hide any bytes, which must not get into a result.
        let hides_nothing = |nulls: &NullBuffer| {
            let is_valid = nulls.inner().slice(first, offsets.len() - 1);
            (!&is_valid).set_indices().all(|row| offsets[row] == offsets[row + 1])
        };
        if let Some(Ok(block)) = lent.map(|bytes| Column::new(bytes, &offsets))
            && nulls.is_none_or(hides_nothing)
        {
            first += block.len();
            visit(block);
            continue;
        }
        offsets.truncate(1);
        copy.clear();
        for row in next_rows {
            if nulls.is_none_or(|nulls| nulls.is_valid(row)) {
                rows.get(row).and_then(|own| append(&mut copy, own)).ok_or_else(|| broken(row))?;
            }
            offsets.push(copy.len());
            if copy.len() > MOST_BYTES {
                break;
            }
        }
        first += offsets.len() - 1;
        visit(Column::new(&copy[..], &offsets).expect("each row was appended"));
    }
    Ok(())
}
