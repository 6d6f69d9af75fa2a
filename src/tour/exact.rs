//! The best tour of at most nine vertices, by listing all (n - 1)!/2 of them.

use super::cycle;
use super::tally::Tally;
use crate::base::sum::ExactSum;
use crate::base::{Error, Outcome, Result, Sense, mem};
use crate::matching::weights::{Weights, cycle_edges};

/// The most vertices that are solved by enumeration.
pub const LIMIT: usize = 9;

/// A tour in the first `n` entries.
pub type SmallTour = [u8; LIMIT];

/// Calls `visit` with every tour that has no forbidden edge, and its cost. It needs `3 <= n <= LIMIT`.
pub fn for_each(weights: &impl Weights, visit: &mut impl FnMut(&SmallTour, Tally)) {
    let n = weights.n();
    let cost =
        std::array::from_fn(|i| std::array::from_fn(|j| if i != j && i.max(j) < n { weights.cost(i, j) } else { 0.0 }));
    extend(&cost, n, &mut std::array::from_fn(|at| at as u8), 1, Tally::default(), visit);
}

/// Tries each vertex of `tour[fixed..n]` next. Of a tour's two directions, it takes the one with 1 before 2.
fn extend(
    cost: &[[f64; LIMIT]; LIMIT],
    n: usize,
    tour: &mut SmallTour,
    fixed: usize,
    path: Tally,
    visit: &mut impl FnMut(&SmallTour, Tally),
) {
    let from = &cost[usize::from(tour[fixed - 1])];
    if fixed == n && from[0].is_finite() {
        visit(tour, path.plus(from[0]));
    }
    for at in fixed..n {
        let step = from[usize::from(tour[at])];
        if step.is_finite() && (tour[at] != 2 || tour[..fixed].contains(&1)) {
            tour.swap(fixed, at);
            extend(cost, n, tour, fixed + 1, path.plus(step), visit);
            tour.swap(fixed, at);
        }
    }
}

/// Attaches what an enumeration proved: no solution costs less than `least`, and this one weighs `total`.
pub fn certify(outcome: Outcome, mut total: ExactSum, least: Tally, sense: Sense) -> Outcome {
    let parts = least.parts().map(|part| sense.apply(part));
    let bound = parts.into_iter().collect::<ExactSum>().outwards(sense);
    parts.into_iter().for_each(|part| total.add(-part));
    if total.nearest() == 0.0 { outcome.proven(bound) } else { outcome.with_bound(bound, sense, false) }
}

/// The best tour, with its proof. It needs `n <= LIMIT`.
pub fn solve(weights: &impl Weights) -> Result<Outcome> {
    cycle::require_three(weights.n())?;
    let mut best: Option<(SmallTour, Tally)> = None;
    for_each(weights, &mut |tour, cost| {
        if best.is_none_or(|(_, least)| cost.compare(least).is_lt()) {
            best = Some((*tour, cost));
        }
    });
    let (tour, least) = best.ok_or_else(|| Error::infeasible("every tour uses a forbidden edge"))?;
    let outcome = cycle::outcome(weights, mem::collect(tour[..weights.n()].iter().map(|&vertex| vertex.into()))?)?;
    let total = weights.total(cycle_edges(&outcome.indices)).unwrap_or_default();
    Ok(certify(outcome, total, least, weights.sense()))
}
