//! The least 1-tree of the complete graph, and the edges that come nearest to being in it.
//!
//! A 1-tree is a spanning tree of the vertices other than 0, and two edges at 0. An edge's *alpha* is how much more the
//! least 1-tree costs when it must contain that edge (Helsgaun, 2000). Both take O(n²) time and O(n) memory.

use super::pool::Pool;
use crate::base::{Error, Result, Run, mem};
use crate::matching::weights::Weights;
use crate::simd::tour::{reduce, relax};

/// Costs less potentials, plus the tolls of the pool's first edges.
pub struct Reduced<'a> {
    pub weights: &'a dyn Weights,
    pub potentials: &'a [f64],
    pub pool: &'a Pool,
    pub tolls: &'a [f64],
}

impl Reduced<'_> {
    /// Writes row `i`, with +inf at `i`.
    fn row(&self, i: usize, scratch: &mut [f64], row: &mut [f64]) {
        reduce(self.weights.row(i, scratch), self.weights.sense().sign(), self.potentials[i], self.potentials, row);
        row[i] = f64::INFINITY;
        if !self.tolls.is_empty() {
            for (j, edge) in self.pool.at(i) {
                row[j] += self.tolls.get(edge).unwrap_or(&0.0);
            }
        }
    }
}

/// The least few of the edges offered, by two keys. The earlier of equals wins.
pub struct Shortlist {
    entries: [((f64, f64), u32); Self::MOST],
    width: usize,
}

impl Shortlist {
    const MOST: usize = 16;

    pub fn new(width: usize) -> Self {
        Self { entries: [((f64::INFINITY, f64::NEG_INFINITY), u32::MAX); Self::MOST], width }
    }

    #[inline]
    pub fn offer(&mut self, keys: (f64, f64), to: u32) {
        let mut at = self.width - 1;
        if keys.0 <= self.entries[at].0.0 && keys < self.entries[at].0 {
            while at > 0 && keys < self.entries[at - 1].0 {
                self.entries[at] = self.entries[at - 1];
                at -= 1;
            }
            self.entries[at] = (keys, to);
        }
    }

    /// The first key of the entry of this rank.
    pub fn key(&self, rank: usize) -> f64 {
        self.entries[rank].0.0
    }

    /// The other ends, best first, and `u32::MAX` where there were too few.
    pub fn ends(&self) -> impl Iterator<Item = u32> {
        self.entries[..self.width].iter().map(|entry| entry.1)
    }
}

pub struct OneTree {
    /// Each edge and its reduced cost. The first two are at vertex 0. The others are in Prim's order, and the edge
    /// `[parent, v]` brings `v` in.
    pub edges: Vec<([u32; 2], f64)>,
}

impl OneTree {
    /// Where there is no 1-tree there is no tour, and the error says so.
    pub fn least(run: &Run, reduced: &Reduced) -> Result<Self> {
        let n = reduced.weights.n();
        let padded = n.next_multiple_of(8);
        let (mut row, mut keys) = (mem::filled(f64::INFINITY, padded)?, mem::filled(f64::INFINITY, padded)?);
        let (mut parents, mut edges) = (mem::filled(0.0, padded)?, mem::with_capacity(n)?);
        let split = || Error::infeasible("the allowed edges do not join the vertices in a way that a tour could");
        let mut scratch = mem::filled(0.0, n)?;
        reduced.row(0, &mut scratch, &mut row);
        let mut nearest = Shortlist::new(2);
        (1..n).for_each(|j| nearest.offer((row[j], 0.0), j as u32));
        for end in nearest.ends() {
            edges.push(([0, end], *row.get(end as usize).ok_or_else(split)?));
        }
        let mut vertex = 1;
        keys[0] = f64::NAN;
        for _ in 2..n {
            run.tick(reduced.weights.row_steps() + 20)?;
            keys[vertex] = f64::NAN;
            reduced.row(vertex, &mut scratch, &mut row);
            vertex = relax(&row, vertex as f64, &mut keys, &mut parents).ok_or_else(split)?;
            edges.push(([parents[vertex] as u32, vertex as u32], keys[vertex]));
        }
        Ok(Self { edges })
    }

    /// Calls `rows` with each vertex and its edges.
    #[inline]
    pub fn alphas(
        &self,
        run: &Run,
        reduced: &Reduced,
        mut rows: impl FnMut(usize, AlphaRow) -> Result<()>,
    ) -> Result<()> {
        let n = self.edges.len();
        let (mut scratch, mut row) = (mem::filled(0.0, n)?, mem::filled(0.0, n)?);
        let second = self.edges[1].1;
        let joined = self.edges[2..].iter().map(|&([_, vertex], cost)| (vertex, cost));
        let order = mem::collect([(1, f64::NEG_INFINITY)].into_iter().chain(joined))?;
        for at in 0..n {
            run.tick(reduced.weights.row_steps() + n + 200)?;
            let vertex = order.get(at).map_or(0, |entry| entry.0 as usize);
            reduced.row(vertex, &mut scratch, &mut row);
            rows(vertex, AlphaRow { order: &order, at, row: &row, second })?;
        }
        Ok(())
    }
}

/// The edges at one vertex.
pub struct AlphaRow<'a> {
    /// The vertices other than 0 in Prim's order, each with the cost at which it came in.
    order: &'a [(u32, f64)],
    /// The vertex's place there, or the length for vertex 0.
    at: usize,
    row: &'a [f64],
    /// The dearer of the tree's edges at vertex 0.
    second: f64,
}

impl AlphaRow<'_> {
    /// Calls `visit(other end, alpha, reduced cost)`. The dearest edge on the tree's path between two vertices is the
    /// dearest that came in between them.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(u32, f64, f64)) {
        let mut edge = |to: u32, replaced: f64| {
            let cost = self.row[to as usize];
            visit(to, cost - replaced, cost);
        };
        let Some(&(_, own)) = self.order.get(self.at) else {
            return self.order.iter().for_each(|&(to, _)| edge(to, self.second.min(self.row[to as usize])));
        };
        edge(0, self.second.min(self.row[0]));
        let mut dearest = f64::NEG_INFINITY;
        for &(to, cost) in &self.order[self.at + 1..] {
            dearest = if cost > dearest { cost } else { dearest };
            edge(to, dearest);
        }
        dearest = own;
        for &(to, cost) in self.order[..self.at].iter().rev() {
            edge(to, dearest);
            dearest = if cost > dearest { cost } else { dearest };
        }
    }
}
