//! Scoped threads under one call's limits. There is no pool: it would hang after `fork` and outlive `dlclose`.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use super::outcome::Stop;
use super::{Options, Result, Run, mem, quiet};

const MAX_THREADS: usize = 256;
/// A shorter scan loses more to waking a thread, and to its cold cache, than it gains.
const SCAN_PER_THREAD: usize = 1 << 22;

/// The number of threads that an `options.threads` stands for.
pub(super) fn resolve(threads: u32) -> usize {
    match threads {
        Options::ALL_CORES => thread::available_parallelism().map_or(1, usize::from),
        count => count as usize,
    }
    .clamp(1, MAX_THREADS)
}

impl Run<'_> {
    /// How many threads a vector scan of so many doubles is worth.
    pub fn threads_for_scan(&self, len: usize) -> usize {
        self.threads().min(len / SCAN_PER_THREAD).max(1)
    }

    /// Runs `job` on every item, on up to `self.threads()` threads, and gives the answers in the items' order.
    ///
    /// The caller's thread takes part, and does everything if no thread can be started, so a job must never wait
    /// for another. Starting a thread costs about 50 µs. After an error no more items are begun, and the error of
    /// the earliest item is returned.
    pub fn parallel<I: Send, T: Send>(
        &self,
        items: impl ExactSizeIterator<Item = I> + Send,
        job: impl Fn(&Run, I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let count = items.len();
        let helpers = self.threads().min(count).saturating_sub(1);
        if helpers == 0 {
            return mem::try_collect(items.map(|item| job(self, item)));
        }
        let mut answers = mem::collect((0..count).map(|_| None))?;
        let queue = Mutex::new(Some(items.zip(&mut answers)));
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let work = |run: &Run| {
            let next = || lock().as_mut()?.next();
            let done = catch_unwind(AssertUnwindSafe(|| {
                while let Some((item, answer)) = next() {
                    if answer.insert(job(run, item)).is_err() {
                        *lock() = None;
                    }
                }
            }));
            if done.is_err() {
                run.halt(Stop::Cancelled);
            }
            run.flush();
            done
        };
        let (shared, start, cap, silent) = (self.shared, self.start, self.cap.get(), quiet::is_on());
        thread::scope(|scope| {
            let (alive, all_gone) = mpsc::sync_channel::<()>(0);
            let spawn = |_| {
                let (alive, work) = (alive.clone(), &work);
                let helper = move || {
                    let _alive = alive;
                    quiet::with(silent, || work(&Run::worker(shared, start, cap)))
                };
                thread::Builder::new().spawn_scoped(scope, helper).ok()
            };
            let handles: Vec<_> = (0..helpers).map_while(spawn).collect();
            drop(alive);
            let mut done = work(self);
            // Only this thread may call the progress callback, so it keeps doing that while it waits.
            while all_gone.recv_timeout(Duration::from_millis(5)) == Err(mpsc::RecvTimeoutError::Timeout) {
                let _ = self.check_clock();
            }
            for handle in handles {
                done = done.and(handle.join().and_then(|done| done));
            }
            done.unwrap_or_else(|panic| resume_unwind(panic));
        });
        drop(queue);
        mem::try_collect(answers.into_iter().flatten())
    }
}
