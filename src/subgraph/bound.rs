//! Lower bounds on the cost of a connected subgraph with given degrees.
//!
//! With any potentials `π`, such a subgraph of `m` edges costs `Σ degree[v] π[v]` plus its reduced costs `cost - π[u] -
//! π[v]`. The least reduced cost of any connected subgraph of `m` edges is that of a minimum spanning tree and the
//! cheapest `m - n + 1` other edges. Subgradient steps on `π` raise this bound, as Held and Karp's (1971) do for tours.
//! They run on a pool of edges, and a pass over the whole matrix then proves the result.

use super::degrees::Realizable;
use super::search::candidates;
use crate::base::sets::DisjointSets;
use crate::base::sort::sort_by;
use crate::base::sum::ExactSum;
use crate::base::{Error, Grow, Result, Run, mem};
use crate::matching::scan::Scanner;
use crate::matching::tree::spanning_tree;
use crate::matching::weights::{Matrix, Weights};
use crate::tour::standing::Standing;

/// Half the cost of each vertex's cheapest edges, as many as its degree.
pub fn from_degrees(run: &Run, weights: &Matrix, degrees: &[u32]) -> Result<f64> {
    let (mut scanner, mut sum) = (Scanner::new(weights)?, ExactSum::default());
    for (v, &degree) in degrees.iter().enumerate() {
        let found = scanner.best(run, v, degree as usize)?;
        if found.len() < degree as usize {
            return Err(Error::infeasible(format!(
                "vertex {v} needs degree {degree}, but can have at most {}",
                found.len()
            )));
        }
        found.iter().for_each(|&(cost, _)| sum.add_product(cost, 0.5));
    }
    Ok(sum.down())
}

struct Ascent<'a> {
    run: &'a Run<'a>,
    weights: &'a Matrix<'a>,
    degrees: &'a [u32],
    spare: usize,
    /// The reduced cost, cost and ends of each edge. After `select`, those selected come first.
    pool: Vec<(f64, f64, [u32; 2])>,
}

/// Raises the bound of `standing`, and leaves in `potentials` the best that it found.
pub fn ascend(
    run: &Run,
    weights: &Matrix,
    problem: &Realizable,
    potentials: &mut [f64],
    standing: &mut Standing,
) -> Result<()> {
    let (n, degrees) = (weights.n(), problem.degrees);
    let mut ascent = Ascent { run, weights, degrees, spare: problem.edges + 1 - n, pool: Vec::new() };
    for (u, list) in (0..).zip(candidates(run, weights, degrees, potentials)?) {
        ascent.add(list.into_iter().map(|v| [u, v]))?;
    }
    let (mut trial, mut direction) = (mem::copied(potentials)?, mem::filled(0.0, n)?);
    let (mut best, mut stride) = (ascent.prove(potentials)?, 1.0);
    // Each round starts from the best proven potentials, with a shorter stride once that stops paying.
    while standing.proved(best).is_continue() && stride > 1e-3 {
        let (mut peak, mut at_peak) = (f64::NEG_INFINITY, mem::copied(potentials)?);
        trial.copy_from_slice(potentials);
        for _ in 0..80 {
            let (value, shortfalls) = ascent.select(&trial)?;
            if value > peak {
                peak = value;
                at_peak.copy_from_slice(&trial);
            }
            direction.iter_mut().zip(shortfalls).for_each(|(way, short)| *way = 0.7 * *way + 0.3 * short);
            let norm = direction.iter().map(|way| way * way).sum::<f64>().max(1.0);
            let (step, limit) =
                (0.5 * stride * (standing.target() - peak).max(0.0) / norm, 16.0 * weights.magnitudes().largest);
            trial.iter_mut().zip(&direction).for_each(|(pi, way)| *pi = (*pi + step * way).clamp(-limit, limit));
        }
        let proven = ascent.prove(&at_peak)?;
        if proven - best <= 0.02 * (standing.target() - best) {
            stride /= 3.0;
        }
        if proven > best {
            best = proven;
            potentials.copy_from_slice(&at_peak);
        }
    }
    Ok(())
}

/// Never above the true value, whatever the rounding.
#[inline]
fn reduced_cost(cost: f64, potentials: &[f64], u: usize, v: usize) -> f64 {
    let (a, b) = (potentials[u], potentials[v]);
    let margin = 2.0 * f64::EPSILON * (cost.abs().min(f64::MAX) + (a.abs() + b.abs()));
    cost - (a + b) - margin
}

impl Ascent<'_> {
    fn add(&mut self, edges: impl IntoIterator<Item = [u32; 2]>) -> Result<()> {
        let entry = |[u, v]: [u32; 2]| (0.0, self.weights.cost(u as usize, v as usize), [u.min(v), u.max(v)]);
        self.pool.try_extend(edges.into_iter().map(entry))
    }

    /// Selects the cheapest connected subgraph of the pool. Gives the bound that it would be, and how far short of its
    /// degree each vertex falls.
    fn select(&mut self, potentials: &[f64]) -> Result<(f64, Vec<f64>)> {
        self.run.tick(30 * self.pool.len())?;
        for (reduced, cost, [u, v]) in &mut self.pool {
            *reduced = reduced_cost(*cost, potentials, *u as usize, *v as usize);
        }
        sort_by(self.run, &mut self.pool, |a, b| a.0.total_cmp(&b.0).then_with(|| a.2.cmp(&b.2)))?;
        self.pool.dedup_by_key(|edge| edge.2);
        let (n, mut sum) = (potentials.len(), ExactSum::default());
        let mut shortfalls = mem::collect(self.degrees.iter().map(|&degree| f64::from(degree)))?;
        potentials.iter().zip(&shortfalls).for_each(|(&potential, &degree)| sum.add_product(potential, degree));
        let (mut components, mut spare, mut selected) = (DisjointSets::new(n)?, self.spare, 0);
        for at in 0..self.pool.len() {
            let (reduced, _, [u, v]) = self.pool[at];
            let joins = components.join(u as usize, v as usize);
            if joins || spare > 0 {
                spare -= usize::from(!joins);
                sum.add(reduced);
                [u, v].iter().for_each(|&end| shortfalls[end as usize] -= 1.0);
                self.pool.swap(selected, at);
                selected += 1;
            }
        }
        Ok((sum.down(), shortfalls))
    }

    /// The bound over all edges. Those that it needs join the pool.
    fn prove(&mut self, potentials: &[f64]) -> Result<f64> {
        let (weights, n) = (self.weights, potentials.len());
        let reduced = |u: usize, v: usize| reduced_cost(weights.cost(u, v), potentials, u, v);
        self.add(spanning_tree(self.run, n, reduced)?)?;
        if self.spare > 0 {
            // With the tree in the pool, only an edge cheaper than a spare one selected can be missing.
            self.select(potentials)?;
            let mut components = DisjointSets::new(n)?;
            let selected = self.pool.iter().take(n - 1 + self.spare);
            let spare = selected.filter(|(_, _, [u, v])| !components.join(*u as usize, *v as usize));
            let dearest = spare.fold(f64::NEG_INFINITY, |dearest, edge| edge.0.max(dearest));
            let mut cheaper = Vec::new();
            for u in 0..n {
                self.run.tick(2 * (n - u))?;
                let found = (u + 1..n).map(|v| (reduced(u, v), [u as u32, v as u32]));
                cheaper.try_extend(found.filter(|edge| edge.0 < dearest))?;
                // The spare edges are among the cheapest `n - 1 + spare` of all.
                if cheaper.len() > 2 * (n + self.spare) {
                    cheaper.select_nth_unstable_by(n + self.spare, |a: &(f64, _), b| a.0.total_cmp(&b.0));
                    cheaper.truncate(n + self.spare);
                }
            }
            self.add(cheaper.into_iter().map(|edge| edge.1))?;
        }
        Ok(self.select(potentials)?.0)
    }
}
