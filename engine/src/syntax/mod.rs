//! Patterns as trees: the course's AST, and the ways into it.

mod ast;
mod look;
mod sets;

pub(crate) use ast::{Ast, GroupId, PatternId, Repeat, Symbol};
pub(crate) use look::{Look, LookSet, Side, decode, word_chars};
pub(crate) use sets::{BasicPlane, ByteSet, CharSet};
