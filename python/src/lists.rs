//! Python's lists to and from Arrow arrays, so that they need no search of their own.

use std::sync::Arc;

use arrow_array::builder::{LargeBinaryBuilder, LargeStringBuilder};
use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type};
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyString};

/// The first item that is not `None` tells whether the list is of `str` or of `bytes`.
pub(crate) fn to_array(list: &Bound<'_, PyList>) -> PyResult<ArrayRef> {
    let first = list.iter().find(|item| !item.is_none());
    let is_text = !first.is_some_and(|item| item.is_instance_of::<PyBytes>());
    let mut texts = LargeStringBuilder::with_capacity(list.len(), 0);
    let mut binaries = LargeBinaryBuilder::with_capacity(0, 0);
    for (index, item) in list.iter().enumerate() {
        match is_text {
            true if let Ok(text) = item.cast::<PyString>() => texts.append_value(text.to_str()?),
            false if let Ok(bytes) = item.cast::<PyBytes>() => {
                binaries.append_value(bytes.as_bytes())
            }
            true if item.is_none() => texts.append_null(),
            false if item.is_none() => binaries.append_null(),
            _ => {
                let (wanted, found) =
                    (if is_text { "str" } else { "bytes" }, item.get_type().name()?);
                return Err(PyTypeError::new_err(format!(
                    "item {index} is {found}, not {wanted} or None"
                )));
            }
        }
    }
    Ok(if is_text { Arc::new(texts.finish()) } else { Arc::new(binaries.finish()) })
}

pub(crate) fn from_array<'py>(
    py: Python<'py>,
    result: &dyn Array,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    (0..result.len()).map(|row| item(py, result, row)).collect()
}

fn item<'py>(py: Python<'py>, result: &dyn Array, row: usize) -> PyResult<Bound<'py, PyAny>> {
    match result.data_type() {
        _ if result.is_null(row) => Ok(py.None().into_bound(py)),
        DataType::Boolean => result.as_boolean().value(row).into_bound_py_any(py),
        DataType::Int64 => result.as_primitive::<Int64Type>().value(row).into_bound_py_any(py),
        DataType::LargeUtf8 => result.as_string::<i64>().value(row).into_bound_py_any(py),
        DataType::LargeBinary => result.as_binary::<i64>().value(row).into_bound_py_any(py),
        DataType::LargeList(_) => {
            let numbers = result.as_list::<i64>().value(row);
            numbers.as_primitive::<Int32Type>().values().to_vec().into_bound_py_any(py)
        }
        DataType::Struct(fields) => {
            let groups = PyDict::new(py);
            for (field, column) in fields.iter().zip(result.as_struct().columns()) {
                groups.set_item(field.name(), item(py, column, row)?)?;
            }
            Ok(groups.into_any())
        }
        other => unreachable!("no search of a list gives {other}"),
    }
}
