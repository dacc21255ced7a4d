//! Stable sorting for code that is not hot.
//!
//! The standard library's sort compiles to some ten kilobytes for each type of item and each
//! comparison, and every user of this crate waits for that. These functions all share one copy of
//! it, which sorts indexes through a function pointer. The items are then swapped into that order.

use std::cmp::Ordering;

pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let order = sorted_indexes(items.len(), &|a, b| compare(&items[a], &items[b]));
    permute(order, &mut |a, b| items.swap(a, b));
}

/// Works out each key once.
pub(crate) fn by_key<T, K: Ord>(items: &mut [T], key: impl FnMut(&T) -> K) {
    let keys = Vec::from_iter(items.iter().map(key));
    let order = sorted_indexes(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
    permute(order, &mut |a, b| items.swap(a, b));
}

/// The items in order, each once.
pub(crate) fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    by(&mut items, Ord::cmp);
    items.dedup();
    items
}

#[inline(never)]
fn sorted_indexes(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..len);
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Brings the item at `order[index]` to each `index`, one cycle of the permutation at a time.
#[inline(never)]
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..order.len() {
        let mut index = first;
        while let source = std::mem::replace(&mut order[index], index)
            && source != first
            && source != index
        {
            swap(index, source);
            index = source;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_order_is_that_of_a_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in 0..100 {
            let items = Vec::from_iter((0..len).map(|place| (random.u8(..12), place)));
            let [mut expected, mut by, mut by_key] = [(); 3].map(|()| items.clone());
            expected.sort_by_key(|item| item.0);
            super::by(&mut by, |a, b| a.0.cmp(&b.0));
            super::by_key(&mut by_key, |item| item.0);
            assert_eq!((&by, &by_key), (&expected, &expected));
        }
    }
}
