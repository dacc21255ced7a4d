//! A trie whose edges are up to eight bytes long.
//!
//! All edges from a node have the same length: as much as its shortest word allows. An edge that
//! only one word takes ends in a leaf, and the rest of that word is compared in one go. So a list
//! costs about one edge for each word, and a walk about two look-ups.
//!
//! A large trie spends its time on misses of the cache. So a node's edges lie side by side, and near
//! those of the nodes below. A few of them are told apart by one byte of hash each, and only many by a
//! hash table.

use hashbrown::{HashMap, HashTable};

use super::keys::Keys;
use crate::vector::{bits, low_bits, word_at};

const NO_WORD: u32 = u32::MAX;
/// A node with more edges than this has them in the hash table.
const FEW_EDGES: usize = 32;

/// The text that a walk reads.
pub(in crate::prefilter) trait Source {
    /// The next `len` bytes, up to eight.
    fn take(&mut self, len: usize) -> Option<u64>;
    /// The position in the haystack after what was taken.
    fn position(&self) -> usize;
}

#[derive(Debug)]
pub(in crate::prefilter) struct Trie {
    pub(in crate::prefilter) words: Keys,
    root: TrieNode,
    edges: Vec<TrieEdge>,
    /// One byte of the hash of each edge, and then padding.
    fingerprints: Vec<u8>,
    /// The numbers of the edges of the nodes that have many.
    table: HashTable<u32>,
    /// For a word that the list has more than once, its later copies.
    pub(in crate::prefilter) copies: HashMap<u32, Vec<u32>>,
}

#[derive(Clone, Copy, Debug, Default)]
struct TrieNode {
    first_edge: u32,
    edges: u32,
    /// The length of those edges.
    step: u8,
    /// Whether the word that ends here comes before all longer ones below.
    is_first: bool,
}

#[derive(Debug)]
struct TrieEdge {
    key: u64,
    /// The word that ends at the target, or the only word of a leaf.
    word: u32,
    target: Target,
}

#[derive(Clone, Copy, Debug)]
enum Target {
    Node(TrieNode),
    /// A leaf that holds the `len` bytes which are left of its word.
    ShortLeaf {
        rest: [u8; 8],
        len: u8,
    },
    /// A leaf whose word is compared where it is stored.
    LongLeaf,
}

impl Target {
    fn leaf(rest: &[u8]) -> Target {
        match rest.len() {
            len @ ..=8 => {
                Target::ShortLeaf { rest: word_at(rest, 0).to_le_bytes(), len: len as u8 }
            }
            _ => Target::LongLeaf,
        }
    }
}

#[inline(always)]
fn hash(first_edge: u32, key: u64) -> u64 {
    let mixed =
        key ^ u64::from(first_edge).wrapping_mul(0xD6E8_FEB8_6659_FD93) ^ 0x2545_F491_4F6C_DD1D;
    let product = u128::from(mixed) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
fn fingerprint(key: u64) -> u8 {
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8
}

impl Trie {
    pub(in crate::prefilter) fn new(words: Keys) -> Trie {
        let len_of = |word: u32| words.bounds(word as usize).len();
        let mut order: Vec<(u64, u32)> = (0..words.len() as u32).map(|word| (0, word)).collect();
        let (mut edges, mut copies) = (Vec::<TrieEdge>::with_capacity(words.len()), HashMap::new());
        let (mut root, mut hashed) = (TrieNode::default(), Vec::new());
        // The words below a node, its depth, and the edge that leads to it with its `is_first`.
        let mut pending = vec![(0..order.len(), 0, None::<(usize, bool)>)];
        while let Some((range, depth, above)) = pending.pop() {
            let mut first = range.start;
            let below = &mut order[range];
            let step = below.iter().map(|own| len_of(own.1) - depth).fold(8, usize::min);
            for (key, word) in below.iter_mut() {
                *key = words.key(words.bounds(*word as usize).start + depth, step);
            }
            below.sort_unstable();
            let (depth, first_edge) = (depth + step, edges.len() as u32);
            for group in below.chunk_by_mut(|a, b| a.0 == b.0) {
                let (key, least) = group[0];
                // The words that end here move to the front, and keep their order.
                let mut ended = 0;
                for index in 0..group.len() {
                    if len_of(group[index].1) == depth {
                        group.swap(ended, index);
                        ended += 1;
                    }
                }
                let is_leaf = group.len() == ended.max(1);
                let word = if is_leaf || ended > 0 { group[0].1 } else { NO_WORD };
                if ended > 1 {
                    copies.insert(word, group[1..ended].iter().map(|copy| copy.1).collect());
                }
                let mut target = Target::Node(TrieNode::default());
                if is_leaf {
                    target = Target::leaf(&words.text[words.bounds(word as usize)][depth..]);
                } else {
                    let above = Some((edges.len(), word == least));
                    pending.push((first + ended..first + group.len(), depth, above));
                }
                first += group.len();
                edges.push(TrieEdge { key, word, target });
            }
            let count = edges.len() as u32 - first_edge;
            let node = TrieNode { first_edge, edges: count, step: step as u8, is_first: false };
            match above {
                Some((edge, is_first)) => {
                    edges[edge].target = Target::Node(TrieNode { is_first, ..node })
                }
                None => root = node,
            }
            hashed.extend((count as usize > FEW_EDGES).then_some(node));
        }
        let fingerprints =
            edges.iter().map(|edge| fingerprint(edge.key)).chain([0; FEW_EDGES]).collect();
        let table = table_of(&hashed, &edges);
        Trie { words, root, edges, fingerprints, table, copies }
    }

    /// The length of the shortest words, up to eight, and the number of different beginnings of that length.
    pub(in crate::prefilter) fn beginnings(&self) -> (usize, usize) {
        (self.root.step.into(), self.root.edges as usize)
    }

    #[inline(always)]
    fn edge(&self, node: TrieNode, key: u64) -> Option<&TrieEdge> {
        let (first, count) = (node.first_edge as usize, node.edges as usize);
        let own = &self.edges[first..][..count];
        if count > FEW_EDGES {
            let at = |&edge: &u32| {
                own.get((edge as usize).wrapping_sub(first)).filter(|edge| edge.key == key)
            };
            return self
                .table
                .find(hash(node.first_edge, key), |edge| at(edge).is_some())
                .and_then(at);
        }
        let (near, wanted) =
            (self.fingerprints[first..].first_chunk::<FEW_EDGES>()?, fingerprint(key));
        // A fold has no early exit, so it compiles to vector instructions.
        let equal = near.iter().rfold(0, |all: u32, &own| all << 1 | u32::from(own == wanted));
        for index in bits(u64::from(equal) & low_bits(count)) {
            if own[index].key == key {
                return Some(&own[index]);
            }
        }
        None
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
        let (mut node, mut depth, mut steps) = (self.root, 0, 1);
        while let Some(key) = source.take(node.step.into())
            && let Some(edge) = self.edge(node, key)
        {
            (depth, steps) = (depth + usize::from(node.step), steps + 1);
            match edge.target {
                Target::Node(next) => {
                    node = next;
                    if edge.word == NO_WORD || visit(edge.word, source.position(), next.is_first) {
                        continue;
                    }
                }
                Target::ShortLeaf { rest, len } => {
                    if source.take(len.into()) == Some(u64::from_le_bytes(rest)) {
                        visit(edge.word, source.position(), true);
                    }
                }
                Target::LongLeaf => {
                    let bounds = self.words.bounds(edge.word as usize);
                    for at in (bounds.start + depth..bounds.end).step_by(8) {
                        let len = (bounds.end - at).min(8);
                        if source.take(len) != Some(self.words.key(at, len)) {
                            return steps + (at - bounds.start - depth) / 64;
                        }
                    }
                    visit(edge.word, source.position(), true);
                }
            }
            break;
        }
        steps
    }
}

/// The hash table for the edges of `nodes`, which are in the order of their edges.
fn table_of(nodes: &[TrieNode], edges: &[TrieEdge]) -> HashTable<u32> {
    let hash_of = |node: &TrieNode, edge: u32| hash(node.first_edge, edges[edge as usize].key);
    let rehash = |&edge: &u32| {
        hash_of(&nodes[nodes.partition_point(|node| node.first_edge <= edge) - 1], edge)
    };
    let mut table = HashTable::with_capacity(nodes.iter().map(|node| node.edges as usize).sum());
    for node in nodes {
        for edge in node.first_edge..node.first_edge + node.edges {
            table.insert_unique(hash_of(node, edge), edge, rehash);
        }
    }
    table
}
