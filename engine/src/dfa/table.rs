//! The transition table, and the loops that run over it.
//!
//! The table has a column for each class of bytes, and each byte knows its column's address. The
//! address does not depend on the state, so the CPU loads it ahead, and a scan waits for just one
//! load at each byte: `state = column[byte][state]`.
//!
//! The loops do not check bounds. They rely on this invariant, which only this file can break:
//! each address is that of a column, and each entry's target is a row of the table.

#![allow(unsafe_code)]

use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use super::alphabet::{Alphabet, ColumnId, fill_variants, variant};
use super::transition::{Entry, Flags, StateId, Transition};
use crate::adapt::cost;
use crate::nfa::Neighbour;
use crate::syntax::ByteSet;
use crate::tuning::VectorLevel;
use crate::vector::ByteFinder;

/// How many parts of a haystack one loop runs over.
pub(super) const LANES: usize = 6;
/// The next few transitions of each lane. Stores that close together are a fifth faster than
/// stores to one array for each lane.
pub(super) type LaneRecord = [[u32; GROUP]; LANES];
pub(super) const GROUP: usize = 8;
/// The bytes before a lane from which it guesses its state.
const RUN_UP: usize = 20;
/// The entries in a cache line.
const LINE: usize = 16;
/// Where an entry keeps its target and its flags, in bytes.
const TARGET: usize = if cfg!(target_endian = "little") { 0 } else { 2 };
const FLAGS: usize = if cfg!(target_endian = "little") { 3 } else { 0 };
/// Stands for the edge of the haystack among the bytes.
const EDGE: usize = 256;

#[derive(Debug)]
pub(crate) struct Table {
    pub(super) alphabet: Arc<Alphabet>,
    /// The start state of a scan, by the column of the symbol behind it.
    starts: Vec<StateId>,
    /// The same by the byte behind, where that byte alone tells the column.
    starts_by_byte: [StateId; EDGE + 1],
    pub(super) accelerators: Vec<Accelerator>,
    /// Whether the accelerators count what they gain. A frozen table never does.
    pub(super) is_on_trial: bool,
    /// The number of states, in a table that is complete; otherwise 0.
    pub(super) states: usize,
    /// Column by column: `rows` entries, then as many labels if the table has them.
    cells: Vec<u32>,
    addresses: [usize; 256],
    rows: usize,
    /// The cells from one column to the next.
    stride: usize,
    /// The cells from an entry to its label; 0 without labels.
    to_label: usize,
    has_variants: bool,
}

/// The vector scan of an accelerated state.
#[derive(Debug)]
pub(super) struct Accelerator {
    pub(super) state: StateId,
    pub(super) looping: ByteSet,
    /// Whether the transitions on those bytes differ in their targets or labels.
    pub(super) is_mixed: bool,
    pub(super) exits: ByteFinder,
    /// The cycles that it has saved on trial. It is atomic only so that a scan can count through a
    /// shared reference.
    gain: AtomicI64,
}

impl Accelerator {
    pub(super) fn new(
        state: StateId,
        looping: ByteSet,
        is_mixed: bool,
        cap: VectorLevel,
    ) -> Accelerator {
        Accelerator {
            state,
            looping,
            is_mixed,
            exits: ByteFinder::new(&!looping, cap),
            gain: AtomicI64::new(0),
        }
    }

    pub(super) fn gain(&self) -> i64 {
        self.gain.load(Ordering::Relaxed)
    }

    pub(super) fn count_jump(&self, bytes: usize, is_labelled: bool) {
        let stepping = if is_labelled { cost::LABELLED } else { cost::ONE_LANE };
        let gain = stepping.times(bytes).cast_signed() - cost::JUMP.cast_signed();
        self.gain.store(self.gain() + gain, Ordering::Relaxed);
    }
}

/// Where a scan stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) at: usize,
    pub(super) state: StateId,
}

impl Table {
    /// A table of unknown entries, with room for at least `states`.
    pub(super) fn new(alphabet: &Arc<Alphabet>, states: usize, labelled: bool) -> Table {
        let rows = states.max(1).next_multiple_of(LINE);
        let to_label = if labelled { rows } else { 0 };
        // An odd number of lines, or the same row of each column would fall in one cache set.
        let stride = (((rows + to_label) / LINE) | 1) * LINE;
        let cells = vec![Entry::UNKNOWN.0; stride * alphabet.columns.len()];
        let has_variants = alphabet.has_variants;
        let addresses = std::array::from_fn(|byte| {
            let first = alphabet.first_column[byte].index();
            let columns = if has_variants && byte >= 0x80 { 3 } else { 1 };
            cells[first * stride..][..columns * stride].as_ptr().addr()
        });
        Table {
            alphabet: Arc::clone(alphabet),
            starts: vec![StateId::NONE; alphabet.columns.len()],
            starts_by_byte: [StateId::NONE; EDGE + 1],
            accelerators: Vec::new(),
            is_on_trial: false,
            states: 0,
            cells,
            addresses,
            rows,
            stride,
            to_label,
            has_variants,
        }
    }

    /// Makes room for at least `states`.
    pub(super) fn grow(&mut self, states: usize) {
        let mut grown = Table::new(&self.alphabet, states.max(self.rows), self.is_labelled());
        (grown.starts, grown.starts_by_byte) =
            (std::mem::take(&mut self.starts), self.starts_by_byte);
        (grown.accelerators, grown.is_on_trial) =
            (std::mem::take(&mut self.accelerators), self.is_on_trial);
        for (old, new) in self.cells.chunks(self.stride).zip(grown.cells.chunks_mut(grown.stride)) {
            for (from, to) in [(0, 0), (self.to_label, grown.to_label)] {
                new[to..][..self.rows].copy_from_slice(&old[from..][..self.rows]);
            }
        }
        *self = grown;
    }

    /// The number of states of a complete table.
    pub(crate) fn states(&self) -> usize {
        self.states
    }

    /// Whether the transitions on bytes beyond ASCII are left unknown.
    pub(crate) fn is_ascii_only(&self) -> bool {
        self.alphabet.beyond_ascii.is_some()
    }

    /// The state of a scan that starts with the symbol at `index` behind it, if that is known.
    #[inline(always)]
    pub(super) fn start(&self, haystack: &[u8], index: usize) -> Option<StateId> {
        match self.starts_by_byte[haystack.get(index).map_or(EDGE, |&byte| usize::from(byte))] {
            StateId::NONE => self.start_after(self.alphabet.column_at(haystack, index)),
            state => Some(state),
        }
    }

    #[inline(never)]
    pub(super) fn start_after(&self, column: ColumnId) -> Option<StateId> {
        Some(self.starts[column.index()]).filter(|&state| state != StateId::NONE)
    }

    /// Makes `state` the start of each scan that has such a symbol `behind` it.
    pub(super) fn set_start(&mut self, behind: Neighbour, state: StateId, is_backward: bool) {
        let Alphabet { columns, first_column, .. } = &*self.alphabet;
        let is_behind = |column: &ColumnId| columns[column.index()].behind(is_backward) == behind;
        self.alphabet.ids().filter(is_behind).for_each(|own| self.starts[own.index()] = state);
        let plain_bytes = if self.has_variants || self.is_ascii_only() { 0x80 } else { 0x100 };
        for (start, column) in self.starts_by_byte[..plain_bytes].iter_mut().zip(first_column) {
            *start = self.starts[column.index()];
        }
        self.starts_by_byte[EDGE] = self.starts[ColumnId::EDGE.index()];
    }

    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    pub(super) fn is_labelled(&self) -> bool {
        self.to_label != 0
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&*self.cells)
    }

    /// Makes the start states unknown, and the entries of the first `states`.
    pub(super) fn forget(&mut self, states: usize) {
        self.starts.fill(StateId::NONE);
        self.starts_by_byte.fill(StateId::NONE);
        self.accelerators.clear();
        self.cells
            .chunks_mut(self.stride)
            .for_each(|column| column[..states].fill(Entry::UNKNOWN.0));
    }

    #[inline]
    pub(super) fn get(&self, state: StateId, column: ColumnId) -> Transition {
        let cell = column.index() * self.stride + state.index();
        let label = if self.is_labelled() { self.cells[cell + self.to_label] } else { 0 };
        Transition { entry: Entry(self.cells[cell]), label }
    }

    /// [`Table::get`] for the edge of the haystack, whose column comes first.
    #[inline(always)]
    pub(super) fn at_edge(&self, state: StateId) -> Transition {
        let cells = &self.cells[state.index()..=state.index() + self.to_label];
        Transition {
            entry: Entry(cells[0]),
            label: if self.is_labelled() { cells[self.to_label] } else { 0 },
        }
    }

    /// The transition from `from.state` on the symbol at `from.at`.
    #[inline]
    pub(super) fn get_at(&self, haystack: &[u8], from: Position) -> Transition {
        self.get(from.state, self.alphabet.column_at(haystack, from.at))
    }

    pub(super) fn set(&mut self, state: StateId, column: ColumnId, transition: Transition) {
        assert!(self.holds(state) && self.holds(transition.entry.next()));
        let cell = column.index() * self.stride + state.index();
        self.cells[cell + self.to_label] = transition.label;
        self.cells[cell] = transition.entry.0;
    }

    #[inline]
    fn holds(&self, state: StateId) -> bool {
        state.index() < self.rows && usize::from(state.0).is_multiple_of(size_of::<Entry>())
    }

    /// The address of a column. `variant` is at most 2, and 0 for a byte that has no variants.
    #[inline(always)]
    fn column(&self, byte: u8, variant: u8) -> *const u8 {
        let to_variant = usize::from(variant) * self.stride * size_of::<Entry>();
        ptr::with_exposed_provenance(self.addresses[usize::from(byte)] + to_variant)
    }

    /// Takes transitions until `limit`, or until one has a `stop` flag; that one is returned and
    /// not taken. `see` hears of each one taken: where from, its flags, and its label if the
    /// table has labels. A `BACKWARD` scan reads the byte before each position.
    #[inline(always)]
    pub(super) fn scan<const BACKWARD: bool>(
        &self,
        haystack: &[u8],
        from: &mut Position,
        limit: usize,
        stop: Flags,
        see: impl FnMut(Position, Flags, u32),
    ) -> Option<Transition> {
        match self.has_variants {
            true => self.scan_with::<BACKWARD, true>(haystack, from, limit, stop, see),
            false => self.scan_with::<BACKWARD, false>(haystack, from, limit, stop, see),
        }
    }

    #[inline(always)]
    fn scan_with<const BACKWARD: bool, const VARIANTS: bool>(
        &self,
        haystack: &[u8],
        from: &mut Position,
        limit: usize,
        stop: Flags,
        mut see: impl FnMut(Position, Flags, u32),
    ) -> Option<Transition> {
        assert!(self.holds(from.state) && if BACKWARD { from.at } else { limit } <= haystack.len());
        self.cells.as_ptr().expose_provenance();
        let (mut at, mut state) = (from.at, usize::from(from.state.0));
        let (to_label, mut stopped) = (self.to_label * size_of::<Entry>(), None);
        while if BACKWARD { at > limit } else { at < limit } {
            let index = at - usize::from(BACKWARD);
            // SAFETY: `index` lies between `from.at` and `limit`, so within the haystack. `state`
            // is a row, by the assertion at first and by the invariant later. So `cell` is an
            // entry, and `to_label` further on is its label or the entry again. `variant`
            // is at most 2, and `new` checked that three columns follow such a byte's address.
            // One read is volatile only so that it keeps its own, fast way of addressing.
            let (cell, next, flags, label) = unsafe {
                let byte = *haystack.get_unchecked(index);
                let variant = if VARIANTS && !byte.is_ascii() {
                    variant(haystack, index, self.alphabet.tells_words)
                } else {
                    0
                };
                let column = self.column(byte, variant);
                let label = column.add(state + to_label).cast::<u32>().read();
                let cell = column.add(state);
                (
                    cell,
                    cell.add(TARGET).cast::<u16>().read_volatile(),
                    Flags(cell.add(FLAGS).read()),
                    label,
                )
            };
            if flags.has(stop) {
                // The label is read again, so that a loop whose `see` ignores it does not load it.
                // SAFETY: these are the entry and its label, as above.
                let [entry, label] =
                    [0, to_label].map(|offset| unsafe { cell.add(offset).cast::<u32>().read() });
                stopped = Some(Transition {
                    entry: Entry(entry),
                    label: if to_label != 0 { label } else { 0 },
                });
                break;
            }
            see(Position { at, state: StateId(state as u16) }, flags, label);
            state = usize::from(next);
            at = if BACKWARD { at - 1 } else { at + 1 };
        }
        *from = Position { at, state: StateId(state as u16) };
        stopped
    }

    /// Cuts the bytes from `from.at` into lanes of `LEN`, runs them side by side, and writes each
    /// byte's transition to `record`. Gives the state in which each lane started: the first in
    /// `from.state`, the others in the state that the few bytes before them lead to from state 0.
    #[inline(never)]
    pub(super) fn run_lanes<const LEN: usize>(
        &self,
        haystack: &[u8],
        from: Position,
        record: &mut [LaneRecord],
    ) -> [StateId; LANES] {
        let block = &haystack[from.at..][..LANES * LEN];
        if self.alphabet.needs_no_variants(haystack, from.at..from.at + block.len()) {
            return self.run_lanes_with::<LEN>(block, from.state, record, |_| 0);
        }
        let variants = &mut [[0; LEN]; LANES];
        fill_variants(haystack, from.at, variants.as_flattened_mut(), self.alphabet.tells_words);
        self.run_lanes_with::<LEN>(block, from.state, record, |index| {
            variants.as_flattened()[index]
        })
    }

    #[inline(always)]
    fn run_lanes_with<const LEN: usize>(
        &self,
        block: &[u8],
        first: StateId,
        record: &mut [LaneRecord],
        variant_at: impl Fn(usize) -> u8,
    ) -> [StateId; LANES] {
        assert!(self.holds(first));
        self.cells.as_ptr().expose_provenance();
        let (block, record) = (&block[..LANES * LEN], &mut record[..LEN / GROUP]);
        let step = |index: usize, state: &mut usize| {
            let column = self.column(block[index], variant_at(index));
            // SAFETY: `column` is a column, as in `scan_with`, and each state is a row: 0, or
            // asserted to be one, or an entry's target.
            let entry = Entry(unsafe { column.add(*state).cast::<u32>().read() });
            *state = usize::from(entry.next().0);
            entry.0
        };
        let mut states = [0; LANES];
        states[0] = usize::from(first.0);
        for offset in LEN - RUN_UP.min(LEN / 4)..LEN {
            for (lane_before, state) in states[1..].iter_mut().enumerate() {
                step(lane_before * LEN + offset, state);
            }
        }
        let starts = states.map(|state| StateId(state as u16));
        for (number, part) in record.iter_mut().enumerate() {
            for offset in 0..GROUP {
                for (lane, (state, group)) in states.iter_mut().zip(&mut *part).enumerate() {
                    group[offset] = step(lane * LEN + number * GROUP + offset, state);
                }
            }
        }
        starts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nfa::{Nfa, Reading};

    /// A table of arbitrary transitions with variant columns, and a text that uses them all.
    fn scrambled() -> (Arc<Alphabet>, Table, Vec<u8>) {
        let (tree, _) = crate::syntax::parse(r"\b[a-fя]\B.", &Default::default()).unwrap();
        let nfa = Nfa::new(&[tree], Reading::Bytes).widened();
        let alphabet = Arc::new(Alphabet::new((&nfa, None), b'\n', [].into_iter(), false));
        let mut table = Table::new(&alphabet, 16, true);
        let mut seed = 7_u32;
        let mut random = || {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            seed >> 8
        };
        for column in alphabet.ids() {
            for state in 0..16 {
                let entry = Entry::new(StateId::new(random() as usize % 16), Flags(random() as u8));
                table.set(StateId::new(state), column, Transition { entry, label: random() });
            }
        }
        let pieces = ["a", " ", "я", "—", "\n", "𝒳", "z"].map(str::as_bytes);
        let piece = |_| pieces.get(random() as usize % 8).copied().unwrap_or(b"\x80\xE2");
        let text = (0..400).flat_map(piece).copied().collect();
        table.grow(40);
        (alphabet, table, text)
    }

    #[test]
    fn scans_take_the_transitions_that_checked_look_ups_give() {
        let (alphabet, table, text) = scrambled();
        for backward in [false, true] {
            let start = Position { at: if backward { text.len() } else { 0 }, state: StateId(4) };
            let (mut expected, mut actual) = (start, start);
            let see = |from: Position, flags, label| {
                assert_eq!(from, expected);
                let column = alphabet.column_at(&text, from.at - usize::from(backward));
                let step = table.get(from.state, column);
                assert_eq!((flags, label), (step.entry.flags(), step.label));
                let at = if backward { from.at - 1 } else { from.at + 1 };
                expected = Position { at, state: step.entry.next() };
            };
            match backward {
                true => table.scan::<true>(&text, &mut actual, 0, Flags::NONE, see),
                false => table.scan::<false>(&text, &mut actual, text.len(), Flags::NONE, see),
            };
            assert_eq!((actual, actual.at), (expected, text.len() - start.at));
        }
    }

    #[test]
    fn lanes_take_the_transitions_that_checked_look_ups_give() {
        let (alphabet, table, text) = scrambled();
        let mut record = [LaneRecord::default(); 64 / GROUP];
        let starts =
            table.run_lanes::<64>(&text, Position { at: 3, state: StateId(8) }, &mut record);
        assert_eq!(starts[0], StateId(8));
        for (lane, mut state) in starts.into_iter().enumerate() {
            for (at, entry) in (3 + lane * 64..).zip(record.iter().flat_map(|part| part[lane])) {
                let entry = Entry(entry);
                assert_eq!(entry, table.get(state, alphabet.column_at(&text, at)).entry);
                state = entry.next();
            }
        }
    }
}
