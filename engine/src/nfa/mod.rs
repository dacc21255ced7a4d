//! The ε-NFA that searches start from.
//!
//! Its ε-edges are ordered: of two paths that both reach an accepting node, the one that took the
//! earlier edge at their first fork is preferred.

mod bit_parallel;
mod closure;
mod thompson;
mod utf8;

pub(crate) use bit_parallel::BitParallel;
pub(crate) use closure::{Closure, NodeSet, Place, Trail, Visitor};

use crate::syntax::{ByteSet, Look, LookSet, PatternId, Symbol};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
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

#[derive(Clone, Copy, Debug)]
enum Node {
    Byte {
        byte: u8,
        next: NodeId,
    },
    /// A state of a class's automaton. The copies of a class share their arcs, whose targets
    /// count from the copy's `base`, or leave the class for `next`.
    Fan {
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
    },
    Look {
        look: Look,
        next: NodeId,
    },
    Mark {
        slot: SlotId,
        next: NodeId,
    },
    Accept(PatternId),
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

#[derive(Debug)]
pub(crate) struct Nfa {
    nodes: Vec<Node>,
    arcs: Vec<utf8::Arc>,
    choices: Vec<NodeId>,
    /// The bytes that `Node::Byte`s read.
    bytes: ByteSet,
    /// What each position reads, and where it leads.
    pub(crate) positions: Vec<(Symbol, NodeId)>,
    pub(crate) start: NodeId,
    pub(crate) looks: LookSet,
}

impl Nfa {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The same automaton, but a run may begin at any node.
    pub(crate) fn entered_anywhere(mut self) -> Nfa {
        let (first_choice, choices) = (self.choices.len() as u32, self.nodes.len() as u32);
        self.choices.extend((0..choices).map(NodeId));
        self.nodes.push(Node::Fork { first_choice, choices });
        self.start = NodeId(choices);
        self
    }

    pub(crate) fn memory(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.arcs) + size_of_val(&*self.choices)
    }

    /// Every set of bytes that some node tells from the rest.
    pub(crate) fn byte_sets(&self) -> impl Iterator<Item = ByteSet> {
        self.bytes.iter().map(ByteSet::single).chain(self.arcs.iter().map(|arc| arc.bytes))
    }
}
