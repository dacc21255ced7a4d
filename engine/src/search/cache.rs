//! The mutable part of a regex. Each thread has its own, so searches take no lock.
//!
//! It holds tables and statistics. It never holds a result beyond the call or the iterator.

use std::cell::Cell;
use std::fmt;
use std::ops::{Deref, DerefMut};
use std::panic::AssertUnwindSafe;

use thread_local::ThreadLocal;

use super::fallback::Fallback;
use super::filtering::Filtering;
use super::horizon::Lookout;
use super::log::Logged;
use super::pace::Pace;
use super::set::Parts;
use crate::dfa::{Dfa, Lanes};
use crate::syntax::Span;
use crate::tuning::Usage;

/// How many caches a thread keeps, for iterators that are open at the same time.
const MOST_KEPT: usize = 4;

/// Aligned, as each DFA is, so that its counters share no cache line with what other threads read.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Cache {
    pub(super) forward: Option<Box<Dfa>>,
    pub(super) backward: Option<Box<Dfa>>,
    pub(super) groups: Option<Box<Logged>>,
    pub(super) set: Option<Box<Logged>>,
    /// A forward DFA whose states also hold doomed threads.
    pub(super) doomed: Option<Box<Dfa>>,
    pub(super) lanes: Option<Box<Lanes>>,
    pub(super) fallback: Fallback,
    pub(super) filtering: Filtering,
    pub(super) pace: Pace,
    pub(super) lookout: Lookout,

    pub(super) parts: Parts,
    /// Positive while matches tend to start just where their search does.
    pub(super) starts_at_once: i8,
    /// The memory of an iterator's batch.
    pub(super) batch: Vec<Span>,
    /// The work that no DFA did.
    pub(super) usage: Usage,
    spare: Option<Box<Cache>>,
}

impl Cache {
    /// This cache and the spare ones behind it.
    fn chain(&self) -> impl Iterator<Item = &Cache> {
        std::iter::successors(Some(self), |cache| cache.spare.as_deref())
    }

    pub(super) fn total_usage(&self) -> Usage {
        let mut total = Usage::default();
        for cache in self.chain() {
            let plain = [&cache.forward, &cache.backward, &cache.doomed, &cache.lookout.dfa]
                .into_iter()
                .flatten();
            plain.for_each(|dfa| total.add(&dfa.usage));
            [&cache.groups, &cache.set]
                .into_iter()
                .flatten()
                .for_each(|logged| total.add(&logged.dfa.usage));
            total.add(&cache.usage);
            cache.parts.caches().for_each(|part| total.add(&part.total_usage()));
        }
        total
    }
}

/// Aligned so that two threads never write to one cache line.
#[derive(Default)]
#[repr(align(128))]
struct Shelf(Cell<Option<Box<Cache>>>);

/// A panic cannot leave a broken cache behind: searches run no code of the caller's.
#[derive(Default)]
pub(super) struct Caches(AssertUnwindSafe<ThreadLocal<Shelf>>);

thread_local! {
    static IS_ENDING: Cell<bool> = const { Cell::new(false) };
    static END_WATCH: EndWatch = const { EndWatch };
}

/// `ThreadLocal` panics in a destructor that runs after its own. This is first used later than
/// that, so it is dropped earlier, and gives warning.
struct EndWatch;

impl Drop for EndWatch {
    fn drop(&mut self) {
        IS_ENDING.set(true);
    }
}

impl Caches {
    /// `None` on a thread that is ending, whose searches then keep nothing.
    #[inline(always)]
    fn shelf(&self) -> Option<&Cell<Option<Box<Cache>>>> {
        self.0.get().or_else(|| self.new_shelf()).map(|Shelf(shelf)| shelf)
    }

    #[cold]
    #[inline(never)]
    fn new_shelf(&self) -> Option<&Shelf> {
        let shelf = (!IS_ENDING.get()).then(|| self.0.get_or_default());
        let _ = END_WATCH.try_with(|_| ());
        shelf
    }

    #[inline(always)]
    pub(super) fn with<T>(&self, search: impl FnOnce(&mut Cache) -> T) -> T {
        let shelf = self.shelf();
        let mut cache = shelf.and_then(Cell::take).unwrap_or_else(new_cache);
        let result = search(&mut cache);
        // Nothing was put there meanwhile, and forgetting that spares each call a test.
        std::mem::forget(shelf.and_then(|shelf| shelf.replace(Some(cache))));
        result
    }

    /// A cache to keep for a while, perhaps on another thread.
    #[inline]
    pub(super) fn take(&self) -> Box<Cache> {
        let Some(shelf) = self.shelf() else { return new_cache() };
        let mut cache = shelf.take().unwrap_or_else(new_cache);
        std::mem::forget(shelf.replace(cache.spare.take()));
        cache
    }

    #[inline]
    pub(super) fn put_back(&self, mut cache: Box<Cache>) {
        let Some(shelf) = self.shelf() else { return };
        if let Some(mut other) = shelf.take() {
            let is_full = other.chain().count() >= MOST_KEPT;
            cache.spare = if is_full { other.spare.take() } else { Some(other) };
        }
        std::mem::forget(shelf.replace(Some(cache)));
    }

    #[inline]
    pub(super) fn lease(&self) -> Lease<'_> {
        Lease { home: self, cache: Some(self.take()) }
    }
}

#[cold]
fn new_cache() -> Box<Cache> {
    Box::default()
}

impl fmt::Debug for Caches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Caches").finish_non_exhaustive()
    }
}

/// A cache that goes back when it is dropped.
pub(super) struct Lease<'a> {
    home: &'a Caches,
    cache: Option<Box<Cache>>,
}

impl Deref for Lease<'_> {
    type Target = Cache;

    #[inline]
    fn deref(&self) -> &Cache {
        self.cache.as_deref().expect("the cache leaves only on drop")
    }
}

impl DerefMut for Lease<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Cache {
        self.cache.as_deref_mut().expect("the cache leaves only on drop")
    }
}

impl Drop for Lease<'_> {
    #[inline]
    fn drop(&mut self) {
        if let Some(cache) = self.cache.take() {
            self.home.put_back(cache);
        }
    }
}
