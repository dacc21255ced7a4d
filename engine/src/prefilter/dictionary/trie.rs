//! A trie whose edges are up to eight bytes long and live in one hash table.
//!
//! All edges from a node have the same length: as much as its shortest word allows. An edge that
//! only one word takes ends in a leaf, and the rest of that word is compared where it is stored.
//! So a list costs about one edge for each word, and a walk about two look-ups.

use hashbrown::{HashMap, HashTable};

use super::keys::Keys;

const NO_WORD: u32 = u32::MAX;

/// The text that a walk reads.
pub(in crate::prefilter) trait Source {
    /// The next `len` bytes, from one to eight.
    fn take(&mut self, len: usize) -> Option<u64>;
    /// The position in the haystack after what was taken.
    fn position(&self) -> usize;
}

#[derive(Debug)]
pub(in crate::prefilter) struct Trie {
    pub(in crate::prefilter) words: Keys,
    root_step: usize,
    edges: HashTable<TrieEdge>,
    /// For a word that the list has more than once, its later copies.
    pub(in crate::prefilter) copies: HashMap<u32, Vec<u32>>,
}

#[derive(Debug)]
struct TrieEdge {
    key: u64,
    parent: u32,
    node: u32,
    /// The word that ends at the node, or the only word of a leaf.
    word: u32,
    /// The length of the node's own edges; 0 for a leaf.
    step: u8,
    /// Whether `word` comes before all longer ones below the node.
    is_first: bool,
}

#[inline(always)]
fn hash(parent: u32, key: u64) -> u64 {
    let mixed = key ^ u64::from(parent).wrapping_mul(0xD6E8_FEB8_6659_FD93) ^ 0x2545_F491_4F6C_DD1D;
    let product = u128::from(mixed) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

impl Trie {
    pub(in crate::prefilter) fn new(words: Keys) -> Trie {
        let len_of = |word: u32| words.bounds(word as usize).len();
        let step_of = |group: &[(u64, u32)], depth: usize| {
            let rests = group.iter().map(|&(_, word)| len_of(word) - depth);
            rests.filter(|&rest| rest > 0).min().map_or(0, |rest| rest.min(8))
        };
        let mut order: Vec<(u64, u32)> = (0..words.len() as u32).map(|word| (0, word)).collect();
        let root_step = step_of(&order, 0);
        let (mut edges, mut copies) = (Vec::with_capacity(words.len()), HashMap::new());
        let mut pending = vec![(0..order.len(), 0, 0, root_step)];
        while let Some((range, parent, depth, step)) = pending.pop() {
            let mut first = range.start;
            let below = &mut order[range];
            for (key, word) in below.iter_mut() {
                *key = words.key(words.bounds(*word as usize).start + depth, step);
            }
            let depth = depth + step;
            below.sort_unstable();
            for group in below.chunk_by_mut(|a, b| a.0 == b.0) {
                let node = edges.len() as u32 + 1;
                let (key, word) = group[0];
                let is_first = len_of(word) == depth;
                let mut edge = TrieEdge { key, parent, node, word, step: 0, is_first };
                if group.len() > 1 {
                    // The words that end here move to the front, and keep their order.
                    let mut ended = 0;
                    for index in 0..group.len() {
                        if len_of(group[index].1) == depth {
                            group.swap(ended, index);
                            ended += 1;
                        }
                    }
                    edge.word = if ended > 0 { group[0].1 } else { NO_WORD };
                    if ended > 1 {
                        copies
                            .insert(edge.word, group[1..ended].iter().map(|copy| copy.1).collect());
                    }
                    edge.step = step_of(group, depth) as u8;
                    pending.push((
                        first + ended..first + group.len(),
                        node,
                        depth,
                        edge.step.into(),
                    ));
                }
                first += group.len();
                edges.push(edge);
            }
        }
        let mut table = HashTable::with_capacity(edges.len());
        let rehash = |edge: &TrieEdge| hash(edge.parent, edge.key);
        for edge in edges {
            table.insert_unique(rehash(&edge), edge, rehash);
        }
        Trie { words, root_step, edges: table, copies }
    }

    /// Calls `visit` with each word that the source starts with and with its end, shortest first.
    /// `visit` also hears whether the word comes before all that may follow, and gives whether to go
    /// on. Returns the number of steps.
    #[inline(always)]
    pub(in crate::prefilter) fn walk(
        &self,
        source: &mut impl Source,
        mut visit: impl FnMut(u32, usize, bool) -> bool,
    ) -> usize {
        let (mut node, mut step, mut depth, mut steps) = (0, self.root_step, 0, 1);
        while let Some(key) = source.take(step)
            && let Some(edge) =
                self.edges.find(hash(node, key), |edge| edge.key == key && edge.parent == node)
        {
            (node, depth, step, steps) = (edge.node, depth + step, edge.step.into(), steps + 1);
            if step == 0 {
                let bounds = self.words.bounds(edge.word as usize);
                for at in (bounds.start + depth..bounds.end).step_by(8) {
                    let len = (bounds.end - at).min(8);
                    if source.take(len) != Some(self.words.key(at, len)) {
                        return steps + (at - bounds.start - depth) / 64;
                    }
                }
                visit(edge.word, source.position(), true);
                break;
            }
            if edge.word != NO_WORD && !visit(edge.word, source.position(), edge.is_first) {
                break;
            }
        }
        steps
    }
}
