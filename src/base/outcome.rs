//! A solution with what is proven about it.

use std::any::Any;
use std::sync::Arc;

use super::{Result, Sense, mem};

/// Real-valued answers count as optimal within this relative gap.
pub const OPTIMAL_GAP: f64 = 1e-9;

/// Doubles hold every whole number up to this.
pub const EXACT_LIMIT: f64 = (1u64 << 53) as f64;

/// What ended a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The method ran to its end.
    Finished,
    /// The time limit.
    Time,
    /// The work limit, or the default amount of work.
    Work,
    /// The gap asked for was reached.
    Gap,
    /// The progress callback.
    Cancelled,
}

/// A feasible solution, with what is proven about it. Each solver documents its `indices`, `values` and `duals`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What ended the run.
    pub stop: Stop,
    /// Whether the solution is proven best: exactly for whole numbers, else to a gap of 1e-9.
    pub optimal: bool,
    /// Of this solution, from the caller's own numbers.
    pub objective: f64,
    /// Proven: no solution is better. Infinite when none was computed.
    pub bound: f64,
    /// The theorem's worst-case ratio of objective to optimum if this input meets its premises, else NaN.
    pub guarantee: f64,
    /// The time taken.
    pub seconds: f64,
    /// The work done, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub work: u64,
    /// The length of a row of `indices`.
    pub width: usize,
    /// The solution's rows, one after another.
    pub indices: Vec<u32>,
    /// The solution's amounts.
    pub values: Vec<f64>,
    /// An optimal dual solution, where the problem was solved exactly as a flow.
    pub duals: Vec<f64>,
    /// Anything else worth knowing; usually empty.
    pub message: String,
    /// How many rows there are when `width` is 0, and `indices` cannot tell.
    pub(crate) empty_rows: usize,
    /// What the solver needs to resume from here.
    resume: Option<Arc<dyn Any + Send + Sync>>,
}

impl Outcome {
    /// Wraps the caller's own solution, laid out as the solver would return it, to serve as
    /// [`Options::start`](crate::Options::start). Its objective is NaN: the solver that takes it prices it.
    pub fn from_solution(width: usize, indices: &[u32], values: &[f64]) -> Result<Self> {
        if !indices.len().is_multiple_of(width) {
            return Err(invalid!("indices has {} entries, which is not a multiple of width {width}", indices.len()));
        }
        let mut outcome = Self::new(width, mem::copied(indices)?, f64::NAN).with_values(mem::copied(values)?);
        outcome.bound = f64::NEG_INFINITY;
        Ok(outcome)
    }

    /// The number of rows in `indices`.
    pub fn rows(&self) -> usize {
        self.indices.len().checked_div(self.width).unwrap_or(self.empty_rows)
    }

    /// The rows of `indices`.
    pub fn tuples(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.rows()).map(|row| &self.indices[row * self.width..][..self.width])
    }

    /// `|objective - bound| / max(|objective|, |bound|)`, at most 1. It is 0 if optimal, and 1 with no bound.
    pub fn gap(&self) -> f64 {
        if self.optimal { 0.0 } else { relative_gap(self.objective, self.bound) }
    }

    /// A solution about which nothing is proven yet. `Run::solve` makes a missing bound infinite.
    pub(crate) fn new(width: usize, indices: Vec<u32>, objective: f64) -> Self {
        Self {
            stop: Stop::Finished,
            optimal: false,
            objective: objective + 0.0,
            bound: f64::NAN,
            guarantee: f64::NAN,
            seconds: 0.0,
            work: 0,
            width,
            indices,
            values: Vec::new(),
            duals: Vec::new(),
            message: String::new(),
            empty_rows: 0,
            resume: None,
        }
    }

    pub(crate) fn with_values(self, values: Vec<f64>) -> Self {
        Self { values, ..self }
    }

    pub(crate) fn with_duals(self, duals: Vec<f64>) -> Self {
        Self { duals, ..self }
    }

    pub(crate) fn with_guarantee(self, guarantee: f64) -> Self {
        Self { guarantee, ..self }
    }

    /// Attaches a proven bound, in the caller's sense and already safe against rounding, and decides `optimal`.
    /// `whole` says that every solution's objective is a whole number, so that the bound may be rounded inwards.
    pub(crate) fn with_bound(self, bound: f64, sense: Sense, whole: bool) -> Self {
        let (objective, mut bound) = (sense.apply(self.objective), sense.apply(bound));
        let exact = objective.abs() < EXACT_LIMIT;
        if whole {
            bound = bound.ceil();
        }
        bound = bound.min(objective);
        let optimal = if whole { exact && bound == objective } else { relative_gap(objective, bound) <= OPTIMAL_GAP };
        Self { bound: sense.apply(bound), optimal, ..self }
    }

    /// Marks a solution that an exact method proved best. `bound` is its objective, rounded outwards.
    pub(crate) fn proven(self, bound: f64) -> Self {
        Self { bound: bound + 0.0, optimal: true, ..self }
    }

    pub(crate) fn with_resume<T: Any + Send + Sync>(self, state: T) -> Self {
        Self { resume: Some(Arc::new(state)), ..self }
    }

    /// The state that `with_resume` stored, if it is of this type. It may come from any other problem.
    pub(crate) fn resume<T: Any>(&self) -> Option<&T> {
        self.resume.as_ref()?.downcast_ref()
    }
}

/// The gap between an objective and a bound, as [`Outcome::gap`] defines it.
pub fn relative_gap(objective: f64, bound: f64) -> f64 {
    if !(objective.is_finite() && bound.is_finite()) {
        1.0
    } else if objective == bound {
        0.0
    } else {
        ((objective - bound).abs() / objective.abs().max(bound.abs())).min(1.0)
    }
}
