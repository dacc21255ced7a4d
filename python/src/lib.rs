//! The extension module of the Python package: the engine's column searches, on Arrow arrays.
//!
//! A call goes through three steps. [`input`] turns its argument into Arrow arrays, and later the
//! results back into that form. [`blocks`] lends an array's rows to the engine, and [`searches`] asks
//! the engine and builds an array of its answers. The classes that users see are written in Python.

mod blocks;
mod input;
mod layout;
mod lists;
mod options;
mod searches;

use std::sync::OnceLock;

use arrow_array::{Array, ArrayRef};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::input::Input;
use crate::options::{Options, Source};

/// The system's allocator gives a large result fresh pages, and faulting those in can take as long as
/// the search. This one keeps pages for a while, as those of Polars and PyArrow do.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The same patterns compiled for text and for bytes. One such as `(?-u)\xFF` is only for bytes.
struct Compiled<S: Source> {
    source: S,
    options: Options,
    text: Result<S::Compiled, nerode::Error>,
    binary: OnceLock<Result<S::Compiled, nerode::Error>>,
}

fn refusal(error: &nerode::Error) -> PyErr {
    PyValueError::new_err(match error {
        nerode::Error::CompiledTooBig(_) => format!("{error} The option size_limit raises it."),
        _ => error.to_string(),
    })
}

impl<S: Source> Compiled<S> {
    fn new(source: S, options: &Bound<'_, PyDict>) -> PyResult<Compiled<S>> {
        let (py, options) = (options.py(), Options::new(options)?);
        py.detach(|| {
            let text = source.compile(&options, true);
            let compiled = Compiled { source, options, text, binary: OnceLock::new() };
            if compiled.text.is_err() {
                compiled.binary()?;
            }
            Ok(compiled)
        })
    }

    fn binary(&self) -> PyResult<&S::Compiled> {
        self.binary
            .get_or_init(|| self.source.compile(&self.options, false))
            .as_ref()
            .map_err(refusal)
    }

    /// Runs `search` on each chunk of `column`, without the GIL.
    fn search<'py>(
        &self,
        column: &Bound<'py, PyAny>,
        search: impl Fn(&S::Compiled, &dyn Array) -> PyResult<ArrayRef> + Sync,
    ) -> PyResult<Bound<'py, PyAny>> {
        let input = Input::new(column)?;
        let results = column.py().detach(|| {
            let compiled = match &self.text {
                Ok(text) if input.is_text() => text,
                Err(error) if input.is_text() && input.has_strings() => return Err(refusal(error)),
                _ => self.binary()?,
            };
            input.map(&|rows| search(compiled, rows))
        })?;
        input.in_own_form(column.py(), results)
    }
}

#[pyclass(frozen, module = "nerode._native")]
struct Regex(Compiled<String>);

#[pymethods]
impl Regex {
    #[new]
    fn new(pattern: String, options: &Bound<'_, PyDict>) -> PyResult<Regex> {
        Compiled::new(pattern, options).map(Regex)
    }

    /// The name of each group, from group 0.
    fn group_names(&self) -> PyResult<Vec<Option<&str>>> {
        Ok(self.0.text.as_ref().or_else(|_| self.0.binary())?.capture_names().collect())
    }

    fn is_match<'py>(&self, column: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.0
            .search(column, |regex, rows| searches::flags(rows, |block| regex.is_match_each(block)))
    }

    fn count<'py>(&self, column: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.0.search(column, searches::count)
    }

    fn extract<'py>(
        &self,
        column: &Bound<'py, PyAny>,
        group: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.0.search(column, |regex, rows| searches::extract(regex, rows, group))
    }

    fn extract_groups<'py>(
        &self,
        column: &Bound<'py, PyAny>,
        names: Vec<String>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.0.search(column, |regex, rows| searches::extract_groups(regex, rows, &names))
    }

    fn replace_all<'py>(
        &self,
        column: &Bound<'py, PyAny>,
        template: &[u8],
    ) -> PyResult<Bound<'py, PyAny>> {
        self.0.search(column, |regex, rows| searches::replace_all(regex, rows, template))
    }
}

#[pyclass(frozen, module = "nerode._native")]
struct RegexSet(Compiled<Vec<String>>);

#[pymethods]
impl RegexSet {
    #[new]
    fn new(patterns: Vec<String>, options: &Bound<'_, PyDict>) -> PyResult<RegexSet> {
        Compiled::new(patterns, options).map(RegexSet)
    }

    fn is_match<'py>(&self, column: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.0.search(column, |set, rows| searches::flags(rows, |block| set.is_match_each(block)))
    }

    fn matches<'py>(&self, column: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.0.search(column, searches::matches)
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Regex, RegexSet};
}
