//! Keyword arguments as the options of the engine's builders.

use nerode::Error;
use nerode::bytes::{Regex, RegexBuilder, RegexSet, RegexSetBuilder};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// What is compiled: one pattern, or a list of them.
pub(crate) trait Source: Send + Sync {
    type Compiled: Send + Sync;

    fn compile(&self, options: &Options, is_for_text: bool) -> Result<Self::Compiled, Error>;
}

/// Each option is named once here, for the struct and for both builders.
macro_rules! options {
    ($($name:ident: $type:ty),* $(,)?) => {
        #[derive(Default)]
        pub(crate) struct Options {
            $($name: Option<$type>,)*
        }

        impl Options {
            pub(crate) fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
                let mut options = Options::default();
                for (name, value) in keywords {
                    let wrong = |cause: PyErr| {
                        PyTypeError::new_err(format!("option {name}: {}", cause.value(name.py())))
                    };
                    match name.extract()? {
                        $(stringify!($name) => options.$name = Some(value.extract().map_err(wrong)?),)*
                        _ => return Err(PyTypeError::new_err(format!("unknown option '{name}'"))),
                    }
                }
                Ok(options)
            }
        }

        macro_rules! configured {
            ($builder:expr, $options:ident) => {{
                let mut builder = $builder;
                $($options.$name.map(|value| builder.$name(value));)*
                builder
            }};
        }
    };
}

options! {
    case_insensitive: bool,
    crlf: bool,
    dfa_size_limit: usize,
    dot_matches_new_line: bool,
    ignore_whitespace: bool,
    line_terminator: u8,
    literal: bool,
    longest: bool,
    multi_line: bool,
    nest_limit: u32,
    octal: bool,
    perl: bool,
    size_limit: usize,
    swap_greed: bool,
    unicode: bool,
    whole_lines: bool,
    whole_words: bool,
    within_lines: bool,
}

impl Source for String {
    type Compiled = Regex;

    fn compile(&self, options: &Options, is_for_text: bool) -> Result<Regex, Error> {
        configured!(RegexBuilder::new(self), options).utf8(is_for_text).build()
    }
}

impl Source for Vec<String> {
    type Compiled = RegexSet;

    fn compile(&self, options: &Options, is_for_text: bool) -> Result<RegexSet, Error> {
        configured!(RegexSetBuilder::new(self), options).utf8(is_for_text).build()
    }
}
