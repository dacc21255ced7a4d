//! The subset step: from a list of NFA threads and a symbol to the next list.
//!
//! A state holds the threads that have just read a byte, in order of preference, and what the
//! assertions need to know of that byte. Their ε-closure is taken only when the next symbol is
//! known, since assertions look at it too. So a match is reported by the transition after its end.
//!
//! While no match has been seen the state is `searching`, and a new thread begins at each
//! position, behind all others. A match ends that, and drops the threads behind its own. For the
//! longest match, the list is cut by separators into the threads of each start, and a match drops
//! only the threads of later starts.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use hashbrown::HashMap;

use super::alphabet::ColumnId;
use super::program::{Goal, Program};
use super::questions::Answers;
use super::subset::{Header, NextStart};
use super::tags::{Origin, Tags};
use super::transition::Flags;
use crate::nfa::{
    AssertionId, Assertions, Closure, KnownVerdicts, Neighbour, NodeId, NodeSet, Place, SlotId,
    TagList, Visitor,
};
use crate::syntax::{ByteSet, PatternId};

/// The threads and the matches that one step leads to.
#[derive(Debug)]
struct Successors {
    goal: Goal,
    threads: Vec<NodeId>,
    reached: NodeSet,
    accepted: Vec<PatternId>,
    may_accept: bool,
    /// For captures: the thread being followed, and where each new thread and the match came from.
    parent: u32,
    origins: Vec<Origin>,
    match_origin: Origin,
    histories: Vec<u32>,
    tags: Tags,
    /// Whether a match drops the less preferred threads.
    stops_at_match: bool,
    /// For look-around: the symbols on the left and on the right, what is known beyond them, and
    /// the assertion that has to be known too.
    assertions: Option<Arc<Assertions>>,
    neighbours: [Neighbour; 2],
    verdicts: KnownVerdicts,
    answers: Answers,
    question: Option<AssertionId>,
}

impl Visitor for Successors {
    #[inline]
    fn reach(&mut self, target: NodeId, tags: TagList) {
        if self.reached.insert(target) {
            self.threads.push(target);
            if self.goal == Goal::Captures {
                self.origins.push(Origin { parent: self.parent, tags });
            }
        }
    }

    #[inline]
    fn tag(&mut self, slot: SlotId, tags: TagList) -> TagList {
        if self.goal == Goal::Captures { self.tags.append(tags, slot) } else { tags }
    }

    #[inline(never)]
    fn passes(&mut self, assertion: AssertionId, is_positive: bool) -> Option<bool> {
        let verdict =
            self.assertions.as_ref()?.verdict(assertion, self.neighbours, &mut self.verdicts);
        let answer = || self.answers.iter().find(|own| own.0 == assertion).map(|own| own.1);
        verdict.or_else(answer).map(|holds| holds == is_positive)
    }

    fn ask(&mut self, assertion: AssertionId) {
        self.question = Some(assertion);
    }

    fn accept(&mut self, pattern: PatternId, tags: TagList) -> ControlFlow<()> {
        if !self.may_accept {
            return ControlFlow::Continue(());
        }
        if self.accepted.is_empty() {
            self.match_origin = Origin { parent: self.parent, tags };
        }
        self.accepted.push(pattern);
        if self.stops_at_match { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Successors {
    /// Ends the threads of one start, which are those from `first` on. Their order means nothing.
    fn separate(&mut self, first: usize) {
        if self.threads.len() > first {
            self.threads[first..].sort_unstable();
            self.threads.push(NodeId::SEPARATOR);
        }
    }

    /// Gives each new thread its history, from the histories `before` the step. If a thread passed
    /// a tag, each run of threads that came the same way gets a record. Gives whether one did, and
    /// the label.
    fn record_tags(&mut self, before: &[NodeId], checkpoint: usize) -> (bool, u32) {
        let by_history = |origin: Origin| {
            let parent =
                before.get(origin.parent as usize).map_or(0, |history| history.index() as u32);
            Origin { parent, ..origin }
        };
        self.origins.iter_mut().for_each(|origin| *origin = by_history(*origin));
        let is_tagged = self.origins.iter().any(|origin| origin.tags != TagList::NONE);
        if is_tagged {
            let runs = (0..).zip(self.origins.chunk_by(|a, b| a == b));
            self.histories.extend(runs.flat_map(|(number, run)| run.iter().map(move |_| number)));
            self.origins.dedup();
        } else {
            self.histories.extend(self.origins.drain(..).map(|origin| origin.parent));
        }
        if self.histories.iter().all(|&history| history == 0) {
            self.histories.clear();
        }
        let of_match = (!self.accepted.is_empty()).then(|| by_history(self.match_origin));
        (is_tagged, self.tags.label(checkpoint, of_match, &self.origins))
    }
}

/// The successors of a thread that has just begun. Many patterns make that the widest closure by
/// far, and nearly every state needs it, so it is worked out once for each symbol.
#[derive(Clone, Debug)]
struct StartClosure {
    threads: Range<usize>,
    accepted: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Determinizer {
    pub(super) program: Arc<Program>,
    closure: Closure,
    next: Successors,
    start_closures: HashMap<(Neighbour, ColumnId), StartClosure>,
    start_threads: Vec<NodeId>,
    start_accepted: Vec<PatternId>,
}

impl Determinizer {
    pub(super) fn new(program: Arc<Program>, goal: Goal, tags: Tags) -> Determinizer {
        let next = Successors {
            goal,
            threads: Vec::new(),
            reached: NodeSet::new(&program.nfa),
            accepted: Vec::new(),
            may_accept: true,
            parent: 0,
            origins: Vec::new(),
            match_origin: Origin::UNTAGGED,
            histories: Vec::new(),
            tags,
            stops_at_match: goal == Goal::Earliest
                || goal.has_priorities() && !program.options.longest,
            assertions: program.assertions.clone(),
            neighbours: Default::default(),
            verdicts: KnownVerdicts::default(),
            answers: Vec::new(),
            question: None,
        };
        Determinizer {
            closure: Closure::new(&program.nfa),
            program,
            next,
            start_closures: HashMap::new(),
            start_threads: Vec::new(),
            start_accepted: Vec::new(),
        }
    }

    /// Moves to the program that reads every byte. Subsets and labels keep their meaning.
    pub(super) fn widen(&mut self) {
        let tags = std::mem::take(&mut self.next.tags);
        *self = Determinizer::new(Arc::clone(self.program.widened()), self.goal(), tags);
    }

    #[inline]
    pub(super) fn goal(&self) -> Goal {
        self.next.goal
    }

    /// The threads of the state that the last step led to.
    pub(super) fn threads(&self) -> &[NodeId] {
        &self.next.threads
    }

    #[inline]
    pub(super) fn tags(&self) -> &Tags {
        &self.next.tags
    }

    pub(super) fn forget_tags(&mut self) {
        self.next.tags.clear();
    }

    /// Whether a new thread begins at each position.
    pub(super) fn searches(&self) -> bool {
        !matches!(self.goal(), Goal::Reverse | Goal::Captures) && !self.program.options.anchored
    }

    fn separates_starts(&self) -> bool {
        self.program.options.longest && self.goal() == Goal::Leftmost
    }

    /// The truths that the next step may rely on, and the program whose assertions they are.
    #[inline]
    pub(super) fn answers(&mut self) -> (&Program, &mut Answers) {
        (&self.program, &mut self.next.answers)
    }

    /// What a state with these threads keeps of the symbol `behind` it.
    pub(super) fn kept_of(&self, behind: Neighbour, threads: &[NodeId]) -> Neighbour {
        let beginning = self.searches().then_some(self.program.nfa.start);
        match self.program.may_look_behind(threads.iter().copied().chain(beginning)) {
            true => behind,
            false => Neighbour::default(),
        }
    }

    /// The target's header, and the transition's flags and label. If they depend on an assertion
    /// that is not among the [answers](Self::answers), it gives that instead.
    pub(super) fn step(
        &mut self,
        from: Header,
        threads: &[NodeId],
        id: ColumnId,
    ) -> Result<(Header, Flags, u32), AssertionId> {
        let (goal, options) = (self.goal(), self.program.options);
        let column = self.program.alphabet.columns[id.index()];
        let (byte, behind) = (column.byte, column.behind(goal == Goal::Reverse));
        let [left, right] = match goal {
            Goal::Reverse => [column.as_left, from.behind],
            _ => [from.behind, column.as_right],
        };
        self.next.neighbours = [left, right];
        let place = Place { left: left.side, right: right.side, byte };
        let inside_char = byte.is_some_and(|byte| ByteSet::CONTINUATION.contains(byte));
        self.next.may_accept = !(inside_char && options.guards_chars && goal != Goal::Reverse);
        let start = self.searches().then(|| self.start_closure(place, id)).flatten();
        let start_question = self.next.question.take();
        let checkpoint = self.next.tags.checkpoint();
        self.clear();

        // The threads fall into three ranks, and their successors keep to those ranks.
        let (threads, histories) = threads.split_at(threads.len() - from.histories as usize);
        let (failed, live) = threads.split_at(from.failed as usize);
        let (oldest, younger) = live.split_at(from.oldest as usize);
        let mut rank_ends = [0; 3];
        let mut matching_rank = None;
        for (rank, members) in [failed, oldest, younger].into_iter().enumerate() {
            if matching_rank.is_none() && self.follow(members, place).is_break() {
                matching_rank = Some(rank);
            }
            rank_ends[rank] = self.next.threads.len();
        }
        let mut begins = from.searching && matching_rank.is_none();
        let needs_start = begins || from.next_start == Some(NextStart::Here);
        if let Some(question) = self.next.question.take().or(start_question.filter(|_| needs_start))
        {
            self.next.tags.roll_back(checkpoint);
            return Err(question);
        }
        let mut searching = from.searching;
        if let Some(next_start) = from.next_start {
            self.begin(start.as_ref().filter(|_| begins));
            self.next.accepted.clear();
            (rank_ends, matching_rank) = ([self.next.threads.len(); 3], None);
            (begins, searching) = (next_start == NextStart::Here, true);
        }
        self.begin(start.as_ref().filter(|_| begins));

        let matched = !self.next.accepted.is_empty();
        searching &= !(matched && goal.has_priorities());
        let [failed, mut oldest_end, old_end] = rank_ends;
        let fresh = begins && old_end == failed;
        let done = byte.is_none()
            || !searching && self.next.threads.len() == failed
            || matched && goal == Goal::Earliest;
        let mut flags =
            Flags::MATCH.when(matched) | Flags::FRESH.when(fresh) | Flags::DONE.when(done);
        let tracks_starts = goal == Goal::Leftmost && options.tracks_starts;
        let label = match goal {
            Goal::Leftmost => {
                flags = flags
                    | Flags::EMPTY.when(matched && begins)
                    | Flags::START_UNKNOWN.when(tracks_starts && matching_rank == Some(2));
                self.next.accepted.iter().min().map_or(0, |pattern| pattern.0)
            }
            Goal::Earliest | Goal::Reverse => 0,
            Goal::Set => self.next.accepted.iter().fold(0, |all, pattern| all | 1 << pattern.0),
            Goal::Captures => {
                let (is_tagged, label) = self.next.record_tags(histories, checkpoint);
                flags = flags | Flags::TAGGED.when(is_tagged);
                label
            }
        };

        if done {
            // The next search takes this symbol too, unless it would find an empty match first.
            self.clear();
            let next = start.filter(|next| goal == Goal::Leftmost && next.accepted.is_empty());
            self.begin(next.as_ref());
            let restarted = matched && byte.is_some() && next.is_some();
            let oldest = if tracks_starts { self.next.threads.len() as u32 } else { 0 };
            let behind = self.kept_of(behind, self.threads());
            let header = Header { behind, searching: self.searches(), oldest, ..Header::default() };
            return Ok((header, flags | (Flags::RESTARTED | Flags::FRESH).when(restarted), label));
        }
        if fresh {
            oldest_end = self.next.threads.len();
        }
        let behind = self.kept_of(behind, self.threads());
        let Successors { threads, histories, .. } = &mut self.next;
        // Where order means nothing, one fixed order makes equal sets the same state.
        if goal.has_priorities() {
            threads[..failed].sort_unstable();
        } else {
            threads.sort_unstable();
            self.program.nfa.drop_subsumed(threads);
        }
        threads.extend(histories.iter().map(|&history| NodeId::stand_in(history)));
        let oldest = if tracks_starts { (oldest_end - failed) as u32 } else { 0 };
        let (failed, histories) = (failed as u32, histories.len() as u32);
        Ok((
            Header { behind, searching, next_start: None, failed, oldest, histories },
            flags,
            label,
        ))
    }

    fn clear(&mut self) {
        self.closure.restart();
        self.next.reached.clear();
        self.next.threads.clear();
        self.next.accepted.clear();
        self.next.origins.clear();
        self.next.histories.clear();
        self.next.parent = 0;
    }

    /// Breaks at a match that drops the threads after these, and at a question.
    fn follow(&mut self, threads: &[NodeId], place: Place) -> ControlFlow<()> {
        if !self.separates_starts() {
            return self.follow_each(threads, place);
        }
        for of_one_start in threads.split(|&thread| thread == NodeId::SEPARATOR) {
            let first = self.next.threads.len();
            self.follow_each(of_one_start, place)?;
            self.next.separate(first);
            if !self.next.accepted.is_empty() {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }

    fn follow_each(&mut self, threads: &[NodeId], place: Place) -> ControlFlow<()> {
        for &thread in threads {
            self.closure.follow(&self.program.nfa, thread, place, &mut self.next)?;
            self.next.parent += 1;
        }
        ControlFlow::Continue(())
    }

    /// `None` if it has left a question.
    fn start_closure(&mut self, place: Place, column: ColumnId) -> Option<StartClosure> {
        let key = (self.next.neighbours[0], column);
        if let Some(known) = self.start_closures.get(&key) {
            return Some(known.clone());
        }
        if self.start_closures.is_empty() {
            self.start_closures.reserve(self.program.alphabet.columns.len());
        }
        let memory = size_of_val(&*self.start_threads) + size_of_val(&*self.start_accepted);
        if memory > self.program.options.cache_limit {
            self.start_closures.clear();
            self.start_threads.clear();
            self.start_accepted.clear();
        }
        self.clear();
        let _ = self.follow_each(&[self.program.nfa.start], place);
        if self.next.question.is_some() {
            return None;
        }
        let before = (self.start_threads.len(), self.start_accepted.len());
        self.start_threads.extend(&self.next.threads);
        self.start_accepted.extend(&self.next.accepted);
        let closure = StartClosure {
            threads: before.0..self.start_threads.len(),
            accepted: before.1..self.start_accepted.len(),
        };
        if self.next.answers.is_empty() {
            self.start_closures.insert(key, closure.clone());
        }
        Some(closure)
    }

    /// Adds the successors of a thread that begins here, behind all others.
    fn begin(&mut self, start: Option<&StartClosure>) {
        let Some(start) = start else { return };
        let first = self.next.threads.len();
        for &thread in &self.start_threads[start.threads.clone()] {
            self.next.reach(thread, TagList::NONE);
        }
        if self.separates_starts() {
            self.next.separate(first);
        }
        self.next.accepted.extend(&self.start_accepted[start.accepted.clone()]);
    }
}
