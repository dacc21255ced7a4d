//! Thompson's construction, with ordered ε-edges.
//!
//! Each tree is built in front of the node that follows it, so there are no ε-edges just to join
//! pieces: `ab` in front of `n` is `a` in front of (`b` in front of `n`).
//!
//! Alternatives that start with the same symbol share it, which turns a list of words into a
//! trie. One may move ahead of another for that only if their first symbols are disjoint, since
//! then no text matches both and their order does not matter.

use std::num::NonZeroU32;
use std::sync::Arc;

use hashbrown::HashMap;

use super::assertion::{Assertion, Assertions, GroupsInAround};
use super::atomic::has_empty_cycle;
use super::graph::{
    AssertionId, CounterId, Fragment, GraphId, Nfa, Node, NodeId, PassId, PositionId, Reading,
    SlotId,
};
use super::utf8;
use crate::sort;
use crate::syntax::{Around, Ast, BuildError, ByteSet, Direction, PatternId, Symbol};

/// The deepest nesting of shared prefixes, which bounds the recursion.
const MAX_TRIE_DEPTH: usize = 128;
/// Sets up to this size, such as the cases of a letter, are checked for being disjoint.
const MAX_TRIE_SET: usize = 4;
/// The most guards in the atomic groups of one pattern. One subset step may go through the group
/// once for each.
const MOST_GUARDS: usize = 10_000;

impl Nfa {
    /// The automaton for a list of patterns, the first being the most preferred. It takes
    /// look-around as true and atomic groups as plain ones, and so may match more than they do.
    pub(crate) fn new(patterns: &[Ast], reading: Reading) -> Nfa {
        NfaBuilder::new(reading, patterns.len() == 1, None).list(patterns)
    }

    /// The automaton that reads the patterns forward, with the assertions that its nodes name.
    /// `is_utf8` says that haystacks are valid UTF-8.
    pub(crate) fn with_assertions(patterns: &[Ast], is_utf8: bool) -> (Nfa, Assertions) {
        let mut registry = Registry::new(usize::MAX);
        let nfa = registry.build(patterns);
        registry.assertions.finish(is_utf8);
        (nfa, registry.assertions)
    }
}

/// Refuses a pattern whose atomic groups grow too large, which shows only when they are built.
pub(crate) fn check_atomic_groups(tree: &Ast, size_limit: usize) -> Result<(), BuildError> {
    let mut has_atomic = false;
    tree.walk_with_arounds(&mut |node| has_atomic |= matches!(node, Ast::Atomic(_)));
    let mut registry = Registry::new(size_limit / size_of::<Node>());
    if has_atomic {
        registry.build(std::slice::from_ref(tree));
    }
    match registry {
        Registry { is_too_big: true, .. } => Err(BuildError::TooBig(size_limit)),
        Registry { guards, .. } if guards > MOST_GUARDS => Err(BuildError::Syntax(format!(
            "the atomic groups of a pattern may have {MOST_GUARDS} choices in all, with counted \
             repetitions written out, and these have {guards}"
        ))),
        _ => Ok(()),
    }
}

/// The assertions that the builders of one regex have made so far.
struct Registry {
    assertions: Assertions,
    /// Equal look-around is built once, and asked about once at each position.
    known: HashMap<Around, (AssertionId, Option<PassId>)>,
    guards: usize,
    /// What unfolding may still add.
    nodes_left: usize,
    is_too_big: bool,
}

impl Registry {
    fn new(nodes_left: usize) -> Registry {
        let (assertions, known) = Default::default();
        Registry { assertions, known, guards: 0, nodes_left, is_too_big: false }
    }

    /// Builds an NFA, and keeps a copy for the guards of its atomic groups.
    fn build(&mut self, patterns: &[Ast]) -> Nfa {
        let (graph, guards) = (self.add_graph(Nfa::empty(Reading::Bytes)), self.guards);
        let nfa = NfaBuilder::new(Reading::Bytes, patterns.len() == 1, Some((self, graph)))
            .list(patterns);
        if self.guards > guards {
            self.assertions.graphs[graph.index()] = nfa.clone();
        }
        nfa
    }

    fn add_graph(&mut self, graph: Nfa) -> GraphId {
        self.assertions.graphs.push(graph);
        GraphId(self.assertions.graphs.len() as u32 - 1)
    }

    fn add(&mut self, assertion: Assertion) -> AssertionId {
        self.assertions.list.push(assertion);
        AssertionId(self.assertions.list.len() as u32 - 1)
    }

    /// The assertion that the body matches, and what names its passes if they set groups.
    fn around(&mut self, around: &Around) -> (AssertionId, Option<PassId>) {
        if let Some(&known) = self.known.get(around) {
            return known;
        }
        let (direction, nfa) = (around.direction, self.build(std::slice::from_ref(&around.body)));
        let mut graph = if direction == Direction::Ahead { nfa.clone() } else { nfa.reversed() };
        let first_choice = graph.choices.len() as u32;
        graph.choices.push(graph.start);
        // In either direction, the accepting node is the first.
        let (graph, end) = (self.add_graph(graph), NodeId(0));
        let assertion = self.add(Assertion { direction, graph, first_choice, choices: 1, end });
        let (groups, with_groups) = (around.groups(), &mut self.assertions.with_groups);
        let pass = (!groups.is_empty()).then_some(PassId(with_groups.len() as u32));
        with_groups.extend(pass.map(|_| GroupsInAround { assertion, groups, nfa }));
        self.known.insert(around.clone(), (assertion, pass));
        (assertion, pass)
    }
}

/// Whether `body*` is built as `(body+)?`, in which an empty iteration still reaches the exit. The `regex`
/// crate also does that if some part of the body matches nothing, which changes the order of the paths
/// when the loop is inside another.
fn is_starred_as_optional_plus(body: &Ast) -> bool {
    let mut has_empty_set = false;
    body.walk(&mut |node| has_empty_set |= matches!(node, Ast::Empty));
    has_empty_set || body.lengths().min == 0
}

/// An alternative: a concatenation, and the node that follows it.
#[derive(Clone, Copy)]
struct Alternative<'a> {
    parts: &'a [Ast],
    next: NodeId,
}

impl Alternative<'_> {
    fn each(alternatives: &[Ast], next: NodeId) -> impl Iterator<Item = Alternative<'_>> {
        alternatives.iter().map(move |tree| Alternative { parts: tree.parts(), next })
    }
}

struct NfaBuilder<'r> {
    nfa: Nfa,
    reading: Reading,
    /// Whether the bounds of groups get tags.
    has_tags: bool,
    /// For each class, by its address: the arc that reads its members of one byte.
    classes: HashMap<*const (), u32>,
    trie_depth: usize,
    /// Where assertions go, and the name of this NFA there. Without it they are left out.
    registry: Option<(&'r mut Registry, GraphId)>,
}

impl<'r> NfaBuilder<'r> {
    fn new(
        reading: Reading,
        is_one_pattern: bool,
        registry: Option<(&'r mut Registry, GraphId)>,
    ) -> NfaBuilder<'r> {
        let (nfa, has_tags) = (Nfa::empty(reading), reading == Reading::Bytes && is_one_pattern);
        NfaBuilder { nfa, reading, has_tags, classes: HashMap::new(), trie_depth: 0, registry }
    }

    fn list(mut self, patterns: &[Ast]) -> Nfa {
        let mut branches = Vec::with_capacity(patterns.len());
        for (pattern, tree) in (0..).map(PatternId).zip(patterns) {
            let next = self.push(Node::Accept(pattern));
            match tree {
                Ast::Union(alternatives) => branches.extend(Alternative::each(alternatives, next)),
                _ => branches.push(Alternative { parts: tree.parts(), next }),
            }
        }
        self.nfa.start = self.union(&mut branches);
        self.nfa
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.nfa.push(node)
    }

    fn push_fork(&mut self, choices: &[NodeId]) -> NodeId {
        if let [only] = choices { *only } else { self.nfa.push_fork(choices) }
    }

    fn tag(&mut self, slot: SlotId, next: NodeId) -> NodeId {
        if self.has_tags { self.push(Node::Tag { slot, next }) } else { next }
    }

    /// The entry of `tree`, built in front of `next`.
    fn build(&mut self, tree: &Ast, next: NodeId) -> NodeId {
        match tree {
            Ast::Empty => self.push_fork(&[]),
            Ast::Epsilon => next,
            Ast::Symbol(symbol) => self.symbol(symbol, next),
            Ast::Concat(parts) => self.concat(parts, next),
            Ast::Union(parts) => self.union(&mut Vec::from_iter(Alternative::each(parts, next))),
            Ast::Star(body) => self.repeat(body, 0, None, true, next),
            Ast::Repeat(r) => self.repeat(&r.body, r.min, r.max, r.greedy, next),
            Ast::Assert(look) => self.push(Node::Look { look: *look, next }),
            Ast::Group(group, body) => {
                let close = self.tag(SlotId(2 * group.0 + 1), next);
                let entry = self.build(body, close);
                self.tag(SlotId(2 * group.0), entry)
            }
            Ast::Around(around) => self.around(around, next),
            Ast::Atomic(body) => self.atomic(body, next),
            Ast::Keep => self.tag(SlotId::KEEP, next),
        }
    }

    #[inline(never)]
    fn around(&mut self, around: &Around, next: NodeId) -> NodeId {
        let Some((registry, _)) = &mut self.registry else { return next };
        let (assertion, pass) = registry.around(around);
        let next = pass.map_or(next, |pass| self.tag(SlotId::of_pass(pass), next));
        self.push(Node::Around { assertion, is_positive: around.is_positive, next })
    }

    #[inline(never)]
    fn atomic(&mut self, body: &Ast, next: NodeId) -> NodeId {
        let end = self.nfa.push_fork(&[next]);
        let (mut first, mut entry) = (self.nfa.len(), self.build(body, end));
        let Some((registry, graph)) = &mut self.registry else { return entry };
        if has_empty_cycle(body) && !registry.is_too_big {
            let folded = std::mem::replace(&mut first, self.nfa.len())..first;
            let unfolded = self.nfa.unfold(entry, end, first.saturating_add(registry.nodes_left));
            // No path leads to the old nodes any more, so an outer group need not guard them.
            self.nfa.guarded_forks.extend(folded.map(|index| NodeId(index as u32)));
            registry.nodes_left = registry.nodes_left.saturating_sub(self.nfa.len() - first);
            (entry, registry.is_too_big) = (unfolded.unwrap_or(entry), unfolded.is_none());
        }
        // In a greedy run of one class, every guard asks whether another member follows.
        let direction = Direction::Ahead;
        let of_run = match body.as_repeat() {
            Some((class @ Ast::Symbol(_), _, _, true)) => Some(
                registry.around(&Around { body: class.clone(), direction, is_positive: true }).0,
            ),
            _ => None,
        };
        self.nfa.add_guards(first..self.nfa.len(), |first_choice, choices| {
            of_run.unwrap_or_else(|| {
                registry.guards += 1;
                registry.add(Assertion { direction, graph: *graph, first_choice, choices, end })
            })
        });
        entry
    }

    fn concat(&mut self, parts: &[Ast], mut next: NodeId) -> NodeId {
        for index in 0..parts.len() {
            let backward = self.reading == Reading::BytesBackward;
            next = self.build(&parts[if backward { index } else { parts.len() - 1 - index }], next);
        }
        next
    }

    /// The shapes are those of the `regex` crate, since they decide which empty iterations of a
    /// loop count.
    fn repeat(
        &mut self,
        body: &Ast,
        min: u32,
        max: Option<u32>,
        greedy: bool,
        exit: NodeId,
    ) -> NodeId {
        let choices = |more: NodeId| if greedy { [more, exit] } else { [exit, more] };
        let mut original = None;
        let (mut entry, copies) = match max {
            Some(max) => {
                let is_counter = max - min > 1 && matches!(body.ungrouped(), Ast::Symbol(_));
                let own = NonZeroU32::MIN.saturating_add(self.nfa.nodes.len() as u32);
                self.nfa.has_counters |= is_counter;
                let optional = |rest: NodeId, _| {
                    let more = self.iteration(body, rest, &mut original);
                    let mut fork = self.nfa.fork(&choices(more));
                    if let Node::Fork { counter, .. } = &mut fork {
                        *counter = is_counter.then_some(CounterId(own));
                    }
                    self.push(fork)
                };
                ((min..max).fold(exit, optional), min)
            }
            None => {
                let again = self.push_fork(&[]);
                let first = self.iteration(body, again, &mut original);
                self.nfa.nodes[again.index()] = self.nfa.fork(&choices(first));
                match min {
                    0 if is_starred_as_optional_plus(body) => (self.push_fork(&choices(first)), 0),
                    0 => (again, 0),
                    _ => (first, min - 1),
                }
            }
        };
        for _ in 0..copies {
            entry = self.iteration(body, entry, &mut original);
        }
        entry
    }

    /// One iteration of a repetition's `body`. Copying the `original` is quicker than building it again.
    fn iteration(&mut self, body: &Ast, next: NodeId, original: &mut Option<Fragment>) -> NodeId {
        if let Some(original) = original {
            return self.nfa.push_copy(original, next);
        }
        let (first_node, first_narrowed) = (self.nfa.len(), self.nfa.narrowed.len());
        let entry = self.build(body, next);
        if self.registry.is_none() && self.reading != Reading::Symbols {
            let (nodes, narrowed) =
                (first_node..self.nfa.len(), first_narrowed..self.nfa.narrowed.len());
            *original = Some(Fragment { nodes, narrowed, entry, next });
        }
        entry
    }

    fn symbol(&mut self, symbol: &Symbol, next: NodeId) -> NodeId {
        match symbol {
            _ if self.reading == Reading::Symbols => {
                let position = PositionId(self.nfa.positions.len() as u32);
                self.nfa.positions.push((symbol.clone(), next));
                self.push(Node::Position(position))
            }
            Symbol::Char(c) => {
                let mut buffer = [0; 4];
                let len = c.encode_utf8(&mut buffer).len();
                if self.reading == Reading::Bytes {
                    buffer[..len].reverse();
                }
                buffer[..len].iter().fold(next, |next, &byte| self.push(Node::Byte { byte, next }))
            }
            Symbol::Chars(set) => {
                let node = self.class(Arc::as_ptr(set).cast(), next, || set.ascii());
                if !set.is_ascii() {
                    self.nfa.narrowed.push((node, Arc::clone(set)));
                }
                node
            }
            Symbol::Bytes(set) => self.class(Arc::as_ptr(set).cast(), next, || **set),
        }
    }

    /// A node that reads one of `bytes`. The copies of the class at `address` share their arc.
    fn class(&mut self, address: *const (), next: NodeId, bytes: impl Fn() -> ByteSet) -> NodeId {
        let arcs = &mut self.nfa.arcs;
        let first_arc = *self.classes.entry(address).or_insert_with(|| {
            arcs.push(utf8::Arc { bytes: bytes(), to: utf8::EXIT });
            arcs.len() as u32 - 1
        });
        self.push(Node::Class { arcs: 1, first_arc, base: NodeId(0), next })
    }

    /// The part of a branch that is read first, if branches may share it, and the rest.
    fn head<'a>(&self, branch: &Alternative<'a>) -> Option<(&'a Ast, &'a [Ast])> {
        let split = match self.reading {
            Reading::BytesBackward => branch.parts.split_last(),
            _ => branch.parts.split_first(),
        };
        split.filter(|(head, _)| matches!(head, Ast::Symbol(_) | Ast::Assert(_)))
    }

    fn union(&mut self, mut branches: &mut [Alternative<'_>]) -> NodeId {
        let mut entries = Vec::new();
        while !branches.is_empty() {
            let movable = self.sort_movable(branches);
            let (mut sorted, rest) = branches.split_at_mut(movable);
            while let Some(first) = sorted.first() {
                let head = self.head(first).map(|split| split.0);
                let shares = |other: &&Alternative<'_>| {
                    self.trie_depth < MAX_TRIE_DEPTH
                        && self.head(other).is_some_and(|split| Some(split.0) == head)
                };
                let sharing = 1 + sorted[1..].iter().take_while(shares).count();
                let (group, others) = sorted.split_at_mut(sharing);
                entries.push(self.group(group));
                sorted = others;
            }
            branches = rest;
        }
        self.push_fork(&entries)
    }

    /// Takes the leading branches whose order matters only among those with equal heads, brings
    /// the equal heads together, and gives their number.
    fn sort_movable(&self, branches: &mut [Alternative<'_>]) -> usize {
        if branches.len() == 1 {
            return 1;
        }
        let head = |branch| self.head(branch).map(|split| split.0);
        let mut owners: HashMap<char, &Ast> = HashMap::new();
        let movable = branches.iter().map_while(head).take_while(|&head| {
            let mut claim = |c: char| *owners.entry(c).or_insert(head) == head;
            match head {
                Ast::Symbol(Symbol::Char(c)) => claim(*c),
                Ast::Symbol(Symbol::Chars(set)) => {
                    let mut members = set.ranges().iter().flat_map(|&(first, last)| first..=last);
                    members.by_ref().take(MAX_TRIE_SET).all(claim) && members.next().is_none()
                }
                _ => false,
            }
        });
        match movable.count() {
            0 => 1 + branches[1..].iter().take_while(|b| head(b) == head(&branches[0])).count(),
            count => {
                sort::by_key(&mut branches[..count], |branch| {
                    self.head(branch).map(|split| split.0)
                });
                count
            }
        }
    }

    /// The entry of branches that all have the same head, or of a single one.
    fn group(&mut self, branches: &mut [Alternative<'_>]) -> NodeId {
        if let [only] = branches {
            return self.concat(only.parts, only.next);
        }
        let mut shared = Vec::new();
        while let Some((head, _)) = self.head(&branches[0])
            && branches.iter().all(|branch| self.head(branch).is_some_and(|own| own.0 == head))
        {
            shared.push(head);
            for branch in branches.iter_mut() {
                branch.parts = self.head(branch).map_or(branch.parts, |split| split.1);
            }
        }
        self.trie_depth += 1;
        let tails = self.union(branches);
        self.trie_depth -= 1;
        shared.into_iter().rfold(tails, |next, head| self.build(head, next))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each node with its targets, but for where its choices are stored.
    fn listed(nfa: &Nfa) -> Vec<String> {
        let describe = |id: NodeId| {
            let own = match nfa.nodes[id.index()] {
                Node::Fork { counter, .. } => format!("fork {counter:?}"),
                node => format!("{node:?}"),
            };
            format!("{own} {:?} {:?}", Vec::from_iter(nfa.successors(id)), nfa.narrowed_class(id))
        };
        nfa.ids().map(describe).collect()
    }

    #[test]
    fn a_copied_iteration_is_the_same_as_a_built_one() {
        let patterns = [
            r"(?:[A-Z]\pL+\s*){2,5}x",
            r"(a.{0,4}?|\bé|){3,}",
            r"(?:(?:ab|ac){1,3}d*){2}",
            "(){3}",
        ];
        for pattern in patterns {
            let trees = [crate::syntax::parse(pattern, &Default::default()).unwrap().0];
            // With assertions, every iteration is built from the tree.
            let (copied, built) =
                (Nfa::new(&trees, Reading::Bytes), Nfa::with_assertions(&trees, true).0);
            assert_eq!((listed(&copied), copied.start), (listed(&built), built.start), "{pattern}");
        }
    }
}
