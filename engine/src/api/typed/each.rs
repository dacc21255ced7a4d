//! The searches that take a column, and answer for each of its rows.

use std::ops::Range;

use super::{Captures, Hay, HayBuf, Regex, RegexSet, Replacer, append, raw};
use crate::api::column::{Column, ColumnBuf, Offset};
use crate::api::template::{Piece, Pieces, Private};
use crate::search::column::{self, Selection};
use crate::search::{Matches, Slot, Slots, Span};

impl Regex {
    /// [`is_match`](Self::is_match) for each row of a [column](crate::column).
    pub fn is_match_each<O: Offset>(&self, column: Column<'_, Hay, O>) -> Vec<bool> {
        self.engine.is_match_each(column.rows())
    }

    /// The number of matches that [`find_iter`](Self::find_iter) gives in each row of a
    /// [column](crate::column).
    pub fn count_each<O: Offset>(&self, column: Column<'_, Hay, O>) -> Vec<usize> {
        column::count_each(&self.engine, column.rows())
    }

    /// Calls `visit` for each row of a [column](crate::column) that has a match, in order, with the
    /// row's number and what [`captures`](Self::captures) gives. Offsets count from the row's start.
    pub fn captures_each<'h, O: Offset>(
        &self,
        column: Column<'h, Hay, O>,
        mut visit: impl FnMut(usize, &Captures<'h>),
    ) {
        let mut groups = Captures::blank(self.engine.groups(), column.buffer);
        self.engine.select_rows(column.rows(), Selection::Likely, &mut |first, _, selected| {
            selected.for_each(|row| {
                groups.haystack = column.row(first + row);
                let mut matches = Matches::new(&self.engine, raw(groups.haystack));
                if matches.next_with_groups(&mut Slots::reused(&mut groups.slots)).is_some() {
                    visit(first + row, &groups);
                }
            });
        });
    }

    /// Appends to `replaced` what [`replace_all`](Self::replace_all) gives for each row of a
    /// [column](crate::column).
    pub fn replace_all_each<O: Offset>(
        &self,
        column: Column<'_, Hay, O>,
        mut rep: impl Replacer,
        replaced: &mut ColumnBuf<HayBuf>,
    ) {
        if let Some(text) = rep.no_expansion() {
            return self.edit_rows(column, replaced, &mut [], |_, _, _, dst| append(dst, &text));
        }
        let pieces = rep
            .as_template(Private)
            .map(|template| Vec::from_iter(Pieces::new(raw(template), Some(self.engine.groups()))));
        let needs_groups = pieces.as_ref().is_none_or(|all| all.iter().any(Piece::needs_groups));
        let mut groups = Captures::blank(self.engine.groups(), column.buffer);
        let slots = &mut vec![Slot::UNSET; if needs_groups { groups.slots.len() } else { 0 }];
        self.edit_rows(column, replaced, slots, |row, span, slots, dst| {
            groups.haystack = column.row(row);
            match needs_groups {
                true => groups.slots.copy_from_slice(slots),
                false => Slots::blank(&mut groups.slots).put_match(span.start, span.end),
            }
            match pieces.as_ref().zip(rep.as_template(Private)) {
                Some((pieces, template)) => {
                    pieces
                        .iter()
                        .for_each(|piece| groups.append_piece(template, piece.clone(), dst));
                }
                None => rep.replace_append(&groups, dst),
            }
        });
    }

    /// Has `write` append what takes the place of each match. It is given what
    /// [`column::for_each_match`] gives for these `slots`.
    fn edit_rows<O: Offset>(
        &self,
        column: Column<'_, Hay, O>,
        ColumnBuf { buffer, offsets }: &mut ColumnBuf<HayBuf>,
        slots: &mut [Slot],
        mut write: impl FnMut(usize, Span, &[Slot], &mut HayBuf),
    ) {
        if column.is_empty() {
            return;
        }
        let rows = column.rows();
        let (mut done, mut rows_done) = (rows.start(0), 0);
        // All between two matches is copied in one piece, however many rows that is.
        let mut copy_up_to = |row: usize, skipped: Range<usize>, buffer: &mut HayBuf| {
            let ends = &rows.offsets[std::mem::replace(&mut rows_done, row) + 1..=row];
            ends.iter().for_each(|end| offsets.push(end.index() - done + buffer.len()));
            append(buffer, &column.buffer[done..skipped.start]);
            done = skipped.end;
        };
        column::for_each_match(&self.engine, rows, slots, |row, span, slots| {
            copy_up_to(row, rows.start(row) + span.start..rows.start(row) + span.end, buffer);
            write(row, span, slots, buffer);
        });
        let end = rows.start(rows.len());
        copy_up_to(rows.len(), end..end, buffer);
    }
}

impl RegexSet {
    /// [`is_match`](Self::is_match) for each row of a [column](crate::column).
    pub fn is_match_each<O: Offset>(&self, column: Column<'_, Hay, O>) -> Vec<bool> {
        self.engine.is_match_each(column.rows())
    }

    /// Appends to `matched` a row for each row of a [column](crate::column), with the numbers of the
    /// patterns that match there, in ascending order.
    ///
    /// ```
    /// use nerode::column::{Column, ColumnBuf};
    ///
    /// let kinds = nerode::RegexSet::new([r"\.rs$", "^tests/"])?;
    /// let mut matched = ColumnBuf::new();
    /// kinds.matches_each(Column::new("tests/a.rsb.md", &[0, 10, 14])?, &mut matched);
    /// assert_eq!(Vec::from_iter(matched.iter()), [&[0, 1][..], &[]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn matches_each<O: Offset>(
        &self,
        column: Column<'_, Hay, O>,
        matched: &mut ColumnBuf<Vec<usize>>,
    ) {
        let (rows_before, ColumnBuf { buffer, offsets }) = (matched.len(), matched);
        self.engine.for_each_match_in_rows(column.rows(), |row, pattern| {
            offsets.resize(rows_before + row + 1, buffer.len());
            buffer.push(pattern.index());
        });
        offsets.resize(rows_before + column.len() + 1, buffer.len());
    }
}
