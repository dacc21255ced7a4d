//! The subset step: from a list of NFA threads and a symbol to the next list.
//!
//! A state holds the threads that have just read a byte, in order of preference, and what the
//! assertions need to know of that byte. Their ε-closure is taken only when the next symbol is
//! known, since assertions look at it too. So a match is reported by the transition after its end.
//!
//! While no match has been seen the state is `searching`, and a new thread begins at each
//! position, behind all others. A match ends that, and drops the threads behind its own.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use hashbrown::HashMap;

use super::alphabet::ColumnId;
use super::notes::{Notes, Origin};
use super::{Blueprint, Flags, Goal};
use crate::nfa::{Closure, NodeId, NodeSet, Place, SlotId, Trail, Visitor};
use crate::syntax::{ByteSet, PatternId, Side};

/// All of a state but its threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Header {
    /// The side from which the scan has come.
    pub(super) behind: Side,
    pub(super) searching: bool,
    pub(super) sequel: Option<Sequel>,
    /// How many threads, at the front, are known never to match. They are kept so that a thread
    /// which joins one of them can be dropped.
    pub(super) doomed: u32,
    /// How many threads, after those, began at the last `FRESH` position.
    pub(super) elders: u32,
    /// How many numbers follow the threads. For groups, each thread's number tells which crossing
    /// of the last note is its own. They are left out if all are 0.
    pub(super) histories: u32,
}

/// Turns the state at the end of a match into the start of the next search. All threads that
/// outlive the match are doomed, or it would not have been the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sequel {
    /// The next match may start here.
    Here,
    /// It may start at the next position.
    Next,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Subset {
    pub(super) header: Header,
    pub(super) threads: Vec<NodeId>,
}

impl Subset {
    pub(crate) fn memory(&self) -> usize {
        size_of::<Subset>() + size_of_val(&*self.threads)
    }
}

/// What one step gathers.
#[derive(Debug)]
struct Harvest {
    goal: Goal,
    threads: Vec<NodeId>,
    reached: NodeSet,
    accepted: Vec<PatternId>,
    may_accept: bool,
    /// For groups: the thread being followed, and where each new thread and the match came from.
    parent: u32,
    origins: Vec<Origin>,
    match_origin: Origin,
    histories: Vec<u32>,
    notes: Notes,
}

impl Visitor for Harvest {
    #[inline]
    fn reach(&mut self, target: NodeId, trail: Trail) {
        if self.reached.insert(target) {
            self.threads.push(target);
            if self.goal == Goal::Groups {
                self.origins.push(Origin { parent: self.parent, trail });
            }
        }
    }

    #[inline]
    fn mark(&mut self, slot: SlotId, trail: Trail) -> Trail {
        if self.goal == Goal::Groups { self.notes.extend_trail(trail, slot) } else { trail }
    }

    fn accept(&mut self, pattern: PatternId, trail: Trail) -> ControlFlow<()> {
        if !self.may_accept {
            return ControlFlow::Continue(());
        }
        self.accepted.push(pattern);
        self.match_origin = Origin { parent: self.parent, trail };
        if self.goal.prefers() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Harvest {
    /// Gives each new thread its history. A step on which one crosses a mark is noted, with one
    /// crossing for each run of threads that came the same way. Also gives the label.
    fn note_origins(&mut self, before: &[NodeId], checkpoint: usize) -> (bool, u32) {
        let traced = |origin: Origin| {
            let parent =
                before.get(origin.parent as usize).map_or(0, |history| history.index() as u32);
            Origin { parent, ..origin }
        };
        self.origins.iter_mut().for_each(|origin| *origin = traced(*origin));
        let is_noted = self.origins.iter().any(|origin| origin.trail != Trail::NONE);
        if is_noted {
            let runs = (0..).zip(self.origins.chunk_by(|a, b| a == b));
            self.histories.extend(runs.flat_map(|(number, run)| run.iter().map(move |_| number)));
            self.origins.dedup();
        } else {
            self.histories.extend(self.origins.iter().map(|origin| origin.parent));
        }
        if self.histories.iter().all(|&history| history == 0) {
            self.histories.clear();
        }
        let of_match = (!self.accepted.is_empty()).then(|| traced(self.match_origin));
        (is_noted, self.notes.add_origins(checkpoint, of_match, is_noted.then_some(&self.origins)))
    }
}

/// The step of a thread that has just begun. Many patterns make that the widest closure by far,
/// and nearly every state needs it.
#[derive(Clone, Debug)]
struct Beginning {
    threads: Range<usize>,
    accepted: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Stepper {
    blueprint: Arc<Blueprint>,
    closure: Closure,
    harvest: Harvest,
    beginnings: HashMap<(Side, u16), Beginning>,
    begun_threads: Vec<NodeId>,
    begun_accepted: Vec<PatternId>,
}

impl Stepper {
    pub(super) fn new(blueprint: Arc<Blueprint>, goal: Goal) -> Stepper {
        let harvest = Harvest {
            goal,
            threads: Vec::new(),
            reached: NodeSet::new(&blueprint.nfa),
            accepted: Vec::new(),
            may_accept: true,
            parent: 0,
            origins: Vec::new(),
            match_origin: Origin::unmarked(0),
            histories: Vec::new(),
            notes: Notes::default(),
        };
        Stepper {
            closure: Closure::new(&blueprint.nfa),
            blueprint,
            harvest,
            beginnings: HashMap::new(),
            begun_threads: Vec::new(),
            begun_accepted: Vec::new(),
        }
    }

    /// The threads of the state that the last step led to.
    pub(super) fn threads(&self) -> &[NodeId] {
        &self.harvest.threads
    }

    #[inline]
    pub(super) fn notes(&self) -> &Notes {
        &self.harvest.notes
    }

    pub(super) fn forget_notes(&mut self) {
        self.harvest.notes.clear();
    }

    /// Whether a new thread begins at each position.
    pub(super) fn searches(&self) -> bool {
        matches!(self.harvest.goal, Goal::Leftmost | Goal::Set) && !self.blueprint.anchored
    }

    /// The target's header, and the transition's flags and label.
    pub(super) fn step(
        &mut self,
        from: Header,
        threads: &[NodeId],
        id: ColumnId,
    ) -> (Header, Flags, u32) {
        let goal = self.harvest.goal;
        let column = self.blueprint.alphabet.columns[id.index()];
        let (byte, behind) = (column.byte, column.behind(goal));
        let place = match goal {
            Goal::Start => Place { left: column.as_left, right: from.behind, byte },
            _ => Place { left: from.behind, right: column.as_right, byte },
        };
        let inside_char = byte.is_some_and(|byte| ByteSet::CONTINUATION.contains(byte));
        self.harvest.may_accept =
            !(inside_char && self.blueprint.guards_chars && goal != Goal::Start);
        let beginning = self.searches().then(|| self.beginning(place, id));
        let notes_before = self.harvest.notes.checkpoint();
        self.restart();

        let (threads, histories) = threads.split_at(threads.len() - from.histories as usize);
        let (doomed, living) = threads.split_at(from.doomed as usize);
        let (elders, juniors) = living.split_at(from.elders as usize);
        let mut ends = [0; 3];
        let mut matched_in = None;
        for (rank, group) in [doomed, elders, juniors].into_iter().enumerate() {
            if matched_in.is_none() && self.follow(group, place).is_break() {
                matched_in = Some(rank);
            }
            ends[rank] = self.harvest.threads.len();
        }
        let mut begins = from.searching && matched_in.is_none();
        let mut searching = from.searching;
        if let Some(sequel) = from.sequel {
            self.begin(beginning.as_ref().filter(|_| begins));
            self.harvest.accepted.clear();
            (ends, matched_in) = ([self.harvest.threads.len(); 3], None);
            (begins, searching) = (sequel == Sequel::Here, true);
        }
        self.begin(beginning.as_ref().filter(|_| begins));

        let matched = !self.harvest.accepted.is_empty();
        searching &= !(matched && goal.prefers());
        let [doomed, mut elders_end, old_end] = ends;
        let fresh = begins && old_end == doomed;
        let done = byte.is_none() || !searching && self.harvest.threads.len() == doomed;
        let mut flags =
            Flags::MATCH.when(matched) | Flags::FRESH.when(fresh) | Flags::DONE.when(done);
        let tracks_starts = goal == Goal::Leftmost && self.blueprint.tracks_starts;
        let label = match goal {
            Goal::Leftmost => {
                flags = flags
                    | Flags::EMPTY.when(matched && begins)
                    | Flags::LOOSE.when(tracks_starts && matched_in == Some(2));
                self.harvest.accepted.first().map_or(0, |pattern| pattern.0)
            }
            Goal::Start => 0,
            Goal::Set if matched => {
                flags = flags | Flags::NOTED;
                self.harvest.notes.add_patterns(&self.harvest.accepted)
            }
            Goal::Set => 0,
            Goal::Groups => {
                let (is_noted, label) = self.harvest.note_origins(histories, notes_before);
                flags = flags | Flags::NOTED.when(is_noted);
                label
            }
        };

        if done {
            // The next search takes this symbol too, unless it would find an empty match first.
            self.restart();
            let next = beginning.filter(|next| goal == Goal::Leftmost && next.accepted.is_empty());
            self.begin(next.as_ref());
            let restarted = matched && byte.is_some() && next.is_some();
            let elders = if tracks_starts { self.harvest.threads.len() as u32 } else { 0 };
            let header = Header { behind, searching: self.searches(), elders, ..Header::default() };
            return (header, flags | (Flags::RESTARTED | Flags::FRESH).when(restarted), label);
        }
        if fresh {
            elders_end = self.harvest.threads.len();
        }
        let unordered = if goal.prefers() { doomed } else { self.harvest.threads.len() };
        self.harvest.threads[..unordered].sort_unstable();
        let elders = if tracks_starts { (elders_end - doomed) as u32 } else { 0 };
        let Harvest { threads, histories, .. } = &mut self.harvest;
        threads.extend(histories.iter().map(|&history| NodeId::stand_in(history)));
        let (doomed, histories) = (doomed as u32, histories.len() as u32);
        (Header { behind, searching, sequel: None, doomed, elders, histories }, flags, label)
    }

    fn restart(&mut self) {
        self.closure.restart();
        self.harvest.reached.clear();
        self.harvest.threads.clear();
        self.harvest.accepted.clear();
        self.harvest.origins.clear();
        self.harvest.histories.clear();
        self.harvest.parent = 0;
    }

    fn follow(&mut self, threads: &[NodeId], place: Place) -> ControlFlow<()> {
        for &thread in threads {
            self.closure.follow(&self.blueprint.nfa, thread, place, &mut self.harvest)?;
            self.harvest.parent += 1;
        }
        ControlFlow::Continue(())
    }

    fn beginning(&mut self, place: Place, column: ColumnId) -> Beginning {
        if let Some(known) = self.beginnings.get(&(place.left, column.0)) {
            return known.clone();
        }
        if size_of_val(&*self.begun_threads) + size_of_val(&*self.begun_accepted)
            > self.blueprint.cache_limit
        {
            self.beginnings.clear();
            self.begun_threads.clear();
            self.begun_accepted.clear();
        }
        self.restart();
        let _ = self.follow(&[self.blueprint.nfa.start], place);
        let before = (self.begun_threads.len(), self.begun_accepted.len());
        self.begun_threads.extend(&self.harvest.threads);
        self.begun_accepted.extend(&self.harvest.accepted);
        let threads = before.0..self.begun_threads.len();
        let beginning = Beginning { threads, accepted: before.1..self.begun_accepted.len() };
        self.beginnings.insert((place.left, column.0), beginning.clone());
        beginning
    }

    fn begin(&mut self, beginning: Option<&Beginning>) {
        let Some(beginning) = beginning else { return };
        for &thread in &self.begun_threads[beginning.threads.clone()] {
            self.harvest.reach(thread, Trail::NONE);
        }
        self.harvest.accepted.extend(&self.begun_accepted[beginning.accepted.clone()]);
    }
}
