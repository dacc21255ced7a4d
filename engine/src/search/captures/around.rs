//! The groups of a pattern that has `\K`, or groups inside look-around.
//!
//! The pattern's DFA does not enter look-around. It only records, by an extra tag, each position at
//! which the match passed one that has groups. Another tag records `\K`. The body of the
//! look-around is then run from those positions by a DFA of its own, the last position first, until
//! all its groups are set.

use super::read::{Reader, for_each_tag};
use super::slots::{Slot, Slots};
use super::trace::Trace;
use crate::dfa::{Dfa, Program, ProgramOptions};
use crate::nfa::{PassId, SlotId};
use crate::search::around::Evaluator;
use crate::sort;
use crate::syntax::{Direction, Span};

/// A cache's DFAs for the groups in look-around, each made when it is first needed.
#[derive(Debug, Default)]
pub(in crate::search) struct AroundDfas(Vec<Option<Box<Dfa>>>);

/// What the runs for one match share.
pub(in crate::search) struct AroundReader<'a> {
    pub(in crate::search) program: &'a Program,
    pub(in crate::search) dfas: &'a mut AroundDfas,
    pub(in crate::search) trace: &'a mut Trace,
    pub(in crate::search) evaluator: &'a mut Evaluator,
    pub(in crate::search) haystack: &'a [u8],
}

impl AroundReader<'_> {
    /// Writes as many groups of a known match as `slots` has room for. `dfa` is for the pattern.
    pub(in crate::search) fn of_match(&mut self, dfa: &mut Dfa, span: Span, slots: &mut Slots<'_>) {
        slots.clear();
        let kept_from = self.read(dfa, (span.start, Some(span.end)), slots.all());
        slots.put_match(kept_from, span.end);
    }

    /// Sets those of `slots` that are unset, by the match from a start, whose end may be known.
    /// Gives the position of its last `\K`, or else that start.
    fn read(&mut self, dfa: &mut Dfa, bounds: (usize, Option<usize>), slots: &mut [Slot]) -> usize {
        let (mut tags, mut passes, mut kept_from) = (Vec::new(), Vec::new(), bounds.0);
        let AroundReader { trace, evaluator, haystack, .. } = self;
        let mut reader = Reader { dfa, trace, evaluator, haystack };
        for_each_tag(&mut reader, bounds, &mut |slot, at| match slot.as_pass() {
            Some(pass) if slots.len() > 2 => passes.push((at, pass)),
            None if slot == SlotId::KEEP => kept_from = kept_from.max(at),
            None if slots.get(slot.0 as usize) == Some(&Slot::UNSET) => tags.push((at, slot)),
            _ => {}
        });
        for (at, slot) in tags {
            slots[slot.0 as usize] = slots[slot.0 as usize].max(Slot::at(at));
        }
        sort::by_key(&mut passes, |own| std::cmp::Reverse(own.0));
        passes.into_iter().for_each(|(at, pass)| self.read_pass(pass, at, slots));
        kept_from
    }

    fn read_pass(&mut self, pass: PassId, at: usize, slots: &mut [Slot]) {
        let (program, assertions) = (self.program, self.program.assertions());
        let around = assertions.with_groups(pass);
        if around.groups.iter().all(|group| slots[2 * group.0 as usize] != Slot::UNSET) {
            return;
        }
        let bounds = match assertions.direction(around.assertion) {
            Direction::Ahead => (at, None),
            Direction::Behind => {
                let start =
                    self.evaluator.start_behind(program, around.assertion, self.haystack, at);
                (start.expect("the match has passed the look-behind"), Some(at))
            }
        };
        if self.dfas.0.len() <= pass.index() {
            self.dfas.0.resize_with(pass.index() + 1, || None);
        }
        let mut dfa = self.dfas.0[pass.index()].take().unwrap_or_else(|| {
            // A match that has to end at one position need not be the preferred one of all.
            let options =
                ProgramOptions { longest: bounds.1.is_some(), ..program.options.for_assertion() };
            let own = Program::new(around.nfa.clone(), program.assertions.clone(), options);
            Dfa::for_captures(&own, &[])
        });
        self.read(&mut dfa, bounds, slots);
        self.dfas.0[pass.index()] = Some(dfa);
    }
}
