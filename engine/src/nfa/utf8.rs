//! The automaton over UTF-8 bytes for a set of characters.
//!
//! Each continuation byte is a digit in base 64, so the set is a tree with 64 branches at each
//! level. Sharing equal subtrees gives the minimal DFA: `\w` has about 300 states.

use hashbrown::HashMap;

use crate::syntax::{ByteSet, CharSet};

/// A transition to the state numbered `to`, or out of the class if that is [`EXIT`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Arc {
    pub(super) bytes: ByteSet,
    pub(super) to: u32,
}

/// No arc returns to the entry, which is state 0, so that number is free to mean the exit.
pub(super) const EXIT: u32 = 0;

/// Inclusive ranges of code points.
type Codes = [(u32, u32)];

/// The arcs of each state.
pub(super) fn automaton(set: &CharSet) -> Vec<Vec<Arc>> {
    let mut entry = Vec::new();
    if !set.ascii().is_empty() {
        entry.push(Arc { bytes: set.ascii(), to: EXIT });
    }
    let mut tree = Tree { states: vec![Vec::new()], ..Tree::default() };
    // The valid code points of each length, the bits below the lead byte, and that byte's prefix.
    let lengths: [(&Codes, u32, u8); 3] = [
        (&[(0x80, 0x7FF)], 6, 0xC0),
        (&[(0x800, 0xD7FF), (0xE000, 0xFFFF)], 12, 0xE0),
        (&[(0x1_0000, 0x10_FFFF)], 18, 0xF0),
    ];
    for (valid, shift, prefix) in lengths {
        let within = |&(low, high): &(u32, u32)| {
            let clipped = move |&(a, b): &(char, char)| (low.max(a.into()), high.min(b.into()));
            set.ranges().iter().map(clipped).filter(|(first, last)| first <= last)
        };
        let codes: Vec<(u32, u32)> = valid.iter().flat_map(within).collect();
        tree.branch(&codes, 0, shift, prefix, &mut entry);
    }
    tree.states[0] = entry;
    tree.states
}

/// The automaton that reads the same sequences backward. It need not be deterministic.
pub(super) fn reversed(states: &[Vec<Arc>]) -> Vec<Vec<Arc>> {
    let mut reversed = vec![Vec::new(); states.len()];
    for (from, arcs) in (0..).zip(states) {
        for arc in arcs {
            reversed[arc.to as usize].push(Arc { bytes: arc.bytes, to: from });
        }
    }
    reversed
}

#[derive(Default)]
struct Tree {
    states: Vec<Vec<Arc>>,
    leaves: HashMap<u64, u32>,
    inner: HashMap<Vec<Arc>, u32>,
    /// For each number of bytes left, the state that takes them all.
    full: [Option<u32>; 4],
}

impl Tree {
    /// Adds an arc for each digit `d` whose block, from `first + (d << shift)`, holds a member.
    fn branch(
        &mut self,
        mut codes: &Codes,
        first: u32,
        shift: u32,
        prefix: u8,
        arcs: &mut Vec<Arc>,
    ) {
        let mut digit = 0;
        while let Some(&(lowest, _)) = codes.first() {
            digit = digit.max(lowest.saturating_sub(first) >> shift);
            if digit >= 64 {
                break;
            }
            let (start, end) = (first + (digit << shift), first + ((digit + 1) << shift));
            let inside = codes.iter().take_while(|range| range.0 < end).count();
            let to = self.state(&codes[..inside], start, shift);
            match arcs.iter_mut().find(|arc| arc.to == to) {
                Some(arc) => arc.bytes.insert(prefix | digit as u8),
                None => arcs.push(Arc { bytes: ByteSet::single(prefix | digit as u8), to }),
            }
            codes = &codes[inside - usize::from(codes[inside - 1].1 >= end)..];
            digit += 1;
        }
    }

    /// The state that reads the low `bits` of the members in the block from `first`.
    fn state(&mut self, codes: &Codes, first: u32, bits: u32) -> u32 {
        let last = first + (1 << bits) - 1;
        let is_full = codes[0].0 <= first && codes[0].1 >= last;
        if is_full && let Some(state) = self.full[bits as usize / 6] {
            return state;
        }
        let fresh = |states: &mut Vec<Vec<Arc>>, arcs: Vec<Arc>| {
            states.push(arcs);
            states.len() as u32 - 1
        };
        let state = if bits == 6 {
            let digits = codes.iter().fold(0, |digits, &(low, high)| {
                digits | u64::MAX << (low.max(first) - first) & u64::MAX >> (last - high.min(last))
            });
            let arc = Arc { bytes: ByteSet::continuations(digits), to: EXIT };
            *self.leaves.entry(digits).or_insert_with(|| fresh(&mut self.states, vec![arc]))
        } else {
            let mut arcs = Vec::new();
            self.branch(codes, first, bits - 6, 0x80, &mut arcs);
            *self.inner.entry(arcs).or_insert_with_key(|arcs| fresh(&mut self.states, arcs.clone()))
        };
        if is_full {
            self.full[bits as usize / 6] = Some(state);
        }
        state
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn accepts(states: &[Vec<Arc>], state: u32, bytes: &[u8]) -> bool {
        let [byte, rest @ ..] = bytes else { return false };
        (states[state as usize].iter().filter(|arc| arc.bytes.contains(*byte)))
            .any(|arc| if arc.to == EXIT { rest.is_empty() } else { accepts(states, arc.to, rest) })
    }

    #[test]
    fn reads_exactly_the_members_in_both_directions() {
        let set = crate::syntax::word_chars();
        let forward = automaton(&set);
        let backward = reversed(&forward);
        for c in ('\0'..'\u{3000}').chain(('\u{3000}'..=char::MAX).step_by(37)) {
            let mut bytes = c.to_string().into_bytes();
            assert_eq!(accepts(&forward, 0, &bytes), set.contains(c), "{c:?}");
            bytes.reverse();
            assert_eq!(accepts(&backward, 0, &bytes), set.contains(c), "{c:?}");
        }
    }

    #[test]
    fn refuses_surrogates_and_overlong_forms() {
        let any = automaton(&CharSet::new([('\0', char::MAX)]));
        assert_eq!(any.len(), 8);
        for bad in [&b"\xED\xA0\x80"[..], b"\xC0\x80", b"\xE0\x9F\xBF", b"\xF4\x90\x80\x80"] {
            assert!(!accepts(&any, 0, bad));
        }
    }
}
