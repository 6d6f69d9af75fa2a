//! The best cost and the best bound of a search for tours.

use std::ops::ControlFlow;

use crate::base::check::Magnitudes;
use crate::base::outcome::{EXACT_LIMIT, OPTIMAL_GAP, relative_gap};
use crate::base::{Error, Outcome, Result, Run};

/// Both are costs to minimise. Each change is reported, and breaks once they meet.
pub struct Standing<'a> {
    run: &'a Run<'a>,
    /// Whether it is about the caller's own problem.
    reports: bool,
    whole: bool,
    /// No solution costs more than this.
    ceiling: f64,
    /// Infinite while there is no solution.
    pub cost: f64,
    pub bound: f64,
}

impl<'a> Standing<'a> {
    /// For solutions of `edges` edges.
    pub fn new(run: &'a Run<'a>, magnitudes: Magnitudes, edges: usize) -> Self {
        let ceiling = (edges as f64 * magnitudes.largest).next_up();
        Self { run, reports: true, whole: magnitudes.whole, ceiling, cost: f64::INFINITY, bound: f64::NEG_INFINITY }
    }

    /// The same for an auxiliary problem, of which nothing is reported.
    pub fn unreported(self) -> Self {
        Self { reports: false, ..self }
    }

    /// Records a solution of this weight, in the caller's sense.
    pub fn found(&mut self, weight: f64) -> ControlFlow<()> {
        self.cost = self.cost.min(self.run.sense().apply(weight));
        self.report()
    }

    /// Records a proven bound on the cost.
    pub fn proved(&mut self, bound: f64) -> ControlFlow<()> {
        self.bound = self.bound.max(if self.whole { bound.ceil() } else { bound });
        self.report()
    }

    fn report(&self) -> ControlFlow<()> {
        let sense = self.run.sense();
        if self.reports {
            self.run.report(sense.apply(self.cost), sense.apply(self.bound));
        }
        if self.is_settled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// A bound of this much leaves nothing to search for.
    pub fn enough(&self) -> f64 {
        if self.cost == f64::INFINITY {
            self.ceiling.next_up()
        } else if self.whole && self.cost.abs() < EXACT_LIMIT {
            (self.cost - 1.0).next_up()
        } else {
            self.cost - OPTIMAL_GAP / 2.0 * self.cost.abs()
        }
    }

    pub fn is_settled(&self) -> bool {
        self.bound >= self.enough() || (!self.whole && relative_gap(self.cost, self.bound) <= OPTIMAL_GAP)
    }

    /// A cost for a bound to aim at: the best known or, with none, more than any solution's.
    pub fn target(&self) -> f64 {
        self.cost.min(if self.ceiling > f64::MIN_POSITIVE { 2.0 * self.ceiling } else { 1.0 })
    }

    /// Completes the answer with the bound. `what` names a solution, for when the bound shows that there is none.
    pub fn conclude(&self, answer: Result<Outcome>, what: &str) -> Result<Outcome> {
        if self.bound > self.ceiling {
            return Err(Error::infeasible(format!(
                "the allowed edges hold no {what}: a lower bound on the cost exceeds what any could cost"
            )));
        }
        Ok(answer?.with_bound(self.run.sense().apply(self.bound), self.run.sense(), self.whole))
    }
}
