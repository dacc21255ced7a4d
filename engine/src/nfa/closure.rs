//! One step of the NFA's simulation: the ε-closure of a thread, in order of preference, and the
//! arcs out of it that read the next byte.

use std::ops::ControlFlow;

use super::graph::{AssertionId, Nfa, Node, NodeId, PositionId, SlotId};
use super::utf8;
use crate::syntax::{PatternId, Side};

/// A position in a haystack, as far as the NFA can tell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) left: Side,
    pub(crate) right: Side,
    /// The byte to be read; `None` at the edge of the haystack.
    pub(crate) byte: Option<u8>,
}

/// A visitor's name for the tags that a path has passed in one closure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TagList(pub(crate) u32);

impl TagList {
    pub(crate) const NONE: TagList = TagList(u32::MAX);
}

/// Hears of what a closure meets, in order of preference.
pub(crate) trait Visitor {
    /// An arc reads the byte and leads to `target`.
    fn reach(&mut self, _target: NodeId, _tags: TagList) {}

    /// A node would read a whole symbol.
    fn position(&mut self, _position: PositionId) {}

    fn tag(&mut self, _slot: SlotId, tags: TagList) -> TagList {
        tags
    }

    /// Whether a path may go on that needs the assertion to hold, or with `!is_positive` to fail.
    /// `None` if its truth is not known.
    fn passes(&mut self, _assertion: AssertionId, _is_positive: bool) -> Option<bool> {
        None
    }

    /// The closure breaks off, because it depends on an assertion whose truth is not known.
    fn ask(&mut self, _assertion: AssertionId) {}

    /// Breaks to leave out all that is less preferred than this match.
    fn accept(&mut self, pattern: PatternId, tags: TagList) -> ControlFlow<()>;
}

/// Finds out whether a path leads anywhere, if every assertion of unknown truth lets it through.
struct LeadsOn<'v> {
    inner: &'v mut dyn Visitor,
    leads_on: bool,
}

impl Visitor for LeadsOn<'_> {
    fn reach(&mut self, _: NodeId, _: TagList) {
        self.leads_on = true;
    }

    fn passes(&mut self, assertion: AssertionId, is_positive: bool) -> Option<bool> {
        self.inner.passes(assertion, is_positive).or(Some(true))
    }

    fn accept(&mut self, _: PatternId, _: TagList) -> ControlFlow<()> {
        self.leads_on = true;
        ControlFlow::Break(())
    }
}

/// A set of nodes that is emptied in constant time.
#[derive(Debug)]
pub(crate) struct NodeSet {
    stamps: Vec<u32>,
    now: u32,
}

impl NodeSet {
    pub(crate) fn new(nfa: &Nfa) -> NodeSet {
        NodeSet { stamps: vec![0; nfa.len()], now: 1 }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.now == u32::MAX {
            self.stamps.fill(0);
            self.now = 0;
        }
        self.now += 1;
    }

    /// Whether `node` is new.
    #[inline]
    pub(crate) fn insert(&mut self, node: NodeId) -> bool {
        std::mem::replace(&mut self.stamps[node.index()], self.now) != self.now
    }
}

/// Follows the threads of one position. A node belongs to the first thread that meets it.
#[derive(Debug)]
pub(crate) struct Closure {
    seen: NodeSet,
    pending: Vec<(NodeId, TagList)>,
}

impl Closure {
    pub(crate) fn new(nfa: &Nfa) -> Closure {
        Closure { seen: NodeSet::new(nfa), pending: Vec::new() }
    }

    /// Moves on to another position.
    #[inline]
    pub(crate) fn restart(&mut self) {
        self.seen.clear();
    }

    #[inline]
    pub(crate) fn follow(
        &mut self,
        nfa: &Nfa,
        thread: NodeId,
        place: Place,
        visitor: &mut impl Visitor,
    ) -> ControlFlow<()> {
        self.pending.clear();
        let (mut node, mut tags) = (thread, TagList::NONE);
        loop {
            let onward = match nfa.nodes[node.index()] {
                _ if !self.seen.insert(node) => None,
                Node::Byte { byte, next } => {
                    if place.byte == Some(byte) {
                        visitor.reach(next, tags);
                    }
                    None
                }
                Node::Class { arcs, first_arc, base, next } => {
                    for arc in &nfa.arcs[first_arc as usize..][..usize::from(arcs)] {
                        if place.byte.is_some_and(|byte| arc.bytes.contains(byte)) {
                            let inside = NodeId(base.0 + arc.to);
                            visitor.reach(if arc.to == utf8::EXIT { next } else { inside }, tags);
                        }
                    }
                    None
                }
                Node::Position(position) => {
                    visitor.position(position);
                    None
                }
                Node::Fork { first_choice, choices, .. } => {
                    match nfa.choices[first_choice as usize..][..choices as usize] {
                        [] => None,
                        [first, second] => {
                            self.pending.push((second, tags));
                            Some(first)
                        }
                        [first, ref others @ ..] => {
                            self.pending.extend(others.iter().rev().map(|&other| (other, tags)));
                            Some(first)
                        }
                    }
                }
                Node::Look { look, next } => look.holds(place.left, place.right).then_some(next),
                Node::Around { assertion, is_positive, next } => {
                    match visitor.passes(assertion, is_positive) {
                        Some(passes) => passes.then_some(next),
                        None if self.leads_on(nfa, next, place, visitor) => {
                            visitor.ask(assertion);
                            return ControlFlow::Break(());
                        }
                        None => None,
                    }
                }
                Node::Tag { slot, next } => {
                    tags = visitor.tag(slot, tags);
                    Some(next)
                }
                Node::Accept(pattern) => {
                    visitor.accept(pattern, tags)?;
                    None
                }
            };
            (node, tags) = match onward.map(|next| (next, tags)).or_else(|| self.pending.pop()) {
                Some(next) => next,
                None => return ControlFlow::Continue(()),
            };
        }
    }

    /// Whether a thread at `node` could read the byte or match. If not, the nodes that it has met
    /// are of no use to any other thread either, so they stay seen.
    #[cold]
    fn leads_on(&mut self, nfa: &Nfa, node: NodeId, place: Place, inner: &mut dyn Visitor) -> bool {
        let pending = std::mem::take(&mut self.pending);
        let mut probe = LeadsOn { inner, leads_on: false };
        let _ = self.follow(nfa, node, place, &mut probe);
        self.pending = pending;
        probe.leads_on
    }
}
