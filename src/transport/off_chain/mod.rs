//! Transport whose bounds have an order, but whose costs do not all fit it. The whole-number problem is NP-hard.
//!
//! Costs that do not fit are split into pieces that do. Pieces that never exceed the costs give a bound, and the
//! optimum if they equal them. Otherwise the linear relaxation gives a bound: by the simplex method, or by subgradient
//! steps if it has many rows. Plans come from rounding it and from the pieces nearest to the costs, and each is improved
//! by reconnection.

mod ascent;
mod basis;
mod dive;
mod draft;
mod inverse;
mod listed;
mod order;
mod pieces;
mod pricing;
mod reconnect;
mod relaxation;
mod route;
mod rows;
mod search;
mod simplex;
mod surrogate;

use super::chain::Groups;
use super::model::Model;
use crate::base::error::unless_stopped;
use crate::base::{Error, Outcome, Result, Run};
use draft::{Best, Draft};
use rows::Rows;
use surrogate::{Split, Surrogate};

/// In the published heuristic, a forbidden cell counts as this many times the largest cost.
const FORBIDDEN: f64 = 1024.0;

/// Afraimovich's heuristic, for a model that has tuples.
pub fn project(run: &Run, model: &Model) -> Result<Outcome> {
    let groups = Groups::new(run, model)?;
    let order = groups.order_with(run, &[])?.map_or_else(|| groups.order(run), Ok)?;
    let projection = Surrogate::new(run, model, &groups, &order, Split::Means(FORBIDDEN))?;
    if projection.replaces_nothing() {
        return projection.solve(run);
    }
    let plan = if projection.has_endless_total(run)? { projection.least_plan(run) } else { projection.plan(run) }?;
    let objective = plan.objective(run, model)?;
    Ok(plan.into_outcome(objective.ok_or(Error::stopped("the plan for the projected costs uses a forbidden cell"))?))
}

/// The best plan and bound found, for a model that has tuples.
pub fn solve(run: &Run, model: &Model) -> Result<Outcome> {
    let rows = Rows::new(run, model)?;
    let mut best = Best::new(&rows);
    match unless_stopped(solve_into(run, &mut best))?.flatten() {
        Some(proven) => Ok(proven),
        None => best.into_outcome(),
    }
}

/// Gives an outcome if a flow proves it optimal, and otherwise leaves what it finds in `best`.
fn solve_into(run: &Run, best: &mut Best) -> Result<Option<Outcome>> {
    let model = best.rows.model;
    if let Some(start) = run.start().map(|start| Draft::from_outcome(run, model, start)).transpose()?.flatten() {
        best.offer(run, &start)?;
    }
    let groups = Groups::new(run, model)?;
    let minorant = order::best(run, model, &groups)?;
    let mut bounded = false;
    match minorant.solve(run) {
        Err(Error::Unbounded(_)) => {}
        Err(error) => return Err(error),
        Ok(mut outcome) => {
            bounded = outcome.bound.is_finite();
            if bounded {
                best.raise(run, model.sense.apply(outcome.bound));
            }
            let plan = Draft::from_solved(run, model, &outcome)?;
            let objective = plan.objective(run, model)?;
            best.keep(run, plan)?;
            // No tuple costs less than its pieces, so their prices prove a plan that meets their bound.
            if let Some(objective) = objective.filter(|_| outcome.optimal) {
                outcome.objective = objective;
                let outcome = if minorant.is_exact() { outcome } else { best.judge(outcome) };
                if outcome.optimal {
                    return Ok(Some(outcome));
                }
            }
        }
    }
    let order = minorant.into_order();
    search::search(run, &groups, &order, bounded, best).map(|()| None)
}
