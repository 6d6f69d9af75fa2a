//! The Held-Karp bound (1970), for one tour and for two with no common edge.
//!
//! A tour is a 1-tree whose degrees are all 2. So for any potentials y, no tour costs less than
//! `2 Σ y + T(c - y)`, where T is the least 1-tree under the costs `c[i][j] - y[i] - y[j]`. For two tours, any tolls
//! λ ≥ 0 on the edges give the bound `Σ over both tours of (2 Σ y + T(c + λ - y)) - Σ λ`.
//!
//! The volume algorithm (Barahona and Anbil, 2000) tunes y and λ on a pool of O(n) edges. Between its rounds, the
//! 1-tree of the complete graph gives the proven bound, and the edges nearest to that tree join the pool.

mod clusters;
mod dense;
mod pool;
mod start;

use std::ops::ControlFlow;

use clusters::Clusters;
use dense::{OneTree, Reduced, Shortlist};
use pool::{Forest, Pool};

use super::search::Candidates;
use crate::base::sum::ExactSum;
use crate::base::{Grow, Result, Run, mem};
use crate::matching::weights::{Matrix, Weights, cycle_edges};

/// The multipliers stay within this, so that no sum of them overflows.
const LARGEST_MULTIPLIER: f64 = 1e295;

/// The weight of the newest subgradient in the direction of ascent.
const BLEND: f64 = 0.05;

/// The tours to bound.
#[derive(Clone, Copy)]
pub enum Tours<'a> {
    One(&'a Matrix<'a>),
    /// Two under one matrix. By symmetry they share their potentials, so one 1-tree stands for both.
    Twins(&'a Matrix<'a>),
    Two([&'a Matrix<'a>; 2]),
}

impl<'a> Tours<'a> {
    /// The matrix of each 1-tree.
    fn layers(&self) -> &[&'a Matrix<'a>] {
        match self {
            Self::One(weights) | Self::Twins(weights) => std::slice::from_ref(weights),
            Self::Two(weights) => weights,
        }
    }

    /// How many tours a 1-tree stands for.
    fn copies(&self) -> f64 {
        if matches!(self, Self::Twins(_)) { 2.0 } else { 1.0 }
    }

    fn is_one(&self) -> bool {
        matches!(self, Self::One(_))
    }
}

pub struct Relaxation<'a> {
    tours: Tours<'a>,
    n: usize,
    pool: Pool,
    /// For each layer, the costs of the pool's edges.
    costs: Vec<Vec<f64>>,
    forest: Forest,
    /// For each layer, from its first 1-tree.
    clusters: Vec<Clusters>,
    /// The multipliers that gave `tree_bound`: n potentials for each layer, then tolls for the pool's first edges.
    best: Vec<f64>,
    tree_bound: f64,
    degree_bound: f64,
    /// For each layer and vertex, the ends of the `width` edges of least alpha under `best`.
    nearest: Vec<u32>,
    width: usize,
}

/// The state of the volume algorithm.
struct Volume {
    /// The best multipliers on the pool.
    centre: Vec<f64>,
    /// A running average of subgradients.
    direction: Vec<f64>,
    /// The share of the gap that a step aims to close.
    reach: f64,
}

impl<'a> Relaxation<'a> {
    /// A first bound and first candidates. The degrees alone get up to `budget` work.
    pub fn new(run: &Run, tours: Tours<'a>, budget: u64) -> Result<Self> {
        let (n, degree) = (tours.layers()[0].n(), 2 * tours.copies() as u32);
        let (mut bounds, mut potentials) = (Vec::new(), Vec::new());
        for weights in tours.layers() {
            let (bound, found) = start::by_degrees(run, weights, degree, budget / tours.layers().len() as u64)?;
            bounds.push(bound);
            potentials.try_extend(found)?;
        }
        let known = bounds.iter().all(|bound| bound.is_finite());
        let degree_bound = if known { bounds.into_iter().collect::<ExactSum>().down() } else { f64::NEG_INFINITY };
        run.report(f64::NAN, run.sense().apply(degree_bound));
        let mut relaxation = Self {
            tours,
            n,
            pool: Pool::new(n)?,
            costs: mem::collect(tours.layers().iter().map(|_| Vec::new()))?,
            forest: Forest::new(n)?,
            clusters: Vec::new(),
            best: Vec::new(),
            tree_bound: f64::NEG_INFINITY,
            degree_bound,
            nearest: Vec::new(),
            width: if tours.is_one() { 8 } else { 12 },
        };
        relaxation.price(run, &potentials)?;
        Ok(relaxation)
    }

    /// No solution costs less.
    pub fn bound(&self) -> f64 {
        self.tree_bound.max(self.degree_bound)
    }

    /// The `width` most promising edges at each vertex, for the tour of this number.
    pub fn candidates(&self, run: &Run, tour: usize, width: usize) -> Result<Candidates> {
        let layer = tour % self.costs.len();
        let potentials = mem::copied(&self.best[layer * self.n..][..self.n])?;
        Candidates::new(run, self.tours.layers()[layer], potentials, |vertex, ends| {
            ends.try_extend(self.nearest[(layer * self.n + vertex) * self.width..][..width].iter().copied())
        })
    }

    /// Raises the bound until it stops gaining, or `share` of the run's limit is spent. `known` are some tours, one
    /// after another, and `target` is a cost that the bound cannot pass. `raised` gets each bound, and may end this.
    pub fn ascend(
        &mut self,
        run: &Run,
        known: &[u32],
        target: f64,
        share: f64,
        mut raised: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<()> {
        self.admit(run, known.chunks(self.n).flat_map(cycle_edges))?;
        let mut volume = Volume { centre: mem::copied(&self.best)?, direction: Vec::new(), reach: 0.1 };
        let in_time = || run.spent().is_none_or(|spent| spent < share);
        let mut steps = 40;
        for _ in 0..40 {
            if !in_time() {
                break;
            }
            let before = self.tree_bound;
            let claimed = self.climb(run, &mut volume, target, steps, in_time)?;
            let proven = self.price(run, &volume.centre)?;
            let gap = target - self.tree_bound;
            let settled = claimed - before < 0.002 * gap && steps >= 300;
            if raised(self.bound()).is_break() || settled || gap <= 0.0 {
                break;
            }
            if proven < before - 4.0 * gap {
                // The pool lacked edges that mattered, and let the centre run far astray.
                (volume.centre, volume.direction) = (mem::copied(&self.best)?, Vec::new());
            }
            // While the pool misleads, new edges gain more than longer rounds do.
            if claimed - proven < 0.5 * (claimed - before) || claimed - proven < 0.01 * gap {
                steps = (2 * steps).min(320);
            }
        }
        Ok(())
    }

    /// Takes steps of the volume algorithm, and gives the centre's value on the pool.
    fn climb(
        &mut self,
        run: &Run,
        volume: &mut Volume,
        target: f64,
        steps: usize,
        in_time: impl Fn() -> bool,
    ) -> Result<f64> {
        let free = self.costs.len() * self.n;
        let len = free + if self.tours.is_one() { 0 } else { self.pool.edges.len() };
        let Volume { centre, direction, reach } = volume;
        centre.try_extend(std::iter::repeat_n(0.0, len - centre.len()))?;
        let (mut trial, mut slope, mut way) = (mem::filled(0.0, len)?, mem::filled(0.0, len)?, mem::filled(0.0, len)?);
        let mut value = self.evaluate(run, centre, &mut slope)?;
        direction.try_extend(slope[direction.len()..].iter().copied())?;
        let mut failures = 0;
        for step in 0..steps {
            if value >= target || (step % 16 == 15 && !in_time()) {
                break;
            }
            // A toll at 0 cannot fall.
            for at in 0..len {
                way[at] = if at < free || centre[at] > 0.0 { direction[at] } else { direction[at].max(0.0) };
            }
            for (layer, clusters) in self.clusters.iter_mut().enumerate() {
                clusters.spread(&direction[layer * self.n..], &mut way[layer * self.n..]);
            }
            let along = |slope: &[f64]| way.iter().zip(slope).map(|(way, slope)| way * slope).sum::<f64>();
            let norm = along(direction);
            let length = *reach * (target - value) / self.tours.copies() / norm.max(0.01);
            for at in 0..len {
                let least = if at < free { -LARGEST_MULTIPLIER } else { 0.0 };
                trial[at] = (centre[at] + length * way[at]).clamp(least, LARGEST_MULTIPLIER);
            }
            let found = self.evaluate(run, &trial, &mut slope)?;
            if found > value {
                if along(&slope) >= 0.0 {
                    *reach = (*reach * 1.1).min(2.0);
                }
                (value, failures) = (found, 0);
                std::mem::swap(centre, &mut trial);
            } else {
                failures += 1;
                if failures % 15 == 0 {
                    *reach *= 0.66;
                }
            }
            direction.iter_mut().zip(&slope).for_each(|(direction, slope)| *direction += BLEND * (slope - *direction));
            run.tick(4 * len)?;
        }
        Ok(value)
    }

    /// The value of some multipliers on the pool alone, which is no bound. Writes a subgradient.
    fn evaluate(&mut self, run: &Run, multipliers: &[f64], slope: &mut [f64]) -> Result<f64> {
        let (n, edges, copies) = (self.n, &self.pool.edges, self.tours.copies());
        let (potentials, tolls) = multipliers.split_at(self.costs.len() * n);
        let (degree_slopes, toll_slopes) = slope.split_at_mut(potentials.len());
        degree_slopes.fill(2.0);
        toll_slopes.fill(-1.0 / copies);
        let mut value = 2.0 * potentials.iter().sum::<f64>() - tolls.iter().sum::<f64>() / copies;
        for ((costs, y), degree_slopes) in self.costs.iter().zip(potentials.chunks(n)).zip(degree_slopes.chunks_mut(n))
        {
            let reduced = |edge: usize| {
                let [a, b] = edges[edge];
                costs[edge] - (y[a as usize] + y[b as usize]) + tolls.get(edge).unwrap_or(&0.0)
            };
            run.tick(self.forest.span(edges, reduced)? + 6 * n)?;
            for &edge in &self.forest.tree {
                value += reduced(edge as usize);
                edges[edge as usize].iter().for_each(|&end| degree_slopes[end as usize] -= 1.0);
                if let Some(slope) = toll_slopes.get_mut(edge as usize) {
                    *slope += 1.0;
                }
            }
        }
        Ok(copies * value)
    }

    /// Gives the bound that some multipliers prove, keeps them if it is the best, and adds to the pool.
    fn price(&mut self, run: &Run, multipliers: &[f64]) -> Result<f64> {
        let (n, width, copies) = (self.n, self.width, self.tours.copies());
        let (potentials, tolls) = multipliers.split_at(self.costs.len() * n);
        let (mut nearest, mut edges) = (mem::filled(0, potentials.len() * width)?, Vec::new());
        // A reduced cost r has three roundings, of terms no larger than |r| + λ + |y[i]| + |y[j]|. Taking this share
        // off each keeps the costs in order, so the same tree is least under costs that are surely low enough.
        let error = 4.0 * f64::EPSILON;
        let mut bound = ExactSum::default();
        let mut add = |times: f64, value: f64| {
            bound.add_product(times, value);
            bound.add_product(-error * times.abs(), value.abs());
        };
        tolls.iter().for_each(|&toll| add(-1.0, toll));
        for ((weights, y), nearest) in
            self.tours.layers().iter().zip(potentials.chunks(n)).zip(nearest.chunks_mut(n * width))
        {
            let reduced = Reduced { weights, potentials: y, pool: &self.pool, tolls };
            let tree = OneTree::least(run, &reduced)?;
            y.iter().for_each(|&potential| add(2.0 * copies, potential));
            tree.edges.iter().for_each(|&(_, cost)| add(copies, cost));
            edges.try_extend(tree.edges.iter().map(|&(ends, _)| ends))?;
            let mut spreads = mem::with_capacity(n)?;
            tree.alphas(run, &reduced, |vertex, row| {
                let mut list = Shortlist::new(width);
                row.for_each(|to, alpha, cost| list.offer((alpha, cost), to));
                spreads.extend(Some(list.key(3)).filter(|&alpha| alpha > 0.0 && alpha.is_finite()));
                nearest[vertex * width..].iter_mut().zip(list.ends()).for_each(|(slot, to)| *slot = to);
                edges.try_extend(
                    list.ends().take(width * 3 / 4).filter(|&to| to != u32::MAX).map(|to| [vertex as u32, to]),
                )
            })?;
            if self.clusters.len() < self.costs.len() {
                let middle = spreads.len() / 2;
                let unit =
                    if middle == 0 { f64::INFINITY } else { *spreads.select_nth_unstable_by(middle, f64::total_cmp).1 };
                self.clusters.try_push(Clusters::new(&tree, unit)?)?;
            }
        }
        let bound = bound.down();
        if bound > self.tree_bound {
            (self.best, self.tree_bound, self.nearest) = (mem::copied(multipliers)?, bound, nearest);
        }
        self.admit(run, edges.into_iter())?;
        Ok(bound)
    }

    fn admit(&mut self, run: &Run, edges: impl Iterator<Item = [u32; 2]>) -> Result<()> {
        self.pool.extend(run, edges)?;
        for (costs, weights) in self.costs.iter_mut().zip(self.tours.layers()) {
            let new = &self.pool.edges[costs.len()..];
            costs.try_extend(new.iter().map(|&[a, b]| weights.cost(a as usize, b as usize)))?;
        }
        Ok(run.tick(40 * self.pool.edges.len())?)
    }
}
