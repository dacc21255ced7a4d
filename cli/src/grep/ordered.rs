//! Doing jobs on several threads and consuming their results in order, in bounded memory.
//!
//! Each thread owns a few result slots. It takes the next job, fills a slot and leaves it in a
//! queue; the thread that finds the oldest result ready consumes all that are in order and hands
//! the slots back to their owners, whose caches still hold them. So no thread is set aside for
//! consuming, and none sleeps unless all its slots are waiting, which is what a slow consumer
//! causes and what bounds the memory.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// Lets a job wait until the results of all earlier jobs have been consumed.
pub trait Turn: Sync {
    /// Breaks if the run has stopped, so that the turn will never come.
    fn wait(&self) -> ControlFlow<()>;
}

/// The turn of a job that need not wait for any other.
pub struct AnyTime;

impl Turn for AnyTime {
    fn wait(&self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// The size of a run.
pub struct Crew {
    pub threads: usize,
    pub slots_per_thread: usize,
}

impl Crew {
    /// Runs until `jobs` ends or `consume` breaks. Each thread gets a worker from `new_worker`.
    /// A slot comes to its next job as `consume` left it.
    pub fn run<Job, Slot: Default + Send, Worker: FnMut(Job, &mut Slot, &dyn Turn)>(
        &self,
        jobs: impl Iterator<Item = Job> + Send,
        new_worker: impl Fn() -> Worker + Sync,
        consume: impl FnMut(&mut Slot) -> ControlFlow<()> + Send,
    ) {
        let own_slots = || (0..self.slots_per_thread).map(|_| Box::default()).collect();
        let free = (0..self.threads).map(|_| own_slots()).collect();
        let state =
            State { ready: VecDeque::new(), consumed: 0, free, sleepers: 0, stopped: false };
        let queue = Queue { state: Mutex::new(state), changed: Condvar::new() };
        let jobs = Mutex::new(jobs.fuse().enumerate());
        let consume = Mutex::new(consume);
        let work = |owner: usize| {
            let _stop_on_panic = StopOnPanic(&queue);
            let mut worker = new_worker();
            while let Some(mut slot) = queue.free_slot(owner) {
                let Some((index, job)) = lock(&jobs).next() else { break };
                worker(job, &mut slot, &Place { queue: &queue, index });
                queue.submit(index, owner, slot, |slot| lock(&consume)(slot));
            }
        };
        thread::scope(|scope| {
            for owner in 1..self.threads {
                // If the system refuses a thread, the others do its share.
                let _ = thread::Builder::new().spawn_scoped(scope, move || work(owner));
            }
            work(0);
        });
    }
}

/// Locks even after a panic on another thread, which the end of the scope passes on.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Queue<Slot> {
    state: Mutex<State<Slot>>,
    changed: Condvar,
}

struct State<Slot> {
    /// Results and their owners, from job `consumed` on. The front is empty while it is consumed.
    ready: VecDeque<Option<(usize, Box<Slot>)>>,
    consumed: usize,
    free: Vec<Vec<Box<Slot>>>,
    sleepers: usize,
    stopped: bool,
}

impl<Slot> Queue<Slot> {
    /// Waits until `poll` gives something, or the run stops.
    fn wait_for<T>(&self, mut poll: impl FnMut(&mut State<Slot>) -> Option<T>) -> Option<T> {
        let mut state = lock(&self.state);
        while !state.stopped {
            if let Some(found) = poll(&mut state) {
                return Some(found);
            }
            state.sleepers += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
        None
    }

    fn free_slot(&self, owner: usize) -> Option<Box<Slot>> {
        self.wait_for(|state| state.free[owner].pop())
    }

    fn submit(
        &self,
        index: usize,
        owner: usize,
        slot: Box<Slot>,
        consume: impl Fn(&mut Slot) -> ControlFlow<()>,
    ) {
        let mut state = lock(&self.state);
        let place = index - state.consumed;
        if state.ready.len() <= place {
            state.ready.resize_with(place + 1, || None);
        }
        state.ready[place] = Some((owner, slot));
        while !state.stopped
            && let Some((owner, mut slot)) = state.ready.front_mut().and_then(Option::take)
        {
            drop(state);
            let flow = consume(&mut slot);
            state = lock(&self.state);
            state.ready.pop_front();
            state.consumed += 1;
            state.free[owner].push(slot);
            state.stopped |= flow.is_break();
            if state.sleepers > 0 {
                self.changed.notify_all();
            }
        }
    }
}

struct Place<'a, Slot> {
    queue: &'a Queue<Slot>,
    index: usize,
}

impl<Slot: Send> Turn for Place<'_, Slot> {
    fn wait(&self) -> ControlFlow<()> {
        match self.queue.wait_for(|state| (state.consumed == self.index).then_some(())) {
            Some(()) => ControlFlow::Continue(()),
            None => ControlFlow::Break(()),
        }
    }
}

/// Keeps the other threads from waiting for ever for a result that will not come.
struct StopOnPanic<'a, Slot>(&'a Queue<Slot>);

impl<Slot> Drop for StopOnPanic<'_, Slot> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.state).stopped = true;
            self.0.changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn results_come_in_order_and_workers_stay_within_their_slots() {
        let started = AtomicUsize::new(0);
        let mut seen = Vec::new();
        let worker = |job: usize, slot: &mut usize, turn: &dyn Turn| {
            started.fetch_add(1, Ordering::SeqCst);
            if job.is_multiple_of(7) {
                let _ = turn.wait();
            }
            *slot = job;
        };
        let consume = |slot: &mut usize| {
            assert!(started.load(Ordering::SeqCst) <= seen.len() + 4 * 2);
            seen.push(*slot);
            if *slot == 999 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        Crew { threads: 4, slots_per_thread: 2 }.run(0.., || worker, consume);
        assert_eq!(seen, (0..1000).collect::<Vec<_>>());
    }
}
