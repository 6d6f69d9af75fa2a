//! Lower bounds on the cost of a connected subgraph with given degrees.
//!
//! With any potentials `π`, such a subgraph of `m` edges costs `Σ degree[v] π[v]` plus its reduced costs `cost - π[u] -
//! π[v]`. The least reduced cost of any connected subgraph of `m` edges is that of a minimum spanning tree and the
//! cheapest `m - n + 1` other edges. Subgradient steps on `π` raise this bound, as Held and Karp's (1971) do for tours.
//! A [cut](super::cuts) that must be crossed twice takes a multiplier λ ≥ 0 off each edge across it, and adds 2λ.
//! The steps run on a pool of edges, and a pass over the whole matrix then proves the result.

use super::cuts::{Cuts, SLOTS};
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

/// The steps in a round, and between two searches for cuts.
const ROUND: usize = 80;
const SEPARATE: usize = 10;

pub struct Ascent<'a> {
    run: &'a Run<'a>,
    weights: &'a Matrix<'a>,
    degrees: &'a [u32],
    spare: usize,
    cuts: Cuts,
    /// The reduced cost, cost and ends of each edge. After `select`, those selected come first.
    pool: Vec<(f64, f64, [u32; 2])>,
    /// The multipliers that proved the most: the potentials, and then one for each slot of the cuts.
    centre: Vec<f64>,
}

/// Never above the true value, whatever the rounding.
#[inline]
fn reduced_cost(cost: f64, cuts: &Cuts, multipliers: &[f64], u: usize, v: usize) -> f64 {
    let (a, b, rebates) = (multipliers[u], multipliers[v], &multipliers[multipliers.len() - SLOTS..]);
    let rebate = cuts.crossed(u, v).map(|slot| rebates[slot]).sum::<f64>();
    let margin = 2.0 * f64::EPSILON * (cost.abs().min(f64::MAX) + (a.abs() + b.abs()) + SLOTS as f64 * rebate);
    cost - ((a + b) + rebate) - margin
}

impl<'a> Ascent<'a> {
    pub fn new(run: &'a Run, weights: &'a Matrix, problem: &'a Realizable, potentials: &[f64]) -> Result<Self> {
        let (n, degrees, spare) = (weights.n(), problem.degrees, problem.edges + 1 - weights.n());
        let centre = mem::collect(potentials.iter().copied().chain([0.0; SLOTS]))?;
        let mut ascent = Self { run, weights, degrees, spare, cuts: Cuts::new(n)?, pool: Vec::new(), centre };
        for (u, list) in (0..).zip(candidates(run, weights, degrees, potentials)?) {
            ascent.add(list.into_iter().map(|v| [u, v]))?;
        }
        Ok(ascent)
    }

    /// The best so far.
    pub fn potentials(&self) -> &[f64] {
        &self.centre[..self.degrees.len()]
    }

    /// Raises the bound of `standing` until it stops gaining. `known` is a connected subgraph.
    pub fn raise(&mut self, known: &[[u32; 2]], with_cuts: bool, standing: &mut Standing) -> Result<()> {
        let weights = self.weights;
        self.add(known.iter().copied().filter(|&[u, v]| weights.cost(u as usize, v as usize).is_finite()))?;
        let mut direction = mem::filled(0.0, self.centre.len())?;
        let (mut best, mut stride) = (self.prove(&mem::copied(&self.centre)?)?, if with_cuts { 0.3 } else { 1.0 });
        // Each round starts from the centre, with a shorter stride once that stops paying.
        while standing.proved(best).is_continue() && stride > 1e-3 {
            let (claimed, peak) = self.climb(&mut direction, stride, standing.target(), with_cuts)?;
            let proven = self.prove(&peak)?;
            if claimed - best <= 0.02 * (standing.target() - best) {
                stride /= 3.0;
            }
            if proven > best {
                (best, self.centre) = (proven, peak);
            }
        }
        Ok(())
    }

    fn add(&mut self, edges: impl IntoIterator<Item = [u32; 2]>) -> Result<()> {
        let entry = |[u, v]: [u32; 2]| (0.0, self.weights.cost(u as usize, v as usize), [u.min(v), u.max(v)]);
        self.pool.try_extend(edges.into_iter().map(entry))
    }

    /// Takes a round of steps from the centre. Gives the highest value on the pool, and its multipliers.
    fn climb(&mut self, direction: &mut [f64], stride: f64, target: f64, with_cuts: bool) -> Result<(f64, Vec<f64>)> {
        let (n, limit) = (self.degrees.len(), 16.0 * self.weights.magnitudes().largest);
        let (mut highest, mut peak, mut trial) =
            (f64::NEG_INFINITY, mem::copied(&self.centre)?, mem::copied(&self.centre)?);
        for step in 0..ROUND {
            let (value, shortfalls) = self.select(&trial)?;
            if value > highest {
                highest = value;
                peak.copy_from_slice(&trial);
            }
            direction.iter_mut().zip(shortfalls).for_each(|(way, short)| *way += 0.3 * (short - *way));
            // A cut's multiplier cannot fall below 0.
            (n..n + SLOTS).filter(|&at| trial[at] == 0.0).for_each(|at| direction[at] = direction[at].max(0.0));
            if with_cuts && step % SEPARATE == 0 {
                let selected = &self.pool[..n - 1 + self.spare];
                let edges = mem::collect(selected.iter().map(|edge| edge.2))?;
                let costs = mem::collect(selected.iter().map(|edge| edge.0))?;
                let free =
                    |slot: usize| [&self.centre[..], &peak, &trial, direction].iter().all(|each| each[n + slot] == 0.0);
                self.cuts.separate(self.run, self.degrees, &edges, &costs, free)?;
            }
            let way = |at: usize| direction[at] * at.checked_sub(n).map_or(1.0, |slot| self.cuts.speeds[slot]);
            let norm = (0..n + SLOTS).map(|at| way(at) * direction[at]).sum::<f64>().max(1.0);
            let length = 0.5 * stride * (target - highest).max(0.0) / norm;
            for (at, multiplier) in trial.iter_mut().enumerate() {
                *multiplier = (*multiplier + length * way(at)).clamp(if at < n { -limit } else { 0.0 }, limit);
            }
        }
        Ok((highest, peak))
    }

    /// Selects the cheapest connected subgraph of the pool. Gives the bound that it would be, and how many edges each
    /// vertex and each cut lacks.
    fn select(&mut self, multipliers: &[f64]) -> Result<(f64, Vec<f64>)> {
        self.run.tick(30 * self.pool.len())?;
        for (reduced, cost, [u, v]) in &mut self.pool {
            *reduced = reduced_cost(*cost, &self.cuts, multipliers, *u as usize, *v as usize);
        }
        sort_by(self.run, &mut self.pool, |a, b| a.0.total_cmp(&b.0).then_with(|| a.2.cmp(&b.2)))?;
        self.pool.dedup_by_key(|edge| edge.2);
        let (n, mut sum) = (self.degrees.len(), ExactSum::default());
        let crossings = self.cuts.speeds.map(|speed| if speed > 0.0 { 2.0 } else { 0.0 });
        let mut shortfalls = mem::collect(self.degrees.iter().map(|&degree| f64::from(degree)).chain(crossings))?;
        multipliers.iter().zip(&shortfalls).for_each(|(&multiplier, &needed)| sum.add_product(multiplier, needed));
        let (mut components, mut spare, mut selected) = (DisjointSets::new(n)?, self.spare, 0);
        for at in 0..self.pool.len() {
            let (reduced, _, [u, v]) = self.pool[at];
            let joins = components.join(u as usize, v as usize);
            if joins || spare > 0 {
                spare -= usize::from(!joins);
                sum.add(reduced);
                [u, v].iter().for_each(|&end| shortfalls[end as usize] -= 1.0);
                self.cuts.crossed(u as usize, v as usize).for_each(|slot| shortfalls[n + slot] -= 1.0);
                self.pool.swap(selected, at);
                selected += 1;
            }
        }
        Ok((sum.down(), shortfalls))
    }

    /// The bound over all edges. Those that it needs join the pool.
    fn prove(&mut self, multipliers: &[f64]) -> Result<f64> {
        let (weights, n) = (self.weights, self.degrees.len());
        let reduced = |cuts: &Cuts, u: usize, v: usize| reduced_cost(weights.cost(u, v), cuts, multipliers, u, v);
        self.add(spanning_tree(self.run, n, |u, v| reduced(&self.cuts, u, v))?)?;
        if self.spare > 0 {
            // With the tree in the pool, only an edge cheaper than a spare one selected can be missing.
            self.select(multipliers)?;
            let mut components = DisjointSets::new(n)?;
            let selected = self.pool.iter().take(n - 1 + self.spare);
            let spare = selected.filter(|(_, _, [u, v])| !components.join(*u as usize, *v as usize));
            let dearest = spare.fold(f64::NEG_INFINITY, |dearest, edge| edge.0.max(dearest));
            let mut cheaper = Vec::new();
            for u in 0..n {
                self.run.tick(2 * (n - u))?;
                let found = (u + 1..n).map(|v| (reduced(&self.cuts, u, v), [u as u32, v as u32]));
                cheaper.try_extend(found.filter(|edge| edge.0 < dearest))?;
                // The spare edges are among the cheapest `n - 1 + spare` of all.
                if cheaper.len() > 2 * (n + self.spare) {
                    cheaper.select_nth_unstable_by(n + self.spare, |a: &(f64, _), b| a.0.total_cmp(&b.0));
                    cheaper.truncate(n + self.spare);
                }
            }
            self.add(cheaper.into_iter().map(|edge| edge.1))?;
        }
        Ok(self.select(multipliers)?.0)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::super::degrees::AsTheyFall;
    use super::*;
    use crate::base::{Options, Outcome, Sense};

    /// With degree 3 and towns along a road, each stretch is cabled twice if the sites before it are even in number, and
    /// else once. The ascent is never told that optimum, so nothing but its own validity keeps it below.
    #[test]
    fn cuts_raise_the_bound_and_never_past_the_optimum() {
        let check = |run: &Run| {
            let (mut rng, mut shares) = (run.rng(1), [0.0; 2]);
            for towns in (2..8).cycle().take(24) {
                let (mut places, mut here, mut optimum) = (Vec::new(), 0.0, 0.0);
                for _ in 1..towns {
                    places.extend(std::iter::repeat_n(here, rng.random_range(4..8)));
                    let stretch = f64::from(rng.random_range(100..1000)) / 8.0;
                    (here, optimum) = (here + stretch, optimum + stretch * (2 - places.len() % 2) as f64);
                }
                places.extend(std::iter::repeat_n(here, 4 + places.len() % 2));
                let (n, degrees) = (places.len(), vec![3; places.len()]);
                let cost: Vec<f64> = places.iter().flat_map(|a| places.iter().map(move |b| (a - b).abs())).collect();
                let weights = Matrix::new(run, "cost", n, &cost, run.sense())?;
                let problem = Realizable::new(run, &degrees, true)?;
                let known = problem.build(run, &AsTheyFall)?;
                let mut standing = Standing::new(run, weights.magnitudes(), problem.edges).unreported();
                let _ = standing.found(1.2 * optimum);
                let mut ascent = Ascent::new(run, &weights, &problem, &vec![0.0; n])?;
                for (with_cuts, share) in [false, true].into_iter().zip(&mut shares) {
                    ascent.raise(&known, with_cuts, &mut standing)?;
                    assert!(standing.bound <= optimum, "{} for {places:?}", standing.bound);
                    *share += standing.bound / optimum / 24.0;
                }
            }
            assert!(shares[1] > shares[0] + 0.1, "{shares:?}");
            Ok(Outcome::new(0, Vec::new(), 0.0))
        };
        Run::solve(&Options::new(), Sense::Minimize, check).unwrap();
    }
}
