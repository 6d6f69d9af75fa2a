//! The guard that every export runs in: no panic leaves it, and none is printed.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use super::options::{planbound_options, planbound_progress};
use super::result::{self, planbound_result};
use crate::base::options::Progress;
use crate::base::{Error, Options, Outcome, Result, quiet};

/// Runs `body`, and turns a panic into an error.
pub fn shield<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    quiet::with(true, || catch_unwind(AssertUnwindSafe(body))).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Internal(text.unwrap_or("a panic").to_owned()))
    })
}

/// Reads the caller's options, runs `solver` in the shield, and makes its answer a C result.
pub unsafe fn guard(
    options: *const planbound_options,
    solver: impl FnOnce(&Options) -> Result<Outcome>,
) -> *mut planbound_result {
    let started = Instant::now();
    let mut maximize = false;
    let answer = shield(|| {
        let given = planbound_options::read(options)?;
        maximize = given.maximize != 0;
        let relay = |now: &Progress| {
            let Progress { objective, bound, seconds, work } = *now;
            let now = planbound_progress { size: size_of::<planbound_progress>(), objective, bound, seconds, work };
            match given.progress.map_or(0, |callback| quiet::with(false, || callback(given.user, &now))) {
                0 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }
        };
        solver(&Options {
            maximize,
            threads: given.threads,
            seed: given.seed,
            time_limit: given.time_limit,
            work_limit: given.work_limit,
            gap: given.gap,
            start: result::outcome_of(given.start),
            progress: given.progress.map(|_| &relay as _),
        })
    });
    result::publish(answer, maximize, started.elapsed().as_secs_f64())
}

#[cfg(test)]
mod tests {
    use super::super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        // SAFETY: NULL options are allowed, and the result is read before it is freed.
        unsafe {
            let result = super::guard(std::ptr::null(), |_| panic!("broken {}", 7));
            assert_eq!((*result).status, PLANBOUND_INTERNAL_ERROR);
            assert!(std::ffi::CStr::from_ptr((*result).message).to_string_lossy().contains("broken 7"));
            planbound_result_free(result);
        }
    }
}
