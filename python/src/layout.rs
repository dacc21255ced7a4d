//! Arrow's types of strings, and the type that a result gets.
//!
//! Searches write strings as large binary, which has room for any result and needs no check. They get
//! their own type at the very end.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BinaryArray, LargeStringArray, StringArray, StructArray};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{ArrowError, DataType, Field};

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) is_text: bool,
    has_short_offsets: bool,
}

impl Layout {
    /// `None` if the type holds no strings.
    pub(crate) fn of(data_type: &DataType) -> Option<Layout> {
        let (is_text, has_short_offsets) = match data_type {
            DataType::Utf8 | DataType::Null => (true, true),
            DataType::LargeUtf8 | DataType::Utf8View => (true, false),
            DataType::Binary | DataType::FixedSizeBinary(_) => (false, true),
            DataType::LargeBinary | DataType::BinaryView => (false, false),
            DataType::Dictionary(_, values) => return Layout::of(values),
            _ => return None,
        };
        Some(Layout { is_text, has_short_offsets })
    }

    /// Gives the strings in the `chunks` of a result this layout, but long offsets if any needs them.
    pub(crate) fn apply(self, chunks: &[ArrayRef]) -> Result<Vec<ArrayRef>, ArrowError> {
        let has_short_offsets = self.has_short_offsets && chunks.iter().all(fits_short_offsets);
        Layout { has_short_offsets, ..self }.retype_all(chunks)
    }

    fn retype(self, array: &ArrayRef) -> Result<ArrayRef, ArrowError> {
        if let Some(groups) = array.as_struct_opt() {
            let columns = self.retype_all(groups.columns())?;
            let field = |(old, column): (&Arc<Field>, &ArrayRef)| {
                Field::new(old.name(), column.data_type().clone(), true)
            };
            let fields = groups.fields().iter().zip(&columns).map(field).collect();
            return Ok(Arc::new(StructArray::try_new(fields, columns, groups.nulls().cloned())?));
        }
        let Some(strings) = array.as_binary_opt::<i64>() else { return Ok(Arc::clone(array)) };
        let (offsets, buffer, nulls) = strings.clone().into_parts();
        let short = || OffsetBuffer::new(offsets.iter().map(|&offset| offset as i32).collect());
        Ok(match (self.is_text, self.has_short_offsets) {
            (true, true) => Arc::new(StringArray::try_new(short(), buffer, nulls)?),
            (true, false) => Arc::new(LargeStringArray::try_new(offsets, buffer, nulls)?),
            (false, true) => Arc::new(BinaryArray::try_new(short(), buffer, nulls)?),
            (false, false) => Arc::clone(array),
        })
    }

    fn retype_all(self, arrays: &[ArrayRef]) -> Result<Vec<ArrayRef>, ArrowError> {
        arrays.iter().map(|array| self.retype(array)).collect()
    }
}

fn fits_short_offsets(array: &ArrayRef) -> bool {
    match array.as_struct_opt() {
        Some(groups) => groups.columns().iter().all(fits_short_offsets),
        None => {
            array.as_binary_opt::<i64>().is_none_or(|own| i32::try_from(own.values().len()).is_ok())
        }
    }
}
