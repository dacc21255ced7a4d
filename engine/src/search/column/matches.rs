//! All matches in the rows of a column.
//!
//! Starting an iteration costs as much as searching a short row does. So the candidate rows of a block
//! are copied together with a separator between them, and one run of the search loop goes over that
//! copy, with its prefilter and its lanes. Its patterns cannot see past the separator.
//!
//! Each row gets an iteration of its own instead if the pattern is anchored, since little of a row is
//! then read, if the rows are long, or if one of them has the separator in it or starts inside a
//! character.

use super::row_set::RowSet;
use super::rows::{Offset, Rows};
use super::select::Selection;
use crate::search::captures::{Slot, Slots};
use crate::search::engine::Engine;
use crate::search::iter::Matches;
use crate::syntax::{ByteSet, Span};

/// The selected rows of a block, joined by a separator.
#[derive(Default)]
struct Joined {
    text: Vec<u8>,
    /// The number of each row, and where it ends in the text.
    rows: Vec<(usize, usize)>,
    matches: Vec<Span>,
}

impl Joined {
    /// Joins the rows and finds their matches, unless they are to be searched one by one.
    fn search<O: Offset>(
        &mut self,
        engine: &Engine,
        block: Rows<'_, O>,
        selected: &RowSet,
    ) -> Option<&Joined> {
        let (engine, separator) = engine.separated().filter(|_| block.are_short())?;
        let Joined { text, rows, matches } = self;
        text.clear();
        rows.clear();
        matches.clear();
        let mut starts_inside_char = false;
        selected.for_each(|row| {
            // A word boundary reads back over such bytes, and would see the separator.
            starts_inside_char |=
                block.get(row).first().is_some_and(|&byte| ByteSet::CONTINUATION.contains(byte));
            text.extend_from_slice(block.get(row));
            rows.push((row, text.len()));
            text.push(separator);
        });
        text.pop();
        (!starts_inside_char && memchr::memchr_iter(separator, text).count() + 1 == rows.len())
            .then_some(())?;
        Matches::new(engine, text).append_to(matches);
        Some(self)
    }

    /// Calls `visit` with each row, where it starts in the text, and its matches.
    #[inline(always)]
    fn for_each_row(&self, mut visit: impl FnMut(usize, usize, &[Span])) {
        let (mut start, mut later) = (0, &self.matches[..]);
        for &(row, end) in &self.rows {
            let own;
            (own, later) =
                later.split_at(later.iter().take_while(|span| span.start <= end).count());
            visit(row, std::mem::replace(&mut start, end + 1), own);
        }
    }
}

/// Rows that will be joined are read in lanes then, so only a prefilter can save anything before.
#[inline]
fn selection_for(engine: &Engine) -> Selection {
    if engine.separated().is_some() { Selection::WithHit } else { Selection::Likely }
}

pub(crate) fn count_each<O: Offset>(engine: &Engine, rows: Rows<'_, O>) -> Vec<usize> {
    let (mut joined, mut counts) = (Joined::default(), vec![0; rows.len()]);
    engine.select_rows(rows, selection_for(engine), &mut |first, block, selected| {
        let counts = &mut counts[first..];
        match joined.search(engine, block, selected) {
            Some(joined) => joined.for_each_row(|row, _, matches| counts[row] = matches.len()),
            None => {
                selected.for_each(|row| counts[row] = Matches::new(engine, block.get(row)).count())
            }
        }
    });
    counts
}

/// Calls `visit` for each match in order, with its row, its place in the row, and its groups. Those
/// are read into `slots`, unless that is empty.
pub(crate) fn for_each_match<O: Offset>(
    engine: &Engine,
    rows: Rows<'_, O>,
    slots: &mut [Slot],
    mut visit: impl FnMut(usize, Span, &[Slot]),
) {
    let mut joined = Joined::default();
    engine.select_rows(rows, selection_for(engine), &mut |first, block, selected| {
        let Some(joined) = joined.search(engine, block, selected) else {
            return selected.for_each(|row| {
                let mut matches = Matches::new(engine, block.get(row));
                while let Some(span) = match slots {
                    [] => matches.next(),
                    _ => matches.next_with_groups(&mut Slots::reused(slots)),
                } {
                    visit(first + row, span, slots);
                }
            });
        };
        joined.for_each_row(|row, row_start, matches| {
            // One workspace serves a whole row, so that what it learns of look-around there is kept.
            let mut workspace =
                (!slots.is_empty() && !matches.is_empty()).then(|| engine.pool.lease());
            for span in matches {
                let span =
                    Span { start: span.start - row_start, end: span.end - row_start, ..*span };
                if let Some(workspace) = workspace.as_deref_mut() {
                    let slots = &mut Slots::reused(slots);
                    engine.fill_groups_with(Some(workspace), block.get(row), span, slots);
                }
                visit(first + row, span, slots);
            }
        });
    });
}
