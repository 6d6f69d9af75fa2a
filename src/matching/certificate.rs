//! The duals that prove a matching best.

use super::blossom::Duals;
use super::pricing::Units;
use crate::base::{Outcome, Result, Sense, mem};

/// An optimal solution of the dual of Edmonds's matching polytope.
///
/// When minimising (when maximising, every inequality is reversed):
/// - an allowed edge costs at least the duals of its two ends plus those of the blossoms that hold both, and a matched
///   edge costs exactly that;
/// - a blossom has an odd number `2k + 1` of vertices, `k` matched edges inside it, and a negative dual;
/// - for [`Any`](super::Cardinality::Any), no vertex has a dual above 0, and an unmatched one has 0;
/// - for [`Largest`](super::Cardinality::Largest), the unmatched vertices share the largest dual. It exceeds the cost
///   of any change, so no matching has more edges.
///
/// For whole costs every dual is a multiple of ½, and is exact if a double can hold it.
#[derive(Clone, Debug)]
pub struct Certificate {
    vertex_duals: Vec<f64>,
    order: Vec<u32>,
    blossoms: Vec<(u32, u32, f64)>,
}

impl Certificate {
    /// The certificate that came with an outcome of [`solve`](super::solve). `None` for any other outcome.
    pub fn of(outcome: &Outcome) -> Option<&Self> {
        outcome.resume()
    }

    /// The dual of each vertex.
    pub fn vertex_duals(&self) -> &[f64] {
        &self.vertex_duals
    }

    /// The vertices and the dual of each blossom. Two blossoms are disjoint, or the earlier holds the later.
    pub fn blossoms(&self) -> impl ExactSizeIterator<Item = (&[u32], f64)> {
        self.blossoms.iter().map(|&(start, end, dual)| (&self.order[start as usize..end as usize], dual))
    }

    pub(super) fn new(duals: Duals, units: Units, sense: Sense) -> Result<Self> {
        let real = |dual: i128| sense.apply(units.to_f64(dual));
        Ok(Self {
            vertex_duals: mem::collect(duals.total[..duals.order.len()].iter().map(|&total| real(total)))?,
            blossoms: mem::collect(duals.spans.iter().map(|span| (span.start, span.end, real(-2 * span.z))))?,
            order: duals.order,
        })
    }
}
