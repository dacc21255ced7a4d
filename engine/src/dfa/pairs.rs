//! A table that takes two bytes in one step, for the compact DFA.
//!
//! A step through a table waits for the load of the step before, so two bytes for each such load
//! halve the time. A column for every pair of classes would be large, but most pairs lead each state to
//! the same place as some other pair does, and they share one. Finding a pair's column takes more
//! loads, none of which waits for the state.

#![allow(unsafe_code)]

use hashbrown::HashMap;

/// The bytes, and one symbol more for the edge of the haystack.
pub(super) const SYMBOLS: usize = 257;
/// With more classes, the pairs would outgrow the first level of cache.
const MOST_CLASSES: usize = 64;

#[derive(Debug)]
pub(super) struct PairTable {
    /// A pair's number is the sum of these, by its first and its second symbol.
    firsts: [u16; SYMBOLS],
    seconds: [u8; SYMBOLS],
    /// By the number of a pair, where its column starts in `cells`.
    offsets: Vec<u16>,
    cells: Vec<u8>,
}

impl PairTable {
    /// From a table for single symbols, whose `columns` each have a cell for all `states`. `None` if it
    /// would be large.
    pub(super) fn new(
        columns: &[u8],
        states: usize,
        column_of: impl Fn(usize) -> usize,
    ) -> Option<Box<PairTable>> {
        let classes = Some(columns.len() / states).filter(|&classes| classes <= MOST_CLASSES)?;
        let (mut offsets, mut cells) = (Vec::with_capacity(classes * classes), Vec::new());
        let (mut known, mut column) = (HashMap::<Vec<u8>, u16>::new(), vec![0; states]);
        for first in columns.chunks_exact(states) {
            for second in columns.chunks_exact(states) {
                for (target, &between) in column.iter_mut().zip(first) {
                    *target = second[usize::from(between)];
                }
                let next = u16::try_from(cells.len()).ok()?;
                offsets.push(*known.entry_ref(&column[..]).or_insert_with(|| {
                    cells.extend_from_slice(&column);
                    next
                }));
            }
        }
        assert!((0..SYMBOLS).all(|symbol| column_of(symbol) < classes));
        cells.shrink_to_fit();
        Some(Box::new(PairTable {
            firsts: std::array::from_fn(|symbol| (column_of(symbol) * classes) as u16),
            seconds: std::array::from_fn(|symbol| column_of(symbol) as u8),
            offsets,
            cells,
        }))
    }

    /// The state after two symbols.
    ///
    /// # Safety
    ///
    /// `state` must be one of the table's states.
    #[inline(always)]
    pub(super) unsafe fn step(&self, state: usize, [first, second]: [usize; 2]) -> u8 {
        let pair = usize::from(self.firsts[first]) + usize::from(self.seconds[second]);
        // SAFETY: `new` has checked each symbol's class, and made an offset for every pair of classes.
        // A cell for each state follows every offset.
        unsafe {
            let column = self.cells.as_ptr().add(usize::from(*self.offsets.get_unchecked(pair)));
            column.add(state).read()
        }
    }
}
