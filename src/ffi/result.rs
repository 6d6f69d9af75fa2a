//! The result struct: statuses, and the memory behind its pointers.

use std::ptr::null;

use libc::c_char;

use super::borrow::slice;
use super::guard::guard;
use super::options::planbound_options;
use crate::base::outcome::Stop;
use crate::base::{Error, Outcome, Result, check, mem};

/// How a call ended: PLANBOUND_OK, or why there is no solution.
pub type planbound_status = i32;
/// A feasible solution; see `optimal` and `gap`.
pub const PLANBOUND_OK: planbound_status = 0;
/// It is proven that no solution exists; `message` says why.
pub const PLANBOUND_INFEASIBLE: planbound_status = 1;
/// Solutions exist, and there is no limit to how good they get.
pub const PLANBOUND_UNBOUNDED: planbound_status = 2;
/// The run ended with neither a solution nor a proof that none exists.
pub const PLANBOUND_STOPPED: planbound_status = 3;
/// `message` names the argument and the position.
pub const PLANBOUND_INVALID_INPUT: planbound_status = 4;
/// The input is valid, but outside what this function solves.
pub const PLANBOUND_UNSUPPORTED: planbound_status = 5;
/// The input is past a documented limit of size or magnitude.
pub const PLANBOUND_TOO_LARGE: planbound_status = 6;
/// An allocation failed. Nothing has leaked, and the library can be called again.
pub const PLANBOUND_OUT_OF_MEMORY: planbound_status = 7;
/// A file could not be read.
pub const PLANBOUND_IO_ERROR: planbound_status = 8;
/// A caught panic: always a bug in the library.
pub const PLANBOUND_INTERNAL_ERROR: planbound_status = 9;

/// What ended a run: one of PLANBOUND_STOP_*.
pub type planbound_stop = i32;
/// The method ran to its end.
pub const PLANBOUND_STOP_FINISHED: planbound_stop = 0;
/// The time limit.
pub const PLANBOUND_STOP_TIME: planbound_stop = 1;
/// The work limit, or the default amount of work.
pub const PLANBOUND_STOP_WORK: planbound_stop = 2;
/// The gap asked for was reached.
pub const PLANBOUND_STOP_GAP: planbound_stop = 3;
/// The progress callback returned nonzero.
pub const PLANBOUND_STOP_CANCELLED: planbound_stop = 4;

/// One of a set of bounds that cannot all hold. Given for flow, transport and two-index assignment.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct planbound_conflict {
    /// Transport: the table. Flow: 0 for arcs, 1 for nodes. Assignment: 0 for rows, 1 for columns.
    pub group: u32,
    /// 1 for its upper bound, 0 for its lower bound.
    pub upper: i32,
    /// The position in that group's buffer.
    pub cell: u64,
}

/// What a solver returns. The library allocates it, so later releases can append fields. Treat it as read-only.
#[repr(C)]
pub struct planbound_result {
    /// Of this struct in the library that made it.
    pub size: usize,
    pub status: planbound_status,
    pub stop: planbound_stop,
    /// 1 when proven: exactly for whole numbers, else to a gap of 1e-9.
    pub optimal: i32,
    /// UTF-8; "" when there is nothing to say.
    pub message: *const c_char,
    /// Of the returned solution, from the caller's own numbers.
    pub objective: f64,
    /// Proven: no solution is better. Infinite when none was computed.
    pub bound: f64,
    /// |objective - bound| / max(|objective|, |bound|), at most 1; 0 if optimal, 1 with no bound.
    pub gap: f64,
    /// The theorem's worst-case objective/optimum ratio if this input meets its premises (the triangle inequality to
    /// a relative 1e-9), else NaN.
    pub guarantee: f64,
    pub seconds: f64,
    /// In the units of `work_limit`.
    pub work: u64,
    pub rows: usize,
    pub width: usize,
    /// The solution: rows x width.
    pub indices: *const u32,
    pub value_count: usize,
    pub values: *const f64,
    pub dual_count: usize,
    /// An optimal dual solution; only where the problem was solved exactly as a flow.
    pub duals: *const f64,
    pub conflict_count: usize,
    pub conflicts: *const planbound_conflict,
    /// By how much the conflicting bounds miss each other.
    pub shortfall: f64,
}

/// A result with the memory that it points to. The caller sees the first field.
#[repr(C)]
struct Owned {
    public: planbound_result,
    outcome: Option<Outcome>,
    message: Vec<u8>,
    conflicts: Vec<planbound_conflict>,
}

// SAFETY: a published result is never written, and its pointers lead to memory that it owns or that is static.
unsafe impl Sync for Owned {}

/// Returned when not even a result can be allocated.
static NO_MEMORY: Owned = Owned::empty(PLANBOUND_OUT_OF_MEMORY, c"out of memory".as_ptr());

impl Owned {
    const fn empty(status: planbound_status, message: *const c_char) -> Self {
        let public = planbound_result {
            size: size_of::<planbound_result>(),
            status,
            stop: PLANBOUND_STOP_FINISHED,
            optimal: 0,
            message,
            objective: f64::NAN,
            bound: f64::NEG_INFINITY,
            gap: 1.0,
            guarantee: f64::NAN,
            seconds: 0.0,
            work: 0,
            rows: 0,
            width: 0,
            indices: null(),
            value_count: 0,
            values: null(),
            dual_count: 0,
            duals: null(),
            conflict_count: 0,
            conflicts: null(),
            shortfall: 0.0,
        };
        Self { public, outcome: None, message: Vec::new(), conflicts: Vec::new() }
    }

    fn solved(outcome: Outcome) -> Result<Self> {
        let mut owned = Self::empty(PLANBOUND_OK, null());
        owned.message = c_text(&outcome.message)?;
        owned.public = planbound_result {
            stop: stop_code(outcome.stop),
            optimal: outcome.optimal.into(),
            objective: outcome.objective,
            bound: outcome.bound,
            gap: outcome.gap(),
            guarantee: outcome.guarantee,
            work: outcome.work,
            rows: outcome.rows(),
            width: outcome.width,
            indices: pointer_to(&outcome.indices),
            value_count: outcome.values.len(),
            values: pointer_to(&outcome.values),
            dual_count: outcome.duals.len(),
            duals: pointer_to(&outcome.duals),
            ..owned.public
        };
        owned.outcome = Some(outcome);
        Ok(owned)
    }

    fn failed(error: Error, maximize: bool) -> Result<Self> {
        let mut owned = Self::empty(status_of(&error), null());
        owned.message = c_text(&error.to_string())?;
        let public = &mut owned.public;
        public.bound = if maximize { f64::INFINITY } else { f64::NEG_INFINITY };
        match error {
            Error::Infeasible { conflicts, shortfall, .. } => {
                let convert =
                    |c: crate::Conflict| planbound_conflict { group: c.group, upper: c.upper.into(), cell: c.cell };
                owned.conflicts = mem::collect(conflicts.into_iter().map(convert))?;
                (public.conflict_count, public.conflicts) = (owned.conflicts.len(), pointer_to(&owned.conflicts));
                public.shortfall = shortfall;
            }
            Error::Stopped { stop, bound, work, .. } => {
                (public.stop, public.bound, public.work) = (stop_code(stop), bound, work)
            }
            _ => {}
        }
        Ok(owned)
    }
}

/// A buffer's address for C: NULL if it is empty.
pub(super) fn pointer_to<T>(items: &[T]) -> *const T {
    if items.is_empty() { null() } else { items.as_ptr() }
}

/// A text as a C string.
pub(super) fn c_text(text: &str) -> Result<Vec<u8>> {
    mem::collect(text.bytes().map(|byte| if byte == 0 { b' ' } else { byte }).chain([0]))
}

/// Moves a value to the heap, for `Box::from_raw` to take back.
pub(super) fn leak<T>(value: T) -> Result<*mut T> {
    Ok(Box::into_raw(mem::collect([value])?.into_boxed_slice()).cast())
}

pub(super) fn status_of(error: &Error) -> planbound_status {
    match error {
        Error::Infeasible { .. } => PLANBOUND_INFEASIBLE,
        Error::Unbounded(_) => PLANBOUND_UNBOUNDED,
        Error::Stopped { .. } => PLANBOUND_STOPPED,
        Error::InvalidInput(_) => PLANBOUND_INVALID_INPUT,
        Error::Unsupported(_) => PLANBOUND_UNSUPPORTED,
        Error::TooLarge(_) => PLANBOUND_TOO_LARGE,
        Error::OutOfMemory => PLANBOUND_OUT_OF_MEMORY,
        Error::Io(_) => PLANBOUND_IO_ERROR,
        Error::Internal(_) => PLANBOUND_INTERNAL_ERROR,
    }
}

fn stop_code(stop: Stop) -> planbound_stop {
    match stop {
        Stop::Finished => PLANBOUND_STOP_FINISHED,
        Stop::Time => PLANBOUND_STOP_TIME,
        Stop::Work => PLANBOUND_STOP_WORK,
        Stop::Gap => PLANBOUND_STOP_GAP,
        Stop::Cancelled => PLANBOUND_STOP_CANCELLED,
    }
}

/// Hands an answer over to C.
pub(super) fn publish(answer: Result<Outcome>, maximize: bool, seconds: f64) -> *mut planbound_result {
    let owned = answer.map_or_else(|error| Owned::failed(error, maximize), Owned::solved).and_then(|mut owned| {
        (owned.public.message, owned.public.seconds) = (owned.message.as_ptr().cast(), seconds);
        leak(owned)
    });
    owned.unwrap_or((&raw const NO_MEMORY).cast_mut()).cast()
}

/// The solution behind a result that `publish` made, if it has one.
pub(super) unsafe fn outcome_of<'a>(result: *const planbound_result) -> Option<&'a Outcome> {
    result.cast::<Owned>().as_ref()?.outcome.as_ref()
}

/// Wraps the caller's own solution, laid out as the solver would return it, to serve as options->start.
///
/// indices: rows x width. values: value_count. Both are copied, in linear time. The objective is NaN: the solver that
/// takes the start checks it and prices it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_result_new(
    rows: usize,
    width: usize,
    indices: *const u32,
    value_count: usize,
    values: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        options.validate()?;
        let indices = slice("indices", indices, &[check::count("rows", rows)?, check::count("width", width)?])?;
        let values = slice("values", values, &[check::count("value_count", value_count)?])?;
        let mut outcome = Outcome::from_solution(width, indices, values)?;
        (outcome.empty_rows, outcome.bound) = (rows, -options.sense().worst());
        Ok(outcome)
    })
}

/// Releases a result and everything that it points to. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_result_free(result: *mut planbound_result) {
    let owned = result.cast::<Owned>();
    if !owned.is_null() && !std::ptr::eq(owned, &NO_MEMORY) {
        drop(Box::from_raw(owned));
    }
}
