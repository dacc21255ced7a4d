//! Each search, from an Arrow array of strings to an array of answers. A null row gives null.

use std::sync::Arc;

use arrow_array::{Array, ArrayRef, BooleanArray, Int32Array, Int64Array};
use arrow_array::{LargeBinaryArray, LargeListArray, StructArray};
use arrow_buffer::{BooleanBuffer, NullBuffer, OffsetBuffer};
use arrow_schema::{DataType, Field};
use nerode::bytes::{Captures, Match, Regex, RegexSet};
use nerode::column::ColumnBuf;
use pyo3::PyResult;

use crate::blocks::{self, Block, for_each_block};

fn bits(flags: &[bool]) -> BooleanBuffer {
    // The product gathers the lowest bits of eight bytes in its top byte.
    let pack = |eight: [bool; 8]| {
        (u64::from_le_bytes(eight.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    };
    let (whole, rest) = flags.as_chunks();
    let last = std::array::from_fn(|bit| rest.get(bit) == Some(&true));
    BooleanBuffer::new(
        Vec::from_iter(whole.iter().copied().chain([last]).map(pack)).into(),
        0,
        flags.len(),
    )
}

fn long_offsets(offsets: Vec<usize>) -> OffsetBuffer<i64> {
    OffsetBuffer::new(Vec::from_iter(offsets.into_iter().map(|offset| offset as i64)).into())
}

/// Null where a row is, or where it is not among the `present`.
fn nulls(rows: &dyn Array, present: &[bool]) -> Option<NullBuffer> {
    NullBuffer::union(rows.logical_nulls().as_ref(), Some(&bits(present).into()))
}

/// The text of one group, for the rows in which it takes part.
struct Extracted {
    buffer: Vec<u8>,
    offsets: Vec<usize>,
    present: Vec<bool>,
}

impl Extracted {
    fn new(rows: usize) -> Extracted {
        let offsets = Vec::with_capacity(rows + 1);
        Extracted { buffer: Vec::new(), offsets, present: vec![false; rows] }
    }

    fn put(&mut self, row: usize, group: Option<Match<'_>>) {
        let Some(group) = group else { return };
        self.offsets.resize(row + 1, self.buffer.len());
        self.buffer.extend_from_slice(group.as_bytes());
        self.present[row] = true;
    }

    fn finish(mut self, rows: &dyn Array) -> ArrayRef {
        self.offsets.resize(rows.len() + 1, self.buffer.len());
        let nulls = nulls(rows, &self.present);
        Arc::new(LargeBinaryArray::new(long_offsets(self.offsets), self.buffer.into(), nulls))
    }
}

pub(crate) fn flags(
    rows: &dyn Array,
    of_block: impl Fn(Block<'_>) -> Vec<bool>,
) -> PyResult<ArrayRef> {
    let mut flags = Vec::with_capacity(rows.len());
    for_each_block(rows, &mut |block| flags.extend(of_block(block)))?;
    Ok(Arc::new(BooleanArray::new(bits(&flags), rows.logical_nulls())))
}

pub(crate) fn count(regex: &Regex, rows: &dyn Array) -> PyResult<ArrayRef> {
    let mut counts = Vec::with_capacity(rows.len());
    for_each_block(rows, &mut |block| {
        counts.extend(regex.count_each(block).into_iter().map(|count| count as i64));
    })?;
    Ok(Arc::new(Int64Array::new(counts.into(), rows.logical_nulls())))
}

fn for_each_match(
    regex: &Regex,
    rows: &dyn Array,
    mut visit: impl FnMut(usize, &Captures<'_>),
) -> PyResult<()> {
    let mut first = 0;
    for_each_block(rows, &mut |block| {
        regex.captures_each(block, |row, groups| visit(first + row, groups));
        first += block.len();
    })
}

pub(crate) fn extract(regex: &Regex, rows: &dyn Array, group: usize) -> PyResult<ArrayRef> {
    let mut column = Extracted::new(rows.len());
    for_each_match(regex, rows, |row, groups| column.put(row, groups.get(group)))?;
    Ok(column.finish(rows))
}

/// `names` has one for each group from group 1 on.
pub(crate) fn extract_groups(
    regex: &Regex,
    rows: &dyn Array,
    names: &[String],
) -> PyResult<ArrayRef> {
    let mut columns = Vec::from_iter(names.iter().map(|_| Extracted::new(rows.len())));
    let mut matched = vec![false; rows.len()];
    for_each_match(regex, rows, |row, groups| {
        matched[row] = true;
        columns.iter_mut().zip(1..).for_each(|(column, group)| column.put(row, groups.get(group)));
    })?;
    let fields = names.iter().map(|name| Field::new(name, DataType::LargeBinary, true));
    let columns = columns.into_iter().map(|column| column.finish(rows)).collect();
    Ok(Arc::new(StructArray::new(fields.collect(), columns, nulls(rows, &matched))))
}

pub(crate) fn replace_all(regex: &Regex, rows: &dyn Array, template: &[u8]) -> PyResult<ArrayRef> {
    let mut replaced = ColumnBuf::<Vec<u8>>::new();
    replaced.reserve(rows.len(), blocks::bytes_in(rows));
    for_each_block(rows, &mut |block| regex.replace_all_each(block, template, &mut replaced))?;
    let (buffer, offsets) = replaced.into_parts();
    Ok(Arc::new(LargeBinaryArray::new(long_offsets(offsets), buffer.into(), rows.logical_nulls())))
}

pub(crate) fn matches(set: &RegexSet, rows: &dyn Array) -> PyResult<ArrayRef> {
    let mut matched = ColumnBuf::new();
    for_each_block(rows, &mut |block| set.matches_each(block, &mut matched))?;
    let (numbers, offsets) = matched.into_parts();
    let numbers = Arc::new(Int32Array::from_iter_values(numbers.into_iter().map(|own| own as i32)));
    let item = Arc::new(Field::new_list_field(DataType::Int32, true));
    Ok(Arc::new(LargeListArray::new(item, long_offsets(offsets), numbers, rows.logical_nulls())))
}
