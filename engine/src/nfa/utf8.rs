//! The automaton over UTF-8 bytes for a set of characters.
//!
//! Each continuation byte is a digit in base 64, so the set is a tree with 64 branches at each
//! level. Sharing equal subtrees gives the minimal DFA: `\w` has about 300 states.

use hashbrown::HashMap;

use crate::syntax::{ByteSet, CharSet};

/// A transition to the state numbered `to`, or out of the class if that is [`EXIT`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) bytes: ByteSet,
    pub(super) to: u32,
}

/// No arc returns to the entry, which is state 0, so that number is free to mean the exit.
pub(super) const EXIT: u32 = 0;

/// Inclusive ranges of code points.
type Codes = [(u32, u32)];

/// The arcs of each state. State 0 is the entry.
#[derive(Default)]
pub(super) struct Automaton {
    pub(super) arcs: Vec<Arc>,
    /// Where the arcs of each state begin, and how many they are.
    pub(super) states: Vec<(u32, u16)>,
}

impl Automaton {
    fn arcs_of(&self, state: u32) -> &[Arc] {
        let (first, count) = self.states[state as usize];
        &self.arcs[first as usize..][..usize::from(count)]
    }

    fn add_state(&mut self, arcs: &[Arc]) -> u32 {
        self.states.push((self.arcs.len() as u32, arcs.len() as u16));
        self.arcs.extend(arcs);
        self.states.len() as u32 - 1
    }

    /// The automaton that reads the same sequences backward. It need not be deterministic.
    pub(super) fn reversed(&self) -> Automaton {
        let mut incoming = vec![Vec::new(); self.states.len()];
        for from in 0..self.states.len() as u32 {
            for arc in self.arcs_of(from) {
                incoming[arc.to as usize].push(Arc { bytes: arc.bytes, to: from });
            }
        }
        let mut reversed = Automaton::default();
        incoming.iter().for_each(|arcs| _ = reversed.add_state(arcs));
        reversed
    }
}

pub(super) fn automaton(set: &CharSet) -> Automaton {
    let mut entry = Vec::new();
    if !set.ascii().is_empty() {
        entry.push(Arc { bytes: set.ascii(), to: EXIT });
    }
    // A set has fewer states than ranges, unless it has hardly any of those.
    let leaves = HashMap::with_capacity(set.ranges().len() / 2);
    let mut tree = Tree { leaves, ..Tree::default() };
    tree.automaton.add_state(&[]);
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
        let targets = tree.targets(&codes, 0, shift);
        add_arcs(&targets, prefix, &mut entry);
    }
    tree.automaton.add_state(&entry);
    tree.automaton.states.swap_remove(0);
    tree.automaton
}

/// For each digit, the state that reads the rest of the members with that digit.
type Targets = [u32; 64];

/// A digit that no member has. No state of the tree leads to the entry.
const NO_TARGET: u32 = 0;

/// Adds one arc for each of the `targets`, on the digits that lead there.
fn add_arcs(targets: &Targets, prefix: u8, arcs: &mut Vec<Arc>) {
    let mut byte = prefix;
    for run in targets.chunk_by(|a, b| a == b) {
        let (to, first) = (run[0], byte);
        byte = byte.wrapping_add(run.len() as u8);
        if to != NO_TARGET {
            let bytes = ByteSet::range(first, byte - 1);
            match arcs.iter_mut().find(|arc| arc.to == to) {
                Some(arc) => arc.bytes |= bytes,
                None => arcs.push(Arc { bytes, to }),
            }
        }
    }
}

#[derive(Default)]
struct Tree {
    automaton: Automaton,
    leaves: HashMap<u64, u32>,
    inner: HashMap<Targets, u32>,
    /// For each number of bytes left, the state that takes them all.
    full: [Option<u32>; 4],
}

impl Tree {
    /// The target of each digit `d`, whose block begins at `first + (d << shift)`.
    fn targets(&mut self, mut codes: &Codes, first: u32, shift: u32) -> Targets {
        let (mut targets, mut digit) = ([NO_TARGET; 64], 0);
        while let Some(&(lowest, highest)) = codes.first() {
            digit = digit.max(lowest.saturating_sub(first) >> shift);
            if digit >= 64 {
                break;
            }
            let start = first + (digit << shift);
            // The blocks that one range covers whole have the same target.
            let covered = if lowest <= start { (highest + 1 - start) >> shift } else { 0 };
            let (next_digit, end) = ((digit + covered.max(1)).min(64), start + (1 << shift));
            let inside = codes.iter().take_while(|range| range.0 < end).count();
            let to = self.state(&codes[..inside], start, shift);
            targets[digit as usize..next_digit as usize].fill(to);
            digit = next_digit;
            codes = &codes[inside - usize::from(codes[inside - 1].1 >= first + (digit << shift))..];
        }
        targets
    }

    /// The state that reads the low `bits` of the members in the block from `first`.
    fn state(&mut self, codes: &Codes, first: u32, bits: u32) -> u32 {
        let last = first + (1 << bits) - 1;
        let is_full = codes[0].0 <= first && codes[0].1 >= last;
        if is_full && let Some(state) = self.full[bits as usize / 6] {
            return state;
        }
        let state = if bits == 6 {
            let digits = codes.iter().fold(0, |digits, &(low, high)| {
                digits | u64::MAX << (low.max(first) - first) & u64::MAX >> (last - high.min(last))
            });
            let arc = Arc { bytes: ByteSet::continuations(digits), to: EXIT };
            *self.leaves.entry(digits).or_insert_with(|| self.automaton.add_state(&[arc]))
        } else {
            let targets = self.targets(codes, first, bits - 6);
            *self.inner.entry(targets).or_insert_with(|| {
                let mut arcs = Vec::with_capacity(targets.len());
                add_arcs(&targets, 0x80, &mut arcs);
                self.automaton.add_state(&arcs)
            })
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

    fn accepts(states: &Automaton, state: u32, bytes: &[u8]) -> bool {
        let [byte, rest @ ..] = bytes else { return false };
        (states.arcs_of(state).iter().filter(|arc| arc.bytes.contains(*byte)))
            .any(|arc| if arc.to == EXIT { rest.is_empty() } else { accepts(states, arc.to, rest) })
    }

    #[test]
    fn reads_exactly_the_members_in_both_directions() {
        let set = crate::syntax::word_chars();
        let forward = automaton(&set);
        let backward = forward.reversed();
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
        assert_eq!(any.states.len(), 8);
        for bad in [&b"\xED\xA0\x80"[..], b"\xC0\x80", b"\xE0\x9F\xBF", b"\xF4\x90\x80\x80"] {
            assert!(!accepts(&any, 0, bad));
        }
    }
}
