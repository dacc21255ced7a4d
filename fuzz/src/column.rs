//! Cutting a haystack into the rows of a column. The cuts fall anywhere, so many fall inside matches.

use std::fmt::Debug;

use crate::Dice;

/// With more rows than this, the calls for each would take most of the fuzzer's time.
const MOST_ROWS: usize = 1500;

/// The offsets of rows, some of them empty. They may leave out both ends of the buffer.
pub(crate) fn offsets(len: usize, seed: u64, is_boundary: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut dice = Dice::seeded(seed);
    let longest = dice.pick(&[1, 3, 9, 20, 40, 150, 1500, len]);
    let (mut at, mut offsets) = (dice.pick(&[0, 0, 1, len / 2]), Vec::new());
    while at < len && offsets.len() < MOST_ROWS {
        offsets.extend(is_boundary(at).then_some(at));
        at += if dice.one_in(6) { 0 } else { dice.between(0, longest) };
    }
    let last_rows = if at < len { 0 } else { dice.below(3) };
    offsets.extend(std::iter::repeat_n(len, last_rows));
    offsets
}

/// `Err` with the first row on which the column's search differs from the single call.
pub(crate) fn compare<T: PartialEq + Debug>(
    search: &str,
    of_column: impl IntoIterator<Item = T>,
    of_calls: impl ExactSizeIterator<Item = T>,
) -> Result<(), String> {
    let mut of_column = of_column.into_iter();
    for (row, expected) in of_calls.map(Some).chain([None]).enumerate() {
        let got = of_column.next();
        if got != expected {
            return Err(format!(
                "{search} on row {row}: one call gives {expected:?}, the column {got:?}"
            ));
        }
    }
    Ok(())
}
