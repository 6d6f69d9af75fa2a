//! The few edges at each vertex that the search tries to add.

use crate::base::{Grow, Result, Run, mem};
use crate::matching::weights::Weights;

/// Lists of edges, and a potential for each vertex. An edge's *reduced cost* is its cost less the potentials of its
/// ends. Potentials change every tour's cost alike, but good ones tell the search which half-made moves are promising.
pub struct Candidates {
    potentials: Vec<f64>,
    /// The list of `v` is `edges[first[v]..first[v + 1]]`.
    first: Vec<usize>,
    edges: Vec<Candidate>,
}

#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
pub struct Candidate {
    pub reduced_cost: f64,
    pub to: u32,
}

impl Candidates {
    /// `list(v, ends)` appends the other ends of the edges to try at `v`: five to ten do well. Repeats, forbidden
    /// edges, `v` itself and numbers of `n` or more are dropped. `potentials` are for `Weights::cost`, so they are
    /// about minus half a tour edge's weight when maximising.
    pub fn new(
        run: &Run,
        weights: &(impl Weights + ?Sized),
        potentials: Vec<f64>,
        mut list: impl FnMut(usize, &mut Vec<u32>) -> Result<()>,
    ) -> Result<Self> {
        let n = weights.n();
        let (mut first, mut edges, mut ends) = (mem::with_capacity(n + 1)?, Vec::new(), Vec::new());
        first.push(0);
        for from in 0..n {
            ends.clear();
            list(from, &mut ends)?;
            run.tick(8 + 24 * ends.len())?;
            ends.sort_unstable();
            ends.dedup();
            for &to in ends.iter().filter(|&&to| to as usize != from && (to as usize) < n) {
                let reduced_cost = weights.cost(from, to as usize) - (potentials[from] + potentials[to as usize]);
                if reduced_cost.is_finite() {
                    edges.try_push(Candidate { reduced_cost, to })?;
                }
            }
            edges[first[from]..].sort_unstable_by(|a, b| {
                f64::total_cmp(&{ a.reduced_cost }, &{ b.reduced_cost }).then(a.to.cmp(&b.to))
            });
            first.push(edges.len());
        }
        Ok(Self { potentials, first, edges })
    }

    /// The edges to try at a vertex, by rising reduced cost.
    #[inline]
    pub fn of(&self, vertex: u32) -> &[Candidate] {
        &self.edges[self.first[vertex as usize]..self.first[vertex as usize + 1]]
    }

    /// How much dearer a vertex's last candidate typically is than its first: the scale of a move's gain.
    pub fn spread(&self) -> Result<f64> {
        let lists = (0..self.potentials.len() as u32).map(|vertex| self.of(vertex));
        let spreads = lists.filter_map(|list| Some(list.last()?.reduced_cost - list.first()?.reduced_cost));
        Ok(median(&mut mem::collect(spreads.filter(|&spread| spread > 0.0))?))
    }

    #[inline]
    pub fn potential(&self, vertex: u32) -> f64 {
        self.potentials[vertex as usize]
    }
}

/// The middle one of some values, or 0 if there are none.
pub fn median(values: &mut [f64]) -> f64 {
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1 }
}
