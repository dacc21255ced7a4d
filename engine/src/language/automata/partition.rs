//! An alphabet cut into the classes of characters that no label tells apart.
//!
//! The ends of all ranges cut the characters into intervals. Each label in turn moves the
//! intervals that it covers out of their classes into new ones. Classes are numbered by their
//! least members, so trying them in order tries words in alphabetical order.

use hashbrown::HashMap;

use crate::language::Result;
use crate::language::limits::Budget;
use crate::syntax::CharSet;
use crate::syntax::set_algebra::{predecessor, successor};

#[derive(Clone, Debug)]
pub(crate) struct Partition {
    pub(crate) classes: Vec<CharSet>,
    /// The least member of each class, which stands for it.
    pub(crate) samples: Vec<char>,
    /// The first character of each interval, and its class if it is in the alphabet.
    intervals: Vec<(char, Option<u32>)>,
    ascii: [Option<u32>; 128],
}

impl Partition {
    pub(crate) fn new(
        alphabet: &CharSet,
        labels: &[&CharSet],
        budget: &mut Budget,
    ) -> Result<Partition> {
        let sets = labels.iter().copied().chain([alphabet]);
        budget.spend(sets.clone().map(|set| 8 * set.ranges().len()).sum())?;
        let ranges = sets.clone().flat_map(|set| set.ranges());
        let mut cuts: Vec<char> =
            ranges.flat_map(|&(first, last)| [Some(first), successor(last)]).flatten().collect();
        cuts.push('\0');
        cuts.sort();
        cuts.dedup();

        let mut blocks = vec![0; cuts.len()];
        // For each block, the last set that split it and where that set's part went.
        let mut splits = vec![(usize::MAX, 0)];
        for (round, set) in sets.enumerate() {
            for &(first, last) in set.ranges() {
                let covered = cuts.partition_point(|&cut| cut < first)
                    ..cuts.partition_point(|&cut| cut <= last);
                budget.spend(4 * covered.len())?;
                for block in &mut blocks[covered] {
                    if splits[*block].0 != round {
                        splits[*block] = (round, splits.len());
                        splits.push((usize::MAX, 0));
                    }
                    *block = splits[*block].1;
                }
            }
        }

        let mut members: Vec<Vec<(char, char)>> = Vec::new();
        let mut class_of_block = HashMap::new();
        let mut intervals = Vec::new();
        for (index, &first) in cuts.iter().enumerate() {
            let last = cuts.get(index + 1).and_then(|&next| predecessor(next)).unwrap_or(char::MAX);
            let class = alphabet.contains(first).then(|| {
                let class = *class_of_block.entry(blocks[index]).or_insert(members.len());
                members.resize(class_of_block.len(), Vec::new());
                members[class].push((first, last));
                class as u32
            });
            intervals.push((first, class));
        }
        let samples = members.iter().map(|ranges| ranges[0].0).collect();
        let ascii = std::array::from_fn(|code| search(&intervals, char::from(code as u8)));
        let classes = members.into_iter().map(CharSet::merged).collect();
        Ok(Partition { classes, samples, intervals, ascii })
    }

    pub(crate) fn len(&self) -> usize {
        self.classes.len()
    }

    /// The class of `c`, if it is in the alphabet.
    #[inline]
    pub(crate) fn class_of(&self, c: char) -> Option<usize> {
        let class =
            self.ascii.get(c as usize).copied().unwrap_or_else(|| search(&self.intervals, c));
        class.map(|class| class as usize)
    }

    pub(crate) fn alphabet(&self) -> CharSet {
        CharSet::union_of(&self.classes)
    }

    /// The bytes that finding a character's class needs.
    pub(crate) fn memory(&self) -> usize {
        size_of_val(&self.intervals[..]) + size_of_val(&self.ascii)
    }
}

fn search(intervals: &[(char, Option<u32>)], c: char) -> Option<u32> {
    intervals[intervals.partition_point(|&(first, _)| first <= c) - 1].1
}
