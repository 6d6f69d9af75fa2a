//! The Held-Karp bound (1970), for one tour and for two with no common edge.
//!
//! A tour is a 1-tree whose degrees are all 2. So for any potentials y, no tour costs less than
//! `2 Σ y + T(c - y)`, where T is the least 1-tree under the costs `c[i][j] - y[i] - y[j]`. For two tours, any tolls
//! λ ≥ 0 on the edges give the bound `Σ over both tours of (2 Σ y + T(c + λ - y)) - Σ λ`.
//!
//! The potentials start as the duals of the best 2-factor or 4-factor, which is a bound too. Then y and λ are tuned on
//! a pool of O(n) edges. Between rounds of that, the 1-tree of the complete graph gives the proven bound in O(n²) time,
//! and the edges nearest to that tree join the pool.

mod ascent;
mod clusters;
mod dense;
mod pool;
mod start;

use clusters::Clusters;
use dense::{OneTree, Reduced, Shortlist};
use pool::{Forest, Pool};

use super::search::{Candidates, median};
use super::standing::Standing;
use crate::base::sum::ExactSum;
use crate::base::{Grow, Result, Run, mem};
use crate::matching::weights::Weights;

/// The tours to bound.
#[derive(Clone, Copy)]
pub enum Tours<'a> {
    One(&'a dyn Weights),
    /// Two under one matrix. By symmetry they share their potentials, so one 1-tree stands for both.
    Alike(&'a dyn Weights),
    Two([&'a dyn Weights; 2]),
}

impl<'a> Tours<'a> {
    /// The matrix of each 1-tree.
    fn layers(&self) -> &[&'a dyn Weights] {
        match self {
            Self::One(weights) | Self::Alike(weights) => std::slice::from_ref(weights),
            Self::Two(weights) => weights,
        }
    }

    /// How many tours a 1-tree stands for.
    fn copies(&self) -> f64 {
        if matches!(self, Self::Alike(_)) { 2.0 } else { 1.0 }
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
    /// The multipliers that gave `bound`: n potentials for each layer, then tolls for the pool's first edges.
    best: Vec<f64>,
    bound: f64,
    /// For each layer and vertex, the ends of the `width` edges of least alpha under `best`.
    nearest: Vec<u32>,
    width: usize,
}

impl<'a> Relaxation<'a> {
    /// Gives `standing` a first bound, and finds first candidates. The degrees alone get up to `budget` work.
    pub fn new(run: &Run, tours: Tours<'a>, budget: u64, standing: &mut Standing) -> Result<Self> {
        let (n, degree) = (tours.layers()[0].n(), 2 * tours.copies() as u32);
        let (mut bounds, mut potentials) = (Vec::new(), Vec::new());
        for weights in tours.layers() {
            let (bound, found) = start::by_degrees(run, *weights, degree, budget / tours.layers().len() as u64)?;
            bounds.push(bound);
            potentials.try_extend(found)?;
        }
        if bounds.iter().all(|bound| bound.is_finite()) {
            let _ = standing.proved(bounds.into_iter().collect::<ExactSum>().down());
        }
        let mut relaxation = Self {
            tours,
            n,
            pool: Pool::new(n)?,
            costs: mem::collect(tours.layers().iter().map(|_| Vec::new()))?,
            forest: Forest::new(n)?,
            clusters: Vec::new(),
            best: Vec::new(),
            bound: f64::NEG_INFINITY,
            nearest: Vec::new(),
            width: if tours.is_one() { 8 } else { 12 },
        };
        let _ = standing.proved(relaxation.price(run, &potentials)?);
        Ok(relaxation)
    }

    /// The `width` most promising edges at each vertex, for the tour of this number.
    pub fn candidates(&self, run: &Run, tour: usize, width: usize) -> Result<Candidates> {
        let layer = tour % self.costs.len();
        let potentials = mem::copied(&self.best[layer * self.n..][..self.n])?;
        Candidates::new(run, self.tours.layers()[layer], potentials, |vertex, ends| {
            ends.try_extend(self.nearest[(layer * self.n + vertex) * self.width..][..width].iter().copied())
        })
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
            let reduced = Reduced { weights: *weights, potentials: y, pool: &self.pool, tolls };
            let tree = OneTree::least(run, &reduced)?;
            y.iter().for_each(|&potential| add(2.0 * copies, potential));
            tree.edges.iter().for_each(|&(_, cost)| add(copies, cost));
            edges.try_extend(tree.edges.iter().map(|&(ends, _)| ends))?;
            let mut spreads = mem::with_capacity(n)?;
            tree.alphas(run, &reduced, |vertex, row| {
                let mut list = Shortlist::new(width);
                row.for_each(|to, alpha, cost| list.offer((alpha, cost), to));
                spreads.extend(Some(list.key(3)).filter(|&alpha| alpha.is_finite()));
                nearest[vertex * width..].iter_mut().zip(list.ends()).for_each(|(slot, to)| *slot = to);
                edges.try_extend(
                    list.ends().take(width * 3 / 4).filter(|&to| to != u32::MAX).map(|to| [vertex as u32, to]),
                )
            })?;
            if self.clusters.len() < self.costs.len() {
                self.clusters.try_push(Clusters::new(&tree, median(&mut spreads))?)?;
            }
        }
        let bound = bound.down();
        if bound > self.bound {
            (self.best, self.bound, self.nearest) = (mem::copied(multipliers)?, bound, nearest);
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
