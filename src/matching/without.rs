//! Weights with some more edges forbidden.

use super::weights::Weights;
use crate::base::check::Magnitudes;
use crate::base::{Result, Sense, mem};

pub struct Without<'a> {
    weights: &'a dyn Weights,
    /// Each barred edge both ways round, sorted.
    arcs: Vec<[u32; 2]>,
    /// Sorted vertices, no two of which may be joined.
    apart: &'a [u32],
}

impl<'a> Without<'a> {
    /// Forbids the `barred` edges, and those between any two of the sorted vertices in `apart`.
    pub fn new(weights: &'a dyn Weights, barred: &[[u32; 2]], apart: &'a [u32]) -> Result<Self> {
        let mut arcs = mem::collect(barred.iter().flat_map(|&[u, v]| [[u, v], [v, u]]))?;
        arcs.sort_unstable();
        Ok(Self { weights, arcs, apart })
    }

    fn is_apart(&self, vertex: usize) -> bool {
        self.apart.binary_search(&(vertex as u32)).is_ok()
    }
}

impl Weights for Without<'_> {
    fn n(&self) -> usize {
        self.weights.n()
    }

    fn sense(&self) -> Sense {
        self.weights.sense()
    }

    fn magnitudes(&self) -> Magnitudes {
        Magnitudes { forbidden: true, ..self.weights.magnitudes() }
    }

    fn weight(&self, i: usize, j: usize) -> f64 {
        let barred = self.arcs.binary_search(&[i as u32, j as u32]).is_ok() || (self.is_apart(i) && self.is_apart(j));
        if barred { self.sense().worst() } else { self.weights.weight(i, j) }
    }

    fn row<'a>(&'a self, i: usize, scratch: &'a mut [f64]) -> &'a [f64] {
        let arcs = &self.arcs[self.arcs.partition_point(|arc| (arc[0] as usize) < i)..];
        let heads = arcs.iter().take_while(|arc| arc[0] as usize == i).map(|arc| arc[1]);
        let mut barred = heads.chain(if self.is_apart(i) { self.apart } else { &[] }.iter().copied()).peekable();
        if barred.peek().is_none() {
            return self.weights.row(i, scratch);
        }
        self.weights.copy_row(i, scratch);
        barred.for_each(|j| scratch[j as usize] = self.sense().worst());
        scratch
    }

    fn row_steps(&self) -> usize {
        self.weights.row_steps() + self.apart.len()
    }
}
