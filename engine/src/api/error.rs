//! Why a pattern was refused.

use std::fmt;

use crate::syntax::BuildError;

/// The reason why a regex could not be built.
///
/// ```
/// let error = nerode::Regex::new("a(b").unwrap_err();
/// assert!(error.to_string().contains("unclosed group"));
/// ```
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The pattern is malformed, or nested too deeply. The message points at the place.
    Syntax(String),
    /// The automaton would exceed the size limit, given here in bytes.
    CompiledTooBig(usize),
}

impl Error {
    pub(crate) fn from_build(error: BuildError) -> Error {
        match error {
            BuildError::Syntax(message) => Error::Syntax(message),
            BuildError::TooBig(limit) => Error::CompiledTooBig(limit),
        }
    }
}

impl std::error::Error for Error {
    fn description(&self) -> &str {
        match self {
            Error::Syntax(message) => message,
            Error::CompiledTooBig(_) => "compiled program too big",
        }
    }
}

// Programs print and compare these texts, so both forms are those of the `regex` crate.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(message) => f.pad(message),
            Error::CompiledTooBig(limit) => {
                write!(f, "Compiled regex exceeds size limit of {limit} bytes.")
            }
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // Unescaped, so that the caret still lines up in the message of `unwrap`.
            Error::Syntax(message) => write!(f, "Syntax(\n{0:~<79}\n{message}\n{0:~<79}\n)", ""),
            Error::CompiledTooBig(limit) => f.debug_tuple("CompiledTooBig").field(limit).finish(),
        }
    }
}
