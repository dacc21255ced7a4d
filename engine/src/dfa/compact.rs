//! The smallest DFA for `is_match`, in a form that takes about one instruction for each byte.
//!
//! The question needs no priorities, starts or labels, so the DFA can be a plain acceptor: once a
//! match is certain or impossible it stays in one state, and no transition has an output to test.
//! Minimizing that acceptor merges far more states than minimizing a search table does.
//!
//! With up to ten states, the whole column of a byte fits in one word, as six bits for each state.
//! A state is then the shift that brings its own field down, and a step is `column >> state`, which
//! takes one cycle where a load takes four. A larger acceptor is a table of bytes, and mostly has a
//! [second one](super::pairs) that takes two bytes in a step.

#![allow(unsafe_code)]

use std::hint::select_unpredictable;
use std::ptr;

use super::alphabet::ColumnId;
use super::hopcroft;
use super::pairs::{PairTable, SYMBOLS};
use super::program::Program;
use super::row_lanes::{ROW_LANES, RowBounds, Steps};
use super::run::Undecided;
use super::table::Table;
use super::transition::{Flags, StateId};
use crate::syntax::Side;
use crate::tuning::Feature;

const FIELD_BITS: usize = 6;
const FIELD_MASK: u8 = (1 << FIELD_BITS) - 1;
const MOST_SHIFT_STATES: usize = 64 / FIELD_BITS;
const MOST_STATES: usize = 256;
/// Stands for the edge of the haystack among the bytes. A step on it leaves the state as it is.
const EDGE: usize = SYMBOLS - 1;

/// The states that never change, before minimization. The table's own come after them.
const MATCHED: u32 = 0;
const DEAD: u32 = 1;
/// The haystack has a byte beyond ASCII, which this DFA does not read.
const QUIT: u32 = 2;
const FINAL_STATES: u32 = 3;

#[derive(Debug)]
pub(crate) struct CompactDfa {
    transitions: Transitions,
    /// The start state by the byte before the search, or the edge.
    starts: [u8; SYMBOLS],
    /// The answer if the haystack ends in each state. `None` for the state that has quit.
    answers: [Option<bool>; MOST_STATES],
    /// The states below this one are final.
    first_live: u8,
    /// Whether a start state shows that no attempt is under way. Over ASCII alone, an attempt that
    /// needs another character next looks like none at all, and may have been merged with a start.
    knows_idle: bool,
    /// Whether it reads ASCII alone, though its text has been seen to have other bytes.
    is_likely_to_quit: bool,
    states: usize,
}

#[derive(Debug)]
enum Transitions {
    /// For each byte, the target of each state.
    Shifts([u64; SYMBOLS]),
    /// Column by column, each as long as there are states, and the address of each byte's column.
    Bytes { columns: [usize; SYMBOLS], _cells: Vec<u8>, pairs: Option<Box<PairTable>> },
}

/// An acceptor, as rows of targets.
struct Acceptor {
    width: usize,
    next: Vec<u32>,
    answers: Vec<Option<bool>>,
}

impl CompactDfa {
    pub(crate) const MOST_STATES: usize = MOST_STATES;

    /// From the `complete` table for the earliest match, unless that has too many states.
    pub(crate) fn new(
        complete: &Table,
        program: &Program,
        expects_every_byte: bool,
    ) -> Option<Box<CompactDfa>> {
        let alphabet = &complete.alphabet;
        if alphabet.has_variants {
            return None;
        }
        let Acceptor { width, next, answers } = Acceptor::new(complete, program);
        let blocks = match program.options.tuning.allows(Feature::Minimization) {
            true => {
                let kind = |answer: &Option<bool>| answer.map_or(2, u32::from);
                hopcroft::partition(width, &next, &Vec::from_iter(answers.iter().map(kind)))
            }
            false => (0..answers.len() as u32).collect(),
        };
        let start_after = |column| match complete.start_after(column) {
            _ if program.options.anchored && column != ColumnId::EDGE => DEAD,
            Some(state) => state.index() as u32 + FINAL_STATES,
            None => QUIT,
        };
        let start_states = Vec::from_iter((0..=width as u16).map(ColumnId).map(start_after));

        // One member of each block that can be reached, the final ones first.
        let mut members: Vec<Option<usize>> = vec![None; answers.len()];
        let mut pending = start_states.clone();
        while let Some(state) = pending.pop().map(|state| state as usize) {
            if members[blocks[state] as usize].is_none() {
                members[blocks[state] as usize] = Some(state);
                pending.extend(&next[state * width..][..width]);
            }
        }
        let numbers = Vec::from_iter(members.iter().scan(0, |count, member| {
            Some(std::mem::replace(count, *count + usize::from(member.is_some())))
        }));
        let finals = members[..FINAL_STATES as usize].iter().flatten().count();
        let members = Vec::from_iter(members.into_iter().flatten());
        let states = members.len();
        if states > MOST_STATES {
            return None;
        }

        let next = &next;
        let scale = if states <= MOST_SHIFT_STATES { FIELD_BITS } else { 1 };
        let number = |state: u32| (numbers[blocks[state as usize] as usize] * scale) as u8;
        // One more column, after those of the bytes, is for the edge.
        let targets = |index: usize| {
            let target = move |&own: &usize| {
                if index < width { next[own * width + index] } else { own as u32 }
            };
            members.iter().map(target).map(number)
        };
        let column_of = |byte: usize| alphabet.first_column.get(byte).copied();
        let index_of = |byte| column_of(byte).map_or(width, |own| own.index() - 1);
        let transitions = if states <= MOST_SHIFT_STATES {
            let pack = |index| targets(index).rfold(0, |all, to| all << FIELD_BITS | u64::from(to));
            let packed = Vec::from_iter((0..=width).map(pack));
            Transitions::Shifts(std::array::from_fn(|byte| packed[index_of(byte)]))
        } else {
            let cells = Vec::from_iter((0..=width).flat_map(targets));
            let address =
                |byte| cells[index_of(byte) * states..][..states].as_ptr().expose_provenance();
            let pairs = PairTable::new(&cells, states, index_of);
            Transitions::Bytes { columns: std::array::from_fn(address), pairs, _cells: cells }
        };
        let start = |byte| number(start_states[column_of(byte).unwrap_or(ColumnId::EDGE).index()]);
        let looks_like_start = |&state: &u32| {
            start_states.iter().any(|&start| blocks[start as usize] == blocks[state as usize])
        };
        let mut like_starts = (FINAL_STATES..answers.len() as u32).filter(looks_like_start);
        let mut dfa = Box::new(CompactDfa {
            knows_idle: !complete.is_ascii_only()
                || like_starts.all(|state| start_states.contains(&state)),
            is_likely_to_quit: expects_every_byte && complete.is_ascii_only(),
            transitions,
            starts: std::array::from_fn(start),
            answers: [None; MOST_STATES],
            first_live: (finals * scale) as u8,
            states,
        });
        for (index, &member) in members.iter().enumerate() {
            dfa.answers[index * scale] = answers[member];
        }
        Some(dfa)
    }

    pub(crate) fn states(&self) -> usize {
        self.states
    }

    /// Whether a match starts at or after `from`. Past `idle_from`, it stops when it finds itself
    /// where a new search would start.
    #[inline(always)]
    pub(crate) fn is_match(
        &self,
        haystack: &[u8],
        from: usize,
        idle_from: usize,
    ) -> Result<bool, Undecided> {
        let last = match &self.transitions {
            Transitions::Shifts(columns) => {
                self.run(haystack, (from, idle_from), FIELD_MASK, twice(by_shift(columns)))
            }
            Transitions::Bytes { .. } if self.is_likely_to_quit && !haystack[from..].is_ascii() => {
                return Err(Undecided::Lacking);
            }
            Transitions::Bytes { pairs: Some(pairs), .. } => {
                // SAFETY: `run` gives a start state or the result of another step.
                let step = |state, pair| u64::from(unsafe { pairs.step(state as usize, pair) });
                self.run(haystack, (from, idle_from), u8::MAX, step)
            }
            Transitions::Bytes { columns, .. } => {
                self.run(haystack, (from, idle_from), u8::MAX, twice(by_load(columns)))
            }
        };
        self.answer(last?).ok_or(Undecided::Lacking)
    }

    /// The state that decides each of the `rows` of `buffer` that has a bit in `open`.
    #[inline]
    pub(crate) fn run_rows(
        &self,
        buffer: &[u8],
        rows: &mut RowBounds,
        open: u64,
    ) -> [u8; ROW_LANES] {
        let (start, first_live) = (self.starts[EDGE], self.first_live);
        match &self.transitions {
            Transitions::Shifts(columns) => {
                Steps::<_, FIELD_MASK> { start, first_live, step: by_shift(columns) }
                    .run(buffer, rows, open)
            }
            Transitions::Bytes { columns, .. } => {
                Steps::<_, { u8::MAX }> { start, first_live, step: by_load(columns) }
                    .run(buffer, rows, open)
            }
        }
    }

    /// Whether a haystack has a match if its run ends in `state`. `None` if the DFA has quit.
    #[inline(always)]
    pub(crate) fn answer(&self, state: u8) -> Option<bool> {
        self.answers[usize::from(state)]
    }

    /// The state at the end, or the final state on the way. Only the bits of `mask` count.
    #[inline(always)]
    fn run(
        &self,
        haystack: &[u8],
        (from, idle_from): (usize, usize),
        mask: u8,
        step: impl Fn(u64, [usize; 2]) -> u64,
    ) -> Result<u8, Undecided> {
        let mask = u64::from(mask);
        let is_final = |state: u64| state & mask < u64::from(self.first_live);
        let behind = haystack.get(from.wrapping_sub(1)).map_or(EDGE, |&byte| usize::from(byte));
        let (mut state, mut at) = (u64::from(self.starts[behind]), from);
        // Testing for a final state after each byte would double the work, and with more than four
        // between two tests, more steps would be taken in vain.
        let (chunks, tail) = haystack[from..].as_chunks();
        for chunk in chunks {
            let [a, b, c, d] = chunk.map(usize::from);
            (state, at) = (step(step(state, [a, b]), [c, d]), at + chunk.len());
            if is_final(state) {
                return Ok((state & mask) as u8);
            }
            if at > idle_from && state & mask == self.starts[d].into() && self.knows_idle {
                return Err(Undecided::Idle(at));
            }
        }
        // The end of a loop over the last few bytes would be mispredicted. So the last three are
        // always read, and those before the tail count as the edge, which changes nothing.
        let state = match haystack.last_chunk() {
            Some(&[a, b, c]) => {
                let within =
                    |byte: u8, len| select_unpredictable(tail.len() >= len, byte.into(), EDGE);
                step(step(state, [within(a, 3), within(b, 2)]), [within(c, 1), EDGE])
            }
            None => {
                step(state, [0, 1].map(|index| tail.get(index).map_or(EDGE, |&byte| byte.into())))
            }
        };
        Ok((state & mask) as u8)
    }
}

#[inline(always)]
fn twice(step: impl Fn(u64, usize) -> u64) -> impl Fn(u64, [usize; 2]) -> u64 {
    move |state, [first, second]| step(step(state, first), second)
}

/// One step of [`Transitions::Shifts`]. The bits above the target's field are left as they come.
#[inline(always)]
fn by_shift(columns: &[u64; SYMBOLS]) -> impl Fn(u64, usize) -> u64 {
    |state, byte| columns[byte].wrapping_shr(state as u32)
}

/// One step of [`Transitions::Bytes`], from a start state or the result of another step.
#[inline(always)]
fn by_load(columns: &[usize; SYMBOLS]) -> impl Fn(u64, usize) -> u64 {
    |state, byte| {
        let column = ptr::with_exposed_provenance::<u8>(columns[byte]);
        // SAFETY: `CompactDfa::new` made each address that of a column of the cells, with a cell for
        // every state. Every start state and every cell is a state, and callers give no other.
        u64::from(unsafe { column.add(state as usize).read() })
    }
}

impl Acceptor {
    fn new(table: &Table, program: &Program) -> Acceptor {
        let alphabet = &table.alphabet;
        let width = alphabet.columns.len() - 1;
        let mut next = Vec::from_iter((0..FINAL_STATES).flat_map(|state| vec![state; width]));
        let mut answers = vec![Some(true), Some(false), None];
        // A state that matches before every ASCII symbol also does before any other, unless an
        // assertion asks for that symbol's character, or the match could fall inside it.
        let (_, right) = program.nfa.looks.reads();
        let ignores_chars =
            !right.has(Side::WORD) && program.assertions.is_none() && !program.options.guards_chars;
        for state in (0..table.states).map(StateId::new) {
            let row = || alphabet.ids().map(|column| table.get(state, column));
            answers.push(Some(table.get(state, ColumnId::EDGE).has(Flags::MATCH)));
            next.extend(row().skip(1).map(|transition| match transition.entry {
                entry if entry.has(Flags::MATCH) => MATCHED,
                entry if entry.has(Flags::DONE) => DEAD,
                entry => entry.next().index() as u32 + FINAL_STATES,
            }));
            if table.is_ascii_only() {
                let has_matched = ignores_chars && row().all(|own| own.has(Flags::MATCH));
                next.push(if has_matched { MATCHED } else { QUIT });
            }
        }
        Acceptor { width, next, answers }
    }
}

#[cfg(test)]
mod tests {
    use super::super::program::{Goal, ProgramOptions};
    use super::super::{Run, complete};
    use super::*;
    use crate::nfa::{Nfa, Reading};

    fn automata(pattern: &str) -> (Table, Box<CompactDfa>) {
        let (tree, _) = crate::syntax::parse(pattern, &Default::default()).unwrap();
        let options = ProgramOptions {
            anchored: pattern.starts_with('^'),
            guards_chars: false,
            tracks_starts: false,
            has_many_patterns: false,
            longest: false,
            is_for_assertion: false,
            line_terminator: b'\n',
            cache_limit: 1 << 20,
            tuning: Default::default(),
        };
        let program = Program::new(Nfa::new(&[tree], Reading::Bytes), None, options);
        let table = complete(&program, Goal::Earliest, usize::MAX).unwrap();
        let compact = CompactDfa::new(&table, &program, false).unwrap();
        (table, compact)
    }

    #[test]
    fn only_states_that_differ_and_can_be_reached_are_kept() {
        // The start, one after `a`, one after `ab`, and the match.
        assert_eq!(automata("(?:x*|y+)abc").1.states(), 4);
        // The start, one after each digit, the dead state and the one that quits.
        assert_eq!(automata(r"^\d\d$").1.states(), 5);
    }

    #[test]
    fn all_forms_answer_as_the_checked_table_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let many_classes = format!(
            "aab|{}",
            String::from_iter(('0'..='9').chain('A'..='Z').chain('c'..='z')) + "-_=%@"
        );
        for (pattern, form) in [
            (r"a\w?b$", "shifts"),
            ("^[ab]*  ", "shifts"),
            (r"\b[ab]*a[ab]{3} ", "pairs"),
            (&many_classes, "bytes"),
        ] {
            let (table, compact) = automata(pattern);
            let actual = match &compact.transitions {
                Transitions::Shifts(_) => "shifts",
                Transitions::Bytes { pairs: Some(_), .. } => "pairs",
                Transitions::Bytes { pairs: None, .. } => "bytes",
            };
            assert_eq!(actual, form, "{pattern}");
            let mut matches = 0;
            for len in (0..2000).map(|round| round % 40) {
                let text = Vec::from_iter((0..len).map(|_| b"aab "[random.usize(..4)]));
                let from = random.usize(..=len.min(2));
                let mut run = Run::forward(&table, &text, from).unwrap();
                let last = run
                    .finish::<false>(&table, &text, (usize::MAX, usize::MAX), |_, _, _| ())
                    .unwrap();
                assert_eq!(compact.is_match(&text, from, usize::MAX), Ok(last.has(Flags::MATCH)));
                matches += usize::from(last.has(Flags::MATCH));
            }
            assert!(matches > 20, "{pattern}");
        }
        assert_eq!(
            automata(r"\w-").1.is_match("é-".as_bytes(), 0, usize::MAX),
            Err(Undecided::Lacking)
        );
    }
}
