//! Costs as a list of allowed tuples: a sparse problem, or the promising part of a dense one.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::bipartite::Graph;
use super::costs::{Costs, Visit};
use super::shape::{NONE, Shape, Tuples};
use crate::base::run::Halt;
use crate::base::{Grow, Result, Rng, Run, mem};

/// Tuples grouped by row.
pub struct List {
    pub tuples: Tuples,
    first: Vec<u32>,
}

impl List {
    /// Of tuples that are in the order of their rows.
    pub fn new(rows: usize, tuples: Tuples) -> Result<Self> {
        let mut first = mem::filled(0, rows + 1)?;
        tuples.iter().for_each(|tuple| first[tuple[0] as usize + 1] += 1);
        (0..rows).for_each(|row| first[row + 1] += first[row]);
        Ok(Self { tuples, first })
    }

    pub fn rows(&self) -> usize {
        self.first.len() - 1
    }

    #[inline]
    pub fn row(&self, row: usize) -> Range<usize> {
        self.first[row] as usize..self.first[row + 1] as usize
    }

    pub fn find(&self, tuple: &[u32]) -> Option<usize> {
        self.row(tuple[0] as usize).find(|&id| self.tuples.get(id).iter().eq(tuple))
    }

    /// The plan made of the tuples at these places, some of which may be `NONE`.
    pub fn plan(&self, ids: &[u32]) -> Result<Tuples> {
        let mut plan = Tuples::blank(self.tuples.rank, self.rows())?;
        for id in ids.iter().filter(|&&id| id != NONE).map(|&id| id as usize) {
            plan.set(self.tuples.get(id), self.tuples.cost[id]);
        }
        Ok(plan)
    }

    /// As [`Costs::cheapest`].
    pub fn cheapest(&self, run: &Run, price: &[f64], picks: &mut Tuples) -> Result<(), Halt> {
        match self.tuples.rank {
            3 => self.cheapest_at_rank(3, run, price, picks),
            rank => self.cheapest_at_rank(rank, run, price, picks),
        }
    }

    #[inline(always)]
    fn cheapest_at_rank(&self, rank: usize, run: &Run, price: &[f64], picks: &mut Tuples) -> Result<(), Halt> {
        for (row, pick) in picks.values.chunks_exact_mut(rank).enumerate() {
            let ids = self.row(row);
            run.tick(ids.len() * rank / 3 + 8)?;
            let values = &self.tuples.values[ids.start * rank..ids.end * rank];
            let (mut least, mut best) = (f64::INFINITY, 0);
            for (at, (tuple, &cost)) in values.chunks_exact(rank).zip(&self.tuples.cost[ids]).enumerate() {
                let priced = priced(tuple, cost, price);
                best = select_unpredictable(priced < least, at, best);
                least = if priced < least { priced } else { least };
            }
            picks.cost[row] = least;
            if least.is_finite() {
                pick.copy_from_slice(&values[best * rank..][..rank]);
            }
        }
        Ok(())
    }
}

#[inline(always)]
pub fn priced(tuple: &[u32], cost: f64, price: &[f64]) -> f64 {
    tuple[1..].iter().fold(cost, |rest, &value| rest - price[value as usize])
}

/// A problem in which only the listed tuples are allowed. None is listed twice, and all costs are finite.
pub struct Sparse {
    pub shape: Shape,
    pub list: List,
}

impl Costs for Sparse {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn len(&self) -> usize {
        self.list.tuples.len()
    }

    fn list(&self) -> Option<&List> {
        Some(&self.list)
    }

    fn tuple(&self, id: usize, tuple: &mut [u32]) -> f64 {
        tuple.copy_from_slice(self.list.tuples.get(id));
        self.list.tuples.cost[id]
    }

    fn cost(&self, tuple: &[u32]) -> f64 {
        self.list.find(tuple).map_or(f64::INFINITY, |id| self.list.tuples.cost[id])
    }

    fn scan(&self, run: &Run, axis: usize, price: &[f64], limit: &mut [f64], visit: Visit) -> Result<()> {
        let first = self.shape.range(axis).start;
        for (id, (tuple, &cost)) in self.list.tuples.iter().zip(&self.list.tuples.cost).enumerate() {
            let (index, priced) = (tuple[axis] as usize - first, priced(tuple, cost, price) - price[tuple[0] as usize]);
            if priced < limit[index] {
                limit[index] = visit(index, id, priced);
                run.tick(10)?;
            }
            run.tick(tuple.len() - 1)?;
        }
        Ok(())
    }

    fn cheapest(&self, run: &Run, price: &[f64], picks: &mut Tuples) -> Result<()> {
        Ok(self.list.cheapest(run, price, picks)?)
    }

    fn complete(&self, run: &Run, plan: &mut Tuples, effort: u64, rng: &mut Rng) -> Result<()> {
        super::construct::eject(run, &self.shape, &self.list, plan, effort, rng)
    }

    fn reassign(&self, run: &Run, plan: &Tuples, axis: usize) -> Result<Tuples> {
        let (tuples, range) = (&self.list.tuples, self.shape.range(axis));
        let owner = plan.owners(run, &self.shape)?;
        let anchor = usize::from(axis == 0);
        // An edge joins what is left of a row's tuple, without this axis, to a value that completes it.
        let mut edges = Vec::new();
        for (id, tuple) in tuples.iter().enumerate() {
            run.tick(3)?;
            let row = owner[tuple[anchor] as usize];
            if row != NONE && (0..tuple.len()).all(|at| at == axis || owner[tuple[at] as usize] == row) {
                edges.try_push((row, tuple[axis] - range.start as u32, tuples.cost[id], id as u32))?;
            }
        }
        let matching = Graph::new(run, plan.len(), range.len(), edges)?.match_rows(run)?;
        self.list.plan(&matching.labels)
    }
}
