//! Automata as files, tables and pictures.

mod diagram;
#[cfg(feature = "jflap")]
mod jflap;
#[cfg(feature = "svg")]
mod svg;
pub(super) mod symbols;
mod table;
mod text;
mod tree;

/// The lines of a file with their numbers, whichever system saved it.
pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}
