//! Steps that move the potentials of a whole cluster together.
//!
//! Far-off clusters need large changes of potential, equal at all their vertices, and single vertices need small
//! ones. So a step moves each cluster of the single-linkage hierarchy by the sum of its slopes, weighted by how far it
//! stands from the rest. The clusters are stretches of Prim's order, which makes this O(n).

use super::dense::OneTree;
use crate::base::{Result, mem};
use crate::tour::search::median;

struct Cluster {
    /// Its places in `order`.
    places: std::ops::Range<usize>,
    weight: f64,
}

pub struct Clusters {
    order: Vec<u32>,
    clusters: Vec<Cluster>,
    sums: Vec<f64>,
    shifts: Vec<f64>,
}

impl Clusters {
    /// A single vertex has weight 1, and so has a cluster that stands a few `unit`s away.
    pub fn new(tree: &OneTree, unit: f64) -> Result<Self> {
        let joins = &tree.edges[2..];
        let order = mem::collect([1].into_iter().chain(joins.iter().map(|&([_, vertex], _)| vertex)))?;
        // The clusters still open on the right, each with its first place and its dearest inner edge.
        let mut open: Vec<(usize, f64)> = mem::with_capacity(order.len())?;
        let mut clusters: Vec<Cluster> = mem::with_capacity(order.len())?;
        for end in 1..=order.len() {
            let (mut first, next) = (end - 1, joins.get(end - 1).map_or(f64::INFINITY, |join| join.1));
            while let Some((start, height)) = open.pop_if(|last| last.1 <= next) {
                let apart = open.last().map_or(next, |outer| outer.1.min(next)) - height;
                if apart.is_finite() && apart > 0.0 {
                    clusters.push(Cluster { places: start..end, weight: apart });
                }
                first = start;
            }
            open.push((first, next));
        }
        // Where most vertices coincide with others, `unit` is 0.
        let unit = unit.max(median(&mut mem::collect(clusters.iter().map(|cluster| cluster.weight))?) / 100.0);
        clusters.iter_mut().for_each(|cluster| cluster.weight = (0.3 * (cluster.weight / unit)).min(1e6));
        let (sums, shifts) = (mem::filled(0.0, order.len() + 1)?, mem::filled(0.0, order.len() + 1)?);
        Ok(Self { order, clusters, sums, shifts })
    }

    /// Adds the clusters' moves to `step`.
    pub fn spread(&mut self, slopes: &[f64], step: &mut [f64]) {
        for (at, &vertex) in self.order.iter().enumerate() {
            self.sums[at + 1] = self.sums[at] + slopes[vertex as usize];
        }
        self.shifts.fill(0.0);
        for Cluster { places, weight } in &self.clusters {
            let shift = weight * (self.sums[places.end] - self.sums[places.start]);
            self.shifts[places.start] += shift;
            self.shifts[places.end] -= shift;
        }
        let mut shift = 0.0;
        for (&vertex, change) in self.order.iter().zip(&self.shifts) {
            shift += change;
            step[vertex as usize] += shift;
        }
    }
}
