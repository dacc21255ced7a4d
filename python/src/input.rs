//! A column as Python passes it: a list, an Arrow array, or a stream of arrays.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, new_empty_array};
use arrow_schema::{ArrowError, DataType, Field};
use arrow_select::take::{TakeOptions, take};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3_arrow::{PyArray, PyChunkedArray};

use crate::layout::Layout;
use crate::lists;

enum Form {
    List,
    Array,
    Stream,
}

pub(crate) struct Input {
    form: Form,
    /// At least one, so that there is a result to take the type from.
    chunks: Vec<ArrayRef>,
    layout: Layout,
}

type Search<'a> = &'a dyn Fn(&dyn Array) -> PyResult<ArrayRef>;

fn arrow_error(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

impl Input {
    pub(crate) fn new(column: &Bound<'_, PyAny>) -> PyResult<Input> {
        let (form, chunks) = if let Ok(list) = column.cast::<PyList>() {
            (Form::List, vec![lists::to_array(list)?])
        } else if column.hasattr("__arrow_c_array__")? {
            (Form::Array, vec![column.extract::<PyArray>()?.into_inner().0])
        } else if column.hasattr("__arrow_c_stream__")? {
            let (mut chunks, field) = column.extract::<PyChunkedArray>()?.into_inner();
            chunks.extend(chunks.is_empty().then(|| new_empty_array(field.data_type())));
            (Form::Stream, chunks)
        } else {
            return Err(PyTypeError::new_err(format!(
                "expected str, bytes, a list of those, or an Arrow column, not {}",
                column.get_type().name()?
            )));
        };
        let data_type = chunks[0].data_type();
        let layout = Layout::of(data_type).ok_or_else(|| {
            PyTypeError::new_err(match data_type {
                DataType::Struct(_) => {
                    "expected one column of strings, not a table or a struct".into()
                }
                _ => format!("expected a column of strings or binary, not of {data_type}"),
            })
        })?;
        Ok(Input { form, chunks, layout })
    }

    pub(crate) fn is_text(&self) -> bool {
        self.layout.is_text
    }

    /// A list that is empty or all `None` is taken for text, though it may be meant as bytes.
    pub(crate) fn has_strings(&self) -> bool {
        self.chunks.iter().any(|chunk| chunk.logical_null_count() < chunk.len())
    }

    /// The result of `search` for each chunk. It is given no dictionaries.
    pub(crate) fn map(&self, search: Search<'_>) -> PyResult<Vec<ArrayRef>> {
        let results = self.chunks.iter().map(|chunk| through_dictionary(chunk, search));
        self.layout.apply(&results.collect::<PyResult<Vec<_>>>()?).map_err(arrow_error)
    }

    pub(crate) fn in_own_form<'py>(
        &self,
        py: Python<'py>,
        mut results: Vec<ArrayRef>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let field = Arc::new(Field::new("", results[0].data_type().clone(), true));
        match self.form {
            Form::List => lists::from_array(py, &results[0])?.into_bound_py_any(py),
            Form::Array => PyArray::new(results.remove(0), field).into_bound_py_any(py),
            Form::Stream => PyChunkedArray::try_new(results, field)?.into_bound_py_any(py),
        }
    }
}

/// Searches each value of a dictionary once, unless there are fewer rows than values.
fn through_dictionary(array: &ArrayRef, search: Search<'_>) -> PyResult<ArrayRef> {
    let Some(dictionary) = array.as_any_dictionary_opt() else { return search(array) };
    let (keys, values) = (dictionary.keys(), dictionary.values());
    let by_keys = |of: &ArrayRef| take(of, keys, Some(TakeOptions { check_bounds: true }));
    // The rows may not fit the values' short offsets, and then it is the other way after all.
    if keys.len() < values.len()
        && let Ok(rows) = by_keys(values)
    {
        return through_dictionary(&rows, search);
    }
    by_keys(&through_dictionary(values, search)?).map_err(arrow_error)
}
