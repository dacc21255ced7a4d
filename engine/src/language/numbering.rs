//! Numbers for values, in the order in which they are first seen.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use std::hash::Hash;

/// Every construction here finds its states by numbering them, and reads the list as its queue.
#[derive(Clone, Debug)]
pub(crate) struct Numbering<T> {
    numbers: HashMap<T, u32>,
    values: Vec<T>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Numbering<T> {
        Numbering { numbers: HashMap::new(), values: Vec::new() }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    /// The number of `value`, which is the next free one if it is new.
    pub(crate) fn number(&mut self, value: T) -> u32 {
        match self.numbers.entry(value) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                self.values.push(new.key().clone());
                *new.insert(self.values.len() as u32 - 1)
            }
        }
    }

    pub(crate) fn has(&self, value: &T) -> bool {
        self.numbers.contains_key(value)
    }

    pub(crate) fn into_values(self) -> Vec<T> {
        self.values
    }
}

impl<T> std::ops::Deref for Numbering<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.values
    }
}
