//! Patterns as trees: the course's AST, and the ways into it.

mod around;
mod ast;
mod counters;
mod extent;
mod fixed_tags;
mod groups;
mod look;
mod lower;
mod measure;
mod options;
mod patterns;
mod perl;
mod portable;
mod precheck;
pub(crate) mod print;
mod relax;
mod separate;
pub(crate) mod set_algebra;
mod sets;
pub(crate) mod spelling;
pub(crate) mod textbook;
mod trim;
mod words;

pub(crate) use ast::{Around, Ast, Direction, GroupId, PatternId, Span, Symbol};
pub(crate) use extent::Extent;
pub(crate) use fixed_tags::{FixedGroups, FixedTag};
pub(crate) use groups::Groups;
pub(crate) use look::{Look, LookSet, Side, WordChars, decode, word_chars};
pub(crate) use lower::parse;
pub(crate) use measure::{End, Lengths};
pub(crate) use options::{BuildError, Options};
pub(crate) use patterns::Patterns;
pub(crate) use sets::{BasicPlane, ByteSet, CharSet};
pub(crate) use words::Words;
