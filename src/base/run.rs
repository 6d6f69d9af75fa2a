//! One call's limits, progress and cancellation.
//!
//! Every loop that can take long counts its steps with [`Run::tick`], or with [`Run::watch`] while it validates. A
//! step is about a nanosecond of work, and its count must not depend on the vector level. The clock is read once in
//! `STRIDE` steps.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use rand::SeedableRng;

use super::options::{Callback, Progress};
use super::outcome::{Stop, relative_gap};
use super::{Error, Options, Outcome, Result, Sense};

/// The one random generator: portable, so that a seed means the same everywhere.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

const STRIDE: u64 = 1 << 15;
const PROGRESS_SECONDS: f64 = 0.01;

/// A limit was reached. `?` turns it into [`Error::Stopped`].
#[derive(Clone, Copy, Debug)]
pub struct Halt;

impl From<Halt> for Error {
    fn from(_: Halt) -> Self {
        Self::stopped("the search ended before a solution was found")
    }
}

/// What the threads of one call have in common.
pub(super) struct Shared {
    started: Instant,
    sense: Sense,
    seed: u64,
    gap: f64,
    time_limit: f64,
    work_limit: AtomicU64,
    work: AtomicU64,
    /// The first reason to stop.
    stop: OnceLock<Stop>,
    /// Set by the clock or a cancel, which also end set-up.
    interrupted: OnceLock<()>,
    /// The best objective and bound reported.
    best: Mutex<(f64, f64)>,
}

/// One thread's handle on a call.
pub struct Run<'a> {
    pub(super) shared: &'a Shared,
    pub(super) start: Option<&'a Outcome>,
    threads: usize,
    progress: Option<Callback<'a>>,
    next_progress: Cell<f64>,
    /// Steps not yet added to the shared count, and how many may gather before the limits are looked at.
    pending: Cell<u64>,
    allowance: Cell<u64>,
    watched: Cell<u64>,
    /// The total of work at which the innermost `within` ends.
    pub(super) cap: Cell<u64>,
}

impl<'a> Run<'a> {
    /// Runs a solver under `options`, and completes its answer with the time, the work and the reason it ended.
    pub fn solve(options: &Options, sense: Sense, solver: impl FnOnce(&Run) -> Result<Outcome>) -> Result<Outcome> {
        options.validate()?;
        let shared = Shared {
            started: Instant::now(),
            sense,
            seed: options.seed,
            gap: options.gap,
            time_limit: options.time_limit,
            work_limit: AtomicU64::new(options.work_limit),
            work: AtomicU64::new(0),
            stop: OnceLock::new(),
            interrupted: OnceLock::new(),
            best: Mutex::new((f64::NAN, -sense.worst())),
        };
        let threads = super::threads::resolve(options.threads);
        let run = Run { threads, progress: options.progress, ..Run::worker(&shared, options.start, u64::MAX) };
        let answer = solver(&run);
        run.complete(answer)
    }

    pub(super) fn worker(shared: &'a Shared, start: Option<&'a Outcome>, cap: u64) -> Self {
        let zero = || Cell::new(0);
        let (pending, allowance, watched, cap) = (zero(), zero(), zero(), Cell::new(cap));
        Self {
            shared,
            start,
            threads: 1,
            progress: None,
            next_progress: Cell::new(0.0),
            pending,
            allowance,
            watched,
            cap,
        }
    }

    fn complete(&self, answer: Result<Outcome>) -> Result<Outcome> {
        let stop = self.stopped().unwrap_or(Stop::Finished);
        match answer {
            Ok(outcome) if outcome.objective.is_infinite() => {
                Err(too_large!("the objective is beyond the range of a double"))
            }
            Ok(mut outcome) => {
                if outcome.bound.is_nan() {
                    outcome.bound = -self.sense().worst();
                }
                // A stop may fall between a bound's report and its way into the outcome.
                let (sense, reported) = (self.sense(), self.best().1);
                if (stop == Stop::Gap || outcome.bound.is_infinite()) && sense.better(outcome.bound, reported) {
                    outcome.bound =
                        if sense.better(reported, outcome.objective) { reported } else { outcome.objective };
                }
                outcome.stop = if outcome.optimal { Stop::Finished } else { stop };
                (outcome.seconds, outcome.work) = (self.seconds(), self.work());
                Ok(outcome)
            }
            Err(Error::Stopped { message, .. }) => {
                let message = match stop {
                    Stop::Time => "the time limit was reached before a solution was found",
                    Stop::Work => "the work limit was reached before a solution was found",
                    Stop::Cancelled => "cancelled before a solution was found",
                    Stop::Finished | Stop::Gap => message,
                };
                Err(Error::Stopped { message, stop, bound: self.best().1, work: self.work() })
            }
            other => other,
        }
    }

    pub fn sense(&self) -> Sense {
        self.shared.sense
    }

    /// The caller's hint. It may be anything, from any problem.
    pub fn start(&self) -> Option<&'a Outcome> {
        self.start
    }

    /// How many threads `parallel` may use: 1 inside a worker.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// A generator that depends on the caller's seed and on `stream` alone.
    pub fn rng(&self, stream: u64) -> Rng {
        Rng::seed_from_u64(self.shared.seed ^ stream.wrapping_mul(0xD1B5_4A32_D192_ED03))
    }

    pub fn seconds(&self) -> f64 {
        self.shared.started.elapsed().as_secs_f64()
    }

    /// The work done so far, by all threads.
    pub fn work(&self) -> u64 {
        self.shared.work.load(Relaxed).saturating_add(self.pending.get())
    }

    /// Sets the work limit, if the caller gave neither a time nor a work limit. For NP-hard problems.
    pub fn default_work(&self, steps: u64) {
        if self.shared.time_limit == 0.0 && self.shared.work_limit.load(Relaxed) == 0 {
            self.shared.work_limit.store(steps.max(1), Relaxed);
            self.allowance.set(0);
        }
    }

    /// The share of the time or work limit that is used up, whichever is larger. `None` if neither is finite: then
    /// a method with no way to a proof must end by itself, once it stops gaining.
    pub fn spent(&self) -> Option<f64> {
        let (time, work) = (self.shared.time_limit, self.shared.work_limit.load(Relaxed));
        let by_time = (time > 0.0 && time.is_finite()).then(|| self.seconds() / time);
        let by_work = (work > 0).then(|| self.work() as f64 / work as f64);
        by_time.into_iter().chain(by_work).reduce(f64::max)
    }

    /// Why the call must end, if it must. The end of a `within` does not count.
    pub fn stopped(&self) -> Option<Stop> {
        self.shared.stop.get().copied()
    }

    /// Counts `steps` of work. Fails once any limit is reached, and from then on.
    #[inline]
    pub fn tick(&self, steps: usize) -> Result<(), Halt> {
        let pending = self.pending.get().saturating_add(steps as u64);
        self.pending.set(pending);
        if pending < self.allowance.get() { Ok(()) } else { self.check_limits() }
    }

    /// Like `tick`, for validation and set-up: it counts no work, and only the clock or a cancel makes it fail.
    /// Small input therefore always gets through set-up.
    #[inline]
    pub fn watch(&self, steps: usize) -> Result<(), Halt> {
        let watched = self.watched.get().saturating_add(steps as u64);
        self.watched.set(watched);
        if watched < 8 * STRIDE {
            return Ok(());
        }
        self.watched.set(0);
        self.check_clock()
    }

    /// Runs a phase in which `tick` also fails after `steps` more work.
    pub fn within<T>(&self, steps: u64, phase: impl FnOnce() -> T) -> T {
        let outer = self.cap.replace(self.cap.get().min(self.work().saturating_add(steps)));
        self.allowance.set(0);
        let answer = phase();
        self.cap.set(outer);
        answer
    }

    /// Records an objective (NaN for none) and a proven bound, in the caller's sense, keeping the best of each. They
    /// go to the progress callback, and end the run once their gap is the one asked for.
    pub fn report(&self, objective: f64, bound: f64) {
        let sense = self.sense();
        let mut best = self.shared.best.lock().unwrap_or_else(PoisonError::into_inner);
        if objective.is_finite() && !sense.better(best.0, objective) {
            best.0 = objective;
        }
        if sense.better(best.1, bound) {
            best.1 = bound;
        }
        if self.shared.gap > 0.0 && best.0.is_finite() && relative_gap(best.0, best.1) <= self.shared.gap {
            self.halt(Stop::Gap);
        }
    }

    fn best(&self) -> (f64, f64) {
        *self.shared.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn halt(&self, stop: Stop) {
        self.shared.stop.get_or_init(|| stop);
        if matches!(stop, Stop::Time | Stop::Cancelled) {
            self.shared.interrupted.get_or_init(|| ());
        }
        self.allowance.set(0);
    }

    /// Adds this thread's steps to the shared count, and gives the total.
    pub(super) fn flush(&self) -> u64 {
        let pending = self.pending.replace(0);
        self.allowance.set(0);
        self.shared.work.fetch_add(pending, Relaxed).saturating_add(pending)
    }

    #[cold]
    fn check_limits(&self) -> Result<(), Halt> {
        let work = self.flush();
        let limit = match self.shared.work_limit.load(Relaxed) {
            0 => u64::MAX,
            limit => limit,
        };
        if work >= limit {
            self.halt(Stop::Work);
        }
        self.check_clock()?;
        if self.stopped().is_some() || work >= self.cap.get() {
            return Err(Halt);
        }
        self.allowance.set(STRIDE.min(limit.min(self.cap.get()) - work));
        Ok(())
    }

    #[cold]
    pub(super) fn check_clock(&self) -> Result<(), Halt> {
        let time_limit = self.shared.time_limit;
        if self.shared.interrupted.get().is_none() && (time_limit > 0.0 || self.progress.is_some()) {
            let seconds = self.seconds();
            if time_limit > 0.0 && seconds >= time_limit {
                self.halt(Stop::Time);
            } else if let Some(callback) = self.progress.filter(|_| seconds >= self.next_progress.get()) {
                let (objective, bound) = self.best();
                if callback(&Progress { objective, bound, seconds, work: self.work() }).is_break() {
                    self.halt(Stop::Cancelled);
                }
                self.next_progress.set(self.seconds() + PROGRESS_SECONDS);
            }
        }
        if self.shared.interrupted.get().is_some() { Err(Halt) } else { Ok(()) }
    }
}
