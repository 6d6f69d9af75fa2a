//! The best method for a connected subgraph with given degrees.
//!
//! The best subgraph with those degrees is a bound, and is usually connected or nearly so. It is patched and improved by
//! local search. Then a second bound takes connection into account, by turns with kicks that restart the search, and
//! branch and bound uses what is left of the limit.

use super::degrees::Realizable;
use super::greedy::ByWeight;
use super::search::{Costs, Search};
use super::{bound, branch, patch, rings};
use crate::base::error::unless_stopped;
use crate::base::sets::DisjointSets;
use crate::base::{Error, Options, Outcome, Result, Run, mem};
use crate::matching::factor::best_factor;
use crate::matching::walks::paths_and_cycles;
use crate::matching::weights::{Matrix, Weights, cycle_edges};
use crate::matching::without::Without;
use crate::tour::standing::Standing;

/// The best connected subgraph so far. It may use forbidden edges, until one is found that does not.
pub struct Incumbent<'a> {
    costs: &'a Costs<'a>,
    /// Sorted, so that they can be returned at once when a limit cuts in.
    edges: Vec<[u32; 2]>,
    forbidden: usize,
    pub standing: Standing<'a>,
}

impl Incumbent<'_> {
    /// Keeps `edges` unless they are worse. Says whether nothing is left to search for.
    pub fn offer(&mut self, edges: &[[u32; 2]]) -> Result<bool> {
        let weights = self.costs.weights;
        let (forbidden, weight) = match weights.total(edges.iter().copied()) {
            Some(total) => (0, total.nearest()),
            None => {
                let is_forbidden = |&&[u, v]: &&[u32; 2]| weights.weight(u as usize, v as usize).is_infinite();
                (edges.iter().filter(is_forbidden).count(), weights.sense().worst())
            }
        };
        // Totals that round to the same double may differ, and the later one comes from a search that knows better.
        if (forbidden, weights.sense().apply(weight)) <= (self.forbidden, self.standing.cost) {
            (self.edges, self.forbidden) = (super::sorted(weights.n(), edges)?, forbidden);
        }
        Ok(self.standing.found(weight).is_break())
    }
}

pub fn solve(run: &Run, weights: &Matrix, problem: &Realizable) -> Result<Outcome> {
    let n = weights.n() as u64;
    run.default_work((n * n).saturating_mul(200).saturating_add(900_000_000));
    let (costs, standing) =
        (Costs::new(weights, problem.edges), Standing::new(run, weights.magnitudes(), problem.edges));
    let mut best = Incumbent { costs: &costs, edges: Vec::new(), forbidden: usize::MAX, standing };
    if let Some(start) = fitting(run.start(), problem.degrees)? {
        best.offer(&start)?;
    }
    if let Some(greedy) = unless_stopped(problem.build(run, &ByWeight(weights)))? {
        best.offer(&greedy)?;
    }
    unless_stopped(optimise(run, problem, &mut best))?;
    let answer = match best.forbidden {
        0 => Ok(Outcome::new(2, best.edges.into_flattened(), weights.sense().apply(best.standing.cost))),
        _ => Err(Error::stopped(super::NOT_FOUND)),
    };
    best.standing.conclude(answer, "connected subgraph with these degrees")
}

fn optimise(run: &Run, problem: &Realizable, best: &mut Incumbent) -> Result<()> {
    let (costs, degrees, leaves) = (best.costs, problem.degrees, problem.leaves()?);
    let (weights, n) = (costs.weights, degrees.len());
    if best.standing.proved(bound::from_degrees(run, weights, degrees)?).is_break() {
        return Ok(());
    }
    let mut factor = best_factor(run, &Without::new(weights, &[], &leaves)?, degrees, degrees)?;
    let _ = best.standing.proved(weights.sense().apply(factor.bound));
    // A phase may take so much work for each entry of the matrix, and a fixed amount more.
    let share = |each: u64, fixed: u64| each * (n * n) as u64 + fixed;
    unless_stopped(run.within(share(60, 100_000_000), || patch::connect(run, costs, n, &mut factor.edges)))?;
    rings::connect(run, weights, &mut factor.edges)?;
    if best.offer(&factor.edges)? {
        return Ok(());
    }
    unless_stopped(run.within(share(10, 30_000_000), || improve(run, degrees, &factor.potentials, 0, best)))?;
    if best.standing.is_settled() {
        return Ok(());
    }
    // Cuts come second: they help once the potentials are good, and the steps need a close target.
    let mut ascent = bound::Ascent::new(run, weights, problem, &factor.potentials)?;
    for (with_cuts, patience, search) in [(false, 100 + 5 * n, share(20, 150_000_000)), (true, 1000 + 50 * n, u64::MAX)]
    {
        if !best.standing.is_settled() {
            let raise = || ascent.raise(&best.edges, with_cuts, &mut best.standing);
            unless_stopped(run.within(share(60, 200_000_000), raise))?;
        }
        unless_stopped(run.within(search, || improve(run, degrees, ascent.potentials(), patience, best)))?;
    }
    if best.standing.is_settled() { Ok(()) } else { branch::search(run, weights, degrees, &leaves, best) }
}

/// Searches from the incumbent until `patience` kicks in a row gain nothing.
fn improve(run: &Run, degrees: &[u32], potentials: &[f64], patience: usize, best: &mut Incumbent) -> Result<()> {
    if best.standing.is_settled() {
        return Ok(());
    }
    let mut search = Search::new(run, best.costs, degrees, potentials, &best.edges)?;
    let (mut gained, mut idle) = (search.descend().map(|()| true), 0);
    loop {
        idle += 1;
        if !matches!(gained, Ok(false)) {
            idle = 0;
            if best.offer(&mem::collect(search.network.edges())?)? {
                return Ok(());
            }
            gained?;
            run.tick(40 * best.edges.len())?;
        }
        if idle >= patience {
            return Ok(());
        }
        gained = search.kick();
    }
}

/// The edges of a start, if they are a connected graph with these degrees.
fn fitting(start: Option<&Outcome>, degrees: &[u32]) -> Result<Option<Vec<[u32; 2]>>> {
    let n = degrees.len();
    let ends = degrees.iter().map(|&degree| degree as usize).sum::<usize>();
    let Some(start) = start.filter(|start| start.width == 2 && start.indices.len() == ends) else { return Ok(None) };
    if start.indices.iter().any(|&end| end as usize >= n) {
        return Ok(None);
    }
    let edges = super::sorted(n, start.indices.as_chunks().0)?;
    let (mut counts, mut components) = (mem::filled(0, n)?, DisjointSets::new(n)?);
    start.indices.iter().for_each(|&end| counts[end as usize] += 1);
    let joins = edges.iter().filter(|&&[u, v]| components.join(u as usize, v as usize)).count();
    let simple = edges.is_sorted_by(|a, b| a < b) && edges.iter().all(|[u, v]| u != v);
    Ok((simple && counts == degrees && joins + 1 >= n).then_some(edges))
}

/// Where every degree is 2 the subgraph is a tour, for which there is a stronger search and bound.
pub fn as_tour(cost: &[f64], degrees: &[u32], options: &Options) -> Result<Outcome> {
    let n = degrees.len();
    let start = fitting(options.start, degrees)?.map(|edges| paths_and_cycles(n, &edges)).transpose()?;
    let start = start.map(|cycle| Outcome::new(n, cycle.items, f64::NAN));
    let mut outcome = crate::tour::solve(n, cost, &Options { start: start.as_ref(), ..*options })?;
    let edges = super::sorted(n, &mem::collect(cycle_edges(&outcome.indices))?)?;
    (outcome.width, outcome.indices) = (2, edges.into_flattened());
    Ok(outcome)
}
