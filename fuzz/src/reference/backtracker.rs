//! A plain backtracker, for what the PikeVM lacks: Perl's constructs, and the longest match.
//!
//! It tries one path at a time, in order of preference. It never comes to an instruction twice at one
//! position, which is the regex crate's rule for loops that match the empty word. Look-around and
//! atomic groups are searches of their own, from the position at which they are met.

use std::cell::Cell;

use hashbrown::HashSet;
use regex_automata::util::look::{Look, LookMatcher};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::matcher::Matcher;
use super::perl::{AHEAD, ATOMIC, BEHIND, KEEP, NOT_AHEAD, NOT_BEHIND};
use crate::question::{Found, Groups};
use crate::{Case, Flag};

/// Larger programs are not worth the time.
const MOST_INSTRUCTIONS: usize = 20_000;
/// For one haystack. Each level of look-around multiplies the steps by its length.
const MOST_STEPS: u64 = 20_000_000;

/// The place of an instruction in the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Label(usize);

/// Every search ends here.
const END: Label = Label(0);

enum Instruction {
    End,
    Text(Box<[u8]>, Label),
    Class(Class, Label),
    Look(Look, Label),
    /// In order of preference.
    Choose(Vec<Label>),
    Save(usize, Label),
    Atomic(Label, Label),
    Ahead {
        body: Label,
        is_positive: bool,
        next: Label,
    },
    /// Each alternative comes with its greatest length.
    Behind {
        alternatives: Vec<(Label, usize)>,
        is_positive: bool,
        next: Label,
    },
}

type Slots = Vec<Option<usize>>;
type Visited = HashSet<(Label, usize)>;

/// Which of the paths from one start is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    First,
    Longest,
    EndingAt(usize),
}

pub(super) struct Backtracker {
    program: Vec<Instruction>,
    steps: Cell<u64>,
    /// The start of each pattern, and its number of slots.
    patterns: Vec<(Label, usize)>,
    looks: LookMatcher,
    wanted: Wanted,
    is_utf8: bool,
}

impl Backtracker {
    /// `None` if the patterns are too large.
    pub(super) fn new(case: &Case, trees: &[Hir]) -> Option<Backtracker> {
        let mut own = Backtracker {
            program: vec![Instruction::End],
            steps: Cell::new(0),
            patterns: Vec::new(),
            looks: LookMatcher::new(),
            wanted: if case.has(Flag::Longest) { Wanted::Longest } else { Wanted::First },
            is_utf8: case.has(Flag::Str),
        };
        own.looks.set_line_terminator(case.terminator());
        for tree in trees {
            let start = own.compile(tree, END)?;
            own.patterns.push((start, 2 * last_group(tree) + 2));
        }
        Some(own)
    }

    fn add(&mut self, instruction: Instruction) -> Option<Label> {
        self.program.push(instruction);
        (self.program.len() < MOST_INSTRUCTIONS).then_some(Label(self.program.len() - 1))
    }

    fn compile(&mut self, tree: &Hir, next: Label) -> Option<Label> {
        let instruction = match tree.kind() {
            HirKind::Empty => return Some(next),
            HirKind::Literal(text) => Instruction::Text(text.0.clone(), next),
            HirKind::Class(class) => Instruction::Class(class.clone(), next),
            HirKind::Look(look) => Instruction::Look(Look::from_repr(look.as_repr())?, next),
            HirKind::Concat(parts) => {
                return parts.iter().try_rfold(next, |next, part| self.compile(part, next));
            }
            HirKind::Alternation(all) => Instruction::Choose(
                all.iter().map(|one| self.compile(one, next)).collect::<Option<_>>()?,
            ),
            HirKind::Repetition(repetition) => return self.repeat(repetition, next),
            HirKind::Capture(group) => match group.name.as_deref() {
                // Nothing else sets the slot for the start of the match.
                Some(KEEP) => Instruction::Save(0, next),
                Some(ATOMIC) => Instruction::Atomic(self.compile(&group.sub, END)?, next),
                Some(kind @ (AHEAD | NOT_AHEAD)) => {
                    let body = self.compile(&group.sub, END)?;
                    Instruction::Ahead { body, is_positive: kind == AHEAD, next }
                }
                Some(kind @ (BEHIND | NOT_BEHIND)) => {
                    let all = match group.sub.kind() {
                        HirKind::Alternation(all) => all,
                        _ => std::slice::from_ref(&*group.sub),
                    };
                    let longest = |one: &Hir| one.properties().maximum_len().unwrap_or(usize::MAX);
                    let compile = |one| Some((self.compile(one, END)?, longest(one)));
                    let alternatives = all.iter().map(compile).collect::<Option<_>>()?;
                    Instruction::Behind { alternatives, is_positive: kind == BEHIND, next }
                }
                _ => {
                    let close = self.add(Instruction::Save(2 * group.index as usize + 1, next))?;
                    Instruction::Save(2 * group.index as usize, self.compile(&group.sub, close)?)
                }
            },
        };
        self.add(instruction)
    }

    /// As in the regex crate, `x{2,}` is `xx+`, and `x*` is `(?:x+)?`.
    fn repeat(&mut self, repetition: &Repetition, exit: Label) -> Option<Label> {
        let &Repetition { min, max, greedy, ref sub } = repetition;
        let choose =
            |more| Instruction::Choose(if greedy { vec![more, exit] } else { vec![exit, more] });
        let (entry, copies) = match max {
            Some(max) => {
                let optional =
                    |rest, _| self.compile(sub, rest).and_then(|own| self.add(choose(own)));
                ((min..max).try_fold(exit, optional)?, min)
            }
            None => {
                let again = self.add(Instruction::End)?;
                let first = self.compile(sub, again)?;
                self.program[again.0] = choose(first);
                match min {
                    0 if may_be_empty(sub) || has_empty_class(sub) => (self.add(choose(first))?, 0),
                    0 => (again, 0),
                    _ => (first, min - 1),
                }
            }
        };
        (0..copies).try_fold(entry, |next, _| self.compile(sub, next))
    }

    /// The end and the slots of the wanted path from `start`.
    fn run(
        &self,
        haystack: &[u8],
        start: (Label, usize, Slots),
        wanted: Wanted,
        visited: &mut Visited,
    ) -> Option<(usize, Slots)> {
        let (mut pending, mut longest) = (vec![start], None::<(usize, Slots)>);
        while let Some((label, at, mut slots)) = pending.pop() {
            if self.steps.replace(self.steps.get() + 1) > MOST_STEPS {
                return None;
            } else if !visited.insert((label, at)) {
                continue;
            }
            let nested = |body, slots: &Slots| {
                self.run(haystack, (body, at, slots.clone()), Wanted::First, &mut Visited::new())
            };
            let onward = match &self.program[label.0] {
                Instruction::End => match wanted {
                    Wanted::Longest if longest.as_ref().is_none_or(|own| own.0 < at) => {
                        longest = Some((at, slots));
                        None
                    }
                    Wanted::First => return Some((at, slots)),
                    Wanted::EndingAt(end) if end == at => return Some((at, slots)),
                    _ => None,
                },
                Instruction::Text(text, next) => {
                    haystack[at..].starts_with(text).then_some((*next, at + text.len(), slots))
                }
                Instruction::Class(class, next) => {
                    member_len(class, &haystack[at..]).map(|len| (*next, at + len, slots))
                }
                Instruction::Look(look, next) => {
                    self.looks.matches(*look, haystack, at).then_some((*next, at, slots))
                }
                Instruction::Choose(all) => {
                    pending.extend(all.iter().rev().map(|&one| (one, at, slots.clone())));
                    None
                }
                Instruction::Save(slot, next) => {
                    slots[*slot] = Some(at);
                    Some((*next, at, slots))
                }
                Instruction::Atomic(body, next) => {
                    nested(*body, &slots).map(|(end, slots)| (*next, end, slots))
                }
                Instruction::Ahead { body, is_positive, next } => {
                    after_around(nested(*body, &slots), *is_positive, slots)
                        .map(|own| (*next, at, own))
                }
                Instruction::Behind { alternatives, is_positive, next } => {
                    let found = alternatives.iter().find_map(|&(body, longest)| {
                        let visited = &mut Visited::new();
                        (at.saturating_sub(longest)..=at).find_map(|start| {
                            let start = (body, start, slots.clone());
                            self.run(haystack, start, Wanted::EndingAt(at), visited)
                        })
                    });
                    after_around(found, *is_positive, slots).map(|own| (*next, at, own))
                }
            };
            pending.extend(
                onward.filter(|own| !matches!(wanted, Wanted::EndingAt(end) if own.1 > end)),
            );
        }
        longest
    }

    fn first_of(
        &self,
        patterns: &[usize],
        haystack: &[u8],
        from: usize,
    ) -> Option<(Found, Groups)> {
        let is_inside_char = |at: usize| haystack.get(at).is_some_and(|byte| byte >> 6 == 2);
        // What has failed from one start fails from the next too.
        let mut visited = vec![Visited::new(); patterns.len()];
        (from..=haystack.len()).filter(|&at| !(self.is_utf8 && is_inside_char(at))).find_map(
            |start| {
                let mut found =
                    patterns.iter().zip(&mut visited).filter_map(|(&pattern, visited)| {
                        let (label, slots) = self.patterns[pattern];
                        let own = self.run(
                            haystack,
                            (label, start, vec![None; slots]),
                            self.wanted,
                            visited,
                        );
                        Some((pattern, own?))
                    });
                let (pattern, (end, mut slots)) = match self.wanted {
                    Wanted::Longest => found.min_by_key(|own| std::cmp::Reverse(own.1.0))?,
                    _ => found.next()?,
                };
                let start = slots[0].unwrap_or(start);
                (slots[0], slots[1]) = (Some(start), Some(end));
                Some((
                    (pattern, start, end),
                    slots.chunks(2).map(|own| own[0].zip(own[1])).collect(),
                ))
            },
        )
    }
}

impl Matcher for Backtracker {
    fn search(&mut self, haystack: &[u8], start: usize) -> Option<(Found, Groups)> {
        self.first_of(&Vec::from_iter(0..self.patterns.len()), haystack, start)
    }

    fn matching_patterns(&mut self, haystack: &[u8], start: usize) -> Vec<usize> {
        let matches = |&pattern: &usize| self.first_of(&[pattern], haystack, start).is_some();
        (0..self.patterns.len()).filter(matches).collect()
    }

    fn begin(&mut self) {
        self.steps.set(0);
    }

    fn has_given_up(&self) -> bool {
        self.steps.get() > MOST_STEPS
    }
}

/// The slots with which a path goes on after look-around, whose body has `found` a match or none.
fn after_around(found: Option<(usize, Slots)>, is_positive: bool, before: Slots) -> Option<Slots> {
    match found {
        Some((_, slots)) => is_positive.then_some(slots),
        None => (!is_positive).then_some(before),
    }
}

/// The length of the member of `class` that `text` starts with.
fn member_len(class: &Class, text: &[u8]) -> Option<usize> {
    match class {
        Class::Bytes(class) => {
            let byte = text.first()?;
            class.iter().any(|range| (range.start()..=range.end()).contains(byte)).then_some(1)
        }
        Class::Unicode(class) => {
            let c = text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
            let range = class.ranges().get(class.ranges().partition_point(|own| own.end() < c))?;
            (range.start() <= c).then_some(c.len_utf8())
        }
    }
}

fn may_be_empty(tree: &Hir) -> bool {
    match tree.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(own) if own.min == 0 => true,
        HirKind::Alternation(all) => all.iter().any(may_be_empty),
        HirKind::Capture(own) if own.index == 0 && own.name.as_deref() != Some(ATOMIC) => true,
        other => other.subs().iter().all(may_be_empty),
    }
}

fn last_group(tree: &Hir) -> usize {
    let own = if let HirKind::Capture(group) = tree.kind() { group.index as usize } else { 0 };
    tree.kind().subs().iter().map(last_group).fold(own, usize::max)
}

/// Whether a part of `tree` outside look-around matches nothing.
fn has_empty_class(tree: &Hir) -> bool {
    match tree.kind() {
        HirKind::Class(class) => class.is_empty(),
        HirKind::Capture(group)
            if matches!(group.name.as_deref(), Some(AHEAD | NOT_AHEAD | BEHIND | NOT_BEHIND)) =>
        {
            false
        }
        kind => kind.subs().iter().any(has_empty_class),
    }
}
