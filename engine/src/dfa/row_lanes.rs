//! Running an acceptor over many short rows at once.
//!
//! One row at a time, each step waits for the step before, and the end of each row is a mispredicted
//! branch. Here a pass takes every open row eight bytes further. No row waits for another, so the CPU
//! runs several side by side. The first pass takes only as many bytes as leave each row a multiple of
//! eight.
//!
//! The open rows are bits of a word. In a list, the place of each would depend on the row before, and
//! many servers disable speculative store bypass, so that every load would wait for that place.

use crate::vector::bits;

/// The rows that run together, one for each bit of a word.
pub(crate) const ROW_LANES: usize = 64;
/// The bytes of a row that one pass takes. The first may read so many beyond a row's end.
pub(crate) const STRIDE: usize = 8;

/// For each row, the position of its next byte and its end.
pub(crate) struct RowBounds {
    pub(crate) at: [usize; ROW_LANES],
    pub(crate) end: [usize; ROW_LANES],
}

/// An acceptor whose final states never change, and come before all others.
pub(super) struct Steps<F, const MASK: u8> {
    pub(super) start: u8,
    pub(super) first_live: u8,
    /// Only the bits of `MASK` count in the state that it gives.
    pub(super) step: F,
}

impl<F: Fn(u64, usize) -> u64, const MASK: u8> Steps<F, MASK> {
    /// The state that decides each of the `rows` of `buffer` that has a bit in `open`.
    #[inline(never)]
    pub(super) fn run(&self, buffer: &[u8], rows: &mut RowBounds, open: u64) -> [u8; ROW_LANES] {
        let mut states = [self.start; ROW_LANES];
        let mut open = self.pass(buffer, (rows, &mut states), open, |state, len, bytes| {
            // This may read on into the next row, so it keeps each state and picks one afterwards.
            let (mut visited, mut state) = ([state; STRIDE + 1], u64::from(state));
            for (&byte, after) in bytes.iter().zip(&mut visited[1..]) {
                state = (self.step)(state, byte.into());
                *after = state as u8;
            }
            let read = len.min(len.wrapping_sub(1) % STRIDE + 1);
            (read, visited[read])
        });
        while open != 0 {
            open = self.pass(buffer, (rows, &mut states), open, |state, _, bytes| {
                (
                    STRIDE,
                    bytes.iter().fold(state.into(), |state, &byte| (self.step)(state, byte.into()))
                        as u8,
                )
            });
        }
        states
    }

    /// `advance` is given a row's state, its length and its next bytes. It gives how many it has read,
    /// and the state after them. This gives the rows that are still open.
    #[inline(always)]
    fn pass(
        &self,
        buffer: &[u8],
        (rows, states): (&mut RowBounds, &mut [u8; ROW_LANES]),
        open: u64,
        advance: impl Fn(u8, usize, &[u8; STRIDE]) -> (usize, u8),
    ) -> u64 {
        let (mut still_open, first_live) = (0, self.first_live);
        for row in bits(open) {
            let (at, end) = (rows.at[row], rows.end[row]);
            let bytes = buffer[at..][..STRIDE].try_into().expect("it has that length");
            let (read, state) = advance(states[row], end - at, bytes);
            (rows.at[row], states[row]) = (at + read, state & MASK);
            still_open |= u64::from((at + read < end) & (state & MASK >= first_live)) << row;
        }
        still_open
    }
}
