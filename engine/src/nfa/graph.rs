//! The nodes and edges of an ε-NFA.
//!
//! Its ε-edges are ordered: of two paths that both reach an accepting node, the one that took the
//! earlier edge at their first fork is preferred.
//!
//! A Unicode class such as `\w` takes hundreds of nodes to read as UTF-8, and most text never needs
//! them. So an NFA starts with one node for each class, which reads only the ASCII members, and
//! [`Nfa::widened`] adds the rest. The nodes that were there keep their numbers, so a search can
//! move from one NFA to the other in the middle of a match.

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::utf8;
use crate::syntax::{ByteSet, CharSet, Look, LookSet, PatternId, Symbol};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    /// No node. In a list of threads, it follows those that began at one position.
    pub(crate) const SEPARATOR: NodeId = NodeId(u32::MAX);

    /// A number that is no node, for a list that holds both.
    pub(crate) fn stand_in(number: u32) -> NodeId {
        NodeId(number)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The number of a node that reads a whole symbol. Numbers fall from left to right in a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PositionId(pub(crate) u32);

/// The place of a group's start (even) or end (odd) in the list of all such bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SlotId(pub(crate) u32);

impl SlotId {
    /// The tag of `\K`. No group has a tag for this slot, which is the end of the whole match.
    pub(crate) const KEEP: SlotId = SlotId(1);
    const FIRST_PASS: u32 = 1 << 31;

    /// The tag by which a match shows where it passed some look-around.
    pub(super) fn of_pass(pass: PassId) -> SlotId {
        SlotId(SlotId::FIRST_PASS + pass.0)
    }

    pub(crate) fn as_pass(self) -> Option<PassId> {
        self.0.checked_sub(SlotId::FIRST_PASS).map(PassId)
    }
}

/// Names an assertion that has an automaton of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AssertionId(pub(super) u32);

/// Names positive look-around that has groups, whose passes a match must record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PassId(pub(super) u32);

/// Names one of the NFAs in which the automata of assertions lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct GraphId(pub(super) u32);

impl AssertionId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl PassId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl GraphId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Names one counted repetition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CounterId(pub(super) NonZeroU32);

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Byte {
        byte: u8,
        next: NodeId,
    },
    /// A state of a class's automaton. The copies of a class share their arcs, whose targets
    /// count from the copy's `base`, or leave the class for `next`.
    Class {
        arcs: u16,
        first_arc: u32,
        base: NodeId,
        next: NodeId,
    },
    Position(PositionId),
    /// ε-edges in order of preference. With none, this is a dead end.
    Fork {
        first_choice: u32,
        choices: u32,
        /// Set on the forks before the optional copies of one class, as in `.{0,200}`.
        counter: Option<CounterId>,
    },
    Look {
        look: Look,
        next: NodeId,
    },
    /// Passes where the assertion holds if `is_positive`, and otherwise where it does not.
    Around {
        assertion: AssertionId,
        is_positive: bool,
        next: NodeId,
    },
    /// Records the position in a capture slot.
    Tag {
        slot: SlotId,
        next: NodeId,
    },
    Accept(PatternId),
}

impl Node {
    pub(super) fn reads(&self) -> bool {
        matches!(self, Node::Byte { .. } | Node::Class { .. } | Node::Position(_))
    }

    fn next_mut(&mut self) -> Option<&mut NodeId> {
        match self {
            Node::Byte { next, .. }
            | Node::Class { next, .. }
            | Node::Look { next, .. }
            | Node::Around { next, .. }
            | Node::Tag { next, .. } => Some(next),
            Node::Position(_) | Node::Fork { .. } | Node::Accept(_) => None,
        }
    }

    /// This node, which has one edge, with that edge to `target`.
    pub(super) fn before(mut self, target: NodeId) -> Node {
        *self.next_mut().expect("the node has one edge") = target;
        self
    }
}

/// What the nodes of an NFA read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Bytes,
    /// Bytes from the end of a match to its start. Assertions keep their sides.
    BytesBackward,
    /// Whole symbols, one node for each.
    Symbols,
}

/// The nodes that were built for one tree, which lead only to each other and to `next`.
#[derive(Clone, Debug)]
pub(super) struct Fragment {
    pub(super) nodes: Range<usize>,
    /// Its part of [`Nfa::narrowed`].
    pub(super) narrowed: Range<usize>,
    pub(super) entry: NodeId,
    pub(super) next: NodeId,
}

#[derive(Clone, Debug)]
pub(crate) struct Nfa {
    pub(super) reading: Reading,
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<utf8::Arc>,
    pub(super) choices: Vec<NodeId>,
    /// The bytes that `Node::Byte`s read.
    pub(super) bytes: ByteSet,
    /// The classes whose members beyond ASCII are left out so far, in the order of their nodes.
    pub(super) narrowed: Vec<(NodeId, Arc<CharSet>)>,
    pub(super) has_counters: bool,
    /// The forks of atomic groups, whose choices exclude each other.
    pub(super) guarded_forks: HashSet<NodeId>,
    /// What each position reads, and where it leads.
    pub(crate) positions: Vec<(Symbol, NodeId)>,
    pub(crate) start: NodeId,
    pub(crate) looks: LookSet,
}

impl Nfa {
    pub(super) fn empty(reading: Reading) -> Nfa {
        Nfa {
            reading,
            nodes: Vec::new(),
            arcs: Vec::new(),
            choices: Vec::new(),
            bytes: ByteSet::EMPTY,
            narrowed: Vec::new(),
            has_counters: false,
            guarded_forks: HashSet::new(),
            positions: Vec::new(),
            start: NodeId(0),
            looks: LookSet::default(),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, node: Node) -> NodeId {
        match node {
            Node::Byte { byte, .. } => self.bytes.insert(byte),
            Node::Look { look, .. } => self.looks = self.looks.with(look),
            _ => {}
        }
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// A fork that is not yet among the nodes.
    pub(super) fn fork(&mut self, choices: &[NodeId]) -> Node {
        let first_choice = self.choices.len() as u32;
        self.choices.extend(choices);
        Node::Fork { first_choice, choices: choices.len() as u32, counter: None }
    }

    pub(super) fn push_fork(&mut self, choices: &[NodeId]) -> NodeId {
        let fork = self.fork(choices);
        self.push(fork)
    }

    /// Adds a copy of `fragment` in front of `next`, and gives its entry. The fragment may have no
    /// positions and no atomic groups, whose nodes are named elsewhere too.
    pub(super) fn push_copy(&mut self, fragment: &Fragment, next: NodeId) -> NodeId {
        let shift = (self.nodes.len() - fragment.nodes.start) as u32;
        let moved = |id: NodeId| if id == fragment.next { next } else { NodeId(id.0 + shift) };
        for index in fragment.nodes.clone() {
            let mut node = self.nodes[index];
            if let Node::Fork { first_choice, choices, counter } = &mut node {
                let old = std::mem::replace(first_choice, self.choices.len() as u32) as usize;
                (old..old + *choices as usize)
                    .for_each(|own| self.choices.push(moved(self.choices[own])));
                *counter = counter.map(|own| CounterId(own.0.saturating_add(shift)));
            } else if let Some(target) = node.next_mut() {
                *target = moved(*target);
            }
            self.nodes.push(node);
        }
        for index in fragment.narrowed.clone() {
            let (node, set) = self.narrowed[index].clone();
            self.narrowed.push((moved(node), set));
        }
        moved(fragment.entry)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub(super) fn reads_backward(&self) -> bool {
        self.reading == Reading::BytesBackward
    }

    /// The targets of a node's edges, in order of preference, with a class taken as one node.
    pub(super) fn successors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let mut node = self.nodes[id.index()];
        let choices = match node {
            Node::Fork { first_choice, choices, .. } => {
                &self.choices[first_choice as usize..][..choices as usize]
            }
            _ => &[],
        };
        node.next_mut().copied().into_iter().chain(choices.iter().copied())
    }

    /// The class of a node that lacks its members beyond ASCII.
    pub(super) fn narrowed_class(&self, node: NodeId) -> Option<&Arc<CharSet>> {
        let index = self.narrowed.binary_search_by_key(&node, |own| own.0).ok()?;
        Some(&self.narrowed[index].1)
    }

    /// Whether some class lacks its members beyond ASCII.
    pub(crate) fn is_narrowed(&self) -> bool {
        !self.narrowed.is_empty()
    }

    /// The same automaton with every class whole.
    pub(crate) fn widened(&self) -> Nfa {
        let mut nfa = Nfa { narrowed: Vec::new(), ..self.clone() };
        // For each class, by its address: the first arc and the number of arcs of each state.
        let mut automata: HashMap<*const CharSet, Vec<(u32, u16)>> = HashMap::new();
        for (entry, set) in &self.narrowed {
            let states = automata.entry(Arc::as_ptr(set)).or_insert_with(|| {
                let forward = utf8::automaton(set);
                let utf8::Automaton { arcs, mut states } =
                    if self.reads_backward() { forward.reversed() } else { forward };
                states.iter_mut().for_each(|(first_arc, _)| *first_arc += nfa.arcs.len() as u32);
                nfa.arcs.extend(arcs);
                states
            });
            let Node::Class { next, .. } = self.nodes[entry.index()] else { continue };
            // State 0 is the entry, which stays where it is, and state 1 is the next new node.
            let base = NodeId(nfa.nodes.len() as u32 - 1);
            let mut nodes =
                states.iter().map(|&(first_arc, arcs)| Node::Class { arcs, first_arc, base, next });
            nfa.nodes[entry.index()] = nodes.next().expect("an automaton has an entry");
            nfa.nodes.extend(nodes);
        }
        nfa
    }

    /// Drops from the sorted `threads` each that can match only where another one can.
    ///
    /// Of two threads in one `.{0,200}`, the one with more copies left can do all that the other
    /// can. Keeping only that one leaves a DFA with 200 states there, in place of 2²⁰⁰. This is
    /// only right where the order of preference does not matter.
    pub(crate) fn drop_subsumed(&self, threads: &mut Vec<NodeId>) {
        let counter = |thread: NodeId| match self.nodes[thread.index()] {
            Node::Fork { counter, .. } => counter,
            _ => None,
        };
        if self.has_counters {
            // Copies are built from last to first, so the higher node has more of them left.
            threads.dedup_by(|higher, kept| {
                let subsumes = counter(*higher).is_some() && counter(*higher) == counter(*kept);
                if subsumes {
                    *kept = *higher;
                }
                subsumes
            });
        }
    }

    pub(crate) fn memory(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.arcs) + size_of_val(&*self.choices)
    }

    /// Every set of bytes that some node tells from the rest.
    pub(crate) fn byte_sets(&self) -> impl Iterator<Item = ByteSet> {
        self.bytes.iter().map(ByteSet::single).chain(self.arcs.iter().map(|arc| arc.bytes))
    }
}
