//! Runs jobs on several threads, and hands their results over in the order of the jobs.
//!
//! There is no thread for output: whoever finishes the job that is due delivers it, and any later
//! ones that are ready. Only a few jobs may be undelivered, which bounds memory behind a slow
//! reader.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

struct Queue<R> {
    /// A place for each job that has started and is not yet delivered.
    places: VecDeque<Option<R>>,
    delivered: usize,
    delivering: bool,
    waiting: bool,
    stopped: bool,
}

/// Stops all threads if its own ends by a panic, since the job that it had will never be delivered.
struct StopOnPanic<'a, R>(&'a Mutex<Queue<R>>, &'a Condvar);

impl<R> Drop for StopOnPanic<'_, R> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(self.0).stopped = true;
            self.1.notify_all();
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends when `jobs` does or `deliver` returns `false`. At most `ahead` jobs are undelivered.
/// Each thread has an `S` of its own. A panic in one ends them all, and is passed on.
pub fn run<J, S: Default, R: Send>(
    (threads, ahead): (usize, usize),
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(&mut S, J) -> R + Sync,
    deliver: impl FnMut(R) -> bool + Send,
) {
    let (jobs, deliver, room) = (Mutex::new(jobs.fuse()), Mutex::new(deliver), Condvar::new());
    let queue = Mutex::new(Queue {
        places: VecDeque::new(),
        delivered: 0,
        delivering: false,
        waiting: false,
        stopped: false,
    });
    let take = || {
        let mut jobs = lock(&jobs);
        let mut state = lock(&queue);
        while state.places.len() >= ahead && !state.stopped {
            state.waiting = true;
            state = room.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        if state.stopped {
            return None;
        }
        drop(state);
        let job = jobs.next()?;
        let mut state = lock(&queue);
        state.places.push_back(None);
        Some((state.delivered + state.places.len() - 1, job))
    };
    let worker = || {
        let _guard = StopOnPanic(&queue, &room);
        let mut own = S::default();
        while let Some((number, job)) = take() {
            let result = work(&mut own, job);
            let mut state = lock(&queue);
            let place = number - state.delivered;
            state.places[place] = Some(result);
            while !state.delivering
                && !state.stopped
                && let Some(due) = state.places.front_mut().and_then(Option::take)
            {
                state.delivering = true;
                drop(state);
                let goes_on = lock(&deliver)(due);
                state = lock(&queue);
                state.places.pop_front();
                state.delivered += 1;
                state.delivering = false;
                state.stopped |= !goes_on;
                if std::mem::take(&mut state.waiting) {
                    room.notify_all();
                }
            }
        }
    };
    std::thread::scope(|scope| {
        // If a thread cannot be had, the others do its share.
        (1..threads).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, worker));
        worker();
    });
}

#[test]
#[should_panic]
fn a_panic_in_one_job_ends_the_run() {
    run((3, 4), 0.., |(): &mut (), job: u64| assert_ne!(job, 7), |()| true);
}
